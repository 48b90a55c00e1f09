"""Telling a FORTRAN deck from an ALGOL listing by its text alone, without a translator."""

import re

LAST_COLUMN = 72
# What comes before a statement: columns 1 to 6, or a label and a tab.
LABEL_FIELD = r"(?:[ 0-9]{5}[ 0]|[ 0-9]{0,5}\t)[ \t]*+"
END_CARD = re.compile(LABEL_FIELD + r"E *N *D\s*(?:!.*)?$", re.IGNORECASE)
STATEMENT = re.compile(
    LABEL_FIELD
    + r"""(?: (?:SUBROUTINE|FUNCTION|PROGRAM|CALL|DIMENSION|COMMON|IMPLICIT|DOUBLE\ *PRECISION) [ /]*+ [A-Z]
            | (?:FORMAT|WRITE|READ) \ *+\(
            | (?:PRINT|PUNCH|READ|DO|WRITE\ *OUTPUT\ *TAPE) \ *+[0-9*]
            | (?:CONTINUE|RETURN|STOP) \s*+$
            | [A-Z][A-Z0-9]*+ \ *+ (?:\([^=]*\)\ *+)? =
        )""",
    re.IGNORECASE | re.VERBOSE,
)
ALGOL_SIGN = re.compile(r":=|;\s*$|^[\W_]*+BEGIN\b", re.IGNORECASE)


def looks_like_fortran(text: str) -> bool:
    """Whether it has an END card, and more lines that are plainly FORTRAN than lines that are plainly ALGOL.

    Neither sign is enough alone: ALGOL's last end may be in column 7, and a letter may have semicolons.
    """
    cards = [line[:LAST_COLUMN] for line in text.split("\n") if not line.startswith(("C", "c", "*"))]
    if not any(map(END_CARD.match, cards)):
        return False
    others = [card for card in cards if not ALGOL_SIGN.search(card)]
    return sum(1 for card in others if STATEMENT.match(card)) > len(cards) - len(others)
