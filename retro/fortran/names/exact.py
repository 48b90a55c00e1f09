"""The exact values of constant expressions that have reals or functions in them, for use as bounds and lengths.

The machine works each out again as the run starts, and must agree.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from math import trunc

from .. import syntax
from ..intrinsics import INTRINSICS
from ..kinds import Type
from .symbols import Role, Scope

Exact = int | Fraction  # an INTEGER or a real
MOST_BITS = 5_000  # in a numerator or a denominator


def quotient(a: Exact, b: Exact) -> Exact:
    return trunc(Fraction(a, b)) if isinstance(a, int) and isinstance(b, int) else a / Fraction(b)


def power(base: Exact, exponent: Exact) -> Exact | None:
    if exponent.denominator != 1 or abs(int(exponent)) * bits_in(base) > MOST_BITS:
        return None
    value = Fraction(base) ** int(exponent)
    return trunc(value) if isinstance(base, int) and isinstance(exponent, int) else value


# By an operator's sign, or by the `operation` of a function of the library. A conversion has none.
OPERATIONS: dict[str | None, Callable[..., Exact | None]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": quotient,
    "**": power,
    None: lambda x: x,
    "abs": abs,
    "max": max,
    "min": min,
    "mod": lambda a, b: a - trunc(Fraction(a, b)) * b,
    "aint": lambda x: Fraction(trunc(x)),
    "anint": lambda x: Fraction(trunc(x + Fraction(1 if x > 0 else -1, 2))),
}


def note_exact_value(parameter: syntax.Parameter, scope: Scope) -> None:
    symbol = scope.symbols[parameter.name]
    symbol.exact = in_type(symbol.type, exact_value(parameter.value, scope))


def exact_value(node: syntax.Expression, scope: Scope) -> Exact | None:
    """It is None for what is not constant, is irrational, or is too long to work out."""
    match node:
        case syntax.IntegerConstant():
            return node.value
        case syntax.RealConstant():
            mantissa, _, exponent = node.text.partition("e")
            return Fraction(node.text) if len(mantissa) + abs(int(exponent or 0)) < MOST_BITS else None
        case syntax.Name():
            return scope.symbol_of(node).exact
        case syntax.Bracketed():
            return exact_value(node.inner, scope)
        case syntax.Unary(operator="+" | "-"):
            return applied(node.operator, [0, exact_value(node.operand, scope)])
        case syntax.Binary():
            return applied(node.operator, [exact_value(node.left, scope), exact_value(node.right, scope)])
        case syntax.Application() if scope.symbol_of(node).role is Role.INTRINSIC:
            function = INTRINSICS[node.name]
            if function.fewest <= len(node.arguments) <= function.most:
                value = applied(function.operation, [exact_value(argument, scope) for argument in node.arguments])
                return in_type(function.gives, value) if function.gives else value
    return None


def applied(operation: str | None, operands: list[Exact | None]) -> Exact | None:
    if operation not in OPERATIONS or None in operands:
        return None
    try:
        value = OPERATIONS[operation](*operands)
    except ZeroDivisionError:
        return None
    return None if value is None or bits_in(value) > MOST_BITS else value


def in_type(type_: Type, value: Exact | None) -> Exact | None:
    if value is None or not (type_ is Type.INTEGER or type_.is_real):
        return None
    return trunc(value) if type_ is Type.INTEGER else Fraction(value)


def bits_in(value: Exact) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())
