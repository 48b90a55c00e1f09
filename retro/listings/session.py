"""Running translated code within its limits, and turning whatever stops it into a Failure."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import ClassVar

from ..machines.engines.fixups import fault_counter
from .counting import Steps
from .failures import Failure
from .faults import FaultLog, checked_on_fault
from .limits import RecursionLimit
from .literals import Literals, with_literals
from .tracebacks import SOURCE_MAP, Frame, SourceMap

STEPS = "__steps__"  # the global name under which translated code holds its Steps, for whoever shows its progress


class Session(ABC):
    """The globals of one run. Translated code is called within `running`."""

    stopped: ClassVar[type[Exception]]  # what a program raises to end itself
    errors: ClassVar[tuple[type[Exception], ...]]  # those that are the program's failures

    def __init__(
        self,
        source_map: SourceMap,
        steps: Steps,
        names: Mapping[str, object],
        literals: Literals,
        max_depth: int,
        on_fault: str = "stop",
    ) -> None:
        self.source_map = source_map
        self.steps = steps
        self.max_depth = max_depth
        self.goes_on = checked_on_fault(on_fault) == "continue"
        self.faults = FaultLog(source_map, steps)
        self.globals = with_literals({"__builtins__": {}, SOURCE_MAP: source_map, STEPS: steps, **names}, literals)

    @abstractmethod
    def failure_of(self, error: Exception, frames: Sequence[Frame]) -> Failure:
        """What one of the `errors` means in the language. The frames that it passed are from the outermost."""

    @contextmanager
    def running(self, max_steps: int) -> Iterator[None]:
        """Apply the limits. Whatever stops the program leaves this block as a Failure that says where it was."""
        self.steps.allow(max_steps)
        self.globals["tick"] = self.steps.tick
        outer_counter = fault_counter.set(self.faults.count if self.goes_on else None)
        try:
            with RecursionLimit.at_least(self.max_depth), suppress(self.stopped):
                yield
        except KeyboardInterrupt as interrupt:
            raise KeyboardInterrupt(self.source_map.whereabouts(interrupt)) from None
        except self.errors as error:
            failure = self.located(error)
        else:
            return
        finally:
            fault_counter.reset(outer_counter)
        raise failure from None  # out here, so that it does not keep the error's frames alive

    def located(self, error: Exception) -> Failure:
        frames = self.source_map.frames(error)
        failure = self.failure_of(error, frames)
        failure.has_fix_up = getattr(error, "has_fix_up", False)
        return self.source_map.located(failure, frames)
