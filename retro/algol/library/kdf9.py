"""The KDF9's procedures for input and output. The first parameter of most is a device's number."""

import re

from ...listings import Failure
from ...machines import Number
from ..failures import FailureNumber
from ..kinds import Type
from ..runtime import Runtime
from ..values import String
from .devices import STEPS_FOR_TRANSFER, Devices
from .kdf9_devices import LinePrinter, Punch, TapeReader
from .kdf9_layouts import STANDARD_LAYOUT, Layout, Misfit, layout_in
from .signatures import BOOLEAN, INTEGER, REAL, STRING, ProcedureSet, standard

PUNCH, READER, PRINTER = 10, 20, 30
MALFORMED = 0  # what `format` gives for a string that is no layout
BASIC_SYMBOLS = {
    **dict(enumerate("0123456789º.ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz")),
    158: " ",
    160: "\n",
}
# A listing that calls one of these without declaring it is taken to be for the KDF9.
OUTPUT_PROCEDURES = {
    *("write", "writetext", "writeboolean", "output", "outbasicsymbol"),
    *("copytext", "newline", "space", "format"),
}


class Kdf9Procedures(ProcedureSet):
    def __init__(self, runtime: Runtime, devices: Devices) -> None:
        super().__init__(runtime, devices)
        self.printer = LinePrinter(devices.printer)
        self.punch = Punch(devices.punch)
        self.reader = TapeReader(devices)
        self.opened = {PRINTER}  # which is always open
        self.layouts: dict[int, Layout] = {}  # by the numbers that `format` gave them
        self.layout_numbers: dict[String, int] = {}

    # Devices

    def require_open(self, device: int, *suitable: int) -> None:
        self.runtime.steps.charge(STEPS_FOR_TRANSFER)
        if device not in suitable:
            raise Failure("no such device", detail=f"{device}, where {' or '.join(map(str, suitable))} was needed")
        if device not in self.opened:
            raise Failure("device not open", FailureNumber.DEVICE_NOT_OPEN, f"open({device}) must come first")

    def output_device(self, device: int) -> Punch:
        self.require_open(device, PRINTER, PUNCH)
        return self.printer if device == PRINTER else self.punch

    def input_device(self, device: int) -> TapeReader:
        self.require_open(device, READER)
        return self.reader

    def finish(self) -> None:
        if left_open := self.opened - {PRINTER}:
            raise Failure("device left open", FailureNumber.DEVICE_LEFT_OPEN, f"close({min(left_open)}) is missing")

    @standard(INTEGER)
    def open(self, device: int) -> None:
        self.opened.add(device)
        self.require_open(device, PUNCH, READER, PRINTER)

    @standard(INTEGER)
    def close(self, device: int) -> None:
        self.require_open(device, PUNCH, READER, PRINTER)
        if device != PRINTER:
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
        """Write a number in a layout. If that cannot be done, write £ and the number in the standard layout."""
        output = self.output_device(device)
        self.devices.reals_written.append(x)
        layout = self.layouts.get(layout_number)
        if layout is None:
            output.show("£" + self.spell(x))
            return
        try:
            output.show(self.spell(x, layout))
        except Misfit as misfit:
            report = "\n£" if output.column else "£"
            report += self.spell(x)
            if not layout.ends_line:  # space out to where the number would have ended
                report += " " * (output.column + misfit.width)
            output.show(f"{report}\nFAIL  {misfit.number}  ")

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
    def gap(self, device: int, count: int) -> None:
        """Start a new page on the printer. The punch's blank tape has no characters."""
        self.output_device(device).show("\f" if device == PRINTER else "")

    @standard(INTEGER, BOOLEAN)
    def writeboolean(self, device: int, value: bool) -> None:
        self.output_device(device).show("*TRUE" if value else "*FALSE")

    @standard(INTEGER, INTEGER)
    def outbasicsymbol(self, device: int, code: int) -> None:
        if code not in BASIC_SYMBOLS:
            raise Failure("an unknown basic symbol", detail=f"{code}; those known are 0 to 63, 158 and 160")
        self.output_device(device).show(BASIC_SYMBOLS[code])

    # Reading

    @standard(INTEGER, gives=Type.REAL)
    def read(self, device: int) -> Number:
        """Read a number. Whetstone converted it by another routine than it used for a literal."""
        text = self.input_device(device).number()
        return self.ctx.mpf.holding(self.ctx.operations["read"](text))

    @standard(INTEGER, gives=Type.BOOLEAN)
    def readboolean(self, device: int) -> bool:
        return self.input_device(device).boolean()

    @standard(INTEGER, INTEGER, STRING)
    def copytext(self, source: int, device: int, string: String) -> None:
        """Copy the data as far as the string's symbol. If it has two, copy what lies between them."""
        self.require_open(source, READER)
        output = self.output_device(device)
        symbols = re.findall(r"(?:_\S)+|\S", str(string))  # a keyword is one symbol
        if len(symbols) not in (1, 2):
            raise Failure("a wrong string for copytext", detail="it must be one symbol or two")
        if len(symbols) == 2:
            self.devices.reader.text_until(symbols[0])
        output.show(output.spelling(self.devices.reader.text_until(symbols[-1])))
