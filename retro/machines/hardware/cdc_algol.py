"""CDC's ALGOL 60, as far as the results printed in the NUMAL manual show it. Its own routines are lost."""

from decimal import ROUND_DOWN, Context
from fractions import Fraction

from .arithmetic import Value
from .library import NearestLibrary

LITERAL_DIGITS = 14


def kept_of_literal(written: Fraction) -> Fraction:
    """The first 14 significant digits of a literal. The compiler dropped the rest, without rounding."""
    chopping = Context(prec=LITERAL_DIGITS, rounding=ROUND_DOWN, Emin=-99_999, Emax=99_999, traps=[])
    return Fraction(chopping.divide(written.numerator, written.denominator))


class CdcAlgolLibrary(NearestLibrary):
    """The printed results show that sqrt gave the nearest number. For the other functions that is a stand-in."""

    compiler = "cdc-algol"
    real_routines = (*NearestLibrary.real_routines, "power")

    def power(self, x: Value, y: Value) -> Value:
        return self.power_through_logarithm(x, y)
