"""The languages in which a listing may be written. A translator is imported only when a listing needs it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from .listings import Program, read_data, read_listing
from .listings.contents import Part
from .listings.libraries import LISTING_SUFFIXES, LibraryFile, LibraryPaths, read_library
from .listings.recognition import looks_like_fortran
from .support.errors import InputError, unknown

# Each choice that not every language has, with the reason why one may lack it.
WHY_LACKING = {
    "double": "has only one length of real",
    "own_constants": "has no R1MACH to keep",
    "skip": "procedures cannot be skipped",
    "files": "reads only its data",
}


@dataclass(frozen=True, kw_only=True)
class Language:
    """`name` is also that of its package.

    The module `program` there has `translated(text, dialect, name, library, **choices)` and `contents(text, name)`.
    """

    name: str
    title: str  # as a sentence has it
    dialects: tuple[str, ...]
    choices: tuple[str, ...]  # the keywords that `translate` takes, which are also keys of a problem file

    @property
    def suffixes(self) -> tuple[str, ...]:
        return LISTING_SUFFIXES[self.name]

    @property
    def translator(self) -> ModuleType:
        return import_module(f"retro.{self.name}.program")

    def contents(self, text: str, name: str) -> list[Part]:
        """The parts of a file, in order."""
        parts: list[Part] = self.translator.contents(text, name)
        return parts

    def translate(
        self, text: str, dialect: str | None, name: str, library: LibraryPaths = None, **choices: Any
    ) -> Program:
        """The choices are as for the language's `Listing`. One that is None, False or empty is not made."""
        made: dict[str, Any] = {key: frozen(value) for key, value in choices.items()}
        made = {key: value for key, value in made.items() if value is not None and value is not False and value != ()}
        for key in made:
            if key in WHY_LACKING and key not in self.choices:
                raise InputError(f"{key} does not go with {name}, since {self.title} {WHY_LACKING[key]}")
            if key not in self.choices:
                raise unknown("choice", key, self.choices)
        double = made.pop("double", None)  # one translation serves for any
        # A library's folder may well hold the listing itself.
        files = tuple(file for file in read_library(library, self.name) if file.text != text)
        program: Program = self.translator.translated(text, dialect, name, files, **made)
        return program.with_double(double)

    def translate_files(
        self, listings: Sequence[LibraryFile], dialect: str | None, library: LibraryPaths = None, **choices: Any
    ) -> Program:
        """Translate a program that has one file or several. Those after the first are linked as a library's are."""
        first, *others = listings
        texts = {file.text for file in others}
        others += [file for file in read_library(library, self.name) if file.text not in texts]
        return self.translate(first.text, dialect, first.name, others, **choices)


def frozen(choice: object) -> object:
    """A choice in a form by which its translation can be remembered: with tuples, and with a file's present text."""
    if isinstance(choice, Mapping):
        return frozen(list(choice.items()))
    if isinstance(choice, list | tuple | set):
        return tuple(map(frozen, choice))
    return read_data(choice) if isinstance(choice, Path) else choice


ALGOL = Language(name="algol", title="ALGOL", dialects=("whetstone", "report"), choices=("main", "on_fault"))
FORTRAN = Language(
    name="fortran",
    title="FORTRAN",
    dialects=("iv", "77"),
    choices=("main", "on_fault", "double", "own_constants", "skip", "files"),
)
LANGUAGES = [ALGOL, FORTRAN]
BY_NAME = {language.name: language for language in LANGUAGES}
SUFFIXES = {suffix: language for language in LANGUAGES for suffix in language.suffixes}
# The code that works on a listing's behalf. Whoever searches the stack for a user's own line passes over these.
FOLDERS = [Path(__file__).with_name(package) for package in ("listings", *(language.name for language in LANGUAGES))]


def language_of(files: Sequence[LibraryFile]) -> Language:
    """The language that the suffixes of one program's files show, or if none does, the text of the first."""
    shown = {SUFFIXES[suffix]: name for name, _ in files if (suffix := Path(name).suffix.lower()) in SUFFIXES}
    if len(shown) > 1:
        names = " and ".join(f"{name} is {language.title}" for language, name in shown.items())
        raise InputError(f"a program's files must be in one language, but {names}")
    if shown:
        return next(iter(shown))
    return FORTRAN if looks_like_fortran(files[0].text) else ALGOL


def load(
    path: str | Path, dialect: str | None = None, name: str | None = None, library: LibraryPaths = None, **choices: Any
) -> Program:
    """Read and translate a listing. Messages call it by `name`, or else by its path.

    With no dialect, its language picks one that suits the text. `library` gives the paths of listings, or of folders of
    them, with procedures that it does not declare. The choices are among its `Language.choices`, such as `main` and
    `double`. A slip in the listing raises ListingError.
    """
    file = LibraryFile(str(path), read_listing(path))
    return language_of([file]).translate(file.text, dialect, name or file.name, library, **choices)
