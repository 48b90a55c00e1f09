"""The panel of runs that converge to a point: the norm of f against the evaluations spent.

Its axis of norms is logarithmic, and so has no zero. An exact zero goes in a grey band of its own, beneath the rest.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from matplotlib.axes import Axes

from algol_ports import METHODS, Result

from ...replay.figures import is_number
from ...replay.verdicts import Replay
from .curves import CurveTuple, Point, as_curves, coordinates, draw_curve, name_curves
from .panels import colour, whole_ticks
from .powers import power_of_ten

# The axes are kept well within a float's range.
LARGEST_NORM = 1e200
MOST_EVALUATIONS = 1e9
LOWEST_ZERO = 1e-320


class Stage(NamedTuple):
    """How far a run had come."""

    evaluations: float
    norm: float


History = list[Stage]


@dataclass(frozen=True)
class NormScale:
    """The extent of the axis of norms."""

    largest: float
    margin: float  # in decades: the room above the largest norm, and the height of the band for zero
    zero: float  # the height at which an exact zero is drawn

    @classmethod
    def holding(cls, stages: Iterable[Stage]) -> "NormScale":
        nonzero = [stage.norm for stage in stages if stage.norm != 0]
        smallest, largest = min(nonzero, default=1.0), max(nonzero, default=1.0)
        decades = math.log10(largest) - math.log10(smallest)
        margin = max(decades / 10, 0.3)
        return cls(largest=largest, margin=margin, zero=max(smallest / 10 ** (1.5 * margin), LOWEST_ZERO))


def convergence(title: str, curves: Sequence[CurveTuple], axes: Axes, replay: Replay | None = None) -> None:
    """Draw the runs. If they are a replay's, add the same runs in binary64, and the ends that the paper printed."""
    runs = as_curves(curves)
    labels = [run.label for run in runs]
    histories = [history_of(run.result) for run in runs]
    modern_histories: list[History] = []
    published_ends: list[Stage] = []
    if replay:
        published_ends = printed_ends(replay, labels)
        if replay.binary64 and replay.machine != "binary64":
            modern_histories = [history_of(replay.binary64[label]) for label in labels]
    stages = [stage for history in (*histories, *modern_histories, published_ends) for stage in history]
    scale = NormScale.holding(stages)

    for index, history in enumerate(histories):
        draw_curve(axes, without_zeros(history), index, len(histories))
    draw_modern(axes, modern_histories)
    for index, history in enumerate(histories):
        draw_fall_to_zero(axes, history, scale, colour(index), alpha=1, layer=index)
    for index, history in enumerate(modern_histories):
        draw_fall_to_zero(axes, history, scale, colour(index), alpha=0.4, layer=len(histories) + index)
    if published_ends:
        draw_published(axes, published_ends, scale)

    counts_elements = all(METHODS[run.recipe.method].counts_elements for run in runs)
    evaluated = "single equations" if counts_elements else "f"
    axes.set(yscale="log", xlabel=f"evaluations of {evaluated}", ylabel="norm of f")
    axes.xaxis.set_major_locator(whole_ticks())
    if any(stage.norm == 0 for stage in stages):
        draw_zero_band(axes, scale)
    name_curves(axes, title, labels, reasons=[run.result.message for run in runs])


def norms(result: Result) -> tuple[list[int], list[float]]:
    """For each step of a run that has a norm of f: the evaluations so far, and that norm."""
    steps = [step for step in result.trace if "norm" in step]
    return [step["nfev"] for step in steps], [float(min(step["norm"], LARGEST_NORM)) for step in steps]


def history_of(result: Result) -> History:
    return [Stage(evaluations, norm) for evaluations, norm in zip(*norms(result))]


def printed_ends(replay: Replay, run_names: Sequence[str]) -> list[Stage]:
    """Where these runs ended, for those whose m and Nm the paper printed."""
    printed = {
        (figure.run, figure.quantity): float(figure.published)
        for figure in replay.figures
        if is_number(figure.published)
    }
    ends = []
    for name in run_names:
        if (name, "m") in printed and (name, "Nm") in printed:
            end = Stage(evaluations=printed[name, "m"], norm=printed[name, "Nm"])
            if end.evaluations < MOST_EVALUATIONS and 0 <= end.norm < LARGEST_NORM:
                ends.append(end)
    return ends


def without_zeros(history: History) -> list[Point]:
    """A run's points, with NaN for each zero, where matplotlib then leaves a gap."""
    return [(stage.evaluations, stage.norm or math.nan) for stage in history]


def draw_modern(axes: Axes, histories: Sequence[History]) -> None:
    """Draw each run in binary64 as a broad, pale line behind its replay. One entry in the legend serves for all."""
    for index, history in enumerate(histories):
        label = "each run in binary64" if index == 0 else None
        points = coordinates(without_zeros(history))
        axes.plot(*points, label=label, color=colour(index), alpha=0.22, linewidth=5, zorder=1)


def draw_fall_to_zero(axes: Axes, history: History, scale: NormScale, tint: str, alpha: float, layer: int) -> None:
    """Draw a dotted line down to a run's first exact zero, if it has one.

    The mark at its foot is smaller in each later layer, so that marks that coincide all show.
    """
    index = next((index for index, stage in enumerate(history) if stage.norm == 0), None)
    if index is None:
        return
    foot = (history[index].evaluations, scale.zero)
    fall: list[Point] = [history[index - 1], foot] if index > 0 else [foot]
    axes.plot(*coordinates(fall), ":", linewidth=1, color=tint, alpha=alpha)
    axes.plot(*foot, "v", markersize=max(9 - 1.5 * layer, 4), color=tint, alpha=alpha)


def draw_published(axes: Axes, ends: Sequence[Stage], scale: NormScale) -> None:
    points = [(end.evaluations, end.norm or scale.zero) for end in ends]
    axes.plot(*coordinates(points), "o", color="black", fillstyle="none", markersize=10, label="published")


def draw_zero_band(axes: Axes, scale: NormScale) -> None:
    """Draw the band for exact zeros, with a tick that reads 0. Above it, the ticks are powers of ten."""
    axes.plot([], [], "v:", color="0.3", linewidth=1, label="falls to exactly 0")  # for the legend alone
    half_band = 10 ** (scale.margin / 2)
    bottom = max(scale.zero / half_band, math.ulp(0.0))
    top = scale.zero * half_band
    axes.axhspan(bottom, top, color="0.93", zorder=0)

    lowest_power = math.log10(top)
    highest_power = math.log10(scale.largest) + scale.margin
    candidates = whole_ticks(5).tick_values(lowest_power, highest_power)
    powers = [int(power) for power in candidates if lowest_power < power <= highest_power]
    heights = [10.0**power for power in powers]
    labels = [power_of_ten(power) for power in powers]
    axes.set_yticks([scale.zero, *heights], ["0", *labels])
    axes.set_ylim(bottom, scale.largest * 10**scale.margin)
    axes.minorticks_off()
