"""One run's figures beside a printout's, and the test that the printout is of the same program."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from ..support.magnitudes import exact
from .numerals import Layout, Line, Numeral, numerals_on
from .pairing import have_one_form, partners_in
from .reading import Printout
from .writing import CARRIAGE_CONTROLS, Writing


@dataclass(eq=False)
class Matching:
    writing: Writing
    printout: Printout

    @cached_property
    def printed_lines(self) -> list[Line]:
        lines = map(self.without_control, self.printout.lines(self.writing.reader))
        return [line for line in lines if line.tokens]

    def without_control(self, line: Line) -> Line:
        """A line of the printout, without any order to the printer that was left in its first column."""
        text, layouts = self.printout.texts[line.number], self.writing.layouts
        if not self.writing.has_carriage_control or not text or text[0] not in CARRIAGE_CONTROLS:
            return line
        rest = self.writing.reader.line(line.number, f" {text[1:]}")
        if text[1:2].isalpha() and text[0] in "01" and line.layout not in layouts[" "]:
            return rest
        is_in_doubt = any(line.layout in known for known in layouts.values())
        if rest.layout in layouts[text[0]] and (not is_in_doubt or self.printout.keeps_first_column):
            return rest
        return line

    @cached_property
    def all_partners(self) -> dict[Numeral, Numeral]:
        return partners_in(self.writing.lines, self.printed_lines)

    @cached_property
    def written_for(self) -> dict[Numeral, Numeral]:
        """The figure that the run wrote for each of the printout's, in order."""
        return {self.all_partners[figure]: figure for figure in self.writing.figures if figure in self.all_partners}

    @cached_property
    def equal(self) -> set[Numeral]:
        """The printout's figures that the run gives."""
        return {printed for printed, written in self.written_for.items() if self.has_digits_of(printed, written)}

    def has_digits_of(self, printed: Numeral, written: Numeral) -> bool:
        if is_taken_as_written(printed, written):
            return printed.value == written.value
        if printed.value == written.value and printed.last_place > written.last_place:
            return True
        return abs(self.writing.value_of(written) - exact(printed.value)) <= unit_of(printed) / 2

    def as_printed(self, printed: Numeral) -> Decimal | Fraction | None:
        """The run's figure to as many digits as the printout has, or None if it wrote none."""
        if printed in self.equal:
            return printed.value
        if not (written := self.written_for.get(printed)):
            return None
        if is_taken_as_written(printed, written):
            return written.value
        return round(self.writing.value_of(written) / unit_of(printed)) * unit_of(printed)

    def is_equal_if_chopped(self, printed: Numeral) -> bool:
        value, kept = self.writing.value_of(self.written_for[printed]), exact(printed.value)
        is_real = not printed.is_whole and bool(kept)
        return is_real and value * kept > 0 and 0 <= abs(value) - abs(kept) < unit_of(printed)

    @cached_property
    def only_written(self) -> list[Numeral]:
        return [figure for figure in self.writing.figures if figure not in self.all_partners]

    @cached_property
    def only_printed(self) -> list[Numeral]:
        paired = set(self.all_partners.values())
        return [numeral for numeral in numerals_on(self.printed_lines) if numeral not in paired]

    @cached_property
    def missed(self) -> list[Numeral]:
        """Those of `only_printed` that are reals on a line laid out as one of the run's, as a page's date is not."""
        layouts: set[Layout] = {line.layout for line in self.writing.lines}
        familiar = {line.number for line in self.printed_lines if line.layout in layouts}
        # In a listing's own file, what comes before the printout is likely to be the data.
        first = next(iter(self.written_for)).line if self.printout.is_in_listing and self.written_for else 0
        return [one for one in self.only_printed if one.line >= first and one.line in familiar and not one.is_whole]

    @property
    def is_of_same_program(self) -> bool:
        """Whether the two agree in most of their words, or in most of their leading digits, or in all their layout."""
        return bool(self.written_for) and (self.shares_words or self.shares_leading_digits or self.shares_layout)

    @property
    def shares_words(self) -> bool:
        ours, theirs = words_on(self.writing.lines), words_on(self.printed_lines)
        return 2 * sum(map(len, ours & theirs)) > min(sum(map(len, ours)), sum(map(len, theirs)))

    @property
    def shares_leading_digits(self) -> bool:
        pairs = list(self.written_for.items())
        fewer = len(pairs) + min(len(self.only_written), len(self.only_printed))
        reals = [(printed, written) for printed, written in pairs if written.value != written.value.to_integral()]
        judged = reals or pairs
        near = sum(written.is_near(printed) for printed, written in judged)
        return 2 * near >= len(judged) and 2 * len(pairs) >= fewer

    @property
    def shares_layout(self) -> bool:
        """This counts only for a run that writes numbers and no words."""
        if words_on(self.writing.lines) or self.only_written or self.missed:
            return False
        pairs = self.written_for.items()
        return 2 * len(pairs) > len(self.only_printed) and all(have_one_form(*pair) for pair in pairs)


def words_on(lines: Iterable[Line]) -> set[str]:
    """The letters of each line that has any."""
    return {line.letters for line in lines} - {""}


def is_taken_as_written(printed: Numeral, written: Numeral) -> bool:
    """Whether the run's figure is compared without being rounded to the printout's places."""
    # Zero is often printed short, and does not then stand for all that would round to it.
    return printed.last_place == written.last_place or not printed.value or printed.is_whole


def unit_of(numeral: Numeral) -> Fraction:
    return Fraction(10) ** numeral.last_place
