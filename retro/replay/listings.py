"""A run that is a paper's own ALGOL listing. Its figures are the reals that it writes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from algol_ports import Result

from ..divergence import Difference, early_difference
from ..machines import Context, machine
from ..problems.problem import Statement
from ..support.errors import InputError
from .runnable import Progress

if TYPE_CHECKING:  # most replays have no listing, and should not wait for the translator to load
    from ..algol import Listing, Outcome

PATIENCE = 30  # times the steps on the paper's machine


@dataclass(frozen=True)
class ListingRecipe:
    """A listing and its data, ready to be run. `Runnable` says what its members mean."""

    name: str
    listing: Listing
    data: str | None
    max_steps: int

    method = "algol"
    stand_in = False
    progress = Progress.WRITTEN_VALUES
    unknowns = ()
    statement = Statement()

    @property
    def origin(self) -> str:
        return self.listing.source.name

    @property
    def description(self) -> str:
        return f"{self.origin}, in the {self.listing.dialect.name} dialect"

    @property
    def settings(self) -> dict[str, Any]:
        return {"dialect": self.listing.dialect.name, "max_steps": self.max_steps}

    @property
    def all_settings(self) -> dict[str, Any]:
        return self.settings

    @property
    def settings_in_use(self) -> dict[str, Any]:
        return self.settings

    @property
    def texts(self) -> dict[str, str]:
        return {"the listing": self.listing.source.text, "its data": self.data or ""}

    def equation_recipe(self) -> None:
        return None

    def outcome(self, ctx: Context) -> Outcome:
        return self.listing.run(ctx, self.data, self.max_steps)

    def run(self, ctx: Context) -> Result:
        try:
            return self.run_or_refuse(ctx)
        except InputError as error:  # a literal that this machine cannot hold
            return Result([], [], False, str(error), 0, 0, [])

    def run_or_refuse(self, ctx: Context) -> Result:
        return result_of(self.outcome(ctx))

    def first_difference(self, a: Context, b: Context) -> Difference | None:
        return early_difference(self.outcome, a, b)

    def impatient(self, name: str) -> ListingRecipe:
        """For trying many arithmetics, in some of which a loop that ends on this machine never does."""
        try:
            steps = self.outcome(machine(name)).steps
        except InputError:
            return self
        return replace(self, max_steps=min(self.max_steps, max(PATIENCE * steps, 100_000)))


def result_of(outcome: Outcome) -> Result:
    values, count = outcome.values, len(outcome.values)
    message = str(outcome.failure or f"it ran to its end, and wrote {count} real{'s' * (count != 1)}")
    trace = [{"event": "value", "nit": i, "x": [value]} for i, value in enumerate(values, 1)]
    return Result(
        values, [], not outcome.failure, message, count, 0, trace, {"output": outcome.output + outcome.punched}
    )
