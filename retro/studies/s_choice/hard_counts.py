"""What the runs on the hard problems add up to: the routs, what the routed runs were like, and Broyden's rates."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median
from typing import NamedTuple

from algol_ports.broyden1965 import SEARCHES

from ...problems.hard import CONTROL_FAMILY, FAMILIES
from .counts import Variant
from .members import BROYDENS_RULES, FULL, INCREMENTAL, OTHER_METHODS, REDUCING, Member
from .routs import Rout, RoutCounts, routs
from .runs import RunRecord

Row = tuple[str, str]  # a search and a step
# The rows of his Tables 1-4, in their order.
BROYDENS_ROWS = (
    *((search, step) for search in reversed(SEARCHES) for step in BROYDENS_RULES),
    *((search, method) for method in OTHER_METHODS for search in reversed(SEARCHES)),
)


@dataclass
class Routed:
    """The incremental runs that the full step routs, on the focus and with the reducing search."""

    runs: int = 0
    converged: int = 0  # in the end
    choices: int = 0  # as in `RunRecord`
    long_secants: int = 0


class Rate(NamedTuple):
    """The median R of one of those rows, on the focus. The fields are the keys of its JSON."""

    search: str
    step: str
    median: float
    runs: int
    median_where_routed: float | None  # on the starts from which the incremental rule is routed
    runs_where_routed: int


class HardCounts:
    """The counts grow by one start at a time. The control family is in none of them but `routs_by_family`."""

    def __init__(self, focus: str) -> None:
        self.suspect = Variant(focus, REDUCING, INCREMENTAL)  # what gave Broyden's very bad runs
        self.runs = 0
        self.counts = RoutCounts()
        self.control_counts = RoutCounts()
        self.routed = Routed()
        self.cost_ratios: list[float] = []  # the suspect's evaluations over the full step's, where both converge
        self.all_rates: dict[Row, list[float]] = defaultdict(list)
        self.routed_rates: dict[Row, list[float]] = defaultdict(list)
        self.example: Member | None = None  # the first whose routed run converges in the end

    def tally_start(self, by_machine: Mapping[str, Sequence[RunRecord]], member: Member) -> None:
        self.runs += sum(map(len, by_machine.values()))
        if member.family == CONTROL_FAMILY:
            self.control_counts.tally_start(by_machine, member)
            return
        self.counts.tally_start(by_machine, member)
        on_focus = {(run.search, run.step): run for run in by_machine.get(self.suspect.machine, ())}
        if not on_focus:  # the study was cut short
            return
        full, incremental = on_focus[REDUCING, FULL], on_focus[REDUCING, INCREMENTAL]
        if full.converged and incremental.converged:
            self.cost_ratios.append(incremental.evaluations / full.evaluations)
        is_routed = routs(full, incremental)
        if is_routed:
            self.tally_routed(incremental, member)
        if all(row in on_focus for row in BROYDENS_ROWS):
            self.tally_rates(on_focus, is_routed)

    def tally_rates(self, runs: dict[Row, RunRecord], is_routed: bool) -> None:
        for row in BROYDENS_ROWS:
            if (rate := runs[row].rate) is not None:
                self.all_rates[row].append(rate)
                if is_routed:
                    self.routed_rates[row].append(rate)

    def tally_routed(self, run: RunRecord, member: Member) -> None:
        self.routed.runs += 1
        self.routed.converged += run.converged
        self.routed.choices += run.choices
        self.routed.long_secants += run.long_secants
        if run.converged and not self.example:
            self.example = replace(member, machine=self.suspect.machine)

    @cached_property
    def routs(self) -> list[Rout]:
        return self.counts.of_each_variant()

    @cached_property
    def routs_by_family(self) -> dict[str, Rout]:
        """The suspect's routs. Their intervals hold together at 95%."""
        families = self.counts.of_each_family(self.suspect, comparisons=len(FAMILIES))
        return families | self.control_counts.of_each_family(self.suspect, comparisons=len(FAMILIES))

    def routs_of(self, step: str, name: str | None = None, search: str = REDUCING) -> Rout | None:
        """One variant's routs, by default on the focus. None if it was not run."""
        variant = Variant(name or self.suspect.machine, search, step)
        return next((rout for rout in self.routs if rout.variant == variant), None)

    @property
    def rates(self) -> list[Rate]:
        rates = []
        for row, values in self.all_rates.items():
            where_routed = self.routed_rates[row]
            rates.append(Rate(*row, median(values), len(values), median_of(where_routed), len(where_routed)))
        return sorted(rates, key=lambda rate: BROYDENS_ROWS.index((rate.search, rate.step)))


def median_of(values: Sequence[float]) -> float | None:
    return median(values) if values else None
