"""Arrays of machine numbers. Each element equals the scalar result to the bit."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import accumulate
from typing import Any, SupportsFloat

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import DTypeLike, NDArray

from ..engines import vectors
from ..engines.core import RULED
from ..engines.processor import INSTRUCTIONS
from ..engines.vectors import CellArray, Floats, Kernel
from ..faults import MachineError
from ..hardware.arithmetic import FLOAT_BITS, Value
from .home import Home, NumberOrArray
from .number import Number

Axes = int | tuple[int, ...] | None
Index = Any  # whatever NumPy takes as one
Operand = Any  # whatever `ctx.array` takes: an array of ours or NumPy's, a matrix, nested lists, or one scalar
ScalarOperation = Callable[..., Value]


class Array(NDArrayOperatorsMixin):
    """An array of one machine's numbers, made by `ctx.array`. `np.asarray` gives `float` of each element."""

    def __init__(self, context: Home, values: CellArray) -> None:
        self.context = context
        self.cells = values  # shared with slices; change it only through the array

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load a pickle. The first two releases stored the cells under the name "values"."""
        self.context = state["context"]
        self.cells = state["cells"] if "cells" in state else state["values"]

    @property
    def values(self) -> Floats:
        """The nearest float to each element. They are exact if the machine `fits_float`."""
        return vectors.floats_in(self.context.processor, self.cells)

    shape = property(lambda self: self.cells.shape)
    ndim = property(lambda self: self.cells.ndim)
    size = property(lambda self: self.cells.size)
    T = property(lambda self: Array(self.context, self.cells.T))

    def __len__(self) -> int:
        return len(self.cells)

    def __bool__(self) -> bool:
        return bool(self.cells)

    def __float__(self) -> float:
        return float(self.values)

    def __iter__(self) -> Iterator[NumberOrArray]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, index: Index) -> NumberOrArray:
        return wrap(self.context, self.cells[index])

    def __setitem__(self, index: Index, values: Operand) -> None:
        self.cells[index] = as_array(self.context, values).cells

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("the values of a machine array are handed out only as a copy")
        cells = self.context.processor.cells
        if cells.are_codes and dtype is not None and np.dtype(dtype) == object:  # which has room for the exact values
            return np.vectorize(cells.value_in, otypes=[object])(self.cells)
        return np.array(self.values, dtype=dtype)

    def __repr__(self) -> str:
        processor = self.context.processor

        def spelt(cell: SupportsFloat) -> str:
            value = processor.cells.value_in(float(cell))
            text = processor.text(value)
            return text if isinstance(value, float) else repr(text)  # in quotes, or Python would read it as a float

        shown = np.array2string(self.cells, separator=", ", formatter={"float_kind": spelt})
        return f"{self.context!r}.array({shown})"

    def copy(self) -> Array:
        return Array(self.context, self.cells.copy())

    __copy__ = copy

    def reshape(self, *shape: Any) -> Array:
        return Array(self.context, self.cells.reshape(*shape))

    def ravel(self) -> Array:
        return Array(self.context, self.cells.ravel())

    def tolist(self) -> Any:
        """The machine numbers in nested lists, or the one number of an array with no axes."""
        if self.ndim == 0:
            return self[()]
        if self.ndim == 1:
            return list(self)
        return [row.tolist() for row in self]

    def max(self, axis: Axes = None) -> NumberOrArray:
        return wrap(self.context, self.cells.max(axis))

    def min(self, axis: Axes = None) -> NumberOrArray:
        return wrap(self.context, self.cells.min(axis))

    def to_words(self) -> NDArray[np.uint64]:
        """The machine word that holds each element."""
        arithmetic = self.context.arithmetic
        mantissas, exponents = vectors.unpack(self.context.processor, self.cells.ravel())
        words = np.where(mantissas == 0, 0, arithmetic.encode(mantissas, exponents))
        return words.view(np.uint64).reshape(self.shape)

    def apply(self, name: str, *others: Array) -> Array:
        """Apply the machine's operation of this name to each element, with `others` as its further operands."""
        ctx = self.context
        operands = [array.cells for array in (self, *others)]
        scalar = taking_cells(ctx, ctx.operations[name])
        kernel = kernel_of(ctx, name)
        if not kernel:
            return one_by_one(ctx, scalar, *operands)
        if ctx.core and ctx.seed is None and name in INSTRUCTIONS and vectors.are_alike(*operands):
            # The core needs no temporaries here, and pieces would take nearly as long to copy as to work out.
            result = kernel(*[operand.ravel() for operand in operands]).reshape(self.shape)
        else:
            result = vectors.in_pieces(kernel, *operands)
        return checked(ctx, result, scalar, *operands)

    def sqrt(self) -> Array:
        return self.apply("sqrt")

    def lines(self, axis: Axes) -> CellArray:
        """The cells with these axes, or all, made into one last axis that runs row by row."""
        if axis is None:
            return self.cells.ravel()
        chosen = sorted(np.arange(self.ndim)[list(axis)]) if isinstance(axis, tuple) else [axis]
        moved = np.moveaxis(self.cells, chosen, range(-len(chosen), 0))
        kept = moved.shape[: self.ndim - len(chosen)]
        return moved.reshape(*kept, math.prod(moved.shape[len(kept) :]))

    def mean(self, axis: Axes = None) -> NumberOrArray:
        return self.sum(axis) / self.lines(axis).shape[-1]

    def cumsum(self, axis: int | None = None) -> Array:
        """The partial sums of `sum`."""
        lines = Array(self.context, np.moveaxis(self.lines(axis), -1, 0))
        _zero, *totals = accumulate(lines, initial=self.context.zero)
        stacked = np.reshape([cells_of(self.context, total) for total in totals], lines.shape)
        return Array(self.context, np.moveaxis(stacked, 0, axis or 0))

    def sum(self, axis: Axes = None) -> NumberOrArray:
        """Add from the first index to the last, rounding each partial sum. With several axes or none, row by row."""
        ctx, lines = self.context, self.lines(axis)
        if lines.size:
            totals = compiled_sums(ctx, lines.reshape(-1, lines.shape[-1]))
            if totals is not None:
                return wrap(ctx, totals.reshape(lines.shape[:-1]))
        if lines.ndim == 1:
            total = ctx.zero
            for index, cell in enumerate(lines):
                total = at((index,), operator.add, total, number_in(ctx, cell))
            return total
        slices = Array(ctx, np.moveaxis(lines, -1, 0))
        return sum(slices, Array(ctx, np.zeros(slices.shape[1:])))

    def dot(self, other: Operand) -> NumberOrArray:
        """Multiply vectors or matrices. Each product is rounded, and they are added from the first to the last."""
        a, b = self, as_array(self.context, other)
        if not {a.ndim, b.ndim} <= {1, 2} or a.shape[-1] != b.shape[0]:
            raise ValueError(f"cannot multiply shapes {a.shape} and {b.shape} as vectors or matrices")
        shape = a.shape[:-1] + b.shape[1:]
        columns = b.cells if b.ndim == 2 else b.cells[:, None]
        totals = compiled_sums(self.context, np.atleast_2d(a.cells), columns)
        if totals is not None:
            return wrap(self.context, totals.reshape(shape))
        if a.ndim == b.ndim == 1:
            return (a * b).sum()
        total = Array(self.context, np.zeros(shape))
        for k in range(len(b)):
            column = a[:, k, None] if a.ndim == b.ndim == 2 else a[..., k]
            total = total + column * b[k]
        return total

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Operand, **options: Any) -> Any:
        return self.context.numpy_ufunc(ufunc, method, inputs, options)

    def __array_function__(
        self, function: Callable[..., Any], types: Collection[type], arguments: tuple[Any, ...], options: dict[str, Any]
    ) -> Any:
        return self.context.numpy_function(function, arguments, options)


# Running an operation over an array


def kernel_of(ctx: Home, name: str) -> Kernel | None:
    """The fastest kernel for an operation, or None if it has to go element by element."""
    if ctx.watcher:
        return None
    # A stochastic function draws as its scalars do, one element after another.
    if ctx.core and (name in vectors.KERNELS or (name in RULED and ctx.seed is None)):
        return partial(vectors.compiled, ctx.processor, ctx.core, name)
    if name in vectors.KERNELS:
        return partial(vectors.KERNELS[name], ctx.processor)
    return None


def compiled_sums(ctx: Home, a: CellArray, b: CellArray | None = None) -> CellArray | None:
    """The product of two matrices, or with no b the sums of a's rows. None if the core cannot finish it."""
    if not ctx.core or ctx.seed is not None:
        return None
    totals = np.zeros((len(a), 1 if b is None else b.shape[1]))
    ctx.core.inner(totals, vectors.native(a), None if b is None else vectors.native(b))
    return None if np.isnan(totals).any() else totals


def wrap(ctx: Home, values: CellArray) -> NumberOrArray:
    """Some of the machine's cells as an Array, or as a number if they have no axes."""
    if np.ndim(values):
        return Array(ctx, values)
    return number_in(ctx, values)


def number_in(ctx: Home, cell: SupportsFloat) -> Number:
    return ctx.mpf.holding(ctx.processor.cells.value_in(float(cell)))


def cells_of(ctx: Home, x: Number | Array) -> float | CellArray:
    """The cell of one of the machine's own numbers, or the cells of its array."""
    return x.cells if isinstance(x, Array) else ctx.processor.cells.cell_of(x.value)


def taking_cells(ctx: Home, scalar: ScalarOperation) -> ScalarOperation:
    """A scalar operation that takes cells in place of values."""
    cells = ctx.processor.cells
    if not cells.are_codes:
        return scalar
    return lambda *operands: scalar(*map(cells.value_in, operands))


def at(index: tuple[int, ...], function: Callable[..., Any], *operands: object) -> Any:
    """Call a scalar operation, adding the element's index to the message of a fault."""
    try:
        return function(*operands)
    except (MachineError, ZeroDivisionError) as error:
        shown = int(index[0]) if len(index) == 1 else tuple(map(int, index))
        raise type(error)(f"{error}, at index {shown}") from None


def one_by_one(ctx: Home, scalar: ScalarOperation, *operands: NDArray[Any]) -> Array:
    """Apply a scalar operation to each element in turn, with the operands broadcast together."""
    spread, cell_of = np.broadcast_arrays(*operands), ctx.processor.cells.cell_of
    result = np.empty(spread[0].shape)
    for index in np.ndindex(result.shape):
        result[index] = cell_of(at(index, scalar, *(operand.item(index) for operand in spread)))
    return Array(ctx, result)


def checked(ctx: Home, result: CellArray, scalar: ScalarOperation, *operands: NDArray[Any]) -> Array:
    """Finish a kernel's result. The scalar operation repeats each element that is left, and so raises its fault."""
    finite = np.isfinite(result)
    if not finite.all():
        spread, cell_of = np.broadcast_arrays(*operands), ctx.processor.cells.cell_of
        for index in map(tuple, np.argwhere(~finite)):  # a stochastic retry may round back into the range
            result[index] = cell_of(at(index, scalar, *(operand.item(index) for operand in spread)))
    return Array(ctx, result)


# Making an array


def require_narrow(ctx: Home) -> None:
    """Refuse a machine whose numbers do not fit in cells."""
    bits = ctx.arithmetic.precision
    if not ctx.processor.cells.exist:
        limit = f"arrays hold at most {FLOAT_BITS} bits in a format with this range"
        raise ValueError(f"{limit}, and {ctx.name} has {bits}; use lists or ctx.matrix")


def as_array(ctx: Home, x: Operand) -> Array:
    """An operand as an array, refusing another machine's."""
    if isinstance(x, Array):
        ctx.require_same(x.context)
        return x
    return load_array(ctx, x)


def load_array(ctx: Home, values: Operand) -> Array:
    """A new array of the machine's nearest numbers to these values."""
    require_narrow(ctx)
    if hasattr(values, "ctx"):  # one of mpmath's matrices
        values = values.tolist()
    items = values if isinstance(values, list | tuple) else [values]
    for item in items:
        if isinstance(item, Array):
            ctx.require_same(item.context)
    if isinstance(values, Array):
        return Array(ctx, np.array(values.cells, dtype=np.float64, order="C"))
    given = unrounded(values)
    if not fits_in_floats(given):
        return one_by_one(ctx, lambda x: ctx.convert(x).value, given)
    floats = given.astype(np.float64, copy=False)
    load = kernel_of(ctx, "load") or partial(vectors.load, ctx.processor)
    return checked(ctx, vectors.in_pieces(load, floats), ctx.nearest, floats)


def unrounded(values: Operand) -> NDArray[Any]:
    """The values as a NumPy array, each just as it was given."""
    if isinstance(values, range | Iterator):
        values = list(values)
    if isinstance(values, list | tuple) and set(map(type, values)) != {float}:
        return np.array(values, dtype=object)  # NumPy would round big integers and spell out mixed lists
    return np.asarray(values)


def holds_integers(given: NDArray[Any]) -> bool:
    return given.dtype.kind in "iu"  # signed or unsigned


def fits_in_floats(given: NDArray[Any]) -> bool:
    """Whether float64 holds every value exactly."""
    if holds_integers(given):
        return bool(np.abs(given, dtype=float).max(initial=0) < 2**FLOAT_BITS)
    if given.dtype.kind == "f":
        return given.dtype.itemsize <= 8
    return given.dtype == bool


def array_from_words(ctx: Home, words: Operand) -> Array:
    """The numbers that these machine words hold."""
    require_narrow(ctx)
    arithmetic = ctx.arithmetic

    def value_in(word: int) -> Value:
        return ctx.from_word(word).value

    given = words if isinstance(words, np.ndarray) else np.array(words, dtype=object)
    if not are_words(given, arithmetic.word_bits):
        return one_by_one(ctx, value_in, given)
    flat = given.astype(np.uint64).view(np.int64).ravel()
    with np.errstate(all="ignore"):
        cells = np.where(arithmetic.holds_number(flat), vectors.pack(ctx.processor, *arithmetic.decode(flat)), np.nan)
    return checked(ctx, cells.reshape(given.shape), value_in, given)


def are_words(given: NDArray[Any], word_bits: int) -> bool:
    """Whether these are NumPy's integers, and each fits in a word."""
    if not holds_integers(given):
        return False
    return given.size == 0 or (int(given.min()) >= 0 and int(given.max()) < 2**word_bits)
