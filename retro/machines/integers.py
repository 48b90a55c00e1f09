"""The integer primitives that the machines' rules are written in.

A rule uses only operators and the methods of a kit, and never branches on its operands. The same text
therefore runs on Python ints, with this kit, and on int64 arrays, with the one in `kernels`.
"""

from math import isqrt
from random import Random
from typing import Any

Int = Any  # a Python int, or an int64 array
Scaled = tuple[Int, Int]  # (m, e), standing for m * 2**e
Cut = tuple[Int, Any]  # a result rounded down, and the fraction of a unit that it lost


def half_up(x: Int, places: Int) -> Int:
    """Shift right, rounding ties towards plus infinity."""
    return ((2 * x >> places) + 1) >> 1


def signed(magnitude: Int, negative: Any) -> Int:
    return magnitude - 2 * magnitude * negative


class Kit:
    """The primitives for Python ints. Arguments that are cut are never negative."""

    maximum: Any = staticmethod(max)
    minimum: Any = staticmethod(min)
    bit_length: Any = staticmethod(int.bit_length)

    def __init__(self, random: Random) -> None:
        self.random = random

    def uniform(self, like: Int) -> Any:
        """A random number in [0, 1) for each element of `like`."""
        return self.random.random()

    def shift(self, a: Int, n: Int) -> Cut:
        """a / 2**n"""
        whole = a >> n
        return whole, (a - (whole << n)) / (1 << n)

    def product(self, a: Int, b: Int, n: int) -> Cut:
        """a * b / 2**n"""
        return self.shift(a * b, n)

    def quotient(self, a: Int, b: Int, n: int) -> Cut:
        """a * 2**n / b"""
        whole, rest = divmod(a << n, b)
        return whole, rest / b

    def root(self, a: Int, n: Int) -> Cut:
        """The square root of a * 2**n."""
        whole = isqrt(a << n)
        return whole, ((a << n) - whole * whole) / (2 * whole + 1)
