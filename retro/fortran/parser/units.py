"""Putting statements together into loops, block IFs and program units."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...listings import ListingError, Position, SourceText
from ...listings.cautions import Caution
from ...support.errors import InputError, shorten
from .. import syntax
from ..syntax import Declaration, Statement, Unit, UnitKind
from .cards import FIELD_WIDTH, Card, Punched, program_and_data, statements_on
from .comments import statements_in_comments
from .overruns import overlong_lines
from .statements import Parsed, StatementParser

MOST_CARDS = 30_000  # in all of a program's files, without comments and data
MOST_ENTRIES = 100  # in one unit
MOST_NESTED = 50  # loops and block IFs, one inside another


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


class UnitBuilder:
    """Takes the statements of one unit in turn. A unit with no heading is the main program."""

    def __init__(self, first: Punched) -> None:
        self.first = first
        start = first.position(len(first.text) - len(first.text.lstrip()))
        self.unit = Unit(UnitKind.MAIN, [syntax.Entry(start, "", [])])
        self.open: list[syntax.Do | syntax.BlockIf] = []  # from the outermost
        self.label_lines: dict[int, int] = {}
        self.has_begun = False  # whether there has been a statement that is certainly executable

    @property
    def description(self) -> str:
        return f"{self.unit.kind.value} {self.unit.name}".strip()

    @property
    def body(self) -> list[Statement]:
        """Where the next statement goes."""
        match self.open[-1:]:
            case [syntax.Do() as loop]:
                return loop.body
            case [syntax.BlockIf() as block]:
                return block.arms[-1].body
        return self.unit.body

    def add(self, parsed: Parsed, punched: Punched) -> None:
        label = punched.label
        if label in self.label_lines:
            earlier = self.label_lines[label]
            raise punched.label_position.error(f"expected a new label, but {label} is on line {earlier} too")
        if label:
            self.label_lines[label] = punched.cards[0].line
        match parsed:
            case syntax.Heading():
                self.add_heading(parsed, punched)
            case syntax.FormatStatement():
                if not label:
                    raise parsed.position.error("expected a label on this FORMAT")
                self.unit.formats[label] = parsed.format
            case Statement():
                self.add_statement(parsed, punched)
            case [*declarations]:
                self.add_declarations(declarations)
        self.close_loops(punched)

    def add_heading(self, heading: syntax.Heading, punched: Punched) -> None:
        if punched is not self.first:
            raise heading.position.error(f"expected END before this, to end the {self.description}")
        self.unit = Unit(heading.kind, [heading.entry])
        if heading.type:
            self.unit.declarations.append(syntax.Declarator(heading.position, heading.entry.name, [], heading.type))

    def add_declarations(self, declarations: Sequence[Declaration]) -> None:
        for declaration in declarations:
            if self.has_begun and not isinstance(declaration, syntax.Data):
                raise declaration.position.error("expected this declaration before the first executable statement")
        self.unit.declarations += declarations

    def add_statement(self, statement: Statement, punched: Punched) -> None:
        if self.unit.kind is UnitKind.BLOCK_DATA and not isinstance(statement, syntax.End):
            raise statement.position.error("expected only declarations and DATA in BLOCK DATA")
        may_define_function = isinstance(statement, syntax.Assignment) and not isinstance(statement.target, syntax.Name)
        if not may_define_function and not isinstance(statement, syntax.Entry):
            self.has_begun = True
        if isinstance(statement, syntax.EndIf):
            self.innermost_block(statement, "END IF")
            self.open.pop()
        if punched.label:
            self.body.append(syntax.Labelled(statement.position, punched.label))
        match statement:
            case syntax.Arm(is_first=True):
                self.begin(syntax.BlockIf(statement.position, [statement]))
            case syntax.Arm():
                arms = self.innermost_block(statement, "ELSE").arms
                if arms[-1].condition is None:
                    raise statement.position.error("expected END IF, since this IF has had its ELSE")
                arms.append(statement)
            case syntax.Do():
                if statement.terminal in self.label_lines:
                    raise statement.position.error(f"expected the label {statement.terminal} after this DO, not before")
                self.begin(statement)
            case syntax.Entry():
                self.add_entry(statement)
            case syntax.End() if self.open:
                raise self.unfinished(self.open[-1], "the END")
            case syntax.End() | syntax.EndIf():
                pass
            case _:
                self.body.append(statement)

    def add_entry(self, entry: syntax.Entry) -> None:
        if self.open or self.unit.kind is UnitKind.MAIN:
            raise entry.position.error("expected ENTRY only in a subprogram, and outside its loops and block IFs")
        if len(self.unit.entries) > MOST_ENTRIES:
            raise entry.position.error(f"a subprogram may have at most {MOST_ENTRIES} ENTRY statements")
        self.unit.entries.append(entry)
        self.body.append(entry)

    def begin(self, construct: syntax.Do | syntax.BlockIf) -> None:
        if len(self.open) == MOST_NESTED:
            raise construct.position.error(f"loops and block IFs may be nested at most {MOST_NESTED} deep")
        self.body.append(construct)
        self.open.append(construct)

    def innermost_block(self, statement: Statement, keyword: str) -> syntax.BlockIf:
        """The block IF to which an ELSE or an END IF belongs."""
        if not any(isinstance(construct, syntax.BlockIf) for construct in self.open):
            raise statement.position.error(f"expected IF (...) THEN before this {keyword}")
        innermost = self.open[-1]
        if isinstance(innermost, syntax.Do):
            raise self.unfinished(innermost, f"the {keyword} in line {statement.position.line}")
        return innermost

    def close_loops(self, punched: Punched) -> None:
        """End every loop that ends at this statement's label."""
        while any(isinstance(loop, syntax.Do) and loop.terminal == punched.label for loop in self.open):
            innermost = self.open.pop()
            if not isinstance(innermost, syntax.Do) or innermost.terminal != punched.label:
                raise self.unfinished(innermost, f"line {punched.cards[0].line}, where the loop around it ends")

    def unfinished(self, construct: syntax.Do | syntax.BlockIf, before: str) -> ListingError:
        if isinstance(construct, syntax.Do):
            wanted = f"a statement labelled {construct.terminal} to end this DO"
        else:
            wanted = "END IF to end this IF"
        return construct.position.error(f"expected {wanted}, before {before}")
