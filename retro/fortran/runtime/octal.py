"""The real that an octal constant stands for. It is some machine's word, and the listing does not say whose."""

from ...machines import HISTORICAL, Number, machine
from ...support import magnitudes
from ..words import USUAL, Word, word_of
from .lengths import Length

PDP10_DIGITS, CDC_DIGITS = 12, 20


def real_in_word(digits: str, mark: str, length: Length, word: Word) -> tuple[Number, str] | None:
    """The value in this length, and the machine whose word it is taken for, if the digits and their mark suit one."""
    ctx, bits = length.ctx, int(digits, 8)
    word_bits = ctx.arithmetic.word_bits
    is_pdp10s = mark == '"' and len(digits) in (PDP10_DIGITS, 2 * PDP10_DIGITS)
    if len(digits) == -(-word_bits // 3) and bits.bit_length() <= word_bits:
        if ctx.name in (*HISTORICAL, "ibm360-long", "binary32", "binary64"):
            return ctx.from_word(bits), ctx.name
        if word is word_of(ctx.name) and word is not USUAL and not is_pdp10s:
            return ctx.from_word(word.reordered(word.as_written(bits, word_bits // word.bits))), ctx.name
    if mark == "B" and len(digits) == CDC_DIGITS:
        value, source = magnitudes.exact(machine("cdc6600").from_word(bits)), "cdc6600"
    elif is_pdp10s and has_pdp10_value(digits, word):
        value, source = word_of("pdp10").real_in(bits, len(digits) // PDP10_DIGITS), "the PDP-10"
    else:
        return None
    return length.number.holding(length.load(value)), source


def has_pdp10_value(digits: str, word: Word) -> bool:
    """On any other machine, a double's second word must add nothing."""
    return word is word_of("pdp10") or not digits[PDP10_DIGITS:].strip("0")
