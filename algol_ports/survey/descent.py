"""Steepest descent on phi = f'f, as Householder and Booth give it."""

from collections.abc import Callable, Sequence
from typing import Any

from ..increments import Increments, checked_increments, increment_along, read_increments
from ..line_minimum import Sample, sample
from ..linear import difference_jacobian, dot, length, row_times
from ..run import Context, Function, Real, Result, Run, Stalled, Vector

Exploration = Callable[[Run, Vector, Real, Vector, Increments], list[Sample]]  # from x, phi, the gradient and h


def gradient(run: Run, x: Vector, f: Vector, h: Increments) -> Vector:
    """2 J'f. Differencing f, not phi, keeps the gradient zero at a root."""
    slopes = [2 * value for value in row_times(f, difference_jacobian(run.evaluate, x, f, h))]
    if not any(slopes):
        raise Stalled("stalled at a level point of f'f that is not a root")
    return slopes


def newton_on_the_slope(run: Run, x: Vector, phi: Real, slopes: Vector, h: Increments) -> list[Sample]:
    first = length(run.ctx, slopes)
    v = [value / first for value in slopes]
    h = increment_along(run.ctx, h, v)
    ahead, behind = sample(run.evaluate, x, h, v), sample(run.evaluate, x, -h, v)
    second = (ahead.phi - 2 * phi + behind.phi) / (h * h)
    # A negative phi'' leads towards a maximum, so the step is taken the other way.
    newton = [sample(run.evaluate, x, -first / abs(second), v)] if second else []
    return [*newton, ahead, behind]


def booths_parabola(run: Run, x: Vector, phi: Real, slopes: Vector, h: Increments) -> list[Sample]:
    scale = -phi / (2 * dot(slopes, slopes))
    v = [scale * value for value in slopes]
    one, two = sample(run.evaluate, x, run.ctx.one, v), sample(run.evaluate, x, run.ctx.mpf(2), v)
    second = phi - 2 * one.phi + two.phi
    vertex = [sample(run.evaluate, x, (3 * phi - 4 * one.phi + two.phi) / (2 * abs(second)), v)] if second else []
    return [*vertex, one, two]


def descend(run: Run, explore: Exploration, h: Any) -> Result:
    """The survey's rule of thumb: go on from the smallest value that was computed."""
    h = checked_increments(h, len(run.x0))
    with run:
        x, fx = run.start()
        h = read_increments(run.ctx, h)
        while True:
            slopes, phi = gradient(run, x, fx, h), dot(fx, fx)
            best = min(explore(run, x, phi, slopes, h), key=lambda each: each.phi)
            if best.phi >= phi:
                raise Stalled("stalled: no step along the gradient lowers f'f")
            x, fx = best.x, best.f
            run.accept(x, fx, t=best.t)
    return run.result


def steepest_descent(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    h: Any = "0.001",
    tolerance: Any = "1e-6",
    max_evaluations: int = 2000,
    max_iterations: int | None = None,
) -> Result:
    """X - V phi'/phi'', with V the unit gradient. The scan has lost this formula; it is Newton's step on phi'."""
    return descend(Run(ctx, f, x0, tolerance, max_evaluations, max_iterations), newton_on_the_slope, h)


def booth(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    h: Any = "0.001",
    tolerance: Any = "1e-6",
    max_evaluations: int = 2000,
    max_iterations: int | None = None,
) -> Result:
    """The minimum of the parabola through X, X + V and X + 2V, with V = -phi grad / (2 grad'grad)."""
    return descend(Run(ctx, f, x0, tolerance, max_evaluations, max_iterations), booths_parabola, h)
