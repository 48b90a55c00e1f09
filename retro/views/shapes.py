"""Judged figures as tables: one to a line, or in the rows and columns that their paper gave them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from algol_ports import Result

from ..replay.cases import Printed
from ..replay.figures import FAILED, is_number
from ..replay.verdicts import Figure, Replay, has_failed, values_of
from .document import Cell, Table, short
from .glossary import Footnotes

SIGNS = {"differs": "≠ ", "fitted": "≈ "}
KEY = "≠ differs, ≈ is fitted, and a value in brackets is not counted. The rest are equal."
WORST_FIRST = ("differs", "fitted", "equal", "not-replayable")


def like(published: str, value: Any, truncated: bool = False) -> str:
    """A value laid out as the printed figure is, to the same number of digits."""
    if value is None or isinstance(value, int) or not is_number(published):
        return short(value)
    _, digits, exponent = Decimal(published).as_tuple()
    if "e" not in published and abs(value) > 1e15:
        return short(value)
    spec = f".{len(digits) - 1 + 400 * truncated}e" if "e" in published else f".{-int(exponent) + 400 * truncated}f"
    mantissa, _, power = format(value, spec).partition("e")
    mantissa = mantissa[:-400].removesuffix(".") if truncated else mantissa
    return mantissa if not power else f"{mantissa}e{int(power)}" if value else "0"


@dataclass
class Entry:
    """One printed figure, with what each machine made of it."""

    printed: Printed
    figures: list[Figure]
    replayed: list[str]
    modern: str
    notes: list[str]

    @property
    def published(self) -> str:
        return self.printed.text + "*" * self.printed.starred

    def cell(self, machine: int, signed: bool = True) -> Cell:
        verdict = self.figures[machine].verdict
        return Cell(SIGNS.get(verdict, "") * signed + self.replayed[machine], verdict)


def entries_of(replays: Sequence[Replay]) -> list[Entry]:
    """The replays are of one case."""
    case = replays[0].case

    def texts(results: dict[str, Result]) -> list[str]:
        return [
            shown(each, value, results.get(each.run)) for each, value in zip(case.printed, values_of(case, results))
        ]

    columns = zip(*(texts(each.results) for each in replays))
    return [
        Entry(
            printed,
            list(figures),
            list(own),
            "-" if printed.lost else modern,
            [each.note for each in figures if each.note != case.lost],
        )
        for printed, own, modern, *figures in zip(
            case.printed, columns, texts(replays[0].binary64), *(each.figures for each in replays)
        )
    ]


def shown(printed: Printed, value: Any, result: Result | None) -> str:
    if printed.text == FAILED and result and (value is None or has_failed(printed, value, result)):
        return FAILED if has_failed(printed, value, result) else "no failure"
    text = like(printed.text, value, printed.truncated)
    return f"({text})" if printed.lost and value is not None else text


def worst(figures: Iterable[Figure]) -> str:
    return min((each.verdict for each in figures), key=WORST_FIRST.index, default="not-replayable")


def verdict_cell(figures: Sequence[Figure], notes: Iterable[str], footnotes: Footnotes) -> Cell:
    numbers, verdict = footnotes.cite(notes), worst(figures)
    marks = f" [{', '.join(map(str, numbers))}]" * bool(numbers)
    return Cell(verdict + marks, f"verdict {verdict}", link=footnotes.anchor(numbers[0]) if numbers else "")


def one_to_a_line(entries: Sequence[Entry], machines: Sequence[str], footnotes: Footnotes) -> Table:
    """Several machines stand side by side. A lone one's column is headed as `machines` names it."""
    with_modern, is_lone = "binary64" not in machines and len(machines) < 3, len(machines) == 1
    quantities = {each.printed.quantity for each in entries}
    by_iteration = len(quantities) == 1 and all(" at iteration " in each.printed.label for each in entries)
    rows = []
    for i, each in enumerate(entries):
        verdict = verdict_cell(each.figures, each.notes, footnotes)
        label = str(each.printed.place) if by_iteration else each.printed.label
        rows.append([
            "" if i and entries[i - 1].printed.run == each.printed.run else each.printed.run,
            label,
            Cell(each.published, "published"),
            *(each.cell(k, signed=not is_lone) for k in range(len(machines))),
            *[each.modern] * with_modern,
            verdict if is_lone else Cell(verdict.partition(" ")[2], link=verdict.link),
        ])  # fmt: skip
    heads = ["iteration", f"published {quantities.pop()}"] if by_iteration else ["", "published"]
    columns = ["run", *heads, *machines, *["binary64"] * with_modern, "verdict" if is_lone else ""]
    return Table(columns, rows, "ll" + "r" * (len(columns) - 3) + "l", stubs=2 * (not is_lone))


def as_printed(
    heads: Sequence[str],
    rows: Sequence[tuple[Sequence[str], dict[str, Entry]]],
    columns: Sequence[str],
    footnotes: Footnotes,
) -> tuple[Table, list[str]]:
    """Each row of the paper, with a line beneath it for each machine; and a note if binary64's lines are left out."""
    entries = [each for _, cells in rows for each in cells.values()]
    used = list(dict.fromkeys(figure.machine for each in entries for figure in each.figures))
    counted = [each for each in entries if not each.printed.lost]
    is_same = (
        len(used) == 1 and used != ["binary64"] and {each.modern == each.replayed[0] for each in counted} == {True}
    )
    lines: list[tuple[str, list[str]]] = []
    for stub, cells in rows:
        blank, machines = [""] * len(stub), [each.machine for each in next(iter(cells.values())).figures]
        found = [cells.get(name) for name in columns]
        lines.append(("published", [*stub, "published", *(each.published if each else "" for each in found), ""]))
        for k, name in enumerate(machines):
            figures = [each.figures[k] for each in cells.values()]
            notes = [each.figures[k].note for each in cells.values() if each.figures[k].note in each.notes]
            verdict = verdict_cell(figures, notes, footnotes)
            lines.append(("replayed", [*blank, name, *(each.cell(k) if each else "" for each in found), verdict]))
        if not is_same and "binary64" not in machines and not all(each.printed.lost for each in cells.values()):
            lines.append(("modern", [*blank, "binary64", *(each.modern if each else "" for each in found), ""]))
    align = "l" + "r" * (len(heads) - 1) + "l" + "r" * len(columns) + "l"
    table = Table(
        [*heads, "", *columns, "verdict"],
        [line for _, line in lines],
        align,
        len(heads) + 1,
        [kind for kind, _ in lines],
    )
    return table, [f"binary64 gives the same figures as {used[0]}."] * is_same
