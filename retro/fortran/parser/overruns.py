"""Telling a statement that runs past column 72 from one that has a sequence number there."""

import re
from typing import NamedTuple

from .cards import CARD_WIDTH, FIELD_END, Card, is_heading, squeezed

SEQUENCE_WIDTH = CARD_WIDTH - FIELD_END
LEAST_GAP = 3  # blanks that set a tail apart. Fewer may stand between the groups of digits in a long constant
# A comment, the & that lets a file be read as free form too, and a row of stars that marks a changed card.
NO_LOSS = re.compile(r" *(!.*|&|\*{3,})")
ONLY_IN_STATEMENTS = re.compile(r"""[(),='"+]|^ *[-*/.:]""")
EXPONENT = re.compile(r"[DE] *-[0-9]{1,3}", re.IGNORECASE)
NAME_AND_NUMBER = re.compile(r"[A-Za-z][A-Za-z0-9]* *[0-9]+")
SPACED_NUMBER = re.compile(r" *[A-Za-z0-9]+ {2,}[0-9]+")  # as in "  G   10"


class Numbering(NamedTuple):
    """What a deck's detached tails look like, which shows how its other cards may be numbered."""

    has_several: bool
    widths: set[int]
    styles: set[tuple[str, int]]


def overlong_lines(cards: list[Card]) -> set[int]:
    """The lines whose text after column 72 seems to be more of the statement, and not a sequence number.

    Two overlong lines may well look alike. So a tail is excused only by one that cannot be part of its statement.
    """
    with_tails = [card for card in cards if card.tail and not NO_LOSS.fullmatch(card.tail)]
    possible = [card for card in with_tails if not ONLY_IN_STATEMENTS.search(card.tail)]
    numbering = numbering_of(possible)
    numbered = {card.line for card in possible if has_sequence_number(card, numbering)}
    return {card.line for card in with_tails} - numbered


def numbering_of(cards: list[Card]) -> Numbering:
    tails = [card.tail for card in cards if is_detached(card)]
    return Numbering(has_several=len(tails) > 1, widths=set(map(len, tails)), styles=set(map(style_of, tails)))


def has_sequence_number(card: Card, numbering: Numbering) -> bool:
    if is_plainly_numbered(card):
        return True
    if is_detached(card):
        return numbering.has_several or card.tail.startswith(" ")
    if style_of(card.tail) in numbering.styles:
        return True
    if len(card.tail) not in numbering.widths:
        return False
    return gap_on(card) >= LEAST_GAP or is_full_name_and_number(card.tail)


def gap_on(card: Card) -> int:
    """The number of blanks between a card's statement and its tail."""
    return len(card.field) - len(card.field.rstrip()) + len(card.tail) - len(card.tail.lstrip())


def is_detached(card: Card) -> bool:
    """Whether the tail stands apart, at a point where the statement could not go on with a name or a number."""
    if gap_on(card) < LEAST_GAP:
        return False
    code = squeezed(card.field)
    if code.endswith(")"):
        return not re.search(r"(READ|WRITE)\(", code)  # which a list may follow
    if EXPONENT.fullmatch(card.tail.strip()) and re.search(r"\.[0-9]*$", code):
        return False
    return code[-1:].isalnum()


def style_of(tail: str) -> tuple[str, int]:
    """What the sequence numbers of one deck share: its name, or the column in which they end if it has none."""
    name = tail.rstrip(" 0123456789")
    return name, 0 if name else len(tail)


def is_full_name_and_number(tail: str) -> bool:
    return len(tail) == SEQUENCE_WIDTH and bool(NAME_AND_NUMBER.fullmatch(tail))


def is_plainly_numbered(card: Card) -> bool:
    """Whether a tail needs no other to excuse it. Many decks have a number only on the first card of each unit."""
    is_apart = gap_on(card) >= LEAST_GAP
    ends_in_column_80 = len(card.tail) == SEQUENCE_WIDTH and card.tail[-1].isdigit()
    if SPACED_NUMBER.fullmatch(card.tail):
        return True
    if is_heading(card) and (is_apart or ends_in_column_80 or card.field.rstrip().endswith(")")):
        return True
    if is_apart:
        return ends_in_column_80 or (is_detached(card) and bool(NAME_AND_NUMBER.fullmatch(card.tail)))
    may_end_a_name = card.field[-1].isalnum() and " " not in card.tail
    return is_full_name_and_number(card.tail) and not may_end_a_name
