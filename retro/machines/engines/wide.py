"""The engine for formats of more than 53 bits that round the exact result once.

It works on (m, e), standing for m * 2**e, since a Fraction is slow to make. An operation forms the exact result, or
one whose last bit is sticky and lies well below the precision, and `rounded` then adds the mode's own increment.
The engine declines, by giving None, whatever faults or lies near the ends of the range. That goes through the rules.
"""

from math import frexp, isfinite, isqrt

from mpmath import libmp

from ..hardware.arithmetic import FLOAT_BITS, LEAST_FLOAT_EXPONENT, MODES, MOST_FLOAT_EXPONENT, ZERO_EXPONENT, Mode
from . import elementary
from .elementary import Scaled
from .processor import Processor


def serves(processor: Processor) -> bool:
    """Whether a format has opted in to this engine, and has nothing that the engine would ignore."""
    rules = processor.arithmetic
    has_opted_in = vars(type(rules)).get("rounds_once", False)  # its own class must say so, and not a base
    if rules.precision <= FLOAT_BITS or not has_opted_in or type(processor) is not Processor:
        return False
    if rules.mode == Mode.STOCHASTIC or rules.twos_complement or rules.digit_bits > 1:
        return False
    # A float or a short int is taken as an operand with no look at the range, so the range must hold them all.
    most_operand_exponent = max(MOST_FLOAT_EXPONENT, rules.precision)
    return rules.min_exponent + rules.precision < LEAST_FLOAT_EXPONENT and rules.max_exponent > most_operand_exponent


def is_moderate(m: int, e: int) -> bool:
    """Whether a number is neither zero nor so large or small that a function of it would be slow to find."""
    return m != 0 and -500 < e + m.bit_length() < 6


class WideEngine:
    """The operations of one format."""

    def __init__(self, processor: Processor) -> None:
        rules = processor.arithmetic
        self.kit = processor.kit
        self.precision = rules.precision
        self.increment = MODES[rules.mode]
        # A result whose exponent lies strictly between these is neither subnormal nor in danger of overflow.
        self.least = rules.min_exponent + rules.precision + 1
        self.most = rules.max_exponent
        self.working_bits = 2 * rules.precision + 6  # whatever lies further down can only be sticky

    def exact_operand(self, operand: object) -> Scaled | None:
        """Split an int or a float that needs no rounding. Anything else is declined."""
        if type(operand) is int and operand.bit_length() <= self.precision:
            m, e = operand, 0
        elif type(operand) is float and isfinite(operand):
            fraction, exponent = frexp(operand)
            m, e = int(fraction * 2.0**53), exponent - FLOAT_BITS
        else:
            return None
        return m, (e if m else ZERO_EXPONENT)

    def rounded(self, m: int, e: int) -> Scaled | None:
        """Round as `Arithmetic.round` does, if the result is well inside the range."""
        if not m:
            return 0, ZERO_EXPONENT
        bits = m.bit_length()
        if not self.least < e + bits < self.most:
            return None
        places = bits - self.precision
        if places <= 0:
            return m, e
        negative = m < 0
        exact = (-m if negative else m) << 2  # the magnitude, with room for two guard bits
        guarded = exact >> places
        if (guarded << places) != exact:
            guarded |= 1
        increment = self.increment
        magnitude = (guarded + increment(self.kit, guarded, negative)) >> 2
        return (-magnitude if negative else magnitude), e + places

    def add(self, ma: int, ea: int, mb: int, eb: int) -> Scaled | None:
        if ea < eb:
            ma, ea, mb, eb = mb, eb, ma, ea
        if ea - eb <= self.working_bits:
            return self.rounded((ma << (ea - eb)) + mb, eb)
        if not mb:
            return self.rounded(ma, ea)
        sticky = 1 if mb > 0 else -1
        return self.rounded((ma << self.working_bits) + sticky, ea - self.working_bits)

    def subtract(self, ma: int, ea: int, mb: int, eb: int) -> Scaled | None:
        return self.add(ma, ea, -mb, eb)

    def multiply(self, ma: int, ea: int, mb: int, eb: int) -> Scaled | None:
        return self.rounded(ma * mb, ea + eb)

    def divide(self, ma: int, ea: int, mb: int, eb: int) -> Scaled | None:
        if not mb:
            return None
        places = self.precision + 4 + mb.bit_length() - ma.bit_length()
        quotient, rest = divmod(ma << places, mb)
        if rest:
            quotient |= 1
        return self.rounded(quotient, ea - eb - places)

    def compare(self, ma: int, ea: int, mb: int, eb: int) -> int:
        """An integer that has the sign of a - b."""
        if ea - eb > self.working_bits:  # b is negligible, and a is not zero, whose exponent is the least of all
            return ma
        if eb - ea > self.working_bits:
            return -mb
        if ea >= eb:
            return (ma << (ea - eb)) - mb
        return ma - (mb << (eb - ea))

    def sqrt(self, m: int, e: int) -> Scaled | None:
        if m <= 0:
            return None
        places = self.working_bits - m.bit_length()
        places += (e - places) & 1  # so that e - places is even
        square = m << places
        root = isqrt(square)
        if root * root != square:
            root |= 1
        return self.rounded(root, (e - places) >> 1)

    def function(self, name: str, m: int, e: int) -> Scaled | None:
        """One of `processor.FUNCTIONS`."""
        if name == "sqrt":
            return self.sqrt(m, e)
        if not is_moderate(m, e) or (name == "ln" and m < 0):
            return None
        function = getattr(elementary, name)
        return self.rounded(*function(self.precision, libmp.from_man_exp(m, e)))

    def power(self, ma: int, ea: int, mb: int, eb: int) -> Scaled | None:
        """Raise a to a real power."""
        if ma < 0 or not is_moderate(ma, ea) or not is_moderate(mb, eb):
            return None
        base, exponent = libmp.from_man_exp(ma, ea), libmp.from_man_exp(mb, eb)
        return self.rounded(*elementary.power(self.precision, base, exponent))
