"""Both findings of the s-choice study in one plot: what cures the loss with one search does not with the other."""

from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..studies.s_choice.controls import LONG_ONLY
from ..studies.s_choice.design import WIDEST
from ..studies.s_choice.summary import Summary
from .plots import colour, grid
from .s_hard import controls_in_order, label_of

MARKERS = "osD"
GAP = 0.24  # between the marks of one row


def answer_plot(summary: Summary) -> Figure:
    panels = []
    if summary.hard.runs:
        panels.append(partial(routs_panel, summary))
    if summary.cells:
        panels.append(partial(success_panel, summary))
    return grid(panels, columns=1, size=(4.8, 2.2))


def routs_panel(summary: Summary, axes: Axes) -> None:
    """The reducing search on the hard problems. Each interval is for these families."""
    shown = [
        rout
        for rout in controls_in_order(summary.hard)
        if rout.machine in (summary.focus, "binary64", WIDEST) and rout.step != LONG_ONLY
    ]
    for row, rout in enumerate(shown):
        draw_mark(axes, row, rout.difference, rout.low_by_problem, rout.high_by_problem, ink="black", marker="o")
    label_rows(axes, [label_of(rout, summary.focus) for rout in shown])
    axes.set_title("Reducing search, hard problems", fontsize=10)
    axes.set_xlabel("routs won less lost, for each 100 problems", fontsize=9)


def success_panel(summary: Summary, axes: Axes) -> None:
    """The minimising search on the ordinary problems, with a mark for each condition."""
    labels = list(dict.fromkeys(label_of(effect, summary.focus) for effect in summary.cures))
    middle = (len(summary.conditions) - 1) / 2
    for effect in summary.cures:
        index = summary.conditions.index(effect.condition)
        row = labels.index(label_of(effect, summary.focus)) + GAP * (index - middle)
        draw_mark(axes, row, effect.difference, effect.low, effect.high, colour(index), MARKERS[index])
    for index, condition in enumerate(summary.conditions):
        axes.plot([], [], color=colour(index), marker=MARKERS[index], markersize=4, linewidth=1, label=condition)
    label_rows(axes, labels)
    axes.legend(fontsize=8, loc="center left")
    axes.set_title("Minimising search, ordinary problems", fontsize=10)
    axes.set_xlabel("runs that converge, less the full step's, in %", fontsize=9)


def draw_mark(
    axes: Axes, row: float, value: float, low: float | None, high: float | None, ink: str, marker: str
) -> None:
    if low is not None and high is not None:
        axes.plot([low, high], [row, row], color=ink, linewidth=1)
    axes.plot(value, row, color=ink, marker=marker, markersize=4)


def label_rows(axes: Axes, labels: list[str]) -> None:
    axes.set_yticks(range(len(labels)), labels, fontsize=9)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.axvline(0, color="0.4", linewidth=0.8, zorder=1)
