"""Newton's method for findroot's systems, scaled so that the sizes of the unknowns and the equations do not matter."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from .calculus import NO_VALUE, Function, Machine, MpMatrix, Residuals, largest, power_near, rescaled
from .number import Number


class Equilibrated(NamedTuple):
    """A matrix with each row, and then each column, divided by a power of two."""

    matrix: MpMatrix
    row_units: list[Number]
    column_units: list[Number]


def damped_newton(
    ctx: Machine, residuals: Residuals, x: MpMatrix, jacobian: Function | None, tolerance: Number, steps: int
) -> MpMatrix:
    """The point that Newton's method reaches from x, when each step is halved until it reduces the residuals.

    It differs from mpmath's in scaling the rows and columns, and in a halving that ends under directed rounding too.
    """
    fx = ctx.matrix(residuals(x))
    for _ in range(steps):
        if not any(fx):
            break
        slopes = ctx.matrix(jacobian(*x)) if jacobian else difference_jacobian(ctx, residuals, x, fx)
        slopes, row_units, column_units = equilibrated(ctx, slopes, [power_near(ctx, xj) for xj in x])
        try:
            scaled_step = ctx.lu_solve(slopes, ctx.matrix(divided(ctx, fx, row_units)))
            step = ctx.matrix(divided(ctx, scaled_step, column_units))
        except (ZeroDivisionError, ValueError):  # singular, so x is as good as it will get
            break
        for _ in range(ctx.prec):
            with suppress(*NO_VALUE):
                trial = ctx.matrix(residuals(x - step))
                if scaled_norm(ctx, trial, row_units) < scaled_norm(ctx, fx, row_units):
                    break
            step /= 2
        else:  # no step is short enough to help
            break
        x, fx = x - step, trial
        if all(abs(change) <= tolerance * abs(xj) for change, xj in zip(step, x)):
            break
    return x


def difference_jacobian(ctx: Machine, residuals: Residuals, x: MpMatrix, fx: MpMatrix) -> MpMatrix:
    """A Jacobian by differences. Each entry takes the least step at which it no longer changes with the step."""
    slopes = ctx.matrix(len(fx), len(x))
    half_bits = ctx.arithmetic.least_precision // 2
    for j in range(len(x)):
        h = power_near(ctx, x[j]) * 2.0**-half_bits if x[j] else ctx.mpf(2.0**-80)
        unsettled = set(range(len(fx)))
        previous = [ctx.zero] * len(fx)
        with suppress(*NO_VALUE):
            while unsettled and h < max(abs(x[j]), ctx.one) * 2.0**40:
                moved = x.copy()
                moved[j] += h
                column = [(there - here) / h for there, here in zip(residuals(moved), fx)]
                for i in list(unsettled):
                    if not column[i]:
                        continue
                    if abs(column[i] - previous[i]) <= abs(column[i]) / 8:
                        slopes[i, j] = column[i]
                        unsettled -= {i}
                    elif not slopes[i, j]:  # the first that is not zero serves, should they never agree
                        slopes[i, j] = column[i]
                h, previous = h * 16, column
    return slopes


def equilibrated(ctx: Machine, a: MpMatrix, sizes: Sequence[Number]) -> Equilibrated:
    """Scale a matrix so that its rows and columns are all of about the same size. `sizes` are those of the unknowns."""
    rows = a.tolist()
    row_units = [power_near(ctx, largest(value * size for value, size in zip(row, sizes))) for row in rows]
    rows = [[rescaled(ctx, value, unit, -1) for value in row] for row, unit in zip(rows, row_units)]
    column_units = [power_near(ctx, largest(column)) for column in zip(*rows)]
    matrix = ctx.matrix([divided(ctx, row, column_units) for row in rows])
    return Equilibrated(matrix, row_units, column_units)


def divided(ctx: Machine, values: Iterable[Number], units: Sequence[Number]) -> list[Number]:
    """Each value over its unit, exactly."""
    return [rescaled(ctx, value, unit, -1) for value, unit in zip(values, units)]


def scaled_norm(ctx: Machine, values: Iterable[Number], units: Sequence[Number]) -> Number:
    return ctx.norm(divided(ctx, values, units), ctx.inf)
