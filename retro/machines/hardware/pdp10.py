"""DEC's PDP-10, whose rounded instructions round the exact result once."""

from .arithmetic import Arithmetic, Mode
from .integers import Flag, Int, Scaled, signed

BIAS = 128


def negated(word: Int, negative: Flag) -> Int:
    """The two's complement of the whole of a negative number's word. That is its magnitude's word, and back."""
    return signed(word, negative) & (2**36 - 1)


class Pdp10(Arithmetic):
    name = "pdp10"
    title = "DEC PDP-10"
    word_format = "36 bits, negated as a whole in two's complement: sign, 8-bit exponent, 27-bit fraction"
    rounding = "the exact result to nearest, ties away from zero"
    evidence = (
        "The KL10's microcode, and every word from two emulators, neither of which is right alone. "
        "A real printout agrees only in part."
    )
    word_bits = 36
    precision = 27
    min_exponent, max_exponent = -128, 127
    mode = Mode.NEAREST_AWAY

    def encode(self, m: Int, e: Int) -> Int:
        return negated(((e + 27 + BIAS) << 27) | abs(m), m < 0)

    def fields(self, word: Int) -> dict[str, Int]:
        return {"sign": word >> 35, "exponent": (word >> 27) & 255, "fraction": word & (2**27 - 1)}

    def decode(self, word: Int) -> Scaled:
        negative = word >> 35
        _, exponent, fraction = self.fields(negated(word, negative)).values()
        return signed(fraction, negative), exponent - BIAS - 27
