"""Translating expressions, with the subscripts and the arguments in them, and checking their types."""

import ast

from ...listings import Position
from ...listings.templates import Operand, expression
from ...support.text import counted
from .. import syntax
from ..kinds import Type
from ..names.constants import checked_constant
from ..names.declarations import without_brackets
from ..names.symbols import Handover, Role, Symbol
from . import calls, operators, variables
from .library import intrinsic_call
from .operators import converted, in_word
from .state import UnitState, Value
from .variables import Designator


def value_of(node: syntax.Expression, unit: UnitState) -> Value:
    value = any_value(node, unit)
    unit.uses_double |= value.type.part is Type.DOUBLE
    return value


def value_as(type_: Type, node: syntax.Expression, unit: UnitState) -> Operand:
    return converted(value_beside(type_, node, unit), type_, node.position, unit)


def value_beside(type_: Type, node: syntax.Expression, unit: UnitState) -> Value:
    """The value of an expression that meets a type. An octal constant takes that type, and any other keeps its own."""
    match without_brackets(node):
        case syntax.OctalConstant() as constant:
            return operators.octal(constant, type_, unit)
        case syntax.Unary(operator="+" | "-" as sign, operand=syntax.OctalConstant() as constant):
            return operators.signed(sign, operators.octal(constant, type_, unit), node.position, unit)
    return value_of(node, unit)


def value_for(symbol: Symbol, node: syntax.Expression, position: Position, unit: UnitState) -> Operand:
    """The code for the value of a PARAMETER, a statement function or its dummy, with its type and length."""
    code = value_as(symbol.stored_type, node, unit)
    if symbol.is_short:
        return expression("shortened(TYPE, VALUE)", position, TYPE=unit.constant(symbol.stored_type), VALUE=code)
    if not symbol.length:
        return code
    return expression("TEXT[:LENGTH].ljust(LENGTH)", position, TEXT=code, LENGTH=symbol.length)


def required(type_: Type, node: syntax.Expression, purpose: str, unit: UnitState) -> Operand:
    """The code for an expression that must have this very type."""
    value = value_of(node, unit)
    if value.type is not type_:
        raise node.position.error(f"expected {type_} {purpose}, but this is {value.type}")
    return in_word(value, node.position, unit)


def any_value(node: syntax.Expression, unit: UnitState) -> Value:
    position = node.position
    match node:
        case syntax.Name() | syntax.Application() | syntax.Substring():
            return named_value(node, unit)
        case syntax.Binary():
            return binary(node, unit)
        case syntax.Bracketed():
            return value_of(node.inner, unit)
        case syntax.Unary(operator=".NOT."):
            operand = required(Type.LOGICAL, node.operand, "after .NOT.", unit)
            return Value(expression("not A", position, A=operand), Type.LOGICAL)
        case syntax.Unary():
            return operators.signed(node.operator, value_of(node.operand, unit), position, unit)
        case syntax.IntegerConstant():
            return Value(
                checked_constant(node, unit.scope.word), Type.INTEGER, may_overflow=node.value > unit.scope.word.largest
            )
        case syntax.OctalConstant():
            return operators.octal(node, Type.INTEGER, unit)
        case syntax.RealConstant():
            return operators.literal(node.text, node.type, position, unit)
        case syntax.LogicalConstant():
            return Value(node.value, Type.LOGICAL)
        case syntax.TextConstant():
            return Value(unit.constant(node.text), Type.CHARACTER, text=node.text)
        case syntax.ComplexConstant():
            return complex_constant(node, unit)
    raise position.error("expected a value")


def binary(node: syntax.Binary, unit: UnitState) -> Value:
    operator, position = node.operator, node.position
    calls_before = unit.calls_made
    if isinstance(without_brackets(node.left), syntax.OctalConstant):
        right = value_of(node.right, unit)
        left = value_beside(right.type, node.left, unit)
    else:
        left = value_of(node.left, unit)
        calls_before = unit.calls_made
        right = value_beside(Type.INTEGER if operator == "**" else left.type, node.right, unit)
    if operator in operators.RELATIONS:
        return operators.relation(operator, left, right, position, unit)
    if operator in operators.CONNECTIVES:  # a function may count its calls, so it is never left out
        return operators.connective(operator, left, right, position, is_eager=unit.calls_made > calls_before)
    if operator == "//":
        return operators.concatenation(left, right, position, unit)
    return operators.arithmetic(operator, left, right, position, unit)


def complex_constant(node: syntax.ComplexConstant, unit: UnitState) -> Value:
    for part in syntax.walk(node.real, node.imag):
        is_parameter = isinstance(part, syntax.Name) and unit.scope.symbol_of(part).role is Role.CONSTANT
        if not is_parameter and not isinstance(part, syntax.IntegerConstant | syntax.RealConstant | syntax.Unary):
            raise part.position.error("expected two constants in these brackets; CMPLX takes any two reals")
    parts = value_of(node.real, unit), value_of(node.imag, unit)
    type_ = Type.DOUBLE_COMPLEX if any(part.type is Type.DOUBLE for part in parts) else Type.COMPLEX
    real, imag = (converted(part, type_.part, node.position, unit) for part in parts)
    return Value(expression("Complex(REAL, IMAG)", node.position, REAL=real, IMAG=imag), type_)


# Variables


def named_value(node: syntax.Reference, unit: UnitState) -> Value:
    if isinstance(node, syntax.Name) and node.name in unit.function_dummies:
        return unit.function_dummies[node.name]
    if isinstance(node, syntax.Substring) and node.name in unit.function_dummies:
        return substring_of_dummy(node, unit)
    symbol = unit.scope.symbol_of(node)
    if isinstance(node, syntax.Name) and symbol.role is Role.CONSTANT:
        code = unit.plain[symbol] if symbol.integer is None else symbol.integer
        return Value(code, symbol.type, is_short=symbol.is_short)
    if isinstance(node, syntax.Application):
        match symbol.role:
            case Role.INTRINSIC:
                return intrinsic_call(node, [value_of(argument, unit) for argument in node.arguments], unit)
            case Role.STATEMENT_FUNCTION:
                return statement_function_call(node, unit)
            case Role.PROCEDURE:
                return Value(call(node, symbol.type, unit), symbol.type, is_short=symbol.is_short)
    return variables.load(designator(node, unit), unit)


def designator(node: syntax.Reference, unit: UnitState, may_be_whole_array: bool = False) -> Designator:
    """A variable, an element or a substring, with its subscripts translated."""
    symbol = variables.variable_in(node, unit, may_be_whole_array)
    if isinstance(node, syntax.Substring):
        return designator(node.whole, unit)._replace(position=node.position, substring=substring_ends(node, unit))
    if isinstance(node, syntax.Application):
        return Designator(symbol, node.position, tuple(subscript(argument, unit) for argument in node.arguments))
    return Designator(symbol, node.position)


def subscript(node: syntax.Expression, unit: UnitState) -> Operand:
    """As on the 360, a real is cut to an integer. One that has overflowed is outside any block as it stands."""
    value = value_of(node, unit)
    return value.code if value.type is Type.INTEGER else converted(value, Type.INTEGER, node.position, unit)


def substring_ends(node: syntax.Substring, unit: UnitState) -> tuple[Operand, Operand]:
    first, last = (subscript(end, unit) if end else None for end in (node.first, node.last))
    return first, last


def substring_of_dummy(node: syntax.Substring, unit: UnitState) -> Value:
    """A statement function's dummy is a value, which the unit's variable of the same name does not hold."""
    text = required(Type.CHARACTER, syntax.Name(node.position, node.name), "before a substring's brackets", unit)
    first, last = substring_ends(node, unit)
    pattern = "characters_given(NAME, quoted(TEXT), None).substring(NAME, FIRST, LAST).get()"
    code = expression(pattern, node.position, NAME=unit.constant(node.name), TEXT=text, FIRST=first, LAST=last)
    return Value(code, Type.CHARACTER)


# Calls


def call(node: calls.Call, result: Type | None, unit: UnitState) -> ast.expr:
    """The call of a subroutine, or of one of the program's functions that is believed to give some type."""
    unit.calls_made += 1
    callee = None if unit.scope.symbols[node.name].is_dummy else node.name
    arguments = [argument(actual, callee, number, unit) for number, actual in enumerate(node.arguments)]
    return calls.call_with(node, arguments, result, unit)


def argument(node: syntax.Expression, callee: str | None, number: int, unit: UnitState) -> calls.Argument:
    if not unit.dialect.brackets_make_a_copy:
        node = without_brackets(node)
    if isinstance(node, syntax.Reference) and node.name not in unit.function_dummies:
        symbol = unit.scope.symbol_of(node)
        if symbol.role is Role.VARIABLE:
            symbol.handovers.append(Handover(node.position, callee, number))
            return calls.variable_argument(designator(node, unit, may_be_whole_array=True), unit)
        if isinstance(node, syntax.Name) and symbol.role in (Role.PROCEDURE, Role.INTRINSIC):
            return calls.procedure_argument(symbol, node.position, unit)
    return calls.value_argument(value_of(node, unit), node.position, unit)


def statement_function_call(node: syntax.Application, unit: UnitState) -> Value:
    symbol, position = unit.scope.symbol_of(node), node.position
    function = unit.statement_functions.get(symbol)
    if not function:
        raise position.error(f"expected bounds for {symbol.name}, or its definition before it is used")
    if len(node.arguments) != len(function.dummies):
        wanted = counted(len(function.dummies), "argument")
        raise position.error(f"expected {wanted} for {symbol.name}, but found {len(node.arguments)}")
    if function.makes_calls:
        unit.calls_made += 1
    operands = [value_for(dummy, actual, position, unit) for dummy, actual in zip(function.dummies, node.arguments)]
    code = expression("FUNCTION(OPERANDS)", position, FUNCTION=function.python_name, OPERANDS=operands)
    return Value(code, symbol.type, is_short=symbol.is_short)
