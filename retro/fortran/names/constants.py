"""Integers that are needed before the run: bounds, lengths, and the subscripts in EQUIVALENCE and DATA."""

import operator
from collections.abc import Mapping
from types import MappingProxyType

from ...listings import Failure
from ...support.text import counted
from .. import syntax
from ..runtime.integers import Integers
from ..words import Word
from .exact import exact_value
from .symbols import Scope, Symbol

Bindings = Mapping[str, int]  # the variables of the implied DOs around an expression
NO_BINDINGS: Bindings = MappingProxyType({})
OPERATORS = ("+", "-", "*", "/", "**")


def integer_value(node: syntax.Expression, scope: Scope, bindings: Bindings = NO_BINDINGS) -> int | None:
    """The value of an integer constant expression, or None if this is not one."""
    match node:
        case syntax.IntegerConstant():
            return checked_constant(node, scope.word)
        case syntax.OctalConstant() if node.bits <= scope.word.largest:
            return node.bits
        case syntax.Name():
            return bindings[node.name] if node.name in bindings else scope.symbol_of(node).integer
        case syntax.Bracketed() | syntax.Unary(operator="+" | "-"):
            inner = node.inner if isinstance(node, syntax.Bracketed) else node.operand
            value = integer_value(inner, scope, bindings)
            return -value if value and isinstance(node, syntax.Unary) and node.operator == "-" else value
        case syntax.Binary() if node.operator in OPERATORS:
            left, right = integer_value(node.left, scope, bindings), integer_value(node.right, scope, bindings)
            return None if left is None or right is None else result_of(node, left, right, scope.word)
    return None


def checked_constant(node: syntax.IntegerConstant, word: Word) -> int:
    if node.value > -word.least:  # which a minus sign can bring into range
        raise node.position.error(f"expected an integer of at most {word.largest}; a real needs a point")
    return node.value


def result_of(node: syntax.Binary, left: int, right: int, word: Word) -> int:
    integers = Integers(word)
    operations = operator.add, operator.sub, operator.mul, integers.quotient, integers.power
    try:
        result: int = operations[OPERATORS.index(node.operator)](left, right)
    except Failure as failure:
        raise node.position.error(str(failure)) from None
    if abs(result) > -word.least:
        raise node.position.error(f"expected an integer of at most {word.largest}, but this constant is larger")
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
    if value is None or value.denominator != 1 or abs(value.numerator) > scope.word.largest:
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
