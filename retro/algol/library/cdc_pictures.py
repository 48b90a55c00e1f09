"""Laying out a number or a string by one part of a CDC format."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

from .cdc_formats import DIGITS, SIGNS, TEN, Element, Insertion

SIGNIFICANT_DIGITS = 14  # any further positions are filled with zeros
EXACTLY = Context(prec=20_000, rounding=ROUND_HALF_UP)


def lay_out_string(elements: Sequence[Element], text: str) -> list[str]:
    """The text for each element. The string is cut to the number of Ss, or filled out with blanks."""
    characters = iter(text)
    return [next(characters, " ") if element == "S" else as_it_stands(element) for element in elements]


def lay_out_number(elements: Sequence[Element], number: Decimal) -> list[str]:
    """The text for each element of a number's picture."""
    if TEN not in elements:
        places = digit_positions(after_point(elements))
        return lay_out_digits(elements, in_units(number.copy_abs(), -places), is_negative=number < 0)

    ten = elements.index(TEN)
    mantissa_picture, exponent_picture = elements[:ten], elements[ten + 1 :]
    positions = max(digit_positions(mantissa_picture), 1)
    mantissa = exponent = 0
    if number:
        # It is rounded first, since that may carry into a new first digit.
        magnitude = significant(number.copy_abs(), min(positions, SIGNIFICANT_DIGITS))
        last_place = magnitude.adjusted() - positions + 1
        mantissa = in_units(magnitude, last_place)
        exponent = last_place + digit_positions(after_point(mantissa_picture))
    return [
        *lay_out_digits(mantissa_picture, mantissa, is_negative=number < 0),
        TEN,
        *lay_out_digits(exponent_picture, abs(exponent), is_negative=exponent < 0),
    ]


def as_it_stands(element: Element) -> str:
    return element.text if isinstance(element, Insertion) else element


def after_point(picture: Sequence[Element]) -> Sequence[Element]:
    return picture[picture.index(".") :] if "." in picture else ()


def digit_positions(picture: Sequence[Element]) -> int:
    return sum(element in DIGITS for element in picture)


def significant(magnitude: Decimal, digits: int) -> Decimal:
    return Context(prec=digits, rounding=ROUND_HALF_UP).plus(magnitude)


def in_units(magnitude: Decimal, place: int) -> int:
    """How many units of 10^place a magnitude has. It is rounded once: there, or at its 14th digit if that is sooner."""
    if magnitude.adjusted() - place >= SIGNIFICANT_DIGITS:
        magnitude = significant(magnitude, SIGNIFICANT_DIGITS)
    return int(EXACTLY.to_integral_value(EXACTLY.scaleb(magnitude, -place)))


def lay_out_digits(picture: Sequence[Element], whole: int, is_negative: bool) -> list[str]:
    """The text for each element of a picture that has no exponent.

    Digits or a minus for which it has no position widen it, so that a wrong number is never shown.
    """
    texts = [as_it_stands(element) for element in picture]
    positions = indices_of(DIGITS, picture)
    digits = f"{Decimal(whole):f}".lstrip("0").zfill(len(positions))  # str() refuses an int with very many digits
    if not positions:
        return [*texts, "-" + digits if is_negative else digits]
    excess = len(digits) - len(positions)
    for index, digit in zip(positions, digits[excess:]):
        texts[index] = digit
    numeral = indices_of((*DIGITS, "."), picture)
    start = numeral[0]
    texts[start] = digits[:excess] + texts[start]

    last_blank = None
    for index in numeral:
        if picture[index] != "Z" or texts[index] != "0":
            break
        texts[index] = " "
        last_blank = index

    sign_index = last_blank  # a sign moves right across the blanks
    for index in indices_of(SIGNS, picture):
        texts[index] = " "
        if last_blank is None or index > start:  # it has none to cross, or follows the digits
            sign_index = index
    if sign_index is not None:
        texts[sign_index] = sign_for(picture, is_negative)
    elif is_negative:
        texts[start] = "-" + texts[start]
    return texts


def indices_of(codes: Sequence[str], picture: Sequence[Element]) -> list[int]:
    return [index for index, element in enumerate(picture) if element in codes]


def sign_for(picture: Sequence[Element], is_negative: bool) -> str:
    if is_negative:
        return "-"
    return "+" if "+" in picture else " "
