"""Integers that are needed before the run: bounds, lengths, and the subscripts in EQUIVALENCE and DATA."""

import operator
from collections.abc import Callable, Mapping
from types import MappingProxyType

from ...listings import Failure
from .. import syntax
from ..kinds import LARGEST_INTEGER
from ..runtime import integers
from .exact import exact_value
from .symbols import Scope, Symbol

Bindings = Mapping[str, int]  # the variables of the implied DOs around an expression
NO_BINDINGS: Bindings = MappingProxyType({})
OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": integers.quotient,
    "**": integers.power,
}


def integer_value(node: syntax.Expression, scope: Scope, bindings: Bindings = NO_BINDINGS) -> int | None:
    """The value of an integer constant expression, or None if this is not one."""
    match node:
        case syntax.IntegerConstant():
            return node.value
        case syntax.OctalConstant() if node.bits <= LARGEST_INTEGER:
            return node.bits
        case syntax.Name():
            return bindings[node.name] if node.name in bindings else scope.symbol_of(node).integer
        case syntax.Bracketed() | syntax.Unary(operator="+" | "-"):
            inner = node.inner if isinstance(node, syntax.Bracketed) else node.operand
            value = integer_value(inner, scope, bindings)
            return -value if value and isinstance(node, syntax.Unary) and node.operator == "-" else value
        case syntax.Binary() if node.operator in OPERATORS:
            left, right = integer_value(node.left, scope, bindings), integer_value(node.right, scope, bindings)
            return None if left is None or right is None else result_of(node, left, right)
    return None


def result_of(node: syntax.Binary, left: int, right: int) -> int:
    try:
        result = OPERATORS[node.operator](left, right)
    except Failure as failure:
        raise node.position.error(str(failure)) from None
    if abs(result) > LARGEST_INTEGER + 1:
        raise node.position.error(f"expected an integer of at most {LARGEST_INTEGER}, but this constant is larger")
    return result


def required_integer(node: syntax.Expression, scope: Scope, purpose: str, bindings: Bindings = NO_BINDINGS) -> int:
    value = integer_value(node, scope, bindings)
    if value is None:
        value = assumed_integer(node, scope)
    if value is None:
        raise node.position.error(f"expected an integer constant {purpose}")
    return value


def assumed_integer(node: syntax.Expression, scope: Scope) -> int | None:
    """The value of a constant that needs the machine's arithmetic, if it is a whole number in exact arithmetic."""
    value = exact_value(node, scope)
    if value is None or value.denominator != 1 or abs(value) > LARGEST_INTEGER:
        return None
    scope.assumed[node] = int(value)
    return int(value)


def element_index(node: syntax.Application, symbol: Symbol, scope: Scope, bindings: Bindings = NO_BINDINGS) -> int:
    """How many elements come before this one. In FORTRAN 66, one subscript may count through all dimensions."""
    if not symbol.is_array:
        raise node.position.error(f"expected an array, but {symbol.name} has no bounds")
    if len(node.arguments) != 1:
        check_subscript_count(node, symbol)
    subscripts = [required_integer(subscript, scope, "as a subscript here", bindings) for subscript in node.arguments]
    index, stride = 0, 1
    for subscript, extent in zip(subscripts, symbol.extents):
        index += (subscript - extent.lower) * stride
        stride *= extent.size
    return index


def check_subscript_count(node: syntax.Application, symbol: Symbol) -> None:
    wanted, found = len(symbol.bounds), len(node.arguments)
    if found != wanted:
        raise node.position.error(f"expected {counted(wanted, 'subscript')} for {symbol.name}, but found {found}")


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"
