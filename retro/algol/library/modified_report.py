"""The procedures of the Modified Report of 1976. Every channel is the same input, or the same output."""

import re

from ...listings import Failure
from ...machines import Number
from ..kinds import Type
from ..values import Actual, Array, String
from .devices import OTHER_BLANKS
from .number_input import NumberInput
from .plain import PlainProcedures, checked_number
from .signatures import ARRAY, INTEGER, REAL, STRING, VARIABLE, standard

STEPS_FOR_DIGITS = 200  # finding the fewest digits of a real is slow
NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?P<decimal>[0-9]+\.?[0-9]*|\.[0-9]+)?(?:[eEdDº#@&](?P<exponent>[-+]?[0-9]{1,4}))?"
)


class Stopped(Exception):
    """The program called stop."""


class ModifiedReportProcedures(PlainProcedures, NumberInput):
    # Output

    @standard(INTEGER, REAL)
    def outreal(self, channel: int, x: Number) -> None:
        """Print the fewest digits that tell the number from its neighbours."""
        self.runtime.steps.charge(STEPS_FOR_DIGITS)
        self.put(f"{x} ")
        self.devices.reals_written.append(x)

    @standard(INTEGER, INTEGER)
    def outinteger(self, channel: int, value: int) -> None:
        self.put(f"{value} ")

    @standard(INTEGER, STRING)
    def outstring(self, channel: int, string: String) -> None:
        self.put(str(string))

    @standard(INTEGER)
    def outterminator(self, channel: int) -> None:
        self.put(" ")

    @standard(INTEGER, STRING, INTEGER)
    def outchar(self, channel: int, string: String, index: int) -> None:
        """Print one character of the string, counting from 1."""
        if not 1 <= index <= self.length(string):
            raise Failure("character not in string", detail=f"{index} is not from 1 to {self.length(string)}")
        self.put(str(string)[index - 1])

    @standard(INTEGER, ARRAY)
    def outarray(self, channel: int, array: Array) -> None:
        for subscripts in array.subscripts():
            self.outreal(channel, array[subscripts])

    # Input

    def next_number(self) -> str:
        """Read the text of a number. Spaces, commas or semicolons part one from the next."""
        text = self.devices.reader.take(r"[^\s,;]+", "number")
        self.split_numbers.check(text)
        return checked_number(text, NUMBER)

    def as_integer(self, text: str) -> int | None:
        """Only digits will do, with no point and no power of ten."""
        return int(text) if re.fullmatch(r"[-+]?[0-9]+", text) else None

    @standard(INTEGER, STRING, VARIABLE)
    def inchar(self, channel: int, string: String, variable: Actual) -> None:
        """Read a character, and assign its index in the string, counting from 1, or else 0."""
        character = self.devices.reader.take(r"(?s).", "character")
        self.runtime.assign(variable, OTHER_BLANKS.sub(" ", str(string)).find(character) + 1)

    # Simple functions, and ending the run

    @standard(STRING, gives=Type.INTEGER)
    def length(self, string: String) -> int:
        return len(str(string))

    @standard(INTEGER, gives=Type.INTEGER)
    def iabs(self, value: int) -> int:
        return self.runtime.negate(value) if value < 0 else value

    @standard()
    def stop(self) -> None:
        raise Stopped

    @standard(STRING, REAL)
    def fault(self, string: String, x: Number) -> None:
        raise Failure("fault", detail=f"{string} {x}")

    # Enquiries about the machine

    @standard(gives=Type.INTEGER)
    def maxint(self) -> int:
        return self.runtime.integer_limit - 1

    @standard(gives=Type.REAL)
    def maxreal(self) -> Number:
        precision = self.ctx.prec
        return self.ctx.ldexp(2**precision - 1, self.ctx.arithmetic.max_exponent - precision)

    @standard(gives=Type.REAL)
    def minreal(self) -> Number:
        """The least positive real that has full precision."""
        rules = self.ctx.arithmetic
        exponent = rules.min_exponent - 1
        if rules.gradual_underflow:
            exponent += rules.precision - 1
        return self.ctx.ldexp(1, exponent)

    @standard(gives=Type.REAL)
    def epsilon(self) -> Number:
        return self.ctx.eps

    # The names that outchar and inchar had in the IFIP's report of 1964

    @standard(INTEGER, STRING, INTEGER)
    def outsymbol(self, channel: int, string: String, index: int) -> None:
        self.outchar(channel, string, index)

    @standard(INTEGER, STRING, VARIABLE)
    def insymbol(self, channel: int, string: String, variable: Actual) -> None:
        self.inchar(channel, string, variable)
