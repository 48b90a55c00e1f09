"""Reading a file as punched cards.

Columns 1 to 5 hold a label, a mark in column 6 continues the statement before, and columns 7 to 72 hold the statement.
The rest of the card is for a sequence number. C or * in column 1 makes a comment.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ...listings import Position, SourceText
from ...support.errors import shorten

LABEL_WIDTH, FIELD_START, FIELD_END, CARD_WIDTH = 5, 6, 72, 80
FIELD_WIDTH = FIELD_END - FIELD_START
MOST_CONTINUATIONS = 999

# On a terminal, a tab stood for the blanks up to column 7, and a digit just after it was the mark of column 6.
TABBED_START = re.compile(r"(?P<label>[ 0-9]{0,5})\t(?P<mark>[1-9]?)")
OTHER_BLANKS = re.compile(r"[^\S ]")
HEADING = re.compile(
    r"SUBROUTINE\w+(\(.*)?|BLOCKDATA\w*|"
    r"(INTEGER|REAL|DOUBLE[A-Z]+|COMPLEX|LOGICAL|CHARACTER)?(\*\d+)?FUNCTION[A-Z]\w*(\*\d+)?\(.*"
)


class Card(NamedTuple):
    """One line that is not a comment."""

    line: int
    label: str
    mark: str
    field: str  # the 66 columns of the statement
    field_start: int  # the index in the line of the first of them
    tail: str  # whatever is after them

    @property
    def is_continuation(self) -> bool:
        return self.mark not in " 0"

    @property
    def has_plain_start(self) -> bool:
        """Whether its first six columns are as a statement's first card has them."""
        return not self.is_continuation and not self.label.strip(" 0123456789")

    @property
    def is_end(self) -> bool:
        return self.has_plain_start and squeezed(self.field.partition("!")[0]) == "END"


def squeezed(text: str) -> str:
    return text.replace(" ", "").upper()


def card_of(line: str, number: int) -> Card | None:
    """The card on a line, or None if that is a comment or is blank."""
    line = line.lstrip("\f")
    if line[:1] in ("C", "c", "*"):
        return None
    expanded = line.rstrip().expandtabs()
    if "\t" in line and len(expanded) == CARD_WIDTH and expanded[FIELD_END - 1] == " ":
        line = expanded  # an editor has put tabs for the blanks before a sequence number
    if tabbed := TABBED_START.match(line):
        label, mark, start = tabbed["label"], tabbed["mark"] or " ", tabbed.end()
        line = OTHER_BLANKS.sub(" ", line)
    else:
        line = OTHER_BLANKS.sub(" ", line).ljust(FIELD_START)
        label, mark, start = line[:LABEL_WIDTH], line[LABEL_WIDTH], FIELD_START
    end = start + FIELD_WIDTH
    content = line[:end].strip()
    if not content or (content.startswith("!") and mark != "!"):
        return None
    return Card(number, label, mark, line[start:end].ljust(FIELD_WIDTH), start, line[end:].rstrip())


def is_heading(card: Card) -> bool:
    return bool(HEADING.fullmatch(squeezed(card.label + card.mark + card.field)))


@dataclass
class Punched:
    """One statement, on its first card and any continuation cards."""

    source: SourceText
    cards: list[Card]
    label: int | None

    @property
    def text(self) -> str:
        """Each card is padded to column 72, since a Hollerith count takes in the blanks."""
        return "".join(card.field for card in self.cards)

    def position(self, index: int) -> Position:
        """Where the character at this index of the text was punched."""
        card_number = min(index // FIELD_WIDTH, len(self.cards) - 1)
        card = self.cards[card_number]
        return Position(self.source, card.line, card.field_start + index - card_number * FIELD_WIDTH + 1)

    @property
    def label_position(self) -> Position:
        first = self.cards[0]
        return Position(self.source, first.line, len(first.label) - len(first.label.lstrip()) + 1)


def statements_on(cards: list[Card], source: SourceText) -> list[Punched]:
    statements: list[Punched] = []
    for card in cards:
        label = label_on(card, source)
        if not card.is_continuation:
            statements.append(Punched(source, [card], label))
            continue
        mark = Position(source, card.line, card.field_start)
        if not statements or label is not None:
            cause = f"{shorten(card.mark)} in column 6 marks a continuation, but this card cannot be one"
            raise mark.error(f"{cause}; expected the statement to start in column 7")
        if len(statements[-1].cards) > MOST_CONTINUATIONS:
            raise mark.error(f"a statement may have at most {MOST_CONTINUATIONS} continuation cards")
        statements[-1].cards.append(card)
    return statements


def label_on(card: Card, source: SourceText) -> int | None:
    if wrong := re.search(r"[^ 0-9]", card.label):
        cause = f"expected a label or blanks in columns 1 to 5, not {shorten(wrong[0])}; a statement starts in column 7"
        cause += ", and free form is not supported"
        if card.label.startswith(("//", "/*", "$")):
            cause = "job control cards are not supported; take them out"
        raise Position(source, card.line, wrong.start() + 1).error(cause)
    digits = card.label.replace(" ", "")
    if digits and not int(digits) and not card.is_continuation:
        raise Position(source, card.line, card.label.index("0") + 1).error("expected a label from 1 to 99999, not 0")
    return int(digits or 0) or None
