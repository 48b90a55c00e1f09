"""The words and numbers on each line of some output, however it was spaced and whichever system spelt it."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

# FORTRAN's letters, and the marks that stood for ALGOL's small ten.
TEN = r"""[EeDdQ"'º⏨&@#]|₁₀"""
EXPONENT = (
    rf" ?(?:{TEN})(?P<exponent> *[-+] *\d\d(?=\d?\.\d)| *[-+] *\d{{1,4}}(?!\d)| {{0,3}}\d{{1,3}}(?![\d.]))"
    r"|(?<=\d)(?P<long_exponent>[-+]\d{3})(?![\d.])"  # FORTRAN drops the letter to make room for a third digit
)
SIGN = r"(?:(?<![-+=*]{2})(?<!-)[-+−] *)?"
DIGITS = r"\d{1,400}\.\d{0,400}|\.\d{1,400}|\d{1,400}"
DATE_OR_TIME = r"(?<![\d.])\d{1,4}(?P<mark>[-/:.])\d\d?(?P=mark)\d{2,4}(?![\d.])|\d\d?:\d\d(?![\d.])"
MISREAD_LETTER = re.compile(r"(?<=[A-Za-z])[01](?=[A-Za-z]{2})")  # as in C0UNT
WORD = re.compile(r"[^\W\d_]+")


class Numeral(NamedTuple):
    """A number as some text spells it."""

    line: int  # from 0
    start: int  # the column, from 0
    text: str
    value: Decimal  # which keeps the place of its last digit
    is_subscript: bool = False  # as the 5 of EM[5] is

    @property
    def is_whole(self) -> bool:
        """Whether it is spelt as an integer."""
        return self.text.lstrip("-+− ").isdigit()

    @property
    def last_place(self) -> int:
        return int(self.value.as_tuple().exponent)

    @property
    def digit_count(self) -> int:
        return len(self.value.as_tuple().digits)

    @property
    def has_exponent(self) -> bool:
        return not re.fullmatch(r"[-+−]?[\d. ]*", self.text)

    @property
    def plain(self) -> str:
        """Its spelling as Python would read it, with the digits that it has."""
        return f"{self.value:e}" if self.has_exponent else f"{self.value:f}"

    def index_of_digit(self, count: int) -> int:
        """Where in its text the significant digit stands that has so many before it."""
        mantissa = re.match(r"[-+−]?[\d. ]*", self.text)
        assert mantissa
        indices = [index for index, character in enumerate(mantissa[0]) if character.isdigit()]
        return indices[count - self.digit_count]

    def rounded(self, digits: int) -> Decimal | str:
        """A real's first few digits, by which it can be recognised. An integer is kept whole."""
        return self.value if self.is_whole or not self.value else f"{self.value:.{digits - 1}e}"

    def is_near(self, other: "Numeral") -> bool:
        """Whether two reals agree to one part in a hundred, or two integers are equal."""
        if self.is_whole and other.is_whole:
            return self.value == other.value
        return abs(self.value - other.value) * 100 <= abs(self.value)


Token = str | Numeral  # a word in capitals, or a number
Layout = tuple[str, int]  # a line's letters, and how many numbers it has


class Line:
    def __init__(self, number: int, tokens: list[Token]) -> None:
        self.number = number
        self.tokens = tokens
        self.numerals = [token for token in tokens if isinstance(token, Numeral)]
        self.letters = "".join(token for token in tokens if isinstance(token, str))
        self.layout: Layout = self.letters, len(self.numerals)

    @cached_property
    def shape(self) -> str:
        """Its letters, with a mark in the place of each number."""
        return "".join(token if isinstance(token, str) else "#" for token in self.tokens)

    @cached_property
    def values(self) -> list[Decimal]:
        return [numeral.value for numeral in self.numerals]

    @cached_property
    def rough_values(self) -> tuple[Decimal | str, ...]:
        return tuple(numeral.rounded(2) for numeral in self.numerals)


class Reader:
    """A number may have blanks among its digits only where one of the `fields` that a run wrote has them."""

    def __init__(self, fields: Iterable[str] = ()) -> None:
        grouped = {match[0] for field in fields for match in re.finditer(r"\d*\.?\d+(?: +\d+)+", field)}
        shapes = {re.sub(" +", " +", re.sub(r"\d", "[0-9]", re.escape(text).replace("\\ ", " "))) for text in grouped}
        longest_first = sorted(shapes, key=lambda shape: (-len(shape), shape))[:50]
        digits = "|".join([*(rf"{shape}(?![0-9])" for shape in longest_first), DIGITS])
        self.pattern = re.compile(rf"(?P<date>{DATE_OR_TIME})|(?P<digits>{SIGN}(?:{digits}))(?:{EXPONENT})?", re.ASCII)

    def line(self, number: int, text: str) -> Line:
        tokens: list[Token] = []
        end = 0
        for match in self.pattern.finditer(text):
            if match["date"] or MISREAD_LETTER.match(text, match.start()):
                continue
            tokens += WORD.findall(text[end : match.start()].upper())
            exponent = match["exponent"] or match["long_exponent"] or "0"
            spelling = f"{match['digits']}e{exponent}".replace(" ", "").replace("−", "-")
            start, end = match.span()
            is_subscript = text[start - 1 : start] + text[end : end + 1] in ("[]", "()", "[,", ",]")
            tokens.append(Numeral(number, start, match[0], Decimal(spelling), is_subscript))
        return Line(number, tokens + WORD.findall(text[end:].upper()))

    @cached_property
    def key(self) -> str:
        """Readers that have the same key read alike."""
        return self.pattern.pattern

    def lines(self, texts: Sequence[str]) -> list[Line]:
        """Those that have a word or a number."""
        return [line for line in map(self.line, range(len(texts)), texts) if line.tokens]


def numerals_on(lines: Iterable[Line]) -> list[Numeral]:
    return [numeral for line in lines for numeral in line.numerals]
