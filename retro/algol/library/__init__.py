"""The procedures that a listing may call without declaring them.

Each module here has one set of them. To add an installation's, write a `ProcedureSet` and list it below.
"""

from collections.abc import Callable

from ...listings.output import Sink
from ..runtime import Runtime
from ..values import Value
from .devices import Devices
from .functions import StandardFunctions
from .kdf9 import Kdf9Procedures
from .modified_report import ModifiedReportProcedures
from .modified_report import Stopped as Stopped
from .signatures import ProcedureSet

__all__: list[str] = []

PROCEDURE_SETS: list[type[ProcedureSet]] = [
    StandardFunctions,
    Kdf9Procedures,
    ModifiedReportProcedures,
]
SIGNATURES = {name: signature for members in PROCEDURE_SETS for name, signature in members.signatures().items()}


def python_name(name: str) -> str:
    """What translated code calls a standard procedure."""
    return f"standard_{name}"


class Library:
    """All the sets of procedures for one run, and the devices that they share."""

    def __init__(self, runtime: Runtime, data: str, sink: Sink | None) -> None:
        self.devices = Devices(data, sink)
        self.sets = [procedure_set(runtime, self.devices) for procedure_set in PROCEDURE_SETS]

    def names(self) -> dict[str, Callable[..., Value]]:
        """Every procedure, under its name in translated code."""
        return {python_name(name): members.procedure(name) for members in self.sets for name in members.signatures()}

    def finish(self) -> None:
        """Make the checks that are due when the program reaches its last end."""
        for members in self.sets:
            members.finish()
