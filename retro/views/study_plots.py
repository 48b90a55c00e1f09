"""The figure of the comparison of methods."""

from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ..moved import keep_old_names
from ..studies.methods import BUDGET, Contest
from .plots import colour, plain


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


keep_old_names(__name__)
