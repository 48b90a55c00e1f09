"""Captions in the Elliott's data: strings, as in 'RUN 12`, and text between two exclamation marks."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

# The 903's telecodes spelt the two string quotes in these ways, and a text may mix them.
OPENING_QUOTES, CLOSING_QUOTES = "'‘{", "`’}@"
QUOTE = re.compile(f"[{OPENING_QUOTES}{CLOSING_QUOTES}]")
# A ? between a digit and an exponent is a subscript ten. Any other closes a string that £ has opened.
POUND_QUOTE = re.compile(r"£|(?<![0-9])\?|\?(?![-+]?[0-9])")
OPENER = re.compile(f"[!£{OPENING_QUOTES}]")


class Caption(NamedTuple):
    """Where a caption stands in a text. One that is never closed runs to the text's end."""

    start: int
    stop: int
    is_closed: bool
    opening_quotes: frozenset[int] = frozenset()  # the indexes of a string's own, and of those that are nested in it
    closing_quotes: frozenset[int] = frozenset()

    @property
    def is_string(self) -> bool:
        return bool(self.opening_quotes)


class Captions:
    """The captions of a text, in order."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __iter__(self) -> Iterator[Caption]:
        index = 0
        while opener := OPENER.search(self.text, index):
            caption = self.caption_at(opener.start())
            if caption:
                yield caption
            index = caption.stop if caption else opener.end()

    @cached_property
    def last_pound_closer(self) -> int:
        return max((mark.start() for mark in POUND_QUOTE.finditer(self.text) if mark[0] == "?"), default=-1)

    @cached_property
    def has_closing_quote(self) -> bool:
        """An @ does not count, since it may be a subscript ten."""
        return bool(re.search(r"[`’}]|(?<![0-9])@|@(?![-+]?[0-9])", self.text))

    def caption_at(self, start: int) -> Caption | None:
        """The caption that a mark opens, unless it is only an apostrophe or a pound sign."""
        opener = self.text[start]
        if opener == "£":
            return self.nested_string(start, POUND_QUOTE, "£") if start < self.last_pound_closer else None
        if opener == "'" and self.is_apostrophe(start):
            return None
        if opener == "!" or (opener == "'" and not self.has_closing_quote):
            end = self.text.find(opener, start + 1)
            if end < 0:
                return Caption(start, len(self.text), is_closed=False)
            if opener == "!":
                return Caption(start, end + 1, is_closed=True)
            return Caption(start, end + 1, True, frozenset([start]), frozenset([end]))
        return self.nested_string(start, QUOTE, OPENING_QUOTES)

    def is_apostrophe(self, index: int) -> bool:
        """Whether a ' follows a letter and is not closed, as in Simpson's rule."""
        if not self.text[index - 1 : index].isalpha():
            return False
        following = QUOTE.search(self.text, index + 1)
        return not following or (following[0] in OPENING_QUOTES and following.start() > index + 1)

    def nested_string(self, start: int, quotes: re.Pattern[str], openers: str) -> Caption:
        opening: set[int] = set()
        closing: set[int] = set()
        for quote in quotes.finditer(self.text, start):
            (opening if quote[0] in openers else closing).add(quote.start())
            if len(closing) == len(opening):
                return Caption(start, quote.end(), True, frozenset(opening), frozenset(closing))
        return Caption(start, len(self.text), is_closed=False)


def with_captions_blanked(text: str, start: int) -> str:
    """A text in which each closed caption from `start` on is blanks. All else keeps its line and column."""
    data = text[start:]
    pieces, index = [text[:start]], 0
    for caption in Captions(data):
        if caption.is_closed:
            pieces += [data[index : caption.start], re.sub(".", " ", data[caption.start : caption.stop])]
            index = caption.stop
    return "".join([*pieces, data[index:]])
