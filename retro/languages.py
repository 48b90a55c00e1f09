"""The languages in which a listing may be written. A translator is imported only when a listing needs it."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from .listings import Program, read_listing
from .listings.libraries import LISTING_SUFFIXES, LibraryFile, LibraryPaths, read_library
from .support.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Language:
    """`name` is also that of its package, whose module `program` has `translated(text, dialect, name, files)`."""

    name: str
    title: str  # as a sentence has it
    dialects: tuple[str, ...]
    has_double: bool = False  # a second length of real, whose machine may be chosen
    has_machine_constants: bool = False  # routines that give them, so that `translated` takes `own_constants` too

    @property
    def suffixes(self) -> tuple[str, ...]:
        return LISTING_SUFFIXES[self.name]

    def translate(
        self,
        text: str,
        dialect: str | None,
        name: str,
        library: LibraryPaths = None,
        double: str | None = None,
        own_constants: bool = False,
    ) -> Program:
        if double is not None and not self.has_double:
            raise InputError(f"double does not go with {name}, since {self.title} has only one length of real")
        if own_constants and not self.has_machine_constants:
            raise InputError(f"own_constants does not go with {name}, since {self.title} has no R1MACH to keep")
        options = {"own_constants": True} if own_constants else {}
        # A library's folder may well hold the listing itself.
        files = tuple(file for file in read_library(library, self.name) if file.text != text)
        program: Program = import_module(f"retro.{self.name}.program").translated(text, dialect, name, files, **options)
        return program.with_double(double)


# A file with no language's suffix is taken to be in the first.
LANGUAGES = [
    Language(name="algol", title="ALGOL", dialects=("whetstone", "report")),
    Language(name="fortran", title="FORTRAN", dialects=("iv", "77"), has_double=True, has_machine_constants=True),
]
SUFFIXES = {suffix: language for language in LANGUAGES for suffix in language.suffixes}
# The code that works on a listing's behalf. Whoever searches the stack for a user's own line passes over these.
FOLDERS = [Path(__file__).with_name(package) for package in ("listings", *(language.name for language in LANGUAGES))]


def language_of(*paths: str | Path) -> Language:
    """The language that the suffixes of one program's files show."""
    shown = {SUFFIXES[suffix]: path for path in paths if (suffix := Path(path).suffix.lower()) in SUFFIXES}
    if len(shown) > 1:
        files = " and ".join(f"{path} is {language.title}" for language, path in shown.items())
        raise InputError(f"a program's files must be in one language, but {files}")
    return next(iter(shown), LANGUAGES[0])


def load(
    path: str | Path,
    dialect: str | None = None,
    name: str | None = None,
    library: LibraryPaths = None,
    double: str | None = None,
    own_constants: bool = False,
) -> Program:
    """Read and translate a listing. Messages call it by `name`, or else by its path.

    With no dialect, its language picks one that suits the text. `library` gives the paths of listings, or of
    folders of them, with procedures that it does not declare. `double` is as for `Program.with_double`. `own_constants`
    keeps a FORTRAN deck's R1MACH and its kin on every machine. A slip in the listing raises ListingError.
    """
    return language_of(path).translate(read_listing(path), dialect, name or str(path), library, double, own_constants)


def translate_files(
    files: Sequence[LibraryFile],
    dialect: str | None,
    library: Sequence[str | Path],
    double: str | None,
    own_constants: bool = False,
) -> Program:
    """Translate a program that has one file or several. Those after the first are linked as a library's are."""
    first, *others = files
    language = language_of(*(file.name for file in files))
    from_library = read_library(library, language.name)
    texts = {file.text for file in others}
    others += [file for file in from_library if file.text not in texts]
    return language.translate(first.text, dialect, first.name, others, double, own_constants)
