"""The bookkeeping that every method shares: counts, the trace, the last good point and the result."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

Context = Any  # any mpmath context
Real = Any  # one of its numbers
Vector = list[Real]
Matrix = list[Vector]
Function = Callable[[Vector], Sequence[Real]]
Step = dict[str, Any]  # "event" names the kind; the other values are reals, vectors, integers or words


@dataclass
class Result:
    """The outcome of any method, with SciPy's names. After a failure, x is the last good point."""

    x: Vector
    fun: Vector
    success: bool
    message: str
    nit: int
    nfev: int
    trace: list[Step] = field(repr=False)
    details: dict[str, Any] = field(default_factory=dict)  # what only some methods find, such as further roots

    def steps(self, *events: str) -> list[Step]:
        return [step for step in self.trace if step["event"] in events]


class Stop(Exception):
    """Ends a run, for the reason given."""


class Solved(Stop):
    pass


class BudgetSpent(Stop):
    pass


class Singular(ArithmeticError):
    pass


def number(ctx: Context, value: Any) -> Real:
    """Text is read as the machine's compiler read it; a number is converted."""
    return getattr(ctx, "literal", ctx.mpf)(value) if isinstance(value, str) else ctx.convert(value)


def require_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


class Run:
    """Use as `with Run(...) as run`. A `Stop` or a machine failure ends the block; `run.result` reports it."""

    def __init__(
        self,
        ctx: Context,
        f: Any,
        x0: Sequence[Any],
        tolerance: Any,
        max_evaluations: float,
        max_iterations: int | None = None,
    ) -> None:
        if not len(x0):
            raise ValueError("there must be at least one unknown")
        self.ctx, self.f, self.x0, self.max_evaluations = ctx, f, x0, max_evaluations
        self.tolerance, self.max_iterations = tolerance, math.inf if max_iterations is None else max_iterations
        self.x: Vector = []
        self.fun: Vector = []
        self.nit = self.nfev = 0
        self.in_equations = False  # whether a fault is the equations' or the method's
        self.trace: list[Step] = []
        self.details: dict[str, Any] = {}

    def __enter__(self) -> Run:
        return self

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> bool:
        if not isinstance(error, Stop | ArithmeticError):
            return False
        message = str(error) or type(error).__name__
        if isinstance(error, ZeroDivisionError) and not self.in_equations:
            message = f"stalled, perhaps far from any root: the method's own arithmetic met {message}"
        solved = isinstance(error, Solved)
        self.result = Result(self.x, self.fun, solved, message, self.nit, self.nfev, self.trace, self.details)
        return True

    def load(self) -> Vector:
        """Read the start and the tolerance, which a machine may be unable to hold."""
        self.x = [number(self.ctx, value) for value in self.x0]
        if self.tolerance is not None:
            self.tolerance = number(self.ctx, self.tolerance)
        return list(self.x)

    def start(self) -> tuple[Vector, Vector]:
        """The starting point and its residuals."""
        x = self.load()
        f = self.evaluate(x)
        self.accept(x, f, event="start")
        return x, f

    def evaluate(self, x: Vector) -> Vector:
        return self.call(self.f, list(x))

    def call(self, function: Callable[..., Sequence[Real]], *arguments: Any) -> Vector:
        """One counted evaluation of all the equations."""
        if self.nfev >= self.max_evaluations:
            raise self.budget_spent()
        values = [self.real(value) for value in self.counted(function, *arguments)]
        if len(values) != len(self.x0):
            raise ValueError(f"there are {len(values)} equations but {len(self.x0)} unknowns")
        return values

    def counted(self, function: Callable[..., Any], *arguments: Any) -> Any:
        self.nfev += 1
        self.in_equations = True
        result = function(*arguments)
        self.in_equations = False
        return result

    def real(self, value: Any) -> Real:
        if type(value) is not self.ctx.mpf:
            if getattr(value, "imag", 0):  # mpmath's own contexts go complex where a machine would stop
                raise ArithmeticError("an equation has no real value")
            value = self.ctx.convert(value)
        return value

    def record(self, event: str, **values: Any) -> None:
        self.trace.append({"event": event, **values})

    def accept(self, x: Vector, f: Vector, norm: Real = None, event: str = "iteration", **values: Any) -> None:
        """Take x as the new point, and stop if the Euclidean norm of f is below the tolerance."""
        if event == "start":  # there is no better point to report, even if the norm overflows
            self.fun = list(f)
        if norm is None:
            norm = self.ctx.sqrt(sum(value * value for value in f))
        if not norm < math.inf:
            raise ArithmeticError("overflow: the residual is not finite")
        self.x, self.fun = list(x), list(f)
        self.nit += event == "iteration"
        self.record(event, nit=self.nit, nfev=self.nfev, **values, norm=norm, x=self.x)
        if norm < self.tolerance:
            raise Solved(f"converged: the norm of f is below {float(self.tolerance):g}")
        self.require_iteration()

    def require_iteration(self) -> None:
        if self.nit >= self.max_iterations:
            raise BudgetSpent(f"budget spent after {self.nit} iteration{'s' * (self.nit != 1)}")

    def budget_spent(self) -> Stop:
        """Tell a stall from a run that was still gaining."""
        norms = [float(step["norm"]) for step in self.trace if "norm" in step]
        if len(norms) > 4 and min(norms) > 0.9 * min(norms[: len(norms) // 2]):
            return BudgetSpent(f"stalled at a norm of {norms[-1]:.4g}; budget spent after {self.nfev} evaluations")
        return BudgetSpent(f"budget spent after {self.nfev} evaluations")
