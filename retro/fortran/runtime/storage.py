"""Flat storage, and what happens when it is read as another type than it was written.

A block is a list with one item for each storage unit, and an address is a block with an offset into it. An item is
an int, a bool, a real or a pattern, or None if nothing has been stored there. DOUBLE PRECISION takes two units, and is
kept in the first. A complex number is kept as its two parts.

A `Variable` takes an item as it is if its type is the one expected, and otherwise calls `Storage.value_at`. That
goes by the bits that the item would have on the 360, the only machine here with 32 bits to a unit.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple, TypeAlias

from ...listings import Failure
from ...machines import MachineError, Number, machine
from ..dialects import Dialect
from ..kinds import CHARACTERS_IN_UNIT, INTEGER_BITS, Type, wrapped
from .complexes import Complex
from .lengths import Length, Lengths
from .patterns import FORMATS, IntegerPattern, RealPattern

Datum: TypeAlias = Any  # a value of any of FORTRAN's types: an int, a bool, a real, a pattern, a Complex or a str
Block: TypeAlias = list[Datum]
UNIT_MASK = 2**INTEGER_BITS - 1


@cache
def length_on_360(units: int) -> Length:
    return Length(machine(FORMATS[units].name))


def short_value(type_: Type, bits: int) -> Datum:
    """The INTEGER*2 or LOGICAL*1 in the last of some bits. As in a LOGICAL, a character is kept as its code."""
    count = 256**type_.bytes
    bits %= count
    if type_ is Type.SHORT_LOGICAL:
        return bool(bits) if bits <= 1 else bits
    return bits - count if 2 * bits >= count else bits


class Boxed(NamedTuple):
    """An INTEGER*2 or a LOGICAL*1 as an item of an unformatted record. In a variable they are packed: see `short`."""

    type: Type
    value: Datum


def boxed_value(type_: Type, item: Datum) -> Datum:
    if item is None:
        return short_value(type_, 0)
    if not isinstance(item, Boxed) or item.type is not type_:
        raise mixed_sizes()
    return item.value


def mixed_sizes() -> Failure:
    detail = "with no format, an INTEGER*2 or a LOGICAL*1 can be read only from what was written as the same type"
    return Failure("wrong kind of record", detail=detail)


class Storage:
    """Reads and writes the blocks of one run. `warn` is given each warning, perhaps many times."""

    def __init__(self, lengths: Lengths, dialect: Dialect, warn: Callable[[str], None]) -> None:
        self.lengths = lengths
        self.dialect = dialect
        self.warn = warn

    # Values in blocks

    def value_at(self, type_: Type, block: Block, offset: int) -> Datum:
        """What is at an address, taken as a value of any type but CHARACTER."""
        if type_.is_short:
            return boxed_value(type_, block[offset])
        if type_.is_complex:
            part = type_.part
            return Complex(self.value_at(part, block, offset), self.value_at(part, block, offset + part.units))
        item = block[offset]
        while not self.is_of_type(item, type_) and getattr(item, "original", None) is not None:
            item = item.original
        if self.is_of_type(item, type_):
            return item
        bits = 0
        for unit in range(offset, offset + type_.units):
            bits = (bits << INTEGER_BITS) | self.unit_at(block, unit)
        return self.from_bits(type_, bits, item)

    def class_of(self, type_: Type) -> type:
        """The class of an item that needs no second look. No item is a `Complex`, which takes two or more."""
        if type_.is_real:
            return self.lengths.of(type_).number
        return {Type.INTEGER: int, Type.LOGICAL: bool}.get(type_, Complex)

    def is_of_type(self, item: Datum, type_: Type) -> bool:
        if type_ is Type.LOGICAL:
            return type(item) is bool
        if type_ is Type.INTEGER:
            return type(item) is int
        if isinstance(item, RealPattern):
            return item.units == type_.units and item.original is None
        return type(item) is self.lengths.of(type_).number

    def items_of(self, type_: Type, value: Datum) -> Block:
        """The items that hold a value, one for each of its units."""
        if type_.is_complex:
            return [*self.items_of(type_.part, value.real), *self.items_of(type_.part, value.imag)]
        if type_.is_short:
            return [Boxed(type_, value)]
        return [value, None] if type_ is Type.DOUBLE else [value]

    def put(self, type_: Type, block: Block, offset: int, value: Datum) -> None:
        """Store a value with care for what it overlaps. Where it covers half of a double, the other half stays."""
        for start in (offset - 1, offset + type_.units - 1):
            if 0 <= start < len(block) - 1 and block[start + 1] is None and self.is_double(block[start]):
                halves = self.unit_at(block, start), self.unit_at(block, start + 1)
                block[start : start + 2] = map(wrapped, halves)
        block[offset : offset + type_.units] = self.items_of(type_, value)

    def is_double(self, item: Datum) -> bool:
        if isinstance(item, RealPattern):
            return item.units == Type.DOUBLE.units
        return type(item) is self.lengths.double.number and type(item) is not self.lengths.single.number

    # Bits

    def unit_at(self, block: Block, offset: int) -> int:
        """The bits of one unit."""
        item = block[offset] if offset < len(block) else None
        if item is None:
            is_second_half = offset > 0 and self.is_double(block[offset - 1])
            return self.bits_of(Type.DOUBLE, block[offset - 1]) & UNIT_MASK if is_second_half else 0
        if isinstance(item, int):
            return item & UNIT_MASK
        if isinstance(item, Boxed):
            raise mixed_sizes()
        if self.is_double(item):
            return self.bits_of(Type.DOUBLE, item) >> INTEGER_BITS
        return self.bits_of(Type.REAL, item)

    def bits_of(self, type_: Type, value: Datum) -> int:
        """The bits of a value that is neither complex nor CHARACTER."""
        if isinstance(value, int):
            return value % 256**type_.bytes if type_.is_short else value & UNIT_MASK
        if isinstance(value, RealPattern):
            return value.bits
        ibm = length_on_360(type_.units)
        try:
            return ibm.ctx.to_word(ibm.of_real(value))
        except MachineError:  # beyond the 360's range, so its largest number has to serve
            largest = 2 ** (ibm.ctx.arithmetic.word_bits - 1) - 1
            return largest if value > 0 else 2 * largest + 1

    def from_bits(self, type_: Type, bits: int, original: Datum = None) -> Datum:
        """The value with these bits, in a type that is neither complex nor CHARACTER."""
        if type_.is_short:
            return short_value(type_, bits)
        if type_.is_real:
            if not bits and original is None:
                return self.lengths.of(type_).zero
            is_text = not self.is_360(type_) and self.is_text(bits, type_.units)
            sign = self.lengths.of(type_).of_integer if is_text else None
            return RealPattern(bits, type_.units, partial(self.number_from_360, type_), original, sign)
        if original is None:
            return bool(bits) if type_ is Type.LOGICAL and bits <= 1 else wrapped(bits)
        if bits and isinstance(original, Number):
            self.check_is_360(Type.DOUBLE if self.is_double(original) else Type.REAL, "a real is read as bits")
        pattern = IntegerPattern(wrapped(bits))
        pattern.original = original
        return pattern

    def number_from_360(self, type_: Type, pattern: RealPattern) -> Number:
        if pattern.bits:
            self.check_is_360(type_, "a real is made from a bit pattern")
            if self.is_360(type_) and not pattern.is_normal:
                self.warn(
                    "a real is made from a bit pattern that is not in the 360's normal form; is it another machine's?"
                )
        length = self.lengths.of(type_)
        return length.number.holding(length.load(pattern.exact))

    def is_360(self, type_: Type) -> bool:
        return self.lengths.of(type_).ctx.name == FORMATS[type_.units].name

    def check_is_360(self, type_: Type, event: str) -> None:
        """Warn that bits are taken in the 360's format, unless that is the format of this type of real."""
        if not self.is_360(type_):
            name = self.lengths.of(type_).ctx.name
            self.warn(f"{event}. Bits are always taken as the IBM 360's, which may not suit {name}")

    # Characters in numbers

    def is_text(self, bits: int, units: int) -> bool:
        """Whether some bits could be Hollerith."""
        text = bits.to_bytes(CHARACTERS_IN_UNIT * units, "big").decode(self.dialect.character_code)
        return text.isascii() and text.isprintable()

    def check_fits(self, lost: str) -> None:
        """Warn of characters that a word cannot hold, if the machine's own words were longer and may have held them."""
        arithmetic = self.lengths.single.ctx.arithmetic
        if lost.strip() and arithmetic.word_bits > INTEGER_BITS:
            self.warn(f"characters are lost, since a word holds only {CHARACTERS_IN_UNIT} here, on every machine")

    def from_text(self, type_: Type, text: str) -> Datum:
        """The value that holds these characters, as Hollerith does. They are cut or padded to fit it."""
        size = type_.part.characters
        if type_.is_complex:
            return Complex(self.from_text(type_.part, text[:size]), self.from_text(type_.part, text[size:]))
        if not type_.is_short:
            self.check_fits(text[size:])
        code = text[:size].ljust(size).encode(self.dialect.character_code, errors="replace")
        units = [code[start : start + CHARACTERS_IN_UNIT] for start in range(0, size, CHARACTERS_IN_UNIT)]
        bits = 0
        for unit in units:
            bits = (bits << INTEGER_BITS) | int.from_bytes(unit, self.dialect.byte_order)
        return self.from_bits(type_, bits)

    def text_of(self, type_: Type, value: Datum) -> str:
        """The characters that a value holds, four to each of its units."""
        if type_.is_short:
            code = self.bits_of(type_, value).to_bytes(type_.bytes, self.dialect.byte_order)
            return code.decode(self.dialect.character_code)
        items = self.items_of(type_, value)
        units = [self.unit_at(items, offset) for offset in range(type_.units)]
        code = b"".join(unit.to_bytes(CHARACTERS_IN_UNIT, self.dialect.byte_order) for unit in units)
        return code.decode(self.dialect.character_code)
