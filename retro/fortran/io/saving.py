"""Saving the files that a run wrote. A listing chose their names, so no name is trusted as a path."""

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from ...support.errors import InputError
from ...support.files import inputs, write_text

LONGEST_NAME = 200  # bytes, which leaves room for a number and for PARTIAL
PARTIAL = ".partial"
UNSAFE = re.compile(
    r"^[.-]|[^\w.+-]|\.$"
)  # a first dot hides a file, a dash makes a flag, and Windows drops a last dot
DEVICE = re.compile(r"(CON|PRN|AUX|NUL|(COM|LPT)[0-9¹²³])(\.|$)", re.IGNORECASE)  # on Windows, in every folder


def check_folder(folder: str | Path) -> None:
    """Refuse a folder in which no file could be saved. It need not exist yet, and is not made."""
    if not str(folder).strip() or "\0" in str(folder):
        raise InputError("give the name of a folder in which to save the files")
    path = Path(folder).absolute()
    nearest = next(whereabouts for whereabouts in (path, *path.parents) if os.path.lexists(whereabouts))
    if not os.path.isdir(nearest):
        raise InputError(f"cannot save files in {folder}: {'it' if nearest == path else nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot save files in {folder}: there is no permission to write in {nearest}")


def save_files(
    folder: str | Path, files: Mapping[str, str], protected_paths: Iterable[str | Path] = (), is_partial: bool = False
) -> dict[str, Path]:
    """Write each file directly in the folder, whole or not at all, and return where each went.

    A file gets a numbered name if its own is taken by another of them, by a protected path, by an input of the running
    command or by anything but a plain file. `is_partial` is for a run that failed: its files get an ending of their
    own, so that they do not replace those of a run that succeeded.
    """
    check_folder(folder)
    protected = {identity(Path(path)) for path in (*protected_paths, *inputs.get([]))}
    paths = paths_for(files, Path(folder), protected, PARTIAL if is_partial else "")
    for name, text in files.items():
        write_text(paths[name], text)
    return {name: paths[name] for name in files}


def paths_for(names: Iterable[str], folder: Path, protected: set[object], ending: str) -> dict[str, Path]:
    paths: dict[str, Path] = {}
    taken: set[str] = set()  # in one letter case, as some systems compare them
    tries: Counter[str] = Counter()
    for name in sorted(names, key=lambda name: safe_name(name) != name):  # one that is safe has first claim to itself
        safe = safe_name(name)
        while name not in paths:
            tries[safe.casefold()] += 1
            path = folder / (numbered(safe, tries[safe.casefold()]) + ending)
            if path.name.casefold() not in taken and may_be_written(path, protected):
                taken.add(path.name.casefold())
                paths[name] = path
    return paths


def safe_name(name: str) -> str:
    """The last part of a path, as a name that is only a plain file's on every system."""
    last_part = re.split(r"[/\\]", unicodedata.normalize("NFC", name).rstrip("/\\"))[-1]
    cut = last_part.encode(errors="replace")[:LONGEST_NAME].decode(errors="ignore")
    safe = UNSAFE.sub("_", cut)
    return f"_{safe}" if not safe or DEVICE.match(safe) else safe


def numbered(name: str, number: int) -> str:
    stem, extension = os.path.splitext(name)
    return name if number == 1 else f"{stem}-{number}{extension}"


def may_be_written(path: Path, protected: set[object]) -> bool:
    if os.path.islink(path) or (os.path.exists(path) and not os.path.isfile(path)):
        return False
    return identity(path) not in protected


def identity(path: Path) -> object:
    """What all the paths to one file have in common, whether or not it exists yet."""
    try:
        status = path.stat()
    except OSError:
        return os.path.realpath(path).casefold()
    return status.st_dev, status.st_ino


def notes_on_saving(paths: Mapping[str, Path]) -> list[str]:
    """What to tell the user of the result of `save_files`."""
    if not paths:
        return ["the run wrote no file to save"]
    return [f"saved {path}" if path.name == name else f"saved {name!r} as {path}" for name, path in paths.items()]
