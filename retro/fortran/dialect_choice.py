"""Choosing a program's dialect, by the units that its run can reach."""

from collections.abc import Sequence

from ..listings import SourceText
from . import syntax
from .dialects import FORTRAN_77, FORTRAN_IV
from .syntax import LaterForm
from .translator import Translation, translate
from .words import Word


def translate_in_own_dialect(
    units: Sequence[syntax.Unit], sources: Sequence[SourceText], entry: str | None, word: Word
) -> tuple[Translation, LaterForm | None]:
    """Translate a program in `iv`, or else in `77`, with the form that calls for that.

    Only a translation shows what is reached, and which functions are generic. So a first guess may have to be undone.
    """
    in_77 = None
    if any(unit.later_form for unit in units):
        in_77 = translate(units, sources, FORTRAN_77.with_word(word))
        if form := first_later_form(in_77, entry):
            return in_77, form
    in_iv = translate(units, sources, FORTRAN_IV.with_word(word))  # which reaches those with library names too
    if form := first_later_form(in_iv, entry):
        return in_77 or translate(units, sources, FORTRAN_77.with_word(word)), form
    return in_iv, None


def first_later_form(translation: Translation, entry: str | None) -> LaterForm | None:
    """The first thing that FORTRAN G had not, among the units that matter to a run from `entry` or the main program."""
    units = translation.units
    if start := translation.start(entry):
        reached = set(translation.reached_from(start, translation.subprograms))
        areas = {area for unit in reached for area in unit.areas}
        units = [unit for unit in units if unit in reached or (unit.areas & areas and unit.fills_common)]
    forms = [unit.scope.unit.later_form for unit in units] + [unit.later_form for unit in units]
    return next(filter(None, forms), None)
