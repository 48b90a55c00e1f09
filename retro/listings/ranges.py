"""Reading a file, or the range of its lines that a user names."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from ..support.errors import InputError
from .libraries import LibraryFile
from .limits import read_data

RANGE = re.compile(r"(?:(?P<path>.+):)?(?P<first>[0-9]{1,30})[-\N{EN DASH}](?P<last>[0-9]{1,30})?")


class FileLines(NamedTuple):
    """A file's text, or some lines of it."""

    name: str
    text: str
    first_line: int = 1


def read_lines(where: str | Path, listing: LibraryFile | None = None, folder: Path | None = None) -> str:
    """The text at "PATH", "PATH:FIRST-LAST" or "PATH:FIRST-". Lines count from 1, and both ends are included.

    A range with no path is of the `listing`. A file whose name looks like a range is read whole. Paths are from the
    `folder`, if one is given.
    """
    return lines_at(where, listing, folder).text


def lines_at(where: str | Path, listing: LibraryFile | None = None, folder: Path | None = None) -> FileLines:
    named = range_named(where, folder)
    if not named:
        return FileLines(str(where), read_data(path_in(folder, where)))
    if named["path"]:
        name, text = named["path"], read_data(path_in(folder, named["path"]))
    elif listing:
        name, text = listing
    else:
        raise InputError(f"the range {where} needs its file, as in FILE:{where}")
    first, last = int(named["first"]), int(named["last"]) if named["last"] else None
    return FileLines(name, lines_between(text, first, last, name), first)


def range_named(where: str | Path, folder: Path | None = None) -> re.Match[str] | None:
    """The parts of a range, or None if this is simply a path."""
    path = path_in(folder, where)
    is_file = os.path.exists(path) and not os.path.isdir(path)
    return None if is_file else RANGE.fullmatch(str(where).strip())


def path_in(folder: Path | None, name: str | Path) -> str | Path:
    return folder / name if folder else name


def lines_between(text: str, first: int, last: int | None, name: str) -> str:
    lines = text.removesuffix("\n").split("\n") if text else []  # splitlines would also split at a new page
    spelling = f"{first}-{'' if last is None else last}"
    if 0 in (first, last):
        raise InputError(f"the range {spelling} is outside {name}, whose lines are counted from 1")
    if last is not None and last < first:
        raise InputError(f"the range {spelling} is backwards; give its first line first, as in {last}-{first}")
    if (last or first) > len(lines):
        extent = f"whose last line is {len(lines)}" if lines else "which is empty"
        raise InputError(f"the range {spelling} is outside {name}, {extent}")
    return "".join(f"{line}\n" for line in lines[first - 1 : last])
