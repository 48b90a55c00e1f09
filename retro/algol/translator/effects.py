"""What a call may do to the program's variables, in whatever order. `unset` builds on this.

A set of variables is an int, with a bit for each. An array counts as one variable, and so does a function's result.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..kinds import SIMPLE_KINDS, Kind
from ..syntax import Conditional, FunctionDesignator, Identifier, Node, Operation, SubscriptedVariable
from .scopes import Quantity

EVERY_VARIABLE = -1
# The standard procedures that take parameters by name and yet only read them, each with the index of the first such.
FIRST_ONLY_READ = {"outarray": 0, "output": 0, "print": 0, "print_item": 0, "flot": 0, "sum": 1}


class Paths(NamedTuple):
    """What is known of the paths from the start of a routine to one point in it.

    A path that reads a variable before assigning to it goes no further, as far as that variable is concerned. So
    neither `s := s + x` nor `if x > s then s := x` gives s its first value.
    """

    unset: int  # the variables that some path leaves without a value
    assigned: int  # those that some path gives one

    def joined(self, other: Paths) -> Paths:
        return Paths(self.unset | other.unset, self.assigned | other.assigned)

    def assigning(self, variables: int) -> Paths:
        return Paths(self.unset & ~variables, self.assigned | (self.unset & variables))


UNREACHED = Paths(unset=0, assigned=0)
START = Paths(unset=EVERY_VARIABLE, assigned=0)


@dataclass(eq=False)
class Routine:
    """A procedure's body or the main program, with what has been learnt of it so far."""

    body: Node
    procedure: Quantity | None = None
    formals: list[Quantity] = field(default_factory=list)
    locals: int = 0  # with its formals and its result
    returns: Paths = UNREACHED  # at its end
    jumps: Paths = UNREACHED  # at the jumps that may leave it, or else go to any of its labels
    early_reads: dict[Quantity, Identifier] = field(default_factory=dict)  # before it has assigned to them

    @property
    def always_read(self) -> int:
        """The variables that every path through it needs to have a value already."""
        exits = self.returns.joined(self.jumps)
        if exits == UNREACHED:
            return 0
        return ~(exits.unset | exits.assigned)


@dataclass
class Effect:
    """What may happen during a call."""

    assigned: int = 0
    jumps: bool = False


class Use(NamedTuple):
    """What a procedure may do with one of its parameters."""

    reads: bool
    assigns: bool


class Effects(ABC):
    def __init__(self, meanings: Mapping[Identifier, Quantity]) -> None:
        self.meanings = meanings
        self.bits: dict[Quantity, int] = {}
        self.reads: dict[Quantity, Identifier] = {}  # the first that was found, of each
        self.ever_assigned = 0

    @abstractmethod
    def routine_of(self, procedure: Quantity) -> Routine | None:
        """A declared procedure's routine, once it has been followed. A standard or formal procedure has none."""

    def bit(self, variable: Quantity) -> int:
        if variable not in self.bits:
            self.bits[variable] = 1 << len(self.bits)
        return self.bits[variable]

    def note_read(self, identifier: Identifier) -> None:
        self.reads.setdefault(self.meanings[identifier], identifier)

    def use(self, procedure: Quantity, index: int) -> Use:
        """What a procedure may do with the parameter at this index. Where that is not known, it may assign to it."""
        if takes_value(procedure, index):
            return Use(reads=True, assigns=False)
        if routine := self.routine_of(procedure):
            formal = routine.formals[index]
            is_assigned = bool(self.bit(formal) & self.ever_assigned)
            return Use(reads=formal in self.reads, assigns=is_assigned and not procedure.formals[index].by_value)
        if procedure.formal or procedure.name not in FIRST_ONLY_READ:
            return Use(reads=True, assigns=True)
        return Use(reads=True, assigns=index < FIRST_ONLY_READ[procedure.name])

    def add_call(self, effect: Effect, procedure: Quantity) -> None:
        """Add what a procedure may do by itself. What a formal one does is counted where its actual is passed."""
        if routine := self.routine_of(procedure):
            effect.assigned |= (routine.returns.assigned | routine.jumps.assigned) & ~routine.locals
            effect.jumps |= routine.jumps != UNREACHED
        elif procedure.formal:
            effect.jumps = True

    def add_actual(self, effect: Effect, actual: Node, use: Use) -> None:
        """Add what may come of an expression that is passed by name, and note what it reads."""
        inner_use = Use(reads=use.reads or use.assigns, assigns=False)
        match actual:
            case Identifier():
                named = self.meanings[actual]
                if use.reads:
                    self.note_read(actual)
                if named.kind is Kind.PROCEDURE:
                    self.add_call(effect, named)
                elif use.assigns:
                    effect.assigned |= self.bit(named)
            case SubscriptedVariable():
                self.add_actual(effect, actual.identifier, use)
                for subscript in actual.subscripts:
                    self.add_actual(effect, subscript, inner_use)
            case FunctionDesignator() if inner_use.reads:
                procedure = self.meanings[actual.identifier]
                self.note_read(actual.identifier)
                self.add_call(effect, procedure)
                for index, parameter in enumerate(actual.actual_parameters):
                    self.add_actual(effect, parameter, self.use(procedure, index))
            case Operation():
                for operand in actual.operands:
                    self.add_actual(effect, operand, inner_use)
            case Conditional(alternative=Node() as alternative):
                for part in (actual.condition, actual.consequent, alternative):
                    self.add_actual(effect, part, inner_use)


def takes_value(procedure: Quantity, index: int) -> bool:
    """Whether the actual parameter at this index is known to be evaluated once, at the call."""
    if index >= len(procedure.formals):
        return False
    formal = procedure.formals[index]
    return formal.by_value and formal.kind in SIMPLE_KINDS
