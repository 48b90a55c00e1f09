"""The CDC 6600 and Cyber 73: their 60-bit real, and its instructions as the emulator DtCyber has them.

Every instruction chops its result. A "rounded" one (RX) first adds something to its operands or to their product, so it
does not give the nearest number. The unrounded one (FX) is the same with nothing added.
"""

from .arithmetic import Arithmetic, Mode
from .integers import Flag, Int, Kit, Scaled, signed

ALL_ONES = 2**60 - 1
INDEFINITE, INFINITE = 0o1777, 0o3777  # exponent fields that stand for no number
LEAST_E = -1023  # that of the field 0000. A product or a quotient takes such an operand for zero.
INFINITE_E = 2**21  # far enough above the range to overflow whatever is added to it


def complemented(word: Int, negative: Flag) -> Int:
    """Invert every bit of a negative number's word. That turns it into its magnitude's word, and back."""
    return word ^ (ALL_ONES * negative)


class Cdc6600(Arithmetic):
    """The rounded instructions, which CDC's ALGOL used."""

    name = "cdc6600"
    title = "CDC 6600 and Cyber 73"
    word_format = "60 bits in one's complement: sign, 11-bit exponent, 48-bit integer coefficient"
    rounding = "the rounded instructions, which add part of a unit before they operate, and then chop"
    evidence = (
        "Strong. It matches the DtCyber emulator on every reference row, and gives rounding noise that a real "
        "Cyber 73 printed in the NUMAL manual to 14 digits. Its ALGOL's literals and square root were chosen to "
        "fit that manual. Its other functions are unknown."
    )
    word_bits = 60
    precision = 48
    min_exponent, max_exponent = -974, 1070
    exponents_below_range = 1  # the field 0000
    mode = Mode.TOWARD_ZERO
    round_bit = 1

    def encode(self, m: Int, e: Int) -> Int:
        biased = e + 1023 + (e >= 0)  # 1023 itself is skipped: it is one's complement's minus zero
        return complemented((biased << 48) | abs(m), m < 0)

    def fields(self, word: Int) -> dict[str, Int]:
        return {"sign": word >> 59, "exponent": (word >> 48) & 2047, "coefficient": word & (2**48 - 1)}

    def holds_number(self, word: Int) -> Flag:
        biased = self.fields(complemented(word, word >> 59))["exponent"]
        return (biased != INDEFINITE) & (biased != INFINITE)

    def decode(self, word: Int) -> Scaled:
        negative = word >> 59
        _, biased, coefficient = self.fields(complemented(word, negative)).values()
        return signed(coefficient, negative), biased - 1023 - (biased >= 1024)

    def normalise(self, magnitude: Int, negative: Flag, e: Int) -> Scaled:
        """Drop the low bit if the magnitude has carried. A shift left would only bring in zeros, so none is made."""
        carry = magnitude >> 48
        return signed(magnitude >> carry, negative), e + carry

    def addend(self, k: Kit, m: Int, places: Int) -> Int:
        """An operand as the 96-bit adder holds it, cut down to two guard bits of which the last is sticky."""
        with_round_bit = 2 * abs(m) + self.round_bit
        within_adder = with_round_bit >> k.maximum(places - 47, 0)
        return self.align(k, signed(2 * within_adder, m < 0), k.minimum(places, 47))

    def add(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        """The sum is chopped before it is normalised, so whatever cancels is replaced by zeros."""
        e = k.maximum(ea, eb)
        total = self.addend(k, ma, e - ea) + self.addend(k, mb, e - eb)
        return self.normalise(abs(total) >> 2, total < 0, e)

    def multiply(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        """Rounding adds 2**46, which is half a unit of a 95-bit product, but a quarter of a unit of a 96-bit one."""
        top, _ = k.product(abs(ma), abs(mb), 46)
        magnitude = (top + self.round_bit) >> 1
        neither_is_zero = k.minimum(ea, eb) > LEAST_E
        return self.normalise(magnitude * neither_is_zero, (ma ^ mb) < 0, ea + eb + 47)

    def divide(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        """Rounding follows the dividend with a third of a unit."""
        magnitude, _ = k.quotient(3 * abs(ma) + self.round_bit, 3 * abs(mb), 48)
        by_zero = eb == LEAST_E
        is_nonzero = (ea > LEAST_E) | by_zero  # zero by zero is indefinite, and is a fault too
        return self.normalise(magnitude * is_nonzero + by_zero, (ma ^ mb) < 0, ea - eb - 48 + INFINITE_E * by_zero)


class Cdc6600Unrounded(Cdc6600):
    """The unrounded instructions."""

    name = "cdc6600-unrounded"
    title = "CDC 6600, unrounded"
    rounding = "the unrounded instructions, which chop; a sum is chopped before it is normalised"
    evidence = (
        "It matches the DtCyber emulator on every reference row. No real output was found for it: the NUMAL "
        "manual's results come from the rounded instructions."
    )
    round_bit = 0
