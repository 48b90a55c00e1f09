"""A joint table: one that a paper printed for several cases, with a row for each."""

from collections.abc import Mapping, Sequence

from ..support.text import joined
from .case_tables import run_notes
from .document import Cell, Section
from .entries import Entry, entries_of
from .footnotes import Footnotes
from .replayed_cases import ReplayedCase
from .setups import constants_of
from .shapes import PaperRow, as_printed


def joint_section(cases: Sequence[ReplayedCase], footnotes: Footnotes, with_constants: bool) -> Section:
    """The table, in which each constant that varies has a column. `with_constants` states the others above it."""
    constants = [constants_of(replayed.case) for replayed in cases]
    varying = varying_names(constants)
    stem = shared_stem([replayed.case.name for replayed in cases])
    has_several_runs = len({printed.run for replayed in cases for printed in replayed.case.printed}) > 1

    rows = []
    for replayed, values in zip(cases, constants):
        name = Cell(replayed.case.name.removeprefix(stem), anchor=replayed.anchor, link=replayed.details_anchor)
        labels = [name, *(values.get(constant, "") for constant in varying)]
        rows.append(PaperRow(labels, entries_by_heading(replayed, has_several_runs)))
    table, table_notes = as_printed([stem or "case", *varying], rows, headings_by_quantity(rows), footnotes)

    fixed = {}
    if with_constants:
        fixed = {constant: value for constant, value in constants[0].items() if constant not in varying}
    first = cases[0].case
    return Section(
        f"{first.source}: {first.table}",
        text=[opening_of(cases, fixed)],
        table=table,
        notes=[*footnotes.new(), *table_notes, *notes_of(cases)],
    )


def varying_names(constants: Sequence[Mapping[str, str]]) -> list[str]:
    """The names of the constants that are not the same in every case."""
    names = dict.fromkeys(name for values in constants for name in values)
    return [name for name in names if len({values.get(name) for values in constants}) > 1]


def shared_stem(names: Sequence[str]) -> str:
    """What comes before the number in names such as trial1 and trial2, or "" unless they are all of that form."""
    stem = names[0].rstrip("0123456789")
    if all(name.removeprefix(stem).isdigit() for name in names):
        return stem
    return ""


def entries_by_heading(replayed: ReplayedCase, with_run: bool) -> dict[str, Entry]:
    entries = {}
    for entry in entries_of(replayed):
        printed = entry.printed
        heading = f"{printed.label} {printed.run}" if with_run else printed.label
        entries[heading] = entry
    return entries


def headings_by_quantity(rows: Sequence[PaperRow]) -> list[str]:
    """The columns' headings, in an order that puts the runs' values of one quantity side by side."""
    by_label: dict[str, list[str]] = {}
    for row in rows:
        for heading, entry in row.entries.items():
            headings = by_label.setdefault(entry.printed.label, [])
            if heading not in headings:
                headings.append(heading)
    return [heading for headings in by_label.values() for heading in headings]


def opening_of(cases: Sequence[ReplayedCase], constants: Mapping[str, str]) -> str:
    machines = joined(dict.fromkeys(machine for replayed in cases for machine in replayed.machines))
    if not constants:
        return f"Replayed on {machines}."
    values = ", ".join(f"{name} = {value}" for name, value in constants.items())
    return f"Replayed on {machines}, with {values}."


def notes_of(cases: Sequence[ReplayedCase]) -> list[str]:
    """How the runs ended, and then the cases' own notes, each once."""
    endings = [note for replayed in cases for note in run_notes(replayed, with_case=True)]
    remarks = dict.fromkeys(replayed.case.note for replayed in cases if replayed.case.note)
    return [*endings, *remarks]
