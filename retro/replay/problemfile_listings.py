"""Reading a problem file's run of a listing, with the files that it names."""

from dataclasses import dataclass
from pathlib import Path

from .. import languages, published
from ..expressions import plain_number
from ..listings import MAX_STEPS, Program, read_data, read_listing
from ..listings.libraries import LibraryFile
from ..support.errors import InputError
from .listings import HIGHEST_STEP_LIMIT, ListingRecipe
from .problemfile_keys import EQUATION_KEYS
from .problemfile_toml import Digits, TomlTable, get, items
from .settings import SETTINGS, whole_number


@dataclass(frozen=True)
class NamedFiles:
    """The files that a problem file names. A built-in source's are in the package, which may be a zip file."""

    folder: Path
    built_in: bool

    def path(self, name: str) -> Path:
        return self.folder / name.replace("\\", "/")

    def listing(self, name: str) -> str:
        return published.file_text(name) if self.built_in else read_listing(self.path(name))

    def data(self, name: str) -> str:
        return published.file_text(name) if self.built_in else read_data(self.path(name))


def read_listing_run(case: TomlTable, run: TomlTable, files: NamedFiles) -> ListingRecipe:
    """Read and translate a run's listing, and read its data."""
    table = case | run
    for key in (*EQUATION_KEYS, "method", *SETTINGS):
        if key in table:
            raise InputError(f"a program takes the place of equations and method, so {key} cannot go with it")
    listings = program_files(table, files)
    double = get(table, "double", str, None)
    own_constants = get(table, "own_constants", bool, False)
    program = languages.translate_files(listings, dialect_of(table), library_of(table, files), double, own_constants)
    program.check_runnable()
    data = read_listing_data(table, program, files)
    max_steps = whole_number(table.get("max_steps", MAX_STEPS), 1, HIGHEST_STEP_LIMIT)
    return ListingRecipe(get(run, "name", str, Path(program.name).stem), program, data, max_steps)


def program_files(table: TomlTable, files: NamedFiles) -> list[LibraryFile]:
    """The listings that the key `program` names. It gives one path, or a list of them."""
    names = items(table, "program", str)
    if not names or not all(name.strip() for name in names):
        raise InputError("program needs the path of a listing, or a list of such paths")
    return [LibraryFile(files.path(name).name, files.listing(name)) for name in names]


def dialect_of(table: TomlTable) -> str | None:
    """The key `dialect`. One that is named by a number, such as 77, needs no quotes."""
    if type(table.get("dialect")) is int:
        return str(table["dialect"])
    return get(table, "dialect", str, None)


def library_of(table: TomlTable, files: NamedFiles) -> list[Path]:
    """The listings and folders that the key `library` names. It gives one path, or a list of them."""
    names = items(table, "library", str)
    if not all(name.strip() for name in names):  # it would stand for the problem file's own folder
        raise InputError("library needs the path of a listing or of a folder")
    return [files.path(name) for name in names]


def read_listing_data(table: TomlTable, program: Program, files: NamedFiles) -> str | None:
    """The text that a listing is to read. The key `data` gives a file's name, or a list of numbers or of cards."""
    if "data" not in table:
        return None
    entries = table["data"]
    if not isinstance(entries, list):
        return files.data(get(table, "data", str, ""))
    if program.reads_cards and all(map(is_quoted, entries)):
        return "".join(f"{card}\n" for card in entries)
    return program.data_for(map(plain_number, entries))


def is_quoted(entry: object) -> bool:
    return isinstance(entry, str) and not isinstance(entry, Digits)
