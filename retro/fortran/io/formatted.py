"""READ and WRITE under a format."""

from abc import ABC, abstractmethod

from ...machines import MachineError
from ...support.errors import shorten
from ..kinds import Type
from ..runtime.complexes import Complex
from ..runtime.patterns import RealPattern
from ..runtime.storage import Datum
from ..words import Word
from . import fields
from .errors import BadField, TransferError
from .formats import DATA_CODES, Descriptor, Format, descriptors_in
from .layouts import IEEE_CODES, Layout, fitted
from .limits import CHARACTERS_IN_STEP, STEPS_FOR_DESCRIPTOR, STEPS_FOR_FIELD, STEPS_FOR_REAL
from .media import Medium
from .transfers import LineReader, LineWriter, TransferState

# The descriptors that suit each type, besides A, G and Z, which suit all.
SUITABLE = {Type.INTEGER: "I", Type.REAL: "FED", Type.DOUBLE: "FED", Type.LOGICAL: "L", Type.CHARACTER: ""}


def size_in_bits(type_: Type, value: Datum, word: Word) -> int:
    return 8 * len(value) if type_ is Type.CHARACTER else type_.bits(word)


class FormatControl(ABC):
    """Goes through a format in step with the list, and obeys the descriptors that take no item."""

    run: TransferState
    column: int

    def __init__(self, format_: Format) -> None:
        self.format = format_
        self.descriptors = descriptors_in(format_.items)

    @abstractmethod
    def next_record(self) -> None: ...

    @abstractmethod
    def transfer_text(self, descriptor: Descriptor) -> None: ...

    @abstractmethod
    def set_mode(self, descriptor: Descriptor) -> None:
        """Obey P, S, SP, SS, BN or BZ. Any that has no meaning in this direction is passed over, as is a colon."""

    def descriptor_for(self, type_: Type) -> Descriptor:
        """The descriptor for the next item. At the end of the format this begins a new record, and reverts."""
        descriptor = self.advance(has_item=True)
        if descriptor is None and self.format.reverted_items:
            self.descriptors = descriptors_in(self.format.reverted_items)
            self.next_record()
            descriptor = self.advance(has_item=True)
        if descriptor is None:
            detail = f"{shorten(self.format.text.strip())} has no descriptor for the next item, which is {type_}"
            raise TransferError("wrong format", detail=detail)
        if descriptor.code not in "AGZ" and descriptor.code not in SUITABLE[type_.full]:
            detail = f"the item is {type_}, but its descriptor is {descriptor}, in {shorten(self.format.text.strip())}"
            raise TransferError("wrong format", detail=detail)
        return descriptor

    def advance(self, has_item: bool) -> Descriptor | None:
        """Go as far as the next descriptor that takes an item. With no item left, a colon stops it too."""
        for descriptor in self.descriptors:
            code = descriptor.code
            if code in DATA_CODES:
                self.run.steps.charge(STEPS_FOR_FIELD)
                return descriptor
            self.run.steps.charge(STEPS_FOR_DESCRIPTOR)
            if code == "H":
                self.transfer_text(descriptor)
            elif code == "TR":
                self.column += descriptor.width
            elif code == "TL":
                self.column = max(self.column - descriptor.width, 0)
            elif code == "T":
                self.column = descriptor.width - 1
            elif code == "/":
                self.next_record()
            elif code == ":" and not has_item:
                break
            else:
                self.set_mode(descriptor)
        return None


class FormattedWriter(LineWriter, FormatControl):
    def __init__(self, run: TransferState, medium: Medium, format_: Format) -> None:
        LineWriter.__init__(self, run, medium)
        FormatControl.__init__(self, format_)
        self.layout = Layout(run.storage.dialect)

    def transfer_text(self, descriptor: Descriptor) -> None:
        self.put_text(self.run.texts_read.get(descriptor, descriptor.text))

    def set_mode(self, descriptor: Descriptor) -> None:
        if descriptor.code == "P":
            self.layout.scale = descriptor.width
        elif descriptor.code in ("S", "SS", "SP"):
            self.layout.plus = "+" if descriptor.code == "SP" else ""

    def end_list(self) -> None:
        self.advance(has_item=False)

    def put_item(self, type_: Type, value: Datum) -> None:
        if type_.is_complex:
            self.put_item(type_.part, value.real)
            self.put_item(type_.part, value.imag)
            return
        storage = self.run.storage
        descriptor = self.descriptor_for(type_)
        if descriptor.code == "Z":
            size = size_in_bits(type_, value, storage.word)
            self.put_text(self.layout.hexadecimal(descriptor, self.bits_of(type_, value), size))
        elif descriptor.code == "A" or type_ is Type.CHARACTER:
            text = value if type_ is Type.CHARACTER else storage.text_of(type_, value)
            width = descriptor.width or len(text)
            self.put_text(text[:width].rjust(width))
        elif type_.full is Type.INTEGER:
            self.put_figure(self.layout.integer(descriptor, value))
        elif type_.full is Type.LOGICAL:
            self.put_text(fitted("T" if value else "F", descriptor.width))
        else:
            machine = storage.lengths.of(type_).ctx.name
            self.put_figure(self.layout.real(descriptor, type_, self.digits_of(value), machine))

    def bits_of(self, type_: Type, value: Datum) -> int:
        storage = self.run.storage
        if type_ is Type.CHARACTER:
            self.run.steps.charge(len(value) // CHARACTERS_IN_STEP)
            code = value.encode(storage.dialect.character_code, errors="replace")
            return int.from_bytes(code, storage.dialect.byte_order)
        if type_.is_real and not isinstance(value, RealPattern):
            self.run.steps.charge(2 * STEPS_FOR_REAL)
            if has_ieee_word(self.run, type_):
                return int(storage.lengths.of(type_).ctx.to_word(value))
            storage.check_format(type_, "a real is written under Z")
        return storage.word.as_written(storage.bits_of(type_, value), type_.units)


def has_ieee_word(run: TransferState, type_: Type) -> bool:
    """Whether this type of real has gfortran's format, which Z then shows in place of the 360's."""
    ctx = run.storage.lengths.of(type_).ctx
    return ctx.name in IEEE_CODES and ctx.arithmetic.word_bits == type_.bits(run.storage.word)


class FormattedReader(LineReader, FormatControl):
    def __init__(self, run: TransferState, medium: Medium, format_: Format, blanks_are_zeros: bool) -> None:
        LineReader.__init__(self, run, medium)
        FormatControl.__init__(self, format_)
        self.blanks_are_zeros = blanks_are_zeros
        self.scale = 0

    def transfer_text(self, descriptor: Descriptor) -> None:
        """Replace the format's text by the card's. A FORTRAN 66 program reads its title so, and writes it later."""
        self.run.texts_read[descriptor] = self.take(len(descriptor.text)).ljust(len(descriptor.text))

    def set_mode(self, descriptor: Descriptor) -> None:
        if descriptor.code == "P":
            self.scale = descriptor.width
        elif descriptor.code in ("BN", "BZ"):
            self.blanks_are_zeros = descriptor.code == "BZ"

    def finish(self) -> None:
        self.advance(has_item=False)

    def get(self, type_: Type, current: Datum) -> Datum:
        if type_.is_complex:
            return Complex(self.get(type_.part, None), self.get(type_.part, None))
        descriptor = self.descriptor_for(type_)
        word = self.run.storage.word
        if descriptor.code == "A" or (descriptor.code == "G" and type_ is Type.CHARACTER):
            size = len(current) if type_ is Type.CHARACTER else type_.characters(word)
            text = self.take(descriptor.width or size)
            lost = max(len(text) - size, 0)  # a field that is too wide gives its last characters
            if type_ is Type.CHARACTER:
                return text[lost:].ljust(size)
            self.run.storage.check_fits(text[:lost])
            return self.run.storage.from_text(type_, text[lost:])
        start = self.column
        field = self.take_up_to_comma(descriptor.width)
        try:
            return self.value_in(field, descriptor, type_, current, start)
        except BadField as fault:
            detail = f"{self.described(field, start)} {fault}, as it is read under {descriptor}"
            if self.blanks_are_zeros and " " in field.lstrip(" "):
                detail += " with its blanks taken as zeros"
            raise TransferError("bad data", detail=detail) from None

    def take(self, width: int) -> str:
        """The next columns. Beyond the end of the record they are blank, or missing if the dialect does not pad."""
        self.run.steps.charge(width // CHARACTERS_IN_STEP)
        if self.medium.is_at_stray_blank:
            self.run.storage.warn(
                "this READ takes the blank line after the last END as a card of data, on which every number is 0. "
                "If that is not meant, take the line out"
            )
        field = self.line[self.column : self.column + width]
        self.column += width
        return field.ljust(width) if self.run.storage.dialect.records_are_padded else field

    def take_up_to_comma(self, width: int) -> str:
        """The field of a value that is not text. A comma ends it early."""
        start = self.column
        field, comma, _ = self.take(width).partition(",")
        if comma:
            self.column = start + len(field) + 1
        return field

    def value_in(self, field: str, descriptor: Descriptor, type_: Type, current: Datum, start: int) -> Datum:
        word = self.run.storage.word
        text = fields.without_blanks(field, self.blanks_are_zeros)
        if descriptor.code == "Z":
            return self.from_bits(type_, fields.bits_in(text), size_in_bits(type_, current, word))
        if type_.full is Type.LOGICAL:
            if not field.strip(" ") and self.run.storage.dialect.blank_is_false:
                return False
            return fields.logical_in(field)
        is_lone_sign = type_.is_real and text in ("+", "-")  # which gfortran takes for zero
        if field.endswith(("+", "-", *"EDQedq")) and not is_lone_sign:
            raise BadField("ends where a digit is expected")
        if type_.full is Type.INTEGER:
            integer = fields.integer_in(text, word)
            if self.may_be_misread(field) and integer != fields.integer_in(field.replace(" ", ""), word):
                self.warn_of_blanks(field, start, text)
            return integer
        places = descriptor.digits or 0
        numeral = fields.numeral_in(text, places, self.scale)
        real = self.real(type_, numeral)
        if self.may_be_misread(field) and numeral != fields.numeral_in(field.replace(" ", ""), places, self.scale):
            self.warn_of_blanks(field, start, text)
        return real

    def may_be_misread(self, field: str) -> bool:
        """Whether the field has blanks that are zeros by the dialect's rule, of which the user has not been warned."""
        if self.run.has_warned_of_blanks or not self.run.storage.dialect.blanks_are_zeros:
            return False
        return self.blanks_are_zeros and " " in field.lstrip(" ")

    def warn_of_blanks(self, field: str, start: int, text: str) -> None:
        self.run.has_warned_of_blanks = True
        self.run.storage.warn(
            f"{self.described(field, start)} is read as {shorten(text)}, since FORTRAN IV takes blanks as zeros. "
            "If that is not meant, move each number to the right of its field, or use --dialect 77"
        )

    def from_bits(self, type_: Type, bits: int, size: int) -> Datum:
        storage = self.run.storage
        if bits >> size and not storage.dialect.z_shows_whole_word:
            raise BadField(
                f"does not fit in {size} bits" if storage.word.alphabet else f"does not fit in {size // 8} bytes"
            )
        bits &= (1 << size) - 1
        if type_ is Type.CHARACTER:
            return bits.to_bytes(size // 8, storage.dialect.byte_order).decode(storage.dialect.character_code)
        if type_.is_real and has_ieee_word(self.run, type_):
            try:
                return storage.lengths.of(type_).ctx.from_word(bits)
            except MachineError:
                raise BadField("is an infinity or a NaN") from None
        return storage.from_written(type_, bits)
