"""A run's units, and the statements that use them. No unit leads to a real file."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from enum import Enum
from typing import TypeAlias

from ...listings import Failure
from ...listings.counting import Steps
from ...listings.output import Output, Sink
from ...machines import Number
from ...support.errors import shorten
from ..runtime.characters import Characters
from ..runtime.storage import Storage
from .errors import TransferError
from .format_parser import FormatSlip, parse_format
from .formats import Format
from .formatted import FormattedReader, FormattedWriter
from .given import MESSAGES, PRINTER, PUNCH, READER, Key, described, file_name, flag_for, key_for_name, other_spellings
from .leftovers import obstacle_to_saving, text_of, warnings_about
from .limits import BYTES_FOR_FILE, CHARACTERS_IN_STEP, MAX_NAME, STEPS_FOR_STATEMENT, STEPS_TO_PARSE
from .listed import ListReader, ListWriter
from .media import Cards, Disk, Diversion, File, Internal, Medium, Printer, Punch, Tape, cards_in
from .transfers import Reader, TransferState, Writer
from .unformatted import UnformattedReader, UnformattedWriter


class Asterisk(Enum):
    LIST_DIRECTED = "*"


LIST_DIRECTED = Asterisk.LIST_DIRECTED
FORMATS_KEPT = 32  # of those made at run time

Unit: TypeAlias = int | Sequence[Characters] | None  # None is *, and characters are an internal file
Form: TypeAlias = Format | str | Asterisk | None  # a str is parsed when it is used, and None is unformatted


class Files:
    """The input and output of one run.

    `may_read_back` is false if the program has no way to read what it writes, except on the units in `moved_back`.
    `given` has the text of the user's files, as `given_files` returns it. `is_saving` says that the user will get the
    files that are `written`, so that their text need not be shown.
    """

    def __init__(
        self,
        storage: Storage,
        steps: Steps,
        data: str,
        sink: Sink | None,
        may_read_back: bool = True,
        moved_back: Collection[int | None] = (),
        given: Mapping[Key, str] | None = None,
        is_saving: bool = False,
    ) -> None:
        given = dict(given or {})
        self.may_read_back, self.moved_back = may_read_back, moved_back
        self.is_saving = is_saving
        self.run = TransferState(storage, steps)
        self.printer, self.punch = Output(sink), Output()
        self.reals_written: list[Number] = []
        drops_last_blanks = storage.dialect.drops_last_blanks
        printer = Printer(self.printer, self.reals_written, drops_last_blanks)
        punch = Punch(Printer(self.punch, self.reals_written, drops_last_blanks), self.run.space)
        self.figure_spans = printer.figure_spans
        self.cards = Cards(given.pop(READER, data))
        self.standard: dict[int, Medium] = {READER: self.cards, PRINTER: printer, PUNCH: punch}
        self.units = dict(self.standard)
        self.blanks_are_zeros: dict[int, bool] = {}  # for each unit whose OPEN gave BLANK=
        self.kept: dict[str, File] = {}  # the files that outlast a CLOSE, by their names in messages
        self.formats: dict[str, Format] = {}
        self.given_keys = set(given)
        self.other_spellings = other_spellings(given)
        for key, text in given.items():
            self.give(key, cards_in(text))

    def give(self, key: Key, lines: list[str]) -> None:
        self.run.space.allow_for(lines)
        file = self.kept_file(key, None)
        file.load(lines)
        if isinstance(key, int):
            self.units[key] = file

    # READ and WRITE

    def write(self, unit: Unit, format_: Form, record: int | None = None) -> Writer:
        """Begin a WRITE. `record` is its REC=."""
        medium = self.positioned(PRINTER if unit is None else unit, record)
        if format_ is None:
            return UnformattedWriter(self.run, medium)
        if medium is self.cards and not self.cards.position:
            self.run.storage.warn(f"unit {unit} is written before it is read, so it is taken for the printer")
            medium = self.standard[PRINTER]
        if isinstance(medium, Tape) and self.is_meant_for_printer(unit, medium):
            self.run.storage.warn(
                f"{medium.name} is never read back, so it is taken for the printer. --save-files FOLDER saves it"
            )
            medium = Diversion(medium, self.standard[PRINTER])
        if format_ is LIST_DIRECTED:
            return ListWriter(self.run, medium)
        return FormattedWriter(self.run, medium, self.parsed(format_))

    def read(self, unit: Unit, format_: Form, record: int | None = None) -> Reader:
        """Begin a READ. `record` is its REC=."""
        if unit is None:
            unit = READER
        medium = self.positioned(unit, record)
        if format_ is None:
            return UnformattedReader(self.run, medium)
        blanks_are_zeros = self.run.storage.dialect.blanks_are_zeros
        if isinstance(unit, int):
            blanks_are_zeros = self.blanks_are_zeros.get(unit, blanks_are_zeros)
            if isinstance(medium, Tape) and self.is_meant_for_data(medium):
                self.run.storage.warn(
                    f"nothing has been written on {medium.name}, so it reads the data. "
                    f"{flag_for(medium.key)} gives it a file of its own"
                )
                medium = self.units[unit] = self.cards
        if format_ is LIST_DIRECTED:
            return ListReader(self.run, medium)
        return FormattedReader(self.run, medium, self.parsed(format_), blanks_are_zeros)

    def is_meant_for_data(self, tape: Tape) -> bool:
        """Whether this is an empty file that a program reads while its data lie unread. Not every reader was unit 5."""
        if tape.records or tape.is_given or self.is_scratch(tape):
            return False
        return self.has_unread_data

    @property
    def has_unread_data(self) -> bool:
        return bool(self.cards.records) and not self.cards.was_read

    def is_meant_for_printer(self, unit: Unit, tape: Tape) -> bool:
        """Whether this is a file whose text could otherwise never be seen. Not every printer was unit 6."""
        if self.is_saving or self.may_read_back or unit in self.moved_back or unit == MESSAGES:
            return False
        return tape is not self.standard[PUNCH] and not tape.is_given and not self.is_scratch(tape)

    def positioned(self, unit: int | Sequence[Characters], record: int | None) -> Medium:
        """The medium of a READ or a WRITE, at the record that is to be transferred."""
        if isinstance(unit, int):
            medium = self.connected(unit)
        else:
            self.run.steps.charge(STEPS_FOR_STATEMENT + len(unit))
            medium = Internal(unit, self.run.steps)
        if isinstance(medium, Disk):
            if record is None:
                raise TransferError("wrong access", detail=f"{medium.name} is open for direct access, so it needs REC=")
            medium.seek(record)
        elif record is not None:
            raise TransferError("wrong access", detail=f"REC= needs {medium.name} to be opened with ACCESS='DIRECT'")
        return medium

    def parsed(self, format_: Format | str) -> Format:
        if isinstance(format_, Format):
            return format_
        self.run.steps.charge(len(format_) // CHARACTERS_IN_STEP)
        if format_ not in self.formats:
            self.run.steps.charge(STEPS_TO_PARSE * len(format_.rstrip()))
            if len(self.formats) == FORMATS_KEPT:
                self.formats.clear()
            try:
                self.formats[format_] = parse_format(format_)
            except FormatSlip as slip:
                detail = f"at character {slip.index + 1} of {shorten(format_.rstrip())}, {slip.cause}"
                raise TransferError("wrong format", detail=detail) from None
        return self.formats[format_]

    # Connecting units

    def connected(self, unit: int) -> Medium:
        """What a unit leads to. One that was never opened is a tape of its own."""
        self.begin_statement(unit)
        if unit not in self.units:
            self.units[unit] = self.kept_file(unit, None)
        return self.units[unit]

    def begin_statement(self, unit: int) -> None:
        self.run.steps.charge(STEPS_FOR_STATEMENT)
        if unit < 0:
            raise TransferError("wrong unit", detail=f"a unit's number cannot be negative, as {unit} is")

    def open(
        self,
        unit: int,
        file: str | None = None,
        status: str = "UNKNOWN",
        access: str = "SEQUENTIAL",
        form: str = "FORMATTED",
        recl: int | None = None,
        blank: str | None = None,
    ) -> None:
        """Obey OPEN. FORM= is only checked, since any file may hold records of both kinds."""
        self.begin_statement(unit)
        self.run.steps.charge(STEPS_FOR_STATEMENT + len(file or "") // CHARACTERS_IN_STEP)
        status = chosen("STATUS", status, "OLD", "NEW", "SCRATCH", "UNKNOWN", "REPLACE")
        chosen("FORM", form, "FORMATTED", "UNFORMATTED")
        if chosen("ACCESS", access, "SEQUENTIAL", "DIRECT") == "SEQUENTIAL":
            recl = None
        elif recl is None or recl < 1:
            raise TransferError("cannot open", detail=f"direct access on unit {unit} needs a RECL= of 1 or more")
        if not self.stays_connected(unit, file, status, recl):
            medium = self.file_to_open(unit, file, status, recl)
            if medium is not self.units.get(unit):
                self.close(unit)
                self.units[unit] = medium
        if blank is not None:
            self.blanks_are_zeros[unit] = chosen("BLANK", blank, "NULL", "ZERO") == "ZERO"

    def stays_connected(self, unit: int, file: str | None, status: str, recl: int | None) -> bool:
        """Whether an OPEN leaves its unit as it is. The printer stays, unless a named file is to be saved."""
        if status == "SCRATCH" or recl is not None or unit not in self.units:
            return False
        if unit == PRINTER and not self.is_saving:
            return True
        return file is None and self.units[unit] is not self.standard[PUNCH]

    def file_to_open(self, unit: int, file: str | None, status: str, recl: int | None) -> File:
        if status == "SCRATCH":
            return self.new_file(unit, recl)
        key = self.key_of(unit, file)
        name = described(key)
        if status in ("OLD", "UNKNOWN") and name not in self.kept:
            self.name_given_file(unit, key)
        if status == "OLD" and name not in self.kept and not self.has_unread_data:
            detail = (
                f"STATUS='OLD', but this run has not made {name}, and a listing can reach no real file. "
                f"To read one, give it with {flag_for(key)}"
            )
            raise TransferError("cannot open", detail=detail)
        if status == "NEW" and name in self.kept:
            cause = f"{name} was given to this run" if self.kept[name].is_given else f"this run has already made {name}"
            raise TransferError("cannot open", detail=f"STATUS='NEW', but {cause}")
        if status == "REPLACE" and name in self.kept:
            self.kept[name].erase()
        return self.kept_file(key, recl)

    def key_of(self, unit: int, file: str | None) -> Key:
        """What a file is known by: its FILE=, or its unit if it has none. A given file's may be in any letter case."""
        if file is None:
            return unit
        if len(file.strip()) > MAX_NAME:
            raise TransferError("cannot open", detail=f"the name {shorten(file)} has more than {MAX_NAME} characters")
        key = key_for_name(file)
        if described(key) in self.kept:
            return key
        return self.other_spellings.get(file.strip().casefold(), key)

    def name_given_file(self, unit: int, key: Key) -> None:
        """Let a file that was given for this unit, and is still unused, be the one that an OPEN asks for."""
        file = self.kept.get(described(unit))
        if file and file.is_given and not file.was_read and not file.was_written:
            del self.kept[file.name]
            file.key, file.name = key, described(key)
            self.kept[file.name] = file

    def kept_file(self, key: Key, recl: int | None) -> File:
        """The file with this key, which is made if there is none."""
        name = described(key)
        old = self.kept.get(name)
        if old is None:
            self.kept[name] = self.new_file(key, recl)
        elif old.record_length != recl:
            self.change_access(old, recl)
        return self.kept[name]

    def change_access(self, old: File, recl: int | None) -> None:
        """Replace a file that is empty, or is still as the user gave it, by one for the other kind of access."""
        if old.records and old.was_written:
            detail = f"{old.name} was written with another ACCESS= or RECL=, and has to be opened with the same"
            raise TransferError("cannot open", detail=detail)
        lines = old.lines()
        self.discard(old)
        new = self.kept[old.name] = self.new_file(old.key, recl)
        if old.is_given:
            self.run.steps.charge(len(lines) + sum(map(len, lines)) // CHARACTERS_IN_STEP)
            new.load(lines)
            new.was_read = old.was_read

    def new_file(self, key: Key, recl: int | None) -> File:
        self.run.space.take(BYTES_FOR_FILE)
        return Tape(key, self.run.space) if recl is None else Disk(key, self.run.space, recl)

    def is_scratch(self, file: File) -> bool:
        return file is not self.kept.get(file.name) and file is not self.standard[PUNCH]

    def discard(self, file: File) -> None:
        file.erase()
        file.was_written = False
        if file is self.kept.get(file.name):
            del self.kept[file.name]
        if file is not self.standard[PUNCH]:
            self.run.space.used -= BYTES_FOR_FILE

    def close(self, unit: int, status: str = "KEEP") -> None:
        """Obey CLOSE. Units 5, 6 and 7 go back to being the data, the printer and the punch."""
        self.begin_statement(unit)
        status = chosen("STATUS", status, "KEEP", "DELETE")
        self.blanks_are_zeros.pop(unit, None)
        medium = self.units.pop(unit, None)
        if unit in self.standard and unit not in self.given_keys:
            self.units[unit] = self.standard[unit]
        if isinstance(medium, Tape | Disk):
            medium.rewind()
            if self.is_scratch(medium) or status == "DELETE":
                self.discard(medium)

    # Moving a file

    def rewind(self, unit: int) -> None:
        self.connected(unit).rewind()

    def backspace(self, unit: int) -> None:
        self.connected(unit).backspace()

    def endfile(self, unit: int) -> None:
        self.connected(unit).endfile()

    # The end of the run

    def finish(self) -> None:
        """Keep any record that was being written, and show the text that no one would otherwise see."""
        for writer in self.run.unfinished[::-1]:
            with suppress(Failure):  # the run has failed already, perhaps at the same limit
                writer.abandon()
        for file in self.lasting_files() if self.is_saving else self.kept.values():
            for warning in warnings_about(file, self.is_saving):
                self.run.storage.warn(warning)

    def written(self) -> dict[str, str]:
        """The text of each file that the run wrote and kept, under its name. The punch's is fort.7."""
        files = [file for file in self.lasting_files() if file.was_written and not obstacle_to_saving(file)]
        return {file_name(file.key): text_of(file) for file in files}

    def lasting_files(self) -> list[File]:
        return [file for file in (self.standard[PUNCH], *self.kept.values()) if isinstance(file, Tape | Disk)]


def chosen(specifier: str, given: str, *choices: str) -> str:
    """A specifier's value, in capitals and without blanks, once it is known to be one of the choices."""
    choice = given.strip().upper()
    if choice not in choices:
        detail = f"{specifier}= is {shorten(given)}, but has to be one of {', '.join(choices)}"
        raise TransferError("wrong specifier", detail=detail)
    return choice
