"""Finding the compiled core, and joining it to a machine. Without it everything runs in Python, to the same bits."""

import os
import zlib
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module, resources
from types import ModuleType
from typing import Any

from ..hardware.arithmetic import Arithmetic, Value
from ..hardware.binary import Binary
from .processor import Processor

# The core lies outside the package, so that `python -m retro...` in a clone finds it too.
MODULE = "_retro_core"
SWITCH = "RETRO_PURE_PYTHON"
# Those of two operands come first.
RULED = ("add", "subtract", "multiply", "divide", "power", "negate", "sqrt", "exp", "ln", "sin", "cos", "atan")
OPERATIONS = (*RULED, "integer_power", "load")


def fingerprint() -> str:
    """A checksum of all that the core is made from, so that an edited rule is never run by an old core."""
    machines = resources.files("retro") / "machines"  # which may lie in a zip file
    engines = machines / "engines"
    sources = [engines / name for name in ("tracing.py", "c_source.py", "core.py")]
    sources += [file for file in engines.iterdir() if file.name.endswith((".c", ".h"))]
    sources += [file for file in (machines / "hardware").iterdir() if file.name.endswith(".py")]
    return f"{zlib.crc32(b''.join(file.read_bytes() for file in sorted(sources, key=str))):08x}"


@cache
def find() -> tuple[ModuleType | None, str]:
    """The core, or the reason why it is not in use."""
    if os.environ.get(SWITCH, "").strip().lower() not in ("", "0", "false", "no"):
        return None, f"{SWITCH} is set"
    try:
        module = import_module(MODULE)
    except ImportError:
        return None, "the compiled core was not built; install again with GCC or Clang at hand"
    try:
        expected = fingerprint()
    except (OSError, ValueError):  # a bundle of bytecode alone; a zip file raises ValueError for a missing folder
        return None, "the compiled core cannot be checked, as its sources are missing"
    if expected != module.FINGERPRINT:
        return None, "the compiled core was built from other sources; install again"
    return module, ""


def engine() -> str:
    return "compiled" if find()[0] else "python"


def rules_name(arithmetic: Arithmetic, compiler: str) -> str:
    """The name under which the core holds a machine's rules and library."""
    hardware = f"pN-{arithmetic.mode}" if type(arithmetic) is Binary else arithmetic.name
    return f"{hardware}/{compiler}" if compiler else hardware


def join(processor: Processor, base: type, reference: Mapping[str, Callable[..., Value]]) -> Any:
    """The compiled twin of a built-in machine, if there is one. It hands what it declines to `reference`."""
    module, _ = find()
    rules, kit = processor.arithmetic, processor.kit
    if not module or rules.precision > 53:
        return None
    return module.Machine(
        *(rules_name(rules, processor.compiler), rules.precision, rules.min_exponent, rules.max_exponent),
        base,
        tuple(reference[name] for name in OPERATIONS),
        kit.random.random if rules.mode == "stochastic" else None,
        kit.unread.append,
    )
