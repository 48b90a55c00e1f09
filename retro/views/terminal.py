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
        shown.add_row(
            *(Text(printable(cell), COLOURS.get(getattr(cell, "kind", "").rpartition(" ")[2], "")) for cell in row)
        )
    return shown


def parts_of(table: Table) -> list[Table]:
    """A table that is too wide, as several that each begin with its stubs. Its verdicts never stand alone."""
    widths = [max(len(row[i]) for row in (table.columns, *table.rows)) + 1 for i in range(len(table.columns))]
    stubs = list(range(table.stubs))
    trailing = 0 if table.is_right(len(widths) - 1) else widths[-1]
    room, groups = WIDTH + 1 - min(sum(widths[: table.stubs]) + trailing, WIDTH * 2 // 3), [[table.stubs]]
    for i in range(table.stubs + 1, len(widths)):
        if table.stubs and table.is_right(i) and sum(widths[j] for j in (*groups[-1], i)) > room:
            groups.append([])
        groups[-1].append(i)
    return [
        Table(
            [table.columns[i] for i in kept],
            [[row[i] for i in kept] for row in table.rows],
            "".join("lr"[table.is_right(i)] for i in kept),
        )
        for kept in (stubs + group for group in groups)
    ]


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
                for i, part in enumerate(parts_of(section.table)):
                    if i or section.title or section.text:
                        console.print()
                    console.print(rich_table(part))
                if section.notes or section.terms:
                    console.print()
            if section.terms:
                paragraph(" ".join(f"{name}: {meaning}" for name, meaning in section.terms.items()), indent=2)
            for note in section.notes:
                paragraph(note, indent=4 if note.startswith("[") else 2)
            console.print()
    print("\n".join(line.rstrip() for line in capture.get().rstrip("\n").split("\n")))
