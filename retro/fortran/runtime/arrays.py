"""Arrays at run time: a subscript that is out of range, and whole arrays in DATA, in a list and as a format."""

from collections.abc import Iterable
from typing import NoReturn

from ...listings import Failure
from ...listings.counting import Steps
from ..io import Reader, Writer
from ..kinds import CHARACTERS_IN_UNIT, Type
from .characters import Characters
from .storage import Block, Datum, Storage

LONGEST_FORMAT = 2000  # units of an array that holds one
STEPS_FOR_WORD = 10  # of such a format


class WholeArrays:
    def __init__(self, storage: Storage, steps: Steps) -> None:
        self.storage = storage
        self.steps = steps

    def fill(self, type_: Type, block: Block, offset: int, count: int, value: Datum) -> None:
        """Give one value to so many elements, as DATA does."""
        block[offset : offset + count * type_.units] = self.storage.items_of(type_, value) * count

    def format_in(self, type_: Type, block: Block, offset: int) -> str:
        """The text of a format that is kept in an array as Hollerith."""
        end = min(len(block) - type_.units + 1, offset + LONGEST_FORMAT)
        text = ""
        for start in range(max(offset, 0), end, type_.units):
            if block[start] is None:  # the rest of the array has never been set
                break
            self.steps.charge(STEPS_FOR_WORD)
            text += self.storage.text_of(type_, self.storage.value_at(type_, block, start))
        return text

    def elements(self, name: str, first: Characters, count: int) -> list[Characters]:
        """All the elements of a CHARACTER array."""
        check_whole_array(name, count, first.room)
        self.steps.charge(count)
        return [first.element(index) for index in range(count)]

    def read_array(self, reader: Reader, name: str, type_: Type, block: Block, offset: int, count: int) -> None:
        for start in starts_of_elements(name, type_, block, offset, count):
            self.storage.put(type_, block, start, reader.get(type_, self.storage.value_at(type_, block, start)))

    def write_array(self, writer: Writer, name: str, type_: Type, block: Block, offset: int, count: int) -> None:
        for start in starts_of_elements(name, type_, block, offset, count):
            writer.put(type_, self.storage.value_at(type_, block, start))


def text_from(first: Characters) -> str:
    """The text of a format that is kept in a CHARACTER array, where it may run on from one element to the next."""
    return "".join(first.store[first.start : first.start + CHARACTERS_IN_UNIT * LONGEST_FORMAT])


def starts_of_elements(name: str, type_: Type, block: Block, offset: int, count: int) -> Iterable[int]:
    check_whole_array(name, count, (len(block) - offset) // type_.units if offset >= 0 else 0)
    return range(offset, offset + count * type_.units, type_.units)


def check_whole_array(name: str, count: int, room: int) -> None:
    if count > room:
        raise Failure("subscript out of range", detail=f"{name} has {count} elements, but its storage holds {room}")


def outside(name: str, units: int, first: int, last: int, index: int, *subscripts: int) -> NoReturn:
    """Fail for an element at `index`. The array starts at `first`, and no element can start after `last`."""
    detail = f"{name}({', '.join(map(str, subscripts))})"
    if index < 0:
        detail += " is before the start of its storage"
    else:
        number, room = (index - first) // units + 1, max((last - first) // units + 1, 0)
        detail += f" would be element {number}, but its storage holds {room}"
    raise Failure("subscript out of range", detail=detail)
