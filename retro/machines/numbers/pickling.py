"""What lets a context's functions and classes be pickled: each is stored as a name to look up on its context."""

import operator
import os
from collections.abc import Callable
from functools import partial, update_wrapper
from types import MethodType
from typing import Any, NamedTuple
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
        context = self.func.__self__
        return operator.getitem, ([context], 0)  # a call that simply gives the context back


def in_place_of(method: MethodType, fast: partial[Any]) -> MethodType:
    """The function `fast(method, *operands)` of the operands, which is pickled as `method` is.

    Pickle stores a bound method as its name and the object that it is bound to. A subclass of partial with a
    `__reduce__` would be plainer, but it makes a compiled square root take half as long again.
    """
    return MethodType(update_wrapper(fast, method.__func__), Fallback(method))


class Label(NamedTuple):
    """What tells a context from all others, and says how to make its like in another process.

    Its text is `name/language:seed:token`. A shared context has no token, and its text stops before the first colon.
    """

    name: str
    language: str | None = None
    seed: int | None = None
    token: str | None = None

    @classmethod
    def unique(cls, name: str, language: str | None, seed: int | None) -> "Label":
        return cls(name, language, seed, token=os.urandom(8).hex())

    @classmethod
    def parse(cls, text: str) -> "Label":
        machine, _, rest = text.partition(":")
        name, _, language = machine.partition("/")
        seed, _, token = rest.partition(":")
        return cls(name, language or None, int(seed, 16) if seed else None, token or None)

    def __str__(self) -> str:
        machine = f"{self.name}/{self.language}" if self.language else self.name
        if not self.token:
            return machine
        seed = "" if self.seed is None else hex(self.seed)
        return f"{machine}:{seed}:{self.token}"


def label_classes(ctx: Any, label: Label) -> None:
    """Give `mpf` and `matrix` a path by which pickle can import them, which is how it stores any class."""
    labelled[str(label)] = ctx
    for name in ("mpf", "matrix"):
        cls = getattr(ctx, name)
        cls.__module__ = "retro.machines.registry"
        cls.__qualname__ = f"contexts.{label}.{name}"
