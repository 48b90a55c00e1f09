"""The evidence for a root that has no proof: the true residual goes to zero there, and not merely out of sight.

Over a box far too small to matter, each residual must be a ball that holds zero. That rules out a near miss, a pole and
an inconsistent system. A ball also holds zero where f jumps across it, or where f is lost in rounding, as it is far
along an asymptote. So f must have no jump in the box, and must be in plain sight on both sides of the point.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from flint import arb

from ..proof import Enclosure
from .gauges import Gauge, NoValue, Point, shifted
from .inverses import newton_step

ASIDE = 1 / 8  # of each unknown's size: how far from the point f is looked at
CONTRAST = 2**12  # by which f must be larger there
SHRINKINGS = (1, 2**-6, 2**-16)  # of the start, to places where a term that levels off has not yet done so


@dataclass(frozen=True)
class Candidate:
    """A point at which a search came to rest."""

    gauge: Gauge
    x: Point
    radii: Point  # of the tiny box
    sizes: Point  # of the unknowns there

    @cached_property
    def tiny(self) -> Enclosure:
        """f over the tiny box. Raises NoValue."""
        return self.gauge.around(self.x, self.radii)

    def residual_vanishes(self) -> bool:
        """Whether each residual goes to zero at x, beside its own size nearby."""
        try:
            tiny = self.tiny
            if tiny.excludes_zero or (not tiny.is_continuous and self.gauge.has_jump(self.x, self.radii)):
                return False
        except NoValue:
            return False
        return self.is_dwarfed(self.x, self.sizes)

    def is_small_beside_start(self, start: Point, scales: Point) -> bool:
        """Whether the residuals are also as nothing beside f at the start. At a vast x, any gap looks small."""
        return self.is_dwarfed(start, scales)

    def is_dwarfed(self, centre: Point, sizes: Point) -> bool:
        """Whether each residual is far larger on two opposite sides of the centre than over the tiny box."""
        unseen = dict(enumerate(self.tiny.values))  # the equations that have not yet been seen to rise
        if self.tiny.is_continuous:  # an equation that is exactly zero all over the box has lost nothing
            unseen = {i: ball for i, ball in unseen.items() if not ball.is_zero()}
        for sides in self.views(centre, sizes):
            for i, ball in list(unseen.items()):
                if sides and all(abs(f[i]) > CONTRAST * ball.abs_upper() for f in sides):
                    del unseen[i]
            if not unseen:
                return True
        return False

    def views(self, centre: Point, sizes: Point) -> Iterator[list[Point]]:
        """f on two sides of the centre, where it has values: first along a slant, and then along each axis."""
        yield self.on_both_sides(centre, sizes)
        for j in range(len(centre)):
            yield self.on_both_sides(centre, [size if k == j else arb(0) for k, size in enumerate(sizes)])

    def on_both_sides(self, centre: Point, sizes: Point) -> list[Point]:
        sides = []
        for part in (ASIDE, -ASIDE):
            with suppress(NoValue):
                sides.append(self.gauge.at(shifted(centre, sizes, part)).values)
        return sides

    def has_lost_a_direction(self, start: Point, scales: Point) -> bool:
        """Whether f fixes every unknown somewhere, but not beside x.

        Dependent equations leave a direction free everywhere. One that is free only here has been lost in rounding,
        as x is in tanh(x) + y = 1, y = 0.
        """
        if not self.is_loose_beside:
            return False
        plain = shifted(start, scales, ASIDE)
        return any(self.fixes_all([(part * value).mid() for value in plain], scales) for part in SHRINKINGS)

    @cached_property
    def is_loose_beside(self) -> bool:
        """Whether f leaves some direction free on either side of x."""
        sides = (shifted(self.x, self.sizes, part) for part in (ASIDE, -ASIDE))
        return any(self.fixes_all(side, self.sizes) is False for side in sides)

    def fixes_all(self, x: Point, sizes: Point) -> bool | None:
        """Whether a move from x in any direction changes f by more than its rounding. None if f has no value."""
        try:
            step = newton_step(self.gauge.at(x, slopes=True), sizes)
        except NoValue:
            return None
        return step.is_regular and all(doubt < size / 1000 for doubt, size in zip(step.doubts, sizes))
