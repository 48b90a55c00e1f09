"""Knowing when a stored result would come out the same: the same equations, run by the same code."""

import hashlib
from dataclasses import fields, is_dataclass
from functools import cache, partial
from pathlib import Path
from types import FunctionType
from typing import Any

ROOT = Path(__file__).parents[2]
SOURCES = (
    *("algol_ports/run.py", "algol_ports/linear.py", "algol_ports/broyden1965/*.py"),
    *("retro/machines/hardware/*.py", "retro/problems/*.py", "retro/expressions/evaluation.py"),
    *("retro/studies/ensemble.py", "retro/studies/controls.py", "retro/studies/error_split.py"),
)


@cache
def code_digest() -> str:
    paths = sorted(path for pattern in SOURCES for path in ROOT.glob(pattern))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def description(thing: Any) -> str | None:
    """The whole of something made of plain values and this package's own code.

    Otherwise None: a user's function may read anything, so nothing short of running it shows that it is unchanged.
    """
    if type(thing) in (str, int, float, bool, type(None)):
        return repr(thing)
    if type(thing) in (tuple, list):
        parts = list(map(description, thing))
        return None if None in parts else repr(parts)
    if isinstance(thing, partial):
        return description((thing.func, thing.args, sorted(thing.keywords.items())))
    if isinstance(thing, FunctionType) and thing.__module__.startswith("retro.") and "<" not in thing.__qualname__:
        return f"{thing.__module__}.{thing.__qualname__}"
    if is_dataclass(thing) and type(thing).__module__.startswith("retro."):
        return description((type(thing).__name__, [getattr(thing, field.name) for field in fields(thing)]))
    return None
