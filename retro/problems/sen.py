"""Sen's cases 1-3, with the corrections that published/sen1972.toml lists.

Under her names, pg is the equations at the parameter g (gamma), pgam their derivative by g, and pjac their Jacobian.
"""

from functools import partial

from algol_ports import System
from algol_ports.run import Context, Matrix, Real, Vector

from .problem import Problem


def cubic(a: int, b: int, c: int) -> Problem:
    """The two cubics of cases 1 and 2, which differ in three coefficients."""
    return Problem("sen-cubic", ("15", "-2"), partial(bind_cubic, a=a, b=b, c=c), has_parameter=True)


def bind_cubic(ctx: Context, a: int, b: int, c: int) -> System:
    def pgam(g: Real, x: Vector) -> Vector:
        return [58 + (18 * x[1] + a) * x[1], -158 - (b * x[1] + c) * x[1]]

    def pg(g: Real, x: Vector) -> Vector:
        x1, x2 = x
        slope1, slope2 = pgam(g, x)
        return [
            -71 + x1 + ((-x2 - 13) * x2 - 50) * x2 + g * slope1,
            129 + x1 + ((x2 + 19) * x2 + 106) * x2 + g * slope2,
        ]

    def pjac(g: Real, x: Vector) -> Matrix:
        x2 = x[1]
        return [
            [1, (-3 * x2 - 26) * x2 - 50 + g * (36 * x2 + a)],
            [1, (3 * x2 + 38) * x2 + 106 - g * (2 * b * x2 + c)],
        ]

    return System(partial(pg, ctx.one), pg=pg, pgam=pgam, pjac=pjac)


def polynomial() -> Problem:
    """The three polynomials of case 3."""
    return Problem("sen-polynomial", ("3", "2", "1"), bind_polynomial, has_parameter=True)


def bind_polynomial(ctx: Context) -> System:
    def pgam(g: Real, x: Vector) -> Vector:
        x1, x2, x3 = x
        return [x1 * x2 * x3 + 4 * x2**3, x3 * x2**2 + x1 * x3, (x1**2 + x2**2 + x3**2) * x3]

    def pg(g: Real, x: Vector) -> Vector:
        x1, x2, x3 = x
        slope1, slope2, slope3 = pgam(g, x)
        return [
            g * slope1 + x1**2 + x2 - x1 * x3 - 8,
            g * slope2 - 2 * x1 + x2 / 2 + x3**2 + 4,
            g * slope3 + x1 * x3 - x2**2 + x2 * x3 - 1,
        ]

    def pjac(g: Real, x: Vector) -> Matrix:
        x1, x2, x3 = x
        return [
            [g * x2 * x3 + 2 * x1 - x3, g * (x1 * x3 + 12 * x2**2) + 1, g * x1 * x2 - x1],
            [g * x3 - 2, 2 * g * x2 * x3 + 0.5, g * (x2**2 + x1) + 2 * x3],
            [2 * g * x1 * x3 + x3, 2 * g * x2 * x3 - 2 * x2 + x3, g * (x1**2 + x2**2 + 3 * x3**2) + x1 + x2],
        ]

    return System(partial(pg, ctx.one), pg=pg, pgam=pgam, pjac=pjac)
