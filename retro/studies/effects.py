"""Paired differences in success, in points, with intervals that hold together at 95%."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from algol_ports.broyden1965 import SEARCHES

from .controls import EXACT_Y
from .ensemble import SWEEP_TOLERANCES, TOLERANCE
from .s_counts import Counts, Variant, by_family
from .statistics import mean_interval

MARGIN = 5  # points. "No difference" means that the whole interval lies within this
OWN_RULES = ("guarded", "above-noise", "fallback", "parabola")  # those that are not Broyden's
Comparison = tuple[Variant, str]  # and what it is set against


@dataclass(frozen=True)
class Effect:
    condition: str
    search: str
    step: str
    machine: str
    against: str  # full, exact-y or binary64
    difference: float
    low: float | None
    high: float | None
    problems: int
    families: int

    @property
    def verdict(self) -> str:
        if self.low is None or self.high is None:
            return "too few"
        if self.high < 0 or self.low > 0:
            return "worse" if self.high < 0 else "better"
        return "same" if self.low >= -MARGIN and self.high <= MARGIN else "unclear"

    def __str__(self) -> str:
        return f"{self.difference:+.1f}" + ("" if self.low is None else f" [{self.low:+.1f}, {self.high:+.1f}]")


def baseline(variant: Variant, against: str) -> Variant:
    name, search, step = variant
    return {"full": (name, search, "full"), "exact-y": (name, search, EXACT_Y), "binary64": ("binary64", search, step)}[
        against
    ]


def measure(
    counts: Counts,
    comparisons: Sequence[Comparison],
    tolerance: str = TOLERANCE,
    families: Collection[str] | None = None,
    sets: int = 1,
) -> list[Effect]:
    """Each comparison under each condition, corrected for `sets` times as many as these."""
    effects, total = [], sets * len(comparisons) * len(counts.conditions)
    for condition, (variant, against) in product(counts.conditions, comparisons):
        ours, theirs = (counts.shares(each, tolerance) for each in (variant, baseline(variant, against)))
        gaps = {unit: ours[unit] - theirs[unit] for unit in ours if families is None or unit.family in families}
        groups = list(by_family(gaps, condition).values())
        problems = sum(map(len, groups))
        difference = 100 * sum(map(sum, groups)) / problems
        low, high = (None if end is None else 100 * end for end in mean_interval(groups, total))
        name, search, step = variant
        effects.append(Effect(condition, search, step, name, against, difference, low, high, problems, len(groups)))
    return effects


def comparisons(counts: Counts) -> Iterator[Comparison]:
    for variant in counts.cells:
        name, _, step = variant
        wanted = ["full"] + ["exact-y"] * (step == "incremental") + ["binary64"] * (step in ("full", "incremental"))
        for against in wanted if name in counts.machines else []:
            if variant != baseline(variant, against) in counts.cells:
                yield variant, against


def main_effects(counts: Counts) -> list[Effect]:
    return measure(counts, list(comparisons(counts)))


def held_out_effects(counts: Counts) -> list[Effect]:
    """The rules that are not Broyden's against the full step, on every second family."""
    if not counts.is_drawn:
        return []
    families = list(dict.fromkeys(unit.family for unit in counts.units))[1::2]
    own = [((counts.focus, search, step), "full") for search in SEARCHES for step in OWN_RULES]
    return measure(counts, own, families=families)


def sweep_effects(counts: Counts) -> dict[str, list[Effect]]:
    """By tolerance: the incremental rule against the full step, at each precision of the sweep."""
    swept = [((name, search, "incremental"), "full") for name in counts.swept for search in SEARCHES]
    return {each: measure(counts, swept, each, sets=len(SWEEP_TOLERANCES)) for each in SWEEP_TOLERANCES if swept}
