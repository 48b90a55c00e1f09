"""What a machine is: a format, and integer rules for its operations.

Every operation has one shape: unpack the operands to (m, e), apply the rule, pack the result. The rules
here round the exact result once. A historical machine overrides those where it did something else.
"""

from collections.abc import Callable
from fractions import Fraction
from math import frexp, ldexp
from typing import Any

from ..faults import MachineOverflow, MachineUnderflow
from .integers import Cut, Int, Kit, Scaled, half_up, signed

Value = Any  # a machine number's exact value: a float, or a Fraction above 53 bits
FLOAT_BITS = 53

# What each mode adds to a magnitude m with two guard bits, before dropping them.
MODES: dict[str, Callable[[Kit, Int, Any], Int]] = {
    "nearest-even": lambda k, m, negative: 1 + (m >> 2 & 1),
    "nearest-up": lambda k, m, negative: 2 - negative,
    "nearest-away": lambda k, m, negative: 2,
    "toward-zero": lambda k, m, negative: 0,
    "floor": lambda k, m, negative: 3 * negative,
    "ceiling": lambda k, m, negative: 3 - 3 * negative,
    "stochastic": lambda k, m, negative: 2 * (k.uniform(m) < 0.5) + (k.uniform(m) < 0.5),
}
ZERO_EXPONENT = -(2**20)  # below every format's range, so that alignment never favours a zero


class Arithmetic:
    name: str
    title: str
    word_format: str
    rounding: str
    evidence: str

    word_bits: int
    precision: int
    # A nonzero value is a fraction of magnitude 1/2 to 1, times 2 to an exponent in this range.
    min_exponent: int
    max_exponent: int
    mode: str
    twos_complement = False  # then the fraction -1 is in normal form, and -1/2 is not
    gradual_underflow = False
    underflow_faults = False

    @property
    def load_mode(self) -> str:
        """Loading gives the nearest number. A tie goes the machine's way, or to even under a directed mode."""
        return self.mode if self.mode.startswith("nearest") else "nearest-even"

    # The format

    def unpack(self, value: Value) -> Scaled:
        """Split a value into a normal-form integer of `precision` bits, and its exponent."""
        if not value:
            return 0, ZERO_EXPONENT
        if self.precision > 53:
            m, e = value.numerator, 1 - value.denominator.bit_length()
            spare = self.precision - m.bit_length()
            return (m << spare if spare >= 0 else m >> -spare), e - spare
        fraction, e = frexp(value)
        if fraction == -0.5 and self.twos_complement:
            fraction, e = -1.0, e - 1
        return int(ldexp(fraction, self.precision)), e - self.precision

    def pack(self, m: int, e: int) -> Value:
        """The value of a rounded result, if the format's range holds it."""
        exponent = e + (~m if m < 0 and self.twos_complement else m).bit_length()
        if not m:
            e = 0
        elif exponent > self.max_exponent:
            raise MachineOverflow("overflow")
        elif exponent < self.min_exponent:
            if self.underflow_faults:
                raise MachineUnderflow("underflow")
            m = e = 0
        if self.precision > 53:
            return Fraction(m << e) if e >= 0 else Fraction(m, 1 << -e)
        return ldexp(m, e)

    def holds_number(self, word: Int) -> Any:
        """False for a word that stands for overflow, infinity or NaN."""
        return True

    def encode(self, m: Int, e: Int) -> Int:
        """The word of a nonzero unpacked value. Zero is the clear word on every machine."""
        raise NotImplementedError

    def decode(self, word: Int) -> Scaled:
        raise NotImplementedError

    def fields(self, word: Int) -> dict[str, Int]:
        """The word's fields as stored, from the top."""
        raise NotImplementedError

    # Rounding

    def sticky(self, k: Kit, cut: Cut, mode: str) -> Int:
        """Fold what was lost into the last guard bit, so that the final rounding comes out as if exact."""
        whole, lost = cut
        return whole + (k.uniform(whole) < lost) if mode == "stochastic" else whole | (lost != 0)

    def align(self, k: Kit, m: Int, places: Int) -> Int:
        """Shift a signed integer right, stickily. Beyond the clamp only the sticky bit is left."""
        places = k.minimum(places, self.precision + 80)
        if self.mode == "stochastic":
            return signed(self.sticky(k, k.shift(abs(m), places), self.mode), m < 0)
        whole = m >> places  # rounding to odd treats both signs alike
        return whole | (whole << places != m)

    def round(self, k: Kit, m: Int, e: Int, mode: str) -> Scaled:
        """Round m * 2**e to the machine's precision."""
        places = k.maximum(k.bit_length(m) - self.precision, 0)
        if self.gradual_underflow:
            places = k.maximum(places, self.min_exponent - 1 - e)
        guarded = self.sticky(k, k.shift(abs(m) << 2, k.minimum(places, self.precision + 160)), mode)
        negative = m < 0
        return signed(guarded + MODES[mode](k, guarded, negative) >> 2, negative), e + places

    def round_half_up(self, k: Kit, m: Int, e: Int) -> Scaled:
        """`round` as two's complement hardware does it: add half a unit and drop the rest."""
        places = k.maximum(k.bit_length(m) - self.precision, 0)
        return half_up(m, places), e + places

    # The rules

    def add(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        e = k.maximum(ea, eb)
        total = self.align(k, ma << 3, e - ea) + self.align(k, mb << 3, e - eb)
        return self.round(k, total, e - 3, self.mode)

    def subtract(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        return self.add(k, ma, ea, -mb, eb)

    def multiply(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        n = self.precision - 3
        m = self.sticky(k, k.product(abs(ma), abs(mb), n), self.mode)
        return self.round(k, signed(m, (ma ^ mb) < 0), ea + eb + n, self.mode)

    def divide(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        n = self.precision + 2
        m = self.sticky(k, k.quotient(abs(ma), abs(mb), n), self.mode)
        return self.round(k, signed(m, (ma ^ mb) < 0), ea - eb - n, self.mode)

    def sqrt(self, k: Kit, m: Int, e: Int) -> Scaled:
        """For m > 0."""
        n = self.precision + 4 + (e + self.precision & 1)
        return self.round(k, self.sticky(k, k.root(m, n), self.mode), e - n >> 1, self.mode)
