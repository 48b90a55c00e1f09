"""The cell: the eight bytes in which an array or the compiled core stores a value.

A cell is always a float64 that has its value's sign, and cells are in the same order as their values. So NumPy and C
can compare, sort, select and negate them as they are, zero is 0.0, and NaN is free to mean "declined".

Where a float holds every value of a format, the cell is the value itself. Otherwise it is a *code*. The format's
positive numbers are counted from the least, and the nth is stored as the nth normal float. That serves a format that
has a greater range than a float, or more bits, so long as it has fewer numbers in all. Pickled arrays hold codes, so
the counting must never change.
"""

import struct

from ..hardware.arithmetic import Arithmetic, Value
from ..hardware.integers import Int, Kit, Scaled, signed

MOST_BITS = 56  # beyond which the rules' guard bits would not fit in 64
# A positive float's bits, read as an integer, grow with the float. These are those of the least normal one and of inf.
FIRST_CODE, END_OF_CODES = 1 << 52, 2047 << 52


class Numbering:
    """The codes of a format's positive numbers, as integers. Its methods never branch, and so serve arrays too."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic
        self.precision, self.digit_bits = arithmetic.precision, arithmetic.digit_bits
        self.least_significand = 1 << (self.precision - self.digit_bits)
        self.per_exponent = (1 << self.precision) - self.least_significand
        self.first_exponent = self.in_digits(arithmetic.least_held_exponent)

    def in_digits(self, exponent: Int) -> Int:
        """The power of the radix that goes with a binary exponent."""
        return -(-exponent // self.digit_bits)

    def count(self) -> int:
        """How many positive numbers there are."""
        return (self.in_digits(self.arithmetic.max_exponent) - self.first_exponent + 1) * self.per_exponent

    def code(self, k: Kit, magnitude: Int, e: Int) -> Int:
        """The code of magnitude * 2**e, which the format must hold."""
        length = k.bit_length(magnitude)
        exponent = e + length
        flush_left = magnitude << (63 - length)
        significand = flush_left >> (63 - self.precision + self.arithmetic.leading_zeros(exponent))
        below = (self.in_digits(exponent) - self.first_exponent) * self.per_exponent
        return FIRST_CODE + below + significand - self.least_significand

    def number(self, k: Kit, code: Int) -> Scaled:
        """The number that has a code, as `Arithmetic.unpack` gives it."""
        index = code - FIRST_CODE
        steps = index // self.per_exponent
        significand = index - steps * self.per_exponent + self.least_significand
        e = (self.first_exponent + steps) * self.digit_bits - self.precision
        if self.digit_bits == 1:
            return significand, e
        zeros = self.precision - k.bit_length(significand)
        return significand << zeros, e - zeros


def is_coded(arithmetic: Arithmetic) -> bool:
    """Whether a format's cells are codes."""
    if arithmetic.fits_float or arithmetic.precision > MOST_BITS:
        return False
    if arithmetic.twos_complement or arithmetic.gradual_underflow:  # the counting allows for neither
        return False
    return Numbering(arithmetic).count() <= END_OF_CODES - FIRST_CODE


def fits_cell(arithmetic: Arithmetic) -> bool:
    """Whether a format has cells at all, as arrays and the compiled core need."""
    return arithmetic.fits_float or is_coded(arithmetic)


class Cells:
    """The way between one format's values and their cells."""

    def __init__(self, arithmetic: Arithmetic, kit: Kit) -> None:
        self.arithmetic, self.kit = arithmetic, kit
        self.exist = fits_cell(arithmetic)
        self.are_codes = is_coded(arithmetic)
        self.numbering = Numbering(arithmetic)

    def cell_of(self, value: Value) -> float:
        if not self.are_codes or not value:
            return float(value)
        m, e = self.arithmetic.unpack(value)
        code = self.numbering.code(self.kit, abs(m), e)
        cell: float = struct.unpack("d", struct.pack("q", code))[0]
        return -cell if m < 0 else cell

    def value_in(self, cell: float) -> Value:
        if not self.are_codes:
            return float(cell)
        if not cell:
            return self.arithmetic.pack(0, 0)
        (code,) = struct.unpack("q", struct.pack("d", abs(cell)))
        magnitude, e = self.numbering.number(self.kit, code)
        return self.arithmetic.pack(signed(magnitude, float(cell) < 0), e)
