"""What every READ and WRITE has in common. A transfer is one execution of such a statement."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from decimal import Decimal

from ...listings import Failure
from ...listings.counting import Steps
from ...machines import Number
from ...support.errors import shorten
from ..kinds import Type
from ..runtime.patterns import number_in
from ..runtime.storage import Datum, Storage
from .errors import TransferError
from .fields import real_from
from .formats import Descriptor
from .layouts import decimal_of
from .limits import CHARACTERS_IN_STEP, MAX_LINE, STEPS_FOR_REAL, STEPS_FOR_RECORD
from .media import Medium, Space

LARGEST_CHARGED_EXPONENT = 5_000  # past every machine's range


@dataclass
class TransferState:
    """What the transfers of one run share."""

    storage: Storage
    steps: Steps
    space: Space = field(default_factory=Space)
    unfinished: list[LineWriter] = field(default_factory=list)  # several, if a function in a list writes too
    texts_read: dict[Descriptor, str] = field(default_factory=dict)  # which now stand for a format's own text
    has_warned_of_blanks: bool = False


class Writer(ABC):
    """A WRITE that is under way."""

    @abstractmethod
    def put(self, type_: Type, value: Datum) -> None:
        """Write the next item of the list."""

    @abstractmethod
    def finish(self) -> None:
        """End the statement, after its last item."""


class Reader(ABC):
    """A READ that is under way."""

    @abstractmethod
    def get(self, type_: Type, current: Datum) -> Datum:
        """The value for the next item of the list, which now has the value `current`."""

    @abstractmethod
    def finish(self) -> None:
        """End the statement, after its last item."""


class LineWriter(Writer):
    """Builds formatted records, one at a time."""

    def __init__(self, run: TransferState, medium: Medium) -> None:
        self.run = run
        self.medium = medium
        self.line = ""
        self.column = 0  # from 0. Moving it past the end of the line adds no blanks until something is written there
        self.figures: list[range] = []
        run.unfinished.append(self)

    @abstractmethod
    def put_item(self, type_: Type, value: Datum) -> None: ...

    @abstractmethod
    def end_list(self) -> None:
        """Write whatever follows the last item."""

    def put(self, type_: Type, value: Datum) -> None:
        try:
            self.put_item(type_, value)
        except TransferError:  # the program may catch this, and go on to other statements
            self.abandon()
            raise

    def finish(self) -> None:
        try:
            self.end_list()
            self.next_record()
        finally:
            self.abandon()

    def abandon(self) -> None:
        """End the statement where it stands, and keep what its record has so far."""
        if self in self.run.unfinished:
            self.run.unfinished.remove(self)
        if self.line:
            self.send()

    def next_record(self) -> None:
        self.run.steps.charge(STEPS_FOR_RECORD)
        self.send()

    def send(self) -> None:
        line, figures = self.line, self.figures
        self.line, self.column, self.figures = "", 0, []
        self.medium.write(line, figures)

    def put_text(self, text: str) -> None:
        line, start = self.line, self.column
        end = start + len(text)
        if end > MAX_LINE:
            raise Failure("record too long", detail=f"a formatted record may have {MAX_LINE:,} characters")
        if start < len(line):  # T has moved back, so this replaces what is there
            self.run.steps.charge(len(self.figures) + len(line) // CHARACTERS_IN_STEP)
            self.figures = [figure for figure in self.figures if figure.stop <= start or figure.start >= end]
        elif end - len(line) > CHARACTERS_IN_STEP:
            self.run.steps.charge((end - len(line)) // CHARACTERS_IN_STEP)
        self.line = line[:start].ljust(start) + text + line[end:]
        self.column = end

    def put_figure(self, text: str) -> None:
        """Write the field of a number, and note where the number stands."""
        start = self.column
        self.put_text(text)
        first, last = len(text) - len(text.lstrip()), len(text.rstrip())
        if last:
            self.figures.append(range(start + first, start + last))

    def digits_of(self, real: Datum) -> Decimal:
        """The exact value of a real that is about to be written, which is noted as one of the run's results."""
        number = number_in(real)
        if self.medium.reals is not None:
            self.medium.reals.append(number)
        value = decimal_of(number)
        self.run.steps.charge(STEPS_FOR_REAL + abs(value.adjusted()))
        return value


class LineReader(Reader):
    """Takes formatted records apart, one at a time."""

    def __init__(self, run: TransferState, medium: Medium) -> None:
        self.run = run
        self.medium = medium
        self.line = ""
        self.column = 0  # from 0
        self.next_record()

    def next_record(self) -> None:
        record = self.medium.read()
        if not isinstance(record, str):
            detail = f"{self.medium.whereabouts} was written with no format, but is read with one"
            raise TransferError("wrong kind of record", detail=detail)
        self.run.steps.charge(STEPS_FOR_RECORD + len(record) // CHARACTERS_IN_STEP)
        self.line, self.column = record, 0

    def real(self, type_: Type, numeral: str) -> Number:
        exponent = abs(int(numeral.partition("e")[2] or 0))
        self.run.steps.charge(2 * STEPS_FOR_REAL + len(numeral) + min(exponent, LARGEST_CHARGED_EXPONENT))
        return real_from(numeral, self.run.storage.lengths.of(type_))

    def described(self, text: str, start: int) -> str:
        """Some text of this record and where it stands, for a message."""
        columns = f"columns {start + 1}-{start + len(text)}" if len(text) > 1 else f"column {start + 1}"
        return f"{shorten(text)} in {columns} of {self.medium.whereabouts}"
