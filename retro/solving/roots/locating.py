"""Finding the true root near a point: by a proof, or by a search and its evidence."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from flint import arb

from ...problems import Problem
from ..proof import Exact, Interval, has_no_root, prove
from ..proof.precision import ball_of, fraction_of, interval_of, working_precision
from .blur import is_hidden_miss
from .evidence import Candidate
from .gauges import Gauge, IntervalGauge, NoValue, Point, larger, shifted
from .inverses import MOST_WIDE
from .records import Root, Unproved
from .sampling import SampleGauge
from .search import REACH, Search, Visit, finest_bits, minus, tiny_radii

ZERO = Fraction(1, 10**50)  # of its start, below which an unknown's root counts as zero
TIGHT = Fraction(1, 10**4)  # of the error in x: the width of a box that need not be narrowed
NARROWINGS = 6
SPARE = 5  # times the bits to which a root is located. The search works with so many, for a multiple root.
DOUBTS = 16  # times its doubt, within which an unknown cannot be told from zero
SMALL = 1e-3  # of its start, above which an unknown is never taken for zero
NUDGE = 2**-7  # of each unknown's size. From so far off, a search comes back to a root that stands alone.


class Locator:
    """Seeks the root of one problem near the point x, which has so many bits."""

    def __init__(self, problem: Problem, g: Exact | None, x: list[Fraction], bits: int) -> None:
        self.problem, self.g, self.x = problem, g, x
        self.proof_bits = 2 * bits + 150
        with working_precision(64):
            self.start = [ball_of(value).mid() for value in problem.start]
            start_sizes = [abs(fraction_of(value)) for value in self.start]
            # An unknown that starts at zero has no size of its own, so it borrows the others'.
            self.scales = [size or max(start_sizes) or Fraction(1) for size in start_sizes]
            self.scale_balls = point_of(self.scales)

    def root(self, near: float) -> Root | None:
        """The nearest root that is found within reach. One that is proved and `near` ends the search."""
        proved = self.proved_from(self.x)
        if proved and proved.distance(self.x) <= near:
            return proved
        spread = max([Fraction(1), *map(abs, self.x), *self.scales]) / min([Fraction(1), *self.scales])
        with working_precision(SPARE * finest_bits(len(self.x)) + 2 * int(spread).bit_length()):
            searched = self.searched(point_of(self.x))
            roots = [proved, searched]
            if searched and searched.unproved and searched.distance(self.x) > near:
                # Newton's method can slide along a curve on which some unknowns are zero, as with xy = yz = zx = 0.
                roots.append(self.searched(self.with_small_at_zero(point_of(self.x))))
        found = [root for root in roots if root and self.is_within_reach(root)]
        return min(found, key=lambda root: root.distance(self.x), default=None)

    def is_within_reach(self, root: Root) -> bool:
        errors = root.errors(self.x)
        return all(error <= REACH * max(abs(value), scale) for error, value, scale in zip(errors, self.x, self.scales))

    def is_clear(self, near: float) -> bool:
        """Whether intervals show that there is no root which x would be `near`."""
        box = []
        for value, scale in zip(self.x, self.scales):
            radius = abs(value) * Fraction(near / (1 - near))
            if abs(value) <= scale * Fraction(near):  # it would be near a root of zero
                radius = scale * Fraction(near)
            box.append(Interval(value - radius, value + radius))
        return has_no_root(self.problem, self.g, box)

    # With a proof

    def proved_from(self, guess: list[Fraction]) -> Root | None:
        """A proved root. Each proof starts from the last one's middle, until the box is tight or stops shrinking."""
        box: tuple[Interval, ...] = ()
        for _ in range(NARROWINGS):
            proof = prove(self.problem, self.g, guess, self.proof_bits)
            if not proof:
                break
            has_shrunk = not box or any(width(new) < width(old) / 2 for new, old in zip(proof.box, box))
            if not has_shrunk:
                break
            box = proof.box
            if self.is_tight(box):
                break
            guess = [side.middle for side in box]
        return self.root_in(box, [side.holds_zero for side in box]) if box else None

    def is_tight(self, box: tuple[Interval, ...]) -> bool:
        """Whether a box settles which unknowns are zero, and gives the error in x to a few digits."""
        if any(side.holds_zero and width(side) > ZERO * scale for side, scale in zip(box, self.scales)):
            return False
        root = self.root_in(box, [side.holds_zero for side in box])
        widest = max(width(side) / size for side, size in zip(box, root.sizes))
        return widest <= TIGHT * min(root.distance(self.x), Fraction(1))

    def root_in(self, box: tuple[Interval, ...], may_be_zero: list[bool]) -> Root:
        """The root in a box, with each unknown's size: its own, or its start's if it is zero."""
        is_zero, sizes = [], []
        for side, is_in_doubt, scale in zip(box, may_be_zero, self.scales):
            least = min(abs(side.low), abs(side.high))
            is_zero.append(is_in_doubt or least <= ZERO * scale)
            sizes.append(scale if is_zero[-1] else least)
        return Root(box, tuple(is_zero), tuple(sizes))

    # By a search

    def searched(self, origin: Point) -> Root | None:
        """The root that a search finds. Samples are trusted only where intervals cannot go."""
        intervals = IntervalGauge(self.problem, self.g)
        root = self.found_by_intervals(intervals, origin)
        if root or not intervals.was_blocked:
            return root
        return self.found_by_samples(SampleGauge(self.problem, self.g, self.scale_balls), origin)

    def found_by_intervals(self, gauge: IntervalGauge, origin: Point) -> Root | None:
        end = self.search(gauge, origin)
        if not end:
            return None
        root = self.root_at(end)
        if end.step.is_regular or len(self.x) == 1:
            middle = [side.middle for side in root.box]
            proved = self.proved_from(middle)
            if proved and proved.distance(middle) < NUDGE:
                return proved
        candidate = self.candidate(gauge, end, root)
        if not gauge.at(end.x).is_zero:  # an exact zero needs no more evidence
            if not self.is_borne_out(candidate):
                return None
            if not gauge.is_typed and is_hidden_miss(self.problem, self.g, origin, self.scale_balls, candidate):
                return None
        if self.is_on_curve(candidate):
            return self.on_curve(gauge, replace(root, unproved=Unproved.CURVE))
        with suppress(NoValue):
            if candidate.tiny.is_continuous:
                return replace(root, unproved=Unproved.MULTIPLE)
        return replace(root, unproved=Unproved.EDGE)

    def found_by_samples(self, gauge: SampleGauge, origin: Point) -> Root | None:
        end = self.search(gauge, origin)
        if not end:
            return None
        root = self.root_at(self.with_zeros(gauge, end))
        if not self.is_borne_out(self.candidate(gauge, end, root)):
            return None
        root = replace(root, unproved=Unproved.OPAQUE)
        if not end.step.is_regular and len(self.x) > 1:
            return self.on_curve(gauge, root)
        return root

    def search(self, gauge: Gauge, origin: Point) -> Visit | None:
        return Search(gauge, origin, self.scale_balls).run()

    def root_at(self, end: Visit) -> Root:
        """The end of a search as a root. A doubt is vast where f is flat, so it makes only a small unknown zero."""
        middles = [interval_of(value).middle for value in end.x]
        may_be_zero = [
            abs(value) <= DOUBTS * doubt and abs(value) < SMALL * scale
            for value, doubt, scale in zip(end.x, end.step.doubts, self.scale_balls)
        ]
        return self.root_in(tuple(Interval(middle, middle) for middle in middles), may_be_zero)

    def with_zeros(self, gauge: Gauge, end: Visit) -> Visit:
        """The end with its small unknowns at zero, if f is lost in rounding there too, as 1 - cos(x) is up to 1e-8."""
        x = self.with_small_at_zero(end.x)
        with suppress(NoValue):
            if x != end.x and not gauge.at(x).excludes_zero:
                return end._replace(x=x)
        return end

    def with_small_at_zero(self, x: Point) -> Point:
        return [arb(0) if abs(value) < SMALL * scale else value for value, scale in zip(x, self.scale_balls)]

    def candidate(self, gauge: Gauge, end: Visit, root: Root) -> Candidate:
        return Candidate(gauge, end.x, tiny_radii(self.scale_balls), sizes=point_of(list(root.sizes)))

    def is_borne_out(self, candidate: Candidate) -> bool:
        if not candidate.residual_vanishes() or candidate.has_lost_a_direction(self.start, self.scale_balls):
            return False
        return not self.has_strayed(candidate.sizes) or candidate.is_small_beside_start(self.start, self.scale_balls)

    def is_on_curve(self, candidate: Candidate) -> bool:
        """Whether a search from a little way off comes to rest somewhere else. In a large system, that is too slow."""
        if len(self.x) == 1:
            return False
        if len(self.x) > MOST_WIDE:
            return candidate.is_loose_beside
        end = self.search(candidate.gauge, shifted(candidate.x, candidate.sizes, NUDGE))
        if not end:
            return False
        return any(abs(gap) > size * NUDGE / 64 for gap, size in zip(minus(end.x, candidate.x), candidate.sizes))

    def has_strayed(self, sizes: Point) -> bool:
        return any(size > REACH * scale for size, scale in zip(sizes, self.scale_balls))

    def on_curve(self, gauge: Gauge, root: Root) -> Root | None:
        """A root on a curve, with sizes no larger than those where the curve passes the start. None if it does not.

        A run can go as far along a curve as it likes, and any error or gap would look small beside such an x.
        """
        if not self.has_strayed(point_of(list(root.sizes))):
            return root
        from_start = Search(gauge, self.start, self.scale_balls, bounds=point_of(self.x)).run()
        if not from_start or not self.candidate(gauge, from_start, self.root_at(from_start)).residual_vanishes():
            return None
        limits = larger(self.scale_balls, from_start.x)
        return replace(root, sizes=tuple(min(size, fraction_of(limit)) for size, limit in zip(root.sizes, limits)))


def point_of(values: list[Fraction]) -> Point:
    return [ball_of(value).mid() for value in values]


def width(side: Interval) -> Fraction:
    return side.high - side.low
