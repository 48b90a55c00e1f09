"""The IBM System/360: its short and long reals in radix 16, and their instructions as the emulator Hercules has them.

Every instruction chops. A product or a quotient is the exact result, chopped. A sum is not, since the smaller operand
first loses whatever lies beyond one guard digit. The earliest models, which had no guard digit in long sums, differ.
"""

from .arithmetic import Arithmetic, Mode
from .integers import Int, Kit, Scaled, signed

GUARD_BITS = 4  # one hexadecimal digit
BIAS = 64  # the characteristic of a fraction that is multiplied by 16**0


class Ibm360(Arithmetic):
    """The short format, of 6 hexadecimal digits."""

    name = "ibm360"
    double = "ibm360-long"
    words_are_hexadecimal = True
    title = "IBM System/360, short"
    word_format = "32 bits: sign, 7-bit characteristic of 16, fraction of 6 hexadecimal digits"
    rounding = "chopped; a sum has one hexadecimal guard digit, and forgets whatever is shifted past it"
    evidence = (
        "It matches the Hercules emulator on every reference row. The long format gives the ten error norms that a "
        "real IBM printed for the ACM's Algorithm 664; no real output tests the short one. Literals are chopped and "
        "sqrt is nearest, as they mostly were in IBM's FORTRAN. A FORTRAN listing's square root follows IBM's routine, "
        "and is partly fitted. The other functions are not IBM's."
    )
    word_bits = 32
    precision = 24
    digit_bits = 4
    min_exponent, max_exponent = -259, 252  # from 16**-65 to just below 16**63
    mode = Mode.TOWARD_ZERO

    def encode(self, m: Int, e: Int) -> Int:
        zeros = self.leading_zeros(e + self.precision)
        characteristic = ((e + self.precision + zeros) >> 2) + BIAS
        sign = m < 0
        return (sign << (self.word_bits - 1)) | (characteristic << self.precision) | (abs(m) >> zeros)

    def fields(self, word: Int) -> dict[str, Int]:
        return {
            "sign": (word >> (self.word_bits - 1)) & 1,
            "characteristic": (word >> self.precision) & 127,
            "fraction": word & (2**self.precision - 1),
        }

    def decode(self, word: Int) -> Scaled:
        sign, characteristic, fraction = self.fields(word).values()
        return signed(fraction, sign), 4 * (characteristic - BIAS) - self.precision

    def last_place(self, e: Int) -> Int:
        """The exponent of the last bit in an operand's word. Its unpacked form may end in up to three more zeros."""
        return e + self.leading_zeros(e + self.precision)

    def chopped(self, k: Kit, magnitude: Int, e: Int) -> Scaled:
        """Keep as many hexadecimal digits as a word holds, from the first that is not zero."""
        length = k.bit_length(magnitude)
        places = k.maximum(length + self.leading_zeros(e + length) - self.precision, 0)
        return magnitude >> places, e + places

    def add(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        """There is no sticky bit, so a difference can be greater than the true one."""
        e = self.last_place(k.maximum(ea, eb))
        a = (abs(ma) << GUARD_BITS) >> (e - ea)
        b = (abs(mb) << GUARD_BITS) >> (e - eb)
        total = signed(a, ma < 0) + signed(b, mb < 0)
        magnitude, e = self.chopped(k, abs(total), e - GUARD_BITS)
        return signed(magnitude, total < 0), e

    def multiply(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        dropped = self.precision - 1  # which leaves at least a word's bits
        product, _ = k.product(abs(ma), abs(mb), dropped)
        magnitude, e = self.chopped(k, product, ea + eb + dropped)
        return signed(magnitude, (ma ^ mb) < 0), e

    def divide(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        quotient, _ = k.quotient(abs(ma), abs(mb), self.precision)
        magnitude, e = self.chopped(k, quotient, ea - eb - self.precision)
        return signed(magnitude, (ma ^ mb) < 0), e


class Ibm360Long(Ibm360):
    """The long format, of 14 hexadecimal digits. It has the same range and the same rules."""

    name = "ibm360-long"
    double = ""
    title = "IBM System/360, long"
    word_format = "64 bits: sign, 7-bit characteristic of 16, fraction of 14 hexadecimal digits"
    word_bits = 64
    precision = 56
