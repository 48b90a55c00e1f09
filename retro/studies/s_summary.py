"""What the s-choice runs add up to. Only counts are kept, so memory does not grow with the ensemble."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

from algol_ports.broyden1965 import SEARCHES, STEPS

from ..machines import machine
from ..problems import Problem
from .ensemble import Row
from .statistics import median_interval, quantile, sign_test, wilson

Variant = tuple[str, str, str]  # machine, search and rule
LEVEL = 0.05
SPOILT = 0.01  # an error in y/s of this share of df/dt counts as serious


@dataclass
class Cell:
    """The runs of one variant, over all problems and members."""

    runs: int = 0
    costs: Counter[int] = field(default_factory=Counter)  # the evaluations of the runs that converged
    ratios: Counter[float] = field(default_factory=Counter)  # those, over the least of any variant on this machine
    updates: Counter[str] = field(default_factory=Counter)
    against_full: Counter[str] = field(default_factory=Counter)  # from the same start: "wins" and "losses"
    against_widest: Counter[str] = field(default_factory=Counter)  # where only one of the two converged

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


class Summary:
    def __init__(self, problems: list[Problem], machines: list[str], members: int, seed: int) -> None:
        self.problems, self.machines, self.members, self.seed = problems, machines, members, seed
        self.bits = {name: machine(name).prec for name in machines}
        self.widest = max(machines, key=self.bits.__getitem__)
        self.focus = "kdf9" if "kdf9" in machines else machines[0]
        self.cells: dict[Variant, Cell] = {
            (m, search, step): Cell() for m in machines for search in SEARCHES for step in STEPS
        }
        # For each machine and kind of error, by the size of s: a histogram of the error. All in decades.
        self.errors: dict[tuple[str, str], dict[float, Counter[float]]] = defaultdict(lambda: defaultdict(Counter))

    def add(self, by_machine: dict[str, list[Row]]) -> None:
        """The runs from one start of one problem."""
        runs = {(name, run["search"], run["step"]): run for name, rows in by_machine.items() for run in rows}
        for (name, search, step), run in runs.items():
            cell = self.cells[name, search, step]
            cell.runs += 1
            if run["converged"]:
                cell.costs[run["evaluations"]] += 1
                cell.ratios[round(cost(run) / min(map(cost, by_machine[name])), 2)] += 1
            score(cell.against_full, cost(run), cost(runs[name, search, "full"]))
            if widest := runs.get((self.widest, search, step)):
                score(cell.against_widest, not run["converged"], not widest["converged"])
            for _, t, s, _, truncation, rounding, _ in run["updates"]:
                if truncation is not None and rounding is not None:
                    cell.updates["all"] += 1
                    cell.updates["s above t"] += abs(s) > abs(t)
                    if max(truncation, rounding) > SPOILT:
                        cell.updates["rounding" if rounding > truncation else "truncation"] += 1
                    for kind, error in (("truncation", truncation), ("rounding", rounding)):
                        self.errors[name, kind][decades(abs(s), 2)][decades(error, 10)] += 1

    def pooled(self, name: str, step: str, part: str) -> Counter[str]:
        """One counter of a rule, over both searches."""
        return sum((getattr(self.cells[name, search, step], part) for search in SEARCHES), Counter())

    def share(self, name: str, step: str, kind: str) -> float:
        updates = self.pooled(name, step, "updates")
        return updates[kind] / (updates["all"] or 1)

    def is_hurt(self, name: str, step: str) -> bool:
        """Whether a rule converges less often than in the widest arithmetic, beyond chance."""
        record = self.pooled(name, step, "against_widest")
        return sign_test(record["losses"], record["wins"]) < LEVEL / max(len(self.machines) - 1, 1)

    def standing(self, search: str, step: str) -> str:
        """Whether a rule is "better" or "worse" than the full step on the machine in focus, or "unclear"."""
        record = self.cells[self.focus, search, step].against_full
        level = LEVEL / (2 * len(SEARCHES) * (len(STEPS) - 1))  # two directions, for each rule and search
        if sign_test(record["wins"], record["losses"]) < level:
            return "better"
        return "worse" if sign_test(record["losses"], record["wins"]) < level else "unclear"

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "machine": name,
                "search": search,
                "step": step,
                "runs": cell.runs,
                "converged": cell.converged,
                "success_interval": wilson(cell.converged, cell.runs),
                "median_evaluations": quantile(cell.costs, 0.5),
                "evaluations_interval": median_interval(cell.costs),
                "wins_over_full": cell.against_full["wins"],
                "losses_to_full": cell.against_full["losses"],
            }
            for (name, search, step), cell in self.cells.items()
        ]

    def findings(self) -> list[str]:
        return [*self.onset(), *self.at_focus(), self.best_rule()]

    def onset(self) -> list[str]:
        if len(set(self.bits.values())) == 1:
            return []
        parts = []
        for step in ("incremental", "full"):
            hurt = [self.bits[name] for name in self.machines if self.is_hurt(name, step)]
            parts.append(f"the {step} rule {f'at up to {max(hurt)} bits' if hurt else 'at no precision tried'}")
        return [f"Against {self.widest}, rounding measurably lowers the success of {parts[0]}, and of {parts[1]}."]

    def at_focus(self) -> list[str]:
        name = self.focus
        shares = {kind: self.share(name, "incremental", kind) for kind in ("rounding", "truncation", "s above t")}
        found = [
            f"On {name} ({self.bits[name]} bits) the incremental y/s is out by more than {SPOILT:.0%} "
            f"through rounding in {shares['rounding']:.1%} of updates, and through truncation in "
            f"{shares['truncation']:.1%}. |s| exceeds |t| in {shares['s above t']:.1%}."
        ]
        if name != self.widest:
            ours, theirs = (
                " and ".join(str(self.cells[each, search, "incremental"].converged) for search in SEARCHES)
                for each in (name, self.widest)
            )
            verdict = "rounding mattered" if self.is_hurt(name, "incremental") else "no loss to rounding is shown"
            found.append(
                f"Of {len(self.problems) * self.members} runs each, {' and '.join(SEARCHES)}, the incremental rule "
                f"converges in {ours} on {name}, and in {theirs} on {self.widest}: {verdict}."
            )
        return found

    def best_rule(self) -> str:
        def rules(standing: str) -> str:
            by_search = {
                search: [step for step in STEPS if self.standing(search, step) == standing] for search in SEARCHES
            }
            return "; ".join(f"{', '.join(steps)} ({search})" for search, steps in by_search.items() if steps)

        winners = [(search, step) for search in SEARCHES for step in STEPS if self.standing(search, step) == "better"]
        if not winners:
            found = f"On {self.focus} no rule is shown to beat the full step."
        else:
            found = f"On {self.focus} these beat the full step with the same search: {rules('better')}."
            riskier = [
                f"{step} ({search})"
                for search, step in winners
                if self.cells[self.focus, search, step].converged < self.cells[self.focus, search, "full"].converged
            ]
            found += f" But more runs fail with {', '.join(riskier)}." * bool(riskier)
        return found + f" These lose to it: {rules('worse')}." * bool(rules("worse"))
