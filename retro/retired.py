"""Functions that an earlier release offered, and that retro itself no longer calls.

They live on only so that programs written against that release keep working. `moved.py` gives each its old path.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from mpmath import MPContext

from algol_ports.broyden1965 import SEARCHES
from algol_ports.run import Vector

from .machines import Context
from .machines.engines.elementary import GUARD, Raw, scaled, size
from .machines.engines.processor import Processor
from .machines.hardware.arithmetic import Value
from .machines.inspection import inspect_number
from .problems import Problem
from .replay.cases import Case, Recipe
from .replay.problemfile import read_equations
from .replay.problemfile_toml import TomlTable
from .replay.verdicts import Replay
from .solve import choice_of, given_cases
from .solving.planning import with_choice
from .solving.root_check import check_root
from .studies.benchmark import operations, timing
from .studies.s_choice.counts import Cell, Unit, Variant
from .studies.s_choice.effects import Baseline, EffectVerdict, having
from .studies.s_choice.journal import Journal, StoredRun, as_stored, from_stored
from .studies.s_choice.mechanism import lost_run
from .studies.s_choice.members import Member
from .studies.s_choice.runs import RecordedUpdate, RunRecord, make_run, make_runs
from .studies.s_choice.summary import Performance, Summary
from .support import command
from .views import s_answer, s_findings, s_paper, s_tables
from .views.case_tables import case_sections
from .views.document import Section, Table
from .views.footnotes import Footnotes
from .views.glossary import Glossary
from .views.machines import number_fields
from .views.replayed_cases import ReplayedCase
from .views.replays import quantities_in
from .views.studies import conclusion

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


# The machines


def processor_elementary(self: Processor, function: Callable[..., Raw], *arguments: Value) -> Value:
    """One of mpmath's raw functions, worked out with a fixed number of extra bits and then rounded."""
    raw = [self.as_raw(x) for x in arguments]
    smallness = max(0, *(-size(x) for x in raw))  # near zero, a directed mode needs the second term of a series
    estimate = function(*raw, self.arithmetic.precision + GUARD + 2 * smallness, "n")
    return self.rounded(*scaled(estimate), self.arithmetic.mode)


# Problem files


def read_problem(table: TomlTable, name: str) -> Problem | None:
    """The built-in problem that a table names, or the equations that it gives, or None if it has neither."""
    return read_equations(table, name)[0]


# Solving


def distance_to_root(recipe: Recipe, point: Vector) -> float | None:
    """How far a point is from a true root, relative to each unknown's size. None if there is no root nearby."""
    check = check_root(recipe, point)
    return check.distance if check else None


def cases_to_solve(arguments: command.Arguments) -> list[Case]:
    """The typed equations, or a file's cases, with the method and settings of the command line laid over them."""
    return with_choice(given_cases(arguments), choice_of(arguments), warn=command.report)


# Views


def case_section(replay: Replay) -> Section:
    """The table of one case."""
    replayed = ReplayedCase(replay.case, [replay])
    section = case_sections(replayed, Footnotes())[0]
    section.terms = Glossary().new(quantities_in([replayed]))
    return section


def machines_inspect(ctx: Context, text: str, is_word: bool) -> dict[str, object]:
    """How a machine holds a number, as `retro machines --json` prints it."""
    return number_fields(inspect_number(ctx, text, is_word))


# Statistics


Z = 1.96  # for a 95% interval


def wilson(successes: int, n: int) -> tuple[float, float]:
    """Wilson's interval for a proportion of independent trials."""
    middle = (successes + Z * Z / 2) / (n + Z * Z)
    half = Z * math.sqrt(successes * (n - successes) / n + Z * Z / 4) / (n + Z * Z)
    return max(middle - half, 0.0) if successes else 0.0, min(middle + half, 1.0) if successes < n else 1.0


def sign_test(wins: int, losses: int) -> float:
    """The chance of at least this many wins, were wins and losses independent and equally likely."""
    n = wins + losses
    term, total = 1, 0
    for k in range(losses + 1):
        total, term = total + term, term * (n - k) // (k + 1)
    return float(total / 2**n)


# The benchmark


def mpmath_at_39_bits() -> MPContext:
    return timing.mpmath_at(39)


def benchmark_race(jobs: operations.Jobs, count: int) -> list[timing.Row]:
    return timing.as_rows(operations.race(jobs, count))


# The s-choice study's runs, which were dicts


def run_as_dict(run: RunRecord) -> StoredRun:
    row = as_stored(run) | {"updates": [list(update) for update in run.updates]}
    del row["ending"]
    return row


def run_from_dict(row: StoredRun) -> RunRecord:
    """The old functions each read only some of the keys, so the others may be missing."""
    blank = {"search": "", "step": "", "message": "", "evaluations": 0, "iterations": 0, "final_norm": None}
    return from_stored({**blank, "updates": [], **row})


def run_once(member: Member, search: str, step: str) -> tuple[StoredRun, bool]:
    run, had_choice = make_run(member, search, step)
    row = run_as_dict(run)
    del row["search"], row["step"]
    return row, had_choice


def run_member(member: Member, known: Sequence[StoredRun] = ()) -> list[StoredRun]:
    return [run_as_dict(run) for run in make_runs(member, [run_from_dict(row) for row in known])]


def run_cost(run: StoredRun) -> float:
    return run_from_dict(run).cost


def journal_get(self: Journal, member: Member) -> list[StoredRun]:
    return [run_as_dict(run) for run in self.load(member)]


def journal_set(self: Journal, member: Member, runs: list[StoredRun]) -> None:
    self.store(member, [run_from_dict(row) for row in runs])


def journal_from_first_release(self: Journal, member: Member) -> tuple[StoredRun, ...]:
    return tuple(run_as_dict(run) for run in self.from_earlier_release(member))


def summary_add(self: Summary, by_machine: dict[str, list[StoredRun]], member: Member | None = None) -> None:
    self.tally_start({name: [run_from_dict(row) for row in rows] for name, rows in by_machine.items()}, member)


def summary_count_run(self: Summary, cell: Cell, unit: Unit, run: StoredRun) -> None:
    self.tally_run(cell, unit, run_from_dict(run))


def summary_count_updates(self: Summary, cell: Cell, name: str, updates: list[list[Any]]) -> None:
    self.tally_updates(cell, name, [RecordedUpdate(*update) for update in updates])


def summary_count_loss(self: Summary, run: StoredRun, member: Member | None) -> None:
    self.tally_loss(run_from_dict(run), member)


def summary_pooled(self: Summary, name: str, step: str, part: str, searches: Sequence[str] = SEARCHES) -> Counter[str]:
    """The counter that is called `part`, of one rule, summed over some searches."""
    return sum((getattr(self.cells[Variant(name, search, step)], part) for search in searches), Counter())


def summary_is_hurt(self: Summary, name: str, step: str) -> bool:
    """Whether a rule is shown to converge less often than in binary64, with some search and condition."""
    effects = [effect for search in SEARCHES for effect in self.effects_of(search, step, Baseline.BINARY64, name)]
    return bool(having(EffectVerdict.WORSE, effects))


# The studies' sentences, which were their results' own methods


def summary_findings(self: Summary) -> list[str]:
    return s_findings.findings(self)


def summary_caveat(self: Summary) -> list[str]:
    return s_findings.caveat(self)


def summary_at_focus(self: Summary) -> list[str]:
    return s_findings.answers(self)


def summary_headline(self: Summary, search: str) -> str:
    return s_findings.headline(self, search)


def summary_recovery(self: Summary, search: str) -> list[str]:
    return s_findings.recovery(self, search)


def summary_evidence(self: Summary, search: str) -> list[str]:
    return s_findings.evidence(self, search)


def summary_broydens_reason(self: Summary) -> list[str]:
    return s_answer.broydens_reason(self)


def summary_mechanism(self: Summary, search: str) -> list[str]:
    return [*s_findings.zeros_of_y(self, search), *s_findings.error_shares(self, search)]


def summary_best_rule(self: Summary) -> str:
    return s_findings.best_rule(self)


def summary_onset(self: Summary) -> list[str]:
    return s_findings.onset(self)


fingerprint_conclusion = property(conclusion)


# The s-choice study's page


def s_choice_page(summary: Summary, figures: dict[str, Figure]) -> list[Section]:
    """The page of any summary. One that `s_choice` did not make has yet to run its example again."""
    if summary.example and not summary.lost_run:
        summary.lost_run = lost_run(*summary.example)
    return s_paper.paper(summary, figures)


def variant_table(rows: Sequence[dict[str, Any]]) -> Table:
    return s_tables.performance_table([Performance(**row) for row in rows])


def precision_panel(summary: Summary, search: str, of_success: bool, axes: Axes) -> None:
    from .views import s_plots

    panel = s_plots.success_panel if of_success else s_plots.cost_panel
    panel(summary, search, axes)
