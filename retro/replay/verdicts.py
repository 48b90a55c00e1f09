"""Replaying a case, and judging each printed figure against what came out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from algol_ports import Result

from ..machines import machine
from .cases import Case, Printed
from .figures import FAILED, agrees, is_number, rounds_to
from .quantities import WRITTEN, convergence_rate, iterates, measure, measure_at


class Verdict(StrEnum):
    """How a replay came out beside a printed figure. Test one with ==, since an old pickle holds the bare string."""

    EQUAL = "equal"
    FITTED = "fitted"  # it is equal, but settings were chosen to make it so
    DIFFERS = "differs"
    NOT_REPLAYABLE = "not-replayable"

    def __repr__(self) -> str:
        return repr(self.value)


VERDICTS = tuple(Verdict)
LIMITS = {  # the setting that can dictate each count
    "m": "max_evaluations",
    "N": "max_evaluations",
    "evaluations": "max_evaluations",
    "I": "max_iterations",
    "iterations": "max_iterations",
}


@dataclass(frozen=True)
class Figure:
    source: str
    case: str
    run: str
    quantity: str
    published: str
    replayed: float | None
    machine: str
    verdict: Verdict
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
    seed: int | None = None


def verdict_of(printed: Printed, value: Any, failed: bool = False) -> Verdict:
    """`failed` says that the run failed, and before this figure if it is one of a list."""
    if printed.lost:
        return Verdict.NOT_REPLAYABLE
    if not (failed if printed.text == FAILED else value is not None and agrees(value, printed.text, printed.truncated)):
        return Verdict.DIFFERS
    return Verdict.FITTED if printed.fitted else Verdict.EQUAL


def has_failed(printed: Printed, value: Any, result: Result | None) -> bool:
    return result is not None and not result.success and not (printed.place and value is not None)


def limit_on(case: Case, printed: Printed) -> int | None:
    """The limit that the case itself sets on this figure, if it is a run's final count."""
    if printed.place or printed.quantity not in LIMITS:
        return None
    for recipe in case.recipes:
        if recipe.name == printed.run and printed.quantity not in recipe.unknowns:
            return recipe.settings.get(LIMITS[printed.quantity])
    return None


def is_input(case: Case, printed: Printed, results: dict[str, Result]) -> bool:
    """Whether the figure is a count at which the case's own limit stopped the run, so that a match is no evidence."""
    limit = limit_on(case, printed)
    if limit is None:
        return False
    result = results[printed.run]
    return not result.success and measure(printed.quantity, result, ()) >= limit


def as_plain(value: Any) -> float | None:
    """A count or a float, as JSON can hold it."""
    if value is None or isinstance(value, int):
        return value
    return float(value) if abs(value) < 1.7e308 else None


def printed_rate(case: Case, run: str) -> float | None:
    """R by (8.1) from the table's own N1, Nm and m. It checks the reading of a table, and replays nothing."""
    row = {each.label: each.text for each in case.printed if each.run == run or each.quantity == "N1"}
    try:
        return convergence_rate(*(float(row[quantity]) for quantity in ("N1", "Nm", "m")))
    except (KeyError, ValueError):
        return None


def run_all(case: Case, name: str, seed: int | None = None) -> dict[str, Result]:
    return {recipe.name: recipe.run(machine(name, seed)) for recipe in case.recipes}


def values_of(case: Case, results: dict[str, Result]) -> list[Any]:
    """What the runs gave for each printed figure."""
    unknowns = {recipe.name: recipe.unknowns for recipe in case.recipes}
    places = {run: iterates(results[run]) for run in {each.run for each in case.printed if each.place} & set(results)}

    def value(each: Printed) -> Any:
        if each.run not in results or (each.place and each.place > len(places[each.run])):
            return None
        if each.place:
            return measure_at(each.quantity, results[each.run], unknowns[each.run], places[each.run][each.place - 1])
        return measure(each.quantity, results[each.run], unknowns[each.run])

    return list(map(value, case.printed))


def note_on(case: Case, printed: Printed, value: Any, verdict: Verdict, result: Result, name: str) -> str:
    """What is known of why a figure that was replayed came out as it did."""
    notes = [printed.note]
    is_beyond = printed.place and value is None
    if verdict == "differs":
        notes = [
            printed.note or case.doubt
            if name == case.machine
            else f"The paper's machine is {case.machine}, not {name}."
        ]
        if printed.text == FAILED:
            notes.append("The paper's run failed, and the replay does not.")
        elif value is not None and is_number(printed.text) and agrees(value, printed.text, not printed.truncated):
            verb, way = ("rounded", "rounded") if printed.truncated else ("chopped", "truncated")
            notes.append(f'It would match if {verb}. If the paper did so, set digits = "{way}".')
        elif is_beyond and result.success and printed.quantity == WRITTEN:
            notes.append(f"The listing wrote only {result.nit} reals.")
        elif is_beyond and result.success and printed.place > len(iterates(result)):
            notes.append(f"The run converged at iteration {len(iterates(result))}; a lower tolerance takes it further.")
        elif not any(notes) and not has_failed(printed, value, result):
            notes.append("The cause is not known.")
    elif verdict == "fitted" and is_input(case, printed, {printed.run: result}):
        notes = [printed.note or "The run was stopped at this count by its own limit, so the count is an input."]
    elif verdict == "fitted":
        notes = ["It depends on settings that were chosen to fit."]
    elif name != case.machine and not printed.starred:
        notes = []  # it speaks of the paper's machine
    limit = next(recipe.all_settings.get("max_iterations") for recipe in case.recipes if recipe.name == printed.run)
    if not result.success and not (printed.place and not is_beyond and result.nit == limit):  # a table's planned end
        notes.append(f"The run ended: {result.message}.")
    return " ".join(filter(None, notes))


def replay(case: Case, name: str | None = None, *, seed: int | None = None, with_binary64: bool = True) -> Replay:
    """Run a case on its own machine, or on the one named, and compare."""
    return replay_on(case, [name or case.machine], seed, with_binary64)[0]


def replay_on(case: Case, names: Sequence[str], seed: int | None, with_binary64: bool) -> list[Replay]:
    """On each machine named, or else on the case's own. They share one run in binary64."""
    names = [machine(name).name for name in names or [case.machine]]
    runs = {name: run_all(case, name, seed) for name in dict.fromkeys([*names, *["binary64"] * with_binary64])}
    modern = runs.get("binary64", {})
    return [compared(case, name, seed, runs[name], modern) for name in names]


def compared(case: Case, name: str, seed: int | None, results: dict[str, Result], modern: dict[str, Result]) -> Replay:
    figures = []
    for printed, value, today in zip(case.printed, values_of(case, results), values_of(case, modern)):
        if is_input(case, printed, results):
            printed = replace(printed, fitted=True)
        verdict = verdict_of(printed, value, has_failed(printed, value, results.get(printed.run)))
        if printed.lost:
            note, today = f"{printed.lost} {printed.note}".strip(), None
            is_rate = printed.label == "R" and is_number(printed.text) and not results
            if is_rate and (value := printed_rate(case, printed.run)) is not None:
                note += f" R {'agrees' if rounds_to(value, printed.text) else 'does not agree'} with (8.1)."
        else:
            note = note_on(case, printed, value, verdict, results[printed.run], name)
        replayed, alongside = (None, as_plain(value)) if printed.lost else (as_plain(value), None)
        where = case.source, case.name, printed.run, printed.label
        figures.append(Figure(*where, printed.text, replayed, name, verdict, note, as_plain(today), alongside))
    return Replay(case, name, results, modern, figures, machine(name, seed).seed)


def tally(replays: Iterable[Replay]) -> Counter[str]:
    return Counter(figure.verdict for each in replays for figure in each.figures)
