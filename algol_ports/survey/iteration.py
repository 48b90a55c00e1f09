"""Functional iteration: Newton's method and successive substitution."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ..increments import Increments, checked_increments, read_increments
from ..linear import along, difference_jacobian, length, minus, solve
from ..run import Context, Function, Matrix, Real, Result, Run, Vector, number
from ..system import as_system


def newton_points(
    ctx: Context,
    f: Callable[[Vector], Vector],
    x: Vector,
    fx: Vector,
    h: Increments,
    max_step: Real = None,
    jac: Callable[[Vector], Matrix] | None = None,
) -> Iterator[tuple[Vector, Vector]]:
    """Newton's iterates and their residuals, without end."""
    while True:
        change = solve(jac(x) if jac else difference_jacobian(f, x, fx, h), fx)
        if max_step is not None and (size := length(ctx, change)) > max_step:
            change = [value * (max_step / size) for value in change]
        x = minus(x, change)
        fx = f(x)
        yield x, fx


def newton(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    max_step: Any = None,
    h: Any = "0.001",
    tolerance: Any = "1e-6",
    max_evaluations: int = 500,
    max_iterations: int | None = None,
) -> Result:
    """Newton's method. `max_step` limits the length of each change in x."""
    h = checked_increments(h, len(x0))
    with Run(ctx, f, x0, tolerance, max_evaluations, max_iterations) as run:
        limit = None if max_step is None else number(ctx, max_step)
        for x, fx in newton_points(ctx, run.evaluate, *run.start(), read_increments(ctx, h), limit, as_system(f).jac):
            run.accept(x, fx)
    return run.result


def substitution(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    relaxation: Any = 1,
    tolerance: Any = "1e-6",
    max_evaluations: int = 500,
    max_iterations: int | None = None,
) -> Result:
    """Iterate x = G(x), where G(x) = x - relaxation f(x). For a G of your own, pass f(x) = x - G(x)."""
    with Run(ctx, f, x0, tolerance, max_evaluations, max_iterations) as run:
        x, fx = run.start()
        factor = -number(ctx, relaxation)
        while True:
            x = along(x, factor, fx)
            fx = run.evaluate(x)
            run.accept(x, fx)
    return run.result
