"""A figure as a paper printed it: its many spellings, and whether a value agrees with it."""

import operator
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..expressions import plain_number
from ..expressions.tokens import RAISED_POINTS, SUPERSCRIPTS
from ..support.errors import InputError, shorten

FAILED = "failed"
FAILURE = re.compile(
    r"f|fail(ed|s|ure)?|div(erge[sd]|ergent|ergence)?\.?|n\.?c\.?|(no|not|did not) converge(nce|d)?|[-*†‡]+|∞", re.I
)
BOUNDS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
PLAIN_MARKS = str.maketrans({**dict.fromkeys("−–—‐‑", "-"), "⁺": "+", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">="})
POWER = r"(?P<power>[-+]? ?[0-9]+)"
DIGITS = rf"(?P<digits>[0-9.,{RAISED_POINTS} ]+?)"
FORMS = [
    re.compile(rf"(?P<sign>[-+]?) ?{form}")
    for form in (
        DIGITS,
        rf"{DIGITS} ?\( ?{POWER} ?\)",
        rf"{DIGITS}? ?(?:[eEdD]|₁₀|⏨|º) ?\^?{POWER}",
        rf"(?:{DIGITS} ?[×xX*{RAISED_POINTS} ] ?)?10 ?(?:\^|\*\*|↑) ?[({{]?{POWER}[)}}]?",
    )
] + [re.compile(rf"\( ?{POWER} ?\) ?(?P<sign>[-+]?) ?{DIGITS}")]


def figure_text(given: str, is_count: bool = False) -> str:
    """The figure in its plain spelling: a number with the digits that were printed, a bound on one, or FAILED."""
    text = " ".join(given.translate(PLAIN_MARKS).split())
    if FAILURE.fullmatch(text):
        return FAILED
    bound = next((each for each in BOUNDS if text.startswith(each)), "")
    text = re.sub(r"[⁻+]?[⁰¹²³⁴-⁹]+$", lambda raised: "^" + raised[0].translate(SUPERSCRIPTS), text[len(bound) :][:999])
    match = next(filter(None, (form.fullmatch(text.strip()) for form in FORMS)), None) if len(text) < 400 else None
    if not match:
        raise InputError(f"{shorten(given)} is not a number, a bound such as <1e-6, or a mark such as failed")
    digits = re.sub(f"[{RAISED_POINTS}]", ".", (match["digits"] or "1").strip())
    whole, point, fraction = digits.partition(".")
    # One comma with no point might be a decimal comma, unless the figure counts something.
    gap = "[ ,]" if is_count or point or whole.count(",") > 1 else " "
    if re.fullmatch(rf"[0-9]{{1,3}}(?:{gap}[0-9]{{3}})+", whole):
        whole = re.sub(gap, "", whole)
    power = match.groupdict().get("power")
    return bound + plain_number(
        match["sign"] + whole + point + fraction.replace(" ", "") + (f"e{power}".replace(" ", "") if power else "")
    )


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]{1,8})?", text))


def last_unit(printed: str) -> Fraction:
    return Fraction(10) ** int(Decimal(printed).as_tuple().exponent)


def rounds_to(value: Any, printed: str) -> bool:
    """Whether a value is within half a unit of the last printed digit. The test is exact."""
    return 2 * abs(Fraction(*value.as_integer_ratio()) - Fraction(Decimal(printed))) <= last_unit(printed)


def chops_to(value: Any, printed: str) -> bool:
    """Whether the value's digits begin with the printed ones."""
    exact, digits = Fraction(*value.as_integer_ratio()), Fraction(Decimal(printed))
    return exact * digits >= 0 and 0 <= abs(exact) - abs(digits) < last_unit(printed)


def agrees(value: Any, printed: str, truncated: bool = False) -> bool:
    """A positive bound is on the magnitude, so that no large negative value passes for a small one."""
    if is_number(printed):
        return (chops_to if truncated else rounds_to)(value, printed)
    limit, exact = Fraction(Decimal(number := printed.lstrip("<=>"))), Fraction(*value.as_integer_ratio())
    return bool(BOUNDS[printed.removesuffix(number)](abs(exact) if limit > 0 else exact, limit))
