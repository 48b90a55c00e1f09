"""Wolfe's secant method (1959). The numbers are those of the steps in chapter II."""

from collections.abc import Sequence
from typing import Any

from ..increments import checked_increments, per_unknown
from ..linear import dot, inverse, moved, row_times, times, transpose
from ..run import Context, Function, Matrix, Result, Run, Singular, Vector, number


def replace_column(inverted: Matrix, j: int, p: Vector) -> Matrix:
    """(8): the inverse of A once its column j is replaced by p."""
    q = times(inverted, p)
    if not q[j]:
        raise Singular("singular matrix: the n + 1 points have collapsed")
    return [
        [value / q[j] for value in row] if i == j else [a - b * (q[i] / q[j]) for a, b in zip(row, inverted[j])]
        for i, row in enumerate(inverted)
    ]


def wolfe(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    h: Any = "0.1",
    tolerance: Any = "1e-6",
    max_evaluations: int = 500,
    max_iterations: int | None = None,
) -> Result:
    """The n + 1 first guesses are x0, and x0 moved by h along each axis."""
    h = checked_increments(h, len(x0))
    with Run(ctx, f, x0, tolerance, max_evaluations, max_iterations) as run:
        x, fx = run.start()
        points = [x, *(moved(x, k, number(ctx, hk)) for k, hk in enumerate(per_unknown(h, len(x))))]  # (1)
        values = [fx, *map(run.evaluate, points[1:])]
        sizes = [dot(value, value) for value in values]
        inverted = inverse(ctx, transpose([[*value, ctx.one] for value in values]))  # (2)
        while True:
            x = row_times([row[-1] for row in inverted], points)  # (3) and (4)
            fx = run.evaluate(x)
            j = sizes.index(max(sizes))  # (6)
            run.accept(x, fx, replaced=j)  # (5)
            points[j], sizes[j] = x, dot(fx, fx)  # (7)
            inverted = replace_column(inverted, j, [*fx, ctx.one])
    return run.result
