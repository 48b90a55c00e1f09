"""DEC's VAX: the formats F and D, which round the exact result once, and the square root of its FORTRAN library."""

from .arithmetic import Arithmetic, Mode, Value
from .integers import Flag, Int, Kit, Scaled, signed
from .library import NearestLibrary

BIAS = 128


class Vax(Arithmetic):
    """A word is given with its sign first. Memory held its 16-bit pieces in the opposite order."""

    name = "vax"
    title = "DEC VAX, format F"
    word_format = "32 bits: sign, 8-bit exponent, 23-bit fraction after a hidden bit"
    rounding = "the exact result to nearest, ties away from zero"
    evidence = "Every word from the emulator SIMH, and a real VAX's printout. FORTRAN's square root is fitted."
    word_bits = 32
    words_are_hexadecimal = True
    precision = 24
    min_exponent, max_exponent = -127, 127
    mode = Mode.NEAREST_AWAY
    double = "vax-d"

    def encode(self, m: Int, e: Int) -> Int:
        fraction_bits = self.precision - 1
        exponent = e + self.precision + BIAS
        return ((m < 0) << (self.word_bits - 1)) | (exponent << fraction_bits) | (abs(m) - (1 << fraction_bits))

    def fields(self, word: Int) -> dict[str, Int]:
        fraction_bits = self.precision - 1
        return {
            "sign": (word >> (self.word_bits - 1)) & 1,
            "exponent": (word >> fraction_bits) & 255,
            "fraction": word & (2**fraction_bits - 1),
        }

    def holds_number(self, word: Int) -> Flag:
        """A minus zero is the reserved operand, which faults."""
        sign, exponent, _ = self.fields(word).values()
        return (exponent != 0) | (sign == 0)

    def decode(self, word: Int) -> Scaled:
        sign, exponent, fraction = self.fields(word).values()
        magnitude = (fraction + (1 << (self.precision - 1))) * (exponent != 0)
        return signed(magnitude, sign), exponent - BIAS - self.precision


class VaxD(Vax):
    name = "vax-d"
    title = "DEC VAX, format D"
    word_format = "64 bits: sign, 8-bit exponent, 55-bit fraction after a hidden bit"
    evidence = "Every word from the emulator SIMH, and a real VAX's printout. FORTRAN's square root is fitted."
    word_bits = 64
    precision = 56
    double = ""


# FORTRAN's square root. It is VMS's routine as it is remembered, and is fitted: it was chosen from three candidates
# because the printouts need it. No constant was tuned.

F, D = Vax(), VaxD()


def in_format(k: Kit, number: Scaled, rules: Arithmetic) -> Scaled:
    """A positive number in a format's normal form, chopped if it is too long."""
    m, e = number
    length = k.bit_length(m)
    return (m << (60 - length)) >> (60 - rules.precision), e + length - rules.precision


def mean(k: Kit, a: Scaled, b: Scaled, rules: Arithmetic) -> Scaled:
    m, e = rules.add(k, *in_format(k, a, rules), *in_format(k, b, rules))
    return m, e - 1


def quotient(k: Kit, a: Scaled, b: Scaled, rules: Arithmetic) -> Scaled:
    return rules.divide(k, *in_format(k, a, rules), *in_format(k, b, rules))


def first_guess(k: Kit, x: Scaled) -> Scaled:
    """A straight line in the fraction, with one pair of constants for an odd exponent and one for an even."""
    fraction, e = in_format(k, x, F)
    exponent = e + F.precision
    is_odd = exponent & 1
    slope = 0x95F61A + is_odd * (0xD413CD - 0x95F61A)
    intercept = 0x6BA5918 + is_odd * (0x983C4A0 - 0x6BA5918)
    product = F.multiply(k, slope, -24, fraction, -24)
    m, e = F.add(k, *in_format(k, product, F), *in_format(k, (intercept, -28), F))
    return m, e + (exponent >> 1)


class VaxLibrary(NearestLibrary):
    """VMS's own square root, for a FORTRAN listing. `sqrt` and the other functions give the nearest number."""

    compiler = "vms"
    real_routines = (*NearestLibrary.real_routines, "library_sqrt")

    def library_sqrt(self, x: Value) -> Value:
        if x <= 0:
            return self.sqrt(x)
        k, argument = self.kit, self.unpack(x)
        y = first_guess(k, argument)
        y = mean(k, y, quotient(k, argument, y, F), F)
        if self.arithmetic.precision == F.precision:
            return self.pack(*mean(k, y, quotient(k, argument, y, D), F))
        for _ in range(2):
            y = mean(k, y, quotient(k, argument, y, D), D)
        return self.pack(*y)
