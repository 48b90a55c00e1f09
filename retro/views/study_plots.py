"""The studies' figures."""

from collections import Counter
from functools import partial
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, PercentFormatter, ScalarFormatter

from algol_ports.broyden1965 import SEARCHES, STEPS

from ..studies.methods import BUDGET, Contest
from ..studies.s_summary import Summary
from ..studies.statistics import median_interval, quantile, wilson
from .plots import colour, grid, plain

SIZE = (4.4, 3.3)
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
        xscale="log", yscale="log", xlim=(1e-9, 1e2), ylim=(1e-18, 1e4), xlabel="|s|", ylabel="relative error of y/s"
    )
    axes.set_title(f"{name} ({summary.bits[name]} bits)", fontsize=10)
    axes.legend(fontsize=8, loc="lower left")


def precision_panel(summary: Summary, search: str, of_success: bool, axes: Axes) -> None:
    """Lines join the arithmetics that round to nearest even. The others are crosses."""
    names = sorted(summary.machines, key=summary.bits.__getitem__)
    for i, step in enumerate(STEPS):
        line: list[tuple[float, ...]] = []
        others: list[tuple[float, ...]] = []
        for name in names:
            cell, bits = (summary.cells[name, search, step], summary.bits[name] + (i - 2) * 0.22)  # side by side
            if of_success:
                point = bits, cell.converged / cell.runs, *wilson(cell.converged, cell.runs)
            elif cell.converged:
                point = bits, quantile(cell.costs, 0.5), *median_interval(cell.costs)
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


def s_choice_figures(summary: Summary) -> dict[str, Figure]:
    low = min(summary.machines, key=lambda name: abs(summary.bits[name] - 24))
    shown = dict.fromkeys([low, summary.focus])
    return {
        "errors": grid([partial(errors_panel, summary, name) for name in shown], len(shown), SIZE),
        "precision": grid(
            [partial(precision_panel, summary, search, kind) for kind in (True, False) for search in SEARCHES], 2, SIZE
        ),
        "profile": grid([partial(profile_panel, summary, search) for search in SEARCHES], 2, SIZE),
    }


def methods_figure(contest: Contest) -> Figure:
    """Evaluations for each method and problem, with the mean R beside them."""
    names = [each.method for each in contest.standings]
    cost = {(each.method, each.problem): each.evaluations if each.solved else float("nan") for each in contest.attempts}
    table = [[cost[name, problem.name] for problem in contest.problems] for name in names]
    width = max(len(contest.problems), 5)
    figure = Figure(figsize=(4 + 0.42 * width, 2.6 + 0.25 * len(names)), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[width, 4])
    left.imshow(table, cmap="YlGnBu", norm=LogNorm(3, 4 * BUDGET), aspect="auto")
    for i, row in enumerate(table):
        for j, value in enumerate(row):
            text = f"{value:.0f}" if value == value else "·"
            left.text(j, i, text, ha="center", va="center", fontsize=7, color="white" if value > 300 else "black")
    labels = [plain(problem.name) + " *" * problem.stand_in for problem in contest.problems]
    left.set_xticks(range(len(labels)), labels, rotation=50, ha="right", rotation_mode="anchor", fontsize=8)
    left.set_yticks(range(len(names)), names, fontsize=8)
    left.set_title(f"Evaluations on {contest.machine}\n(· not solved, * a stand-in)", fontsize=10)
    right.barh(range(len(names)), [each.mean_rate for each in contest.standings], color=colour(0))
    right.set_title("Mean R", fontsize=10)
    right.spines[["top", "right"]].set_visible(False)
    return figure
