"""A study's folder, and its journal of finished members. Nothing is ever removed from a journal."""

import hashlib
import json
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from ..expressions.evaluation import Equations
from ..support.errors import InputError
from .ensemble import Member, Protocol, Row, run_once
from .identity import description
from .testbed import built_in

JOURNAL = "finished.sqlite"
PATIENCE = 5  # seconds to wait for a journal that another program has locked


class Journal:
    """Finished members, on disk. Each is stored whole or not at all."""

    def __init__(self, path: Path) -> None:
        self.database = sqlite3.connect(path, timeout=PATIENCE, isolation_level=None)
        self.database.execute("pragma synchronous = off")
        self.database.execute("create table if not exists members (key text primary key, runs blob)")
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

    def from_first_release(self, member: Member) -> tuple[Row, ...]:
        """The five rules' runs, if release 0.1.0 stored them and they are sure to be this member's.

        Its key names a problem written in Python, but leaves out the equations. So only typed and built-in
        ones qualify, and the first run must also come out the same again. The helical valley has changed since.
        """
        problem = member.problem
        equations = (getattr(problem.bind, "programs", None), getattr(problem.bind, "constants", None))
        identity = ("0.1.0", problem.name, problem.start, equations, member.machine, member.number, member.seed)
        runs = self.read("members", hashlib.sha256(repr(identity).encode()).hexdigest())
        if not runs or member.protocol != Protocol() or problem.name == "helical-valley":
            return ()
        original = built_in().get(problem.name)
        is_built_in = original and description(original.bind) == description(problem.bind)
        if not (is_built_in or isinstance(problem.bind, Equations)):
            return ()
        again, _ = run_once(member, runs[0]["search"], runs[0]["step"])
        return tuple(runs) if all(again[key] == runs[0][key] for key in ("evaluations", "final_norm")) else ()

    def close(self) -> None:
        self.database.close()


@contextmanager
def opened(folder: Path) -> Iterator[Journal]:
    """The journal of a folder that no other study is using. Whatever goes wrong with either gets one line."""
    path = folder / JOURNAL
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as stack:
            claim(folder, stack)
            yield stack.enter_context(closing(Journal(path)))
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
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
