"""The test program of sections 7 and 8. Only quadmin was printed; the order of the rest is a reconstruction."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..endings import Exit
from ..increments import checked_increments, read_increments
from ..linear import along, diagonal, difference_jacobian, dot, minus, plus, row_times, solve_many, times
from ..run import Context, Function, Matrix, Real, Result, Run, Vector, require_choice
from ..system import as_system
from .quadmin import Trial, quadmin
from .steps import STEPS, Rule


class Update(NamedTuple):
    """One correction of H, as shown to `on_update`. H is the corrected matrix."""

    nit: int
    x: Vector
    p: Vector
    t: Real
    s: Real
    y: Vector
    H: Matrix


def rank_one(H: Matrix, column: Vector, row: Vector, d: Real) -> Matrix:
    return [[hij - ci * rj / d for hij, rj in zip(hi, row)] for hi, ci in zip(H, column)]


def method1(H: Matrix, p: Vector, y: Vector, s: Real) -> Matrix:
    hy = times(H, y)
    return rank_one(H, along(hy, s, p), row_times(p, H), dot(p, hy))  # (4.5)


def method2(H: Matrix, p: Vector, y: Vector, s: Real) -> Matrix:
    return rank_one(H, along(times(H, y), s, p), y, dot(y, y))  # (4.12)


def method3(H: Matrix, p: Vector, y: Vector, s: Real) -> Matrix:
    """(4.13). The scan is damaged: this is Davidon's update, with the signs that (3.13) requires."""
    hy = times(H, y)
    return rank_one(rank_one(H, hy, row_times(y, H), dot(y, hy)), [s * pi for pi in p], p, dot(p, y))


UPDATES = {"method1": method1, "method2": method2, "method3": method3}
METHODS = (*UPDATES, "constant", "basic")
SEARCHES = ("reducing", "minimising")  # Broyden's own
SEARCH_CHOICES = (*SEARCHES, "none")


def solve(
    f: Function,
    x0: Sequence[Any],
    *,
    ctx: Context,
    method: str = "method1",
    search: str = "reducing",
    step: str | Rule = "full",
    h: Any = "0.001",
    tolerance: Any = "1e-6",
    max_evaluations: int = 150,
    max_iterations: int | None = None,
    on_update: Callable[[Update], None] | None = None,
    estimate_y: Callable[[list[Trial], Vector, Real, Vector], Vector] | None = None,
) -> Result:
    """Solve f(x) = 0 as Broyden's program of 1965 did.

    Parameters
    ----------
    f : callable or System
        It gives a list of values for a list of the context's numbers.
    x0 : list
        The start. A number that is given as text is read as the machine's compiler read it.
    ctx : mpmath context
        One of retro's machines, or one of mpmath's own.
    method : str, optional
        ``method1``, ``method2``, ``method3``, ``constant`` or ``basic``.
    search : {'reducing', 'minimising', 'none'}, optional
        The last is not in the paper. It takes every whole step, t = 1, as the textbooks do, so that every rule for
        s gives s = 1.
    step : str or callable, optional
        The rule for s: one of ``STEPS``, or a function like those in steps.py.
    h : number or list, optional
        The increment for differences, or one for each unknown.
    tolerance : number, optional
        On the norm of f.
    max_evaluations, max_iterations : int, optional
        The budget is tested after each line search, so a run may pass it.
    on_update : callable, optional
        It is shown each `Update`, for a study.
    estimate_y : callable, optional
        ``estimate_y(line, p, s, y)`` sees each y before the update, and returns the one to use.

    Returns
    -------
    Result
        With SciPy's names.

    Raises
    ------
    ValueError
        If a setting is wrong. A run that fails is returned, and is not raised.

    Examples
    --------
    >>> from retro import kdf9
    >>> solve(lambda x: [10 * (x[1] - x[0] * x[0]), 1 - x[0]], ["-1.2", "1"], ctx=kdf9).nfev
    59
    """
    require_choice("method", method, METHODS)
    require_choice("search", search, SEARCH_CHOICES)
    if not callable(step):
        require_choice("step", step, STEPS)
        step = STEPS[step]
    h = checked_increments(h, len(x0))

    def compute(x: Vector) -> tuple[Vector, Real]:
        residuals = run.evaluate(x)
        evalcrit = dot(residuals, residuals)
        run.record("evaluation", nfev=run.nfev, norm2=evalcrit, x=x)
        return residuals, evalcrit

    def setup(point: Trial) -> Matrix:
        """Minus the inverse of the difference Jacobian: (7.1) and (3.10)."""
        jac = as_system(f).jac
        jacobian = jac(point.x) if jac else difference_jacobian(lambda x: compute(x)[0], point.x, point.f, h)
        return solve_many(jacobian, diagonal(ctx, len(x0), -1))

    with Run(ctx, f, x0, tolerance, math.inf, max_iterations) as run:
        x, h = run.load(), read_increments(ctx, h)
        old = Trial(ctx.zero, x, *compute(x))
        run.accept(old.x, old.f, ctx.sqrt(old.norm), event="start")
        H = setup(old)
        while True:
            p = times(H, old.f)  # (3.12)
            x = plus(old.x, p)
            if search == "none":  # +
                line = [old, Trial(ctx.one, x, *compute(x))]
            else:
                line = [old, *quadmin(ctx, compute, x, p, old.norm, search == "reducing")]
            new, back = line[-1], step(ctx, line)
            s = new.t - back.t
            run.accept(new.x, new.f, ctx.sqrt(new.norm), trials=len(line) - 1, t=new.t, s=s)
            if run.nfev >= max_evaluations:
                raise run.budget_spent()
            if method == "basic":
                H = setup(new)
            elif method in UPDATES:
                y = minus(new.f, back.f)  # (3.11)
                y = estimate_y(line, p, s, y) if estimate_y else y
                H = UPDATES[method](H, p, y, s)
                if on_update:
                    on_update(Update(run.nit, new.x, p, new.t, s, y, H))
            old = new._replace(t=ctx.zero)
    return with_divergence_named(ctx, run.result) if search == "none" else run.result


def with_divergence_named(ctx: Context, result: Result) -> Result:
    """+ A run of whole steps that came to grief at a higher norm than it began with has diverged, and says so."""
    norms = [step["norm"] for step in result.steps("start", "iteration")]
    ending = result.ending
    causes = {
        Exit.FAULT: ending.reason,
        Exit.BROKE_DOWN: ending.fault,
        Exit.BUDGET_SPENT_IN_STALL: f"its budget spent after {result.nfev} evaluations",
    }
    if ending.kind not in causes or not norms or norms[-1] <= norms[0]:
        return result
    rise = f"the norm of f rose from {ctx.nstr(norms[0], 4)} to {ctx.nstr(norms[-1], 4)}"
    reason = f"diverged: with no line search {rise}, and the run ended with {causes[ending.kind]}"
    return replace(result, ending=replace(ending, reason=reason), message=reason)
