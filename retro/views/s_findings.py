"""What the s-choice study found of success rates, in sentences. Each says no more than the summary's intervals do.

A function that returns a list returns an empty one when the study has nothing to say on that point.
"""

from collections.abc import Sequence

from algol_ports.broyden1965 import SEARCHES

from ..machines import machine
from ..studies.s_choice.controls import EXACT_Y
from ..studies.s_choice.counts import SPOILT, LossKind, UpdateKind, Variant
from ..studies.s_choice.effects import MARGIN, Baseline, Effect, EffectVerdict, having
from ..studies.s_choice.members import FULL, INCREMENTAL, MINIMISING, REDUCING, RULES
from ..studies.s_choice.summary import Summary
from ..studies.statistics import FEWEST_FAMILIES
from ..support.text import joined

SEARCHES_AS_SHOWN = (MINIMISING, REDUCING)
VERDICT_PHRASES = {
    EffectVerdict.WORSE: "worse",
    EffectVerdict.BETTER: "better",
    EffectVerdict.SAME: f"the same to within {MARGIN} points",
    EffectVerdict.UNCLEAR: "not shown to differ",
    EffectVerdict.TOO_FEW: "not tested",
}


def bits_of(name: str) -> str:
    """A machine's significant bits. In radix 16 they vary from number to number, as in "21 to 24"."""
    rules = machine(name).arithmetic
    if rules.least_precision == rules.precision:
        return str(rules.precision)
    return f"{rules.least_precision} to {rules.precision}"


def findings(summary: Summary) -> list[str]:
    """The main findings, a paragraph each."""
    if not summary.cells:
        return []
    return [*caveat(summary), *answers(summary), best_rule(summary), *onset(summary)]


def caveat(summary: Summary) -> list[str]:
    """A warning, if the study is too small to show anything."""
    if summary.has_intervals:
        return []
    return [
        f"There are too few problems to say whether any difference is more than chance. That takes {FEWEST_FAMILIES} "
        f"unrelated problems, and this study has {summary.families}. More starts for each problem would not help, "
        "because starts so close together give nearly the same run."
    ]


def answers(summary: Summary) -> list[str]:
    """For each search, the answer to the study's question and the evidence for it."""
    return [
        " ".join([headline(summary, search), *recovery(summary, search), *evidence(summary, search)])
        for search in SEARCHES_AS_SHOWN
    ]


def conditions_of(effects: Sequence[Effect]) -> str:
    return joined(effect.condition for effect in effects)


def headline(summary: Summary, search: str) -> str:
    """Whether rounding hurts the incremental rule with this search."""
    lead = f"With the {search} search on {summary.focus},"
    effects = summary.rounding_effects(search)
    if not effects or having(EffectVerdict.TOO_FEW, effects):
        incremental = summary.cells[Variant(summary.focus, search, INCREMENTAL)]
        full = summary.cells[Variant(summary.focus, search, FULL)]
        return (
            f"{lead} the incremental rule converges in {incremental.converged} of {incremental.runs} runs, "
            f"and the full step converges in {full.converged}."
        )
    losses = having(EffectVerdict.WORSE, effects)
    if losses == effects:
        return f"{lead} rounding makes the incremental rule fail more often."
    if losses:
        return f"{lead} rounding makes the incremental rule fail more often on {conditions_of(losses)} problems."
    possible_loss = -min(effect.low for effect in effects if effect.low is not None)
    if possible_loss <= MARGIN:
        return (
            f"{lead} rounding is not shown to make the incremental rule fail more often, and any loss is at most "
            f"{MARGIN} percentage points of its runs."
        )
    return (
        f"{lead} rounding is not shown to make the incremental rule fail more often, but a loss of up to "
        f"{possible_loss:.0f} percentage points of its runs is not ruled out."
    )


def recovery(summary: Summary, search: str) -> list[str]:
    """How much of the incremental rule's loss to the full step goes when y is exact."""
    with_rounded_y = summary.effects_of(search, INCREMENTAL, Baseline.FULL_STEP)
    with_exact_y = summary.effects_of(search, EXACT_Y, Baseline.FULL_STEP)
    changes = [
        f"from {rounded.difference:+.0f} points to {exact.difference:+.0f} on {rounded.condition} problems"
        for rounded, exact in zip(with_rounded_y, with_exact_y)
        if rounded.verdict is EffectVerdict.WORSE
    ]
    if not changes:
        return []
    return [f"When y is exact, the difference between the incremental rule and the full step goes {joined(changes)}."]


def evidence(summary: Summary, search: str) -> list[str]:
    """The incremental rule's effects, with their intervals."""
    openings = {
        Baseline.FULL_STEP: "Compared with the full step, the incremental rule's success rate is",
        Baseline.EXACT_Y: "Compared with the same runs with y exact, the incremental rule's success rate is",
    }
    sentences = []
    for against, opening in openings.items():
        effects = summary.effects_of(search, INCREMENTAL, against)
        if effects and not having(EffectVerdict.TOO_FEW, effects):
            differences = joined(f"{effect} on {effect.condition} problems" for effect in effects)
            sentences.append(f"{opening} {judged(effects)}. In points, the difference is {differences}.")
    return sentences


def judged(effects: Sequence[Effect]) -> str:
    """The verdicts of some effects, one for each condition, as a phrase. It names the conditions if they disagree."""
    verdicts = [verdict for verdict in VERDICT_PHRASES if having(verdict, effects)]
    if len(verdicts) == 1:
        return VERDICT_PHRASES[verdicts[0]]
    return ", and ".join(
        f"{VERDICT_PHRASES[verdict]} on {conditions_of(having(verdict, effects))} problems" for verdict in verdicts
    )


def zeros_of_y(summary: Summary, search: str) -> list[str]:
    """How many of the failures that an exact y cures were on a y of zero."""
    lost = summary.lost.get(search)
    if not lost:
        return []
    return [
        f"With the {search} search, {lost[LossKind.ALL]} runs of the incremental rule fail, but converge when y "
        f"is exact. In {lost[LossKind.Y_WAS_ZERO]} of those failures, the machine's y became exactly 0."
    ]


def error_shares(summary: Summary, search: str) -> list[str]:
    """How often y/s was spoilt by each kind of error."""
    recorded = summary.cells[Variant(summary.focus, search, INCREMENTAL)].updates[UpdateKind.ALL]
    if not recorded:
        return []
    share = {kind: summary.share(summary.focus, INCREMENTAL, kind, [search]) for kind in UpdateKind}
    return [
        f"The errors of y/s were measured in {recorded} of the incremental rule's updates with the {search} "
        f"search. In {share[UpdateKind.ROUNDING]:.0%} of them, rounding is the larger error and exceeds "
        f"{SPOILT:.0%} of the true slope. In {share[UpdateKind.TRUNCATION]:.0%}, truncation is the larger and "
        f"exceeds {SPOILT:.0%}. In {share[UpdateKind.S_ABOVE_T]:.0%}, |s| exceeds |t|."
    ]


def best_rule(summary: Summary) -> str:
    """Which rules converge more often than the full step, and which less often."""
    if better := rules_that_are(EffectVerdict.BETTER, summary):
        sentences = [
            f"On {summary.focus}, these rules converge more often than the full step under at least one condition: "
            f"{better}."
        ]
    else:
        sentences = [f"On {summary.focus}, no rule is shown to converge more often than the full step."]
    if worse := rules_that_are(EffectVerdict.WORSE, summary):
        sentences.append(f"These rules converge less often than the full step under at least one condition: {worse}.")
    return " ".join(sentences)


def rules_that_are(standing: EffectVerdict, summary: Summary) -> str:
    """The rules that stand so against the full step, by search. It is empty if there are none."""
    phrases = []
    for search in SEARCHES:
        if steps := [step for step in RULES if summary.standing(search, step) is standing]:
            phrases.append(f"{joined(steps)}, with the {search} search")
    return "; ".join(phrases)


def onset(summary: Summary) -> list[str]:
    """For each search, the widest word at which the incremental rule is shown to lose, by tolerance."""
    if not summary.sweep or not summary.has_intervals:
        return []
    condition = summary.conditions[0]
    paragraphs = []
    for search in SEARCHES_AS_SHOWN:
        lead = f"With the {search} search on {condition} problems, the incremental rule"
        widest = {tolerance: summary.widest_loss(search, condition, tolerance) for tolerance in summary.sweep}
        if not any(widest.values()):
            paragraphs.append(f"{lead} is not shown to lose to the full step at any precision or tolerance tried.")
            continue
        sentences = [f"{lead} compares with the full step as follows."]
        for tolerance, bits in widest.items():
            if bits:
                sentences.append(f"At a tolerance of {tolerance}, the rule is shown to lose at up to {bits} bits.")
            else:
                sentences.append(
                    f"At a tolerance of {tolerance}, the rule is not shown to lose at any precision tried."
                )
        paragraphs.append(" ".join(sentences))
    return paragraphs
