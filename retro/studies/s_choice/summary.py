"""What the study returns: its counts, the effects that follow from them, and the questions that can be put to both."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import product
from typing import Any

from algol_ports.broyden1965 import SEARCHES

from ...moved import RetiredMethod
from ..statistics import FEWEST_FAMILIES, Interval, clustered_median_interval, quantile
from .counts import SMALLER_BUDGETS, Counts, Score, UpdateKind, Variant
from .effects import (
    Baseline,
    Effect,
    EffectVerdict,
    cure_effects,
    having,
    held_out_effects,
    main_effects,
    sweep_effects,
)
from .hard_counts import HardCounts
from .mechanism import LostRun, RoutedRun
from .members import HARD, INCREMENTAL, Member
from .routs import Rout, RoutCounts
from .runs import Outcome, RunRecord


@dataclass(frozen=True, kw_only=True)
class Performance:
    """How one variant did, over all conditions. The fields are the keys of its JSON."""

    machine: str
    search: str
    step: str
    runs: int
    converged: int
    success_interval: Interval
    median_evaluations: int | None  # of the runs that converged
    evaluations_interval: Interval
    wins_over_full: int
    losses_to_full: int


@dataclass(frozen=True, kw_only=True)
class Endings:
    """How one variant's runs ended under one condition, and how many would converge within other limits."""

    condition: str
    variant: Variant
    by_outcome: dict[Outcome, int]
    by_budget: dict[int, int]  # empty for named problems, whose budget is small already
    by_tolerance: dict[str, int]  # the loosest first

    @property
    def runs(self) -> int:
        return sum(self.by_outcome.values())

    def as_json(self) -> dict[str, Any]:
        return {
            "condition": self.condition,
            "search": self.variant.search,
            "step": self.variant.step,
            "machine": self.variant.machine,
            **{outcome.replace(" ", "_"): count for outcome, count in self.by_outcome.items()},
            "by_budget": {str(budget): count for budget, count in self.by_budget.items()},
            "by_tolerance": self.by_tolerance,
        }


class Summary(Counts):
    """The results of the s-choice study. Read it only once all the runs are added, since it keeps its effects.

    The hard problems are counted apart, in `hard`. All else is about the ordinary problems, or the named ones.
    """

    lost_run: LostRun | None = None  # the run that `example` names, in detail
    routed_run: RoutedRun | None = None  # the run that `hard.example` names, in detail

    effects = cached_property(main_effects)
    cures = cached_property(cure_effects)
    held_out = cached_property(held_out_effects)
    sweep = cached_property(sweep_effects)

    # These two are made on first use, since a summary that an earlier release pickled has neither.

    @cached_property
    def hard(self) -> HardCounts:
        return HardCounts(self.focus)

    @cached_property
    def ordinary_routs(self) -> RoutCounts:
        return RoutCounts()

    def tally_start(self, by_machine: Mapping[str, Sequence[RunRecord]], member: Member | None = None) -> None:
        if member and member.condition == HARD:
            self.hard.tally_start(by_machine, member)
            return
        super().tally_start(by_machine, member)
        if member:
            self.ordinary_routs.tally_start(by_machine, member)

    @cached_property
    def routs(self) -> list[Rout]:
        """Each rule's routs against the full step: on the hard problems if they were run, or else on the others."""
        return self.hard.routs or self.ordinary_routs.of_each_variant()

    @property
    def families(self) -> int:
        return len({unit.family for unit in self.units})

    @property
    def has_intervals(self) -> bool:
        return self.families >= FEWEST_FAMILIES

    # Each variant by itself

    def performance(self, variant: Variant) -> Performance:
        cell = self.cells[variant]
        return Performance(
            machine=variant.machine,
            search=variant.search,
            step=variant.step,
            runs=cell.runs,
            converged=cell.converged,
            success_interval=self.success_interval(variant),
            median_evaluations=quantile(cell.costs, 0.5),
            evaluations_interval=clustered_median_interval(list(cell.family_costs.values())),
            wins_over_full=cell.against_full[Score.WINS],
            losses_to_full=cell.against_full[Score.LOSSES],
        )

    def endings(self, variant: Variant, condition: str) -> Endings:
        cell = self.cells[variant]
        budgets = SMALLER_BUDGETS if self.is_drawn else ()
        by_tolerance = {}
        for tolerance in sorted(cell.successes, key=float, reverse=True):
            successes = cell.successes[tolerance]
            by_tolerance[tolerance] = sum(count for unit, count in successes.items() if unit.condition == condition)
        return Endings(
            condition=condition,
            variant=variant,
            by_outcome={outcome: cell.outcomes[condition, outcome] for outcome in Outcome},
            by_budget={budget: cell.within[condition, budget] for budget in budgets},
            by_tolerance=by_tolerance,
        )

    def rows(self) -> list[dict[str, Any]]:
        """The performance of every variant, as JSON holds it."""
        return [asdict(self.performance(variant)) for variant in self.cells]

    def outcomes(self) -> list[dict[str, Any]]:
        """The endings of every variant under each condition, as JSON holds them."""
        pairs = product(self.conditions, self.cells)
        return [self.endings(variant, condition).as_json() for condition, variant in pairs]

    def share(self, name: str, step: str, kind: UpdateKind, searches: Sequence[str] = SEARCHES) -> float:
        """The share of a rule's recorded updates that are of one kind, on the machine of this name."""
        updates: Counter[UpdateKind] = Counter()
        for search in searches:
            updates += self.cells[Variant(name, search, step)].updates
        if not updates[UpdateKind.ALL]:
            return 0.0
        return updates[kind] / updates[UpdateKind.ALL]

    # One variant against another

    def effects_of(self, search: str, step: str, against: Baseline, name: str | None = None) -> list[Effect]:
        """One comparison's effect under each condition, on the machine of this name or on the focus."""
        variant = Variant(name or self.focus, search, step)
        return [
            effect
            for effect in self.effects
            if Variant(effect.machine, effect.search, effect.step) == variant and effect.against == against
        ]

    def rounding_effects(self, search: str) -> list[Effect]:
        """What rounding does to the incremental rule: against y exact if that was run, or else against binary64."""
        against_exact_y = self.effects_of(search, INCREMENTAL, Baseline.EXACT_Y)
        return against_exact_y or self.effects_of(search, INCREMENTAL, Baseline.BINARY64)

    def standing(self, search: str, step: str) -> EffectVerdict:
        """Whether a rule is better or worse than the full step, under some condition. Both or neither is unclear."""
        effects = self.effects_of(search, step, Baseline.FULL_STEP)
        better, worse = having(EffectVerdict.BETTER, effects), having(EffectVerdict.WORSE, effects)
        if better and not worse:
            return EffectVerdict.BETTER
        if worse and not better:
            return EffectVerdict.WORSE
        return EffectVerdict.UNCLEAR

    def widest_loss(self, search: str, condition: str, tolerance: str) -> int | None:
        """The most bits, in the sweep, at which the incremental rule is shown to lose to the full step."""
        losses = having(EffectVerdict.WORSE, self.sweep[tolerance])
        bits = [self.bits[loss.machine] for loss in losses if (loss.search, loss.condition) == (search, condition)]
        return max(bits, default=None)

    # Earlier releases offered these. The sentences are now made in views/s_findings.py.

    findings = RetiredMethod("summary_findings")
    caveat = RetiredMethod("summary_caveat")
    at_focus = RetiredMethod("summary_at_focus")
    headline = RetiredMethod("summary_headline")
    recovery = RetiredMethod("summary_recovery")
    evidence = RetiredMethod("summary_evidence")
    broydens_reason = RetiredMethod("summary_broydens_reason")
    mechanism = RetiredMethod("summary_mechanism")
    best_rule = RetiredMethod("summary_best_rule")
    onset = RetiredMethod("summary_onset")
    add = RetiredMethod("summary_add")
    count_run = RetiredMethod("summary_count_run")
    count_updates = RetiredMethod("summary_count_updates")
    count_loss = RetiredMethod("summary_count_loss")
    is_hurt = RetiredMethod("summary_is_hurt")
    pooled = RetiredMethod("summary_pooled")
