"""The printer, the punch and the data of one run, which every installation's procedures share."""

import re

from ...listings import Failure
from ...listings.output import Output, Sink
from ...machines import Number

TEN = "º"  # the subscript ten, as a KDF9 tape has it
OTHER_TENS = re.compile("₁₀|⏨")
# No-break and other spaces, and those of no width, which a text gets when it is copied from a page.
OTHER_BLANKS = re.compile(r"[^\S \t\n\r\f]|[\u200b\ufeff]")
LONGEST_NUMBER = 1000  # characters, in the data
STEPS_FOR_TRANSFER = 20  # so that a loop of input or output meets the limit on steps as soon as any other


class Reader:
    """Reads through the data, in which a | that ends a block of tape means nothing, and every blank is a space."""

    def __init__(self, data: str) -> None:
        text = OTHER_BLANKS.sub(" ", data.lstrip("\ufeff").replace("|", ""))
        self.text = OTHER_TENS.sub(TEN, text.replace("−", "-"))
        self.index = 0

    def take(self, pattern: str, what: str) -> str:
        """Skip to the next match of a pattern, and take it. `what` names it, should there be none."""
        match = re.compile(pattern).search(self.text, self.index)
        if not match:
            raise Failure("the data have run out", detail=f"there is no further {what}")
        self.index = match.end()
        return match[0]

    def line_at(self, index: int) -> int:
        """The number of the line that has this index, counting from the first that is not blank."""
        return self.text[:index].lstrip().count("\n") + 1


def number_in(text: str, pattern: re.Pattern[str]) -> str | None:
    """Respell a number from the data as in "-1.5e3", or give None if it is malformed.

    The pattern has the groups `sign`, `decimal` and `exponent`.
    """
    match = pattern.fullmatch(text) if len(text) <= LONGEST_NUMBER else None
    if not match or not (match["decimal"] or match["exponent"]):
        return None
    return f"{match['sign']}{match['decimal'] or 1}e{match['exponent'] or 0}"


class Devices:
    def __init__(self, data: str, sink: Sink | None) -> None:
        self.printer = Output(sink)
        self.punch = Output()
        self.reader = Reader(data)
        self.reals_written: list[Number] = []
        self.figure_spans: list[range] = []
        self.warnings: list[str] = []

    def put_figure(self, text: str) -> None:
        """Print a number that a format has laid out, and note where it stands."""
        start = self.printer.length
        self.printer.put(text)
        self.figure_spans.append(range(start, self.printer.length))

    def warn(self, warning: str) -> None:
        """Note a warning, unless it has been given before."""
        if warning not in self.warnings:
            self.warnings.append(warning)
