"""NumPy's functions on machine numbers and arrays: each stays in the machine's arithmetic, or is refused."""

import numbers
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from inspect import signature
from typing import Any

import numpy as np

from ..engines.processor import FUNCTIONS, FURTHER, OF_TWO
from ..engines.shortcuts import HARDWARE
from ..faults import MachineError
from ..hardware.library import Library
from .array import Array, as_array, one_by_one, wrap
from .home import Home
from .number import Number

UFUNCS = {"negative": "negate", "log": "ln"} | {
    re.sub("^a(?!dd)", "arc", name): name for name in (*HARDWARE, *FUNCTIONS, *FURTHER, *OF_TWO) if name != "ln"
}
QUOTIENTS = ("tan", "log10")
# These do no arithmetic, so NumPy's own answer is the machine's.
PREDICATES = {"equal", "not_equal", "less", "less_equal", "greater", "greater_equal", "isfinite", "isnan", "isinf"}
SELECTIONS = {"maximum", "minimum", "positive", "sign", "floor", "ceil", "trunc"}
# Each with the most arguments that it may be given by position: those beyond are `out`, `dtype` and the like.
REARRANGEMENTS = {
    **dict.fromkeys(
        ("ravel", "transpose", "squeeze", "flip", "copy", "diag", "tile", "expand_dims", "broadcast_to"), 2
    ),
    **dict.fromkeys(("concatenate", "stack", "max", "min", "amax", "amin", "hsplit", "vsplit"), 2),
    **dict.fromkeys(("reshape", "roll", "sort", "take", "repeat", "swapaxes", "moveaxis", "split", "array_split"), 3),
    **dict.fromkeys(("vstack", "hstack", "column_stack", "zeros_like", "ones_like"), 1),
    "diagonal": 4,
}
QUESTIONS = {"shape": 1, "ndim": 1, "size": 2, "argmax": 2, "argmin": 2, "argsort": 3, "nonzero": 1, "count_nonzero": 2}
OPERATORS = {
    "add": ("__add__", "__radd__"),
    "subtract": ("__sub__", "__rsub__"),
    "multiply": ("__mul__", "__rmul__"),
    "divide": ("__truediv__", "__rtruediv__"),
    "power": ("__pow__", "__rpow__"),
    "floor_divide": ("__floordiv__", "__rfloordiv__"),
    "remainder": ("__mod__", "__rmod__"),
    "equal": ("__eq__", "__eq__"),
    "not_equal": ("__ne__", "__ne__"),
    "less": ("__lt__", "__gt__"),
    "less_equal": ("__le__", "__ge__"),
    "greater": ("__gt__", "__lt__"),
    "greater_equal": ("__ge__", "__le__"),
}
WIDE_SCALARS: dict[str, Callable[..., Any]] = {
    **{name: lambda ctx, x, name=name: getattr(ctx, name)(x) for name in ("sign", "floor", "ceil", "fabs")},
    **dict.fromkeys(("isnan", "isinf"), lambda ctx, x: False),
    "isfinite": lambda ctx, x: True,
    "absolute": lambda ctx, x: abs(x),
    "positive": lambda ctx, x: x,
    "trunc": lambda ctx, x: ctx.mpf(int(x)),
    "square": lambda ctx, x: x * x,
    "maximum": lambda ctx, a, b: max(a, b),
    "minimum": lambda ctx, a, b: min(a, b),
}


def refusal(ctx: Home, name: str) -> TypeError:
    return TypeError(f"numpy.{name} is not available in {ctx.name} arithmetic; np.asarray(a) gives float64 values")


def values_of(ctx: Home, x: Any) -> Any:
    return as_array(ctx, x).values


def norm(ctx: Home, x: Any, ord: Any = None, axis: Any = None) -> Any:
    """Of vectors, or Frobenius's. The squares are summed as they are, and so may overflow."""
    a = as_array(ctx, x)
    is_vector = isinstance(axis, int) or (axis is None and a.ndim == 1)
    if ord in (None, "fro") or (ord == 2 and is_vector):
        return np.sqrt((a * a).sum(axis))
    if ord in (1, np.inf) and is_vector:
        return abs(a).sum(axis) if ord == 1 else abs(a).max(axis)
    raise refusal(ctx, f"linalg.norm with ord={ord}")


def isclose(ctx: Home, a: Any, b: Any, rtol: float = 1e-5, atol: float = 1e-8, equal_nan: bool = False) -> Any:
    """A question about the values, and so asked of them as they are."""
    return np.isclose(values_of(ctx, a), values_of(ctx, b), float(rtol), float(atol))


def where(ctx: Home, condition: Any, *choices: Any) -> Any:
    chosen = np.where(np.asarray(condition), *(values_of(ctx, x) for x in choices))
    return wrap(ctx, chosen) if choices else chosen


def at_least(function: Any, ctx: Home, *arrays: Any) -> Any:
    found = tuple(Array(ctx, function(values_of(ctx, x))) for x in arrays)
    return found if len(found) > 1 else found[0]


def reduction(name: str, ctx: Home, a: Any, axis: Any = None, *, keepdims: bool = False) -> Any:
    a = as_array(ctx, a)
    result = getattr(a, name)(axis)
    return as_array(ctx, result).reshape(a.values.sum(axis, keepdims=True).shape) if keepdims else result


# Under NumPy's names for their arguments.
COMPUTED: dict[str, Callable[..., Any]] = {
    "sum": partial(reduction, "sum"),
    "mean": partial(reduction, "mean"),
    "cumsum": lambda ctx, a, axis=None: as_array(ctx, a).cumsum(axis),
    "dot": lambda ctx, a, b: as_array(ctx, a).dot(b),
    "outer": lambda ctx, a, b: as_array(ctx, a).reshape(-1, 1) * as_array(ctx, b).ravel(),
    "append": lambda ctx, arr, values, axis=None: Array(
        ctx, np.append(values_of(ctx, arr), values_of(ctx, values), axis)
    ),
    "array_equal": lambda ctx, a1, a2, equal_nan=False: (
        np.shape(a1) == np.shape(a2) and bool(np.all(compared(ctx, np.equal, a1, a2)))
    ),
    "allclose": lambda *arguments, **options: bool(isclose(*arguments, **options).all()),
    "atleast_1d": partial(at_least, np.atleast_1d),
    "atleast_2d": partial(at_least, np.atleast_2d),
    **{function.__name__: function for function in (norm, isclose, where)},
}


def apply_function(ctx: Home, function: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    name = function.__name__
    options = {key: value for key, value in options.items() if value is not None or key not in ("out", "dtype")}
    if name in COMPUTED:
        try:
            signature(COMPUTED[name]).bind(ctx, *arguments, **options)
        except TypeError:
            raise refusal(ctx, f"{name} with those arguments") from None
        return COMPUTED[name](ctx, *arguments, **options)
    if name not in REARRANGEMENTS | QUESTIONS:
        raise refusal(ctx, name)
    if not 0 < len(arguments) <= (REARRANGEMENTS | QUESTIONS)[name] or {"out", "dtype", "initial"} & set(options):
        raise refusal(ctx, f"{name} with those arguments")
    first, *rest = arguments
    first = [values_of(ctx, x) for x in first] if isinstance(first, list | tuple) else values_of(ctx, first)
    result = function(first, *(values_of(ctx, x) if isinstance(x, Array) else x for x in rest), **options)
    if name in QUESTIONS:
        return result
    return [Array(ctx, each) for each in result] if isinstance(result, list) else wrap(ctx, result)


def power(ctx: Home, base: Array, exponent: Any) -> Array:
    """As for scalars, integer exponents multiply and real ones take the real power."""
    if isinstance(exponent, numbers.Integral) and int(exponent) > 0 and not ctx.watcher:
        library = Library()
        library.multiply = lambda a, b: a.apply("multiply", b)
        return library.integer_power(base.copy() if exponent == 1 else base, int(exponent))
    if not isinstance(exponent, Array | Number) and np.asarray(exponent).dtype.kind in "iu":
        return one_by_one(ctx, ctx.operations["integer_power"], base.values, np.asarray(exponent))
    return base.apply("power", as_array(ctx, exponent))


def promoted(ctx: Home, scalars: tuple[Any, ...]) -> tuple[Any, ...]:
    """With at least one machine number among them."""
    return scalars if any(isinstance(x, Number) for x in scalars) else (ctx.convert(scalars[0]), *scalars[1:])


def apply_ufunc(ctx: Home, ufunc: Any, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """Run a NumPy ufunc in the machine's arithmetic, or refuse it."""
    name = ufunc.__name__
    (out,) = options.pop("out", [None])
    if (name, method) == ("add", "reduce") and out is None and not set(options) - {"axis"}:
        return as_array(ctx, inputs[0]).sum(options.get("axis", 0))
    if method != "__call__":
        raise refusal(ctx, f"{name}.{method}")
    if options or not isinstance(out, Array | None):
        raise refusal(ctx, f"{name} with {', '.join(options) or 'a plain array as out'}")
    if out is None and not any(isinstance(x, Array | list | tuple) or getattr(x, "ndim", 0) for x in inputs):
        scalars: list[Any] = [x[()] if isinstance(x, np.ndarray) else x for x in inputs]
        if name in OPERATORS:  # with no array in between, so that it works above 53 bits too
            a, b = scalars
            forward, reflected = OPERATORS[name]
            return getattr(a, forward)(b) if isinstance(a, Number) else getattr(b, reflected)(a)
        if name in UFUNCS:
            return ctx.mpf.holding(ctx.operations[UFUNCS[name]](*(ctx.convert(x).value for x in scalars)))
        if name in QUOTIENTS:
            return getattr(ctx, name)(scalars[0])
        if ctx.arithmetic.precision > 53:
            if name not in WIDE_SCALARS:
                raise refusal(ctx, name)
            return WIDE_SCALARS[name](ctx, *map(ctx.convert, scalars))
    if ctx.arithmetic.precision > 53 and out is None and name != "matmul":  # there is no array type, so objects serve
        each = np.frompyfunc(
            lambda *scalars: apply_ufunc(ctx, ufunc, method, promoted(ctx, scalars), {}), len(inputs), 1
        )
        results = each(*(np.array(x, dtype=object) for x in inputs))
        return results.astype(bool) if name in PREDICATES else results
    if name in PREDICATES:
        if out is None:
            return compared(ctx, ufunc, *inputs)
        out[...] = compared(ctx, ufunc, *inputs)
        return out
    first, *others = (as_array(ctx, x) for x in (inputs[:1] if name == "power" else inputs))
    if name in UFUNCS:
        result = first.apply(UFUNCS[name], *others)
    elif name in QUOTIENTS:
        result = getattr(ctx, name)(first)
    elif name in SELECTIONS:
        result = Array(ctx, np.asarray(ufunc(first.values, *(other.values for other in others)) + 0.0))
    elif name in ("absolute", "fabs"):
        negatives = Array(ctx, np.asarray(np.minimum(first.values, 0.0))).apply("negate")
        result = Array(ctx, np.where(first.values < 0, negatives.values, first.values))
    elif name in ("power", "square"):
        result = power(ctx, first, inputs[1] if name == "power" else 2)
    elif name == "matmul":
        result = as_array(ctx, first.dot(others[0]))
    else:
        raise refusal(ctx, name)
    if out is None:
        return wrap(ctx, result.values)
    out[...] = result
    return out


def compared(ctx: Home, test: Any, *operands: Any) -> Any:
    """As the scalars compare, which load an int or a float first, and take a Fraction exactly."""
    if test.nin == 1 or all(isinstance(x, Array) or np.asarray(x).dtype.kind in "biuf" for x in operands):
        with suppress(MachineError):
            return test(*(comparable(ctx, x) for x in operands))
    scalars = (np.array(x.tolist() if isinstance(x, Array) else x, dtype=object) for x in operands)
    return test(*scalars).astype(bool)


def comparable(ctx: Home, x: Any) -> Any:
    """The values to compare with: loaded, unless a scalar is beyond the machine's range."""
    try:
        return as_array(ctx, x).values
    except MachineError:
        if np.ndim(x):
            raise
        return x
