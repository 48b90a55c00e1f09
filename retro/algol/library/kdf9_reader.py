"""How the KDF9's paper tape reader took the data."""

import re
from collections.abc import Iterator

from ...listings import Failure
from ..failures import FailureNumber
from ..forms import UNDERLINE
from .devices import Devices, number_in
from .kdf9_devices import LinePrinter
from .kdf9_symbols import (
    CASE_NORMAL,
    CASE_SHIFT,
    NORMAL_CODES,
    SHIFTED,
    SHIFTED_CODES,
    SYMBOL,
    SYMBOL_CODES,
    basic_symbol,
)

NUMBER = re.compile(r"(?P<sign>[-+]?)(?P<decimal>[0-9]*\.[0-9]+|[0-9]*)(?:º(?P<exponent>[-+]?[0-9]{1,4}))?")
# The reader reports each of these characters by its code, in octal, and then skips it.
ILLEGAL_CHARACTERS = {"?": 11, "%": 13}
# What may be wrong with a number. The reader stops at the flaw that it meets first.
FLAWS = {
    r"º.*?[.º]": FailureNumber.WRONG_EXPONENT_IN_DATA,
    r"\..*?\.": FailureNumber.SECOND_POINT_IN_DATA,
    r"[-+][-+]": FailureNumber.SECOND_SIGN_IN_DATA,
    r"[0-9.][-+]": FailureNumber.MISPLACED_SIGN_IN_DATA,
    r"º[-+]?$": FailureNumber.MISSING_EXPONENT_IN_DATA,
    r"º[-+]?[0-9]{5,}$": FailureNumber.OUT_OF_RANGE_IN_DATA,
}
MARKED_BOOLEAN = re.compile(
    "|".join(
        [
            "_t_r_u_e|_f_a_l_s_e",
            f"{UNDERLINE.join('true')}|{UNDERLINE.join('false')}",
            r"""(['"])(?:true|false)\1|[!_](?:true|false)""",
        ]
    ),
    re.IGNORECASE,
)


class TapeReader:
    """The reader, which skips whatever cannot be part of what it is asked for, and any | that ends a block of data."""

    def __init__(self, devices: Devices, printer: LinePrinter) -> None:
        self.devices = devices
        self.data = devices.reader
        self.printer = printer
        self.is_shifted = False  # for `character_code`
        self.marks_booleans = bool(MARKED_BOOLEAN.search(self.data.text))

    def take(self, pattern: str, what: str) -> str:
        """Skip to the next match of a pattern and take it, reporting any illegal characters on the way."""
        start = self.data.index
        typed = self.data.take(pattern, what)
        for character in re.findall("[?%]", self.data.text[start : self.data.index]):
            self.printer.report(f"I CH   {ILLEGAL_CHARACTERS[character]}  ")
        return typed

    def number(self) -> str:
        """Read the text of a number. It ends at any other symbol, but not at a space or a line's end."""
        typed = self.take(r"[-+0-9.º][-+0-9.º\s|?%]*", "number")
        if re.search(r"[0-9]\s*\n\s*[0-9]", typed):
            self.devices.warn("read took a number across a line's end, as the KDF9 did; end each number with ;")
        text = re.sub(r"[\s|?%]", "", typed)
        number = number_in(text, NUMBER)
        if number is None:
            raise Failure("a wrong number in the data", first_flaw_in(text[:1000]), text[:40])
        return number

    def boolean(self) -> bool:
        """Read a marked true or false. Only data that mark none, as a bare listing's may, can have them unmarked."""
        pattern = MARKED_BOOLEAN.pattern if self.marks_booleans else "true|false"
        return "t" in self.take(f"(?i){pattern}", "true or false").lower()

    def symbol(self, what: str) -> str:
        """Read the next basic symbol. `what` is being sought, should the data run out."""
        while (typed := self.take(SYMBOL.pattern, what)) in ILLEGAL_CHARACTERS:
            pass
        return basic_symbol(typed)

    def symbols_until(self, closing: str) -> Iterator[str]:
        """Read the symbols before a closing one, which is left unread."""
        while True:
            start = self.data.index
            symbol = self.symbol(closing)
            if symbol == closing:
                self.data.index = start
                return
            yield symbol

    def symbol_code(self) -> int:
        while (symbol := self.symbol("symbol")) not in SYMBOL_CODES:
            self.devices.warn(f"inbasicsymbol passed over {symbol!r} in the data, which is no basic symbol")
        return SYMBOL_CODES[symbol]

    def character_code(self) -> int:
        """Read a character's code. If the character is in the other case, give the change of case first."""
        character = self.data.take(r"[^|\r]", "character")
        codes = SHIFTED_CODES if self.is_shifted else NORMAL_CODES
        if character in codes:
            return codes[character]
        if character not in NORMAL_CODES and character not in SHIFTED_CODES:
            raise Failure("an unknown character in the data", detail=f"charin has no code for {character!r}")
        self.data.index -= 1
        self.is_shifted = not self.is_shifted
        return SHIFTED + CASE_SHIFT if self.is_shifted else CASE_NORMAL


def first_flaw_in(number: str) -> FailureNumber:
    flaws = {match.end(): flaw for pattern, flaw in reversed(FLAWS.items()) if (match := re.search(pattern, number))}
    return flaws[min(flaws)] if flaws else FailureNumber.MALFORMED_NUMBER_IN_DATA
