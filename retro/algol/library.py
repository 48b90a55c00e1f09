"""The standard functions, and input and output: the KDF9's, and the Modified Report's."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from ..listings import Failure
from ..machines import Number
from .devices import Printer, Punch, Reader
from .layouts import STANDARD, Layout, Misfit, parse_layout
from .runtime import Runtime
from .syntax import Formal
from .values import Actual, Array, String

PUNCH, READER, PRINTER = 10, 20, 30
BASIC_SYMBOLS = dict(enumerate("0123456789º.ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz")) | {
    158: " ",
    160: "\n",
}
KDF9_OUTPUT = (
    "write",
    "writetext",
    "output",
    "writeboolean",
    "outbasicsymbol",
    "copytext",
    "newline",
    "space",
    "format",
)
FORMALS = {
    "integer": Formal("its parameter", "variable", "integer", True),
    "real": Formal("its parameter", "variable", "real", True),
    "boolean": Formal("its parameter", "variable", "boolean", True),
    "string": Formal("its parameter", "string"),
    "array": Formal("its parameter", "array", "real"),
    "variable": Formal("its parameter", "variable", "real"),
}
Method = TypeVar("Method", bound=Callable[..., Any])


class Signature(NamedTuple):
    type: str | None
    formals: tuple[Formal, ...]


# The first six are the machine's own functions, and are called directly.
FUNCTIONS = {"sqrt": "sqrt", "sin": "sin", "cos": "cos", "arctan": "atan", "ln": "ln", "exp": "exp"}
SIGNATURES = dict.fromkeys(FUNCTIONS, Signature("real", (FORMALS["real"],)))


def standard(type_: str | None, *formals: str) -> Callable[[Method], Method]:
    def register(method: Method) -> Method:
        SIGNATURES[method.__name__] = Signature(type_, tuple(FORMALS[each] for each in formals))
        return method

    return register


class Stopped(Exception):
    """The program called stop."""


class Library:
    def __init__(self, runtime: Runtime, data: str, sink: Callable[[str], object] | None) -> None:
        self.runtime, self.ctx = runtime, runtime.ctx
        self.warnings: dict[str, None] = {}
        self.printer, self.punch, self.reader = Printer(sink), Punch(), Reader(data, self.warnings.setdefault)
        self.opened = {PRINTER}
        self.layouts: dict[int, Layout] = {}
        self.formats: dict[String, int] = {}
        self.values: list[Number] = []  # the reals that were written

    def procedures(self) -> dict[str, Callable[..., Any]]:
        return {
            name: getattr(self.ctx, FUNCTIONS[name]) if name in FUNCTIONS else getattr(self, name)
            for name in SIGNATURES
        }

    @standard("real", "real")
    def abs(self, x: Number) -> Number:
        return abs(x)

    @standard("integer", "real")
    def sign(self, x: Number) -> int:
        return (x > 0) - (x < 0)

    @standard("integer", "real")
    def entier(self, x: Number) -> int:
        return self.runtime.entier(x)

    # The KDF9's

    def require_open(self, device: int, *suitable: int) -> None:
        self.runtime.charge(20)  # so that a loop of these meets the limit on steps as soon as any other
        if device not in suitable:
            raise Failure("no such device", None, f"{device}, where {' or '.join(map(str, suitable))} was needed")
        if device not in self.opened:
            raise Failure("device not open", 152, f"open({device}) must come first")

    def outlet(self, device: int) -> Punch:
        self.require_open(device, PRINTER, PUNCH)
        return self.printer if device == PRINTER else self.punch

    def inlet(self, device: int) -> Reader:
        self.require_open(device, READER)
        return self.reader

    def finish(self) -> None:
        if left := sorted(self.opened - {PRINTER}):
            raise Failure("device left open", 87, f"close({left[0]}) is missing")

    @standard(None, "integer")
    def open(self, device: int) -> None:
        self.opened.add(device)
        self.require_open(device, PUNCH, READER, PRINTER)

    @standard(None, "integer")
    def close(self, device: int) -> None:
        self.require_open(device, PUNCH, READER, PRINTER)
        self.opened -= {device} - {PRINTER}

    @standard("integer", "string")
    def format(self, string: String) -> int:
        """A layout's number, or 0 for a malformed one."""
        if string not in self.formats:
            text = "".join(str(string).split())
            if not string.is_tape:
                text = re.sub("[#≠]", "±", re.sub(r"(?:₁₀|[⏨e~@&#])(?=[-+±#≠][nd]d)", "º", text.lower()))
            layout = parse_layout(text)
            self.formats[string] = len(self.layouts) + 1 if layout else 0
            self.layouts |= {self.formats[string]: layout} if layout else {}
        if not self.formats[string]:
            self.printer.show("I FOR" + self.printer.spelling(str(string)))
        return self.formats[string]

    def digits(self, x: Number, count: int, places: int | None) -> tuple[int, int]:
        return self.ctx.processor.digits(abs(x.value), count, places)

    @standard(None, "integer", "integer", "real")
    def write(self, device: int, number: int, x: Number) -> None:
        out, layout = self.outlet(device), self.layouts.get(number)
        self.values.append(x)
        if not layout:
            return out.show("£" + STANDARD.spell(x, self.digits))
        try:
            out.show(layout.spell(x, self.digits))
        except Misfit as misfit:
            code, width = misfit.args
            spaces = 0 if layout.ending.strip(";") else out.column + width
            out.show("\n" * bool(out.column) + f"£{STANDARD.spell(x, self.digits)}{' ' * spaces}\nFAIL  {code}  ")
        return None

    @standard(None, "integer", "real")
    def output(self, device: int, x: Number) -> None:
        self.outlet(device).show(STANDARD.spell(x, self.digits))
        self.values.append(x)

    @standard(None, "integer", "string")
    def writetext(self, device: int, string: String) -> None:
        self.runtime.charge(len(str(string)))
        self.outlet(device).show_string(string)

    @standard(None, "integer", "integer")
    def newline(self, device: int, count: int) -> None:
        self.outlet(device).show("\n", max(count, 0))

    @standard(None, "integer", "integer")
    def space(self, device: int, count: int) -> None:
        self.outlet(device).show(" ", max(count, 0))

    @standard(None, "integer", "integer")
    def gap(self, device: int, count: int) -> None:
        self.outlet(device).show("\f" * (device == PRINTER))

    @standard(None, "integer", "boolean")
    def writeboolean(self, device: int, value: bool) -> None:
        self.outlet(device).show("*TRUE" if value else "*FALSE")

    @standard(None, "integer", "integer")
    def outbasicsymbol(self, device: int, code: int) -> None:
        if code not in BASIC_SYMBOLS:
            raise Failure("an unknown basic symbol", None, f"{code}; those known are 0 to 63, 158 and 160")
        self.outlet(device).show(BASIC_SYMBOLS[code])

    @standard("real", "integer")
    def read(self, device: int) -> Number:
        return self.ctx.mpf.holding(self.ctx.operations["read"](self.inlet(device).tape_number()))

    @standard("boolean", "integer")
    def readboolean(self, device: int) -> bool:
        return self.inlet(device).boolean()

    @standard(None, "integer", "integer", "string")
    def copytext(self, source: int, device: int, string: String) -> None:
        reader, out, symbols = self.inlet(source), self.outlet(device), re.findall(r"(?:_\S)+|\S", str(string))
        if len(symbols) not in (1, 2):
            raise Failure("a wrong string for copytext", None, "it must be one symbol or two")
        *_, text = map(reader.text_until, symbols)
        out.show(out.spelling(text))

    # The Modified Report's. Every channel is the same input, or the same output.

    def put(self, text: str) -> None:
        self.runtime.charge(20)
        self.printer.put(text)

    def assign(self, variable: Actual, value: Any) -> None:
        self.runtime.store((*variable.locate(), variable.type), value)

    @standard(None, "integer", "real")
    def outreal(self, channel: int, x: Number) -> None:
        """The fewest digits that tell the number from its neighbours."""
        self.runtime.charge(200)
        self.put(f"{x} ")
        self.values.append(x)

    @standard(None, "integer", "integer")
    def outinteger(self, channel: int, value: int) -> None:
        self.put(f"{value} ")

    @standard(None, "integer", "string")
    def outstring(self, channel: int, string: String) -> None:
        self.put(str(string))

    @standard(None, "integer")
    def outterminator(self, channel: int) -> None:
        self.put(" ")

    @standard(None, "integer", "string", "integer")
    def outchar(self, channel: int, string: String, index: int) -> None:
        if not 1 <= index <= self.length(string):
            raise Failure("character not in string", None, f"{index} is not from 1 to {self.length(string)}")
        self.put(str(string)[index - 1])

    @standard(None, "integer", "array")
    def outarray(self, channel: int, array: Array) -> None:
        for subscripts in array.subscripts():
            self.outreal(channel, array[subscripts])

    @standard(None, "integer", "variable")
    def inreal(self, channel: int, variable: Actual) -> None:
        self.assign(variable, self.ctx.mpf(self.reader.number()))

    @standard(None, "integer", "variable")
    def ininteger(self, channel: int, variable: Actual) -> None:
        text = self.reader.number().removesuffix("e0")
        if not re.fullmatch(r"[-+]?[0-9]+", text):
            raise Failure("a wrong number in the data", None, f"{text[:40]} is not an integer")
        self.assign(variable, self.runtime.in_range(int(text), 6, text[:40]))

    @standard(None, "integer", "string", "variable")
    def inchar(self, channel: int, string: String, variable: Actual) -> None:
        self.assign(variable, str(string).find(self.reader.take(r"(?s).", "character")) + 1)

    @standard(None, "integer", "array")
    def inarray(self, channel: int, array: Array) -> None:
        for subscripts in array.subscripts():
            array[subscripts] = self.ctx.mpf(self.reader.number())

    @standard("integer", "string")
    def length(self, string: String) -> int:
        return len(str(string))

    @standard("integer", "integer")
    def iabs(self, value: int) -> int:
        return self.runtime.negate(value) if value < 0 else value

    @standard(None)
    def stop(self) -> None:
        raise Stopped

    @standard(None, "string", "real")
    def fault(self, string: String, x: Number) -> None:
        raise Failure("fault", None, f"{string} {x}")

    @standard("integer")
    def maxint(self) -> int:
        return self.runtime.limit - 1

    @standard("real")
    def maxreal(self) -> Number:
        return self.ctx.ldexp(2**self.ctx.prec - 1, self.ctx.arithmetic.max_exponent - self.ctx.prec)

    @standard("real")
    def minreal(self) -> Number:
        rules = self.ctx.arithmetic
        return self.ctx.ldexp(1, rules.min_exponent - 1 + rules.gradual_underflow * (rules.precision - 1))

    @standard("real")
    def epsilon(self) -> Number:
        return self.ctx.eps

    # Their names in the IFIP's report of 1964.

    @standard(None, "integer", "string", "integer")
    def outsymbol(self, channel: int, string: String, index: int) -> None:
        self.outchar(channel, string, index)

    @standard(None, "integer", "string", "variable")
    def insymbol(self, channel: int, string: String, variable: Actual) -> None:
        self.inchar(channel, string, variable)
