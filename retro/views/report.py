"""The page that people cite: what the replays show, a way to every case, the tables, the machines and a glossary."""

from collections.abc import Sequence

from ..machines import machine
from ..replay.cases import Headline, Source
from ..replay.verdicts import Replay, Verdict, tally
from ..support.text import joined
from .document import Cell, CellKind, Section, Table
from .entries import Entry, entries_of, worst
from .glossary import CONCEPTS, MEANINGS, Glossary
from .machines import describe, machine_section
from .replayed_cases import ReplayedCase, by_case
from .replays import tables
from .scoreboard import scoreboard

METHOD = (
    "Each program was run again in its machine's arithmetic, and each printed figure was compared with the "
    "result. No replay reads the figure that it is compared with. binary64 is the same program on a machine of "
    "today. Each link has its case's worst verdict, and how many of the replayed figures match."
)


def report(sources: Sequence[Source], replays: Sequence[Replay]) -> list[Section]:
    """The page's sections. It opens with any case that has a headline, and then with the scoreboard."""
    glossary = Glossary()
    sections = []
    for source in sources:
        for replayed in by_case(source, replays):
            if replayed.case.headline:
                sections.append(headline_section(replayed.case.headline, replayed, glossary))
    sections.append(linked_scoreboard(sources, replays))
    sections += tables(sources, replays, with_plots=True, glossary=glossary)
    sections.append(Section("The machines", level=1))
    for name in dict.fromkeys([*(replay.machine for replay in replays), "binary64"]):
        sections.append(machine_section(describe(machine(name))))
    sections.append(Section("Glossary", terms=dict(CONCEPTS), level=1))
    return sections


def linked_scoreboard(sources: Sequence[Source], replays: Sequence[Replay]) -> Section:
    """The scoreboard, with what each verdict means and a link to every case."""
    board = scoreboard(sources, replays)
    board.text = [METHOD]
    board.terms = {Cell(verdict, CellKind.VERDICT, verdict=verdict): meaning for verdict, meaning in MEANINGS.items()}
    links: dict[str, list[Cell]] = {}
    for source in sources:  # two of them may have one title
        links.setdefault(source.title, []).extend(link_to(replayed) for replayed in by_case(source, replays))
    board.links.update(links)
    return board


def link_to(replayed: ReplayedCase) -> Cell:
    """A link to a case, which shows its worst verdict and how many of its replayed figures match."""
    counts = tally(replayed.replays)
    matched = counts[Verdict.EQUAL] + counts[Verdict.FITTED]
    judged = matched + counts[Verdict.DIFFERS]
    text = replayed.case.name
    if judged:
        text += f" {matched}/{judged}"
    if not replayed.case.printed:
        return Cell(text, link=replayed.anchor)
    verdict = worst(figure.verdict for replay in replayed.replays for figure in replay.figures)
    return Cell(text, CellKind.VERDICT, verdict=verdict, link=replayed.anchor)


def headline_section(headline: Headline, replayed: ReplayedCase, glossary: Glossary) -> Section:
    """The figures that a case's headline picks out. Which of its sentences is used follows from their verdicts."""
    machines = replayed.machines
    entries = [
        entry
        for entry in entries_of(replayed)
        if entry.printed.quantity == headline.quantity and not entry.printed.lost
    ]
    matching = [
        name
        for index, name in enumerate(machines)
        if all(entry.attempts[index].verdict == Verdict.EQUAL for entry in entries)
    ]

    notes = []
    if matching:
        finding = headline.if_equal.format(machines=joined(matching))
        notes.append(headline.caveat)
    else:
        finding = headline.otherwise.format(machines=" or ".join(machines))
    notes.append(Cell("The whole table, with its equations and iterations", link=replayed.anchor))
    return Section(
        headline.title,
        text=[f"{headline.lead} {finding}"],
        table=headline_table(headline.quantity, entries, machines),
        notes=notes,
        terms=glossary.new([headline.quantity, *machines, "binary64"]),
        level=1,
        anchor="headline",
    )


def headline_table(quantity: str, entries: Sequence[Entry], machines: Sequence[str]) -> Table:
    with_modern = "binary64" not in machines
    columns = ["run", f"printed {quantity}", *(f"replayed on {name}" for name in machines)]
    if with_modern:
        columns.append("binary64")
    rows = []
    for entry in entries:
        row = [entry.printed.run, Cell(entry.published, CellKind.PUBLISHED)]
        row += [attempt.signed_cell for attempt in entry.attempts]
        if with_modern:
            row.append(entry.modern)
        rows.append(row)
    return Table(columns, rows)
