"""The machines' rules run on NumPy arrays of cells, a cache-sized piece at a time.

A kernel gives NaN for an element that it declines, such as one that faults, and the caller repeats that element as a
scalar.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ..hardware.arithmetic import FLOAT_BITS, ZERO_EXPONENT
from ..hardware.integers import Cut, Int, Real, Scaled, signed
from .core import OPERATIONS, CompiledMachine
from .ints import Kit
from .processor import Processor

CellArray = NDArray[np.float64]
Floats = NDArray[np.float64]  # ordinary ones, which stand for themselves
Kernel = Callable[..., CellArray]
DECLINED = np.nan
PIECE = 16_384


class ArrayKit(Kit):
    """The primitives for int64 arrays.

    A product or a dividend may need 114 bits. A float estimates the result, and the remainder that corrects
    it is small enough to be exact in arithmetic that wraps at 64 bits.
    """

    maximum = staticmethod(np.maximum)
    minimum = staticmethod(np.minimum)

    @staticmethod
    def bit_length(x: Int) -> Int:
        x = np.abs(x)
        thinned = x & ~(x >> 1)  # the same top bit, with no run of ones that could round up as a float
        _, exponent = np.frexp(thinned.astype(np.float64))
        return exponent.astype(np.int64)

    def uniform(self, like: Int) -> Real:
        return np.random.default_rng(self.random.getrandbits(64)).random(like.shape)

    def shift(self, a: Int, n: Int) -> Cut:
        whole = a >> n
        return whole, scaled(a - (whole << n), -n)

    def product(self, a: Int, b: Int, n: int) -> Cut:
        guess = (a.astype(np.float64) * b * 2.0**-n).astype(np.int64)
        rest = a * b - (guess << n)
        low_bits = (1 << n) - 1
        return guess + (rest >> n), (rest & low_bits) * 2.0**-n

    def quotient(self, a: Int, b: Int, n: int) -> Cut:
        guess = (a / b * 2.0**n).astype(np.int64)
        correction, rest = np.divmod((a << n) - guess * b, b)
        return guess + correction, rest / b

    def root(self, a: Int, n: Int) -> Cut:
        estimate = np.sqrt(scaled(a, n)).astype(np.int64)
        # Newton's step, which never falls short. It leaves out the estimate's trailing zeros, so as to fit in 64 bits.
        zeros = np.maximum(self.bit_length(estimate) - FLOAT_BITS, 0)
        leading = estimate >> zeros
        excess = (a << (n - 2 * zeros)) - leading * leading
        whole = estimate + (excess << zeros) // (2 * leading)
        square = a << n  # it wraps, so only its difference from a nearby square means anything
        overshoots = (square - whole * whole) < 0
        whole -= overshoots.astype(np.int64)
        return whole, (square - whole * whole) / (2 * whole + 1)


def scaled(m: Int, e: Int) -> Floats:
    """m * 2**e, as floats."""
    return np.ldexp(m.astype(np.float64), e.astype(np.int32))


def split(values: Floats, precision: int, twos_complement: bool) -> Scaled:
    """Floats as normal-form integers of `precision` bits, and their exponents."""
    fraction, exponent = np.frexp(values)
    m = (fraction * 2.0**precision).astype(np.int64)
    e = exponent.astype(np.int64) - precision
    if twos_complement:
        lopsided = fraction == -0.5  # its normal form is the fraction -1
        m, e = m << lopsided, e - lopsided
    e[m == 0] = ZERO_EXPONENT
    return m, e


def unpack(processor: Processor, cells: CellArray) -> Scaled:
    """The twin of `Arithmetic.unpack`."""
    arithmetic = processor.arithmetic
    if not processor.cells.are_codes:
        return split(cells, arithmetic.precision, arithmetic.twos_complement)
    codes = np.abs(cells).view(np.int64)
    magnitude, e = processor.cells.numbering.number(ArrayKit(processor.kit.random), codes)
    is_zero = codes == 0
    magnitude[is_zero], e[is_zero] = 0, ZERO_EXPONENT
    return signed(magnitude, cells < 0), e


def pack(processor: Processor, m: Int, e: Int) -> CellArray:
    """The twin of `Arithmetic.pack`, which declines where that would raise."""
    arithmetic, nonzero = processor.arithmetic, m != 0
    if processor.cells.are_codes:
        codes = processor.cells.numbering.code(ArrayKit(processor.kit.random), abs(m), e)
        cells = np.copysign((codes * nonzero).view(np.float64), m)
    else:
        cells = scaled(m, e)
    significant = m + (m < 0) if arithmetic.twos_complement else m  # there -2**n needs only n bits
    exponent = e + ArrayKit.bit_length(significant)
    cells[nonzero & (exponent > arithmetic.max_exponent)] = DECLINED
    cells[nonzero & (exponent < arithmetic.least_held_exponent)] = DECLINED if arithmetic.underflow_faults else 0.0
    return cells


def floats_in(processor: Processor, cells: CellArray, power_of_two: int = 0) -> Floats:
    """The nearest floats to the cells' values times a power of two. One that is beyond every float is infinite."""
    if not processor.cells.are_codes and not power_of_two:
        return cells

    def kernel(piece: CellArray) -> Floats:
        m, e = unpack(processor, piece)
        return scaled(m, e + power_of_two)

    return in_pieces(kernel, cells)


# The kernels. Each puts a harmless operand in place of one that its rule cannot take, and mends that result afterwards.


def operate(name: str, processor: Processor, a: CellArray, b: CellArray) -> CellArray:
    """One of the four instructions."""
    rule, kit = getattr(processor.arithmetic, name), ArrayKit(processor.kit.random)
    ma, ea = unpack(processor, a)
    mb, eb = unpack(processor, b)
    m, e = rule(kit, ma, ea, mb, eb)
    return pack(processor, m, e)


def divide(processor: Processor, a: CellArray, b: CellArray) -> CellArray:
    by_zero = b == 0
    quotients = operate("divide", processor, a, np.where(by_zero, 1.0, b))
    quotients[by_zero] = DECLINED
    return quotients


def square_root(processor: Processor, x: CellArray) -> CellArray:
    m, e = unpack(processor, np.where(x > 0, x, 1.0))
    roots = pack(processor, *processor.sqrt_rule(ArrayKit(processor.kit.random), m, e))
    roots[x == 0] = 0.0
    roots[x < 0] = DECLINED
    return roots


def load(processor: Processor, x: Floats) -> CellArray:
    """The cells of the nearest numbers to any floats."""
    arithmetic, kit = processor.arithmetic, ArrayKit(processor.kit.random)
    finite = np.isfinite(x)
    m, e = split(np.where(finite, x, 0.0), FLOAT_BITS, arithmetic.twos_complement)
    m, e = arithmetic.round(kit, m, e, processor.load_mode)
    return np.where(finite, pack(processor, m, e), DECLINED)


def negate(processor: Processor, x: CellArray) -> CellArray:
    if processor.arithmetic.twos_complement:  # the range is lopsided at its ends
        return load(processor, -x)
    return 0.0 - x


def floor(processor: Processor, x: CellArray) -> CellArray:
    """The greatest whole numbers that are no greater."""
    m, e = unpack(processor, x)
    return pack(processor, m >> np.clip(-e, 0, 63), np.maximum(e, 0))


KERNELS: dict[str, Kernel] = {
    "add": partial(operate, "add"),
    "subtract": partial(operate, "subtract"),
    "multiply": partial(operate, "multiply"),
    "divide": divide,
    "sqrt": square_root,
    "negate": negate,
    "load": load,
}


def native(cells: CellArray) -> CellArray:
    """The cells as the core reads them: aligned, and in this computer's byte order. A pickle's may be neither."""
    if cells.flags.aligned and cells.dtype.byteorder == "=":
        return cells
    return cells.astype(np.float64)


def compiled(processor: Processor, core: CompiledMachine, name: str, *operands: CellArray) -> CellArray:
    """Any kernel, run on a contiguous piece by the core, with the random numbers that `ArrayKit` would have drawn."""
    opcode = OPERATIONS.index(name)
    result = np.empty(len(operands[0]))
    draws = np.empty((len(result), core.draws(opcode)))
    for column in draws.T:
        column[:] = ArrayKit(processor.kit.random).uniform(result)
    core.each(opcode, result, native(operands[0]), native(operands[-1]), draws)
    return result


def are_alike(*operands: CellArray) -> bool:
    """Whether some arrays have one shape, and each lies in one run of memory, row by row."""
    return all(operand.shape == operands[0].shape and operand.flags.c_contiguous for operand in operands)


def in_pieces(kernel: Kernel, *operands: CellArray) -> CellArray:
    """Broadcast the operands and apply a kernel, never holding more than a piece of each temporary."""
    result = np.empty(np.broadcast(*operands).shape)
    if not result.size:
        return result
    if not result.ndim:
        operands = tuple(operand[None] for operand in operands)
    # The same elements in the same order, with neighbouring axes merged wherever every operand allows.
    inputs = np.nditer(operands, order="C").itviews
    output, done = result.reshape(-1), 0
    with np.errstate(all="ignore"):
        for piece in pieces(inputs):
            values = kernel(*[operand[piece].ravel() for operand in inputs])
            output[done : done + len(values)] = values
            done += len(values)
    return result


def pieces(operands: Sequence[CellArray]) -> Iterator[tuple[int | slice, ...]]:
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


def axis_to_cut(operands: Sequence[CellArray]) -> int:
    """The first axis that a piece spans. Spanning more makes a piece longer, but more operands must then be copied."""
    shape = operands[0].shape
    best = len(shape) - 1
    if best == 0:
        return best
    copied = {index for index, operand in enumerate(operands) if not operand.flags.aligned}
    best_cost, best_length = 1 + len(copied), shape[best]
    for axis in reversed(range(best)):
        if math.prod(shape[axis + 1 :]) >= PIECE:
            break
        for index, operand in enumerate(operands):
            if operand.strides[axis] != operand.strides[axis + 1] * shape[axis + 1]:
                copied.add(index)
        cost, length = 1 + len(copied), math.prod(shape[axis:])
        if cost * best_length <= best_cost * min(length, PIECE):  # it costs no more for each element
            best, best_cost, best_length = axis, cost, length
    return best
