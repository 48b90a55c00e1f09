"""How the Elliott's "READ" and INSTRING take the data, and how INSTRING keeps a string in an integer array."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from ...listings import Failure
from ..captions import Caption, Captions
from ..values import String
from .devices import TEN, Reader
from .plain import DATUM

NUMBER_OR_STRAY_QUOTE = re.compile(f"{DATUM}|(?P<quote>[`}}])")
# A word holds three characters, quotes included, as on the 903. The codes are Unicode's, so that the case is kept.
CHARACTERS_IN_WORD = 3
CHARACTER_BITS = 21
OPENING_QUOTE, CLOSING_QUOTE = 0x110000, 0x110001  # beyond Unicode, so that no character is taken for one


class CaptionReader:
    """Moves a reader through the captions of its data."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.captions = iter(Captions(reader.text))
        self.upcoming: Caption | None = None

    def next_caption(self) -> Caption | None:
        """The first caption that has not been reached, unless a number comes before it."""
        reader = self.reader
        while not self.upcoming or self.upcoming.start < reader.index:
            self.upcoming = next(self.captions, None)
            if not self.upcoming:
                break
        caption = self.upcoming
        stop = caption.start if caption else len(reader.text)
        if found := NUMBER_OR_STRAY_QUOTE.search(reader.text, reader.index, stop):
            if found["quote"]:
                raise self.failure(found.start(), f"this {found[0]} closes a string that was never opened")
            return None
        if caption and not caption.is_closed:
            raise self.failure(caption.start, f"the caption that {reader.text[caption.start]} opens is never closed")
        return caption

    def skip_to_number(self) -> None:
        while caption := self.next_caption():
            self.reader.index = caption.stop

    def string(self) -> list[int]:
        """Read the next string, and give the codes of its characters and quotes."""
        reader = self.reader
        while caption := self.next_caption():
            reader.index = caption.stop
            if caption.is_string:
                return [self.code_at(index, caption) for index in range(caption.start, caption.stop)]
        if number := NUMBER_OR_STRAY_QUOTE.search(reader.text, reader.index):
            raise self.failure(number.start(), f"INSTRING needs a string, as in 'TEXT`, but found {number[0][:40]}")
        raise Failure("the data have run out", detail="there is no further string")

    def code_at(self, index: int, caption: Caption) -> int:
        if index in caption.opening_quotes:
            return OPENING_QUOTE
        if index in caption.closing_quotes:
            return CLOSING_QUOTE
        return ord(self.reader.text[index].replace(TEN, "⏨"))

    def failure(self, index: int, cause: str) -> Failure:
        return Failure("a wrong caption in the data", detail=f"line {self.reader.line_at(index)} of the data: {cause}")


def packed(codes: Sequence[int]) -> list[int]:
    """The words that hold some codes. The last is filled up with zeros."""
    words = []
    for start in range(0, len(codes), CHARACTERS_IN_WORD):
        word = 0
        for index in range(start, start + CHARACTERS_IN_WORD):
            word = word << CHARACTER_BITS | (codes[index] if index < len(codes) else 0)
        words.append(word)
    return words


def joined(parts: Iterable[str | String]) -> String:
    """A string of some characters and inner strings, with each run of characters as one piece."""
    pieces: list[str | String] = []
    for is_text, run in groupby(parts, key=lambda part: isinstance(part, str)):
        if is_text:
            pieces.append("".join(map(str, run)))
        else:
            pieces += run
    return String(tuple(pieces))


def unpacked(words: Iterable[int]) -> tuple[String, int] | None:
    """The string with which some words start, and how many of them it takes, or None if they hold none."""
    open_strings: list[list[str | String]] = []  # the parts so far of each, from the outermost
    for count, word in enumerate(words, start=1):
        for place in reversed(range(CHARACTERS_IN_WORD)):
            code = (word >> place * CHARACTER_BITS) % 2**CHARACTER_BITS
            if code == OPENING_QUOTE:
                open_strings.append([])
            elif not open_strings or code > CLOSING_QUOTE or 0xD800 <= code <= 0xDFFF:  # no character has such a code
                return None
            elif code == CLOSING_QUOTE:
                string = joined(open_strings.pop())
                if not open_strings:
                    return string, count
                open_strings[-1].append(string)
            else:
                open_strings[-1].append(chr(code))
    return None
