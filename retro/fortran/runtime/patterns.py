"""Values that a program takes for another type than their own: Hollerith in a real, say, or a real's bits.

Each remembers the item that it was read from. So storage can be copied through an array of the wrong type, on any
machine, and lose nothing.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from ...machines import MachineError, Number
from ...machines.hardware.arithmetic import Value
from ...support import magnitudes
from ..words import Word


class IntegerPattern(int):
    """An integer that was read from storage that held something else."""

    original: object = None


def arithmetical(operation: Callable[[Any, Any], Any]) -> tuple[Callable[..., Number], Callable[..., Number]]:
    """An operator and its reflection, each on the number that the pattern stands for."""
    return (
        lambda pattern, other: operation(pattern.number, other),
        lambda pattern, other: operation(other, pattern.number),
    )


def comparison(test: Callable[[Any, Any], bool]) -> Callable[[RealPattern, Any], bool]:
    """A pattern is compared as it stands, since it may be far outside the machine's range."""

    def compare(pattern: RealPattern, other: Any) -> bool:
        if isinstance(other, RealPattern):
            return test((pattern.exact, pattern.bits), (other.exact, other.bits))
        if not pattern.of_integer:
            with suppress(MachineError):
                number_in(pattern)  # for its warning
        return test(pattern.exact, magnitudes.exact(other))

    return compare


@dataclass(eq=False)
class RealPattern:
    """Bits in a real variable. In arithmetic they stand for the number that they would be in a `word`.

    `load` makes that number on the machine of the run. It is called only if the number is needed.
    `of_integer` makes a real, and is given only if the bits are text that the machine may be unable to hold.
    `of_exact` does too, and is given only if the machine may have too few bits to tell two patterns apart.
    """

    bits: int
    units: int
    word: Word
    load: Callable[[RealPattern], Number]
    original: object = None
    of_integer: Callable[[int], Number] | None = None
    of_exact: Callable[[Fraction], Number] | None = None

    @property
    def is_normal(self) -> bool:
        """Whether the first digit of the 360's fraction is other than 0."""
        fraction_bits = self.word.format_of(self.units).precision
        return bool((self.bits >> (fraction_bits - 4)) & 0xF)

    @cached_property
    def exact(self) -> Fraction:
        return self.word.real_in(self.bits, self.units)

    @cached_property
    def number(self) -> Number:
        return self.load(self)

    @property
    def value(self) -> Value:
        return self.number.value

    def as_integer_ratio(self) -> tuple[int, int]:
        return self.number.as_integer_ratio()

    def __bool__(self) -> bool:
        return bool(self.exact)

    def __int__(self) -> int:
        return int(self.number)

    def __float__(self) -> float:
        return float(self.number)

    def __str__(self) -> str:
        return str(self.number)

    def __hash__(self) -> int:
        return hash(self.exact)

    def __neg__(self) -> Number:
        return -self.number

    def __abs__(self) -> Number:
        return abs(self.number)

    def __sub__(self, other: Any) -> Number:
        """IF (A - B) was the usual way to compare Hollerith, and needs only the sign."""
        if self.of_integer and isinstance(other, RealPattern) and other.of_integer:
            return self.of_integer((self > other) - (self < other))
        if self.of_exact and isinstance(other, RealPattern):
            return self.of_exact(self.exact - other.exact)
        return self.number - other

    def __rsub__(self, other: Any) -> Number:
        return other - self.number

    __add__, __radd__ = arithmetical(operator.add)
    __mul__, __rmul__ = arithmetical(operator.mul)
    __truediv__, __rtruediv__ = arithmetical(operator.truediv)
    __pow__, __rpow__ = arithmetical(operator.pow)

    __eq__ = comparison(operator.eq)
    __ne__ = comparison(operator.ne)
    __lt__ = comparison(operator.lt)
    __le__ = comparison(operator.le)
    __gt__ = comparison(operator.gt)
    __ge__ = comparison(operator.ge)


def number_in(real: Number | RealPattern) -> Number:
    """A real as a machine's own number, for whoever is outside the program."""
    return real.number if isinstance(real, RealPattern) else real
