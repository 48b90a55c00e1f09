"""Families of random systems of two to five unknowns, each problem with a planted root and its own start.

A family gives some g, and the problem is g(x) = g(root). Every coefficient is a multiple of 1/64, so that all
machines hold the same problem.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

from algol_ports import System
from algol_ports.linear import dot, minus, plus, times
from algol_ports.run import Context, Function, Matrix, Real, Vector

from .problem import Problem
from .standard import MINPACK, PROBLEMS

SPREAD = 5  # a start is within this distance of the root in each unknown, and a root is near 1


def draw(random: Random, low: float, high: float) -> float:
    """A random multiple of 1/64 between the bounds."""
    return round(64 * random.uniform(low, high)) / 64


class Dice:
    """The random numbers of one problem, as numbers of one machine."""

    def __init__(self, ctx: Context, random: Random, n: int) -> None:
        self.ctx, self.random, self.n = ctx, random, n

    def vector(self, low: float, high: float) -> Vector:
        return [self.ctx.mpf(draw(self.random, low, high)) for _ in range(self.n)]

    def matrix(self, low: float, high: float, diagonal: int = 0) -> Matrix:
        """A square matrix with entries between the bounds, and then `diagonal` added along its diagonal."""
        rows = [self.vector(low, high) for _ in range(self.n)]
        return [[value + (diagonal if i == j else 0) for j, value in enumerate(row)] for i, row in enumerate(rows)]


def coupled(dice: Dice, term: Callable[[Real, Real], Real], low: float, high: float) -> Function:
    """The function A x + B term(x, c), where A and B are random matrices and each c is between the bounds."""
    a = dice.matrix(-0.5, 0.5, diagonal=1)
    b = dice.matrix(-0.5, 0.5, diagonal=2)
    c = dice.vector(low, high)
    return lambda x: plus(times(a, x), times(b, list(map(term, x, c))))


def network(dice: Dice, flow: Callable[[Real, Real, Real], Real], low: float, high: float) -> Function:
    """A chain of nodes, each with a leak. flow(from, to, c) passes along each link, and out of the last node."""
    leaks = dice.vector(0.1, 1)
    c = dice.vector(low, high)
    outside = dice.ctx.one / 4

    def g(x: Vector) -> Vector:
        flows = list(map(flow, x, [*x[1:], outside], c))
        return [leak * xi + out - into for leak, xi, out, into in zip(leaks, x, flows, [0, *flows])]

    return g


# The families. Each draws its coefficients, and returns its g.


def quadratic(ctx: Context, dice: Dice) -> Function:
    """A linear part, plus the product of two others."""
    a = dice.matrix(-1, 1, diagonal=2)
    b = dice.matrix(-1, 1)
    c = dice.matrix(-1, 1)
    return lambda x: [u + v * w / 2 for u, v, w in zip(times(a, x), times(b, x), times(c, x))]


def springs(ctx: Context, dice: Dice) -> Function:
    """Springs that stiffen as they stretch."""
    return network(dice, lambda a, b, c: (a - b) * (1 + c * (a - b) ** 2), low=0.5, high=4)


def exponential(ctx: Context, dice: Dice) -> Function:
    return coupled(dice, lambda x, c: ctx.exp(c * x), low=0.2, high=1)


def logarithmic(ctx: Context, dice: Dice) -> Function:
    return coupled(dice, lambda x, c: c * ctx.ln(abs(x)), low=0.5, high=3)


def pipes(ctx: Context, dice: Dice) -> Function:
    """Flow as a fractional power of the drop in head, as in a hydraulic system."""
    return network(dice, lambda a, b, c: (a - b) * ((a - b) ** 2 + 0.0625) ** (c / 2), low=-0.5, high=0.9)


def powers(ctx: Context, dice: Dice) -> Function:
    return coupled(dice, lambda x, c: x * abs(x) ** c, low=0.2, high=1.5)


def trigonometric(ctx: Context, dice: Dice) -> Function:
    a = dice.matrix(-1, 1)
    b = dice.matrix(-1, 1, diagonal=3)
    return lambda x: plus(times(a, [ctx.cos(xj / 2) for xj in x]), times(b, [ctx.sin(xj / 2) for xj in x]))


def reactions(ctx: Context, dice: Dice) -> Function:
    """Mass action: each rate is the product of two concentrations."""
    a = dice.matrix(-0.5, 0.5, diagonal=2)
    b = dice.matrix(0, 1)
    return lambda x: [u + xi * v for u, xi, v in zip(times(a, x), x, times(b, x))]


def saturating(ctx: Context, dice: Dice) -> Function:
    """Rates that level off, as in enzyme kinetics."""
    return coupled(dice, lambda x, c: 4 * x / (c + abs(x)), low=0.2, high=2)


def arctangent(ctx: Context, dice: Dice) -> Function:
    a = dice.matrix(-1, 1, diagonal=2)
    centre = dice.vector(0.5, 2)
    return lambda x: [xi / 4 + ctx.atan(u) for xi, u in zip(x, times(a, minus(x, centre)))]


def distances(ctx: Context, dice: Dice) -> Function:
    """The distance from x to each of n beacons."""
    beacons = dice.matrix(-1, 1, diagonal=-3)
    return lambda x: [ctx.sqrt(dot(gap, gap)) for gap in (minus(x, beacon) for beacon in beacons)]


def products(ctx: Context, dice: Dice) -> Function:
    """Each equation is a product of fractional powers of all the unknowns."""
    exponents = dice.matrix(-0.4, 0.4, diagonal=1)
    return lambda x: [ctx.exp(value) for value in times(exponents, [ctx.ln(abs(xj)) for xj in x])]


def exchangers(ctx: Context, dice: Dice) -> Function:
    """Heat passes as a temperature difference over a logarithm, as in a steam-raising unit."""
    return network(dice, lambda a, b, c: c * (a + b / 8 + 3) / ctx.ln(2 + (a * a + 12) / (b * b + 1)), low=0.5, high=3)


def radiation(ctx: Context, dice: Dice) -> Function:
    """Heat passes by conduction, and by radiation as the fourth power of the temperature."""
    return network(dice, lambda a, b, c: a - b + c * (a**4 - b**4), low=0.02, high=0.5)


def valleys(ctx: Context, dice: Dice) -> Function:
    """Rosenbrock's curved valley, in a chain."""
    steep = dice.vector(1, 6)
    bend = dice.vector(0.1, 0.6)
    return lambda x: [x[0], *(s * (b - c * a * a) for a, b, s, c in zip(x, x[1:], steep, bend))]


def kepler(ctx: Context, dice: Dice) -> Function:
    """Kepler's equation for several bodies, weakly coupled."""
    a = dice.matrix(-0.2, 0.2, diagonal=1)
    eccentricity = dice.vector(0.3, 0.9)
    return lambda x: [u - e * ctx.sin(xi) for u, e, xi in zip(times(a, x), eccentricity, x)]


def transfer(ctx: Context, dice: Dice) -> Function:
    """Radiative transfer, in the form of Chandrasekhar's H-equation."""
    kernel = dice.matrix(0, 1)
    return lambda x: [xi - 8 / (2 + abs(u)) for xi, u in zip(x, times(kernel, x))]


def diodes(ctx: Context, dice: Dice) -> Function:
    """Current grows exponentially with the drop in voltage."""
    return network(dice, lambda a, b, c: ctx.exp(c * (a - b)) + (a - b) / 4, low=0.3, high=1.5)


def entropy(ctx: Context, dice: Dice) -> Function:
    return coupled(dice, lambda x, c: x * ctx.ln(c + x * x), low=1, high=2)


KINDS = {
    kind.__name__: kind
    for kind in (
        *(quadratic, springs, exponential, logarithmic, pipes, powers, trigonometric, reactions, saturating),
        *(arctangent, distances, products, exchangers, radiation, valleys, kepler, transfer, diodes, entropy),
    )
}
FAMILY_NAMES = (*KINDS, "minpack")


@dataclass(frozen=True)
class Drawn:
    """The equations of one problem of a family."""

    family: str
    number: int
    seed: int

    def root(self) -> tuple[list[float], Random]:
        """The planted root, and the stream from which the rest is drawn."""
        random = Random(f"{self.family} {self.number} {self.seed}")
        unknowns = 2 + self.number % 4
        return [draw(random, 0.5, 2) for _ in range(unknowns)], random

    def __call__(self, ctx: Context) -> System:
        root, random = self.root()
        g = KINDS[self.family](ctx, Dice(ctx, random, len(root)))
        target = list(g([ctx.mpf(value) for value in root]))
        return System(lambda x: minus(list(g(x)), target))


def family(name: str, size: int, seed: int) -> list[Problem]:
    """The first `size` problems of a family. MINPACK has only fourteen."""
    if name == "minpack":
        return [from_minpack(index, seed) for index in range(min(size, len(MINPACK)))]
    return [planted(name, index, seed) for index in range(size)]


def planted(name: str, index: int, seed: int) -> Problem:
    """A random problem, from a start drawn around its root."""
    equations = Drawn(name, index, seed)
    root, _ = equations.root()
    random = Random(f"start {name} {index} {seed}")
    start = [x + SPREAD * random.uniform(-1, 1) for x in root]
    return Problem(f"{name}-{index + 1}", as_text(start), equations, stand_in=True)


def from_minpack(index: int, seed: int) -> Problem:
    """One of MINPACK's problems, from a start drawn around its own."""
    problem = PROBLEMS[MINPACK[index]]
    random = Random(f"start minpack {index} {seed}")
    start = [x + random.uniform(-0.5, 0.5) * max(abs(x), 0.5) for x in map(float, problem.start)]
    return replace(problem, name=f"minpack-{problem.name}", start=as_text(start))


def as_text(start: list[float]) -> tuple[str, ...]:
    return tuple(f"{x:.6g}" for x in start)
