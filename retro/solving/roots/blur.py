"""Telling a root that float constants have blurred from a near miss that hides in their blur.

Rounding 1.4 and .49 may leave x*x - 1.4*x + .49 just short of zero, by a fair part of what their last places can do.
A gap that is far smaller than that, yet is not zero, was not made by rounding: it is in the equations.
"""

from collections.abc import Hashable

from flint import arb

from ...problems import Problem
from ..proof import Enclosure, Exact
from ..proof.balls import Ball, BallContext
from ..proof.enclosures import Encloser
from .gauges import NoValue, Point
from .search import Search, tiny_radii

SLIVER = 2**-16  # of a float's last place


class SharpContext(BallContext):
    """Ball arithmetic in which a float keeps only a part of its uncertainty."""

    def __init__(self, part: float) -> None:
        self.part = part
        super().__init__()

    def constant(self, given: Hashable, value: arb) -> Ball:
        if isinstance(given, float):
            value = arb(value.mid(), self.part * value.rad())
        return super().constant(given, value)


class SharpProbe:
    """Measures a Python function in that arithmetic."""

    def __init__(self, problem: Problem, g: Exact | None, part: float) -> None:
        self.encloser = Encloser(problem, g)
        self.part = part
        self.work = 0

    def at(self, x: Point, slopes: bool = False) -> Enclosure:
        ctx = SharpContext(self.part)
        try:
            f = self.encloser.residuals(ctx, [ctx.unknown(j, value, slopes) for j, value in enumerate(x)])
        except Exception as error:  # a user's function may refuse balls with any error
            raise NoValue from error
        self.work += ctx.work
        return Enclosure([ball.value for ball in f], rows=[ball.slopes for ball in f], is_continuous=not ctx.flaws)


def is_hidden_miss(problem: Problem, g: Exact | None, x: Point, scales: Point) -> bool:
    """Whether a root near x needs some of the floats' uncertainty, but no more than a sliver of it."""

    def has_root(part: float) -> bool:
        probe = SharpProbe(problem, g, part)
        end = Search(probe, x, scales).run()
        if not end:
            return False
        try:
            return not probe.at([arb(value, radius) for value, radius in zip(end.x, tiny_radii(scales))]).excludes_zero
        except NoValue:
            return False

    return has_root(SLIVER) and not has_root(0)
