"""Replaying a case, and judging each printed figure against what came out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from algol_ports import Result

from ..machines import machine
from ..printouts.matching import Matching
from ..support.magnitudes import for_json
from .cases import Case, Printed
from .figures import FAILED, agrees, is_number, rounds_to
from .hints import Hint, hints_for
from .printout_figures import measured
from .quantities import (
    EVALUATION_COUNTS,
    ITERATION_COUNTS,
    WRITTEN,
    Measurement,
    convergence_rate,
    iterates,
    measure,
    measure_at,
)

Results = dict[str, Result]  # by the name of the run
# The setting that can dictate each count.
LIMITS = dict.fromkeys(EVALUATION_COUNTS, "max_evaluations") | dict.fromkeys(ITERATION_COUNTS, "max_iterations")
LARGEST_STATISTIC = 1.7e308  # nearly the largest float
PlainValue = float | str | None  # what `as_plain` gives


class Verdict(StrEnum):
    """How a replay came out beside a printed figure. Test one with ==, since an old pickle holds the bare string."""

    EQUAL = "equal"
    FITTED = "fitted"  # it is equal, but settings were chosen to make it so
    DIFFERS = "differs"
    NOT_REPLAYABLE = "not-replayable"

    def __repr__(self) -> str:
        return repr(self.value)


VERDICTS = tuple(Verdict)


@dataclass(frozen=True)
class Figure:
    """One printed figure beside its replay. The fields are the keys of the JSON, and the columns of the CSV."""

    source: str
    case: str
    run: str
    quantity: str
    published: str
    replayed: PlainValue
    machine: str
    verdict: Verdict
    note: str
    binary64: PlainValue
    alongside: PlainValue  # for a figure that cannot be replayed: a stand-in's value, or R by (8.1)


@dataclass(frozen=True)
class Replay:
    """One case, replayed on one machine."""

    case: Case
    machine: str
    results: Results
    binary64: Results  # the same runs on a machine of today, if they were asked for
    figures: list[Figure]
    seed: int | None = None


def replay(case: Case, name: str | None = None, *, seed: int | None = None, with_binary64: bool = True) -> Replay:
    """Run one case of a paper, and judge each of its printed figures.

    Parameters
    ----------
    case : Case
        One of the ``cases`` of a source.
    name : str, optional
        The machine. The default is the paper's.
    seed : int, optional
        For stochastic rounding.
    with_binary64 : bool, optional
        Whether to make the same runs in today's arithmetic too.

    Returns
    -------
    Replay
        Its ``figures`` have the verdicts, and its ``results`` the runs. A run that fails is not raised.

    Raises
    ------
    InputError
        If the machine is unknown.

    Examples
    --------
    >>> from retro.replay import selection
    >>> (case,) = selection.select(["case9"])[0].cases
    >>> replay(case).figures[1].verdict
    'equal'
    """
    return replay_on(case, [name or case.machine], seed, with_binary64)[0]


def replay_on(case: Case, names: Sequence[str], seed: int | None, with_binary64: bool) -> list[Replay]:
    """Replay a case on each machine named, or else on its own and any rivals. They share one run in binary64."""
    names = [machine(name).name for name in names or case.machines]
    results = {name: run_all(case, name, seed) for name in dict.fromkeys(names)}
    if with_binary64 and "binary64" not in results:
        results["binary64"] = run_in_binary64(case)
    modern = results.get("binary64", {})
    return [
        Replay(
            case=case,
            machine=name,
            results=results[name],
            binary64=modern,
            figures=figures_of(case, name, results[name], modern, seed),
            seed=machine(name, seed).seed,
        )
        for name in names
    ]


def tally(replays: Iterable[Replay]) -> Counter[str]:
    """How many figures have each verdict."""
    return Counter(figure.verdict for replayed in replays for figure in replayed.figures)


# What came out


def run_all(case: Case, name: str, seed: int | None = None) -> Results:
    """Run each of a case's recipes on the machine named."""
    return {recipe.name: recipe.run(machine(name, seed)) for recipe in case.recipes}


def run_in_binary64(case: Case) -> Results:
    """Run a case's recipes as on a machine of today. A program that has two lengths of real gets binary64 for both."""
    return {recipe.name: recipe.with_double("binary64").run(machine("binary64")) for recipe in case.recipes}


def matchings_of(case: Case, results: Results) -> dict[str, Matching]:
    """For each run that has a printout."""
    printouts = {printed.run: printed.in_printout.printout for printed in case.printed if printed.in_printout}
    return {run: printout.matching(results[run]) for run, printout in printouts.items() if run in results}


def values_of(case: Case, results: Results) -> list[Measurement]:
    """What the runs gave for each printed figure."""
    unknowns = {recipe.name: recipe.unknowns for recipe in case.recipes}
    runs_with_lists = {printed.run for printed in case.printed if printed.place}
    iterate_indices = {run: iterates(result) for run, result in results.items() if run in runs_with_lists}

    matchings = matchings_of(case, results)

    def value_of(printed: Printed) -> Measurement:
        run = printed.run
        if run not in results:
            return None
        if printed.in_printout:
            return measured(printed.in_printout.numeral, matchings[run])
        if not printed.place:
            return measure(printed.quantity, results[run], unknowns[run])
        if printed.place > len(iterate_indices[run]):
            return None
        return measure_at(printed.quantity, results[run], unknowns[run], iterate_indices[run][printed.place - 1])

    return [value_of(printed) for printed in case.printed]


def as_plain(value: Measurement) -> PlainValue:
    """A value as JSON can hold it: a count, a float, the digits of a huge number, or None."""
    if value is None or isinstance(value, int):
        return value
    return for_json(value)


def as_statistic(value: Measurement) -> float | None:
    """A value as a study can average it: a count or a float, or None if it is missing or too large."""
    plain = as_plain(value)
    return plain if isinstance(plain, int | float) and abs(plain) < LARGEST_STATISTIC else None


# Verdicts


def figures_of(
    case: Case, machine_name: str, results: Results, modern: Results, seed: int | None = None
) -> list[Figure]:
    """Judge each of a case's printed figures by one machine's results. `modern` has binary64's."""
    figures = []
    hints = hints_on(case, machine_name, results, seed)
    matchings = matchings_of(case, results)
    for printed, value, modern_value in zip(case.printed, values_of(case, results), values_of(case, modern)):
        hint = hints.get(printed)
        if is_input(case, printed, results) or printed.fitted_on == machine_name:
            printed = replace(printed, fitted=True)
        verdict = verdict_of(printed, value, has_failed(printed, value, results.get(printed.run)))
        if printed.in_printout and not printed.lost:  # where it is the written digits that must agree
            is_equal = printed.in_printout.numeral in matchings[printed.run].equal
            verdict = Verdict.DIFFERS if not is_equal else Verdict.FITTED if printed.fitted else Verdict.EQUAL
        if printed.lost:
            alongside, note = beside_lost_figure(case, printed, value, results)
            value = modern_value = None
        else:
            alongside, note = None, note_on(case, printed, value, verdict, results[printed.run], machine_name, hint)
        figures.append(
            Figure(
                source=case.source,
                case=case.name,
                run=printed.run,
                quantity=printed.label,
                published=printed.text,
                replayed=as_plain(value),
                machine=machine_name,
                verdict=verdict,
                note=note,
                binary64=as_plain(modern_value),
                alongside=as_plain(alongside),
            )
        )
    return figures


def verdict_of(printed: Printed, value: Measurement, failed: bool = False) -> Verdict:
    """Judge a printed figure by the value that a replay gave. `failed` is as `has_failed` gives it."""
    if printed.lost:
        return Verdict.NOT_REPLAYABLE
    if not is_matched(printed, value, failed):
        return Verdict.DIFFERS
    return Verdict.FITTED if printed.fitted else Verdict.EQUAL


def is_matched(printed: Printed, value: Measurement, failed: bool) -> bool:
    if printed.text == FAILED:
        return failed
    return value is not None and agrees(value, printed.text, printed.truncated)


def has_failed(printed: Printed, value: Measurement, result: Result | None) -> bool:
    """Whether the run failed. For a figure in a list, it must have failed before it got that far."""
    if result is None or result.success:
        return False
    return not printed.place or value is None


def limit_on(case: Case, printed: Printed) -> int | None:
    """The limit that the case itself sets on this figure, if it is a run's final count."""
    if printed.place or printed.quantity not in LIMITS:
        return None
    for recipe in case.recipes:
        if recipe.name == printed.run and printed.quantity not in recipe.unknowns:
            return recipe.settings.get(LIMITS[printed.quantity])
    return None


def is_input(case: Case, printed: Printed, results: Results) -> bool:
    """Whether the figure is a count at which the case's own limit stopped the run, so that a match is no evidence."""
    limit = limit_on(case, printed)
    if limit is None:
        return False
    result = results[printed.run]
    return not result.success and measure(printed.quantity, result, ()) >= limit


# Notes


def hints_on(case: Case, machine_name: str, results: Results, seed: int | None) -> dict[Printed, Hint]:
    """The hints for those of a case's figures that differ. They go only into notes."""
    hints: dict[Printed, Hint] = {}
    for recipe in case.equation_recipes:
        figures = [printed for printed in case.printed if printed.run == recipe.name]
        hints |= hints_for(recipe, machine(machine_name, seed), results[recipe.name], figures)
    return hints


def beside_lost_figure(case: Case, printed: Printed, value: Measurement, results: Results) -> tuple[Measurement, str]:
    """The value to show beside a figure that cannot be replayed, and its note.

    The value is a stand-in's. Where nothing was run, a printed R is worked out again from its own table.
    """
    note = f"{printed.lost} {printed.note}".strip()
    if results or printed.label != "R" or not is_number(printed.text):
        return value, note
    rate = printed_rate(case, printed.run)
    if rate is None:
        return None, note
    agreement = "agrees" if rounds_to(rate, printed.text) else "does not agree"
    return rate, f"{note} R {agreement} with (8.1)."


def printed_rate(case: Case, run: str) -> float | None:
    """R by (8.1) from the table's own N1, Nm and m. It checks the reading of a table, and replays nothing."""
    # A table prints N1 once, for all its runs.
    row = {printed.label: printed.text for printed in case.printed if printed.run == run or printed.quantity == "N1"}
    try:
        return convergence_rate(float(row["N1"]), float(row["Nm"]), float(row["m"]))
    except (KeyError, ValueError):
        return None


def note_on(
    case: Case,
    printed: Printed,
    value: Measurement,
    verdict: Verdict,
    result: Result,
    machine_name: str,
    hint: Hint | None,
) -> str:
    """What is known of why a figure that was replayed came out as it did."""
    is_papers_machine = machine_name == case.machine
    sentences = []
    if verdict == Verdict.DIFFERS:
        sentences.append(known_cause(case, printed, machine_name))
        if not (hint and hint.is_misplaced):  # or the value would be that of the wrong iteration
            sentences.append(sign_of_cause(printed, value, result))
        if hint:
            sentences.append(hint.text)
        if not any(sentences) and not has_failed(printed, value, result):
            sentences.append("The cause is not known.")
    elif verdict == Verdict.FITTED and is_input(case, printed, {printed.run: result}):
        sentences.append(
            printed.note or "The run was stopped at this count by its own limit, so the count is an input."
        )
    elif verdict == Verdict.FITTED and printed.fitted_on == machine_name:
        sentences.append(f"On {machine_name} it depends on a setting that was chosen to fit.")
    elif verdict == Verdict.FITTED:
        sentences.append("It depends on settings that were chosen to fit.")
    elif is_papers_machine or printed.starred:  # other notes speak of the paper's machine
        sentences.append(printed.note)
    if not result.success and not ended_as_planned(case, printed, value, result):
        sentences.append(f"The run ended: {result.message}.")
    return " ".join(sentence for sentence in sentences if sentence)


def known_cause(case: Case, printed: Printed, machine_name: str) -> str:
    """What a case says of why a figure differs on this machine, if it says anything."""
    if machine_name == case.machine:
        return printed.note or case.doubt
    for rival in case.rivals:
        if rival.machine == machine_name:
            return rival.doubt
    return f"The paper's machine is {case.machine}, not {machine_name}."


def sign_of_cause(printed: Printed, value: Measurement, result: Result) -> str:
    """What the replay itself shows of why a figure differs, if it shows anything."""
    if printed.text == FAILED:
        return "The paper's run failed, and the replay does not."
    if value is not None:
        if not (is_number(printed.text) and agrees(value, printed.text, truncated=not printed.truncated)):
            return ""
        if printed.in_printout:
            return "It would match if chopped."
        if printed.truncated:
            return 'It would match if rounded. If the paper did so, set digits = "rounded".'
        return 'It would match if chopped. If the paper did so, set digits = "truncated".'
    if printed.in_printout:
        return "The replay writes no partner for it."
    if printed.place and result.success:  # the paper's list may be longer than the run
        if printed.quantity == WRITTEN:
            return f"The listing wrote only {result.nit} reals."
        iterations = len(iterates(result))
        if printed.place > iterations:
            return f"The run converged at iteration {iterations}; a lower tolerance takes it further."
    return ""


def ended_as_planned(case: Case, printed: Printed, value: Measurement, result: Result) -> bool:
    """Whether the run gave this figure of a list, and then stopped at its max_iterations, as the table does."""
    if not printed.place or value is None:
        return False
    recipe = next(recipe for recipe in case.recipes if recipe.name == printed.run)
    return result.nit == recipe.all_settings.get("max_iterations")
