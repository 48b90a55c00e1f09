"""The tables of the s-choice study. Unless one says otherwise, it is about the summary's focus."""

from collections.abc import Sequence

from ..studies.s_choice.controls import EXACT_Y
from ..studies.s_choice.counts import SMALLER_BUDGETS, Variant
from ..studies.s_choice.effects import Baseline
from ..studies.s_choice.mechanism import LostRun
from ..studies.s_choice.members import FULL, INCREMENTAL, LOOSE_TOLERANCE, TOLERANCE
from ..studies.s_choice.runs import Outcome
from ..studies.s_choice.summary import Endings, Performance, Summary
from .document import Table, short
from .s_findings import SEARCHES_AS_SHOWN

MOST_TRIALS = 4


def percent(count: int, total: int) -> str:
    return f"{count / total:.0%}"


def by_condition(summary: Summary, variant: Variant) -> list[Endings]:
    return [summary.endings(variant, condition) for condition in summary.conditions]


def success_table(summary: Summary, search: str) -> Table:
    """The share of runs that converge under each condition, for Broyden's two rules and the controls that were run."""
    variants = {
        "full step": Variant(summary.focus, search, FULL),
        "incremental": Variant(summary.focus, search, INCREMENTAL),
        "incremental, y exact": Variant(summary.focus, search, EXACT_Y),
        "incremental, in binary64": Variant("binary64", search, INCREMENTAL),
    }
    rows = []
    for label, variant in variants.items():
        if variant in summary.cells:
            endings = by_condition(summary, variant)
            rows.append([label, *(percent(ended.by_outcome[Outcome.CONVERGED], ended.runs) for ended in endings)])
    return Table(["runs that converge", *summary.conditions], rows)


def differences_table(summary: Summary, search: str) -> Table:
    """The differences between the rows of `success_table`, with their intervals and verdicts."""
    comparisons = {
        "incremental minus full step": (INCREMENTAL, Baseline.FULL_STEP),
        "incremental minus y exact": (INCREMENTAL, Baseline.EXACT_Y),
        "incremental minus binary64": (INCREMENTAL, Baseline.BINARY64),
        "y exact minus full step": (EXACT_Y, Baseline.FULL_STEP),
    }
    rows = []
    for label, (step, against) in comparisons.items():
        if effects := summary.effects_of(search, step, against):
            rows.append([label, *(f"{effect} {effect.verdict}" for effect in effects)])
    columns = ["difference, in points", *summary.conditions]
    return Table(columns, rows, align="l" * len(columns))


def trials_table(run: LostRun) -> Table:
    """The last trials of a run that rounding made fail."""
    rows = [
        [str(index), f"{trial.t:.12g}", f"{trial.x[0]:.13g}", short(trial.f[0], digits=7)]
        for index, trial in enumerate(run.line)
    ]
    return Table(["trial", "t", "x1", "f1"], rows[-MOST_TRIALS:], align="rrrr")


def performance_table(performances: Sequence[Performance]) -> Table:
    """The success and the cost of some variants, over all conditions."""
    rows = [performance_row(performance) for performance in performances]
    return Table(["search", "rule", "converged", "evaluations", "against full"], rows, align="llrrr")


def performance_row(performance: Performance) -> list[str]:
    converged = percent(performance.converged, performance.runs)
    low, high = performance.success_interval
    if low is not None and high is not None:
        converged += f" ({100 * low:.0f}-{100 * high:.0f})"
    evaluations = short(performance.median_evaluations)
    fewest, most = performance.evaluations_interval
    if fewest is not None:
        evaluations += f" ({fewest}-{most})"
    against_full = "" if performance.step == FULL else f"{performance.wins_over_full}:{performance.losses_to_full}"
    return [performance.search, performance.step, converged, evaluations, against_full]


def held_out_table(summary: Summary) -> Table:
    """The rules that are not Broyden's against the full step, on half of the families."""
    cells: dict[str, list[str]] = {}
    for effect in summary.held_out:  # they come in the order of the conditions
        cells.setdefault(f"{effect.step}, {effect.search}", []).append(str(effect))
    return Table(["rule minus full step", *summary.conditions], [[label, *row] for label, row in cells.items()])


def broydens_variants(summary: Summary) -> dict[str, Variant]:
    """Broyden's two rules with each search, by the labels of their rows."""
    return {
        f"{step}, {search}": Variant(summary.focus, search, step)
        for search in SEARCHES_AS_SHOWN
        for step in (FULL, INCREMENTAL)
    }


def outcomes_table(summary: Summary) -> Table:
    """How many runs ended in each way, over all conditions."""
    rows = []
    for label, variant in broydens_variants(summary).items():
        endings = by_condition(summary, variant)
        counts = [sum(ended.by_outcome[outcome] for ended in endings) for outcome in Outcome]
        rows.append([label, *map(str, counts)])
    return Table(["rule and search", *Outcome], rows)


def limits_table(summary: Summary) -> Table:
    """The share of runs that converge within each smaller budget, within the whole one, and to a looser tolerance."""
    rows = []
    for label, variant in broydens_variants(summary).items():
        endings = by_condition(summary, variant)
        counts = [sum(ended.by_budget[budget] for ended in endings) for budget in SMALLER_BUDGETS]
        for tolerance in (TOLERANCE, LOOSE_TOLERANCE):
            counts.append(sum(ended.by_tolerance.get(tolerance, 0) for ended in endings))
        rows.append([label, *(percent(count, summary.cells[variant].runs) for count in counts)])
    return Table(["rule and search", *map(str, SMALLER_BUDGETS), str(summary.budget), LOOSE_TOLERANCE], rows)


def machines_table(summary: Summary) -> Table:
    """The incremental rule against the full step, on every machine."""
    rows = []
    for search in SEARCHES_AS_SHOWN:
        for name in summary.machines:
            if effects := summary.effects_of(search, INCREMENTAL, Baseline.FULL_STEP, name):
                rows.append([f"{name}, {search}", *map(str, effects)])
    return Table(["incremental minus full step", *summary.conditions], rows)
