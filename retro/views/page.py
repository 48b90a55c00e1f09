"""Sections as one self-contained HTML page, styled by page.css. Users' text stays text."""

import base64
import re
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path

from .. import __version__
from ..support.package import data_text
from ..support.text import printable
from .document import Cell, CellKind, LineKind, MarkedLine, Section, SideBySide, Table, as_cell
from .maths import typeset

MOST_NARROW_COLUMNS = 7  # a table with more is set smaller on a phone
FOOTER = "<footer>Computed by retro "
PAGE = """\
<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
<nav>{links}</nav>
{body}
{footer}{version}.</footer>
</body>
</html>
"""


def html_page(title: str, sections: Sequence[Section]) -> str:
    """The whole page, which opens with a link to each section of level 1 that comes after the headlines."""
    links = [
        element("a", Cell(section.title, link=section_anchor(section, index)))
        for index, section in enumerate(sections)
        if section.level == 1 and not section.is_headline
    ]
    return PAGE.format(
        title=safe(title),
        style=data_text(__package__, "page.css"),
        links=" ".join(links),
        body="\n".join(html_section(section, index) for index, section in enumerate(sections)),
        footer=FOOTER,
        version=__version__,
    )


def is_own_page(path: Path, title: str) -> bool:
    """Whether `html_page` wrote this file, under this title."""
    try:
        page = path.read_text(encoding="utf-8")
    except (OSError, ValueError):
        return False
    return f"<title>{safe(title)}</title>" in page and FOOTER in page


def section_anchor(section: Section, index: int) -> str:
    return section.anchor or f"s{index}"


def html_section(section: Section, anchor: int) -> str:
    """A section with its heading. `anchor` is its index in the page, which names it if it has no anchor of its own."""
    heading = element(f"h{section.level + 1}", section.title) if section.title else ""
    tag = attributes(id=section_anchor(section, anchor), class_="headline" if section.is_headline else "")
    return f"<section{tag}>\n{heading}\n{html_body(section)}\n</section>"


def html_body(section: Section) -> str:
    """All that stands under a heading: the opening, the table with the plot beside it, the links and the details."""
    opening = html_opening(section)
    findings = html_findings(section)
    image = html_image(section)
    if image and section.code:  # a plot stands beside its case's set-up too
        parts = [side_by_side("\n".join([*opening, findings]), image)]
    else:
        parts = [*opening, side_by_side(findings, image)]
    if section.beside:
        parts.append(html_side_by_side(section.beside))
    for name, cells in section.links.items():
        links = " ".join(element("a", cell) for cell in cells)
        parts.append(f'<p class="links">{element("b", name)} {links}</p>')
    for details in section.folds:
        summary = element("summary", details.title)
        parts.append(f"<details{attributes(id=details.anchor)}>{summary}{html_body(details)}</details>")
    return "\n".join(part for part in parts if part)


def html_opening(section: Section) -> list[str]:
    """What comes before the table: paragraphs, equations, facts and code."""
    parts = [element("p", text) for text in section.text]
    parts += [f'<div class="maths">{typeset(text)}</div>' for text in section.maths]
    parts.append(html_list(section.facts))
    if section.code:
        code = "\n".join(safe(line.expandtabs()) for line in section.code)
        parts.append(f"<pre>{code}</pre>")
    return parts


def html_findings(section: Section) -> str:
    """The table, with its definitions and notes."""
    table = html_table(section.table) if section.table else ""
    notes = "".join(element("p", note, "note") for note in section.notes)
    return table + html_list(section.terms, "terms") + notes


def html_image(section: Section) -> str:
    """The section's plot, if it has one, held in the page itself."""
    svg = section.svg
    if section.figure:
        from .plots import as_svg  # matplotlib is slow to import

        svg = as_svg(section.figure)
    if not svg:
        return ""
    data = base64.b64encode(svg).decode()
    return f'<img alt="Plot: {safe(section.title)}" src="data:image/svg+xml;base64,{data}">'


def side_by_side(markup: str, image: str) -> str:
    if not markup and not image:
        return ""
    left = f"<div>{markup}</div>" if markup else ""
    return f'<div class="beside">{left}{image}</div>'


def html_side_by_side(texts: SideBySide) -> str:
    """On a phone the two lines of a row stand one above the other, and only the first if they say the same."""
    rows = [f'<div class="heads">{"".join(element("b", heading) for heading in texts.headings)}</div>']
    for left, right in texts.rows:
        is_notable = not left or not right or any(line.marks or line.is_alone for line in (left, right))
        tag = attributes(class_="notable" if is_notable else "")
        rows.append(f"<div{tag}>{html_marked(left)}{html_marked(right)}</div>")
    lines = "\n".join(rows)
    return f'<div class="texts">{lines}</div>'


def html_marked(line: MarkedLine | None) -> str:
    if not line:
        return "<p></p>"
    pieces, end = [], 0
    for mark in line.marks:
        pieces += [safe(line.text[end : mark.start]), element("mark", line.text[mark.start : mark.stop])]
        end = mark.stop
    tag = attributes(class_="alone" if line.is_alone else "")
    return f"<p{tag}>{element('small', line.label)}{''.join(pieces)}{safe(line.text[end:])}</p>"


def html_list(entries: Mapping[str, str], css_class: str = "") -> str:
    """Names, each with its text."""
    if not entries:
        return ""
    items = "".join(element("dt", name) + element("dd", text) for name, text in entries.items())
    return f"<dl{attributes(class_=css_class)}>{items}</dl>"


def html_table(table: Table) -> str:
    """A table, in a box that scrolls sideways if it must."""
    head = "".join(html_cells(table, table.columns, "th"))
    body = "\n".join(html_line(table, index) for index in range(len(table.rows)))
    css_class = "scroll wide" if len(table.columns) > MOST_NARROW_COLUMNS else "scroll"
    return f'<div class="{css_class}"><table>\n<thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table></div>'


def html_cells(table: Table, cells: Sequence[str], tag: str) -> list[str]:
    return [element(tag, cell, "r" if table.is_right(column) else "") for column, cell in enumerate(cells)]


def html_line(table: Table, index: int) -> str:
    """One line of a table. A paper's row is several lines, and its labels stand once, beside them all."""
    kind = table.lines[index] if table.lines else LineKind.PLAIN
    cells = html_cells(table, table.rows[index], "td")
    label_count = max(table.stubs - 1, 0)  # the last stub names the line itself
    labels, rest = cells[:label_count], cells[label_count:]
    if kind == LineKind.PUBLISHED:
        spanning = f'<td rowspan="{lines_in_row(table, index)}"'
        labels = [label.replace("<td", spanning, 1) for label in labels]
    elif kind != LineKind.PLAIN:
        labels = []
    return f"<tr{attributes(class_=kind)}>{''.join(labels + rest)}</tr>"


def lines_in_row(table: Table, start: int) -> int:
    """How many lines there are from one published line to the next."""
    end = start + 1
    while end < len(table.lines) and table.lines[end] != LineKind.PUBLISHED:
        end += 1
    return end - start


def element(tag: str, text: str, css_class: str = "") -> str:
    """Text in a tag. A cell's hints are applied here, and nowhere else."""
    cell = as_cell(text)
    if cell.kind == CellKind.MATHS:
        equations = ", &nbsp;".join(typeset(equation) for equation in cell.split("; "))
        return f"<{tag}>{equations}</{tag}>"
    content = marked(cell)
    if cell.kind == CellKind.VERDICT and tag == "td":  # a phone hides the verdict's name, and shows only its sign
        content = re.sub(r"^[a-z-]+", r"<span>\g<0></span>", content)
    href = ""
    if cell.link and tag == "a":
        href = f"#{cell.link}"
    elif cell.link:
        content = f"<a{attributes(href=f'#{cell.link}')}>{content}</a>"
    classes = " ".join(name for name in (css_class, cell.kind, cell.verdict) if name)
    return f"<{tag}{attributes(class_=classes, id=cell.anchor, href=href)}>{content}</{tag}>"


def marked(cell: Cell) -> str:
    """A cell's text, with its marked character pointed out."""
    if cell.mark is None:
        return safe(cell)
    before, character, after = cell[: cell.mark], cell[cell.mark], cell[cell.mark + 1 :]
    return f"{safe(before)}<mark>{safe(character)}</mark>{safe(after)}"


def attributes(**given: str) -> str:
    """The attributes that are not blank, each after a space. `class_` stands for `class`."""
    return "".join(f' {name.rstrip("_")}="{escape(value.strip())}"' for name, value in given.items() if value.strip())


def safe(text: str) -> str:
    """Text that a browser will show, and not obey."""
    return escape(printable(text))
