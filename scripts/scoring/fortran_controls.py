"""Running a FORTRAN program on a machine, or on the IBM 360 with one part of its library changed as a control."""

from collections.abc import Callable
from unittest.mock import patch

from retro.fortran import Listing
from retro.fortran.dialects import Dialect
from retro.fortran.runtime import functions
from retro.fortran.runtime.lengths import Length
from retro.machines import Number
from retro.printouts.writing import Writing

NEAREST_ROOT = "nearest sqrt"
UNIT_UP, UNIT_DOWN = "a unit up", "a unit down"
LOST_FUNCTIONS = ("exp", "log", "sin", "cos", "atan")  # IBM's own routines for these are not here


class WithNearestRoot(functions.RealFunctions):
    def __init__(self, length: Length, dialect: Dialect) -> None:
        super().__init__(length, dialect)
        self.sqrt = length.ctx.sqrt


class UnitUp(functions.RealFunctions):
    """Each of the lost functions gives a value that is one unit greater in size than the nearest."""

    units = 1

    def __init__(self, length: Length, dialect: Dialect) -> None:
        super().__init__(length, dialect)
        for name in LOST_FUNCTIONS:
            setattr(self, name, self.moved(getattr(self, name)))

    def moved(self, function: Callable[[Number], Number]) -> Callable[[Number], Number]:
        def moved_function(x: Number) -> Number:
            y = function(x)
            return y + self.units * self.unit_of(y) if y else y

        return moved_function

    def unit_of(self, y: Number) -> Number:
        """The unit in a number's last place, with its sign. That is its word, with 1 in place of the fraction."""
        ctx = self.length.ctx
        bits = ctx.arithmetic.precision
        return ctx.from_word(((ctx.to_word(y) >> bits) << bits) | 1)


class UnitDown(UnitUp):
    units = -1


CHANGED_LIBRARIES = {NEAREST_ROOT: WithNearestRoot, UNIT_UP: UnitUp, UNIT_DOWN: UnitDown}


def run_in(arithmetic: str, listing: Listing, data: str | None) -> Writing:
    """Run a program in one of the changed libraries, or on a machine. binary64 is binary32's DOUBLE PRECISION."""
    if arithmetic in CHANGED_LIBRARIES:
        with patch.object(functions, "RealFunctions", CHANGED_LIBRARIES[arithmetic]):
            outcome = listing.run("ibm360", data)
    else:
        outcome = listing.run("binary32" if arithmetic == "binary64" else arithmetic, data)
    return Writing(outcome, listing.has_carriage_control)
