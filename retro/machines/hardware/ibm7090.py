"""The IBM 7090 and 7094 in single length. They chop, and a sum forgets an operand that is far too small."""

from .arithmetic import Arithmetic, Mode
from .integers import Int, Kit, Scaled, signed

BIAS = 128
ADDER_BITS = 54  # of the two registers in which a sum is made


class Ibm7090(Arithmetic):
    name = "ibm7090"
    title = "IBM 7090"
    word_format = "36 bits: sign, 8-bit characteristic, 27-bit fraction"
    rounding = "the exact result chopped, except that a sum loses an operand 54 or more places down"
    evidence = "Every word from the emulator SIMH, by value. No real output tests it."
    word_bits = 36
    precision = 27
    min_exponent, max_exponent = -128, 127
    mode = Mode.TOWARD_ZERO

    def encode(self, m: Int, e: Int) -> Int:
        return ((m < 0) << 35) | ((e + 27 + BIAS) << 27) | abs(m)

    def fields(self, word: Int) -> dict[str, Int]:
        return {"sign": word >> 35, "characteristic": (word >> 27) & 255, "fraction": word & (2**27 - 1)}

    def decode(self, word: Int) -> Scaled:
        sign, characteristic, fraction = self.fields(word).values()
        return signed(fraction, sign), characteristic - BIAS - 27

    def add(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        """There is no sticky bit, so 1 - 2**-53 is the number below 1, but 1 - 2**-54 is 1."""
        return super().add(k, ma * (eb - ea < ADDER_BITS), ea, mb * (ea - eb < ADDER_BITS), eb)
