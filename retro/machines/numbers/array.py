"""Arrays of machine numbers. Each element equals the scalar result to the bit."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ..engines import vectors
from ..engines.core import RULED
from ..engines.vectors import Values
from ..faults import MachineError
from .home import Home

Axes = int | tuple[int, ...] | None


class Array(NDArrayOperatorsMixin):
    """Made by `ctx.array`. It holds the exact values as float64, which `np.asarray` hands out."""

    def __init__(self, context: Home, values: Values) -> None:
        self.context = context
        self.values = values  # shared with slices; change it only through the array

    shape = property(lambda self: self.values.shape)
    ndim = property(lambda self: self.values.ndim)
    size = property(lambda self: self.values.size)
    T = property(lambda self: Array(self.context, self.values.T))

    def __len__(self) -> int:
        return len(self.values)

    def __bool__(self) -> bool:
        return bool(self.values)

    def __float__(self) -> float:
        return float(self.values)

    def __iter__(self) -> Iterator[Any]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        return wrap(self.context, self.values[index])

    def __setitem__(self, index: Any, values: Any) -> None:
        self.values[index] = as_array(self.context, values).values

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        if copy is False:
            raise ValueError("the values of a machine array are handed out only as a copy")
        return np.array(self.values, dtype=dtype)

    def __repr__(self) -> str:
        text = self.context.processor.text
        shown = np.array2string(self.values, separator=", ", formatter={"float_kind": lambda x: text(float(x))})
        return f"{self.context!r}.array({shown})"

    def copy(self) -> Array:
        return Array(self.context, self.values.copy())

    __copy__ = copy

    def reshape(self, *shape: Any) -> Array:
        return Array(self.context, self.values.reshape(*shape))

    def ravel(self) -> Array:
        return Array(self.context, self.values.ravel())

    def tolist(self) -> Any:
        return [row.tolist() if self.ndim > 1 else row for row in self] if self.ndim else self[()]

    def max(self, axis: Axes = None) -> Any:
        return wrap(self.context, self.values.max(axis))

    def min(self, axis: Axes = None) -> Any:
        return wrap(self.context, self.values.min(axis))

    def to_words(self) -> Any:
        """The words, as uint64."""
        arithmetic = self.context.arithmetic
        m, e = vectors.unpack(arithmetic, self.values.ravel())
        return np.where(m == 0, 0, arithmetic.encode(m, e)).view(np.uint64).reshape(self.shape)

    def apply(self, name: str, *others: Array) -> Array:
        """A named operation of the machine on each element."""
        ctx = self.context
        operands = [array.values for array in (self, *others)]
        scalar = ctx.operations[name]
        kernel = kernel_of(ctx, name)
        if not kernel:
            return one_by_one(ctx, scalar, *operands)
        return checked(ctx, vectors.in_pieces(kernel, *operands), scalar, *operands)

    def sqrt(self) -> Array:
        return self.apply("sqrt")

    def lines(self, axis: Axes) -> Values:
        """The values with these axes, or all, made into one last axis that runs row by row."""
        if axis is None:
            return self.values.ravel()
        chosen = sorted(np.arange(self.ndim)[list(axis)]) if isinstance(axis, tuple) else [axis]
        moved = np.moveaxis(self.values, chosen, range(-len(chosen), 0))
        kept = moved.shape[: self.ndim - len(chosen)]
        return moved.reshape(*kept, math.prod(moved.shape[len(kept) :]))

    def mean(self, axis: Axes = None) -> Any:
        return self.sum(axis) / self.lines(axis).shape[-1]

    def cumsum(self, axis: int | None = None) -> Array:
        """The partial sums of `sum`."""
        lines = Array(self.context, np.moveaxis(self.lines(axis), -1, 0))
        totals = [np.asarray(each, dtype=float) for each in accumulate(lines, initial=self.context.zero)]
        stacked = np.reshape(totals[1:], lines.shape)
        return Array(self.context, np.moveaxis(stacked, 0, axis or 0))

    def sum(self, axis: Axes = None) -> Any:
        """Add from the first index to the last, rounding each partial sum. With several axes or none, row by row."""
        ctx, lines = self.context, self.lines(axis)
        if lines.size and (totals := inner(ctx, lines.reshape(-1, lines.shape[-1]), None)) is not None:
            return wrap(ctx, totals.reshape(lines.shape[:-1]))
        if lines.ndim == 1:
            total = ctx.zero
            for index, value in enumerate(map(ctx.mpf.holding, map(float, lines))):
                total = at((index,), operator.add, total, value)
            return total
        slices = Array(ctx, np.moveaxis(lines, -1, 0))
        return sum(slices, Array(ctx, np.zeros(slices.shape[1:])))

    def dot(self, other: Any) -> Any:
        """Round each product, and add them from the first index to the last. For vectors and matrices."""
        a, b = self, as_array(self.context, other)
        if not {a.ndim, b.ndim} <= {1, 2} or a.shape[-1] != b.shape[0]:
            raise ValueError(f"cannot multiply shapes {a.shape} and {b.shape} as vectors or matrices")
        columns = b.values if b.ndim == 2 else b.values[:, None]
        if (totals := inner(self.context, np.atleast_2d(a.values), columns)) is not None:
            return wrap(self.context, totals.reshape(a.shape[:-1] + b.shape[1:]))
        if a.ndim == b.ndim == 1:
            return (a * b).sum()
        total = Array(self.context, np.zeros(a.shape[:-1] + b.shape[1:]))
        for k in range(len(b)):
            total = total + (a[:, k, None] if a.ndim == b.ndim else a[..., k]) * b[k]
        return total

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        return self.context.numpy_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        return self.context.numpy_function(function, arguments, options)


def kernel_of(ctx: Home, name: str) -> Callable[..., Values] | None:
    """The operation on a piece of an array, with NaN for each element that is left to the scalar operation."""
    if ctx.watcher:
        return None
    # A stochastic function draws as its scalars do, one element after another.
    if ctx.core and (name in vectors.KERNELS or (name in RULED and ctx.seed is None)):
        return partial(vectors.compiled, ctx.processor, ctx.core, name)
    return partial(vectors.KERNELS[name], ctx.processor) if name in vectors.KERNELS else None


def loader(ctx: Home) -> Callable[..., Values]:
    return kernel_of(ctx, "load") or partial(vectors.load, ctx.processor)


def inner(ctx: Home, a: Values, b: Values | None) -> Values | None:
    """The product of two matrices, or with no b the sums of a's rows, if the core can finish it."""
    if not ctx.core or ctx.seed is not None:
        return None
    totals = np.zeros((len(a), 1 if b is None else b.shape[1]))
    ctx.core.inner(totals, vectors.native(a), None if b is None else vectors.native(b))
    return None if np.isnan(totals).any() else totals


def wrap(ctx: Home, values: Any) -> Any:
    return Array(ctx, values) if np.ndim(values) else ctx.mpf.holding(float(values))


def at(index: tuple[Any, ...], function: Callable[..., Any], *operands: Any) -> Any:
    """Call a scalar operation, adding the element's index to the message of a fault."""
    try:
        return function(*operands)
    except (MachineError, ZeroDivisionError) as error:
        place = tuple(map(int, index))
        raise type(error)(f"{error}, at index {place[0] if len(place) == 1 else place}") from None


def one_by_one(ctx: Home, scalar: Callable[..., Any], *operands: Any) -> Array:
    spread = np.broadcast_arrays(*operands)
    result = np.empty(spread[0].shape)
    for index in np.ndindex(result.shape):
        result[index] = at(index, scalar, *(operand.item(index) for operand in spread))
    return Array(ctx, result)


def checked(ctx: Home, result: Values, scalar: Callable[..., Any], *operands: Values) -> Array:
    """Let the scalar operation raise the fault of the first element that a kernel could not finish."""
    finite = np.isfinite(result)
    if not finite.all():
        spread = np.broadcast_arrays(*operands)
        for index in map(tuple, np.argwhere(~finite)):  # a stochastic retry may round back into the range
            result[index] = at(index, scalar, *(operand.item(index) for operand in spread))
    return Array(ctx, result)


def require_narrow(ctx: Home) -> None:
    if ctx.arithmetic.precision > 53:
        raise ValueError(
            f"arrays hold at most 53 bits, and {ctx.name} has {ctx.arithmetic.precision}; use lists or ctx.matrix"
        )


def load_array(ctx: Home, values: Any) -> Array:
    require_narrow(ctx)
    values = values.tolist() if hasattr(values, "ctx") else values  # one of mpmath's matrices
    for item in values if isinstance(values, list | tuple) else [values]:
        if isinstance(item, Array):
            ctx.require_same(item.context)
    if isinstance(values, range | Iterator):
        values = list(values)
    if isinstance(values, list | tuple) and set(map(type, values)) != {float}:
        given = np.array(values, dtype=object)  # NumPy would round big integers and spell out mixed lists
    else:
        given = np.asarray(values)
    kind, size = given.dtype.kind, given.dtype.itemsize
    exact = (
        kind == "b"
        or (kind == "f" and size <= 8)
        or (kind in "iu" and np.abs(given, dtype=float).max(initial=0) < 2**53)
    )
    if not exact:
        return one_by_one(ctx, lambda x: ctx.convert(x).value, given)
    floats = given.astype(np.float64, copy=False)
    return checked(ctx, vectors.in_pieces(loader(ctx), floats), ctx.nearest, floats)


def as_array(ctx: Home, x: Any) -> Array:
    """An operand as an array, refusing another machine's."""
    if isinstance(x, Array):
        ctx.require_same(x.context)
    return x if isinstance(x, Array) else load_array(ctx, x)


def array_from_words(ctx: Home, words: Any) -> Array:
    require_narrow(ctx)
    given = words if isinstance(words, np.ndarray) else np.array(words, dtype=object)
    if given.dtype.kind not in "iu" or (
        given.size and not 0 <= int(given.min()) <= int(given.max()) < 2**ctx.arithmetic.word_bits
    ):
        return one_by_one(ctx, lambda word: ctx.from_word(word).value, given)
    arithmetic = ctx.arithmetic
    flat = given.astype(np.uint64).view(np.int64).ravel()
    with np.errstate(all="ignore"):
        values = np.where(arithmetic.holds_number(flat), vectors.pack(arithmetic, *arithmetic.decode(flat)), np.nan)
    return checked(ctx, values.reshape(given.shape), lambda word: ctx.from_word(word).value, given)
