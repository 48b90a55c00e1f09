"""The ICL 1900 series: single-length floating point (orders 132-135), as Cornwell's simulator has it."""

from .arithmetic import Arithmetic
from .integers import Int, Kit, Scaled, signed


class Icl1900(Arithmetic):
    name = "icl1900"
    title = "ICL 1900 series"
    word_format = "two 24-bit words: 38-bit two's complement mantissa, overflow flag, 9-bit exponent"
    rounding = "9 guard bits, then to nearest with ties towards +infinity; a sum that carries is chopped"
    evidence = (
        "Weak. The format is documented, but the rounding rests on one simulator (Cornwell's), which has "
        "evident faults. No real machine was compared, and the literals and functions are unknown."
    )
    word_bits, precision, min_exponent, max_exponent = 48, 37, -256, 255
    mode = "nearest-up"
    twos_complement = True
    chops_carry = True

    def encode(self, m: Int, e: Int) -> Int:
        return (m >> 14 & (2**24 - 1)) << 24 | (m & (2**14 - 1)) << 9 | e + 37 + 256

    def fields(self, word: Int) -> dict[str, Int]:
        return {
            "mantissa, top": word >> 24,
            "overflow flag": word >> 23 & 1,
            "mantissa, rest": word >> 9 & (2**14 - 1),
            "exponent": word & 511,
        }

    def holds_number(self, word: Int) -> Int:
        return self.fields(word)["overflow flag"] == 0

    def decode(self, word: Int) -> Scaled:
        top, _, rest, exponent = self.fields(word).values()
        return (top << 14 | rest) - (top >> 23 << 38), exponent - 256 - 37

    def add(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        e = k.maximum(ea, eb)
        w = (ma << 9 >> e - ea) * (e - ea <= 37) + (mb << 9 >> e - eb) * (e - eb <= 37)
        chopped = 10 * self.chops_carry * ((w >= 2**46) | (w < -(2**46)))
        return self.round_half_up(k, w >> chopped, e - 9 + chopped)

    def multiply(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        u, _ = k.product(abs(ma), abs(mb), 28)
        return self.round_half_up(k, signed(u, (ma ^ mb) < 0), ea + eb + 28)

    def divide(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        u, _ = k.quotient(abs(ma), abs(mb), 45)
        return self.round_half_up(k, signed(u, (ma ^ mb) < 0), ea - eb - 45)


class Icl1900Rounded(Icl1900):
    name = "icl1900-rounded"
    title = "ICL 1900, carries rounded"
    rounding = "as icl1900, but a sum that carries is rounded like any other"
    evidence = "Weak. It takes the other side of the chief doubt about icl1900. Nothing checks it."
    chops_carry = False
