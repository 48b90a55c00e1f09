"""The tree of a program unit. The nodes carry the names that the FORTRAN 77 standard gives them."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import NamedTuple, TypeVar

from ..listings import ListingError, Position
from .io import Format
from .kinds import Type


@dataclass(eq=False)
class Node:
    position: Position


AnyNode = TypeVar("AnyNode", bound=Node)


def walk(*roots: object) -> Iterator[Node]:
    """Every node in some trees or lists of them, each before its own parts."""
    pending = list(reversed(roots))
    while pending:
        part = pending.pop()
        if isinstance(part, Node):
            yield part
            pending += reversed(vars(part).values())
        elif isinstance(part, list):
            pending += reversed(part)


class LaterForm(NamedTuple):
    """Something in a listing that FORTRAN 77 has, and IBM's FORTRAN G had not."""

    position: Position
    name: str


# Expressions


class Expression(Node):
    pass


@dataclass(eq=False)
class IntegerConstant(Expression):
    value: int


@dataclass(eq=False)
class RealConstant(Expression):
    text: str  # spelt as in "1.5e-3"
    type: Type


@dataclass(eq=False)
class ComplexConstant(Expression):
    real: Expression
    imag: Expression


@dataclass(eq=False)
class LogicalConstant(Expression):
    value: bool


@dataclass(eq=False)
class TextConstant(Expression):
    """Hollerith, or text in quotes. Either may stand for the other."""

    text: str


@dataclass(eq=False)
class HexadecimalConstant(Expression):
    bits: int


@dataclass(eq=False)
class OctalConstant(Expression):
    """A word's bits, which have no type until they are used."""

    digits: str
    mark: str  # that shows it to be octal: B, O or a quote

    @property
    def bits(self) -> int:
        return int(self.digits, 8)


@dataclass(eq=False)
class Name(Expression):
    name: str


@dataclass(eq=False)
class Application(Expression):
    """An array element or a function reference. Only the declarations tell which."""

    name: str
    arguments: list[Expression]


@dataclass(eq=False)
class Substring(Expression):
    whole: Name | Application
    first: Expression | None
    last: Expression | None

    @property
    def name(self) -> str:
        return self.whole.name


@dataclass(eq=False)
class Bracketed(Expression):
    inner: Expression


@dataclass(eq=False)
class Unary(Expression):
    operator: str  # as it is punched, such as "-" or ".NOT."
    operand: Expression


@dataclass(eq=False)
class Binary(Expression):
    operator: str
    left: Expression
    right: Expression


Reference = Name | Application | Substring


@dataclass(eq=False)
class LoopControl(Node):
    """The I = 1, N, 2 of a DO statement or an implied DO."""

    variable: Name
    start: Expression
    limit: Expression
    step: Expression


@dataclass(eq=False)
class ImpliedDo(Node):
    items: list[Item]
    control: LoopControl


Item = Expression | ImpliedDo  # of an input or output list, or of DATA


# Declarations


class Declaration(Node):
    pass


@dataclass(eq=False)
class Star(Expression):
    """The * of A(*), of CHARACTER*(*), and of a unit or a format."""


@dataclass(eq=False)
class TypeName(Node):
    type: Type
    length: Expression | None = None  # of CHARACTER


@dataclass(eq=False)
class Bounds(Node):
    lower: Expression
    upper: Expression


def leaves_size_open(last: Bounds) -> bool:
    """Whether a dummy array's last bound means "any size". Before FORTRAN 77 had A(*), programs wrote A(1)."""
    return isinstance(last.upper, Star) or (isinstance(last.upper, IntegerConstant) and last.upper.value == 1)


@dataclass(eq=False)
class Declarator(Declaration):
    """All that one statement says of one name. A type, DIMENSION or COMMON statement is a list of these."""

    name: str
    bounds: list[Bounds]
    type: TypeName | None = None
    common: str | None = None  # the block's name, which is empty for blank COMMON


@dataclass(eq=False)
class Implicit(Declaration):
    type: TypeName
    letters: str


@dataclass(eq=False)
class ImplicitNone(Declaration):
    pass


@dataclass(eq=False)
class Equivalence(Declaration):
    members: list[Reference]


@dataclass(eq=False)
class External(Declaration):
    name: str
    is_intrinsic: bool


@dataclass(eq=False)
class Parameter(Declaration):
    name: str
    value: Expression


@dataclass(eq=False)
class Repeated(Node):
    """A value in DATA, such as 3*0.5."""

    count: Expression
    value: Expression


@dataclass(eq=False)
class Data(Declaration):
    items: list[Item]
    values: list[Repeated]


# Executable statements


class Statement(Node):
    pass


@dataclass(eq=False)
class Label(Node):
    """A use of a statement's label."""

    number: int


@dataclass(eq=False)
class Labelled(Statement):
    """Stands before the statement that has this label."""

    number: int


@dataclass(eq=False)
class Assignment(Statement):
    """It may also define a statement function. Only the declarations tell."""

    target: Reference
    value: Expression


@dataclass(eq=False)
class Continue(Statement):
    pass


@dataclass(eq=False)
class GoTo(Statement):
    label: Label


@dataclass(eq=False)
class ComputedGoTo(Statement):
    labels: list[Label]
    index: Expression


@dataclass(eq=False)
class Assign(Statement):
    label: Label
    variable: Name


@dataclass(eq=False)
class AssignedGoTo(Statement):
    variable: Name
    labels: list[Label]  # which may be left out


@dataclass(eq=False)
class ArithmeticIf(Statement):
    value: Expression
    negative: Label
    zero: Label
    positive: Label


@dataclass(eq=False)
class LogicalIf(Statement):
    condition: Expression
    statement: Statement


@dataclass(eq=False)
class Arm(Statement):
    """IF ... THEN, ELSE IF ... THEN or ELSE, with the statements that follow it."""

    condition: Expression | None
    is_first: bool
    body: list[Statement] = field(default_factory=list)


@dataclass(eq=False)
class EndIf(Statement):
    pass


@dataclass(eq=False)
class BlockIf(Statement):
    arms: list[Arm]


@dataclass(eq=False)
class Do(Statement):
    terminal: int | None  # the label of its last statement, unless only END DO ends it
    control: LoopControl
    body: list[Statement] = field(default_factory=list)


@dataclass(eq=False)
class DoWhile(Statement):
    terminal: int | None
    condition: Expression
    body: list[Statement] = field(default_factory=list)


Loop = Do | DoWhile


@dataclass(eq=False)
class EndDo(Statement):
    pass


@dataclass(eq=False)
class Call(Statement):
    name: str
    arguments: list[Expression]
    labels: list[Label] = field(default_factory=list)  # its alternate returns, which are not among the arguments


@dataclass(eq=False)
class Return(Statement):
    choice: Expression | None = None  # among the caller's labels, from 1


@dataclass(eq=False)
class Stop(Statement):
    is_pause: bool
    code: str


@dataclass(eq=False)
class End(Statement):
    pass


@dataclass(eq=False)
class Specifier(Node):
    keyword: str  # such as UNIT or FMT, even where the listing leaves it out
    value: Expression | Label


@dataclass(eq=False)
class InputOutput(Statement):
    verb: str  # READ, WRITE, OPEN, CLOSE, INQUIRE, REWIND, BACKSPACE or ENDFILE
    specifiers: list[Specifier]
    items: list[Item]

    def specified(self, keyword: str) -> Expression | Label | None:
        return next((specifier.value for specifier in self.specifiers if specifier.keyword == keyword), None)


@dataclass(eq=False)
class FormatStatement(Node):
    format: Format


# Program units


class UnitKind(Enum):
    MAIN = "main program"
    SUBROUTINE = "subroutine"
    FUNCTION = "function"
    BLOCK_DATA = "BLOCK DATA"


@dataclass(eq=False)
class Entry(Statement):
    """A way into a unit: its first statement, or an ENTRY statement."""

    name: str
    dummies: list[Name]
    alternate_returns: int = 0  # how many times * stands among the dummies


@dataclass(eq=False)
class Heading(Node):
    kind: UnitKind
    entry: Entry
    type: TypeName | None = None


@dataclass(eq=False)
class Unit:
    kind: UnitKind
    entries: list[Entry]  # with the heading's first
    declarations: list[Declaration] = field(default_factory=list)
    formats: dict[int, Format] = field(default_factory=dict)  # by label
    body: list[Statement] = field(default_factory=list)
    later_form: LaterForm | None = None  # the first that its text shows
    slip: ListingError | None = None  # only in a function that the program can do without, which is then incomplete

    def is_function_among(self, names: Collection[str]) -> bool:
        return self.kind is UnitKind.FUNCTION and self.name in names

    @cached_property
    def input_output(self) -> list[InputOutput]:
        """Its statements of input and output, in order."""
        return [node for node in walk(self.body) if isinstance(node, InputOutput)]

    @property
    def name(self) -> str:
        return self.entries[0].name

    @property
    def position(self) -> Position:
        return self.entries[0].position
