"""NumPy's functions on balls, and on arrays of them."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, Protocol

import numpy as np

from ..python_equations import UserValue
from .records import Obstacle

# The ufuncs that have a rule, each with the rule's name.
RULE_NAMES = {
    **{name: name for name in ("sqrt", "cbrt", "exp", "expm1", "log1p", "log2", "log10", "sign", "hypot")},
    **{name: name for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")},
    "log": "ln",
    "absolute": "abs",
    "fabs": "abs",
    "maximum": "max",
    "fmax": "max",
    "minimum": "min",
    "fmin": "min",
}
# The ufuncs that need no rule of their own.
FORMULAS: dict[str, Callable[..., UserValue]] = {
    "exp2": lambda u: 2**u,
    "float_power": operator.pow,
    "radians": lambda u: u * u.context.pi / 180,
    "deg2rad": lambda u: u * u.context.pi / 180,
    "degrees": lambda u: u * 180 / u.context.pi,
    "rad2deg": lambda u: u * 180 / u.context.pi,
}
ALWAYS = {"isfinite": True, "isnan": False, "isinf": False}


class Home(Protocol):
    """What NumPy's functions need of a ball's context."""

    def convert(self, value: UserValue) -> UserValue: ...

    def call(self, name: str, *arguments: UserValue) -> UserValue: ...

    def stop(self, obstacle: Obstacle) -> NoReturn: ...


class Element:
    """The part of a ball that NumPy speaks to."""

    __slots__ = ()
    context: Home

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: UserValue, **options: Any) -> UserValue:
        return apply_ufunc(ufunc, method, inputs, options)


def as_method(rule: str) -> Callable[..., UserValue]:
    return lambda self, *others: self.context.call(rule, self, *others)


# In a plain array of objects, NumPy looks for each function as a method of the elements.
for _name, _rule in RULE_NAMES.items():
    setattr(Element, _name, as_method(_rule))


class BallArray(np.ndarray):
    """An array of balls. In a plain array, NumPy would find a maximum or a sign by comparing, which fails at a kink."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: UserValue, **options: Any) -> UserValue:
        return apply_ufunc(ufunc, method, inputs, options)


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: Sequence[UserValue], options: dict[str, Any]) -> UserValue:
    """Run a ufunc by its rule, or else as NumPy runs it on objects."""
    arrays = [np.asarray(value) for value in inputs]  # plain ones, which NumPy will not hand back here
    if "out" in options:
        options["out"] = tuple(map(np.asarray, options["out"]))
    ctx = context_in(arrays)
    if ctx is None:
        return getattr(ufunc, method)(*arrays, **options)

    name = ufunc.__name__
    if name in ALWAYS and method == "__call__":
        return np.full(arrays[0].shape, ALWAYS[name])[()]
    if name in RULE_NAMES:
        ufunc = np.frompyfunc(lambda *values: ctx.call(RULE_NAMES[name], *values), ufunc.nin, 1)
    elif name in FORMULAS:
        ufunc = np.frompyfunc(lambda *values: FORMULAS[name](*map(ctx.convert, values)), ufunc.nin, 1)
    try:
        result = getattr(ufunc, method)(*arrays, **options)
    except Exception:  # the function must not catch it, and go another way than it would with numbers
        ctx.stop(Obstacle.OPAQUE)
    if isinstance(result, np.ndarray) and result.dtype == object:
        return result.view(BallArray)
    return result


def context_in(arrays: Sequence[UserValue]) -> Home | None:
    """The context of the first ball in some arrays."""
    elements = (element for array in arrays if array.dtype == object for element in array.flat)
    return next((element.context for element in elements if isinstance(element, Element)), None)
