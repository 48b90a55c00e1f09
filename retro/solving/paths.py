"""The true path of a continuation problem, traced by arclength in binary64."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from random import Random
from typing import NamedTuple

from algol_ports.linear import dot

from .linearisation import Elimination, Model

Point = list[float]  # x, and then the parameter g
Direction = list[float]  # in the same order

# Lengths are in units of each coordinate's range, or of its distance from the start once that is greater.
LONGEST = 0.03  # step
FINEST = 1e-6  # a step this short may turn sharply
SHORTEST = 1e-12  # if a step this short fails, the path is lost
ON_PATH = 3e-3  # a point this near to the path is on it
MOST_STEPS = 3000
FURTHEST_G = 1e4  # ranges from the start, beyond which a path that leads away from its end is not followed
FURTHEST_X = 1e8


class PathEnd(Enum):
    REACHED = auto()  # it came to the last value of g
    CLOSED = auto()  # it came back to its start
    ESCAPED = auto()  # it led away from the last value of g, and went too far to be followed
    LOST = auto()  # it could be traced no further


@dataclass(frozen=True)
class Path:
    points: list[Point]
    folds: list[int]  # the index of each point that comes just after a fold, where g turns back
    end: PathEnd

    def fold_point(self, fold: int) -> Point:
        """Of the two points beside a fold, that which went further in g."""
        earlier, before, after = (self.points[max(fold - back, 0)] for back in (2, 1, 0))
        was_rising = before[-1] >= earlier[-1]
        furthest = max if was_rising else min
        return furthest(before, after, key=lambda point: point[-1])

    def joined_to(self, onward: "Path") -> "Path":
        """This path, and then one that starts where it ends."""
        onward_folds = [len(self.points) + fold for fold in onward.folds]
        return Path(self.points + onward.points, self.folds + onward_folds, onward.end)

    def folds_between(self, here: float, there: float) -> int:
        """How many folds lie between two fractional indices. On a loop, it counts the way round that has fewer."""
        low, high = sorted((here, there))
        between = [fold for fold in self.folds if low < fold - 0.5 < high]
        if self.end is PathEnd.CLOSED:
            return min(len(between), len(self.folds) - len(between))
        return len(between)


class Projection(NamedTuple):
    """Where a point stands beside a chord."""

    distance: float
    share: float  # of the way along the chord, from 0 to 1


class Tracer:
    """Follows a path by steps along its tangent, each corrected by Newton's method.

    Its steps shorten wherever g slows, so it cannot stride over a pair of folds, however close they are in g.
    """

    def __init__(self, model: Model, ranges: list[float], origin: Point | None = None) -> None:
        self.model = model
        self.origin = origin or [0.0] * len(ranges)  # from which the units grow
        self.ranges = ranges  # of each coordinate

    def allow_for_noise(self, start: Point) -> None:
        """Widen any range that is lost among the other terms of the equations, as that of an unknown at zero is.

        Each equation is disturbed by a thousandth of its terms, and no range is left below the move that this causes.
        """
        *x, g = map(self.model.ctx.mpf, start)
        rows = self.model.rows(g, x, [max(abs(value), extent) for value, extent in zip(start, self.ranges)])
        terms = [sum(abs(float(slope)) * self.ranges[j] for j, slope in row.items()) for row in rows]
        units = self.ranges
        factors = self.factored(start, units, normal=[0.0] * len(x) + [1.0])
        random = Random(0)  # random signs, since disturbances of one sign may cancel
        for _ in range(4):
            moves, _ = factors.solve([*(random.uniform(-1e-3, 1e-3) * size for size in terms), 0.0])
            self.ranges = [max(extent, abs(move) * unit) for extent, move, unit in zip(self.ranges, moves, units)]

    def trace(self, start: Point, direction: float, last_g: float) -> Path:
        """The path from near a point, on which g first moves by the sign of `direction`.

        With an infinite `last_g`, it goes on for as long as it can be followed.
        It raises ArithmeticError if the path cannot even be found there.
        """
        along_g = [0.0] * (len(start) - 1) + [direction]
        point, tangent = self.corrected(start, self.units(start), along_g, reach=math.inf)
        points = [point]
        folds: list[int] = []
        step = LONGEST / 100
        while point[-1] != last_g and step > SHORTEST and len(points) < MOST_STEPS:
            is_nearing_end = math.isfinite(last_g) and (last_g - point[-1]) * direction > 0
            if not (is_nearing_end or self.is_bounded(point)):
                return Path(points, folds, PathEnd.ESCAPED)
            try:
                ahead, tangent, g_slope = self.advance(point, tangent, step, last_g)
            except ArithmeticError:
                step /= 2
                continue
            if g_slope * direction < 0:
                folds.append(len(points))
                direction = -direction
            points.append(ahead)
            could_close = len(folds) >= 2 and len(folds) % 2 == 0
            if could_close and self.projection(points[0], point, ahead).distance < step / 20:
                return Path(points, folds, PathEnd.CLOSED)
            point = ahead
            step = min(1.4 * step, LONGEST)
        return Path(points, folds, PathEnd.REACHED if point[-1] == last_g else PathEnd.LOST)

    def advance(self, point: Point, tangent: Direction, step: float, last_g: float) -> tuple[Point, Direction, float]:
        """The next point, its tangent, and g's part in its unit tangent. A step too long raises ArithmeticError."""
        units = self.units(point)
        heading = unit_direction(tangent, units)
        guess = [value + step * part * unit for value, part, unit in zip(point, heading, units)]
        ahead, new_tangent = self.corrected(guess, units, heading, reach=step / 4)
        new_heading = unit_direction(new_tangent, units)
        if (step > FINEST and not is_gentle(heading, new_heading)) or dot(heading, new_heading) < 0:
            raise ArithmeticError("the path bends too fast")
        if min(point[-1], ahead[-1]) <= last_g <= max(point[-1], ahead[-1]):  # it passed the last g, so go back to that
            share = (last_g - point[-1]) / (ahead[-1] - point[-1])
            x = [old + share * (new - old) for old, new in zip(point[:-1], ahead)]
            ahead = [*x, last_g]
        return ahead, new_tangent, new_heading[-1]

    def corrected(self, point: Point, units: list[float], normal: Direction, reach: float) -> tuple[Point, Direction]:
        """The path's point in the plane through this one, and its tangent there."""
        factors = None
        last_size = math.inf
        for _ in range(40):
            if factors is None:
                factors = self.factored(point, units, normal)
            *x, g = map(self.model.ctx.mpf, point)
            residuals = map(float, self.model.values(g, x))
            correction, _ = factors.solve([*residuals, 0.0])
            point = [value - part * unit for value, part, unit in zip(point, correction, units)]
            size = math.hypot(*correction)
            if size < max(1e-6 * min(reach, LONGEST), 1e-13):
                tangent, _ = self.factored(point, units, normal).solve([0.0] * len(x) + [1.0])
                return point, [part * unit for part, unit in zip(tangent, units)]
            if not size <= reach:  # written so, it stops at a NaN too
                break
            if size >= last_size / 10:
                factors = None  # the last Jacobian no longer serves
            last_size = size
        raise ArithmeticError("the path is not near")

    def factored(self, point: Point, units: list[float], normal: Direction) -> Elimination:
        """The Jacobian in x and g, with the normal of a plane as its last row."""
        *x, g = map(self.model.ctx.mpf, point)
        sizes = [max(abs(value), unit / 1000) for value, unit in zip(point, units)]
        rows = [{j: float(slope) * units[j] for j, slope in row.items()} for row in self.model.rows(g, x, sizes)]
        factors = Elimination([*rows, dict(enumerate(normal))], tiny=1e-14)
        if factors.unused:
            raise ArithmeticError("the path is singular here")
        return factors

    def units(self, point: Point) -> list[float]:
        """The unit of length for each coordinate, near a point."""
        return [max(extent, abs(value - origin)) for extent, value, origin in zip(self.ranges, point, self.origin)]

    def is_bounded(self, point: Point) -> bool:
        """Whether a point is near enough to the start for the path to be followed there."""
        *x_distances, g_distance = (unit / extent for unit, extent in zip(self.units(point), self.ranges))
        return max(x_distances) < FURTHEST_X and g_distance < FURTHEST_G

    def distance(self, point: Point, other: Point) -> float:
        """How far apart two points are, in the units at the first."""
        return self.projection(point, other, other).distance

    def solution_near(self, point: Point) -> Point | None:
        """A point beside this one at which the equations hold, on whatever curve. None if none is found."""
        units = self.units(point)
        along_g = [0.0] * (len(point) - 1) + [1.0]
        try:
            tangent, _ = self.factored(point, units, along_g).solve(along_g)
            length = math.hypot(*tangent)
            return self.corrected(point, units, [part / length for part in tangent], reach=LONGEST)[0]
        except ArithmeticError:
            return None

    def projection(self, point: Point, start: Point, end: Point) -> Projection:
        """How far a point is from the chord between two others, and how far along it."""
        units = self.units(point)
        chord = [(to - origin) / unit for to, origin, unit in zip(end, start, units)]
        offset = [(to - origin) / unit for to, origin, unit in zip(point, start, units)]
        share = dot(chord, offset) / (dot(chord, chord) or 1)
        share = min(max(share, 0), 1)
        return Projection(distance=math.dist(offset, [share * part for part in chord]), share=share)

    def index_on(self, path: Path, point: Point) -> float | None:
        """Where a point lies on a path, as a fractional index into its points. None if it is off the path."""
        chords = pairwise([*path.points, path.points[-1]])  # a path of one point has one chord, too
        g, margin = point[-1], ON_PATH * self.units(point)[-1]
        candidates = [
            (self.projection(point, start, end), index)
            for index, (start, end) in enumerate(chords)
            if min(start[-1], end[-1]) - margin < g < max(start[-1], end[-1]) + margin  # a quick first test
        ]
        if not candidates:
            return None
        nearest, index = min(candidates)
        return index + nearest.share if nearest.distance < ON_PATH else None


def unit_direction(tangent: Direction, units: list[float]) -> Direction:
    """A tangent in these units, with a length of 1."""
    scaled = [part / unit for part, unit in zip(tangent, units)]
    length = math.hypot(*scaled)
    return [part / length for part in scaled]


def is_gentle(old: Direction, new: Direction) -> bool:
    """Whether the tangent turns little, and its part in g changes by a modest factor or passes through zero."""
    before, after = old[-1], new[-1]
    passes_zero = before * after < 0
    changes_modestly = 0.6 * abs(before) <= abs(after) <= 1.7 * abs(before)
    return dot(old, new) > 0.995 and (passes_zero or changes_modestly)
