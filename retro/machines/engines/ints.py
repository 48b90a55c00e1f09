"""The kit for Python ints."""

from math import isqrt
from random import Random
from typing import Any

from ..hardware.integers import Cut, Int, Real


class Kit:
    """The primitives of `hardware.integers.Kit`, which says what each does."""

    maximum: Any = staticmethod(max)
    minimum: Any = staticmethod(min)
    bit_length: Any = staticmethod(int.bit_length)
    double_length: Any = int

    def __init__(self, random: Random) -> None:
        self.random = random
        self.unread: list[float] = []  # drawn by the compiled core for an operation that it then declined

    def uniform(self, like: Int) -> Real:
        if self.unread:
            return self.unread.pop()
        return self.random.random()

    def shift(self, a: Int, n: Int) -> Cut:
        whole = a >> n
        rest = a - (whole << n)
        return whole, rest / (1 << n)

    def product(self, a: Int, b: Int, n: int) -> Cut:
        return self.shift(a * b, n)

    def quotient(self, a: Int, b: Int, n: int) -> Cut:
        whole, rest = divmod(a << n, b)
        return whole, rest / b

    def root(self, a: Int, n: Int) -> Cut:
        square = a << n
        whole = isqrt(square)
        gap_to_next_square = 2 * whole + 1
        return whole, (square - whole * whole) / gap_to_next_square
