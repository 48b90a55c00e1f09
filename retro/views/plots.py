"""Figures of convergence and of continuation paths, and saving any figure. Importing this loads matplotlib."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from algol_ports import METHODS, Result

from ..replay.cases import Recipe
from ..replay.figures import is_number
from ..replay.listings import ListingRecipe
from ..replay.quantities import changes
from ..replay.verdicts import Replay
from ..support.errors import InputError
from ..support.files import replacing
from ..support.text import printable

FORMATS = (".png", ".svg", ".pdf")
# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
DASHES = ["-", "--", "-.", (0, (1, 1))]
MARKERS = "osD^<>p"
PANEL = (5.0, 4.0)  # inches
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


def line_style(i: int, count: int) -> dict[str, Any]:
    """Each is thinner than the last, with its own dashes and marks, so that runs that coincide all show."""
    share = (count - 1 - i) / max(count - 1, 1)
    return {
        "color": colour(i),
        "linestyle": DASHES[i % len(DASHES)],
        "linewidth": 1.1 + share,
        "marker": MARKERS[i % len(MARKERS)],
        "markersize": 3.5 + 2.5 * share,
        "markeredgewidth": 0.8,
        "fillstyle": "none",
    }


def finish(axes: Axes, title: str, curves: Sequence[tuple[str, Any, Result]], counts: Sequence[int]) -> None:
    """The title, the legend, and word of each run that has no point to draw."""
    names = ", ".join(label for label, _, _ in curves)
    lines = [title, names if len(names) <= 56 else f"{len(curves)} runs, named below" if len(curves) > 1 else names]
    axes.set_title("\n".join(plain(textwrap.shorten(line, 60, placeholder="...")) for line in lines), fontsize=10)
    if any(counts):
        for (label, _, _), line in zip(curves, axes.get_lines()):
            line.set_label(plain(label) + " (no points)" * (not len(line.get_xydata())))  # type: ignore[arg-type]
        axes.legend(fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.19), ncols=2, frameon=False, handlelength=3)
        return
    reasons = dict.fromkeys(result.message for _, _, result in curves)
    text = textwrap.wrap(printable(f"There are no points to draw: {'; '.join(reasons)}."), 55, max_lines=8)
    axes.set_axis_off()
    axes.text(0.5, 0.6, "\n".join(map(plain, text)), ha="center", va="center", transform=axes.transAxes, fontsize=10)


def printed_ends(replay: Replay, names: Sequence[str]) -> list[tuple[float, float]]:
    printed = {(each.run, each.quantity): each.published for each in replay.figures if is_number(each.published)}
    pairs = [(printed.get((name, "m")), printed.get((name, "Nm"))) for name in names]
    return [(float(m), float(norm)) for m, norm in pairs if m and norm and float(m) < 1e9 and 0 <= float(norm) < 1e200]


def convergence(title: str, curves: Sequence[Curve], axes: Axes, replay: Replay | None = None) -> None:
    """A logarithmic axis has no zero, so an exact one goes in a band of its own beneath it."""
    lines, names = [norms(result) for _, _, result in curves], [name for name, _, _ in curves]
    is_beside = replay and replay.binary64 and replay.machine != "binary64"
    modern = [norms(replay.binary64[name]) for name in names] if replay and is_beside else []
    ends = printed_ends(replay, names) if replay else []
    every = [value for _, values in lines + modern for value in values] + [norm for _, norm in ends]
    least, most = min(filter(None, every), default=1.0), max(filter(None, every), default=1.0)
    gap = max((math.log10(most) - math.log10(least)) / 10, 0.3)  # in decades
    floor = max(least / 10 ** (1.5 * gap), 1e-320)
    for i, (counts, values) in enumerate(lines):
        axes.plot(counts, [value or math.nan for value in values], **line_style(i, len(lines)))
    for i, (counts, values) in enumerate(modern):
        shade = {"color": colour(i), "alpha": 0.22, "linewidth": 5, "zorder": 1}
        axes.plot(counts, [value or math.nan for value in values], label=None if i else "each run in binary64", **shade)  # type: ignore[arg-type]
    for i, (counts, values) in enumerate(lines + modern):
        for k in [k for k, value in enumerate(values) if not value][:1]:
            tint: dict[str, Any] = {"color": colour(i % len(lines)), "alpha": 0.4 if i >= len(lines) else 1}
            axes.plot(counts[max(k - 1, 0) : k + 1], [*values[max(k - 1, 0) : k], floor], ":", linewidth=1, **tint)
            axes.plot(counts[k], floor, "v", markersize=max(9 - 1.5 * i, 4), **tint)
    if ends:
        points = [(m, norm or floor) for m, norm in ends]
        axes.plot(*zip(*points), "o", color="black", fillstyle="none", markersize=10, label="published")
    by_element = all(METHODS[recipe.method].counts_elements for _, recipe, _ in curves)
    axes.set(yscale="log", xlabel="evaluations of " + ("single equations" if by_element else "f"), ylabel="norm of f")
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
    if 0 in every:
        axes.plot([], [], "v:", color="0.3", linewidth=1, label="falls to exactly 0")
        low, high = max(floor / 10 ** (gap / 2), 5e-324), floor * 10 ** (gap / 2)
        axes.axhspan(low, high, color="0.93", zorder=0)
        powers = MaxNLocator(5, integer=True, min_n_ticks=1).tick_values(math.log10(high), math.log10(most) + gap)
        kept = [int(n) for n in powers if math.log10(high) < n <= math.log10(most) + gap]
        axes.set_yticks([floor, *(10.0**n for n in kept)], ["0", *(f"$10^{{{n}}}$" for n in kept)])
        axes.set_ylim(low, most * 10**gap)
        axes.minorticks_off()
    finish(axes, title, curves, [len(counts) for counts, _ in lines])


def parameter_name(recipe: Recipe) -> str:
    if recipe.uses_own_parameter:
        return recipe.statement.parameter or "γ"
    return "share of the way" if recipe.method == "freudenstein-roth" else "the inserted parameter"


def path(title: str, curves: Sequence[Curve], axes: Axes) -> None:
    """The first unknown against the parameter, or for the shallow cap the load against x1."""
    problem, counts = curves[0][1].problem, []

    def points(steps: Sequence[dict[str, Any]]) -> list[list[float]]:
        pair = [[float(step["g"]) for step in steps], [float(step["x"][0]) for step in steps]]
        return pair[::-1] if problem.name == "shallow-cap" else pair

    for i, (_, _, result) in enumerate(curves):
        counts.append(len(steps := result.steps("step", "selective step")))
        axes.plot(*points(steps), **line_style(i, len(curves)))
    in_rho = [step for _, _, result in curves for step in result.steps("step") if "r" in step]
    turns = [step for _, _, result in curves for step in changes(result)]
    for steps, label, marker, size in ((in_rho, "step in rho", "k.", 3), (turns, "change of parameter", "ko", 12)):
        if steps:
            axes.plot(*points(steps), marker, markersize=size, fillstyle="none", markeredgewidth=0.9, label=label)
    true_path(curves, axes, swapped=problem.name == "shallow-cap")
    if problem.name == "shallow-cap":
        axes.set(xlabel="x1, the slope near the centre", ylabel="load λ")
        axes.invert_xaxis()
    else:
        axes.set(xlabel=plain(parameter_name(curves[0][1])), ylabel=plain(problem.unknowns[0]))
    finish(axes, title + " (stand-in)" * problem.stand_in, curves, counts)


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
    """One panel for the runs that converge to a point, and one for each stretch of path. Unlike counts stay apart."""
    groups: dict[Any, list[Curve]] = {}
    for curve in curves:
        recipe = curve[1]
        stretch = METHODS[recipe.method].follows_path and (parameter_name(recipe), str(recipe.settings.get("gl")))
        groups.setdefault((stretch, METHODS[recipe.method].counts_elements), []).append(curve)
    return [
        partial(path, title, part) if key[0] else partial(convergence, title, part, replay=replay)
        for key, group in groups.items()
        for part in (group[i : i + len(COLOURS)] for i in range(0, len(group), len(COLOURS)))
    ]


def written(title: str, recipe: ListingRecipe, replay: Replay, axes: Axes) -> None:
    """A listing's values may be of any kinds and sizes, so what is drawn is how far each is from binary64's."""
    result, modern = replay.results[recipe.name], replay.binary64.get(recipe.name)
    pairs = [(Fraction(a.value), Fraction(b.value)) for a, b in zip(result.x, modern.x if modern else ())]
    gaps = {i: max(float(abs(a - b) / max(abs(a), abs(b))), 1e-300) for i, (a, b) in enumerate(pairs, 1) if a != b}
    axes.plot(list(gaps), list(gaps.values()), "o", color=colour(0), markersize=4)
    axes.set(
        yscale="log",
        xlabel="value written (those equal to binary64's are left out)",
        ylabel="relative difference from binary64",
    )
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
    result = replace(result, message="each value that both wrote is the same in binary64") if pairs else result
    finish(axes, title, [(recipe.name, recipe, result)], [len(gaps)])


def replay_figure(replays: Sequence[Replay], columns: int | None = None) -> Figure | None:
    panels: list[Panel] = []
    for replay in replays:
        title, recipes = f"{replay.case.label} on {replay.machine}", replay.case.recipes
        curves = [(each.name, each, replay.results[each.name]) for each in recipes if isinstance(each, Recipe)]
        panels += panels_of(title, curves, replay)
        panels += [partial(written, title, each, replay) for each in recipes if isinstance(each, ListingRecipe)]
    return grid(panels, columns, PANEL) if panels else None
