"""Classic nonlinear-equation programs, replayed in the arithmetic of the machines that ran them."""

import sys
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from .moved import GoneModules

if TYPE_CHECKING:
    from .machines import Context, DomainError, MachineError, MachineOverflow, MachineUnderflow, Number, machine
    from .optimize import root
    from .replay.printed_listing import compare_printout

    kdf9: Context
    icl1900: Context
    cdc3300: Context
    cdc6600: Context
    ibm360: Context
    binary32: Context
    binary64: Context

__version__ = "0.3.0"
__all__ = [
    "Context",
    "DomainError",
    "MachineError",
    "MachineOverflow",
    "MachineUnderflow",
    "Number",
    "binary32",
    "binary64",
    "cdc3300",
    "cdc6600",
    "compare_printout",
    "ibm360",
    "icl1900",
    "kdf9",
    "machine",
    "root",
]
sys.meta_path.append(GoneModules())


def __getattr__(name: str) -> Any:
    """Load a module, or the machines and mpmath with them, when one of their names is first used."""
    if name == "root":
        return import_module("retro.optimize").root
    if name == "compare_printout":
        return import_module("retro.replay.printed_listing").compare_printout
    if name in __all__:
        machines = import_module("retro.machines")
        globals()[name] = machines.machine(name) if name in machines.NAMED else getattr(machines, name)
        return globals()[name]
    if name.isidentifier() and not name.startswith("_") and find_spec(f"retro.{name}"):
        return import_module(f"retro.{name}")
    raise AttributeError(f"module 'retro' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
