"""What all languages share. Code above this package knows a listing only as a `Program`, from `retro.languages`.

A translator writes its code with `templates`, `names` and `checks`, and `showing` prints it. The code runs in a
`session`, on `elements` and `counting`, within the `limits`. `faults` lets it go on after an overflow, and
`progress` shows that it is alive.
"""

from .counting import MAX_STEPS
from .failures import Failure
from .faults import Fault
from .limits import read_data, read_listing
from .program import Outcome, Program
from .ranges import read_lines
from .source import ListingError, Position, SourceText
from .tracebacks import position_of

__all__ = [
    "MAX_STEPS",
    "Failure",
    "Fault",
    "ListingError",
    "Outcome",
    "Position",
    "Program",
    "SourceText",
    "position_of",
    "read_data",
    "read_lines",
    "read_listing",
]
