"""What DO, STOP, PAUSE and ASSIGN need at run time, and the failure for a recursion."""

from collections.abc import Callable, Mapping
from typing import NoReturn

from ...listings import Failure
from ...listings.counting import Steps
from ...support.errors import shorten
from ..dialects import Dialect
from ..io import Format
from . import integers
from .storage import Datum


class Stopped(Exception):
    """The program has ended itself."""


class Control:
    def __init__(self, dialect: Dialect, steps: Steps, warn: Callable[[str], None]) -> None:
        self.dialect = dialect
        self.steps = steps
        self.warn = warn

    def trip_count(self, start: Datum, limit: Datum, step: Datum) -> int:
        """How many rounds a DO makes."""
        if not step or (step < 0 and self.dialect.loops_run_once):
            detail = f"the step is {step}"
            if step:
                detail += ", and only --dialect 77 counts downwards"
            raise Failure("wrong step in a DO", detail=detail)
        fewest = 1 if self.dialect.loops_run_once else 0
        if isinstance(step, int):
            return max(integers.trip_count(start, limit, step), fewest)
        return max(int((limit - start + step) / step), fewest)

    def rounds(self, start: int, limit: int, step: int) -> range:
        """The values of a DO's variable. The `stop` is the value that FORTRAN 77 leaves in it."""
        if step == 1 and start <= limit:  # by far the commonest
            return range(start, limit + 1)
        return range(start, start + self.trip_count(start, limit, step) * step, step)

    def counted_rounds(self, start: int, limit: int, step: int) -> range:
        """The same, with a step counted now for each round."""
        values = self.rounds(start, limit, step)
        self.steps.charge(len(values))
        return values

    def stop(self, code: str) -> NoReturn:
        if code.strip("0"):
            self.warn(f"the program ended with {with_code('STOP', code)}")
        raise Stopped

    def pause(self, code: str) -> None:
        self.warn(f"the run went straight on after {with_code('PAUSE', code)}")


def with_code(keyword: str, code: str) -> str:
    """A STOP or a PAUSE as it was punched."""
    if not code:
        return keyword
    return f"{keyword} {code[:20] if code.isdigit() else shorten(code, 200)}"


def unassigned(name: str, value: int) -> NoReturn:
    raise Failure("no label assigned", detail=f"{name} is {value}, and no ASSIGN has given it a label that suits")


def assigned_format(name: str, value: int, formats: Mapping[int, Format]) -> Format:
    if value not in formats:
        unassigned(name, value)
    return formats[value]


def reentered(name: str) -> NoReturn:
    raise Failure("recursion", detail=f"{name} is called while it is still running, which FORTRAN does not allow")
