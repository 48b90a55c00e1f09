"""Sections as Markdown or as one self-contained page. Users' text stays text in each."""

import base64
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import pairwise
from pathlib import Path
from typing import Any
from urllib.parse import quote

from .. import __version__
from ..moved import keep_old_names
from ..support.package import data_text
from ..support.text import printable
from .document import Cell, Section, Table
from .maths import typeset


def safe(text: str) -> str:
    return escape(printable(text))


def attributes(**given: str) -> str:
    return "".join(f' {name.rstrip("_")}="{escape(value.strip())}"' for name, value in given.items() if value.strip())


def element(name: str, text: str, kind: str = "") -> str:
    """A cell's hints are applied here, and nowhere else."""
    cell = text if isinstance(text, Cell) else Cell(text)
    shown = safe(cell)
    if cell.kind == "maths":
        return f"<{name}>{', &nbsp;'.join(map(typeset, cell.split('; ')))}</{name}>"
    if cell.mark is not None:
        shown = f"{safe(cell[: cell.mark])}<mark>{safe(cell[cell.mark])}</mark>{safe(cell[cell.mark + 1 :])}"
    if cell.kind.startswith("verdict") and name == "td":  # on a phone, only its sign shows
        shown = re.sub(r"^[a-z-]+", r"<span>\g<0></span>", shown)
    link = f"#{cell.link}" * bool(cell.link)
    if link and name != "a":
        shown, link = f"<a{attributes(href=link)}>{shown}</a>", ""
    return f"<{name}{attributes(class_=f'{kind} {cell.kind}', id=cell.anchor, href=link)}>{shown}</{name}>"


def html_table(table: Table) -> str:
    def row(cells: Sequence[str], tag: str, kind: str = "", span: int = 1) -> str:
        parts = [element(tag, cell, "r" * table.is_right(i)) for i, cell in enumerate(cells)]
        # A paper's row is several lines, and its label stands beside them all.
        labels = max(table.stubs - 1, 0) * bool(kind)
        parts[:labels] = [
            part.replace("<td", f'<td rowspan="{span}"', 1) for part in parts[:labels] if kind == "published"
        ]
        return f"<tr{attributes(class_=kind)}>{''.join(parts)}</tr>"

    kinds = list(table.lines) or [""] * len(table.rows)
    starts = [i for i, kind in enumerate(kinds) if kind == "published"]
    spans = {start: end - start for start, end in pairwise([*starts, len(kinds)])}
    body = "\n".join(row(cells, "td", kinds[i], spans.get(i, 1)) for i, cells in enumerate(table.rows))
    head, kind = row(table.columns, "th"), "scroll" + " wide" * (len(table.columns) > 7)
    return f'<div class="{kind}"><table>\n<thead>{head}</thead>\n<tbody>{body}</tbody></table></div>'


def html_list(entries: Mapping[str, str], kind: str = "") -> str:
    items = "".join(element("dt", name) + element("dd", text) for name, text in entries.items())
    return f"<dl{attributes(class_=kind)}>{items}</dl>" * bool(entries)


def html_body(section: Section) -> str:
    parts = [element("p", text) for text in section.text]
    parts += [f'<div class="maths">{typeset(text)}</div>' for text in section.maths]
    parts.append(html_list(section.facts))
    parts += ["<pre>" + "\n".join(safe(line.expandtabs()) for line in section.code) + "</pre>"] * bool(section.code)
    body = (html_table(section.table) if section.table else "") + html_list(section.terms, "terms")
    body += "".join(element("p", note, "note") for note in section.notes)
    image = ""
    if section.figure:
        from .plots import as_svg

        data = base64.b64encode(as_svg(section.figure)).decode()
        image = f'<img alt="Plot: {safe(section.title)}" src="data:image/svg+xml;base64,{data}">'
    if image and section.code:  # a plot stands beside its case's set-up too
        parts, body = [], "\n".join([*parts, body])
    if body or image:
        parts.append(f'<div class="beside">{f"<div>{body}</div>" * bool(body)}{image}</div>')
    for name, cells in section.links.items():
        parts.append(f'<p class="links">{element("b", name)} {" ".join(element("a", cell) for cell in cells)}</p>')
    for fold in section.folds:
        parts.append(
            f"<details{attributes(id=fold.anchor)}>{element('summary', fold.title)}{html_body(fold)}</details>"
        )
    return "\n".join(filter(None, parts))


def html_section(section: Section, anchor: int) -> str:
    heading = element(f"h{section.level + 1}", section.title) * bool(section.title)
    return f"<section{attributes(id=section.anchor or f's{anchor}')}>\n{heading}\n{html_body(section)}\n</section>"


def is_own_page(path: Path, title: str) -> bool:
    """Whether `html_page` wrote this file, under this title."""
    try:
        page = path.read_text(encoding="utf-8")
    except (OSError, ValueError):
        return False
    return f"<title>{safe(title)}</title>" in page and "<footer>Computed by retro " in page


def html_page(title: str, sections: Sequence[Section]) -> str:
    links = " ".join(
        element("a", Cell(each.title, link=each.anchor or f"s{i}"))
        for i, each in enumerate(sections)
        if each.level == 1
    )
    style = data_text(__package__, "page.css")
    body = "\n".join(html_section(section, i) for i, section in enumerate(sections))
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{safe(title)}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{safe(title)}</h1>\n"
        f"<nav>{links}</nav>\n{body}\n<footer>Computed by retro {__version__}.</footer>\n</body>\n</html>\n"
    )


def markdown(sections: Sequence[Section], pictures: Mapping[Any, str] | None = None, demote: int = 0) -> str:
    """`pictures` has the address of each figure that is to be shown. `demote` makes room for a title."""

    def text(words: str) -> str:
        return re.sub(r"([\\`*_\[\]|~$]|^[#+=-](?![\d.]|$))", r"\\\1", escape(printable(words).strip(), quote=False))

    def paragraph(words: str) -> str:
        """At the start of a line, a number with a point, or a lone sign, would begin a list or a heading."""
        return re.sub(r"^(\d+(?=[.)])|(?=[#+=-]$))(.)(?= |$)", r"\1\\\2", text(words))

    def row(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    def definitions(entries: Mapping[str, str]) -> str:
        return "\n".join(f"- **{text(name)}:** {text(value)}" for name, value in entries.items())

    blocks = []
    for section in sections:
        blocks += [f"{'#' * (section.level + demote)} {text(section.title)}"] * bool(section.title)
        blocks += map(paragraph, section.text)
        blocks += ["\n".join(f"    {printable(line)}" for line in section.maths)] * bool(section.maths)
        blocks += [definitions(section.facts)] * bool(section.facts)
        fence = "`" * max([3, *(len(run) + 1 for line in section.code for run in re.findall("`+", line))])
        blocks += ["\n".join([fence, *map(printable, section.code), fence])] * bool(section.code)
        if table := section.table:
            rule = row("--:" if table.is_right(i) else "---" for i in range(len(table.columns)))
            blocks.append(
                "\n".join([row(map(text, table.columns)), rule, *(row(map(text, cells)) for cells in table.rows)])
            )
        blocks += [definitions(section.terms)] * bool(section.terms)
        blocks += map(paragraph, section.notes)
        if pictures and section.figure in pictures:
            blocks.append(f"![{text(section.title)}]({quote(pictures[section.figure])})")
    return "\n\n".join(blocks) + "\n"


keep_old_names(__name__)
