"""Keeping users' text as text, on a terminal and in CSV."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable
from typing import Any


def printable(text: str) -> str:
    """One line, in which a control character from a user's file is shown and not obeyed."""
    if text.isprintable():
        return text
    return "".join(
        " " if c.isspace() else c.encode("unicode_escape").decode() if unicodedata.category(c)[0] == "C" else c
        for c in text
    )


def csv_cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if not isinstance(value, str):
        return value
    value = printable(value)
    is_formula = value.lstrip()[:1] in ("=", "+", "-", "@") and not re.fullmatch(r"-[\d.]+(e[+-]?\d+)?", value)
    return "'" + value if is_formula else value


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(csv_cell, row) for row in rows)
    return buffer.getvalue()


def joined(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
