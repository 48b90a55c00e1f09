"""The machines' arithmetic, as mpmath contexts. Nothing here imports a port."""

from .context import Context
from .faults import DomainError, MachineError, MachineOverflow, MachineUnderflow
from .number import Number
from .registry import HISTORICAL, NAMED, machine

__all__ = [
    "HISTORICAL",
    "NAMED",
    "Context",
    "DomainError",
    "MachineError",
    "MachineOverflow",
    "MachineUnderflow",
    "Number",
    "machine",
]
