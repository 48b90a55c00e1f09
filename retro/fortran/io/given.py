"""What a file is known by, and the files that a user gives to a run."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

from ...listings import read_data
from ...support.errors import InputError, shorten
from ...support.files import tidied
from ..words import USUAL
from .limits import MAX_NAME

MESSAGES, READER, PRINTER, PUNCH = 0, 5, 6, 7
UNIT_FILE = re.compile(r"fort\.(0|[1-9][0-9]{0,9})")  # what gfortran calls the file of a unit that has no FILE=
NUMBER = re.compile(r"[+-]?[0-9]+")

Key: TypeAlias = int | str  # a file's name, or its unit if it has none
GivenFiles: TypeAlias = Mapping[Key, str | Path] | Iterable[tuple[Key, str | Path]]


def key_for_name(name: str) -> Key:
    name = name.strip()
    unit_file = UNIT_FILE.fullmatch(name)
    return int(unit_file[1]) if unit_file else name


def file_name(key: Key) -> str:
    return f"fort.{key}" if isinstance(key, int) else key


def described(key: Key) -> str:
    """What messages call a file."""
    return f"unit {key}" if isinstance(key, int) else f"the file {key!r}"


def flag_for(key: Key) -> str:
    """How to give this file to a run, for a message."""
    if isinstance(key, int) or re.fullmatch(r"[\w./-]+", key):
        return f"--file {key}=PATH"
    return f"--file {key + '=PATH'!r}"


def checked_key(key: object) -> Key:
    """The unit or the name that a user means. 3, "3" and "fort.3" are all unit 3."""
    if isinstance(key, str):
        if len(key.strip()) > MAX_NAME:
            raise InputError(f"the file's name {shorten(key)} has more than {MAX_NAME} characters")
        key = int(key.strip()) if NUMBER.fullmatch(key.strip()) else key_for_name(key)
    if isinstance(key, bool) or not isinstance(key, int | str) or key == "":
        raise InputError(f"a file is given for a unit's number or for the name in an OPEN, and not for {shorten(key)}")
    if isinstance(key, int) and not 0 <= key <= USUAL.largest:
        raise InputError(f"a unit's number is from 0 to {USUAL.largest}, so no file can be given for {shorten(key)}")
    if key == PRINTER:
        raise InputError(f"unit {PRINTER} is the printer, so it cannot be given a file to read")
    return key


def given_files(files: GivenFiles | None) -> dict[Key, str]:
    """The text of each file that a user gives as text or as a Path, under its checked key."""
    if isinstance(files, str | bytes) or not isinstance(files, Iterable | None):
        raise InputError(f"files has to map each unit or name to its text or its Path, but is {shorten(files)}")
    texts: dict[Key, str] = {}
    for entry in files.items() if isinstance(files, Mapping) else files or ():
        if not isinstance(entry, tuple) or len(entry) != 2:
            raise InputError(f"files has to map each unit or name to its text or its Path, but has {shorten(entry)}")
        key, content = checked_key(entry[0]), entry[1]
        if key in texts:
            raise InputError(f"{described(key)} is given twice")
        if not isinstance(content, str | Path):
            raise InputError(f"{described(key)} has to be given as text or as a Path, and not as {shorten(content)}")
        texts[key] = tidied(content) if isinstance(content, str) else read_data(content)
    return texts


def data_among(files: Mapping[Key, str], data: str | None) -> str | None:
    """The data that the user gave, either as such or as the file of unit 5."""
    if data is not None and READER in files:
        raise InputError(f"unit {READER} is the data, so give either the data or a file for that unit, and not both")
    return files.get(READER, data)


def other_spellings(keys: Iterable[Key]) -> dict[str, Key]:
    """Each given file under its name in one letter case, unless two of them share that."""
    by_spelling: dict[str, list[Key]] = {}
    for key in keys:
        for spelling in {str(key).casefold(), file_name(key).casefold()}:
            by_spelling.setdefault(spelling, []).append(key)
    return {spelling: sharers[0] for spelling, sharers in by_spelling.items() if len(sharers) == 1}
