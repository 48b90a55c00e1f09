"""A user's Python functions as equations that any machine can run."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from algol_ports import System
from algol_ports.run import Context as AnyContext
from algol_ports.run import Matrix, Vector

from ..machines import Context, DomainError, Number
from ..machines.engines.processor import Processor
from ..machines.hardware.binary import Binary
from ..support.magnitudes import fits_float

UserValue = Any  # what a user's function takes or gives: a number, or any nest of lists and arrays

# The math module raises a plain ValueError outside a function's domain, so only its wording tells that from a user's
# own error. These are its sentences, before Python 3.14 and since.
MATH_DOMAIN = re.compile(
    "math domain error|expected a (nonnegative input|positive input|finite input|noninteger or positive integer"
    "|number in range from -1 up to 1|number between -1 and 1)"
)


class Form(NamedTuple):
    """A way to hand x to a function."""

    of_floats: bool  # or else of machine numbers
    is_array: bool  # or else a list, or one number

    def of(self, x: Vector, shape: tuple[int, ...]) -> UserValue:
        """x in this form."""
        array = np.array(x, dtype=object).reshape(shape)
        if self.of_floats:
            if not all(map(fits_float, x)):
                raise OverflowError("the function takes only floats, and x is too large for one")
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

    function: Callable[[UserValue], UserValue]
    shape: tuple[int, ...]
    form: Form = FORMS[0]
    uses_floats: bool = False
    takes_floats: bool = True  # one that was written for machine numbers may not
    tells_numbers_apart: bool = False  # it was seen to be another function on our numbers than on floats
    first_fault: Vector | None = None  # the first x at which it had no value on a machine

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
                self.first_fault = self.first_fault or x
                raise
            except Exception as error:
                errors[form] = error
                continue
            if errors:
                if not self.refuses(ctx, x):
                    raise errors[self.form]
                self.form = form
                if form.of_floats:
                    self.uses_floats = True
            return values
        # The call that got furthest is the likeliest to have passed every refusal. In a tie, raise what SciPy would.
        furthest = max(errors, key=lambda form: (how_far_it_got(errors[form]), form == SCIPY_FORM))
        raise errors[furthest]

    def values(self, ctx: Context, x: Vector, form: Form) -> Vector:
        """The function's values at x, which it is given in this form."""
        return loaded(ctx, self.called(form.of(x, self.shape)))  # a NaN or an infinity fails the run here

    def called(self, given: UserValue) -> UserValue:
        try:
            with np.errstate(all="ignore"):
                return self.function(given)
        except ValueError as error:
            if MATH_DOMAIN.match(str(error)):
                raise DomainError(str(error)) from None
            raise

    def on_floats(self, x: list[float]) -> list[float] | None:
        """What the function is: its values on an array of floats, or failing that on plain floats.

        None if any is not a finite real. Raises the function's own error if it takes floats in neither form.
        """
        array = np.array(x, dtype=float).reshape(self.shape)
        try:
            try:
                given = self.called(array.copy())
            except WRONG_CONTAINER:
                given = self.called(array.item() if array.size == 1 else array.tolist())
            values = flattened(given)
        except ArithmeticError:
            return None
        if any(value.imag for value in values):
            return None
        floats = [float(value.real) for value in values]
        return floats if all(map(math.isfinite, floats)) else None

    def keep_to_floats(self) -> None:
        """Give the function floats from now on, and never balls."""
        self.form = SCIPY_FORM
        self.uses_floats = self.tells_numbers_apart = True

    def refuses(self, ctx: Context, x: Vector) -> bool:
        """Whether the present form fails again."""
        try:
            self.values(ctx, x, self.form)
        except Exception:
            return True
        return False

    def watch(self, start: Vector) -> None:
        """Call the function at the start, to see whether it makes floats of the machine's numbers."""
        spy = Context(Binary(113, "nearest-even"), Processor, None)

        def as_float(number: Number) -> float:
            self.uses_floats = True
            return float(number.value)

        spy.mpf.__float__ = as_float
        x = [spy.mpf(value) for value in start]
        with suppress(ArithmeticError):  # the run will meet it, and report it
            self(spy, x)
            self.uses_floats = False  # a form that was refused may have made floats, so look again
            self(spy, x)


def how_far_it_got(error: Exception) -> list[int]:
    """How far a call got, as its last instruction in each frame."""
    instructions = []
    frame = error.__traceback__
    while frame:
        instructions.append(frame.tb_lasti)
        frame = frame.tb_next
    return instructions


@dataclass
class PythonEquations:
    """A user's `fun` and `jac`. Called with a machine, it gives them as a `System` on that machine."""

    fun: PythonFunction
    jac: PythonFunction | None

    @property
    def functions(self) -> dict[str, PythonFunction]:
        """Those that there are, by name."""
        if self.jac:
            return {"fun": self.fun, "jac": self.jac}
        return {"fun": self.fun}

    @property
    def uses_floats(self) -> bool:
        """Whether the check of the root must be coarse. It does not call jac."""
        return self.fun.uses_floats

    def __call__(self, ctx: Context) -> System:
        def jacobian(x: Vector) -> Matrix:
            assert self.jac
            n = len(x)
            slopes = self.jac(ctx, x)
            if len(slopes) != n * n:
                raise ValueError(f"jac must give {n} by {n} values, not {len(slopes)}")
            return [slopes[i : i + n] for i in range(0, n * n, n)]

        return System(lambda x: self.fun(ctx, x), jac=jacobian if self.jac else None)


def loaded(ctx: AnyContext, values: UserValue) -> Vector:
    """What a function gave, as a flat list of machine numbers."""
    return [ctx.convert(value) for value in flattened(values)]


def flattened(values: UserValue) -> list[UserValue]:
    """A number, or any nest of lists and arrays, as a flat list."""
    if hasattr(values, "toarray"):  # one of SciPy's sparse matrices
        values = values.toarray()
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise DomainError("the function gave a masked value")
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if isinstance(values, list | tuple) or getattr(values, "ndim", 0) > 0:
        return [number for part in values for number in flattened(part)]
    return [values]
