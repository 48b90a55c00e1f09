"""The search for a point at which f cannot be told from zero. It proves nothing: its result is judged afterwards."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from flint import arb, arb_mat

from .gauges import NoValue, Point, Probe, larger, shifted
from .inverses import Step, newton_step

FARTHEST_MOVE = 10  # times its size, beyond which an unknown has left the neighbourhood
MOST_STEPS = 250
STEPS_TO_HALVE = 14  # steps, within which their length must halve
MOST_WORK = 600_000  # of the gauge
STEPS_IN_A_LEAP = 3  # earlier steps that a leap draws on
LONGEST_LEAP = 200  # times Newton's step. To a root of multiplicity m, it is m times.
PARTS_OF_A_STEP = tuple(2.0**-k for k in range(12))  # tried in turn, until f has a value
MOVES_INTO_DOMAIN = (
    0,
    2**-44,
    -(2**-44),
    2**-32,
    -(2**-32),
    2**-20,
    -(2**-20),
)  # rounding may have put x outside the domain


class Visit(NamedTuple):
    """A point, and Newton's step from it."""

    x: Point
    step: Step
    length: arb  # the step's largest part, beside the unknowns' sizes


class Search:
    """Newton's method from one point.

    `scales` has each unknown's size at the run's start. The search reaches a few times as far as those, or as the
    origin, or as any `bounds`.
    """

    def __init__(self, gauge: Probe, origin: Point, scales: Point, bounds: Point | None = None) -> None:
        self.gauge = gauge
        self.origin = origin
        self.sizes = larger(bounds or origin, scales)
        self.resolution = resolution(scales)
        # On a curve of roots, the nearest is that which changes each unknown least beside its own value.
        self.weights = larger(origin, [scale / 2**20 for scale in scales])

    def run(self, until: Callable[[Point], bool] = lambda x: False) -> Visit | None:
        """The point at which the steps come to nothing, if they do, or the first that passes a test."""
        try:
            return self.iterate(until)
        except NoValue:
            return None

    def iterate(self, until: Callable[[Point], bool]) -> Visit | None:
        visits = [self.first_visit()]
        record, record_count = visits[0].length, 0
        work_before = self.gauge.work
        for count in range(MOST_STEPS):
            latest = visits[-1]
            if until(latest.x) or all(abs(part) <= least for part, least in zip(latest.step.parts, self.resolution)):
                return latest
            if latest.length < record / 2:
                record, record_count = latest.length, count
            if count - record_count > STEPS_TO_HALVE or self.gauge.work - work_before > MOST_WORK:
                break
            visits.append(self.leap(visits) or self.advance(latest.x, latest.step.parts))
        return None

    def first_visit(self) -> Visit:
        for nudge in MOVES_INTO_DOMAIN:
            with suppress(NoValue):
                return self.visit(shifted(self.origin, self.weights, nudge))
        raise NoValue

    def visit(self, x: Point) -> Visit:
        step = newton_step(self.gauge.at(x, slopes=True), self.weights)
        return Visit(x, step, self.length(step.parts))

    def length(self, move: Point) -> arb:
        return max(abs(part / size).mid() for part, size in zip(move, self.sizes))

    def advance(self, x: Point, move: Point) -> Visit:
        """Subtract as much of a move as stays within reach and within the domain, on whose edge a root may lie."""
        for part in PARTS_OF_A_STEP:
            there = [(value - part * change).mid() for value, change in zip(x, move)]
            if self.length(minus(there, self.origin)) <= FARTHEST_MOVE:
                with suppress(NoValue):
                    return self.visit(there)
        raise NoValue

    def leap(self, visits: list[Visit]) -> Visit | None:
        """A point much better than Newton's, where his steps shrink slowly or swing about.

        Near a root of any multiplicity, Newton's step is nearly a linear function of x. Anderson's method fits that
        function to the latest visits, and goes to its zero.
        """
        latest = visits[-1]
        earlier = visits[-2::-1][: min(STEPS_IN_A_LEAP, len(latest.x))]
        if not earlier:
            return None
        with suppress(ZeroDivisionError, NoValue):
            move = self.anderson_move(latest, earlier)
            if self.length(move) < LONGEST_LEAP * latest.length:
                landing = self.advance(latest.x, move)
                if landing.length < latest.length / 2:
                    return landing
        return None

    def anderson_move(self, latest: Visit, earlier: list[Visit]) -> Point:
        def scaled(vectors: list[Point]) -> arb_mat:
            return arb_mat([[part / size for part, size in zip(vector, self.sizes)] for vector in vectors])

        step = scaled([latest.step.parts])
        step_changes = scaled([minus(latest.step.parts, visit.step.parts) for visit in earlier])
        x_changes = scaled([minus(latest.x, visit.x) for visit in earlier])
        normal = step_changes * step_changes.transpose()
        for i in range(len(earlier)):
            normal[i, i] *= 1 + arb(2) ** -100  # the changes may all be in one direction
        shares = normal.solve(step_changes * step.transpose(), algorithm="approx").transpose().mid()
        move = step + shares * (x_changes - step_changes)
        return [(part * size).mid() for part, size in zip(move.entries(), self.sizes)]


def resolution(scales: Point) -> Point:
    """For each unknown, the step that is negligible. It does not grow with x, which a run may have blown up."""
    one = arb(1)
    unit = 2 ** finest_bits(len(scales)) * max(one, *scales)
    return [(min(scale, one) / unit).mid() for scale in scales]


def finest_bits(n: int) -> int:
    """How many bits below its start a step is negligible. A few unknowns can afford to see a smaller miss."""
    return 640 if n <= 2 else 256


def tiny_radii(scales: Point) -> Point:
    """A box about the end of a search that should hold the root. A multiple one lies many steps ahead."""
    return [256 * step for step in resolution(scales)]


def minus(first: Point, second: Point) -> Point:
    return [(a - b).mid() for a, b in zip(first, second)]
