"""Replays as sections: one table for each case, the scoreboard, and the whole report."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from ..machines import NAMED, machine
from ..replay.cases import Source
from ..replay.verdicts import VERDICTS, Figure, Replay, rounds_to, tally
from .document import Section, Table, short, vector
from .machines import describe, machine_section

MEANINGS = {
    "equal": "The replayed value rounds to the printed digits.",
    "fitted": "Equal, but with unpublished settings that were chosen to fit.",
    "differs": "Not equal. The note says what is known of why.",
    "not-replayable": "The equations or the figure are lost, or the figure is a CPU time.",
}


def like(published: str, value: float | None) -> str:
    """A value laid out as the printed figure is, to the same number of digits."""
    if value is None or isinstance(value, int) or not published[-1:].isdigit() or abs(value) > 1e15:
        return short(value)
    _, digits, exponent = Decimal(published).as_tuple()
    if "e" not in published:
        return f"{value:.{-int(exponent)}f}"
    mantissa, _, power = f"{value:.{len(digits) - 1}e}".partition("e")
    return f"{mantissa}e{int(power)}" if value else "0"


def case_section(replay: Replay) -> Section:
    case = replay.case
    title = f"{case.label}: {case.title}" if case.title else case.label
    if case.lost and not replay.results:
        return lost_section(title, replay)
    notes: dict[str, int] = {}
    rows = []
    for i, (figure, printed) in enumerate(zip(replay.figures, case.printed)):
        note = "" if figure.note == case.lost else figure.note
        mark = f" [{notes.setdefault(note, len(notes) + 1)}]" if note else ""
        aside = figure.alongside is not None
        rows.append([
            "" if i and replay.figures[i - 1].run == figure.run else figure.run,
            figure.quantity,
            figure.published + "*" * printed.starred,
            f"({like(figure.published, figure.alongside)})" if aside else like(figure.published, figure.replayed),
            like(figure.published, figure.binary64),
            figure.verdict + mark,
        ])  # fmt: skip
    columns = ["run", "", "published", "stand-in" if case.lost else "replayed", "binary64", "verdict"]
    lines = [f"[{number}] {note}" for note, number in notes.items()]
    for name, result in replay.results.items():
        own = [figure.verdict != "not-replayable" for figure in replay.figures if figure.run == name]
        if not own or not (any(own) or result.success):  # otherwise its figures' notes say if it failed
            lines.append(f"{name}: {result.message}, at x = {vector(result.x, 4)}.")
    text = [
        f"Not replayable. {case.lost} It runs on {replay.machine}." if case.lost else f"Replayed on {replay.machine}."
    ]
    return Section(title, text, Table(columns, rows, "llrrrl") if rows else None, [*lines, *filter(None, [case.note])])


def lost_section(title: str, replay: Replay) -> Section:
    """A table that cannot be replayed, as it was printed, with R checked against its formula where it has one."""
    case = replay.case
    starred = {(each.run, each.quantity) for each in case.printed if each.starred}
    heading = [f"N1 = {each.published}." for each in replay.figures if each.quantity == "N1"]
    quantities = list(dict.fromkeys(each.quantity for each in replay.figures if each.quantity != "N1"))
    checked = [each for each in replay.figures if each.alongside is not None]
    rows = []
    for run, group in groupby(replay.figures, lambda each: each.run):
        figures: dict[str, Figure] = {each.quantity: each for each in group}
        cells = [figures[q].published + "*" * ((run, q) in starred) if q in figures else "" for q in quantities]
        rate = [like(each.published, each.alongside) for each in checked if each.run == run] or [""]
        rows.append([run, *cells, *rate * bool(checked)])
    agreeing = sum(rounds_to(each.alongside, each.published) for each in checked)
    notes = ["* The run was stopped before it converged."] * bool(starred)
    notes += [
        f"R agrees with (8.1) in {agreeing} of {len(checked)} rows. That checks the reading, and is no replay."
    ] * bool(checked)
    table = Table(["run", *quantities, *["R by (8.1)"] * bool(checked)], rows) if rows else None
    return Section(
        title, [" ".join([f"Not replayable. {case.lost}", *heading])], table, [*notes, *filter(None, [case.note])]
    )


def scoreboard(sources: Sequence[Source], replays: Sequence[Replay]) -> Section:
    rows = []
    for source in sources:
        own = [each for each in replays if each.case.source == source.name]
        counts = tally(own)
        machines = ", ".join(dict.fromkeys(each.machine for each in own))
        rows.append([source.name, machines, *(str(counts[verdict]) for verdict in VERDICTS)])
    failed = [f"{each.case.label} {name}" for each in replays for name, run in each.results.items() if not run.success]
    notes = [f"Runs that did not converge: {', '.join(failed)}."] * bool(failed)
    return Section("Scoreboard", table=Table(["source", "machine", *VERDICTS], rows, "llrrrr"), notes=notes, level=1)


def tables(sources: Sequence[Source], replays: Sequence[Replay], with_plots: bool = False) -> list[Section]:
    """Each source's heading and its cases' tables. A page also gets citations, plots and errata."""
    sections = []
    for source in sources:
        own = [each for each in replays if each.case.source == source.name]
        note = [source.note] * any(each.results and not each.case.lost for each in own)
        if with_plots or source.cases[0].name != source.name:
            sections.append(Section(source.title, [*filter(None, [source.citation * with_plots, *note])], level=1))
        for each in own:
            sections.append(case_section(each))
            if with_plots:
                from .plots import replay_figure

                sections[-1].figure = replay_figure([each], columns=1)
        if with_plots and source.errata:
            sections.append(Section(f"Errata of {source.title}", source.errata))
    return sections


def report(sources: Sequence[Source], replays: Sequence[Replay]) -> list[Section]:
    introduction = (
        "Each program was run again in the arithmetic that the scoreboard names, and each printed figure was "
        "compared with the result. No replay reads the figure that it is compared with. The binary64 column shows "
        "what the same program gives on a machine of today."
    )
    board = scoreboard(sources, replays)
    board.text = [introduction]
    used = dict.fromkeys([*(each.machine for each in replays), *(name for name in NAMED if len(sources) > 1)])
    machines = [machine_section(describe(machine(name))) for name in used]
    return [
        board,
        Section("", facts=MEANINGS),
        *tables(sources, replays, True),
        Section("The machines", level=1),
        *machines,
    ]
