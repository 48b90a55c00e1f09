"""The page that people cite: what the replays show, a way to every case, the tables, the machines and a glossary."""

from collections.abc import Mapping, Sequence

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
from .scoreboard import boards

METHOD = (
    "Each program was run again in its machine's arithmetic, and each printed figure was compared with the "
    "result. No replay reads the figure that it is compared with. binary64 is the same program on a machine of "
    "today. Each link has its case's worst verdict, and how many of the replayed figures match."
)


def report(
    sources: Sequence[Source], replays: Sequence[Replay], drawings: Mapping[str, bytes] | None = None
) -> list[Section]:
    """The page's sections. It opens with any case that has a headline, and then with the scoreboard.

    `drawings` has the plots, from `draw_cases`. Without it, each case's section gets a matplotlib figure.
    """
    glossary = Glossary()
    sections = []
    for source in sources:
        for replayed in by_case(source, replays):
            if replayed.case.headline:
                sections.append(headline_section(replayed.case.headline, replayed, glossary))
    sections += linked_scoreboard(sources, replays)
    sections += tables(sources, replays, with_plots=True, glossary=glossary, drawings=drawings)
    sections.append(Section("The machines", level=1))
    for name in dict.fromkeys([*(replay.machine for replay in replays), "binary64"]):
        sections.append(machine_section(describe(machine(name))))
    sections.append(Section("Glossary", terms=dict(CONCEPTS), level=1))
    return sections


def linked_scoreboard(sources: Sequence[Source], replays: Sequence[Replay]) -> list[Section]:
    """The scoreboard's tables, with a link to every case. The first also says what each verdict means."""
    sections = []
    for section, scored in boards(sources, replays):
        links: dict[str, list[Cell]] = {}
        for source in scored:  # two of them may have one title
            links.setdefault(source.title, []).extend(link_to(replayed) for replayed in by_case(source, replays))
        section.links.update(links)
        sections.append(section)
    if sections:
        first = sections[0]
        first.text = [METHOD, *first.text]
        first.terms = {Cell(name, CellKind.VERDICT, verdict=name): meaning for name, meaning in MEANINGS.items()}
    return sections


def link_to(replayed: ReplayedCase) -> Cell:
    """A link to a case, which shows its worst verdict and how many of its replayed figures match.

    Rivals of the case's own machine are shown because they miss figures, so they do not count against it.
    """
    replays = replayed.replays
    if replayed.machines == replayed.case.machines:
        replays = [replay for replay in replays if replay.machine == replayed.case.machine]
    counts = tally(replays)
    matched = counts[Verdict.EQUAL] + counts[Verdict.FITTED]
    judged = matched + counts[Verdict.DIFFERS]
    text = replayed.case.name
    if judged:
        text += f" {matched}/{judged}"
    if not replayed.case.printed:
        return Cell(text, link=replayed.anchor)
    verdict = worst(figure.verdict for replay in replays for figure in replay.figures)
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
        is_headline=True,
    )


def headline_table(quantity: str, entries: Sequence[Entry], machines: Sequence[str]) -> Table:
    """A column for each run, in which each machine's digits stand under the printed ones."""
    rows = [["printed", *(Cell(entry.published, CellKind.PUBLISHED) for entry in entries)]]
    for index, name in enumerate(machines):
        rows.append([name, *(entry.attempts[index].signed_cell for entry in entries)])
    if "binary64" not in machines:
        rows.append(["binary64", *(entry.modern for entry in entries)])
    return Table([quantity, *(entry.printed.run for entry in entries)], rows)
