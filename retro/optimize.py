"""`retro.root`: a function written for SciPy, solved on an old machine and checked as the solve command checks."""

import math
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, MutableMapping
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from algol_ports import Method, Result
from algol_ports.run import Vector

from .machines import Context, Number
from .machines.registry import context_of, yardstick
from .problems import Problem
from .replay.cases import Recipe
from .replay.settings import checked_settings, find_method
from .solving.agreement import turn_to_floats
from .solving.python_equations import PythonEquations, PythonFunction, UserValue
from .solving.verification import CheckedRun, run_and_check
from .support.errors import InputError
from .support.magnitudes import exact

SCIPY_METHODS = {"broyden1": "method1", "broyden2": "method2"}
SCIPY_OPTIONS = {"maxiter": "max_iterations", "maxfev": "max_evaluations", "fatol": "tolerance"}


@dataclass(eq=False, repr=False)
class RootResult(Result, MutableMapping[str, Any]):
    """A result with `x` and `fun` as arrays of machine numbers. As in SciPy, its attributes are also its items."""

    def __post_init__(self) -> None:
        self.status = int(self.success)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "status" not in state:  # older pickles have none
            self.status = int(self.success)
        vars(self).setdefault("ending", Result.ending)  # nor an ending, which is then unknown

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __setitem__(self, name: str, value: Any) -> None:
        vars(self)[name] = value

    def __delitem__(self, name: str) -> None:
        del vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def copy(self) -> "RootResult":
        return copy(self)


def as_typed(value: object) -> Any:
    """A starting value for a `Problem`. A float is read from its digits, as if typed; an exact value stays exact."""
    if isinstance(value, Number):
        return exact(value)
    if isinstance(value, Fraction):
        return value
    return str(value)


def asks_for_default(name: str, value: object) -> bool:
    """Whether one of SciPy's options has a value by which SciPy would set no limit of the user's."""
    if name not in SCIPY_OPTIONS:
        return False
    return value is None or (name, value) in (("maxfev", 0), ("fatol", math.inf))


def settings_of(
    method: Method, tol: float | None, options: Mapping[str, object], unknown_count: int | None = None
) -> dict[str, Any]:
    """The method's settings, checked. An option that it does not use gets a warning, as in SciPy."""
    given, unused = {}, []
    for name, value in options.items():
        setting = SCIPY_OPTIONS.get(name, name)
        if setting not in method.settings:
            unused.append(str(name))
        elif asks_for_default(name, value):
            continue
        else:
            given[setting] = value
    if tol is not None:
        given.setdefault("tolerance", tol)
    settings = checked_settings(method, given, unknown_count)
    if unused:
        # SciPy need not be installed, but a program that filters its warning has imported it.
        category = getattr(sys.modules.get("scipy.optimize"), "OptimizeWarning", UserWarning)
        message = f"Unknown solver options: {', '.join(unused)}. {method.name} has {', '.join(method.settings)}"
        warnings.warn(message, category, stacklevel=3)
    return settings


def equations_of(
    fun: Callable[..., UserValue],
    jac: Callable[..., UserValue] | bool | None,
    args: tuple[object, ...],
    shape: tuple[int, ...],
    method: Method,
) -> PythonEquations:
    """The user's functions as equations. As in SciPy, a `jac` of True means that `fun` returns the Jacobian too."""

    def residuals(x: UserValue) -> UserValue:
        if jac and not callable(jac):
            return fun(x, *args)[0]
        return fun(x, *args)

    def slopes(x: UserValue) -> UserValue:
        if callable(jac):
            return jac(x, *args)
        return fun(x, *args)[1]

    equations = PythonEquations(fun=PythonFunction(residuals, shape), jac=None)
    uses_jac = method.name == "newton" or method.source == "Broyden 1965"
    if jac and uses_jac:
        equations.jac = PythonFunction(slopes, shape)
    elif jac:
        warnings.warn(f"{method.name} does not use jac; newton and the 1965 methods do", RuntimeWarning, stacklevel=3)
    return equations


def run_as_on_floats(recipe: Recipe, equations: PythonEquations, ctx: Context) -> CheckedRun:
    """Run and check the equations. A function that is seen to differ on our numbers is given floats in their place."""
    start = [yardstick(113).mpf(value) for value in recipe.problem.start]
    for function in equations.functions.values():
        function.watch(start)
    turn_to_floats(equations, [start])
    checked = run_and_check(recipe, ctx)
    if turn_to_floats(equations, checked.answers):
        return run_and_check(recipe, ctx)
    return checked


def floats_warning(name: str, equations: PythonEquations, ctx: Context) -> str:
    if equations.functions[name].tells_numbers_apart:
        return (
            f"{name} makes floats necessary, since it gave other values on our numbers or on a second call. "
            f"So it was given floats, and its own work is not {ctx.name} arithmetic"
        )
    cause = f"{name} makes floats of x, as math, SciPy and arrays of floats do"
    return f"{cause}, so not all of it may be {ctx.name} arithmetic"


def as_array(ctx: Context, values: Vector) -> UserValue:
    """The machine's own array, or NumPy's array of objects where the machine is too wide to have one."""
    if ctx.processor.cells.exist:
        return ctx.array(values)
    return np.array(values, dtype=object)


def root(
    fun: Callable[..., UserValue],
    x0: UserValue,
    args: Any = (),
    method: str = "method1",
    jac: Callable[..., UserValue] | bool | None = None,
    tol: float | None = None,
    callback: Callable[[UserValue, UserValue], object] | None = None,
    options: Mapping[str, object] | None = None,
    *,
    machine: Context | str = "kdf9",
) -> RootResult:
    """Solve ``fun(x, *args) = 0`` in a machine's arithmetic, and check the root.

    It has the arguments of ``scipy.optimize.root``. docs/manual/python.md has the details.

    Parameters
    ----------
    fun : callable
        It gets an array of the machine's numbers in the shape of `x0`, and gives as many values.
    x0 : array_like
        The start, which must be real. Floats are read from their digits.
    args : tuple, optional
        Further arguments for `fun` and `jac`.
    method : str, optional
        Any of ``algol_ports.METHODS``. The default is Broyden's method of 1965.
    jac : callable or bool, optional
        The derivatives, or True if `fun` returns them too. A method that has no use for them warns.
    tol : float, optional
        The tolerance on the norm of f.
    callback : callable, optional
        It gets x and f for each iteration, after the run.
    options : dict, optional
        The method's settings. ``maxiter``, ``maxfev`` and ``fatol`` are understood too.
    machine : str or Context, optional
        The arithmetic. The default is ``kdf9``.

    Returns
    -------
    RootResult
        It has SciPy's ``x``, ``fun``, ``success``, ``message``, ``nit`` and ``nfev``, and the ``trace`` of the
        steps. ``details["proved"]`` says whether a root is proved to lie near x. A fault in the machine is a failed
        run, and is not raised.

    Raises
    ------
    InputError
        If the method, the machine, the start or an option is wrong. An exception from `fun` comes through.

    Examples
    --------
    >>> result = root(lambda x: x**2 - 2, 1, machine="icl1900")
    >>> result.success, f"{result.x[0]:.5f}"
    (True, '1.41421')
    """
    ctx = context_of(machine)
    chosen = find_method(SCIPY_METHODS.get(method.lower(), method))
    if not isinstance(args, tuple):
        args = (args,)
    x0 = np.array(x0, dtype=object, ndmin=1)
    if any(isinstance(value, complex | np.complexfloating) for value in x0.flat):
        raise InputError("x0 is complex, and the machines have only real numbers; give its two parts as unknowns")
    settings = settings_of(chosen, tol, options or {}, x0.size)
    start = tuple(map(as_typed, x0.flat))
    equations = equations_of(fun, jac, args, x0.shape, chosen)

    problem = Problem(name="fun", start=start, bind=equations)
    recipe = Recipe(name=chosen.name, problem=problem, method=chosen.name, settings=settings)
    result = run_as_on_floats(recipe, equations, ctx).result(tolerance_option="tol=")

    in_floats = [name for name, function in equations.functions.items() if function.uses_floats]
    if in_floats:
        warnings.warn(floats_warning(in_floats[0], equations, ctx), RuntimeWarning, stacklevel=2)
    if callback:
        for step in result.steps("iteration", "step"):
            callback(as_array(ctx, step["x"]), as_array(ctx, equations.fun(ctx, step["x"])))
    x = as_array(ctx, result.x)
    if result.x:  # it is empty if the machine could not hold x0
        x = x.reshape(x0.shape)
    return RootResult(
        x=x,
        fun=as_array(ctx, result.fun),
        success=result.success,
        message=result.message,
        nit=result.nit,
        nfev=result.nfev,
        trace=result.trace,
        details=result.details | {"uses_floats": bool(in_floats)},
        ending=result.ending,
    )
