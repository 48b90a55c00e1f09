"""Balls for a function that intervals cannot pass through. Its rounding error is estimated from values nearby."""

from contextlib import suppress

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ...machines import machine
from ...problems import Problem
from ..linearisation import Model
from ..proof import Enclosure, Exact
from ..python_equations import PythonEquations
from .gauges import NoValue, Point, slant
from .inverses import MOST_UNKNOWNS_IN_BALLS

Floats = NDArray[np.float64]

LAST_PLACE = 2.0**-52
FINE_SPACING, COARSE_SPACING = 2.0**-44, 2.0**-30  # of the samples that show the noise, as parts of each unknown's size
STAIRS_ROUGHNESS = 2.0**-12  # of the samples' spread, above which their roughness comes from stairs
SAMPLES_CLEARANCE = 1024  # spacings between x and those samples, so that a kink or a jump at x is not taken for noise
SAMPLE_POINTS = np.sqrt(
    [0, 2, 7, 13, 23, 37, 53, 71]
)  # of the samples. Uneven ones cannot keep step with the rounding.
CUBICS = np.vander(SAMPLE_POINTS, 4)
ROUGH_PART = np.eye(len(SAMPLE_POINTS)) - CUBICS @ np.linalg.pinv(CUBICS)  # of samples: what no cubic explains
NOISE_MARGIN = 8  # times that part, to be sure of holding the rounding error
HOLE_REACH = 32  # floats on each side of x, among which a hole is looked for
MOST_AXES = 4  # along which it is looked for
LEAST_JUMP = 1000  # times the noise
SLOPES_AGREE = 0.01  # between two estimates of a slope
DIFFERENCE_STEPS = (
    1.3e-14,
    1.1e-11,
    3.7e-9,
    1.3e-7,
    3.1e-6,
    5.9e-5,
    1e-3,
)  # for differences, as parts of an unknown's size


class SampleGauge:
    """Measures f by calling it in binary64."""

    is_rough = True

    def __init__(self, problem: Problem, g: Exact | None, scales: Point) -> None:
        self.model = Model(problem, machine("binary64"))
        self.function = problem.bind.fun if isinstance(problem.bind, PythonEquations) else None
        self.g = None if g is None else self.model.ctx.mpf(g)
        self.scales = floats_of(scales)
        self.slant = np.array(slant(len(scales)))
        self.steps = DIFFERENCE_STEPS if len(scales) <= MOST_UNKNOWNS_IN_BALLS else DIFFERENCE_STEPS[::2]
        self.work = 0

    @np.errstate(all="ignore")
    def at(self, x: Point, slopes: bool = False) -> Enclosure:
        point = floats_of(x)
        f = self.values(point)
        noise = self.noise(point)
        balls = [arb(value, radius) for value, radius in zip(f.tolist(), noise.tolist())]
        rows: list[dict[int, arb]] = [{} for _ in x]
        if slopes:
            for j in range(len(x)):
                column, doubts = self.column(point, f, noise, j)
                for i in np.flatnonzero(column):
                    rows[i][j] = arb(float(column[i]), float(doubts[i]))
        return Enclosure(balls, rows, is_continuous=False)

    def around(self, x: Point, radii: Point) -> Enclosure:
        """f at x, since its noise already covers more than a tiny box."""
        return self.at(x)

    @np.errstate(all="ignore")
    def has_jump(self, x: Point, radii: Point) -> bool:
        """Whether f changes by far more than its noise, between x and the floats on either side."""
        point = floats_of(x)
        f, noise = self.values(point), self.noise(point)
        offset = np.maximum(4 * LAST_PLACE * abs(point), floats_of(radii)) * self.slant
        for neighbour in (point + offset, point - offset):
            with suppress(NoValue):
                if (abs(self.values(neighbour) - f) > LEAST_JUMP * noise).any():
                    return True
        return False

    @np.errstate(all="ignore")
    def has_hole(self, x: Point) -> bool:
        """Whether f has no value at some float beside x, though it has values on both sides of that."""
        point = floats_of(x)
        units = np.spacing(point)
        # Moving all the unknowns at once finds a hole in any one. Moving one alone finds a hole in a sum.
        for move in (units, *np.diag(units)[:MOST_AXES]):
            defined = [self.has_value(point + count * move) for count in range(-HOLE_REACH, HOLE_REACH + 1)]
            if defined[0] and defined[-1] and not all(defined):
                return True
        return False

    def has_value(self, x: Floats) -> bool:
        try:
            self.values(x)
        except NoValue:
            return False
        return True

    def values(self, x: Floats) -> Floats:
        self.work += 10 + 2 * len(x)
        if not np.isfinite(x).all():
            raise NoValue
        try:
            f = self.evaluated(x.tolist())
        except Exception as error:  # the run never came here, so even the function's own error is not the user's affair
            raise NoValue from error
        if f is None:
            raise NoValue
        return np.array(f)

    def evaluated(self, x: list[float]) -> list[float] | None:
        if self.function and self.function.takes_floats:
            return self.function.on_floats(x)
        return list(map(float, self.model.values(self.g, list(map(self.model.ctx.mpf, x)))))

    def noise(self, x: Floats) -> Floats:
        """How far rounding may move each residual. A jump is on one side only, so the quieter side is taken."""
        sides = []
        for direction in (self.slant, -self.slant):
            with suppress(NoValue):
                sides.append(self.noise_towards(x, direction))
        if not sides:
            return np.zeros(len(x))
        return np.nan_to_num(np.min(sides, axis=0))

    def noise_towards(self, x: Floats, direction: Floats) -> Floats:
        """What a few last places of x do to f, and what is left of f once its smooth part is taken away."""
        last_place = LAST_PLACE * abs(x) * direction
        from_x = abs(self.values(x + 6 * last_place) - self.values(x + 2 * last_place))
        fine, _ = self.roughness(x, FINE_SPACING * direction)
        # Rounding may make stairs so broad that the fine samples all lie on one.
        coarse, spread = self.roughness(x, COARSE_SPACING * direction)
        return from_x + NOISE_MARGIN * np.where(coarse > STAIRS_ROUGHNESS * spread, np.maximum(fine, coarse), fine)

    def roughness(self, x: Floats, spacing: Floats) -> tuple[Floats, Floats]:
        """For each residual, how far some samples stray from a cubic, and how far they spread."""
        step = spacing * np.maximum(abs(x), self.scales)
        samples = np.array([self.values(x + (SAMPLES_CLEARANCE + offset) * step) for offset in SAMPLE_POINTS])
        return abs(ROUGH_PART @ (samples - samples[0])).max(axis=0), np.ptp(samples, axis=0)

    def column(self, x: Floats, f: Floats, noise: Floats, j: int) -> tuple[Floats, Floats]:
        """The slopes by one unknown, and their errors. Each comes from the two steps that agree best on it."""
        steps = [part * abs(x[j]) for part in self.steps if x[j]]
        if abs(x[j]) < self.scales[j] / 100:
            steps += [part * self.scales[j] for part in self.steps[1:]]
        estimates = np.array([self.difference(x, f, j, step) for step in steps])
        shorter = estimates[:-1]
        gaps = abs(np.diff(estimates, axis=0)) + np.outer(1 / np.array(steps[:-1]), noise)
        gaps = np.nan_to_num(gaps, nan=np.inf)
        shares = np.nan_to_num(gaps / abs(shorter), nan=np.inf)
        # Where no two agree, the slope is nearly lost, and the least gap is a better guide than the least share.
        choices = np.where(shares.min(axis=0) < SLOPES_AGREE, shares.argmin(axis=0), gaps.argmin(axis=0))
        best = choices, np.arange(len(x))
        slopes = np.nan_to_num(shorter[best])
        return slopes, np.nan_to_num(gaps[best]) + DIFFERENCE_STEPS[1] * abs(slopes)

    def difference(self, x: Floats, f: Floats, j: int, step: float) -> Floats:
        """A central difference, or a one-sided one at the edge of the domain."""
        ends, values = [], []
        for end in (x[j] + step, x[j] - step):
            moved = x.copy()
            moved[j] = end
            try:
                values.append(self.values(moved))
                ends.append(end)
            except NoValue:
                values.append(f)
                ends.append(x[j])
        return (values[0] - values[1]) / (ends[0] - ends[1])


def floats_of(x: Point) -> Floats:
    return np.array(list(map(float, x)))
