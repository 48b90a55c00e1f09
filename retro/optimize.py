"""`retro.root`: a function written for SciPy, solved on an old machine and checked as the solve command checks."""

import re
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, MutableMapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from algol_ports import Method, Result, System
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
# How the math module words a domain error, before Python 3.14 and since.
MATH_DOMAIN = re.compile(
    "math domain error|expected a (nonnegative input|positive input|finite input|noninteger or positive integer"
    "|number in range from -1 up to 1|number between -1 and 1)"
)


@dataclass(eq=False, repr=False)
class RootResult(Result, MutableMapping[str, Any]):
    """A result with `x` and `fun` as arrays of machine numbers. As in SciPy, its attributes are also its items."""

    def __post_init__(self) -> None:
        self.status = int(self.success)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "status" not in state:  # older pickles have none
            self.status = int(self.success)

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


class Form(NamedTuple):
    """A way to hand x to a function."""

    of_floats: bool  # or else of machine numbers
    is_array: bool  # or else a list, or one number

    def of(self, x: Vector, shape: tuple[int, ...]) -> Any:
        array = np.array(x, dtype=object).reshape(shape)
        if self.of_floats:
            array = array.astype(float)
        if self.is_array:
            return array
        return array.item() if array.size == 1 else array.tolist()


SCIPY_FORM = Form(of_floats=True, is_array=True)
FORMS = [  # from the best
    Form(of_floats=False, is_array=True),
    Form(of_floats=False, is_array=False),
    SCIPY_FORM,
    Form(of_floats=True, is_array=False),
]
WRONG_CONTAINER = (TypeError, AttributeError, IndexError)  # what an array may raise where a number or list is wanted


@dataclass
class PythonFunction:
    """A user's `fun` or `jac`, and the best form of x that it has not refused."""

    function: Callable[[Any], Any]
    shape: tuple[int, ...]
    form: Form = FORMS[0]
    uses_floats: bool = False

    def __call__(self, ctx: Context, x: Vector) -> Vector:
        """The function's values at x, flattened.

        Libraries refuse machine numbers with all kinds of exception, so the kind cannot tell a refusal from the
        function's own error. A refusal is an error that comes every time in one form, and not in another.
        """
        errors: dict[Form, Exception] = {}
        for form in FORMS[FORMS.index(self.form) :]:
            array_error = errors.get(form._replace(is_array=True))
            if array_error and not isinstance(array_error, WRONG_CONTAINER):
                continue  # a list might hide a true error, since its + and * mean something else
            try:
                values = self.values(ctx, x, form)
            except ArithmeticError:  # the run reports it
                raise
            except Exception as error:
                errors[form] = error
                continue
            if errors:
                if not self.refuses(ctx, x):
                    raise errors[self.form]
                self.form = form
                self.uses_floats |= form.of_floats
            return values
        # The call that got furthest is the likeliest to have passed every refusal. In a tie, raise what SciPy would.
        furthest = max(errors, key=lambda form: (progress(errors[form]), form == SCIPY_FORM))
        raise errors[furthest]

    def values(self, ctx: Context, x: Vector, form: Form) -> Vector:
        try:
            with np.errstate(all="ignore"):  # a NaN or an infinity fails the run when it is loaded
                return loaded(ctx, self.function(form.of(x, self.shape)))
        except ValueError as error:
            if MATH_DOMAIN.match(str(error)):
                raise DomainError(str(error)) from None
            raise

    def refuses(self, ctx: Context, x: Vector) -> bool:
        """Whether the present form fails again."""
        try:
            self.values(ctx, x, self.form)
        except Exception:
            return True
        return False

    def watch(self, start: tuple[Any, ...]) -> None:
        """Call the function at the start, to see whether it makes floats of the machine's numbers."""
        spy = Context(Binary(113, "nearest-even"), Processor, None)

        def as_float(number: Number) -> float:
            self.uses_floats = True
            return float(number.value)

        spy.mpf.__float__ = as_float
        x = [spy.mpf(each) for each in start]
        with suppress(ArithmeticError):  # the run will meet it, and report it
            self(spy, x)
            self.uses_floats = False  # a form that was refused may have made floats, so look again
            self(spy, x)


def progress(error: Exception) -> list[int]:
    """How far a call got, as its last instruction in each frame."""
    instructions, frame = [], error.__traceback__
    while frame:
        instructions.append(frame.tb_lasti)
        frame = frame.tb_next
    return instructions


@dataclass
class PythonEquations:
    fun: PythonFunction
    jac: PythonFunction | None

    @property
    def uses_floats(self) -> bool:
        """Whether the check of the root must be coarse. It does not call jac."""
        return self.fun.uses_floats

    def __call__(self, ctx: Context) -> System:
        def jacobian(x: Vector) -> Matrix:
            assert self.jac
            n, slopes = len(x), self.jac(ctx, x)
            if len(slopes) != n * n:
                raise ValueError(f"jac must give {n} by {n} values, not {len(slopes)}")
            return [slopes[i : i + n] for i in range(0, n * n, n)]

        return System(lambda x: self.fun(ctx, x), jac=jacobian if self.jac else None)


def loaded(ctx: Context, values: Any) -> Vector:
    """A number, or any nest of lists and arrays, as a flat list of machine numbers."""
    if hasattr(values, "toarray"):  # one of SciPy's sparse matrices
        values = values.toarray()
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if isinstance(values, list | tuple) or getattr(values, "ndim", 0) > 0:
        return [each for value in values for each in loaded(ctx, value)]
    return [ctx.convert(values)]


def as_typed(value: Any) -> Any:
    """A float is read from its digits, as if typed for the command. A machine number keeps its value."""
    return Fraction(value.value) if isinstance(value, Number) else value if isinstance(value, Fraction) else str(value)


def settings_of(method: Method, tol: float | None, options: Mapping[str, Any]) -> dict[str, Any]:
    """The method's settings, checked. An option that it does not use gets a warning, as in SciPy."""
    given, unused = {}, []
    for name, value in options.items():
        setting = SCIPY_OPTIONS.get(name, name)
        if setting not in method.settings:
            unused.append(str(name))
        elif value is not None or name not in SCIPY_OPTIONS:  # None asks SciPy for its default
            given[setting] = value
    if tol is not None:
        given.setdefault("tolerance", tol)
    settings = checked_settings(method, given)
    if unused:
        # SciPy need not be installed, but a program that filters its warning has imported it.
        category = getattr(sys.modules.get("scipy.optimize"), "OptimizeWarning", UserWarning)
        message = f"Unknown solver options: {', '.join(unused)}. {method.name} has {', '.join(method.settings)}"
        warnings.warn(message, category, stacklevel=3)
    return settings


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
    settings = settings_of(chosen, tol, options or {})
    uses_jac = chosen.name == "newton" or chosen.source == "Broyden 1965"
    if jac and not uses_jac:
        warnings.warn(f"{chosen.name} does not use jac; newton and the 1965 methods do", RuntimeWarning, stacklevel=2)
    if not isinstance(args, tuple):
        args = (args,)
    x0 = np.array(x0, dtype=object, ndmin=1)
    start = tuple(map(as_typed, x0.flat))

    def residuals(x: Any) -> Any:
        return fun(x, *args)[0] if jac and not callable(jac) else fun(x, *args)

    def slopes(x: Any) -> Any:
        return jac(x, *args) if callable(jac) else fun(x, *args)[1]

    functions = {"fun": PythonFunction(residuals, x0.shape)}
    if jac and uses_jac:
        functions["jac"] = PythonFunction(slopes, x0.shape)
    for function in functions.values():
        function.watch(start)
    equations = PythonEquations(functions["fun"], functions.get("jac"))
    result = solve_checked(Recipe(chosen.name, Problem("fun", start, equations), chosen.name, settings), ctx)

    in_floats = [name for name, function in functions.items() if function.uses_floats]
    if in_floats:
        cause = f"{in_floats[0]} makes floats of x, as math, SciPy and arrays of floats do"
        warnings.warn(f"{cause}, so not all of it may be {ctx.name} arithmetic", RuntimeWarning, stacklevel=2)

    def array(values: Sequence[Any]) -> Any:
        return ctx.array(values) if ctx.prec <= 53 else np.array(values, dtype=object)

    if callback:
        for step in result.steps("iteration", "step"):
            callback(array(step["x"]), array(equations.fun(ctx, step["x"])))
    changes = {
        "x": array(result.x).reshape(x0.shape) if result.x else array([]),  # the machine could not hold x0
        "fun": array(result.fun),
        "message": result.message.replace("--tolerance ", "tol="),
        "details": result.details | {"uses_floats": bool(in_floats)},
    }
    return RootResult(**{field.name: getattr(result, field.name) for field in fields(result)} | changes)
