"""Reading a library: the files from which a program may take procedures that it does not declare.

In FORTRAN they are simply the program's other files.
"""

import re
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from ..support.errors import InputError
from .limits import read_listing

MAX_LIBRARY_FILES = 5_000
MAX_LIBRARY_CHARACTERS = 20_000_000
LISTING_SUFFIXES = {
    "algol": (".a60", ".alg", ".algol"),
    "fortran": (".f", ".for", ".ftn", ".f66", ".f77"),
}  # by language
# The line that starts each page of NUMAL's manual. A volume of that is an ALGOL library, whatever its name.
MANUAL_PAGE_HEADING = re.compile(
    r"^1SECTION[ :]*+(?P<section>[0-9][0-9.]*+[A-Z]?).{0,80}?PAGE *+(?P<page>[0-9]{1,4})", re.MULTILINE | re.IGNORECASE
)
BYTES_IN_HEADING = 400  # enough for it in any encoding


class LibraryFile(NamedTuple):
    name: str  # by which messages call it
    text: str


LibraryPath = str | PathLike[str]  # of a listing, or of a folder of them
LibraryPaths = LibraryPath | Iterable[LibraryPath | LibraryFile] | None


def read_library(paths: LibraryPaths, language: str) -> tuple[LibraryFile, ...]:
    """The files at some paths, each only once. A LibraryFile may stand for a path that has been read already."""
    if isinstance(paths, str | PathLike):
        paths = [paths]
    files: dict[Path | LibraryFile, LibraryFile] = {}
    characters = 0
    for given in paths or ():
        if isinstance(given, LibraryFile):
            files[given] = given
            continue
        for path in listings_at(given, language):
            real_path = path.resolve()
            if real_path in files:
                continue
            files[real_path] = LibraryFile(str(path), read_listing(path))
            characters += len(files[real_path].text)
            if len(files) > MAX_LIBRARY_FILES:
                raise InputError(f"with {given}, the library has more than the limit of {MAX_LIBRARY_FILES:,} files")
            if characters > MAX_LIBRARY_CHARACTERS:
                limit = f"{MAX_LIBRARY_CHARACTERS:,} characters"
                raise InputError(f"with {given}, the library is longer than the limit of {limit}")
    return tuple(files.values())


def listings_at(given: LibraryPath, language: str) -> list[Path]:
    """The file itself, or a folder's listings. If no file there is known for a listing, all are taken."""
    if given == "":
        raise InputError("a library needs the path of a listing or of a folder")
    path = Path(given)
    try:
        if not path.exists():
            raise InputError(f"cannot read the library {path}: there is no such file or folder")
        if not path.is_dir():
            return [path]
        files = sorted(file for file in path.iterdir() if file.is_file() and not file.name.startswith("."))
    except OSError as error:
        raise InputError(f"cannot read the library {path}: {error.strerror}") from None
    if not files:
        raise InputError(f"the library {path} has no files; the folders inside a folder are not searched")
    return [file for file in files if is_listing(file, language)] or files


def is_listing(file: Path, language: str) -> bool:
    return file.suffix.lower() in LISTING_SUFFIXES[language] or (language == "algol" and starts_as_manual(file))


def starts_as_manual(file: Path) -> bool:
    try:
        with file.open("rb") as opened:
            start = opened.read(BYTES_IN_HEADING)
    except OSError:
        return False
    in_ascii = start.decode("ascii", errors="ignore").replace("\0", "")  # which drops what UTF-16 or a BOM adds
    return bool(MANUAL_PAGE_HEADING.match(in_ascii.lstrip()))
