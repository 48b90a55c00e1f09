"""The tables of one case, in the shapes that suit its figures."""

from collections.abc import Sequence

from ..replay.cases import Case
from ..replay.listings import advice_on, printout_of
from ..support.text import joined
from .document import Section, vector
from .entries import KEY_TO_SIGNS, Entry, entries_of, verdict_cell
from .footnotes import Footnotes
from .lost_tables import lost_section
from .replayed_cases import ReplayedCase
from .shapes import PaperRow, as_printed, headings_of, one_to_a_line


def case_sections(replayed: ReplayedCase, footnotes: Footnotes) -> list[Section]:
    """One section for each of a case's tables. The first has its title, and the last its notes."""
    case = replayed.case
    if case.lost and not replayed.was_run:
        section = lost_section(title_of(case), replayed.replays[0])
        section.anchor = replayed.anchor
        return [section]

    sections = figure_sections(replayed, footnotes) or [Section("")]
    first, last = sections[0], sections[-1]
    first.title = title_of(case)
    first.anchor = replayed.anchor
    first.text = [" ".join([opening_of(replayed), *first.text])]
    notes = [*footnotes.new(), *last.notes, *run_notes(replayed)]
    if case.note:
        notes.append(case.note)
    last.notes = notes
    return sections


def title_of(case: Case) -> str:
    return f"{case.label}: {case.title or case.table}".removesuffix(": ")


def opening_of(replayed: ReplayedCase) -> str:
    machines = joined(replayed.machines)
    if replayed.case.lost:
        return f"Not replayable. {replayed.case.lost} It runs on {machines}."
    return f"Replayed on {machines}."


def figure_sections(replayed: ReplayedCase, footnotes: Footnotes) -> list[Section]:
    """A table of the lists of iterates, and then one of the figures that stand alone. Either may be missing."""
    entries = entries_of(replayed)
    iterates = [entry for entry in entries if entry.is_iterate]
    singles = [entry for entry in entries if not entry.is_iterate]
    sections = []
    if iterates:
        sections.append(iterates_section(replayed, iterates, footnotes, with_key=not singles))
    if singles:
        sections.append(singles_section(replayed, singles, footnotes))
    return sections


def iterates_section(replayed: ReplayedCase, entries: Sequence[Entry], footnotes: Footnotes, with_key: bool) -> Section:
    """Several lists side by side, with a row for each iteration, or else a lone list with an entry to a line."""
    has_several_runs = len({entry.printed.run for entry in entries}) > 1
    rows: dict[int, PaperRow] = {}  # by iteration
    for entry in entries:
        printed = entry.printed
        heading = f"{printed.quantity} {printed.run}" if has_several_runs else printed.quantity
        row = rows.setdefault(printed.place, PaperRow(labels=[str(printed.place)], entries={}))
        row.entries[heading] = entry
    headings = headings_of(list(rows.values()))
    if len(headings) == 1:
        return lines_section(replayed, entries, footnotes, with_key)
    table, notes = as_printed(["iteration"], [rows[iteration] for iteration in sorted(rows)], headings, footnotes)
    return Section("", table=table, notes=notes)


def singles_section(replayed: ReplayedCase, entries: Sequence[Entry], footnotes: Footnotes) -> Section:
    """The paper's own table if it had one and there is one machine to show, or else an entry to a line."""
    has_written_values = any(entry.printed.place for entry in entries)
    if replayed.case.table and len(replayed.machines) == 1 and not has_written_values:
        return runs_section(entries, footnotes)
    return lines_section(replayed, entries, footnotes, with_key=True)


def lines_section(replayed: ReplayedCase, entries: Sequence[Entry], footnotes: Footnotes, with_key: bool) -> Section:
    """An entry to a line. Only several machines' values have signs, and so need the key to them."""
    if len(replayed.machines) == 1:
        heading = "stand-in" if replayed.case.lost else "replayed"
        return Section("", table=one_to_a_line(entries, [heading], footnotes))
    notes = [KEY_TO_SIGNS] if with_key else []
    return Section("", table=one_to_a_line(entries, replayed.machines, footnotes), notes=notes)


def runs_section(entries: Sequence[Entry], footnotes: Footnotes) -> Section:
    """A row for each run. N1 belongs to the problem, so if it is printed only once it stands above the table."""
    text = []
    first_norms = [entry for entry in entries if entry.printed.quantity == "N1"]
    if len(first_norms) == 1 and len(entries) > 1:
        (first_norm,) = first_norms
        verdict = verdict_cell(first_norm.attempts, footnotes)
        text.append(f"N1 = {first_norm.published} is replayed as {first_norm.attempts[0].text}: {verdict}.")
        entries = [entry for entry in entries if entry is not first_norm]

    by_run: dict[str, dict[str, Entry]] = {}
    for entry in entries:
        by_run.setdefault(entry.printed.run, {})[entry.printed.label] = entry
    rows = [PaperRow(labels=[run], entries=run_entries) for run, run_entries in by_run.items()]
    table, notes = as_printed(["run"], rows, headings_of(rows), footnotes)
    return Section("", text, table, notes)


def run_notes(replayed: ReplayedCase, with_case: bool = False) -> list[str]:
    """A sentence on how each run ended, unless its figures or their notes tell. `with_case` names the case too."""
    notes = []
    for replay in replayed.replays:
        for name, result in replay.results.items():
            figure_notes = [figure.note for figure in replay.figures if figure.run == name]
            if figure_notes and result.success:
                continue
            if any(result.message in note for note in figure_notes):  # a footnote quotes it already
                continue
            label = f"{replayed.case.name} {name}" if with_case else name
            if len(replayed.replays) > 1:
                label += f" on {replay.machine}"
            ending = result.message
            if result.x and printout_of(result) is None:  # a listing's x is only the values that it wrote
                ending += f", at x = {vector(result.x, 4)}"
            notes.append(f"{label}: {ending}.")
    return notes + advice_on(result for replay in replayed.replays for result in replay.results.values())
