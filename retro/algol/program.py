"""An ALGOL listing, translated once, and then run on any machine."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from pathlib import Path

from ..listings import MAX_STEPS, Failure, ListingError, Outcome, Program, read_listing
from ..listings.contents import Part
from ..listings.faults import checked_on_fault
from ..listings.libraries import LibraryFile, LibraryPaths, read_library
from ..listings.limits import RecursionLimit
from ..listings.output import Sink
from ..listings.program import dialect_called
from ..listings.ranges import FileLines
from ..machines import Context
from ..support.errors import InputError
from .catalogue import read_beside
from .dialects import DIALECTS
from .excerpts import ExcerptSource
from .linking import link
from .manual import Pages, is_manual, read_volume
from .parts import parts_of_pieces, parts_of_volume, pieces_of, with_other_text
from .selection import Selection, library_texts, select, select_program, whole_file
from .session import Session
from .translator import python_for, translate

TRANSLATION_DEPTH = 10_000  # Python's frames, for a listing that is nested as deeply as the parser allows


class Listing(Program):
    """An ALGOL 60 program, which is translated once and can then be run on any machine.

    Parameters
    ----------
    text : str or Path
        The listing, or the `Path` of its file.
    dialect : {'whetstone', 'report'}, optional
        The default is ``whetstone`` for a KDF9 text, and otherwise ``report``.
    name : str, optional
        What messages call a listing that is given as text.
    library : path or list of paths, optional
        Files, or folders of them, with the procedures that it lacks.
    main : int or str, optional
        The number or the name of a main program, if the file has several. The default is the first.
    on_fault : {'stop', 'continue'}, optional
        What an overflow or the like does.

    Attributes
    ----------
    notes : list of str
        What was chosen from its file, and what was passed over.
    printout_lines : range or None
        Where NUMAL's manual has what this example printed.

    Raises
    ------
    ListingError
        If the listing has a slip. The message gives its line and column.
    InputError
        If a file cannot be read, or another argument is wrong.

    Examples
    --------
    >>> listing = Listing("begin outreal(1, 1/3) end")
    >>> [listing.run(name).output for name in ("ibm360", "binary16")]
    ['0.3333333 ', '0.3333 ']
    """

    language = "algol"

    def __init__(
        self,
        text: str | Path | Selection,
        dialect: str | None = None,
        name: str = "the listing",
        library: LibraryPaths = None,
        *,
        main: int | str | None = None,
        on_fault: str = "stop",
    ) -> None:
        if isinstance(text, Path):
            text, name = read_listing(text), str(text)
        chosen = None if dialect is None else dialect_called(dialect, DIALECTS)
        self.main = main
        self.on_fault = checked_on_fault(on_fault)
        with RecursionLimit.at_least(TRANSLATION_DEPTH):
            selection = text if isinstance(text, Selection) else select(text, name, main)
            texts = library_texts(selection.library, read_library(library, self.language))
            source = ExcerptSource(selection.program)
            try:
                reading = read_beside(source, texts, dialect_is_chosen=chosen is not None)
            except ListingError:
                if selection.program.is_from_manual:
                    raise
                # Several programs in turn do not parse as one. Any other slip is raised again.
                selection = select_program(selection.program, main)
                source = ExcerptSource(selection.program)
                reading = read_beside(source, texts, dialect_is_chosen=chosen is not None)
            self.data = reading.data if selection.data is None else selection.data
            self.has_driver = reading.tree.has_driver
            self.installation = reading.installation
            self.dialect = chosen or self.installation.dialect
            linked = link(source, reading, self.dialect, texts)
            with linked.explaining_undeclared_names():
                self.translation = translate(linked.tree, linked.sources, self.dialect, linked.installation)
        self.sources = linked.sources
        self.library = linked.files  # only those that it needs
        self.selection = selection._replace(library=self.library)
        self.notes = list(selection.notes)
        self.printout_lines = selection.printout_lines
        cautions = (*source.cautions, *linked.warnings, *self.translation.warnings)
        self.warnings = [caution.worded(source) for caution in cautions]

    def __reduce__(self) -> tuple[Callable[..., Listing], tuple[object, ...]]:
        return translated, (self.selection, self.dialect.name, self.name, (), self.main, self.on_fault)

    @property
    def settings(self) -> dict[str, str]:
        settings = {"dialect": self.dialect.name}
        if self.main is not None:
            settings["main"] = str(self.main)
        if self.on_fault != "stop":
            settings["on_fault"] = self.on_fault
        return settings

    @property
    def settings_phrase(self) -> str:
        phrase = f"in the {self.dialect.name} dialect"
        if self.main is not None:
            phrase += f", with the main program {self.main}"
        if self.on_fault != "stop":
            phrase += ", going on after faults"
        return phrase

    def own_printout(self, file_text: str) -> FileLines | None:
        if not self.selection.program.is_from_manual:
            return None
        if not self.printout_lines:
            raise InputError(f"{self.name} gives no printout for this example")
        return FileLines(self.name, Pages(file_text).text(self.printout_lines), self.printout_lines.start)

    def check_runnable(self) -> None:
        if not self.has_driver:
            raise InputError(f"{self.name} declares procedures, but has no begin and end around them to run")

    def data_for(self, numbers: Iterable[str]) -> str:
        """The numbers as a KDF9 data tape has them, which `inreal` reads too."""
        return "".join(f"{number.replace('e', 'º')};" for number in numbers)

    def run(
        self,
        machine: Context | str = "kdf9",
        data: str | None = None,
        max_steps: int = MAX_STEPS,
        sink: Sink | None = None,
    ) -> Outcome:
        """Run the program. Without `data`, it reads whatever follows its last end.

        A failure is returned, with what was printed before it. `sink` gets the output as it comes.
        """
        self.check_runnable()
        session = Session(self.translation, machine, self.data if data is None else data, sink, self.on_fault)
        try:
            with session.running(max_steps):
                session.main()
                session.library.finish()
        except Failure as failure:
            return self.outcome(session, failure)
        return self.outcome(session, failure=None)

    def outcome(self, session: Session, failure: Failure | None) -> Outcome:
        devices = session.library.devices
        return Outcome(
            output=str(devices.printer),
            values=devices.reals_written,
            punched=str(devices.punch),
            failure=failure,
            warnings=[*self.warnings, *devices.warnings, *session.faults.warnings()],
            steps=session.runtime.steps.taken,
            figure_spans=devices.figure_spans,
            faults=session.faults.records(),
            notes=list(self.notes),
        )

    def as_python(self) -> str:
        with RecursionLimit.at_least(TRANSLATION_DEPTH):  # the trees are large and seldom wanted, so they are not kept
            reading = read_beside(self.source, self.library, dialect_is_chosen=True)
            linked = link(self.source, reading, self.dialect, self.library)
            return python_for(linked.tree, linked.sources, self.dialect, linked.installation)


@lru_cache(32)
def translated(
    text: str | Selection,
    dialect: str | None,
    name: str,
    library: tuple[LibraryFile, ...] = (),
    main: int | str | None = None,
    on_fault: str = "stop",
) -> Listing:
    """A Listing that is translated only once in each process. Stored pickles name this function."""
    return Listing(text, dialect, name, library, main=main, on_fault=on_fault)


def contents(text: str, name: str) -> list[Part]:
    """The parts of a file, in order. A listing with a slip raises ListingError, but the manual's are not parsed."""
    if is_manual(text):
        volume = read_volume(text, name)
        return with_other_text(parts_of_volume(volume), volume.pages.lines[1:])
    file = whole_file(text, name)
    with RecursionLimit.at_least(TRANSLATION_DEPTH):
        return with_other_text(parts_of_pieces(pieces_of(file)), file.text.split("\n"))


def run(
    text: str | Path,
    machine: Context | str = "kdf9",
    *,
    data: str | None = None,
    dialect: str | None = None,
    max_steps: int = MAX_STEPS,
    library: LibraryPaths = None,
    main: int | str | None = None,
    on_fault: str = "stop",
) -> Outcome:
    """Run an ALGOL 60 listing in a machine's arithmetic.

    Parameters
    ----------
    text : str or Path
        The listing, or the `Path` of its file.
    machine : str or Context, optional
        The arithmetic. The default is ``kdf9``.
    data : str, optional
        What it reads. The default is the data in its own file.
    dialect : {'whetstone', 'report'}, optional
        The default is ``whetstone`` for a KDF9 text, and otherwise ``report``.
    max_steps : int, optional
        The limit on its rounds, jumps and calls.
    library : path or list of paths, optional
        Files, or folders of them, with the procedures that it lacks.
    main : int or str, optional
        The number or the name of a main program, if the file has several. The default is the first.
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
    >>> run("begin outreal(1, 1/3) end", "cdc3300").output
    '0.333333333336 '
    """
    return Listing(text, dialect, library=library, main=main, on_fault=on_fault).run(machine, data, max_steps)
