"""The KDF9's procedures for input and output. The first parameter of most is a device's number."""

from ...listings import Failure
from ...listings.output import Output
from ...machines import Number
from ...machines.faults import MachineOverflow
from ..failures import FailureNumber
from ..kinds import Type
from ..lexer import without_spaces
from ..runtime import Runtime
from ..values import String
from .devices import STEPS_FOR_TRANSFER, Devices
from .kdf9_devices import LinePrinter, Punch
from .kdf9_layouts import STANDARD_LAYOUT, Layout, Misfit, layout_in
from .kdf9_reader import TapeReader
from .kdf9_symbols import (
    BASIC_SYMBOLS,
    CASE_NORMAL,
    CASE_SHIFT,
    CHARACTERS,
    CLOSING_QUOTE,
    OPENING_QUOTE,
    SHIFTED,
    SYMBOL,
    basic_symbol,
    marked,
)
from .signatures import BOOLEAN, INTEGER, REAL, STRING, ProcedureSet, standard

TYPEWRITER, PUNCH, PRINTER = 0, 10, 30
READERS = (20, 21, 22)  # they all read the one tape of data
ALWAYS_OPEN = frozenset({TYPEWRITER, PRINTER})
MALFORMED = 0  # what `format` gives for a string that is no layout
# A listing that calls one of these without declaring it is taken to be for the KDF9.
OUTPUT_PROCEDURES = {
    *("write", "writetext", "writeboolean", "output", "outbasicsymbol"),
    *("copytext", "newline", "space", "format"),
}


class Kdf9Procedures(ProcedureSet):
    def __init__(self, runtime: Runtime, devices: Devices) -> None:
        super().__init__(runtime, devices)
        self.printer = LinePrinter(devices.printer)
        self.outputs = {
            TYPEWRITER: Punch(Output()),  # it is the operator's, so its text is no part of the results
            PUNCH: Punch(devices.punch),
            PRINTER: self.printer,
        }
        self.reader = TapeReader(devices, self.printer)
        self.opened = set(ALWAYS_OPEN)
        self.shifted: set[int] = set()  # the devices that `charout` has put in the shifted case
        self.layouts: dict[int, Layout] = {}  # by the numbers that `format` gave them
        self.layout_numbers: dict[String, int] = {}

    # Devices

    def require_one_of(self, device: int, *suitable: int) -> None:
        self.runtime.steps.charge(STEPS_FOR_TRANSFER)
        if device not in suitable:
            raise Failure("no such device", detail=f"{device}, where {' or '.join(map(str, suitable))} was needed")

    def require_open(self, device: int, *suitable: int) -> None:
        self.require_one_of(device, *suitable)
        if device not in self.opened:
            raise Failure("device not open", FailureNumber.DEVICE_NOT_OPEN, f"open({device}) must come first")

    def output_device(self, device: int) -> Punch:
        self.require_open(device, *self.outputs)
        return self.outputs[device]

    def input_device(self, device: int) -> TapeReader:
        self.require_open(device, *READERS)
        return self.reader

    def finish(self) -> None:
        if left_open := self.opened - ALWAYS_OPEN:
            raise Failure("device left open", FailureNumber.DEVICE_LEFT_OPEN, f"close({min(left_open)}) is missing")

    @standard(INTEGER)
    def open(self, device: int) -> None:
        self.require_one_of(device, *self.outputs, *READERS)
        if device in self.opened - ALWAYS_OPEN:
            raise Failure("device already open", FailureNumber.DEVICE_ALREADY_OPEN, f"close({device}) must come first")
        self.opened.add(device)

    @standard(INTEGER)
    def close(self, device: int) -> None:
        if device == PUNCH and device not in self.opened:
            raise Failure("device not open", FailureNumber.CLOSED_PUNCH_CLOSED, f"open({device}) must come first")
        self.require_open(device, *self.outputs, *READERS)
        if device not in ALWAYS_OPEN:
            self.opened.remove(device)

    # Writing numbers

    def spell(self, x: Number, layout: Layout = STANDARD_LAYOUT) -> str:
        return layout.spell(x, self.ctx.processor.digits)

    @standard(STRING, gives=Type.INTEGER)
    def format(self, string: String) -> int:
        """Give the number by which `write` knows a layout. A malformed one is reported on the printer."""
        if string not in self.layout_numbers:
            number = MALFORMED
            if layout := layout_in(string):
                number = len(self.layouts) + 1
                self.layouts[number] = layout
            self.layout_numbers[string] = number
        number = self.layout_numbers[string]
        if number == MALFORMED:
            self.printer.show("I FOR" + self.printer.spelling(str(string)))
        return number

    @standard(INTEGER, INTEGER, REAL)
    def write(self, device: int, layout_number: int, x: Number) -> None:
        """Write a number in a layout. If that cannot be done, write a mark and the number in the standard layout."""
        output = self.output_device(device)
        self.devices.reals_written.append(x)
        layout = self.layouts.get(layout_number)
        if layout is None:
            output.show(output.asterisk + self.spell(x))
            return
        try:
            output.show(self.spell(x, layout))
        except Misfit as misfit:
            self.write_misfit(output, layout, x, misfit)

    def write_misfit(self, output: Punch, layout: Layout, x: Number, misfit: Misfit) -> None:
        column = output.column
        if column:
            output.end_line()
        output.show(output.asterisk + self.spell(x))
        if not layout.ends_line:  # space out to where the number would have ended
            output.show(" ", column + misfit.width)
        if output is self.printer:
            output.end_line()
        self.printer.report(f"FAIL  {misfit.number}  ")

    @standard(INTEGER, REAL)
    def output(self, device: int, x: Number) -> None:
        self.output_device(device).show(self.spell(x))
        self.devices.reals_written.append(x)

    # Writing text

    @standard(INTEGER, STRING)
    def writetext(self, device: int, string: String) -> None:
        self.runtime.steps.charge(len(str(string)))
        self.output_device(device).show_string(string)

    @standard(INTEGER, INTEGER)
    def newline(self, device: int, count: int) -> None:
        self.output_device(device).show("\n", max(count, 0))

    @standard(INTEGER, INTEGER)
    def space(self, device: int, count: int) -> None:
        self.output_device(device).show(" ", max(count, 0))

    @standard(INTEGER, INTEGER)
    def tab(self, device: int, count: int) -> None:
        self.output_device(device).show_symbol("\t", max(count, 0))
        if device == PRINTER:
            self.devices.warn("tab printed nothing, since the printer has no tabs; use space")

    @standard(INTEGER, INTEGER)
    def gap(self, device: int, count: int) -> None:
        """End the line, and leave a gap. On the printer that is a new page, and blank tape has no characters."""
        output = self.output_device(device)
        output.end_line()
        if device == PRINTER and count > 0:
            output.end_line("\f")

    @standard(INTEGER, BOOLEAN)
    def writeboolean(self, device: int, value: bool) -> None:
        self.output_device(device).show_symbol(marked("true" if value else "false"))

    @standard(INTEGER, INTEGER)
    def outbasicsymbol(self, device: int, code: int) -> None:
        if code not in BASIC_SYMBOLS:
            raise Failure("an unknown basic symbol", detail=f"no symbol has the code {code}")
        self.output_device(device).show_symbol(BASIC_SYMBOLS[code])

    @standard(INTEGER, INTEGER)
    def charout(self, device: int, code: int) -> None:
        """Write a tape's character, or change its case. It takes whatever `charin` gives."""
        output = self.output_device(device)
        if code in (CASE_SHIFT, SHIFTED + CASE_SHIFT):
            self.shifted.add(device)
        elif code == CASE_NORMAL:
            self.shifted.discard(device)
        elif code not in CHARACTERS:
            raise Failure("an unknown character", detail=f"charout has none with the code {code}")
        elif device in self.shifted:
            output.show_symbol(CHARACTERS[SHIFTED + code % SHIFTED])
        else:
            output.show_symbol(CHARACTERS[code])

    # Reading

    @standard(INTEGER, gives=Type.REAL)
    def read(self, device: int) -> Number:
        """Read a number. Whetstone converted it by another routine than it used for a literal."""
        text = self.input_device(device).number()
        try:
            return self.ctx.mpf.holding(self.ctx.operations["read"](text))
        except MachineOverflow:
            detail = f"{text[:40].removesuffix('e0')} is outside the range of {self.ctx.name}"
            raise Failure("a wrong number in the data", FailureNumber.OUT_OF_RANGE_IN_DATA, detail) from None

    @standard(INTEGER, gives=Type.BOOLEAN)
    def readboolean(self, device: int) -> bool:
        return self.input_device(device).boolean()

    @standard(INTEGER, gives=Type.INTEGER)
    def inbasicsymbol(self, device: int) -> int:
        return self.input_device(device).symbol_code()

    @standard(INTEGER, gives=Type.INTEGER)
    def charin(self, device: int) -> int:
        return self.input_device(device).character_code()

    @standard(INTEGER, INTEGER, STRING)
    def copytext(self, source: int, device: int, string: String) -> None:
        """Copy the data as far as the string's symbol, which is left unread. If it has two, copy what lies between."""
        reader, output = self.input_device(source), self.output_device(device)
        limits = [basic_symbol(symbol[0]) for symbol in SYMBOL.finditer(without_spaces(str(string)))]
        if len(limits) not in (1, 2):
            raise Failure("a wrong string for copytext", detail="it must be one symbol or two")
        if len(limits) == 2:
            while reader.symbol(limits[0]) != limits[0]:
                self.runtime.steps.tick()
        text = ""
        for symbol in reader.symbols_until(limits[-1]):
            self.runtime.steps.tick()
            text += symbol
        first, *others = text.split(OPENING_QUOTE)
        output.show(output.spelling(first))
        for other in others:
            codes, _, after = other.partition(CLOSING_QUOTE)
            output.obey(without_spaces(codes))
            output.show(output.spelling(after))
