"""A printout's text, from a file of its own or from the listing's."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..listings.contents import Part, PartKind
from ..support.errors import InputError
from ..support.files import tidied
from .numerals import Line, Numeral, Reader

MOST_CHARACTERS = 10_000_000
# An editor's brackets around digits that are not significant, as in .307[46]"-4
BRACKETED_DIGITS = re.compile(r"(\.[0-9]+)\[([0-9]+)\]")
COMMENT_CARD = re.compile(r"[Cc*](?![A-Za-z])")


@dataclass(frozen=True)
class Printout:
    name: str
    texts: tuple[str, ...]  # its lines
    first_line: int = 1  # in its file
    is_in_listing: bool = False  # so that it may have the program's data before it

    def label_of(self, numeral: Numeral) -> str:
        return f"line {self.first_line + numeral.line}, column {numeral.start + 1}"

    def lines(self, reader: Reader) -> list[Line]:
        """Every line, read just once for all the machines."""
        if reader.key not in self.readings:
            self.readings[reader.key] = list(map(reader.line, range(len(self.texts)), self.texts))
        return self.readings[reader.key]

    @cached_property
    def readings(self) -> dict[str, list[Line]]:
        return {}

    @cached_property
    def keeps_first_column(self) -> bool:
        """Whether its lines still start with the orders to the printer."""
        starts = [text[0] for text in self.texts if text.strip()]
        return 10 * sum(start in " 01+-*" for start in starts) >= 9 * len(starts) and " " in starts


def printout_from(text: str, name: str, first_line: int = 1) -> Printout:
    """One that was kept on comment cards loses their first column."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"{name} is longer than the limit of {MOST_CHARACTERS:,} characters")
    plain = BRACKETED_DIGITS.sub(r"\1\2", tidied(text))
    texts = [re.sub(r"[^\S ]", " ", line.lstrip("\f").expandtabs()) for line in plain.split("\n")]
    if all(line[0] in "Cc" for line in texts if line.strip()) and any(map(COMMENT_CARD.match, texts)):
        texts = [line[1:] for line in texts]
    return Printout(name, tuple(texts), first_line)


def printout_among(parts: Sequence[Part], text: str, name: str) -> Printout:
    """What a listing's own file has besides its programs. Their lines are left blank, to keep the numbering."""
    texts = printout_from(text, name).texts
    kept = [""] * len(texts)
    start = None
    for part in parts:
        if part.kind in (PartKind.PROGRAM, PartKind.SUBPROGRAM):
            start = None
            continue
        start = part.first_line - 1 if start is None else start  # with any comment cards between two stretches of text
        kept[start : part.last_line] = texts[start : part.last_line]
        start = part.last_line
    if not any(kept):
        raise InputError(
            f"{name} has no text outside its programs; if its printout is in comments, give their lines, as in 20-45"
        )
    return Printout(name, tuple(kept), is_in_listing=True)
