"""NUMAL's examples as a suite. NUMAL belongs to the Stichting CWI, and none of its text is in this project."""

import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from retro.algol import Listing, Outcome
from retro.algol.manual import read_volume
from retro.listings.libraries import LibraryFile, read_library
from retro.machines.hardware.cdc_algol import kept_of_literal
from retro.printouts.writing import Writing
from retro.support.errors import InputError
from retro.support.files import read_text

from .suite import Figure, Suite, figure_for, matching_of

MODEL = "cdc6600"
CONTROLS = ("binary64", "p48-nearest-even", "p48-toward-zero", "cdc6600-unrounded")
DATA = Path(__file__).with_name("numal_data.toml")
FIRST_HALF = Path(__file__).with_name("numal_first_half.txt")
# Each call of this clock is over a quarter of an hour after the last, which no example takes.
FAST_CLOCK = LibraryFile(
    "a fast clock", '"REAL" "PROCEDURE" CLOCK; "BEGIN" "OWN" "REAL" T; CLOCK:= T:= T + 987.654321 "END"'
)


class Example(NamedTuple):
    volume: LibraryFile
    number: int
    reads_clock: bool


def numal_suite(paths: Sequence[Path], further_data: Path | None) -> Suite:
    library = read_library(paths, "algol")
    examples: dict[str, Example] = {}
    prints = {}
    times_used: Counter[str] = Counter()
    for file in library:
        volume = read_volume(file.text, file.name)
        for number, example in enumerate(volume.examples, 1):
            name = example.name or "PROGRAM"
            times_used[name] += 1
            if times_used[name] > 1:
                name += f"-{times_used[name]}"
            examples[name] = Example(file, number, reads_clock="CLOCK" in example.excerpt.text)
            prints[name] = volume.pages.text(example.account.printout or range(0))
    if not examples:
        raise InputError(f"{paths[0]} has no program under EXAMPLE OF USE, and so is not NUMAL's manual")
    data = read_data(DATA)
    if further_data:
        data |= read_data(further_data)
    run = Examples(examples, library, data).run
    first_half = examples.keys() & set(read_text(FIRST_HALF, megabytes=1).split("\n"))
    halves = {"the first half": first_half, "the second half": examples.keys() - first_half} if first_half else {}
    return Suite(model=MODEL, controls=CONTROLS, run=run, prints=prints, compare=compare_numbers, groups=halves)


def compare_numbers(example: str, run: Writing, printed: str) -> list[Figure]:
    matching = matching_of(run, printed)
    return [figure_for(figure, matching) for figure in run.figures]


def read_data(path: Path) -> dict[str, str]:
    try:
        data = tomllib.loads(read_text(path, megabytes=1))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}") from None
    for name, text in data.items():
        if not isinstance(text, str):
            raise InputError(f'{path}: the data for {name} must be a string, such as "1 2 3"')
    return data


@dataclass(frozen=True)
class Examples:
    examples: Mapping[str, Example]
    library: tuple[LibraryFile, ...]
    data: Mapping[str, str]  # in place of what the manual gives

    def run(self, name: str, machine: str) -> Writing:
        """Run an example. One that reads the clock is run again with another, to find the figures that are times."""
        outcome = self.outcome(name, machine, self.library)
        spans = outcome.figure_spans
        if self.examples[name].reads_clock:
            other = self.outcome(name, machine, (*self.library, FAST_CLOCK))
            spans = [span for span, ours, theirs in zip(spans, written(outcome), written(other)) if ours == theirs]
        return Writing(replace(outcome, figure_spans=spans))

    def outcome(self, name: str, machine: str, library: tuple[LibraryFile, ...]) -> Outcome:
        return translated(self.examples[name], library).run(machine, self.data.get(name))


def written(outcome: Outcome) -> list[str]:
    return [outcome.output[span.start : span.stop] for span in outcome.figure_spans]


@lru_cache(2)
def translated(example: Example, library: tuple[LibraryFile, ...]) -> Listing:
    """A listing with its literals cut as CDC's compiler cut them, so that a control differs only in its arithmetic."""
    listing = Listing(example.volume.text, name=example.volume.name, library=library, main=example.number)
    literals = {
        key: literal._replace(text=str(kept_of_literal(Fraction(literal.text))))
        for key, literal in listing.translation.literals.items()
    }
    listing.translation = replace(listing.translation, literals=literals)
    return listing
