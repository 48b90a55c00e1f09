"""Whetstone ALGOL on the KDF9: its standard functions, real powers, literals and printed digits.

Formulas and octal constants are those of the Whetstone Translator and Controller listings (1963-64).
A *fraction* is an integer in units of 2**-47.
"""

import re
from typing import NamedTuple

from ...support.errors import shorten
from ..faults import DomainError, MachineOverflow
from .integers import half_up
from .kdf9 import Kdf9, Kdf9Manual
from .library import Library


def fractions(*words: int) -> list[int]:
    """Read 48-bit words as two's complement fractions."""
    return [word - 2**48 if word >= 2**47 else word for word in words]


def reals(*words: int) -> list[float]:
    """Read 48-bit words as reals."""
    kdf9 = Kdf9()
    return [kdf9.pack(*kdf9.decode(word)) for word in words]


class Trade(NamedTuple):
    """A power of two that printing exchanges for a power of ten, and the factors that make up the difference."""

    twos: int
    tens: int
    for_large: int  # 2**twos / 10**tens, in units of 2**-46
    for_small: int  # its reciprocal


# fmt: off
EXP = fractions(0o2705243545127014, 0o1067311107601054, 0o2372617635665123, 0o2567106670407501, 0o6625327150150035)
LN = fractions(0o5164336401013431, 0o1324047463177167, 0o1425125556151704, 0o0116257435633663,
               0o3055656311264033, 0o7024075266173471, 0o0445174246571013)
SINE = reals(0o2025065643372406, 0o5773337106204620, 0o1724526167310676, 0o5643414342140460,
             0o1571174127661464, 0o5450632771166250, 0o1363553751411772)
ARCTAN = reals(0o1742337743622052, 0o1742337743651250, 0o1744677611614626, 0o1754720152250166,
               0o1771741054235076, 0o2005635347357713)
# fmt: on
HALF_PI, TWO_OVER_PI = reals(0o2016220773250421, 0o2005057460333447)
# 0.1, and its 2nd, 4th and 8th powers.
TENTHS = fractions(0o0314631463146315, 0o0024365605075341, 0o0000150667056544, 0o0000000005274617)
LOG2_OF_TEN_OVER_4 = 0o3244647411363215
TRADES = (
    Trade(twos=10, tens=3, for_large=0o2030446722743250, for_small=0o1750000000000000),
    Trade(twos=3, tens=1, for_large=0o1463146314631463, for_small=0o2400000000000000),
)

LITERAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:e([+-]?[0-9]{1,9}))?")
LAYOUT = re.compile(r"[+-]?(n?d*)(?:\.(d+))?(e[+-]nd)?")


def leading_digits(digits: str, most: int) -> tuple[int, int]:
    """The value and the length of the longest prefix of the digits that does not exceed `most`."""
    value = 0
    for length, digit in enumerate(digits):
        longer = 10 * value + int(digit)
        if longer > most:
            return value, length
        value = longer
    return value, len(digits)


def sign_of(x: float) -> int:
    """1, 0 or -1. It is worked out with no branch, so that tracing has one path to follow and not three."""
    return (x > 0) - (x < 0)


def literal_advice(digits: str, scale: int) -> str:
    """Why the literal `digits` times ten to the `scale` overflowed."""
    exponent = scale + len(digits) - 1
    out_of_range = digits != "0" and not -38 <= exponent < 38
    if out_of_range or scale >= 0:
        return "the KDF9's range is about 1.5e-39 to 1.7e38, so rescale the problem or use another machine"
    mantissa = f"{digits[0]}.{digits[1:]}".rstrip(".")
    return (
        f"the Whetstone translator divides the digits by 10^{-scale}, which is beyond its range; "
        f"write ({mantissa}*1e{exponent}), or keep {exponent + 39} digits at most"
    )


def scientific_form(fraction: int, exponent: int) -> tuple[int, int]:
    """Turn a positive fraction times 2**exponent into y times 10**power, with y at least 1 and in units of 2**-43."""
    is_large = exponent >= 0
    direction = 1 if is_large else -1
    y, twos_left, power = fraction // 2, abs(exponent), 0
    for trade in TRADES:
        factor = trade.for_large if is_large else trade.for_small
        while twos_left >= trade.twos:
            twos_left -= trade.twos
            power += direction * trade.tens
            y = half_up(y * factor, 46)
    y = (y << (3 + direction * twos_left)) >> 2
    while y < 2**47:
        y *= 10
        power -= 1
    return y >> 4, power


class WhetstoneLibrary(Library):
    """The routines of the Whetstone Controller, and the Translator's way with literals."""

    compiler = "whetstone"
    has_own_functions = True
    real_routines = (*Library.real_routines, "real", "power", "exp", "sin", "cos", "modulo", "sine_series", "atan")

    arithmetic: Kdf9Manual

    def split(self, x: float) -> tuple[int, int]:
        """A real's fraction and exponent."""
        m, e = self.unpack(x)
        if not m:
            return 0, -128
        return m << 8, e + 39

    def real(self, fraction: int, exponent: int) -> float:
        """Round a fraction times 2**exponent to a real."""
        return self.pack(*self.arithmetic.round_half_up(self.kit, fraction, exponent - 47))

    def times(self, a: int, b: int) -> int:
        """The product of two fractions."""
        return self.arithmetic.fraction_product(self.kit, a, b)

    def over(self, a: int, b: int) -> int:
        """The quotient of two fractions."""
        return self.arithmetic.fraction_quotient(self.kit, a, b)

    def integer_power(self, x: float, n: int) -> float:
        if not x and not n:
            raise DomainError("zero to the power zero")
        return super().integer_power(x, n)

    def power(self, x: float, y: float) -> float:
        return self.power_through_logarithm(x, y)

    def exp(self, x: float) -> float:
        if x < -89:
            return 0.0
        if x > 89:
            raise MachineOverflow("overflow")
        fraction, exponent = self.split(x)
        x_over_ln2 = (self.times(fraction, EXP[0]) << 8) >> (7 - exponent)  # EXP[0] is 1 / (2 ln 2)
        return self.real(*self.power_of_two(x_over_ln2))

    def power_of_two(self, scaled: int) -> tuple[int, int]:
        """Two to a power in units of 2**-47, as a fraction and an exponent."""
        _, a2, a3, a4, a5 = EXP
        whole = half_up(scaled, 47)
        r = scaled - (whole << 47)
        # 2**r is close to (u + w) / (u - w).
        s = half_up(self.times(r, r), 7)
        u = self.times(s, a2) + a3 + self.over(a5, s + a4)
        w = half_up(r, 4)
        return self.over(u + w, 2 * (u - w)), whole + 1

    def positive_ln(self, x: float) -> float:
        """The logarithm: a multiple of ln 2 for the exponent, and a continued fraction in z for the rest."""
        b1, b2, b3, b4, b5, b6, b7 = LN  # b1 is -ln 2, and b2 is sqrt(2) / 4
        fraction, exponent = self.split(x)
        z = self.over((fraction >> 1) - b2, (fraction >> 1) + b2)
        h = half_up(z, 1)
        s = self.times(h, h)
        t = self.over(b6, s - b5 - self.over(b4, s - b3)) + b7
        of_exponent = half_up(b1, 8) - self.times(exponent << 40, b1)
        of_fraction = half_up(self.times(z, t), 5)
        return self.real(of_exponent + of_fraction, 7)

    def sin(self, x: float) -> float:
        return x if self.is_tiny_angle(x) else self.sine_series(x)

    def cos(self, x: float) -> float:
        return 1.0 if self.is_tiny_angle(x) else self.sine_series(self.subtract(HALF_PI, x))

    def is_tiny_angle(self, x: float) -> bool:
        """Whether the series can be skipped. An angle too large to reduce is a fault."""
        _, exponent = self.split(x)
        if exponent > 37:
            raise DomainError("angle too large")
        return exponent < -19

    def modulo(self, y: float, j: int) -> float:
        """y modulo 2**j."""
        fraction, exponent = self.split(y)
        if exponent > j:
            low_bits = (fraction << (exponent - j)) & (2**47 - 1)
            return self.real(low_bits, j)
        return y if y >= 0 else self.add(y, self.pack(1, j))

    def sine_series(self, x: float) -> float:
        """The sine as a Chebyshev series, summed by Clenshaw's recurrence."""
        add, subtract, multiply = self.add, self.subtract, self.multiply
        right_angles = multiply(x, TWO_OVER_PI)
        from_half_turn = subtract(self.modulo(right_angles, 2), 2.0)  # negative where the sine is positive
        reduced = self.modulo(right_angles, 1)
        if reduced >= 1:
            reduced = subtract(reduced, 2.0)
        square = multiply(reduced, reduced)
        t = subtract(add(square, square), 1.0)  # the argument of the Chebyshev polynomials
        twice_t = add(t, t)
        sums = {7: 0.0, 6: SINE[6]}
        for i in reversed(range(6)):
            sums[i] = subtract(multiply(sums[i + 1], twice_t), subtract(sums[i + 2], SINE[i]))
        sine = multiply(reduced, multiply(subtract(sums[0], sums[2]), 0.5))
        if sign_of(from_half_turn) == sign_of(reduced):
            return self.negate(sine)
        return sine

    def atan(self, x: float) -> float:
        """The arctangent, by an arithmetic-geometric mean whose terms are weighted and summed in double length."""
        a = 1.0
        b = self.sqrt(self.add(self.multiply(x, x), 1.0))
        m, e = self.unpack(ARCTAN[0])
        total, scale = self.kit.double_length(m) << 39, e - 39
        total, scale = self.accumulate(total, scale, ARCTAN[1], b)
        for weight in ARCTAN[2:]:
            a = self.multiply(self.add(a, b), 0.5)
            b = self.sqrt(self.multiply(a, b))
            total, scale = self.accumulate(total, scale, weight, b)
        single_length = (total + self.arithmetic.double_length_half) >> 39
        return self.divide(x, self.real(single_length, scale + 39 + 47))

    def accumulate(self, total: int, scale: int, a: float, b: float) -> tuple[int, int]:
        """total * 2**scale + a * b, all positive, truncated to 78 bits."""
        guard_bits = 2
        ma, ea = self.unpack(a)
        mb, eb = self.unpack(b)
        product = self.kit.double_length(ma) * mb
        top = self.kit.maximum(scale, ea + eb)
        aligned_total = (total << guard_bits) >> (top - scale)
        aligned_product = (product << guard_bits) >> (top - ea - eb)
        total = aligned_total + aligned_product
        spare = self.kit.bit_length(total) - 78
        return total >> spare, top - guard_bits + spare

    def literal(self, text: str) -> float:
        """Read a literal as its digits times a rounded power of ten, so that 0.7 comes out one unit low."""
        match = LITERAL.fullmatch(text.strip().lower().replace("\N{MINUS SIGN}", "-"))
        if not match or not any(match.groups()[1:]):
            raise ValueError(f"{shorten(text)} is not an ALGOL number")
        sign, whole, decimals, exponent = match.groups("")
        digits = (whole + decimals) or "1"  # an exponent may stand alone
        n, kept = leading_digits(digits, 2**39)
        scale = int(exponent or 0) + len(digits) - kept - len(decimals)
        try:
            value = self.multiply(self.integer_power(10.0, scale), float(n))
        except MachineOverflow as fault:
            fault.advice = literal_advice(str(n), scale)
            raise
        return float(self.negate(value) if sign == "-" else value)

    def read(self, text: str) -> float:
        """Read data as the Controller did, which is not the Translator's way: the digits times 2**(scale log2 10)."""
        match = LITERAL.fullmatch(text)
        assert match
        sign, whole, decimals, exponent = match.groups("")
        n, kept = leading_digits((whole + decimals).rstrip("0"), 2**47 - 1)
        if not n:
            return 0.0
        if sign == "-":
            n = -n
        scale = int(exponent or 0) + len(whole) - kept
        fraction, power = self.power_of_two(4 * scale * LOG2_OF_TEN_OVER_4)
        significant = n if n > 0 else ~n  # in two's complement, -2**i needs only i bits
        length = max(significant.bit_length(), 1)
        return self.real(self.times(n << (47 - length), fraction), power + length)

    def write(self, value: float, layout: str) -> str:
        """The characters of write(device, format(layout), value), without the padding."""
        match = LAYOUT.fullmatch(layout)
        before, after, scientific = match.groups("") if match else ("", "", "")
        n, places = len(before + after), len(after)
        if not 1 <= n <= 12 or (scientific and before != "d"):
            raise ValueError(f"a layout has up to 12 digits, as in -d.ddde+nd or -nddd.dd, not {shorten(layout)}")

        digits = exponent = 0  # what is shown is the digits, with `places` of them after the point, times 10**exponent
        if value:
            digits, last_power = self.digits(abs(value), n, None if scientific else places)
            exponent = last_power + places
        if not scientific:
            digits *= 10 ** max(exponent, 0)
            if digits >= 10**n:
                raise MachineOverflow("overflow of the layout")

        whole, decimals = divmod(digits, 10**places)
        text = str(whole)
        if places:
            text += f".{decimals:0{places}d}"
        if scientific:
            text += f"e{exponent:+d}"
        if value < 0:
            return f"-{text}"
        return f"+{text}" if layout.startswith("+") else text

    def digits(self, magnitude: float, n: int, places: int | None) -> tuple[int, int]:
        """Up to n digits as an integer, and the power of ten of the last. The work is in 43-bit fixed point."""
        y, power = scientific_form(*self.split(magnitude))
        further = n - 1  # the digits to give after the first
        if places is not None:
            further = min(further, power + places)
        if further < 0:  # the number is below the last place, and may at most round up to it
            rounds_up = further == -1 and y >= (5 << 43)
            return int(rounds_up), power - further

        half = 2**46  # it becomes half a unit in the last digit
        for bit, tenth in enumerate(TENTHS):
            if (further >> bit) & 1:
                half = self.times(half, tenth)
        y += half_up(half, 4)
        if y >= (10 << 43):  # the rounding has carried into a new digit
            y //= 10
            power += 1
            further = min(further + 1, n - 1)
        return (y * 10**further) >> 43, power - further
