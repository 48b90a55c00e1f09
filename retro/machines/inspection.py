"""How a machine holds a number that a user has typed, in decimal or as a word."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from ..support.errors import InputError
from .numbers.context import Context
from .numbers.number import Number


class Notation(NamedTuple):
    """A way of writing words."""

    name: str
    a_word: str  # for messages
    prefix: str
    digit: str  # a pattern
    digit_bits: int
    spec: str  # for `format`

    def length(self, ctx: Context) -> int:
        """How many digits fill a word."""
        return math.ceil(ctx.arithmetic.word_bits / self.digit_bits)

    def written(self, ctx: Context, word: int) -> str:
        """A word at its full width."""
        return f"{word:0{self.length(ctx)}{self.spec}}"


OCTAL = Notation(name="octal", a_word="an octal word", prefix="0o", digit="[0-7]", digit_bits=3, spec="o")
HEX = Notation(name="hex", a_word="a hexadecimal word", prefix="0x", digit="[0-9a-f]", digit_bits=4, spec="X")


def notation_of(ctx: Context) -> Notation:
    return HEX if ctx.arithmetic.words_are_hexadecimal else OCTAL


@dataclass(frozen=True)
class HeldNumber:
    """A number in a machine's word."""

    ctx: Context
    text: str  # as it was typed
    number: Number
    word: int
    literal: Number | None  # what the machine's compiler made of the text, if that is another number

    @property
    def written_word(self) -> str:
        return notation_of(self.ctx).written(self.ctx, self.word)

    @property
    def fields(self) -> dict[str, int]:
        """The parts of the word, such as its sign and exponent, by name."""
        return self.ctx.arithmetic.fields(self.word)


def inspect_number(ctx: Context, text: str, is_word: bool) -> HeldNumber:
    """Read a number, and find how the machine holds it. Raises InputError if it cannot."""
    number, word = read_number(ctx, text, is_word)
    is_decimal = word_in(ctx, text, is_word) is None
    literal = differing_literal(ctx, as_numeral(text), number) if is_decimal else None
    return HeldNumber(ctx=ctx, text=text, number=number, word=word, literal=literal)


def read_number(ctx: Context, text: str, is_word: bool) -> tuple[Number, int]:
    """Read a word or a decimal number, and give both the number and its word."""
    try:
        word = word_in(ctx, text, is_word)
        if word is not None:
            return ctx.from_word(word), word
        number = ctx.mpf(as_numeral(text))
    except (ValueError, ArithmeticError) as error:
        raise InputError(str(error)) from None
    return number, ctx.to_word(number)


def as_numeral(text: str) -> str:
    """A decimal number with e in place of FORTRAN's or ALGOL's mark of an exponent."""
    return re.sub(r"(?<=[\d.])(d|₁₀)", "e", text.lower())


def word_in(ctx: Context, text: str, is_word: bool) -> int | None:
    """The word that was typed, or None for a decimal. Digits that fill a word exactly, or follow 0o or 0x, are one."""
    digits = re.sub(r"[\s_]", "", text.lower())
    notation = notation_of(ctx)
    for prefixed in (OCTAL, HEX):
        if digits.startswith(prefixed.prefix):
            notation, digits, is_word = prefixed, digits.removeprefix(prefixed.prefix), True
            break
    are_digits = re.fullmatch(notation.digit + "{1,200}", digits)
    fills_word = are_digits and len(digits) == notation.length(ctx)
    if not is_word and not fills_word:
        return None
    if not are_digits:
        raise ValueError(f"{text[:40]!r} is not {notation.a_word}")
    word = int(digits, 2**notation.digit_bits)
    if word.bit_length() > ctx.arithmetic.word_bits:
        raise ValueError(f"{text[:40]} does not fit the {ctx.arithmetic.word_bits}-bit word of {ctx.name}")
    return word


def differing_literal(ctx: Context, text: str, number: Number) -> Number | None:
    """What the machine's compiler made of the text, unless that is the same number."""
    try:
        literal = ctx.literal(text)
    except (ValueError, ArithmeticError):  # the compiler could not have read it at all
        return None
    return literal if literal != number else None
