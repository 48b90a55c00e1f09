"""Translating for clauses, which 4.6.4 defines by assignments to the controlled variable. Each round takes a step."""

import ast
from typing import Any, NamedTuple

from ...listings import Position
from ...listings.templates import Code, Operand, expression, located, statements
from ..failures import FailureNumber
from ..kinds import Type
from ..syntax import (
    Constant,
    ForListElement,
    ForStatement,
    Identifier,
    Node,
    Operation,
    StepUntilElement,
    WhileElement,
    walk,
)
from .assignments import assign_to_one, translate_left_part
from .changes import is_steady
from .expressions import translate_as, translate_number
from .operators import SMALL, arithmetic, convert
from .scopes import find
from .state import Ending, Quantity, State, TypedCode

# A step-until element that only counts, where there is no compiled core. Python's loop stops a step short.
RANGE_LOOP = """
START
for VARIABLE in (ROUNDS := range(VARIABLE, LIMIT + DIRECTION, STEP)):
    tick()
    BODY
if ROUNDS:
    ADVANCE
"""
# Any other step-until element.
SHOWN_STEPPED_LOOP = """
START
while GOES_ON:
    tick()
    BODY
    ADVANCE
"""
# The same. Python 3.11 specialises a loop's code only if it ends with a plain jump back.
STEPPED_LOOP = """
START
while True:
    if not GOES_ON:
        break
    tick()
    BODY
    ADVANCE
"""
# 4.6.4.3: the variable is assigned afresh in each round, and then the condition is tested.
WHILE_LOOP = """
while True:
    tick()
    START
    if not GOES_ON:
        break
    BODY
"""
# The same after one expression, as in `for k := 1, k + 1 while ...`.
REPEAT_LOOP = """
tick()
FIRST
while True:
    BODY
    tick()
    START
    if not GOES_ON:
        break
"""
# A list of constants, for a reader.
CONSTANTS_LOOP = """
for VARIABLE in (VALUES,):
    tick()
    BODY
"""
# Any other for list shares one copy of the body. In each round, the element whose turn it is either sets the variable,
# or hands over to the next. A `match` before the body chooses it.
LIST_LOOP = """
TURN = 1
while TURN <= COUNT:
    tick()
    BODY
"""
LISTED_EXPRESSION = """
START
TURN = NEXT
"""
LISTED_WHILE = """
START
if not GOES_ON:
    TURN = NEXT
    continue
"""
LISTED_STEP_UNTIL = """
if IS_STEPPING:
    ADVANCE
else:
    START
IS_STEPPING = GOES_ON
if not IS_STEPPING:
    TURN = NEXT
    continue
"""
LISTED = {ForListElement: LISTED_EXPRESSION, WhileElement: LISTED_WHILE, StepUntilElement: LISTED_STEP_UNTIL}
# What a loop may call, beside standard functions, and still have a limit with real arithmetic in it evaluated once.
PLAIN_CALLS = {
    *("tick", "range", "rounds", "long_rounds", "jump", "Label", "outside", "get", "put"),
    *("operate", "negate", "quotient", "power", "real", "integer"),
}


class Header(NamedTuple):
    """The translated parts of `variable := first step step until limit`. Its position is that of `until`."""

    element: StepUntilElement
    variable: Node
    current: TypedCode  # the variable's value
    step: TypedCode
    limit: TypedCode


def translate_for_clause(node: ForStatement, body: Code, events: set[Quantity], state: State) -> Code:
    """Put a for clause around its body, which is already translated. `events` are the body's."""
    match node.for_list:
        case [StepUntilElement() as element]:
            header = translate_header(node.variable, element, state)
            if only_counts(header, body, events, state):
                return counting_loop(header, body, state)
            pattern = state.pattern(shown=SHOWN_STEPPED_LOOP, run=STEPPED_LOOP)
            return statements(pattern, element.position, BODY=body, **stepping(header, state))
        case [WhileElement() as element]:
            return statements(WHILE_LOOP, node.position, BODY=body, **translate_listed(node.variable, element, state))
        case [first, WhileElement() as element] if type(first) is ForListElement:
            start = translate_start(node.variable, first, state)
            holes = translate_listed(node.variable, element, state)
            return statements(REPEAT_LOOP, node.position, FIRST=start, BODY=body, **holes)
    return list_loop(node, body, state)


def translate_controlled(variable: Node, state: State) -> TypedCode:
    """The value of the controlled variable, as its own for statement reads it."""
    state.counters.append(counter_of(variable, state))
    value = translate_number(variable, state)
    state.counters.pop()
    return value


def counter_of(variable: Node, state: State) -> Quantity | None:
    return find(variable, state) if isinstance(variable, Identifier) else None


def translate_header(variable: Node, element: StepUntilElement, state: State) -> Header:
    step, limit = translate_number(element.step, state), translate_number(element.limit, state)
    return Header(element, variable, translate_controlled(variable, state), step, limit)


def translate_start(variable: Node, element: ForListElement, state: State, copy: str | None = None) -> Code:
    part = translate_left_part(variable, state)
    return assign_to_one(part, translate_number(element.expression, state), element.position, state, copy)


# Loops that only count


def only_counts(header: Header, body: Code, events: set[Quantity], state: State) -> bool:
    """Whether all are integers, and it is certain that only the step changes the variable, and nothing the rest."""
    element, step = header.element, header.step
    if not (header.current.type is step.type is header.limit.type is Type.INTEGER):
        return False
    if not (header.current.is_simple and step.is_simple and is_steady(header.variable, events, state)):
        return False
    if step.constant == 0 or (step.constant is None and state.names.writes_out_checks):
        return False
    assert isinstance(header.variable, Identifier)
    events = events | {state.meanings[header.variable]}
    if not (is_steady(element.step, events, state) and is_steady(element.limit, events, state)):
        return False
    if not has_real_arithmetic(element.limit, state):
        return True
    # The Report evaluates the limit in every round, and `diff` would see that. Only the plainest loops do without it.
    limit = statements("LIMIT", element.position, LIMIT=header.limit.code)
    return step.constant is not None and has_plain_calls(limit + body, state)


def has_real_arithmetic(node: Node, state: State) -> bool:
    for part in walk(node):
        match part:
            case Constant(value=str()) | Operation(operator="/"):
                return True
            case Identifier() if (named := state.meanings[part]).type is Type.REAL or named.formals:
                return True
    return False


def has_plain_calls(code: Code, state: State) -> bool:
    plain = PLAIN_CALLS | {procedure.code for procedure in state.standard.values() if procedure.is_harmless}
    called = (node.func for line in code for node in ast.walk(line) if isinstance(node, ast.Call))
    return all(isinstance(name, ast.Name) and state.names.roles.get(name.id, name.id) in plain for name in called)


def counting_loop(header: Header, body: Code, state: State) -> Code:
    """Python's own loop, which is several times as fast as assigning and testing."""
    element, step, position = header.element, header.step, header.element.position
    if state.names.writes_out_checks:
        holes = stepping(header, state)
        assert step.constant
        holes |= {"VARIABLE": header.current.code, "LIMIT": header.limit.code, "ROUNDS": state.names.fresh("rounds")}
        direction = 1 if step.constant > 0 else -1
        return statements(RANGE_LOOP, position, STEP=step.constant, DIRECTION=direction, BODY=body, **holes)
    variable = translate_left_part(header.variable, state).named
    first = convert(translate_number(element.expression, state), Type.INTEGER, state)
    code, values = values_of([first, header.limit.code, step.code], position, state)
    (loop,) = statements("for VARIABLE in VALUES: BODY", position, VARIABLE=variable.code, VALUES=values, BODY=body)
    assert isinstance(loop, ast.For)
    if variable.owner is not state.function:
        state.function.nonlocals.add(variable.code)
    if variable in state.counters or variable.owner is not state.function:  # it may run within another loop of its own
        variable.is_read_after_loops = True
    variable.has_counted = True
    state.endings.append(Ending(loop, variable, position))
    return [*code, loop]


def values_of(parameters: list[Operand], position: Position, state: State) -> tuple[Code, ast.expr]:
    """Code for the values from a first to a limit by a step, and any that must run before it.

    `rounds` counts its own steps, but takes no step of zero, and no numbers so large that the variable may overflow.
    """
    code: Code = []
    if state.is_for_reading:
        return code, expression("rounds(ALL)", position, ALL=parameters[:2] if parameters[2] == 1 else parameters)
    tests = []
    for index, parameter in enumerate(parameters):
        if isinstance(parameter, ast.AST):
            parameters[index] = state.names.fresh("bound")
            code += statements("KEPT = VALUE", position, KEPT=parameters[index], VALUE=parameter)
        if not (isinstance(parameter, int) and abs(parameter) < SMALL):
            tests.append(expression(f"VALUE < {SMALL} and VALUE > {-SMALL}", position, VALUE=parameters[index]))
    if not isinstance(parameters[2], int):
        tests.append(expression("STEP", position, STEP=parameters[2]))
    # An `and` needs two operands, and there may be only one test.
    pattern = "rounds(ALL) if True and TESTS else long_rounds(ALL)" if tests else "rounds(ALL)"
    return code, expression(pattern, position, TESTS=tests, ALL=parameters)


def finish_counting_loops(state: State) -> None:
    """Give each variable the value that failed its loop's test, now that it is known whether anything may read that."""
    for loop, variable, position in state.endings:
        if variable.is_read_after_loops:
            kept = state.names.fresh("loop")
            loop.iter = expression("(KEPT := VALUES)", position, KEPT=kept, VALUES=loop.iter)
            loop.orelse = statements("VARIABLE = KEPT.stop", position, VARIABLE=variable.code, KEPT=kept)


# All other loops


def stepping(header: Header, state: State) -> dict[str, Any]:
    """4.6.4.2: START, GOES_ON and ADVANCE. The Report evaluates the step and the variable afresh for each test.

    Whetstone evaluated the step once a round, and tested that and the value which it had just stored.
    """
    element, variable, current, step, limit = header
    position = element.position
    stored = None
    fetch_step: Code = []
    if state.dialect.step_evaluated_once:
        if not (current.is_simple and is_steady(element.step, (), state)):
            stored = state.names.fresh("stored")
        is_fixed = step.is_simple and (state.is_for_reading or step.code not in state.literals)
        if step.constant is None and not (is_fixed and not stored and is_steady(element.limit, (), state)):
            kept = state.names.fresh("step")
            fetch_step = statements("KEPT = STEP", position, KEPT=kept, STEP=step.code)
            step = step._replace(code=kept)
    start = translate_start(variable, element, state, copy=stored)
    part = translate_left_part(variable, state)
    if state.is_for_reading and step.constant and step.constant < 0:
        stepped = arithmetic("-", current, step._replace(code=-step.constant), position, state)
    else:
        stepped = arithmetic("+", current, step, position, state)
    advance = assign_to_one(part, stepped, position, state, copy=stored)
    tested = current._replace(code=stored) if stored else current
    test = goes_on(tested, step, limit, position, state)
    return {"START": start + fetch_step, "GOES_ON": test, "ADVANCE": fetch_step + advance}


def goes_on(variable: TypedCode, step: TypedCode, limit: TypedCode, position: Position, state: State) -> ast.expr:
    """4.6.4.2: the element is exhausted once (variable - limit) × sign(step) > 0."""
    state.comparisons[position] = FailureNumber.FOR_TEST_OVERFLOW
    holes = {"VARIABLE": variable.code, "LIMIT": limit.code, "STEP": step.code}
    if state.is_for_reading and step.code in state.literals:
        pattern = "VARIABLE - LIMIT <= 0"
    elif not step.constant:
        holes |= {"EXCESS": state.names.fresh("excess"), "KEPT": state.names.fresh("step")}
        pattern = state.pattern(
            shown="(VARIABLE - LIMIT) * sign(STEP) <= 0",
            run="(((EXCESS := VARIABLE - LIMIT) > 0) - (EXCESS < 0)) * (((KEPT := STEP) > 0) - (KEPT < 0)) <= 0",
        )
    elif variable.type is limit.type is Type.INTEGER:  # the difference would be exact
        pattern = "VARIABLE <= LIMIT" if step.constant > 0 else "VARIABLE >= LIMIT"
    else:
        pattern = "VARIABLE - LIMIT <= 0" if step.constant > 0 else "VARIABLE - LIMIT >= 0"
    return expression(pattern, position, **holes)


def translate_listed(variable: Node, element: ForListElement, state: State) -> dict[str, Any]:
    """The holes of the pattern for one element of a for list."""
    if isinstance(element, StepUntilElement):
        return stepping(translate_header(variable, element, state), state)
    start = translate_start(variable, element, state)
    if not isinstance(element, WhileElement):
        return {"START": start}
    state.counters.append(counter_of(variable, state))
    condition = translate_as(element.condition, Type.BOOLEAN, state)
    state.counters.pop()
    return {"START": start, "GOES_ON": condition}


def list_loop(node: ForStatement, body: Code, state: State) -> Code:
    position = node.position
    listed = [translate_listed(node.variable, element, state) for element in node.for_list]
    if state.is_for_reading and all(map(is_constant, node.for_list)) and counter_of(node.variable, state):
        starts = [start for holes in listed for start in holes["START"] if isinstance(start, ast.Assign)]
        values = [start.value for start in starts]
        return statements(CONSTANTS_LOOP, position, VARIABLE=starts[-1].targets[0], VALUES=values, BODY=body)
    turn, is_stepping = state.names.fresh("turn"), state.names.fresh("is_stepping")
    choice = located(ast.Match(expression("TURN", position, TURN=turn), cases=[]), position)
    for number, (element, holes) in enumerate(zip(node.for_list, listed), 1):
        pattern = LISTED[type(element)]
        code = statements(pattern, element.position, TURN=turn, NEXT=number + 1, IS_STEPPING=is_stepping, **holes)
        case = located(ast.MatchValue(expression("NUMBER", position, NUMBER=number)), position)
        choice.cases.append(ast.match_case(case, guard=None, body=code))
    code = statements(LIST_LOOP, position, TURN=turn, COUNT=len(listed), BODY=[choice, *body])
    if any(isinstance(element, StepUntilElement) for element in node.for_list):
        return statements("IS_STEPPING = False", position, IS_STEPPING=is_stepping) + code
    return code


def is_constant(element: ForListElement) -> bool:
    return type(element) is ForListElement and not any(isinstance(part, Identifier) for part in walk(element))
