"""A stand-in for Sen's lost cases 4-6: the clamped shallow spherical cap under pressure.

These are the usual axisymmetric equations, not checked against the report that she used. With r in [0, 1],
L = d2/dr2 + (3/r) d/dr, m = mu^2 and Poisson's ratio nu = 1/3 (our choice):

    L u = m (u s + 2 sqrt(2) lambda)      u'(0) = 0,  u(1) = 1
    L s = m (1 - u^2)                     s'(0) = 0,  s'(1) + (1 - nu) s(1) = 0

u is the deformed slope over the original, s the radial stress, and lambda the pressure over the classical
buckling pressure. Collocation at six Gauss-Legendre points of t = r^2 leaves six cubic equations in u, which
(1, ..., 1) solves at lambda = 0, as in the thesis. x1 is the innermost u.
"""

from functools import cache, partial
from typing import Any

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

    def inverse(edge: Any) -> list[list[str]]:
        # L t^(k+1) = 4 (k+1) (k+2) t^k, and a constant is added to meet the edge condition.
        rows = [[(t ** (k + 1) - edge(k + 1)) / (4 * (k + 1) * (k + 2)) for k in range(POINTS)] for t in nodes]
        return [[wide.nstr(value, 50) for value in row] for row in (wide.matrix(rows) * to_coefficients).tolist()]

    return inverse(lambda power: 1), inverse(lambda power: 1 + 3 * power)  # 3 is 2 / (1 - nu)


def shallow_cap(mu2: str) -> Problem:
    return Problem("shallow-cap", ("1",) * POINTS, partial(bind, mu2=mu2), has_parameter=True, stand_in=True)


def bind(ctx: Context, mu2: str) -> System:
    m = number(ctx, mu2)
    slope, stress = ([[m * ctx.mpf(text) for text in row] for row in matrix] for matrix in inverse_operators())
    pressure = ctx.sqrt(8)
    load = [-value for value in times(slope, [pressure] * POINTS)]

    def pg(g: Real, u: Vector) -> Vector:
        s, p = times(stress, [1 - ui * ui for ui in u]), pressure * g
        return [ui - 1 - value for ui, value in zip(u, times(slope, [ui * si + p for ui, si in zip(u, s)]))]

    def pjac(g: Real, u: Vector) -> Matrix:
        s = times(stress, [1 - ui * ui for ui in u])
        columns = [
            times(slope, [(s[k] if k == j else 0) - 2 * u[k] * stress[k][j] * u[j] for k in range(POINTS)])
            for j in range(POINTS)
        ]
        return [[int(i == j) - columns[j][i] for j in range(POINTS)] for i in range(POINTS)]

    return System(partial(pg, ctx.one), pg=pg, pgam=lambda g, u: load, pjac=pjac)
