"""Measure speed and memory beside other libraries, in one run. Peers that are not installed are left out."""

import operator
import os
import platform
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from mpmath import MPContext, fp

from algol_ports import System, broyden1965, solve

from .algol import Listing
from .algol.dialects import DIALECTS
from .algol.workloads import WORKLOADS
from .machines import HISTORICAL, machine
from .machines.engines import core
from .problems import Problem
from .problems.broyden import rosenbrock, tridiagonal, type1
from .replay import selection
from .support import command
from .support.errors import unknown
from .views import terminal
from .views.document import Section, Table

EXAMPLES = """
    scalars arrays
    study
"""
OPERATIONS = {"add": operator.add, "multiply": operator.mul, "divide": operator.truediv}
TIMED = (*HISTORICAL, "p28-nearest-even")
Row = dict[str, Any]
# A name, how to load, and what follows each operation.
Contender = tuple[str, Callable[[Any], Any], Callable[[Any], Any]]


def seconds(job: Callable[[], Any], repeats: int = 1) -> float:
    """The best of several, which is the least disturbed by other work."""
    return min(timeit.repeat(job, number=1, repeat=repeats))


def peak_bytes(job: Callable[[], Any]) -> int:
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def mpmath_at(bits: int) -> Any:
    mp = MPContext()
    mp.prec = bits
    return mp


def mpmath_at_39_bits() -> Any:
    return mpmath_at(39)


def operands(count: int) -> Any:
    """Both signs, over six binades, so that ties, carries and cancellation are all common."""
    import numpy as np

    random = np.random.default_rng(1965)
    return random.choice([-1, 1], (2, count)) * 2 ** random.uniform(-3, 3, (2, count))


def race(jobs: dict[str, dict[str, Callable[[], Any]]], count: int) -> list[Row]:
    """Nanoseconds for each operation. The contenders take turns, so that a slow spell falls on all alike."""
    rounds = [{(name, op): seconds(job) for name, each in jobs.items() for op, job in each.items()} for _ in range(7)]
    rows: list[Row] = [
        {"name": name} | {op: min(each[name, op] for each in rounds) / count * 1e9 for op in OPERATIONS}
        for name in jobs
    ]
    for row in rows:
        row["mean"] = geometric_mean(row[op] for op in OPERATIONS)
    return rows


def beside_kdf9(rows: list[Row]) -> list[Row]:
    return [row | {"over kdf9": row["mean"] / rows[0]["mean"]} for row in rows]


def add_lead(rows: list[Row], peer: str, columns: Collection[str]) -> list[Row]:
    """How many times as fast as the peer each is, in the column where it does worst."""
    for theirs in [row for row in rows if row["name"].startswith(peer)]:
        for row in rows:
            row[f"times {peer}"] = min(theirs[column] / row[column] for column in columns)
    return rows


def scalars(count: int = 20_000) -> list[Row]:
    """Scalars, in ns for each operation"""
    mp = mpmath_at_39_bits()
    loaders = {name: machine(name).mpf for name in TIMED} | {f"mpmath {version('mpmath')}": mp.mpf, "float": float}
    with suppress(ImportError):
        import gmpy2

        gmpy2.set_context(gmpy2.context(precision=39))
        loaders[f"gmpy2 {version('gmpy2')}"] = gmpy2.mpfr
    return add_lead(beside_kdf9(scalar_race(loaders, count)), "gmpy2", ["mean"])


def wide(count: int = 5_000) -> list[Row]:
    """Scalars above 53 bits, in ns for each operation"""
    rows = []
    for bits in (64, 113, 512):
        loaders = {(name := f"p{bits}-nearest-even"): machine(name).mpf, f"mpmath at {bits}": mpmath_at(bits).mpf}
        full_length = {name: partial(lambda mpf, x: mpf(x) / 3, mpf) for name, mpf in loaders.items()}
        rows += add_lead(scalar_race(full_length, count), "mpmath", OPERATIONS)
    return rows


def scalar_race(loaders: Mapping[str, Callable[[float], Any]], count: int) -> list[Row]:
    jobs: dict[str, dict[str, Callable[[], Any]]] = {}
    for name, load in loaders.items():
        a, b = ([load(x) for x in row] for row in operands(count).tolist())
        jobs[name] = {
            op: partial(lambda *arguments: list(map(*arguments)), function, a, b) for op, function in OPERATIONS.items()
        }
    return race(jobs, count)


def array_contenders() -> Iterator[Contender]:
    def as_is(x: Any) -> Any:
        return x

    for name in TIMED:
        yield name, machine(name).array, as_is
    with suppress(ImportError):
        from apytypes import APyFloatArray

        yield (f"apytypes {version('apytypes')}", partial(APyFloatArray.from_float, exp_bits=8, man_bits=38), as_is)
    with suppress(ImportError):
        import gfloat

        layout = gfloat.FormatInfo(
            "p39", k=47, precision=39, bias=127, is_signed=True, domain=gfloat.Domain.Extended,
            has_nz=True, num_high_nans=1, has_subnormals=True, is_twos_complement=False,
        )  # fmt: skip
        rounded = partial(gfloat.round_ndarray, layout)
        yield f"gfloat {version('gfloat')}", rounded, rounded
    yield "float64", as_is, as_is


def arrays(count: int = 1_000_000) -> list[Row]:
    """Arrays of 1e6, in ns for each element; memory is the peak over the operands'"""

    def step(function: Any, finish: Any, a: Any, b: Any) -> Any:
        return finish(function(a, b))

    jobs: dict[str, dict[str, Callable[[], Any]]] = {}
    for name, load, finish in array_contenders():
        a, b = map(load, operands(count))
        jobs[name] = {op: partial(step, function, finish, a, b) for op, function in OPERATIONS.items()}
    rows = add_lead(beside_kdf9(race(jobs, count)), "apytypes", OPERATIONS)
    for row in rows:  # apytypes allocates out of tracemalloc's sight
        peak = max(map(peak_bytes, jobs[row["name"]].values())) / (16 * count)
        row["memory"] = None if row["name"].startswith("apytypes") else 1 + peak
    return rows


def runs(repeats: int = 15) -> list[Row]:
    """Whole runs of broyden1965.solve, in microseconds for each evaluation"""
    problems = {"rosenbrock": rosenbrock(), "case8": tridiagonal(20, "-0.5", "1.0"), "mixed": mixed_functions()}
    contexts = {**{name: machine(name) for name in TIMED}, "mpmath.fp": fp}
    rows: dict[str, Row] = {name: {"name": name} for name in contexts}
    for label, problem in problems.items():
        jobs = {
            name: partial(broyden1965.solve, problem.bind(ctx), problem.start, ctx=ctx)
            for name, ctx in contexts.items()
        }
        rounds = [{name: seconds(job) for name, job in jobs.items()} for _ in range(repeats)]
        for name, job in jobs.items():
            rows[name][label] = min(each[name] for each in rounds) / job().nfev * 1e6
    floats = rows["mpmath.fp"]
    return [
        row | {"over mpmath.fp": geometric_mean(row[label] / floats[label] for label in problems)}
        for row in rows.values()
    ]


def mixed_functions() -> Problem:
    """Its root is (1, 1, 1)."""

    def bind(ctx: Any) -> System:
        return System(
            lambda x: [ctx.ln(x[0]) + x[1] ** 1.85 - 1, ctx.exp(x[1] - x[2]) - x[0] ** 0.8, x[2] ** 2.5 - x[0]]
        )

    return Problem("mixed", ("1.3", "1.4", "0.9"), bind)


def band() -> list[Row]:
    """The sparse method on icl1900, tridiagonal"""
    rows = []
    for n in (600, 6000):
        problem, ctx = type1(n, "0.5"), machine("icl1900")
        job = partial(solve, "sparse", problem.bind(ctx), problem.start, ctx=ctx)
        rows.append(
            {"name": f"n = {n}", "iterations": job().nit, "seconds": seconds(job, 3), "MB": peak_bytes(job) / 1e6}
        )
    return rows


def replays() -> list[Row]:
    """Tables 5-9 of 1965, replayed whole"""
    mp = mpmath_at_39_bits()
    recipes = [recipe for case in selection.source("broyden1965").cases for recipe in case.recipes]
    contexts = {name: machine(name) for name in (*HISTORICAL, "binary64")} | {"mpmath at 39 bits": mp}
    return [
        {"name": name, "seconds": seconds(partial(lambda ctx: [recipe.run(ctx) for recipe in recipes], ctx), 3)}
        for name, ctx in contexts.items()
    ]


def algol(repeats: int = 9) -> list[Row]:
    """ALGOL on kdf9, in ms, beside the same loops in Python on kdf9"""
    rows, ctx = [], machine("kdf9")
    for name, (text, in_python) in WORKLOADS.items():
        jobs: dict[str, Callable[[], Any]] = {each: partial(Listing(text, each).run, ctx) for each in DIALECTS}
        jobs |= {"Python": partial(in_python, ctx), "translation": partial(Listing, text)}
        rounds = [{each: seconds(job) for each, job in jobs.items()} for _ in range(repeats)]
        times = {each: min(one[each] for one in rounds) * 1e3 for each in jobs}
        rows.append({"name": name, **times, "over Python": max(times["report"], times["whetstone"]) / times["Python"]})
    return rows


def python(*arguments: str) -> str:
    return subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True).stdout


def commands() -> list[Row]:
    """Imports, and whole commands with Python's start-up"""
    timer = "import time; began = time.perf_counter(); {}; print(time.perf_counter() - began)"
    statements = "import mpmath", "import retro", "from retro import kdf9"
    rounds = [{statement: float(python("-c", timer.format(statement))) for statement in statements} for _ in range(7)]
    rows: list[Row] = [{"name": name, "seconds": min(each[name] for each in rounds)} for name in statements]
    for case in ("case1", "all"):
        rows.append({"name": f"compare {case}", "seconds": seconds(partial(python, "-m", "retro.compare", case), 3)})
    with tempfile.TemporaryDirectory() as folder:
        (short := Path(folder, "short.a60")).write_text("begin output(30, sqrt(2)) end")
        rows.append({"name": "algol", "seconds": seconds(partial(python, "-m", "retro.algol", str(short)), 3)})
    return rows


def study() -> list[Row]:
    """The default s-choice study, and the full one; memory is the largest process's"""
    watcher = (
        "import resource, subprocess, sys; "
        "subprocess.run([sys.executable, *sys.argv[1:]], check=True, capture_output=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == 'darwin' else 1024))"
    )
    rows = []
    for name, flags in {"default": [], "--full": ["--full"]}.items():
        with tempfile.TemporaryDirectory() as out:
            began = time.perf_counter()
            peak = python("-c", watcher, "-m", "retro.study", "s-choice", *flags, "--out", out)
            rows.append({"name": name, "seconds": time.perf_counter() - began, "MB": int(peak) / 1e6})
    return rows


PARTS: dict[str, Callable[[], list[Row]]] = {
    part.__name__: part for part in (scalars, arrays, runs, wide, band, replays, algol, commands, study)
}


def section(name: str, rows: list[Row]) -> Section:
    def cell(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
        return "-" if value is None else str(value)

    return Section(
        PARTS[name].__doc__ or name,
        table=Table(["", *list(rows[0])[1:]], [list(map(cell, row.values())) for row in rows]),
    )


def benchmark(words: list[str]) -> int:
    parser = command.Parser("benchmark", __doc__, EXAMPLES)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)} (default: all but the slow study)"
    )
    arguments = parser.read(words)
    names = [name.lower() for name in arguments.parts] or [name for name in PARTS if name != "study"]
    if wrong := [name for name in names if name not in PARTS]:
        raise unknown("part", wrong[0], PARTS)
    setting = (
        f"Python {platform.python_version()}, NumPy {version('numpy')}, {platform.machine()}, {os.cpu_count()} cores, "
        f"{core.engine()} engine"
    )
    results: dict[str, list[Row]] = {}
    with command.progress_bar("measuring") as progress:
        for name in names:
            progress(len(results), len(names))
            results[name] = PARTS[name]()
    if arguments.json:
        command.print_json(setting=setting, **results)
    else:
        terminal.show(Section(setting), *(section(name, rows) for name, rows in results.items()))
    return 0


def main(words: Sequence[str] | None = None) -> int:
    return command.run(benchmark, words)


if __name__ == "__main__":
    sys.exit(main())
