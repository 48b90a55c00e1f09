"""Sections on a terminal, within 80 columns."""

import textwrap

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from ..support.text import printable
from .document import Section, Table

WIDTH = 80
COLOURS = {"equal": "green", "fitted": "cyan", "differs": "red", "not-replayable": "dim"}
RULE_UNDER_HEAD = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


def rich_table(table: Table) -> RichTable:
    widths = [max(len(row[i]) for row in (table.columns, *table.rows)) for i in range(len(table.columns))]
    roomy = sum(widths) + 2 * len(widths) - 2 <= WIDTH
    shown = RichTable(box=RULE_UNDER_HEAD, show_edge=False, pad_edge=False, padding=(0, int(roomy), 0, 0))
    for i, name in enumerate(table.columns):
        # If it cannot all fit, only the widest column gives way, so that numbers stay whole.
        whole = i != widths.index(max(widths)) and widths[i] <= 24
        justify = "right" if table.is_right(i) else "left"
        shown.add_column(Text(printable(name)), justify=justify, overflow="fold", no_wrap=whole)  # type: ignore[arg-type]
    for row in table.rows:
        shown.add_row(*(Text(printable(cell), COLOURS.get(cell.partition(" ")[0], "")) for cell in row))
    return shown


def show(*sections: Section) -> None:
    console = Console(width=WIDTH, highlight=False, markup=False, emoji=False)

    def paragraph(text: str, lead: str = "", indent: int = 0, style: str = "") -> None:
        lines = textwrap.wrap(
            printable(text), WIDTH, initial_indent=lead, subsequent_indent=" " * indent, break_on_hyphens=False
        )
        console.print(Text("\n".join(lines), style), soft_wrap=True)

    with console.capture() as capture:
        for section in sections:
            if section.title:
                paragraph(section.title, style="bold")
                if section.level == 1:
                    console.print("=" * min(len(section.title), WIDTH))
            for text in section.text:
                paragraph(text)
            width = max(map(len, section.facts), default=0) + 4
            for name, text in section.facts.items():
                paragraph(text, f"  {printable(name)}".ljust(width), width)
            if section.table:
                if section.title or section.text:
                    console.print()
                console.print(rich_table(section.table))
                if section.notes:
                    console.print()
            for note in section.notes:
                paragraph(note, indent=4 if note.startswith("[") else 2)
            console.print()
    print("\n".join(line.rstrip() for line in capture.get().rstrip("\n").split("\n")))
