"""CHARACTER storage, which is kept apart from that of numbers. A value of this type is a str."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NoReturn

from ...listings import Failure
from ...listings.elements import address_of
from ..kinds import Type
from .storage import Datum, Storage


@dataclass(frozen=True, slots=True)
class Characters:
    """Where a CHARACTER variable, element or substring is. An array is known by its first element."""

    store: list[str]  # one character in each item
    start: int
    length: int

    def get(self) -> str:
        return "".join(self.store[self.start : self.start + self.length])

    def set(self, text: str) -> None:
        """Assign text, which is cut or padded with blanks to fit."""
        self.store[self.start : self.start + self.length] = text[: self.length].ljust(self.length)

    @property
    def room(self) -> int:
        """How many elements of this length there are, from this one to the end of the storage."""
        return (len(self.store) - self.start) // max(self.length, 1)

    def element(self, index: int) -> Characters:
        """The element that is so many places after this one."""
        return Characters(self.store, self.start + index * self.length, self.length)

    def substring(self, name: str, first: int | None, last: int | None) -> Characters:
        first = 1 if first is None else first
        last = self.length if last is None else last
        if first > last:
            return Characters(self.store, self.start, 0)
        if first < 1 or last > self.length:
            raise Failure("substring out of range", detail=f"{name}({first}:{last}), whose length is {self.length}")
        return Characters(self.store, self.start + first - 1, last - first + 1)

    def taken_for_block(self, *_: object) -> NoReturn:
        raise Failure("wrong argument", detail="a CHARACTER variable is given where a number is expected")

    __len__ = __getitem__ = __setitem__ = taken_for_block


class Quoted(list[Datum]):
    """Text as an argument. It is a block of Hollerith words too, since the subprogram may take it for either."""

    def __init__(self, text: str, storage: Storage) -> None:
        size = storage.word.characters
        starts = range(0, len(text), size)
        super().__init__(storage.from_text(Type.INTEGER, text[start : start + size]) for start in starts)
        self.append(storage.from_text(Type.INTEGER, ""))  # so that a double can take an odd number of words
        self.text = text


def characters_given(name: str, given: object, length: int | None) -> Characters:
    """Where a CHARACTER dummy argument is. With no length of its own, it takes that of the actual argument."""
    argument, _ = address_of(given)
    if isinstance(argument, Quoted):
        argument = Characters(list(argument.text), 0, len(argument.text))
    if not isinstance(argument, Characters):
        raise Failure("wrong argument", detail=f"{name} is CHARACTER, but is given something else")
    if length is None:
        return argument
    available = len(argument.store) - argument.start
    if length > available:
        raise Failure("wrong argument", detail=f"{name} has {length} characters, but is given only {available}")
    return Characters(argument.store, argument.start, length)


def padded(a: str, b: str) -> tuple[str, str]:
    """Two texts as they are compared: the shorter is made up with blanks."""
    length = max(len(a), len(b))
    return a.ljust(length), b.ljust(length)
