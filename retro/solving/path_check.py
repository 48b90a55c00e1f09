"""How a continuation run departs from the true path: where it jumped over folds, left the path or went round it."""

import math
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


class Visit(NamedTuple):
    """One of a run's points, and where on the true path it lies."""

    point: Point
    path_index: float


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
class PathCheck:
    """A run, set beside the true path from its start."""

    path: Path
    last_g: float  # where the run was to end
    jumps: list[Jump]
    branch_change: Stride | None  # by which it left the path for good
    went_round: bool  # a closed path
    has_max_step: bool  # its method has that setting

    @property
    def notes(self) -> list[str]:
        """What a result's message says of it."""
        notes = [f"it jumped {jump.folds} folds {jump}" for jump in self.jumps]
        if self.branch_change:
            notes.append(f"it changed branch {self.branch_change}")
        if self.path.end is PathEnd.CLOSED:
            note = f"the path is a closed loop that never reaches {self.last_g:.6g}"
            if self.went_round:
                note += ", and the run went round it"
            notes.append(note)
        elif self.path.end is PathEnd.LOST:
            notes.append(f"the true path could not be traced beyond gamma = {self.path.points[-1][-1]:.6g}")
        if self.jumps and self.has_max_step:
            notes.append("a small --max-step keeps it to the path")
        return notes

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

    tracer = Tracer(Model(recipe.problem, machine("binary64")), ranges_of(points, last_g))
    try:
        path = tracer.trace(points[0], direction, last_g)
    except ArithmeticError:
        return UntracedPath()

    path_indices = [tracer.index_on(path, point) for point in points]
    visits = [Visit(point, index) for point, index in zip(points, path_indices) if index is not None]
    branch_change = departure(path, points, path_indices)
    if branch_change and not result.success:
        has_passed_end = (branch_change.end[-1] - last_g) * (first_g - last_g) < 0
        if has_passed_end:  # the true path was traced no further than that
            branch_change = None
    return PathCheck(
        path=path,
        last_g=last_g,
        jumps=jumps_of(path, visits),
        branch_change=branch_change,
        went_round=goes_round(path, visits),
        has_max_step="max_step" in settings,
    )


def fits_binary64(steps: list[Step], last_g: str | float) -> bool:
    """Whether floats, in which the true path is traced, can hold a run's points and the end that it aimed for."""
    reals = [real for step in steps for real in (*step["x"], step["g"])]
    return all(map(fits_float, reals)) and math.isfinite(float(last_g))


def ranges_of(points: list[Point], last_g: float) -> list[float]:
    """How far each coordinate ranges in a run. An unknown that stays at zero borrows the others' range."""
    *first_x, first_g = points[0]
    *x_spreads, _ = (max(values) - min(values) for values in zip(*points))
    borrowed = max(x_spreads) or 1.0
    x_ranges = [max(spread, abs(value) / 100) or borrowed for spread, value in zip(x_spreads, first_x)]
    return [*x_ranges, abs(last_g - first_g) or 1.0]


def jumps_of(path: Path, visits: list[Visit]) -> list[Jump]:
    """The strides that pass two folds or more. To pass one is only to turn with the path."""
    jumps = []
    for here, there in pairwise(visits):
        folds = path.folds_between(here.path_index, there.path_index)
        if folds >= 2:
            jumps.append(Jump(start=here.point, end=there.point, folds=folds))
    return jumps


def departure(path: Path, points: list[Point], path_indices: list[float | None]) -> Stride | None:
    """The stride after which no point of the run is on the path, if there is one."""
    last_on_path = max((i for i, index in enumerate(path_indices) if index is not None), default=0)
    if last_on_path == len(points) - 1:
        return None
    index_reached = path_indices[last_on_path] or 0
    if path.end is PathEnd.LOST and index_reached >= len(path.points) - 2:
        return None  # the run may only have gone on from where the tracer lost the path
    return Stride(start=points[last_on_path], end=points[last_on_path + 1])


def goes_round(path: Path, visits: list[Visit]) -> bool:
    """Whether the run passes from the last points of a closed path to its first."""
    if path.end is not PathEnd.CLOSED:
        return False
    return any(here.path_index - there.path_index > len(path.points) / 2 for here, there in pairwise(visits))


def as_drawn(point: Point) -> list[float]:
    """A point as `details` give it and a plot draws it: g, and the first unknown."""
    return [point[-1], point[0]]
