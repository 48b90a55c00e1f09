"""The machines' arithmetic, as mpmath contexts. Nothing here imports a port."""

from ..moved import keep_old_names
from .faults import DomainError, MachineError, MachineOverflow, MachineUnderflow
from .numbers.context import Context
from .numbers.number import Number
from .registry import HISTORICAL, NAMED, context_for, machine

__all__ = [
    "HISTORICAL",
    "NAMED",
    "Context",
    "DomainError",
    "MachineError",
    "MachineOverflow",
    "MachineUnderflow",
    "Number",
    "context_for",
    "machine",
]

keep_old_names(__name__)
