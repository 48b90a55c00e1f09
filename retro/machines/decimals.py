"""Exact conversions between decimal text and binary values."""

import re
from collections.abc import Callable
from decimal import ROUND_HALF_EVEN, Context, Decimal, InvalidOperation, localcontext
from fractions import Fraction

from ..support.errors import shorten
from .faults import DomainError, MachineOverflow

Value = float | Fraction

MAX_LENGTH = 20_000  # holds the exact decimal of any machine number
BEYOND_EVERY_RANGE = 5_200  # a decimal exponent
SPEC = re.compile(r"(?:(.)?([<>=^]))?([-+ ]?)(z?)(#?)(0?)(\d*)([,_]?)(?:\.(\d*)[,_]?)?(.?)", re.DOTALL)


def finite(number: Decimal) -> Fraction:
    """A Decimal's value, with an absurd exponent cut back so that no huge integer is built."""
    if not number.is_finite():
        raise DomainError(f"no machine can hold {number}")
    if number and abs(number.adjusted()) > BEYOND_EVERY_RANGE:
        number = Decimal((number.is_signed(), (1,), BEYOND_EVERY_RANGE * (1 if number.adjusted() > 0 else -1)))
    return Fraction(number) if number else Fraction(0)


def parse(text: str) -> Fraction:
    """The value of a decimal number, or of a ratio such as 1/3."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"a number may have at most {MAX_LENGTH} characters")
    top, slash, bottom = text.replace("\N{MINUS SIGN}", "-").partition("/")
    strict = Context(traps=[InvalidOperation])
    try:
        value = finite(Decimal(top, strict))
        return value / finite(Decimal(bottom, strict)) if slash else value
    except (InvalidOperation, ZeroDivisionError):
        raise ValueError(f"{shorten(text)} is not a number") from None


def exact(value: Value) -> Decimal:
    """Every digit of a binary value."""
    top, bottom = value.as_integer_ratio()
    places = bottom.bit_length() - 1
    sign, digits, _ = Decimal(top * 5**places).as_tuple()
    return Decimal((sign, digits, -places))


def shortest(value: Value, load: Callable[[Fraction], Value]) -> str:
    """The fewest significant digits that load as `value` again, laid out as Python lays out a float."""
    if not value:
        return "0.0"
    whole = exact(value)

    def rounded(digits: int) -> Decimal:
        return Context(prec=digits, rounding=ROUND_HALF_EVEN).normalize(whole)

    def loads_back(digits: int) -> bool:
        try:
            return bool(load(Fraction(rounded(digits))) == value)
        except MachineOverflow:
            return False

    # Bisection keeps `enough` on a length that loads back.
    too_few, enough = 0, min(len(whole.as_tuple().digits), 160)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if loads_back(middle) else (middle, enough)
    number = rounded(enough)
    if not -4 <= number.adjusted() < 16:
        return format_decimal(number, "e")
    text = format(number, "f")
    return text if "." in text else text + ".0"


def format_decimal(number: Decimal, spec: str) -> str:
    with localcontext(Context(rounding=ROUND_HALF_EVEN)):
        return re.sub(r"(?<=[eE][+-])(\d)\b", r"0\1", format(number, spec))


def format_exactly(value: Value, spec: str, text: Callable[[], str] | None = None) -> str:
    """Format a value as a float would be, keeping all its digits where it has more than a float.

    With neither a type nor a precision, the digits are those of `text`.
    """
    format(1.0, spec)  # which explains a wrong spec
    match = SPEC.fullmatch(spec)
    assert match
    fill, align, sign, drop_sign, point, zero, width, group, places, kind = match.groups("")
    if not (places or kind) and text:
        body = text().lstrip("-")
    elif isinstance(value, float):
        return format(value, spec)
    else:
        body = digits_of(exact(abs(value)), kind.lower(), int(places or 6), bool(point))
    is_negative = value < 0 and not (drop_sign and not body.strip("0.%"))
    sign = "-" if is_negative else sign.strip("-")
    whole, rest = re.split(r"(?![0-9])", body.upper() if kind.isupper() else body, maxsplit=1)
    fill, align, room = fill or zero or " ", align or ("=" if zero else ">"), max(int(width or 0) - len(sign), 0)
    padding = f"0{max(room - len(rest), 1)}" if (fill, align) == ("0", "=") else ""
    body = format(Decimal(whole), f"{padding}{',' * bool(group)}f").replace(",", group) + rest
    return sign + body.rjust(room, fill) if align == "=" else format(sign + body, f"{fill}{align}{width}")


def digits_of(number: Decimal, kind: str, places: int, keeps_point: bool) -> str:
    if kind in ("e", "f", "%"):
        text = format_decimal(number, f".{places}{kind}") if number else format(0.0, f".{places}{kind}")
    else:
        places = max(places, 1)
        exponent = int(format_decimal(number, f".{places - 1}e").partition("e")[2]) if number else 0
        is_fixed = -4 <= exponent < places - (not kind)
        text = (
            digits_of(number, "f", places - 1 - exponent, False)
            if is_fixed
            else digits_of(number, "e", places - 1, False)
        )
        text = text if keeps_point else re.sub(r"(\.\d*[1-9])0+(?=e|$)|\.0+(?=e|$)", r"\1", text)
        text += ".0" * (not kind and text.isdigit())
    return re.sub(r"^(\d+)(?=[e%]|$)", r"\1.", text) if keeps_point else text
