"""The two shapes of a table of entries: one to a line, or in the rows and columns that their paper gave them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .document import Cell, CellKind, LineKind, Table
from .entries import Entry, notes_cell, verdict_cell
from .footnotes import Footnotes

MOST_BESIDE_MODERN = 2  # machines. More leave no room for binary64's column


def one_to_a_line(entries: Sequence[Entry], machines: Sequence[str], footnotes: Footnotes) -> Table:
    """A table with a line for each entry, and a column for each machine, headed as `machines` names it.

    A lone machine's value is followed by its verdict. Several machines' values each have their verdict's sign.
    """
    is_lone = len(machines) == 1
    with_modern = "binary64" not in machines and len(machines) <= MOST_BESIDE_MODERN
    quantities = {entry.printed.quantity for entry in entries}
    is_one_list = len(quantities) == 1 and all(entry.is_iterate for entry in entries)

    if is_one_list:
        columns = ["run", "iteration", f"published {entries[0].printed.quantity}", *machines]
    else:
        columns = ["run", "", "published", *machines]
    if with_modern:
        columns.append("binary64")
    columns.append("verdict" if is_lone else "")

    rows = []
    previous_run = None
    for entry in entries:
        printed = entry.printed
        row = [
            "" if printed.run == previous_run else printed.run,
            str(printed.place) if is_one_list else printed.label,
            Cell(entry.published, CellKind.PUBLISHED),
        ]
        if is_lone:
            row.append(entry.attempts[0].cell)
            last_cell = verdict_cell(entry.attempts, footnotes)
        else:
            row += [attempt.signed_cell for attempt in entry.attempts]
            last_cell = notes_cell(entry.attempts, footnotes)
        if with_modern:
            row.append(entry.modern)
        rows.append([*row, last_cell])
        previous_run = printed.run

    align = alignment(left=2, right=len(columns) - 3) + "l"
    return Table(columns, rows, align, stubs=0 if is_lone else 2)


@dataclass(frozen=True)
class PaperRow:
    """A row of a paper's table."""

    labels: Sequence[str]  # what says which row it is, such as a run's name
    entries: dict[str, Entry]  # by the heading of each one's column

    @property
    def machines(self) -> list[str]:
        first = next(iter(self.entries.values()))
        return [attempt.machine for attempt in first.attempts]


class Line(NamedTuple):
    """One of the lines in which a paper's row is shown."""

    kind: LineKind
    name: str  # "published", or a machine's
    cells: dict[str, str]  # by the heading of each one's column
    verdict: str = ""


class NotedTable(NamedTuple):
    table: Table
    notes: list[str]


def as_printed(
    label_headings: Sequence[str], rows: Sequence[PaperRow], headings: Sequence[str], footnotes: Footnotes
) -> NotedTable:
    """A table with the paper's rows and columns. Beneath each row is a line for each machine, and one for binary64.

    If binary64's lines would only repeat a lone machine's, a note says so in their stead.
    """
    is_repeated = modern_repeats(rows)
    body, kinds = [], []
    for row in rows:
        for line in lines_of(row, footnotes, with_modern=not is_repeated):
            labels = row.labels if line.kind is LineKind.PUBLISHED else ["" for _ in row.labels]
            cells = [line.cells.get(heading, "") for heading in headings]
            body.append([*labels, line.name, *cells, line.verdict])
            kinds.append(line.kind)

    align = alignment(left=1, right=len(label_headings) - 1) + alignment(left=1, right=len(headings)) + "l"
    table = Table([*label_headings, "", *headings, "verdict"], body, align, stubs=len(label_headings) + 1, lines=kinds)
    notes = []
    if is_repeated:
        notes.append(f"binary64 gives the same figures as {rows[0].machines[0]}.")
    return NotedTable(table, notes)


def lines_of(row: PaperRow, footnotes: Footnotes, with_modern: bool) -> list[Line]:
    """The row as it was published, as each machine replayed it, and as binary64 did."""
    published = {heading: entry.published for heading, entry in row.entries.items()}
    lines = [Line(LineKind.PUBLISHED, "published", published)]
    for index, machine in enumerate(row.machines):
        attempts = {heading: entry.attempts[index] for heading, entry in row.entries.items()}
        cells: dict[str, str] = {heading: attempt.signed_cell for heading, attempt in attempts.items()}
        lines.append(Line(LineKind.REPLAYED, machine, cells, verdict_cell(list(attempts.values()), footnotes)))
    is_lost = all(entry.printed.lost for entry in row.entries.values())
    if with_modern and not is_lost and "binary64" not in row.machines:
        modern = {heading: entry.modern for heading, entry in row.entries.items()}
        lines.append(Line(LineKind.MODERN, "binary64", modern))
    return lines


def modern_repeats(rows: Sequence[PaperRow]) -> bool:
    """Whether the rows were replayed on a single machine, not binary64, and binary64 gives the same figures."""
    machines = {machine for row in rows for machine in row.machines}
    if len(machines) != 1 or "binary64" in machines:
        return False
    counted = [entry for row in rows for entry in row.entries.values() if not entry.printed.lost]
    return bool(counted) and all(entry.modern == entry.attempts[0].text for entry in counted)


def headings_of(rows: Sequence[PaperRow]) -> list[str]:
    """The heading of every column in which some row has an entry."""
    return list(dict.fromkeys(heading for row in rows for heading in row.entries))


def alignment(left: int, right: int) -> str:
    """`Table.align` for so many columns aligned to the left, and then so many to the right."""
    return "l" * left + "r" * right
