"""Classic nonlinear-equation programs, replayed in the arithmetic of the machines that ran them."""

import sys
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from .moved import GoneModules

if TYPE_CHECKING:
    from .machines import Context as Context
    from .machines import DomainError as DomainError
    from .machines import MachineError as MachineError
    from .machines import MachineOverflow as MachineOverflow
    from .machines import MachineUnderflow as MachineUnderflow
    from .machines import Number as Number
    from .machines import machine as machine
    from .optimize import root as root
    from .replay.printed_listing import compare_printout as compare_printout

__version__ = "0.3.0"
# The public names, by the module that has each. Every named machine is one too, as in `retro.kdf9`.
HOMES = {
    **dict.fromkeys(("Context", "Number", "machine"), "retro.machines"),
    **dict.fromkeys(("DomainError", "MachineError", "MachineOverflow", "MachineUnderflow"), "retro.machines"),
    "compare_printout": "retro.replay.printed_listing",
    "root": "retro.optimize",
}
# Reading the registry here would slow every command, so `import *` gives only the machines that are listed here.
__all__ = [*HOMES, "binary32", "binary64", "cdc3300", "cdc6600", "ibm360", "icl1900", "kdf9"]  # noqa: F822
sys.meta_path.append(GoneModules())


def __getattr__(name: str) -> Any:
    """Load a module, or the machines and mpmath with them, when one of their names is first used."""
    if name in HOMES:
        globals()[name] = getattr(import_module(HOMES[name]), name)
    elif name.startswith("_") or not name.isidentifier():
        raise AttributeError(f"module 'retro' has no attribute {name!r}")
    elif find_spec(f"retro.{name}"):
        return import_module(f"retro.{name}")
    elif name in (machines := import_module("retro.machines")).NAMED:
        globals()[name] = machines.machine(name)
    else:
        raise AttributeError(f"module 'retro' has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *HOMES, *filter(str.isidentifier, import_module("retro.machines").NAMED)})
