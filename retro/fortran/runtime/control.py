"""What DO, RETURN, STOP, PAUSE and ASSIGN need at run time, and the failure for a recursion."""

from collections.abc import Callable, Mapping
from typing import NoReturn

from ...listings import Failure
from ...support.errors import shorten
from ..dialects import Dialect
from ..io import Format
from . import integers
from .storage import Datum


class Stopped(Exception):
    """The program has ended itself."""


class Control:
    def __init__(self, dialect: Dialect, warn: Callable[[str], None]) -> None:
        self.dialect = dialect
        self.warn = warn

    def checked_step(self, step: Datum) -> Datum:
        if not step or (step < 0 and self.dialect.loops_run_once):
            detail = f"the step is {step}"
            if step:
                detail += ", and only --dialect 77 counts downwards"
            raise Failure("wrong step in a DO", detail=detail)
        return step

    def trip_count(self, start: Datum, limit: Datum, step: Datum) -> int:
        """How many rounds a DO makes."""
        self.checked_step(step)
        fewest = 1 if self.dialect.loops_run_once else 0
        if isinstance(step, int):
            return max(integers.trip_count(start, limit, step), fewest)
        return max(int((limit - start + step) / step), fewest)

    def stop(self, code: str = "") -> NoReturn:
        if code.strip("0"):
            self.warn(f"the program ended with {with_code('STOP', code)}")
        raise Stopped

    def pause(self, code: str = "") -> None:
        self.warn(f"the run went straight on after {with_code('PAUSE', code)}")


def with_code(keyword: str, code: str) -> str:
    """A STOP or a PAUSE as it was punched."""
    if not code:
        return keyword
    return f"{keyword} {code[:20] if code.isdigit() else shorten(code, 200)}"


def alternate(choice: int | None, count: int) -> int | None:
    """Which of so many alternate returns is taken. A number that has none makes an ordinary return."""
    return choice if choice and 1 <= choice <= count else None


def unassigned(name: str, value: int) -> NoReturn:
    raise Failure("no label assigned", detail=f"{name} is {value}, and no ASSIGN has given it a label that suits")


def assigned_format(name: str, value: int, formats: Mapping[int, Format]) -> Format:
    if value not in formats:
        unassigned(name, value)
    return formats[value]


def reentered(name: str) -> NoReturn:
    raise Failure("recursion", detail=f"{name} is called while it is still running, which FORTRAN does not allow")
