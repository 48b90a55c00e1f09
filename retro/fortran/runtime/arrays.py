"""Whole arrays in input and output: in a list, as an internal file and as a format."""

from ...listings import Failure
from ...listings.counting import Steps
from ..io import Reader, Writer
from ..kinds import BYTES_IN_UNIT
from .characters import Characters
from .short import ShortVariable
from .storage import Storage
from .variables import CharacterArray, Variable, element_count

LONGEST_FORMAT = 2000  # units of an array that holds one
STEPS_FOR_WORD = 10  # of such a format

Array = Variable | ShortVariable | CharacterArray


class WholeArrays:
    def __init__(self, storage: Storage, steps: Steps) -> None:
        self.storage = storage
        self.steps = steps

    def format_in(self, array: Variable | ShortVariable) -> str:
        """The text of a format that is kept in an array as Hollerith."""
        if isinstance(array, ShortVariable):
            places = array.places(0, min(array.room, LONGEST_FORMAT))
            self.steps.charge(len(places))
            return "".join(self.storage.text_of(array.type, array.fetch(place)) for place in places).partition("\0")[0]
        block, offset = array.block, array.offset
        end = min(len(block) - array.units + 1, offset + LONGEST_FORMAT)
        text = ""
        for start in range(max(offset, 0), end, array.units):
            if block[start] is None:  # the rest of the array has never been set
                break
            self.steps.charge(STEPS_FOR_WORD)
            text += self.storage.text_of(array.type, self.storage.value_at(array.type, block, start))
        return text

    def elements(self, array: CharacterArray) -> list[Characters]:
        count = checked_count(array, array.room)
        self.steps.charge(count)
        return [array.first.element(index) for index in range(count)]

    def read_array(self, reader: Reader, array: Array) -> None:
        if isinstance(array, CharacterArray):
            for element in self.elements(array):
                element.set(reader.get(array.type, element.get()))
            return
        if isinstance(array, ShortVariable):
            for place in array.places(0, checked_count(array, array.room)):
                array.store(place, reader.get(array.type, array.fetch(place)))
            return
        for start in starts_of_elements(array):
            current = self.storage.value_at(array.type, array.block, start)
            self.storage.put(array.type, array.block, start, reader.get(array.type, current))

    def write_array(self, writer: Writer, array: Array) -> None:
        if isinstance(array, CharacterArray):
            for element in self.elements(array):
                writer.put(array.type, element.get())
            return
        if isinstance(array, ShortVariable):
            for place in array.places(0, checked_count(array, array.room)):
                writer.put(array.type, array.fetch(place))
            return
        for start in starts_of_elements(array):
            writer.put(array.type, self.storage.value_at(array.type, array.block, start))


def text_from(first: Characters) -> str:
    """The text of a format that is kept in a CHARACTER array, where it may run on from one element to the next."""
    return "".join(first.store[first.start : first.start + BYTES_IN_UNIT * LONGEST_FORMAT])


def starts_of_elements(array: Variable) -> range:
    room = (len(array.block) - array.offset) // array.units if array.offset >= 0 else 0
    return range(array.offset, array.offset + checked_count(array, room) * array.units, array.units)


def checked_count(array: Array, room: int) -> int:
    count = max(element_count(array.bounds), 0)
    if count > room:
        detail = f"{array.name} has {count} elements, but its storage holds {room}"
        raise Failure("subscript out of range", detail=detail)
    return count
