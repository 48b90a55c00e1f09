"""The study from end to end: plan the members, run those that the journal lacks, and add them all up."""

import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import replace
from itertools import compress, groupby
from pathlib import Path

from ...problems import Problem
from ...support.parallel import Progress, as_finished
from .design import Design, plan
from .journal import Journal, opened
from .mechanism import lost_run, routed_run
from .members import Member
from .runs import Run, make_runs
from .screen import hard_families
from .summary import Summary
from .tables import tables_in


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

    With no `problems`, it draws `size` from each ordinary family, under every condition and with the controls, and
    more from each hard family. `full` adds more problems, the other historical machines, 113 bits and the sweep. `out`
    gets runs.csv, iterations.csv, and a journal from which the same call resumes. Any executor gives the same results
    as none.
    """
    design = plan(
        problems, machines, members=members, seed=seed, size=size, conditions=conditions, controls=controls, full=full
    )
    summary = Summary(design.problems, design.machines, design.members, seed)
    summary.is_drawn, summary.swept = design.is_drawn, design.swept
    with ExitStack() as stack:
        if out is None:
            out = stack.enter_context(tempfile.TemporaryDirectory())
        folder = Path(out)
        journal = stack.enter_context(opened(folder))
        try:
            if design.hard_size:
                design = replace(design, hard_families=hard_families(design.hard_size, seed, executor))
            finish(design, journal, executor, progress)
        finally:  # after Ctrl-C too, so that the tables hold what has finished
            collect(journal, design, folder, summary)
    if summary.example:
        summary.lost_run = lost_run(*summary.example)
    if summary.hard.example:
        summary.routed_run = routed_run(summary.hard.example)
    return summary


def finish(design: Design, journal: Journal, executor: Executor | None, progress: Progress | None) -> None:
    """Run each member that is not yet in the journal, and store it there."""
    is_waiting = [member not in journal for member in design]
    done, total = is_waiting.count(False), len(is_waiting)
    tasks = ((member, journal.from_earlier_release(member)) for member in compress(design, is_waiting))
    for (member, _), runs in as_finished(run_task, tasks, executor):
        journal.store(member, runs)
        done += 1
        if progress:
            progress(done, total)


def run_task(task: tuple[Member, list[Run]]) -> list[Run]:
    member, known = task
    return make_runs(member, known)


def collect(journal: Journal, plan: Iterable[Member], folder: Path, summary: Summary) -> None:
    """Stream the finished members, in the plan's order, into the two tables and the summary."""
    with tables_in(folder) as tables:
        for _, group in groupby(plan, key=lambda member: (member.problem.name, member.number)):
            same_start = list(group)  # one member for each machine
            by_machine = {}
            for member in same_start:
                if runs := journal.load(member):
                    by_machine[member.machine] = runs
                for run in runs:
                    tables.write(member, run)
            if by_machine:
                summary.tally_start(by_machine, same_start[0])
