"""The English Electric KDF9: its 48-bit real and its instructions, as the emulator ee9 has them."""

from .arithmetic import Arithmetic
from .integers import Int, Kit, Scaled, half_up, signed


class Kdf9Manual(Arithmetic):
    """The KDF9 that the documents describe: every exact result is rounded half up."""

    name = "kdf9-manual"
    title = "KDF9, as its manual has it"
    word_format = "48 bits: sign, 8-bit characteristic, 39-bit two's complement fraction"
    rounding = "the exact result to nearest, ties towards +infinity; fraction products and quotients too"
    evidence = (
        "A reading of the Programming Manual at the three points where ee9 guesses or departs from it. "
        "No emulator checks it, and Broyden's printed residuals cannot tell it from kdf9."
    )
    word_bits, precision, min_exponent, max_exponent = 48, 39, -128, 127
    mode = "nearest-up"
    twos_complement = True
    double_length_half = 2**38  # what is added to round 78 bits to 39

    def encode(self, m: Int, e: Int) -> Int:
        return (m < 0) << 47 | (e + 39 + 128) << 39 | m & (2**39 - 1)

    def fields(self, word: Int) -> dict[str, Int]:
        return {"sign": word >> 47, "characteristic": word >> 39 & 255, "fraction": word & (2**39 - 1)}

    def decode(self, word: Int) -> Scaled:
        sign, characteristic, fraction = self.fields(word).values()
        return fraction - (sign << 39), characteristic - 128 - 39

    # Fixed-point fractions, which are integers in units of 2**-47.

    def settle(self, doubled: Int, lost: Int, negative: Int) -> Int:
        """Finish a fraction product or quotient, given twice its magnitude, rounded down."""
        return half_up(signed(doubled + (negative & (lost != 0)), negative), 1)

    def fraction_product(self, k: Kit, a: Int, b: Int) -> Int:
        return self.settle(*k.product(abs(a), abs(b), 46), (a ^ b) < 0)

    def fraction_quotient(self, k: Kit, a: Int, b: Int) -> Int:
        return self.settle(*k.quotient(abs(a), abs(b), 48), (a ^ b) < 0)

    def sqrt(self, k: Kit, m: Int, e: Int) -> Scaled:
        """The Whetstone Controller's routine: a linear guess, then three Newton steps in fixed point."""
        exponent = e + 39
        square = m << 4 + (exponent & 1)
        y = 2 * square + 0o0355556654735604
        y = y + self.fraction_quotient(k, square, y)
        y = self.fraction_quotient(k, square, y) + half_up(y, 2)
        y = y + self.fraction_quotient(k, square, y)
        return self.round_half_up(k, y, (exponent >> 1) + 1 - 47)


class Kdf9(Kdf9Manual):
    """The KDF9 that can be checked: ee9's, which truncates or rounds to 7 guard bits before it rounds."""

    name = "kdf9"
    title = "English Electric KDF9"
    rounding = "7 guard bits, then to nearest with ties towards +infinity"
    evidence = (
        "Strong. It matches the ee9 emulator, running the preserved Whetstone ALGOL system, on every "
        "reference row. The residues that a real KDF9 printed in 1965 are consistent with it, but do not identify it: "
        "luck often gives each. The guard bits are ee9's choice."
    )
    double_length_half = 2**30

    def settle(self, doubled: Int, lost: Int, negative: Int) -> Int:
        return signed(doubled >> 1, negative)

    def add(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        e = k.maximum(ea, eb)
        return self.round_half_up(k, half_up(ma << 7, e - ea) + half_up(mb << 7, e - eb), e - 7)

    def subtract(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        """Not a + (-b): b is aligned before it is negated, and ties are not symmetric."""
        e = k.maximum(ea, eb)
        return self.round_half_up(k, half_up(ma << 7, e - ea) - half_up(mb << 7, e - eb), e - 7)

    def multiply(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        truncated, _ = k.product(abs(ma), abs(mb), 31)
        return self.round_half_up(k, signed(truncated, (ma ^ mb) < 0), ea + eb + 31)

    def divide(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        truncated, _ = k.quotient(abs(ma), abs(mb), 46)
        return self.round_half_up(k, signed(truncated, (ma ^ mb) < 0), ea - eb - 46)
