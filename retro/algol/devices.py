"""The line printer, the punch and the data tape."""

import re
from collections.abc import Callable

from ..listings import Failure
from ..listings.limits import MAX_OUTPUT
from ..listings.output import Output
from .forms import LOW, TAPE
from .values import String

WIDTH = 120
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
    }
    | {"[": "*(", "]": "*)", **dict.fromkeys("'\"?%!", "")}
)
CODES = {"c": "\n", "s": " ", "p": "\f", "q": "*Q", "u": "*U"}
TENS = "₁₀|⏨|º"


class Punch(Output):
    def show(self, text: str, times: int = 1) -> None:
        self.put(text, times)

    def spelling(self, text: str) -> str:
        """Of a string's own characters, in which a space is written * and a real space means nothing."""
        return "".join(filter(str.isprintable, "".join(text.split()))).replace("*", " ").replace("␣", " ")

    def show_string(self, string: String) -> None:
        for part in string.parts:
            if isinstance(part, str):
                self.show(self.spelling(part if string.is_tape else part.replace("_", "*")))
                continue
            codes = "".join(str(part).split())
            for count, code in re.findall(r"([0-9]{0,9})(.?)", codes if string.is_tape else codes.lower()):
                if code and code not in CODES:
                    raise Failure("an unknown editing code", 147, f"{code} is not one of {', '.join(CODES)}")
                self.show(CODES.get(code, ""), max(int(count or 1), 1))


class Printer(Punch):
    def show(self, text: str, times: int = 1) -> None:
        """In capitals, and with a new line before each 121st character."""
        if len(text) * times > MAX_OUTPUT:
            self.put(text, times)  # which refuses it
        for piece in re.findall(rf"[\n\f]+|[^\n\f]{{1,{WIDTH}}}", text.upper() * times):
            room = len(piece) if piece[0] in "\n\f" else max(WIDTH - self.column, 0)
            self.put(piece[:room] + "\n" + piece[room:] if len(piece) > room else piece)

    def spelling(self, text: str) -> str:
        text = re.sub(f"_<|<{LOW}", "≤", re.sub(f"_>|>{LOW}", "≥", super().spelling(text)))
        text = TAPE.word.sub(lambda word: "*" + word[0].replace("_", ""), text)
        return re.sub(TENS, "º", text).translate(ON_PRINTER)


class Reader:
    """The data. They end with their text, or at a |."""

    def __init__(self, text: str, warn: Callable[[str], None]) -> None:
        self.text = re.sub(TENS, "º", text.partition("|")[0].replace("−", "-"))
        self.at, self.warn = 0, warn

    def take(self, pattern: str, what: str) -> str:
        match = re.compile(pattern).search(self.text, self.at)
        if not match:
            raise Failure("the data have run out", None, f"there is no further {what}")
        self.at = match.end()
        return match[0]

    def tape_number(self) -> str:
        """As `read` has it: a number ends at any other symbol, but not at a space or a line's end."""
        typed = self.take(r"[-+0-9.º][-+0-9.º\s]*", "number").strip()
        if re.search(r"[0-9]\s*\n\s*[0-9]", typed):
            self.warn("read took a number across a line's end, as the KDF9 did; end each number with ;")
        text = "".join(typed.split())
        match = re.fullmatch(r"([-+]?)([0-9]*\.[0-9]+|[0-9]*)(?:º([-+]?[0-9]{1,4}))?", text)
        if not match or not (match[2] or match[3]) or len(text) > 1000:
            number = 129 if text.count(".") > 1 else 131 if re.search("[^º][-+]", text) else 133
            raise Failure("a wrong number in the data", number, text[:40])
        return f"{match[1]}{match[2] or 1}e{match[3] or 0}"

    def number(self) -> str:
        """As `inreal` has it: numbers are parted by spaces, commas or semicolons."""
        text = self.take(r"[^\s,;]+", "number")
        match = re.fullmatch(r"([-+]?)([0-9]*\.?[0-9]*)(?:[eEdDº#@&]([-+]?[0-9]{1,4}))?", text[:1000])
        if not match or match[2] == "." or not (match[2] or match[3]) or len(text) > 1000:
            raise Failure("a wrong number in the data", None, text[:40])
        return f"{match[1]}{match[2] or 1}e{match[3] or 0}"

    def boolean(self) -> bool:
        words = (f"_?{f'{LOW}?_?'.join(word)}" for word in ("true", "false"))
        return "t" in self.take(f"(?i){'|'.join(words)}", "true or false").lower()

    def text_until(self, symbol: str) -> str:
        start = self.at
        self.take(re.escape(symbol), symbol)
        return self.text[start : self.at - len(symbol)]
