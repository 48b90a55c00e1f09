"""The text that lies between a file's units, and the choice of a program's data from it."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ...listings import SourceText
from ..parser.cards import FIELD_END, card_of
from ..syntax import UnitKind
from .division import UnitCards

CONTROL_CARD = re.compile(r"/\* *$|//\S* +DD +\*|\$(ENTRY|DATA|STOP)\b", re.IGNORECASE)  # around a job's data
# A data card may start with C too, as CASE 1 and C 12 30 do.
COMMENT = re.compile(r"[Cc*](?![A-Za-z0-9])|[Cc]{3}|\s*!")
LETTER_AND_NUMBERS = re.compile(r".[-+., ]*\d[-+.,\d ]*")
NUMBER = re.compile(r"[-+.\d,]*\d[-+.\d,DEde]*")
READ = r"(IF\(.*\))?READ"


class Text(NamedTuple):
    """Some lines of a file that are not part of a unit."""

    source: SourceText
    lines: range

    @property
    def cards(self) -> list[str]:
        return self.source.lines[self.lines.start - 1 : self.lines.stop - 1]

    @property
    def as_data(self) -> str:
        return "".join(f"{card}\n" for card in self.cards if not CONTROL_CARD.match(card))

    @property
    def is_mostly_numbers(self) -> bool:
        """Whether at least a third of its cards have as many numbers as other words."""
        words = [card[:FIELD_END].split() for card in self.cards if card[:FIELD_END].strip()]
        numeric = [card for card in words if 2 * sum(bool(NUMBER.fullmatch(word)) for word in card) >= len(card)]
        return bool(words) and 3 * len(numeric) >= len(words)

    def sections(self) -> list["Text"]:
        """Its parts between comment cards, without the blank lines next to those."""
        sections = []
        for is_comment, group in groupby(zip(self.lines, comments_among(self.cards)), key=lambda pair: pair[1]):
            lines = [line for line, _ in group]
            filled = [line for line in lines if self.source.lines[line - 1].strip()]
            if filled and not is_comment:
                first = lines[0] if lines[0] == self.lines[0] else filled[0]
                last = lines[-1] if lines[-1] == self.lines[-1] else filled[-1]
                sections.append(Text(self.source, range(first, last + 1)))
        return sections


def comments_among(cards: Sequence[str]) -> list[bool]:
    """Whether each card is a comment. One that is in doubt is so only if it follows another."""
    found = [False]
    for card in cards:
        text = card[:FIELD_END]
        found.append(bool(COMMENT.match(text)) and (found[-1] or not LETTER_AND_NUMBERS.fullmatch(text)))
    if cards and cards[0].strip() and not cards[0][:FIELD_END].strip():
        found[1] = True  # a first card with only a sequence number sets the data apart from the program
    return found[1:]


def texts_between(units: Sequence[UnitCards], source: SourceText) -> list[Text]:
    """Each stretch of lines that has more than comments, without the comments at its start."""
    stretches = []
    first = 1
    for unit in units:
        lines = range(first, unit.first_line)
        if with_cards := [line for line in lines if card_of(source.lines[line - 1], line)]:
            stretches.append(Text(source, range(first, with_cards[-1] + 1)))
        first = unit.last_line + 1
    stretches.append(after_last_unit(units, source))
    texts = []
    for stretch in stretches:
        if sections := stretch.sections():
            texts.append(Text(source, range(sections[0].lines.start, stretch.lines.stop)))
    return texts


def after_last_unit(units: Sequence[UnitCards], source: SourceText) -> Text:
    line_count = len(source.lines) - (source.lines[-1] == "")
    return Text(source, range(units[-1].last_line + 1 if units else 1, line_count + 1))


def data_for(start: UnitCards, units: Sequence[UnitCards], texts: Sequence[Text]) -> Text | None:
    """The text in its own file that a program is most likely to read."""
    after = [text for text in texts if text.lines.start > start.last_line]
    before = [text for text in reversed(texts) if text.lines.start < start.first_line]
    numeric_after = [text for text in after if text.sections()[0].is_mostly_numbers or text.is_mostly_numbers]
    numeric_before = [text for text in before if text.is_mostly_numbers]
    if not after:
        return next(iter(numeric_before), None)
    earlier_text = max((other.lines.start for other in before), default=0)
    return own_set_of(start, (numeric_after or after)[0], units, earlier_text)


def own_set_of(start: UnitCards, text: Text, units: Sequence[UnitCards], earlier_text: int) -> Text:
    """Several drivers may be followed by their data in turn, with a comment before each set.

    `earlier_text` is the line at which the last text before the program begins.
    """
    programs = [unit for unit in units if unit.kind is UnitKind.MAIN and earlier_text < unit.first_line < text.lines[0]]
    readers = [program for program in programs if program.has_card_like(READ)]
    sections = text.sections()
    if start in readers and 1 < len(readers) <= len(sections):
        return sections[readers.index(start)]
    return text
