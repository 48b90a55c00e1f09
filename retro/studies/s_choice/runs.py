"""Making a member's runs, and what is kept of each."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

from algol_ports import Ending, Exit, Result, broyden1965
from algol_ports.broyden1965 import SEARCHES, Trial, Update
from algol_ports.run import Real, Step, Vector

from ...machines import machine
from ...replay.quantities import convergence_rate, first_norm, last_norm
from ...replay.verdicts import as_statistic
from .controls import CONTROLS, LONG_ONLY, Control, long_only
from .error_split import ErrorSplitter
from .members import FALLBACK, INCREMENTAL, OTHER_METHODS, RULES, TOLERANCE, Member, own_increments

EstimateY = Callable[[list[Trial], Vector, Real, Vector], Vector]  # given the line's trials, p, s and y


class Outcome(StrEnum):
    """The four classes into which the study sorts the endings of its runs. Stored pickles hold this name."""

    CONVERGED = "converged"
    MACHINE_FAILURE = "machine failure"  # a division by zero, an overflow or a singular matrix
    STALL = "stall"  # it spent its budget, and gained under a tenth in the second half of its iterations
    BUDGET = "budget"  # it spent its budget while it was still gaining


class RecordedUpdate(NamedTuple):
    """One correction of the matrix H. The fields are columns of iterations.csv; `Errors` explains the last three."""

    iteration: int
    t: float
    s: float
    s_over_t: float | None
    truncation: float | None
    rounding: float | None
    h_error: float | None


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """What is kept of one run, as it stood when it reached Broyden's tolerance or failed."""

    search: str
    step: str  # the rule for s, a control, or another method
    ending: Exit
    message: str
    evaluations: int
    iterations: int
    final_norm: float | None
    updates: Sequence[RecordedUpdate] = ()  # empty unless the protocol asks for them
    y_was_zero: bool | None = None  # in any update. The first release did not record it
    needs: dict[str, int] = field(default_factory=dict)  # the least budget that reaches each tolerance that was reached
    # The first three releases did not record these.
    rate: float | None = None  # Broyden's R
    choices: int = 0  # line searches of two trials or more, in which a rule has a choice
    long_secants: int = 0  # those that ended with |s| > |t|

    @property
    def converged(self) -> bool:
        return self.ending is Exit.CONVERGED

    @property
    def outcome(self) -> Outcome:
        match self.ending:
            case Exit.CONVERGED:
                return Outcome.CONVERGED
            case Exit.BUDGET_SPENT_IN_STALL:
                return Outcome.STALL
            case Exit.BUDGET_SPENT:
                return Outcome.BUDGET
            case _:
                return Outcome.MACHINE_FAILURE

    @property
    def cost(self) -> float:
        """Its evaluations, or infinity if it failed."""
        return float(self.evaluations) if self.converged else math.inf


def solve(
    member: Member,
    search: str,
    step: str,
    on_update: Callable[[Update], None] | None = None,
    estimate_y: EstimateY | None = None,
) -> Result:
    """Run Broyden's program on a member. A control may bring its own `estimate_y`, in place of the one given."""
    ctx = machine(member.machine, member.seed + member.number)
    settings: dict[str, Any] = {"step": step}
    if step in CONTROLS:
        settings = {"step": CONTROLS[step]}
        estimate_y = Control(step, member.problem, ctx)
    elif step == LONG_ONLY:
        settings = {"step": long_only}
    elif step in OTHER_METHODS:
        settings = {"method": step}
    if member.protocol.has_own_increments:
        settings["h"] = own_increments(member.start)
    return broyden1965.solve(
        member.problem.bind(ctx),
        member.start,
        ctx=ctx,
        search=search,
        max_evaluations=member.protocol.budget,
        tolerance=member.protocol.tolerances[-1],
        on_update=on_update,
        estimate_y=estimate_y,
        **settings,
    )


class UpdateRecorder:
    """An `on_update` for broyden1965.solve that keeps each update, with its errors."""

    def __init__(self, member: Member) -> None:
        self.errors_of = ErrorSplitter(member.problem, machine(member.machine))
        self.updates: list[RecordedUpdate] = []

    def __call__(self, update: Update) -> None:
        t, s = float(update.t), float(update.s)
        s_over_t = abs(s / t) if t else None
        self.updates.append(RecordedUpdate(update.nit, t, s, s_over_t, *self.errors_of(update)))


def make_run(member: Member, search: str, step: str) -> tuple[RunRecord, bool]:
    """Make one run. Also tell whether the rule ever had a choice, which needs a line search of two trials or more."""
    y_was_zero = False

    def watch_y(line: list[Trial], p: Vector, s: Real, y: Vector) -> Vector:
        nonlocal y_was_zero
        y_was_zero = y_was_zero or not any(y)
        return y

    recorder = UpdateRecorder(member) if step in member.protocol.split else None
    result = solve(member, search, step, on_update=recorder, estimate_y=watch_y)
    points = result.steps("start", "iteration")
    crossings = first_crossings(points, member.protocol.tolerances)
    reported = as_it_stood(points[crossings[TOLERANCE]]) if TOLERANCE in crossings else result
    choices = [iteration for iteration in result.steps("iteration") if iteration["trials"] > 1]
    run = RunRecord(
        search=search,
        step=step,
        ending=reported.ending.kind,
        message=reported.message,
        evaluations=reported.nfev,
        iterations=reported.nit,
        final_norm=as_statistic(last_norm(reported)),
        updates=recorder.updates if recorder else [],
        y_was_zero=y_was_zero,
        needs={tolerance: least_budget(points, index) for tolerance, index in crossings.items()},
        rate=convergence_rate(first_norm(result), last_norm(reported), reported.nfev),
        choices=len(choices),
        long_secants=sum(abs(iteration["s"]) > abs(iteration["t"]) for iteration in choices),
    )
    return run, bool(choices)


def first_crossings(points: list[Step], tolerances: Sequence[str]) -> dict[str, int]:
    """For each tolerance that a run reached, the index of the first point whose norm is below it."""
    if not points:
        return {}
    ctx = points[0]["norm"].context
    crossings = {}
    for tolerance in tolerances:
        limit = ctx.literal(tolerance)
        for index, point in enumerate(points):
            if point["norm"] < limit:
                crossings[tolerance] = index
                break
    return crossings


def least_budget(points: list[Step], index: int) -> int:
    """The least budget with which a run gets to this point. The budget is tested only between iterations."""
    if index == 0:
        return 0
    return int(points[index - 1]["nfev"]) + 1


def as_it_stood(point: Step) -> Result:
    """The result that a run would have had, if it had stopped at this point on reaching Broyden's tolerance."""
    ending = Ending(Exit.CONVERGED, tolerance=float(TOLERANCE))
    return Result.from_ending(ending, x=point["x"], fun=[], nit=point["nit"], nfev=point["nfev"], trace=[point])


def make_runs(member: Member, known: Sequence[RunRecord] = ()) -> list[RunRecord]:
    """All of a member's runs, by search and then by rule. Those that are `known` are not made again."""
    runs = []
    for search in SEARCHES:
        runs += runs_of_search(member, search, [run for run in known if run.search == search])
    return runs


def runs_of_search(member: Member, search: str, known: list[RunRecord]) -> list[RunRecord]:
    """A member's runs with one search. A run that is sure to repeat an earlier one is copied from it."""
    runs = {run.step: run for run in known}
    without_choice = None  # a run in which every rule takes s = t throughout
    steps = member.protocol.steps_with(search)
    for step in steps:
        if step in runs:
            continue
        if step == FALLBACK and INCREMENTAL in runs and runs[INCREMENTAL].y_was_zero is False:
            runs[step] = copied(runs[INCREMENTAL], step, member)  # it would never fall back
        elif step in RULES and without_choice:
            runs[step] = copied(without_choice, step, member)
        else:
            runs[step], had_choice = make_run(member, search, step)
            if step in RULES and not had_choice:
                without_choice = runs[step]
    return [runs[step] for step in steps]


def copied(run: RunRecord, step: str, member: Member) -> RunRecord:
    """The same run, as another rule's."""
    updates = run.updates if step in member.protocol.split else []
    return replace(run, step=step, updates=updates)
