"""How wrong one update's y/s is as an estimate of df/dt, and how much of that is rounding."""

import math
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import mpmath

from algol_ports.broyden1965 import Update
from algol_ports.linear import along, minus, moved
from algol_ports.run import Real, Vector

from ...machines import Context
from ...problems import Problem
from ...replay.quantities import norm

NO_VALUE = (ArithmeticError, TypeError, ValueError)  # TypeError: outside its domain, f goes complex


class Errors(NamedTuple):
    """The errors of one update. The first two are relative to |df/dt|. None where f has no value that is needed."""

    truncation: float | None  # what exact arithmetic would leave, with the same x, p and s
    rounding: float | None  # the rest: in f, in y, and in the trial points, which rounding moves off the line
    h_error: float | None  # |I + H J| in the Frobenius norm, over that of I


@cache
def wide_context(precision: int) -> mpmath.MPContext:
    """An arithmetic so much wider than this precision that it serves as exact."""
    wide = mpmath.MPContext()
    wide.prec = 2 * precision + 80
    return wide


def if_finite(error: float | None) -> float | None:
    return error if error is not None and math.isfinite(error) else None


class ErrorSplitter:
    """Call it with an update that a machine made on this problem, and it measures the errors."""

    def __init__(self, problem: Problem, ctx: Context) -> None:
        self.raw = ctx.processor.as_raw
        self.wide = wide_context(ctx.prec)
        self.f = problem.bind(self.wide)
        self.f_in_floats = problem.bind(mpmath.fp)

    def __call__(self, update: Update) -> Errors:
        truncation = rounding = h_error = None
        with suppress(*NO_VALUE):
            truncation, rounding = self.split(update)
        with suppress(*NO_VALUE):
            h_error = self.h_error(update)
        return Errors(if_finite(truncation), if_finite(rounding), if_finite(h_error))

    def _widened(self, vector: Vector) -> list[Real]:
        return [self.wide.make_mpf(self.raw(number.value)) for number in vector]

    def split(self, update: Update) -> tuple[float, float]:
        """The truncation error and the rounding error of y/s."""
        wide = self.wide
        x, p, y = self._widened(update.x), self._widened(update.p), self._widened(update.y)
        (s,) = self._widened([update.s])
        f_here = list(self.f(x))
        tiny = wide.ldexp(1, -wide.prec // 2 - wide.mag(max(map(abs, p))))  # tiny × p is half the wide digits down
        true_slope = [change / tiny for change in minus(list(self.f(along(x, tiny, p))), f_here)]
        exact_estimate = [change / s for change in minus(f_here, list(self.f(along(x, -s, p))))]
        machine_estimate = [change / s for change in y]
        size = norm(true_slope)
        return norm(minus(exact_estimate, true_slope)) / size, norm(minus(machine_estimate, exact_estimate)) / size

    def h_error(self, update: Update) -> float:
        """How far H is from minus the inverse of the Jacobian J.

        Central differences in binary64 give J to about ten digits, which is plenty.
        """
        import numpy as np

        x = [float(value) for value in update.x]
        columns = []
        for k, xk in enumerate(x):
            h = 1e-6 * max(abs(xk), 1e-3)
            ahead = list(self.f_in_floats(moved(x, k, h)))
            behind = list(self.f_in_floats(moved(x, k, -h)))
            columns.append([float(change) / (2 * h) for change in minus(ahead, behind)])
        with np.errstate(all="ignore"):
            H = np.array([[float(number.value) for number in row] for row in update.H])
            J = np.array(columns).T
            return float(np.linalg.norm(np.eye(len(x)) + H @ J) / math.sqrt(len(x)))
