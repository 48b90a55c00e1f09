"""The English Electric KDF9: its 48-bit real, and its instructions by its manual, a real machine and an emulator."""

from .arithmetic import Arithmetic, Mode
from .integers import Flag, Int, Kit, Scaled, half_up, signed

GUARD_BITS = 7  # ee9's
ROOT_GUESS = 0o0355556654735604  # the constant term of the first guess at a square root


class Kdf9Manual(Arithmetic):
    """The KDF9 that the documents describe: every exact result is rounded half up."""

    name = "kdf9-manual"
    title = "KDF9, as its manual has it"
    word_format = "48 bits: sign, 8-bit characteristic, 39-bit two's complement fraction"
    rounding = "the exact result to nearest, ties towards +infinity; fraction products and quotients too"
    evidence = (
        "A reading of the Programming Manual, with nothing fitted. It gives the counts that the real KDF9 at the "
        "National Physical Laboratory printed for 399 numbers, but for one of the numbers. No emulator checks it."
    )
    word_bits = 48
    precision = 39
    min_exponent, max_exponent = -128, 127
    mode = Mode.NEAREST_UP
    twos_complement = True
    double_length_half = 2**38  # what is added to round 78 bits to 39

    def encode(self, m: Int, e: Int) -> Int:
        sign = m < 0
        characteristic = e + 39 + 128
        fraction = m & (2**39 - 1)
        return (sign << 47) | (characteristic << 39) | fraction

    def fields(self, word: Int) -> dict[str, Int]:
        return {"sign": word >> 47, "characteristic": (word >> 39) & 255, "fraction": word & (2**39 - 1)}

    def decode(self, word: Int) -> Scaled:
        sign, characteristic, fraction = self.fields(word).values()
        return fraction - (sign << 39), characteristic - 128 - 39

    # Fixed-point fractions, which are integers in units of 2**-47.

    def settle(self, doubled: Int, lost: Int, negative: Flag) -> Int:
        """Finish a fraction product or quotient, given twice its magnitude, rounded down."""
        floor = signed(doubled + (negative & (lost != 0)), negative)  # towards minus infinity, for either sign
        return half_up(floor, 1)

    def fraction_product(self, k: Kit, a: Int, b: Int) -> Int:
        doubled, lost = k.product(abs(a), abs(b), 46)
        return self.settle(doubled, lost, (a ^ b) < 0)

    def fraction_quotient(self, k: Kit, a: Int, b: Int) -> Int:
        doubled, lost = k.quotient(abs(a), abs(b), 48)
        return self.settle(doubled, lost, (a ^ b) < 0)

    def sqrt(self, k: Kit, m: Int, e: Int) -> Scaled:
        """The Whetstone Controller's routine: a linear guess, then three Newton steps in fixed point."""
        exponent = e + 39
        square = m << (4 + (exponent & 1))  # an odd exponent gives up a factor of 2
        y = 2 * square + ROOT_GUESS
        y = y + self.fraction_quotient(k, square, y)
        y = self.fraction_quotient(k, square, y) + half_up(y, 2)
        y = y + self.fraction_quotient(k, square, y)
        return self.round_half_up(k, y, (exponent >> 1) + 1 - 47)


class Kdf9Npl(Kdf9Manual):
    """The KDF9 that gives Wichmann's counts from the National Physical Laboratory: it rounds a quotient twice."""

    name = "kdf9-npl"
    title = "KDF9, as the one at the National Physical Laboratory counted"
    rounding = "as kdf9-manual, but a quotient is first rounded to 45 binary places"
    evidence = (
        "It gives all nine counts that a real KDF9 printed for Wichmann's test of 399 numbers. The first rounding "
        "of a quotient is fitted to one of those numbers. No emulator checks it. Use it for a real paper."
    )

    def divide(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        places = 45  # fitted: 44 and 46 each miss some of the counts
        doubled, lost = k.quotient(abs(ma), abs(mb), places + 1)
        return self.round_half_up(k, self.settle(doubled, lost, (ma ^ mb) < 0), ea - eb - places)


class Kdf9(Kdf9Manual):
    """The KDF9 that can be checked bit for bit: ee9's, which truncates or rounds to 7 guard bits before it rounds."""

    name = "kdf9"
    title = "English Electric KDF9"
    rounding = "7 guard bits, then to nearest with ties towards +infinity"
    evidence = (
        "It matches the ee9 emulator, running the preserved Whetstone ALGOL system, on every reference row. "
        "A real KDF9 differed slightly: it rounded the fixed-point results that ee9 truncates, as kdf9-npl does. "
        "The guard bits are ee9's choice."
    )
    double_length_half = 2**30

    def settle(self, doubled: Int, lost: Int, negative: Flag) -> Int:
        return signed(doubled >> 1, negative)

    def add(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        e = k.maximum(ea, eb)
        a = half_up(ma << GUARD_BITS, e - ea)
        b = half_up(mb << GUARD_BITS, e - eb)
        return self.round_half_up(k, a + b, e - GUARD_BITS)

    def subtract(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        """Align b and then negate it. That is not a + (-b), since ties are not symmetric."""
        e = k.maximum(ea, eb)
        a = half_up(ma << GUARD_BITS, e - ea)
        b = half_up(mb << GUARD_BITS, e - eb)
        return self.round_half_up(k, a - b, e - GUARD_BITS)

    def multiply(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        dropped = 31  # of the product's 78 bits
        truncated, _ = k.product(abs(ma), abs(mb), dropped)
        negative = (ma ^ mb) < 0
        return self.round_half_up(k, signed(truncated, negative), ea + eb + dropped)

    def divide(self, k: Kit, ma: Int, ea: Int, mb: Int, eb: Int) -> Scaled:
        places = 39 + GUARD_BITS
        truncated, _ = k.quotient(abs(ma), abs(mb), places)
        negative = (ma ^ mb) < 0
        return self.round_half_up(k, signed(truncated, negative), ea - eb - places)
