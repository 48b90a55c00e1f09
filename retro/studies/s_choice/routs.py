"""Routs: the study's measure of cost. They count the starts from which one rule does very much worse than another."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from ..statistics import independent_interval, mean_interval
from .counts import Unit, Variant
from .effects import in_points
from .members import FULL, OTHER_METHODS, Member
from .runs import RunRecord

# Broyden stopped his two very bad runs at 2.6 and 3.1 times the full step's evaluations, which were 75 and 20.
QUICK = 100  # evaluations
FACTOR = 2.5
DECIDING_BUDGET = round(FACTOR * QUICK)  # a larger budget would change no rout


def routs(winner: RunRecord, loser: RunRecord) -> bool:
    """Whether one run converges quickly, and the other fails or takes far longer."""
    return winner.cost <= QUICK and loser.cost > FACTOR * winner.cost


@dataclass(frozen=True, kw_only=True)
class Rout:
    """One variant's routs against the full step on the same machine. The fields are the keys of its JSON."""

    search: str
    step: str
    machine: str
    lost: int  # starts from which the full step routs it
    won: int
    starts: int
    problems: int
    families: int
    difference: float  # won less lost, for each 100 starts
    low: float | None  # its interval by family, which speaks for other families of the kind too
    high: float | None
    low_by_problem: float | None  # its interval for further problems of these very families
    high_by_problem: float | None

    @property
    def variant(self) -> Variant:
        return Variant(self.machine, self.search, self.step)

    @property
    def loses_here(self) -> bool:
        """Whether it is shown to be routed more often than it routs, in these families."""
        return self.high_by_problem is not None and self.high_by_problem < 0

    @property
    def loses_in_general(self) -> bool:
        return self.high is not None and self.high < 0


class RoutCounts:
    """For each variant and problem: its starts, and from how many of them it is routed or routs."""

    def __init__(self) -> None:
        self.starts: dict[Variant, Counter[Unit]] = defaultdict(Counter)
        self.lost: dict[Variant, Counter[Unit]] = defaultdict(Counter)
        self.won: dict[Variant, Counter[Unit]] = defaultdict(Counter)

    def tally_start(self, by_machine: Mapping[str, Sequence[RunRecord]], member: Member) -> None:
        unit = Unit(member.condition, member.family, member.problem.name)
        for name, runs in by_machine.items():
            full = {run.search: run for run in runs if run.step == FULL}
            for run in runs:
                if run.step not in (FULL, *OTHER_METHODS):
                    variant = Variant(name, run.search, run.step)
                    self.starts[variant][unit] += 1
                    self.lost[variant][unit] += routs(full[run.search], run)
                    self.won[variant][unit] += routs(run, full[run.search])

    def of_each_variant(self, only: Collection[Variant] | None = None) -> list[Rout]:
        wanted = [variant for variant in self.starts if only is None or variant in only]
        return [self.measure(variant, list(self.starts[variant])) for variant in wanted]

    def of_each_family(self, variant: Variant, comparisons: int) -> dict[str, Rout]:
        families = by_family(self.starts.get(variant, ()))
        return {family: self.measure(variant, units, comparisons) for family, units in families.items()}

    def measure(self, variant: Variant, units: list[Unit], comparisons: int = 1) -> Rout:
        """A variant's routs on some problems. The intervals of `comparisons` such calls hold together at 95%."""
        starts, lost, won = self.starts[variant], self.lost[variant], self.won[variant]
        margins = {unit: (won[unit] - lost[unit]) / starts[unit] for unit in units}
        families = [[margins[unit] for unit in family] for family in by_family(units).values()]
        low, high = mean_interval(families, comparisons)
        # A problem under several conditions is not several draws.
        is_independent = len({unit.condition for unit in units}) == 1
        low_by_problem, high_by_problem = (
            independent_interval(list(margins.values()), comparisons) if is_independent else (None, None)
        )
        return Rout(
            **variant._asdict(),
            lost=sum(lost[unit] for unit in units),
            won=sum(won[unit] for unit in units),
            starts=sum(starts[unit] for unit in units),
            problems=len(units),
            families=len(families),
            difference=100 * fmean(margins.values()),
            low=in_points(low),
            high=in_points(high),
            low_by_problem=in_points(low_by_problem),
            high_by_problem=in_points(high_by_problem),
        )

    def overlap(self, variant: Variant, other: Variant) -> tuple[int, int]:
        """Of the problems on which both were run: on how many both are routed, and on how many the other is."""
        routed = [unit for unit in self.starts[variant] if self.lost[other][unit]]
        return sum(self.lost[variant][unit] > 0 for unit in routed), len(routed)


def by_family(units: Iterable[Unit]) -> dict[str, list[Unit]]:
    families = defaultdict(list)
    for unit in units:
        families[unit.family].append(unit)
    return families
