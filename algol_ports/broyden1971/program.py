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
    """Solve f_i(i, x) = 0 for i from 0. `nfev` counts single elements, as the paper's N does.

    Give `band`, the numbers of diagonals below and above the main one, or any `pattern`. With neither, the
    Jacobian is full. Search "none" takes t = 1; "reducing" uses the norm reduction of the 1965 paper.
    `h` is the increment for differences, or a list with one for each unknown.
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
