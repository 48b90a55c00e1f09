"""A FORTRAN program, translated once, and then run on any machine."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from pathlib import Path

from ..listings import MAX_STEPS, Failure, Outcome, Program, SourceText, read_listing
from ..listings.cautions import Caution
from ..listings.faults import checked_on_fault
from ..listings.libraries import LibraryFile, LibraryPaths, read_library
from ..listings.limits import RecursionLimit
from ..listings.output import Sink
from ..listings.program import dialect_called
from ..machines import Context
from ..machines.registry import describe
from ..support.errors import InputError, unknown
from . import machine_constants, syntax
from .deck_data import chosen_data
from .dialect_choice import first_later_form, translate_in_own_dialect
from .dialects import DIALECTS
from .io.given import GivenFiles, data_among, given_files
from .parser import Trailer, parse
from .runtime.lengths import Lengths, lengths_for
from .session import Session
from .translator import Linked, python_for, translate

TRANSLATION_DEPTH = 20_000  # Python's frames, for a statement that is as long as the parser allows
MOST_CHARACTERS = 4_000_000  # in all of a program's files


class Listing(Program):
    """A FORTRAN program, from its text or a `Path`. It raises ListingError if that cannot be translated.

    With no dialect, it is taken to be in `iv` unless a unit that it can reach has a FORTRAN 77 form. `library` gives
    the program's other files, as paths of listings or of folders of them. `double` names the machine for DOUBLE
    PRECISION, if it is not to be the one that goes with the machine of each run. `own_constants` keeps the deck's
    R1MACH and its kin even where they are set for another machine. `entry` is for `subprogram`: it names the one that
    is to be called in place of the main program, and an empty name stands for the first.
    """

    language = "fortran"
    usual_machine = "ibm360"
    reads_cards = True

    def __init__(
        self,
        text: str | Path,
        dialect: str | None = None,
        name: str = "the listing",
        library: LibraryPaths = None,
        double: str | None = None,
        own_constants: bool = False,
        *,
        entry: str | None = None,
        files: GivenFiles | None = None,
        on_fault: str = "stop",
    ) -> None:
        self.files = given_files(files)
        self.on_fault = checked_on_fault(on_fault)
        if isinstance(text, Path):
            text, name = read_listing(text), str(text)
        chosen = None if dialect is None else dialect_called(str(dialect), DIALECTS)
        self.double = None if double is None else describe(double).arithmetic.name
        self.library = read_library(library, self.language)
        self.sources = sources_of([LibraryFile(name, text), *self.library])
        self.own_constants = own_constants
        with RecursionLimit.at_least(TRANSLATION_DEPTH):
            deck = parse(self.sources, dispensable=() if own_constants else machine_constants.ROUTINES)
            self.entry = None if entry is None else subprogram_called(entry, deck.units)
            self.unusable: dict[str, machine_constants.SetAside] = {}  # on any machine
            if not own_constants:
                self.unusable = machine_constants.untranslatable(deck.units, self.sources, self.entry)
            units = [unit for unit in deck.units if not unit.is_function_among(self.unusable)]
            if chosen:
                self.translation = translate(units, self.sources, chosen)
                self.later_form = first_later_form(self.translation, self.entry)
            else:
                self.translation, self.later_form = translate_in_own_dialect(units, self.sources, self.entry)
        self.dialect = self.translation.dialect
        if not own_constants:
            self.unusable |= machine_constants.unlinkable(self.translation)
        start = self.translation.start(self.entry)
        self.linked = machine_constants.linked_without(self.unusable, self.translation, self.entry) if start else None
        trailer, ignored = chosen_data(deck.trailers, start.scope.unit.position.source if start else None)
        self.data = trailer.text
        self.data_warnings = [caution.worded(self.source) for caution in ignored]
        self.text_warnings = [caution.worded(self.source) for caution in deck.warnings + unread_data(trailer, units)]

    def __reduce__(self) -> tuple[Callable[..., Listing], tuple[object, ...]]:
        return translated, (
            self.text,
            self.dialect.name,
            self.name,
            self.library,
            self.double,
            self.own_constants,
            tuple(self.files.items()),
        )

    @property
    def own_sources(self) -> tuple[SourceText, ...]:
        return self.sources

    @property
    def settings(self) -> dict[str, str | bool]:
        settings: dict[str, str | bool] = {"dialect": self.dialect.name}
        if self.double:
            settings["double"] = self.double
        if self.own_constants:
            settings["own_constants"] = True
        return settings

    @property
    def settings_phrase(self) -> str:
        phrase = f"in the {self.dialect.name} dialect"
        if self.double:
            phrase += f", with {self.double} for DOUBLE PRECISION"
        if self.own_constants:
            phrase += ", with its own machine constants"
        return phrase

    def double_on(self, machine: str) -> str | None:
        if self.linked and self.linked.uses_double:
            return lengths_for(machine, self.double).double.ctx.name
        return None

    def with_double(self, double: str | None) -> Listing:
        twin = object.__new__(Listing)  # `copy` would go through __reduce__, and so give a shared listing
        vars(twin).update(vars(self), double=None if double is None else describe(double).arithmetic.name)
        return twin

    def check_runnable(self) -> None:
        if not self.linked or self.entry:
            raise InputError(f"{self.name} has subprograms, but no main program to run; give the file of that too")

    def data_for(self, numbers: Iterable[str]) -> str:
        """One number on each card. That suits only list-directed input, so a READ with a format is refused."""
        units = self.linked.units if self.linked else []
        for read in reads_in(unit.scope.unit for unit in units):
            if read.specified("FMT") and not isinstance(read.specified("FMT"), syntax.Star):
                raise InputError(
                    f"line {read.position.line} of {read.position.source.name} reads with a format, so the data's "
                    "columns matter; give data as a list of cards, each in quotes, or as a file"
                )
        return "".join(f"{number.upper()}\n" for number in numbers)

    def run(
        self,
        machine: Context | str = "ibm360",
        data: str | None = None,
        max_steps: int = MAX_STEPS,
        sink: Sink | None = None,
        seed: int | None = None,
        is_saving: bool = False,
    ) -> Outcome:
        """Run the program. Without `data`, it reads whatever follows its last END.

        A failure is returned, with what was printed before it. `sink` gets the output as it comes.
        `seed` is for a stochastic double length, which otherwise takes the seed of the machine.
        """
        self.check_runnable()
        assert self.linked
        data = data_among(self.files, data)
        session = self.session(self.linked, lengths_for(machine, self.double, seed), data, sink, is_saving)
        failure = None
        try:
            with session.running(max_steps):
                try:
                    session.start()
                    session.function("")()
                finally:
                    session.runtime.files.finish()
        except Failure as error:
            failure = error
        files = session.runtime.files
        return Outcome(
            output=str(files.printer),
            values=files.reals_written,
            punched=str(files.punch),
            failure=failure,
            warnings=self.warnings(data) + session.warnings(),
            steps=session.runtime.steps.taken,
            figure_spans=files.figure_spans,
            faults=session.faults.records(),
            files=files.written(),
        )

    def session(
        self, linked: Linked, lengths: Lengths, data: str | None, sink: Sink | None = None, is_saving: bool = False
    ) -> Session:
        """A session of some units, less any routine of constants that does not suit this machine."""
        if not self.own_constants:
            linked = machine_constants.linked_for_machine(self.translation, linked, self.entry, self.unusable, lengths)
        cards = self.data if data is None else data
        session = Session(self.translation, linked, lengths, cards, sink, self.on_fault, self.files, is_saving)
        if data is None:
            session.runtime.files.cards.doubt_first_blanks()
        return session

    def warnings(self, data: str | None) -> list[str]:
        """The warnings about the text, for a run that is given these data or else reads its own."""
        return self.text_warnings + (self.data_warnings if data is None else [])

    def as_python(self) -> str:
        with RecursionLimit.at_least(TRANSLATION_DEPTH):
            return python_for([unit.scope.unit for unit in self.translation.units], self.sources, self.dialect)


def sources_of(files: list[LibraryFile]) -> tuple[SourceText, ...]:
    sources: list[SourceText] = []
    characters = lines = 0
    for name, text in files:
        characters += len(text)
        if characters > MOST_CHARACTERS:
            raise InputError(f"with {name}, the program is longer than the limit of {MOST_CHARACTERS:,} characters")
        sources.append(SourceText(text, name, lines))
        lines += len(sources[-1].lines)
    return tuple(sources)


def subprogram_called(name: str, units: Iterable[syntax.Unit]) -> str:
    """The name of one of these units' subprograms, however it is capitalised, or of the first if it is empty."""
    kinds = (syntax.UnitKind.SUBROUTINE, syntax.UnitKind.FUNCTION)
    names = [entry.name for unit in units if unit.kind in kinds for entry in unit.entries]
    if not names:
        raise InputError("expected a SUBROUTINE or a FUNCTION in the listing")
    if name and name.upper() not in names:
        raise unknown("subprogram", name, map(str.lower, names))
    return name.upper() or names[0]


def reads_in(units: Iterable[syntax.Unit]) -> list[syntax.InputOutput]:
    return [statement for unit in units for statement in unit.input_output if statement.verb == "READ"]


def unread_data(trailer: Trailer, units: Iterable[syntax.Unit]) -> list[Caution]:
    """Cards after the last END of a program that reads nothing are more likely a unit that lacks its own END."""
    if not trailer.first_card or reads_in(units):
        return []
    return [Caution(trailer.first_card, "all that follows the last END is taken as data, but nothing reads it")]


@lru_cache(32)
def translated(
    text: str,
    dialect: str | None,
    name: str,
    library: tuple[LibraryFile, ...] = (),
    double: str | None = None,
    own_constants: bool = False,
    files: tuple[tuple[int | str, str], ...] = (),
) -> Listing:
    """A Listing that is translated only once in each process. Stored pickles name this function."""
    return Listing(text, dialect, name, library, double, own_constants, files=files)


def run(
    text: str | Path,
    machine: Context | str = "ibm360",
    *,
    data: str | None = None,
    dialect: str | None = None,
    double: str | None = None,
    max_steps: int = MAX_STEPS,
    library: LibraryPaths = None,
    own_constants: bool = False,
    files: GivenFiles | None = None,
    on_fault: str = "stop",
) -> Outcome:
    """Run a program's text. Without `data`, it reads whatever follows its last END. The rest is as for `Listing`."""
    listing = Listing(
        text, dialect, library=library, double=double, own_constants=own_constants, files=files, on_fault=on_fault
    )
    return listing.run(machine, data, max_steps)
