"""The CDC 3300: a documented 48-bit format, and a working model of its rounding that nothing verifies."""

from .arithmetic import Arithmetic
from .integers import Int, Kit, Scaled, half_up, signed

ALL_ONES = 2**48 - 1


class Cdc3300Rounded(Arithmetic):
    """The reading that normalises first, and so rounds the exact result."""

    name = "cdc3300-rounded"
    title = "CDC 3300, normalising first"
    word_format = "48 bits in one's complement: sign, 11-bit exponent, 36-bit coefficient"
    rounding = "the exact result to nearest, ties away from zero"
    evidence = "None. It is a second working model, which normalises before it rounds. Nothing checks it."
    word_bits, precision, min_exponent, max_exponent = 48, 36, -1023, 1023
    mode = "nearest-away"
    underflow_faults = True

    def encode(self, m: Int, e: Int) -> Int:
        exponent = e + 36
        word = (exponent + 1023 + (exponent >= 0)) << 36 | abs(m)
        return word ^ ALL_ONES * (m < 0)

    def fields(self, word: Int) -> dict[str, Int]:
        return {"sign": word >> 47, "exponent": word >> 36 & 2047, "coefficient": word & (2**36 - 1)}

    def decode(self, word: Int) -> Scaled:
        negative = word >> 47
        _, field, coefficient = self.fields(word ^ ALL_ONES * negative).values()
        return signed(coefficient, negative), field - 1023 - (field >= 1024) - 36


class Cdc3300(Cdc3300Rounded):
    """The reading that rounds the magnitude before it normalises. Even x * 1 can lose the last bit of x."""

    name = "cdc3300"
    title = "CDC 3300"
    rounding = "a working model: the magnitude is rounded half up before the result is normalised"
    evidence = (
        "Format only. The rounding is a working model, from recollection of the manuals: no emulator and "
        "no machine output was found to check it, and its FORTRAN's literals and functions are unknown."
    )

    def normalise(self, magnitude: Int, negative: Int, e: Int) -> Scaled:
        """A carry drops the low bit. Shifting left brings in zeros, which leaves the value as it is."""
        carry = magnitude >> 36 != 0
        return signed(magnitude >> carry, negative), e + carry

    def add(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        e = k.maximum(ea, eb)
        total = self.align(k, ma << 2, e - ea) + self.align(k, mb << 2, e - eb)
        return self.normalise(half_up(abs(total), 2), total < 0, e)

    def multiply(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        doubled, _ = k.product(abs(ma), abs(mb), 35)
        return self.normalise(half_up(doubled, 1), (ma ^ mb) < 0, ea + eb + 36)

    def divide(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        doubled, _ = k.quotient(abs(ma), abs(mb), 37)
        return self.normalise(half_up(doubled, 1), (ma ^ mb) < 0, ea - eb - 36)
