"""Finding the compiled core, and joining it to a machine. Without it everything runs in Python, to the same bits."""

import os
import zlib
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module, resources
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

from ..hardware.arithmetic import Arithmetic, Mode, Value
from ..hardware.binary import Binary
from .processor import FUNCTIONS, FURTHER, INSTRUCTIONS, OF_TWO, ROUTINES, Processor

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    CellArray = NDArray[np.float64]

Twin = TypeVar("Twin")

# The core lies outside the package, so that `python -m retro...` in a clone finds it too.
MODULE = "_retro_core"
LEAST_PRECISION = 8
SWITCH = "RETRO_PURE_PYTHON"
# The operations that the core can apply to whole arrays.
RULED = (*INSTRUCTIONS, "power", *OF_TWO, "negate", *FUNCTIONS, *FURTHER)
# All its operations. The index of each is its opcode, as in c/run.h.
OPERATIONS = (*RULED, *ROUTINES.values(), "integer_power", "load")


class CompiledMachine(Protocol):
    """One machine in the core. Its methods are in c/scalars.h and c/arrays.h. A cell that it declines is NaN."""

    number: type  # the type of its numbers

    def function(self, opcode: int, fallback: Callable[..., Any], /, *operands: object) -> Any:
        """A function of one or two numbers, ints or floats, and `fallback(*operands)` for anything else."""

    def draws(self, opcode: int, /) -> int:
        """How many random numbers an operation takes."""

    def each(self, opcode: int, out: "CellArray", a: "CellArray", b: "CellArray", draws: "CellArray", /) -> None:
        """Apply an operation element by element, with a row of `draws` for each."""

    def inner(self, out: "CellArray", a: "CellArray", b: "CellArray | None", /) -> None:
        """Add a @ b to `out`, or with no b the sums of a's rows."""


class Search(NamedTuple):
    """The outcome of looking for the core."""

    module: ModuleType | None
    reason: str  # why it is not in use, if it is not


def fingerprint() -> str:
    """A checksum of all that the core is made from, so that an edited rule is never run by an old core."""
    machines = resources.files("retro") / "machines"  # which may lie in a zip file
    engines = machines / "engines"
    sources = [engines / name for name in ("cells.py", "tracing.py", "c_source.py", "core.py")]
    sources += [file for file in (engines / "c").iterdir() if file.name.endswith((".c", ".h"))]
    sources += [file for file in (machines / "hardware").iterdir() if file.name.endswith(".py")]
    contents = b"".join(file.read_bytes() for file in sorted(sources, key=str))
    return f"{zlib.crc32(contents):08x}"


@cache
def find() -> Search:
    """The core, or the reason why it is not in use."""
    if os.environ.get(SWITCH, "").strip().lower() not in ("", "0", "false", "no"):
        return Search(None, f"{SWITCH} is set")
    try:
        module = import_module(MODULE)
    except ImportError:
        return Search(None, "the compiled core was not built; install again with GCC or Clang at hand")
    try:
        expected = fingerprint()
    except (OSError, ValueError):  # a bundle of bytecode alone; a zip file raises ValueError for a missing folder
        return Search(None, "the compiled core cannot be checked, as its sources are missing")
    if expected != module.FINGERPRINT:
        return Search(None, "the compiled core was built from other sources; install again")
    return Search(module, "")


def twin(name: str, plain: Twin) -> Twin:
    """The core's function or class of this name, or else its twin in Python."""
    module = find().module
    return getattr(module, name) if module else plain


def engine() -> str:
    """The name that the commands show for the engine in use."""
    return "compiled" if find().module else "python"


def rules_name(arithmetic: Arithmetic, compiler: str) -> str:
    """The name under which the core holds a machine's rules and library."""
    hardware = f"pN-{arithmetic.mode}" if type(arithmetic) is Binary else arithmetic.name
    return f"{hardware}/{compiler}" if compiler else hardware


def is_toy(arithmetic: Arithmetic) -> bool:
    """Whether it is a `pN-MODE` that the core's rules do not serve. They assume subnormals, and room for integers."""
    if type(arithmetic) is not Binary:
        return False
    return (
        arithmetic.precision < LEAST_PRECISION
        or arithmetic.emax < arithmetic.precision
        or not arithmetic.gradual_underflow
    )


def join(processor: Processor, base: type, reference: Mapping[str, Callable[..., Value]]) -> CompiledMachine | None:
    """The compiled twin of a built-in machine, if there is one.

    Its numbers inherit from `base`, and it hands whatever it declines to the operations in `reference`.
    """
    module = find().module
    rules, kit = processor.arithmetic, processor.kit
    if not module or not processor.cells.exist or is_toy(rules):
        return None
    return module.Machine(
        rules=rules_name(rules, processor.compiler),
        precision=rules.precision,
        min_exponent=rules.least_held_exponent,
        max_exponent=rules.max_exponent,
        base=base,
        reference=tuple(reference[name] for name in OPERATIONS),
        cell_of=processor.cells.cell_of,
        value_in=processor.cells.value_in,
        random=kit.random.random if rules.mode == Mode.STOCHASTIC else None,
        unread=kit.unread.append,
    )
