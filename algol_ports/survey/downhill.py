"""Ward's and Lance's downhill methods, which sample the test function phi = sum of |f_i|."""

from collections.abc import Callable, Sequence
from typing import Any

from ..increments import Increments, checked_increments, halved, largest, per_unknown, read_increments
from ..linear import along, minus, moved
from ..run import Context, Function, Real, Result, Run, Stalled, Vector, number, shown

Point = tuple[Vector, Vector]  # x and f(x)
TestFunction = Callable[[Vector], Real]
Proposal = Callable[[Run, Point, Increments, TestFunction], Point]


def total(f: Vector) -> Real:
    return sum(map(abs, f))


def best_neighbour(run: Run, point: Point, h: Increments, phi: TestFunction) -> Point:
    """Ward: the lowest of the points at a distance h along each axis."""
    h = per_unknown(h, len(point[0]))
    neighbours = [moved(point[0], k, step) for k, hk in enumerate(h) for step in (hk, -hk)]
    return min(((x, run.evaluate(x)) for x in neighbours), key=lambda neighbour: phi(neighbour[1]))


def down_the_differences(run: Run, point: Point, h: Increments, phi: TestFunction) -> Point:
    """Lance's first formula, X + [phi(X) - phi(X + h e_i)] e_i, as far as the scan preserves it."""
    x, here = point[0], phi(point[1])
    h = per_unknown(h, len(x))
    x = [xi + (here - phi(run.evaluate(moved(x, k, h[k])))) for k, xi in enumerate(x)]
    return x, run.evaluate(x)


def down_the_central_differences(run: Run, point: Point, h: Increments, phi: TestFunction) -> Point:
    """His second formula, X + [phi(X - h e_i) - phi(X + h e_i)] e_i / 2. The scan has lost the half."""
    x = point[0]
    x = [
        x[k] + (phi(run.evaluate(moved(x, k, -hk))) - phi(run.evaluate(moved(x, k, hk)))) / 2
        for k, hk in enumerate(per_unknown(h, len(x)))
    ]
    return x, run.evaluate(x)


def along_the_trough(run: Run, point: Point, trial: Point, h: Increments) -> Point | None:
    """The survey's remedy: go to where a residual changes sign, then take one step with it left out of phi.

    The survey does not say whose step. It is Ward's here, since Lance's differences vanish h/2 short of a minimum.
    """
    (x, f), (x1, f1) = point, trial
    j = next((j for j in range(len(f)) if f[j] != f1[j] and min(f[j], f1[j]) <= 0 <= max(f[j], f1[j])), None)
    if j is None or len(f) == 1:
        return None

    def others(f: Vector) -> Real:
        return total(f[:j] + f[j + 1 :])

    x = along(x, f[j] / (f[j] - f1[j]), minus(x1, x))
    trough = x, run.evaluate(x)
    step = best_neighbour(run, trough, h, others)
    # + It must also beat the point that it left, or the remedy and the next step can undo each other for ever.
    return step if others(step[1]) < others(trough[1]) and total(step[1]) < total(f) else None


def downhill(run: Run, propose: Proposal, h: Any, min_step: Any, remedy: bool) -> Result:
    h = checked_increments(h, len(run.x0))
    with run:
        point = run.start()
        h, min_step = read_increments(run.ctx, h), number(run.ctx, min_step)
        while largest(h) >= min_step:
            trial = propose(run, point, h, total)
            if total(trial[1]) < total(point[1]):
                point = trial
                run.accept(*point, move="downhill", h=h)
            elif remedy and (rescue := along_the_trough(run, point, trial, h)):
                point = rescue
                run.accept(*point, move="remedy", h=h)
            else:
                h = halved(h)
        raise Stalled(f"stalled: no step of {shown(min_step)} or more leads downhill")
    return run.result


def ward(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    h: Any = "0.5",
    min_step: Any = "1e-9",
    remedy: bool = False,
    tolerance: Any = "1e-6",
    max_evaluations: int = 2000,
    max_iterations: int | None = None,
) -> Result:
    """Move to the best point a step h away along an axis. When none is lower, halve h."""
    return downhill(Run(ctx, f, x0, tolerance, max_evaluations, max_iterations), best_neighbour, h, min_step, remedy)


def lance(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    h: Any = "0.5",
    min_step: Any = "1e-9",
    central: bool = False,
    remedy: bool = False,
    tolerance: Any = "1e-6",
    max_evaluations: int = 2000,
    max_iterations: int | None = None,
) -> Result:
    """Move by the differences of phi over a step h along each axis. When that is no lower, halve h."""
    propose = down_the_central_differences if central else down_the_differences
    return downhill(Run(ctx, f, x0, tolerance, max_evaluations, max_iterations), propose, h, min_step, remedy)
