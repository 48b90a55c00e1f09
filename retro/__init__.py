"""Classic nonlinear-equation programs, replayed in the arithmetic of the machines that ran them."""

from .machines import Context, DomainError, MachineError, MachineOverflow, MachineUnderflow, Number, machine

__version__ = "0.1.0"
__all__ = [
    "Context",
    "DomainError",
    "MachineError",
    "MachineOverflow",
    "MachineUnderflow",
    "Number",
    "binary64",
    "cdc3300",
    "icl1900",
    "kdf9",
    "machine",
]


def __getattr__(name: str) -> Context:
    """retro.kdf9 and its kin, made when first asked for so that importing stays quick."""
    if name in ("kdf9", "icl1900", "cdc3300", "binary64"):
        return machine(name)
    raise AttributeError(f"module 'retro' has no attribute {name!r}")
