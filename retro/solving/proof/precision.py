"""Arb's working precision, and the ways in and out of its balls. Each conversion rounds outwards."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from threading import RLock

import flint
from flint import arb

from .records import Exact, Interval

FARTHEST_EXPONENT = 100_000  # of two. It is beyond every machine, and a fraction much longer is slow to make.
MOST_KEPT = 2**15  # constants, which every evaluation asks for again. 100 dense equations have 10,000.
ZERO, ONE = arb(0), arb(1)
# python-flint has one precision for the whole process. A wrong one would widen a ball, but never falsify it.
PRECISION_LOCK = RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Work with so many bits, one thread at a time, and then restore the precision."""
    with PRECISION_LOCK:
        before = flint.ctx.prec
        flint.ctx.prec = bits
        try:
            yield
        finally:
            flint.ctx.prec = before


def ball_of(value: Exact | Interval | Decimal) -> arb:
    """A ball that holds a number, or the whole of an interval."""
    if isinstance(value, Interval):
        return ball_of(value.low).union(ball_of(value.high))
    if isinstance(value, str):
        top, slash, bottom = value.partition("/")
        return ball_of(top) / ball_of(bottom) if slash else ball_of(Decimal(value))
    if isinstance(value, Decimal):
        return ball_of_decimal(value)
    numerator, denominator = value.as_integer_ratio()
    return arb(int(numerator)) / int(denominator)


def ball_of_decimal(value: Decimal) -> arb:
    """A ball that holds a decimal. It never writes out the power of ten, which may be vast."""
    sign, digits, exponent = value.as_tuple()
    if not isinstance(exponent, int):
        raise ValueError(f"{value} is not a number")
    whole = arb(int(Decimal((sign, digits, 0))))
    power = arb(10) ** abs(exponent)
    return whole / power if exponent < 0 else whole * power


@lru_cache(MOST_KEPT)
def ball_of_text(text: str, bits: int) -> arb:
    """A ball that holds a typed number, to so many bits."""
    with working_precision(bits):
        return ball_of(text)


@lru_cache(MOST_KEPT)
def ball_of_float(value: float) -> arb:
    """A float in a program. It is uncertain in its last place, unless it is exactly as it prints, as 0.5 is."""
    if not math.isfinite(value):
        raise ValueError(f"{value} is not a number")
    if Decimal(repr(value)) == Decimal(value):
        return arb(value)
    return arb(value, math.ulp(value))


def interval_of(ball: arb) -> Interval:
    """An interval of fractions that holds a ball. Raises OverflowError if that is too large to write out."""
    if not ball.abs_upper() < arb(2) ** FARTHEST_EXPONENT:
        raise OverflowError("the ball is too large")
    least = arb(2) ** -FARTHEST_EXPONENT
    middle, radius = ball.mid(), ball.rad()
    if 0 < abs(middle) < least:
        middle, radius = ZERO, ball.abs_upper()
    if 0 < radius < least:
        radius = least
    return Interval(fraction_of(middle) - fraction_of(radius), fraction_of(middle) + fraction_of(radius))


def fraction_of(point: arb) -> Fraction:
    """The value of a ball that has no radius."""
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
