"""The languages in which a listing may be written. A translator is imported only when a listing needs it."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from .listings import Program, read_listing


@dataclass(frozen=True)
class Language:
    """`name` is also that of its package, which has a module `program` with `translated(text, dialect, name)`."""

    name: str
    suffixes: tuple[str, ...]

    def translate(self, text: str, dialect: str | None, name: str) -> Program:
        return import_module(f"retro.{self.name}.program").translated(text, dialect, name)


# A file with none of these suffixes is taken to be in the first language.
LANGUAGES = [
    Language("algol", suffixes=(".a60", ".alg", ".algol")),
]
SUFFIXES = {suffix: language for language in LANGUAGES for suffix in language.suffixes}
# The code that works on a listing's behalf. Whoever searches the stack for a user's own line passes over these.
FOLDERS = [Path(__file__).with_name(package) for package in ("listings", *(language.name for language in LANGUAGES))]


def language_of(path: str | Path) -> Language:
    return SUFFIXES.get(Path(path).suffix.lower(), LANGUAGES[0])


def load(path: str | Path, dialect: str | None = None, name: str | None = None) -> Program:
    """Read and translate a listing. Messages call it by `name`, or else by its path.

    With no dialect, its language picks one that suits the text. A slip in the listing raises ListingError.
    """
    return language_of(path).translate(read_listing(path), dialect, name or str(path))
