"""What a machine's word is to FORTRAN: an INTEGER, some characters, or the bits of a real.

Bits are always given as memory held them. Where there are two units, the first has the higher bits.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from ..machines import machine
from ..machines.hardware.arithmetic import Arithmetic

NO_CHARACTER = "\ufffd"  # in an alphabet, for a code that stands for none
ASCII = "".join(map(chr, range(128)))
BCD = "0123456789~='~~~+ABCDEFGHI~.)~~~-JKLMNOPQR~$*~~~ /STUVWXYZ~,(~~~".replace("~", NO_CHARACTER)
DISPLAY_CODE = ":ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-*/()$= ,.#[]%\"_!&'?<>@\\^;"


@dataclass(frozen=True, eq=False)
class Word:
    """The defaults are the 360's."""

    title: str  # of the machine
    reals: tuple[str, ...]  # the machines whose words are those of a REAL and, if that is modelled, of a double
    bits: int = 32
    negatives: Literal["two's complement", "ones' complement", "sign and magnitude"] = "two's complement"
    product_bits: int = 0  # to which integers could be multiplied, divided and converted, if that is not the whole word
    characters: int = 4
    alphabet: str = ""  # in the order of its codes, which fill a word from the left. With none, characters are bytes
    is_low_end_first: bool = False  # for bytes whatever the dialect, and so a real's 16-bit pieces are reversed
    dialect: str = ""  # the default, if the text is not to decide

    # Integers

    @cached_property
    def largest(self) -> int:
        return (1 << (self.bits - 1)) - 1

    @cached_property
    def least(self) -> int:
        return -self.largest - (self.negatives == "two's complement")

    @cached_property
    def largest_product(self) -> int:
        return (1 << self.product_bits) - 1 if self.product_bits else self.largest

    @cached_property
    def mask(self) -> int:
        return (1 << self.bits) - 1

    @cached_property
    def keeps_sign(self) -> bool:
        """Whether an overflow leaves the sign alone. If so, each result must be cut before it is used."""
        return self.negatives == "sign and magnitude"

    @cached_property
    def modulus(self) -> int:
        """An overflow loses a multiple of this."""
        return self.largest + 1 if self.keeps_sign else self.largest - self.least + 1

    def wrapped(self, integer: int) -> int:
        """What is left of an integer in a word."""
        if self.keeps_sign:
            return integer % self.modulus if integer >= 0 else -(-integer % self.modulus)
        return (integer - self.least) % self.modulus + self.least

    def integer_in(self, bits: int) -> int:
        return self.modulus - bits if self.keeps_sign and bits > self.largest else self.wrapped(bits)

    def bits_of(self, integer: int) -> int:
        return self.modulus - integer if self.keeps_sign and integer < 0 else integer % self.modulus

    # Characters, where there is an alphabet

    @cached_property
    def shifts(self) -> range:
        """Where each character's code is in a word."""
        width = self.bits // self.characters
        return range(self.bits - width, -1, -width)

    def packed(self, text: str) -> int:
        return sum(self.alphabet.index(character) << shift for character, shift in zip(text, self.shifts))

    def unpacked(self, bits: int) -> str:
        return "".join(self.alphabet[(bits >> shift) % len(self.alphabet)] for shift in self.shifts)

    # Reals

    def has_format(self, units: int) -> bool:
        return units <= len(self.reals)

    def format_of(self, units: int) -> Arithmetic:
        return self.formats[units - 1]

    @cached_property
    def formats(self) -> list[Arithmetic]:
        return [machine(name).arithmetic for name in self.reals]

    def reordered(self, bits: int) -> int:
        """A real's bits with the sign first, from those in memory, or the other way."""
        if not self.is_low_end_first:
            return bits
        low_halves = 0x0000FFFF0000FFFF
        return (bits & low_halves) << 16 | (bits >> 16) & low_halves

    def as_written(self, bits: int, units: int) -> int:
        """The bits of an item as Z shows them, from those of its units, or the other way."""
        return (bits & self.mask) << self.bits | bits >> self.bits if self.is_low_end_first and units == 2 else bits

    def real_in(self, bits: int, units: int) -> Fraction:
        if self.has_format(units):
            m, e = self.format_of(units).decode(self.reordered(bits))
            return m * Fraction(2) ** e
        first, second = bits >> self.bits, bits & self.mask
        if self.negatives != "two's complement":  # the second word is a smaller real
            return self.real_in(first, 1) + self.real_in(second, 1)
        # The second word only lengthens the fraction, and the pair is negated as one.
        more = self.bits - 1
        whole = self.integer_in(first) << more | second & self.largest
        m, e = self.format_of(1).decode(abs(whole) >> more)
        magnitude = (m << more | abs(whole) & self.largest) * Fraction(2) ** (e - more)
        return -magnitude if whole < 0 else magnitude


USUAL = Word("IBM 360", ("ibm360", "ibm360-long"))  # which also serves every machine that has none of its own
OWN_WORDS = (  # with the widest first
    Word("CDC 6600", ("cdc6600",), 60, "ones' complement", product_bits=48, characters=10, alphabet=DISPLAY_CODE),
    Word("PDP-10", ("pdp10",), 36, characters=5, alphabet=ASCII, dialect="77"),
    Word("IBM 7090", ("ibm7090",), 36, "sign and magnitude", characters=6, alphabet=BCD),
    Word("VAX", ("vax", "vax-d"), is_low_end_first=True, dialect="77"),
)


def family_of(machine_name: str) -> str:
    """The machine whose words this one has."""
    return machine_name.removesuffix("-unrounded")


def word_of(machine_name: str) -> Word:
    return next((word for word in OWN_WORDS if family_of(machine_name) in word.reals), USUAL)
