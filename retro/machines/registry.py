"""Machines by name, and the compiler that each had for a language."""

import copyreg
import re
from collections.abc import Callable
from functools import cache
from threading import Lock
from typing import NamedTuple

from ..support.errors import InputError, shorten, unknown
from .descriptions import MAX_PRECISION as MAX_PRECISION
from .descriptions import MIN_PRECISION as MIN_PRECISION
from .descriptions import described, format_in
from .engines.cells import fits_cell
from .engines.processor import CdcAlgol, IbmCompiler, Processor, UnknownCompiler, VaxCompiler, Whetstone
from .hardware.arithmetic import FLOAT_BITS, MODES, Arithmetic, Mode
from .hardware.binary import BFLOAT16, BINARY16, Binary, Binary32, Binary64
from .hardware.cdc3300 import Cdc3300, Cdc3300Rounded
from .hardware.cdc6600 import Cdc6600, Cdc6600Unrounded
from .hardware.ibm360 import Ibm360, Ibm360Long
from .hardware.ibm7090 import Ibm7090
from .hardware.icl1900 import Icl1900, Icl1900Rounded
from .hardware.kdf9 import Kdf9, Kdf9Manual, Kdf9Npl
from .hardware.pdp10 import Pdp10
from .hardware.vax import Vax, VaxD
from .numbers.context import Context
from .numbers.pickling import Label, label_classes, labelled


class MachineParts(NamedTuple):
    """A machine's hardware, and the processor that supplies its literals and functions."""

    arithmetic: Arithmetic
    processor: type[Processor]


# The one list of machines, from which the core, the tests, the studies and `retro.NAME` all take theirs.
NAMED: dict[str, MachineParts] = {
    parts.arithmetic.name: parts
    for parts in [
        MachineParts(Kdf9(), Whetstone),
        MachineParts(Kdf9Manual(), Whetstone),
        MachineParts(Kdf9Npl(), Whetstone),
        MachineParts(Icl1900(), Processor),
        MachineParts(Icl1900Rounded(), Processor),
        MachineParts(Cdc3300(), Processor),
        MachineParts(Cdc3300Rounded(), Processor),
        MachineParts(Cdc6600(), CdcAlgol),
        MachineParts(Cdc6600Unrounded(), CdcAlgol),
        MachineParts(Ibm360(), IbmCompiler),
        MachineParts(Ibm360Long(), IbmCompiler),
        MachineParts(Ibm7090(), UnknownCompiler),
        MachineParts(Pdp10(), Processor),
        MachineParts(Vax(), VaxCompiler),
        MachineParts(VaxD(), VaxCompiler),
        MachineParts(BINARY16, Processor),
        MachineParts(BFLOAT16, Processor),
        MachineParts(Binary32(), Processor),
        MachineParts(Binary64(), Processor),
    ]
}
HISTORICAL = ("kdf9", "icl1900", "cdc3300")  # those of the built-in papers

_shared: dict[Label, Context] = {}
_lock = Lock()


def describe(name: str) -> MachineParts:
    """Look up a machine's name, however it is spaced or capitalised."""
    key = re.sub(r"[\s_]+", "-", str(name).strip().lower())
    key = re.sub(r"^([a-z]{3,})-(?=\d)", r"\1", key)
    if key in NAMED:
        return NAMED[key]
    if not re.match(r"p[0-9]+(-|$)", key):
        raise unknown("machine", name, [*NAMED, *(f"p39-{mode}" for mode in MODES)])
    return MachineParts(format_in(key), Processor)


def machine(
    name: str,
    seed: int | None = None,
    *,
    emin: int | None = None,
    emax: int | None = None,
    subnormals: bool | None = None,
) -> Context:
    """The arithmetic of a named machine, or of a format that is described.

    Parameters
    ----------
    name : str
        A machine such as ``"kdf9"``, or ``"pN-MODE"`` for N bits, from 2 to 512, and a way of rounding.
    seed : int, optional
        For stochastic rounding. The default is 0.
    emin, emax : int, optional
        For ``pN-MODE``: its normal numbers are 1.fraction times 2 to a power in this range, as in IEEE 754. If only
        one is given, the other is 1 minus that. The default is binary64's range, or binary128's above 53 bits.
    subnormals : bool, optional
        For ``pN-MODE``: if false, a result below the least normal number becomes zero.

    Returns
    -------
    Context
        Its `name` holds the whole description. A deterministic machine is one shared object. A stochastic one is new
        at each call, with its random numbers at the start of the stream for `seed`.

    Raises
    ------
    InputError
        If the name is unknown, or the description is out of bounds.

    Examples
    --------
    >>> toy = machine("p3-nearest-even", emin=-1, emax=2, subnormals=False)
    >>> toy.name, float(toy.mpf(3.3))
    ('p3-nearest-even-emin=-1-emax=2-nosubnormals', 3.5)
    """
    arithmetic, processor = describe(name)
    if (emin, emax, subnormals) != (None, None, None):
        if not isinstance(arithmetic, Binary) or arithmetic.name != f"p{arithmetic.precision}-{arithmetic.mode}":
            raise InputError(f"emin, emax and subnormals go with a plain pN-MODE, and not with {arithmetic.name}")
        arithmetic = described(arithmetic.precision, arithmetic.mode, emin, emax, subnormals)
    if arithmetic.mode == Mode.STOCHASTIC:
        return Context(arithmetic, processor, int(seed or 0), built_in=True)
    return shared_context(arithmetic, processor)


def shared_context(arithmetic: Arithmetic, processor: type[Processor], language: str | None = None) -> Context:
    """The one context of a deterministic machine, which is made when it is first asked for."""
    label = Label(arithmetic.name, language=language)
    with _lock:
        if label not in _shared:
            _shared[label] = Context(arithmetic, processor, None, built_in=True, language=language)
            label_classes(_shared[label], label)
        return _shared[label]


def context_of(ctx: Context | str) -> Context:
    """A context, given either itself or its machine's name."""
    return machine(ctx) if isinstance(ctx, str) else ctx


def context_for(ctx: Context | str, language: str) -> Context:
    """A machine with the literals and functions that it had in a language, such as "algol".

    The result is `ctx` itself if that has them already, or if its rules or library were put together by hand.
    Otherwise it is the same hardware under another compiler. It is watched if `ctx` is, and the numbers of the two
    do not mix.
    """
    ctx, language = context_of(ctx), language.lower()
    if not language.isidentifier():  # it becomes part of a pickled class's path
        raise InputError(f"a language is named by one word, such as algol, not {shorten(language)}")
    if ctx.name not in NAMED or not NAMED[ctx.name].processor.only_language or is_made_by_hand(ctx):
        return ctx
    if language == NAMED[ctx.name].processor.only_language:
        chosen = machine(ctx.name)
    else:
        chosen = shared_context(ctx.arithmetic, UnknownCompiler, language)
    if chosen.language == ctx.language:
        return ctx
    return chosen.watched(ctx.watcher) if ctx.watcher else chosen


def is_made_by_hand(ctx: Context) -> bool:
    """Whether a context that bears a named machine's name has rules or a library that the tables here did not give."""
    return ctx.language is None and (ctx.arithmetic, type(ctx.processor)) != NAMED[ctx.name]


def compiled_machines() -> list[MachineParts]:
    """Every pair of rules and library that the compiled core is built for."""
    machines = [parts for parts in NAMED.values() if type(parts.arithmetic) is not Binary]
    for arithmetic, processor in NAMED.values():
        if processor.only_language:
            machines.append(MachineParts(arithmetic, UnknownCompiler))
    for mode in MODES:  # one serves every precision and range
        machines.append(MachineParts(Binary(FLOAT_BITS, mode), Processor))
    return [parts for parts in dict.fromkeys(machines) if fits_cell(parts.arithmetic)]


COMPILED = compiled_machines()


@cache
def yardstick(bits: int, underflow_faults: bool = False) -> Context:
    """An arithmetic for checking the machines, and so of any precision."""
    rules = Binary(bits, Mode.NEAREST_EVEN)
    rules.underflow_faults = underflow_faults
    rules.gradual_underflow = not underflow_faults
    return Context(rules, Processor, None, built_in=not rules.fits_float)  # the core knows only gradual underflow


def by_name(ctx: Context) -> tuple[Callable[..., Context], tuple[object, ...], object]:
    """Pickle a context as the call that makes it, and the state of its random numbers."""
    if ctx.language:
        return context_for, (ctx.name, ctx.language), None
    state = None if ctx.seed is None else ctx.processor.kit.random.getstate()
    return machine, (ctx.name, ctx.seed), state


class ContextsByLabel:
    """Where pickle finds a context's classes, as in `contexts.kdf9.mpf`. Stored pickles hold this path."""

    def __getattr__(self, text: str) -> Context:
        if text.startswith("_"):  # Python's own tools ask for such names
            raise AttributeError(text)
        if ctx := labelled.get(text):
            return ctx
        label = Label.parse(text)
        ctx = machine(label.name, label.seed)
        return context_for(ctx, label.language) if label.language else ctx


contexts = ContextsByLabel()
copyreg.pickle(Context, by_name)
