"""The procedures that a listing may call without declaring them.

Each module here has a set of them, and `installations` says which sets a listing gets.
"""

from collections.abc import Callable, Sequence

from ...listings.output import Sink
from ..runtime import Runtime
from ..values import Value
from .devices import Devices
from .modified_report import Stopped as Stopped
from .signatures import ProcedureSet

__all__: list[str] = []


def python_name(name: str) -> str:
    """What translated code calls a standard procedure."""
    return f"standard_{name}"


class StandardProcedures:
    """All the sets of procedures for one run, and the devices that they share."""

    def __init__(
        self, procedure_sets: Sequence[type[ProcedureSet]], runtime: Runtime, data: str, sink: Sink | None
    ) -> None:
        self.devices = Devices(data, sink)
        self.sets = [procedure_set(runtime, self.devices) for procedure_set in procedure_sets]

    def names(self) -> dict[str, Callable[..., Value]]:
        """Every procedure, under its name in translated code. A later set's hides an earlier one's."""
        return {python_name(name): members.procedure(name) for members in self.sets for name in members.signatures()}

    def finish(self) -> None:
        """Make the checks that are due when the program reaches its last end."""
        for members in self.sets:
            members.finish()
