"""Did rounding spoil Broyden's incremental s? Running the ensembles, and keeping what has finished."""

import json
import sqlite3
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from itertools import groupby
from pathlib import Path

from ..machines import HISTORICAL, machine
from ..problems import Problem
from ..support.errors import InputError
from ..support.files import replacing
from ..support.parallel import Progress, as_finished
from ..support.text import csv_text
from .ensemble import UPDATE_COLUMNS, Member, Row, run_member
from .s_summary import Summary
from .testbed import find_problems

SWEEP = tuple(f"p{bits}-nearest-even" for bits in (16, 20, 24, 28, 32, 39, 64))
MACHINES = (*HISTORICAL, "binary64", *SWEEP, "p39-stochastic")
MEMBERS = 2
JOURNAL = "finished.sqlite"
RUN_COLUMNS = ("converged", "evaluations", "final_norm", "iterations", "message")
KEY_COLUMNS = ("problem", "machine", "search", "step", "member")


class Journal:
    """Finished members, on disk. Each is stored whole or not at all."""

    def __init__(self, path: Path) -> None:
        self.database = sqlite3.connect(path, isolation_level=None)
        self.database.execute("pragma synchronous = off")
        self.database.execute("create table if not exists members (key text primary key, runs blob)")

    def __contains__(self, member: Member) -> bool:
        return bool(self.database.execute("select 1 from members where key = ?", [member.key]).fetchone())

    def __getitem__(self, member: Member) -> list[Row]:
        (runs,) = self.database.execute("select runs from members where key = ?", [member.key]).fetchone()
        return list(json.loads(zlib.decompress(runs)))

    def __setitem__(self, member: Member, runs: list[Row]) -> None:
        self.database.execute(
            "replace into members values (?, ?)", [member.key, zlib.compress(json.dumps(runs).encode())]
        )

    def close(self) -> None:
        self.database.close()


def s_choice(
    problems: Sequence[str | Problem] | None = None,
    machines: Sequence[str] | None = None,
    *,
    members: int = MEMBERS,
    seed: int = 0,
    out: str | Path | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Summary:
    """Run every rule for s, with both searches, on each problem, machine and member.

    `out` gets runs.csv and iterations.csv, and a journal from which the same call resumes. Any executor
    gives the same results as none.
    """
    chosen = find_problems(problems)
    names = list(dict.fromkeys(machine(name).name for name in machines or MACHINES))
    if members < 1:
        raise InputError("there must be at least one member")

    def plan() -> Iterator[Member]:
        return (Member(problem, name, i, seed) for problem in chosen for i in range(members) for name in names)

    summary = Summary(chosen, names, members, seed)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            journal = stack.enter_context(closing(Journal(folder / JOURNAL)))
            done = sum(member in journal for member in plan())
            try:
                for member, runs in as_finished(run_member, (each for each in plan() if each not in journal), executor):
                    journal[member], done = runs, done + 1
                    if progress:
                        progress(done, len(chosen) * members * len(names))
            finally:  # after Ctrl-C too, so that the tables hold what has finished
                collect(journal, plan(), folder, summary)
        except OSError as error:
            raise InputError(f"cannot write in {folder}: {error.strerror}") from None
        except (sqlite3.Error, zlib.error) as error:
            raise InputError(f"cannot use {folder / JOURNAL}: {error}; remove it to start afresh") from None
    return summary


def collect(journal: Journal, plan: Iterator[Member], folder: Path, summary: Summary) -> None:
    """Stream the finished members, in the plan's order, into the two tables and the summary."""
    with ExitStack() as stack:
        runs_file, updates_file = (
            stack.enter_context(
                open(stack.enter_context(replacing(folder / name)), "w", encoding="utf-8", errors="replace", newline="")
            )
            for name in ("runs.csv", "iterations.csv")
        )
        runs_file.write(csv_text([[*KEY_COLUMNS, *RUN_COLUMNS, "stand_in"]]))
        updates_file.write(csv_text([[*KEY_COLUMNS, *UPDATE_COLUMNS]]))
        for _, group in groupby(plan, lambda member: (member.problem.name, member.number)):
            finished = {member: journal[member] for member in group if member in journal}
            for member, runs in finished.items():
                for run in runs:
                    key = [member.problem.name, member.machine, run["search"], run["step"], member.number]
                    runs_file.write(csv_text([[*key, *(run[name] for name in RUN_COLUMNS), member.problem.stand_in]]))
                    updates_file.write(csv_text([*key, *update] for update in run["updates"]))
            summary.add({member.machine: runs for member, runs in finished.items()})
