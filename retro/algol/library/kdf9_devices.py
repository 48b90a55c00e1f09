"""How the KDF9's punch and line printer spelt what they were given, and how its reader took a data tape."""

import re

from ...listings import Failure
from ...listings.limits import MAX_OUTPUT
from ...listings.output import Output
from ..failures import FailureNumber
from ..forms import TAPE, UNDERLINE
from ..lexer import without_spaces
from ..values import String
from .devices import OTHER_TENS, TEN, Devices, number_in

LINE_WIDTH = 120
LINE_ENDS_OR_TEXT = re.compile(rf"[\n\f]+|[^\n\f]{{1,{LINE_WIDTH}}}")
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
        **dict.fromkeys("'\"?%!", ""),
    }
)
EDITING_CODES = {"c": "\n", "s": " ", "p": "\f", "q": "*Q", "u": "*U"}
NUMBER = re.compile(r"(?P<sign>[-+]?)(?P<decimal>[0-9]*\.[0-9]+|[0-9]*)(?:º(?P<exponent>[-+]?[0-9]{1,4}))?")


class Punch:
    """The paper tape punch, which has every character and no limit to a line."""

    def __init__(self, output: Output) -> None:
        self.output = output

    @property
    def column(self) -> int:
        return self.output.column

    def show(self, text: str, times: int = 1) -> None:
        self.output.put(text, times)

    def spelling(self, text: str) -> str:
        """How it spells a string's own characters, among which a space is written * and a real space means nothing."""
        visible = "".join(filter(str.isprintable, without_spaces(text)))
        return visible.replace("*", " ").replace("␣", " ")

    def show_string(self, string: String) -> None:
        """Write a string. Any string inside it holds editing codes."""
        for part in string.parts:
            if isinstance(part, String):
                codes = without_spaces(str(part))
                self.obey(codes if string.is_tape else codes.lower())
            elif string.is_tape:
                self.show(self.spelling(part))
            else:
                self.show(self.spelling(part.replace("_", "*")))

    def obey(self, codes: str) -> None:
        """Carry out editing codes. For example, 2c3s is two new lines and three spaces."""
        for count, code in re.findall(r"([0-9]{0,9})(.?)", codes):
            if code and code not in EDITING_CODES:
                detail = f"{code} is not one of {', '.join(EDITING_CODES)}"
                raise Failure("an unknown editing code", FailureNumber.EDITING_CODE, detail)
            self.show(EDITING_CODES.get(code, ""), times=max(int(count or 1), 1))


class LinePrinter(Punch):
    """The line printer, which has only capitals, and starts a new line before each 121st character."""

    def show(self, text: str, times: int = 1) -> None:
        if len(text) * times > MAX_OUTPUT:
            self.output.put(text, times)  # which refuses it, before so long a text is made
        for piece in LINE_ENDS_OR_TEXT.findall(text.upper() * times):
            room = max(LINE_WIDTH - self.output.column, 0)
            if len(piece) > room and piece[0] not in "\n\f":
                piece = piece[:room] + "\n" + piece[room:]
            self.output.put(piece)

    def spelling(self, text: str) -> str:
        text = super().spelling(text)
        text = re.sub(f"_>|>{UNDERLINE}", "≥", text)
        text = re.sub(f"_<|<{UNDERLINE}", "≤", text)
        text = TAPE.keyword.sub(lambda keyword: "*" + keyword[0].replace("_", ""), text)
        return OTHER_TENS.sub(TEN, text).translate(ON_PRINTER)


class TapeReader:
    """The paper tape reader, which skips whatever cannot be part of what it is asked for."""

    def __init__(self, devices: Devices) -> None:
        self.devices = devices

    def number(self) -> str:
        """Read the text of a number. It ends at any other symbol, but not at a space or a line's end."""
        typed = self.devices.reader.take(r"[-+0-9.º][-+0-9.º\s]*", "number")
        if re.search(r"[0-9]\s*\n\s*[0-9]", typed):
            self.devices.warn("read took a number across a line's end, as the KDF9 did; end each number with ;")
        text = without_spaces(typed)
        number = number_in(text, NUMBER)
        if number is None:
            raise Failure("a wrong number in the data", flaw_in(text), text[:40])
        return number

    def boolean(self) -> bool:
        """Read true or false, whose letters may be underlined in either way."""
        between_letters = f"{UNDERLINE}?_?"
        true, false = ("_?" + between_letters.join(keyword) for keyword in ("true", "false"))
        return "t" in self.devices.reader.take(f"(?i){true}|{false}", "true or false").lower()


def flaw_in(number: str) -> FailureNumber:
    if number.count(".") > 1:
        return FailureNumber.SECOND_POINT_IN_DATA
    if re.search("[^º][-+]", number):
        return FailureNumber.MISPLACED_SIGN_IN_DATA
    return FailureNumber.MALFORMED_NUMBER_IN_DATA
