"""The page that people cite: what the replays show, a way to every case, each paper's tables, and the machines."""

from collections.abc import Sequence

from ..machines import machine
from ..replay.cases import Source
from ..replay.verdicts import tally
from ..support.text import joined
from .document import Cell, Section, Table
from .glossary import MEANINGS, Glossary
from .machines import describe, machine_section
from .replays import Replays, anchor_of, by_case, scoreboard, tables
from .shapes import entries_of, worst


def report(sources: Sequence[Source], replays: Replays) -> list[Section]:
    """The page opens with the table that shows most, if it is among them, and then with a way to every case."""
    glossary, board = Glossary(), scoreboard(sources, replays)
    board.text = [
        "Each program was run again in its machine's arithmetic, and each printed figure was compared with the "
        "result. No replay reads the figure that it is compared with. binary64 is the same program on a machine of "
        "today. Each link has its case's worst verdict, and how many of the replayed figures match."
    ]
    board.terms = {Cell(verdict, f"verdict {verdict}"): meaning for verdict, meaning in MEANINGS.items()}
    for source in sources:
        board.links[source.title] = [*board.links.get(source.title, ()), *map(link_to, by_case(source, replays))]
    opening = headline(sources, replays, glossary)
    machines = [
        machine_section(describe(machine(name)))
        for name in dict.fromkeys([*(each.machine for each in replays), "binary64"])
    ]
    return [
        *opening,
        board,
        *tables(sources, replays, True, glossary=glossary),
        Section("The machines", level=1),
        *machines,
    ]


def link_to(replays: Replays) -> Cell:
    case, counts = replays[0].case, tally(replays)
    matched = counts["equal"] + counts["fitted"]
    score = f" {matched}/{matched + counts['differs']}" if matched + counts["differs"] else ""
    kind = f"verdict {worst(figure for each in replays for figure in each.figures)}" if case.printed else ""
    return Cell(case.name + score, kind, link=anchor_of(case.source, case.name))


def headline(sources: Sequence[Source], replays: Replays, glossary: Glossary) -> list[Section]:
    """The residuals of Broyden's Table 9. What is said of them follows from their verdicts."""
    own = [each for each in replays if (each.case.source, each.case.name) == ("broyden1965", "case9")]
    if not own or any(source.file for source in sources if source.name == "broyden1965"):
        return []
    entries = [each for each in entries_of(own) if each.printed.quantity == "Nm" and not each.printed.lost]
    machines = [each.machine for each in own]
    good = [name for k, name in enumerate(machines) if all(each.figures[k].verdict == "equal" for each in entries)]
    text = "Broyden's Table 9 of 1965 prints two final residuals that are nothing but rounding error. "
    text += (
        f"In {joined(good)} arithmetic, both come out again to every printed digit."
        if good
        else f"They do not both come out again in {' or '.join(machines)} arithmetic."
    )
    with_modern = "binary64" not in machines
    rows = [
        [
            each.printed.run,
            Cell(each.published, "published"),
            *map(each.cell, range(len(own))),
            *[each.modern] * with_modern,
        ]
        for each in entries
    ]
    table = Table(
        ["run", "printed Nm", *(f"replayed on {name}" for name in machines), *["binary64"] * with_modern], rows
    )
    caveat = (
        "That is consistent with this model of the rounding, and no proof of it: luck sometimes gives either figure."
    )
    more = Cell("The whole table, with its equations and iterations", link=anchor_of("broyden1965", "case9"))
    return [
        Section(
            "What rounding printed",
            [text],
            table,
            [*[caveat] * bool(good), more],
            terms=glossary.new(["Nm", *machines, "binary64"]),
            level=1,
            anchor="headline",
        )
    ]
