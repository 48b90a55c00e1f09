"""A problem file's printout, which takes the place of a list of published figures."""

from dataclasses import dataclass

from algol_ports import Result

from ..listings import Outcome
from ..printouts.matching import Matching
from ..printouts.numerals import Numeral, Reader
from ..printouts.reading import Printout
from ..printouts.writing import Writing
from .listings import printout_of
from .quantities import Measurement


@dataclass(frozen=True, eq=False)
class RunPrintout:
    """What one run printed. Each replay of that run is paired with it afresh."""

    printout: Printout
    reader: Reader
    has_carriage_control: bool

    def matching(self, result: Result) -> Matching:
        outcome = Outcome(printout_of(result) or "", list(result.x))
        return Matching(Writing(outcome, self.has_carriage_control, given_reader=self.reader), self.printout)


@dataclass(frozen=True)
class InPrintout:
    """Where a published figure stands in a printout."""

    printout: RunPrintout
    numeral: Numeral


def measured(numeral: Numeral, matching: Matching) -> Measurement:
    """The value that a run has for a printed figure, or None if it wrote no partner."""
    if not (written := matching.written_for.get(numeral)):
        return None
    if written in matching.writing.values:
        return matching.writing.values[written]
    return int(written.value) if written.is_whole else written.value
