"""What findroot, diff and quad share. mpmath's own lean on extra precision and on x being near 1, so each is ours."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, Protocol

from ..engines.processor import Processor
from ..hardware.arithmetic import Arithmetic
from .number import Number

Scalar = Any  # whatever `convert` takes: a machine number, an int, a float, a Fraction, decimal text and so on
MpMatrix = Any  # one of mpmath's matrices, which have no type annotations
Limit = Number | float  # a float here is plus or minus infinity, which no machine can hold
Function = Callable[..., Any]  # a user's, which may take and return whatever mpmath allows
RealFunction = Callable[[Number], Number]
Residuals = Callable[[Iterable[Number]], list[Number]]  # the value of each equation at a point

# What a function raises outside its domain or the machine's range. Python's own `math` raises ValueError.
NO_VALUE = (ArithmeticError, ValueError)


class Machine(Protocol):
    """What these algorithms need of a context."""

    name: str
    prec: int
    zero: Number
    one: Number
    eps: Number
    inf: float
    arithmetic: Arithmetic
    processor: Processor
    mpf: type[Number]
    matrix: type[MpMatrix]

    def convert(self, x: Scalar) -> Number: ...

    def isinf(self, x: Limit) -> bool: ...

    def mag(self, x: Scalar) -> int:
        """The least e for which |x| < 2**e. Here x is never zero, unless minus infinity would do for e."""

    def ldexp(self, x: Scalar, n: int) -> Number: ...

    def sqrt(self, x: Scalar) -> Number: ...

    def norm(self, x: Iterable[Number], p: float) -> Number: ...

    def lu_solve(self, a: MpMatrix, b: MpMatrix) -> MpMatrix: ...


def limit(ctx: Machine, x: Scalar) -> Limit:
    """x as a machine number, or as the marker for plus or minus infinity."""
    if str(x).lstrip("+-") == "inf":
        return math.copysign(math.inf, float(x))
    return ctx.convert(x)


def magnitude(x: Number) -> Fraction:
    """The exact absolute value, for judging errors. A float would not reach the top of every machine's range."""
    return abs(Fraction(x.value))


def scale_of(ctx: Machine, x: Number) -> int:
    """The binary exponent of x, but no less than that of 1."""
    return int(max(ctx.mag(x) - 1, 0))


def power_near(ctx: Machine, x: Number) -> Number:
    """The greatest power of the radix that is at most |x|, or 1 for zero. Scaling by it loses no bits."""
    if not x:
        return ctx.one
    exponent = ctx.mag(x) - 1
    return ctx.ldexp(1, exponent - exponent % ctx.arithmetic.digit_bits)


def rescaled(ctx: Machine, x: Scalar, unit: Number, power: int) -> Number:
    """x * unit**power, exactly, where the unit is a power of the radix."""
    return ctx.ldexp(x, (ctx.mag(unit) - 1) * power)


def largest(values: Iterable[Number]) -> Number:
    """The largest of the absolute values."""
    return max(abs(value) for value in values)
