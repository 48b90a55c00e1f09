"""The studies' results as sections."""

from collections.abc import Sequence
from itertools import groupby

from ..moved import keep_old_names
from ..problems import Problem
from ..studies.digits import Digits
from ..studies.fingerprint import Fingerprint
from ..studies.methods import BUDGET, TOLERANCE, Contest
from .document import Section, Table, short

MOST_TELLING = 12


def problem_list(problems: Sequence[Problem]) -> str:
    own = ", ".join(problem.name for problem in problems if not problem.stand_in)
    others = ", ".join(problem.name for problem in problems if problem.stand_in)
    return " ".join(
        [f"Problems: {own}."] * bool(own) + [f"Stand-ins for Broyden's lost cases: {others}."] * bool(others)
    )


def fingerprint_sections(result: Fingerprint) -> list[Section]:
    total, rows = len(result.pieces), []
    for rank, group in groupby(result.matches, result.rank):
        names = list(group)
        rows.append([f"{rank}{'=' * (len(names) > 1)}", f"{result.scores[names[0]]} of {total}", ", ".join(names)])
    ranking = Table(["rank", "pieces", "arithmetics"], rows, "lrl")
    title = f"{result.source} on {len(result.matches)} arithmetics"
    telling = [
        [label, f"{result.chances[label]:.0%}", ", ".join(names) if len(names) <= 4 else f"{len(names)} of them"]
        for label, names in result.telling.items()
    ]
    apart = Section(
        "Figures that tell them apart" if telling else "No figure tells them apart.",
        table=Table(["figure", "chance", "reproduced by"], telling[:MOST_TELLING], "lrl") if telling else None,
        notes=[f"There are {len(telling) - MOST_TELLING} more; --json lists them all."] * (len(telling) > MOST_TELLING),
    )
    key = (
        "= marks a tie. A run's Nm and R are one piece of evidence, and a fitted figure counts as equal. "
        "A count that is an input is left out. A figure's chance is the share of replays with stochastic rounding "
        "that give it."
    )
    return [
        Section(title, table=ranking, notes=[key]),
        apart,
        *([Section("", [result.conclusion])] if result.machine else []),
    ]


def digits_sections(found: Sequence[Digits], members: int) -> list[Section]:
    sections = []
    for (source, case, name), group in groupby(found, lambda each: (each.source, each.case, each.machine)):
        rows = [
            [each.run, each.quantity, each.published, short(each.mean), short(each.deviation, 1), short(each.drift, 1)]
            + [f"{each.method_digits} of {each.method_digits + each.rounding_digits}"]
            for each in group
        ]
        table = Table(["run", "", "published", "mean", "spread", "drift", "own"], rows, "llrrrrr")
        sections.append(Section(f"{' '.join(dict.fromkeys([source, case]))}: {members} replays on {name}", table=table))
    sections[-1].notes = [
        "The last column counts the printed digits that are the method's own: those above twice the spread, which is "
        "the standard deviation, and above twice the drift, which is how far the figure moves at greater precisions. "
        "This does not say that the replay equals the figure.",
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


keep_old_names(__name__)
