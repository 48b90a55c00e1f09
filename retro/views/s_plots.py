"""The plots of the s-choice study. Their panels are stacked, so that they can be read on a phone."""

import math
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, PercentFormatter, ScalarFormatter

from ..studies.s_choice.counts import UpdateKind, Variant
from ..studies.s_choice.effects import MARGIN, Baseline, Effect, EffectVerdict
from ..studies.s_choice.members import MINIMISING, REDUCING, RULES
from ..studies.s_choice.summary import Performance, Summary
from ..studies.statistics import Interval, ranked
from .plots import colour, grid
from .s_answer_plot import answer_plot
from .s_findings import SEARCHES_AS_SHOWN, bits_of

SIZE = (4.8, 3.2)
MARKERS = "osD"
BASELINE_NAMES = {Baseline.FULL_STEP: "full step", Baseline.EXACT_Y: "exact y", Baseline.BINARY64: "binary64"}
FEWEST_IN_BIN = 5
SHORT_WORD = 24  # bits. The errors are shown for the machine that is nearest to this, as well as for the focus

Point = tuple[float, float]
Style = dict[str, Any]  # matplotlib's keyword arguments


def s_choice_plots(summary: Summary) -> dict[str, Figure]:
    """Every plot, by the name of its file."""

    def for_each_search(panel: Callable[[Summary, str, Axes], None]) -> list[Callable[[Axes], None]]:
        return [partial(panel, summary, search) for search in SEARCHES_AS_SHOWN]

    plots = {"sketch": grid([sketch], columns=1, size=(4.8, 2.8))}
    if summary.is_drawn:
        plots["answer"] = answer_plot(summary)
    if not summary.cells:
        return plots
    plots["forest"] = grid(for_each_search(forest_panel), columns=1, size=(4.8, 5.2))
    plots["errors"] = grid([partial(errors_panel, summary, name) for name in with_errors(summary)], 1, SIZE)
    plots["profile"] = grid(for_each_search(profile_panel), columns=1, size=SIZE)
    if not summary.is_drawn:
        plots["precision"] = grid(for_each_search(success_panel) + for_each_search(cost_panel), columns=1, size=SIZE)
    if summary.sweep:
        panels = [
            partial(sweep_panel, summary, search, condition)
            for condition in summary.conditions
            for search in SEARCHES_AS_SHOWN
        ]
        plots["sweep"] = grid(panels, columns=2, size=(2.6, 2.6))
    return plots


def with_errors(summary: Summary) -> list[str]:
    """The machines whose errors are plotted."""
    short = min(summary.machines, key=lambda name: abs(summary.bits[name] - SHORT_WORD))
    names = dict.fromkeys([short, summary.focus])
    return [name for name in names if summary.errors[name, UpdateKind.ROUNDING]] or [summary.focus]


def errors_panel(summary: Summary, name: str, axes: Axes) -> None:
    """The two errors of y/s against the size of s, on the machine of this name."""
    for index, kind in enumerate((UpdateKind.TRUNCATION, UpdateKind.ROUNDING)):
        bins = summary.errors[name, kind]
        sizes = sorted(size for size in bins if bins[size].total() >= FEWEST_IN_BIN) or sorted(bins)
        s = [10**size for size in sizes]
        error_at = {}
        for share in (0.1, 0.5, 0.9):
            error_at[share] = [10 ** ranked(bins[size], share * bins[size].total()) for size in sizes]
        axes.plot(s, error_at[0.5], ".-", color=colour(index), label=kind)
        axes.fill_between(s, error_at[0.1], error_at[0.9], color=colour(index), alpha=0.15, linewidth=0)
    axes.set(
        xscale="log", yscale="log", xlim=(1e-13, 1e2), ylim=(1e-18, 1e4), xlabel="|s|", ylabel="relative error of y/s"
    )
    axes.set_title(f"{name} ({bits_of(name)} bits)", fontsize=10)
    axes.legend(fontsize=8, loc="lower left")


class Mark(NamedTuple):
    """One machine's value in a plot against precision."""

    bits: float
    value: float
    interval: Interval


def success_panel(summary: Summary, search: str, axes: Axes) -> None:
    """The share of each rule's runs that converge, against precision."""

    def success(performance: Performance) -> tuple[float | None, Interval]:
        return performance.converged / performance.runs, performance.success_interval

    draw_against_precision(summary, search, success, axes)
    axes.set(ylabel="runs that converge", ylim=(0, 1.02))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.plot([], [], "x", color="0.3", markersize=4, label="historical or stochastic")
    axes.legend(fontsize=7, loc="lower right")


def cost_panel(summary: Summary, search: str, axes: Axes) -> None:
    """The median evaluations of each rule, against precision."""

    def cost(performance: Performance) -> tuple[float | None, Interval]:
        return performance.median_evaluations, performance.evaluations_interval

    draw_against_precision(summary, search, cost, axes)
    axes.set(ylabel="median evaluations, if converged", ylim=(0, None))


def draw_against_precision(
    summary: Summary, search: str, measure: Callable[[Performance], tuple[float | None, Interval]], axes: Axes
) -> None:
    """Plot one measure of each rule. Lines join the arithmetics that round to nearest even; the others are crosses."""
    variants = sorted(summary.cells, key=lambda variant: summary.bits[variant.machine])
    for index, step in enumerate(RULES):
        joined: list[Mark] = []
        crosses: list[Mark] = []
        for variant in variants:
            if (variant.search, variant.step) != (search, step):
                continue
            value, interval = measure(summary.performance(variant))
            if value is None:
                continue
            mark = Mark(summary.bits[variant.machine] + side_step(index, len(RULES), 0.18), value, interval)
            if variant.machine == "binary64" or variant.machine.endswith("nearest-even"):
                joined.append(mark)
            else:
                crosses.append(mark)
        ink = colour(index)
        axes.plot(*coordinates(joined), ".-", color=ink, linewidth=1.2, label=step)
        axes.plot(*coordinates(crosses), "x", color=ink, markersize=4)
        for mark in joined + crosses:
            ends = [math.nan if end is None else end for end in mark.interval]
            axes.plot([mark.bits, mark.bits], ends, color=ink, linewidth=0.6, alpha=0.5)
    axes.set_xlabel("bits")
    axes.set_title(search, fontsize=10)


def coordinates(marks: list[Mark]) -> tuple[list[float], list[float]]:
    return [mark.bits for mark in marks], [mark.value for mark in marks]


def side_step(index: int, count: int, gap: float) -> float:
    """How far to move one of several series, so that they stand side by side around their true position."""
    return (index - (count - 1) / 2) * gap


def profile_panel(summary: Summary, search: str, axes: Axes) -> None:
    """Dolan and More's performance profile. The best is taken over both searches, so the two panels compare."""
    on_focus = [cell for variant, cell in summary.cells.items() if variant.machine == summary.focus]
    end = 1.2 * max((ratio for cell in on_focus for ratio in cell.ratios), default=2)
    for index, step in enumerate(RULES):
        cell = summary.cells[Variant(summary.focus, search, step)]
        ratios = sorted(cell.ratios)
        solved_within = accumulate((cell.ratios[ratio] for ratio in ratios), initial=0)
        shares = [solved / cell.runs for solved in solved_within]
        x, y = [1, *ratios, end], [*shares, shares[-1]]
        axes.step(x, y, where="post", color=colour(index), linewidth=1.2, label=step)
    axes.set_xscale("log", base=2)
    axes.set(
        xlim=(1, end),
        ylim=(0, 1.02),
        xlabel="evaluations, over the fewest of any rule",
        ylabel="runs solved within that",
    )
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set_title(f"{search}, on {summary.focus}", fontsize=10)
    axes.legend(fontsize=8, loc="lower right")


def sketch(axes: Axes) -> None:
    """An invented line search, to name its parts. Each label's offset is in typographic points."""

    def f(t: float) -> float:
        return 1 - 2.2 * t + 1.5 * t * t + 0.9 * t**3

    def trial(label: str, t: float, offset: Point) -> None:
        axes.plot(t, f(t), "o", color="black", markersize=5)
        axes.annotate(label, (t, f(t)), offset, textcoords="offset points", ha="center", va="center", fontsize=9)

    def span(label: str, start: Point, end: Point, offset: Point, ink: str) -> None:
        axes.annotate("", start, end, arrowprops={"arrowstyle": "<->", "color": ink, "shrinkA": 0, "shrinkB": 0})
        middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        axes.annotate(label, middle, offset, textcoords="offset points", color=ink, ha="center", va="center")

    before, accepted = 0.2, 0.38
    curve = [hundredths / 100 for hundredths in range(101)]
    axes.plot(curve, [f(t) for t in curve], color="0.3")
    trial("x", 0, offset=(10, 2))
    trial("first trial", 1, offset=(-30, 0))
    trial("last but one", before, offset=(36, 8))
    trial("accepted", accepted, offset=(30, 9))
    corner = before, f(accepted)
    span("s", corner, (accepted, f(accepted)), offset=(0, -9), ink=colour(1))
    span("y", corner, (before, f(before)), offset=(-8, 0), ink=colour(1))
    span("t, the full step's s", (0, 0.25), (accepted, 0.25), offset=(0, -10), ink=colour(0))
    axes.vlines([0, accepted], 0.25, [f(0), f(accepted)], "0.7", ":")
    axes.set(xlabel="t, along the line x + t p", ylabel="one element of f", yticks=[], xticks=[0, 1], ylim=(0.1, 1.3))
    axes.grid(False)


def forest_panel(summary: Summary, search: str, axes: Axes) -> None:
    """Every effect on the focus, with its interval: a row for each comparison, and a mark for each condition."""
    on_focus = [effect for effect in summary.effects if effect.machine == summary.focus]
    effects = [effect for effect in on_focus if effect.search == search]
    rows = list(dict.fromkeys((effect.step, effect.against) for effect in effects))
    for index, condition in enumerate(summary.conditions):
        ink = colour(index)
        style: Style = {"color": ink, "marker": MARKERS[index], "markersize": 4}
        axes.plot([], [], linewidth=1, label=condition, **style)
        for effect in effects:
            if effect.condition != condition:
                continue
            y = rows.index((effect.step, effect.against)) + side_step(index, len(summary.conditions), 0.24)
            if effect.low is not None and effect.high is not None:
                axes.plot([effect.low, effect.high], [y, y], color=ink, linewidth=1)
            excludes_zero = effect.verdict in (EffectVerdict.WORSE, EffectVerdict.BETTER)
            axes.plot(effect.difference, y, markerfacecolor=ink if excludes_zero else "white", **style)
    axes.axvspan(-MARGIN, MARGIN, color="0.92", zorder=0)
    axes.axvline(0, color="0.4", linewidth=0.8, zorder=1)
    labels = [f"{step}\nagainst {BASELINE_NAMES[against]}" for step, against in rows]
    axes.set_yticks(range(len(rows)), labels, fontsize=8)
    axes.set(xlabel="difference in success rate, points", ylim=(len(rows) - 0.5, -0.5))
    axes.set_xlim(forest_limits(on_focus))  # of both searches, so that the two panels have one scale
    axes.set_title(f"{search}, on {summary.focus}", fontsize=10)
    axes.legend(fontsize=8, loc="lower left")


def forest_limits(effects: list[Effect]) -> tuple[float, float]:
    """A range of points that holds the margin and all these effects, with a little room to spare."""
    ends = [end for effect in effects for end in (effect.low, effect.difference, effect.high) if end is not None]
    return min(*ends, -MARGIN) - 3, max(*ends, MARGIN) + 3


def sweep_panel(summary: Summary, search: str, condition: str, axes: Axes) -> None:
    """The incremental rule against the full step at each precision, with a line for each tolerance."""
    for index, (tolerance, all_effects) in enumerate(summary.sweep.items()):
        effects = [effect for effect in all_effects if (effect.search, effect.condition) == (search, condition)]
        bits = [summary.bits[effect.machine] + side_step(index, len(summary.sweep), 0.5) for effect in effects]
        style: Style = {"color": colour(index), "marker": MARKERS[index], "markersize": 3, "linewidth": 1}
        axes.plot(bits, [effect.difference for effect in effects], label=tolerance, **style)
        for x, effect in zip(bits, effects):
            axes.plot([x, x], [effect.low or 0, effect.high or 0], color=colour(index), linewidth=0.6, alpha=0.6)
    axes.axhline(0, color="0.4", linewidth=0.8)
    axes.set(xlabel="bits", ylim=(-100, 25))
    axes.set_title(f"{search}, {condition}", fontsize=10)
    # The two searches stand side by side, and share one label and one legend.
    if search == MINIMISING:
        axes.set_ylabel("incremental minus full, points")
    if search == REDUCING:
        axes.legend(fontsize=8, loc="lower right", title="tolerance", title_fontsize=8)
