"""What the s-choice runs show, in sentences that follow from the effects."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from algol_ports.broyden1965 import SEARCHES

from ..moved import keep_old_names
from ..support.text import joined
from .controls import EXACT_Y
from .effects import MARGIN, Effect, held_out_effects, main_effects, sweep_effects
from .ensemble import RULES
from .s_counts import SPOILT, Counts
from .statistics import FEWEST_FAMILIES


def spelt(effects: Sequence[Effect]) -> str:
    return joined(f"{each} ({each.condition})" for each in effects)


def having(verdict: str, effects: Sequence[Effect]) -> list[Effect]:
    return [each for each in effects if each.verdict == verdict]


def judged(effects: Sequence[Effect]) -> str:
    """What some effects, one for each condition, allow to be said."""
    words = {
        "worse": "worse",
        "better": "better",
        "same": f"the same within {MARGIN} points",
        "unclear": "not shown to differ",
        "too few": "not tested",
    }
    groups = {words[verdict]: found for verdict in words if (found := having(verdict, effects))}
    if len(groups) == 1:
        return next(iter(groups))
    return ", and ".join(
        f"{word} on {joined(each.condition for each in found)} problems" for word, found in groups.items()
    )


class Summary(Counts):
    """Read it only once all the runs are added."""

    effects = cached_property(main_effects)
    held_out = cached_property(held_out_effects)
    sweep = cached_property(sweep_effects)

    def effects_of(self, search: str, step: str, against: str, name: str | None = None) -> list[Effect]:
        wanted = search, step, against, name or self.focus
        return [each for each in self.effects if (each.search, each.step, each.against, each.machine) == wanted]

    def pooled(self, name: str, step: str, part: str, searches: Sequence[str] = SEARCHES) -> Counter[str]:
        """One counter of a rule, over some searches."""
        return sum((getattr(self.cells[name, search, step], part) for search in searches), Counter())

    def share(self, name: str, step: str, kind: str, searches: Sequence[str] = SEARCHES) -> float:
        updates = self.pooled(name, step, "updates", searches)
        return updates[kind] / (updates["all"] or 1)

    def is_hurt(self, name: str, step: str) -> bool:
        """Whether a rule is shown to converge less often than in binary64, with some search and condition."""
        return any(having("worse", self.effects_of(search, step, "binary64", name)) for search in SEARCHES)

    def standing(self, search: str, step: str) -> str:
        """Whether a rule converges more often ("better") or less ("worse") than the full step, or it is "unclear"."""
        shown = {each.verdict for each in self.effects_of(search, step, "full")} & {"better", "worse"}
        return shown.pop() if len(shown) == 1 else "unclear"

    @property
    def families(self) -> int:
        return len({unit.family for unit in self.units})

    def findings(self) -> list[str]:
        return [*self.caveat(), *self.at_focus(), self.best_rule(), *self.onset()]

    def caveat(self) -> list[str]:
        if self.families >= FEWEST_FAMILIES:
            return []
        return [
            f"There are too few problems for any interval or verdict: {self.families}, where {FEWEST_FAMILIES} are "
            "needed. More members do not help, since starts so close together are near copies."
        ]

    def at_focus(self) -> list[str]:
        return [
            " ".join([self.headline(search), *self.recovery(search), *self.evidence(search)])
            for search in SEARCHES[::-1]
        ]

    def headline(self, search: str) -> str:
        lead = f"With the {search} search on {self.focus},"
        effects = self.effects_of(search, "incremental", "exact-y") or self.effects_of(
            search, "incremental", "binary64"
        )
        if hurt := having("worse", effects):
            when = "" if len(hurt) == len(effects) else f" on {joined(each.condition for each in hurt)} problems"
            return f"{lead} rounding makes the incremental rule fail{when}."
        if not effects or having("too few", effects):
            ours, full = (self.cells[self.focus, search, step] for step in ("incremental", "full"))
            counts = f"{ours.converged} of {ours.runs} runs, and the full step in {full.converged}"
            return f"{lead} the incremental rule converges in {counts}."
        if all(each.low is not None and each.low >= -MARGIN for each in effects):
            return f"{lead} rounding costs the incremental rule nothing, within {MARGIN} points."
        most = -min(each.low or 0 for each in effects)
        return f"{lead} no loss to rounding is shown, though one of up to {most:.0f} points is not ruled out."

    def recovery(self, search: str) -> list[str]:
        """How much of a loss to the full step goes when y is exact."""
        pairs = zip(self.effects_of(search, "incremental", "full"), self.effects_of(search, EXACT_Y, "full"))
        changes = [
            f"from {rounded.difference:+.0f} points to {exact.difference:+.0f} ({rounded.condition})"
            for rounded, exact in pairs
            if rounded.verdict == "worse"
        ]
        return [f"Computing y exactly takes its gap to the full step {joined(changes)}."] if changes else []

    def evidence(self, search: str) -> list[str]:
        openings = {
            "full": "Against the full step, the incremental rule is",
            "exact-y": "Against the same runs with y exact, it is",
        }
        return [
            f"{opening} {judged(effects)}: {spelt(effects)}."
            for against, opening in openings.items()
            if (effects := self.effects_of(search, "incremental", against)) and not having("too few", effects)
        ]

    def broydens_reason(self) -> list[str]:
        """His very bad runs were reducing ones, and he blamed |s| > |t|, which the guarded rule forbids."""
        plain, guarded = (self.effects_of("reducing", step, "full") for step in ("incremental", "guarded"))
        if self.caveat():
            return []
        if not having("worse", plain):
            return [
                "With no loss to explain, Broyden's own reason, that |s| exceeds |t|, is neither shown nor ruled out."
            ]
        return [f"The guarded rule never lets |s| exceed |t|. Against the full step it is {judged(guarded)}."]

    def mechanism(self, search: str) -> list[str]:
        found = []
        if lost := self.lost.get(search):
            found.append(
                f"With the {search} search, {lost['all']} incremental runs fail that converge with y exact. "
                f"In {lost['y was zero']} of them y became exactly 0."
            )
        if updates := self.cells[self.focus, search, "incremental"].updates["all"]:
            rounding, truncation, long = (
                self.share(self.focus, "incremental", kind, [search])
                for kind in ("rounding", "truncation", "s above t")
            )
            found.append(
                f"In {updates} recorded {search} updates, y/s is out by more than {SPOILT:.0%} through rounding in "
                f"{rounding:.0%} and through truncation in {truncation:.0%}. |s| exceeds |t| in {long:.0%}."
            )
        return found

    def best_rule(self) -> str:
        def rules(standing: str) -> str:
            by_search = {
                search: [step for step in RULES if self.standing(search, step) == standing] for search in SEARCHES
            }
            return "; ".join(f"{joined(steps)} ({search})" for search, steps in by_search.items() if steps)

        if better := rules("better"):
            found = f"On {self.focus} these beat the full step in success, under some condition: {better}."
        else:
            found = f"On {self.focus} no rule is shown to beat the full step in success."
        return found + f" These lose to it: {rules('worse')}." * bool(rules("worse"))

    def onset(self) -> list[str]:
        """For each search, the widest word at which the incremental rule is shown to lose, by tolerance."""
        found = []
        for search in SEARCHES[::-1] if self.sweep and not self.caveat() else ():
            parts = []
            for tolerance, effects in self.sweep.items():
                losing = [
                    e for e in having("worse", effects) if (e.search, e.condition) == (search, self.conditions[0])
                ]
                bits = max((self.bits[each.machine] for each in losing), default=0)
                parts.append(f"{f'at up to {bits} bits' if bits else 'at no precision tried'} for {tolerance}")
            found.append(
                f"On {self.conditions[0]} problems with the {search} search, the incremental rule is shown to lose to "
                f"the full step {joined(parts)}."
            )
        return found


keep_old_names(__name__)
