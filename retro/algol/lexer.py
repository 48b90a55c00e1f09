"""From a listing in any form to the Report's symbols. Forms, comments and parameter delimiters end here."""

import re
from typing import Any, NamedTuple

from ..listings import Position, SourceText
from .forms import BARE, BARE_OPERATORS, LETTER, LOW, MARKED, QUOTES, SYMBOL, SYMBOLS, TAPE, recognise
from .values import String

MAX_DIGITS = 200
SPACE = re.compile(rf"[\s\ufeff\u200b{LOW}]*")
DELIMITER = re.compile(rf"\)\s*+(?:{LETTER}\s*+)++:\s*\(")
ESCAPES = {"n": "\n", "t": "\t", "f": "\f"}


class Token(NamedTuple):
    kind: str  # a word or symbol of the Report, or: identifier, number, text, finish
    value: Any
    place: Position


class Lexer:
    def __init__(self, source: SourceText) -> None:
        self.source, self.text = source, source.text
        self.form, self.at = recognise(self.text)
        self.tokens: list[Token] = []
        self.warnings: list[str] = []
        self.data = ""  # what follows the program
        first = self.form.word.search(self.text, self.at)
        self.style = first["word"] if first else ""
        # Spaces mean nothing, but in a bare listing a line's end parts two names.
        gap = self.gap = r"[ \t]*+" if self.form is BARE else r"\s*+"
        digits, ten = rf"[0-9](?:{gap}[0-9])*+", r"₁₀|⏨|º|#|@|'[eE]'|'10'" + "|~" * ("~" in self.form.tens)
        after_digit = f"[eE{self.form.tens}](?=[-+−]?[0-9])"
        self.number = re.compile(
            rf"(?P<digits>(?:{digits}{gap})?\.{gap}{digits}|{digits})?"
            rf"(?:(?:{gap}(?:{ten})|(?<=[0-9]){after_digit}){gap}(?P<power>[-+−]?{gap}{digits}))?"
        )
        inner = "" if self.form.name in ("tape", "_") else "|_"
        self.piece = re.compile(rf"(?:{LETTER}(?!{LOW})|[0-9]{inner})+")
        self.comment_end = re.compile(
            self.form.pattern("end", "else").pattern + "|;" + r"|\|" * (self.form is TAPE), re.I
        )
        self.read()

    def error(self, cause: str, at: int | None = None) -> Exception:
        return self.source.position(self.at if at is None else at).error(cause)

    def emit(self, kind: str, end: int, value: Any = None) -> None:
        self.tokens.append(Token(kind, value, self.source.position(self.at)))
        self.at = end

    def read(self) -> None:
        depth, last = 0, self.at
        while (start := SPACE.match(self.text, self.at).end()) < len(self.text):  # type: ignore[union-attr]
            self.at = start
            if self.form is TAPE and self.text[start] == "|":
                break
            count = len(self.tokens)
            self.next()
            kind, last = self.tokens[-1].kind if len(self.tokens) > count else "", self.at
            depth += (kind == "begin") - (kind == "end")
            if kind == "end" and not depth and self.tokens[0].kind in ("begin", "identifier", "number"):
                self.read_data()
                break
            if kind == "end":
                self.skip_end_comment()
        self.at = last
        self.emit("finish", last)

    def word(self, at: int) -> tuple[str, int] | None:
        """The word here, and its end. A bare word in the other letter case from the listing's first is a name."""
        match = self.form.word.match(self.text, at)
        if not match:
            return None
        letters = re.sub("[^a-zA-Z]", "", match["word"])
        if self.form is BARE:
            is_other_case = (
                not letters.isupper() if self.style.isupper() else self.style.islower() and letters.istitle()
            )
            follows_operand = self.tokens and self.tokens[-1].kind in (
                "identifier",
                "number",
                ")",
                "]",
                "true",
                "false",
            )
            if (is_other_case and letters != "Boolean") or (
                letters.lower() in BARE_OPERATORS and not follows_operand and at == self.at
            ):
                return None
        return MARKED[letters.lower()], match.end()

    def next(self) -> None:
        text, at = self.text, self.at
        if word := self.word(at):
            if word[0] != "comment":
                return self.emit(*word)
            if (end := text.find(";", at)) < 0:
                raise self.error("this comment is never closed by ;")
            self.at = end + 1
        elif (number := self.number.match(text, at)) and number.end() > at:
            self.read_number(number)
        elif delimiter := DELIMITER.match(text, at):
            self.emit(",", delimiter.end())
        elif opener := next((each for each in QUOTES if text.startswith(each, at)), None):
            self.read_string(opener, QUOTES[opener])
        elif symbol := SYMBOL.match(text, at):
            self.emit(SYMBOLS["".join(symbol[0].split())], symbol.end())
        elif re.match(f"{LETTER}(?!{LOW})", text[at : at + 2]):
            self.read_name()
        elif marked := re.compile(self.form.mark.format(f"(?:{self.form.each_letter.format('[a-zA-Z]')})+")).match(
            text, at
        ):
            raise self.error(f"{marked[0][:40]} is marked as a word, but ALGOL has no such word")
        elif text[at] in "\"'":
            self.read_string(text[at], text[at])
        else:
            hint = "; write . for a decimal point, or × to multiply" * (text[at] in "·⋅")
            raise self.error(f"the character {text[at]!r} has no meaning here{hint}")
        return None

    def read_number(self, match: re.Match[str]) -> None:
        digits, power = ("".join((part or "").split()).replace("−", "-") for part in match.group("digits", "power"))
        if len(digits) > MAX_DIGITS or len(power) > 5:
            raise self.error(f"a number may have at most {MAX_DIGITS} digits, and an exponent of four")
        if self.text.startswith(".", match.end()):
            raise self.error("a digit was expected after this point, as in 5.0", match.end() + 1)
        is_integer = digits.isdigit() and not power
        self.emit("number", match.end(), int(digits) if is_integer else (digits or "1") + f"e{power}" * bool(power))

    def read_name(self) -> None:
        pieces: list[str] = []
        start, end, gap = self.at, self.at, re.compile(self.gap)
        while (piece := self.piece.match(self.text, start)) and not (pieces and self.word(start)):
            pieces.append(piece[0])
            end = piece.end()
            start = gap.match(self.text, end).end()  # type: ignore[union-attr]
        self.emit("identifier", end, "".join(pieces))

    def read_string(self, opener: str, closer: str) -> None:
        """A string is its pieces of text, and the strings inside it."""
        stack: list[list[Any]] = [[]]
        marks = re.compile("|".join([r"\\." if opener == '"' else "(?!)", re.escape(closer), re.escape(opener)]), re.S)
        start = self.at + len(opener)
        for mark in marks.finditer(self.text, start):
            if mark[0] not in (opener, closer):
                continue
            stack[-1].append(self.piece_of_string(start, mark.start()))
            start = mark.end()
            if mark[0] != closer:
                stack.append([])
                if len(stack) > 20:
                    raise self.error("strings may be nested at most 20 deep")
                continue
            string = String(tuple(stack.pop()), self.form is TAPE)
            if not stack:
                return self.emit("text", start, string)
            stack[-1].append(string)
        raise self.error(f"this string is never closed by {closer}")

    def piece_of_string(self, start: int, end: int) -> str:
        piece = self.text[start:end]
        if control := re.search(r"[\x00-\x08\x0e-\x1f\x7f-\x9f]", piece):
            raise self.error(f"a string cannot hold the control character {control[0]!r}", start + control.start())
        return piece if self.form is TAPE else re.sub(r'\\([ntf"\\])', lambda m: ESCAPES.get(m[1], m[1]), piece)

    def skip_end_comment(self) -> None:
        stop = self.comment_end.search(self.text, self.at)
        end = stop.start() if stop else len(self.text)
        if ":=" in (comment := self.text[self.at : end]) or ("\n" in comment.rstrip() and "(" in comment):
            line = self.source.position(self.at).line
            self.warnings.append(f"line {line}: what follows this end is a comment, and is not run; is a ; missing?")
        self.at = end

    def read_data(self) -> None:
        """After the last end comes its comment: to a |, or else to a ; or the end of the line."""
        closing = re.compile(r"[^|]*\|" if self.form is TAPE else r"[^|\n]*\s*\||[^;\n]*;?").match(self.text, self.at)
        start = closing.end() if closing else len(self.text)
        more = re.compile(self.form.pattern("end", "begin").pattern + "|:=", re.I)
        stop = len(self.text) if self.form is not TAPE or not closing else start
        if stray := more.search(self.text, self.at if self.form is not BARE else start, stop):
            line = self.source.position(self.at).line
            raise self.error(
                f"the end at line {line} closes the program, yet more of it follows; a begin is missing", stray.start()
            )
        self.data = self.text[start:]
