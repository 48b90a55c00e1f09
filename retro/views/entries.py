"""A printed figure as a table shows it: beside each machine's value, laid out to the same digits, with a verdict."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from algol_ports import Result
from algol_ports.run import Real

from ..replay.cases import Case, Printed
from ..replay.figures import FAILED, is_number
from ..replay.quantities import WRITTEN
from ..replay.verdicts import Replay, Verdict, has_failed, values_of
from .document import Cell, CellKind, short
from .footnotes import Footnotes
from .replayed_cases import ReplayedCase

SIGNS = {Verdict.DIFFERS: "≠ ", Verdict.FITTED: "≈ "}
KEY_TO_SIGNS = "≠ differs, ≈ is fitted, and a value in brackets is not counted. The rest are equal."
WORST_FIRST = (Verdict.DIFFERS, Verdict.FITTED, Verdict.EQUAL, Verdict.NOT_REPLAYABLE)
LARGEST_IN_FULL = 1e15  # a larger value gets an exponent, even if the printed figure has none
SPARE_DIGITS = 400  # to chop a value, it is written with so many more digits, and they are then cut off


@dataclass(frozen=True)
class MachineFigure:
    """What one machine made of a printed figure."""

    machine: str
    text: str
    verdict: Verdict
    note: str

    @property
    def cell(self) -> Cell:
        return Cell(self.text, verdict=self.verdict)

    @property
    def signed_cell(self) -> Cell:
        """The value after its verdict's sign, for a table in which it has no verdict of its own beside it."""
        return Cell(SIGNS.get(self.verdict, "") + self.text, verdict=self.verdict)


@dataclass(frozen=True)
class Entry:
    """One printed figure, with what each machine made of it."""

    printed: Printed
    attempts: list[MachineFigure]  # one for each machine
    modern: str  # the value in binary64

    @property
    def published(self) -> str:
        return f"{self.printed.text}*" if self.printed.starred else self.printed.text

    @property
    def is_iterate(self) -> bool:
        """Whether it is one of a list of figures, with one for each iteration."""
        return bool(self.printed.place) and self.printed.quantity != WRITTEN


def entries_of(replayed: ReplayedCase) -> list[Entry]:
    """An entry for each of a case's printed figures."""
    case = replayed.case
    columns = [attempts_of(replay) for replay in replayed.replays]  # one for each machine
    modern_texts = value_texts(case, replayed.replays[0].binary64)
    entries = []
    for index, printed in enumerate(case.printed):
        attempts = [column[index] for column in columns]
        entries.append(Entry(printed, attempts, modern="-" if printed.lost else modern_texts[index]))
    return entries


def attempts_of(replay: Replay) -> list[MachineFigure]:
    attempts = []
    for figure, text in zip(replay.figures, value_texts(replay.case, replay.results)):
        note = "" if figure.note == replay.case.lost else figure.note  # why a case is lost is said once, above it
        attempts.append(MachineFigure(machine=figure.machine, text=text, verdict=figure.verdict, note=note))
    return attempts


def value_texts(case: Case, results: dict[str, Result]) -> list[str]:
    """What some runs gave for each of a case's printed figures."""
    return [
        value_text(printed, value, results.get(printed.run))
        for printed, value in zip(case.printed, values_of(case, results))
    ]


def value_text(printed: Printed, value: Real | None, result: Result | None) -> str:
    """What a run gave for one printed figure. It is in brackets if the figure is lost, since it then does not count."""
    if printed.text == FAILED and result:
        if has_failed(printed, value, result):
            return FAILED
        if value is None:
            return "no failure"
    text = like(printed.text, value, printed.truncated)
    if printed.lost and value is not None:
        return f"({text})"
    return text


def like(published: str, value: Real | None, truncated: bool = False) -> str:
    """A value laid out as the printed figure is, to the same number of digits. They are chopped if `truncated`."""
    if value is None or isinstance(value, int) or not is_number(published):
        return short(value)
    _, digits, exponent = Decimal(published).as_tuple()
    if "e" in published:
        style, decimals = "e", len(digits) - 1
    elif abs(value) > LARGEST_IN_FULL:
        return short(value)
    else:
        style, decimals = "f", -int(exponent)

    if truncated:
        decimals += SPARE_DIGITS
    mantissa, _, power = format(value, f".{decimals}{style}").partition("e")
    if truncated:
        mantissa = mantissa[:-SPARE_DIGITS].removesuffix(".")

    if not power:
        return mantissa
    if value == 0:
        return "0"
    return f"{mantissa}e{int(power)}"


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=WORST_FIRST.index, default=Verdict.NOT_REPLAYABLE)


def notes_cell(attempts: Sequence[MachineFigure], footnotes: Footnotes) -> Cell:
    """The numbers of the attempts' notes, as in [1, 2], with a link to the first."""
    numbers = footnotes.cite(attempt.note for attempt in attempts)
    if not numbers:
        return Cell("")
    return Cell(f"[{', '.join(map(str, numbers))}]", link=footnotes.anchor(numbers[0]))


def verdict_cell(attempts: Sequence[MachineFigure], footnotes: Footnotes) -> Cell:
    """The worst of the attempts' verdicts, followed by the numbers of their notes."""
    verdict = worst(attempt.verdict for attempt in attempts)
    notes = notes_cell(attempts, footnotes)
    return Cell(f"{verdict} {notes}".rstrip(), CellKind.VERDICT, verdict=verdict, link=notes.link)
