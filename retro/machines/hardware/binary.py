"""Formats in the style of IEEE 754, at any precision and range and in any rounding mode."""

from .arithmetic import FLOAT_BITS, Arithmetic, Mode
from .integers import Flag, Int, Scaled, signed


def usual_emax(precision: int) -> int:
    """binary64's up to 53 bits, and binary128's above."""
    return 1023 if precision <= FLOAT_BITS else 16383


class Binary(Arithmetic):
    """The format of `pN-MODE`. Its normal numbers are 1.fraction times 2 to a power from `emin` to `emax`.

    Without `subnormals`, a result that is below the least normal number once it is rounded becomes zero.
    """

    evidence = "Exact by definition. It is a yardstick, not a historical machine."
    rounds_once = True

    def __init__(
        self,
        precision: int,
        mode: str,
        exponent_bits: int | None = None,
        *,
        emin: int | None = None,
        emax: int | None = None,
        subnormals: bool = True,
    ) -> None:
        if exponent_bits:
            emax = 2 ** (exponent_bits - 1) - 1
        if emax is None:
            emax = usual_emax(precision) if emin is None else 1 - emin
        if emin is None:
            emin = 1 - emax
        self.precision, self.mode, self.gradual_underflow = precision, mode, subnormals
        self.emin, self.emax = emin, emax
        self.least_place = emin + 1 - precision  # the power of two that the least normal number's last bit is worth
        self.min_exponent = 1 + (self.least_place if subnormals else emin)
        self.max_exponent = emax + 1
        self.exponent_bits = (emax - emin + 2).bit_length()  # with one code for the subnormals and one for infinity
        self.word_bits = self.exponent_bits + precision

        self.name, self.title = f"p{precision}-{mode}", f"{precision} bits, {mode}"
        if (emin, emax) != (1 - usual_emax(precision), usual_emax(precision)):
            self.name += f"-emin={emin}-emax={emax}"
            self.title += f", exponents from {emin} to {emax}"
        if not subnormals:
            self.name += "-nosubnormals"
            self.title += ", no subnormal numbers"
        self.word_format = (
            f"{self.word_bits} bits: sign, {self.exponent_bits}-bit exponent, "
            f"{precision - 1}-bit fraction after a hidden bit"
        )
        self.rounding = f"the exact result, rounded once: {mode}"

    def encode(self, m: Int, e: Int) -> Int:
        above = e - self.least_place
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
        return self.fields(word)["exponent"] <= self.emax - self.emin + 1

    def decode(self, word: Int) -> Scaled:
        sign, exponent, fraction = self.fields(word).values()
        hidden_bit = exponent > 0
        magnitude = (hidden_bit << (self.precision - 1)) | fraction
        return signed(magnitude, sign), self.least_place + exponent - hidden_bit


class Binary64(Binary):
    def __init__(self) -> None:
        super().__init__(53, Mode.NEAREST_EVEN)
        self.name = "binary64"
        self.title = "IEEE 754 binary64"


class Binary32(Binary):
    double = "binary64"

    def __init__(self) -> None:
        super().__init__(24, Mode.NEAREST_EVEN, exponent_bits=8)
        self.name = "binary32"
        self.title = "IEEE 754 binary32"


def half_length(name: str, title: str, precision: int, emax: int) -> Binary:
    """It is no subclass, and so shares the compiled rules of `pN-nearest-even`."""
    rules = Binary(precision, Mode.NEAREST_EVEN, emax=emax)
    rules.name, rules.title, rules.words_are_hexadecimal = name, title, True
    return rules


BINARY16 = half_length("binary16", "IEEE 754 binary16, or half precision", precision=11, emax=15)
BFLOAT16 = half_length("bfloat16", "bfloat16, the first half of a binary32", precision=8, emax=127)
