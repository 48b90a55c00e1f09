"""What to do once a root is found: look for further ones, or test whether it is multiple."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from ..increments import Increments, checked_increments, per_unknown, read_increments
from ..linear import determinant, length, minus, moved, transpose
from ..run import BudgetSpent, Context, Function, Result, Run, Solved, Vector
from .iteration import newton_points

Equations = Callable[[Vector], Vector]
NEWTON_LIMIT = 40


def first_root(run: Run, h: Increments) -> Vector:
    with suppress(Solved):
        for x, f in newton_points(run.ctx, run.evaluate, *run.start(), h):
            run.accept(x, f)
    return run.x


def root_of(
    run: Run, equations: Equations, x: Vector, h: Increments, nearby: bool = False
) -> tuple[Vector, Vector] | None:
    """A root of some derived equations, and their residuals there, if Newton's method finds one from x."""
    with suppress(ArithmeticError, BudgetSpent):
        for point, f in islice(newton_points(run.ctx, equations, x, equations(x), h), NEWTON_LIMIT):
            run.require_iteration()
            run.nit += 1
            if nearby and not is_near(run, x, point):
                break
            if length(run.ctx, f) < run.tolerance:
                return point, f
    return None


def is_near(run: Run, x: Vector, y: Vector) -> bool:
    """Within the distance at which even a triple root meets the tolerance."""
    distance = length(run.ctx, minus(x, y)) / (2 + length(run.ctx, x))
    return bool(distance**3 < run.tolerance)


def deflated(ctx: Context, f: Equations, roots: list[Vector], power: int) -> Equations:
    """The successor problem: f divided by the distance from each known root, to the given power."""

    def successor(x: Vector) -> Vector:
        values = f(x)
        for root in roots:
            divisor = length(ctx, minus(x, root)) ** power
            values = [value / divisor for value in values]
        return values

    return successor


def deflation(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    roots: int = 2,
    power: int = 1,
    h: Any = "0.001",
    tolerance: Any = "1e-6",
    max_evaluations: int = 2000,
    max_iterations: int | None = None,
) -> Result:
    """Look for up to `roots` roots by Newton's method. x is the last one, and details["roots"] has them all.

    With power 1, f'f is divided by the square distance, which is the survey's choice.
    """
    h = checked_increments(h, len(x0))
    with Run(ctx, f, x0, tolerance, max_evaluations, max_iterations) as run:
        h = read_increments(ctx, h)
        found = run.details["roots"] = [first_root(run, h)]
        start = run.trace[0]["x"]
        # + The successor problem has a pole at each root, and may lead nowhere from x0, so nearby starts follow.
        starts = [start, *(moved(start, k, sign * (1 + abs(xk))) for k, xk in enumerate(start) for sign in (-1, 1))]
        while starts and len(found) < roots:
            guess = root_of(run, deflated(ctx, run.evaluate, found, power), starts[0], h)
            root = guess and root_of(run, run.evaluate, guess[0], h)  # back on the original problem
            if root and not any(is_near(run, known, root[0]) for known in found):
                run.x, run.fun = root
                found.append(run.x)
                run.record("root", nit=run.nit, nfev=run.nfev, norm=length(ctx, run.fun), x=run.x)
            else:
                starts.pop(0)
        raise Solved(f"converged: found {len(found)} of the {roots} roots sought")
    return run.result


def revised(ctx: Context, f: Equations, j: int, h: Increments) -> Equations:
    """Milne's system: equation j gives way to the Jacobian determinant, here by central differences."""

    def equations(x: Vector) -> Vector:
        columns = [
            [value / (2 * hk) for value in minus(f(moved(x, k, hk)), f(moved(x, k, -hk)))]
            for k, hk in enumerate(per_unknown(h, len(x)))
        ]
        values = f(x)
        return [*values[:j], determinant(ctx, transpose(columns)), *values[j + 1 :]]

    return equations


def milne(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    h: Any = "1e-4",
    tolerance: Any = "1e-6",
    max_evaluations: int = 2000,
    max_iterations: int | None = None,
) -> Result:
    """Find a root by Newton's method, then apply Milne's test. details["multiple"] is None if the budget ran out.

    Each equation in turn is discarded. If the revised system has a root nearby that satisfies the discarded
    equation too, the root is multiple, and that better approximation becomes x.
    """
    h = checked_increments(h, len(x0))
    with Run(ctx, f, x0, tolerance, max_evaluations, max_iterations) as run:
        h = read_increments(ctx, h)
        x = first_root(run, h)
        run.details["multiple"] = None
        with suppress(BudgetSpent):
            for j in range(len(x)):
                root = root_of(run, revised(ctx, run.evaluate, j, h), x, h, nearby=True)
                if root and length(ctx, fz := run.evaluate(root[0])) < run.tolerance:
                    run.x, run.fun, run.details["multiple"] = root[0], fz, True
                    run.record("root", nit=run.nit, nfev=run.nfev, discarded=j, norm=length(ctx, fz), x=run.x)
                    raise Solved("converged to a multiple root, or to nearly coincident ones")
        if run.nfev >= max_evaluations or run.nit >= run.max_iterations:
            raise Solved("converged, but the budget was spent before Milne's test ended")
        run.details["multiple"] = False
        raise Solved("converged to a root that Milne's test finds simple")
    return run.result
