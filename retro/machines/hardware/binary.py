"""Formats in the style of IEEE 754, at any precision and in any rounding mode."""

from .arithmetic import FLOAT_BITS, Arithmetic, Mode
from .integers import Flag, Int, Scaled, signed


class Binary(Arithmetic):
    """The format of `pN-MODE`. The exponent range is binary64's up to 53 bits, and binary128's above."""

    evidence = "Exact by definition. It is a yardstick, not a historical machine."
    gradual_underflow = True
    rounds_once = True

    def __init__(self, precision: int, mode: str, exponent_bits: int | None = None) -> None:
        self.precision, self.mode = precision, mode
        self.exponent_bits = exponent_bits or (11 if precision <= FLOAT_BITS else 15)
        self.word_bits = self.exponent_bits + precision
        self.max_exponent = 2 ** (self.exponent_bits - 1)
        self.min_exponent = 4 - self.max_exponent - precision  # that of the least subnormal
        self.name = f"p{precision}-{mode}"
        self.title = f"{precision} bits, {mode}"
        self.word_format = (
            f"{self.word_bits} bits: sign, {self.exponent_bits}-bit exponent, "
            f"{precision - 1}-bit fraction after a hidden bit"
        )
        self.rounding = f"the exact result, rounded once: {mode}"

    def encode(self, m: Int, e: Int) -> Int:
        above = e - (self.min_exponent - 1)  # how far the last place is above a subnormal's
        below = -above * (above < 0)  # nonzero only for a subnormal, whose bits must then move right
        exponent = (above + below) << (self.precision - 1)
        magnitude = exponent + (abs(m) >> below)  # a normal number's hidden bit adds the final 1 to the exponent
        sign = (m < 0) << (self.word_bits - 1)
        return sign | magnitude

    def fields(self, word: Int) -> dict[str, Int]:
        fraction_bits = self.precision - 1
        return {
            "sign": (word >> (self.word_bits - 1)) & 1,
            "exponent": (word >> fraction_bits) & (2**self.exponent_bits - 1),
            "fraction": word & (2**fraction_bits - 1),
        }

    def holds_number(self, word: Int) -> Flag:
        return self.fields(word)["exponent"] != 2**self.exponent_bits - 1

    def decode(self, word: Int) -> Scaled:
        sign, exponent, fraction = self.fields(word).values()
        hidden_bit = exponent > 0
        magnitude = (hidden_bit << (self.precision - 1)) | fraction
        return signed(magnitude, sign), self.min_exponent - 1 + exponent - hidden_bit


class Binary64(Binary):
    def __init__(self) -> None:
        super().__init__(53, Mode.NEAREST_EVEN)
        self.name = "binary64"
        self.title = "IEEE 754 binary64"


class Binary32(Binary):
    def __init__(self) -> None:
        super().__init__(24, Mode.NEAREST_EVEN, exponent_bits=8)
        self.name = "binary32"
        self.title = "IEEE 754 binary32"
