"""The parts of the benchmark that time whole runs, listings and commands."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from mpmath import fp

from algol_ports import System, broyden1965, solve
from algol_ports.run import Context, Vector

from ...algol import Listing as AlgolListing
from ...algol.workloads import WORKLOADS as ALGOL_WORKLOADS
from ...fortran import Listing as FortranListing
from ...fortran.workloads import WORKLOADS as FORTRAN_WORKLOADS
from ...fortran.workloads import long_deck
from ...languages import LANGUAGES
from ...listings.workloads import Workload
from ...machines import HISTORICAL, machine
from ...problems import Problem
from ...problems.broyden import rosenbrock, tridiagonal, type1
from ...replay import selection
from ...replay.runnable import Runnable
from . import gfortran
from .timing import TIMED_MACHINES, Job, Readings, Row, as_rows, mpmath_at, peak_bytes, seconds, seconds_in_turn

IMPORTS = ("import mpmath", "import retro", "from retro import kdf9")
# Two programs for a new Python. The first prints how long a statement takes.
TIME_STATEMENT = "import time; began = time.perf_counter(); {statement}; print(time.perf_counter() - began)"
# The second starts another Python with its own arguments, and prints the bytes that the largest process held.
WATCH_MEMORY = """
import resource, subprocess, sys
subprocess.run([sys.executable, *sys.argv[1:]], check=True, capture_output=True)
unit = 1 if sys.platform == "darwin" else 1024
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit)
"""


def mixed_functions() -> Problem:
    """A problem whose cost lies in logarithms, exponentials and powers. Its root is (1, 1, 1)."""

    def bind(ctx: Context) -> System:
        def f(x: Vector) -> Vector:
            return [ctx.ln(x[0]) + x[1] ** 1.85 - 1, ctx.exp(x[1] - x[2]) - x[0] ** 0.8, x[2] ** 2.5 - x[0]]

        return System(f)

    return Problem("mixed", ("1.3", "1.4", "0.9"), bind)


def runs(repeats: int = 15) -> list[Row]:
    """Time broyden1965.solve on three problems, in microseconds for each evaluation, beside mpmath's floats."""
    problems = {"rosenbrock": rosenbrock(), "case8": tridiagonal(20, "-0.5", "1.0"), "mixed": mixed_functions()}
    contexts = {name: machine(name) for name in TIMED_MACHINES} | {"mpmath.fp": fp}
    readings: Readings = {name: {} for name in contexts}
    for label, problem in problems.items():
        jobs = {
            name: partial(broyden1965.solve, problem.bind(ctx), problem.start, ctx=ctx)
            for name, ctx in contexts.items()
        }
        best = seconds_in_turn(jobs, repeats)
        for name, job in jobs.items():
            readings[name][label] = best[name] / job().nfev * 1e6
    floats = readings["mpmath.fp"]
    for columns in readings.values():
        columns["over mpmath.fp"] = geometric_mean(columns[label] / floats[label] for label in problems)
    return as_rows(readings)


def band() -> list[Row]:
    """Measure the time and memory of the sparse method, on large tridiagonal problems."""
    readings: Readings = {}
    ctx = machine("icl1900")
    for n in (600, 6000):
        problem = type1(n, "0.5")
        job = partial(solve, "sparse", problem.bind(ctx), problem.start, ctx=ctx)
        readings[f"n = {n}"] = {"iterations": job().nit, "seconds": seconds(job, 3), "MB": peak_bytes(job) / 1e6}
    return as_rows(readings)


def run_each(recipes: Sequence[Runnable], ctx: Context) -> None:
    for recipe in recipes:
        recipe.run(ctx)


def replays() -> list[Row]:
    """Time all the runs of Broyden's tables of 1965, on each machine and in mpmath."""
    recipes = [recipe for case in selection.source("broyden1965").cases for recipe in case.recipes]
    contexts = {name: machine(name) for name in (*HISTORICAL, "binary64")} | {"mpmath at 39 bits": mpmath_at(39)}
    return as_rows({name: {"seconds": seconds(partial(run_each, recipes, ctx), 3)} for name, ctx in contexts.items()})


def beside_python(
    listing: type[AlgolListing | FortranListing], workloads: Mapping[str, Workload], repeats: int
) -> list[Row]:
    """Time each workload in each of a language's dialects, in milliseconds, beside the same loops in Python."""
    readings: Readings = {}
    dialects = next(language.dialects for language in LANGUAGES if language.name == listing.language)
    ctx = machine(listing.usual_machine)
    for name, (text, in_python) in workloads.items():
        jobs: dict[str, Job] = {dialect: partial(listing(text, dialect).run, ctx) for dialect in dialects}
        jobs["Python"] = partial(in_python, ctx)
        jobs["translation"] = partial(listing, text)
        times = {label: best * 1e3 for label, best in seconds_in_turn(jobs, repeats).items()}
        slowest_dialect = max(times[dialect] for dialect in dialects)
        readings[name] = times | {"over Python": slowest_dialect / times["Python"]}
    return as_rows(readings)


def algol(repeats: int = 9) -> list[Row]:
    return beside_python(AlgolListing, ALGOL_WORKLOADS, repeats)


def fortran(repeats: int = 9) -> list[Row]:
    rows = beside_python(FortranListing, FORTRAN_WORKLOADS, repeats)
    if gfortran.is_installed():
        for row, workload in zip(rows, FORTRAN_WORKLOADS.values()):
            row["gfortran -O0"] = gfortran.milliseconds(workload.text, repeats)
    return rows


def cards(copies: int = 100) -> list[Row]:
    """Time the translation of a long FORTRAN deck."""
    deck = long_deck(copies)
    count, best = deck.count("\n"), seconds(partial(FortranListing, deck), 3)
    return as_rows({"translation": {"cards": count, "seconds": best, "cards a second": count / best}})


def python(*arguments: str) -> str:
    """Start a new Python with these arguments, and return what it prints."""
    return subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True).stdout


def commands() -> list[Row]:
    """Time some imports by themselves, and some whole commands with Python's start-up."""
    import_times: dict[str, list[float]] = {statement: [] for statement in IMPORTS}
    for _ in range(7):
        for statement, times in import_times.items():
            times.append(float(python("-c", TIME_STATEMENT.format(statement=statement))))
    best = {statement: min(times) for statement, times in import_times.items()}
    for case in ("case1", "all"):
        best[f"compare {case}"] = seconds(partial(python, "-m", "retro.compare", case), 3)
    with tempfile.TemporaryDirectory() as folder:
        listing = Path(folder, "short.a60")
        listing.write_text("begin output(30, sqrt(2)) end")
        best["algol"] = seconds(partial(python, "-m", "retro.algol", str(listing)), 3)
        best["compare all --html"] = seconds(partial(python, "-m", "retro.compare", "all", "--html", f"{folder}/r"))
    return as_rows({name: {"seconds": best[name]} for name in best})


def study() -> list[Row]:
    """Measure the time and memory of the default s-choice study, and of the full one."""
    readings: Readings = {}
    for name, flags in {"default": [], "--full": ["--full"]}.items():
        with tempfile.TemporaryDirectory() as out:
            began = time.perf_counter()
            peak = python("-c", WATCH_MEMORY, "-m", "retro.study", "s-choice", *flags, "--out", out)
            readings[name] = {"seconds": time.perf_counter() - began, "MB": int(peak) / 1e6}
    return as_rows(readings)
