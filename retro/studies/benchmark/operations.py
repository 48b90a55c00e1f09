"""The parts of the benchmark that time single operations, on scalars and on arrays."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from statistics import geometric_mean
from typing import TYPE_CHECKING, Any, NamedTuple

from ...machines import machine
from .timing import TIMED_MACHINES, Job, Readings, Row, as_rows, mpmath_at, peak_bytes, seconds_in_turn

if TYPE_CHECKING:
    import numpy as np

Operand = Any  # a number or an array, of whichever library is being timed
Operation = Callable[[Operand, Operand], Operand]
Jobs = dict[str, dict[str, Job]]  # by contender, and then by operation

OPERATIONS: dict[str, Operation] = {"add": operator.add, "multiply": operator.mul, "divide": operator.truediv}
ROUNDS = 15


def unchanged(array: Operand) -> Operand:
    return array


class ArrayContender(NamedTuple):
    name: str
    load: Callable[[np.ndarray], Operand]
    finish: Callable[[Operand], Operand] = unchanged  # for a library that rounds only after NumPy has operated

    def apply(self, operation: Operation, a: Operand, b: Operand) -> Operand:
        return self.finish(operation(a, b))


def operands(count: int) -> np.ndarray:
    """Two rows of random numbers, of both signs and over six binades, so ties, carries and cancellation are common."""
    import numpy as np

    random = np.random.default_rng(1965)
    return random.choice([-1, 1], (2, count)) * 2 ** random.uniform(-3, 3, (2, count))


def race(jobs: Jobs, count: int) -> Readings:
    """Each contender's nanoseconds for each operation, and their mean. A job does `count` operations."""
    by_pair = {(name, operation): job for name in jobs for operation, job in jobs[name].items()}
    best = seconds_in_turn(by_pair, ROUNDS)
    readings = {}
    for name in jobs:
        times = {operation: best[name, operation] / count * 1e9 for operation in OPERATIONS}
        readings[name] = times | {"mean": geometric_mean(times.values())}
    return readings


def add_ratio_to_kdf9(readings: Readings) -> None:
    """Add a column for each contender's mean time over kdf9's."""
    for columns in readings.values():
        columns["over kdf9"] = columns["mean"] / readings["kdf9"]["mean"]


def add_lead(readings: Readings, peer: str, compared: Collection[str]) -> None:
    """Add a column for how many times as fast as the peer each contender is, at its worst, if the peer is installed."""
    for name, theirs in readings.items():
        if name.startswith(peer):  # its version follows
            for ours in readings.values():
                ours[f"times {peer}"] = min(theirs[column] / ours[column] for column in compared)


def apply_to_pairs(operation: Operation, a: list[Operand], b: list[Operand]) -> list[Operand]:
    return list(map(operation, a, b))


def scalar_race(loaders: Mapping[str, Callable[[float], Operand]], count: int) -> Readings:
    """Race some kinds of scalar. Each is given by the function that makes one from a float."""
    left, right = operands(count).tolist()
    jobs: Jobs = {}
    for name, load in loaders.items():
        a, b = [load(x) for x in left], [load(x) for x in right]
        jobs[name] = {label: partial(apply_to_pairs, operation, a, b) for label, operation in OPERATIONS.items()}
    return race(jobs, count)


def scalars(count: int = 20_000) -> list[Row]:
    """Time the machines' scalars, beside mpmath's and gmpy2's at 39 bits, and Python's floats."""
    loaders: dict[str, Callable[[float], Operand]] = {name: machine(name).mpf for name in TIMED_MACHINES}
    loaders[f"mpmath {version('mpmath')}"] = mpmath_at(39).mpf
    loaders["float"] = float
    with suppress(ImportError):
        import gmpy2

        gmpy2.set_context(gmpy2.context(precision=39))
        loaders[f"gmpy2 {version('gmpy2')}"] = gmpy2.mpfr
    readings = scalar_race(loaders, count)
    add_ratio_to_kdf9(readings)
    add_lead(readings, "gmpy2", ["mean"])
    return as_rows(readings)


def full_length(mpf: Callable[[float], Operand], x: float) -> Operand:
    """A number that uses every bit of a wide format, as a float cannot."""
    return mpf(x) / 3


def wide(count: int = 5_000) -> list[Row]:
    """Time scalars of more than 53 bits, beside mpmath's."""
    rows = []
    for bits in (64, 113, 512):
        name = f"p{bits}-nearest-even"
        loaders = {
            name: partial(full_length, machine(name).mpf),
            f"mpmath at {bits}": partial(full_length, mpmath_at(bits).mpf),
        }
        readings = scalar_race(loaders, count)
        add_lead(readings, "mpmath", OPERATIONS)
        rows += as_rows(readings)
    return rows


def array_contenders() -> Iterator[ArrayContender]:
    """The machines' arrays, each peer that is installed at 39 bits, and NumPy's own."""
    for name in TIMED_MACHINES:
        yield ArrayContender(name, load=machine(name).array)
    with suppress(ImportError):
        from apytypes import APyFloatArray

        load = partial(APyFloatArray.from_float, exp_bits=8, man_bits=38)
        yield ArrayContender(f"apytypes {version('apytypes')}", load)
    with suppress(ImportError):
        import gfloat

        layout = gfloat.FormatInfo(
            "p39",
            k=47,
            precision=39,
            bias=127,
            is_signed=True,
            domain=gfloat.Domain.Extended,
            has_nz=True,
            num_high_nans=1,
            has_subnormals=True,
            is_twos_complement=False,
        )
        rounded = partial(gfloat.round_ndarray, layout)
        yield ArrayContender(f"gfloat {version('gfloat')}", load=rounded, finish=rounded)
    yield ArrayContender("float64", load=unchanged)


def arrays(count: int = 1_000_000) -> list[Row]:
    """Time arrays of this length, and measure their peak memory as a multiple of the operands'."""
    jobs: Jobs = {}
    for contender in array_contenders():
        a, b = map(contender.load, operands(count))
        jobs[contender.name] = {
            label: partial(contender.apply, operation, a, b) for label, operation in OPERATIONS.items()
        }
    readings = race(jobs, count)
    add_ratio_to_kdf9(readings)
    add_lead(readings, "apytypes", OPERATIONS)
    operand_bytes = 2 * 8 * count
    rows = as_rows(readings)
    for name, row in zip(readings, rows):
        if name.startswith("apytypes"):
            row["memory"] = None  # it allocates out of tracemalloc's sight
        else:
            row["memory"] = 1 + max(map(peak_bytes, jobs[name].values())) / operand_bytes
    return rows
