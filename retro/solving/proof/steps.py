"""Seeing that a product is continuous although a factor is not, as in the cube root sign(u) * abs(u)^(1/3).

The sign steps only where u is zero, and the other factor vanishes there. No ball can show that, so it is read from the
way in which each value was computed.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

STEP = "step"  # the sign of something that may be zero in the box
POSITIVE_POWER = "positive power"
ZERO_AT_ZERO = {"abs", "sqrt", "cbrt", "sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", POSITIVE_POWER}
MOST_VISITS = 200_000


class Origin(NamedTuple):
    """How a value was computed. Values with equal origins are the same function of the unknowns."""

    operation: Hashable  # its name, or what identifies an unknown or a constant
    operands: tuple["Origin", ...] = ()


class TooTangled(Exception):
    """The computation is too long to follow."""


def steps_vanish(results: Sequence[Origin]) -> bool:
    """Whether every step in these results is multiplied by something that is zero where it steps."""
    try:
        return Reader().steps_vanish(results)
    except TooTangled:
        return False


class Reader:
    """Follows origins, with a limit, since there may be exponentially many ways to one that is shared."""

    def __init__(self) -> None:
        self.visits = 0

    def visit(self) -> None:
        self.visits += 1
        if self.visits > MOST_VISITS:
            raise TooTangled

    def steps_vanish(self, results: Sequence[Origin]) -> bool:
        waiting, seen = list(results), set()
        while waiting:
            origin = waiting.pop()
            if id(origin) in seen:
                continue
            seen.add(id(origin))
            factors, divisors = self.as_product(origin)
            for factor in factors:
                if factor.operation == STEP and not self.vanishes(origin, where=factor.operands[0]):
                    return False
                waiting += factor.operands
            waiting += divisors
        return True

    def as_product(self, origin: Origin) -> tuple[list[Origin], list[Origin]]:
        """The factors and divisors of a value, apart from its sign. One that is no product is its own only factor."""
        waiting, factors, divisors = [origin], [], []
        while waiting:
            self.visit()
            part = waiting.pop()
            if part.operation in ("*", "negate"):
                waiting += part.operands
            elif part.operation == "/":
                waiting.append(part.operands[0])
                divisors.append(part.operands[1])
            else:
                factors.append(part)
        return factors, divisors

    def vanishes(self, origin: Origin, where: Origin) -> bool:
        """Whether a value is plainly zero wherever another is."""
        return any(self.are_same(part, where) for part in self.zeros_of(origin))

    def zeros_of(self, origin: Origin) -> Iterator[Origin]:
        """Values whose being zero makes this one zero."""
        waiting = [origin]
        while waiting:
            self.visit()
            part = waiting.pop()
            yield part
            if part.operation == "*":
                waiting += part.operands
            elif part.operation in ZERO_AT_ZERO or part.operation in ("/", "negate"):
                waiting.append(part.operands[0])

    def are_same(self, first: Origin, second: Origin) -> bool:
        waiting = [(first, second)]
        while waiting:
            self.visit()
            a, b = waiting.pop()
            if a is b:
                continue
            if a.operation != b.operation:
                return False
            waiting += zip(a.operands, b.operands, strict=True)
        return True
