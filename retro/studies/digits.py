"""How many printed digits of a figure belong to the method, and how many to rounding?"""

import math
import sys
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from statistics import mean, stdev

from ..machines import machine
from ..machines.registry import MAX_PRECISION
from ..replay.cases import Case, Source
from ..replay.figures import is_number
from ..replay.verdicts import as_plain, run_all, values_of
from ..support.errors import InputError
from ..support.parallel import Progress, in_order
from .fingerprint import scored_cases

MEMBERS = 30


@dataclass(frozen=True)
class Digits:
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


def stable_digits(centre: float, deviation: float, printed: int) -> int:
    """The leading digits that stand above twice the deviation."""
    if not deviation:
        return printed
    return max(0, min(math.floor(math.log10(abs(centre) / (2 * deviation))), printed)) if centre else 0


def wider(bits: int) -> list[int]:
    """Three greater precisions, or where there are none, lesser ones."""
    return [bits + more if bits + more <= MAX_PRECISION else bits - more for more in (7, 14, 28)]


def values_on(names: list[str], cases: list[Case]) -> list[float | None]:
    return member_values(0, cases, names)


def member_values(seed: int, cases: list[Case], names: list[str]) -> list[float | None]:
    return [as_plain(value) for case, name in zip(cases, names) for value in values_of(case, run_all(case, name, seed))]


def digits(
    source: Source | str,
    *,
    members: int = MEMBERS,
    seed: int = 0,
    bits: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Digits]:
    """Replay with stochastic rounding at the precision of the paper's machine, and measure each figure's spread.

    Spread cannot see bias, so each figure is also computed at greater precisions, where a digit must stay too.
    """
    cases = [
        replace(case, printed=tuple(each for each in case.printed if is_number(each.text)))
        for case in scored_cases(source)
    ]
    if not any(case.printed for case in cases):
        raise InputError("there are no digits to study: every figure is a bound or a mark of failure")
    names = [machine(f"p{bits or machine(case.machine).prec}-stochastic").name for case in cases]
    seeds = list(range(seed * members, (seed + 1) * members))
    samples = zip(*in_order(partial(member_values, cases=cases, names=names), seeds, executor, progress))
    figures = [(case, name, printed) for case, name in zip(cases, names) for printed in case.printed]
    others = [[f"p{n}-nearest-even" for n in each] for each in zip(*(wider(machine(name).prec) for name in names))]
    checks = zip(*in_order(partial(values_on, cases=cases), others, executor))
    found = []
    for (case, name, printed), sample, check in zip(figures, samples, checks):
        values = [float(value) for value in sample if value is not None]
        count = len(Decimal(printed.text).as_tuple().digits)
        centre, deviation = (mean(values), stdev(values)) if len(values) > 1 else (None, None)
        missing = members - len(values)
        drift, stable = None, 0
        if centre is not None and deviation is not None and None not in check:
            drift = min(max(abs(value - centre) for value in check), sys.float_info.max)
            stable = 0 if missing else stable_digits(centre, max(deviation, drift), count)
        where = case.source, case.name, printed.run, printed.label, printed.text, name
        found.append(Digits(*where, centre, deviation, missing, stable, count - stable, drift))
    return found
