"""A figure as a paper printed it: its many spellings, and whether a value agrees with it."""

import operator
import re
from decimal import Decimal
from fractions import Fraction

from algol_ports.run import Real

from ..expressions import plain_number
from ..expressions.tokens import RAISED_POINTS, SUPERSCRIPTS
from ..support.errors import InputError, shorten
from ..support.magnitudes import exact

FAILED = "failed"
FAILURE = re.compile(
    r"f|fail(ed|s|ure)?|div(erge[sd]|ergent|ergence)?\.?|n\.?c\.?|(no|not|did not) converge(nce|d)?|[-*†‡]+|∞", re.I
)
BOUNDS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
DASHES = "-−–—‐‑‒―⸺⸻﹘﹣－─"
PLAIN_MARKS = str.maketrans({**dict.fromkeys(DASHES, "-"), "⁺": "+", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">="})
TOO_LONG = 400  # characters in a number; the patterns below would be slow on more

SIGN = r"(?P<sign>[-+]?) ?"
POWER = r"(?P<power>[-+]? ?[0-9]+)"
DIGITS = rf"(?P<digits>[0-9.,{RAISED_POINTS} ]+?)"
TIMES = rf" ?[×xX*{RAISED_POINTS} ] ?"
FORMS = [
    re.compile(rf"{SIGN}{DIGITS}"),  # 4.729
    re.compile(rf"{SIGN}{DIGITS} ?\( ?{POWER} ?\)"),  # 4.729(-10)
    re.compile(rf"{SIGN}{DIGITS}? ?(?:[eEdD]|₁₀|⏨|º) ?\^?{POWER}"),  # 4.729e-10
    re.compile(rf"{SIGN}(?:{DIGITS}{TIMES})?10 ?(?:\^|\*\*|↑) ?[({{]?{POWER}[)}}]?"),  # 4.729 × 10^-10
    re.compile(rf"\( ?{POWER} ?\) ?{SIGN}{DIGITS}"),  # (-10)4.729
]


def marks_failure(text: str) -> bool:
    """Whether the text is one of the marks with which papers show that a run failed."""
    return is_dash(text) or bool(FAILURE.fullmatch(text.translate(PLAIN_MARKS).strip()))


def is_dash(text: str) -> bool:
    """Whether the text is a dash of any kind, or a run of them."""
    marks = "".join(text.split())
    return bool(marks) and not marks.strip(DASHES)


def figure_text(given: str, is_count: bool = False) -> str:
    """The figure in its plain spelling: a number with the digits that were printed, a bound on one, or FAILED."""
    text = " ".join(given.translate(PLAIN_MARKS).split())
    if marks_failure(text):
        return FAILED
    bound, number = split_bound(text)
    parts = parts_of(number)
    if not parts:
        raise InputError(f"{shorten(given)} is not a number, a bound such as <1e-6, or a mark such as failed")
    number = parts["sign"] + plain_digits(parts["digits"] or "1", is_count)
    if power := parts.get("power"):
        number += "e" + power.replace(" ", "")
    return bound + plain_number(number)


def split_bound(text: str) -> tuple[str, str]:
    """A figure's bound, such as "<=", or nothing if it has none, and then the rest of it."""
    for bound in BOUNDS:
        if text.startswith(bound):
            return bound, text.removeprefix(bound)
    return "", text


def parts_of(number: str) -> dict[str, str] | None:
    """A number's sign, digits and any power of ten, or None if it has none of the known forms."""
    number = re.sub(r"[⁻+]?[⁰¹²³⁴-⁹]+$", lambda raised: "^" + raised[0].translate(SUPERSCRIPTS), number[:TOO_LONG])
    if len(number) >= TOO_LONG:
        return None
    for form in FORMS:
        if match := form.fullmatch(number.strip()):
            return match.groupdict("")
    return None


def plain_digits(digits: str, is_count: bool) -> str:
    """The digits with an ordinary point, and without the spaces or commas that group them."""
    whole, point, fraction = re.sub(f"[{RAISED_POINTS}]", ".", digits.strip()).partition(".")
    # One comma with no point might be a decimal comma, unless the figure counts something.
    commas_group = is_count or point or whole.count(",") > 1
    separator = "[ ,]" if commas_group else " "
    if re.fullmatch(rf"[0-9]{{1,3}}(?:{separator}[0-9]{{3}})+", whole):
        whole = re.sub(separator, "", whole)
    return whole + point + fraction.replace(" ", "")


def is_number(text: str) -> bool:
    """Whether a figure in its plain spelling is a number, and not a bound or a mark."""
    return bool(re.fullmatch(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]{1,8})?", text))


def last_unit(printed: str) -> Fraction:
    """The worth of one unit in the last printed place."""
    return Fraction(10) ** int(Decimal(printed).as_tuple().exponent)


def rounds_to(value: Real, printed: str) -> bool:
    """Whether a value is within half a unit of the last printed digit. The test is exact."""
    return abs(exact(value) - exact(Decimal(printed))) <= last_unit(printed) / 2


def chops_to(value: Real, printed: str) -> bool:
    """Whether the value's digits begin with the printed ones."""
    whole, kept = exact(value), exact(Decimal(printed))
    signs_agree = whole * kept >= 0
    return signs_agree and 0 <= abs(whole) - abs(kept) < last_unit(printed)


def agrees(value: Real, printed: str, truncated: bool = False) -> bool:
    """Whether a value gives the printed number, or lies within the printed bound."""
    if is_number(printed):
        return chops_to(value, printed) if truncated else rounds_to(value, printed)
    bound, number = split_bound(printed)
    limit = exact(Decimal(number))
    # A positive bound is on the magnitude, so that no large negative value passes for a small one.
    measured = abs(exact(value)) if limit > 0 else exact(value)
    return bool(BOUNDS[bound](measured, limit))
