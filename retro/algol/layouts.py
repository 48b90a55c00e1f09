"""The KDF9's layout language, in which write(dv, format(s), x) is told how to print a number."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from ..machines import Number

PATTERN = re.compile(
    r"(?P<lead>s*|(?:1[0-5]|[0-9])s)(?P<sign>[-+±]?)(?P<field>[dn0.s]+?)(?:º(?P<power>[-+±])[nd]d)?"
    r"(?P<end>;?(?:c{1,3}|p)?|(?:c{1,3}|p);)"
)
FIELD = re.compile(r"[dn]{1,12}0*")
Digits = Callable[[Number, int, int | None], tuple[int, int]]  # as Library.digits


class Misfit(Exception):
    """The number does not fit. The arguments are the code, and the width that it would have had."""


@dataclass(frozen=True)
class Layout:
    spaces: int
    sign: str
    field: str
    power_sign: str  # empty if there is no exponent
    ending: str

    def spell(self, x: Number, digits_of: Digits) -> str:
        before, _, after = self.field.replace("s", "").partition(".")
        count, places = len((before + after).rstrip("0")), len(after)
        digits, last = digits_of(x, count, None if self.power_sign else places) if x else (0, 0)
        exponent = self.exponent(last + places) if x else " " * 4 * bool(self.power_sign)
        if self.power_sign:
            last = -places
        elif not x:
            last = -min(places, count - bool(before))
        if (x < 0 and not self.sign) or (digits and len(str(digits)) + last > len(before)):
            code = 135 if x < 0 and not self.sign else 140 if abs(x.value) >= 10 ** len(before) else 141
            raise Misfit(code, self.spaces + len(self.sign + self.field + exponent + self.ending))
        # Places beyond the significant digits are zeros before the point, and spaces after it.
        figures = (str(digits) + "0" * last + " " * min(places + last, places)).rjust(len(before + after), "0")
        figures = figures[len(figures) - len(before + after) :]
        zeros = len(figures) - len(figures.lstrip("0"))
        blanks = max(min(zeros, len(before) - 1), 0) if before[:1] == "n" else 0
        shown = iter([""] * blanks + list(figures[blanks:]))
        body = "".join({"s": " ", ".": "."}.get(letter) or next(shown) for letter in self.field)
        return " " * self.spaces + signed(self.sign, x < 0, blanks) + body + exponent + self.ending

    def exponent(self, power: int) -> str:
        return f"º{signed(self.power_sign, power < 0, int(abs(power) < 10))}{abs(power)}" if self.power_sign else ""


def signed(kind: str, is_negative: bool, blanks: int) -> str:
    """The sign, with the spaces that take the place of leading zeros."""
    sign = kind and ("-" if is_negative else " " if kind == "-" else "+")
    return sign + " " * blanks if kind == "±" else " " * blanks + sign


def parse_layout(text: str) -> Layout | None:
    match = PATTERN.fullmatch(text)
    if not match or len(text) > 100:
        return None
    lead, sign, field, power, end = match.groups("")
    before, point, after = field.replace("s", "").partition(".")
    if not FIELD.fullmatch(before + after) or (point and not after) or (power and (len(before) != 1 or "0" in field)):
        return None
    ending = ";" * (";" in end) + "\n" * end.count("c") + "\f" * ("p" in end)
    return Layout(int(lead[:-1]) if lead[:1].isdigit() else len(lead), sign, field, power, ending)


STANDARD = Layout(0, "±", "d.ddddsddddsddds", "±", ";\n")
