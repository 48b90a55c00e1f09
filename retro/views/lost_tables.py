"""The table of a case that is lost, so that there is nothing to show but what was printed."""

from collections.abc import Sequence
from itertools import groupby

from ..replay.figures import rounds_to
from ..replay.verdicts import Figure, Replay
from .document import Section, Table
from .entries import like


def lost_section(title: str, replay: Replay) -> Section:
    """The table as it was printed. Where it has R, that is checked against R's formula."""
    case = replay.case
    sentences = [f"Not replayable. {case.lost}"]
    sentences += [f"N1 = {figure.published}." for figure in replay.figures if figure.quantity == "N1"]
    # In a lost table, all that stands alongside a figure is R, worked out again from the table's own N1, Nm and m.
    checked = [figure for figure in replay.figures if figure.alongside is not None]

    notes = []
    if any(printed.starred for printed in case.printed):
        notes.append("* The run was stopped before it converged.")
    if checked:
        agreeing = [figure for figure in checked if rounds_to(figure.alongside, figure.published)]
        notes.append(
            f"R agrees with (8.1) in {len(agreeing)} of {len(checked)} rows. That checks the reading, and is no replay."
        )
    if case.note:
        notes.append(case.note)
    table = lost_table(replay, checked) if replay.figures else None
    return Section(title, [" ".join(sentences)], table, notes)


def lost_table(replay: Replay, checked: Sequence[Figure]) -> Table:
    """A row for each run, and a column for each quantity but N1, which belongs to the problem."""
    starred = {(printed.run, printed.quantity) for printed in replay.case.printed if printed.starred}
    quantities = list(dict.fromkeys(figure.quantity for figure in replay.figures if figure.quantity != "N1"))

    columns = ["run", *quantities]
    if checked:
        columns.append("R by (8.1)")
    rows = []
    for run, figures in groupby(replay.figures, key=lambda figure: figure.run):
        cells = {}
        for figure in figures:
            star = "*" if (run, figure.quantity) in starred else ""
            cells[figure.quantity] = figure.published + star
        row = [run, *(cells.get(quantity, "") for quantity in quantities)]
        if checked:
            rates = [like(figure.published, figure.alongside) for figure in checked if figure.run == run]
            row += rates or [""]
        rows.append(row)
    return Table(columns, rows)
