"""Machines by name."""

import copyreg
import re
from functools import cache
from threading import Lock
from typing import Any

from ..support.errors import InputError, unknown
from .engines.processor import Processor, Whetstone
from .hardware.arithmetic import MODES, Arithmetic
from .hardware.binary import Binary, Binary32, Binary64
from .hardware.cdc3300 import Cdc3300, Cdc3300Rounded
from .hardware.icl1900 import Icl1900, Icl1900Rounded
from .hardware.kdf9 import Kdf9, Kdf9Manual
from .numbers.context import Context
from .numbers.pickling import label_classes, labelled, name_and_seed

NAMED: dict[str, tuple[Arithmetic, type[Processor]]] = {
    arithmetic.name: (arithmetic, processor)
    for arithmetic, processor in [
        (Kdf9(), Whetstone),
        (Kdf9Manual(), Whetstone),
        (Icl1900(), Processor),
        (Icl1900Rounded(), Processor),
        (Cdc3300(), Processor),
        (Cdc3300Rounded(), Processor),
        (Binary32(), Processor),
        (Binary64(), Processor),
    ]
}
COMPILED = [*NAMED.values(), *((Binary(53, mode), Processor) for mode in MODES)]  # a mode serves every precision
HISTORICAL = ("kdf9", "icl1900", "cdc3300")
MIN_PRECISION, MAX_PRECISION = 8, 512

_contexts: dict[str, Context] = {}
_lock = Lock()


def describe(name: str) -> tuple[Arithmetic, type[Processor]]:
    key = re.sub(r"[\s_]+", "-", str(name).strip().lower())
    key = re.sub(r"^(kdf|icl|cdc|binary)-(?=\d)", r"\1", key)
    if key in NAMED:
        return NAMED[key]
    match = re.fullmatch(r"p([0-9]+)(?:-(.*))?", key)
    if match and (len(match[1]) > 9 or not MIN_PRECISION <= int(match[1]) <= MAX_PRECISION):
        raise InputError(f"the precision N of pN-MODE must be from {MIN_PRECISION} to {MAX_PRECISION} bits")
    if match and match[2] in MODES:
        return Binary(int(match[1]), match[2]), Processor
    family = [f"p{match[1] if match else 39}-{mode}" for mode in MODES]
    raise unknown("machine", name, family if match else [*NAMED, *family])


def machine(name: str, seed: int | None = None) -> Context:
    """The context of a named machine, or of `pN-MODE`.

    A deterministic machine is one shared object. A stochastic one is new at each call, with its random
    numbers at the start of the stream for `seed` (0 if not given).
    """
    arithmetic, processor = describe(name)
    if arithmetic.mode == "stochastic":
        return Context(arithmetic, processor, int(seed or 0), built_in=True)
    with _lock:
        if arithmetic.name not in _contexts:
            _contexts[arithmetic.name] = Context(arithmetic, processor, None, built_in=True)
            label_classes(_contexts[arithmetic.name], arithmetic.name)  # it is the only one of its name
        return _contexts[arithmetic.name]


def context_of(ctx: Context | str) -> Context:
    return machine(ctx) if isinstance(ctx, str) else ctx


@cache
def yardstick(bits: int, underflow_faults: bool = False) -> Context:
    """An arithmetic for checking the machines, and so of any precision."""
    rules = Binary(bits, "nearest-even")
    rules.underflow_faults, rules.gradual_underflow = underflow_faults, not underflow_faults
    return Context(rules, Processor, None, built_in=bits > 53)


def by_name(ctx: Context) -> tuple[Any, ...]:
    """A context is pickled as its name, its seed and its place in the stream of random numbers."""
    return machine, (ctx.name, ctx.seed), None if ctx.seed is None else ctx.processor.kit.random.getstate()


class ContextsByLabel:
    """Where pickle finds a context's classes, as in `contexts.kdf9.mpf`. Stored pickles hold this path."""

    def __getattr__(self, label: str) -> Context:
        if label.startswith("_"):  # Python's own tools ask for such names
            raise AttributeError(label)
        return labelled.get(label) or machine(*name_and_seed(label))


contexts = ContextsByLabel()
copyreg.pickle(Context, by_name)
