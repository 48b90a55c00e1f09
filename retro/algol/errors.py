"""What is wrong with a listing, and what stops its run."""

from bisect import bisect_right
from typing import NamedTuple

from ..support.errors import InputError
from ..support.text import printable


class Place(NamedTuple):
    line: int
    column: int


class Text:
    """A listing's text, and the name by which messages call it."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name, self.lines = text, name, text.split("\n")
        self.starts = [0]
        for line in self.lines:
            self.starts.append(self.starts[-1] + len(line) + 1)

    def place(self, offset: int) -> Place:
        line = bisect_right(self.starts, offset)
        return Place(line, offset - self.starts[line - 1] + 1)

    def excerpt(self, place: Place) -> list[str]:
        """The line, or the part of it near the place, with a mark beneath."""
        line, start = self.lines[place.line - 1], max(place.column - 61, 0)
        before = printable("..." * bool(start) + line[start : place.column - 1]).lstrip()
        width = len(before) - before.count("\N{COMBINING LOW LINE}")
        return [f"  {before}{printable(line[place.column - 1 : place.column + 60])}".rstrip(), f"  {' ' * width}^"]

    def error(self, cause: str, place: Place) -> "ListingError":
        error = ListingError(f"{self.name}, line {place.line}, column {place.column}: {cause}")
        error.line, error.column, error.further_lines = *place, self.excerpt(place)
        return error


class ListingError(InputError):
    """The listing cannot be translated."""

    line = column = 0


class Failure(ArithmeticError):
    """A failure at run time. `number` is Whetstone's for it, if it has one."""

    line = 0
    calls: tuple[tuple[str, int], ...] = ()  # from the innermost: each procedure, and the line that called it
    report: tuple[str, ...] = ()  # all of it, as the command prints it

    def __init__(self, kind: str, number: int | None = None, detail: str = "") -> None:
        super().__init__(kind, number, detail)
        self.kind, self.number, self.detail = kind, number, detail

    def __str__(self) -> str:
        number = f" (failure {self.number})" if self.number else ""
        return (
            f"{self.kind}{number}" + f" at line {self.line}" * bool(self.line) + f": {self.detail}" * bool(self.detail)
        )
