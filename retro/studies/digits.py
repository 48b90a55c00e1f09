"""How many printed digits of a figure belong to the method, and how many to rounding?"""

import math
import sys
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from statistics import mean, stdev
from typing import NamedTuple

from algol_ports import Exit, Result

from ..machines import machine
from ..machines.hardware.arithmetic import FLOAT_BITS
from ..machines.registry import MAX_PRECISION
from ..replay.cases import Case, Printed, Source
from ..replay.figures import is_number
from ..replay.verdicts import as_statistic, run_all, values_of
from ..support.errors import InputError
from ..support.parallel import Progress, in_order
from .doubles import adapted_to, double_beside
from .fingerprint import scored_cases

MEMBERS = 30
MORE_BITS = (7, 14, 28)  # for the replays that measure drift


@dataclass(frozen=True)
class Digits:
    """How much of one printed figure survives a change in the rounding. The fields are the keys of its JSON."""

    source: str
    case: str
    run: str
    quantity: str
    published: str
    machine: str
    mean: float | None  # of the members that gave the figure
    deviation: float | None
    missing: int  # members that did not give it
    method_digits: int
    rounding_digits: int
    drift: float | None = None  # the furthest that the figure lies from the mean, at greater precisions
    double: str | None = None  # the machine of the second length of real, if the run has one
    count_varies: bool = False  # its run is a listing, and the replays differ in how many reals they write


def stable_digits(centre: float, deviation: float, printed: int) -> int:
    """How many leading digits of the centre stand above twice the deviation, up to the number that were printed."""
    if not deviation:
        return printed
    if not centre:
        return 0
    above = math.floor(math.log10(abs(centre) / (2 * deviation)))
    return max(0, min(above, printed))


def wider(bits: int) -> list[int]:
    """Three greater precisions, or where there are none, lesser ones."""
    return [bits + more if bits + more <= MAX_PRECISION else bits - more for more in MORE_BITS]


def wider_machines(names: list[str]) -> list[list[str]]:
    """For each of the three greater precisions, a machine in place of each of these."""
    by_name = [[f"p{bits}-nearest-even" for bits in wider(machine(name).prec)] for name in names]
    return [list(machines) for machines in zip(*by_name)]


class Member(NamedTuple):
    """One replay. Each list has an item for each printed figure."""

    values: list[float | None]
    reals_written: list[int | None]  # by the figure's run, if that is a listing's and went to its end


def member(seed: int, cases: list[Case], names: list[str]) -> Member:
    """Make one replay, with each case on the machine that is named for it."""
    replay = Member([], [])
    for case, name in zip(cases, names):
        results = run_all(adapted_to(name, case), name, seed)
        replay.values.extend(map(as_statistic, values_of(case, results)))
        counts = {run: result.ending.reals_written for run, result in results.items() if is_finished_listing(result)}
        replay.reals_written.extend(counts.get(printed.run) for printed in case.printed)
    return replay


def is_finished_listing(result: Result) -> bool:
    return result.ending.kind is Exit.FINISHED


def member_values(seed: int, cases: list[Case], names: list[str]) -> list[float | None]:
    """The value of every printed figure in one replay."""
    return member(seed, cases, names).values


def values_on(names: list[str], cases: list[Case]) -> list[float | None]:
    """The same for machines that draw no random numbers."""
    return member_values(0, cases, names)


def with_numbers_only(case: Case) -> Case:
    """The case without its bounds and marks of failure, which have no digits."""
    return replace(case, printed=tuple(printed for printed in case.printed if is_number(printed.text)))


def digits_of(
    case: Case, printed: Printed, name: str, sample: Sequence[float | None], wider_values: Sequence[float | None]
) -> Digits:
    """Judge one figure, from its value in each stochastic replay and at each greater precision."""
    values = [float(value) for value in sample if value is not None]
    missing = len(sample) - len(values)
    printed_digits = len(Decimal(printed.text).as_tuple().digits)
    recipe = next(recipe for recipe in case.recipes if recipe.name == printed.run)
    double = double_beside(name, recipe, case.machine)
    is_wide = max(machine(name).prec, machine(double or name).prec) > FLOAT_BITS
    centre = deviation = drift = None
    method_digits = 0
    if len(values) > 1:
        centre, deviation = mean(values), stdev(values)
        distances = [abs(value - centre) for value in wider_values if value is not None]
        if len(distances) == len(wider_values):
            drift = min(max(distances), sys.float_info.max)  # JSON has no infinity
            if not missing:
                unseen = math.ulp(centre) if is_wide and centre else 0  # the statistics are only floats
                method_digits = stable_digits(centre, max(deviation, drift, unseen), printed_digits)
    return Digits(
        source=case.source,
        case=case.name,
        run=printed.run,
        quantity=printed.label,
        published=printed.text,
        machine=name,
        mean=centre,
        deviation=deviation,
        missing=missing,
        method_digits=method_digits,
        rounding_digits=printed_digits - method_digits,
        drift=drift,
        double=double,
    )


def digits(
    source: Source | str,
    *,
    members: int = MEMBERS,
    seed: int = 0,
    bits: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Digits]:
    """Find how many printed digits of each figure belong to the method, and how many to rounding.

    It replays with stochastic rounding, and measures each figure's spread. Spread cannot see bias, so each figure is
    also computed at greater precisions, where a digit must stay too.

    Parameters
    ----------
    source : str or Source
        A built-in paper or case, or a problem file.
    members : int, optional
        How many stochastic replays are made.
    seed : int, optional
        Of all that is random.
    bits : int, optional
        The precision. The default is the fewest bits that the numbers of the paper's machine have, so that its
        errors are not understated. A second length of real is moved as far as the first.
    executor : concurrent.futures.Executor, optional
        It shares out the runs, with the same results as none.
    progress : callable, optional
        It is told how many runs are done, and how many there are.

    Returns
    -------
    list of Digits
        One for each figure, with its ``method_digits`` and ``rounding_digits``.

    Raises
    ------
    InputError
        If the source is unknown, or has no figure with digits.

    Examples
    --------
    >>> [(one.quantity, one.method_digits) for one in digits("case9", members=3)[:2]]
    [('N1', 4), ('Nm', 0)]
    """
    cases = [with_numbers_only(case) for case in scored_cases(source)]
    if not any(case.printed for case in cases):
        raise InputError("there are no digits to study: every figure is a bound or a mark of failure")
    precisions = [bits or machine(case.machine).arithmetic.least_precision for case in cases]
    names = [machine(f"p{precision}-stochastic").name for precision in precisions]
    seeds = list(range(seed * members, (seed + 1) * members))
    replays = list(in_order(partial(member, cases=cases, names=names), seeds, executor, progress))
    wider_replays = list(in_order(partial(values_on, cases=cases), wider_machines(names), executor))

    figures = [(case, printed, name) for case, name in zip(cases, names) for printed in case.printed]
    found = []
    for index, (case, printed, name) in enumerate(figures):
        sample = [replay.values[index] for replay in replays]
        judged = digits_of(case, printed, name, sample, [values[index] for values in wider_replays])
        counts = {replay.reals_written[index] for replay in replays} - {None}
        found.append(replace(judged, count_varies=len(counts) > 1))
    return found
