"""Did rounding spoil Broyden's incremental s? Planning the runs, making them, and writing them down."""

import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import compress, groupby, product
from pathlib import Path

from ..machines import HISTORICAL, machine
from ..moved import keep_old_names
from ..problems import Problem
from ..problems.conditions import CONDITIONS, under
from ..problems.families import FAMILY_NAMES, family
from ..support.errors import InputError, unknown
from ..support.files import replacing
from ..support.parallel import Progress, as_finished
from ..support.text import csv_text
from .controls import CONTROLS
from .ensemble import RULES, SWEEP_TOLERANCES, TOLERANCE, UPDATE_COLUMNS, Member, Protocol, Row, outcome_of, run_member
from .journal import Journal, opened
from .s_summary import Summary
from .testbed import find_problems

# For named problems.
SWEEP = tuple(f"p{bits}-nearest-even" for bits in (16, 20, 24, 28, 32, 39, 64))
MACHINES = (*HISTORICAL, "binary64", *SWEEP, "p39-stochastic")
MEMBERS = 2
# For the drawn families.
SIZE = 14  # as many as MINPACK has
BUDGET = 450  # three times Broyden's
SPLIT = 1  # problems of each family whose updates are recorded, since that costs ten times the run
# For `full`.
FULL_SIZE = 40
SWEPT = tuple(f"p{bits}-nearest-even" for bits in (24, 28, 32, 39, 46, 53))

PAIR = ("full", "incremental")
RUN_COLUMNS = ("converged", "evaluations", "final_norm", "iterations", "message")
KEY_COLUMNS = ("problem", "machine", "search", "step", "member")


@dataclass(frozen=True)
class Design:
    families: dict[str, list[Problem]]  # a named problem is a family by itself
    conditions: list[str]
    machines: list[str]  # these run every rule
    extra: list[str]  # and these only the full step and the incremental rule
    members: int
    seed: int
    is_drawn: bool
    has_controls: bool
    has_sweep: bool

    def protocol(self, name: str, index: int) -> Protocol:
        is_main = name in self.machines
        steps = (*RULES, *CONTROLS) if is_main and self.has_controls else RULES if is_main else PAIR
        tolerances = SWEEP_TOLERANCES if self.has_sweep and name in SWEPT else (TOLERANCE,)
        if not self.is_drawn:
            return Protocol(steps, tolerances=tolerances, split=RULES if is_main else ())
        split = PAIR if index < SPLIT and name == self.machines[0] else ()
        return Protocol(steps, BUDGET, tuple(dict.fromkeys((SWEEP_TOLERANCES[0], *tolerances))), split)

    def __iter__(self) -> Iterator[Member]:
        for condition, (kind, problems) in product(self.conditions, self.families.items()):
            for index, problem in enumerate(under(condition, each, self.seed) for each in problems):
                for number, name in product(range(self.members), self.machines + self.extra):
                    yield Member(problem, name, number, self.seed, self.protocol(name, index), condition, kind)


def s_choice(
    problems: Sequence[str | Problem] | None = None,
    machines: Sequence[str] | None = None,
    *,
    members: int | None = None,
    seed: int = 0,
    out: str | Path | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    size: int | None = None,
    conditions: Sequence[str] = (),
    controls: bool = False,
    full: bool = False,
) -> Summary:
    """Run every rule for s, with both searches, on each problem, machine and member.

    With no `problems`, it draws `size` from each family, under every condition and with the controls. `full` adds more
    problems, the other historical machines and the sweep. `out` gets runs.csv, iterations.csv, and a journal from which
    the same call resumes. Any executor gives the same results as none.
    """
    is_drawn = not problems
    members = (1 if is_drawn else MEMBERS) if members is None else members
    size = (FULL_SIZE if full else SIZE) if size is None else size
    if members < 1 or size < 1:
        raise InputError("there must be at least one member, and one problem in each family")
    conditions = list(dict.fromkeys(name.strip().lower() for name in conditions))
    if wrong := [name for name in conditions if name not in CONDITIONS]:
        raise unknown("condition", wrong[0], CONDITIONS)
    if is_drawn:
        families = {name: family(name, size, seed) for name in FAMILY_NAMES}
    else:
        families = {problem.name: [problem] for problem in find_problems(problems)}
    chosen = [*(machines or (["kdf9"] if is_drawn else MACHINES)), *HISTORICAL * full]
    names = list(dict.fromkeys(machine(name).name for name in chosen))
    controls = controls or is_drawn or full
    extra = [name for name in [*["binary64"] * controls, *SWEPT * full] if name not in names]
    conditions = conditions or (list(CONDITIONS) if is_drawn else ["plain"])
    design = Design(families, conditions, names, extra, members, seed, is_drawn, controls, full)
    summary = Summary([problem for each in families.values() for problem in each], names, members, seed)
    summary.is_drawn, summary.swept = is_drawn, SWEPT * full
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        journal = stack.enter_context(opened(folder))
        try:
            finish(design, journal, executor, progress)
        finally:  # after Ctrl-C too, so that the tables hold what has finished
            collect(journal, iter(design), folder, summary)
    return summary


def run_task(task: tuple[Member, tuple[Row, ...]]) -> list[Row]:
    return run_member(*task)


def finish(design: Design, journal: Journal, executor: Executor | None, progress: Progress | None) -> None:
    waiting = bytes(member not in journal for member in design)
    done, total = waiting.count(0), len(waiting)
    tasks = ((member, journal.from_earlier_release(member)) for member in compress(design, waiting))
    for (member, _), runs in as_finished(run_task, tasks, executor):
        journal[member], done = runs, done + 1
        if progress:
            progress(done, total)


def collect(journal: Journal, plan: Iterator[Member], folder: Path, summary: Summary) -> None:
    """Stream the finished members, in the plan's order, into the two tables and the summary."""
    with ExitStack() as stack:
        runs_file, updates_file = (
            stack.enter_context(
                open(stack.enter_context(replacing(folder / name)), "w", encoding="utf-8", errors="replace", newline="")
            )
            for name in ("runs.csv", "iterations.csv")
        )
        runs_file.write(csv_text([[*KEY_COLUMNS, *RUN_COLUMNS, "stand_in", "condition", "family", "outcome"]]))
        updates_file.write(csv_text([[*KEY_COLUMNS, *UPDATE_COLUMNS]]))
        for _, group in groupby(plan, lambda member: (member.problem.name, member.number)):
            finished = [(member, runs) for member in group if (runs := journal[member])]
            for member, runs in finished:
                origin = member.problem.stand_in, member.condition, member.family
                for run in runs:
                    key = [member.problem.name, member.machine, run["search"], run["step"], member.number]
                    runs_file.write(csv_text([[*key, *(run[name] for name in RUN_COLUMNS), *origin, outcome_of(run)]]))
                    updates_file.write(csv_text([*key, *update] for update in run["updates"]))
            if finished:
                summary.add({member.machine: runs for member, runs in finished}, finished[0][0])


keep_old_names(__name__)
