"""How the KDF9's punch and line printer spelt what they were given."""

import re

from ...listings import Failure
from ...listings.limits import MAX_OUTPUT
from ...listings.output import Output
from ..failures import FailureNumber
from ..forms import TAPE, UNDERLINE
from ..lexer import without_spaces
from ..values import String
from .devices import OTHER_TENS, TEN
from .kdf9_symbols import CLOSING_QUOTE, OPENING_QUOTE

LINE_WIDTH = 120
# The _ that marks a keyword's letter does not move the carriage, and so takes no place in the line.
LINE_END_OR_MARK_OR_TEXT = re.compile(rf"(?P<line_end>[\n\f]+)|(?P<marks>_+)|[^\n\f_]{{1,{LINE_WIDTH}}}")
# In a string, * is a space, and the characters that are not basic symbols are dropped.
IN_STRING = str.maketrans("*␣", "  ", "'\"?%!&$~@#\\")
# How the printer, which has few characters, spells the others.
ON_PRINTER = str.maketrans(
    {
        "×": "*",
        "÷": "*DIV",
        "^": "**",
        "↑": "**",
        "<": "*LT",
        ">": "*GT",
        "≤": "*LE",
        "≥": "*GE",
        "≠": "*NE",
        "±": "*NE",
        "[": "*(",
        "]": "*)",
    }
)
EDITING_CODES = {"c": "\n", "s": " ", "p": "\f", "q": OPENING_QUOTE, "u": CLOSING_QUOTE}


class Punch:
    """The paper tape punch, which has every symbol, and starts a new line before each 121st character."""

    asterisk = "*"  # the symbol itself, which also marks a number that does not fit

    def __init__(self, output: Output) -> None:
        self.output = output
        self.marks = 0  # in the last line

    @property
    def column(self) -> int:
        return max(self.output.column - self.marks, 0)

    def show(self, text: str, times: int = 1) -> None:
        """Write characters as they are."""
        if len(text) * times > MAX_OUTPUT:
            self.output.put(text, times)  # which refuses it, before so long a text is made
        for piece in LINE_END_OR_MARK_OR_TEXT.finditer(text * times):
            if piece["line_end"]:
                self.end_line(piece[0])
            elif piece["marks"]:
                if self.column >= LINE_WIDTH:  # a mark stays with its letter
                    self.end_line()
                self.output.put(piece[0])
                self.marks += len(piece[0])
            else:
                room = max(LINE_WIDTH - self.column, 0)
                self.output.put(piece[0][:room])
                if rest := piece[0][room:]:
                    self.end_line()
                    self.output.put(rest)

    def end_line(self, ending: str = "\n") -> None:
        self.output.put(ending)
        self.marks = 0

    def show_symbol(self, symbol: str, times: int = 1) -> None:
        self.show(symbol, times)

    def spelling(self, text: str) -> str:
        """How it spells a string's own characters, among which a real space means nothing."""
        return "".join(filter(str.isprintable, without_spaces(text))).translate(IN_STRING)

    def show_string(self, string: String) -> None:
        """Write a string. Any string inside it holds editing codes."""
        for part in string.parts:
            if isinstance(part, String):
                codes = without_spaces(str(part))
                self.obey(codes if string.is_tape else codes.lower())
            elif string.is_tape:
                self.show(self.spelling(part))
            else:  # texts for the KDF9's other compiler, Kidsgrove, have two more spellings of a space
                self.show(self.spelling(re.sub("[_$]", "*", part)))

    def obey(self, codes: str) -> None:
        """Carry out editing codes. For example, 2c3s is two new lines and three spaces."""
        for count, code in re.findall(r"([0-9]{0,9})(.?)", codes):
            if code in EDITING_CODES:
                self.show_symbol(EDITING_CODES[code], times=max(int(count or 1), 1))
            elif code:
                detail = f"{code} is not one of {', '.join(EDITING_CODES)}"
                raise Failure("an unknown editing code", FailureNumber.EDITING_CODE, detail)


class LinePrinter(Punch):
    """The line printer, which has only capitals and a few signs."""

    asterisk = "£"

    def show(self, text: str, times: int = 1) -> None:
        super().show(text.upper(), times)

    def show_symbol(self, symbol: str, times: int = 1) -> None:
        special = {OPENING_QUOTE: "*Q", CLOSING_QUOTE: "*U", "*": self.asterisk, "\t": ""}
        self.show(special[symbol] if symbol in special else in_printers_characters(symbol), times)

    def spelling(self, text: str) -> str:
        return in_printers_characters(super().spelling(text))

    def report(self, message: str) -> None:
        """Print one of the system's messages, at the start of a line."""
        if self.column:
            self.end_line()
        self.show(message)


def in_printers_characters(text: str) -> str:
    text = re.sub(f"_>|>{UNDERLINE}", "≥", text)
    text = re.sub(f"_<|<{UNDERLINE}", "≤", text)
    text = TAPE.keyword.sub(lambda keyword: "*" + keyword[0].replace("_", ""), text)
    return OTHER_TENS.sub(TEN, text).translate(ON_PRINTER)
