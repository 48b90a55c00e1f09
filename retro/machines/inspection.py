"""How a machine holds a number that a user has typed, in decimal or as an octal word."""

import re
from dataclasses import dataclass

from ..support.errors import InputError
from .numbers.context import Context
from .numbers.number import Number


@dataclass(frozen=True)
class HeldNumber:
    """A number in a machine's word."""

    ctx: Context
    text: str  # as it was typed
    number: Number
    word: int
    literal: Number | None  # what the machine's compiler made of the text, if that is another number

    @property
    def octal(self) -> str:
        return in_octal(self.ctx, self.word)

    @property
    def fields(self) -> dict[str, int]:
        """The parts of the word, such as its sign and exponent, by name."""
        return self.ctx.arithmetic.fields(self.word)


def inspect_number(ctx: Context, text: str, is_word: bool) -> HeldNumber:
    """Read a number, and find how the machine holds it. Raises InputError if it cannot."""
    number, word = read_number(ctx, text, is_word)
    is_octal = is_word or text.lower().startswith("0o") or text == in_octal(ctx, word)
    literal = None if is_octal else differing_literal(ctx, text, number)
    return HeldNumber(ctx=ctx, text=text, number=number, word=word, literal=literal)


def read_number(ctx: Context, text: str, is_word: bool) -> tuple[Number, int]:
    """Read a number, and give its word too. Digits that fill the word exactly, or follow 0o, are an octal word."""
    digits = re.sub(r"[\s_]", "", text.lower())
    fills_word = len(digits) == octal_length(ctx) and re.fullmatch("[0-7]+", digits)
    try:
        if is_word or fills_word or digits.startswith("0o"):
            if not re.fullmatch(r"(0o)?[0-7]{1,200}", digits):
                raise ValueError(f"{text[:40]!r} is not an octal word")
            word = int(digits, 8)
            return ctx.from_word(word), word
        number = ctx.mpf(re.sub(r"(?<=[\d.])(d|₁₀)", "e", text.lower()))  # FORTRAN's and ALGOL's exponents too
    except (ValueError, ArithmeticError) as error:
        raise InputError(str(error)) from None
    return number, ctx.to_word(number)


def differing_literal(ctx: Context, text: str, number: Number) -> Number | None:
    """What the machine's compiler made of the text, unless that is the same number."""
    try:
        literal = ctx.literal(text)
    except (ValueError, ArithmeticError):  # the compiler could not have read it at all
        return None
    return literal if literal != number else None


def octal_length(ctx: Context) -> int:
    """How many octal digits fill a word."""
    return len(ctx.octal(0))


def in_octal(ctx: Context, word: int) -> str:
    return f"{word:0{octal_length(ctx)}o}"
