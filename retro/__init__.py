"""Classic nonlinear-equation programs, replayed in the arithmetic of the machines that ran them."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .moved import Forwarder, moved_name

if TYPE_CHECKING:
    from .machines import Context, DomainError, MachineError, MachineOverflow, MachineUnderflow, Number, machine
    from .optimize import root

    kdf9: Context
    icl1900: Context
    cdc3300: Context
    binary32: Context
    binary64: Context

__version__ = "0.1.0"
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
    "icl1900",
    "kdf9",
    "machine",
    "root",
]
sys.meta_path.insert(0, Forwarder())


def __getattr__(name: str) -> Any:
    """Load the machines, and mpmath with them, when one of these names is first used."""
    if name not in __all__:
        return moved_name(__name__, name)
    if name == "root":
        return import_module("retro.optimize").root
    machines = import_module("retro.machines")
    globals()[name] = machines.machine(name) if name in machines.NAMED else getattr(machines, name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
