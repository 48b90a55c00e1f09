"""Measuring values that may be too large for a float. Those of cdc6600 reach 1e322, and a float stops near 1.8e308."""

import math
from collections.abc import Sequence
from contextlib import suppress
from decimal import Context, Decimal
from fractions import Fraction
from typing import Protocol

DECIMALS = Context(prec=17)  # as many digits as a float has

Magnitude = float | Decimal  # a Decimal only if no float holds it


class Rational(Protocol):
    """A number of any machine, or one of Python's own."""

    def __float__(self) -> float: ...

    def as_integer_ratio(self) -> tuple[int, int]: ...


def exact(value: Rational) -> Fraction:
    return Fraction(*value.as_integer_ratio())


def fits_float(value: Rational) -> bool:
    """Whether a value is within a float's range."""
    return isinstance(magnitude(value), float)


def magnitude(value: Rational) -> Magnitude:
    """A value as the nearest float, or as a Decimal if it is too large for one."""
    with suppress(OverflowError):  # an int or a Fraction raises it, where other numbers give infinity
        nearest = float(value)
        if isinstance(value, float) or not math.isinf(nearest):
            return nearest
    return DECIMALS.divide(*value.as_integer_ratio())


def for_json(value: Rational) -> float | str | None:
    """A float. A value too large for one is its digits in a string, since readers would take it for infinity."""
    size = magnitude(value)
    if isinstance(size, Decimal):
        return f"{size:e}"
    return size if math.isfinite(size) else None


def logarithm(value: Rational) -> float:
    """The natural logarithm of a positive value of any size."""
    size = magnitude(value)
    if isinstance(size, float) and size > 0:
        return math.log(size)
    numerator, denominator = value.as_integer_ratio()
    return math.log(numerator) - math.log(denominator)


def length(values: Sequence[Rational]) -> Magnitude:
    """The Euclidean norm, to a float's precision."""
    sizes = list(map(magnitude, values))
    in_floats = math.hypot(*map(float, sizes))
    if math.isfinite(in_floats):
        return in_floats
    return DECIMALS.sqrt(sum((DECIMALS.power(Decimal(size), 2) for size in sizes), Decimal(0)))
