"""Finding the program units among the cards of a file. What lies between them is text.

The cards are first cut after each END and before each heading. A piece that starts with a heading is a unit. Any other
may have text and then a main program, which needs no heading.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from ...listings import SourceText
from .. import syntax
from ..parser.cards import Card, card_of, squeezed
from ..syntax import UnitKind
from .resemblance import is_mistyped_end, is_statement, may_be_mistyped, mistyped_heading, parsed

MAY_BE_HEADING = re.compile(r"SUBROUTINE|BLOCKDATA|PROGRAM|[^=]*FUNCTION")
LOOK_AHEAD = 3  # a lone statement in prose is an example, unless another follows within so many
FEWEST_TO_JUDGE = 10  # statements, for a piece that has an END to be taken for another language

Cards = list[Card]  # one card and its continuations, whether or not they make a statement


@dataclass(frozen=True, eq=False)
class UnitCards:
    """The cards of one unit, which have not yet been parsed."""

    source: SourceText
    kind: UnitKind
    entries: dict[str, int]  # the number of arguments for its own name, which may be empty, and then for each ENTRY
    cards: list[Card]
    has_mistyped_heading: bool = False  # so that its name is in doubt

    @property
    def name(self) -> str:
        return next(iter(self.entries))

    @property
    def first_line(self) -> int:
        return self.cards[0].line

    @property
    def last_line(self) -> int:
        return self.cards[-1].line

    def has_card_like(self, pattern: str) -> bool:
        """Whether a card matches a pattern, in capitals and without its blanks."""
        return any(re.match(pattern, squeezed(card.field)) for card in self.cards)


def cards_in(source: SourceText) -> list[Card]:
    return [card for card in map(card_of, source.lines, count(1)) if card]


def units_in(source: SourceText) -> list[UnitCards]:
    """The units of a file, in order. If none is found, all of it is given as one, whose error will say why."""
    cards = cards_in(source)
    units: list[UnitCards] = []
    pieces = list(pieces_in(cards, source))
    has_main = False
    for piece in pieces:
        if heading := heading_of(piece[0], source):
            if not is_end(piece[-1]) and share_of_statements(piece, source) <= 1 / 2:
                continue  # prose that quotes a heading
            units.append(unit_from(piece, heading.kind, "", source))
        elif unit := unit_after_text(piece, source, has_main, is_last=piece is pieces[-1]):
            units.append(unit)
        has_main = has_main or (bool(units) and units[-1].kind is UnitKind.MAIN)
    if cards and not units:
        return [UnitCards(source, UnitKind.MAIN, {"": 0}, cards)]
    return units


def pieces_in(cards: list[Card], source: SourceText) -> Iterator[list[Cards]]:
    piece: list[Cards] = []
    for statement in joined_continuations(cards):
        if piece and heading_of(statement, source):
            yield piece
            piece = []
        piece.append(statement)
        if is_end(statement):
            yield piece
            piece = []
    if piece:
        yield piece


def joined_continuations(cards: list[Card]) -> list[Cards]:
    statements: list[Cards] = []
    for card in cards:
        if statements and continues(card, statements[-1]):
            statements[-1].append(card)
        else:
            statements.append([card])
    return statements


def continues(card: Card, statement: Cards) -> bool:
    if not card.is_continuation or card.label.strip() or not statement[0].has_plain_start:
        return False
    if statement[0].is_end:  # data often have a digit in column 6
        return squeezed(card.field).startswith(("IF", "DO", "FILE"))
    return not is_mistyped_end(card) or statement[-1].mark.isalpha()


def is_end(statement: Cards) -> bool:
    """A mistyped END counts, or the unit would swallow any main program that follows it."""
    return len(statement) == 1 and (statement[0].is_end or is_mistyped_end(statement[0]))


def heading_of(statement: Cards, source: SourceText) -> syntax.Heading | None:
    start = squeezed("".join(card.field for card in statement[:2]))
    if not MAY_BE_HEADING.match(start) or not is_statement(statement, source):
        return None
    heading = parsed(statement, source)
    return heading if isinstance(heading, syntax.Heading) else None


def share_of_statements(piece: list[Cards], source: SourceText) -> float:
    return sum(is_statement(statement, source) for statement in piece) / len(piece)


def unit_after_text(piece: list[Cards], source: SourceText, follows_main: bool, is_last: bool) -> UnitCards | None:
    """The unit with which a piece that has no heading ends, or None if it is all text."""
    has_end = is_end(piece[-1])
    if is_last and follows_main and not has_end:
        return None
    start = start_of_code(piece, source)
    code = piece[start:]
    if not code or (has_end and len(code) == 1):
        return None
    if start and follows_main and len(code) <= 2:  # data may well have a card that says STOP, and one that says END
        return None
    if not has_end and share_of_statements(code, source) <= 1 / 2:
        return None
    sample = code[: 10 * FEWEST_TO_JUDGE]
    if len(sample) >= FEWEST_TO_JUDGE and share_of_statements(sample, source) < 1 / 3:
        return None
    kind, name = UnitKind.MAIN, ""
    first = parsed(code[0], source)
    if isinstance(first, syntax.Heading):  # which is spaced like prose
        kind = first.kind
    elif (first is None or is_array_like_function(code[0][0])) and (meant := mistyped_heading(code[0][0])):
        kind, name = meant
    return unit_from(code, kind, name, source)


def is_array_like_function(card: Card) -> bool:
    """Whether a type statement has two words before its bracket, as REAL FUNCTON F(X) has."""
    return bool(re.match(r" *\w+( +PRECISION)? +\w+ +\w+ *\(", card.field, re.IGNORECASE))


def start_of_code(piece: list[Cards], source: SourceText) -> int:
    """The index of the first statement that belongs to a unit, or may do."""
    start = len(piece) - 1 if is_end(piece[-1]) else len(piece)
    for index, statement in enumerate(piece):
        if is_statement(statement, source):
            following = piece[index + 1 : index + 1 + LOOK_AHEAD]
            if not index or not following or any(is_statement(other, source) for other in following):
                start = index
                break
    while 0 < start < len(piece) and may_belong(piece[start - 1], source):
        start -= 1
    return start


def may_belong(statement: Cards, source: SourceText) -> bool:
    if parsed(statement, source) is not None:
        return True
    return may_be_mistyped(statement[0], source) or may_be_mistyped(statement[-1], source)


def unit_from(code: list[Cards], kind: UnitKind, name: str, source: SourceText) -> UnitCards:
    """`name` serves if the unit has no heading that can be read."""
    heading = parsed(code[0], source)
    entries = {heading.entry.name: len(heading.entry.dummies)} if isinstance(heading, syntax.Heading) else {name: 0}
    for statement in code:
        if squeezed(statement[0].field).startswith("ENTRY"):
            entry = parsed(statement, source)
            if isinstance(entry, syntax.Entry):
                entries[entry.name] = len(entry.dummies)
    cards = [card for statement in code for card in statement]
    return UnitCards(source, kind, entries, cards, has_mistyped_heading=bool(name))
