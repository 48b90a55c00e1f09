"""Comparing one run on two machines, or two stored traces, to find where they part."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from .. import tracefile
from ..divergence import Difference, Parting, compare_traces, count_by_machine
from ..machines import Context
from ..tracefile import Trace
from .cases import Case, trace_of
from .derivatives import add_warnings
from .listings import printout_of
from .runnable import CaseRun


@dataclass(frozen=True)
class Printouts:
    """How what a program printed on one machine differs from what it printed on the other."""

    program: str  # its description
    line_count: int  # of the longer printout
    # The two texts of each line that differs, by its number. A printout that is too short to have the line has None.
    differing_lines: dict[int, tuple[str | None, str | None]]


@dataclass(frozen=True)
class DoubleLength:
    """The second length of real in one run."""

    machine: str
    operation_counts: Counter[str]  # those of the run's operations that it performed, if they were asked for


@dataclass(frozen=True)
class Comparison:
    """Where two runs part. Stored traces hold neither operations nor printouts, so theirs has only the first two."""

    traces: list[Trace]
    parting: Parting
    operation: Difference | None = None  # the first whose results differ
    operation_counts: dict[str, Counter[str]] = field(default_factory=dict)  # by machine, if they were asked for
    printouts: Printouts | None = None  # if the program prints
    doubles: dict[str, DoubleLength] = field(default_factory=dict)  # by the machine of each run that has one


def compare_files(first_path: str, second_path: str) -> Comparison:
    """Compare two trace files."""
    first, second = tracefile.read(first_path), tracefile.read(second_path)
    return Comparison([first, second], compare_traces(first.result.trace, second.result.trace))


def compare_run(case: Case, recipe: CaseRun, machines: Sequence[Context], with_counts: bool = False) -> Comparison:
    """Run a recipe on two machines, and compare. `with_counts` also counts the operations on each."""
    first, second = (trace_of(case, recipe, ctx, recipe.run_or_refuse(ctx)) for ctx in machines)
    add_warnings(replace(case, recipes=(recipe,)), [first.result])
    operation = recipe.first_difference(*machines)
    counts: dict[str, Counter[str]] = {}
    doubles = {}
    for ctx in machines:
        by_machine = {}
        if with_counts:
            by_machine = count_by_machine(recipe.run_or_refuse, ctx)
            counts[ctx.name] = sum(by_machine.values(), Counter())
        double = recipe.double_on(ctx.name)
        if double and double != ctx.name:
            doubles[ctx.name] = DoubleLength(double, by_machine.get(double, Counter()))
    return Comparison(
        traces=[first, second],
        parting=compare_traces(first.result.trace, second.result.trace),
        operation=operation,
        operation_counts=counts,
        printouts=compare_printouts(recipe.description, printout_of(first.result), printout_of(second.result)),
        doubles=doubles,
    )


def compare_printouts(program: str, first: str | None, second: str | None) -> Printouts | None:
    if first is None or second is None:
        return None
    pairs = list(zip_longest(lines_of(first), lines_of(second)))
    differing = {number: (a, b) for number, (a, b) in enumerate(pairs, 1) if a != b}
    return Printouts(program, line_count=len(pairs), differing_lines=differing)


def lines_of(printout: str) -> list[str]:
    return printout.removesuffix("\n").split("\n")  # splitlines would also split at a new page
