"""The equations as balls, each a midpoint and a radius, so that a residual lost in rounding is known to be lost."""

from functools import cache
from random import Random
from typing import Protocol

from flint import arb

from ...expressions.evaluation import Equations
from ...problems import Problem
from ..proof import Enclosure, Exact, NoEnclosure, Obstacle
from ..proof.enclosures import Encloser

Point = list[arb]
JUMP_TEST_WIDENING = 2**100  # times a tiny box, over which a continuous f varies much more


class NoValue(ArithmeticError):
    """f has no value there, or no bound."""


class Probe(Protocol):
    """A way to measure f at a point, which is all that a search needs."""

    @property
    def work(self) -> int:
        """What has been spent so far. A unit is about one operation on balls."""

    def at(self, x: Point, slopes: bool = False) -> Enclosure:
        """f at a point, and its Jacobian if asked. Raises NoValue."""


class Gauge(Probe, Protocol):
    """A way to measure f about a point as well."""

    is_rough: bool  # it has only a float's digits, so that a term may be lost close to where it is plain to see

    def around(self, x: Point, radii: Point) -> Enclosure:
        """f over a tiny box. Raises NoValue."""

    def has_jump(self, x: Point, radii: Point) -> bool:
        """Whether f seems to jump within a tiny box. Raises NoValue."""


class IntervalGauge:
    """Measures f by interval arithmetic, so its balls are sure to hold the true values."""

    is_rough = False

    def __init__(self, problem: Problem, g: Exact | None) -> None:
        self.encloser = Encloser(problem, g)
        self.is_typed = isinstance(problem.bind, Equations)
        self.blocked_at: Point | None = None  # the last place where f may have a value that intervals cannot give

    @property
    def work(self) -> int:
        return self.encloser.work

    def at(self, x: Point, slopes: bool = False) -> Enclosure:
        try:
            return self.encloser.over(x, slopes)
        except NoEnclosure as error:
            if not self.is_typed or error.obstacle is Obstacle.TOO_LARGE:
                self.blocked_at = x
            raise NoValue from error

    def around(self, x: Point, radii: Point) -> Enclosure:
        return self.at([arb(value, radius) for value, radius in zip(x, radii)])

    def has_jump(self, x: Point, radii: Point) -> bool:
        """Whether some residual's ball fails to shrink with the box."""
        tiny, wider = self.around(x, radii), self.around(x, [JUMP_TEST_WIDENING * radius for radius in radii])
        return any(small.rad() > large.rad() / 2 for small, large in zip(tiny.values, wider.values))


def has_value(probe: Probe, x: Point) -> bool:
    try:
        probe.at(x)
    except NoValue:
        return False
    return True


@cache
def slant(n: int) -> tuple[float, ...]:
    """A fixed direction that is unlikely to be special to any equations. Each part is between a half and 1 in size."""
    random = Random(n)
    return tuple(random.uniform(0.5, 1) * random.choice([-1, 1]) for _ in range(n))


def shifted(x: Point, sizes: Point, part: float) -> Point:
    """The point that lies along the slant from x, by about this part of each unknown's size."""
    return [(value + size * part * lean).mid() for value, size, lean in zip(x, sizes, slant(len(x)))]


def larger(first: Point, second: Point) -> Point:
    """For each unknown, the larger in size of two values."""
    return [max(abs(a).mid(), abs(b).mid()) for a, b in zip(first, second)]
