"""The plot of the comparison of methods."""

import math

from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ..moved import keep_old_names
from ..problems import Problem
from ..studies.methods import BUDGET, Contest
from .plots import colour, plain

DARK_ABOVE = 300  # evaluations. A square for more is dark enough to need white text


def methods_plot(contest: Contest) -> Figure:
    """Evaluations for each method and problem, with the mean R beside them."""
    width, height = max(len(contest.problems), 5), len(contest.standings)
    plot = Figure(figsize=(4 + 0.42 * width, 2.6 + 0.25 * height), layout="constrained")
    left, right = plot.subplots(1, 2, sharey=True, width_ratios=[width, 4])
    evaluations_panel(contest, left)
    rate_panel(contest, right)
    return plot


def evaluations_panel(contest: Contest, axes: Axes) -> None:
    """A square for each method and problem, darker for more evaluations, and blank for a failure."""
    names = [standing.method for standing in contest.standings]
    costs = {(attempt.method, attempt.problem): attempt.evaluations for attempt in contest.attempts if attempt.solved}
    table = [[costs.get((name, problem.name), math.nan) for problem in contest.problems] for name in names]
    axes.imshow(table, cmap="YlGnBu", norm=LogNorm(3, 4 * BUDGET), aspect="auto")
    for y, row in enumerate(table):
        for x, cost in enumerate(row):
            text = "·" if math.isnan(cost) else f"{cost:.0f}"
            ink = "white" if cost > DARK_ABOVE else "black"
            axes.text(x, y, text, ha="center", va="center", fontsize=7, color=ink)
    labels = [problem_label(problem) for problem in contest.problems]
    axes.set_xticks(range(len(labels)), labels, rotation=50, ha="right", rotation_mode="anchor", fontsize=8)
    axes.set_yticks(range(len(names)), names, fontsize=8)
    axes.set_title(f"Evaluations on {contest.machine}\n(· not solved, * a stand-in)", fontsize=10)


def problem_label(problem: Problem) -> str:
    name = plain(problem.name)
    return f"{name} *" if problem.stand_in else name


def rate_panel(contest: Contest, axes: Axes) -> None:
    rates = [standing.mean_rate for standing in contest.standings]
    axes.barh(range(len(rates)), rates, color=colour(0))
    axes.set_title("Mean R", fontsize=10)
    axes.spines[["top", "right"]].set_visible(False)


keep_old_names(__name__)
