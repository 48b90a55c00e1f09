"""Where IBM's FORTRAN G and FORTRAN 77 give one text different meanings. The docs have the same as tables."""

from dataclasses import dataclass, replace
from typing import Literal

from .words import USUAL, Word


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """The rules that vary between compilers. The defaults are gfortran's."""

    name: str
    word: Word = USUAL  # of the machine for which the compiler is

    # Statements
    loops_run_once: bool = False  # a DO is tested at its end, and leaves its variable at the last value that it used

    # Calls
    remainder_is_rounded: bool = False  # AMOD(A, B) is A - AINT(A/B)*B in the machine's arithmetic, and not exact
    scalars_are_copied: bool = False  # into a subprogram and back, so that an alias sees the old value meanwhile
    brackets_make_a_copy: bool = True  # otherwise CALL S((M)) can change M
    own_functions_come_first: bool = False  # a program's function hides the library's, even without EXTERNAL

    # Characters that are kept in a number
    character_code: str = "latin-1"
    byte_order: Literal["big", "little"] = "little"

    # Input and output
    blanks_are_zeros: bool = False  # in a number that is read, unless they come before it
    records_are_padded: bool = False  # as a card is, so that a number's field may end in blanks that nobody typed
    blank_is_false: bool = False  # under L, where it is otherwise an error
    ties_round_away: bool = False  # from zero, when a real is written. Otherwise they go to the even digit
    exponent_plus: str = "+"  # the sign of an exponent that is not negative
    letter_follows_type: bool = False  # an exponent has D for DOUBLE PRECISION and E for REAL, under any descriptor
    zero_is_short: bool = False  # it is written as 0.0, with blanks for its other digits and its exponent
    scale_keeps_places: bool = False  # kPEw.d has d places for any k, and not d - k + 1
    g_chooses_before_rounding: bool = False  # between the forms of F and E
    z_shows_whole_word: bool = False  # with its leading zeros, and loses its first digits if they do not fit
    drops_last_blanks: bool = False  # of a line that is printed or punched

    def with_word(self, word: Word) -> "Dialect":
        """The same rules for a machine that may have a word of its own, and then has no EBCDIC."""
        if word is USUAL:
            return self
        return replace(
            self, word=word, character_code="latin-1", byte_order="little" if word.is_low_end_first else "big"
        )


FORTRAN_77 = Dialect(name="77")
FORTRAN_IV = Dialect(
    name="iv",
    loops_run_once=True,
    remainder_is_rounded=True,
    scalars_are_copied=True,
    brackets_make_a_copy=False,
    own_functions_come_first=True,
    character_code="cp037",  # EBCDIC
    byte_order="big",
    blanks_are_zeros=True,
    records_are_padded=True,
    blank_is_false=True,
    ties_round_away=True,
    exponent_plus=" ",
    letter_follows_type=True,
    zero_is_short=True,
    scale_keeps_places=True,
    g_chooses_before_rounding=True,
    z_shows_whole_word=True,
    drops_last_blanks=True,
)
DIALECTS = {dialect.name: dialect for dialect in (FORTRAN_IV, FORTRAN_77)}
