"""The machines' rules run on NumPy arrays of values, a cache-sized piece at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..hardware.arithmetic import ZERO_EXPONENT, Arithmetic
from ..hardware.integers import Cut, Int, Scaled
from .core import OPERATIONS
from .ints import Kit
from .processor import Processor

Values = NDArray[np.float64]
PIECE = 16_384


class ArrayKit(Kit):
    """The primitives for int64 arrays.

    A product or a dividend may need 110 bits. A float estimates the result, and the remainder that corrects
    it is small enough to be exact in arithmetic that wraps at 64 bits.
    """

    maximum = staticmethod(np.maximum)
    minimum = staticmethod(np.minimum)

    @staticmethod
    def bit_length(x: Int) -> Int:
        x = np.abs(x)
        return np.frexp((x & ~(x >> 1)).astype(np.float64))[1].astype(np.int64)  # masked, so it cannot round up

    def uniform(self, like: Int) -> Any:
        return np.random.default_rng(self.random.getrandbits(64)).random(like.shape)

    def shift(self, a: Int, n: Int) -> Cut:
        whole = a >> n
        return whole, scaled(a - (whole << n), -n)

    def product(self, a: Int, b: Int, n: int) -> Cut:
        guess = (a.astype(np.float64) * b * 2.0**-n).astype(np.int64)
        rest = a * b - (guess << n)
        return guess + (rest >> n), (rest & (1 << n) - 1) * 2.0**-n

    def quotient(self, a: Int, b: Int, n: int) -> Cut:
        guess = (a / b * 2.0**n).astype(np.int64)
        correction, rest = np.divmod((a << n) - guess * b, b)
        return guess + correction, rest / b

    def root(self, a: Int, n: Int) -> Cut:
        whole = np.sqrt(scaled(a, n)).astype(np.int64)
        whole += ((a << n) - whole * whole) // (2 * whole)  # Newton's step, which never falls short
        whole -= (a << n) - whole * whole < 0
        return whole, ((a << n) - whole * whole) / (2 * whole + 1)


def scaled(m: Int, e: Int) -> Values:
    return np.ldexp(m.astype(np.float64), e.astype(np.int32))


def unpack(arithmetic: Arithmetic, values: Values, precision: int | None = None) -> Scaled:
    precision = precision or arithmetic.precision
    fraction, exponent = np.frexp(values)
    m, e = (fraction * 2.0**precision).astype(np.int64), exponent.astype(np.int64) - precision
    if arithmetic.twos_complement:
        lopsided = fraction == -0.5
        m, e = m << lopsided, e - lopsided
    e[m == 0] = ZERO_EXPONENT
    return m, e


def pack(arithmetic: Arithmetic, m: Int, e: Int) -> Values:
    """As `Arithmetic.pack`, with NaN where that would raise."""
    exponent = e + ArrayKit.bit_length(m + (m < 0) if arithmetic.twos_complement else m)
    values = scaled(m, e)
    values[(exponent > arithmetic.max_exponent) & (m != 0)] = np.nan
    values[(exponent < arithmetic.min_exponent) & (m != 0)] = np.nan if arithmetic.underflow_faults else 0.0
    return values


def operate(name: str, processor: Processor, a: Values, b: Values) -> Values:
    arithmetic = processor.arithmetic
    impossible = (b == 0) & (name == "divide")
    operands = *unpack(arithmetic, a), *unpack(arithmetic, np.where(impossible, 1.0, b))
    result = pack(arithmetic, *getattr(arithmetic, name)(ArrayKit(processor.kit.random), *operands))
    result[impossible] = np.nan
    return result


def square_root(processor: Processor, x: Values) -> Values:
    arithmetic = processor.arithmetic
    operand = unpack(arithmetic, np.where(x > 0, x, 1.0))
    roots = pack(arithmetic, *processor.sqrt_rule(ArrayKit(processor.kit.random), *operand))
    return np.where(x > 0, roots, np.where(x < 0, np.nan, 0.0))


def load(processor: Processor, x: Values) -> Values:
    """The nearest machine values to any floats."""
    arithmetic, finite = processor.arithmetic, np.isfinite(x)
    m, e = unpack(arithmetic, np.where(finite, x, 0.0), 53)
    rounded = arithmetic.round(ArrayKit(processor.kit.random), m, e, processor.load_mode)
    return np.where(finite, pack(arithmetic, *rounded), np.nan)


def negate(processor: Processor, x: Values) -> Values:
    return load(processor, -x) if processor.arithmetic.twos_complement else 0.0 - x


KERNELS: dict[str, Callable[..., Values]] = {
    **{name: partial(operate, name) for name in ("add", "subtract", "multiply", "divide")},
    "sqrt": square_root,
    "negate": negate,
    "load": load,
}


def native(values: Values) -> Values:
    """The values as the core reads them: aligned, and in this computer's byte order. A pickle's may be neither."""
    if values.flags.aligned and values.dtype.byteorder == "=":
        return values
    return values.astype(np.float64)


def compiled(processor: Processor, core: Any, name: str, *operands: Values) -> Values:
    """Any kernel, run on a contiguous piece by the core, with the random numbers that `ArrayKit` would have drawn."""
    which, result = OPERATIONS.index(name), np.empty(len(operands[0]))
    draws = np.empty((len(result), core.draws(which)))
    for column in draws.T:
        column[:] = ArrayKit(processor.kit.random).uniform(result)
    core.each(which, result, native(operands[0]), native(operands[-1]), draws)
    return result


def in_pieces(kernel: Callable[..., Values], *operands: Values) -> Values:
    """Broadcast the operands and apply a kernel, never holding more than a piece of each temporary."""
    result = np.empty(np.broadcast(*operands).shape)
    if not result.size:
        return result
    # The same elements in the same order, with neighbouring axes merged wherever every operand allows.
    inputs = np.nditer(operands if result.ndim else [each[None] for each in operands], order="C").itviews
    output, done = result.reshape(-1), 0
    with np.errstate(all="ignore"):
        for piece in pieces(inputs):
            values = kernel(*[each[piece].ravel() for each in inputs])
            output[done : done + len(values)] = values
            done += len(values)
    return result


def pieces(operands: Sequence[Values]) -> Iterator[tuple[int | slice, ...]]:
    """The index of each piece of some arrays of one shape, in the order of their elements.

    A stochastic machine seeds its random numbers afresh for each piece, so these cuts decide a seeded run's bits, and
    must never change. They fall where NumPy 2.4's buffered iterator puts them. Older versions of it cut elsewhere.
    """
    shape = operands[0].shape
    axis = axis_to_cut(operands)
    step = PIECE // math.prod(shape[axis + 1 :])
    for outer in product(*map(range, shape[:axis])):
        for start in range(0, shape[axis], step):
            yield (*outer, slice(start, start + step))


def axis_to_cut(operands: Sequence[Values]) -> int:
    """The first axis that a piece spans. Spanning more makes a piece longer, but more operands must then be copied."""
    shape = operands[0].shape
    best = len(shape) - 1
    if best == 0:
        return best
    copied = {i for i, each in enumerate(operands) if not each.flags.aligned}
    best_cost, best_length = 1 + len(copied), shape[best]
    for axis in reversed(range(best)):
        if math.prod(shape[axis + 1 :]) >= PIECE:
            break
        for i, each in enumerate(operands):
            if each.strides[axis] != each.strides[axis + 1] * shape[axis + 1]:
                copied.add(i)
        cost, length = 1 + len(copied), math.prod(shape[axis:])
        if cost * best_length <= best_cost * min(length, PIECE):  # it costs no more for each element
            best, best_cost, best_length = axis, cost, length
    return best
