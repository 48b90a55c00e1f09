"""Integer arithmetic where FORTRAN's differs from Python's. A result may be too large for a word, and is cut later."""

from ...listings import Failure
from ...listings.faults import fail_or_give, largest_integer
from ...machines import Number
from ..words import Word


class Integers:
    """The operations that depend on the width of a word."""

    def __init__(self, word: Word) -> None:
        self.word = word
        self.largest = word.largest_product
        self.least = -self.largest if word.product_bits else word.least

    def quotient(self, a: int, b: int) -> int:
        """a / b, cut towards zero."""
        if not b:
            failure = Failure("division by zero", detail=f"{a} / 0, in integers")
            return fail_or_give(largest_integer(self.largest, a), failure)
        return a // b if (a < 0) == (b < 0) else -(-a // b)

    def power(self, base: int, exponent: int) -> int:
        if exponent < 0:
            if not base:
                return fail_or_give(0, Failure("division by zero", detail=f"0 ** ({exponent}), in integers"))
            return int(base ** (exponent % 2)) if abs(base) == 1 else 0
        if exponent <= self.word.bits or abs(base) <= 1:
            return int(base**exponent)
        # It overflows. The true value would be slow to make, so this is another that leaves the same in a word.
        magnitude = pow(abs(base), exponent, self.word.modulus) + self.word.modulus
        return -magnitude if base < 0 and exponent % 2 else magnitude

    def integer_part(self, real: Number) -> int:
        integer = int(real)
        if not self.least <= integer <= self.largest:
            failure = Failure("integer overflow", detail=f"{real} is too large for an INTEGER")
            return fail_or_give(largest_integer(self.largest, integer), failure)
        return integer


def remainder(a: int, b: int) -> int:
    if not b:
        return fail_or_give(a, Failure("division by zero", detail=f"MOD({a}, 0)"))
    return a % abs(b) if a >= 0 else -(-a % abs(b))


def trip_count(start: int, limit: int, step: int) -> int:
    """How many rounds a DO makes in FORTRAN 77."""
    return max((limit - start) // step + 1, 0)
