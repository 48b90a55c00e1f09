"""Barnes's generalised secant method (1965)."""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import Any

from ..increments import checked_increments, read_increments
from ..linear import along, diagonal, difference_jacobian, dot, length, minus, plus, solve
from ..run import Context, Function, Result, Run, Stalled, Vector, require_choice

JACOBIANS = ("differences", "identity")


def orthogonal_direction(ctx: Context, earlier: Iterable[Vector], step: Vector) -> Vector:
    """z: the unit vector along what is left of `step` after Gram-Schmidt against the earlier steps."""
    basis: list[Vector] = []
    for original in (*earlier, step):
        rest = original
        for unit in basis:
            rest = along(rest, -dot(unit, rest), unit)
        if length(ctx, rest) <= ctx.sqrt(ctx.eps) * length(ctx, original):  # + dependent steps: start afresh
            basis, rest = [], original
        size = length(ctx, rest)
        basis.append([value / size for value in rest])
    return basis[-1]


def barnes(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    jacobian: str = "differences",
    h: Any = "0.001",
    tolerance: Any = "1e-6",
    max_evaluations: int = 500,
    max_iterations: int | None = None,
) -> Result:
    """`jacobian` chooses the first B."""
    require_choice("jacobian", jacobian, JACOBIANS)
    h = checked_increments(h, len(x0))
    with Run(ctx, f, x0, tolerance, max_evaluations, max_iterations) as run:
        x, fx = run.start()
        B = (
            diagonal(ctx, len(x))
            if jacobian == "identity"
            else difference_jacobian(run.evaluate, x, fx, read_increments(ctx, h))
        )
        earlier: deque[Vector] = deque(maxlen=len(x) - 1)
        while True:
            step = [-value for value in solve(B, fx)]  # (2.3)
            x, old = plus(x, step), x  # (2.4)
            if not any(minus(x, old)):
                raise Stalled("stalled: the step no longer changes x")
            fx = run.evaluate(x)
            run.accept(x, fx)
            z = orthogonal_direction(ctx, earlier, step)
            scale = dot(z, step)
            B = [along(row, value / scale, z) for row, value in zip(B, fx)]  # (2.5)
            earlier.append(step)
    return run.result
