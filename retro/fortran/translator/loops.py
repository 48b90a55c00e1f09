"""DO loops and implied DOs, around a body that is already translated. Their parameters are evaluated just once."""

import ast
from typing import NamedTuple

from ...listings.templates import Code, Holes, Operand, expression, statements
from .. import syntax
from ..kinds import Type
from . import variables
from .expressions import value_as
from .jumps import jump
from .operators import arithmetic
from .state import Counters, UnitState, Value
from .structure import LoopEnd, LoopStart


class Parameters(NamedTuple):
    """The code for a loop's three values, each in the type of its variable."""

    start: Operand
    limit: Operand
    step: Operand


def parameters_of(control: syntax.LoopControl, unit: UnitState) -> Parameters:
    type_ = variables.variable_in(control.variable, unit).type
    if type_ is not Type.INTEGER:
        if not type_.is_real:
            raise control.position.error(f"expected an INTEGER or a real to count a loop, but this is {type_}")
        unit.note_later_form("a real DO variable", control.position)
    return Parameters(*(value_as(type_, node, unit) for node in (control.start, control.limit, control.step)))


def loop_around(body: Code, control: syntax.LoopControl, parameters: Parameters, unit: UnitState) -> Code:
    """A loop of Python's. In FORTRAN 77 it leaves its variable a step further on, which is done if it may be read."""
    variable, position = variables.whole(control.variable, unit), control.position
    symbol = variable.symbol
    if symbol.type is not Type.INTEGER:
        code = started(control, parameters, unit)
        body = statements("tick()", position) + body + variables.store(variable, next_value(control, unit), unit)
        count = unit.counters[control].rounds_left
        return code + statements("for _ in range(COUNT): BODY", position, COUNT=count, BODY=body)

    rounds = rounds_for(parameters, control, unit)
    afterwards: Code = []
    is_read_later = symbol not in unit.plain or symbol.is_dummy or symbol.is_result
    is_read_later = is_read_later or symbol.name in unit.structure.names_outside_their_loops
    if is_read_later and not unit.dialect.loops_run_once:
        kept = unit.names.fresh("rounds", f"{symbol.name}_rounds")
        rounds = expression("(KEPT := ROUNDS)", position, KEPT=kept, ROUNDS=rounds)
        afterwards = variables.store(variable, expression("KEPT.stop", position, KEPT=kept), unit)
    (assignment,) = variables.store(variable, "round", unit)
    assert isinstance(assignment, ast.Assign)
    (loop,) = statements("for round in ROUNDS: BODY", position, ROUNDS=rounds, BODY=body)
    assert isinstance(loop, ast.For)
    loop.target, loop.orelse = assignment.targets[0], afterwards
    return [loop]


def rounds_for(parameters: Parameters, control: syntax.LoopControl, unit: UnitState) -> ast.expr:
    start, limit, step = parameters
    if step == 1:
        return expression("do(START, LIMIT)", control.position, START=start, LIMIT=limit)
    is_known_to_be_right = isinstance(step, int) and (step > 0 or (step < 0 and not unit.dialect.loops_run_once))
    pattern = "do(START, LIMIT, STEP)" if is_known_to_be_right else "do(START, LIMIT, checked_step(STEP))"
    return expression(pattern, control.position, START=start, LIMIT=limit, STEP=step)


def started(control: syntax.LoopControl, parameters: Parameters, unit: UnitState) -> Code:
    """Set a loop's counters and its variable. The counters are kept, as a jump may enter the loop at any time."""
    name = control.variable.name
    limit, step, count = (unit.kept_variable(role, 0, f"{name}_{role}") for role in Counters._fields)
    unit.counters[control] = Counters(limit, step, count)
    code = statements(
        "start = START; KEPT_LIMIT = LIMIT; KEPT_STEP = STEP; COUNT = trip_count(start, KEPT_LIMIT, KEPT_STEP)",
        control.position,
        START=parameters.start,
        LIMIT=parameters.limit,
        STEP=parameters.step,
        KEPT_LIMIT=limit,
        KEPT_STEP=step,
        COUNT=count,
    )
    return code + variables.store(variables.whole(control.variable, unit), "start", unit)


def next_value(control: syntax.LoopControl, unit: UnitState) -> Operand:
    current = variables.load(variables.whole(control.variable, unit), unit)
    step = Value(unit.counters[control].step, current.type)
    return arithmetic("+", current, step, control.position, unit).code


# Loops that have been taken apart


def loop_start(start: LoopStart, unit: UnitState) -> Code:
    code = started(start.control, parameters_of(start.control, unit), unit)
    count = unit.counters[start.control].rounds_left
    return code + statements("if not COUNT: JUMP", start.position, COUNT=count, JUMP=jump(start.after, unit))


def loop_end(end: LoopEnd, unit: UnitState) -> Code:
    control, position = end.control, end.position
    limit, step, count = unit.counters[control]
    holes: Holes = {
        "NEXT": next_value(control, unit),
        "JUMP": jump(end.top, unit),
        "ADVANCE": variables.store(variables.whole(control.variable, unit), "round", unit),
    }
    if unit.dialect.loops_run_once:  # the variable itself is tested, and the body may have changed it
        pattern = "if STEP and (round := NEXT) <= LIMIT: ADVANCE; JUMP"
        return statements(pattern, position, STEP=step, LIMIT=limit, **holes)
    return statements("round = NEXT; ADVANCE; COUNT -= 1\nif COUNT > 0: JUMP", position, COUNT=count, **holes)
