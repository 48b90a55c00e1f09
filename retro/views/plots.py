"""Figures of convergence and of continuation paths, and saving any figure. Importing this loads matplotlib."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from algol_ports import METHODS, Result

from ..replay.cases import Recipe
from ..replay.quantities import changes
from ..replay.verdicts import Replay
from ..support.errors import InputError
from ..support.files import replacing
from ..support.text import printable

FORMATS = (".png", ".svg", ".pdf")
# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
Panel = Callable[[Axes], None]
Curve = tuple[str, Recipe, Result]


def plain(text: str) -> str:
    """A label that matplotlib will neither typeset as mathematics nor hide."""
    return printable(text)[:70].replace("$", r"\$").lstrip("_")


def colour(i: int) -> str:
    return COLOURS[i % len(COLOURS)]


def grid(panels: Sequence[Panel], columns: int | None = None, size: tuple[float, float] = (5.6, 3.6)) -> Figure:
    columns = columns or min(math.ceil(math.sqrt(len(panels))), 4)
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    for i, panel in enumerate(panels):
        axes = figure.add_subplot(rows, columns, i + 1)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.92")
        axes.set_axisbelow(True)
        panel(axes)
    return figure


def check_format(path: str | Path) -> None:
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"cannot plot to {path}: the name must end in {', '.join(FORMATS)}")


def render(figure: Figure, target: Any, kind: str) -> None:
    """Without dates or random names, so that the same figure gives the same bytes."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with matplotlib.rc_context({"svg.hashsalt": "retro"}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a glyph that the font lacks, or a scale that overflows, spoils only the plot
        figure.savefig(target, format=kind, dpi=130, metadata=undated)


def save(figure: Figure, path: str | Path) -> None:
    check_format(path)
    with replacing(path) as scratch:
        render(figure, scratch, Path(path).suffix[1:].lower())


def as_svg(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    render(figure, buffer, "svg")
    return buffer.getvalue()


def norms(result: Result) -> tuple[list[int], list[float]]:
    steps = [step for step in result.trace if "norm" in step]
    return [step["nfev"] for step in steps], [float(min(step["norm"], 1e200)) for step in steps]


def convergence(title: str, curves: Sequence[Curve], axes: Axes, replay: Replay | None = None) -> None:
    lines = [norms(result) for _, _, result in curves]
    modern = [norms(replay.binary64[name]) for name, _, _ in curves if name in replay.binary64] if replay else []
    floor = min((value for _, values in lines + modern for value in values if value), default=1.0) / 100
    for i, ((label, _, _), (counts, values)) in enumerate(zip(curves, lines)):
        axes.plot(counts, [value or floor for value in values], ".-", color=colour(i), markersize=4, label=plain(label))
        if values and not values[-1]:
            axes.annotate("exactly 0", (counts[-1], floor), (-4, 0), textcoords="offset points", ha="right", fontsize=8)
    if replay and replay.machine != "binary64":
        for i, (counts, values) in enumerate(modern):
            axes.plot(counts, [value or floor for value in values], ":", color="0.4", label=None if i else "binary64")
    printed = {(each.run, each.quantity): each.published for each in replay.figures} if replay else {}
    rows = [(printed.get((name, "m"), ""), printed.get((name, "Nm"), "")) for name, _, _ in curves]
    if ends := [(float(m), float(norm)) for m, norm in rows if m[-1:].isdigit() and norm[-1:].isdigit()]:
        axes.plot(*zip(*ends), "o", color="black", fillstyle="none", markersize=9, label="published")
    by_element = all(METHODS[recipe.method].counts_elements for _, recipe, _ in curves)
    axes.set(yscale="log", xlabel="evaluations of " + ("single equations" if by_element else "f"), ylabel="norm of f")
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True))
    axes.set_title(plain(title), fontsize=10)
    axes.legend(fontsize=8)


def path(title: str, curves: Sequence[Curve], axes: Axes) -> None:
    """x1 against gamma, or for the shallow cap the load against x1."""
    problem = curves[0][1].problem

    def points(steps: Sequence[dict[str, Any]]) -> list[list[float]]:
        pair = [[float(step["g"]) for step in steps], [float(step["x"][0]) for step in steps]]
        return pair[::-1] if problem.name == "shallow-cap" else pair

    for i, (label, _, result) in enumerate(curves):
        style = ".--" if i else ".-"
        axes.plot(
            *points(result.steps("step", "selective step")),
            style,
            color=colour(i),
            linewidth=1,
            markersize=4,
            label=plain(label),
        )
    in_rho = [step for _, _, result in curves for step in result.steps("step") if "r" in step]
    turns = [step for _, _, result in curves for step in changes(result)]
    for steps, label, marker, size in ((in_rho, "step in rho", "ks", 5), (turns, "change of parameter", "ko", 12)):
        if steps:
            axes.plot(*points(steps), marker, markersize=size, fillstyle="none", markeredgewidth=0.7, label=label)
    true_path(curves, axes, swapped=problem.name == "shallow-cap")
    if problem.name == "shallow-cap":
        axes.set(xlabel="x1, the slope near the centre", ylabel="load λ")
        axes.invert_xaxis()
    else:
        axes.set(xlabel="γ", ylabel=plain(problem.unknowns[0]))
    axes.set_title(plain(title + " (stand-in)" * problem.stand_in), fontsize=10)
    axes.legend(fontsize=8)


def true_path(curves: Sequence[Curve], axes: Axes, swapped: bool) -> None:
    """What the check of the path found, if it was checked."""
    labelled = set()

    def draw(label: str, points: Sequence[Sequence[float]], style: str, **options: Any) -> None:
        if points:
            pair = list(zip(*points))
            axes.plot(*pair[:: -1 if swapped else 1], style, label=None if label in labelled else label, **options)
            labelled.add(label)

    for _, _, result in curves:
        details = result.details
        label = "true path" + ", a closed loop" * details.get("closed_loop", False)
        draw(label, details.get("true_path", ()), "-", color="0.8", linewidth=4, zorder=1)
        draw("fold", details.get("fold_points", ()), "D", color="0.35", markersize=4)
        for jump in details.get("jumps", ()):
            draw("jump", jump, ":", color=COLOURS[3], linewidth=3)
        draw("change of branch", details.get("branch_change") or (), ":", color=COLOURS[4], linewidth=3)


def panels_of(title: str, curves: Sequence[Curve], replay: Replay | None = None) -> list[Panel]:
    """One panel for the runs that converge to a point, and one for each stretch of path."""
    groups: dict[Any, list[Curve]] = {}
    for curve in curves:
        recipe = curve[1]
        groups.setdefault(str(recipe.settings.get("gl")) if METHODS[recipe.method].follows_path else None, []).append(
            curve
        )
    return [
        partial(path, title, group) if key else partial(convergence, title, group, replay=replay)
        for key, group in groups.items()
    ]


def replay_figure(replays: Sequence[Replay], columns: int | None = None) -> Figure | None:
    panels = []
    for replay in replays:
        curves = [(recipe.name, recipe, replay.results[recipe.name]) for recipe in replay.case.recipes]
        panels += panels_of(f"{replay.case.label} on {replay.machine}", curves, replay)
    return grid(panels, columns) if panels else None
