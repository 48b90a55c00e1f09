"""Davidon's two ways (1959) to adjust H, an estimate of the inverse Hessian of phi = f'f."""

from collections.abc import Sequence
from typing import Any

from ..increments import checked_increments, read_increments
from ..line_minimum import line_minimum
from ..linear import along, diagonal, dot, minus, times
from ..run import Context, Function, Matrix, Real, Result, Run, Stalled, Vector, number
from .descent import gradient


def stretch(H: Matrix, v: Vector, b: Real) -> Matrix:
    """H + b (Hv)(Hv)' / v'Hv. It multiplies both Hv and the determinant by 1 + b."""
    hv = times(H, v)
    scale = b / dot(v, hv)
    return [along(row, scale * value, hv) for row, value in zip(H, hv)]


def davidon1(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    h: Any = "1e-5",
    tolerance: Any = "1e-6",
    max_evaluations: int = 2000,
    max_iterations: int | None = None,
) -> Result:
    """Find the minimum along -H grad, and stretch H so that one step would have reached it."""
    h = checked_increments(h, len(x0))
    with Run(ctx, f, x0, tolerance, max_evaluations, max_iterations) as run:
        x, fx = run.start()
        H, h = diagonal(ctx, len(x)), read_increments(ctx, h)
        while True:
            slopes = gradient(run, x, fx, h)
            best = line_minimum(ctx, run.evaluate, x, fx, [-value for value in times(H, slopes)])[0]
            if not best.t:
                raise Stalled("stalled: no step along the search direction lowers f'f")
            x, fx = best.x, best.f
            run.accept(x, fx, t=best.t)
            H = stretch(H, slopes, abs(best.t) - 1)
    return run.result


def davidon2(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    bound: Any = "4",
    h: Any = "1e-5",
    tolerance: Any = "1e-6",
    max_evaluations: int = 2000,
    max_iterations: int | None = None,
) -> Result:
    """With no line search: H - b (Hg)(Hg)', where g is the gradient at the test point and b = 1 / g'H(g - grad).

    The scan has lost b; this one makes H map the change of gradient to the step. Davidon's rules for bounding
    the determinant are not given, so here one update may change it by at most the factor `bound`.
    """
    h = checked_increments(h, len(x0))
    with Run(ctx, f, x0, tolerance, max_evaluations, max_iterations) as run:
        x, fx = run.start()
        H, h, bound = diagonal(ctx, len(x)), read_increments(ctx, h), number(ctx, bound)
        slopes = gradient(run, x, fx, h)
        while True:
            test = minus(x, times(H, slopes))
            if test == x:
                raise Stalled("stalled: the step no longer changes x")
            f_test = run.evaluate(test)
            lower = dot(f_test, f_test) < dot(fx, fx)
            if lower:
                run.accept(test, f_test)
            g = gradient(run, test, f_test, h)
            hg = times(H, g)
            change = dot(hg, minus(g, slopes))
            factor = abs(1 - dot(hg, g) / change) if change else bound
            H = stretch(H, g, max(1 / bound, min(factor, bound)) - 1)
            if lower:
                x, fx, slopes = test, f_test, g
    return run.result
