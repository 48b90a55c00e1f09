"""A text that is read by itself: a whole file, or some lines of one, which keep the numbers that they have there."""

from typing import NamedTuple

from ..listings import Position, SourceText
from ..listings.cautions import Caution


class Remark(NamedTuple):
    """Something that is wrong with a file at one of its lines."""

    line: int
    text: str


class Excerpt(NamedTuple):
    """Stored pickles name this class."""

    name: str  # of its file
    text: str
    first_line: int = 1
    is_from_manual: bool = False  # so its lines lack their first column, which controlled the printer
    damage: Remark | None = None  # why it must not be run
    doubt: Remark | None = None  # why it may not be whole


class ExcerptSource(SourceText):
    """An excerpt's text, with the lines and columns of its file. It raises ListingError if the excerpt is damaged."""

    def __init__(self, excerpt: Excerpt) -> None:
        super().__init__(excerpt.text, excerpt.name)
        self.lines_above = excerpt.first_line - 1
        self.margin = 1 if excerpt.is_from_manual else 0
        self.lines = [""] * self.lines_above + [" " * self.margin + line for line in self.lines]
        if excerpt.damage:
            raise self.start_of(excerpt.damage.line).error(excerpt.damage.text)
        self.cautions = [Caution(self.start_of(excerpt.doubt.line), excerpt.doubt.text)] if excerpt.doubt else []

    def position(self, index: int) -> Position:
        within = super().position(index)
        return Position(self, within.line + self.lines_above, within.column + self.margin)

    def start_of(self, line: int) -> Position:
        text = self.lines[line - 1]
        return Position(self, line, len(text) - len(text.lstrip()) + 1)
