"""The s-choice study as a short paper. Every number in it comes from the summary."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ..problems.conditions import CONDITIONS
from ..problems.families import SPREAD
from ..replay.quantities import norm
from ..studies.s_choice.controls import DERIVATIVE, EXACT_Y
from ..studies.s_choice.effects import MARGIN, EffectVerdict
from ..studies.s_choice.members import NUDGE, REDUCING, TOLERANCE
from ..studies.s_choice.summary import Summary
from ..studies.statistics import FEWEST_FAMILIES, LEVEL
from ..support.files import write_text
from ..support.text import joined
from . import export, s_findings, s_tables
from .document import Section, short, vector
from .s_findings import SEARCHES_AS_SHOWN
from .studies import problem_list

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
ERRORS_CAPTION = (
    "Truncation is the error that exact arithmetic would leave in y/s, and rounding is the rest. "
    "Lines are medians, and each band holds the middle 80%."
)
FOREST_CAPTION = (
    "A mark left of zero is a loss. The shaded band is the margin, and a filled mark's interval excludes zero."
)
PROFILE_CAPTION = "The share of runs solved within a factor of the cheapest rule's cost."
UNCHECKED_MACHINES = ("icl1900", "cdc3300")


def s_choice_sections(summary: Summary) -> list[Section]:
    """The findings and the main table, for the terminal."""
    opening = [scope(summary)]
    if summary.has_intervals:
        opening.append(how_to_read(summary))
    return [
        Section("Findings", opening, level=1),
        *(Section("", [finding]) for finding in s_findings.findings(summary)),
        performance_section(summary, f"On {summary.focus}"),
    ]


def write_paper(summary: Summary, page: Path, markdown: str | None) -> None:
    """Write the paper as a web page, and as Markdown too if a file is named. Each gets its plots beside it."""
    from .plots import save  # matplotlib is slow to import
    from .s_plots import s_choice_plots

    plots = s_choice_plots(summary)
    for name, plot in plots.items():
        save(plot, page.with_name(f"{name}.png"))
    sections = paper(summary, plots)
    write_text(page, export.html_page(TITLE, sections))
    if not markdown:
        return
    file_names = {}
    for name, plot in plots.items():
        if any(section.figure is plot for section in sections):
            file_names[plot] = f"{Path(markdown).stem}-{name}.png"
            save(plot, Path(markdown).with_name(file_names[plot]))
    write_text(markdown, f"# {TITLE}\n\n{export.markdown(sections, file_names, demote=1)}")


def paper(summary: Summary, plots: Mapping[str, Figure]) -> list[Section]:
    """The whole paper. A section that is about a plot is left out if that plot is not given."""
    sections = [
        Section("", [" ".join(s_findings.headline(summary, search) for search in SEARCHES_AS_SHOWN)]),
        Section("The question", QUESTION, figure=plots.get("sketch"), level=1),
        *answer(summary),
        *mechanism(summary),
    ]
    if "errors" in plots:
        sections.append(Section("The two errors of y/s", [ERRORS_CAPTION], figure=plots["errors"]))
    if "forest" in plots:
        sections.append(Section("Every effect", [FOREST_CAPTION], figure=plots["forest"], level=1))
    sections += other_rules(summary)
    if "profile" in plots:
        sections.append(Section("Cost", [PROFILE_CAPTION], figure=plots["profile"]))
    sections += endings(summary)
    if len(summary.machines) > 1:
        sections.append(Section("Each machine", table=s_tables.machines_table(summary), level=1))
    if "sweep" in plots:
        onset = s_findings.onset(summary)
        sections.append(Section("Precision against tolerance", onset, figure=plots["sweep"], level=1))
    if "precision" in plots and not summary.is_drawn:
        sections.append(Section("Success and cost against precision", figure=plots["precision"], level=1))
    return [*sections, method(summary), limits(summary)]


def scope(summary: Summary) -> str:
    """What was run."""
    runs = sum(cell.runs for cell in summary.cells.values())
    if summary.is_drawn:
        return (
            f"These are {runs:,} runs of method 1 on {len(summary.problems)} problems of {summary.families} families, "
            f"drawn with seed {summary.seed}. Each is run under these conditions: {joined(summary.conditions)}."
        )
    stand_ins = [problem for problem in summary.problems if problem.stand_in]
    return (
        f"{runs} runs of method 1. Problems: {len(summary.problems)}, of which {len(stand_ins)} are stand-ins. "
        f"Conditions: {', '.join(summary.conditions)}. Arithmetics: {len(summary.bits)}. "
        f"Members: {summary.members}. Seed: {summary.seed}."
    )


def how_to_read(summary: Summary) -> str:
    return (
        f"Differences are in points of success, on the same problems. The intervals in brackets all hold together "
        f"at {1 - LEVEL:.0%}, over {len(summary.effects)} comparisons. “Same” means within {MARGIN} points."
    )


def answer(summary: Summary) -> list[Section]:
    """The answer for each search, with its two tables."""
    text = [scope(summary), *s_findings.caveat(summary)]
    if summary.has_intervals:
        text.append(how_to_read(summary))
    conditions = {name: CONDITIONS[name] for name in summary.conditions}
    sections = [Section("The answer", text, facts=conditions, level=1)]
    for search in SEARCHES_AS_SHOWN:
        finding = " ".join([s_findings.headline(summary, search), *s_findings.recovery(summary, search)])
        notes = s_findings.broydens_reason(summary) if search == REDUCING else []
        sections.append(Section(f"The {search} search", [finding], s_tables.success_table(summary, search)))
        sections.append(Section("", table=s_tables.differences_table(summary, search), notes=notes))
    return sections


def mechanism(summary: Summary) -> list[Section]:
    """One failure in detail, and how common such failures are."""
    counts = []
    for search in SEARCHES_AS_SHOWN:
        if sentences := s_findings.causes(summary, search):
            counts.append(" ".join(sentences))
    run = summary.lost_run
    if run is None:
        return [Section("The mechanism", ["No run here was seen to be lost to a y of 0.", *counts], level=1)]
    story = (
        f"Here are the last trials of iteration {run.iteration} of {run.member.problem.name}, the first run that was "
        f"lost in this way, on {run.member.machine} with the {run.search} search."
    )
    ending = (
        f"The last two trials are s = {short(run.s, 3)} apart. The true y has a length of "
        f"{short(norm(run.exact_y), 2)}, but the machine's is {vector(run.y)}. The update divides by p'Hy, and the "
        f"run ends. With y exact throughout, it converges in {run.rescued_in} evaluations."
    )
    return [Section("The mechanism", [story], s_tables.trials_table(run), level=1), Section("", [ending, *counts])]


def performance_section(summary: Summary, title: str) -> Section:
    """How each rule did on the focus."""
    key = (
        f"All conditions together. Any brackets hold single {1 - LEVEL:.0%} intervals. Evaluations are the median of "
        "the runs that converged. The last column counts wins to losses from the same start, and is no test; a win "
        "is to converge alone, or in fewer evaluations."
    )
    performances = [summary.performance(variant) for variant in summary.cells if variant.machine == summary.focus]
    return Section(title, table=s_tables.performance_table(performances), notes=[key])


def other_rules(summary: Summary) -> list[Section]:
    """Whether any rule for s does better than the full step."""
    sections = [
        Section("Does any rule do better?", [s_findings.best_rule(summary)], level=1),
        performance_section(summary, title=""),
    ]
    if summary.held_out:
        first = summary.held_out[0]
        text = (
            "The rules that are not Broyden's were fixed before any family was written. Here they are on every "
            f"second family alone: {first.problems} problems of {first.families} families."
        )
        sections.append(Section("Half of the families", [text], s_tables.held_out_table(summary)))
    return sections


def endings(summary: Summary) -> list[Section]:
    """How the runs ended, and what other limits would have given."""
    note = (
        "All conditions together. A machine failure is a division by zero, an overflow or a singular matrix. A stall "
        "spends the budget but gains under a tenth in its second half; the other runs that spend it were still gaining."
    )
    sections = [Section("How runs end", table=s_tables.outcomes_table(summary), notes=[note], level=1)]
    if summary.is_drawn:
        key = (
            "Runs that converge within each budget of evaluations, and last, within the whole budget to a looser "
            "tolerance."
        )
        sections.append(Section("Other budgets and tolerances", table=s_tables.limits_table(summary), notes=[key]))
    return sections


def method(summary: Summary) -> Section:
    """How the study was made."""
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
    steps = dict.fromkeys(variant.step for variant in summary.cells)
    return Section("Method", text, facts={step: RULES[step] for step in steps}, level=1)


def limits(summary: Summary) -> Section:
    """What the study does not show."""
    undecided = [
        effect for effect in summary.effects if effect.verdict in (EffectVerdict.UNCLEAR, EffectVerdict.TOO_FEW)
    ]
    text = [
        "The equations of Broyden's own cases 1-4 are lost, so nothing here shows why those runs failed. The "
        "findings speak for families like these. The scaled and cancelling conditions are made to be hard, and how "
        "often real problems are like them is not measured.",
        f"Of the {len(summary.effects)} comparisons, {len(undecided)} show neither a difference nor sameness. "
        "Costs in evaluations are described, and not tested.",
    ]
    if unchecked := [name for name in summary.machines if name.startswith(UNCHECKED_MACHINES)]:
        text.append(f"The rounding of {joined(unchecked)} is a model that no real machine has checked.")
    return Section("Limits", text, level=1)
