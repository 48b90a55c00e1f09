"""What records are read from and written to: the printer, the data, a file in memory or a CHARACTER variable."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import TypeAlias

from ...listings import Failure
from ...listings.counting import Steps
from ...listings.output import Output
from ...machines import Number
from ...support.files import tidied
from ..kinds import BYTES_IN_UNIT
from ..runtime.characters import Characters
from ..runtime.storage import Block
from .errors import EndOfFile, TransferError
from .given import PUNCH, Key, described, flag_for
from .limits import BYTES_FOR_FILE, BYTES_FOR_RECORD, CHARACTERS_IN_STEP, MAX_HELD

# No-break and other spaces, which text gets when it is copied from a page.
OTHER_SPACES = re.compile("[\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]")


@dataclass(frozen=True, slots=True)
class Unformatted:
    """A record of storage items, among which each character of a CHARACTER value is an item too."""

    items: Block
    size: int  # in bytes


Record: TypeAlias = str | Unformatted
Stored: TypeAlias = Record | None  # None is the mark that ENDFILE writes


def size_of(record: Stored) -> int:
    if record is None:
        return 0
    return len(record) if isinstance(record, str) else record.size


def cards_in(text: str) -> list[str]:
    """The records of a user's text. A tab moves on to the next multiple of eight columns, as in an editor."""
    cards = tidied(text).split("\n")
    if not cards[-1]:
        cards.pop()
    return [OTHER_SPACES.sub(" ", card).expandtabs() for card in cards]


def harmless(line: str) -> str:
    """The line with nothing in it that a terminal would obey, and with each character still in its column."""
    if line.isprintable():
        return line
    return "".join(map(harmless_character, line))


def harmless_character(character: str) -> str:
    if character.isprintable() or character == "\t":
        return character
    return " " if character.isspace() else "?"


class Space:
    """Counts the bytes that a run's files hold."""

    def __init__(self) -> None:
        self.used = 0

    def allow_for(self, records: Sequence[Stored]) -> None:
        """Make room for a file that the user gave, which does not count against the limit."""
        self.release(records)
        self.used -= BYTES_FOR_FILE

    def check(self, size: int) -> None:
        """Fail if the files could not hold so many bytes in all."""
        if size > MAX_HELD:
            raise Failure("files too large", detail=f"a run's files are in memory, and may hold {MAX_HELD:,} bytes")

    def take(self, size: int) -> None:
        self.check(self.used + size)
        self.used += size

    def hold(self, record: Stored) -> None:
        self.take(size_of(record) + BYTES_FOR_RECORD)

    def release(self, records: Sequence[Stored]) -> None:
        self.used -= sum(map(size_of, records)) + BYTES_FOR_RECORD * len(records)


class Medium:
    """A place for records. By itself it can be neither read nor written, and moving it does nothing."""

    name: str  # for messages, such as "unit 8"
    reals: list[Number] | None = None  # where to note each real that is written, if they are results

    @property
    def whereabouts(self) -> str:
        """The record that was last read, for a message."""
        return self.name

    @property
    def is_at_stray_blank(self) -> bool:
        """Whether the record that was last read is blank, and was probably not meant as data."""
        return False

    def read(self) -> Record:
        raise TransferError("wrong unit", detail=f"{self.name} cannot be read")

    def write(self, record: Record, figures: Sequence[range] = ()) -> None:
        """Write the next record. `figures` are the columns of each number in it."""
        raise TransferError("wrong unit", detail=f"{self.name} cannot be written")

    def rewind(self) -> None:
        pass

    def backspace(self) -> None:
        pass

    def endfile(self) -> None:
        pass


class Printer(Medium):
    name = "unit 6, the printer,"

    def __init__(self, output: Output, reals: list[Number], drops_last_blanks: bool) -> None:
        self.output = output
        self.reals = reals
        self.drops_last_blanks = drops_last_blanks
        self.figure_spans: list[range] = []

    def write(self, record: Record, figures: Sequence[range] = ()) -> None:
        if not isinstance(record, str):
            raise TransferError("wrong unit", detail=f"a WRITE on {self.name} needs a format")
        if self.drops_last_blanks:
            record = record.rstrip(" ")
        start = self.output.length
        self.output.put(harmless(record) + "\n")
        for figure in figures:
            self.figure_spans.append(range(start + figure.start, start + figure.stop))


class Sequential(Medium):
    """Records that are read in order."""

    def __init__(self, name: str, records: list[Stored]) -> None:
        self.name = name
        self.records = records
        self.position = 0  # how many records are behind
        self.is_past_end = False  # the end counts as a record for BACKSPACE, even if no ENDFILE wrote it
        self.was_read = False

    @property
    def whereabouts(self) -> str:
        return f"record {self.position} of {self.name}"

    def read(self) -> Record:
        self.was_read = True
        if self.position == len(self.records):
            self.is_past_end = not self.records or self.records[-1] is not None
            raise self.end()
        record = self.records[self.position]
        self.position += 1
        if record is None:
            raise EndOfFile("end of file", detail=f"{self.whereabouts} is the mark that ENDFILE wrote")
        return record

    def end(self) -> EndOfFile:
        return EndOfFile("end of file", detail=f"{self.name} has nothing after record {self.position}")

    def rewind(self) -> None:
        self.position, self.is_past_end = 0, False

    def backspace(self) -> None:
        if self.is_past_end:
            self.is_past_end = False
        elif self.position:
            self.position -= 1


class Cards(Sequential):
    """The run's data."""

    def __init__(self, data: str) -> None:
        super().__init__("unit 5, the data,", [*cards_in(data)])
        self.stray_blanks = 0  # how many of the first cards

    def doubt_first_blanks(self) -> None:
        """For data that follow END, where an empty line may be meant only to set them apart from the program."""
        self.stray_blanks = len(list(takewhile(lambda card: not str(card).strip(), self.records)))

    @property
    def is_at_stray_blank(self) -> bool:
        return 0 < self.position <= self.stray_blanks

    @property
    def whereabouts(self) -> str:
        return f"card {self.position} of the data"

    def end(self) -> EndOfFile:
        if self.records:
            return EndOfFile("end of data", detail=f"there is nothing to read after card {self.position}")
        return EndOfFile("end of data", detail="the program reads cards, but has none. Give them with --data")


class Tape(Sequential):
    """A sequential file in memory. Writing a record loses all those after it."""

    record_length = None  # which only a direct-access file has

    def __init__(self, key: Key, space: Space) -> None:
        super().__init__(described(key), [])
        self.key = key
        self.space = space
        self.is_given = self.was_written = False
        self.printed: list[str] = []  # the text that was meant for it, and went to the printer

    def load(self, lines: list[str]) -> None:
        """Make it a file that the user gave."""
        for line in lines:
            self.space.hold(line)
        self.records, self.is_given = [*lines], True

    def end(self) -> EndOfFile:
        if self.records:
            return super().end()
        if self.is_given:
            return EndOfFile("end of file", detail=f"{self.name} is empty")
        detail = f"nothing has been written on {self.name}. To read a real file, give it with {flag_for(self.key)}"
        return EndOfFile("end of file", detail=detail)

    def write(self, record: Stored, figures: Sequence[range] = ()) -> None:
        self.was_written = True
        self.cut()
        self.space.hold(record)
        self.records.append(record)
        self.position += 1
        self.is_past_end = False

    def endfile(self) -> None:
        self.write(None)

    def cut(self) -> None:
        if self.position < len(self.records):
            self.space.release(self.records[self.position :])
            del self.records[self.position :]

    def erase(self) -> None:
        self.rewind()
        self.cut()
        self.printed.clear()

    def lines(self) -> list[str]:
        return [record for record in self.records if isinstance(record, str)]


class Diversion(Medium):
    """The printer in place of a tape, which keeps a copy of the text."""

    def __init__(self, tape: Tape, printer: Medium) -> None:
        self.tape = tape
        self.printer = printer
        self.name, self.reals = printer.name, printer.reals

    def write(self, record: Record, figures: Sequence[range] = ()) -> None:
        self.printer.write(record, figures)
        self.tape.printed.append(str(record))
        self.tape.was_written = True


class Punch(Tape):
    """Unit 7. Some programs use that number for a scratch tape, so what it punches can be read back."""

    def __init__(self, printer: Printer, space: Space) -> None:
        super().__init__(PUNCH, space)
        self.printer = printer
        self.reals = printer.reals

    def write(self, record: Stored, figures: Sequence[range] = ()) -> None:
        super().write(record)
        if isinstance(record, str):
            self.printer.write(record)


class Disk(Medium):
    """A direct-access file in memory. Only the records that have been written take room."""

    def __init__(self, key: Key, space: Space, record_length: int) -> None:
        self.key = key
        self.name = described(key)
        self.space = space
        self.record_length = record_length
        self.records: dict[int, Record] = {}
        self.position = 0  # the number of the record before the next
        self.is_given = self.was_read = self.was_written = False

    def load(self, lines: list[str]) -> None:
        """Make it a file that the user gave. A long line is cut into records, since such files often have no lines."""
        for line in lines:
            for start in range(0, len(line) or 1, self.record_length):
                self.write(line[start : start + self.record_length])
        self.is_given, self.was_written = True, False

    @property
    def whereabouts(self) -> str:
        return f"record {self.position} of {self.name}"

    def seek(self, number: int) -> None:
        if number < 1:
            raise TransferError("no such record", detail=f"REC={number} on {self.name}, whose first record is 1")
        self.position = number - 1

    def read(self) -> Record:
        self.was_read = True
        self.position += 1
        if self.position not in self.records:
            detail = f"{self.whereabouts} has not been written"
            if not self.records and not self.is_given:
                detail += f". To read a real file, give it with {flag_for(self.key)}"
            raise TransferError("no such record", detail=detail)
        return self.records[self.position]

    def write(self, record: Record, figures: Sequence[range] = ()) -> None:
        self.position += 1
        room = self.record_length
        if isinstance(record, Unformatted):
            room *= BYTES_IN_UNIT  # some compilers counted RECL in words
        if size_of(record) > room:
            detail = f"{self.whereabouts} would have {size_of(record):,} bytes, but RECL is {self.record_length:,}"
            raise TransferError("record too long", detail=detail)
        if self.position in self.records:
            self.space.release([self.records.pop(self.position)])
        self.space.hold(record)
        self.records[self.position] = record
        self.was_written = True

    def erase(self) -> None:
        self.space.release(list(self.records.values()))
        self.records.clear()

    def lines(self) -> list[str]:
        return [record for _, record in sorted(self.records.items()) if isinstance(record, str)]


File: TypeAlias = Tape | Disk


class Internal(Medium):
    """A CHARACTER variable as one record, or an array with a record in each element."""

    name = "the internal file"

    def __init__(self, records: Sequence[Characters], steps: Steps) -> None:
        self.records = records
        self.steps = steps
        self.position = 0

    @property
    def whereabouts(self) -> str:
        return f"record {self.position} of {self.name}"

    def next(self) -> Characters:
        if self.position == len(self.records):
            raise EndOfFile("end of file", detail=f"{self.name} has nothing after record {self.position}")
        record = self.records[self.position]
        self.position += 1
        self.steps.charge(record.length // CHARACTERS_IN_STEP)
        return record

    def read(self) -> Record:
        return self.next().get()

    def write(self, record: Record, figures: Sequence[range] = ()) -> None:
        if not isinstance(record, str):
            raise TransferError("wrong unit", detail="a WRITE on an internal file needs a format")
        target = self.next()
        target.set(record)
        if len(record) > target.length:
            detail = f"{self.whereabouts} holds {target.length:,} characters, but is given {len(record):,}"
            raise TransferError("record too long", detail=detail)
