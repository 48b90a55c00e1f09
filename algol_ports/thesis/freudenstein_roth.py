"""Freudenstein and Roth's parameter perturbation (1963), from (3.1) to (3.3).

The thesis gives no inner solver and no limits. Here each problem gets Newton's method with differences.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..increments import checked_increments, read_increments
from ..linear import determinant, difference_jacobian, length, minus, solve
from ..run import Context, Function, Real, Result, Run, Solved, Stalled, Stop, Vector, number
from ..system import as_system

NEWTON_LIMIT = 20
PARTS = 1024  # of an increment, which can so be halved ten times


class Stage(NamedTuple):
    k: list[int]  # how far each coefficient has gone, in parts of an increment
    x: Vector
    f: Vector
    size: Real  # of the Jacobian determinant


def perturb(
    family: Callable[[Vector, Vector], Sequence[Real]],
    q: Sequence[Any],
    p: Sequence[Any],
    x0: Sequence[Any],
    *,
    ctx: Context,
    steps: int = 10,
    threshold: Any = "0.001",
    h: Any = "0.001",
    tolerance: Any = "1e-6",
    max_evaluations: int = 5000,
    max_iterations: int | None = None,
) -> Result:
    """Solve family(p, x) = 0, given that x0 solves family(q, x) = 0, by moving the coefficients from q to p.

    All move together in `steps` equal parts. Where that would bring the determinant below `threshold` times its
    first value, each is tried alone, and the one that leaves the largest determinant moves. Where nothing
    can be solved, the increment is halved.
    """
    h = checked_increments(h, len(x0))
    M = steps * PARTS

    def attempt(k: list[int], x: Vector) -> Stage | None:
        c = [last if ki == M else first + (last - first) * ki / M for first, last, ki in zip(start, end, k)]

        def g(x: Vector) -> Vector:
            return run.call(family, c, list(x))

        try:
            f, jacobian = g(x), None
            for _ in range(NEWTON_LIMIT):
                if length(ctx, f) < run.tolerance:
                    return Stage(k, x, f, abs(determinant(ctx, jacobian or difference_jacobian(g, x, f, h))))
                run.require_iteration()
                jacobian = difference_jacobian(g, x, f, h)
                x = minus(x, solve(jacobian, f))
                f = g(x)
                run.nit += 1
        except ArithmeticError as error:
            run.record("failure", cause=str(error))
        return None

    def next_stage(stage: Stage, increment: int) -> tuple[Stage, str] | None:
        ahead = [min(ki + increment, M) for ki in stage.k]
        waiting = [j for j, kj in enumerate(stage.k) if kj < M]
        best = together = attempt(ahead, stage.x)
        if len(waiting) > 1 and not (together and together.size >= least):
            alone = [attempt([*stage.k[:j], ahead[j], *stage.k[j + 1 :]], stage.x) for j in waiting]
            best = max(filter(None, [together, *alone]), key=lambda option: option.size, default=None)
        return (best, "step" if best is together else "selective step") if best else None

    with Run(ctx, None, x0, tolerance, max_evaluations, max_iterations) as run:
        x, h = run.load(), read_increments(ctx, h)
        start, end = ([number(ctx, value) for value in values] for values in (q, p))
        stage = attempt([0] * len(start), x)
        if not stage:
            raise Stop(run.trace[-1]["cause"] if run.trace else "the start does not solve the first problem")
        least, event, increment = number(ctx, threshold) * stage.size, "step", PARTS
        while True:
            run.x, run.fun = stage.x, stage.f
            progress = ctx.mpf(sum(stage.k)) / (M * len(start))
            run.record(event, g=progress, nit=run.nit, nfev=run.nfev, determinant=stage.size, x=stage.x)
            if min(stage.k) == M:
                raise Solved("converged: every coefficient has reached its final value")
            while not (found := next_stage(stage, increment)):
                increment //= 2
                if not increment:
                    raise Stalled(f"stalled {float(progress):.0%} of the way: no next problem can be solved from here")
            (stage, event), increment = found, min(2 * increment, PARTS)
    return run.result


def freudenstein_roth(f: Function, x0: Sequence[Any], *, ctx: Context, **settings: Any) -> Result:
    """Perturb a `System`'s own parameter from 0 to 1, or else the constant term of each equation."""
    pg = as_system(f).pg
    if pg:
        return perturb(lambda c, x: pg(c[0], x), [0], [1], x0, ctx=ctx, **settings)
    f0: Vector = []

    def family(shares: Vector, x: Vector) -> Vector:
        values = list(f(x))
        f0[:] = f0 or values  # the first evaluation is at x0
        return [value - share * first for value, share, first in zip(values, shares, f0)] + values[len(shares) :]

    return perturb(family, [1] * len(x0), [0] * len(x0), x0, ctx=ctx, **settings)
