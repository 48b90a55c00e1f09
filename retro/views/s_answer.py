"""The two findings that open the s-choice study's paper. Each claims only what the study's intervals show."""

from ..studies.s_choice.controls import EXACT_Y, LONG_ONLY
from ..studies.s_choice.counts import Variant
from ..studies.s_choice.design import WIDEST
from ..studies.s_choice.effects import EffectVerdict, having
from ..studies.s_choice.hard_counts import HardCounts
from ..studies.s_choice.members import FULL, GUARDED, INCREMENTAL, MINIMISING, REDUCING
from ..studies.s_choice.routs import FACTOR, QUICK, Rout
from ..studies.s_choice.summary import Summary
from . import s_findings, s_text
from .s_tables import percent

ROUT = (
    f"One rule routs another if it converges within {QUICK} evaluations of f, and the other fails or takes over "
    f"{FACTOR} times as many."
)


def two_findings(summary: Summary) -> dict[str, str]:
    """Each search's finding, under a title that states it. One is left out if its runs were not made."""
    findings = {}
    if suspect := reducing_routs(summary):
        title = "With the reducing search, " + reducing_verdict(summary.hard)
        findings[title] = " ".join([s_text.REDUCING, ROUT, score(summary, suspect), *broydens_reason(summary)])
    if summary.cells:
        title = "With the minimising search, " + minimising_verdict(summary)
        findings[title] = f"{s_text.MINIMISING} {success_rates(summary)}"
    return findings


def reducing_routs(summary: Summary) -> Rout | None:
    """The incremental rule's routs with the reducing search, on the focus."""
    return next((rout for rout in summary.routs if rout.variant == summary.hard.suspect), None)


def loses(hard: HardCounts, step: str, name: str | None = None) -> bool:
    rout = hard.routs_of(step, name)
    return rout is not None and rout.loses_here


def loses_with_more_bits(hard: HardCounts) -> bool:
    """Whether the incremental rule is shown to lose in binary64, as well as on the focus."""
    return loses(hard, INCREMENTAL) and loses(hard, INCREMENTAL, "binary64")


def reducing_verdict(hard: HardCounts) -> str:
    if loses_with_more_bits(hard):
        return "the rule spoils itself"
    if loses(hard, INCREMENTAL):
        return "the rule loses, but the cause is not shown"
    return "no loss is shown"


def minimising_verdict(summary: Summary) -> str:
    if having(EffectVerdict.WORSE, summary.rounding_effects(MINIMISING)):
        return "rounding spoils the rule"
    return "rounding is not shown to spoil the rule"


def score(summary: Summary, rout: Rout) -> str:
    problems = f"{rout.problems:,} hard problems of Broyden's kind" if summary.hard.runs else "these problems"
    lost, won = times(rout.lost), times(rout.won)
    return f"On {problems}, the full step routs the incremental rule {lost}, and is routed {won}."


def times(count: int) -> str:
    return "once" if count == 1 else f"{count} times"


def broydens_reason(summary: Summary) -> list[str]:
    """What the controls say of the cause. He blamed |s| > |t|."""
    hard = summary.hard
    if not loses(hard, INCREMENTAL):
        return []
    sentences = []
    if loses(hard, INCREMENTAL, WIDEST):
        sentences.append("The loss remains with 113 bits, so it is not due to rounding.")
    elif loses_with_more_bits(hard) and summary.focus != "binary64":
        sentences.append("The loss remains in today's 53-bit arithmetic, so it is not due to this machine's rounding.")
    if loses(hard, LONG_ONLY) and not loses(hard, GUARDED):
        sentences.append("It lies in the iterations where |s| exceeds |t|, as Broyden guessed.")
    else:
        sentences.append("Broyden blamed the iterations where |s| exceeds |t|, which these runs do not confirm.")
    return sentences


def success_rates(summary: Summary) -> str:
    """How often each rule converges with the minimising search, over all conditions."""

    def rate(step: str) -> str:
        cell = summary.cells[Variant(summary.focus, MINIMISING, step)]
        return percent(cell.converged, cell.runs)

    text = f"The incremental rule converges in {rate(INCREMENTAL)} of its runs, and the full step in {rate(FULL)}."
    if Variant(summary.focus, MINIMISING, EXACT_Y) in summary.cells:
        text += f" If the change in f is computed exactly, the incremental rule converges in {rate(EXACT_Y)}."
    if summary.is_drawn and {"scaled", "cancelling"} & set(summary.conditions):
        text += " Some runs are on “scaled” or “cancelling” problems, which we made sensitive to rounding."
    return text


def how_sure(summary: Summary) -> list[str]:
    """How far the findings can be trusted, as one paragraph's sentences."""
    sentences = []
    suspect = summary.hard.routs_of(INCREMENTAL, search=REDUCING)
    if suspect and suspect.loses_here:
        families = summary.hard.counts.of_each_family(suspect.variant, comparisons=1).values()
        leaning = sum(family.lost > family.won for family in families)
        sentences.append(
            "The loss with the reducing search is beyond chance. It depends on the equations: "
            f"{leaning} of our {suspect.families} families of hard problems lean that way."
        )
        if not suspect.loses_in_general:
            sentences.append("The families differ too much to say that it holds for others of their kind.")
    if summary.cells:
        losses = having(EffectVerdict.WORSE, summary.rounding_effects(MINIMISING))
        if losses:
            conditions = s_findings.conditions_of(losses)
            sentences.append(f"The loss to rounding is beyond chance on {conditions} problems.")
        sentences += s_findings.caveat(summary)
    return [*sentences, s_text.LOST]
