"""How many printed digits of a figure belong to the method, and how many to rounding?"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from statistics import mean, stdev

from ..machines import machine
from ..replay.cases import Case, Source
from ..replay.verdicts import as_plain, run_all, values_of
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


def stable_digits(centre: float, deviation: float, printed: int) -> int:
    """The leading digits that stand above twice the standard deviation."""
    if not deviation:
        return printed
    return max(0, min(math.floor(math.log10(abs(centre) / (2 * deviation))), printed)) if centre else 0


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
    """Replay with stochastic rounding at the precision of the paper's machine, and measure each figure's spread."""
    cases = scored_cases(source)
    names = [machine(f"p{bits or machine(case.machine).prec}-stochastic").name for case in cases]
    seeds = list(range(seed * members, (seed + 1) * members))
    samples = zip(*in_order(partial(member_values, cases=cases, names=names), seeds, executor, progress))
    figures = [(case, name, printed) for case, name in zip(cases, names) for printed in case.printed]
    found = []
    for (case, name, printed), sample in zip(figures, samples):
        values = [float(value) for value in sample if value is not None]
        count = len(Decimal(printed.text).as_tuple().digits)
        centre, deviation = (mean(values), stdev(values)) if len(values) > 1 else (None, None)
        missing = members - len(values)
        stable = 0 if missing or centre is None or deviation is None else stable_digits(centre, deviation, count)
        where = case.source, case.name, printed.run, printed.quantity, printed.text, name
        found.append(Digits(*where, centre, deviation, missing, stable, count - stable))
    return found
