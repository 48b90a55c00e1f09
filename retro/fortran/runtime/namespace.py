"""All that translated code can name, and the small routines among that."""

import sys
from collections.abc import Callable
from functools import partial
from types import FrameType

from ...listings import Failure, ListingError, Position, position_of
from ...listings.counting import Steps, ranged
from ...machines import MachineError
from ...support.errors import shorten
from ..dialects import Dialect
from ..io import LIST_DIRECTED, Files, TransferError
from ..io.inquiry import Connections
from ..kinds import Type
from .arrays import WholeArrays, text_from
from .characters import Characters, Quoted, characters_given, padded
from .complexes import Complex
from .control import Control, alternate, assigned_format, reentered, unassigned
from .functions import Function, IntrinsicFunctions
from .integers import Integers
from .lengths import Length, Lengths
from .octal import real_in_word
from .procedures import FortranProcedure, Procedure, procedure_given, taking_addresses
from .short import ShortVariable, byte_address, short_block, shortened
from .storage import Block, Datum, Storage
from .variables import CharacterArray, Variable


class Runtime:
    """The state of one run, apart from the program's own variables."""

    def __init__(self, lengths: Lengths, dialect: Dialect, make_files: Callable[[Storage, Steps], Files]) -> None:
        self.lengths = lengths
        self.dialect = dialect
        self.steps = Steps()
        self.warnings: dict[str, Position | None] = {}  # each with the place where it first arose
        self.storage = Storage(lengths, dialect, self.warn)
        self.library = IntrinsicFunctions(lengths, dialect, self.steps, self.narrow)
        self.files = make_files(self.storage, self.steps)
        self.procedures: dict[str, Procedure] = {}

    def names(self) -> dict[str, object]:
        """The globals of translated code, beside `tick` and those that the translator makes up."""
        control = Control(self.dialect, self.warn)
        arrays = WholeArrays(self.storage, self.steps)
        integers = Integers(self.dialect.word)
        return {
            # Python's own
            "type": type,
            "len": len,
            "list": list,
            "bool": bool,
            "range": range,
            # Numbers
            "single": self.lengths.single,
            "double": self.lengths.double,
            "zero": self.lengths.single.zero,
            "double_zero": self.lengths.double.zero,
            "Complex": Complex,
            "complex_in": complex_in,
            "integer_part": integers.integer_part,
            "quotient": integers.quotient,
            "integer_power": integers.power,
            "word": ranged(self.dialect.word.largest, self.overflowed),
            "narrow": self.narrow,
            "check_assumed": check_assumed,
            "library_function": self.library.function,
            # Storage
            "variable": partial(Variable, self.storage),
            "short_variable": partial(ShortVariable, self.storage),
            "short_block": partial(short_block, self.storage),
            "shortened": partial(shortened, self.storage),
            "byte_address": byte_address,
            "items_of": self.storage.items_of,
            "from_bits": self.storage.from_written,
            "from_text": self.storage.from_text,
            "from_octal": self.from_octal,
            "Characters": Characters,
            "CharacterArray": CharacterArray,
            "padded": padded,
            "joined": self.joined,
            # Calls
            "procedures": self.procedures,
            "library_procedure": self.library_procedure,
            "procedure_given": procedure_given,
            "characters_given": characters_given,
            "quoted": self.quoted,
            "result_as": self.result_as,
            "reentered": reentered,
            # Control
            "do": self.steps.one_round_or_more if self.dialect.loops_run_once else self.steps.rounds,
            "checked_step": control.checked_step,
            "trip_count": control.trip_count,
            "alternate": alternate,
            "unassigned": unassigned,
            "warn": self.warn,
            "stop": control.stop,
            "pause": control.pause,
            # Input and output
            "files": self.files,
            "connections": Connections(self.files),
            "LIST_DIRECTED": LIST_DIRECTED,
            "TransferError": TransferError,
            "assigned_format": assigned_format,
            "format_in": arrays.format_in,
            "text_from": text_from,
            "elements": arrays.elements,
            "read_array": arrays.read_array,
            "write_array": arrays.write_array,
        }

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings[text] = running_position()

    # Numbers and text

    def overflowed(self, integer: int) -> int:
        """Both the 360 and gfortran go on with the last bits, and random number generators rely on that."""
        result = self.dialect.word.wrapped(integer)
        if result != integer:
            word = self.dialect.word
            kept = f"its sign and its last {word.bits - 1}" if word.keeps_sign else f"its last {word.bits}"
            self.warn(f"an INTEGER has overflowed, and only {kept} bits are kept")
        return result

    def narrow(self, integer: int) -> int:
        """An integer that goes through the floating-point unit, on a machine that multiplied and divided so."""
        word = self.dialect.word
        if abs(integer) > word.largest_product:
            self.warn(
                f"an INTEGER has more than {word.product_bits} bits in a product, a quotient or a conversion. "
                f"The whole word is used here, but the {word.title} would have given another result"
            )
        return integer

    def from_octal(self, type_: Type, digits: str, mark: str) -> Datum:
        length, shown = self.lengths.of(type_), f"the octal constant {shorten(digits)}"
        try:
            found = real_in_word(digits, mark, length, self.dialect.word)
        except MachineError:
            found = None
        if not found:
            raise slip(f"{shown} is not the word of a real that {length.ctx.name} can hold; write it in decimal")
        value, source = found
        self.warn(f"{shown} is taken as a word of {source}, where it is {value}")
        return value

    def joined(self, a: str, b: str) -> str:
        self.steps.charge((len(a) + len(b)) // 100)
        return a + b

    # Calls

    def quoted(self, text: str) -> Quoted:
        self.steps.charge(len(text))
        return Quoted(text, self.storage)

    def library_procedure(self, name: str, function: Function, type_: Type, count: int) -> Procedure:
        return FortranProcedure(
            name, taking_addresses(function, [type_] * count, self.storage), count, is_function=True
        )

    def result_as(self, type_: Type, name: str, value: Datum) -> Datum:
        """A function's value, taken as the type that the caller believes it to have."""
        if type(value) is self.storage.class_of(type_) and not type_.is_complex:
            return value
        if (type_ is Type.CHARACTER) != isinstance(value, str):
            raise Failure("wrong type of function", detail=f"{name} does not give {type_}")
        if type_ is Type.CHARACTER:
            return value
        parts = (value.real, value.imag) if isinstance(value, Complex) else (value,)
        items: Block = []
        for part in parts:
            items += [part, None] if self.storage.is_double(part) else [part]
        return self.storage.value_at(type_, items + [None] * type_.units, 0)


def running_position() -> Position | None:
    """Where in the listing the run is now."""
    frame: FrameType | None = sys._getframe()
    while frame:
        if position := position_of(frame):
            return position
        frame = frame.f_back
    return None


def slip(cause: str) -> ListingError:
    """The error for a constant that does not suit the machine, which is found only as its unit is set up."""
    position = running_position()
    assert position
    return position.error(cause)


def check_assumed(value: int, assumed: int) -> None:
    """Storage is laid out for all machines at once, so a size that is worked out in reals must be the exact one."""
    if value != assumed:
        raise slip(f"this constant is {value} in this machine's arithmetic, but {assumed} in exact; write an integer")


def complex_in(length: Length, z: Complex) -> Complex:
    """A complex number of the other length, in this one."""
    return Complex(length.of_real(z.real), length.of_real(z.imag))
