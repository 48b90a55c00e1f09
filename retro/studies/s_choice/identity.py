"""Knowing when a stored result would come out the same: the same equations, run by the same code."""

from dataclasses import fields, is_dataclass
from functools import cache, partial
from types import FunctionType

import mpmath

from ...support.package import source_digest


@cache
def code_digest() -> str:
    """A hash of all the code that a result may depend on: our own, and the libraries that compute for it.

    Every source file counts, so that one which is added or moved cannot be missed. Only the views and the examples
    are left out, because nothing that a study runs may import them.
    """
    return f"{source_digest(without=('views', 'examples'))} {library_versions()}"


def library_versions() -> str:
    import numpy as np

    return f"mpmath {mpmath.__version__} numpy {np.__version__}"


def description(thing: object) -> str | None:
    """A text that describes the whole of something made of plain values and this package's own code.

    Otherwise None: a user's function may read anything, so nothing short of running it shows that it is unchanged.
    """
    if type(thing) in (str, int, float, bool, type(None)):
        return repr(thing)
    if type(thing) is tuple or type(thing) is list:
        parts = list(map(description, thing))
        return None if None in parts else repr(parts)
    if isinstance(thing, partial):
        return description((thing.func, thing.args, sorted(thing.keywords.items())))
    if isinstance(thing, FunctionType) and thing.__module__.startswith("retro.") and "<" not in thing.__qualname__:
        return f"{thing.__module__}.{thing.__qualname__}"
    if is_dataclass(thing) and type(thing).__module__.startswith("retro."):
        return description((type(thing).__name__, [getattr(thing, field.name) for field in fields(thing)]))
    return None
