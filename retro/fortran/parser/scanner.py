"""Reading through one statement.

Blanks mean nothing in FORTRAN, and no word is reserved. So there are no tokens: the parser asks for what it expects
next, in the statement's text with the blanks taken out.
"""

import re
from functools import cache

from ...listings import ListingError, Position
from ...support.errors import shorten
from ..syntax import LaterForm
from .cards import FIELD_WIDTH, Punched

TEXT = "'"  # stands in the code for a whole Hollerith or quoted constant
NAME = r"[A-Z$][A-Z0-9$_]*"
NOT_BLANK = re.compile(r"[^ ]")
HOLLERITH_COUNT = re.compile(r"([0-9][0-9 ]{0,70})[Hh]")
DEC_OCTAL = re.compile(r'"[0-7][0-7 ]*+([-+*/,.)!]|$)')
CLOSED_TEXT = re.compile(r'"([^"]|"")*+"(?! *[0-9A-Za-z])')
MOST_BRACKETS = 60  # one inside another


class Scanner:
    """`code` is the statement in capitals, with no blanks or comments. `at` is the index of what comes next."""

    def __init__(self, punched: Punched) -> None:
        self.punched = punched
        self.code = ""
        self.at = 0
        self.origins: list[int] = []  # for each character of the code, its index in the punched text
        self.texts: dict[int, str] = {}  # the constants, by their index in the code
        self.partners: dict[int, int] = {}  # the index of each closing bracket, by that of its opening one
        self.comment_lines: set[int] = set()  # those that end in a comment after a !
        self.later_form: LaterForm | None = None

    def squeeze(self) -> None:
        """Make the code. Text is found first, since its blanks do count."""
        text = self.punched.text
        code: list[str] = []
        index = last = 0
        while found := NOT_BLANK.search(text, index):
            start, character = found.start(), found[0]
            if character == "!":
                self.comment_lines.add(self.punched.position(start).line)
                index = (start // FIELD_WIDTH + 1) * FIELD_WIDTH
                continue
            if character in "'\"" and not starts_octal(text, start):
                self.texts[len(code)], index = self.quoted(text, start)
                character = TEXT
            elif character.isdigit() and may_precede_hollerith(code) and HOLLERITH_COUNT.match(text, start):
                self.texts[len(code)], index = self.hollerith(text, start)
                character = TEXT
            else:
                index = start + 1
            code.append(character.upper() if character.isascii() else character)
            self.origins.append(start)
            last = index
        self.origins.append(last)  # just after the end
        self.code = "".join(code)

    def quoted(self, text: str, start: int) -> tuple[str, int]:
        """The text in the quotes that open at an index, and the index after them."""
        quote = text[start]
        found = compiled(f"{quote}((?:[^{quote}]|{quote}{quote})*+){quote}").match(text, start)
        if not found:
            raise self.punched.position(start).error(f"expected a {quote} to close this text")
        return found[1].replace(quote * 2, quote), found.end()

    def hollerith(self, text: str, start: int) -> tuple[str, int]:
        """The text of the Hollerith constant at an index, and the index after it."""
        found = HOLLERITH_COUNT.match(text, start)
        assert found
        count = int(found[1].replace(" ", ""))
        end = found.end() + count
        if not count or end > len(text):
            cause = f"expected a Hollerith count from 1 to {len(text) - found.end()}, which is all that follows the H"
            raise self.punched.position(start).error(cause)
        return text[found.end() : end], end

    # Reading

    @property
    def position(self) -> Position:
        return self.punched.position(self.origins[self.at])

    @property
    def is_at_end(self) -> bool:
        return self.at == len(self.code)

    def sees(self, pattern: str) -> bool:
        """Whether what comes next matches a regular expression."""
        return bool(compiled(pattern).match(self.code, self.at))

    def take(self, pattern: str) -> str:
        """Pass over what matches a regular expression, and give it. It is empty if there is no match."""
        found = compiled(pattern).match(self.code, self.at)
        if not found:
            return ""
        self.at = found.end()
        return found[0]

    def accept(self, word: str) -> bool:
        """Pass over a keyword or a sign, if it comes next."""
        if not self.code.startswith(word, self.at):
            return False
        self.at += len(word)
        return True

    def expect(self, word: str, description: str = "") -> None:
        if not self.accept(word):
            raise self.expected(description or f"'{word}'")

    def name(self, description: str = "a name") -> str:
        if name := self.take(NAME):
            return name
        raise self.expected(description)

    def text(self) -> str:
        """The Hollerith or quoted constant that comes next."""
        self.expect(TEXT, "text")
        return self.texts[self.at - 1]

    def outline(self, start: int) -> str:
        """The code from an index to the end of its brackets or statement, with all inner brackets left empty."""
        outline, index = [], start
        while index < len(self.code) and self.code[index] != ")":
            outline.append("()" if index in self.partners else self.code[index])
            index = self.partners.get(index, index) + 1
        return "".join(outline)

    def pair_brackets(self) -> None:
        """This comes before any parsing, since a bracket with no partner would hide what kind of statement it is."""
        opened = []
        for bracket in compiled(r"[()]").finditer(self.code):
            if bracket[0] == "(":
                opened.append(bracket.start())
                if len(opened) > MOST_BRACKETS:
                    raise self.error_at(opened[-1], f"brackets may be nested at most {MOST_BRACKETS} deep")
            elif opened:
                self.partners[opened.pop()] = bracket.start()
            else:
                raise self.error_at(bracket.start(), "expected a '(' before this ')'")
        if opened:
            raise self.error_at(opened[-1], "expected a ')' to close this '('")

    # Reporting

    def error_at(self, index: int, cause: str) -> ListingError:
        return self.punched.position(self.origins[index]).error(cause)

    def expected(self, description: str) -> ListingError:
        """The error for finding something else than this."""
        if self.sees("&$"):
            return self.unsupported("the & of free form", "a mark in column 6 of the next card continues a statement")
        if self.is_at_end:
            found = "the end of the statement"
        elif self.at in self.texts:
            found = f"the text {shorten(self.texts[self.at], 20)}"
        else:
            found = shorten(compiled(r"\w+|\.[A-Z]+\.|.").findall(self.code, self.at)[0], 20)
        return self.position.error(f"expected {description}, but found {found}")

    def unsupported(self, name: str, advice: str = "", position: Position | None = None) -> ListingError:
        """The error for a form that some compilers had, and this one has not."""
        cause = f"{name} is not supported"
        if advice:
            cause += f"; {advice}"
        return (position or self.position).error(cause)

    def note_later_form(self, name: str, position: Position | None = None) -> None:
        if not self.later_form:
            self.later_form = LaterForm(position or self.position, name)


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.ASCII)


def starts_octal(text: str, start: int) -> bool:
    """Whether a quote starts one of DEC's octal constants, as both do in /"17,"20/, and is not closed as text is."""
    return bool(DEC_OCTAL.match(text, start)) and not CLOSED_TEXT.match(text, start)


def may_precede_hollerith(code: list[str]) -> bool:
    """Whether a constant can start after this code. So DO 10 H = and REAL*8 H have none, but DATA A/2*1HX/ has."""
    if not code:
        return False
    if code[-1] == "*":
        return "/" in code
    return code[-1] in "(,/=.+-"
