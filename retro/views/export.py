"""Sections as Markdown or as one self-contained page, and rows as CSV. Users' text stays text in each."""

import base64
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from .. import __version__
from ..support.text import printable
from .document import Section, Table

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff; max-width: 74rem; margin: 0 auto;
  padding: 1rem; overflow-wrap: anywhere; }
h1 { margin-bottom: 0; } h2 { margin: 2.5rem 0 0; border-bottom: 2px solid #1b1b1b; } h3 { margin: 1.8rem 0 0; }
p, dl, nav { max-width: 48rem; } nav a { margin-right: 1rem; white-space: nowrap; }
.beside { display: flex; flex-wrap: wrap; gap: .5rem 1.5rem; align-items: flex-start; }
.beside > div { flex: 1 1 40rem; min-width: 0; }
img { flex: 0 1 auto; max-width: 100%; height: auto; } .beside > div + img { width: 30rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: .92rem; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .15rem .55rem; text-align: left; vertical-align: top; } .r { text-align: right; white-space: nowrap; }
th.r { white-space: normal; } th { border-bottom: 1px solid; }
tr:nth-child(even) td { background: #f4f4f2; }
.equal { color: #14692e; } .fitted { color: #0b5c8a; } .differs { color: #b3261e; font-weight: 600; }
.not-replayable, .note, footer { color: #555; } .note { font-size: .9rem; margin: .4rem 0; }
dt { font-weight: 600; } dd { margin: 0 0 .4rem 1rem; } footer { margin-top: 3rem; font-size: .85rem; }
@media (max-width: 30rem) { body { padding: .6rem; } table { font-size: .65rem; } th, td { padding: .15rem .15rem; } }
@media print { section { break-inside: avoid; } nav { display: none; } }
"""
VERDICT = re.compile(r"(equal|fitted|differs|not-replayable)( \[\d+\])?")


def safe(text: str) -> str:
    return escape(printable(text))


def html_table(table: Table) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        parts = []
        for i, cell in enumerate(cells):
            verdict = VERDICT.fullmatch(cell) if tag == "td" else None
            kind = "r" if table.is_right(i) else verdict[1] if verdict else ""
            parts.append(f'<{tag} class="{kind}">' * bool(kind) + f"<{tag}>" * (not kind) + f"{safe(cell)}</{tag}>")
        return f"<tr>{''.join(parts)}</tr>"

    body = "\n".join(row(cells, "td") for cells in table.rows)
    return (
        f'<div class="scroll"><table>\n<thead>{row(table.columns, "th")}</thead>\n<tbody>{body}</tbody></table></div>'
    )


def html_section(section: Section, anchor: int) -> str:
    parts = [f'<h{section.level + 1} id="s{anchor}">{safe(section.title)}</h{section.level + 1}>'] * bool(section.title)
    parts += [f"<p>{safe(text)}</p>" for text in section.text]
    if section.facts:
        parts.append(
            "<dl>" + "".join(f"<dt>{safe(k)}</dt><dd>{safe(v)}</dd>" for k, v in section.facts.items()) + "</dl>"
        )
    body = html_table(section.table) if section.table else ""
    body += "".join(f'<p class="note">{safe(note)}</p>' for note in section.notes)
    image = ""
    if section.figure:
        from .plots import as_svg

        data = base64.b64encode(as_svg(section.figure)).decode()
        image = f'<img alt="Plot: {safe(section.title)}" src="data:image/svg+xml;base64,{data}">'
    if body or image:
        parts.append(f'<div class="beside">{f"<div>{body}</div>" * bool(body)}{image}</div>')
    return "<section>\n" + "\n".join(parts) + "\n</section>"


def is_own_page(path: Path, title: str) -> bool:
    """Whether `html_page` wrote this file, under this title."""
    try:
        page = path.read_text(encoding="utf-8")
    except (OSError, ValueError):
        return False
    return f"<title>{safe(title)}</title>" in page and "<footer>Computed by retro " in page


def html_page(title: str, sections: Sequence[Section]) -> str:
    links = " ".join(f'<a href="#s{i}">{safe(each.title)}</a>' for i, each in enumerate(sections) if each.level == 1)
    body = "\n".join(html_section(section, i) for i, section in enumerate(sections))
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{safe(title)}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{safe(title)}</h1>\n"
        f"<nav>{links}</nav>\n{body}\n<footer>Computed by retro {__version__}.</footer>\n</body>\n</html>\n"
    )


def markdown(sections: Sequence[Section], pictures: Mapping[Any, str] | None = None, demote: int = 0) -> str:
    """`pictures` has the address of each figure that is to be shown. `demote` makes room for a title."""

    def text(words: str) -> str:
        escaped = re.sub(r"([\\`*_\[\]|~$]|^[#+=-](?![\d.]|$))", r"\\\1", escape(printable(words), quote=False))
        return escaped.strip()

    def row(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    blocks = []
    for section in sections:
        blocks += [f"{'#' * (section.level + demote)} {text(section.title)}"] * bool(section.title)
        blocks += map(text, section.text)
        blocks += [f"- **{text(name)}:** {text(value)}" for name, value in section.facts.items()]
        if table := section.table:
            rule = row("--:" if table.is_right(i) else "---" for i in range(len(table.columns)))
            blocks.append(
                "\n".join([row(map(text, table.columns)), rule, *(row(map(text, cells)) for cells in table.rows)])
            )
        blocks += map(text, section.notes)
        if pictures and section.figure in pictures:
            blocks.append(f"![{text(section.title)}]({quote(pictures[section.figure])})")
    return "\n\n".join(blocks) + "\n"
