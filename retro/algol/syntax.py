"""The nodes of a program, under the names of the Revised Report and with the numbers of its sections."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from ..listings import Position
from .kinds import Kind, Type
from .values import String


@dataclass(eq=False)
class Node:
    position: Position


@dataclass(eq=False)
class Constant(Node):
    """2.2.2, 2.5, 2.6. A real is kept as text, for each machine to read in its own way."""

    value: bool | int | str | String


@dataclass(eq=False)
class Identifier(Node):
    name: str


@dataclass(eq=False)
class SubscriptedVariable(Node):
    """3.1, or a switch designator, 3.5."""

    identifier: Identifier
    subscripts: list[Node]


@dataclass(eq=False)
class FunctionDesignator(Node):
    """3.2, or a procedure statement, 4.7."""

    identifier: Identifier
    actual_parameters: list[Node]


@dataclass(eq=False)
class Operation(Node):
    """3.3 and 3.4. With one operand, the operator is a sign, ¬, or ( for parentheses."""

    operator: str
    operands: list[Node]


@dataclass(eq=False)
class Conditional(Node):
    """An if clause with its expressions, 3.3.3, or with its statements, 4.5."""

    condition: Node
    consequent: Node
    alternative: Node | None


@dataclass(eq=False)
class Block(Node):
    """4.1. With no declarations it is a compound statement, and with no statements either, a dummy."""

    declarations: list[Declaration] = field(default_factory=list)
    statements: list[Node] = field(default_factory=list)


@dataclass(eq=False)
class Labelled(Node):
    label: Identifier
    statement: Node


@dataclass(eq=False)
class AssignmentStatement(Node):
    """4.2"""

    left_parts: list[Node]
    expression: Node


@dataclass(eq=False)
class GoToStatement(Node):
    """4.3"""

    designational_expression: Node


@dataclass(eq=False)
class ForListElement(Node):
    """4.6.4.1: an element that is one arithmetic expression. The other two kinds begin with one."""

    expression: Node


@dataclass(eq=False)
class StepUntilElement(ForListElement):
    """4.6.4.2. Its position is that of `until`."""

    step: Node
    limit: Node


@dataclass(eq=False)
class WhileElement(ForListElement):
    """4.6.4.3"""

    condition: Node


@dataclass(eq=False)
class ForStatement(Node):
    """4.6"""

    variable: Node
    for_list: list[ForListElement]
    statement: Node


@dataclass(eq=False)
class Declaration(Node):
    identifiers: list[Identifier]
    type: Type | None


@dataclass(eq=False)
class TypeDeclaration(Declaration):
    """5.1"""

    is_own: bool


@dataclass(eq=False)
class ArraySegment(Declaration):
    """5.2"""

    is_own: bool
    bound_pairs: list[tuple[Node, Node]]


@dataclass(eq=False)
class SwitchDeclaration(Declaration):
    """5.3"""

    switch_list: list[Node]


@dataclass(eq=False)
class Specification:
    """5.4.5: what a heading says that one formal parameter is."""

    identifier: Identifier
    kind: Kind
    type: Type | None


@dataclass(eq=False)
class ProcedureDeclaration(Declaration):
    """5.4"""

    formal_parameters: list[Identifier]
    value_part: list[Identifier]
    specifications: list[Specification]
    body: Node
    code_number: int | None = None  # of a library text, which stands between `"CODE" 34010;` and `"EOP"`

    @property
    def is_machine_code(self) -> bool:
        return isinstance(self.body, MachineCode)


@dataclass(eq=False)
class CodeBody(Node):
    """5.4.6: a body such as `"CODE" 34010`, which stands for the library's procedure of that number."""

    number: int


@dataclass(eq=False)
class MachineCode(Block):
    """5.4.6: a body that is not in ALGOL, and so has no statements here. A library may supply one that is."""


@dataclass(eq=False)
class Program(Node):
    """4.1.1. A listing with no driver is only declarations, and its body is a block of them with no statements."""

    body: Node
    has_driver: bool


def children(node: Node) -> list[Node]:
    """The nodes that are directly inside one, in the order of its fields."""
    found = []
    for value in vars(node).values():
        if isinstance(value, Node):
            found.append(value)
        elif isinstance(value, list):
            for item in value:
                parts = item if isinstance(item, tuple) else (item,)  # a bound pair, or one node
                found += [part for part in parts if isinstance(part, Node)]
    return found


def walk(root: Node) -> Iterator[Node]:
    """A node and all that are inside it, each before its children."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        waiting += reversed(children(node))


def statements_within(node: Node, into_loops: bool) -> Iterator[Node]:
    """A statement, and all those in it that belong to the same block."""
    yield node
    inner: list[Node] = []
    match node:
        case Labelled():
            inner = [node.statement]
        case Conditional():
            inner = [node.consequent, node.alternative] if node.alternative else [node.consequent]
        case Block(declarations=[]):
            inner = node.statements
        case ForStatement() if into_loops:
            inner = [node.statement]
    for statement in inner:
        yield from statements_within(statement, into_loops)
