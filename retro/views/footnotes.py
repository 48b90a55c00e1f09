"""Numbered notes, which a paper's tables share."""

from collections.abc import Iterable

from .document import Cell


class Footnotes:
    """One paper's notes, each printed under the first table that cites it."""

    def __init__(self, prefix: str = "") -> None:
        self.prefix = prefix  # of each anchor, to keep it apart from other papers'
        self.numbers: dict[str, int] = {}  # by the note's text
        self.last_printed = 0

    def cite(self, notes: Iterable[str]) -> list[int]:
        """The notes' numbers, in order. A note that has not been cited before gets the next."""
        cited = set()
        for note in notes:
            if note:
                cited.add(self.numbers.setdefault(note, len(self.numbers) + 1))
        return sorted(cited)

    def anchor(self, number: int) -> str:
        return f"{self.prefix}-note{number}"

    def new(self) -> list[str]:
        """The notes that have been cited and not yet printed. From now on they count as printed."""
        notes: list[str] = [
            Cell(f"[{number}] {note}", anchor=self.anchor(number))
            for note, number in self.numbers.items()
            if number > self.last_printed
        ]
        self.last_printed = len(self.numbers)
        return notes
