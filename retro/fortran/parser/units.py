"""Putting statements together into loops, block IFs and program units."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...listings import ListingError, Position, SourceText
from ...listings.cautions import Caution
from ...support.errors import InputError, shorten
from .. import syntax
from ..syntax import Unit
from .building import UnitBuilder
from .cards import FIELD_WIDTH, Card, Punched, program_and_data, statements_on
from .comments import statements_in_comments
from .overruns import overlong_lines
from .statements import Parsed, StatementParser

MOST_CARDS = 30_000  # in all of a program's files, without comments and data


class Trailer(NamedTuple):
    """What follows the last END of a file."""

    source: SourceText
    text: str
    first_card: Position | None  # that could not be a comment


@dataclass
class Deck:
    """All that a program's files hold."""

    units: list[Unit] = field(default_factory=list)
    trailers: list[Trailer] = field(default_factory=list)  # one for each file
    warnings: list[Caution] = field(default_factory=list)


def parse(sources: Sequence[SourceText], dispensable: Collection[str] = ()) -> Deck:
    """Parse the files of one program. A slip raises ListingError, but a `dispensable` function keeps it as `slip`."""
    deck = Deck()
    programs = []
    for source in sources:
        cards, data_cards, data = program_and_data(source)
        if not cards:
            raise InputError(f"{source.name} has no FORTRAN statements")
        programs.append(cards)
        if sum(map(len, programs)) > MOST_CARDS:
            raise InputError(f"with {source.name}, the program has more than the limit of {MOST_CARDS:,} cards")
        deck.trailers.append(Trailer(source, data, Position(source, data_cards[0].line, 1) if data_cards else None))
    units_by_file = [units_in(source, cards, dispensable, deck.warnings) for source, cards in zip(sources, programs)]
    deck.units = [unit for units in units_by_file for unit in units]
    for source, cards, units in zip(sources, programs, units_by_file):
        deck.warnings += statements_in_comments(source, cards, units, deck.units)
    return deck


def units_in(
    source: SourceText, cards: list[Card], dispensable: Collection[str], warnings: list[Caution]
) -> list[Unit]:
    """One file's units. It adds to `warnings`."""
    overlong = overlong_lines(cards)
    units = []
    builder = None
    for punched in statements_on(cards, source):
        builder = builder or UnitBuilder(punched)
        try:
            parsed, later_form = parse_statement(punched, overlong, warnings)
        except ListingError as error:
            if not builder.unit.is_function_among(dispensable):
                raise
            builder.unit.slip = builder.unit.slip or error
            continue
        if not builder.unit.slip or isinstance(parsed, syntax.Heading):  # a heading shows that an END is missing
            builder.add(parsed, punched)
        builder.unit.later_form = builder.unit.later_form or later_form
        if isinstance(parsed, syntax.End):
            builder.unit.last_line = punched.cards[-1].line
            units.append(builder.unit)
            builder = None
    if builder:
        last = cards[-1]
        position = Position(source, last.line, last.field_start + len(last.field.rstrip()) + 1)
        raise builder.unit.slip or position.error(f"expected END after this, to end the {builder.description}")
    return units


def parse_statement(
    punched: Punched, overlong: set[int], warnings: list[Caution]
) -> tuple[Parsed, syntax.LaterForm | None]:
    """A statement, and any form of FORTRAN 77 in it. Each of its lines that is `overlong` adds to `warnings`."""
    parser = StatementParser(punched)
    cut_cards = [card for card in punched.cards if card.line in overlong]
    try:
        parsed = parser.parse()
    except ListingError as error:
        for card in cut_cards[:1]:
            error.further_lines = [*error.further_lines, f"  In line {card.line}, {loss_on(card)}."]
        raise
    for card in cut_cards:
        if card.line not in parser.comment_lines:
            position = Position(punched.source, card.line, card.field_start + FIELD_WIDTH + 1)
            warnings.append(Caution(position, loss_on(card)))
    return parsed, parser.later_form


def loss_on(card: Card) -> str:
    return f"the statement runs past column 72, so {shorten(card.tail.strip(), 30)} is ignored"
