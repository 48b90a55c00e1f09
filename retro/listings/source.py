"""A listing's text, positions in it, and the error for a listing that cannot be translated."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from ..support.errors import InputError
from ..support.files import tidied
from ..support.text import printable

EXCERPT_REACH = 60  # characters shown on each side of a position


class ListingError(InputError):
    """The listing cannot be translated."""

    line = column = 0


class SourceText:
    """The text of one file of a program, and the name by which messages call it.

    Translated code numbers its lines straight through all of a program's texts. `lines_before` is how many lines
    the earlier texts have.
    """

    def __init__(self, text: str, name: str, lines_before: int = 0) -> None:
        self.text = tidied(text)
        self.name = name
        self.lines_before = lines_before
        self.lines = self.text.split("\n")
        self.line_starts = [0]
        for line in self.lines:
            self.line_starts.append(self.line_starts[-1] + len(line) + 1)

    def position(self, index: int) -> Position:
        """The line and column of the character at this index of the text."""
        line = bisect_right(self.line_starts, index)
        return Position(self, line, index - self.line_starts[line - 1] + 1)


class Position(NamedTuple):
    """A line and a column in a source text, each counted from 1."""

    source: SourceText
    line: int
    column: int

    @property
    def line_text(self) -> str:
        return self.source.lines[self.line - 1]

    def excerpt(self) -> list[str]:
        """Two lines for a message: the part of the line that is near this position, and a mark beneath it."""
        index = self.column - 1
        start = max(index - EXCERPT_REACH, 0)
        before = self.line_text[start:index]
        if start:
            before = "..." + before
        before = printable(before).lstrip()
        after = printable(self.line_text[index : self.column + EXCERPT_REACH])
        width = len(before) - before.count("\N{COMBINING LOW LINE}")  # an underline takes no column of its own
        return [f"  {before}{after}".rstrip(), f"  {' ' * width}^"]

    def error(self, cause: str) -> ListingError:
        """The error for a slip at this position."""
        error = ListingError(f"{self.source.name}, line {self.line}, column {self.column}: {cause}")
        error.line, error.column = self.line, self.column
        error.further_lines = self.excerpt()
        return error
