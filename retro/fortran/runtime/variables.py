"""A variable or an array that lies in a block, as translated code sees it: `N.value`, or `A[I, J]`.

As on the real machines, a subscript may pass its own bounds. The element must only be somewhere in the array's block.
"""

from collections.abc import Sequence
from math import prod
from typing import NoReturn

from ...listings import Failure
from ...listings.elements import Address, Bounds, Elements, Subscripts, layout, lower_and_upper
from ..kinds import Type
from .characters import Characters
from .storage import Datum, Storage

Sizes = tuple[int | None, ...]  # of an array's dimensions. A scalar has none, and the last may be unknown


class Variable(Elements):
    """`is_overlaid` says that a double shares its block with a shorter type, so that a store may cover half of it."""

    __slots__ = ("is_stored_with_care", "name", "storage", "type")

    def __init__(self, storage: Storage, name: str, type_: Type, is_overlaid: bool = False) -> None:
        self.storage, self.name, self.type = storage, name, type_
        self.is_stored_with_care = is_overlaid or type_.is_complex
        super().__init__(storage.class_of(type_), type_.units, stores_directly=not self.is_stored_with_care)

    def fetch(self, subscripts: Subscripts) -> Datum:
        return self.storage.value_at(self.type, *self.checked_address(subscripts))

    def store(self, subscripts: Subscripts, value: Datum) -> None:
        block, index = self.checked_address(subscripts)
        if self.is_stored_with_care:
            self.storage.put(self.type, block, index, value)
        else:
            block[index] = value

    def checked_address(self, subscripts: Subscripts) -> Address:
        if not subscripts:
            self.check_address()
            return self.block, self.offset
        block, index = self.at(*subscripts)
        if not 0 <= index <= len(block) - self.units:
            number, room = (index - self.offset) // self.units + 1, (len(block) - self.offset) // self.units
            outside(self.name, subscripts, None if index < 0 else number, room)
        return block, index

    def check_address(self) -> None:
        """Only the first unit of a double need be in the block. On the 360 a REAL served, with rubbish after it."""
        needed = self.units if self.type.is_complex else 1
        if not 0 <= self.offset <= len(self.block) - needed:
            outside_argument(self.name)

    def fill(self, first: int, count: int, value: Datum) -> None:
        """Give one value to so many elements, counted from 0, as DATA does."""
        start = self.offset + first * self.units
        self.block[start : start + count * self.units] = self.storage.items_of(self.type, value) * count


class CharacterArray:
    """An array of CHARACTER, whose elements are counted from its own first."""

    __slots__ = ("bounds", "first", "name", "origin", "room", "strides")
    type = Type.CHARACTER

    def __init__(self, name: str, first: Characters, *bounds: Bounds) -> None:
        self.name, self.first, self.bounds, self.room = name, first, bounds, first.room
        self.origin, self.strides = layout(0, 1, bounds)

    def __getitem__(self, key: int | Subscripts) -> Characters:
        if isinstance(key, tuple):
            index = self.origin + sum(subscript * stride for subscript, stride in zip(key, self.strides))
        else:
            index = self.origin + key
        if not 0 <= index < self.room:
            outside(self.name, key if isinstance(key, tuple) else (key,), None if index < 0 else index + 1, self.room)
        return self.first.element(index)


def sizes_of(all_bounds: Sequence[Bounds]) -> Sizes:
    pairs = map(lower_and_upper, all_bounds)
    return tuple(None if upper is None else upper - lower + 1 for lower, upper in pairs)


def element_count(all_bounds: Sequence[Bounds]) -> int:
    """A last bound of 1, which leaves the size open, counts as 1 here."""
    return prod(size for size in sizes_of(all_bounds) if size is not None)


def outside(name: str, subscripts: Subscripts, number: int | None, room: int) -> NoReturn:
    """Fail for an element that would have this number in its array, or None if it is before its block."""
    detail = f"{name}({', '.join(map(str, subscripts))})"
    if number is None:
        detail += " is before the start of its storage"
    else:
        detail += f" would be element {number}, but its storage holds {max(room, 0)}"
    raise Failure("subscript out of range", detail=detail)


def outside_argument(dummy: str) -> NoReturn:
    raise Failure("subscript out of range", detail=f"what is passed for {dummy} lies outside its storage")
