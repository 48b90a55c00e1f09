"""What a suite of programs with printed results is, and how one is scored in an arithmetic."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from retro.printouts.matching import Matching
from retro.printouts.numerals import Numeral
from retro.printouts.reading import printout_from
from retro.printouts.writing import Writing
from retro.support.errors import InputError


class Figure(NamedTuple):
    """A number, a line or a case that a run wrote, and its partner in the print. Either may be missing, as None."""

    written: object
    printed: object
    is_right: bool
    right_parts: tuple[str, ...] = ()  # of a case


def matching_of(writing: Writing, printed: str) -> Matching:
    return Matching(writing, printout_from(printed, "the print"))


def figure_for(written: Numeral, matching: Matching) -> Figure:
    printed = matching.all_partners.get(written)
    return Figure(written.value, printed and printed.value, printed in matching.equal)


@dataclass(frozen=True, kw_only=True)
class Suite:
    model: str  # the machine that is claimed to give the prints
    controls: tuple[str, ...]  # other arithmetics, of which the first is always shown
    # Runs an example, given its name and a machine's. It holds no print, so that a run cannot see one.
    run: Callable[[str, str], Writing]
    prints: Mapping[str, str]  # by the name of each example
    compare: Callable[[str, Writing, str], list[Figure]]  # is given an example's name, its run and its print

    # For the report
    title: str = ""
    counted: str = "figures"  # what its figures are
    parts: tuple[str, ...] = ()  # of a figure, which are counted too
    groups: Mapping[str, Collection[str]] = field(default_factory=dict)  # of examples, which have totals of their own
    remarks: Mapping[str, str] = field(default_factory=dict)  # by the name of an example
    beside_misses: tuple[str, ...] = ()  # the controls whose figures are listed with the model's wrong ones


class Score(NamedTuple):
    """How one example came out in one arithmetic."""

    figures: list[Figure]
    failure: str = ""

    @property
    def right(self) -> int:
        return sum(figure.is_right for figure in self.figures)

    def right_in(self, part: str) -> int:
        return sum(part in figure.right_parts for figure in self.figures)

    def written(self, index: int) -> object:
        """What the run wrote for one figure, or None if it has so few."""
        return self.figures[index].written if index < len(self.figures) else None

    @property
    def is_wholly_right(self) -> bool:
        """Whether it ran to its end and wrote figures, each of which the print has."""
        return not self.failure and 0 < self.right == len(self.figures)


def score(suite: Suite, example: str, machine: str) -> Score:
    try:
        run = suite.run(example, machine)
    except InputError as error:  # it cannot be translated
        return Score([], str(error))
    return Score(suite.compare(example, run, suite.prints[example]), str(run.outcome.failure or ""))
