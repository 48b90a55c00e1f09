"""Translating the declarations of variables, arrays and switches."""

import ast

from ...listings import Position
from ...listings.templates import Code, Operand, expression, located, statements, tree_of
from ..kinds import Kind, Type
from ..syntax import ArraySegment, Declaration, ProcedureDeclaration, SwitchDeclaration, TypeDeclaration
from .arrays import take_view
from .expressions import translate_as
from .parameters import formals_of
from .scopes import declare, find, inner_scope, set_variable
from .state import Function, State

# The Report leaves a new variable undefined. Here it is zero or false.
INITIAL_VALUES: dict[Type | None, Operand] = {Type.REAL: "zero", Type.INTEGER: 0, Type.BOOLEAN: False}


def introduce(node: Declaration, state: State) -> Code:
    """Put a declaration's names in scope, and return any code that gives them their first values."""
    match node:
        case TypeDeclaration(identifiers=[first, *_]):  # linking may have left it none
            names = [declare(name, Kind.VARIABLE, node.type, state, node.is_own).code for name in node.identifiers]
            code = set_all(names, INITIAL_VALUES[node.type], first.position)
            if not node.is_own:
                return code
            state.main.prologue += code  # 5: an own quantity keeps its value between entries
        case ArraySegment():
            names = [declare(name, Kind.ARRAY, node.type, state, node.is_own).code for name in node.identifiers]
            if node.is_own:
                state.main.prologue += set_all(names, None, node.position)
        case ProcedureDeclaration():
            formals = formals_of(node, state)
            procedure = declare(node.identifiers[0], Kind.PROCEDURE, node.type, state)
            procedure.formals, procedure.is_machine_code = formals, node.is_machine_code
        case SwitchDeclaration():
            declare(node.identifiers[0], Kind.SWITCH, None, state)
    return []


def set_all(variables: list[str], value: Operand, position: Position) -> Code:
    targets = [tree_of(variable, ast.Store(), position) for variable in variables]
    return [located(ast.Assign(targets, tree_of(value, ast.Load(), position)), position)]


def translate_arrays(segment: ArraySegment, state: State) -> Code:
    """5.2.4.4: the bounds are evaluated once at each entry, for all of the arrays that share them."""
    position = segment.position
    state.is_in_bounds = True
    pairs = [[translate_as(bound, Type.INTEGER, state) for bound in pair] for pair in segment.bound_pairs]
    state.is_in_bounds = False
    are_numbers = all(isinstance(bound, int) for pair in pairs for bound in pair)
    if segment.is_own and state.dialect.own_bounds_are_numbers and not are_numbers:
        raise position.error("in Whetstone ALGOL an own array's bounds are numbers; try --dialect report")
    code: Code = []
    bounds: Operand = expression("[ALL]", position, ALL=[expression("(PAIR,)", position, PAIR=pair) for pair in pairs])
    if len(segment.identifiers) > 1:
        kept = state.names.fresh("bounds")
        code, bounds = statements("KEPT = BOUNDS", position, KEPT=kept, BOUNDS=bounds), kept
    pattern = "array(TYPE, BOUNDS, OLD)" if segment.is_own else "array(TYPE, BOUNDS)"
    for identifier in segment.identifiers:
        array = find(identifier, state)
        made = expression(pattern, position, TYPE=state.names.constant(array.type), BOUNDS=bounds, OLD=array.code)
        code += set_variable(array.code, array.owner, made, position, state)
        code += take_view(array, len(pairs), position, state)
    return code


def release_arrays(position: Position, state: State) -> Code:
    """Let go of the innermost block's arrays, so that their store is free again."""
    variables = []
    for quantity in state.scope.maps[0].values():
        if quantity.kind is Kind.ARRAY and not quantity.is_own:
            variables += [quantity.code, *(name for view in quantity.views.values() for name in view[:3])]
    return set_all(variables, None, position) if variables and not state.is_for_reading else []


def translate_switch(node: SwitchDeclaration, state: State) -> Code:
    """5.3.4: an element of a switch list is evaluated each time that it is chosen."""
    with inner_scope(state, Function("lambda")):
        elements = [
            expression("lambda: LABEL", element.position, LABEL=translate_as(element, Type.LABEL, state))
            for element in node.switch_list
        ]
    switch = find(node.identifiers[0], state)
    return statements("SWITCH = Switch([ELEMENTS])", node.position, SWITCH=switch.code, ELEMENTS=elements)
