"""The records of a unit's names."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from math import prod
from typing import NamedTuple

from ...listings import Position
from .. import syntax
from ..kinds import Type
from ..words import Word


class Role(Enum):
    """The value of each is how a message speaks of it."""

    VARIABLE = "a variable"  # or an array
    CONSTANT = "a PARAMETER"
    STATEMENT_FUNCTION = "a statement function"
    PROCEDURE = "a subprogram"
    INTRINSIC = "a function of the library"


@dataclass(eq=False)
class Area:
    """What becomes one block of storage: a COMMON block, an array, or names that EQUIVALENCE has joined."""

    name: str
    is_character: bool
    is_common: bool = False
    size: int = 0  # in storage units, or in characters
    is_overlaid: bool = False  # a double shares storage with a shorter type, so a store may cover just half of it
    members: list[Symbol] = field(default_factory=list)  # of a COMMON block, in every unit


class Location(NamedTuple):
    area: Area
    offset: int  # in bytes, of which a character takes one


class Extent(NamedTuple):
    """One dimension of an array whose bounds are constant."""

    lower: int
    size: int


class Handover(NamedTuple):
    """A variable's use as an actual argument."""

    position: Position
    callee: str | None  # None if it is a dummy procedure, which may be any
    number: int  # of the argument, from 0


@dataclass(eq=False)
class Symbol:
    name: str
    position: Position  # of its first appearance
    type_name: syntax.TypeName
    role: Role = Role.VARIABLE
    is_declared: bool = False  # with a type
    is_dummy: bool = False
    is_result: bool = False  # of the function that it is in
    common: str | None = None
    bounds: list[syntax.Bounds] = field(default_factory=list)
    integer: int | None = None  # the value of a PARAMETER, if it is known before the run
    exact: int | Fraction | None = None  # what a PARAMETER would be with no rounding, if that can be worked out

    # How the unit's statements mention it
    is_passed: bool = False  # as a whole actual argument
    is_used: bool = False  # in any other way

    # Its storage. A scalar with no place, if it is not in its caller's storage either, is a variable of Python's.
    length: int | None = None  # of CHARACTER, unless the actual argument gives it
    extents: list[Extent] = field(default_factory=list)  # unless it is a dummy
    is_in_callers_storage: bool = False
    location: Location | None = None

    # What the translator finds done with it
    first_read: Position | None = None
    is_set: bool = False
    handovers: list[Handover] = field(default_factory=list)

    @property
    def type(self) -> Type:
        """That of its value."""
        return self.type_name.type.full

    @property
    def stored_type(self) -> Type:
        """The same, but for INTEGER*2 and LOGICAL*1."""
        return self.type_name.type

    @property
    def is_short(self) -> bool:
        return self.stored_type.is_short

    @property
    def is_array(self) -> bool:
        return bool(self.bounds)

    @property
    def elements(self) -> int:
        return prod(extent.size for extent in self.extents)

    @property
    def element_size(self) -> int:
        """In bytes."""
        return self.length or self.stored_type.bytes

    @property
    def size(self) -> int:
        return self.elements * self.element_size

    @property
    def description(self) -> str:
        if self.is_array:
            return "an array"
        return "an argument" if self.is_dummy and self.role is Role.VARIABLE else self.role.value


class Scope:
    """The names of one unit."""

    def __init__(self, unit: syntax.Unit, word: Word) -> None:
        self.unit = unit
        self.word = word
        self.symbols: dict[str, Symbol] = {}
        self.implicit_types: dict[str, syntax.TypeName] = {}  # by letter
        self.statement_functions: list[syntax.Assignment] = []
        self.body = unit.body  # without those
        self.assumed: dict[syntax.Expression, int] = {}  # the constants that were taken at their exact values

    def symbol(self, name: str, position: Position) -> Symbol:
        """The symbol of a name. A new one takes its type from its first letter."""
        if name not in self.symbols:
            usual = syntax.TypeName(position, Type.INTEGER if name[0] in "IJKLMN" else Type.REAL)
            self.symbols[name] = Symbol(name, position, self.implicit_types.get(name[0], usual))
        return self.symbols[name]

    def symbol_of(self, node: syntax.Reference) -> Symbol:
        return self.symbol(node.name, node.position)

    def declarations(self, kind: type[syntax.AnyNode]) -> list[syntax.AnyNode]:
        return [declaration for declaration in self.unit.declarations if isinstance(declaration, kind)]
