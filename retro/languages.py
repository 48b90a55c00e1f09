"""The languages in which a listing may be written. A translator is imported only when a listing needs it."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from .listings import Program, read_listing
from .listings.libraries import LISTING_SUFFIXES, LibraryPaths, read_library


@dataclass(frozen=True)
class Language:
    """`name` is also that of its package, whose module `program` has `translated(text, dialect, name, files)`."""

    name: str
    suffixes: tuple[str, ...]

    def translate(self, text: str, dialect: str | None, name: str, library: LibraryPaths = None) -> Program:
        files = read_library(library, self.name)
        return import_module(f"retro.{self.name}.program").translated(text, dialect, name, files)


# A file with none of these suffixes is taken to be in the first language.
LANGUAGES = [
    Language("algol", suffixes=LISTING_SUFFIXES["algol"]),
]
SUFFIXES = {suffix: language for language in LANGUAGES for suffix in language.suffixes}
# The code that works on a listing's behalf. Whoever searches the stack for a user's own line passes over these.
FOLDERS = [Path(__file__).with_name(package) for package in ("listings", *(language.name for language in LANGUAGES))]


def language_of(path: str | Path) -> Language:
    return SUFFIXES.get(Path(path).suffix.lower(), LANGUAGES[0])


def load(
    path: str | Path, dialect: str | None = None, name: str | None = None, library: LibraryPaths = None
) -> Program:
    """Read and translate a listing. Messages call it by `name`, or else by its path.

    With no dialect, its language picks one that suits the text. `library` gives the paths of listings, or of
    folders of them, with procedures that it does not declare. A slip in the listing raises ListingError.
    """
    return language_of(path).translate(read_listing(path), dialect, name or str(path), library)
