"""Running a translation on one machine, and what each error there means in ALGOL."""

from collections.abc import Callable, Sequence

from ..listings import Failure, Position, session
from ..listings.output import Sink
from ..listings.tracebacks import Frame
from ..machines import Context
from ..machines.registry import context_for
from .failures import FailureNumber, failure_of_fault
from .library import StandardProcedures, Stopped
from .runtime import Runtime
from .translator import MAIN, Translation
from .values import Jump, Procedure


class Session(session.Session):
    """A translation, made ready to run on one machine. Call `main` within `running`."""

    stopped = Stopped
    errors = (ArithmeticError, RecursionError, MemoryError, Jump)

    def __init__(
        self,
        translation: Translation,
        machine: Context | str,
        data: str,
        sink: Sink | None = None,
        on_fault: str = "stop",
    ) -> None:
        ctx = context_for(machine, "algol")
        self.translation = translation
        self.runtime = Runtime(ctx, translation.dialect)
        self.library = StandardProcedures(translation.installation.procedure_sets, self.runtime, data, sink)
        names = {**self.runtime.names(), **self.library.names(), **translation.constants}
        literals = {name: (literal, ctx) for name, literal in translation.literals.items()}
        super().__init__(translation.source_map, self.runtime.steps, names, literals, translation.max_depth, on_fault)
        exec(translation.code, self.globals)
        # It runs the program. If the listing has only declarations, it returns their procedures.
        self.main: Callable[[], list[Procedure]] = self.globals[MAIN]  # type: ignore[assignment]

    def failure_of(self, error: Exception, frames: Sequence[Frame]) -> Failure:
        failure = self.numbered_failure(error, frames[-1].position if frames else None)
        if self.translation.dialect.has_failure_numbers:
            return failure
        return Failure(failure.kind, detail=failure.detail)

    def numbered_failure(self, error: Exception, position: Position | None) -> Failure:
        match error:
            case Failure():
                return error
            case ArithmeticError():
                subtraction: FailureNumber | None = FailureNumber.REAL_DIFFERENCE_OVERFLOW
                if position and position in self.translation.comparisons:
                    subtraction = self.translation.comparisons[position]
                return failure_of_fault(error, subtraction)
            case Jump():  # no activation has claimed its label
                return Failure("a jump into a for statement")
        return Failure("store full", FailureNumber.STORE_FULL, "the calls are nested beyond the limit on recursion")
