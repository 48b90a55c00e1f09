"""A run that is a paper's own listing. Its figures are the reals that it writes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import NamedTuple

from algol_ports import Ending, Exit, Result

from ..divergence import Difference, early_difference
from ..listings import Outcome, Program
from ..machines import Context, machine
from ..problems.problem import Statement
from ..support.errors import InputError
from ..support.text import joined
from .runnable import Progress
from .settings import Settings

# An impatient run is allowed so many times the steps that it took on the paper's machine, but never very few.
PATIENCE = 30
FEWEST_STEPS_ALLOWED = 100_000
MOST_FILES_NAMED = 4  # in a title


class GivenFile(NamedTuple):
    """A file that a listing is given to read, beside its data."""

    key: str  # a unit, or the name in an OPEN
    where: str  # its path or its range of lines, as the user wrote it
    text: str


@dataclass(frozen=True)
class ListingRecipe:
    """A listing and its data, ready to be run. `CaseRun` and its bases say what its members mean."""

    name: str
    listing: Program
    data: str | None
    max_steps: int
    # These two are only to be shown, since `data` and `listing` hold the texts.
    data_range: str = ""  # as the user wrote it, if the data are some lines of a file
    files: tuple[GivenFile, ...] = ()

    stand_in = False
    progress = Progress.WRITTEN_VALUES
    unknowns = ()
    statement = Statement()

    @property
    def method(self) -> str:
        return self.listing.language

    @property
    def origin(self) -> str:
        own, library = self.own_files, self.listing.sources[len(self.own_files) :]
        if library:
            names = dict.fromkeys(PurePath(source.name).name for source in library)  # a manual gives many texts
            return f"{joined(own)}, with {joined(names)} from its library"
        return joined(own)

    @property
    def own_files(self) -> list[str]:
        """The names of the program's own files, without those of its library."""
        return [self.listing.name, *(PurePath(source.name).name for source in self.listing.own_sources[1:])]

    @property
    def description(self) -> str:
        first, *others = self.own_files
        if len(others) >= MOST_FILES_NAMED:
            others = [f"{len(others)} other files"]
        return f"{joined([first, *others])}, {self.listing.settings_phrase}"

    @property
    def usual_machine(self) -> str:
        return self.listing.usual_machine

    @property
    def settings(self) -> Settings:
        settings: Settings = {**self.listing.settings}
        if self.data_range:
            settings["data"] = self.data_range
        if self.files:
            settings["files"] = tuple(f"{file.key}={file.where}" for file in self.files)
        return {**settings, "max_steps": self.max_steps}

    @property
    def all_settings(self) -> Settings:
        return self.settings

    @property
    def settings_in_use(self) -> Settings:
        return self.settings

    @property
    def texts(self) -> dict[str, str]:
        listings = {"the listing": self.listing.text}
        if len(self.own_files) > 1:
            listings = {name: source.text for name, source in zip(self.own_files, self.listing.own_sources)}
        files = {f"its file {file.key}": file.text for file in self.files}
        return {**listings, "its data": self.data or "", **files}

    def equation_recipe(self) -> None:
        return None

    def double_on(self, name: str) -> str | None:
        return self.listing.double_on(name)

    def with_double(self, double: str | None) -> ListingRecipe:
        return replace(self, listing=self.listing.with_double(double))

    def settled_for(self, name: str) -> ListingRecipe:
        return replace(self, listing=self.listing.settled_for(name))

    def outcome(self, ctx: Context) -> Outcome:
        return self.listing.run(ctx, self.data, self.max_steps)

    def run(self, ctx: Context) -> Result:
        try:
            return self.run_or_refuse(ctx)
        except InputError as error:  # a literal that this machine cannot hold
            ending = Ending(Exit.NOT_STARTED, reason=str(error))
            return Result.from_ending(ending, x=[], fun=[], nit=0, nfev=0, trace=[])

    def run_or_refuse(self, ctx: Context) -> Result:
        outcome = self.outcome(ctx)
        warnings = [f"{self.listing.name}: {warning}" for warning in outcome.warnings]  # a paper may have several
        return result_of(replace(outcome, warnings=[*outcome.notes, *warnings]))

    def impatient(self, name: str) -> ListingRecipe:
        try:
            steps = self.outcome(machine(name)).steps
        except InputError:
            return self
        allowed = max(PATIENCE * steps, FEWEST_STEPS_ALLOWED)
        return self.with_limit(allowed)

    def with_limit(self, steps: int) -> ListingRecipe:
        return replace(self, max_steps=min(self.max_steps, steps))

    def first_difference(self, a: Context, b: Context) -> Difference | None:
        return early_difference(self.outcome, a, b)


def result_of(outcome: Outcome) -> Result:
    """A listing's outcome in the form that a method's has. Each real that it wrote counts as an iteration."""
    values = outcome.values
    if outcome.failure:
        ending = Ending(Exit.FAULT, reason=str(outcome.failure))
    else:
        ending = Ending(Exit.FINISHED, reals_written=len(values))
    details: dict[str, object] = {"output": outcome.output + outcome.punched}
    if outcome.warnings:
        details["warnings"] = outcome.warnings
    if outcome.failure and outcome.failure.advice:
        details["advice"] = f'{outcome.failure.advice}. In a problem file, write on_fault = "continue".'
    return Result.from_ending(
        ending,
        x=values,
        fun=[],
        nit=len(values),
        nfev=0,
        trace=[{"event": "value", "nit": number, "x": [value]} for number, value in enumerate(values, 1)],
        details=details,
    )


def printout_of(result: Result) -> str | None:
    """All that a run printed and punched, or None if it has no printer, as a method has none."""
    return result.details.get("output")


def advice_on(results: Iterable[Result]) -> list[str]:
    """What can be done about the failures of these runs, each piece once."""
    return list(dict.fromkeys(result.details["advice"] for result in results if "advice" in result.details))


def warnings_of(results: Iterable[Result]) -> list[str]:
    """What was chosen from these runs' files, and the likely slips in their listings and data, each once."""
    return list(dict.fromkeys(warning for result in results for warning in result.details.get("warnings", ())))
