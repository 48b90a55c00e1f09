"""A stand-in for Sen's lost cases 4-6: the clamped shallow spherical cap under pressure.

These are the usual axisymmetric equations, not checked against the report that she used. With r in [0, 1],
L = d2/dr2 + (3/r) d/dr, m = mu^2 and Poisson's ratio nu = 1/3 (our choice):

    L u = m (u s + 2 sqrt(2) lambda)      u'(0) = 0,  u(1) = 1
    L s = m (1 - u^2)                     s'(0) = 0,  s'(1) + (1 - nu) s(1) = 0

u is the deformed slope over the original, s the radial stress, and lambda the pressure over the classical
buckling pressure. Collocation at six Gauss-Legendre points of t = r^2 leaves six cubic equations in u, which
(1, ..., 1) solves at lambda = 0, as in the thesis. x1 is the innermost u.
"""

from collections.abc import Callable
from functools import cache, partial

from mpmath import MPContext

from algol_ports import System
from algol_ports.linear import times
from algol_ports.run import Context, Matrix, Real, Vector, number

from .problem import Problem

POINTS = 6


@cache
def inverse_operators() -> tuple[list[list[str]], list[list[str]]]:
    """The inverse of L at the points, under u's edge condition and under s's, as decimals for any machine."""
    wide = MPContext()
    wide.dps = 60
    nodes = sorted((x + 1) / 2 for x in wide.gauss_quadrature(POINTS, "legendre")[0])
    to_coefficients = wide.matrix([[t**k for k in range(POINTS)] for t in nodes]) ** -1

    def inverse(edge: Callable[[int], int]) -> list[list[str]]:
        # L t^(k+1) = 4 (k+1) (k+2) t^k, and the constant edge(k+1) is taken off to meet the edge condition.
        rows = [[(t ** (k + 1) - edge(k + 1)) / (4 * (k + 1) * (k + 2)) for k in range(POINTS)] for t in nodes]
        return [[wide.nstr(value, 50) for value in row] for row in (wide.matrix(rows) * to_coefficients).tolist()]

    return inverse(lambda power: 1), inverse(lambda power: 1 + 3 * power)  # 3 is 2 / (1 - nu)


def shallow_cap(mu2: str) -> Problem:
    """The cap whose shape parameter is mu^2. The parameter of its path is the load, lambda."""
    return Problem("shallow-cap", ("1",) * POINTS, partial(bind, mu2=mu2), has_parameter=True, stand_in=True)


def bind(ctx: Context, mu2: str) -> System:
    m = number(ctx, mu2)
    to_slope, to_stress = (scaled(ctx, m, inverse) for inverse in inverse_operators())
    pressure = ctx.sqrt(8)
    load = [-value for value in times(to_slope, [pressure] * POINTS)]

    def stress(u: Vector) -> Vector:
        return times(to_stress, [1 - ui * ui for ui in u])

    def pg(g: Real, u: Vector) -> Vector:
        s = stress(u)
        p = pressure * g
        deflections = times(to_slope, [ui * si + p for ui, si in zip(u, s)])
        return [ui - 1 - deflection for ui, deflection in zip(u, deflections)]

    def pjac(g: Real, u: Vector) -> Matrix:
        s = stress(u)
        columns = [times(to_slope, product_slopes(j, u, s, to_stress)) for j in range(POINTS)]
        return [[(1 if i == j else 0) - columns[j][i] for j in range(POINTS)] for i in range(POINTS)]

    return System(partial(pg, ctx.one), pg=pg, pgam=lambda g, u: load, pjac=pjac)


def product_slopes(j: int, u: Vector, s: Vector, to_stress: Matrix) -> Vector:
    """The derivative of each u[k] s[k] by u[j]."""
    return [(s[k] if k == j else 0) - 2 * u[k] * to_stress[k][j] * u[j] for k in range(POINTS)]


def scaled(ctx: Context, m: Real, matrix: list[list[str]]) -> Matrix:
    """A matrix of decimals, loaded and multiplied by m."""
    return [[m * ctx.mpf(text) for text in row] for row in matrix]
