"""Reading the formats of CDC's OUTPUT, which follow the scheme that Knuth's committee proposed in 1964.

A format is a list of parts and of groups, which repeat. docs/reference/algol-procedures.md gives the rules,
and says which are guesses.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from ...listings import Failure
from ..values import String

MAX_COUNT = 100_000
MAX_PART = 1000  # codes and insertions
MAX_NESTING = 20
TEN = '"'
DIGITS = ("D", "Z")
SIGNS = ("+", "-")
NUMBER_CODES = (*DIGITS, *SIGNS, ".", TEN)
INSERTIONS = {"B": " ", "/": "\n", "*": "\f"}
SYMBOL = re.compile(r"(?P<count>[0-9]*)(?P<code>[^0-9]|$)")


class Insertion(NamedTuple):
    """Text that is written where it stands, whatever the item is."""

    text: str


Element = str | Insertion  # a str is a code, such as D, which stands for one character of the item


class Takes(Enum):
    NOTHING = auto()
    NUMBER = auto()
    STRING = auto()


@dataclass
class Part:
    """What stands between two commas, with its counts written out."""

    elements: list[Element] = field(default_factory=list)
    takes: Takes = Takes.NOTHING


@dataclass
class Group:
    """Parts in brackets. With no count, they are repeated for as long as there are items."""

    repeats: int | None
    members: list[Part | Group] = field(default_factory=lambda: [Part()])

    def parts(self) -> Iterator[Part]:
        """Every part, as often as it is repeated."""
        for _ in count() if self.repeats is None else range(self.repeats):
            for member in self.members:
                if isinstance(member, Group):
                    yield from member.parts()
                else:
                    yield member


# What N stands for: +D.13D"+3D, and two blanks.
STANDARD_FORM: Sequence[Element] = (*"+D.", *("D" * 13), TEN, *"+DDD", Insertion("  "))


class Symbol(NamedTuple):
    """A character of a format or one of its inner strings, with the count before it if there is one."""

    element: Element
    repeats: int | None


@lru_cache(256)
def read_format(string: String) -> Group:
    """The format in a string. One that is malformed raises Failure."""
    return FormatReader(string).read()


class FormatReader:
    def __init__(self, string: String) -> None:
        self.string = string
        self.open_groups = [Group(repeats=1)]  # from the outermost, which is the whole format
        self.is_after_standard_form = False

    def failure(self, cause: str) -> Failure:
        shown = " ".join(str(self.string).split())
        return Failure("a wrong format", detail=f"{cause}, in {shown[:60]}")

    @property
    def part(self) -> Part:
        """The part that is being read."""
        part = self.open_groups[-1].members[-1]
        assert isinstance(part, Part)
        return part

    def begin_part(self) -> None:
        self.open_groups[-1].members.append(Part())
        self.is_after_standard_form = False

    def read(self) -> Group:
        for element, repeats in self.symbols():
            if element == "(":
                self.open_group(repeats)
            elif element in (",", ")", "") and repeats is not None:
                raise self.failure(f"the count {repeats} has nothing to repeat")
            elif element == ")":
                self.close_group()
            elif element == ",":
                self.begin_part()
            elif element:
                self.add(element, 1 if repeats is None else repeats)
        if len(self.open_groups) > 1:
            raise self.failure("a ( is never closed")
        return self.open_groups[0]

    def symbols(self) -> Iterator[Symbol]:
        """The symbols of the format. An empty one marks the end of each stretch between its inner strings."""
        for piece in self.string.parts:
            if isinstance(piece, String):
                yield Symbol(Insertion(text_of(piece)), None)
                continue
            for match in SYMBOL.finditer("".join(piece.split()).upper()):
                digits = match["count"]
                if len(digits) > len(str(MAX_COUNT)) or int(digits or 0) > MAX_COUNT:
                    raise self.failure(f"a count may be at most {MAX_COUNT:,}")
                yield Symbol(match["code"], int(digits) if digits else None)

    def open_group(self, repeats: int | None) -> None:
        if len(self.open_groups) > MAX_NESTING:
            raise self.failure(f"groups may be nested at most {MAX_NESTING} deep")
        group = Group(repeats)
        self.open_groups[-1].members.append(group)
        self.open_groups.append(group)
        self.is_after_standard_form = False

    def close_group(self) -> None:
        if len(self.open_groups) == 1:
            raise self.failure("a ) closes no group")
        self.open_groups.pop()
        self.begin_part()

    def add(self, element: Element, repeats: int) -> None:
        if isinstance(element, Insertion):
            self.part.elements.append(element)
        elif element in INSERTIONS:
            self.part.elements.append(Insertion(INSERTIONS[element] * repeats))
        elif element == "N":
            self.add_standard_forms(repeats)
        elif element == "S" or element in NUMBER_CODES:
            self.add_code(element, repeats)
        else:
            raise self.failure(f"{element} is not one of the codes D Z . + - {TEN} N S B / *")
        if len(self.part.elements) > MAX_PART:
            raise self.failure(f"a part may have at most {MAX_PART:,} positions")

    def add_standard_forms(self, repeats: int) -> None:
        """Each N is a whole picture, and so takes an item of its own."""
        for _ in range(repeats):
            if self.part.takes is not Takes.NOTHING:
                self.begin_part()
            self.part.elements += STANDARD_FORM
            self.part.takes = Takes.NUMBER
            self.is_after_standard_form = True

    def add_code(self, code: str, repeats: int) -> None:
        if self.is_after_standard_form:
            self.begin_part()
        part = self.part
        if code in DIGITS or code == "S":
            takes = Takes.STRING if code == "S" else Takes.NUMBER
            if part.takes not in (takes, Takes.NOTHING):
                raise self.failure("a comma is missing between the picture of a number and that of a string")
            part.takes = takes
        elif repeats != 1 or not may_follow(part.elements, code):
            raise self.failure(f"a number's picture has one {code} too many, or a comma is missing")
        part.elements += [code] * repeats


def may_follow(elements: Sequence[Element], code: str) -> bool:
    """Whether a picture can still take a sign, a point or a ten. Its exponent has a sign of its own, but no point."""
    if code in SIGNS:
        start = elements.index(TEN) if TEN in elements else 0
        return not any(element in SIGNS for element in elements[start:])
    return code not in elements and TEN not in elements


def text_of(string: String) -> str:
    """What is written for a string. It may run on to the next card, which adds no character."""
    return str(string).replace("\n", "")
