"""Keeping users' text as text, on a terminal and in CSV."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable


def printable(text: str) -> str:
    """The text on one line, with any control character from a user's file shown and not obeyed."""
    if text.isprintable():
        return text
    return "".join(map(printable_character, text))


def printable_character(character: str) -> str:
    if character.isspace():
        return " "
    if unicodedata.category(character).startswith("C"):  # control, format, private and unassigned
        return character.encode("unicode_escape").decode()
    return character


def csv_cell(value: object) -> object:
    """A value that is safe in a CSV file. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    is_negative_number = re.fullmatch(r"-[\d.]+(e[+-]?\d+)?", text)
    if text.lstrip().startswith(("=", "+", "-", "@")) and not is_negative_number:
        return "'" + text
    return text


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(csv_cell, row) for row in rows)
    return buffer.getvalue()


def joined(items: Iterable[str]) -> str:
    """A list as a sentence has it: "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def lines_phrase(lines: range) -> str:
    return f"line {lines.start}" if len(lines) == 1 else f"lines {lines.start}-{lines[-1]}"
