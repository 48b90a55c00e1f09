"""The study's two tables: runs.csv has a row for each run, and iterations.csv one for each recorded update."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ...support.files import replacing
from ...support.text import csv_text
from .members import Member
from .runs import RecordedUpdate, RunRecord

KEY_COLUMNS = ("problem", "machine", "search", "step", "member")
RUN_COLUMNS = ("converged", "evaluations", "final_norm", "iterations", "message")
ORIGIN_COLUMNS = ("stand_in", "condition", "family")


class Tables:
    """Writes both tables, a run at a time, so that a large study is never all in memory."""

    def __init__(self, runs_file: TextIO, updates_file: TextIO) -> None:
        self.runs_file, self.updates_file = runs_file, updates_file
        runs_file.write(csv_text([[*KEY_COLUMNS, *RUN_COLUMNS, *ORIGIN_COLUMNS, "outcome"]]))
        updates_file.write(csv_text([[*KEY_COLUMNS, *RecordedUpdate._fields]]))

    def write(self, member: Member, run: RunRecord) -> None:
        key = member.problem.name, member.machine, run.search, run.step, member.number
        result = run.converged, run.evaluations, run.final_norm, run.iterations, run.message
        origin = member.problem.stand_in, member.condition, member.family
        self.runs_file.write(csv_text([[*key, *result, *origin, run.outcome]]))
        self.updates_file.write(csv_text([*key, *update] for update in run.updates))


@contextmanager
def tables_in(folder: Path) -> Iterator[Tables]:
    """New tables, which replace the folder's old ones only when they are whole."""
    with new_file(folder / "runs.csv") as runs_file, new_file(folder / "iterations.csv") as updates_file:
        yield Tables(runs_file, updates_file)


@contextmanager
def new_file(path: Path) -> Iterator[TextIO]:
    with replacing(path) as scratch, open(scratch, "w", encoding="utf-8", errors="replace", newline="") as file:
        yield file
