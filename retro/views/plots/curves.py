"""A run as a curve in a panel: its style, and the title and legend that name it."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from algol_ports import Result

from ...replay.cases import Recipe
from ...support.text import printable
from .panels import colour, plain

DASHES = ["-", "--", "-.", (0, (1, 1))]
MARKERS = "osD^<>p"
LONGEST_TITLE = 60  # characters in a line
LONGEST_NAMES = 56  # beyond which the title leaves the runs' names to the legend
LONGEST_LEGEND_ROW = 64  # characters, beyond which the legend has one column

Point = Sequence[float]  # across, and up
CurveTuple = tuple[str, Recipe, Result]  # a Curve, as a caller may give it


class Curve(NamedTuple):
    """One run, to be drawn."""

    label: str
    recipe: Recipe
    result: Result


def as_curves(given: Iterable[CurveTuple]) -> list[Curve]:
    return [Curve(*fields) for fields in given]


def coordinates(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    """The points as the two lists that matplotlib takes."""
    return [across for across, _ in points], [up for _, up in points]


def draw_curve(axes: Axes, points: Sequence[Point], index: int, count: int) -> None:
    """Draw one of several curves.

    Each is thinner than the one before, with its own dashes and marks, so that runs that coincide all show.
    """
    weight = (count - 1 - index) / max(count - 1, 1)  # from 1 for the first to 0 for the last
    axes.plot(
        *coordinates(points),
        color=colour(index),
        linestyle=DASHES[index % len(DASHES)],
        linewidth=1.1 + weight,
        marker=MARKERS[index % len(MARKERS)],
        markersize=3.5 + 2.5 * weight,
        markeredgewidth=0.8,
        fillstyle="none",
    )


def name_curves(axes: Axes, title: str, labels: Sequence[str], reasons: Iterable[str]) -> None:
    """Add the title and the legend, or, if no run has a point to draw, give the reasons in the panel's stead.

    The runs' curves must be the first lines that were drawn, in the order of their labels.
    """
    add_title(axes, title, labels)
    lines = axes.get_lines()[: len(labels)]
    has_points = [np.size(line.get_xdata()) > 0 for line in lines]
    if not any(has_points):
        explain_emptiness(axes, reasons)
        return
    for line, label, is_drawn in zip(lines, labels, has_points):
        line.set_label(plain(label) if is_drawn else f"{plain(label)} (no points)")
    lengths = sorted(map(len, axes.get_legend_handles_labels()[1]))
    columns = 2 if sum(lengths[-2:]) <= LONGEST_LEGEND_ROW else 1
    axes.legend(
        fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.19), ncols=columns, frameon=False, handlelength=3
    )


def add_title(axes: Axes, title: str, labels: Sequence[str]) -> None:
    names = ", ".join(labels)
    if len(names) > LONGEST_NAMES and len(labels) > 1:
        names = f"{len(labels)} runs, named below"
    lines = [plain(textwrap.shorten(line, LONGEST_TITLE, placeholder="...")) for line in (title, names)]
    axes.set_title("\n".join(lines), fontsize=10)


def explain_emptiness(axes: Axes, reasons: Iterable[str]) -> None:
    text = f"There are no points to draw: {'; '.join(dict.fromkeys(reasons))}."
    lines = textwrap.wrap(printable(text), 55, max_lines=8)
    axes.set_axis_off()
    axes.text(0.5, 0.6, "\n".join(map(plain, lines)), ha="center", va="center", transform=axes.transAxes, fontsize=10)
