"""The studies' results as sections."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from ..problems import Problem
from ..studies.digits import Digits
from ..studies.fingerprint import Fingerprint
from ..studies.methods import BUDGET, TOLERANCE, Contest
from ..studies.s_summary import LEVEL, SPOILT, Summary
from .document import Section, Table, short

RULES = {
    "full": "s = t.",
    "incremental": "Broyden's (6.4): the gap between the last two trials.",
    "smallest": "His (6.3): the least |s| of all the trials, which he had no room to store.",
    "guarded": "(6.4), unless that makes |s| exceed |t|.",
    "above-noise": "The least |s| whose differences in x and in f keep half their digits.",
}
MOST_TELLING = 12


def problem_list(problems: Sequence[Problem]) -> str:
    own = ", ".join(problem.name for problem in problems if not problem.stand_in)
    others = ", ".join(problem.name for problem in problems if problem.stand_in)
    return " ".join(
        [f"Problems: {own}."] * bool(own) + [f"Stand-ins for Broyden's lost cases: {others}."] * bool(others)
    )


def variant_table(rows: Sequence[dict[str, Any]]) -> Table:
    def cells(row: dict[str, Any]) -> list[str]:
        (low, high), (fewest, most) = row["success_interval"], row["evaluations_interval"]
        return [
            row["search"],
            row["step"],
            f"{row['converged'] / row['runs']:.0%} ({100 * low:.0f}-{100 * high:.0f})",
            f"{row['median_evaluations']} ({fewest}-{most})" if row["converged"] else "-",
            "" if row["step"] == "full" else f"{row['wins_over_full']}:{row['losses_to_full']}",
        ]

    return Table(["search", "rule", "converged", "evaluations", "against full"], list(map(cells, rows)), "llrrr")


def s_choice_sections(summary: Summary) -> list[Section]:
    runs = sum(cell.runs for cell in summary.cells.values())
    stand_ins = sum(problem.stand_in for problem in summary.problems)
    scope = (
        f"{runs} runs of method 1. Problems: {len(summary.problems)}, of which {stand_ins} are stand-ins. "
        f"Arithmetics: {len(summary.machines)}. Members: {summary.members}. Seed: {summary.seed}."
    )
    key = (
        "In brackets are 95% intervals. Evaluations are the median of the runs that converged. The last column is wins "
        "to losses from the same start; a win is to converge alone, or in fewer evaluations."
    )
    table = variant_table([row for row in summary.rows() if row["machine"] == summary.focus])
    return [
        Section("Findings", [scope, *summary.findings()], level=1),
        Section(f"On {summary.focus}", table=table, notes=[key]),
    ]


def s_choice_page(summary: Summary, figures: dict[str, Any]) -> list[Section]:
    method = [
        problem_list(summary.problems),
        "Member 0 has the problem's own start. "
        "The others move each unknown by up to a thousandth of its size, or of 1. "
        "A run has converged when the norm of f is below 1e-6; it fails at 150 evaluations, or when the machine fails. "
        "No run is dropped. Below about 24 bits that tolerance is itself near the rounding level of f.",
        f"Comparisons are sign tests on runs from the same start, at the {LEVEL:.0%} level, "
        "divided among the comparisons made. They speak for these problems only.",
    ]
    shares = [
        [
            name,
            *(
                f"{summary.share(name, step, kind):.1%}"
                for step in ("incremental", "full")
                for kind in ("rounding", "truncation")
            ),
        ]
        for name in sorted(summary.machines, key=summary.bits.__getitem__)
    ]
    columns = ["machine", "incremental: rounding", "incremental: truncation", "full: rounding", "full: truncation"]
    others = groupby((row for row in summary.rows() if row["machine"] != summary.focus), lambda row: row["machine"])
    return [
        *s_choice_sections(summary),
        Section("Plots", level=1),
        Section(
            "The two errors of y/s", ["Medians over all rules, with the middle 80% shaded."], figure=figures["errors"]
        ),
        Section("Success and cost against precision", figure=figures["precision"]),
        Section(f"Performance profile on {summary.focus}", figure=figures["profile"]),
        Section("Every arithmetic", level=1),
        Section(
            f"Updates whose y/s is out by more than {SPOILT:.0%}, by the larger cause", table=Table(columns, shares)
        ),
        *(Section(f"On {name}", table=variant_table(list(rows))) for name, rows in others),
        Section("Method", method, facts=RULES, level=1),
    ]


def fingerprint_sections(result: Fingerprint) -> list[Section]:
    total, rows = len(result.figures), []
    for rank, group in groupby(result.matches, result.rank):
        names = list(group)
        rows.append(
            [f"{rank}{'=' * (len(names) > 1)}", f"{sum(result.matches[names[0]])} of {total}", ", ".join(names)]
        )
    ranking = Table(["rank", "equal", "arithmetics"], rows, "lrl")
    title = f"{result.source} on {len(result.matches)} arithmetics"
    telling = [
        [label, ", ".join(names) if len(names) <= 4 else f"{len(names)} of them"]
        for label, names in result.telling.items()
    ]
    apart = Section(
        "Figures that tell them apart" if telling else "No figure tells them apart.",
        table=Table(["figure", "reproduced by"], telling[:MOST_TELLING], "ll") if telling else None,
        notes=[f"There are {len(telling) - MOST_TELLING} more; --json lists them all."] * (len(telling) > MOST_TELLING),
    )
    return [Section(title, table=ranking, notes=["= marks a tie. A fitted figure counts as equal."]), apart]


def digits_sections(found: Sequence[Digits], members: int) -> list[Section]:
    sections = []
    for (source, case, name), group in groupby(found, lambda each: (each.source, each.case, each.machine)):
        rows = [
            [each.run, each.quantity, each.published, short(each.mean), short(each.deviation, 1)]
            + [str(each.method_digits), str(each.rounding_digits)]
            for each in group
        ]
        table = Table(["run", "", "published", "mean", "spread", "method", "rounding"], rows, "llrrrrr")
        sections.append(Section(f"{' '.join(dict.fromkeys([source, case]))}: {members} replays on {name}", table=table))
    sections[-1].notes = [
        "The last two columns divide the printed digits. A digit belongs to the method if it stands above twice the "
        "spread, which is the standard deviation. This does not say that the replay equals the figure.",
        *(
            f"{each.run} {each.quantity}: no value in {each.missing} of the replays, so no digit counts."
            for each in found
            if each.missing
        ),
    ]
    return sections


def methods_section(contest: Contest) -> Section:
    rows = [
        [
            each.method,
            f"{each.solved}/{len(contest.problems)}",
            short(each.median_evaluations and round(each.median_evaluations)),
        ]
        + [f"{each.mean_place:.1f}", str(each.rank_by_evaluations), f"{each.mean_rate:.3f}", str(each.rank_by_rate)]
        for each in contest.standings
    ]
    notes = [
        f"Solved means a norm below {TOLERANCE} within {BUDGET} evaluations of f (50 iterations for the 1971 methods). "
        "Evaluations are the median of the problems solved. "
        "Place is the mean position by evaluations, with failures last. "
        "R is the mean of Broyden's (8.1), failures included; a run that gains nothing counts as 0. "
        "Deflation and Milne's test pay for work beyond the first root.",
        problem_list(contest.problems),
    ]
    columns = ["method", "solved", "evaluations", "place", "rank", "R", "rank by R"]
    return Section(f"Methods on {contest.machine}", table=Table(columns, rows), notes=notes)
