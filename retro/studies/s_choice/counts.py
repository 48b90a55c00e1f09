"""What the runs add up to. Only counts are kept: of each variant's runs, and of each problem's successes."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from statistics import fmean
from typing import NamedTuple

from ...machines import machine
from ...problems import Problem
from ..statistics import Interval, mean_interval
from .controls import EXACT_Y
from .members import FULL, INCREMENTAL, PLAIN, RULES, TOLERANCE, Member, Protocol
from .runs import Outcome, RecordedUpdate, RunRecord

SPOILT = 0.01  # an error in y/s of this share of df/dt counts as serious
SMALLER_BUDGETS = (75, 150, 300)


class Variant(NamedTuple):
    """One way of running every problem."""

    machine: str
    search: str
    step: str  # the rule for s, or a control


class Unit(NamedTuple):
    """One problem under one condition. It is the unit of evidence, however many starts it has."""

    condition: str
    family: str
    problem: str


class Score(StrEnum):
    """How a run compares with another from the same start. A draw is not counted."""

    WINS = "wins"
    LOSSES = "losses"


class UpdateKind(StrEnum):
    """What is counted among the recorded updates."""

    ALL = "all"
    S_ABOVE_T = "s above t"
    TRUNCATION = "truncation"  # y/s is spoilt, and truncation is the larger of its two errors
    ROUNDING = "rounding"  # y/s is spoilt, and rounding is the larger


class LossKind(StrEnum):
    """What is counted among the incremental runs that fail, yet converge with y exact."""

    ALL = "all"
    Y_WAS_ZERO = "y was zero"


@dataclass
class Cell:
    """The counts of one variant, over all problems and members."""

    runs: int = 0
    costs: Counter[int] = field(default_factory=Counter)  # the evaluations of the runs that converged
    ratios: Counter[float] = field(default_factory=Counter)  # those, over the least of any rule on this machine
    updates: Counter[UpdateKind] = field(default_factory=Counter)
    against_full: Counter[Score] = field(default_factory=Counter)  # by cost, against the full step
    against_widest: Counter[Score] = field(default_factory=Counter)  # by success alone, against the widest machine
    family_costs: dict[str, Counter[int]] = field(default_factory=lambda: defaultdict(Counter))
    outcomes: Counter[tuple[str, Outcome]] = field(default_factory=Counter)  # by condition and outcome
    within: Counter[tuple[str, int]] = field(default_factory=Counter)  # converged, by condition and smaller budget
    # For each tolerance, each problem's members that reached it.
    successes: dict[str, Counter[Unit]] = field(default_factory=lambda: defaultdict(Counter))

    @property
    def converged(self) -> int:
        return self.costs.total()


def score(counter: Counter[Score], ours: float, theirs: float) -> None:
    """Count a win if ours is the lower, and a loss if it is the higher."""
    if ours < theirs:
        counter[Score.WINS] += 1
    elif ours > theirs:
        counter[Score.LOSSES] += 1


def decades(value: float, bins: int) -> float:
    """The logarithm of a value to base 10, rounded to one of so many bins in each decade."""
    return round(math.log10(max(value, 1e-30)) * bins) / bins


def focus_among(machines: Sequence[str]) -> str:
    """The machine that the findings are about."""
    return "kdf9" if "kdf9" in machines else machines[0]


class Counts:
    """The counts of every variant. They grow by one start at a time."""

    def __init__(self, problems: list[Problem], machines: list[str], members: int, seed: int) -> None:
        self.problems, self.machines, self.members, self.seed = problems, machines, members, seed
        self.bits = {name: machine(name).prec for name in machines}  # it gains the controls' machines too
        self.widest = max(machines, key=lambda name: self.bits[name])
        self.focus = focus_among(machines)
        self.is_drawn = False
        self.swept: tuple[str, ...] = ()  # the machines that ran on to a tighter tolerance
        self.budget = Protocol().budget
        self.cells: dict[Variant, Cell] = {}
        self.units: Counter[Unit] = Counter()  # each problem's members
        # For each machine and kind of error, by the size of s: a histogram of the error. All in decades.
        self.errors: dict[tuple[str, UpdateKind], dict[float, Counter[float]]] = defaultdict(
            lambda: defaultdict(Counter)
        )
        # By search: the incremental runs that fail on the focus, yet converge with y exact.
        self.lost: dict[str, Counter[LossKind]] = defaultdict(Counter)
        self.example: tuple[Member, str] | None = None  # the member and search of the first of those to meet y = 0

    def tally_start(self, by_machine: Mapping[str, Sequence[RunRecord]], member: Member | None = None) -> None:
        """Count every machine's runs from one start of the member's problem, or of a problem not seen before."""
        if member:
            unit = Unit(member.condition, member.family, member.problem.name)
            self.budget = member.protocol.budget
        else:
            new_name = str(len(self.units))
            unit = Unit(PLAIN, family=new_name, problem=new_name)
        self.units[unit] += 1

        runs = {Variant(name, run.search, run.step): run for name in by_machine for run in by_machine[name]}
        for variant, run in runs.items():
            cell = self.cell_of(variant)
            self.tally_run(cell, unit, run)
            self.tally_updates(cell, variant.machine, run.updates)
            score(cell.against_full, run.cost, runs[variant._replace(step=FULL)].cost)
            on_widest = runs.get(variant._replace(machine=self.widest))
            if on_widest and on_widest.converged != run.converged:
                score(cell.against_widest, run.cost, on_widest.cost)
            if run.converged and run.step in RULES:
                least_cost = min(rival.cost for rival in by_machine[variant.machine] if rival.step in RULES)
                cell.ratios[round(run.cost / least_cost, 2)] += 1
            if run.converged and run.step == EXACT_Y and variant.machine == self.focus:
                self.tally_loss(runs[variant._replace(step=INCREMENTAL)], member)

    def cell_of(self, variant: Variant) -> Cell:
        """A variant's cell, which is made when it is first needed."""
        if variant not in self.cells:
            self.cells[variant] = Cell()
            self.bits[variant.machine] = machine(variant.machine).prec
        return self.cells[variant]

    def tally_run(self, cell: Cell, unit: Unit, run: RunRecord) -> None:
        """Count how a run ended, which tolerances it reached, and at what cost."""
        cell.runs += 1
        cell.outcomes[unit.condition, run.outcome] += 1
        reached = set(run.needs)
        if run.converged:
            reached.add(TOLERANCE)  # the first release stored no needs
            cell.costs[run.evaluations] += 1
            cell.family_costs[unit.family][run.evaluations] += 1
            for budget in SMALLER_BUDGETS:
                if run.needs.get(TOLERANCE, 0) <= budget:
                    cell.within[unit.condition, budget] += 1
        for tolerance in reached:
            cell.successes[tolerance][unit] += 1

    def tally_updates(self, cell: Cell, name: str, updates: Sequence[RecordedUpdate]) -> None:
        """Count the errors of a run's updates on the machine of this name, where they could be measured."""
        for update in updates:
            truncation, rounding = update.truncation, update.rounding
            if truncation is None or rounding is None:
                continue
            cell.updates[UpdateKind.ALL] += 1
            if abs(update.s) > abs(update.t):
                cell.updates[UpdateKind.S_ABOVE_T] += 1
            if max(truncation, rounding) > SPOILT:
                larger = UpdateKind.ROUNDING if rounding > truncation else UpdateKind.TRUNCATION
                cell.updates[larger] += 1
            size = decades(abs(update.s), bins=2)
            self.errors[name, UpdateKind.TRUNCATION][size][decades(truncation, bins=10)] += 1
            self.errors[name, UpdateKind.ROUNDING][size][decades(rounding, bins=10)] += 1

    def tally_loss(self, run: RunRecord, member: Member | None) -> None:
        """Count an incremental run that is known to converge with y exact, if it failed."""
        if run.converged:
            return
        self.lost[run.search][LossKind.ALL] += 1
        if run.y_was_zero:
            self.lost[run.search][LossKind.Y_WAS_ZERO] += 1
            if member and not self.example:
                self.example = replace(member, machine=self.focus), run.search

    @property
    def conditions(self) -> list[str]:
        return list(dict.fromkeys(unit.condition for unit in self.units))

    def shares(self, variant: Variant, tolerance: str = TOLERANCE) -> dict[Unit, float]:
        """For each problem, the share of its members that converged."""
        successes = self.cells[variant].successes.get(tolerance, Counter())
        return {unit: successes[unit] / members for unit, members in self.units.items()}

    def success_interval(self, variant: Variant) -> Interval:
        """An interval for the share of a variant's runs that converge.

        A problem's conditions are one piece of evidence, so they are averaged first.
        """
        shares = self.shares(variant)
        by_condition = [by_family(shares, condition).values() for condition in self.conditions]
        families = []
        for family_by_condition in zip(*by_condition):
            families.append([fmean(problem_by_condition) for problem_by_condition in zip(*family_by_condition)])
        low, high = mean_interval(families)
        if low is None or high is None:
            return None, None
        return max(low, 0.0), high


def by_family(values: dict[Unit, float], condition: str) -> dict[str, list[float]]:
    """The values of the problems under one condition, grouped by family."""
    families = defaultdict(list)
    for unit, value in values.items():
        if unit.condition == condition:
            families[unit.family].append(value)
    return families
