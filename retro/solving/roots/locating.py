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
from .gauges import Gauge, IntervalGauge, NoValue, Point, has_value, larger
from .records import Root, Unproved
from .sampling import SampleGauge
from .search import FARTHEST_MOVE, Search, Visit, finest_bits, tiny_radii

COUNTS_AS_ZERO = Fraction(1, 10**50)  # of its start, below which an unknown's root counts as zero
NARROW_ENOUGH = Fraction(1, 10**4)  # of the error in x: the width of a box that need not be narrowed
MOST_NARROWINGS = 6
PRECISION_FACTOR = 5  # times the bits to which a root is located. The search works with so many, for a multiple root.
ZERO_WITHIN_DOUBTS = 16  # times its doubt, within which an unknown cannot be told from zero
MAY_BE_ZERO_BELOW = 1e-3  # of its start, above which an unknown is never taken for zero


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
        """The nearest root that is found. One that is proved and `near` ends the search."""
        proved = self.proved_from(self.x)
        if proved and proved.distance(self.x) <= near:
            return proved
        spread = max([Fraction(1), *map(abs, self.x), *self.scales]) / min([Fraction(1), *self.scales])
        with working_precision(PRECISION_FACTOR * finest_bits(len(self.x)) + 2 * int(spread).bit_length()):
            searched = self.searched(point_of(self.x))
        return min(filter(None, [proved, searched]), key=lambda root: root.distance(self.x), default=None)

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
        for _ in range(MOST_NARROWINGS):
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
        if any(side.holds_zero and width(side) > COUNTS_AS_ZERO * scale for side, scale in zip(box, self.scales)):
            return False
        root = self.root_in(box, [side.holds_zero for side in box])
        widest = max(width(side) / size for side, size in zip(box, root.sizes))
        return widest <= NARROW_ENOUGH * min(root.distance(self.x), Fraction(1))

    def root_in(self, box: tuple[Interval, ...], may_be_zero: list[bool]) -> Root:
        """The root in a box, with each unknown's size: its own, or its start's if it is zero."""
        is_zero, sizes = [], []
        for side, is_in_doubt, scale in zip(box, may_be_zero, self.scales):
            least = min(abs(side.low), abs(side.high))
            is_zero.append(is_in_doubt or least <= COUNTS_AS_ZERO * scale)
            sizes.append(scale if is_zero[-1] else least)
        return Root(box, tuple(is_zero), tuple(sizes))

    # By a search

    def searched(self, origin: Point) -> Root | None:
        """The root that a search finds. Samples are trusted only where intervals cannot go."""
        intervals = IntervalGauge(self.problem, self.g)
        root = self.found_by_intervals(intervals, origin)
        if intervals.is_typed and not intervals.blocked_at:
            return root
        samples = SampleGauge(self.problem, self.g, self.scale_balls)
        if not root and intervals.blocked_at:
            root = self.found_by_samples(samples, origin)
        if not root or not root.unproved:
            return root
        # A program may have a value where its formula has none, so only floats can show a hole. Intervals say where.
        suspects = [point_of([side.middle for side in root.box]), intervals.blocked_at]
        return None if any(samples.has_hole(x) for x in suspects if x) else root

    def found_by_intervals(self, gauge: IntervalGauge, origin: Point) -> Root | None:
        end = self.search(gauge, origin)
        if not end:
            return None
        root = self.root_at(end)
        may_have_proof = end.step.is_regular or len(self.x) == 1
        if may_have_proof and (proved := self.proved_from([side.middle for side in root.box])):
            return proved
        candidate = self.candidate(gauge, end, root)
        if not gauge.at(end.x).is_zero:  # an exact zero needs no more evidence
            if not self.has_evidence(candidate):
                return None
            if not gauge.is_typed and is_hidden_miss(self.problem, self.g, origin, self.scale_balls, end.x):
                return None
        if len(self.x) > 1 and not candidate.steps_contract:
            return self.on_curve(gauge, replace(root, unproved=Unproved.CURVE))
        with suppress(NoValue):
            if candidate.tiny.is_continuous:
                return replace(root, unproved=Unproved.MULTIPLE)
        return replace(root, unproved=Unproved.EDGE)

    def found_by_samples(self, gauge: SampleGauge, origin: Point) -> Root | None:
        end = self.search(gauge, origin)
        if not end or self.has_hole_at_zero(gauge, end):
            return None
        root = self.root_at(self.with_zeros(gauge, end))
        candidate = self.candidate(gauge, end, root)
        if not self.has_evidence(candidate):
            return None
        root = replace(root, unproved=Unproved.OPAQUE)
        return root if candidate.steps_contract else self.on_curve(gauge, root)

    def search(self, gauge: Gauge, origin: Point) -> Visit | None:
        return Search(gauge, origin, self.scale_balls).run()

    def root_at(self, end: Visit) -> Root:
        """The end of a search as a root."""
        middles = [interval_of(value).middle for value in end.x]
        return self.root_in(tuple(Interval(middle, middle) for middle in middles), self.may_be_zero(end))

    def may_be_zero(self, end: Visit) -> list[bool]:
        """By unknown. A doubt is vast where f is flat, so it makes only a small unknown zero."""
        unknowns = zip(end.x, end.step.doubts, tiny_radii(self.scale_balls), self.scale_balls)
        return [
            abs(value) <= max(ZERO_WITHIN_DOUBTS * doubt, radius) and abs(value) < MAY_BE_ZERO_BELOW * scale
            for value, doubt, radius, scale in unknowns
        ]

    def has_hole_at_zero(self, gauge: Gauge, end: Visit) -> bool:
        """Whether the search was making for a zero at which f has no value. The floats before it are countless."""
        x = [arb(0) if is_zero else value for value, is_zero in zip(end.x, self.may_be_zero(end))]
        return not has_value(gauge, x)

    def with_zeros(self, gauge: Gauge, end: Visit) -> Visit:
        """The end with its small unknowns at zero, if f is lost in rounding there too, as 1 - cos(x) is up to 1e-8."""
        x = [
            arb(0) if abs(value) < MAY_BE_ZERO_BELOW * scale else value for value, scale in zip(end.x, self.scale_balls)
        ]
        with suppress(NoValue):
            if x != end.x and not gauge.at(x).excludes_zero:
                return end._replace(x=x)
        return end

    def candidate(self, gauge: Gauge, end: Visit, root: Root) -> Candidate:
        sizes = point_of(list(root.sizes))
        return Candidate(gauge, end.x, tiny_radii(self.scale_balls), sizes, self.scale_balls)

    def has_evidence(self, candidate: Candidate) -> bool:
        return candidate.residual_vanishes() and (candidate.steps_contract or candidate.is_on_curve(self.start))

    def has_strayed(self, sizes: Point) -> bool:
        return any(size > FARTHEST_MOVE * scale for size, scale in zip(sizes, self.scale_balls))

    def on_curve(self, gauge: Gauge, root: Root) -> Root | None:
        """A root on a curve, with sizes no larger than those where the curve passes the start. None if it does not.

        A run can go as far along a curve as it likes, and any error or gap would look small beside such an x.
        """
        if not self.has_strayed(point_of(list(root.sizes))):
            return root
        from_start = Search(gauge, self.start, self.scale_balls, bounds=point_of(self.x)).run()
        if not from_start:
            return None
        there = self.candidate(gauge, from_start, self.root_at(from_start))
        if not there.residual_vanishes() or not there.residuals_are_much_larger_nearby():
            return None
        limits = larger(self.scale_balls, from_start.x)
        return replace(root, sizes=tuple(min(size, fraction_of(limit)) for size, limit in zip(root.sizes, limits)))


def point_of(values: list[Fraction]) -> Point:
    return [ball_of(value).mid() for value in values]


def width(side: Interval) -> Fraction:
    return side.high - side.low
