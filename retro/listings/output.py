"""What a program writes on one device."""

from collections.abc import Callable

from .failures import Failure
from .limits import MAX_OUTPUT

Sink = Callable[[str], object]  # takes each piece of output as it comes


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
        if self.sink:
            self.sink(text)

    def __str__(self) -> str:
        return "".join(self.pieces)
