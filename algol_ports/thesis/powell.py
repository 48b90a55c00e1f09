"""Powell's least squares without derivatives (1965)."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..increments import Increments, checked_increments, read_increments
from ..line_minimum import line_minimum
from ..linear import along, diagonal, difference_jacobian, dot, length, row_times, solve, times, transpose
from ..run import Context, Function, Result, Run, Singular, Stalled, Vector


def normalised(ctx: Context, d: Vector, gamma: Vector) -> tuple[Vector, Vector]:
    """(2.31): scale a direction so that the derivative of f along it has length 1."""
    size = length(ctx, gamma)
    if not size:
        raise Singular("singular Jacobian: f does not change along a direction")
    return [value / size for value in d], [value / size for value in gamma]


def powell(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    h: Any = "0.001",
    tolerance: Any = "1e-6",
    max_evaluations: int = 500,
    max_iterations: int | None = None,
) -> Result:
    h = checked_increments(h, len(x0))
    with Run(ctx, f, x0, tolerance, max_evaluations, max_iterations) as run:
        run.start()
        # + When the directions become dependent or lead nowhere, start again from the axes.
        while True:
            before = dot(run.fun, run.fun)
            iterate(run, read_increments(ctx, h))
            if dot(run.fun, run.fun) >= before:
                raise Stalled("stalled: no direction lowers the sum of squares")
    return run.result


def iterate(run: Run, h: Increments) -> None:
    ctx, x, fx = run.ctx, run.x, run.fun
    slopes = transpose(difference_jacobian(run.evaluate, x, fx, h))  # (2.32)
    pairs = [normalised(ctx, axis, slope) for axis, slope in zip(diagonal(ctx, len(x)), slopes)]
    d, gamma = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    with suppress(Singular):
        while True:
            p = [-value for value in times(gamma, fx)]
            q = solve([times(gamma, row) for row in gamma], p)  # (2.34)
            if not any(q):
                return
            delta = row_times(q, d)  # (2.33)
            best, second, *_ = line_minimum(ctx, run.evaluate, x, fx, delta)
            if not best.t:
                return
            x, fx = best.x, best.f
            gains = [abs(pi * qi) for pi, qi in zip(p, q)]
            j = gains.index(max(gains))
            run.accept(x, fx, t=best.t, replaced=j)
            u = [(a - b) / (best.t - second.t) for a, b in zip(best.f, second.f)]  # (2.35)
            # (2.36) makes the derivative orthogonal to f, which in one dimension would leave nothing of it.
            d[j], gamma[j] = normalised(ctx, delta, along(u, -dot(u, fx) / best.phi, fx) if len(x) > 1 else u)
