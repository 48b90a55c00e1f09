"""The true path of a continuation problem, traced by arclength in binary64, and how a run departs from it."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

from algol_ports import METHODS, Result
from algol_ports.linear import dot

from ..machines import machine
from .cases import Recipe
from .linearisation import Elimination, Model

Point = list[float]  # x, and then g
# Lengths are in units of each coordinate's range in the run, or of its size once that is greater.
LONGEST, SHORTEST, FINEST = 0.03, 1e-12, 1e-6
MOST_STEPS = 3000
ON_PATH = 3e-3


@dataclass
class Path:
    points: list[Point]
    folds: list[int] = field(default_factory=list)  # the points that come just after one
    ending: str = "lost"  # or "reached", or "closed"


def unit(vector: Point) -> Point:
    size = math.hypot(*vector)
    return [value / size for value in vector]


class Tracer:
    """Its steps shorten wherever g slows, so it cannot stride over a pair of folds, however close they are in g."""

    def __init__(self, model: Model, ranges: Point) -> None:
        self.model, self.ranges = model, ranges

    def units(self, point: Point) -> Point:
        return [*(max(size, abs(value) / 2) for size, value in zip(self.ranges, point[:-1])), self.ranges[-1]]

    def factored(self, point: Point, units: Point, normal: Point) -> Elimination:
        *x, g = map(self.model.ctx.mpf, point)
        rows = self.model.rows(g, x, [max(abs(value), size / 1000) for value, size in zip(point, units)])
        scaled = [{j: float(slope) * units[j] for j, slope in row.items()} for row in rows]
        factors = Elimination([*scaled, dict(enumerate(normal))], 1e-14)
        if factors.unused:
            raise ArithmeticError("the path is singular here")
        return factors

    def corrected(self, point: Point, units: Point, normal: Point, reach: float) -> tuple[Point, Point]:
        """The path's point in the plane through this one, and its tangent there."""
        factors, last = None, math.inf
        for _ in range(40):
            factors = factors or self.factored(point, units, normal)
            *x, g = map(self.model.ctx.mpf, point)
            step, _ = factors.solve([*map(float, self.model.values(g, x)), 0.0])
            point, size = [value - each * scale for value, each, scale in zip(point, step, units)], math.hypot(*step)
            if size < max(1e-6 * min(reach, LONGEST), 1e-13):
                tangent, _ = self.factored(point, units, normal).solve([0.0] * len(x) + [1.0])
                return point, [each * scale for each, scale in zip(tangent, units)]
            if not size <= reach:
                break
            factors, last = factors if size < last / 10 else None, size
        raise ArithmeticError("the path is not near")

    def trace(self, start: Point, direction: float, end: float) -> Path:
        along_g = [0.0] * (len(start) - 1) + [direction]
        point, tangent = self.corrected(start, self.units(start), along_g, math.inf)
        path, h = Path([point]), LONGEST / 100
        while point[-1] != end and h > SHORTEST and len(path.points) < MOST_STEPS and self.is_bounded(point):
            units = self.units(point)
            old = unit([each / scale for each, scale in zip(tangent, units)])
            try:
                guess = [value + h * each * scale for value, each, scale in zip(point, old, units)]
                ahead, onward = self.corrected(guess, units, old, h / 4)
                new = unit([each / scale for each, scale in zip(onward, units)])
                if (h > FINEST and not is_gentle(old, new)) or dot(old, new) < 0:
                    raise ArithmeticError("the path bends too fast")
                if (ahead[-1] - end) * (point[-1] - end) <= 0:
                    share = (end - point[-1]) / (ahead[-1] - point[-1])
                    ahead = [*(a + share * (b - a) for a, b in zip(point[:-1], ahead)), end]
            except ArithmeticError:
                h /= 2
                continue
            if new[-1] * direction < 0:
                path.folds.append(len(path.points))
                direction = -direction
            path.points.append(ahead)
            if len(path.folds) >= 2 and len(path.folds) % 2 == 0 and self.gap(path.points[0], point, ahead)[0] < h / 20:
                return replace(path, ending="closed")
            point, tangent, h = ahead, onward, min(1.4 * h, LONGEST)
        return replace(path, ending="reached" if point[-1] == end else "lost")

    def is_bounded(self, point: Point) -> bool:
        return all(size < 1e6 * first for size, first in zip(self.units(point), self.ranges))

    def gap(self, point: Point, a: Point, b: Point) -> tuple[float, float]:
        """How far a point is from a chord, and how far along it."""
        units = self.units(point)
        chord, offset = ([(u - v) / size for u, v, size in zip(each, a, units)] for each in (b, point))
        share = min(max(dot(chord, offset) / (dot(chord, chord) or 1), 0), 1)
        return math.dist(offset, [share * each for each in chord]), share

    def place(self, point: Point, path: Path) -> float | None:
        """Where a point lies on the path, counted in its points. None if it is off it."""
        chords = enumerate(pairwise([*path.points, path.points[-1]]))
        (distance, share), i = min((self.gap(point, a, b), i) for i, (a, b) in chords)
        return i + share if distance < ON_PATH else None


def is_gentle(old: Point, new: Point) -> bool:
    """Whether the tangent turns little, and its part in g changes by a modest factor or passes through zero."""
    before, after = old[-1], new[-1]
    return dot(old, new) > 0.995 and (before * after < 0 or 0.6 * abs(before) <= abs(after) <= 1.7 * abs(before))


def with_path_checked(recipe: Recipe, result: Result) -> Result:
    """Add the true path's folds to the details, and say where the run jumped, left it or went round it."""
    settings, steps = recipe.all_settings, result.steps("step", "selective step")
    if not (steps and METHODS[recipe.method].follows_path and recipe.uses_own_parameter):
        return result
    run = [[*map(float, step["x"]), float(step["g"])] for step in steps]
    start, end = run[0][-1], float(settings.get("gl", 1))
    ranges = [max(each) - min(each) for each in zip(*run)]
    ranges = [max(spread, abs(value) / 100) or max(ranges[:-1]) or 1.0 for spread, value in zip(ranges, run[0][:-1])]
    tracer = Tracer(Model(recipe.problem, machine("binary64")), [*ranges, abs(end - start) or 1.0])
    try:
        path = tracer.trace(run[0], math.copysign(1, float(settings.get("sh") or end - start)), end)
    except ArithmeticError:
        return replace(result, message=f"{result.message}; the true path could not be traced from the start")
    places = [tracer.place(point, path) for point in run]

    def brief(point: Point) -> Point:
        return [point[-1], point[0]]

    jumps, notes = [], []
    on_path = [(point, place) for point, place in zip(run, places) if place is not None]
    for (a, here), (b, there) in pairwise(on_path):
        passed = sum(min(here, there) < fold - 0.5 < max(here, there) for fold in path.folds)
        if (passed := min(passed, len(path.folds) - passed) if path.ending == "closed" else passed) >= 2:
            jumps.append([brief(a), brief(b)])
            notes.append(f"it jumped {passed} folds between gamma = {a[-1]:.6g} and {b[-1]:.6g}")
    last = max((i for i, place in enumerate(places) if place is not None), default=0)
    has_left = last + 1 < len(run) and (path.ending != "lost" or (places[last] or 0) < len(path.points) - 2)
    if has_left and not (result.success is False and (run[last + 1][-1] - end) * (start - end) < 0):
        notes.append(f"it changed branch between gamma = {run[last][-1]:.6g} and {run[last + 1][-1]:.6g}")
    else:
        has_left = False
    if path.ending == "closed":
        went_round = any(a - b > len(path.points) / 2 for (_, a), (_, b) in pairwise(on_path))
        notes.append(
            f"the path is a closed loop that never reaches {end:.6g}" + ", and the run went round it" * went_round
        )
    elif path.ending == "lost":
        notes.append(f"the true path could not be traced beyond gamma = {path.points[-1][-1]:.6g}")
    if jumps and "max_step" in settings:
        notes.append("a small --max-step keeps it to the path")
    details = {
        "folds": len(path.folds),
        "fold_points": [brief(turning_point(path, fold)) for fold in path.folds],
        "jumps": jumps,
        "branch_change": [brief(point) for point in run[last : last + 2]] if has_left else None,
        "closed_loop": path.ending == "closed",
        "true_path": list(map(brief, path.points)),
    }
    return replace(result, message="; ".join([result.message, *notes]), details=result.details | details)


def turning_point(path: Path, fold: int) -> Point:
    """Of the two points beside a fold, that which went further in g."""
    earlier, before, after = (path.points[max(fold - back, 0)] for back in (2, 1, 0))
    return (max if before[-1] >= earlier[-1] else min)(before, after, key=lambda point: point[-1])
