"""What lets a context's functions and classes be pickled: each is stored as a name to look up on its context."""

import operator
import os
from collections.abc import Callable
from functools import partial, update_wrapper
from types import MethodType
from typing import Any
from weakref import WeakValueDictionary

labelled: WeakValueDictionary[str, Any] = WeakValueDictionary()  # the contexts of this process


def named(name: str, method: Callable[..., Any]) -> Callable[..., Any]:
    """Give a method the name that it has in its class, since that is what pickle stores."""
    method.__name__ = method.__qualname__ = name
    return method


class Fallback(partial[Any]):
    """A context's method, which is pickled as the context alone."""

    func: MethodType

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.getitem, ([self.func.__self__], 0)


def in_place_of(method: MethodType, fast: partial[Any]) -> MethodType:
    """The function `fast(method, x)` of x, which is pickled as `method` is.

    Pickle stores a bound method as its name and the object that it is bound to. A subclass of partial with a
    `__reduce__` would be plainer, but it makes a compiled square root take half as long again.
    """
    return MethodType(update_wrapper(fast, method.__func__), Fallback(method))


def unique_label(name: str, seed: int | None) -> str:
    """A label that tells a context from all others, and says how to make its like in another process."""
    return f"{name}:{'' if seed is None else hex(seed)}:{os.urandom(8).hex()}"


def name_and_seed(label: str) -> tuple[str, int | None]:
    """Read a unique label, or one that is a machine's name alone."""
    name, _, rest = label.partition(":")
    seed, _, _ = rest.partition(":")
    return name, int(seed, 16) if seed else None


def label_classes(ctx: Any, label: str) -> None:
    """Give `mpf` and `matrix` a path by which pickle can import them, which is how it stores any class."""
    labelled[label] = ctx
    for name in ("mpf", "matrix"):
        cls = getattr(ctx, name)
        cls.__module__, cls.__qualname__ = "retro.machines.registry", f"contexts.{label}.{name}"
