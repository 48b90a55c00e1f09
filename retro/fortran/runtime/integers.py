"""Integer arithmetic where FORTRAN's differs from Python's. A result may be too large for a word, and is cut later."""

from ...listings import Failure
from ...listings.faults import fail_or_give, largest_integer
from ...machines import Number
from ..kinds import INTEGER_BITS, LARGEST_INTEGER


def quotient(a: int, b: int) -> int:
    """a / b, cut towards zero."""
    if not b:
        failure = Failure("division by zero", detail=f"{a} / 0, in integers")
        return fail_or_give(largest_integer(LARGEST_INTEGER, a), failure)
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def remainder(a: int, b: int) -> int:
    if not b:
        return fail_or_give(a, Failure("division by zero", detail=f"MOD({a}, 0)"))
    return a - quotient(a, b) * b


def power(base: int, exponent: int) -> int:
    if exponent < 0:
        if not base:
            return fail_or_give(0, Failure("division by zero", detail=f"0 ** ({exponent}), in integers"))
        return int(base ** (exponent % 2)) if abs(base) == 1 else 0
    if exponent <= INTEGER_BITS or abs(base) <= 1:
        return int(base**exponent)
    # It overflows. The true value would be slow to make, so this is another with the same last bits.
    return pow(base, exponent, 2**INTEGER_BITS) + 2**INTEGER_BITS


def integer_part(real: Number) -> int:
    integer = int(real)
    if not -LARGEST_INTEGER - 1 <= integer <= LARGEST_INTEGER:
        failure = Failure("integer overflow", detail=f"{real} is too large for an INTEGER")
        return fail_or_give(largest_integer(LARGEST_INTEGER, integer), failure)
    return integer


def trip_count(start: int, limit: int, step: int) -> int:
    """How many rounds a DO makes in FORTRAN 77."""
    return max((limit - start) // step + 1, 0)
