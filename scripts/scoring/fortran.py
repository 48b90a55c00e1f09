"""Folders of FORTRAN programs as suites. docs/evidence/fortran.md says what each kind of folder holds.

MINPACK belongs to the University of Chicago, and Algorithm 664 to the ACM. None of their text is in this project.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import zip_longest
from pathlib import Path

from retro.fortran import Listing
from retro.listings import read_data, read_listing
from retro.printouts.numerals import Line, Reader
from retro.printouts.writing import Writing
from retro.support.errors import InputError

from .fortran_controls import NEAREST_ROOT, UNIT_DOWN, UNIT_UP, run_in
from .suite import Figure, Suite, figure_for, matching_of

SUMMARY = [
    True,
    True,
    True,
    True,
    False,
]  # which numbers are whole on a line of the summary of MINPACK's driver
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


def runner(paths: Sequence[Path], dialect: str, data: Path | None = None) -> Callable[[str], Writing]:
    """A function that runs the program in these files, only once in each arithmetic that it is given."""

    @cache
    def listing() -> Listing:
        first, *others = paths
        return Listing(read_listing(first), dialect, first.name, others)

    @cache
    def run(arithmetic: str) -> Writing:
        return run_in(arithmetic, listing(), read_data(data) if data and data.exists() else None)

    return run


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


def run_named(runners: dict[str, Callable[[str], Writing]], example: str, arithmetic: str) -> Writing:
    return runners[example](arithmetic)


def compare_lines(example: str, run: Writing, printed: str) -> list[Figure]:
    """Each line, which must be the same in every character."""
    ours, theirs = (text.removesuffix("\n").split("\n") for text in (run.text, printed))
    return [Figure(our, their, our == their) for our, their in zip_longest(ours, theirs)]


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


def compare_norms(example: str, run: Writing, printed: str) -> list[Figure]:
    matching = matching_of(run, printed)
    return [figure_for(line.numerals[-1], matching) for line in run.lines if line.letters.endswith("NORM")]


# MINPACK's driver for HYBRD1. An example is one of its problems, and a figure is one case of that problem.


# What each length's square root owes to FORTRAN G's output for the driver. docs/evidence/fortran.md has the evidence.
FITTED = {
    "double": "One detail of DSQRT was fitted to this, and an adaptation of IBM's source confirms it",
    "single": (
        "Two details of SQRT were fitted to this. An adaptation of IBM's source confirms both, "
        "but not the last digits of the first guess"
    ),
}


def minpack_suites(folder: Path) -> Iterator[Suite]:
    """The driver in each length beside FORTRAN G, and in double length beside gfortran, if their outputs are there."""

    def driver(length: str, dialect: str) -> Callable[[str], Writing]:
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


def cases_suite(
    title: str, model: str, controls: tuple[str, ...], run: Callable[[str], Writing], printed: str
) -> Suite:
    return Suite(
        title=title,
        model=model,
        controls=controls,
        run=lambda example, arithmetic: run(arithmetic),
        prints={example_name(line): printed for line in summary_lines(Reader().lines(printed.split("\n")))},
        compare=compare_cases,
        counted="cases",
        parts=("counts", "norms"),
        remarks={f"PROBLEM-{problem}": remark for problem, remark in FUNCTIONS_CALLED.items()},
        beside_misses=(UNIT_UP, UNIT_DOWN),
    )


def summary_lines(lines: Sequence[Line]) -> list[Line]:
    """One for each case: its problem, n, the count of evaluations, the exit's number and the norm."""
    return [line for line in lines if not line.letters and [one.is_whole for one in line.numerals] == SUMMARY]


def example_name(line: Line) -> str:
    return f"PROBLEM-{line.numerals[0].value}"


def ending_on(line: Line) -> str:
    return f"{line.numerals[2].value}, {float(line.numerals[4].value):.6e}"


def compare_cases(example: str, run: Writing, printed: str) -> list[Figure]:
    matching = cached_matching(run, printed)
    our_lines = {line.number: line for line in run.lines}
    figures = []
    for line in summary_lines(matching.printed_lines):
        if example_name(line) == example:
            _, _, count, _, norm = line.numerals
            written = matching.written_for.get(norm)
            right = tuple(part for part, one in (("counts", count), ("norms", norm)) if one in matching.equal)
            figures.append(
                Figure(written and ending_on(our_lines[written.line]), ending_on(line), len(right) == 2, right)
            )
    return figures


cached_matching = cache(matching_of)  # the problems share one run
