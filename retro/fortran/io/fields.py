"""Reads the value in a field, whose blanks have been dropped or made zeros. Each function may raise BadField."""

import re

from ...machines import MachineError, Number
from ..runtime.lengths import Length
from ..words import Word
from .errors import BadField
from .limits import MAX_NUMERAL

INTEGER = re.compile(r"(?P<sign>[+-]?)(?P<digits>[0-9]*)")
REAL = re.compile(
    r"(?P<sign>[+-]?)(?P<whole>[0-9]*)(?:\.(?P<fraction>[0-9]*))?(?P<exponent>[EDQ][+-]?[0-9]*|[+-][0-9]*)?",
    re.IGNORECASE,
)
HEXADECIMAL = re.compile(r"[0-9A-Fa-f]*")
BLANKS_BEFORE_SIGN = re.compile(r"(?<=[EDQedq]) +(?=[+-])")
LONGEST = 10  # digits of a count or an exponent that are worth reading


def without_blanks(field: str, are_zeros: bool) -> str:
    """A number's field with its blanks dropped, or with all but the leading ones made zeros."""
    if are_zeros:
        return BLANKS_BEFORE_SIGN.sub("", field.lstrip(" ")).replace(" ", "0")
    return field.replace(" ", "")


def clamped(text: str, longest: int = LONGEST) -> int | None:
    """The integer that the text spells, or None. One that is far too large for a word loses its later digits."""
    match = INTEGER.fullmatch(text)
    if not match:
        return None
    return int(match["sign"] + "0" + match["digits"].lstrip("0")[: longest + 1])


def integer_in(text: str, word: Word) -> int:
    integer = clamped(text, word.bits)
    if integer is None:
        raise BadField("is not an integer")
    if not word.least <= integer <= word.largest:
        raise BadField(f"is beyond the largest integer, {word.largest}")
    return integer


def numeral_in(text: str, places: int = 0, scale: int = 0) -> str:
    """A real, spelt as in "-1.5e-3" and with no idle zeros.

    If the text has no point, its last `places` digits are the fraction. If it has no exponent, `scale` divides it.
    """
    match = REAL.fullmatch(text)
    if not match:
        raise BadField("is not a number")
    if len(text) > MAX_NUMERAL:
        raise BadField(f"is longer than the limit for a number, {MAX_NUMERAL:,} characters")
    exponent = -scale
    if match["exponent"]:
        exponent = clamped(match["exponent"].lstrip("EDQedq")) or 0
    digits = match["whole"]
    if match["fraction"] is not None:
        digits += match["fraction"]
        places = len(match["fraction"])
    significant = digits.strip("0")
    if not significant:
        return "0"
    exponent += len(digits) - len(digits.rstrip("0")) - places
    return f"{match['sign'].lstrip('+')}{significant}e{exponent}"


def real_from(numeral: str, length: Length) -> Number:
    try:
        return length.read(numeral)
    except MachineError:
        raise BadField(f"is outside the range of {length.ctx.name}") from None


def logical_in(text: str) -> bool:
    """T or F, perhaps after a point. Whatever follows is ignored."""
    letter = text.lstrip(" ").removeprefix(".")[:1].upper()
    if letter not in ("T", "F"):
        raise BadField("is not T or F")
    return letter == "T"


def bits_in(text: str) -> int:
    if not HEXADECIMAL.fullmatch(text):
        raise BadField("is not a hexadecimal number")
    return int("0" + text, 16)
