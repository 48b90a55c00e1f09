"""`retro.root`: a function written for SciPy, solved on an old machine and checked as the solve command checks."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

import numpy as np

from algol_ports import Result, System
from algol_ports.run import Matrix, Vector

from .machines import Context, DomainError, Number
from .machines.engines.processor import Processor
from .machines.hardware.binary import Binary
from .machines.registry import context_of
from .problems import Problem
from .replay.cases import Recipe
from .replay.settings import checked_settings, find_method
from .replay.verification import solve_checked

SCIPY_METHODS = {"broyden1": "method1", "broyden2": "method2"}
SCIPY_OPTIONS = {"maxiter": "max_iterations", "maxfev": "max_evaluations", "fatol": "tolerance"}
# The ways to hand x to a function, from the best. The last two leave the machine altogether.
FORMS: list[Callable[[Vector], Any]] = [
    lambda x: np.array(x, dtype=object),
    lambda x: x[0] if len(x) == 1 else list(x),
    lambda x: np.array([float(each) for each in x]),
    lambda x: float(x[0]) if len(x) == 1 else [float(each) for each in x],
]


class RootResult(Result):
    """With `x` and `fun` as arrays of machine numbers. As in SciPy, a field is also an item."""

    @property
    def status(self) -> int:
        return int(self.success)

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)


@dataclass
class PythonEquations:
    fun: Callable[..., Any]
    args: tuple[Any, ...]
    jac: Callable[..., Any] | bool | None
    form: Callable[[Vector], Any] = FORMS[0]
    uses_floats: bool = False

    def called(self, function: Callable[..., Any], x: Vector) -> Any:
        try:
            with np.errstate(all="ignore"):  # a NaN or an infinity fails the run when it is loaded
                return function(self.form(x), *self.args)
        except ValueError as error:
            if "math domain error" not in str(error) and not str(error).startswith("expected a "):
                raise
            raise DomainError(str(error)) from None

    def __call__(self, ctx: Context) -> System:
        def f(x: Vector) -> Vector:
            values = self.called(self.fun, x)
            return loaded(ctx, values[0] if self.jac is True else values)

        def jacobian(x: Vector) -> Matrix:
            n, given = len(x), self.called(self.jac, x) if callable(self.jac) else self.called(self.fun, x)[1]
            if len(slopes := loaded(ctx, given)) != n * n:
                raise ValueError(f"jac must give {n} by {n} values, not {len(slopes)}")
            return [slopes[i : i + n] for i in range(0, n * n, n)]

        return System(f, jac=jacobian if self.jac else None)

    def adapt(self, start: tuple[Any, ...]) -> None:
        """Find a form of x that the function takes, and watch whether it makes floats of the numbers."""
        spy = Context(Binary(113, "nearest-even"), Processor, None)

        def as_float(number: Number) -> float:
            self.uses_floats = True
            return float(number.value)

        spy.mpf.__float__, errors = as_float, []
        for form in FORMS:
            self.form, self.uses_floats = form, False
            try:
                self(spy).f([spy.mpf(each) for each in start])
            except ArithmeticError:  # the run will meet it, and report it
                return
            except (TypeError, AttributeError, IndexError) as error:
                errors.append(error)
            else:
                return
        raise errors[0]


def loaded(ctx: Context, values: Any) -> Vector:
    if isinstance(values, list | tuple) or getattr(values, "ndim", 0) > 0:
        return [
            each
            for value in (values.tolist() if isinstance(values, np.ndarray) else values)
            for each in loaded(ctx, value)
        ]
    return [ctx.convert(values.item() if isinstance(values, np.ndarray) else values)]


def as_typed(value: Any) -> Any:
    """A float is read from its digits, as if typed for the command. A machine number keeps its value."""
    return Fraction(value.value) if isinstance(value, Number) else value if isinstance(value, Fraction) else str(value)


def root(
    fun: Callable[..., Any],
    x0: Any,
    args: Any = (),
    method: str = "method1",
    jac: Callable[..., Any] | bool | None = None,
    tol: float | None = None,
    callback: Callable[[Any, Any], object] | None = None,
    options: Mapping[str, Any] | None = None,
    *,
    machine: Context | str = "kdf9",
) -> RootResult:
    """Solve fun(x, *args) = 0, with the arguments of `scipy.optimize.root`. docs/library.md has the details."""
    ctx = context_of(machine)
    chosen = find_method(SCIPY_METHODS.get(method.lower(), method))
    given = {SCIPY_OPTIONS.get(name, name): value for name, value in (options or {}).items()}
    settings = checked_settings(chosen, ({} if tol is None else {"tolerance": tol}) | given)
    if jac and chosen.name != "newton" and chosen.source != "Broyden 1965":
        warnings.warn(f"{chosen.name} does not use jac; newton and the 1965 methods do", RuntimeWarning, stacklevel=2)
    start = tuple(map(as_typed, np.ravel(np.array(x0, dtype=object))))
    equations = PythonEquations(fun, args if isinstance(args, tuple) else (args,), jac)
    equations.adapt(start)
    if equations.uses_floats:
        cause = f"fun makes floats of x, as math and arrays of floats do, so not all of it may be {ctx.name} arithmetic"
        warnings.warn(cause, RuntimeWarning, stacklevel=2)
    result = solve_checked(Recipe(chosen.name, Problem("fun", start, equations), chosen.name, settings), ctx)

    def array(values: Sequence[Any]) -> Any:
        return ctx.array(values) if ctx.prec <= 53 else np.array(values, dtype=object)

    for step in result.steps("iteration", "step") if callback else ():
        callback(array(step["x"]), array(equations(ctx).f(step["x"])))  # type: ignore[misc]
    changes = {
        "x": array(result.x),
        "fun": array(result.fun),
        "message": result.message.replace("--tolerance ", "tol="),
        "details": result.details | {"uses_floats": equations.uses_floats},
    }
    return RootResult(**{field.name: getattr(result, field.name) for field in fields(result)} | changes)
