"""A study's folder, and its journal of finished members. Nothing is ever removed from a journal."""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from ..support.errors import InputError
from .ensemble import Member, Row, run_once
from .released_keys import released_keys

JOURNAL = "finished.sqlite"
PATIENCE = 5  # seconds to wait for a journal that another program has locked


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

    def place(self, member: Member) -> tuple[str, str]:
        key = member.key
        return ("members", key) if key else ("passing", repr((member.problem.name, member.machine, member.number)))

    def read(self, table: str, key: str) -> list[Row]:
        found = self.database.execute(f"select runs from {table} where key = ?", [key]).fetchone()
        return list(json.loads(zlib.decompress(found[0]))) if found else []

    def __contains__(self, member: Member) -> bool:
        table, key = self.place(member)
        return bool(self.database.execute(f"select 1 from {table} where key = ?", [key]).fetchone())

    def __getitem__(self, member: Member) -> list[Row]:
        return self.read(*self.place(member))

    def __setitem__(self, member: Member, runs: list[Row]) -> None:
        table, key = self.place(member)
        self.database.execute(f"replace into {table} values (?, ?)", [key, zlib.compress(json.dumps(runs).encode())])
        for old_key in released_keys(member):
            self.database.execute("insert or ignore into superseded select key from members where key = ?", [old_key])

    def from_earlier_release(self, member: Member) -> tuple[Row, ...]:
        """The runs that one of the first two releases stored for this member, if they can be taken over.

        Other code made them, so the first run must come out the same again. They are offered only until the member
        is stored again: after that, a change to the code makes every run afresh.
        """
        for key in released_keys(member):
            runs = self.read("members", key)
            if not runs or self.database.execute("select 1 from superseded where key = ?", [key]).fetchone():
                continue
            again, _ = run_once(member, runs[0]["search"], runs[0]["step"])
            if all(again[name] == runs[0][name] for name in ("evaluations", "final_norm")):
                return tuple(runs)
        return ()

    from_first_release = from_earlier_release  # its released name

    def close(self) -> None:
        self.database.close()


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
        if "locked" in str(error):
            advice = "close the program that holds it, and the same command resumes"
        else:
            advice = "it is left as it was, so mend that and run again, or give another --out"
        raise InputError(f"cannot use {path}: {error}; {advice}") from None


def claim(folder: Path, stack: ExitStack) -> None:
    """The system drops this lock when the process ends, however it ends. Windows and some shares have none."""
    with suppress(ImportError, OSError):
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        stack.callback(os.close, handle)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder} is in use by another study; wait for it, or give another --out") from None
