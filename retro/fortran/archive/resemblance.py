"""Telling a statement from other text, and either from a statement that was mistyped.

Where a card could be a mistyped statement, it is taken for one. That gives an error, whereas to pass over a
declaration would change the program in silence.
"""

import re
from difflib import get_close_matches

from ...listings import ListingError, SourceText
from ..parser.cards import FIELD_START, FIELD_WIDTH, MOST_CONTINUATIONS, Card, Punched, squeezed
from ..parser.statements import Parsed, StatementParser
from ..syntax import UnitKind

KEYWORDS = """
    ASSIGN BLOCK CALL CHARACTER COMMON COMPLEX CONTINUE DATA DIMENSION DO DOUBLE ELSE END ENTRY EQUIVALENCE EXTERNAL
    FILE FORMAT FUNCTION GO IF IMPLICIT INPUT INTEGER INTRINSIC LOGICAL OPEN OUTPUT PARAMETER PRECISION PRINT PROGRAM
    READ REAL RETURN SAVE SUBROUTINE TAPE THEN TO WRITE
""".split()  # noqa: SIM905
PROSE_WORDS = 3  # that follow one another with only blanks between, and are not keywords
LIKENESS = 0.75  # of a mistyped keyword to the right one, as difflib measures it
WORD = re.compile(r"(?<![\d.])[A-Z][A-Z0-9]*")  # which the E of 1.E-5 is not
ASSIGNS = re.compile(r"[\w)] *=(?!=)")
RULER = re.compile(r" *(\W)\1\1")
END_WITH_A_SLIP = re.compile(r".?END|E.ND|EN.D|END.|.?ND|E.?D|EN.?|NED|EDN")
HEADING_WORDS = {"SUBROUTINE": UnitKind.SUBROUTINE, "FUNCTION": UnitKind.FUNCTION, "BLOCKDATA": UnitKind.BLOCK_DATA}


def whole_text(card: Card) -> str:
    """The first 72 columns, in capitals."""
    return (card.label + card.mark + card.field).upper()


def parsed(cards: list[Card], source: SourceText) -> Parsed | None:
    """What a card and its continuations say, or None if they are no statement."""
    first = cards[0]
    if not first.has_plain_start or not first.field.lstrip()[:1].isalpha() or len(cards) > MOST_CONTINUATIONS:
        return None
    try:
        return StatementParser(Punched(source, cards, None)).parse()
    except ListingError:
        return None


def is_statement(cards: list[Card], source: SourceText) -> bool:
    """Blanks mean nothing, so CALLED INTO PLAY HERE would parse as a CALL. It is not counted."""
    field = cards[0].field
    if is_prose(field) and not re.search(r"""[(='"/]""", field):
        return False
    return parsed(cards, source) is not None


def is_prose(text: str) -> bool:
    in_a_row = 0
    for word in text.upper().split():
        if not word.rstrip(".,:;").isalpha():
            in_a_row = 0
        elif word not in KEYWORDS:
            in_a_row += 1
        if in_a_row == PROSE_WORDS:
            return True
        if word.endswith(","):  # as in a list of names
            in_a_row = 0
    return False


def may_be_mistyped(card: Card, source: SourceText) -> bool:
    """Whether a card that is no statement may have been meant for one."""
    text, field = whole_text(card), card.field.upper()
    if not WORD.search(text) or RULER.match(text.lstrip()):
        return False
    if card.has_plain_start:
        if ASSIGNS.search(field) or starts_with_keyword(field):
            return True
        return not is_prose(field) and (not re.match(r" *[-+.\d]", field) or bool(re.search(r"[(,]", field)))
    if not card.label.strip() and re.search(r"[(),=]", field) and not is_prose(text):
        return True  # a continuation that has lost its first card
    if "(" in text and mistyped_heading(card) and not is_prose(text):
        return True
    shifted = text.lstrip(" 0123456789")
    return any(is_statement([card_saying(words)], source) for words in (shifted, field))


def starts_with_keyword(field: str) -> bool:
    word = WORD.match(field.lstrip())
    return bool(word and get_close_matches(word[0], KEYWORDS, cutoff=LIKENESS))


def card_saying(statement: str) -> Card:
    return Card(1, "", " ", statement[:FIELD_WIDTH].ljust(FIELD_WIDTH), FIELD_START, "")


def is_mistyped_end(card: Card) -> bool:
    if card.has_plain_start:
        code = squeezed(card.field)
        return code != "E=D" and bool(END_WITH_A_SLIP.fullmatch(code))
    return whole_text(card).strip() == "END"


def mistyped_heading(card: Card) -> tuple[UnitKind, str] | None:
    """The kind and the name of the unit that a card may have been meant to start."""
    text = whole_text(card).strip()
    start = len("SUBROUTINE")  # a bracket before here is the slip itself
    words = WORD.findall(text[:start] + text[start:].partition("(")[0])
    for count in (1, 2):  # a stray blank or sign may have split the keyword
        for index in range(len(words)):
            if alike := get_close_matches("".join(words[index : index + count]), HEADING_WORDS, cutoff=LIKENESS):
                name = "".join(words[index + count :])
                return HEADING_WORDS[alike[0]], name
    return None
