"""The algorithm of section 2, and the difference Newton method that section 4 compares it with."""

import math
from collections.abc import Sequence
from typing import Any

from ..broyden1965 import quadmin
from ..increments import checked_increments, per_unknown, read_increments
from ..linear import dot, plus
from ..run import Context, Matrix, Real, Result, Run, Vector, number, require_choice
from ..system import Element
from .band import Pattern, band_pattern, checked_pattern, solve_band
from .update import sparse_update

METHODS = ("sparse", "newton")
SEARCHES = ("none", "reducing")


def solve(
    f_i: Element,
    x0: Sequence[Any],
    *,
    ctx: Context,
    band: tuple[int, int] | None = None,
    pattern: Pattern | None = None,
    method: str = "sparse",
    search: str = "none",
    h: Any = "0.001",
    delta: Any = "1e-12",
    tolerance: Any = "1e-6",
    max_iterations: int = 50,
) -> Result:
    """Solve a sparse system as Broyden's program of 1971 did.

    Parameters
    ----------
    f_i : callable
        ``f_i(i, x)`` gives one residual, for i from 0.
    x0 : list
        The start. A number that is given as text is read as the machine's compiler read it.
    ctx : mpmath context
        One of retro's machines, or one of mpmath's own.
    band : tuple of two int, optional
        The numbers of diagonals below and above the main one.
    pattern : list of lists, optional
        For each equation, the unknowns that it holds. With neither this nor `band`, the Jacobian is full.
    method : {'sparse', 'band-newton'}, optional
        The paper's update, or a new Jacobian at each step.
    search : {'none', 'reducing'}, optional
        The first takes t = 1, and the second uses the norm reduction of the 1965 paper.
    h : number or list, optional
        The increment for differences, or one for each unknown.
    delta : number, optional
        The update skips a row whose part of the step is below this share.
    tolerance : number, optional
        On the norm of f.
    max_iterations : int, optional
        The limit.

    Returns
    -------
    Result
        Its ``nfev`` counts single residuals, as the paper's N does.

    Raises
    ------
    ValueError
        If a setting is wrong. A run that fails is returned, and is not raised.

    Examples
    --------
    >>> from retro import icl1900
    >>> solve(lambda i, x: x[i] * x[i] - 2 - i, [1, 2], ctx=icl1900, band=(0, 0)).success
    True
    """
    require_choice("method", method, METHODS)
    require_choice("search", search, SEARCHES)
    if band is not None and pattern is not None:
        raise ValueError("give a band or a pattern, not both")
    n = len(x0)
    h = checked_increments(h, n)
    columns = band_pattern(n, *(band or (n, n))) if pattern is None else checked_pattern(n, pattern)

    def element(i: int, x: Vector) -> Real:
        return run.real(run.counted(f_i, i, x))

    def compute(x: Vector) -> tuple[Vector, Real]:
        f = [element(i, x) for i in range(n)]
        return f, dot(f, f)

    def jacobian(x: Vector, f: Vector) -> Matrix:
        """Forward differences, with one evaluation of one element for each entry of the pattern."""
        B: Matrix = [[] for _ in f]
        for i, row in enumerate(B):
            for j in columns[i]:
                kept, x[j] = x[j], x[j] + h[j]
                row.append((element(i, x) - f[i]) / h[j])
                x[j] = kept
        return B

    with Run(ctx, None, x0, tolerance, math.inf, max_iterations) as run:
        x, h, delta = run.load(), per_unknown(read_increments(ctx, h), n), number(ctx, delta)
        f, norm2 = compute(x)
        run.accept(x, f, ctx.sqrt(norm2), event="start")
        B = jacobian(x, f)
        while True:
            p = solve_band(ctx, B, columns, [-fi for fi in f])  # (2.3)
            t, x = ctx.one, plus(x, p)  # (2.4)
            if search == "reducing":
                t, x, f1, norm2 = quadmin(ctx, compute, x, p, norm2, reducing=True)[-1]
            else:
                f1, norm2 = compute(x)
            if search == "none":
                run.last_step = p  # + NUMAL prints its length
            run.accept(x, f1, ctx.sqrt(norm2), t=t)
            B = jacobian(x, f1) if method == "newton" else sparse_update(B, columns, p, t, f, f1, delta)
            f = f1
    return run.result
