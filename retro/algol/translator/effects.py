"""What a call may do to the program's variables, in whatever order. `unset` builds on this.

A set of variables is an int, with a bit for each. An array counts as one variable, and so does a function's result.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..kinds import SIMPLE_KINDS, Kind
from ..syntax import Conditional, ForStatement, FunctionDesignator, Identifier, Node, Operation, SubscriptedVariable
from .changes import only_reads
from .state import Quantity

EVERY_VARIABLE = -1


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


@dataclass(kw_only=True)
class Flow:
    """What is known of a program's paths. What a pass learns at a jump back or a recursion serves the next pass."""

    meanings: Mapping[Identifier, Quantity]
    has_driver: bool
    main: Routine
    follow: Callable[[Routine, Flow], None]  # follows the paths through a routine's body
    bits: dict[Quantity, int] = field(default_factory=dict)
    reads: dict[Quantity, Identifier] = field(default_factory=dict)  # the first that was found, of each
    ever_assigned: int = 0
    routines: dict[Quantity, Routine] = field(default_factory=dict)
    declared: dict[Quantity, Identifier] = field(default_factory=dict)  # variables, arrays and procedures; no formals
    arrivals: dict[int, Paths] = field(default_factory=dict)  # at each label, by its number
    rounds: dict[ForStatement, Paths] = field(default_factory=dict)  # at the end of each loop's body
    # The rest belong to the pass that is under way.
    routine: Routine
    paths: Paths = START
    followed: set[Routine] = field(default_factory=set)
    certain_reads: dict[Quantity, Identifier] = field(default_factory=dict)  # of variables with no value


def routine_of(procedure: Quantity, flow: Flow) -> Routine | None:
    """A declared procedure's routine, once it has been followed. A standard or formal procedure has none."""
    routine = flow.routines.get(procedure)
    if routine and routine not in flow.followed:
        flow.follow(routine, flow)
    return routine


def bit_of(variable: Quantity, flow: Flow) -> int:
    if variable not in flow.bits:
        flow.bits[variable] = 1 << len(flow.bits)
    return flow.bits[variable]


def note_read(identifier: Identifier, flow: Flow) -> None:
    flow.reads.setdefault(flow.meanings[identifier], identifier)


def use_of(procedure: Quantity, index: int, flow: Flow) -> Use:
    """What a procedure may do with the parameter at this index. Where that is not known, it may assign to it."""
    if takes_value(procedure, index):
        return Use(reads=True, assigns=False)
    if routine := routine_of(procedure, flow):
        formal = routine.formals[index]
        is_assigned = bool(bit_of(formal, flow) & flow.ever_assigned)
        return Use(reads=formal in flow.reads, assigns=is_assigned and not procedure.formals[index].by_value)
    return Use(reads=True, assigns=not only_reads(procedure, index))


def add_call(effect: Effect, procedure: Quantity, flow: Flow) -> None:
    """Add what a procedure may do by itself. What a formal one does is counted where its actual is passed."""
    if routine := routine_of(procedure, flow):
        effect.assigned |= (routine.returns.assigned | routine.jumps.assigned) & ~routine.locals
        effect.jumps |= routine.jumps != UNREACHED
    elif procedure.formal:
        effect.jumps = True


def add_actual(effect: Effect, actual: Node, use: Use, flow: Flow) -> None:
    """Add what may come of an expression that is passed by name, and note what it reads."""
    inner_use = Use(reads=use.reads or use.assigns, assigns=False)
    match actual:
        case Identifier():
            named = flow.meanings[actual]
            if use.reads:
                note_read(actual, flow)
            if named.kind is Kind.PROCEDURE:
                add_call(effect, named, flow)
            elif use.assigns:
                effect.assigned |= bit_of(named, flow)
        case SubscriptedVariable():
            add_actual(effect, actual.identifier, use, flow)
            for subscript in actual.subscripts:
                add_actual(effect, subscript, inner_use, flow)
        case FunctionDesignator() if inner_use.reads:
            procedure = flow.meanings[actual.identifier]
            note_read(actual.identifier, flow)
            add_call(effect, procedure, flow)
            for index, parameter in enumerate(actual.actual_parameters):
                add_actual(effect, parameter, use_of(procedure, index, flow), flow)
        case Operation():
            for operand in actual.operands:
                add_actual(effect, operand, inner_use, flow)
        case Conditional(alternative=Node() as alternative):
            for part in (actual.condition, actual.consequent, alternative):
                add_actual(effect, part, inner_use, flow)


def takes_value(procedure: Quantity, index: int) -> bool:
    """Whether the actual parameter at this index is known to be evaluated once, at the call."""
    if index >= len(procedure.formals):
        return False
    formal = procedure.formals[index]
    return formal.by_value and formal.kind in SIMPLE_KINDS
