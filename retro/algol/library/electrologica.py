"""The procedures of the Mathematical Centre's ALGOL for the Electrologica X1 and X8, after the X8's library manual."""

from string import ascii_lowercase, ascii_uppercase, digits

from ...listings import Failure
from ...machines import Number
from ..kinds import Type
from ..values import Actual, String
from .plain import PlainProcedures, fits, fixed, floating
from .signatures import FURTHER_ACTUALS, INTEGER, REAL, STRING, VARIABLE, standard

LINE_WIDTH = 144
TAB_WIDTH = 8
MAX_FIXED_DIGITS = 21
MANTISSA_DIGITS, EXPONENT_DIGITS = 13, 3  # the most that FLOT gives, and what it gives if nothing else will do
X1_EXPONENT_DIGITS = 2  # the X1's FLOT had no parameter for them
INTEGER_LIMIT = 2**40
# What PRSYM prints for each code.
SYMBOLS = {
    **dict(enumerate(digits + ascii_lowercase)),
    **dict(enumerate(ascii_uppercase, start=37)),
    **dict(enumerate("+-×/÷↑>≥=≤<≠¬∧∨⊃≡", start=64)),
    **dict(enumerate([",", ".", "⏨", ":", ";", ":=", " "], start=87)),
    **dict(enumerate("()[]`'", start=98)),
    118: "\t",
    119: "\n",
    121: '"',
    122: "?",
}
CODES = {symbol: code for code, symbol in SYMBOLS.items()} | {"*": 66, "º": 89, "@": 89}


def sign_of(x: Number | int) -> str:
    return "-" if x < 0 else "+"


def in_fixed_point(x: Number, whole_places: int, decimals: int, sign: str) -> str:
    is_possible = whole_places >= 0 and decimals >= 0 and 0 < whole_places + decimals <= MAX_FIXED_DIGITS
    if not is_possible or not fits(x, whole_places, decimals):
        return in_floating_point(x)
    whole, fraction = fixed(x, decimals)
    if not decimals:
        return (sign + (whole or "0")).rjust(whole_places + 1) + " "
    return (sign + whole).rjust(whole_places + 1) + f".{fraction} "


def in_floating_point(x: Number, significant: int = MANTISSA_DIGITS, exponent_places: int = EXPONENT_DIGITS) -> str:
    if not (1 <= significant <= MANTISSA_DIGITS and 1 <= exponent_places <= EXPONENT_DIGITS):
        return in_floating_point(x)
    mantissa, exponent = floating(x, significant)
    if x:  # the point comes before the first digit
        exponent += 1
    if exponent_places < EXPONENT_DIGITS and abs(exponent) >= 10**exponent_places:
        return in_floating_point(x)
    return f"{sign_of(x)}.{mantissa}⏨{sign_of(exponent)}{abs(exponent):{exponent_places}} "


def text_of(string: String) -> str:
    return "".join(part if isinstance(part, str) else f"`{text_of(part)}'" for part in string.parts)


class ElectrologicaProcedures(PlainProcedures):
    @property
    def column(self) -> int:
        return self.devices.printer.column

    def put_text(self, text: str) -> None:
        """Print characters, and start a new line before each that has no room."""
        for line in text.splitlines(keepends=True):
            start = 0
            while len(line.rstrip("\n")) - start > (room := max(LINE_WIDTH - self.column, 0)):
                self.put(line[start : start + room] + "\n")
                start += room
            self.put(line[start:])

    def put_number(self, x: Number, text: str) -> None:
        """Print a number whole, on a new line if this one has no room for it."""
        self.note_written(x)
        if self.column + len(text) > LINE_WIDTH:
            self.nlcr()
        self.put(text)

    # Layout and text

    @standard()
    def nlcr(self) -> None:
        self.put("\n")

    @standard(INTEGER)
    def space(self, count: int) -> None:
        for done in range(0, count, LINE_WIDTH):
            self.put_text(" " * min(count - done, LINE_WIDTH))

    @standard()
    def tab(self) -> None:
        """Move at least two places, to a multiple of eight."""
        self.space(2 + -(self.column + 2) % TAB_WIDTH)

    @standard(STRING)
    def printtext(self, string: String) -> None:
        self.put_text(text_of(string).replace("␣", " "))

    @standard(INTEGER)
    def prsym(self, code: int) -> None:
        if code not in SYMBOLS:
            raise Failure("an unknown basic symbol", detail=f"PRSYM has none with the code {code}")
        if SYMBOLS[code] == "\t":
            self.tab()
        else:
            self.put_text(SYMBOLS[code])

    # Numbers

    @standard(INTEGER, INTEGER, REAL)
    def fixt(self, whole_places: int, decimals: int, x: Number) -> None:
        self.put_number(x, in_fixed_point(x, whole_places, decimals, sign_of(x)))

    @standard(INTEGER, INTEGER, REAL)
    def absfixt(self, whole_places: int, decimals: int, x: Number) -> None:
        self.put_number(x, in_fixed_point(x, whole_places, decimals, sign=" "))

    @standard(INTEGER, VARIABLE, FURTHER_ACTUALS)
    def flot(self, significant: int, *rest: Actual) -> None:
        """FLOT(n, m, x) on the X8, or FLOT(n, x) on the X1."""
        if len(rest) > 2:
            raise Failure("wrong number of parameters", detail=f"FLOT takes 2 or 3, not {1 + len(rest)}")
        exponent_places = X1_EXPONENT_DIGITS
        if len(rest) == 2:
            exponent_places = self.runtime.convert(rest[0].get(), Type.INTEGER)
        x = self.runtime.convert(rest[-1].get(), Type.REAL)
        self.put_number(x, in_floating_point(x, significant, exponent_places))

    @standard(VARIABLE, FURTHER_ACTUALS)
    def print(self, *actuals: Actual) -> None:
        """Print each number in 21 places. The X8 took only one."""
        for actual in actuals:
            x = self.runtime.convert(actual.get(), Type.REAL)
            numerator, denominator = x.as_integer_ratio()
            if denominator == 1 and abs(numerator) < INTEGER_LIMIT:
                self.put_number(x, in_fixed_point(x, MANTISSA_DIGITS, 0, sign_of(x)) + " " * 6)
            else:
                self.put_number(x, in_floating_point(x))

    # Input

    @standard(gives=Type.REAL)
    def read(self) -> Number:
        return self.next_real()

    @standard(gives=Type.INTEGER)
    def resym(self) -> int:
        """The code of the next character of the data."""
        character = self.devices.reader.take(r"(?s).", "character")
        if character not in CODES:
            raise Failure("an unknown basic symbol", detail=f"RESYM has no code for {character!r}")
        return CODES[character]

    # Functions

    @standard(VARIABLE, INTEGER, INTEGER, VARIABLE, gives=Type.REAL)
    def sum(self, index: Actual, first: int, last: int, term: Actual) -> Number:
        """Jensen's device: the term is evaluated afresh for each value of the index."""
        total = self.ctx.mpf(0)
        self.runtime.assign(index, first)
        while self.runtime.convert(index.get(), Type.INTEGER) <= last:
            self.runtime.steps.charge(1)
            total += self.runtime.convert(term.get(), Type.REAL)
            self.runtime.assign(index, self.runtime.operate("+", index.get(), 1))
        return total

    @standard(INTEGER, gives=Type.INTEGER)
    def even(self, n: int) -> int:
        return -1 if n % 2 else 1
