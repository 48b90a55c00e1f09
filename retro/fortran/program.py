"""A FORTRAN program, translated once, and then run on any machine."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from pathlib import Path

from ..listings import MAX_STEPS, Failure, ListingError, Outcome, Program, SourceText, read_listing
from ..listings.faults import checked_on_fault
from ..listings.libraries import LibraryFile, LibraryPaths, read_library
from ..listings.limits import RecursionLimit
from ..listings.output import Sink
from ..listings.program import dialect_called
from ..machines import Context
from ..machines.registry import describe
from ..support.errors import InputError
from . import machine_constants, syntax
from .archive import contents as contents
from .archive import find_program
from .dialects import DIALECTS
from .io.given import GivenFiles, data_among, given_files
from .runtime.lengths import Lengths, lengths_for
from .session import Session
from .skipping import skipped_names, warnings_on_skipping
from .translator import Linked, python_for
from .versions import TRANSLATION_DEPTH, Version, Versions
from .words import Word, word_of


class Listing(Program):
    """A FORTRAN program, which is translated once and can then be run on any machine.

    What suits only a machine with a wider word is refused when it is run on another.

    Parameters
    ----------
    text : str or Path
        The listing, or the `Path` of its file.
    dialect : {'iv', '77'}, optional
        The default is ``iv``, unless a unit that is reached has a form of FORTRAN 77, or the machine is one of
        DEC's.
    name : str, optional
        What messages call a listing that is given as text.
    library : path or list of paths, optional
        Files, or folders of them, with the procedures that it lacks.
    double : str, optional
        The machine for DOUBLE PRECISION. The default is the machine's own, or a stand-in of twice the length.
    own_constants : bool, optional
        Keep the deck's R1MACH and its kin, even where they are set for another machine.
    main : int or str, optional
        The number or the name of a main program, if the file has several. The default is the first.
    skip : str or list of str, optional
        Subprograms whose calls are to do nothing.
    files : dict, optional
        The text or the `Path` that each unit, or each name in an OPEN, is to hold.
    on_fault : {'stop', 'continue'}, optional
        What an overflow or the like does.
    entry : str, optional
        For `subprogram`: the one to be called in place of the main program. An empty name stands for the first.

    Attributes
    ----------
    notes : list of str
        What was chosen from its file, and what was passed over.

    Raises
    ------
    ListingError
        If the listing has a slip. The message gives its line and column.
    InputError
        If a file cannot be read, or another argument is wrong.

    Examples
    --------
    >>> listing = Listing("      PRINT 1, 1./3\\n    1 FORMAT (F10.8)\\n      END")
    >>> [listing.run(name).output.strip() for name in ("ibm360", "vax")]
    ['0.33333331', '0.33333334']
    """

    language = "fortran"
    usual_machine = "ibm360"
    reads_cards = True
    has_carriage_control = True

    def __init__(
        self,
        text: str | Path,
        dialect: str | None = None,
        name: str = "the listing",
        library: LibraryPaths = None,
        double: str | None = None,
        own_constants: bool = False,
        *,
        main: int | str | None = None,
        skip: str | Iterable[str] = (),
        files: GivenFiles | None = None,
        on_fault: str = "stop",
        entry: str | None = None,
    ) -> None:
        if isinstance(text, Path):
            text, name = read_listing(text), str(text)
        self.chosen_dialect = None if dialect is None else dialect_called(str(dialect), DIALECTS).name
        self.double = None if double is None else describe(double).arithmetic.name
        self.own_constants = own_constants
        self.main = main
        self.skip = skipped_names(skip)
        self.files = given_files(files)
        self.on_fault = checked_on_fault(on_fault)
        all_files = [LibraryFile(name, text), *read_library(library, self.language)]
        with RecursionLimit.at_least(TRANSLATION_DEPTH):
            dispensable = () if own_constants else machine_constants.ROUTINES
            found = find_program(all_files, main, entry, self.skip, dispensable)
            self.entry, self.notes, self.notes_without_data = found.entry, found.notes, found.notes_without_data
            self.library, self.sources = tuple(found.files[1:]), tuple(found.sources)
        self.data, self.cautions = found.data, found.warnings
        self.versions = Versions(found.units, self.sources, self.entry, self.skip, own_constants)
        self.take(self.versions.first(self.chosen_dialect))

    def take(self, version: Version) -> None:
        self.translation, self.later_form, self.unusable, self.linked = version
        self.dialect = self.translation.dialect
        self.text_warnings = [caution.worded(self.source) for caution in self.cautions]
        if self.linked:
            self.text_warnings += warnings_on_skipping(self.skip, self.linked.skipped)

    def __reduce__(self) -> tuple[Callable[..., Listing], tuple[object, ...]]:
        texts = self.text, self.chosen_dialect, self.name, self.library
        choices = self.double, self.own_constants, self.main, self.skip, tuple(self.files.items()), self.on_fault
        return translated, (*texts, *choices)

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
        if self.main is not None:
            settings["main"] = str(self.main)
        if self.skip:
            settings["skip"] = ",".join(self.skip)
        if self.on_fault != "stop":
            settings["on_fault"] = self.on_fault
        return settings

    @property
    def settings_phrase(self) -> str:
        phrase = f"in the {self.dialect.name} dialect"
        if self.double:
            phrase += f", with {self.double} for DOUBLE PRECISION"
        if self.own_constants:
            phrase += ", with its own machine constants"
        if self.main is not None:
            phrase += f", with the main program {self.main}"
        if self.skip:
            phrase += f", skipping {', '.join(self.skip)}"
        if self.on_fault != "stop":
            phrase += ", going on after faults"
        return phrase

    def notes_for(self, data: str | None) -> list[str]:
        return list(self.notes if data_among(self.files, data) is None else self.notes_without_data)

    def double_on(self, machine: str) -> str | None:
        if self.linked and self.linked.uses_double:
            return lengths_for(machine, self.double).double.ctx.name
        return None

    def with_double(self, double: str | None) -> Listing:
        return self.twin(double=None if double is None else describe(double).arithmetic.name)

    def settled_for(self, machine: Context | str) -> Listing:
        try:
            return self.translated_for(machine)
        except ListingError:  # which a run on that machine will report
            return self.twin(chosen_dialect=self.chosen_dialect or word_for(machine).dialect or self.dialect.name)

    def translated_for(self, machine: Context | str) -> Listing:
        """The same as `settled_for`, but it raises ListingError if the listing does not suit the machine's word."""
        version = self.versions.of(word_for(machine), self.chosen_dialect)
        twin = self.twin(chosen_dialect=version.translation.dialect.name)
        twin.take(version)
        return twin

    def twin(self, **changes: object) -> Listing:
        twin = object.__new__(Listing)  # `copy` would go through __reduce__, and so give a shared listing
        vars(twin).update(vars(self), **changes)
        return twin

    def check_runnable(self) -> None:
        if not self.linked or self.entry:
            raise InputError(f"{self.name} has subprograms, but no main program to run; give the file of that too")

    def data_for(self, numbers: Iterable[str]) -> str:
        """One number on each card. That suits only list-directed input, so a READ with a format is refused."""
        units = self.linked.units if self.linked else []
        statements = [statement for unit in units for statement in unit.scope.unit.input_output]
        for read in (statement for statement in statements if statement.verb == "READ"):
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
        """Run the program. Without `data`, it reads those in its own file.

        A failure is returned, with what was printed before it. `sink` gets the output as it comes.
        `seed` is for a stochastic double length, which otherwise takes the seed of the machine. With `is_saving`,
        what it writes on other units goes to the outcome's `files`, and never to the printer.
        """
        self.check_runnable()
        lengths = lengths_for(machine, self.double, seed)
        listing = self.translated_for(lengths.single.ctx)
        assert listing.linked
        notes = self.notes_for(data)
        data = data_among(self.files, data)
        session = listing.session(listing.linked, lengths, data, sink, is_saving)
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
            warnings=listing.text_warnings + session.warnings(),
            steps=session.runtime.steps.taken,
            figure_spans=files.figure_spans,
            faults=session.faults.records(),
            files=files.written(),
            notes=notes,
        )

    def session(
        self, linked: Linked, lengths: Lengths, data: str | None, sink: Sink | None = None, is_saving: bool = False
    ) -> Session:
        """A session of some units, less any routine of constants that does not suit the machine.

        The listing must be the one that `translated_for` gives for that machine.
        """
        if not self.own_constants:
            linked = machine_constants.linked_for_machine(self.translation, linked, self.entry, self.unusable, lengths)
        cards = self.data if data is None else data
        session = Session(self.translation, linked, lengths, cards, sink, self.on_fault, self.files, is_saving)
        if data is None:
            session.runtime.files.cards.doubt_first_blanks()
        return session

    def as_python(self) -> str:
        with RecursionLimit.at_least(TRANSLATION_DEPTH):
            return python_for([unit.scope.unit for unit in self.translation.units], self.sources, self.dialect)


def word_for(machine: Context | str) -> Word:
    return word_of(describe(machine).arithmetic.name if isinstance(machine, str) else machine.name)


@lru_cache(32)
def translated(
    text: str,
    dialect: str | None,
    name: str,
    library: tuple[LibraryFile, ...] = (),
    double: str | None = None,
    own_constants: bool = False,
    main: int | str | None = None,
    skip: tuple[str, ...] = (),
    files: tuple[tuple[int | str, str], ...] = (),
    on_fault: str = "stop",
) -> Listing:
    """A Listing that is translated only once in each process. Stored pickles name this function."""
    return Listing(
        text, dialect, name, library, double, own_constants, main=main, skip=skip, files=files, on_fault=on_fault
    )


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
    main: int | str | None = None,
    skip: str | Iterable[str] = (),
    files: GivenFiles | None = None,
    on_fault: str = "stop",
) -> Outcome:
    """Run a FORTRAN listing in a machine's arithmetic.

    Parameters
    ----------
    text : str or Path
        The listing, or the `Path` of its file.
    machine : str or Context, optional
        The arithmetic. The default is ``ibm360``.
    data : str, optional
        What it reads. The default is the data in its own file.
    dialect : {'iv', '77'}, optional
        The default is ``iv``, unless a unit that is reached has a form of FORTRAN 77, or the machine is one of
        DEC's.
    double : str, optional
        The machine for DOUBLE PRECISION. The default is the machine's own, or a stand-in of twice the length.
    max_steps : int, optional
        The limit on its rounds, jumps and calls.
    library : path or list of paths, optional
        Files, or folders of them, with the procedures that it lacks.
    own_constants : bool, optional
        Keep the deck's R1MACH and its kin, even where they are set for another machine.
    main : int or str, optional
        The number or the name of a main program, if the file has several. The default is the first.
    skip : str or list of str, optional
        Subprograms whose calls are to do nothing.
    files : dict, optional
        The text or the `Path` that each unit, or each name in an OPEN, is to hold.
    on_fault : {'stop', 'continue'}, optional
        What an overflow or the like does.

    Returns
    -------
    Outcome
        What it printed, and the reals that it wrote. A failure is returned in it, and is not raised.

    Raises
    ------
    ListingError
        If the listing has a slip. The message gives its line and column.
    InputError
        If a file cannot be read, or another argument is wrong.

    Examples
    --------
    >>> run("      PRINT *, 1./3\\n      END", "binary32").output.split()
    ['0.333333343']
    """
    listing = Listing(
        text,
        dialect,
        library=library,
        double=double,
        own_constants=own_constants,
        main=main,
        skip=skip,
        files=files,
        on_fault=on_fault,
    )
    return listing.run(machine, data, max_steps)
