"""The studies' results as JSON and CSV. Their keys and columns have been released, and must stay."""

from collections.abc import Sequence
from dataclasses import asdict, astuple, fields

from ..studies.digits import Digits
from ..studies.fingerprint import Fingerprint
from ..studies.methods import Attempt, Contest
from ..studies.s_choice.summary import Summary
from ..support.text import csv_text
from .s_answer import two_findings
from .s_findings import findings
from .studies import conclusion


def s_choice_json(summary: Summary) -> dict[str, object]:
    sweep = []
    for tolerance, effects in summary.sweep.items():
        sweep += [asdict(effect) | {"tolerance": tolerance} for effect in effects]
    return {
        "findings": [*findings(summary), *(f"{title}. {text}" for title, text in two_findings(summary).items())],
        "variants": summary.rows(),
        "effects": [asdict(effect) for effect in summary.effects],
        "held_out": [asdict(effect) for effect in summary.held_out],
        "sweep": sweep,
        "outcomes": summary.outcomes(),
        "routs": [asdict(rout) for rout in summary.routs],
        "routs_by_family": [{"family": name} | asdict(rout) for name, rout in summary.hard.routs_by_family.items()],
        "rates": [rate._asdict() for rate in summary.hard.rates],
    }


def fingerprint_json(result: Fingerprint) -> dict[str, object]:
    ranking = [
        {"machine": name, "equal": matches.count(True), "total": len(matches), "rank": result.rank(name)}
        for name, matches in result.matches.items()
    ]
    return {
        "source": result.source,
        "machines": ranking,
        "telling": result.telling,
        "pieces": result.scores,
        "total_pieces": len(result.pieces),
        "chances": result.chances,
        "joint_chance": result.joint_chance,
        "conclusion": conclusion(result),
        "doubles": list(result.doubles),
    }


def digits_json(found: Sequence[Digits], members: int) -> dict[str, object]:
    return {"members": members, "figures": [asdict(figure) for figure in found]}


def methods_json(contest: Contest) -> dict[str, object]:
    return {
        "machine": contest.machine,
        "methods": [asdict(standing) for standing in contest.standings],
        "runs": [asdict(attempt) for attempt in contest.attempts],
    }


def methods_csv(contest: Contest) -> str:
    columns = [field.name for field in fields(Attempt)]
    return csv_text([columns, *map(astuple, contest.attempts)])
