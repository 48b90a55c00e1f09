"""Whetstone ALGOL on the KDF9: its standard functions, real powers, literals and printed digits.

Formulas and octal constants are those of the Whetstone Translator and Controller listings (1963-64).
A *fraction* is an integer in units of 2**-47.
"""

import re
from math import ldexp

from ...support.errors import shorten
from ..faults import DomainError, MachineOverflow
from .integers import half_up
from .kdf9 import Kdf9, Kdf9Manual
from .library import Library


def fractions(*words: int) -> list[int]:
    return [word - (word >> 47 << 48) for word in words]


def reals(*words: int) -> list[float]:
    return [ldexp(*Kdf9().decode(word)) for word in words]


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
TENTHS = fractions(0o0314631463146315, 0o0024365605075341, 0o0000150667056544, 0o0000000005274617)
LOG2_OF_TEN_OVER_4 = 0o3244647411363215
# Powers of two traded for powers of ten, and the factors for a large and for a small number.
TRADES = ((10, 3, 0o2030446722743250, 0o1750000000000000), (3, 1, 0o1463146314631463, 0o2400000000000000))

LITERAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:e([+-]?[0-9]{1,9}))?")
LAYOUT = re.compile(r"[+-]?(n?d*)(?:\.(d+))?(e[+-]nd)?")


def leading_digits(digits: str, most: int) -> tuple[int, int]:
    """The longest prefix whose value is at most this, and its length."""
    n = kept = 0
    while kept < len(digits) and 10 * n + int(digits[kept]) <= most:
        n, kept = 10 * n + int(digits[kept]), kept + 1
    return n, kept


def literal_advice(digits: str, scale: int) -> str:
    """Why the literal `digits` times ten to the `scale` overflowed."""
    exponent = scale + len(digits) - 1
    if digits != "0" and not -38 <= exponent < 38 or scale >= 0:
        return "the KDF9's range is about 1.5e-39 to 1.7e38, so rescale the problem or use another machine"
    mantissa = f"{digits[0]}.{digits[1:]}".rstrip(".")
    return (
        f"the Whetstone translator divides the digits by 10^{-scale}, which is beyond its range; "
        f"write ({mantissa}*1e{exponent}), or keep {exponent + 39} digits at most"
    )


class WhetstoneLibrary(Library):
    compiler = "whetstone"
    has_own_functions = True
    arithmetic: Kdf9Manual

    def split(self, x: float) -> tuple[int, int]:
        """A real's fraction and exponent."""
        m, e = self.unpack(x)
        return (m << 8, e + 39) if m else (0, -128)

    def real(self, fraction: int, exponent: int) -> float:
        return self.pack(*self.arithmetic.round_half_up(self.kit, fraction, exponent - 47))

    def times(self, a: int, b: int) -> int:
        return self.arithmetic.fraction_product(self.kit, a, b)

    def over(self, a: int, b: int) -> int:
        return self.arithmetic.fraction_quotient(self.kit, a, b)

    def integer_power(self, x: float, n: int) -> float:
        if not x and not n:
            raise DomainError("zero to the power zero")
        return super().integer_power(x, n)

    def power(self, x: float, y: float) -> float:
        """Through the logarithm, even where y is a whole number."""
        if x < 0:
            raise DomainError("real power of a negative number")
        if not x and y <= 0:
            raise DomainError("zero to a power that is not positive")
        return self.exp(self.multiply(self.ln(x), y)) if x else 0.0

    def exp(self, x: float) -> float:
        if x < -89:
            return 0.0
        if x > 89:
            raise MachineOverflow("overflow")
        f, e = self.split(x)
        return self.real(*self.power_of_two(self.times(f, EXP[0]) << 8 >> 7 - e))  # of x / ln 2

    def power_of_two(self, scaled: int) -> tuple[int, int]:
        """Two to a power in units of 2**-47, as a fraction and an exponent."""
        _, a2, a3, a4, a5 = EXP
        n = half_up(scaled, 47)
        r = scaled - (n << 47)
        s = half_up(self.times(r, r), 7)
        u = self.times(s, a2) + a3 + self.over(a5, s + a4)
        w = half_up(r, 4)
        return self.over(u + w, 2 * (u - w)), n + 1

    def positive_ln(self, x: float) -> float:
        b1, b2, b3, b4, b5, b6, b7 = LN
        f, e = self.split(x)
        z = self.over((f >> 1) - b2, (f >> 1) + b2)
        h = half_up(z, 1)
        s = self.times(h, h)
        t = self.over(b6, s - b5 - self.over(b4, s - b3)) + b7
        return self.real(half_up(b1, 8) - self.times(e << 40, b1) + half_up(self.times(z, t), 5), 7)

    def sin(self, x: float) -> float:
        return x if self.is_tiny_angle(x) else self.sine_series(x)

    def cos(self, x: float) -> float:
        return 1.0 if self.is_tiny_angle(x) else self.sine_series(self.subtract(HALF_PI, x))

    def is_tiny_angle(self, x: float) -> bool:
        _, e = self.split(x)
        if e > 37:
            raise DomainError("angle too large")
        return e < -19

    def modulo(self, y: float, j: int) -> float:
        """y modulo 2**j."""
        f, e = self.split(y)
        if e > j:
            return self.real(f << e - j & 2**47 - 1, j)
        return y if y >= 0 else self.add(y, self.pack(1, j))

    def sine_series(self, x: float) -> float:
        """A Chebyshev series, summed by Clenshaw's recurrence."""
        add, subtract, multiply = self.add, self.subtract, self.multiply
        y = multiply(x, TWO_OVER_PI)
        a = subtract(self.modulo(y, 2), 2.0)
        b = self.modulo(y, 1)
        if b >= 1:
            b = subtract(b, 2.0)
        v = multiply(b, b)
        t = subtract(add(v, v), 1.0)
        w = add(t, t)
        p = [0.0] * 6 + [SINE[6], 0.0]
        for i in reversed(range(6)):
            p[i] = subtract(multiply(p[i + 1], w), subtract(p[i + 2], SINE[i]))
        r = multiply(b, multiply(subtract(p[0], p[2]), 0.5))
        return self.negate(r) if (a > 0) - (a < 0) == (b > 0) - (b < 0) else r

    def atan(self, x: float) -> float:
        """An arithmetic-geometric mean, its terms weighted and summed in double length."""
        a, b = 1.0, self.sqrt(self.add(self.multiply(x, x), 1.0))
        total, scale = self.unpack(ARCTAN[0])
        total, scale = self.kit.double_length(total) << 39, scale - 39
        for i, weight in enumerate(ARCTAN[1:]):
            if i:
                a = self.multiply(self.add(a, b), 0.5)
                b = self.sqrt(self.multiply(a, b))
            total, scale = self.accumulate(total, scale, weight, b)
        return self.divide(x, self.real(total + self.arithmetic.double_length_half >> 39, scale + 86))

    def accumulate(self, total: int, scale: int, a: float, b: float) -> tuple[int, int]:
        """total * 2**scale + a * b, all positive, truncated to 78 bits."""
        (ma, ea), (mb, eb) = self.unpack(a), self.unpack(b)
        top = self.kit.maximum(scale, ea + eb)
        total = (total << 2 >> top - scale) + (self.kit.double_length(ma) * mb << 2 >> top - ea - eb)
        spare = self.kit.bit_length(total) - 78
        return total >> spare, top - 2 + spare

    def literal(self, text: str) -> float:
        """Digits times a rounded power of ten, so that 0.7 comes out one unit low."""
        match = LITERAL.fullmatch(text.strip().lower().replace("\N{MINUS SIGN}", "-"))
        if not match or not any(match.groups()[1:]):
            raise ValueError(f"{shorten(text)} is not an ALGOL number")
        sign, whole, decimals, exponent = match.groups("")
        digits = whole + decimals or "1"
        n, kept = leading_digits(digits, 2**39)
        scale = int(exponent or 0) + len(digits) - kept - len(decimals)
        try:
            value = self.multiply(self.integer_power(10.0, scale), float(n))
        except MachineOverflow as fault:
            fault.advice = literal_advice(str(n), scale)
            raise
        return float(self.negate(value) if sign == "-" else value)

    def read(self, text: str) -> float:
        """The Controller's own conversion of data, which is not the Translator's: the digits times 2**(d log2 10)."""
        match = LITERAL.fullmatch(text)
        assert match
        sign, whole, decimals, exponent = match.groups("")
        n, kept = leading_digits((whole + decimals).rstrip("0"), 2**47 - 1)
        if not n:
            return 0.0
        n = -n if sign == "-" else n
        fraction, power = self.power_of_two(4 * (int(exponent or 0) + len(whole) - kept) * LOG2_OF_TEN_OVER_4)
        length = (n if n > 0 else -n - 1).bit_length() or 1
        return self.real(self.times(n << 47 - length, fraction), power + length)

    def write(self, value: float, layout: str) -> str:
        """The characters of write(device, format(layout), value), without the padding."""
        match = LAYOUT.fullmatch(layout)
        before, after, scientific = match.groups("") if match else ("", "", "")
        n, places = len(before + after), len(after)
        if not 1 <= n <= 12 or (scientific and before != "d"):
            raise ValueError(f"a layout has up to 12 digits, as in -d.ddde+nd or -nddd.dd, not {shorten(layout)}")
        digits, k = self.digits(abs(value), n, None if scientific else places) if value else (0, 0)
        sign = "-" if value < 0 else "+" * layout.startswith("+")
        if not scientific:
            digits *= 10 ** max(k + places, 0)
            if digits >= 10**n:
                raise MachineOverflow("overflow of the layout")
        whole, part = divmod(digits, 10**places)
        exponent = f"e{k + places if value else 0:+d}" if scientific else ""
        return f"{sign}{whole}" + (f".{part:0{places}d}" if places else "") + exponent

    def digits(self, magnitude: float, n: int, places: int | None) -> tuple[int, int]:
        """Up to n digits as an integer, and the power of ten of the last. The work is in 43-bit fixed point."""
        f, e = self.split(magnitude)
        g, rest, k, direction = f // 2, abs(e), 0, 1 if e >= 0 else -1
        for twos, tens, for_large, for_small in TRADES:
            while rest >= twos:
                rest, k = rest - twos, k + direction * tens
                g = half_up(g * (for_large if e >= 0 else for_small), 46)
        y = g << 3 + direction * rest >> 2
        while y < 2**47:
            y, k = 10 * y, k - 1
        y >>= 4
        j = n - 1 if places is None else min(n - 1, k + places)
        if j < 0:
            return int(j == -1 and y >= 5 << 43), k - j
        half = 2**46
        for bit, tenth in enumerate(TENTHS):
            if j >> bit & 1:
                half = self.times(half, tenth)
        y += half_up(half, 4)
        if y >= 10 << 43:
            y, k, j = y // 10, k + 1, min(j + 1, n - 1)
        return y * 10**j >> 43, k - j
