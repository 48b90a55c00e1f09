"""Finding statements that were typed from column 1, where their first letter, C, makes comments of them.

Blanks mean nothing in FORTRAN, so CALL THE SOLVER and COMPUTE X = A*B are statements too. A comment is therefore
suspected only if it is spaced as a statement is, and its names are those of the unit around it.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from ...listings import ListingError, Position, SourceText
from ...listings.cautions import Caution
from ...support.errors import shorten
from .. import syntax
from ..intrinsics import INTRINSICS
from .cards import FIELD_END, FIELD_WIDTH, MOST_CONTINUATIONS, OTHER_BLANKS, Card, Punched, card_of
from .statements import Parsed, StatementParser

MOST_SUSPECTS = 2_000  # that are parsed in one program
KEYWORD = re.compile(r"(CALL|COMMON|COMPLEX|CHARACTER|CLOSE|CONTINUE)( *\* *\d+)?", re.IGNORECASE)
# With more blanks after a lone C, what follows is in column 6 or later, as in a card that is commented out.
ASSIGNMENT = re.compile(r"C(\w+ *| {0,3})(\(.*\) *)?=[^=]", re.IGNORECASE)


def statements_in_comments(
    units: Sequence[tuple[syntax.Unit, list[Card]]], subroutines: dict[str, int]
) -> list[Caution]:
    """The warnings for these units, on these cards. `subroutines` has the number of arguments of each in the files."""
    argument_counts = {"EXIT": 0} | subroutines
    warnings = []
    budget = iter(range(MOST_SUSPECTS))
    for unit, cards in units:
        source = unit.position.source
        suspects = list(parsed_comments(source, cards, budget))
        if not suspects:
            continue
        used = names_in(unit.entries, unit.declarations, unit.body)
        targets = [parsed.target for _, parsed in suspects if isinstance(parsed, syntax.Assignment)]
        known = used | names_in(targets) | INTRINSICS.keys()
        for line, parsed in suspects:
            if fits_unit(parsed, used, known, argument_counts):
                text = shorten(source.lines[line - 1][:FIELD_END].strip(), 30)
                cause = f"{text} is a comment, since it has C in column 1; a statement starts in column 7"
                warnings.append(Caution(Position(source, line, 1), cause))
    return warnings


def parsed_comments(source: SourceText, cards: list[Card], budget: Iterator[int]) -> Iterator[tuple[int, Parsed]]:
    """Each comment in a unit or just before it that reads as a statement, with its line."""
    card_lines = [card.line for card in cards]
    first = card_lines[0]
    while first > 1 and not card_of(source.lines[first - 2], first - 1):
        first -= 1
    texts = (OTHER_BLANKS.sub(" ", line[:FIELD_END]) for line in source.lines[first - 1 : card_lines[-1]])
    suspects = (
        (number, text) for number, text in enumerate(texts, first) if KEYWORD.match(text) or ASSIGNMENT.match(text)
    )
    for (number, text), _ in zip(suspects, budget):
        fields = [text[start : start + FIELD_WIDTH].ljust(FIELD_WIDTH) for start in (0, FIELD_WIDTH)]
        own = [Card(number, "", " ", field, 0, "") for field in fields]
        start = bisect_left(card_lines, number)
        further = list(takewhile(lambda card: card.is_continuation, cards[start : start + MOST_CONTINUATIONS]))
        if further and further[0].line != number + 1:
            further = []
        if parsed := as_statement(Punched(source, own + further, None)):
            yield number, parsed


def as_statement(punched: Punched) -> Parsed | None:
    """What some cards say as a statement, or None if they say nothing or have a blank within a name."""
    parser, text = StatementParser(punched), punched.text
    try:
        parsed = parser.parse()
    except ListingError:
        return None
    keyword = None if isinstance(parsed, syntax.Assignment) else KEYWORD.match(text)
    start = keyword.end() if keyword else 0
    for (left, left_index), (right, right_index) in pairwise(zip(parser.code, parser.origins)):
        joins_words = left.isalnum() and right.isalnum() and not (left + right).isdigit()
        if joins_words and left_index >= start and right_index > left_index + 1:
            return None
    if isinstance(parsed, syntax.Call) and not parsed.arguments and text[start] != " ":
        return None  # a word such as CALLS
    return parsed


def fits_unit(parsed: Parsed, used: set[str], known: set[str], argument_counts: dict[str, int]) -> bool:
    """Whether a statement belongs in a unit that has the names `used`. The names `known` could have values there."""
    match parsed:
        case syntax.Assignment():
            return parsed.target.name in used and variables_in(parsed.value) <= known
        case syntax.Call():
            if argument_counts.get(parsed.name) == len(parsed.arguments):
                return True
            if not parsed.arguments:
                return parsed.name in used and parsed.name not in argument_counts
            return variables_in(parsed.arguments) <= known
        case syntax.InputOutput():
            return variables_in(parsed) <= known
        case [*declarations]:
            declarators = [node for node in declarations if isinstance(node, syntax.Declarator)]
            return any(declarator.name in used or is_unlike_prose(declarator) for declarator in declarators)
    return isinstance(parsed, syntax.Continue)


def is_unlike_prose(declarator: syntax.Declarator) -> bool:
    """Whether it has a block's name, a length or a size, as COMMON BLOCKS and COMPLEX CASE have not."""
    has_size = any(isinstance(bounds.upper, syntax.IntegerConstant) for bounds in declarator.bounds)
    return has_size or bool(declarator.common) or bool(declarator.type and declarator.type.length)


def names_in(*trees: object) -> set[str]:
    named = syntax.Reference | syntax.Declarator | syntax.Entry | syntax.External | syntax.Parameter | syntax.Call
    return {node.name for node in syntax.walk(*trees) if isinstance(node, named)}


def variables_in(tree: object) -> set[str]:
    return {node.name for node in syntax.walk(tree) if isinstance(node, syntax.Name)}
