"""The translator's records: what each identifier stands for, and how far the translation has got."""

from __future__ import annotations

import ast
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from ...listings import Position
from ...listings.cautions import Caution
from ...listings.literals import Literal
from ...listings.names import Names
from ...listings.templates import Code, Operand
from ..dialects import Dialect
from ..failures import FailureNumber
from ..installations import Installation
from ..kinds import Formal, Kind, Type
from ..syntax import Identifier, Labelled, Node


class TypedCode(NamedTuple):
    """A translated expression, with what is known of its type."""

    code: Operand
    type: Type
    position: Position

    @property
    def is_simple(self) -> bool:
        """Whether it is a name or a constant, and so can be evaluated twice for nothing."""
        return isinstance(self.code, str | int)

    @property
    def constant(self) -> int | None:
        """Its value, if it is an integer that is written out."""
        return self.code if isinstance(self.code, int) else None


@dataclass(eq=False)
class Function:
    """A Python function that is being written. The variables of all the blocks in it are its locals."""

    name: str
    prologue: Code = field(default_factory=list)  # what must run first, though the need for it is found later
    nonlocals: set[str] = field(default_factory=set)
    loops: list[Region | None] = field(default_factory=list)  # those open here; None is a for statement's


@dataclass(eq=False, kw_only=True)
class Region:
    """The statements of a block that has labels. They run in a loop, which a jump starts again."""

    target: str  # the variable that holds the number of the last label jumped to, or else 0
    activation: str  # the variable that holds a new object at each entry, by which a Jump knows its own region
    owner: Function  # of that variable
    catches_jumps: bool = False  # whether any of its labels may be reached by a Jump


@dataclass(eq=False, kw_only=True)
class Quantity:
    """2.7: what an identifier stands for."""

    name: str
    kind: Kind
    type: Type | None = None
    code: str = ""  # its name in Python
    owner: Function | None = None  # the function that has that name as a local. A standard procedure has none
    is_own: bool = False
    formal: Formal | None = None  # unless it is a variable or a label called by value, which is a local like any other
    # Of a variable
    is_shared: bool = False  # whether a procedure or a switch, outside its owner's own code, may assign to it
    has_counted: bool = False  # whether it has controlled one of Python's own loops
    is_read_after_loops: bool = False  # whether the value that such a loop leaves in it may be needed
    # Of a procedure
    formals: tuple[Formal, ...] = ()
    result: Quantity | None = None  # of a type procedure, inside its body
    is_machine_code: bool = False  # so that it may be declared, but not used
    is_pure: bool = False  # a standard function whose value depends on its parameters alone
    is_harmless: bool = False  # a standard function that takes nothing by name
    # Of an array
    views: dict[int, list[str]] = field(default_factory=dict)  # by its number of subscripts. See arrays.py
    # Of a label
    region: Region | None = None
    number: int = 0
    procedure: Quantity | None = None  # the innermost one around it


@dataclass(eq=False, kw_only=True)
class State:
    """One translation, as far as it has got."""

    dialect: Dialect
    installation: Installation
    names: Names
    standard: dict[str, Quantity] = field(default_factory=dict)  # the installation's procedures
    main: Function

    # Where it is
    function: Function
    scope: ChainMap[str, Quantity] = field(default_factory=ChainMap)
    procedure: Quantity | None = None
    counters: list[Quantity | None] = field(default_factory=list)  # the variables of the for statements around it
    is_in_bounds: bool = False

    # What it has met
    meanings: dict[Identifier, Quantity] = field(default_factory=dict)
    labels: dict[Labelled, Quantity] = field(default_factory=dict)
    label_numbers: Iterator[int] = field(default_factory=lambda: count(1))
    events: list[Quantity] = field(default_factory=list)  # see changes.py
    found_elements: dict[Node, Operand] = field(default_factory=dict)  # the code for those that a left part finds
    endings: list[Ending] = field(default_factory=list)

    # What it hands on, beside the code. `Translation` explains these
    warnings: list[Caution] = field(default_factory=list)
    literals: dict[str, Literal] = field(default_factory=dict)
    comparisons: dict[Position, FailureNumber | None] = field(default_factory=dict)
    headings: dict[str, tuple[Formal, ...]] = field(default_factory=dict)
    procedure_names: dict[str, str] = field(default_factory=dict)  # in the listing, by their names in Python

    @property
    def is_for_reading(self) -> bool:
        return self.names.is_for_reading

    def pattern(self, shown: str, run: str) -> str:
        """One of two patterns that mean the same. The one that runs also makes the checks, or is the quicker."""
        return shown if self.is_for_reading else run


class Ending(NamedTuple):
    """A Python `for` that leaves its variable a step short of ALGOL's last value, which may turn out to be needed."""

    loop: ast.For
    variable: Quantity
    position: Position
