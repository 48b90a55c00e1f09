"""What findroot, diff and quad share. mpmath's own lean on extra precision and on x being near 1, so each is ours."""

import math
from collections.abc import Callable
from typing import Any

Function = Callable[..., Any]
# What a function raises outside its domain or the machine's range. Python's own `math` raises ValueError.
NO_VALUE = (ArithmeticError, ValueError)


def limit(ctx: Any, x: Any) -> Any:
    """A machine number, or the marker for plus or minus infinity."""
    return math.copysign(math.inf, float(x)) if str(x).lstrip("+-") == "inf" else ctx.convert(x)


def scale_of(ctx: Any, x: Any) -> int:
    """The binary exponent of x, but no less than that of 1."""
    return int(max(ctx.mag(x) - 1, 0))


def power_near(ctx: Any, x: Any) -> Any:
    """A power of two of about the size of x, or 1 for zero. Scaling by it loses no bits."""
    return ctx.ldexp(1, ctx.mag(x) - 1) if x else ctx.one
