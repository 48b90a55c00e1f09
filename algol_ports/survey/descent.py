"""Steepest descent on phi = f'f, as Householder and Booth give it."""

from collections.abc import Sequence
from typing import Any

from ..line_minimum import Sample
from ..linear import along, difference_jacobian, dot, length, row_times
from ..run import Context, Function, Real, Result, Run, Stop, Vector, number


def gradient(run: Run, x: Vector, f: Vector, h: Real) -> Vector:
    """2 J'f. Differencing f, not phi, keeps the gradient zero at a root."""
    slopes = [2 * value for value in row_times(f, difference_jacobian(run.evaluate, x, f, h))]
    if not any(slopes):
        raise Stop("stalled at a level point of f'f that is not a root")
    return slopes


def sample(run: Run, x: Vector, t: Real, v: Vector) -> Sample:
    point = along(x, t, v)
    f = run.evaluate(point)
    return Sample(dot(f, f), t, point, f)


def descend(run: Run, phi: Real, samples: list[Sample]) -> tuple[Vector, Vector]:
    """The survey's rule of thumb: go on from the smallest value that was computed."""
    best = min(samples, key=lambda each: each.phi)
    if best.phi >= phi:
        raise Stop("stalled: no step along the gradient lowers f'f")
    run.accept(best.x, best.f, t=best.t)
    return best.x, best.f


def steepest_descent(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    h: Any = "0.001",
    tolerance: Any = "1e-6",
    max_evaluations: int = 2000,
) -> Result:
    """X - V phi'/phi'', with V the unit gradient. The scan has lost this formula; it is Newton's step on phi'."""
    with Run(ctx, f, x0, tolerance, max_evaluations) as run:
        x, fx = run.start()
        h = number(ctx, h)
        while True:
            slopes, phi = gradient(run, x, fx, h), dot(fx, fx)
            first = length(ctx, slopes)
            v = [value / first for value in slopes]
            ahead, behind = sample(run, x, h, v), sample(run, x, -h, v)
            second = (ahead.phi - 2 * phi + behind.phi) / (h * h)
            # A negative phi'' leads towards a maximum, so the step is taken the other way.
            newton = [sample(run, x, -first / abs(second), v)] if second else []
            x, fx = descend(run, phi, [*newton, ahead, behind])
    return run.result


def booth(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    h: Any = "0.001",
    tolerance: Any = "1e-6",
    max_evaluations: int = 2000,
) -> Result:
    """The minimum of the parabola through X, X + V and X + 2V, with V = -phi grad / (2 grad'grad)."""
    with Run(ctx, f, x0, tolerance, max_evaluations) as run:
        x, fx = run.start()
        h = number(ctx, h)
        while True:
            slopes, phi = gradient(run, x, fx, h), dot(fx, fx)
            scale = -phi / (2 * dot(slopes, slopes))
            v = [scale * value for value in slopes]
            one, two = sample(run, x, ctx.one, v), sample(run, x, ctx.mpf(2), v)
            second = phi - 2 * one.phi + two.phi
            vertex = [sample(run, x, (3 * phi - 4 * one.phi + two.phi) / (2 * abs(second)), v)] if second else []
            x, fx = descend(run, phi, [*vertex, one, two])
    return run.result
