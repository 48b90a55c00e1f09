"""Translating for statements, which 4.6.4 defines by assignments to the controlled variable."""

import ast
from functools import cached_property
from typing import NamedTuple

from ...listings import Position
from ...listings.templates import Code, Operand, expression, statements
from ..failures import FailureNumber
from ..kinds import Type
from ..library import python_name
from ..syntax import ForListElement, ForStatement, Node, StepUntilElement, WhileElement
from .assignments import Assignments
from .operators import TypedCode

# A single step-until element. Python 3.11 specialises a loop's code only if it ends with a plain jump back.
STEPPED_LOOP = """
START
while True:
    if not GOES_ON:
        break
    tick()
    BODY
    ADVANCE
"""
# The same where it only counts, which Python's own loop does several times as fast. That stops one step short of
# the value that ALGOL leaves in the variable.
COUNTED_LOOP = """
START
for VARIABLE in (ROUNDS := range(VARIABLE, LIMIT + DIRECTION, STEP)):
    tick()
    BODY
if ROUNDS:
    ADVANCE
"""
# Any other for list shares one copy of the body. Each element has two states, STARTING and REPEATING. In each round,
# the element whose state it is either sets the variable, or else hands over to the FOLLOWING element.
FOR_LIST = """
NEXT_STATE = 0
while (STATE := NEXT_STATE) < FINISHED:
    tick()
    ELEMENTS
    BODY
"""
# 4.6.4.1: an expression gives one value.
EXPRESSION_ELEMENT = """
if STATE == STARTING:
    START
    NEXT_STATE = FOLLOWING
"""
# 4.6.4.2: the variable is assigned at the start and stepped in later rounds, and is tested each time.
STEP_UNTIL_ELEMENT = """
if STATE == STARTING:
    START
if STATE == REPEATING:
    ADVANCE
if STARTING <= STATE <= REPEATING:
    NEXT_STATE = REPEATING
    if not GOES_ON:
        NEXT_STATE = FOLLOWING
        continue
"""
# 4.6.4.3: the variable is assigned afresh in each round, and then the condition is tested.
WHILE_ELEMENT = """
if STATE == STARTING:
    START
    if not GOES_ON:
        NEXT_STATE = FOLLOWING
        continue
"""
# What can be called with no risk that it assigns to one of the program's variables.
HARMLESS = {
    *("tick", "outside", "operate", "negate", "quotient", "power", "real", "integer"),
    *("jump", "Label", "range"),
}


class Stepping(NamedTuple):
    """The parts of a step-until element."""

    start: Code
    goes_on: ast.expr
    advance: Code


class Loops(Assignments):
    @cached_property
    def harmless(self) -> set[str]:
        """HARMLESS, with the installation's functions that are so too."""
        signatures = self.installation.signatures
        return HARMLESS | {python_name(name) for name in signatures if signatures[name].is_harmless}

    def loop(self, node: ForStatement, body: Code) -> Code:
        """Translate a for clause, around its body, which is already translated."""
        match node.for_list:
            case [StepUntilElement() as element]:
                return self.stepped_loop(node.variable, element, body)
        states = {"STATE": self.names.fresh("state"), "NEXT_STATE": self.names.fresh("next_state")}
        elements: Code = []
        for index, listed in enumerate(node.for_list):
            numbers = {"STARTING": 2 * index, "REPEATING": 2 * index + 1, "FOLLOWING": 2 * index + 2}
            elements += self.for_list_element(node.variable, listed, {**states, **numbers})
        finished = 2 * len(node.for_list)
        return statements(FOR_LIST, node.position, FINISHED=finished, ELEMENTS=elements, BODY=body, **states)

    def for_list_element(self, variable: Node, element: ForListElement, states: dict[str, Operand]) -> Code:
        position = element.position
        if isinstance(element, StepUntilElement):
            start, goes_on, advance = self.stepping(variable, element)
            return statements(STEP_UNTIL_ELEMENT, position, START=start, GOES_ON=goes_on, ADVANCE=advance, **states)
        start = self.assignment([variable], lambda: self.number(element.expression), position)
        if isinstance(element, WhileElement):
            condition = self.code_for(element.condition, Type.BOOLEAN)
            return statements(WHILE_ELEMENT, position, START=start, GOES_ON=condition, **states)
        return statements(EXPRESSION_ELEMENT, position, START=start, **states)

    def stepped_loop(self, variable: Node, element: StepUntilElement, body: Code) -> Code:
        start, goes_on, advance = self.stepping(variable, element)
        counter, step, limit = self.number(variable), self.number(element.step), self.number(element.limit)
        if not (step.constant and only_counts(counter, limit, body, self.harmless)):
            return statements(STEPPED_LOOP, element.position, START=start, GOES_ON=goes_on, BODY=body, ADVANCE=advance)
        return statements(
            COUNTED_LOOP,
            element.position,
            START=start,
            VARIABLE=counter.code,
            ROUNDS=self.names.fresh("rounds"),
            LIMIT=limit.code,
            DIRECTION=1 if step.constant > 0 else -1,
            STEP=step.constant,
            BODY=body,
            ADVANCE=advance,
        )

    def stepping(self, variable: Node, element: StepUntilElement) -> Stepping:
        """4.6.4.2. The Report evaluates the step and the variable afresh for each test.

        Whetstone evaluated the step once a round, and tested that and the value which it had just stored.
        """
        position = element.position
        step, limit, current = self.number(element.step), self.number(element.limit), self.number(variable)
        stored = None
        fetch_step: Code = []
        if self.dialect.step_evaluated_once:
            if not (current.is_simple and limit.is_simple and step.is_simple):
                stored = self.names.fresh("stored")
            if step.constant is None:
                kept = self.names.fresh("step")
                fetch_step = statements("KEPT = STEP", position, KEPT=kept, STEP=step.code)
                step = step._replace(code=kept)
        start = self.assignment([variable], lambda: self.number(element.expression), position, copy=stored)
        advance = self.assignment([variable], lambda: self.arithmetic("+", current, step, position), position, stored)
        tested = current._replace(code=stored) if stored else current
        return Stepping(start + fetch_step, self.goes_on(tested, step, limit, position), fetch_step + advance)

    def goes_on(self, variable: TypedCode, step: TypedCode, limit: TypedCode, position: Position) -> ast.expr:
        """4.6.4.2: the element is exhausted once (variable - limit) × sign(step) > 0."""
        self.comparisons[position] = FailureNumber.FOR_TEST_OVERFLOW
        if not step.constant:
            excess = expression("VARIABLE - LIMIT", position, VARIABLE=variable.code, LIMIT=limit.code)
            signs = {"SIGN_OF_EXCESS": self.sign(excess, position), "SIGN_OF_STEP": self.sign(step.code, position)}
            return expression("SIGN_OF_EXCESS * SIGN_OF_STEP <= 0", position, **signs)
        if variable.type is limit.type is Type.INTEGER:  # the difference would be exact
            pattern = "VARIABLE <= LIMIT" if step.constant > 0 else "VARIABLE >= LIMIT"
        else:
            pattern = "VARIABLE - LIMIT <= 0" if step.constant > 0 else "VARIABLE - LIMIT >= 0"
        return expression(pattern, position, VARIABLE=variable.code, LIMIT=limit.code)

    def sign(self, value: Operand, position: Position) -> ast.expr:
        """Code for the sign of a number, as 1, 0 or -1. It is in line, since a call would slow every round."""
        return expression("((KEPT := VALUE) > 0) - (KEPT < 0)", position, KEPT=self.names.fresh("value"), VALUE=value)


def only_counts(counter: TypedCode, limit: TypedCode, body: Code, harmless: set[str]) -> bool:
    """Whether both are integers, and it is certain that only the step changes the counter, and nothing the limit."""
    if not (counter.type is limit.type is Type.INTEGER and counter.is_simple):
        return False
    in_limit = list(ast.walk(expression("LIMIT", limit.position, LIMIT=limit.code)))
    in_body = [node for line in body for node in ast.walk(line)]
    if any(isinstance(node, ast.Subscript) for node in in_limit):
        return False
    if any(may_assign(node, harmless) for node in in_limit + in_body):
        return False
    assigned = {name.id for name in names_among(in_body) if isinstance(name.ctx, ast.Store)}
    limit_reads = {name.id for name in names_among(in_limit)}
    return counter.code not in (assigned | limit_reads) and assigned.isdisjoint(limit_reads)


def names_among(nodes: list[ast.AST]) -> list[ast.Name]:
    return [node for node in nodes if isinstance(node, ast.Name)]


def may_assign(node: ast.AST, harmless: set[str]) -> bool:
    """Whether a node is a call that might assign to one of the program's variables."""
    if not isinstance(node, ast.Call):
        return False
    return not (isinstance(node.func, ast.Name) and node.func.id in harmless)
