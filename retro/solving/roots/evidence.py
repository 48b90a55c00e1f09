"""The evidence for a root that has no proof: the true residual goes to zero there, and not merely out of sight.

Over a box far too small to matter, each residual must be a ball that holds zero, with no jump. That rules out a
near miss, a pole and an inconsistent system. But a ball also holds zero where f is only lost in rounding, as it is far
along an asymptote. So Newton's steps must contract onto the point from both sides, unless it is on a curve of roots.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from flint import arb

from ..proof import Enclosure
from .gauges import Gauge, NoValue, Point, has_value, shifted
from .inverses import newton_step
from .search import Search, minus

NEARBY = 1 / 8  # of each unknown's size: how far from the point f is looked at
MUCH_LARGER = 2**12  # the factor by which f must be larger there
RETURN_DISTANCES = (2**-7, 2**-24, 2**-2)  # likewise: from where the steps are to come back. One distance is enough.
LOOKS_AROUND = tuple(2 ** (-k / 3) for k in range(3, 25))  # likewise: for a term that floats have lost at x
SMALLER_STARTS = (2**-6, 2**-16)  # of the start: places where a term that levels off has not yet done so


@dataclass(frozen=True)
class Candidate:
    """A point at which a search came to rest."""

    gauge: Gauge
    x: Point
    radii: Point  # of the tiny box
    sizes: Point  # of the unknowns there
    scales: Point  # of the unknowns at the run's start

    @cached_property
    def tiny(self) -> Enclosure:
        """f over the tiny box. Raises NoValue."""
        return self.gauge.around(self.x, self.radii)

    def residual_vanishes(self) -> bool:
        """Whether each residual holds zero over the tiny box, with no jump there."""
        try:
            tiny = self.tiny
            return not tiny.excludes_zero and (tiny.is_continuous or not self.gauge.has_jump(self.x, self.radii))
        except NoValue:
            return False

    @cached_property
    def steps_contract(self) -> bool:
        """Whether a search comes back to x from both sides, or from the only side on which f has values."""
        for distance in RETURN_DISTANCES:
            sides = [shifted(self.x, self.sizes, part) for part in (distance, -distance)]
            origins = [side for side in sides if has_value(self.gauge, side)]
            if origins and all(self.comes_back(origin) for origin in origins):
                return True
        return False

    def comes_back(self, origin: Point) -> bool:
        """Whether a search from here comes back to x, as nearly as rounding lets it."""
        distance = self.distance_to(origin)

        def has_arrived(point: Point) -> bool:
            return self.distance_to(point) < distance / 1000

        end = Search(self.gauge, origin, self.scales).run(until=has_arrived)
        if not end or has_arrived(end.x):
            return end is not None
        # What is left points the way in which f says least. A root pulls x back along it, and a curve does not.
        stretch = distance / self.distance_to(end.x)
        farther = [(value + stretch * gap).mid() for value, gap in zip(self.x, minus(end.x, self.x))]
        end = Search(self.gauge, farther, self.scales).run(until=has_arrived)
        return end is not None and self.distance_to(end.x) < distance / 4

    def distance_to(self, point: Point) -> arb:
        return max(abs(gap / size).mid() for gap, size in zip(minus(point, self.x), self.sizes))

    def is_on_curve(self, start: Point) -> bool:
        """Whether x, onto which the steps do not contract, is on a curve of roots and not on an asymptote."""
        return len(self.x) > 1 and self.residuals_are_much_larger_nearby() and not self.has_lost_a_direction(start)

    def residuals_are_much_larger_nearby(self) -> bool:
        """Whether each residual is far larger on both sides of x, where f has values, than over the tiny box."""
        sides = []
        for part in (NEARBY, -NEARBY):
            with suppress(NoValue):
                sides.append(self.gauge.at(shifted(self.x, self.sizes, part)).values)
        for i, ball in enumerate(self.tiny.values):
            if self.tiny.is_continuous and ball.is_zero():  # an equation that is exactly zero has lost nothing
                continue
            if not sides or not all(abs(f[i]) > MUCH_LARGER * ball.abs_upper() for f in sides):
                return False
        return True

    def has_lost_a_direction(self, start: Point) -> bool:
        """Whether f fixes every unknown somewhere, but not beside x.

        Dependent equations leave a direction free everywhere. One that is free only here has been lost in rounding,
        as x is in tanh(x) + y = 1, y = 0.
        """
        if not self.leaves_a_direction_free_nearby():
            return False
        plain = shifted(start, self.scales, NEARBY)
        points = [start, *([(part * value).mid() for value in plain] for part in SMALLER_STARTS)]
        if self.gauge.is_rough:
            points += [shifted(self.x, self.sizes, sign * part) for part in LOOKS_AROUND for sign in (1, -1)]
        return any(self.fixes_every_unknown(point, self.scales) for point in points)

    def leaves_a_direction_free_nearby(self) -> bool:
        sides = (shifted(self.x, self.sizes, part) for part in (NEARBY, -NEARBY))
        return any(self.fixes_every_unknown(side, self.sizes) is False for side in sides)

    def fixes_every_unknown(self, x: Point, sizes: Point) -> bool | None:
        """Whether a move from x in any direction changes f by more than its rounding. None if f has no value."""
        try:
            step = newton_step(self.gauge.at(x, slopes=True), sizes)
        except NoValue:
            return None
        return step.is_regular and all(doubt < size / 1000 for doubt, size in zip(step.doubts, sizes))
