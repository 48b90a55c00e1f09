"""Whether a stretch of code may change a variable. Where it cannot, loops and assignments get plainer code.

As code is written, `state.events` gains each variable that it may assign to, and each procedure, switch or name
parameter that it may call. The events of a stretch are those that were added while it was translated.
"""

from collections.abc import Collection

from ..kinds import Kind
from ..syntax import Identifier, Node, walk
from .state import Quantity, State

# The standard procedures that take parameters by name and yet only read them, each with the index of the first such.
FIRST_ONLY_READ = {"outarray": 0, "output": 0, "print": 0, "print_item": 0, "flot": 0, "sum": 1}


def only_reads(procedure: Quantity, index: int) -> bool:
    """Whether it is a standard procedure that never assigns to its parameter at this index."""
    return not procedure.owner and procedure.name in FIRST_ONLY_READ and index >= FIRST_ONLY_READ[procedure.name]


def note_read(variable: Quantity, state: State) -> None:
    """Note a read, which may see what a for statement left unless it is inside one on this variable, or before all."""
    comes_first = variable.owner is state.function and not state.function.loops and not variable.has_counted
    if variable not in state.counters and not comes_first:
        variable.is_read_after_loops = True


def note_change(variable: Quantity, state: State) -> None:
    state.events.append(variable)
    if variable.owner is not state.function:
        variable.is_shared = True


def note_call(called: Quantity, state: State) -> None:
    if not called.is_pure:
        state.events.append(called)


def runs_other_code(events: Collection[Quantity]) -> bool:
    """Whether any of them may run a part of the listing that is written elsewhere."""
    return any(event.formal or (event.owner and event.kind is not Kind.VARIABLE) for event in events)


def is_steady(node: Node, events: Collection[Quantity], state: State) -> bool:
    """Whether an expression, which has been translated, has no side effect and keeps its value through the events."""
    for identifier in walk(node):
        if not isinstance(identifier, Identifier) or (named := state.meanings[identifier]).is_pure:
            continue
        if named.kind is not Kind.VARIABLE or named.formal or named in events:
            return False
        if (named.is_shared or named.owner is not state.function) and runs_other_code(events):
            return False
    return True
