"""Replaying a case, and judging each printed figure against what came out."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from algol_ports import Result

from ..machines import machine
from .cases import Case, Printed
from .quantities import convergence_rate, measure

VERDICTS = ("equal", "fitted", "differs", "not-replayable")


@dataclass(frozen=True)
class Figure:
    source: str
    case: str
    run: str
    quantity: str
    published: str
    replayed: float | None
    machine: str
    verdict: str
    note: str
    binary64: float | None
    alongside: float | None  # for a figure that cannot be replayed: a stand-in's value, or R by (8.1)


@dataclass(frozen=True)
class Replay:
    case: Case
    machine: str
    results: dict[str, Result]  # by run
    binary64: dict[str, Result]
    figures: list[Figure]


def rounds_to(value: Any, printed: str) -> bool:
    """Whether a value is within half a unit of the last printed digit. The test is exact."""
    digits = Decimal(printed)
    unit = Fraction(10) ** int(digits.as_tuple().exponent)
    return 2 * abs(Fraction(*value.as_integer_ratio()) - Fraction(digits)) <= unit


def verdict_of(printed: Printed, value: Any) -> str:
    if printed.lost:
        return "not-replayable"
    if value is None or not rounds_to(value, printed.text):
        return "differs"
    return "fitted" if printed.fitted else "equal"


def as_plain(value: Any) -> float | None:
    """A count or a float, as JSON can hold it."""
    if value is None or isinstance(value, int):
        return value
    return float(value) if abs(value) < 1.7e308 else None


def printed_rate(case: Case, run: str) -> float | None:
    """R by (8.1) from the table's own N1, Nm and m. It checks the reading of a table, and replays nothing."""
    row = {each.quantity: each.text for each in case.printed if each.run == run or each.quantity == "N1"}
    try:
        return convergence_rate(*(float(row[quantity]) for quantity in ("N1", "Nm", "m")))
    except (KeyError, ValueError):
        return None


def run_all(case: Case, name: str, seed: int | None = None) -> dict[str, Result]:
    return {recipe.name: recipe.run(machine(name, seed)) for recipe in case.recipes}


def values_of(case: Case, results: dict[str, Result]) -> list[Any]:
    """What the runs gave for each printed figure."""
    unknowns = {recipe.name: recipe.problem.unknowns for recipe in case.recipes}
    return [
        measure(each.quantity, results[each.run], unknowns[each.run]) if each.run in results else None
        for each in case.printed
    ]


def replay(case: Case, name: str | None = None, *, seed: int | None = None, with_binary64: bool = True) -> Replay:
    """Run a case on its own machine, or on the one named, and compare."""
    name = machine(name or case.machine).name
    results = run_all(case, name, seed)
    modern = results if name == "binary64" else run_all(case, "binary64") if with_binary64 else {}
    figures = []
    for printed, value, today in zip(case.printed, values_of(case, results), values_of(case, modern)):
        verdict, note = verdict_of(printed, value), printed.note
        if printed.lost:
            note, today = f"{printed.lost} {note}".strip(), None
            if printed.quantity == "R" and not results and (value := printed_rate(case, printed.run)) is not None:
                note += f" R {'agrees' if rounds_to(value, printed.text) else 'does not agree'} with (8.1)."
        elif verdict == "differs" and name != case.machine:
            note = f"The paper's machine is {case.machine}, not {name}."
        elif verdict == "differs":
            note = note or case.doubt or "The cause is not known." * results[printed.run].success
        elif verdict == "fitted":
            note = "It depends on settings that were chosen to fit."
        elif name != case.machine and not printed.starred:
            note = ""  # it speaks of the paper's machine
        if not printed.lost and not results[printed.run].success:
            note = f"{note} The run ended: {results[printed.run].message}.".strip()
        replayed, alongside = (None, as_plain(value)) if printed.lost else (as_plain(value), None)
        where = case.source, case.name, printed.run, printed.quantity
        figures.append(Figure(*where, printed.text, replayed, name, verdict, note, as_plain(today), alongside))
    return Replay(case, name, results, modern, figures)


def tally(replays: Iterable[Replay]) -> Counter[str]:
    return Counter(figure.verdict for each in replays for figure in each.figures)
