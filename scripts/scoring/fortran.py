"""Folders of FORTRAN programs as suites. docs/fortran-evidence.md says what each kind of folder holds.

MINPACK belongs to the University of Chicago, and Algorithm 664 to the ACM. None of their text is in this project.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache, partial
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from retro.fortran import Listing
from retro.listings import read_data, read_listing
from retro.support.errors import InputError

from .figures import Figure
from .fortran_controls import NEAREST_ROOT, UNIT_DOWN, UNIT_UP, run_in
from .suite import Run, Suite

REAL = r"[-+]?\d*\.\d+(?:[DE][-+ ]\d\d)?"
ERROR_NORM = re.compile(rf"NORM: +({REAL})")
# A line of the summary that ends the output of MINPACK's driver. Its other columns are n and the exit's number.
SUMMARY_LINE = re.compile(rf"^ +(?P<problem>\d+) +\d+ +(?P<count>\d+) +\d+ +(?P<norm>{REAL}) *$", re.MULTILINE)
FUNCTIONS_CALLED = {"3": "calls exp", "5": "calls atan", "11": "calls sin and cos"}  # by the driver's problems


def fortran_suites(folder: Path) -> list[Suite]:
    """The suites in a folder, and in those just inside it."""
    suites: list[Suite] = []
    for part in [folder, *sorted(path for path in folder.iterdir() if path.is_dir())]:
        if (part / "hybrd1.dat").exists():
            suites += minpack_suites(part)
        elif (part / "664.printed").exists():
            suites.append(algorithm_664(part))
        else:
            suites += small_programs(part)
    if not suites:
        raise InputError(f"{folder} has neither NUMAL's manual nor a FORTRAN program with its output")
    return suites


def runner(paths: Sequence[Path], dialect: str, data: Path | None = None) -> Callable[[str], Run]:
    """A function that runs the program in these files, only once in each arithmetic that it is given."""

    @cache
    def listing() -> Listing:
        first, *others = paths
        return Listing(read_listing(first), dialect, first.name, others)

    @cache
    def run(arithmetic: str) -> Run:
        return run_in(arithmetic, listing(), read_data(data) if data and data.exists() else None)

    return run


def paired(written: Sequence[object], printed: Sequence[object]) -> list[Figure]:
    """Figures by position. One that either side lacks is wrong."""
    return [Figure(ours, theirs) for ours, theirs in zip_longest(written, printed)]


def value_of(real: str) -> Decimal:
    return Decimal(real.replace("D", "E").replace(" ", "+"))


# Small programs, line by line


def small_programs(folder: Path) -> Iterator[Suite]:
    """Each NAME.f, beside NAME.ibm360.out from FORTRAN G and NAME.out from gfortran."""
    compilers = [
        ("FORTRAN G", ".ibm360.out", "iv", "ibm360", "binary32"),
        ("gfortran", ".out", "77", "binary32", "ibm360"),
    ]
    for compiler, suffix, dialect, model, control in compilers:
        paths = {path.stem.upper(): path for path in sorted(folder.glob("*.f")) if path.with_suffix(suffix).exists()}
        runners = {name: runner([path], dialect, path.with_suffix(".dat")) for name, path in paths.items()}
        if paths:
            yield Suite(
                title=f"The programs in {folder}, in the {dialect} dialect, against {compiler}",
                model=model,
                controls=(control,),
                run=partial(run_named, runners),
                prints={name: read_data(path.with_suffix(suffix)) for name, path in paths.items()},
                compare=compare_lines,
                counted="lines",
            )


def run_named(runners: dict[str, Callable[[str], Run]], example: str, arithmetic: str) -> Run:
    return runners[example](arithmetic)


def compare_lines(example: str, run: Run, printed: str) -> list[Figure]:
    """Each line, which must be the same in every character."""
    return paired(run.output.removesuffix("\n").split("\n"), printed.removesuffix("\n").split("\n"))


# Algorithm 664


def algorithm_664(folder: Path) -> Suite:
    return Suite(
        title="Algorithm 664, against what a real IBM printed",
        model="ibm360",
        controls=("binary64", NEAREST_ROOT),
        run=partial(run_named, {"664": runner([folder / "664.f"], "77")}),
        prints={"664": read_data(folder / "664.printed")},
        compare=compare_norms,
        counted="error norms",
    )


def compare_norms(example: str, run: Run, printed: str) -> list[Figure]:
    ours, theirs = ([value_of(norm) for norm in ERROR_NORM.findall(text)] for text in (run.output, printed))
    return paired(ours, theirs)


# MINPACK's driver for HYBRD1. An example is one of its problems, and a figure is one case of that problem.


class Ending(NamedTuple):
    """How one case ended."""

    evaluations: int
    norm: Decimal

    def __str__(self) -> str:
        return f"{self.evaluations}, {float(self.norm):.6e}"


# What each length's square root owes to FORTRAN G's output for the driver. docs/fortran-evidence.md has the evidence.
FITTED = {
    "double": "One detail of DSQRT was fitted to this, and an adaptation of IBM's source confirms it",
    "single": (
        "Two details of SQRT were fitted to this. An adaptation of IBM's source confirms both, "
        "but not the last digits of the first guess"
    ),
}


def minpack_suites(folder: Path) -> Iterator[Suite]:
    """The driver in each length beside FORTRAN G, and in double length beside gfortran, if their outputs are there."""

    def driver(length: str, dialect: str) -> Callable[[str], Run]:
        names = [f"hybrd1-{length}.f", f"{length}.f", f"{length[0]}pmpar.f"]
        return runner([folder / name for name in names], dialect, folder / "hybrd1.dat")

    for length, modern in [("double", "binary64"), ("single", "binary32")]:
        if (output := folder / f"hybrd1-{length}.ibm360.out").exists():
            title = f"HYBRD1 in {length} length, against FORTRAN G. {FITTED[length]}"
            controls = (modern, NEAREST_ROOT, UNIT_UP, UNIT_DOWN)
            yield cases_suite(title, "ibm360", controls, driver(length, "iv"), read_data(output))
    if (output := folder / "hybrd1-double.out").exists():
        run, printed = driver("double", "77"), read_data(output)
        yield cases_suite("HYBRD1 in double length, against gfortran", "binary64", ("ibm360",), run, printed)
        yield Suite(
            title="All that HYBRD1's driver prints in double length, against gfortran",
            model="binary64",
            controls=("ibm360",),
            run=partial(run_named, {"HYBRD1": run}),
            prints={"HYBRD1": printed},
            compare=compare_lines,
            counted="lines",
        )


def cases_suite(title: str, model: str, controls: tuple[str, ...], run: Callable[[str], Run], printed: str) -> Suite:
    return Suite(
        title=title,
        model=model,
        controls=controls,
        run=lambda example, arithmetic: run(arithmetic),
        prints={example_name(line["problem"]): printed for line in SUMMARY_LINE.finditer(printed)},
        compare=compare_cases,
        counted="cases",
        parts={"counts": "evaluations", "norms": "norm"},
        remarks={example_name(problem): remark for problem, remark in FUNCTIONS_CALLED.items()},
        beside_misses=(UNIT_UP, UNIT_DOWN),
    )


def example_name(problem: str) -> str:
    return f"PROBLEM-{problem}"


def compare_cases(example: str, run: Run, printed: str) -> list[Figure]:
    return paired(endings_in(run.output, example), endings_in(printed, example))


def endings_in(output: str, example: str) -> list[Ending]:
    lines = [line for line in SUMMARY_LINE.finditer(output) if example_name(line["problem"]) == example]
    return [Ending(int(line["count"]), value_of(line["norm"])) for line in lines]
