"""Sections on a terminal, within 80 columns."""

import textwrap
from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from ..support.text import printable
from .document import MarkedLine, Section, Table, as_cell

WIDTH = 80
WIDEST_NUMBER = 24  # a wider column holds prose, which may be wrapped
NARROWEST_TEXT = 4  # to which a column of text may be wrapped
MOST_RESERVED = WIDTH * 2 // 3  # for stubs and verdicts, when a table is cut into parts
# By verdict. They are spelt out, since importing Verdict would make every command load the whole of replay/.
COLOURS = {"equal": "green", "fitted": "cyan", "differs": "red", "not-replayable": "dim"}
MARK_STYLES = {"~": "dim", "": "bold red"}  # by the sign that goes beneath
RULE_UNDER_HEAD = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


def show(*sections: Section) -> None:
    """Print the sections. Their equations, code, plots, links and details are for files, and are left out."""
    console = Console(width=WIDTH, highlight=False, markup=False, emoji=False)
    with console.capture() as capture:
        for section in sections:
            print_opening(console, section)
            print_table(console, section)
            print_notes(console, section)
            console.print()
    lines = capture.get().rstrip("\n").split("\n")
    print("\n".join(line.rstrip() for line in lines))


def show_marked(lines: Sequence[MarkedLine], sign: str) -> None:
    """Print a program's output, with `sign` beneath the marked columns. A terminal also gives those a style."""
    console = Console(highlight=False, markup=False, emoji=False)
    margin = max((len(line.label) + 2 for line in lines if line.label), default=0)
    for line in lines:
        text = line.label.ljust(margin) + "".join(one if one.isprintable() else " " for one in line.text)
        if line.marks and console.is_terminal:
            styled = Text(text)
            for mark in line.marks:
                styled.stylize(MARK_STYLES[sign], margin + mark.start, margin + mark.stop)
            console.print(styled, soft_wrap=True)
        else:
            print(text.rstrip())
        if line.marks and sign:
            beneath = ""
            for mark in line.marks:
                beneath = beneath.ljust(margin + mark.start) + sign * len(mark)
            print(beneath)


def print_opening(console: Console, section: Section) -> None:
    """Print the title, the paragraphs and the facts."""
    if section.title:
        print_paragraph(console, section.title, style="bold")
        if section.level == 1:
            console.print("=" * min(len(section.title), WIDTH))
    for text in section.text:
        print_paragraph(console, text)
    margin = max(map(len, section.facts), default=0) + 4
    for name, text in section.facts.items():
        print_paragraph(console, text, lead=f"  {printable(name)}".ljust(margin), indent=margin)


def print_table(console: Console, section: Section) -> None:
    """Print the table, with a blank line between it and anything else of its section."""
    if not section.table:
        return
    for index, part in enumerate(parts_of(section.table)):
        if index > 0 or section.title or section.text:
            console.print()
        console.print(rich_table(part))
    if section.notes or section.terms:
        console.print()


def print_notes(console: Console, section: Section) -> None:
    """Print the definitions, as one paragraph, and then the notes."""
    if section.terms:
        definitions = " ".join(f"{name}: {meaning}" for name, meaning in section.terms.items())
        print_paragraph(console, definitions, indent=2)
    for note in section.notes:
        is_numbered = note.startswith("[")
        print_paragraph(console, note, indent=4 if is_numbered else 2)


def print_paragraph(console: Console, text: str, lead: str = "", indent: int = 0, style: str = "") -> None:
    """Print wrapped text. `lead` begins its first line, and the others are indented."""
    lines = textwrap.wrap(
        printable(text), WIDTH, initial_indent=lead, subsequent_indent=" " * indent, break_on_hyphens=False
    )
    console.print(Text("\n".join(lines), style), soft_wrap=True)


def column_widths(table: Table) -> list[int]:
    lines = [table.columns, *table.rows]
    return [max(len(line[column]) for line in lines) for column in range(len(table.columns))]


def rich_table(table: Table) -> RichTable:
    """The table as rich prints it, with two spaces between columns if there is room, and otherwise one."""
    widths = column_widths(table)
    is_roomy = sum(widths) + 2 * (len(widths) - 1) <= WIDTH
    padding = 1 if is_roomy else 0
    shown = RichTable(box=RULE_UNDER_HEAD, show_edge=False, pad_edge=False, padding=(0, padding, 0, 0))
    yielding = yielding_column(table, widths)
    for column, heading in enumerate(table.columns):
        shown.add_column(
            Text(printable(heading)),
            justify="right" if table.is_right(column) else "left",
            overflow="fold",
            no_wrap=column != yielding and widths[column] <= WIDEST_NUMBER,
        )
    for row in table.rows:
        shown.add_row(*map(coloured, row))
    return shown


def yielding_column(table: Table, widths: Sequence[int]) -> int:
    """The column that is wrapped, with any prose, if the table cannot all fit.

    It is the widest column of text, so that numbers stay whole, unless that cannot give up enough.
    """
    excess = sum(widths) + len(widths) - 1 - WIDTH
    columns = range(len(widths))
    able = [column for column in columns if not table.is_right(column) and widths[column] - excess >= NARROWEST_TEXT]
    return max(able or columns, key=lambda column: widths[column])


def coloured(text: str) -> Text:
    return Text(printable(text), COLOURS.get(as_cell(text).verdict, ""))


def parts_of(table: Table) -> list[Table]:
    """Cut a table that is too wide into several, which each begin with its stubs.

    A cut comes only before a column of numbers, so the verdicts at the end never stand alone.
    """
    widths = [width + 1 for width in column_widths(table)]  # each with the space after it
    reserved = sum(widths[: table.stubs])
    if not table.is_right(len(widths) - 1):
        reserved += widths[-1]
    room = WIDTH + 1 - min(reserved, MOST_RESERVED)

    groups = [[table.stubs]]
    for column in range(table.stubs + 1, len(widths)):
        used = sum(widths[earlier] for earlier in groups[-1])
        if table.stubs and table.is_right(column) and used + widths[column] > room:
            groups.append([])
        groups[-1].append(column)
    return [only_columns(table, [*range(table.stubs), *group]) for group in groups]


def only_columns(table: Table, kept: Sequence[int]) -> Table:
    return Table(
        columns=[table.columns[column] for column in kept],
        rows=[[row[column] for column in kept] for row in table.rows],
        align="".join("r" if table.is_right(column) else "l" for column in kept),
    )
