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

kdf9 = machine("kdf9")
icl1900 = machine("icl1900")
cdc3300 = machine("cdc3300")
binary64 = machine("binary64")
