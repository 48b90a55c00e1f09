"""A study's folder, and its journal of finished members. Nothing is ever removed from a journal."""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from algol_ports import Exit

from ...moved import RetiredMethod
from ...support.errors import InputError
from .members import Member
from .released import released_ending, released_keys
from .runs import RecordedUpdate, RunRecord, make_run

JOURNAL = "finished.sqlite"
PATIENCE = 5  # seconds to wait for a journal that another program has locked
StoredRun = dict[str, Any]  # a Run as JSON holds it


def as_stored(run: RunRecord) -> StoredRun:
    return vars(run) | {"ending": run.ending.name, "converged": run.converged}


def ending_of(stored: StoredRun) -> Exit:
    if "ending" in stored:
        return Exit[stored["ending"]]
    return released_ending(stored["converged"], stored["message"])


def from_stored(stored: StoredRun) -> RunRecord:
    """A run as any release stored it."""
    return RunRecord(
        search=stored["search"],
        step=stored["step"],
        ending=ending_of(stored),
        message=stored["message"],
        evaluations=stored["evaluations"],
        iterations=stored["iterations"],
        final_norm=stored["final_norm"],
        updates=[RecordedUpdate(*update) for update in stored["updates"]],
        y_was_zero=stored.get("y_was_zero"),
        needs=stored.get("needs", {}),
        rate=stored.get("rate"),
        choices=stored.get("choices", 0),
        long_secants=stored.get("long_secants", 0),
    )


class Journal:
    """Finished members, on disk. Each is stored whole or not at all."""

    def __init__(self, path: Path) -> None:
        self.database = sqlite3.connect(path, timeout=PATIENCE, isolation_level=None)
        self.database.execute("pragma synchronous = off")
        self.database.execute("create table if not exists members (key text primary key, runs blob)")
        # The keys of earlier releases whose members have been stored again under a key of today's kind.
        self.database.execute("create table if not exists superseded (key text primary key)")
        # Members that have no key are kept apart, and only until this journal is closed.
        self.database.execute("create temp table passing (key text primary key, runs blob)")

    def address(self, member: Member) -> tuple[str, str]:
        """The table and the key under which a member's runs belong."""
        if key := member.key:
            return "members", key
        return "passing", repr((member.problem.name, member.machine, member.number))

    def has(self, table: str, key: str) -> bool:
        return self.database.execute(f"select 1 from {table} where key = ?", [key]).fetchone() is not None

    def read(self, table: str, key: str) -> list[StoredRun]:
        found = self.database.execute(f"select runs from {table} where key = ?", [key]).fetchone()
        return list(json.loads(zlib.decompress(found[0]))) if found else []

    def __contains__(self, member: Member) -> bool:
        return self.has(*self.address(member))

    def load(self, member: Member) -> list[RunRecord]:
        """A member's runs, or none if it has not finished."""
        return [from_stored(stored) for stored in self.read(*self.address(member))]

    def store(self, member: Member, runs: list[RunRecord]) -> None:
        """Keep a member's runs. They supersede any that an earlier release stored for it."""
        table, key = self.address(member)
        text = json.dumps([as_stored(run) for run in runs])
        self.database.execute(f"replace into {table} values (?, ?)", [key, zlib.compress(text.encode())])
        for old_key in released_keys(member):
            self.database.execute("insert or ignore into superseded select key from members where key = ?", [old_key])

    def from_earlier_release(self, member: Member) -> list[RunRecord]:
        """The runs that an earlier release stored for this member, if they can be taken over.

        Other code made them, so the first run must come out the same again. They are offered only until the member
        is stored again: after that, a change to the code makes every run afresh.
        """
        for key in released_keys(member):
            runs = [from_stored(stored) for stored in self.read("members", key)]
            if not runs or self.has("superseded", key):
                continue
            first = runs[0]
            again, _ = make_run(member, first.search, first.step)
            if (again.evaluations, again.final_norm) == (first.evaluations, first.final_norm):
                return runs
        return []

    def close(self) -> None:
        self.database.close()

    # Earlier releases offered these.
    place = address
    from_first_release = RetiredMethod("journal_from_first_release")
    __getitem__ = RetiredMethod("journal_get")
    __setitem__ = RetiredMethod("journal_set")


@contextmanager
def opened(folder: Path) -> Iterator[Journal]:
    """The journal of a folder that no other study is using. Whatever goes wrong with either gets one line."""
    path = folder / JOURNAL
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
    try:
        with ExitStack() as stack:
            claim(folder, stack)
            yield stack.enter_context(closing(Journal(path)))
    except (sqlite3.Error, zlib.error) as error:
        if is_locked(error):
            advice = "close the program that holds it, and the same command resumes"
        else:
            advice = "it is left as it was, so mend that and run again, or give another --out"
        raise InputError(f"cannot use {path}: {error}; {advice}") from None


def is_locked(error: Exception) -> bool:
    """Whether an error says that another program holds the database."""
    primary_code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return primary_code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)


def claim(folder: Path, stack: ExitStack) -> None:
    """Lock a folder against other studies until the stack is closed.

    The system drops the lock when the process ends, however it ends. Windows and some shares have no such lock.
    """
    with suppress(ImportError, OSError):
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        stack.callback(os.close, handle)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder} is in use by another study; wait for it, or give another --out") from None
