"""The s-choice study as a short paper. Every number in it comes from the summary."""

from collections.abc import Sequence
from typing import Any

from algol_ports.broyden1965 import SEARCHES

from ..problems.conditions import CONDITIONS
from ..problems.families import SPREAD
from ..replay.quantities import norm
from ..studies.controls import DERIVATIVE, EXACT_Y
from ..studies.effects import MARGIN, Effect
from ..studies.ensemble import NUDGE, OUTCOMES, TOLERANCE
from ..studies.mechanism import lost_run
from ..studies.s_summary import Summary
from ..studies.statistics import FEWEST_FAMILIES, LEVEL
from ..support.text import joined
from .document import Section, Table, short, vector
from .studies import problem_list

TITLE = "Did rounding spoil Broyden's incremental s?"
RULES = {
    "full": "s = t.",
    "incremental": "Broyden's (6.4): the gap between the last two trials.",
    "smallest": "His (6.3): the least |s| of all the trials, which he had no room to store.",
    "guarded": "(6.4), unless that makes |s| exceed |t|.",
    "above-noise": "The least |s| whose differences in x and in f keep half their digits.",
    "fallback": "(6.4), unless that makes y exactly 0; then the full step.",
    "parabola": "y/s is the slope of the parabola through t = 0, the accepted trial and the nearest other.",
    EXACT_Y: "A control: (6.4), with y alone computed in over twice the precision, and rounded once.",
    DERIVATIVE: "A control: y/s is the true derivative along the line, found in the same way.",
}
QUESTION = [
    "Broyden's method of 1965 solves f(x) = 0 without derivatives. Each iteration searches along a line x + t p, and "
    "then corrects its matrix with the slope of f along that line. It estimates the slope as y/s, where y is the "
    "change in f between two trials that are s apart.",
    "The full step takes s = t, back to where the line began. The incremental rule takes the last two trials, which "
    "should give a more local slope. Broyden found it “either quite good or very bad”, and thought that the reason "
    "was probably that |s| sometimes exceeded |t|. But two close trials also differ in few digits. Was it rounding?",
    "He had two searches, and the answer depends on which. The reducing search stops at the first trial that lowers "
    "the norm of f. The minimising search goes on until its trials close in on the least norm.",
]
MOST_TRIALS = 4


def scope(summary: Summary) -> str:
    runs = sum(cell.runs for cell in summary.cells.values())
    stand_ins = sum(problem.stand_in for problem in summary.problems)
    if summary.is_drawn:
        return (
            f"These are {runs:,} runs of method 1 on {len(summary.problems)} problems of {summary.families} families, "
            f"drawn with seed {summary.seed}. Each is run under these conditions: {joined(summary.conditions)}."
        )
    return (
        f"{runs} runs of method 1. Problems: {len(summary.problems)}, of which {stand_ins} are stand-ins. "
        f"Conditions: {', '.join(summary.conditions)}. Arithmetics: {len(summary.bits)}. "
        f"Members: {summary.members}. Seed: {summary.seed}."
    )


def reading(summary: Summary) -> list[str]:
    return summary.caveat() or [
        f"Differences are in points of success, on the same problems. The intervals in brackets all hold together "
        f"at {1 - LEVEL:.0%}, over {len(summary.effects)} comparisons. “Same” means within {MARGIN} points."
    ]


def variant_table(rows: Sequence[dict[str, Any]]) -> Table:
    def cells(row: dict[str, Any]) -> list[str]:
        (low, high), (fewest, most) = row["success_interval"], row["evaluations_interval"]
        return [
            row["search"],
            row["step"],
            f"{row['converged'] / row['runs']:.0%}" + ("" if low is None else f" ({100 * low:.0f}-{100 * high:.0f})"),
            short(row["median_evaluations"]) + ("" if fewest is None else f" ({fewest}-{most})"),
            "" if row["step"] == "full" else f"{row['wins_over_full']}:{row['losses_to_full']}",
        ]

    return Table(["search", "rule", "converged", "evaluations", "against full"], list(map(cells, rows)), "llrrr")


def variants_section(summary: Summary, title: str) -> Section:
    key = (
        f"All conditions together. Any brackets hold single {1 - LEVEL:.0%} intervals. Evaluations are the median of "
        "the runs that converged. The last column counts wins to losses from the same start, and is no test; a win "
        "is to converge alone, or in fewer evaluations."
    )
    rows = [row for row in summary.rows() if row["machine"] == summary.focus]
    return Section(title, table=variant_table(rows), notes=[key])


def s_choice_sections(summary: Summary) -> list[Section]:
    """For the terminal."""
    first = [scope(summary), *reading(summary) * (not summary.caveat())]
    return [
        Section("Findings", first, level=1),
        *(Section("", [finding]) for finding in summary.findings()),
        variants_section(summary, f"On {summary.focus}"),
    ]


def outcomes_of(summary: Summary, search: str, step: str, name: str | None = None) -> list[dict[str, Any]]:
    wanted = search, step, name or summary.focus
    return [row for row in summary.outcomes() if (row["search"], row["step"], row["machine"]) == wanted]


def percent(count: int, row: dict[str, Any]) -> str:
    return f"{count / sum(row[outcome.replace(' ', '_')] for outcome in OUTCOMES):.0%}"


def answer(summary: Summary, search: str) -> list[Section]:
    variants = {
        "full step": ("full", None),
        "incremental": ("incremental", None),
        "incremental, y exact": (EXACT_Y, None),
        "incremental, in binary64": ("incremental", "binary64"),
    }
    rows = [
        [label, *(percent(row["converged"], row) for row in found)]
        for label, (step, name) in variants.items()
        if (found := outcomes_of(summary, search, step, name))
    ]
    text = [" ".join([summary.headline(search), *summary.recovery(search)])]
    table = Table(["runs that converge", *summary.conditions], rows)
    pairs = {
        "incremental less full step": ("incremental", "full"),
        "incremental less y exact": ("incremental", "exact-y"),
        "incremental less binary64": ("incremental", "binary64"),
        "y exact less full step": (EXACT_Y, "full"),
    }
    effects = [
        [label, *(f"{each} {each.verdict}" for each in paired)]
        for label, pair in pairs.items()
        if (paired := summary.effects_of(search, *pair))
    ]
    differences = Table(["points", *summary.conditions], effects, "l" * len(table.columns))
    reason = summary.broydens_reason() * (search == "reducing")
    return [Section(f"The {search} search", text, table), Section("", table=differences, notes=reason)]


def mechanism(summary: Summary) -> list[Section]:
    counts = [" ".join(found) for search in SEARCHES[::-1] if (found := summary.mechanism(search))]
    if not summary.example:
        return [Section("The mechanism", ["No run here was seen to be lost to a y of 0.", *counts], level=1)]
    run = lost_run(*summary.example)
    story = (
        f"Here are the last trials of iteration {run.iteration} of {run.member.problem.name}, the first run that was "
        f"lost in this way, on {run.member.machine} with the {run.search} search."
    )
    rows = [
        [str(i), f"{trial.t:.12g}", f"{trial.x[0]:.13g}", short(trial.f[0], 7)]
        for i, trial in list(enumerate(run.line))[-MOST_TRIALS:]
    ]
    ending = (
        f"The last two trials are s = {short(run.s, 3)} apart. The true y has a length of "
        f"{short(norm(run.exact_y), 2)}, but the machine's is {vector(run.y)}. The update divides by p'Hy, and the "
        f"run ends. With y exact throughout, it converges in {run.rescued_in} evaluations."
    )
    table = Table(["trial", "t", "x1", "f1"], rows, "rrrr")
    return [Section("The mechanism", [story], table, level=1), Section("", [ending, *counts])]


def effect_table(effects: Sequence[Effect], conditions: Sequence[str]) -> Table:
    cells = {(each.search, each.step, each.condition): str(each) for each in effects}
    variants = dict.fromkeys((each.search, each.step) for each in effects)
    rows = [[f"{step}, {search}", *(cells[search, step, each] for each in conditions)] for search, step in variants]
    return Table(["against the full step", *conditions], rows)


def other_rules(summary: Summary) -> list[Section]:
    sections = [Section("Does any rule do better?", [summary.best_rule()], level=1), variants_section(summary, "")]
    if held := summary.held_out:
        text = (
            "The rules that are not Broyden's were fixed before any family was written. Here they are on every "
            f"second family alone: {held[0].problems} problems of {held[0].families} families."
        )
        sections.append(Section("Half of the families", [text], effect_table(held, summary.conditions)))
    return sections


def endings(summary: Summary) -> list[Section]:
    rows, limits, headings = [], [], ["rule"]
    for search in SEARCHES[::-1]:
        for step in ("full", "incremental"):
            found = outcomes_of(summary, search, step)
            total = {key: sum(row[key] for row in found) for key in (each.replace(" ", "_") for each in OUTCOMES)}
            rows.append([f"{step}, {search}", *map(str, total.values())])
            readings = [("by_budget", n) for n in found[0]["by_budget"]]
            readings += [("by_tolerance", each) for each in (TOLERANCE, "1e-3") if summary.is_drawn]
            headings = ["rule", *(str(summary.budget) if key == TOLERANCE else key for _, key in readings)]
            counts = (sum(row[kind].get(key, 0) for row in found) for kind, key in readings)
            limits.append([rows[-1][0], *(percent(count, total) for count in counts)])
    note = (
        "All conditions together. A machine failure is a division by zero, an overflow or a singular matrix. A stall "
        "spends the budget but gains under a tenth in its second half; the other runs that spend it were still gaining."
    )
    key = (
        "Runs that converge within each budget of evaluations, and last, within the whole budget to a looser tolerance."
    )
    return [
        Section("How runs end", table=Table(["rule", *OUTCOMES], rows), notes=[note], level=1),
        *[Section("Other budgets and tolerances", table=Table(headings, limits), notes=[key])] * summary.is_drawn,
    ]


def other_machines(summary: Summary) -> list[Section]:
    rows = [
        [f"{name}, {search}", *map(str, effects)]
        for search in SEARCHES[::-1]
        for name in summary.machines
        if (effects := summary.effects_of(search, "incremental", "full", name))
    ]
    table = Table(["incremental against full", *summary.conditions], rows)
    return [Section("Each machine", table=table, level=1)] * (len(summary.machines) > 1)


def method(summary: Summary) -> Section:
    if summary.is_drawn:
        problems = (
            f"There are {len(summary.problems)} problems in {summary.families} families. One family is MINPACK's "
            "square problems, from starts drawn around their own. The others are random systems with a planted root "
            f"near 1, and a start drawn within {SPREAD} of it in each unknown. Some have logarithms and fractional "
            "powers, as Broyden's lost cases had."
        )
    else:
        problems = f"{problem_list(summary.problems)} Each is counted as a family by itself."
    text = [
        problems,
        f"A run converges when the norm of f is below {TOLERANCE}, within {summary.budget} evaluations. No run is "
        f"dropped. A problem counts once, however many members it has; those move its start by up to {NUDGE:.1%}.",
        "An interval resamples the families, and the problems within each. It is widened for the small number of "
        "families, for outcomes too rare to have been seen, and by Bonferroni's correction. It needs "
        f"{FEWEST_FAMILIES} families.",
    ]
    steps = dict.fromkeys(step for _, _, step in summary.cells)
    return Section("Method", text, facts={step: RULES[step] for step in steps}, level=1)


def limits(summary: Summary) -> Section:
    unclear = sum(each.verdict in ("unclear", "too few") for each in summary.effects)
    text = [
        "The equations of Broyden's own cases 1-4 are lost, so nothing here shows why those runs failed. The "
        "findings speak for families like these. The scaled and cancelling conditions are made to be hard, and how "
        "often real problems are like them is not measured.",
        f"Of the {len(summary.effects)} comparisons, {unclear} show neither a difference nor sameness. "
        "Costs in evaluations are described, and not tested.",
    ]
    if unproved := [name for name in summary.machines if name.startswith(("icl1900", "cdc3300"))]:
        text.append(f"The rounding of {joined(unproved)} is a model that no real machine has checked.")
    return Section("Limits", text, level=1)


def s_choice_page(summary: Summary, figures: dict[str, Any]) -> list[Section]:
    def pictured(title: str, text: Sequence[str], name: str, level: int = 1) -> list[Section]:
        return [Section(title, text, figure=figures.get(name), level=level)] * (name in figures)

    conditions = {name: CONDITIONS[name] for name in summary.conditions}
    forest = "A mark left of zero is a loss. The shaded band is the margin, and a filled mark's interval excludes zero."
    errors = (
        "Truncation is the error that exact arithmetic would leave in y/s, and rounding is the rest. "
        "Lines are medians, and each band holds the middle 80%."
    )
    return [
        Section("", [" ".join(summary.headline(search) for search in SEARCHES[::-1])]),
        Section("The question", QUESTION, figure=figures.get("sketch"), level=1),
        Section("The answer", [scope(summary), *reading(summary)], facts=conditions, level=1),
        *(section for search in SEARCHES[::-1] for section in answer(summary, search)),
        *mechanism(summary),
        *pictured("The two errors of y/s", [errors], "errors", 2),
        *pictured("Every effect", [forest], "forest"),
        *other_rules(summary),
        *pictured("Cost", ["The share of runs solved within a factor of the cheapest rule's cost."], "profile", 2),
        *endings(summary),
        *other_machines(summary),
        *pictured("Precision against tolerance", summary.onset(), "sweep"),
        *pictured("Success and cost against precision", [], "precision") * (not summary.is_drawn),
        method(summary),
        limits(summary),
    ]
