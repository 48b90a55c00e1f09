"""The package's own files, whether it is installed as a folder or imported from a zip file."""

import hashlib
import os
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from .errors import InputError

PACKAGES = ("retro", "algol_ports")
SOURCE_SUFFIXES = (".py", ".pyc", ".c", ".h", ".toml")  # a .pyc counts only where it stands in for its source


def read_bytes(file: Traversable) -> bytes:
    """The contents of one of the package's files, with its line ends as \\n."""
    try:
        return file.read_bytes().replace(b"\r\n", b"\n")
    except OSError as error:
        reason = error.strerror or "it is missing"  # a zip file gives no reason
        raise InputError(f"cannot read {file}: {reason}; install retro again") from None


def data_text(package: str, name: str) -> str:
    """The text of a data file that comes with a package."""
    return read_bytes(files(package).joinpath(name)).decode("utf-8")


def with_example_found(argument: str) -> str:
    """Where there is no folder of examples, examples/NAME means the installed copy, so that it runs anywhere."""
    if not argument.startswith("examples/") or Path("examples").exists():
        return argument
    installed = Path(__file__).parent.parent / argument
    return str(installed) if os.path.isfile(installed) else argument


def sources(folder: Traversable, path: str, without: tuple[str, ...]) -> Iterator[tuple[str, bytes]]:
    """The path and contents of each source file under a folder, in a fixed order."""
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.name.startswith(".") or entry.name in ("__pycache__", *without):
            continue
        if entry.is_dir():
            yield from sources(entry, f"{path}/{entry.name}", without)
        elif entry.name.endswith(SOURCE_SUFFIXES):
            yield f"{path}/{entry.name}", read_bytes(entry)


@cache
def source_digest(without: tuple[str, ...] = ()) -> str:
    """A hash of every source file of both packages, except those in folders that have a name in `without`."""
    digest = hashlib.sha256()
    for package in PACKAGES:
        for path, contents in sources(files(package), package, without):
            digest.update(f"{path} {len(contents)}\n".encode() + contents)
    return digest.hexdigest()
