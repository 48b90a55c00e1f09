"""Telling a root that float constants have blurred from a near miss that hides in their blur.

Rounding 1.4 and .49 may leave x*x - 1.4*x + .49 just short of zero. Read as the decimals that were typed, they give a
root again. A float that was computed, such as 1/9, has no such reading. It may leave a gap of a fair part of what its
last place can do, but a gap that is far smaller than that, and yet not zero, was not made by rounding.
"""

from collections.abc import Callable, Hashable
from decimal import Decimal

from flint import arb

from ...problems import Problem
from ..proof import Enclosure, Exact
from ..proof.balls import Ball, BallContext
from ..proof.enclosures import Encloser
from ..proof.precision import ball_of
from .gauges import NoValue, Point
from .search import Search, tiny_radii

MOST_TYPED_DIGITS = 13  # a float that needs more was probably computed
TOO_SMALL_FOR_ROUNDING = 2**-16  # of a float's last place

Reading = Callable[[float, arb], arb]  # of a float, given with the ball of its last place


def as_stored(constant: float, ball: arb) -> arb:
    return arb(constant)


def as_typed(constant: float, ball: arb) -> arb:
    digits = Decimal(repr(float(constant))).normalize()
    return ball_of(digits) if len(digits.as_tuple().digits) <= MOST_TYPED_DIGITS else ball


def barely_blurred(constant: float, ball: arb) -> arb:
    return arb(constant, TOO_SMALL_FOR_ROUNDING * ball.rad())


class ReadingContext(BallContext):
    """Ball arithmetic with another reading of floats."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        super().__init__()

    def constant(self, given: Hashable, value: arb) -> Ball:
        return super().constant(given, self.reading(given, value) if isinstance(given, float) else value)


class ReadingProbe:
    """Measures a Python function in that arithmetic."""

    def __init__(self, problem: Problem, g: Exact | None, reading: Reading) -> None:
        self.encloser = Encloser(problem, g)
        self.reading = reading
        self.work = 0

    def at(self, x: Point, slopes: bool = False) -> Enclosure:
        ctx = ReadingContext(self.reading)
        try:
            f = self.encloser.residuals(ctx, [ctx.unknown(j, value, slopes) for j, value in enumerate(x)])
        except Exception as error:  # a user's function may refuse balls with any error
            raise NoValue from error
        self.work += ctx.work
        return Enclosure([ball.value for ball in f], rows=[ball.slopes for ball in f], is_continuous=not ctx.flaws)


def is_hidden_miss(problem: Problem, g: Exact | None, origin: Point, scales: Point, found: Point) -> bool:
    """Whether what a search found from the origin is no root with exact floats, and rounding does not explain that."""

    def vanishes_at(point: Point, reading: Reading) -> bool:
        box = [arb(value, radius) for value, radius in zip(point, tiny_radii(scales))]
        try:
            return not ReadingProbe(problem, g, reading).at(box).excludes_zero
        except NoValue:
            return False

    def has_root(reading: Reading) -> bool:
        if vanishes_at(found, reading):  # which spares a slow search
            return True
        end = Search(ReadingProbe(problem, g, reading), origin, scales).run()
        return end is not None and vanishes_at(end.x, reading)

    return not has_root(as_stored) and (not has_root(as_typed) or has_root(barely_blurred))
