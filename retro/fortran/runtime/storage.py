"""Flat storage, and what happens when it is read as another type than it was written.

A block is a list with one item for each storage unit, and an address is a block with an offset into it. An item is
an int, a bool, a real or a pattern, or None if nothing has been stored there. DOUBLE PRECISION takes two units, and is
kept in the first. A complex number is kept as its two parts.

A `Variable` takes an item as it is if its type is the one expected, and otherwise calls `Storage.value_at`. That
goes by the bits that the item would have in the machine's word, or in the 360's if it has none of its own.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple, TypeAlias

from ...listings import Failure
from ...machines import MachineError, Number, machine
from ..dialects import Dialect
from ..kinds import Type
from ..words import NO_CHARACTER, USUAL, family_of
from .complexes import Complex
from .lengths import Length, Lengths
from .patterns import IntegerPattern, RealPattern

Datum: TypeAlias = Any  # a value of any of FORTRAN's types: an int, a bool, a real, a pattern, a Complex or a str
Block: TypeAlias = list[Datum]
MINUS_ZERO = "a word is minus zero as an INTEGER, and is kept as plain zero, so its bits are lost"


@cache
def length_on(name: str) -> Length:
    return Length(machine(name))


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
        self.word = dialect.word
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
        if type(item) is bool and self.word is not USUAL:
            self.warn(f"a LOGICAL is read as bits. True is 1 here, which may not be what the {self.word.title} had")
        bits = 0
        for unit in range(offset, offset + type_.units):
            bits = (bits << self.word.bits) | self.unit_at(block, unit)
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
                block[start : start + 2] = map(self.word.integer_in, halves)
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
            return self.bits_of(Type.DOUBLE, block[offset - 1]) & self.word.mask if is_second_half else 0
        if isinstance(item, int):
            return self.word.bits_of(item)
        if isinstance(item, Boxed):
            raise mixed_sizes()
        if self.is_double(item):
            return self.bits_of(Type.DOUBLE, item) >> self.word.bits
        return self.bits_of(Type.REAL, item)

    def bits_of(self, type_: Type, value: Datum) -> int:
        """The bits of a value that is neither complex nor CHARACTER."""
        if isinstance(value, int):
            return value % 256**type_.bytes if type_.is_short else self.word.bits_of(value)
        if isinstance(value, RealPattern):
            return value.bits
        if not self.word.has_format(type_.units):  # so only the first word is known
            return self.bits_of(Type.REAL, value) << self.word.bits
        length = length_on(self.word.reals[type_.units - 1])
        try:
            bits = length.ctx.to_word(length.of_real(value))
        except MachineError:  # beyond that format's range, so its largest number has to serve
            largest = 2 ** (length.ctx.arithmetic.word_bits - 1) - 1
            bits = largest if value > 0 else 2 * largest + 1
        return self.word.reordered(bits)

    def from_written(self, type_: Type, bits: int) -> Datum:
        """The value with these bits, as a hexadecimal constant or Z gives them."""
        return self.from_bits(type_, self.word.as_written(bits, type_.units))

    def from_bits(self, type_: Type, bits: int, original: Datum = None) -> Datum:
        """The value with these bits, in a type that is neither complex nor CHARACTER."""
        if type_.is_short:
            return short_value(type_, bits)
        if type_.is_real:
            if not bits and original is None:
                return self.lengths.of(type_).zero
            pattern = RealPattern(bits, type_.units, self.word, partial(self.number_from, type_), original)
            if not self.has_words_format(type_):
                length = self.lengths.of(type_)
                if self.word is not USUAL:
                    pattern.of_exact = length.of_exact
                elif self.is_text(bits, type_.units):
                    pattern.of_integer = length.of_integer
            return pattern
        integer = self.word.integer_in(bits)
        if original is None:
            if bits and not integer:
                self.warn(MINUS_ZERO)
            return bool(bits) if type_ is Type.LOGICAL and bits <= 1 else integer
        if bits and isinstance(original, Number):
            self.check_format(Type.DOUBLE if self.is_double(original) else Type.REAL, "a real is read as bits")
        remembering = IntegerPattern(integer)
        remembering.original = original
        return remembering

    def number_from(self, type_: Type, pattern: RealPattern) -> Number:
        if pattern.bits:
            self.check_format(type_, "a real is made from a bit pattern")
            if self.word is not USUAL:
                self.check_is_number(pattern)
            elif self.has_words_format(type_) and not pattern.is_normal:
                self.warn(
                    "a real is made from a bit pattern that is not in the 360's normal form; is it another machine's?"
                )
        return self.lengths.of(type_).of_exact(pattern.exact)

    def check_is_number(self, pattern: RealPattern) -> None:
        first = self.word.reordered(pattern.bits >> self.word.bits * (pattern.units - 1))
        if not self.word.format_of(1).holds_number(first):
            self.warn(f"a real is made from a bit pattern that is not a number on the {self.word.title}")

    def has_words_format(self, type_: Type) -> bool:
        """Whether this type of real has the format in which its bits are taken."""
        word, name = self.word, family_of(self.lengths.of(type_).ctx.name)
        return word.has_format(type_.units) and name == word.reals[type_.units - 1]

    def check_format(self, type_: Type, event: str) -> None:
        """Warn that bits are taken in the word's format, unless that is the format of this type of real."""
        if self.has_words_format(type_):
            return
        title, name = self.word.title, self.lengths.of(type_).ctx.name
        if self.word.has_format(type_.units):
            self.warn(f"{event}. Bits are always taken as the {title}'s, which may not suit {name}")
        else:
            self.warn(
                f"{event}. The {title}'s double length is not modelled, so its bits are rounded to {name}, "
                "and a double gives only the bits of a REAL, with a second word of zeros"
            )

    # Characters in numbers

    def is_text(self, bits: int, units: int) -> bool:
        """Whether some bits could be Hollerith."""
        text = bits.to_bytes(self.word.characters * units, "big").decode(self.dialect.character_code)
        return text.isascii() and text.isprintable()

    def check_fits(self, lost: str) -> None:
        """Warn of characters that a word cannot hold, if the machine's own words were longer and may have held them."""
        arithmetic = self.lengths.single.ctx.arithmetic
        if lost.strip() and self.word is USUAL and arithmetic.word_bits > USUAL.bits:
            self.warn(f"characters are lost, since a word holds only {USUAL.characters} here")

    def from_text(self, type_: Type, text: str) -> Datum:
        """The value that holds these characters, as Hollerith does. They are cut or padded to fit it."""
        size = type_.part.characters(self.word)
        if type_.is_complex:
            return Complex(self.from_text(type_.part, text[:size]), self.from_text(type_.part, text[size:]))
        if not type_.is_short:
            self.check_fits(text[size:])
        text, step, bits = text[:size].ljust(size), self.word.characters, 0
        for start in range(0, size, step):
            bits = (bits << self.word.bits) | self.packed(text[start : start + step])
        return self.from_bits(type_, bits)

    def packed(self, text: str) -> int:
        """The bits of the characters of one unit."""
        if not self.word.alphabet:
            return int.from_bytes(text.encode(self.dialect.character_code, errors="replace"), self.dialect.byte_order)
        return self.word.packed("".join(map(self.in_alphabet, text)))

    def in_alphabet(self, character: str) -> str:
        alphabet = self.word.alphabet
        if character in alphabet and character != NO_CHARACTER:
            return character
        lack = f"Hollerith has a character that the {self.word.title} had not"
        self.warn(f"{lack}. A small letter is kept as a capital, and any other as a blank")
        return character.upper() if "a" <= character <= "z" else " "

    def text_of(self, type_: Type, value: Datum) -> str:
        """The characters that a value holds."""
        if type_.is_short:
            code = self.bits_of(type_, value).to_bytes(type_.bytes, self.dialect.byte_order)
            return code.decode(self.dialect.character_code)
        items = self.items_of(type_, value)
        units = [self.unit_at(items, offset) for offset in range(type_.units)]
        if self.word.alphabet:
            return "".join(map(self.word.unpacked, units))
        code = b"".join(unit.to_bytes(self.word.characters, self.dialect.byte_order) for unit in units)
        return code.decode(self.dialect.character_code)
