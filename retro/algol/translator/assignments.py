"""Translating assignments.

4.2.3: the left parts are located first, then the value is evaluated, and then it is stored in each. Python evaluates
the value first. So a left part is located in a statement of its own, unless the order can make no difference.
"""

import ast
from typing import NamedTuple

from ...listings import Position
from ...listings.checks import are_simple
from ...listings.templates import Code, Operand, expression, statements
from ..kinds import Kind, Type
from ..syntax import AssignmentStatement, Constant, Identifier, Node, Operation, SubscriptedVariable
from .arrays import ElementCode, checked_key, load, store
from .changes import is_steady, note_call, note_change
from .expressions import translate_element, translate_expression
from .operators import convert, slip_in_assignment
from .scopes import find, set_variable, type_of
from .state import Quantity, State, TypedCode


class LeftPart(NamedTuple):
    node: Node
    named: Quantity  # the variable, the array or the name parameter
    type: Type
    element: ElementCode | None = None
    place: str = ""  # the variable in which an element or a name parameter is kept, once it is located


def translate_assignment(node: AssignmentStatement, state: State) -> Code:
    start = len(state.events)
    parts = [translate_left_part(left_part, state) for left_part in node.left_parts]
    known_types = {part.type for part in parts} - {Type.ANY, Type.NUMBER}
    if len(known_types) > 1:  # 4.2.4
        slip_in_assignment("the left parts must all be of one type", node.position, state)
        translate_expression(node.expression, state)  # for any other slip in it
        return statements("mixed_left_parts()", node.position)
    is_read_first = len(parts) == 1 and share_element(parts[0], node.expression, state)
    type_ = known_types.pop() if known_types else parts[0].type
    value = convert(translate_expression(node.expression, state), type_, state)
    events = set(state.events[start:])
    if state.is_for_reading:
        return assign(parts, value, node.position, state, may_wait=order_is_immaterial(node, events, state))
    # In a run, even the failure for a subscript must come first. So the value must start with that element, or be idle.
    is_idle = not isinstance(value, ast.AST) and value not in state.literals
    may_wait = len(parts) == 1 and not events and (is_read_first or is_idle)
    return assign(parts, value, node.position, state, may_wait)


def order_is_immaterial(node: AssignmentStatement, events: set[Quantity], state: State) -> bool:
    """Whether the result is the same, unless something fails, if the subscripts are evaluated after the value."""
    if len(node.left_parts) == 1 and (not events or isinstance(node.expression, Constant)):
        return True
    elements = [part for part in node.left_parts if isinstance(part, SubscriptedVariable)]
    return all(is_steady(subscript, events, state) for element in elements for subscript in element.subscripts)


def assign_to_one(part: LeftPart, value: TypedCode, position: Position, state: State, copy: str | None = None) -> Code:
    """The assignment that a for statement makes. `copy` names a variable that is to hold the value too."""
    return assign([part], convert(value, part.type, state), position, state, may_wait=False, copy=copy)


def translate_left_part(node: Node, state: State) -> LeftPart:
    if isinstance(node, SubscriptedVariable):
        element, array = translate_element(node, state), find(node.identifier, state)
        return LeftPart(node, array, array.type or Type.ANY, element, state.names.fresh("place"))
    if not isinstance(node, Identifier):
        raise node.position.error("expected a variable")
    named = find(node, state)
    variable = named.result or named  # 5.4.4: a function's value is assigned to its name
    if variable.kind is Kind.PROCEDURE:
        raise node.position.error(
            f"{node.name} is of the kind procedure, and only a type procedure's own body can assign to it"
        )
    if variable.kind not in (Kind.VARIABLE, Kind.ANY):
        raise node.position.error(f"{node.name} is of the kind {variable.kind}, so nothing can be assigned to it")
    if variable.formal:
        note_call(variable, state)
        return LeftPart(node, variable, type_of(variable, state), place=state.names.fresh("place"))
    note_change(variable, state)
    return LeftPart(node, variable, type_of(variable, state))


def share_element(part: LeftPart, value: Node, state: State) -> bool:
    """In a[i] := a[i] + x, let one check of the subscripts serve both elements. Say whether that was done."""
    while isinstance(value, Operation):
        value = value.operands[0]
    if not part.element or not are_simple(part.element.subscripts) or text_of(part.node) != text_of(value):
        return False
    found = part.element._replace(key=part.place) if part.element.key_is_checked else part.element
    state.found_elements[value] = load(found, part.node.position)
    return True


def text_of(node: Node) -> object:
    """What makes a name, a constant or an element the same as another. Any other expression is only itself."""
    match node:
        case Identifier():
            return node.name
        case Constant():
            return repr(node.value)
        case SubscriptedVariable():
            return [text_of(part) for part in (node.identifier, *node.subscripts)]
    return node


def assign(
    parts: list[LeftPart], value: Operand, position: Position, state: State, may_wait: bool, copy: str | None = None
) -> Code:
    """Store a value that has the left parts' type. With `may_wait`, elements need not be located before it."""
    code: Code = []
    stores: Code = []
    if len(parts) > 1 or copy:
        kept = copy or state.names.fresh("value")
        stores = statements("KEPT = VALUE", position, KEPT=kept, VALUE=value)
        value = kept
    for part in parts:
        locating, storing = locate_and_store(part, value, may_wait, state)
        code += locating
        stores += storing
    if state.is_for_reading and len(stores) > 1:  # all are plain assignments, and so can be one
        first, *others = (store for store in stores if isinstance(store, ast.Assign))
        first.targets = [other.targets[0] for other in others] + (first.targets if copy else [])
        stores = [first]
    return code + stores


def locate_and_store(part: LeftPart, value: Operand, may_wait: bool, state: State) -> tuple[Code, Code]:
    """The code that runs before the value is evaluated, and the code that stores it."""
    named, element, position = part.named, part.element, part.node.position
    if element:
        if not named.type and not state.is_for_reading:  # an unspecified formal, whose type only the run knows
            value = expression("convert(VALUE, ARRAY.type)", position, VALUE=value, ARRAY=named.code)
        if may_wait and not element.key_is_checked:
            return [], store(element, value, position)
        locating = statements("PLACE = KEY", position, PLACE=part.place, KEY=checked_key(element, position, state))
        return locating, store(element._replace(key=part.place, methods=()), value, position)
    if not named.formal:
        return [], set_variable(named.code, named.owner, value, position, state)
    if state.is_for_reading:
        return [], statements("ACTUAL.value = VALUE", position, ACTUAL=named.code, VALUE=value)
    formal = state.names.constant(named.formal)
    locating = statements(
        "PLACE = locate(ACTUAL, FORMAL)", position, PLACE=part.place, ACTUAL=named.code, FORMAL=formal
    )
    return locating, statements("store(PLACE, VALUE)", position, PLACE=part.place, VALUE=value)
