"""The KDF9's layouts, such as 2s-ndd.dddº+nd;c, by which `write` is told how to print a number.

In a layout, s is a space, d is a digit, n is a first digit whose leading zeros are spaces, and 0 is a place without
significance. The sign - prints a minus or a space, + prints either sign, and ± does so ahead of any spaces.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ...machines import Number
from ..failures import FailureNumber
from ..lexer import without_spaces
from ..values import String

LONGEST_LAYOUT = 100
MOST_PLACES = 15  # for digits. A layout with more is well formed, but no number fits it
LAYOUT = re.compile(
    r"""
    (?: (?P<spaces> s*) | (?P<space_count> 1[0-5]|[0-9]) s )
    (?P<sign> [-+±]?)
    (?P<field> [dn0.s]+?)
    (?: º (?P<exponent_sign> [-+±]) [nd]d )?
    (?P<ending> ;?(?:c{1,3}|p)? | (?:c{1,3}|p); )  # c is a new line, and p a new page
    """,
    re.VERBOSE,
)
PLACES = re.compile(r"[dn]{1,12}0*")
EXPONENT_WIDTH = len("º+12")
# A processor's `digits`. From a magnitude, the most digits and the most decimals, it gives those digits as an
# integer, and the power of ten of the last.
DigitsOf = Callable[[Any, int, int | None], tuple[int, int]]


class Misfit(Exception):
    """A number does not fit its layout. `width` is what it would have taken."""

    def __init__(self, number: FailureNumber, width: int) -> None:
        self.number = number
        self.width = width


class Rounded(NamedTuple):
    """A magnitude as a layout shows it: the field holds digits × 10^last_place, and the exponent follows."""

    digits: int
    last_place: int
    exponent: str = ""


@dataclass(frozen=True, kw_only=True)
class Layout:
    spaces: int
    sign: str  # empty if the number must not be negative
    field: str
    exponent_sign: str  # empty if there is no exponent
    ending: str  # as it is printed

    @cached_property
    def whole_places(self) -> str:
        """The field's letters for the digits before the point."""
        return self.field.replace("s", "").partition(".")[0]

    @cached_property
    def decimal_places(self) -> str:
        return self.field.replace("s", "").partition(".")[2]

    @property
    def ends_line(self) -> bool:
        return self.ending not in ("", ";")

    @property
    def has_too_many_places(self) -> bool:
        return len(self.whole_places + self.decimal_places) > MOST_PLACES

    @property
    def is_well_formed(self) -> bool:
        if not PLACES.fullmatch(self.whole_places + self.decimal_places):
            return False
        if "." in self.field and not self.decimal_places:
            return False
        if self.exponent_sign:
            return len(self.whole_places) == 1 and "." in self.field and "0" not in self.field
        return True

    def spell(self, x: Number, digits_of: DigitsOf) -> str:
        """The number as this layout prints it. It raises Misfit if that cannot be done."""
        rounded = self.rounded(x, digits_of)
        is_too_long = rounded.digits and len(str(rounded.digits)) + rounded.last_place > len(self.whole_places)
        if self.has_too_many_places or self.lacks_sign_for(x) or is_too_long:
            raise self.misfit(x, rounded)
        characters = self.characters(rounded)
        blanks = 0
        if self.whole_places.startswith("n"):  # leading zeros are dropped, but not the one before the point
            leading_zeros = len(characters) - len(characters.lstrip("0"))
            blanks = min(leading_zeros, len(self.whole_places) - 1)
        sign = signed(self.sign, x < 0, blanks)
        return " " * self.spaces + sign + self.filled_field(characters, blanks) + rounded.exponent + self.ending

    def rounded(self, x: Number, digits_of: DigitsOf) -> Rounded:
        decimals = len(self.decimal_places)
        significant = len((self.whole_places + self.decimal_places).rstrip("0"))
        if self.exponent_sign:
            if not x:
                return Rounded(digits=0, last_place=-decimals, exponent=" " * EXPONENT_WIDTH)
            digits, last_place = digits_of(abs(x.value), significant, None)
            return Rounded(digits, last_place=-decimals, exponent=self.exponent(last_place + decimals))
        if not x:
            if self.whole_places:  # the zero before the point is one of the significant digits
                significant -= 1
            return Rounded(digits=0, last_place=-min(decimals, significant))
        return Rounded(*digits_of(abs(x.value), significant, decimals))

    def exponent(self, power: int) -> str:
        blanks = 1 if abs(power) < 10 else 0
        return f"º{signed(self.exponent_sign, power < 0, blanks)}{abs(power)}"

    def lacks_sign_for(self, x: Number) -> bool:
        return x < 0 and not self.sign

    def misfit(self, x: Number, rounded: Rounded) -> Misfit:
        if self.has_too_many_places:
            number = FailureNumber.TOO_MANY_PLACES
        elif self.lacks_sign_for(x):
            number = FailureNumber.NO_ROOM_FOR_SIGN
        elif abs(x.value) >= 10 ** len(self.whole_places):
            number = FailureNumber.TOO_MANY_DIGITS
        else:
            number = FailureNumber.TOO_MANY_DIGITS_ONCE_ROUNDED
        return Misfit(number, width=self.spaces + len(self.sign + self.field + rounded.exponent + self.ending))

    def characters(self, rounded: Rounded) -> str:
        """One character for each place. Those beyond the last digit are zeros before the point, and spaces after it."""
        decimals = len(self.decimal_places)
        places = len(self.whole_places) + decimals
        zeros = max(rounded.last_place, 0)
        spaces = decimals + min(rounded.last_place, 0)
        characters = str(rounded.digits) + "0" * zeros + " " * spaces
        return characters.rjust(places, "0")[-places:]

    def filled_field(self, characters: str, blanks: int) -> str:
        """The field with these characters in its places. The first `blanks` are left out, for the sign to pad."""
        text = ""
        index = 0
        for letter in self.field:
            if letter == "s":
                text += " "
            elif letter == ".":
                text += "."
            else:
                if index >= blanks:
                    text += characters[index]
                index += 1
        return text


def signed(style: str, is_negative: bool, blanks: int) -> str:
    """The sign as a layout's +, - or ± prints it, with the spaces that take the place of leading zeros."""
    padding = " " * blanks
    if not style:
        return padding
    plus = " " if style == "-" else "+"
    sign = "-" if is_negative else plus
    return sign + padding if style == "±" else padding + sign


def layout_in(string: String) -> Layout | None:
    """The layout that a string describes, or None if it is malformed."""
    text = without_spaces(str(string))
    if not string.is_tape:  # other forms have capitals, and their own spellings of º and ±
        text = re.sub(r"(?:₁₀|[⏨e~@&#])(?=[-+±#≠][nd]d)", "º", text.lower())
        text = re.sub("[#≠]", "±", text)
    match = LAYOUT.fullmatch(text) if len(text) <= LONGEST_LAYOUT else None
    if not match:
        return None
    ending = match["ending"].replace(";", "").replace("c", "\n").replace("p", "\f")
    if ";" in match["ending"]:  # it is printed first, wherever it is written
        ending = ";" + ending
    layout = Layout(
        spaces=int(match["space_count"]) if match["space_count"] else len(match["spaces"]),
        sign=match["sign"],
        field=match["field"],
        exponent_sign=match["exponent_sign"] or "",
        ending=ending,
    )
    return layout if layout.is_well_formed else None


STANDARD_LAYOUT = Layout(spaces=0, sign="±", field="d.ddddsddddsddds", exponent_sign="±", ending=";\n")
