"""The panel of runs that follow a path: the first unknown against the parameter."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from matplotlib.axes import Axes

from algol_ports import Result
from algol_ports.run import Step

from ...replay.cases import PathAxes, Recipe
from ...replay.quantities import changes
from .curves import CurveTuple, Point, add_title, as_curves, coordinates, draw_curve, explain_emptiness, name_curves
from .panels import ORANGE, PURPLE, plain

LARGEST_DRAWN = 1e300  # the axes must stay well within a float's range
RUNAWAY = 20  # a curve that spans this many times the folds' surroundings would make a speck of them
LONGEST_AXIS_LINE = 36  # characters. A longer line would run into the other axis's label


@dataclass
class PathPen:
    """Draws in a panel. It is given each point as (parameter, unknown), whichever way round the axes are."""

    axes: Axes
    parameter_is_up: bool
    labels_used: set[str] = field(default_factory=set)

    def oriented(self, points: Sequence[Point]) -> Sequence[Point]:
        if self.parameter_is_up:
            return [(unknown, parameter) for parameter, unknown in points]
        return points

    def draw(self, label: str, points: Sequence[Point] | None, style: str, **line_options: Any) -> None:
        """Draw the points, if there are any. A label goes into the legend only once."""
        if not points:
            return
        legend_label = None if label in self.labels_used else label
        self.axes.plot(*coordinates(self.oriented(points)), style, label=legend_label, **line_options)
        self.labels_used.add(label)


def path(title: str, curves: Sequence[CurveTuple], axes: Axes, path_axes: PathAxes | None = None) -> None:
    """Draw the runs' paths, with the parameter across, or else on the axes that their paper used."""
    runs = as_curves(curves)
    results = [run.result for run in runs]
    recipe = runs[0].recipe
    pen = PathPen(axes, parameter_is_up=path_axes is not None)

    if any(map(is_too_large, results)):
        add_title(axes, title, [run.label for run in runs])
        explain_emptiness(axes, [f"a path goes beyond {LARGEST_DRAWN:g}, which is too far for a plot"])
        return
    for index, result in enumerate(results):
        points = points_of(result.steps("step", "selective step"))
        draw_curve(axes, pen.oriented(points), index, len(results))
    mark_special_steps(pen, results)
    for result in results:
        draw_check(pen, result)
    if not path_axes:
        keep_folds_in_view(axes, results)

    if path_axes:
        axes.set(xlabel=path_axes.unknown_label, ylabel=path_axes.parameter_label)
        if path_axes.unknown_is_reversed:
            axes.invert_xaxis()
    else:
        axes.set(xlabel=axis_label(parameter_name(recipe)), ylabel=axis_label(recipe.unknowns[0]))
    if recipe.stand_in:
        title += " (stand-in)"
    name_curves(axes, title, [run.label for run in runs], reasons=[result.message for result in results])


def axis_label(name: str) -> str:
    return textwrap.fill(plain(name), LONGEST_AXIS_LINE)


def is_too_large(result: Result) -> bool:
    steps = result.steps("step", "selective step")
    return any(max(abs(step["g"]), abs(step["x"][0])) > LARGEST_DRAWN for step in steps)


def parameter_name(recipe: Recipe) -> str:
    """What an axis calls the parameter that the run moves."""
    if recipe.uses_own_parameter:
        return recipe.statement.parameter or "γ"
    if recipe.method == "freudenstein-roth":
        return "share of the way"
    return "the inserted parameter"


def points_of(steps: Iterable[Step]) -> list[Point]:
    return [(float(step["g"]), float(step["x"][0])) for step in steps]


def mark_special_steps(pen: PathPen, results: Sequence[Result]) -> None:
    """Ring each change of parameter, and dot the steps that were then taken in the other parameter, rho."""
    in_rho = [step for result in results for step in result.steps("step") if "r" in step]
    changed = [step for result in results for step in changes(result)]
    pen.draw("step in rho", points_of(in_rho), "k.", markersize=3, fillstyle="none", markeredgewidth=0.9)
    pen.draw("change of parameter", points_of(changed), "ko", markersize=12, fillstyle="none", markeredgewidth=0.9)


def keep_folds_in_view(axes: Axes, results: Sequence[Result]) -> None:
    """Narrow the view if an unsolved run, or its true path, goes so far that the rest could not be seen."""
    landmarks = [point for result in results for point in landmarks_of(result)]
    if not landmarks:
        return
    parameters, unknowns = coordinates(landmarks)
    across, up = narrowed(axes.get_xlim(), parameters), narrowed(axes.get_ylim(), unknowns)
    if (across, up) != (axes.get_xlim(), axes.get_ylim()):
        axes.set(xlim=across, ylim=up)
        axes.locator_params(nbins=6)  # or in `grid` the ticks may change after the margins are set, and push one out
        axes.text(0.02, 0.98, "The path goes on beyond this view.", transform=axes.transAxes, va="top", fontsize=8)


def narrowed(limits: tuple[float, float], values: Sequence[float]) -> tuple[float, float]:
    """An axis's limits, drawn in round these values if they would otherwise be a speck."""
    first, last = limits
    low, high = min(values), max(values)
    span = high - low
    if 0 < RUNAWAY * span < last - first:
        return max(low - 1.5 * span, first), min(high + 1.5 * span, last)
    return limits


def landmarks_of(result: Result) -> list[Point]:
    """The points that must be in view: an unsolved run's start and folds, or else the whole run."""
    points = points_of(result.steps("step", "selective step"))
    folds = result.details.get("fold_points", [])
    if folds and not result.success:
        return [points[0], *folds]
    return [*points, *folds]


def draw_check(pen: PathPen, result: Result) -> None:
    """Draw what the check of a run's path found, if it was checked."""
    found = result.details
    label = "true path, a closed loop" if found.get("closed_loop") else "true path"
    pen.draw(label, found.get("true_path"), "-", color="0.8", linewidth=4, zorder=1)
    pen.draw("fold", found.get("fold_points"), "D", color="0.35", markersize=4)
    for jump in found.get("jumps", ()):
        pen.draw("jump", jump, ":", color=PURPLE, linewidth=3)
    pen.draw("change of branch", found.get("branch_change"), ":", color=ORANGE, linewidth=3)
