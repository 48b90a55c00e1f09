"""The values, arrays and functions that pass between Python and a FORTRAN subprogram."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

from ..listings import Failure
from ..listings.arguments import Argument
from ..listings.elements import address_of
from ..support.errors import InputError, shorten
from .kinds import BYTES_IN_UNIT, Type
from .names.layout import MOST_UNITS
from .names.symbols import Symbol
from .runtime.characters import Characters, Quoted
from .runtime.complexes import Complex
from .runtime.patterns import number_in
from .runtime.procedures import Callee, CallSite, Procedure, Shape
from .runtime.short import ShortVariable
from .runtime.storage import Datum, Storage, short_value
from .runtime.variables import Sizes, sizes_of


def as_array(values: Argument) -> Argument:
    """Values as a NumPy array of objects. NumPy is slow to import, and a run from the command does without it."""
    import numpy

    return numpy.array(values.tolist() if hasattr(values, "tolist") else values, dtype=object)


def for_python(value: Datum) -> Datum:
    if isinstance(value, Complex):
        return Complex(number_in(value.real), number_in(value.imag))
    return number_in(value)


@dataclass
class Stored:
    """A variable or an array in the program's storage, as Python sees it."""

    name: str  # for messages
    type: Type
    shape: tuple[int, ...]
    address: tuple[Datum, int]
    storage: Storage

    @classmethod
    def new(cls, dummy: Symbol, shape: tuple[int, ...], length: int, storage: Storage) -> Stored:
        size = prod(shape) * length
        if dummy.type is not Type.CHARACTER:
            size = -(-prod(shape) * dummy.stored_type.bytes // BYTES_IN_UNIT)
        if size > MOST_UNITS:
            raise InputError(f"{dummy.name} would need more than the limit of {MOST_UNITS:,} storage units")
        block = Characters([" "] * size, 0, length) if dummy.type is Type.CHARACTER else [None] * size
        return cls(dummy.name, dummy.stored_type, shape, (block, 0), storage)

    @cached_property
    def short(self) -> ShortVariable:
        """An INTEGER*2 or a LOGICAL*1, as a list whose subscripts start at 0."""
        return ShortVariable(self.storage, self.name, self.type).bind(self.address, (0, None))

    def element(self, index: int) -> Datum:
        if self.type.is_short:
            return self.short[index]
        block, offset = self.address
        if isinstance(block, Characters):
            return block.element(index).get()
        return for_python(self.storage.value_at(self.type, block, offset + index * self.type.units))

    def as_array(self) -> Argument:
        """A copy, whose first subscript varies fastest in storage. Each subscript starts at 0."""
        return as_array([self.element(index) for index in range(prod(self.shape))]).reshape(self.shape, order="F")

    def as_lists(self) -> Datum:
        return self.as_array().tolist()

    def assign(self, values: Argument, old_values: Argument = None) -> None:
        """Store an array of values, but for those that are still the old ones: an alias may have changed them."""
        block, offset = self.address
        if values.size > prod(self.shape):
            raise TypeError(f"{self.name} has room for {prod(self.shape)} values, but is given {values.size}")
        old = [] if old_values is None else old_values.ravel(order="F")
        for index, value in enumerate(values.ravel(order="F")):
            if index < len(old) and value is old[index]:
                continue
            datum = as_datum(value, self.type, self.name, self.storage)
            if isinstance(block, Characters):
                block.element(index).set(datum)
            elif self.type.is_short:
                self.short[index] = datum
            else:
                self.storage.put(self.type, block, offset + index * self.type.units, datum)


def as_datum(value: Argument, type_: Type, name: str, storage: Storage) -> Datum:
    """A Python value as one of a FORTRAN type. Text for a real is read as the machine's compiler read a constant."""
    if type_.is_short and isinstance(value, numbers.Integral) and short_value(type_, int(value)) == value:
        return short_value(type_, int(value))
    if type_.full is Type.LOGICAL:
        return bool(value)
    if type_ is Type.CHARACTER and isinstance(value, str):
        return value
    if type_ is Type.INTEGER and isinstance(value, numbers.Integral) and abs(int(value)) <= storage.word.largest:
        return int(value)
    if type_.is_complex and isinstance(value, Complex | numbers.Complex):
        return Complex(*(as_datum(part, type_.part, name, storage) for part in (value.real, value.imag)))
    if type_.is_real and isinstance(value, numbers.Real | str):
        ctx = storage.lengths.of(type_).ctx
        return ctx.literal(value.upper().replace("D", "E")) if isinstance(value, str) else ctx.mpf(value)
    raise TypeError(f"{name} is {type_}, and cannot take {shorten(value)}")


class PythonProcedure(Procedure):
    """A Python function that stands for a subprogram. It gets numbers, and arrays that it may change.

    If it stands for a subroutine, whatever it returns is assigned to its last arguments.
    """

    def __init__(self, function: Callable[..., Argument], storage: Storage) -> None:
        self.name = getattr(function, "__name__", "the Python function")
        self.function = function
        self.storage = storage
        self.address = (self, 0)

    def called_at(self, site: CallSite, shapes: Sequence[Shape]) -> Callee:
        def callee(*addresses: Datum) -> Datum:
            arguments = [
                self.argument(number, site.types[number], sizes_of(shapes[number]), *address_of(addresses[number]))
                for number in range(len(site.types))
            ]
            return self.run(arguments, site.result)

        return callee

    def argument(self, number: int, type_: Type | None, sizes: Sizes, block: Datum, offset: int) -> Stored:
        name = f"argument {number + 1} of {self.name}"
        if type_ is None or isinstance(block, Procedure):
            raise TypeError(f"{name} is a subprogram, which Python cannot be given")
        if isinstance(block, Quoted):
            block = Characters(list(block.text), 0, len(block.text))
        if type_.is_short:
            room = ShortVariable(self.storage, name, type_).bind((block, offset)).room
        else:
            room = block.room if isinstance(block, Characters) else (len(block) - offset) // type_.units
        shape = [size for size in sizes if size is not None]
        if None in sizes:  # it runs to the end of its storage
            shape.append(room // max(prod(shape), 1))
        if offset < 0 or prod(shape) > room:
            raise Failure("subscript out of range", detail=f"{name} does not fit in its storage")
        return Stored(name, type_, tuple(max(size, 0) for size in shape), (block, offset), self.storage)

    def run(self, arguments: list[Stored], result_type: Type | None) -> Datum:
        before = [argument.as_array() for argument in arguments]
        given = [array.copy() for array in before]
        result = self.function(*(array if array.ndim else array.item() for array in given))
        for argument, new, old in zip(arguments, given, before):
            argument.assign(new, old)
        if result_type:
            return as_datum(result, result_type, f"the value of {self.name}", self.storage)
        if result is not None:
            results = result if isinstance(result, tuple) else (result,)
            self.assign_results(arguments, [as_array(value) for value in results])
        return None

    def assign_results(self, arguments: list[Stored], results: list[Argument]) -> None:
        last_arguments = arguments[-len(results) :]
        are_arrays = [bool(argument.shape) for argument in last_arguments]
        if are_arrays != [bool(result.ndim) for result in results]:
            kinds = ", ".join("an array" if argument.shape else "a number" for argument in arguments)
            cause = f"what {self.name} returns is assigned to its last arguments, and does not suit them"
            raise TypeError(f"{cause}. They are: {kinds}. Change an array in place, and return nothing")
        for argument, result in zip(last_arguments, results):
            argument.assign(result)
