"""What the s-choice runs add up to. Only counts are kept: of each variant's runs, and of each problem's successes."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from itertools import product
from statistics import fmean
from typing import Any, NamedTuple

from ..machines import machine
from ..problems import Problem
from .controls import EXACT_Y
from .ensemble import OUTCOMES, RULES, TOLERANCE, Member, Row, outcome_of
from .statistics import Interval, clustered_median_interval, mean_interval, quantile

Variant = tuple[str, str, str]  # machine, search and rule
SPOILT = 0.01  # an error in y/s of this share of df/dt counts as serious
SMALLER_BUDGETS = (75, 150, 300)


class Unit(NamedTuple):
    condition: str
    family: str
    problem: str


@dataclass
class Cell:
    """The runs of one variant, over all problems and members."""

    runs: int = 0
    costs: Counter[int] = field(default_factory=Counter)  # the evaluations of the runs that converged
    ratios: Counter[float] = field(default_factory=Counter)  # those, over the least of any rule on this machine
    updates: Counter[str] = field(default_factory=Counter)
    against_full: Counter[str] = field(default_factory=Counter)  # from the same start: "wins" and "losses"
    against_widest: Counter[str] = field(default_factory=Counter)  # where only one of the two converged
    family_costs: dict[str, Counter[int]] = field(default_factory=lambda: defaultdict(Counter))
    outcomes: Counter[tuple[str, str]] = field(default_factory=Counter)  # by condition and outcome
    within: Counter[tuple[str, int]] = field(default_factory=Counter)  # converged, by condition and smaller budget
    # For each tolerance, each problem's members that reached it.
    successes: dict[str, Counter[Unit]] = field(default_factory=lambda: defaultdict(Counter))

    @property
    def converged(self) -> int:
        return self.costs.total()


def cost(run: Row) -> float:
    return float(run["evaluations"]) if run["converged"] else math.inf


def score(counter: Counter[str], ours: float, theirs: float) -> None:
    counter["wins"] += ours < theirs
    counter["losses"] += ours > theirs


def decades(value: float, bins: int) -> float:
    return round(math.log10(max(value, 1e-30)) * bins) / bins


class Counts:
    def __init__(self, problems: list[Problem], machines: list[str], members: int, seed: int) -> None:
        self.problems, self.machines, self.members, self.seed = problems, machines, members, seed
        self.bits = {name: machine(name).prec for name in machines}  # it gains the controls' machines too
        self.widest = max(machines, key=self.bits.__getitem__)
        self.focus = "kdf9" if "kdf9" in machines else machines[0]
        self.is_drawn = False
        self.swept: tuple[str, ...] = ()  # the machines that ran on to a tighter tolerance
        self.budget = 150
        self.cells: dict[Variant, Cell] = {}
        self.units: Counter[Unit] = Counter()  # each problem's members
        # For each machine and kind of error, by the size of s: a histogram of the error. All in decades.
        self.errors: dict[tuple[str, str], dict[float, Counter[float]]] = defaultdict(lambda: defaultdict(Counter))
        # By search: incremental runs that fail in focus, yet converge with y exact. And the first that met y = 0.
        self.lost: dict[str, Counter[str]] = defaultdict(Counter)
        self.example: tuple[Member, str] | None = None

    def add(self, by_machine: dict[str, list[Row]], member: Member | None = None) -> None:
        """The runs from one start of the member's problem, or of a new problem."""
        new = str(len(self.units))
        unit = Unit(member.condition, member.family, member.problem.name) if member else Unit("plain", new, new)
        self.units[unit] += 1
        self.budget = member.protocol.budget if member else self.budget
        runs = {(name, run["search"], run["step"]): run for name, rows in by_machine.items() for run in rows}
        for (name, search, step), run in runs.items():
            if (name, search, step) not in self.cells:
                self.cells[name, search, step], self.bits[name] = Cell(), machine(name).prec
            cell = self.cells[name, search, step]
            self.count_run(cell, unit, run)
            self.count_updates(cell, name, run["updates"])
            score(cell.against_full, cost(run), cost(runs[name, search, "full"]))
            if widest := runs.get((self.widest, search, step)):
                score(cell.against_widest, not run["converged"], not widest["converged"])
            if run["converged"] and step in RULES:
                fewest = min(cost(each) for each in by_machine[name] if each["step"] in RULES)
                cell.ratios[round(cost(run) / fewest, 2)] += 1
            if (name, step) == (self.focus, EXACT_Y) and run["converged"]:
                self.count_loss(runs[name, search, "incremental"], member)

    def count_run(self, cell: Cell, unit: Unit, run: Row) -> None:
        cell.runs += 1
        cell.outcomes[unit.condition, outcome_of(run)] += 1
        needs = run.get("needs", {})
        for tolerance in {*needs, *[TOLERANCE] * run["converged"]}:
            cell.successes[tolerance][unit] += 1
        if run["converged"]:
            cell.costs[run["evaluations"]] += 1
            cell.family_costs[unit.family][run["evaluations"]] += 1
            cell.within.update((unit.condition, each) for each in SMALLER_BUDGETS if needs.get(TOLERANCE, 0) <= each)

    def count_updates(self, cell: Cell, name: str, updates: list[list[Any]]) -> None:
        for _, t, s, _, truncation, rounding, _ in updates:
            if truncation is not None and rounding is not None:
                cell.updates["all"] += 1
                cell.updates["s above t"] += abs(s) > abs(t)
                if max(truncation, rounding) > SPOILT:
                    cell.updates["rounding" if rounding > truncation else "truncation"] += 1
                for kind, error in (("truncation", truncation), ("rounding", rounding)):
                    self.errors[name, kind][decades(abs(s), 2)][decades(error, 10)] += 1

    def count_loss(self, run: Row, member: Member | None) -> None:
        if not run["converged"]:
            self.lost[run["search"]].update(["all", *["y was zero"] * run["y_was_zero"]])
            if member and run["y_was_zero"] and not self.example:
                self.example = replace(member, machine=self.focus), run["search"]

    @property
    def conditions(self) -> list[str]:
        return list(dict.fromkeys(unit.condition for unit in self.units))

    def shares(self, variant: Variant, tolerance: str = TOLERANCE) -> dict[Unit, float]:
        """For each problem, the share of its members that converged."""
        successes = self.cells[variant].successes.get(tolerance, Counter())
        return {unit: successes[unit] / members for unit, members in self.units.items()}

    def success_interval(self, variant: Variant) -> Interval:
        """A problem's conditions are one piece of evidence, so they are averaged first."""
        by_condition = [by_family(self.shares(variant), condition).values() for condition in self.conditions]
        low, high = mean_interval([[fmean(each) for each in zip(*family)] for family in zip(*by_condition)])
        return (None, None) if low is None else (max(low, 0.0), high)

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "machine": variant[0],
                "search": variant[1],
                "step": variant[2],
                "runs": cell.runs,
                "converged": cell.converged,
                "success_interval": self.success_interval(variant),
                "median_evaluations": quantile(cell.costs, 0.5),
                "evaluations_interval": clustered_median_interval(list(cell.family_costs.values())),
                "wins_over_full": cell.against_full["wins"],
                "losses_to_full": cell.against_full["losses"],
            }
            for variant, cell in self.cells.items()
        ]

    def outcomes(self) -> list[dict[str, Any]]:
        """How the runs of each variant ended under each condition, and what other limits would have given."""
        rows = []
        for condition, ((name, search, step), cell) in product(self.conditions, self.cells.items()):
            row: dict[str, Any] = {"condition": condition, "search": search, "step": step, "machine": name}
            row |= {outcome.replace(" ", "_"): cell.outcomes[condition, outcome] for outcome in OUTCOMES}
            row["by_budget"] = {str(n): cell.within[condition, n] for n in SMALLER_BUDGETS if self.is_drawn}
            row["by_tolerance"] = {
                tolerance: sum(
                    count for unit, count in cell.successes[tolerance].items() if unit.condition == condition
                )
                for tolerance in sorted(cell.successes, key=float, reverse=True)
            }
            rows.append(row)
        return rows


def by_family(values: dict[Unit, float], condition: str) -> dict[str, list[float]]:
    families = defaultdict(list)
    for unit, value in values.items():
        if unit.condition == condition:
            families[unit.family].append(value)
    return families
