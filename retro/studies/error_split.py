"""How wrong one update's y/s is as an estimate of df/dt, and how much of that is rounding."""

import math
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import mpmath

from algol_ports.broyden1965 import Update
from algol_ports.linear import along, minus, moved

from ..machines import Context
from ..problems import Problem
from ..replay.quantities import norm


class Errors(NamedTuple):
    """The first two are relative to |df/dt|. None where f has no value at a point that is needed."""

    truncation: float | None  # what exact arithmetic would leave, with the same x, p and s
    rounding: float | None  # the rest: in f, in y, and in the trial points, which rounding moves off the line
    h_error: float | None  # |I + H J| in the Frobenius norm, over that of I


@cache
def wide_context(precision: int) -> Any:
    wide = mpmath.MPContext()
    wide.prec = 2 * precision + 80
    return wide


class ErrorSplitter:
    def __init__(self, problem: Problem, ctx: Context) -> None:
        self.raw = ctx.processor.as_raw
        self.wide = wide_context(ctx.prec)
        self.f = problem.bind(self.wide)
        self.f_in_floats = problem.bind(mpmath.fp)

    def __call__(self, update: Update) -> Errors:
        split: tuple[float | None, float | None] = (None, None)
        h_error = None
        # TypeError: outside its domain, f goes complex.
        with suppress(ArithmeticError, TypeError, ValueError):
            split = self.split(update)
        with suppress(ArithmeticError, TypeError, ValueError):
            h_error = self.h_error(update)
        return Errors(*(value if value is not None and math.isfinite(value) else None for value in (*split, h_error)))

    def split(self, update: Update) -> tuple[float, float]:
        wide = self.wide
        x, p, y, (s,) = (
            [wide.make_mpf(self.raw(number.value)) for number in vector]
            for vector in (update.x, update.p, update.y, [update.s])
        )
        here, tiny = list(self.f(x)), wide.ldexp(1, -wide.prec // 2 - wide.mag(max(map(abs, p))))
        slope = [value / tiny for value in minus(list(self.f(along(x, tiny, p))), here)]
        exact = [value / s for value in minus(here, list(self.f(along(x, -s, p))))]
        size = norm(slope)
        return norm(minus(exact, slope)) / size, norm(minus([value / s for value in y], exact)) / size

    def h_error(self, update: Update) -> float:
        """Central differences in binary64 give J to about ten digits, which is plenty."""
        import numpy as np

        x, columns = [float(value) for value in update.x], []
        for k, xk in enumerate(x):
            h = 1e-6 * max(abs(xk), 1e-3)
            ahead, behind = (list(self.f_in_floats(moved(x, k, step))) for step in (h, -h))
            columns.append([float(value) / (2 * h) for value in minus(ahead, behind)])
        with np.errstate(all="ignore"):
            product = np.array([[float(value.value) for value in row] for row in update.H]) @ np.array(columns).T
            return float(np.linalg.norm(np.eye(len(x)) + product) / math.sqrt(len(x)))
