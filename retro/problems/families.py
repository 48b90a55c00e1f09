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


class Dice:
    """The random numbers of one problem, as numbers of one machine."""

    def __init__(self, ctx: Context, random: Random, n: int) -> None:
        self.ctx, self.random, self.n = ctx, random, n

    def vector(self, low: float, high: float) -> Vector:
        return [self.ctx.mpf(round(64 * self.random.uniform(low, high)) / 64) for _ in range(self.n)]

    def matrix(self, low: float, high: float, diagonal: int = 0) -> Matrix:
        rows = [self.vector(low, high) for _ in range(self.n)]
        return [[value + diagonal * (i == j) for j, value in enumerate(row)] for i, row in enumerate(rows)]


def coupled(dice: Dice, term: Callable[[Real, Real], Real], low: float, high: float) -> Function:
    """A x + B term(x, c), with c between the bounds."""
    a, b, c = dice.matrix(-0.5, 0.5, 1), dice.matrix(-0.5, 0.5, 2), dice.vector(low, high)
    return lambda x: plus(times(a, x), times(b, list(map(term, x, c))))


def network(dice: Dice, flow: Callable[[Real, Real, Real], Real], low: float, high: float) -> Function:
    """A chain of nodes, each with a leak. flow(from, to, c) passes along each link, and out of the last node."""
    leaks, c, outside = dice.vector(0.1, 1), dice.vector(low, high), dice.ctx.one / 4

    def g(x: Vector) -> Vector:
        flows = list(map(flow, x, [*x[1:], outside], c))
        return [leak * xi + out - into for leak, xi, out, into in zip(leaks, x, flows, [0, *flows])]

    return g


def quadratic(ctx: Context, dice: Dice) -> Function:
    a, b, c = dice.matrix(-1, 1, 2), dice.matrix(-1, 1), dice.matrix(-1, 1)
    return lambda x: [u + v * w / 2 for u, v, w in zip(times(a, x), times(b, x), times(c, x))]


def springs(ctx: Context, dice: Dice) -> Function:
    return network(dice, lambda a, b, c: (a - b) * (1 + c * (a - b) ** 2), 0.5, 4)


def exponential(ctx: Context, dice: Dice) -> Function:
    return coupled(dice, lambda x, c: ctx.exp(c * x), 0.2, 1)


def logarithmic(ctx: Context, dice: Dice) -> Function:
    return coupled(dice, lambda x, c: c * ctx.ln(abs(x)), 0.5, 3)


def pipes(ctx: Context, dice: Dice) -> Function:
    """Flow as a fractional power of the drop in head, as in a hydraulic system."""
    return network(dice, lambda a, b, c: (a - b) * ((a - b) ** 2 + 0.0625) ** (c / 2), -0.5, 0.9)


def powers(ctx: Context, dice: Dice) -> Function:
    return coupled(dice, lambda x, c: x * abs(x) ** c, 0.2, 1.5)


def trigonometric(ctx: Context, dice: Dice) -> Function:
    a, b = dice.matrix(-1, 1), dice.matrix(-1, 1, 3)
    return lambda x: plus(times(a, [ctx.cos(xj / 2) for xj in x]), times(b, [ctx.sin(xj / 2) for xj in x]))


def reactions(ctx: Context, dice: Dice) -> Function:
    """Mass action: each rate is the product of two concentrations."""
    a, b = dice.matrix(-0.5, 0.5, 2), dice.matrix(0, 1)
    return lambda x: [u + xi * v for u, xi, v in zip(times(a, x), x, times(b, x))]


def saturating(ctx: Context, dice: Dice) -> Function:
    return coupled(dice, lambda x, c: 4 * x / (c + abs(x)), 0.2, 2)


def arctangent(ctx: Context, dice: Dice) -> Function:
    a, centre = dice.matrix(-1, 1, 2), dice.vector(0.5, 2)
    return lambda x: [xi / 4 + ctx.atan(u) for xi, u in zip(x, times(a, minus(x, centre)))]


def distances(ctx: Context, dice: Dice) -> Function:
    beacons = dice.matrix(-1, 1, -3)
    return lambda x: [ctx.sqrt(dot(gap, gap)) for gap in (minus(x, beacon) for beacon in beacons)]


def products(ctx: Context, dice: Dice) -> Function:
    """Each equation is a product of fractional powers of all the unknowns."""
    exponents = dice.matrix(-0.4, 0.4, 1)
    return lambda x: [ctx.exp(value) for value in times(exponents, [ctx.ln(abs(xj)) for xj in x])]


def exchangers(ctx: Context, dice: Dice) -> Function:
    """Heat passes as a temperature difference over a logarithm, as in a steam-raising unit."""
    return network(dice, lambda a, b, c: c * (a + b / 8 + 3) / ctx.ln(2 + (a * a + 12) / (b * b + 1)), 0.5, 3)


def radiation(ctx: Context, dice: Dice) -> Function:
    return network(dice, lambda a, b, c: a - b + c * (a**4 - b**4), 0.02, 0.5)


def valleys(ctx: Context, dice: Dice) -> Function:
    """Rosenbrock's curved valley, in a chain."""
    steep, bend = dice.vector(1, 6), dice.vector(0.1, 0.6)
    return lambda x: [x[0], *(s * (b - c * a * a) for a, b, s, c in zip(x, x[1:], steep, bend))]


def kepler(ctx: Context, dice: Dice) -> Function:
    a, eccentricity = dice.matrix(-0.2, 0.2, 1), dice.vector(0.3, 0.9)
    return lambda x: [u - e * ctx.sin(xi) for u, e, xi in zip(times(a, x), eccentricity, x)]


def transfer(ctx: Context, dice: Dice) -> Function:
    """In the form of Chandrasekhar's H-equation."""
    kernel = dice.matrix(0, 1)
    return lambda x: [xi - 8 / (2 + abs(u)) for xi, u in zip(x, times(kernel, x))]


def diodes(ctx: Context, dice: Dice) -> Function:
    return network(dice, lambda a, b, c: ctx.exp(c * (a - b)) + (a - b) / 4, 0.3, 1.5)


def entropy(ctx: Context, dice: Dice) -> Function:
    return coupled(dice, lambda x, c: x * ctx.ln(c + x * x), 1, 2)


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
        return [round(64 * random.uniform(0.5, 2)) / 64 for _ in range(2 + self.number % 4)], random

    def __call__(self, ctx: Context) -> System:
        root, random = self.root()
        g = KINDS[self.family](ctx, Dice(ctx, random, len(root)))
        target = list(g([ctx.mpf(value) for value in root]))
        return System(lambda x: minus(list(g(x)), target))


def family(name: str, size: int, seed: int) -> list[Problem]:
    """Its first `size` problems. MINPACK has fourteen at most, each from a start drawn around its own."""
    problems = []
    for i in range(min(size, len(MINPACK)) if name == "minpack" else size):
        random = Random(f"start {name} {i} {seed}")
        if name == "minpack":
            problem = replace(PROBLEMS[MINPACK[i]], name=f"minpack-{MINPACK[i]}")
            start = [x + random.uniform(-0.5, 0.5) * max(abs(x), 0.5) for x in map(float, problem.start)]
        else:
            problem = Problem(f"{name}-{i + 1}", (), drawn := Drawn(name, i, seed), stand_in=True)
            start = [x + SPREAD * random.uniform(-1, 1) for x in drawn.root()[0]]
        problems.append(replace(problem, start=tuple(f"{x:.6g}" for x in start)))
    return problems
