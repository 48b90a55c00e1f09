"""The s-choice study as a short paper. Every number in it comes from the summary."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from algol_ports.endings import counted

from ..problems.conditions import CONDITIONS
from ..problems.families import SPREAD
from ..replay.quantities import norm
from ..studies.s_choice.controls import EXACT_Y
from ..studies.s_choice.effects import MARGIN, EffectVerdict
from ..studies.s_choice.mechanism import LostRun
from ..studies.s_choice.members import NUDGE, TOLERANCE
from ..studies.s_choice.summary import Summary
from ..studies.statistics import FEWEST_FAMILIES, LEVEL
from ..support.files import check_outputs, write_text
from ..support.text import joined
from . import export, s_answer, s_findings, s_hard, s_tables, s_text
from .document import Section, short, vector
from .s_findings import SEARCHES_AS_SHOWN
from .studies import problem_list

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TITLE = "Why did Broyden's incremental s go wrong?"
EARLIER_TITLE = "Did rounding spoil Broyden's incremental s?"  # of the pages that the first three releases wrote
UNCHECKED_MACHINES = ("icl1900", "cdc3300")


def is_study_page(page: Path) -> bool:
    return any(export.is_own_page(page, title) for title in (TITLE, EARLIER_TITLE))


def s_choice_sections(summary: Summary) -> list[Section]:
    """The findings and the main tables, for the terminal."""
    sections = [Section(TITLE, [s_text.INTRODUCTION], level=1), *opening_findings(summary)]
    if summary.hard.runs:
        sections.append(s_hard.controls_section(summary))
    if not summary.cells:
        return sections
    sections += [
        *setting(summary),
        *paragraphs(s_findings.answers(summary)),
        rules_section(summary),
        performance_section(summary, f"On {summary.focus}"),
    ]
    if onset := s_findings.onset(summary):
        sections += [Section("Precision against tolerance", [s_text.SWEEP], level=1), *paragraphs(onset)]
    return sections


def opening_findings(summary: Summary) -> list[Section]:
    """The two findings, each under its title, and how sure they are."""
    sections = [
        Section(title, [text], level=1, is_headline=True) for title, text in s_answer.two_findings(summary).items()
    ]
    return [*sections, Section("How sure this is", [" ".join([*s_answer.how_sure(summary), focus(summary)])])]


def paragraphs(texts: list[str]) -> list[Section]:
    """A section for each text, since the terminal leaves a blank line only between sections."""
    return [Section("", [text]) for text in texts]


def write_paper(summary: Summary, page: Path, markdown: str | None) -> None:
    """Write the paper as a web page, and as Markdown too if a file is named. Each gets its plots beside it."""
    from .plots import save  # matplotlib is slow to import
    from .s_plots import s_choice_plots

    check_outputs(markdown)  # before the plots are drawn, which takes seconds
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
    """The whole paper: the findings, each one's mechanism, and then the checks.

    A section that is about a plot is left out if that plot is not given.
    """
    sections = [Section("", [s_text.INTRODUCTION]), *opening_findings(summary)]
    if "answer" in plots:
        sections.append(Section("Both findings in one plot", [s_text.ANSWER_PLOT], figure=plots["answer"]))
    sections.append(Section("The terms", s_text.TERMS, figure=plots.get("sketch"), level=1))
    if summary.hard.runs:
        sections += [*s_hard.mechanism(summary), s_hard.rates_section(summary)]
    if summary.cells:
        sections += how_rounding_spoils(summary)
    sections.append(limits(summary))
    if summary.hard.runs:
        sections += s_hard.checks(summary)
    if summary.cells:
        sections += ordinary_checks(summary, plots)
    return sections


def ordinary_checks(summary: Summary, plots: Mapping[str, Figure]) -> list[Section]:
    """All that was measured on the ordinary problems, or on the named ones."""
    sections = [
        *setting(summary),
        method(summary),
        *success_rates(summary),
        two_errors(summary, plots.get("errors")),
        rules_section(summary),
        performance_section(summary, "Does any rule do better?"),
    ]
    if "forest" in plots:
        sections.append(Section("Every comparison", [s_text.FOREST_PLOT], figure=plots["forest"]))
    if summary.held_out:
        sections.append(held_out_section(summary))
    if "profile" in plots:
        sections.append(Section("Cost", [s_text.PROFILE_PLOT], figure=plots["profile"]))
    sections += endings(summary)
    if len(summary.machines) > 1:
        sections.append(Section("Each machine", [s_text.MACHINES_TABLE], s_tables.machines_table(summary), level=1))
    if "sweep" in plots:
        text = [s_text.SWEEP, *s_findings.onset(summary)]
        sections.append(Section("Precision against tolerance", text, figure=plots["sweep"], level=1))
    if "precision" in plots and not summary.is_drawn:
        title = "Success and cost against precision"
        sections.append(Section(title, [s_text.PRECISION_PLOT], figure=plots["precision"], level=1))
    return sections


def focus(summary: Summary) -> str:
    """Introduce the arithmetic that the findings are about."""
    bits = s_findings.bits_of(summary.focus)
    if summary.focus == "kdf9":
        return f"The findings are for kdf9, the {bits}-bit arithmetic of the English Electric KDF9 computer."
    return f"The findings are for {summary.focus}, an arithmetic with {bits} bits of precision."


def setting(summary: Summary) -> list[Section]:
    """What was run, and the terms in which the results are given."""
    conditions = {name: CONDITIONS[name] for name in summary.conditions}
    text = [
        f"A run converges if it brings the norm of f below {TOLERANCE}, its tolerance, within {summary.budget} "
        "evaluations of f, its budget. A rule's success rate is the share of its runs that converge."
    ]
    if any(variant.step == EXACT_Y for variant in summary.cells):
        text.append(s_text.CONTROLS)
    if summary.has_intervals:
        text.append(how_to_read(summary))
    title = "The ordinary problems" if summary.is_drawn else "The problems"
    return [Section(title, [scope(summary)], facts=conditions, level=1), *paragraphs(text)]


def scope(summary: Summary) -> str:
    """How many runs and problems there are. It leads up to the list of conditions."""
    runs = sum(cell.runs for cell in summary.cells.values())
    problems = counted(len(summary.problems), "problem")
    if summary.is_drawn:
        opening = (
            f"The study made {runs:,} runs on {problems}. The problems were drawn at random, with seed {summary.seed}, "
            f"from {summary.families} families. A family is a set of problems of one kind."
        )
    else:
        starts, arithmetics = counted(summary.members, "start"), counted(len(summary.bits), "arithmetic")
        opening = f"The study made {runs:,} runs on {problems}, from {starts} each, in {arithmetics}."
        if stand_ins := [problem for problem in summary.problems if problem.stand_in]:
            opening += (
                f" Of the problems, {len(stand_ins)} came from standard tests, as stand-ins for Broyden's lost cases."
            )
        opening += f" The seed was {summary.seed}."
    return f"{opening} Every problem was run under each condition in this list."


def how_to_read(summary: Summary) -> str:
    """What a difference, its interval and its verdict mean."""
    return (
        "A difference between two success rates, on the same problems, is given in percentage points, or points for "
        f"short. Its confidence interval follows in brackets. The study makes {len(summary.effects)} such comparisons, "
        f"and there is {1 - LEVEL:.0%} confidence that all their intervals hold at once. A difference is “worse” or "
        "“better” if its interval excludes zero. Otherwise it is “same” if the whole interval lies within "
        f"{MARGIN} points of zero, and “unclear” if not."
    )


def success_rates(summary: Summary) -> list[Section]:
    """What rounding does to the incremental rule's success with each search, in two tables."""
    sections = []
    for search in SEARCHES_AS_SHOWN:
        finding = " ".join([s_findings.headline(summary, search), *s_findings.recovery(summary, search)])
        sections.append(
            Section(f"Success with the {search} search", [finding], s_tables.success_table(summary, search))
        )
        sections.append(Section("", table=s_tables.differences_table(summary, search)))
    return sections


def how_rounding_spoils(summary: Summary) -> list[Section]:
    """The reason, one failure in detail, and how many failures are like it."""
    title = "How rounding spoils the rule"
    if not summary.lost_run:
        none_seen = "No run here was seen both to fail in this way and to converge when y is exact."
        return [Section(title, [s_text.ZERO_Y, none_seen], level=1)]
    opening, ending = example(summary.lost_run)
    table = s_tables.trials_table(summary.lost_run)
    counts = s_findings.zeros_of_y(summary, summary.lost_run.search)
    return [
        Section(title, [s_text.ZERO_Y, opening], table, level=1),
        Section("", [" ".join([ending, *counts]), *s_hard.rounding_routs(summary)]),
    ]


def two_errors(summary: Summary, errors_plot: Figure | None) -> Section:
    """How often y/s is spoilt by each of its errors."""
    text = [s_text.TWO_ERRORS]
    for search in SEARCHES_AS_SHOWN:
        sentences = s_findings.error_shares(summary, search)
        if not summary.lost_run or search != summary.lost_run.search:
            sentences = [*s_findings.zeros_of_y(summary, search), *sentences]
        if sentences:
            text.append(" ".join(sentences))
    if errors_plot:
        text.append(s_text.ERRORS_PLOT)
    return Section("The two errors of y/s", text, figure=errors_plot)


def example(run: LostRun) -> tuple[str, str]:
    """What goes before and after the last line search of a run that failed on a y of zero."""
    opening = (
        "Here is the study's first run that fails in this way, but converges when y is exact. It is on the problem "
        f"{run.member.problem.name}, on {run.member.machine} with the {run.search} search. The table shows the last "
        f"trials of its iteration {run.iteration}, with the first unknown, x1, and the first element of f, f1."
    )
    ending = (
        f"The last two trials are s = {short(run.s, 3)} apart. The true y has a norm of "
        f"{short(norm(run.exact_y), 2)}, but the machine's is {vector(run.y)}, and so the run ends. With y exact "
        f"throughout, the same run converges in {run.rescued_in} evaluations."
    )
    return opening, ending


def rules_section(summary: Summary) -> Section:
    """What each rule and control that was run does."""
    steps = dict.fromkeys(variant.step for variant in summary.cells)
    return Section("The rules for s", facts={step: s_text.RULES[step] for step in steps}, level=1)


def performance_section(summary: Summary, title: str) -> Section:
    """Whether any rule for s does better than the full step, and how each did."""
    performances = [summary.performance(variant) for variant in summary.cells if variant.machine == summary.focus]
    table = s_tables.performance_table(performances)
    return Section(title, [s_findings.best_rule(summary)], table, notes=[s_text.PERFORMANCE_TABLE], level=1)


def held_out_section(summary: Summary) -> Section:
    first = summary.held_out[0]
    text = (
        "The rules that are not Broyden's were settled before any family was written. This table compares them with "
        f"the full step, in points, on every second family alone: {first.problems} problems of {first.families} "
        "families."
    )
    return Section("Half of the families", [text], s_tables.held_out_table(summary))


def endings(summary: Summary) -> list[Section]:
    """How the runs ended, and what other limits would have given."""
    sections = [Section("How runs end", [s_text.OUTCOMES_TABLE], s_tables.outcomes_table(summary), level=1)]
    if summary.is_drawn:
        sections.append(Section("Other budgets and tolerances", [s_text.LIMITS_TABLE], s_tables.limits_table(summary)))
    return sections


def method(summary: Summary) -> Section:
    """How the study was made."""
    if summary.is_drawn:
        problems = (
            "One family is the standard "
            "test problems of the MINPACK library that have as many equations as unknowns, with starts drawn around "
            "their usual ones. The other families are random systems, each built to have a root near 1, with a start "
            f"drawn within {SPREAD} of that root in each unknown."
        )
    else:
        problems = f"{problem_list(summary.problems)} Each problem counts as a family by itself."
    runs = (
        "Every run is of the version that Broyden called method 1, and no run is left out of the counts. A problem "
        f"may be run from several starts, each within {NUDGE:.1%} of its own, but it still counts as one problem."
    )
    intervals = (
        "Problems of one family are alike, so an interval is found by resampling the families, and then the problems "
        "within each. The interval is widened to allow for the small number of families, for outcomes too rare to "
        "have been seen, and for the number of comparisons (Bonferroni's correction). No interval is given with fewer "
        f"than {FEWEST_FAMILIES} families."
    )
    return Section("Method", [problems, runs, intervals])


def limits(summary: Summary) -> Section:
    """What the study does not show."""
    open_verdicts = EffectVerdict.UNCLEAR, EffectVerdict.TOO_FEW
    undecided = [effect for effect in summary.effects if effect.verdict in open_verdicts]
    text = [s_text.LIMITS]
    if summary.effects:
        text.append(
            f"Of the {len(summary.effects)} comparisons of success rates below, {len(undecided)} are undecided: they "
            "show neither that the two rates differ, nor that they are the same. Cost is tested only by routs."
        )
    if unchecked := [name for name in summary.machines if name.startswith(UNCHECKED_MACHINES)]:
        text.append(f"The rounding of {joined(unchecked)} is a model that has not been checked on a real machine.")
    return Section("Limits", text, level=1)
