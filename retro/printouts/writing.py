"""What a run wrote: its lines, and for each number the value behind it and the line of the listing that wrote it."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context as DecimalContext
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from ..listings import Failure, ListingError, Outcome, Program
from ..listings.output import Origin, origins_noted
from ..machines import Context, Number
from ..support.magnitudes import exact
from .numerals import Layout, Line, Numeral, Reader, numerals_on

CARRIAGE_CONTROLS = "01+-"
WIDE = DecimalContext(prec=60, Emin=-(10**8), Emax=10**8)
LOOK_AHEAD = 20  # reals that may have been written elsewhere, or as asterisks


@dataclass(eq=False)
class Writing:
    """The text that a run printed, or else punched."""

    outcome: Outcome
    has_carriage_control: bool = False
    origins: Sequence[Origin] = ()  # in the order of the text
    given_reader: Reader | None = None  # for an outcome that no longer has its fields

    def portable(self) -> "Writing":
        """The same text, without what need not go to another process."""
        outcome = Outcome(self.outcome.output, [], self.outcome.punched, figure_spans=self.outcome.figure_spans)
        return Writing(outcome, self.has_carriage_control)

    @property
    def text(self) -> str:
        return self.outcome.output or self.outcome.punched

    @cached_property
    def texts(self) -> list[str]:
        return self.text.replace("\f", " ").split("\n")

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    @cached_property
    def in_fields(self) -> bytearray:
        """For each character of the text, whether it is known to be part of a number that a format laid out."""
        marks = bytearray(len(self.text) + 1)
        for span in self.outcome.figure_spans if self.outcome.output else ():
            marks[span.start : span.stop] = b"\1" * len(span)
        return marks

    @cached_property
    def reader(self) -> Reader:
        fields = (self.outcome.output[span.start : span.stop] for span in self.outcome.figure_spans)
        return self.given_reader or Reader(field for field in fields if " " in field)

    def is_controlled(self, number: int) -> bool:
        """Whether this line starts with an order to the printer."""
        start = self.texts[number][:1]
        is_control = self.has_carriage_control and bool(start) and start in CARRIAGE_CONTROLS
        return is_control and not self.in_fields[self.line_starts[number]] and bool(self.outcome.output)

    @cached_property
    def lines(self) -> list[Line]:
        texts = [f" {text[1:]}" if self.is_controlled(number) else text for number, text in enumerate(self.texts)]
        return self.reader.lines(texts)

    @cached_property
    def layouts(self) -> dict[str, set[Layout]]:
        """Those of its lines, by the order to the printer with which they start, or by a blank if they have none."""
        layouts: dict[str, set[Layout]] = {control: set() for control in f" {CARRIAGE_CONTROLS}"}
        for line in self.lines:
            layouts[self.texts[line.number][0] if self.is_controlled(line.number) else " "].add(line.layout)
        return layouts

    @cached_property
    def values(self) -> dict[Numeral, Number]:
        """The real that each numeral shows, where it can be told. One that is spelt as an integer may be a count."""
        reals, found, start = self.outcome.values, {}, 0
        for numeral in numerals_on(self.lines):
            if numeral.is_whole or not self.may_be_figure(numeral):
                continue
            for index in range(start, min(start + LOOK_AHEAD, len(reals))):
                if shows(numeral, reals[index]):
                    found[numeral], start = reals[index], index + 1
                    break
        return found

    def may_be_figure(self, numeral: Numeral) -> bool:
        if not self.outcome.figure_spans or not self.outcome.output:
            return not self.texts[numeral.line][: numeral.start][-1:].isalpha() or not numeral.text[0].isdigit()
        start = self.line_starts[numeral.line] + numeral.start
        return any(self.in_fields[start : start + len(numeral.text)])

    @cached_property
    def figures(self) -> list[Numeral]:
        """The numbers that it computed, without those that are only part of a heading."""
        return [numeral for numeral in numerals_on(self.lines) if self.may_be_figure(numeral)]

    def value_of(self, numeral: Numeral) -> Fraction:
        """The value behind a numeral, or else the one that it spells."""
        return exact(self.values.get(numeral, numeral.value))

    def origin_of(self, numeral: Numeral) -> Origin | None:
        last_character = self.line_starts[numeral.line] + numeral.start + len(numeral.text) - 1
        index = bisect_right(self.origins, last_character, key=lambda origin: origin.offset)
        return self.origins[index - 1] if index else None


def shows(numeral: Numeral, real: Number) -> bool:
    """Whether a numeral is within a unit in its last place of a real."""
    unit = 0 if numeral.has_exponent and not numeral.value else Decimal(1).scaleb(numeral.last_place)
    numerator, denominator = real.as_integer_ratio()
    return abs(WIDE.fma(numeral.value, -denominator, numerator)) <= unit * denominator


def writing_of(program: Program, ctx: Context, data: str | None, max_steps: int) -> Writing:
    """Run a program. It is given no printout, so it cannot see one. A literal out of range raises ListingError."""
    with origins_noted() as origins:
        outcome = program.run(ctx, data, max_steps)
    text = outcome.output or outcome.punched
    own = next((noted for output, noted in origins.items() if output.length == len(text) and str(output) == text), [])
    return Writing(outcome, program.has_carriage_control, own)


def writing_if_possible(program: Program, ctx: Context, data: str | None, max_steps: int) -> Writing:
    """The same for one of several machines. If the program cannot start there, it writes nothing and has a failure."""
    try:
        return writing_of(program, ctx, data, max_steps)
    except ListingError as error:
        return Writing(Outcome("", [], failure=Failure(str(error))))
