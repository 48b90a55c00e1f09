"""The ICL 1900 series: single-length floating point (orders 132-135), as Cornwell's simulator has it."""

from .arithmetic import Arithmetic, Mode
from .integers import Flag, Int, Kit, Scaled, signed

GUARD_BITS = 9
CARRY = 2 ** (37 + GUARD_BITS)  # a sum has carried unless -CARRY <= sum < CARRY


def aligned(m: Int, places: Int) -> Int:
    """Give a mantissa its guard bits and shift it right, chopping. Beyond 37 places it counts as zero."""
    shifted = (m << GUARD_BITS) >> places
    return shifted * (places <= 37)


class Icl1900(Arithmetic):
    """The simulator's reading, in which a sum that carries is chopped and not rounded."""

    name = "icl1900"
    title = "ICL 1900 series"
    word_format = "two 24-bit words: 38-bit two's complement mantissa, overflow flag, 9-bit exponent"
    rounding = "9 guard bits, then to nearest with ties towards +infinity; a sum that carries is chopped"
    evidence = (
        "Weak. The format is documented, but the rounding rests on one simulator (Cornwell's), which has "
        "evident faults. No real machine was compared, and the literals and functions are unknown."
    )
    word_bits = 48
    precision = 37
    min_exponent, max_exponent = -256, 255
    mode = Mode.NEAREST_UP
    twos_complement = True
    chops_carry = True

    def encode(self, m: Int, e: Int) -> Int:
        top = (m >> 14) & (2**24 - 1)
        rest = m & (2**14 - 1)
        exponent = e + 37 + 256
        return (top << 24) | (rest << 9) | exponent

    def fields(self, word: Int) -> dict[str, Int]:
        return {
            "mantissa, top": word >> 24,
            "overflow flag": (word >> 23) & 1,
            "mantissa, rest": (word >> 9) & (2**14 - 1),
            "exponent": word & 511,
        }

    def holds_number(self, word: Int) -> Flag:
        return self.fields(word)["overflow flag"] == 0

    def decode(self, word: Int) -> Scaled:
        top, _, rest, exponent = self.fields(word).values()
        sign = top >> 23
        mantissa = ((top << 14) | rest) - (sign << 38)
        return mantissa, exponent - 256 - 37

    def add(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        e = k.maximum(ea, eb)
        total = aligned(ma, e - ea) + aligned(mb, e - eb)
        chopped = 0
        if self.chops_carry:
            carried = (total >= CARRY) | (total < -CARRY)
            chopped = (GUARD_BITS + 1) * carried  # which leaves no bit to round by
        return self.round_half_up(k, total >> chopped, e - GUARD_BITS + chopped)

    def multiply(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        dropped = 37 - GUARD_BITS
        truncated, _ = k.product(abs(ma), abs(mb), dropped)
        negative = (ma ^ mb) < 0
        return self.round_half_up(k, signed(truncated, negative), ea + eb + dropped)

    def divide(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        places = 45
        truncated, _ = k.quotient(abs(ma), abs(mb), places)
        negative = (ma ^ mb) < 0
        return self.round_half_up(k, signed(truncated, negative), ea - eb - places)


class Icl1900Rounded(Icl1900):
    """The other reading, in which every sum is rounded."""

    name = "icl1900-rounded"
    title = "ICL 1900, carries rounded"
    rounding = "as icl1900, but a sum that carries is rounded like any other"
    evidence = "Weak. It takes the other side of the chief doubt about icl1900. Nothing checks it."
    chops_carry = False
