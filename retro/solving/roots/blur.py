"""Telling a root that float constants have blurred from a near miss that hides in their blur.

Rounding 1.4 and .49 may leave x*x - 1.4*x + .49 just short of zero, by a fair part of what their last places can do.
A gap that is far smaller than that, yet is not zero, was not made by rounding: it is in the equations. Nor
is a ball that holds zero only because it has swollen, as one does beside a division by almost nothing.
"""

from collections.abc import Hashable

from flint import arb

from ...problems import Problem
from ..proof import Enclosure, Exact
from ..proof.balls import Ball, BallContext
from ..proof.enclosures import Encloser
from .evidence import Candidate
from .gauges import NoValue, Point
from .inverses import MOST_WIDE
from .search import Search, tiny_radii

SLIVER = 2**-16  # of a float's last place
SWOLLEN = 16  # times the radius nearby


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


def is_hidden_miss(problem: Problem, g: Exact | None, x: Point, scales: Point, candidate: Candidate) -> bool:
    """Whether the candidate, found from x, is no root with exact floats, and their rounding does not explain that."""

    def vanishes_at(point: Point, part: float) -> bool:
        box = [arb(value, radius) for value, radius in zip(point, tiny_radii(scales))]
        try:
            return not SharpProbe(problem, g, part).at(box).excludes_zero
        except NoValue:
            return False

    def has_root(part: float) -> bool:
        end = Search(SharpProbe(problem, g, part), x, scales).run()
        return end is not None and vanishes_at(end.x, part)

    if len(x) > MOST_WIDE and vanishes_at(candidate.x, 0):  # the floats have not moved it, which spares a slow search
        return False
    return not has_root(0) and (is_swollen(candidate) or has_root(SLIVER))


def is_swollen(candidate: Candidate) -> bool:
    """Whether some residual is far less certain at the point than on both sides of it."""
    sides = candidate.on_both_sides(candidate.x, candidate.sizes)
    here = candidate.gauge.at(candidate.x).values
    return any(all(ball.rad() > SWOLLEN * f[i].rad() for f in sides) for i, ball in enumerate(here))
