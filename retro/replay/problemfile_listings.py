"""Reading a problem file's run of a listing, with the files that it names."""

from dataclasses import dataclass
from pathlib import Path

from .. import languages, published
from ..expressions import plain_number
from ..listings import MAX_STEPS, Program, read_lines, read_listing
from ..listings.libraries import LibraryFile
from ..listings.program import HIGHEST_STEP_LIMIT
from ..listings.ranges import range_named
from ..support.errors import InputError, shorten
from .listings import GivenFile, ListingRecipe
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

    def lines(self, where: str, listing: LibraryFile) -> str:
        """A file's text, or a range of its lines or of the listing's."""
        if self.built_in:
            return published.file_text(where)
        return read_lines(where.replace("\\", "/"), listing, self.folder)


def read_listing_run(case: TomlTable, run: TomlTable, files: NamedFiles) -> ListingRecipe:
    """Read and translate a run's listing, and read its data."""
    table = case | run
    for key in (*EQUATION_KEYS, "method", *SETTINGS):
        if key in table:
            raise InputError(f"a program takes the place of equations and method, so {key} cannot go with it")
    listings = program_files(table, files)
    given = given_files(table, files, listings[0])
    program = languages.language_of(listings).translate_files(
        listings,
        name_or_number(table, "dialect"),
        library_of(table, files),
        main=name_or_number(table, "main"),
        skip=items(table, "skip", str),
        files=[(file.key, file.text) for file in given],
        double=get(table, "double", str, None),
        own_constants=get(table, "own_constants", bool, False),
        on_fault=get(table, "on_fault", str, None),
    )
    program.check_runnable()
    data = read_listing_data(table, program, files, listings[0])
    max_steps = whole_number(table.get("max_steps", MAX_STEPS), 1, HIGHEST_STEP_LIMIT)
    where = table.get("data")
    data_range = where if isinstance(where, str) and range_named(where, files.folder) else ""
    return ListingRecipe(get(run, "name", str, Path(program.name).stem), program, data, max_steps, data_range, given)


def program_files(table: TomlTable, files: NamedFiles) -> list[LibraryFile]:
    """The listings that the key `program` names. It gives one path, or a list of them."""
    names = items(table, "program", str)
    if not names or not all(name.strip() for name in names):
        raise InputError("program needs the path of a listing, or a list of such paths")
    return [LibraryFile(files.path(name).name, files.listing(name)) for name in names]


def name_or_number(table: TomlTable, key: str) -> str | None:
    """A key such as `dialect`, for which a number such as 77 needs no quotes."""
    if type(table.get(key)) is int:
        return str(table[key])
    return get(table, key, str, None)


def given_files(table: TomlTable, files: NamedFiles, listing: LibraryFile) -> tuple[GivenFile, ...]:
    """The table `files`, which gives a path or a range of lines for each unit or name."""
    given = []
    for key, where in get(table, "files", dict, TomlTable()).items():
        if isinstance(where, dict):
            raise InputError(f'in files, a name that has a dot needs quotes, as in "{key}.dat" = "cards.txt"')
        if not isinstance(where, str) or not where.strip():
            raise InputError(
                f"in files, {shorten(key)} needs a path or a range of lines in quotes, not {shorten(where)}"
            )
        given.append(GivenFile(key, where, files.lines(where, listing)))
    return tuple(given)


def library_of(table: TomlTable, files: NamedFiles) -> list[Path]:
    """The listings and folders that the key `library` names. It gives one path, or a list of them."""
    names = items(table, "library", str)
    if not all(name.strip() for name in names):  # it would stand for the problem file's own folder
        raise InputError("library needs the path of a listing or of a folder")
    return [files.path(name) for name in names]


def read_listing_data(table: TomlTable, program: Program, files: NamedFiles, listing: LibraryFile) -> str | None:
    """The text that a listing is to read. The key `data` gives a file, a range, or a list of numbers or cards."""
    if "data" not in table:
        return None
    entries = table["data"]
    if not isinstance(entries, list):
        return files.lines(get(table, "data", str, ""), listing)
    if program.reads_cards and all(map(is_quoted, entries)):
        return "".join(f"{card}\n" for card in entries)
    return program.data_for(map(plain_number, entries))


def is_quoted(entry: object) -> bool:
    return isinstance(entry, str) and not isinstance(entry, Digits)
