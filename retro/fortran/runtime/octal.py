"""The real that an octal constant stands for. It is some machine's word, and the listing does not say whose."""

from fractions import Fraction

from ...machines import HISTORICAL, Number, machine
from ...support import magnitudes
from .lengths import Length

PDP10_DIGITS, CDC_DIGITS = 12, 20


def real_in_word(digits: str, mark: str, length: Length) -> tuple[Number, str] | None:
    """The value in this length, and the machine whose word it is taken for, if the digits and their mark suit one."""
    ctx, bits = length.ctx, int(digits, 8)
    word_bits = ctx.arithmetic.word_bits
    has_true_word = ctx.name in (*HISTORICAL, "ibm360-long", "binary32", "binary64")
    if has_true_word and len(digits) == -(-word_bits // 3) and bits.bit_length() <= word_bits:
        return ctx.from_word(bits), ctx.name
    if mark == "B" and len(digits) == CDC_DIGITS:
        value, source = magnitudes.exact(machine("cdc6600").from_word(bits)), "cdc6600"
    elif mark == '"' and digits[PDP10_DIGITS:] in ("", "0" * PDP10_DIGITS) and len(digits) >= PDP10_DIGITS:
        value, source = pdp10_value(int(digits[:PDP10_DIGITS], 8)), "the PDP-10"  # a double's second word adds nothing
    else:
        return None
    return length.number.holding(length.load(value)), source


def pdp10_value(word: int) -> Fraction:
    """A sign, 8 bits of exponent in excess of 128, and 27 of fraction. The whole word is negated as an integer is."""
    is_negative = word >> 35
    exponent, fraction = divmod(2**36 - word if is_negative else word, 2**27)
    return (-fraction if is_negative else fraction) * Fraction(2) ** (exponent - 128 - 27)
