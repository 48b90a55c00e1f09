"""Sharing runs out among panels, and the plot of some replays."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from matplotlib.figure import Figure as Plot

from algol_ports import METHODS

from ...replay.cases import Recipe
from ...replay.runnable import Progress
from ...replay.verdicts import Replay
from .convergence_panel import convergence
from .curves import Curve, CurveTuple, as_curves
from .layout import fitted_grid
from .panels import COLOURS, Panel
from .path_panel import parameter_name, path
from .written_panel import written_values

PANEL = (5.0, 4.0)  # a width and height, in inches, that suit a panel of runs in `grid`
MOST_CURVES = len(COLOURS)  # in one panel


class Stretch(NamedTuple):
    """The part of a path that a run sets out to follow."""

    parameter: str
    end: str


class Scales(NamedTuple):
    """What runs must have in common if they are to share a panel."""

    stretch: Stretch | None  # None for runs that converge to a point
    counts_elements: bool  # they count evaluations of single equations, and not of the whole of f


def scales_of(recipe: Recipe) -> Scales:
    method = METHODS[recipe.method]
    stretch = None
    if method.follows_path:
        stretch = Stretch(parameter=parameter_name(recipe), end=str(recipe.settings.get("gl")))
    return Scales(stretch, method.counts_elements)


def panels_of(title: str, curves: Sequence[CurveTuple], replay: Replay | None = None) -> list[Panel]:
    """The panels that these runs need: for those that converge to a point, and for each stretch of path."""
    groups: dict[Scales, list[Curve]] = {}
    for curve in as_curves(curves):
        groups.setdefault(scales_of(curve.recipe), []).append(curve)
    path_axes = replay.case.path_axes if replay else None

    panels: list[Panel] = []
    for scales, group in groups.items():
        for start in range(0, len(group), MOST_CURVES):
            together = group[start : start + MOST_CURVES]
            if scales.stretch:
                panels.append(partial(path, title, together, path_axes=path_axes))
            else:
                panels.append(partial(convergence, title, together, replay=replay))
    return panels


def replay_figure(replays: Sequence[Replay], columns: int | None = None) -> Plot | None:
    """One plot of all the replays' runs, or None if there are no runs."""
    panels: list[Panel] = []
    for replay in replays:
        case = replay.case
        title = f"{case.label} on {replay.machine}"
        curves = [Curve(recipe.name, recipe, replay.results[recipe.name]) for recipe in case.equation_recipes]
        panels += panels_of(title, curves, replay)
        for run in case.recipes:
            if run.progress is Progress.WRITTEN_VALUES:
                panels.append(partial(written_values, title, run.name, replay))
    if not panels:
        return None
    return fitted_grid(panels, columns)
