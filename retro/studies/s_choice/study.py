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
from .runs import RunRecord, make_runs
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
    """Run each of the rules for Broyden's s, with both line searches, on many problems.

    Parameters
    ----------
    problems : list of str or Problem, optional
        Cases, standard problems or problem files. By default they are drawn from each family, and run under every
        condition and with the controls.
    machines : list of str, optional
        The arithmetics.
    members : int, optional
        How many nearby starts each problem has.
    seed : int, optional
        Of all that is random.
    out : str or Path, optional
        A folder for runs.csv, iterations.csv and a journal, from which the same call resumes.
    executor : concurrent.futures.Executor, optional
        It shares out the runs, with the same results as none.
    progress : callable, optional
        It is told how many runs are done, and how many there are.
    size : int, optional
        How many problems are drawn from each ordinary family. A hard family has more.
    conditions : list of str, optional
        Any of ``plain``, ``scaled``, ``cancelling`` and ``hard``.
    controls : bool, optional
        Run the controls with named problems too.
    full : bool, optional
        Add more problems, the other machines of the papers, 113 bits and the sweep of precisions.

    Returns
    -------
    Summary
        The counts. ``rows()`` has one for each rule, search and machine.

    Raises
    ------
    InputError
        If a name is unknown, or the folder is in use.
    RunError
        If a worker is lost.

    Examples
    --------
    >>> summary = s_choice(["case9"], ["kdf9"], members=1)
    >>> summary.rows()[0]["median_evaluations"]
    59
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


def run_task(task: tuple[Member, list[RunRecord]]) -> list[RunRecord]:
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
