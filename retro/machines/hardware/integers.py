"""The integer primitives that the machines' rules are written in.

A rule uses only operators and the methods of a kit, and never branches on its operands. The same text
therefore serves every engine. Where it must choose, it computes with a `Flag`, which counts as 1 or 0.
"""

from typing import Any, Protocol

Int = Any  # an engine's integer, or its array of integers
Flag = Any  # the result of comparing Ints
Real = Any  # an engine's float, or its array of floats
Scaled = tuple[Int, Int]  # (m, e), standing for m * 2**e
Cut = tuple[Int, Real]  # a result rounded down, and the fraction of a unit that it lost


def half_up(x: Int, places: Int) -> Int:
    """Shift right, rounding ties towards plus infinity."""
    halves = (2 * x) >> places
    return (halves + 1) >> 1


def signed(magnitude: Int, negative: Flag) -> Int:
    """Give a magnitude its sign."""
    return magnitude - 2 * magnitude * negative


class Kit(Protocol):
    """What an engine supplies. Arguments that are cut are never negative."""

    def maximum(self, a: Int, b: Int, /) -> Int: ...

    def minimum(self, a: Int, b: Int, /) -> Int: ...

    def bit_length(self, a: Int, /) -> Int:
        """The number of bits in the magnitude."""

    def double_length(self, a: Int, /) -> Int:
        """The same integer, with room to grow to 127 bits. Other integers must stay within 63."""

    def uniform(self, like: Int) -> Real:
        """A random number in [0, 1) for each element of `like`."""

    def shift(self, a: Int, n: Int) -> Cut:
        """a / 2**n"""

    def product(self, a: Int, b: Int, n: int) -> Cut:
        """a * b / 2**n"""

    def quotient(self, a: Int, b: Int, n: int) -> Cut:
        """a * 2**n / b"""

    def root(self, a: Int, n: Int) -> Cut:
        """The square root of a * 2**n."""
