"""What the translator knows so far, of a whole program and of the unit at hand."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...listings import Position
from ...listings.checks import Methods
from ...listings.literals import Literal
from ...listings.names import Names
from ...listings.templates import Code, Operand, statements
from .. import syntax
from ..dialects import Dialect
from ..kinds import Type
from ..names.data import DataPairer
from ..names.linking import Subprogram, Use
from ..names.symbols import Area, Scope, Symbol
from ..syntax import LaterForm
from .structure import Structure


class Value(NamedTuple):
    """The code for an expression, and its type."""

    code: Operand
    type: Type
    may_overflow: bool = False  # it is an INTEGER that has not yet been cut to a word
    text: str | None = None  # if it is a text constant, which may also serve as Hollerith
    is_short: bool = False  # it is an INTEGER*2 or a LOGICAL*1, which matters to Hollerith, to output and in a call

    @property
    def stored_type(self) -> Type:
        if not self.is_short:
            return self.type
        return Type.SHORT_INTEGER if self.type is Type.INTEGER else Type.SHORT_LOGICAL


class StatementFunction(NamedTuple):
    python_name: str
    dummies: list[Symbol]
    makes_calls: bool


@dataclass
class Region:
    """The body of a unit or of a loop, as `jumps.py` sees it."""

    labels: set[int]
    exits: set[int] = field(default_factory=set)  # the labels outside it to which it jumps


class Counters(NamedTuple):
    """The variables of a loop that is not one of Python's over a range."""

    limit: str
    step: str
    rounds_left: str


@dataclass
class ProgramState:
    """What all of a program's units have in common."""

    dialect: Dialect
    subprograms: Mapping[str, Subprogram]  # that the program defines
    names: Names
    data_pairer: DataPairer = field(default_factory=DataPairer)
    # Python's names for these things
    functions: dict[str, str] = field(default_factory=dict)  # the main program's own name is empty
    commons: dict[Area, str] = field(default_factory=dict)
    constants: dict[tuple[type, Hashable], str] = field(default_factory=dict)

    def function(self, name: str) -> str:
        """Python's name for a subprogram."""
        if name not in self.functions:
            self.functions[name] = self.names.fresh("subprogram", name or "main")
        return self.functions[name]


@dataclass
class UnitState:
    program: ProgramState
    scope: Scope
    structure: Structure

    # What is run once, before the unit's functions are defined
    setup: Code = field(default_factory=list)
    kept: list[str] = field(default_factory=list)  # the variables of that code to which those functions assign

    # Python's names for the unit's things
    plain: dict[Symbol, str] = field(default_factory=dict)  # those that hold their own value, or their `Characters`
    views: dict[Symbol, str] = field(default_factory=dict)  # those that lie in a block: see `runtime.variables`
    methods: dict[Symbol, Methods] = field(default_factory=dict)  # of those views that are matrices
    given: dict[Symbol, str] = field(default_factory=dict)  # dummies that are left just as the caller passed them
    literals: dict[Type, dict[str, Literal]] = field(default_factory=lambda: {Type.REAL: {}, Type.DOUBLE: {}})
    literal_names: dict[tuple[str, Type], str] = field(default_factory=dict)
    library_functions: dict[tuple[str, Type], str] = field(default_factory=dict)
    statement_functions: dict[Symbol, StatementFunction] = field(default_factory=dict)
    counters: dict[syntax.LoopControl, Counters] = field(default_factory=dict)
    label_numbers: dict[int, int] = field(default_factory=dict)  # the value of `goto` for each label

    # Where in the text the translator is
    function_dummies: dict[str, Value] = field(default_factory=dict)  # of the statement function being defined
    regions: list[Region] = field(default_factory=list)  # from the outermost
    labels_passed: set[int] = field(default_factory=set)
    calls_made: int = 0  # so far, of the program's own functions and subroutines

    # What it has found
    uses: list[Use] = field(default_factory=list)
    uses_double: bool = False
    later_form: LaterForm | None = None  # the first that only the types reveal

    @property
    def names(self) -> Names:
        return self.program.names

    @property
    def dialect(self) -> Dialect:
        return self.program.dialect

    @property
    def has_entries(self) -> bool:
        return len(self.scope.unit.entries) > 1

    def constant(self, value: Hashable) -> str:
        """Python's name for a type, a format, or some of the listing's text."""
        key, constants = (type(value), value), self.program.constants
        if key not in constants:
            constants[key] = self.names.constant(value)
        return constants[key]

    def made_once(self, role: str, code: Operand, position: Position, shown_as: str = "") -> str:
        """A new name, with the value that this code gives when the unit is set up."""
        name = self.names.fresh(role, shown_as)
        self.setup += statements("NAME = CODE", position, NAME=name, CODE=code)
        return name

    def kept_variable(self, role: str, first_value: Operand, shown_as: str = "") -> str:
        """A new variable that keeps its value from one call to the next."""
        name = self.made_once(role, first_value, self.scope.unit.position, shown_as)
        self.kept.append(name)
        return name

    def note_later_form(self, name: str, position: Position) -> None:
        self.later_form = self.later_form or LaterForm(position, name)
