"""Parsing the cards of one program unit."""

from collections.abc import Collection

from ...listings import ListingError, Position, SourceText
from ...listings.cautions import Caution
from ...support.errors import shorten
from .. import syntax
from .building import UnitBuilder
from .cards import FIELD_WIDTH, Card, Punched, statements_on
from .statements import Parsed, StatementParser


def parse_unit(
    source: SourceText, cards: list[Card], overlong: set[int], dispensable: Collection[str], warnings: list[Caution]
) -> syntax.Unit:
    """A slip raises ListingError, but a `dispensable` function keeps it as `slip`. This adds to `warnings`."""
    statements = statements_on(cards, source)
    builder = UnitBuilder(statements[0])
    for punched in statements:
        try:
            parsed, later_form = parse_statement(punched, overlong, warnings)
        except ListingError as error:
            if not builder.unit.is_function_among(dispensable):
                raise
            builder.unit.slip = builder.unit.slip or error
            continue
        if not builder.unit.slip:
            builder.add(parsed, punched)
        builder.unit.later_form = builder.unit.later_form or later_form
        if isinstance(parsed, syntax.End):
            return builder.unit
    last = cards[-1]
    position = Position(source, last.line, last.field_start + len(last.field.rstrip()) + 1)
    raise builder.unit.slip or position.error(f"expected END after this, to end the {builder.description}")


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
