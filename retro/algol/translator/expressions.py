"""Translating expressions, with the calls in them and their actual parameters.

A procedure whose heading is known is called as a plain Python function. One that is itself a parameter gets a list of
`Actual`s, which it binds to its formals when it is called.
"""

from ...listings import Position
from ...listings.literals import Literal
from ...listings.templates import Operand, expression
from ..failures import FailureNumber
from ..kinds import ARITHMETIC, SIMPLE_KINDS, Formal, Kind, Type
from ..parser import LOGICAL, RELATIONS
from ..syntax import Conditional, Constant, FunctionDesignator, Identifier, Node, Operation, SubscriptedVariable
from ..values import String
from .arrays import ElementCode, check_subscripts, checked_key, element_of, load
from .changes import note_call, note_change, note_read, only_reads
from .labels import label_value
from .operators import IN_PYTHON, arithmetic, common_type, convert, negation, relation
from .parameters import (
    actual_value,
    check_kinds_agree,
    formals_for,
    kind_of_expression,
    procedure_as_actual,
    specified_value,
)
from .scopes import find, spelling_of, type_of
from .state import Quantity, State, TypedCode


def translate_expression(node: Node, state: State) -> TypedCode:
    match node:
        case Identifier():
            return translate_identifier(node, state)
        case Constant():
            return translate_constant(node, state)
        case SubscriptedVariable():
            return translate_subscripted(node, state)
        case FunctionDesignator():
            return translate_function(node.identifier, node.actual_parameters, state)
        case Operation(operands=[operand]):
            return translate_unary(node.operator, operand, node.position, state)
        case Operation(operands=[left, right]):
            return translate_binary(node.operator, left, right, node.position, state)
    assert isinstance(node, Conditional) and node.alternative
    consequent = translate_expression(node.consequent, state)
    return translate_conditional(node, consequent, translate_expression(node.alternative, state), state)


def translate_as(node: Node, wanted: Type, state: State) -> Operand:
    """Translate an expression that must give this type."""
    value = translate_designation(node, state) if wanted is Type.LABEL else translate_expression(node, state)
    return convert(value, wanted, state)


def translate_number(node: Node, state: State) -> TypedCode:
    """Translate an expression that must give an integer or a real, and keep what is known of which."""
    value = translate_expression(node, state)
    if value.type in ARITHMETIC:
        return value
    return TypedCode(convert(value, Type.NUMBER, state), Type.NUMBER, value.position)


def translate_constant(node: Constant, state: State) -> TypedCode:
    value, position = node.value, node.position
    if isinstance(value, String):
        raise position.error("a string can only be an actual parameter")
    if isinstance(value, bool):
        return TypedCode(value, Type.BOOLEAN, position)
    if isinstance(value, str):
        name = state.names.fresh("literal")
        state.literals[name] = Literal(value, position)
        return TypedCode(name, Type.REAL, position)
    bits = state.dialect.integer_bits
    if value >= 2**bits:
        raise position.error(f"an integer must be below 2^{bits}; write a real, as {value}.0")
    return TypedCode(value, Type.INTEGER, position)


def translate_unary(symbol: str, operand: Node, position: Position, state: State) -> TypedCode:
    if symbol == "(":
        return translate_expression(operand, state)
    if symbol == "¬":
        code = expression("not OPERAND", position, OPERAND=translate_as(operand, Type.BOOLEAN, state))
        return TypedCode(code, Type.BOOLEAN, position)
    if state.dialect.sign_binds_tightly and isinstance(operand, Operation) and operand.operator in ("×", "/", "÷"):
        first, second = operand.operands
        return translate_binary(operand.operator, Operation(position, symbol, [first]), second, operand.position, state)
    value = translate_number(operand, state)
    return value if symbol == "+" else negation(value, position, state)


def translate_binary(symbol: str, left: Node, right: Node, position: Position, state: State) -> TypedCode:
    if symbol in LOGICAL:
        holes = {"LEFT": translate_as(left, Type.BOOLEAN, state), "RIGHT": translate_as(right, Type.BOOLEAN, state)}
        return TypedCode(expression(f"LEFT {IN_PYTHON[symbol]} RIGHT", position, **holes), Type.BOOLEAN, position)
    operation = relation if symbol in RELATIONS else arithmetic
    return operation(symbol, translate_number(left, state), translate_number(right, state), position, state)


def translate_conditional(node: Conditional, consequent: TypedCode, alternative: TypedCode, state: State) -> TypedCode:
    """3.3.3: only the branch that the condition selects is evaluated."""
    type_ = common_type(consequent.type, alternative.type, state)
    code = expression(
        "CONSEQUENT if CONDITION else ALTERNATIVE",
        node.position,
        CONSEQUENT=convert(consequent, type_, state),
        CONDITION=translate_as(node.condition, Type.BOOLEAN, state),
        ALTERNATIVE=convert(alternative, type_, state),
    )
    return TypedCode(code, type_, node.position)


# Variables and labels


def translate_identifier(node: Identifier, state: State) -> TypedCode:
    quantity, position = find(node, state), node.position
    if quantity.kind is Kind.PROCEDURE:
        return translate_function(node, [], state)
    check_has_value(quantity, node)
    if quantity.region:
        return label_value(quantity, quantity.region, position)
    if quantity.formal:
        return specified_value(quantity, position, state)
    note_read(quantity, state)
    return TypedCode(quantity.code, type_of(quantity, state), position)


def check_has_value(quantity: Quantity, node: Identifier) -> None:
    if quantity.kind not in (Kind.VARIABLE, Kind.LABEL, Kind.ANY):
        raise node.position.error(f"{node.name} is of the kind {quantity.kind}, and has no value by itself")


def translate_designation(node: Node, state: State) -> TypedCode:
    """3.5: a designational expression, in which an integer is a label, and a subscripted name is a switch."""
    match node:
        case Constant(value=int(number)) if not isinstance(number, bool):
            return translate_identifier(Identifier(node.position, str(number)), state)
        case Identifier() if (named := find(node, state)).formal and named.kind in (Kind.LABEL, Kind.ANY):
            note_call(named, state)
            pattern = state.pattern(shown="ACTUAL.value", run="label(ACTUAL.destination())")
            return TypedCode(expression(pattern, node.position, ACTUAL=named.code), Type.LABEL, node.position)
        case Operation(operator="(", operands=[inside]):
            return translate_designation(inside, state)
        case Conditional(alternative=Node() as alternative):
            consequent = translate_designation(node.consequent, state)
            return translate_conditional(node, consequent, translate_designation(alternative, state), state)
        case SubscriptedVariable():
            return translate_subscripted(node, state, is_label=True)
    return translate_expression(node, state)


def translate_subscripted(node: SubscriptedVariable, state: State, is_label: bool = False) -> TypedCode:
    """Translate a subscripted variable, or a switch designator."""
    named, position = find(node.identifier, state), node.position
    is_switch = named.kind is Kind.SWITCH or (is_label and named.kind is Kind.ANY)
    if is_switch and len(node.subscripts) == 1:
        note_call(named, state)
        pattern = state.pattern(shown="SWITCH[INDEX]", run="choose(SWITCH, INDEX)")
        code = expression(pattern, position, SWITCH=named.code, INDEX=translate_subscript(node.subscripts[0], state))
        return TypedCode(code, Type.LABEL, position)
    element = translate_element(node, state)
    return TypedCode(state.found_elements.pop(node, None) or load(element, position), named.type or Type.ANY, position)


def translate_element(node: SubscriptedVariable, state: State) -> ElementCode:
    array = find(node.identifier, state)
    check_subscripts(array, len(node.subscripts), node.position, state)
    if array.kind is Kind.ANY:  # its actual may be a switch
        note_call(array, state)
    return element_of(array, [translate_subscript(each, state) for each in node.subscripts], node.position, state)


def translate_subscript(node: Node, state: State) -> Operand:
    """3.1.4.2: a subscript is rounded, as if it were assigned to an integer."""
    return convert(translate_expression(node, state), Type.INTEGER, state, FailureNumber.SUBSCRIPT_OVERFLOW)


# Calls


def translate_function(identifier: Identifier, actuals: list[Node], state: State) -> TypedCode:
    """3.2: a call that gives a value."""
    procedure, position = find(identifier, state), identifier.position
    if procedure.kind is Kind.PROCEDURE and not procedure.type:
        raise position.error(f"the procedure {spelling_of(procedure.name)} has no type, and so gives no value")
    code = translate_call(identifier, actuals, state)
    if procedure.formal and not state.is_for_reading:  # its actual may be of another type
        code = convert(TypedCode(code, Type.ANY, position), procedure.type, state)
    return TypedCode(code, procedure.type or Type.ANY, position)


def translate_call(identifier: Identifier, actuals: list[Node], state: State) -> Operand:
    procedure, position = find(identifier, state), identifier.position
    if procedure.kind not in (Kind.PROCEDURE, Kind.ANY):
        raise position.error(f"{spelling_of(procedure.name)} is not a procedure")
    note_call(procedure, state)
    pattern = "PROCEDURE(ARGUMENTS)"
    if procedure.formal:
        pattern = state.pattern(shown=pattern, run="call(PROCEDURE, [ARGUMENTS])")
        arguments = [translate_actual(actual, state) for actual in actuals]
    else:
        arguments = [
            translate_argument(formal, actuals[index], only_reads(procedure, index), state)
            for index, formal in enumerate(formals_for(procedure, len(actuals), position))
        ]
    return expression(pattern, position, PROCEDURE=procedure.code, ARGUMENTS=arguments)


def translate_argument(formal: Formal, node: Node, is_only_read: bool, state: State) -> Operand:
    """What the Python function of a procedure is given for one of its formals."""
    named = find(node, state) if isinstance(node, Identifier) else None
    if formal.kind in SIMPLE_KINDS and formal.by_value:
        return translate_value_argument(formal, node, state)
    if formal.kind is Kind.LABEL and not (named and named.formal):
        return expression("Name(lambda: LABEL)", node.position, LABEL=translate_as(node, Type.LABEL, state))
    kind = named.kind if named else kind_of_expression(node)
    check_kinds_agree(formal, kind, node.position)
    actual = translate_actual(node, state, is_only_read)
    if formal.kind in SIMPLE_KINDS or formal.kind is Kind.ANY or kind is Kind.STRING:
        return actual
    is_known_to_agree = named is not None and (named.kind, named.type) == (formal.kind, formal.type)
    if not formal.by_value and (is_known_to_agree or state.is_for_reading):
        return actual
    pattern = state.pattern(shown="copy(ACTUAL)", run="bind(FORMAL, ACTUAL)")  # which checks it, or copies an array
    return expression(pattern, node.position, FORMAL=state.names.constant(formal), ACTUAL=actual)


def translate_value_argument(formal: Formal, node: Node, state: State) -> Operand:
    """4.7.3.1: the value that is assigned to a variable or a label that is called by value."""
    if not formal.type:
        return translate_as(node, Type.LABEL, state)
    if isinstance(node, Identifier) and (named := find(node, state)).formal and named.kind is not Kind.PROCEDURE:
        check_has_value(named, node)
        value = actual_value(named, node.position, state)  # handed on as it is, and not converted to its own type first
        if state.is_for_reading and named.type is formal.type:
            return value.code
    else:
        value = translate_expression(node, state)
    return convert(value, formal.type, state, FailureNumber.VALUE_PARAMETER_OVERFLOW)


def translate_actual(node: Node, state: State, is_only_read: bool = False) -> Operand:
    """4.7.3.2: code that makes an `Actual`, which serves whatever the formal turns out to be."""
    position, shown = node.position, "Name(lambda: VALUE)"
    match node:
        case Constant(value=String() as string):
            return state.names.constant(str(string) if state.is_for_reading else string)
        case Constant(value=number) if type(number) is int and str(number) in state.scope:
            label = translate_designation(node, state).code
            return expression("Numeral(NUMBER, LABEL)", position, NUMBER=number, LABEL=label)
        case SubscriptedVariable() if not state.is_for_reading:
            array = find(node.identifier, state)
            if array.kind in (Kind.ARRAY, Kind.ANY):
                element = translate_element(node, state)
                holes = {
                    "ARRAY": array.code,
                    "CONTAINER": element.container,
                    "KEY": checked_key(element, position, state),
                }
                return expression("Element(CONTAINER, ARRAY.type, lambda: tick() and KEY)", position, **holes)
        case Identifier():
            named = find(node, state)
            if named.kind is Kind.ARRAY:  # it is an Actual already, as a switch and a formal are
                return named.code
            if named.formal or named.kind is Kind.SWITCH:
                note_call(named, state)
                return named.code
            if named.kind is Kind.PROCEDURE:
                note_call(named, state)
                return procedure_as_actual(named, position, state)
            if named.kind is Kind.VARIABLE:
                note_read(named, state)
                if not is_only_read:
                    note_change(named, state)
                pattern = state.pattern(shown, run="Name(lambda: VALUE, TYPE)")
                return expression(pattern, position, VALUE=named.code, TYPE=state.names.constant(named.type))
    pattern = state.pattern(shown, run="Name(lambda: tick() and VALUE)")  # each evaluation counts as a step
    return expression(pattern, position, VALUE=translate_expression(node, state).code)
