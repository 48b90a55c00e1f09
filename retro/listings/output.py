"""What a program writes on one device."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import NamedTuple

from .failures import Failure
from .limits import MAX_OUTPUT
from .source import SourceText
from .tracebacks import SOURCE_MAP

Sink = Callable[[str], object]  # takes each piece of output as it comes


class Origin(NamedTuple):
    """The line of a listing that wrote the text which starts at some offset."""

    offset: int
    source: SourceText
    line: int


class Output:
    """Keeps what it is given, up to the limit, and passes it on to the sink if there is one."""

    def __init__(self, sink: Sink | None = None) -> None:
        self.sink = sink
        self.pieces: list[str] = []
        self.length = 0
        self.column = 0  # how many characters the last line has so far

    def put(self, text: str, times: int = 1) -> None:
        """Write characters as they are, with no limit to the line."""
        self.length += len(text) * max(times, 0)
        if self.length > MAX_OUTPUT:
            raise Failure("too much output", detail=f"a run may write {MAX_OUTPUT:,} characters")
        text *= times
        line_start = max(text.rfind("\n"), text.rfind("\f")) + 1
        if line_start:
            self.column = len(text) - line_start
        else:
            self.column += len(text)
        self.pieces.append(text)
        if (noted := origins.get()) is not None and (origin := origin_at(self.length - len(text))):
            noted.setdefault(self, []).append(origin)
        if self.sink:
            self.sink(text)

    def __str__(self) -> str:
        return "".join(self.pieces)


origins: ContextVar[dict[Output, list[Origin]] | None] = ContextVar("origins", default=None)


@contextmanager
def origins_noted() -> Iterator[dict[Output, list[Origin]]]:
    """Note what writes each piece of output in this block. Other runs do not pay for that."""
    noted: dict[Output, list[Origin]] = {}
    token = origins.set(noted)
    try:
        yield noted
    finally:
        origins.reset(token)


def origin_at(offset: int) -> Origin | None:
    frame: FrameType | None = sys._getframe()
    while frame:
        if source_map := frame.f_globals.get(SOURCE_MAP):
            source, line, _ = source_map.position(frame.f_lineno or 1, 1)
            return Origin(offset, source, line)
        frame = frame.f_back
    return None
