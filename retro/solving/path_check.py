"""How a continuation run departs from the true path: where it jumped over folds, left the path or went round it."""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from algol_ports import METHODS, Result
from algol_ports.run import Step

from ..machines import machine
from ..replay.cases import Recipe
from ..support.magnitudes import fits_float
from .linearisation import Model
from .paths import Path, PathEnd, Point, Tracer

FIRST_LEG = 20  # points, at most


class Visit(NamedTuple):
    """One of a run's points, and where on the true path it lies."""

    point: Point
    path_index: float


class Stray(NamedTuple):
    """One of a run's points that is off the true path, and the true solution that lies beside it."""

    point: Point
    solution: Point


@dataclass(frozen=True)
class Stride:
    """A move from one of a run's points to a later one."""

    start: Point
    end: Point

    def __str__(self) -> str:
        return f"between gamma = {self.start[-1]:.6g} and {self.end[-1]:.6g}"

    @property
    def as_drawn(self) -> list[list[float]]:
        return [as_drawn(self.start), as_drawn(self.end)]


@dataclass(frozen=True)
class Jump(Stride):
    """A stride that starts and ends on the path, and leaves out a part of it."""

    folds: int  # in the part left out


@dataclass(frozen=True)
class Departure(Stride):
    """The stride by which a run left the path for good."""

    changes_branch: bool  # or else it went to a part of the same curve, before the path's start or after its end


@dataclass(frozen=True)
class PathCheck:
    """A run, set beside the true path from its start."""

    path: Path
    last_g: float  # where the run was to end
    jumps: list[Jump]
    departure: Departure | None
    went_round: bool  # a closed path
    has_max_step: bool  # its method has that setting

    @property
    def branch_change(self) -> Stride | None:
        return self.departure if self.departure and self.departure.changes_branch else None

    @property
    def notes(self) -> list[str]:
        """What a result's message says of it."""
        notes = [f"it jumped {jump.folds} folds {jump}" for jump in self.jumps]
        if self.branch_change:
            notes.append(f"it changed branch {self.branch_change}")
        elif self.departure and not any(jump.start == self.departure.start for jump in self.jumps):
            notes.append(f"it left the path for another part of the same curve {self.departure}")
        if self.path.end is PathEnd.CLOSED:
            note = f"the path is a closed loop that never reaches {self.last_g:.6g}"
            if self.went_round:
                note += ", and the run went round it"
            notes.append(note)
        elif self.path.end is not PathEnd.REACHED:
            notes.append(self.unfinished_note)
        if self.jumps and self.has_max_step:
            notes.append("a small --max-step keeps it to the path")
        return notes

    @property
    def unfinished_note(self) -> str:
        """What became of an open path that was not seen to reach its end."""
        path = self.path
        if path.end is PathEnd.ESCAPED:
            fate = f"was followed a long way without reaching {self.last_g:.6g}"
        else:
            fate = f"could not be traced beyond gamma = {path.points[-1][-1]:.6g}"
        if len(path.folds) % 2 == 1:
            return f"the true path turns back at a fold, and {fate}"
        return f"the true path {fate}"

    @property
    def details(self) -> dict[str, object]:
        """What a result's `details` say of it."""
        path = self.path
        return {
            "folds": len(path.folds),
            "fold_points": [as_drawn(path.fold_point(fold)) for fold in path.folds],
            "jumps": [jump.as_drawn for jump in self.jumps],
            "branch_change": self.branch_change.as_drawn if self.branch_change else None,
            "closed_loop": path.end is PathEnd.CLOSED,
            "true_path": [as_drawn(point) for point in path.points],
        }


@dataclass(frozen=True)
class UntracedPath:
    """Stands for the check where there is no true path to set the run beside."""

    reason: str = "the true path could not be traced from the start"

    @property
    def notes(self) -> list[str]:
        return [self.reason]

    @property
    def details(self) -> dict[str, object]:
        return {}


def check_path(recipe: Recipe, result: Result) -> PathCheck | UntracedPath | None:
    """Set a run beside the true path. None if it took no step along a parameter of the equations' own."""
    steps = result.steps("step", "selective step")
    if not (steps and METHODS[recipe.method].follows_path and recipe.uses_own_parameter):
        return None
    settings = recipe.all_settings
    if not fits_binary64(steps, settings.get("gl", 1)):
        return UntracedPath("the path was not checked, since it passes the range of binary64")
    points = [[*map(float, step["x"]), float(step["g"])] for step in steps]
    first_g, last_g = points[0][-1], float(settings.get("gl", 1))
    direction = math.copysign(1, float(settings.get("sh") or last_g - first_g))

    # A run that fails or roams may have gone so far that the folds would be specks beside its whole range.
    has_roamed = any(abs(point[-1] - first_g) > 10 * abs(last_g - first_g) for point in points)
    is_direct = result.success and not has_roamed
    ranges = ranges_of(points if is_direct else first_leg(points, last_g), last_g)
    tracer = Tracer(Model(recipe.problem, machine("binary64")), ranges, origin=points[0])
    try:
        tracer.allow_for_noise(points[0])
        path = tracer.trace(points[0], direction, last_g)
    except ArithmeticError:
        return UntracedPath()

    visits, strays = sort_points(tracer, path, points)
    jumps = jumps_of(path, visits)
    departure = None
    if strays:
        stride = Stride(start=visits[-1].point, end=strays[0].point)
        has_passed_end = (stride.end[-1] - last_g) * (first_g - last_g) < 0
        has_overshot = has_passed_end and not result.success and path.end is PathEnd.REACHED
        if not has_overshot:
            backward, forward = whole_curve(tracer, path, direction)
            departure = departure_by(stride, strays[-1].solution, tracer, [backward, forward])
            if forward is not path:  # it may have jumped folds that lie beyond the path's end
                jumps = jumps_of(forward, sort_points(tracer, forward, points)[0])
    return PathCheck(
        path=path,
        last_g=last_g,
        jumps=jumps,
        departure=departure,
        went_round=goes_round(path, visits),
        has_max_step="max_step" in settings,
    )


def fits_binary64(steps: list[Step], last_g: str | float) -> bool:
    """Whether floats, in which the true path is traced, can hold a run's points and the end that it aimed for."""
    reals = [real for step in steps for real in (*step["x"], step["g"])]
    return all(map(fits_float, reals)) and math.isfinite(float(last_g))


def first_leg(points: list[Point], last_g: float) -> list[Point]:
    """A run's first points, for as long as each is nearer to the last g than the one before."""
    leg = points[:1]
    for point in points[1:FIRST_LEG]:
        if abs(point[-1] - last_g) > abs(leg[-1][-1] - last_g):
            break
        leg.append(point)
    return leg


def ranges_of(points: list[Point], last_g: float) -> list[float]:
    """How far each coordinate ranges in a run. An unknown that stays at zero borrows the others' range."""
    *first_x, first_g = points[0]
    *x_spreads, _ = (max(values) - min(values) for values in zip(*points))
    borrowed = max(x_spreads) or 1.0
    x_ranges = [max(spread, abs(value) / 100) or borrowed for spread, value in zip(x_spreads, first_x)]
    return [*x_ranges, abs(last_g - first_g) or 1.0]


def sort_points(tracer: Tracer, path: Path, points: list[Point]) -> tuple[list[Visit], list[Stray]]:
    """A run's points that are on the path, and those after the last of them that are on some other solution.

    A point shows nothing, and is in neither list, if it is beside no solution or further than paths are followed.
    """
    visits = [Visit(points[0], path_index=0)]
    strays: list[Stray] = []
    for point in filter(tracer.is_bounded, points[1:]):
        index = tracer.index_on(path, point)
        if index is None and (solution := tracer.solution_near(point)):  # the run may only have been inexact
            index = tracer.index_on(path, solution)
            strays.append(Stray(point, solution))
        if index is not None:
            visits.append(Visit(point, index))
            strays.clear()
    return visits, strays


def jumps_of(path: Path, visits: list[Visit]) -> list[Jump]:
    """The strides that pass two folds or more. To pass one is only to turn with the path."""
    jumps = []
    for here, there in pairwise(visits):
        folds = path.folds_between(here.path_index, there.path_index)
        if folds >= 2:
            jumps.append(Jump(start=here.point, end=there.point, folds=folds))
    return jumps


def departure_by(stride: Stride, last: Point, tracer: Tracer, parts: list[Path]) -> Departure | None:
    """Where a stride off the path led, judged by the last solution that the run came to. None if that is not known."""
    if any(tracer.index_on(part, last) is not None for part in parts):
        return Departure(stride.start, stride.end, changes_branch=False)
    length = tracer.distance(stride.start, stride.end)
    for part in parts:
        if part.end is PathEnd.LOST and tracer.distance(stride.start, part.points[-1]) < 2 * length:
            return None  # the run may only have gone on from where the tracer lost the curve
    return Departure(stride.start, stride.end, changes_branch=True)


def whole_curve(tracer: Tracer, path: Path, direction: float) -> tuple[Path, Path]:
    """A path's curve, followed backwards from the start, and forwards past any end that the path reached."""
    backward = forward = path
    with suppress(ArithmeticError):
        if path.end is not PathEnd.CLOSED:
            backward = tracer.trace(path.points[0], -direction, last_g=math.inf)
        if path.end is PathEnd.REACHED:
            last_direction = direction * (-1) ** len(path.folds)
            forward = path.joined_to(tracer.trace(path.points[-1], last_direction, last_g=math.inf))
    return backward, forward


def goes_round(path: Path, visits: list[Visit]) -> bool:
    """Whether the run passes from the last points of a closed path to its first."""
    if path.end is not PathEnd.CLOSED:
        return False
    return any(here.path_index - there.path_index > len(path.points) / 2 for here, there in pairwise(visits))


def as_drawn(point: Point) -> list[float]:
    """A point as `details` give it and a plot draws it: g, and the first unknown."""
    return [point[-1], point[0]]
