"""The results of the fingerprint, digits and methods studies, as sections."""

from collections.abc import Sequence
from itertools import groupby

from ..moved import keep_old_names
from ..problems import Problem
from ..studies.digits import Digits
from ..studies.fingerprint import Fingerprint
from ..studies.methods import BUDGET, TOLERANCE, Contest, Standing
from .document import Section, Table, short

MOST_TELLING = 12  # figures to list
MOST_NAMED = 4  # arithmetics to name beside one figure


def problem_list(problems: Sequence[Problem]) -> str:
    """Name the problems, with the stand-ins apart."""
    genuine = [problem.name for problem in problems if not problem.stand_in]
    stand_ins = [problem.name for problem in problems if problem.stand_in]
    sentences = []
    if genuine:
        sentences.append(f"Problems: {', '.join(genuine)}.")
    if stand_ins:
        sentences.append(f"Stand-ins for Broyden's lost cases: {', '.join(stand_ins)}.")
    return " ".join(sentences)


# Fingerprint


def fingerprint_sections(result: Fingerprint) -> list[Section]:
    sections = [ranking_section(result), telling_section(result)]
    if result.machine:  # the first release did not record it
        sections.append(Section("", [conclusion(result)]))
    return sections


def ranking_section(result: Fingerprint) -> Section:
    """The arithmetics, by how many pieces of evidence they reproduce."""
    rows = []
    for rank, group in groupby(result.matches, key=result.rank):
        names = list(group)
        rank_text = f"{rank}=" if len(names) > 1 else str(rank)
        rows.append([rank_text, f"{result.scores[names[0]]} of {len(result.pieces)}", ", ".join(names)])
    key = (
        "= marks a tie. A run's Nm and R are one piece of evidence, and a fitted figure counts as equal. "
        "A count that is an input is left out. A figure's chance is the share of replays with stochastic rounding "
        "that give it."
    )
    table = Table(["rank", "pieces", "arithmetics"], rows, align="lrl")
    return Section(f"{result.source} on {len(result.matches)} arithmetics", table=table, notes=[key])


def telling_section(result: Fingerprint) -> Section:
    """The figures that only some arithmetics reproduce."""
    rows = []
    for label, names in result.telling.items():
        reproduced_by = ", ".join(names) if len(names) <= MOST_NAMED else f"{len(names)} of them"
        rows.append([label, f"{result.chances[label]:.0%}", reproduced_by])
    if not rows:
        return Section("No figure tells them apart.")
    notes = []
    if len(rows) > MOST_TELLING:
        notes.append(f"There are {len(rows) - MOST_TELLING} more; --json lists them all.")
    table = Table(["figure", "chance", "reproduced by"], rows[:MOST_TELLING], align="lrl")
    return Section("Figures that tell them apart", table=table, notes=notes)


def conclusion(result: Fingerprint) -> str:
    """How far the figures support the machine that the paper names."""
    score = result.scores[result.machine]
    opening = f"{result.machine} reproduces {score} of {len(result.pieces)} pieces of evidence."
    if score == 0:
        return f"{opening} The figures give it no support."
    ahead = result.rank(result.machine) - 1
    if ahead:
        return f"{opening} Other arithmetics reproduce more ({ahead} of them), so the figures do not favour it."
    level = list(result.scores.values()).count(score) - 1
    rivals = f"{level} of the other arithmetics tried do as well" if level else "no other arithmetic tried does as well"
    replays = len(result.by_chance)
    return (
        f"{opening} Those are consistent with its rounding, and {rivals}. Stochastic rounding at its precision "
        f"gives them all in {round(result.joint_chance * replays)} of {replays} replays."
    )


# Digits


def digits_sections(found: Sequence[Digits], members: int) -> list[Section]:
    """A table for each case, with the notes under the last."""
    sections = []
    for (source, case, name), figures in groupby(
        found, key=lambda figure: (figure.source, figure.case, figure.machine)
    ):
        label = case if case == source else f"{source} {case}"
        columns = ["run", "", "published", "mean", "spread", "drift", "own"]
        table = Table(columns, [digits_row(figure) for figure in figures], align="llrrrrr")
        sections.append(Section(f"{label}: {members} replays on {name}", table=table))
    notes = [
        "The last column counts the printed digits that are the method's own: those above twice the spread, which is "
        "the standard deviation, and above twice the drift, which is how far the figure moves at greater precisions. "
        "This does not say that the replay equals the figure."
    ]
    for figure in found:
        if figure.missing:
            notes.append(
                f"{figure.run} {figure.quantity}: no value in {figure.missing} of the replays, so no digit counts."
            )
    sections[-1].notes = notes
    return sections


def digits_row(figure: Digits) -> list[str]:
    return [
        figure.run,
        figure.quantity,
        figure.published,
        short(figure.mean),
        short(figure.deviation, digits=1),
        short(figure.drift, digits=1),
        f"{figure.method_digits} of {figure.method_digits + figure.rounding_digits}",
    ]


# Methods


def methods_section(contest: Contest) -> Section:
    columns = ["method", "solved", "evaluations", "place", "rank", "R", "rank by R"]
    rows = [standing_row(standing, len(contest.problems)) for standing in contest.standings]
    notes = [
        f"Solved means a norm below {TOLERANCE} within {BUDGET} evaluations of f (50 iterations for the 1971 methods). "
        "Evaluations are the median of the problems solved. "
        "Place is the mean position by evaluations, with failures last. "
        "R is the mean of Broyden's (8.1), failures included; a run that gains nothing counts as 0. "
        "Deflation and Milne's test pay for work beyond the first root.",
        problem_list(contest.problems),
    ]
    return Section(f"Methods on {contest.machine}", table=Table(columns, rows), notes=notes)


def standing_row(standing: Standing, problems: int) -> list[str]:
    evaluations = standing.median_evaluations
    return [
        standing.method,
        f"{standing.solved}/{problems}",
        "-" if evaluations is None else str(round(evaluations)),
        f"{standing.mean_place:.1f}",
        str(standing.rank_by_evaluations),
        f"{standing.mean_rate:.3f}",
        str(standing.rank_by_rate),
    ]


keep_old_names(__name__)
