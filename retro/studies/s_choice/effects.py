"""Effects: how much more often one variant converges than another, on the same problems.

They are in percentage points. The intervals of each list of effects hold together at 95%.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import product
from typing import NamedTuple

from algol_ports.broyden1965 import SEARCHES

from ..statistics import mean_interval
from .controls import EXACT_Y
from .counts import Counts, Variant, by_family
from .members import FULL, GUARDED, INCREMENTAL, MINIMISING, SWEEP_TOLERANCES, TOLERANCE

MARGIN = 5  # points. "No difference" means that the whole interval lies within this
NEW_RULES = ("guarded", "above-noise", "fallback", "parabola")  # those that are not Broyden's


class Baseline(StrEnum):
    """What a variant is set against: the same runs, but for one thing."""

    FULL_STEP = "full"
    EXACT_Y = "exact-y"
    BINARY64 = "binary64"


class EffectVerdict(StrEnum):
    """What an effect's interval shows."""

    WORSE = "worse"  # it is wholly below zero
    BETTER = "better"  # it is wholly above zero
    SAME = "same"  # it holds zero, and lies within the margin
    UNCLEAR = "unclear"  # it holds zero, and reaches beyond the margin
    TOO_FEW = "too few"  # there are too few families for an interval


class Contrast(NamedTuple):
    variant: Variant
    against: Baseline

    @property
    def baseline(self) -> Variant:
        match self.against:
            case Baseline.FULL_STEP:
                return self.variant._replace(step=FULL)
            case Baseline.EXACT_Y:
                return self.variant._replace(step=EXACT_Y)
            case Baseline.BINARY64:
                return self.variant._replace(machine="binary64")


@dataclass(frozen=True)
class Effect:
    """One comparison under one condition. The fields are the keys of its JSON."""

    condition: str
    search: str
    step: str
    machine: str
    against: Baseline
    difference: float  # the variant's share of successes less the baseline's
    low: float | None
    high: float | None
    problems: int
    families: int

    @property
    def verdict(self) -> EffectVerdict:
        if self.low is None or self.high is None:
            return EffectVerdict.TOO_FEW
        if self.high < 0:
            return EffectVerdict.WORSE
        if self.low > 0:
            return EffectVerdict.BETTER
        if self.low >= -MARGIN and self.high <= MARGIN:
            return EffectVerdict.SAME
        return EffectVerdict.UNCLEAR

    def __str__(self) -> str:
        if self.low is None:
            return f"{self.difference:+.1f}"
        return f"{self.difference:+.1f} [{self.low:+.1f}, {self.high:+.1f}]"


def having(verdict: EffectVerdict, effects: Sequence[Effect]) -> list[Effect]:
    return [effect for effect in effects if effect.verdict is verdict]


def measure(
    counts: Counts,
    comparisons: Sequence[Contrast],
    tolerance: str = TOLERANCE,
    families: Collection[str] | None = None,
    sets: int = 1,
) -> list[Effect]:
    """The effect of each comparison under each condition, on these families or on all.

    The intervals are corrected for `sets` times as many effects as are returned.
    """
    effects = []
    all_intervals = sets * len(comparisons) * len(counts.conditions)
    for condition, comparison in product(counts.conditions, comparisons):
        ours = counts.shares(comparison.variant, tolerance)
        theirs = counts.shares(comparison.baseline, tolerance)
        gaps = {unit: ours[unit] - theirs[unit] for unit in ours if families is None or unit.family in families}
        groups = list(by_family(gaps, condition).values())
        problems = sum(map(len, groups))
        low, high = mean_interval(groups, all_intervals)
        effect = Effect(
            condition=condition,
            search=comparison.variant.search,
            step=comparison.variant.step,
            machine=comparison.variant.machine,
            against=comparison.against,
            difference=100 * sum(map(sum, groups)) / problems,
            low=in_points(low),
            high=in_points(high),
            problems=problems,
            families=len(groups),
        )
        effects.append(effect)
    return effects


def in_points(share: float | None) -> float | None:
    return None if share is None else 100 * share


def main_comparisons(counts: Counts) -> Iterator[Contrast]:
    """Every rule against the full step, and Broyden's two rules against their controls, where those were run."""
    for variant in counts.cells:
        if variant.machine not in counts.machines:
            continue
        baselines = [Baseline.FULL_STEP]
        if variant.step == INCREMENTAL:
            baselines.append(Baseline.EXACT_Y)
        if variant.step in (FULL, INCREMENTAL):
            baselines.append(Baseline.BINARY64)
        for against in baselines:
            comparison = Contrast(variant, against)
            if comparison.baseline != variant and comparison.baseline in counts.cells:
                yield comparison


def main_effects(counts: Counts) -> list[Effect]:
    """The effects on which the findings rest."""
    return measure(counts, list(main_comparisons(counts)))


def cure_effects(counts: Counts) -> list[Effect]:
    """The incremental rule against the full step with the minimising search: as it is, and with each possible cure."""
    variants = [
        Variant(counts.focus, MINIMISING, INCREMENTAL),
        Variant("binary64", MINIMISING, INCREMENTAL),
        Variant(counts.focus, MINIMISING, EXACT_Y),
        Variant(counts.focus, MINIMISING, GUARDED),
    ]
    run = [variant for variant in dict.fromkeys(variants) if variant in counts.cells]
    return measure(counts, [Contrast(variant, Baseline.FULL_STEP) for variant in run])


def held_out_effects(counts: Counts) -> list[Effect]:
    """The rules that are not Broyden's against the full step, on every second family."""
    if not counts.is_drawn:
        return []
    families = list(dict.fromkeys(unit.family for unit in counts.units))
    comparisons = [
        Contrast(Variant(counts.focus, search, step), Baseline.FULL_STEP)
        for search, step in product(SEARCHES, NEW_RULES)
    ]
    return measure(counts, comparisons, families=families[1::2])


def sweep_effects(counts: Counts) -> dict[str, list[Effect]]:
    """By tolerance: the incremental rule against the full step, at each precision of the sweep."""
    if not counts.swept:
        return {}
    comparisons = [
        Contrast(Variant(name, search, INCREMENTAL), Baseline.FULL_STEP)
        for name, search in product(counts.swept, SEARCHES)
    ]
    sets = len(SWEEP_TOLERANCES)
    return {tolerance: measure(counts, comparisons, tolerance, sets=sets) for tolerance in SWEEP_TOLERANCES}
