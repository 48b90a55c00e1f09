"""Balls that hold whatever a function could give in floats, since every operation adds a float's rounding to them."""

import sys
from collections.abc import Hashable
from typing import NamedTuple

from flint import arb

from ..python_equations import PythonFunction
from .balls import Ball, BallContext
from .enclosures import values_of
from .precision import working_precision
from .records import Obstacle

BITS = 128
ONE_OPERATION = arb(1, 8 * sys.float_info.epsilon)  # NumPy's functions may be several units out
UNDERFLOW = arb(0, sys.float_info.min)


class FloatEnclosure(NamedTuple):
    values: list[arb]
    constants: list[float]  # that the function used, in order. They differ between calls if it has noise.

    def hold(self, floats: list[float] | None) -> bool:
        if floats is None or len(floats) != len(self.values):
            return False
        return all(ball.contains(value) for ball, value in zip(self.values, floats))


class RoundingContext(BallContext):
    rounds = True

    def __init__(self) -> None:
        self.constants: list[float] = []
        super().__init__()

    def constant(self, given: Hashable, value: arb) -> Ball:
        if isinstance(given, float):
            self.constants.append(given)
        return super().constant(given, value)

    def rounded(self, value: arb) -> arb:
        if not abs(value) < sys.float_info.max:
            self.stop(Obstacle.TOO_LARGE)
        if abs(value) < sys.float_info.min and not value.is_zero():
            return value + UNDERFLOW
        return value * ONE_OPERATION


def float_enclosure(function: PythonFunction, point: list[float]) -> FloatEnclosure | None:
    """The function's balls at a point. None if they do not pass through it, or if a float would overflow."""
    with working_precision(BITS):
        ctx = RoundingContext()
        x = [ctx.unknown(j, arb(value), has_slope=False) for j, value in enumerate(point)]
        try:
            balls = values_of(function, ctx, x)
        except Exception:  # a user's function may refuse balls with any error
            return None
    if ctx.obstacle or ctx.flaws:
        return None
    return FloatEnclosure([ball.value for ball in balls], ctx.constants)
