"""List-directed READ and WRITE, which have * for a format. The layout of the output is gfortran's."""

import re
from typing import NamedTuple

from ...machines.decimals import digits_for
from ..dialects import FORTRAN_77
from ..kinds import Type
from ..runtime.complexes import Complex
from ..runtime.storage import Datum
from . import fields
from .errors import BadField, TransferError
from .formats import Descriptor
from .layouts import Layout
from .limits import CHARACTERS_IN_STEP, STEPS_FOR_FIELD
from .media import Medium
from .transfers import LineReader, LineWriter, TransferState

SHORT_INTEGER_WIDTH = 6
LEAST_DIGITS = {Type.REAL: 9, Type.DOUBLE: 17}
EXPONENT_DIGITS = {Type.REAL: 2, Type.DOUBLE: 3}
OTHER_COLUMNS = 5  # of a real's field: its sign, point and E, the exponent's sign, and one to spare
LAYOUT = Layout(FORTRAN_77, scale=1)

BLANKS = re.compile(r"[ \t]*")
REPEAT = re.compile(r"([0-9]+)\*")
WORD = re.compile(r"[^ \t,/]*")
PART = re.compile(r"[^ \t,/)]*")  # of a complex number


class ListWriter(LineWriter):
    def __init__(self, run: TransferState, medium: Medium) -> None:
        super().__init__(run, medium)
        self.is_after_text = False

    def end_list(self) -> None:
        pass

    def put_item(self, type_: Type, value: Datum) -> None:
        self.run.steps.charge(STEPS_FOR_FIELD)
        is_text = type_ is Type.CHARACTER
        if not (is_text and self.is_after_text):
            self.column += 1
        self.is_after_text = is_text
        if is_text:
            self.put_text(value)
        elif type_.full is Type.LOGICAL:
            self.put_text("T" if value else "F")
        elif type_.full is Type.INTEGER:
            width = SHORT_INTEGER_WIDTH if type_.is_short else len(str(self.run.storage.word.least))
            self.put_figure(f"{value:{width}d}")
        elif type_.is_real:
            self.put_figure(self.field(type_, value, is_part=False))
        else:
            self.put_complex(type_.part, value)

    def put_complex(self, part: Type, value: Complex) -> None:
        """Write the parts close together, at the right of the room that two reals would take."""
        real, imag = self.field(part, value.real, is_part=True), self.field(part, value.imag, is_part=True)
        self.column += real.count(" ") + imag.count(" ")
        self.put_text("(")
        self.put_figure(real.strip())
        self.put_text(",")
        self.put_figure(imag.strip())
        self.put_text(")")

    def field(self, type_: Type, real: Datum, is_part: bool) -> str:
        """A real as under 1PG, with enough digits to tell it from its neighbours."""
        ctx = self.run.storage.lengths.of(type_).ctx
        value = self.digits_of(real)
        digits = max(LEAST_DIGITS[type_], digits_for(ctx.prec))
        exponent = LAYOUT.significant(value, digits)[1] - 1
        exponent_digits = max(EXPONENT_DIGITS[type_], len(str(abs(exponent))))
        width = digits + exponent_digits + OTHER_COLUMNS
        field = LAYOUT.general(Descriptor("G", width, digits, exponent_digits), value, ctx.name)
        places = digits if is_part else digits - 1
        return field or LAYOUT.exponential(Descriptor("E", width, places, exponent_digits), value, "E")


class Constant(NamedTuple):
    """A value as it stands in the input."""

    text: str  # without its quotes. For a complex number it is the real part
    start: int  # its column, from 0
    is_quoted: bool = False
    imag: str | None = None


class ListReader(LineReader):
    def __init__(self, run: TransferState, medium: Medium) -> None:
        super().__init__(run, medium)
        self.constant: Constant | None = None  # None is a null value, which leaves its item as it is
        self.repeats = 0  # how many more items get that constant
        self.is_after_value = False  # so the next comma only ends that value
        self.has_ended = False  # at a slash

    def finish(self) -> None:
        pass

    def get(self, type_: Type, current: Datum) -> Datum:
        self.run.steps.charge(STEPS_FOR_FIELD)
        if not self.repeats and not self.has_ended:
            self.repeats, self.constant = self.next_value(type_)
        if self.has_ended:
            return current
        self.repeats -= 1
        if self.constant is None:
            return current
        try:
            return self.converted(self.constant, type_, current)
        except BadField as fault:
            raise self.bad(self.constant.text, self.constant.start, str(fault)) from None

    def bad(self, text: str, start: int, fault: str) -> TransferError:
        return TransferError("bad data", detail=f"{self.described(text, start)} {fault}")

    # The forms of the input

    def peek(self) -> str:
        """Move to the next character that is not blank, in this record or a later one, and give it."""
        self.take(BLANKS)
        while self.column == len(self.line):
            self.next_record()
            self.take(BLANKS)
        return self.line[self.column]

    def take(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self.line, self.column)
        if not match:
            return ""
        self.column = match.end()
        return match[0]

    def is_at_separator(self) -> bool:
        return self.line[self.column : self.column + 1] in ("", " ", "\t", ",", "/")

    def next_value(self, type_: Type) -> tuple[int, Constant | None]:
        """The next constant or null value, after the number of items that it is for."""
        if self.peek() == "," and self.is_after_value:
            self.column += 1
        self.is_after_value = True
        self.has_ended = self.peek() == "/"
        start = self.column
        repeat = self.take(REPEAT)
        count = fields.clamped(repeat[:-1]) if repeat else 1
        if not count:
            raise self.bad(repeat, start, "is a repeat count of zero")
        if self.is_at_separator():
            return count, None
        start, first = self.column, self.line[self.column]
        if first in "'\"":
            constant = Constant(self.quoted(first), start, is_quoted=True)
        elif first == "(" and type_ is not Type.CHARACTER:
            constant = Constant(self.part(","), start, imag=self.part(")"))
        else:
            constant = Constant(self.take(WORD), start)
        if not self.is_at_separator():
            raise self.bad(self.line[self.column], self.column, "stands where a comma or a blank is expected")
        return count, constant

    def quoted(self, quote: str) -> str:
        """Text in quotes, which may go on in later records. A doubled quote stands for one."""
        pieces = []
        self.column += 1
        while True:
            end = self.line.find(quote, self.column)
            if end < 0:
                pieces.append(self.line[self.column :])
                self.next_record()
                continue
            self.run.steps.tick()
            pieces.append(self.line[self.column : end])
            self.column = end + 1
            if not self.line.startswith(quote, self.column):
                return "".join(pieces)
            pieces.append(quote)
            self.column += 1

    def part(self, ending: str) -> str:
        """One part of a complex number, after the mark before it. The bracket that ends the number is taken too."""
        self.column += 1
        self.peek()
        text = self.take(PART)
        if self.peek() != ending:
            raise self.bad(self.line[self.column], self.column, f"stands where a complex number needs {ending!r}")
        if ending == ")":
            self.column += 1
        return text

    # Their values

    def converted(self, constant: Constant, type_: Type, current: Datum) -> Datum:
        text = constant.text
        self.run.steps.charge(len(text) // CHARACTERS_IN_STEP)
        if constant.imag is not None:
            if not type_.is_complex:
                raise BadField(f"is part of a complex number, but its item is {type_}")
            return Complex(self.number(type_.part, text), self.number(type_.part, constant.imag))
        if type_ is Type.CHARACTER:
            return text[: len(current)].ljust(len(current))
        if constant.is_quoted:
            raise BadField(f"is in quotes, but its item is {type_}")
        if type_.is_complex:
            raise BadField("is not a complex number, such as (1.5,-2)")
        if type_.full is Type.LOGICAL:
            return fields.logical_in(text)
        return self.number(type_.full, text)

    def number(self, type_: Type, text: str) -> Datum:
        # A sign or an exponent alone is zero in a field, but here it is a slip.
        if not text.lstrip("+-.")[:1].isdigit() or text[-1] not in "0123456789.":
            raise BadField("is not an integer" if type_ is Type.INTEGER else "is not a number")
        if type_ is Type.INTEGER:
            return fields.integer_in(text, self.run.storage.word)
        return self.real(type_, fields.numeral_in(text))
