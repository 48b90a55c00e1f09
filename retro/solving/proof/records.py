"""What the proofs take and give."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from ...support.magnitudes import Rational, exact

if TYPE_CHECKING:
    from flint import arb

Exact = Rational | str  # a number that is taken exactly, or its decimal text


class Interval(NamedTuple):
    """The numbers from low to high, with both ends."""

    low: Fraction
    high: Fraction

    @property
    def middle(self) -> Fraction:
        return (self.low + self.high) / 2

    @property
    def holds_zero(self) -> bool:
        return self.low <= 0 <= self.high

    def farthest_from(self, value: Fraction) -> Fraction:
        """The distance from a value to the farther end."""
        return max(value - self.low, self.high - value)


class Theorem(Enum):
    """What shows that a box holds a root."""

    INTERVAL_NEWTON = "the interval Newton test"
    SIGN_CHANGE = "a change of sign"


@dataclass(frozen=True)
class Proof:
    """A box that holds a root. For a Python function, it does so wherever each float lies within its last place."""

    box: tuple[Interval, ...]
    theorem: Theorem

    def errors(self, x: Sequence[Rational]) -> list[Fraction]:
        """For each unknown, a true bound on the distance from x to that root."""
        return [side.farthest_from(exact(value)) for value, side in zip(x, self.box, strict=True)]


class Obstacle(Enum):
    """Why f has no enclosure on a box."""

    UNDEFINED = "f has no value anywhere in the box"
    SINGULAR = "f may have a pole in the box, or no value in part of it"
    BRANCH = "the function makes a comparison that the box does not decide"
    OPAQUE = "intervals cannot pass through the function"
    TOO_LARGE = "the equations are too large for a proof"

    @property
    def is_lasting(self) -> bool:
        """Whether a smaller box, or more precision, would meet it too."""
        return self in (Obstacle.OPAQUE, Obstacle.TOO_LARGE)


class NoEnclosure(Exception):
    """f could not be enclosed."""

    def __init__(self, obstacle: Obstacle) -> None:
        super().__init__(obstacle.value)
        self.obstacle = obstacle

    def __reduce__(self) -> tuple[type[NoEnclosure], tuple[Obstacle]]:
        return NoEnclosure, (self.obstacle,)


@dataclass(frozen=True)
class Enclosure:
    """Balls that hold every value that f takes in a box, and every slope.

    A comparison of balls is true only if it holds for all their members. A slope with no bound is a NaN.
    """

    values: list[arb]
    rows: list[dict[int, arb]]  # of the Jacobian, by unknown. They are empty unless slopes were asked for.
    is_continuous: bool  # f is proved to be defined and continuous on the whole box. If not, the rows mean nothing.

    @property
    def excludes_zero(self) -> bool:
        """Whether some equation is nowhere zero in the box."""
        return any(value > 0 or value < 0 for value in self.values)

    @property
    def is_zero(self) -> bool:
        """Whether f is exactly zero, with no rounding. At a point, that proves a root of any kind."""
        return self.is_continuous and all(value.is_zero() for value in self.values)
