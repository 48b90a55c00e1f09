"""Splitting a typed list into its items. A separator inside brackets, as in atan2(y, x), separates nothing."""

import re
from contextlib import suppress

from ..support.errors import InputError, shorten
from .functions import FUNCTIONS
from .tokens import LOOKALIKES, plain_number

OPENERS, CLOSERS = "([{", ")]}"
# A space between two values: after an operand, and before another, which may have a sign joined to it.
GAP = re.compile(r"(?<=[\w.)\]}])\s+(?=[-+]?[\w.(\[{√])")


def read_numbers(text: str) -> list[str]:
    """Read a typed list: numbers between commas, semicolons or spaces, perhaps in brackets."""
    inside = text.strip().removeprefix("(").removeprefix("[").removesuffix(")").removesuffix("]").strip()
    refuse_decimal_comma(text, outline=inside)
    return [plain_number(item) for item in re.split(r"\s*[,;]\s*|\s+", inside.rstrip(",;"))]


def read_values(text: str) -> list[str]:
    """Read a typed list of numbers or expressions. So "1 -1/3" is two values, and "1 - 1/3" is one."""
    with suppress(InputError):
        return read_numbers(text)
    inside = unbracketed(text)
    refuse_decimal_comma(text, outline=outline_of(inside))
    return [value for item in split_outside(inside, ",;") for value in split_at_gaps(item)]


def read_rows(text: str) -> list[list[str]]:
    """Read a typed matrix: rows between semicolons, or each in square brackets, with commas between the entries."""
    rows = []
    for part in split_outside(unbracketed(text), ";"):
        entries = split_outside(unbracketed(part), ",")
        if all(entry.startswith("[") and unbracketed(entry) != entry for entry in entries):
            rows += [split_outside(unbracketed(entry), ",") for entry in entries]
        else:
            rows.append(entries)
    return rows


def refuse_decimal_comma(text: str, outline: str) -> None:
    has_comma_between_digits = re.search(r"\d,\d", outline)
    has_other_separator = re.search(r";|\d\s+[-−]?\.?\d", outline)
    if has_comma_between_digits and has_other_separator:
        raise InputError(f"{shorten(text)} is ambiguous: it seems to have a decimal comma; write a point, as in 1.5")


def outline_of(text: str) -> str:
    """The text, at the same length, with whatever is inside brackets blotted out."""
    outline, depth = [], 0
    for character in text.translate(LOOKALIKES):
        if character in CLOSERS:
            depth -= 1
        outline.append("#" if depth > 0 else character)
        if character in OPENERS:
            depth += 1
    return "".join(outline)


def unbracketed(text: str) -> str:
    """The text without one pair of brackets, if they enclose it all."""
    text = text.strip()
    return text[1:-1].strip() if re.fullmatch(r"\(#*\)|\[#*\]", outline_of(text)) else text


def split_outside(text: str, separators: str) -> list[str]:
    """The items between those of these separators that are outside brackets. A last separator is ignored."""
    text = text.strip().rstrip(separators)
    cuts = [index for index, character in enumerate(outline_of(text)) if character in separators]
    return [text[before + 1 : after].strip() for before, after in zip([-1, *cuts], [*cuts, len(text)])]


def split_at_gaps(text: str) -> list[str]:
    """The values between spaces. The space in "sqrt (2)" parts nothing."""
    values, first = [], 0
    for gap in GAP.finditer(outline_of(text)):
        value = text[first : gap.start()]
        if not value.lower().endswith(tuple(FUNCTIONS)):
            values.append(value)
            first = gap.end()
    return [*values, text[first:]]
