"""What a machine is: a format, and integer rules for its operations.

Every operation has one shape: unpack the operands to (m, e), apply the rule, pack the result. The rules
here round the exact result once. A historical machine overrides those where it did something else.
"""

from collections.abc import Callable
from enum import StrEnum
from fractions import Fraction
from math import frexp, ldexp
from typing import Any

from ..faults import MachineOverflow, MachineUnderflow
from .integers import Cut, Flag, Int, Kit, Scaled, half_up, signed

# A machine number's exact value: a float, or a Fraction if the format has more than 53 bits or no float is so large.
# `Arithmetic.pack` makes one and `Arithmetic.unpack` takes one apart, so that no rule knows how it is stored.
Value = Any
FLOAT_BITS = 53
LEAST_FLOAT_EXPONENT, MOST_FLOAT_EXPONENT = -1074, 1024  # a float is a multiple of 2**-1074 that is below 2**1024
ZERO_EXPONENT = -(2**20)  # below every format's range, so that alignment never favours a zero


class Mode(StrEnum):
    """A way of rounding."""

    NEAREST_EVEN = "nearest-even"
    NEAREST_UP = "nearest-up"
    NEAREST_AWAY = "nearest-away"
    TOWARD_ZERO = "toward-zero"
    FLOOR = "floor"
    CEILING = "ceiling"
    STOCHASTIC = "stochastic"


NEAREST_MODES = (Mode.NEAREST_EVEN, Mode.NEAREST_UP, Mode.NEAREST_AWAY)
STOCHASTIC = Mode.STOCHASTIC  # the rules ask for it in every operation, and a global is quicker to reach


def two_random_bits(k: Kit, guarded: Int, negative: Flag) -> Int:
    high = k.uniform(guarded) < 0.5
    low = k.uniform(guarded) < 0.5
    return 2 * high + low


# Each mode's increment: what it adds to a magnitude that has two guard bits, before dropping them.
# So 2 is half a unit in the last place, and 3 rounds up whatever is not exact.
MODES: dict[str, Callable[[Kit, Int, Flag], Int]] = {
    Mode.NEAREST_EVEN: lambda k, guarded, negative: 1 + ((guarded >> 2) & 1),  # a tie goes up only from an odd number
    Mode.NEAREST_UP: lambda k, guarded, negative: 2 - negative,
    Mode.NEAREST_AWAY: lambda k, guarded, negative: 2,
    Mode.TOWARD_ZERO: lambda k, guarded, negative: 0,
    Mode.FLOOR: lambda k, guarded, negative: 3 * negative,
    Mode.CEILING: lambda k, guarded, negative: 3 - 3 * negative,
    Mode.STOCHASTIC: two_random_bits,
}


class Arithmetic:
    """A format and its rules. In a rule, `k` is the engine's kit, and the operands are ma * 2**ea and mb * 2**eb."""

    # What `retro machines` shows.
    name: str
    title: str
    word_format: str
    rounding: str
    evidence: str

    double = ""  # the machine of its double length, if that is modelled
    word_bits: int
    words_are_hexadecimal = False  # as they are written. Otherwise they are octal
    precision: int
    # The radix is 2**digit_bits. With 4, a word's first hexadecimal digit may begin with up to three zeros, and so the
    # number has fewer than `precision` bits. `round` allows for that, and `unpack` still gives m its full length.
    digit_bits = 1
    # A nonzero value is a fraction of magnitude 1/2 to 1, times 2 to an exponent in this range.
    min_exponent: int
    max_exponent: int
    exponents_below_range = 0  # that a word can still hold, though not every instruction can use such a number
    mode: str
    twos_complement = False  # then the fraction -1 is in normal form, and -1/2 is not
    gradual_underflow = False
    underflow_faults = False
    # True promises that every rule, sqrt included, gives the exact result rounded once in `mode`. An engine may then
    # work that out in its own way. The promise is not inherited, since a subclass may change a rule.
    rounds_once = False

    @property
    def fits_float(self) -> bool:
        """Whether a float holds each of its values."""
        return self.precision <= FLOAT_BITS and self.max_exponent <= MOST_FLOAT_EXPONENT

    @property
    def least_precision(self) -> int:
        """The significant bits that every number in normal form has. In radix 2 that is `precision`."""
        return self.precision - (self.digit_bits - 1)

    @property
    def exact_integers(self) -> int:
        """The format holds every integer up to this in magnitude."""
        return 2**self.precision if self.max_exponent > self.precision else 2**self.max_exponent - 1

    @property
    def least_held_exponent(self) -> int:
        """The exponent below which a result underflows."""
        return self.min_exponent - self.exponents_below_range

    @property
    def load_mode(self) -> str:
        """The mode for loading, which gives the nearest number. A tie goes the machine's way if it has one."""
        return self.mode if self.mode in NEAREST_MODES else Mode.NEAREST_EVEN

    # The format

    def unpack(self, value: Value) -> Scaled:
        """Split a value into a normal-form integer of `precision` bits, and its exponent."""
        if not value:
            return 0, ZERO_EXPONENT
        if self.precision > FLOAT_BITS or type(value) is Fraction:
            m, e = value.numerator, 1 - value.denominator.bit_length()
            spare = self.precision - m.bit_length()
            if spare >= 0:
                return m << spare, e - spare
            return m >> -spare, e - spare
        fraction, e = frexp(value)
        if fraction == -0.5 and self.twos_complement:
            fraction, e = -1.0, e - 1
        return int(ldexp(fraction, self.precision)), e - self.precision

    def pack(self, m: int, e: int) -> Value:
        """The value of a rounded result, if the format's range holds it."""
        significant = ~m if m < 0 and self.twos_complement else m  # there -2**n needs only n bits
        exponent = e + significant.bit_length()
        if not m:
            e = exponent = 0
        elif exponent > self.max_exponent:
            raise MachineOverflow("overflow")
        elif exponent < self.least_held_exponent:
            if self.underflow_faults:
                raise MachineUnderflow("underflow")
            m = e = 0
        if self.precision > FLOAT_BITS or exponent > MOST_FLOAT_EXPONENT:
            return Fraction(m << e) if e >= 0 else Fraction(m, 1 << -e)
        return ldexp(m, e)

    def holds_number(self, word: Int) -> Flag:
        """False for a word that stands for overflow, infinity or NaN."""
        return True

    def encode(self, m: Int, e: Int) -> Int:
        """The word of a nonzero unpacked value. Zero is the clear word on every machine."""
        raise NotImplementedError

    def decode(self, word: Int) -> Scaled:
        """The unpacked value of a word, which need not be in normal form."""
        raise NotImplementedError

    def fields(self, word: Int) -> dict[str, Int]:
        """The word's fields as stored, from the top."""
        raise NotImplementedError

    # Rounding

    def leading_zeros(self, exponent: Int) -> Int:
        """How many zero bits begin the first digit of a number that has this exponent."""
        return -exponent & (self.digit_bits - 1)

    def sticky(self, k: Kit, cut: Cut, mode: str) -> Int:
        """Fold what was lost into the last guard bit, so that the final rounding comes out as if exact."""
        whole, lost = cut
        if mode == STOCHASTIC:
            return whole + (k.uniform(whole) < lost)
        return whole | (lost != 0)

    def align(self, k: Kit, m: Int, places: Int) -> Int:
        """Shift a signed integer right, stickily. Beyond the clamp only the sticky bit is left."""
        places = k.minimum(places, self.precision + 80)
        if self.mode == STOCHASTIC:
            magnitude = self.sticky(k, k.shift(abs(m), places), self.mode)
            return signed(magnitude, m < 0)
        whole = m >> places  # rounding to odd treats both signs alike
        inexact = (whole << places) != m
        return whole | inexact

    def round(self, k: Kit, m: Int, e: Int, mode: str) -> Scaled:
        """Round m * 2**e to the machine's precision."""
        length = k.bit_length(m)
        if self.digit_bits > 1:
            length = length + self.leading_zeros(e + length)
        places = k.maximum(length - self.precision, 0)
        if self.gradual_underflow:
            places = k.maximum(places, self.min_exponent - 1 - e)
        clamp = self.precision + 160  # beyond it, only the sticky bit is left
        guarded = self.sticky(k, k.shift(abs(m) << 2, k.minimum(places, clamp)), mode)  # with two guard bits
        negative = m < 0
        increment = MODES[mode]
        magnitude = (guarded + increment(k, guarded, negative)) >> 2
        return signed(magnitude, negative), e + places

    def round_half_up(self, k: Kit, m: Int, e: Int) -> Scaled:
        """Round as two's complement hardware does: add half a unit and drop the rest."""
        places = k.maximum(k.bit_length(m) - self.precision, 0)
        return half_up(m, places), e + places

    # The rules

    def add(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        guard_bits = 3
        e = k.maximum(ea, eb)
        total = self.align(k, ma << guard_bits, e - ea) + self.align(k, mb << guard_bits, e - eb)
        return self.round(k, total, e - guard_bits, self.mode)

    def subtract(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        return self.add(k, ma, ea, -mb, eb)

    def multiply(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        dropped = k.maximum(self.precision - 3, 0)  # which leaves at least two guard bits, or else all
        magnitude = self.sticky(k, k.product(abs(ma), abs(mb), dropped), self.mode)
        negative = (ma ^ mb) < 0
        return self.round(k, signed(magnitude, negative), ea + eb + dropped, self.mode)

    def divide(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        places = self.precision + 2  # which gives at least two guard bits
        magnitude = self.sticky(k, k.quotient(abs(ma), abs(mb), places), self.mode)
        negative = (ma ^ mb) < 0
        return self.round(k, signed(magnitude, negative), ea - eb - places, self.mode)

    def sqrt(self, k: Kit, m: Int, e: Int) -> Scaled:
        """The square root, for m > 0."""
        return self.rounded_root(k, m, e, self.mode)

    def rounded_root(self, k: Kit, m: Int, e: Int, mode: str) -> Scaled:
        places = self.precision + 4 + ((e + self.precision) & 1)  # so that e - places is even
        root = self.sticky(k, k.root(m, places), mode)
        return self.round(k, root, (e - places) >> 1, mode)
