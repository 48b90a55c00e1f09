"""The figures of the s-choice study. Their panels are stacked, so that they can be read on a phone."""

from collections import Counter
from functools import partial
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, PercentFormatter, ScalarFormatter

from algol_ports.broyden1965 import SEARCHES, STEPS

from ..studies.effects import MARGIN
from ..studies.s_summary import Summary
from ..studies.statistics import quantile
from .plots import colour, grid

SIZE = (4.8, 3.2)
MARKERS = "osD"
AGAINST = {"full": "full step", "exact-y": "exact y", "binary64": "binary64"}
FEWEST_IN_BIN = 5


def errors_panel(summary: Summary, name: str, axes: Axes) -> None:
    for i, kind in enumerate(("truncation", "rounding")):
        bins: dict[float, Counter[float]] = summary.errors[name, kind]
        sizes = sorted(size for size in bins if bins[size].total() >= FEWEST_IN_BIN) or sorted(bins)
        low, middle, high = ([10 ** quantile(bins[size], share) for size in sizes] for share in (0.1, 0.5, 0.9))
        s = [10**size for size in sizes]
        axes.plot(s, middle, ".-", color=colour(i), label=kind)
        axes.fill_between(s, low, high, color=colour(i), alpha=0.15, linewidth=0)
    axes.set(
        xscale="log", yscale="log", xlim=(1e-13, 1e2), ylim=(1e-18, 1e4), xlabel="|s|", ylabel="relative error of y/s"
    )
    axes.set_title(f"{name} ({summary.bits[name]} bits)", fontsize=10)
    axes.legend(fontsize=8, loc="lower left")


def precision_panel(summary: Summary, search: str, of_success: bool, axes: Axes) -> None:
    """Lines join the arithmetics that round to nearest even. The others are crosses."""
    rows = sorted(summary.rows(), key=lambda row: summary.bits[row["machine"]])
    for i, step in enumerate(STEPS):
        line: list[tuple[float, ...]] = []
        others: list[tuple[float, ...]] = []
        for row in (row for row in rows if (row["search"], row["step"]) == (search, step)):
            name = row["machine"]
            bits = summary.bits[name] + (i - 3) * 0.18  # side by side
            if of_success:
                point = bits, row["converged"] / row["runs"], *row["success_interval"]
            elif row["converged"]:
                point = bits, row["median_evaluations"], *row["evaluations_interval"]
            else:
                continue
            (line if name == "binary64" or name.endswith("nearest-even") else others).append(point)
        axes.plot([p[0] for p in line], [p[1] for p in line], ".-", color=colour(i), linewidth=1.2, label=step)
        axes.plot([p[0] for p in others], [p[1] for p in others], "x", color=colour(i), markersize=4)
        for bits, _, low, high in line + others:
            axes.plot([bits, bits], [low, high], color=colour(i), linewidth=0.6, alpha=0.5)
    axes.set(xlabel="bits", ylabel="runs that converge" if of_success else "median evaluations, if converged")
    axes.set_ylim(0, 1.02 if of_success else None)
    axes.set_title(search, fontsize=10)
    if of_success:
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.plot([], [], "x", color="0.3", markersize=4, label="historical or stochastic")
        axes.legend(fontsize=7, loc="lower right")


def profile_panel(summary: Summary, search: str, axes: Axes) -> None:
    """Dolan and More's profile. The best is taken over both searches, so the two panels compare."""
    cells = {key[1:]: cell for key, cell in summary.cells.items() if key[0] == summary.focus}
    end = 1.2 * max((ratio for cell in cells.values() for ratio in cell.ratios), default=2)
    for i, step in enumerate(STEPS):
        cell = cells[search, step]
        ratios = sorted(cell.ratios)
        shares = [0, *(count / cell.runs for count in accumulate(cell.ratios[ratio] for ratio in ratios))]
        axes.step([1, *ratios, end], [*shares, shares[-1]], where="post", color=colour(i), linewidth=1.2, label=step)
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
    """An invented line search, to name its parts."""

    def f(t: float) -> float:
        return 1 - 2.2 * t + 1.5 * t * t + 0.9 * t**3

    def span(label: str, start: tuple[float, float], end: tuple[float, float], offset: tuple[int, int], i: int) -> None:
        axes.annotate("", start, end, arrowprops={"arrowstyle": "<->", "color": colour(i), "shrinkA": 0, "shrinkB": 0})
        middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        axes.annotate(label, middle, offset, textcoords="offset points", color=colour(i), ha="center", va="center")

    before, accepted = 0.2, 0.38
    curve = [i / 100 for i in range(101)]
    axes.plot(curve, list(map(f, curve)), color="0.3")
    labels = {
        0: ("x", (10, 2)),
        1: ("first trial", (-30, 0)),
        before: ("last but one", (36, 8)),
        accepted: ("accepted", (30, 9)),
    }
    for t, (label, offset) in labels.items():
        axes.plot(t, f(t), "o", color="black", markersize=5)
        axes.annotate(label, (t, f(t)), offset, textcoords="offset points", ha="center", va="center", fontsize=9)
    span("s", (before, f(accepted)), (accepted, f(accepted)), (0, -9), 1)
    span("y", (before, f(accepted)), (before, f(before)), (-8, 0), 1)
    span("t, the full step's s", (0, 0.25), (accepted, 0.25), (0, -10), 0)
    axes.vlines([0, accepted], 0.25, [f(0), f(accepted)], "0.7", ":")
    axes.set(xlabel="t, along the line x + t p", ylabel="one element of f", yticks=[], xticks=[0, 1], ylim=(0.1, 1.3))
    axes.grid(False)


def forest_panel(summary: Summary, search: str, axes: Axes) -> None:
    effects = [each for each in summary.effects if (each.search, each.machine) == (search, summary.focus)]
    rows = list(dict.fromkeys((each.step, each.against) for each in effects))
    for i, condition in enumerate(summary.conditions):
        style = {"color": colour(i), "marker": MARKERS[i], "markersize": 4}
        axes.plot([], [], linewidth=1, label=condition, **style)  # type: ignore[arg-type]
        for each in (each for each in effects if each.condition == condition):
            y = rows.index((each.step, each.against)) + (i - (len(summary.conditions) - 1) / 2) * 0.24
            if each.low is not None and each.high is not None:
                axes.plot([each.low, each.high], [y, y], color=colour(i), linewidth=1)
            face = colour(i) if each.verdict in ("worse", "better") else "white"
            axes.plot(each.difference, y, markerfacecolor=face, **style)  # type: ignore[arg-type]
    ends = [
        end for e in summary.effects if e.machine == summary.focus for end in (e.low or 0, e.high or 0, e.difference)
    ]
    axes.axvspan(-MARGIN, MARGIN, color="0.92", zorder=0)
    axes.axvline(0, color="0.4", linewidth=0.8, zorder=1)
    axes.set_yticks(range(len(rows)), [f"{step}\nagainst {AGAINST[against]}" for step, against in rows], fontsize=8)
    axes.set(xlabel="difference in success, points", ylim=(len(rows) - 0.5, -0.5))
    axes.set_xlim(min(*ends, -MARGIN) - 3, max(*ends, MARGIN) + 3)
    axes.set_title(f"{search}, on {summary.focus}", fontsize=10)
    axes.legend(fontsize=8, loc="lower left")


def sweep_panel(summary: Summary, search: str, condition: str, axes: Axes) -> None:
    for i, (tolerance, effects) in enumerate(summary.sweep.items()):
        own = [each for each in effects if (each.search, each.condition) == (search, condition)]
        bits = [summary.bits[each.machine] + (i - 1) * 0.5 for each in own]
        style = {"color": colour(i), "marker": MARKERS[i], "markersize": 3, "linewidth": 1}
        axes.plot(bits, [each.difference for each in own], label=tolerance, **style)  # type: ignore[arg-type]
        for x, each in zip(bits, own):
            axes.plot([x, x], [each.low or 0, each.high or 0], color=colour(i), linewidth=0.6, alpha=0.6)
    axes.axhline(0, color="0.4", linewidth=0.8)
    axes.set(xlabel="bits", ylabel="incremental less full, points" * (search == "minimising"), ylim=(-100, 25))
    axes.set_title(f"{search}, {condition}", fontsize=10)
    if search == "reducing":
        axes.legend(fontsize=8, loc="lower right", title="tolerance", title_fontsize=8)


def s_choice_figures(summary: Summary) -> dict[str, Figure]:
    low = min(summary.machines, key=lambda name: abs(summary.bits[name] - 24))
    shown = [name for name in dict.fromkeys([low, summary.focus]) if summary.errors[name, "rounding"]]
    searches = SEARCHES[::-1]
    precision = [partial(precision_panel, summary, search, kind) for kind in (True, False) for search in searches]
    figures = {
        "sketch": grid([sketch], 1, (4.8, 2.8)),
        "forest": grid([partial(forest_panel, summary, search) for search in searches], 1, (4.8, 5.2)),
        "errors": grid([partial(errors_panel, summary, name) for name in shown or [summary.focus]], 1, SIZE),
        "precision": grid(precision, 1, SIZE),
        "profile": grid([partial(profile_panel, summary, search) for search in searches], 1, SIZE),
    }
    if summary.sweep:
        panels = [partial(sweep_panel, summary, search, each) for each in summary.conditions for search in searches]
        figures["sweep"] = grid(panels, 2, (2.6, 2.6))
    return figures
