"""The CDC 3300: a documented 48-bit format, and a working model of its rounding that nothing verifies."""

from .arithmetic import Arithmetic, Mode
from .integers import Flag, Int, Kit, Scaled, half_up, signed

ALL_ONES = 2**48 - 1


def complemented(word: Int, negative: Flag) -> Int:
    """Invert every bit of a negative number's word. That turns it into its magnitude's word, and back."""
    return word ^ (ALL_ONES * negative)


class Cdc3300Rounded(Arithmetic):
    """The reading that normalises first, and so rounds the exact result."""

    name = "cdc3300-rounded"
    title = "CDC 3300, normalising first"
    word_format = "48 bits in one's complement: sign, 11-bit exponent, 36-bit coefficient"
    rounding = "the exact result to nearest, ties away from zero"
    evidence = "None. It is a second working model, which normalises before it rounds. Nothing checks it."
    word_bits = 48
    precision = 36
    min_exponent, max_exponent = -1023, 1023
    mode = Mode.NEAREST_AWAY
    underflow_faults = True

    def encode(self, m: Int, e: Int) -> Int:
        exponent = e + 36
        biased = exponent + 1023 + (exponent >= 0)  # 1023 itself is skipped: it is one's complement's minus zero
        return complemented((biased << 36) | abs(m), m < 0)

    def fields(self, word: Int) -> dict[str, Int]:
        return {"sign": word >> 47, "exponent": (word >> 36) & 2047, "coefficient": word & (2**36 - 1)}

    def decode(self, word: Int) -> Scaled:
        negative = word >> 47
        _, biased, coefficient = self.fields(complemented(word, negative)).values()
        exponent = biased - 1023 - (biased >= 1024)
        return signed(coefficient, negative), exponent - 36


class Cdc3300(Cdc3300Rounded):
    """The reading that rounds the magnitude before it normalises. Even x * 1 can lose the last bit of x."""

    name = "cdc3300"
    title = "CDC 3300"
    rounding = "a working model: the magnitude is rounded half up before the result is normalised"
    evidence = (
        "Format only. The rounding is a working model, from recollection of the manuals: no emulator and "
        "no machine output was found to check it, and its FORTRAN's literals and functions are unknown."
    )

    def normalise(self, magnitude: Int, negative: Flag, e: Int) -> Scaled:
        """Drop the low bit if the magnitude has carried. A shift left would only bring in zeros, so none is made."""
        carry = (magnitude >> 36) != 0
        return signed(magnitude >> carry, negative), e + carry

    def add(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        guard_bits = 2
        e = k.maximum(ea, eb)
        total = self.align(k, ma << guard_bits, e - ea) + self.align(k, mb << guard_bits, e - eb)
        return self.normalise(half_up(abs(total), guard_bits), total < 0, e)

    def multiply(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        doubled, _ = k.product(abs(ma), abs(mb), 35)  # the top 36 bits, and one to round by
        return self.normalise(half_up(doubled, 1), (ma ^ mb) < 0, ea + eb + 36)

    def divide(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        doubled, _ = k.quotient(abs(ma), abs(mb), 37)  # 36 places, and one to round by
        return self.normalise(half_up(doubled, 1), (ma ^ mb) < 0, ea - eb - 36)
