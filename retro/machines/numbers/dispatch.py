"""NumPy's functions on machine numbers and arrays: each stays in the machine's arithmetic, or is refused."""

import numbers
from typing import Any

import numpy as np

from ..engines.shortcuts import HARDWARE
from ..faults import MachineError
from .array import Array, as_array, one_by_one, wrap
from .home import Home
from .number import Number

UFUNCS = {"negative": "negate", "log": "ln", "arctan": "atan"} | {
    name: name for name in (*HARDWARE, "sqrt", "exp", "sin", "cos")
}
# These do no arithmetic, so NumPy's own answer is the machine's.
PREDICATES = {"equal", "not_equal", "less", "less_equal", "greater", "greater_equal", "isfinite", "isnan", "isinf"}
SELECTIONS = {"maximum", "minimum", "positive", "sign", "floor", "ceil", "trunc"}
REARRANGEMENTS = {
    *("reshape", "ravel", "transpose", "squeeze", "flip", "roll", "sort", "copy", "diag", "diagonal", "take"),
    *("concatenate", "stack", "vstack", "hstack", "broadcast_to", "where", "max", "min", "amax", "amin"),
    *("zeros_like", "ones_like"),
}
QUESTIONS = {"shape", "ndim", "size", "argmax", "argmin", "argsort", "array_equal", "nonzero", "count_nonzero"}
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


def refusal(ctx: Home, name: str) -> TypeError:
    return TypeError(f"numpy.{name} is not available in {ctx.name} arithmetic; np.asarray(a) gives float64 values")


def apply_function(ctx: Home, function: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    name = function.__name__
    if name in ("sum", "dot") and not set(options) - {"axis"}:
        return getattr(as_array(ctx, arguments[0]), name)(*arguments[1:], **options)
    if name not in REARRANGEMENTS | QUESTIONS or {"out", "dtype", "initial"} & set(options):
        raise refusal(ctx, name)
    first, *rest = arguments
    if name == "where" and rest:
        return wrap(ctx, np.where(np.asarray(first), *(as_array(ctx, x).values for x in rest)))
    first = [as_array(ctx, x).values for x in first] if isinstance(first, list | tuple) else as_array(ctx, first).values
    result = function(first, *(as_array(ctx, x).values if isinstance(x, Array) else x for x in rest), **options)
    return result if name in QUESTIONS or name == "where" else wrap(ctx, result)


def power(ctx: Home, base: Array, exponent: Any) -> Array:
    """As for scalars, integer exponents multiply and real ones take the real power."""
    if isinstance(exponent, numbers.Integral) and int(exponent) > 0 and not ctx.watcher:
        result, n = None, int(exponent)
        while n:
            if n & 1:
                result = base.copy() if result is None else result.apply("multiply", base)
            n >>= 1
            if n:
                base = base.apply("multiply", base)
        assert result is not None
        return result
    if not isinstance(exponent, Array | Number) and np.asarray(exponent).dtype.kind in "iu":
        return one_by_one(ctx, ctx.operations["integer_power"], base.values, np.asarray(exponent))
    return base.apply("power", as_array(ctx, exponent))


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
            return ctx.mpf.holding(ctx.operations[UFUNCS[name]](scalars[0].value))
    if name in PREDICATES:
        return ufunc(*(comparable(ctx, x) for x in inputs))
    first, *others = (as_array(ctx, x) for x in (inputs[:1] if name == "power" else inputs))
    if name in UFUNCS:
        result = first.apply(UFUNCS[name], *others)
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


def comparable(ctx: Home, x: Any) -> Any:
    """The values to compare with: loaded, unless a scalar is beyond the machine's range."""
    try:
        return as_array(ctx, x).values
    except MachineError:
        if np.ndim(x):
            raise
        return x
