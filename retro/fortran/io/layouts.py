"""Lays a number out in a field, as I, Z, F, E, D and G do. A real is rounded once, from its exact value."""

import struct
from bisect import bisect_right
from dataclasses import dataclass
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from ...machines import Number, decimals
from ..dialects import Dialect
from ..kinds import Type
from .errors import TransferError
from .formats import Descriptor

EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)
EXPONENT_WIDTH = 4  # of E+00
IEEE_CODES = {"binary32": "f", "binary64": "d"}  # for struct
MOST_IEEE_DIGITS = 30  # for which G's bounds are in binary32's range


def decimal_of(real: Number) -> Decimal:
    """Every digit of a real."""
    value = real.value
    return Decimal.from_float(value) if isinstance(value, float) else decimals.exact(value)


def fitted(text: str, width: int) -> str:
    """The text at the right of its field, or asterisks if it is too long."""
    if len(text) > width:
        return "*" * width
    return text.rjust(width)


def with_least_digits(digits: str, least: int | None) -> str:
    """The digits as Iw.m gives them. With m = 0, zero has none."""
    return digits if least is None else digits.lstrip("0").zfill(least)


@lru_cache(maxsize=128)
def ieee_bounds(digits: int, code: str) -> list[Decimal]:
    """The least magnitude that G takes as 0.1, as 1, as 10 and so on, once it is rounded to so many digits.

    gfortran works these out in the real's own format, so it may take a number just under a true bound as reaching it.
    """

    def rounded(x: float) -> float:
        return float(struct.unpack(code, struct.pack(code, x))[0])

    powers = [1.0]
    for _ in range(digits):
        powers.append(rounded(10 * powers[-1]))
    shortfall = rounded(1 - rounded(0.5 / powers[-1]))
    bounds = [rounded(power * shortfall) for power in (0.1, *powers[:-1])]
    return [*map(Decimal.from_float, bounds), EXACT.subtract(Decimal.from_float(powers[-1]), Decimal("0.5"))]


@dataclass(slots=True)
class Layout:
    """The rules in force in one WRITE."""

    dialect: Dialect
    scale: int = 0  # set by P
    plus: str = ""  # the sign of a number that is not negative, set by SP and SS

    def integer(self, descriptor: Descriptor, value: int) -> str:
        digits = str(abs(value))
        if descriptor.code == "I":
            digits = with_least_digits(digits, descriptor.digits)
        if not digits:
            return " " * descriptor.width
        sign = "-" if value < 0 else self.plus
        return fitted(sign + digits, descriptor.width)

    def hexadecimal(self, descriptor: Descriptor, bits: int, size: int) -> str:
        """The bits of an item that has `size` of them."""
        if self.dialect.z_shows_whole_word:
            return f"{bits:0{-(-size // 4)}X}"[-descriptor.width :].rjust(descriptor.width)
        return fitted(with_least_digits(f"{bits:X}", descriptor.digits), descriptor.width)

    def real(self, descriptor: Descriptor, type_: Type, value: Decimal, machine: str) -> str:
        """A real of the named machine, under F, E, D or G."""
        if descriptor.code == "F":
            return self.fixed(value, descriptor.width, descriptor.digits or 0, self.scale)
        if descriptor.code == "G":
            field = self.general(descriptor, value, machine)
            if field:
                return field
        is_d = type_ is Type.DOUBLE if self.dialect.letter_follows_type else descriptor.code == "D"
        return self.exponential(descriptor, value, "D" if is_d else "E")

    def fixed(self, value: Decimal, width: int, places: int, scale: int) -> str:
        digits = self.rounded(value, places + scale).zfill(places)
        point = len(digits) - places
        fraction = digits[point:]
        if not value and self.dialect.zero_is_short:
            fraction = fraction[:1].ljust(places)
        return self.assembled(value, digits[:point].lstrip("0"), fraction, width)

    def general(self, descriptor: Descriptor, value: Decimal, machine: str) -> str | None:
        """The field if G gives it with no exponent, and otherwise None."""
        places = self.general_places(value, descriptor.digits or 0, machine)
        if places is None:
            return None
        blanks = descriptor.exponent_digits + 2 if descriptor.exponent_digits else EXPONENT_WIDTH
        if places < 0:  # FORTRAN G's point moves right when rounding carries, even if no place is left to give up
            places, blanks = 0, blanks - 1
        field = self.fixed(value, max(descriptor.width - blanks, 1), places, scale=0)
        if field.startswith("*"):
            return "*" * descriptor.width
        return field.ljust(descriptor.width)

    def general_places(self, value: Decimal, digits: int, machine: str) -> int | None:
        """How many places give so many significant digits, or None if the value needs an exponent.

        It is -1 if the form is chosen first, and rounding then adds a digit to a whole number.
        """
        if not digits:
            return None
        if not value:
            return None if self.dialect.zero_is_short else digits - 1
        if self.dialect.g_chooses_before_rounding:
            if not 0 <= value.adjusted() + 1 <= digits:
                return None
            return digits - self.significant(value, digits)[1]
        if machine in IEEE_CODES and digits <= MOST_IEEE_DIGITS:
            before_point = bisect_right(ieee_bounds(digits, IEEE_CODES[machine]), value.copy_abs()) - 1
        else:
            before_point = self.significant(value, digits)[1]
        return digits - before_point if 0 <= before_point <= digits else None

    def exponential(self, descriptor: Descriptor, value: Decimal, letter: str) -> str:
        scale, places = self.scale, descriptor.digits or 0
        if scale > 0 and not self.dialect.scale_keeps_places:
            places -= scale - 1
        if places < 0 or places + scale <= 0:
            detail = f"{descriptor} has too few digits for the scale factor {scale}P"
            raise TransferError("wrong format", detail=detail)
        if not value and self.dialect.zero_is_short:
            return self.assembled(value, "", "0".ljust(places + EXPONENT_WIDTH), descriptor.width)
        digits, exponent = self.significant(value, places + scale)
        ending = self.exponent(exponent - scale if value else 0, descriptor.exponent_digits, letter)
        if ending is None:
            return "*" * descriptor.width
        point = max(scale, 0)
        return self.assembled(value, digits[:point], digits[point:].zfill(places) + ending, descriptor.width)

    def exponent(self, exponent: int, length: int | None, letter: str) -> str | None:
        """An exponent with `length` digits, or in the usual four columns. It is None if it does not fit."""
        digits = str(abs(exponent)).zfill(length or 2)
        if len(digits) == (length or 2):
            sign = "-" if exponent < 0 else self.dialect.exponent_plus
            return letter + sign + digits
        if length is None and len(digits) == 3:  # the letter gives way
            return f"{exponent:+}"
        return None

    def assembled(self, value: Decimal, whole: str, rest: str, width: int) -> str:
        """A field, from what stands before and after its point. A lone zero before the point is left out to fit."""
        sign = "-" if value < 0 else self.plus
        has_room = len(sign) + len(rest) + 2 <= width
        if not whole and (has_room or not rest):
            whole = "0"
        return fitted(f"{sign}{whole}.{rest}", width)

    def rounded(self, value: Decimal, places: int) -> str:
        """The digits of the whole number that is nearest to |value| × 10**places."""
        rounding = ROUND_HALF_UP if self.dialect.ties_round_away else ROUND_HALF_EVEN
        return f"{EXACT.scaleb(value.copy_abs(), places).to_integral_value(rounding, EXACT):f}"

    def significant(self, value: Decimal, count: int) -> tuple[str, int]:
        """So many digits, and the exponent for which the magnitude is about 0.digits × 10**exponent."""
        exponent = value.adjusted() + 1
        digits = self.rounded(value, count - exponent)
        if len(digits) > count:  # the rounding has carried
            return digits[:count], exponent + 1
        return digits.zfill(count), exponent
