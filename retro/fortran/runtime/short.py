"""INTEGER*2 and LOGICAL*1, which are packed two and four to a unit, in the dialect's order of bytes.

They lie in ordinary blocks, so EQUIVALENCE, COMMON and arguments share their bytes with other types as on a real
machine. The price is that each use is slow.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NoReturn

from ...listings import Failure
from ...listings.elements import Address, Bounds, Subscripts, address_of, layout
from ...machines import Number
from ..kinds import BYTES_IN_UNIT, Type
from .storage import Block, Datum, Storage, short_value
from .variables import outside, outside_argument


@dataclass(frozen=True, slots=True)
class InsideUnit:
    """Stands for the block in the address of a byte that is not the first of its unit."""

    block: Block
    byte: int

    def taken_for_block(self, *_: object) -> NoReturn:
        detail = "an INTEGER*2 or a LOGICAL*1 that starts inside a word is given where a longer type is expected"
        raise Failure("wrong argument", detail=detail)

    __len__ = __getitem__ = __setitem__ = taken_for_block


class ShortVariable:
    """A variable or an array of either type. Translated code uses it as it does a `Variable`."""

    def __init__(self, storage: Storage, name: str, type_: Type) -> None:
        self.storage, self.name, self.type = storage, name, type_
        self.size = type_.bytes
        self.mask = 256**self.size - 1
        self.bind([None])

    def bind(self, given: object, *bounds: Bounds) -> ShortVariable:
        block, offset = address_of(given)
        self.start = offset * BYTES_IN_UNIT  # like every place here, it is counted in bytes
        if isinstance(block, InsideUnit):
            self.start += block.byte
            block = block.block
        if self.start % self.size:
            raise Failure("wrong argument", detail=f"{self.name} is {self.type}, but is given an odd byte to start at")
        self.block, self.bounds = block, bounds
        self.origin, self.strides = layout(self.start, self.size, bounds)
        return self

    @property
    def room(self) -> int:
        """How many elements there are, from the first to the end of the block."""
        return (len(self.block) * BYTES_IN_UNIT - self.start) // self.size if self.start >= 0 else 0

    # Elements by their subscripts

    def location_of(self, subscripts: Subscripts) -> int:
        if not subscripts:
            return self.start
        return self.origin + sum(subscript * stride for subscript, stride in zip(subscripts, self.strides))

    def at(self, *subscripts: int) -> Address:
        """An element's address, which is not checked."""
        return byte_address(self.block, self.location_of(subscripts))

    def checked_place(self, key: int | Subscripts) -> int:
        subscripts = key if isinstance(key, tuple) else (key,)
        place = self.location_of(subscripts)
        if not 0 <= place < len(self.block) * BYTES_IN_UNIT:
            if not subscripts:
                outside_argument(self.name)
            outside(self.name, subscripts, None if place < 0 else (place - self.start) // self.size + 1, self.room)
        return place

    def __getitem__(self, key: int | Subscripts) -> Datum:
        return self.fetch(self.checked_place(key))

    def __setitem__(self, key: int | Subscripts, value: Datum) -> None:
        self.store(self.checked_place(key), value)

    @property
    def value(self) -> Datum:
        return self[()]

    @value.setter
    def value(self, value: Datum) -> None:
        self[()] = value

    # Elements by their places

    def places(self, first: int, count: int) -> range:
        """Those of so many elements, counted from 0."""
        return range(self.start + first * self.size, self.start + (first + count) * self.size, self.size)

    def unit_and_shift(self, place: int) -> tuple[int, int]:
        unit, byte = divmod(place, BYTES_IN_UNIT)
        if self.storage.dialect.byte_order == "big":
            byte = BYTES_IN_UNIT - self.size - byte
        return unit, 8 * byte

    def fetch(self, place: int) -> Datum:
        storage, (unit, shift) = self.storage, self.unit_and_shift(place)
        item = self.block[unit]
        if item is None and unit:
            item = self.block[unit - 1] if storage.is_double(self.block[unit - 1]) else None
        if isinstance(item, Number) and item:
            storage.check_format(Type.DOUBLE if storage.is_double(item) else Type.REAL, "a real is read as bits")
        return short_value(self.type, storage.unit_at(self.block, unit) >> shift)

    def store(self, place: int, value: Datum) -> None:
        unit, shift = self.unit_and_shift(place)
        others = self.storage.unit_at(self.block, unit) & ~(self.mask << shift)
        bits = shortened(self.storage, self.type, value) & self.mask
        self.storage.put(Type.INTEGER, self.block, unit, self.storage.word.integer_in(others | bits << shift))

    def fill(self, first: int, count: int, value: Datum) -> None:
        """Give one value to so many elements, as DATA does. All but those near the ends are set a unit at a time."""
        places, in_unit = self.places(first, count), BYTES_IN_UNIT // self.size
        for place in (*places[: 2 * in_unit], *places[-in_unit:]):
            self.store(place, value)
        whole_units = range(-(-places.start // BYTES_IN_UNIT), places.stop // BYTES_IN_UNIT)
        if whole_units:
            self.block[whole_units.start : whole_units.stop] = [self.block[whole_units.start]] * len(whole_units)


def byte_address(block: Block, place: int) -> Address:
    unit, byte = divmod(place, BYTES_IN_UNIT)
    return InsideUnit(block, byte) if byte else block, unit


def shortened(storage: Storage, type_: Type, value: Datum) -> Datum:
    """What is left of an INTEGER or a LOGICAL in the short type."""
    result = short_value(type_, value)
    if result != value and type_ is Type.SHORT_INTEGER:
        storage.warn("an INTEGER*2 has overflowed, and only its last 16 bits are kept")
    return result


def short_block(storage: Storage, type_: Type, value: Datum) -> Block:
    """A new block that starts with this value."""
    variable = ShortVariable(storage, "the argument", type_)
    variable.value = value
    return variable.block
