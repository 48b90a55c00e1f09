"""Sections as Markdown. Users' text stays text."""

import html
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING
from urllib.parse import quote

from ..support.text import printable
from .document import Section, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Plot

MARKUP = re.compile(
    r"""
      [\\`*_\[\]|~$]        # a character that is markup anywhere
    | ^[#+=-](?![\d.]|$)    # an opening sign, unless it stands alone or belongs to a number
    """,
    re.VERBOSE,
)
# At the start of a paragraph, a number with a point or a bracket, or a lone sign, would begin a list or a heading.
BLOCK_OPENER = re.compile(r"^(?P<number>\d+(?=[.)])|(?=[#+=-]$))(?P<mark>.)(?= |$)")


def markdown(sections: Sequence[Section], pictures: "Mapping[Plot, str] | None" = None, demote: int = 0) -> str:
    """The sections as one text. Their links and details, which are for pages, are left out.

    `pictures` has the address of each plot that is to be shown. `demote` lowers each heading, to make room for a title.
    """
    blocks = []
    for section in sections:
        blocks += blocks_of(section, demote)
        if pictures and section.figure and section.figure in pictures:
            blocks.append(f"![{escaped(section.title)}]({quote(pictures[section.figure])})")
    return "\n\n".join(blocks) + "\n"


def blocks_of(section: Section, demote: int) -> list[str]:
    """A section's parts, between which blank lines go."""
    blocks = []
    if section.title:
        hashes = "#" * (section.level + demote)
        blocks.append(f"{hashes} {escaped(section.title)}")
    blocks += [paragraph(text) for text in section.text]
    if section.maths:
        blocks.append("\n".join(f"    {printable(equation)}" for equation in section.maths))
    if section.facts:
        blocks.append(definitions(section.facts))
    if section.code:
        blocks.append(code_block(section.code))
    if section.table:
        blocks.append(table_block(section.table))
    if section.terms:
        blocks.append(definitions(section.terms))
    blocks += [paragraph(note) for note in section.notes]
    return blocks


def escaped(text: str) -> str:
    """Text in which nothing will be read as markup."""
    return MARKUP.sub(r"\\\g<0>", html.escape(printable(text).strip(), quote=False))


def paragraph(text: str) -> str:
    return BLOCK_OPENER.sub(r"\g<number>\\\g<mark>", escaped(text))


def definitions(entries: Mapping[str, str]) -> str:
    return "\n".join(f"- **{escaped(name)}:** {escaped(text)}" for name, text in entries.items())


def code_block(lines: Sequence[str]) -> str:
    """The lines in a fence, which is longer than any run of backticks among them."""
    runs = re.findall("`+", "\n".join(lines))
    longest = max(map(len, runs), default=0)
    fence = "`" * max(3, longest + 1)
    return "\n".join([fence, *map(printable, lines), fence])


def table_block(table: Table) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    head = line(map(escaped, table.columns))
    rule = line("--:" if table.is_right(column) else "---" for column in range(len(table.columns)))
    body = [line(map(escaped, row)) for row in table.rows]
    return "\n".join([head, rule, *body])
