"""A run that is a paper's own ALGOL listing. Its figures are the reals that it writes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from algol_ports import Result

from ..machines import Context, machine
from ..support.errors import InputError

if TYPE_CHECKING:  # most replays have no listing, and should not wait for the translator to load
    from ..algol import Listing, Outcome

PATIENCE = 30  # times the steps on the paper's machine


@dataclass(frozen=True)
class ListingRecipe:
    """It serves where a Recipe does, and likewise holds no published figure."""

    name: str
    listing: Listing
    data: str | None
    max_steps: int

    method = "algol"
    unknowns = ()

    @property
    def all_settings(self) -> dict[str, Any]:
        return {"dialect": self.listing.dialect.name, "max_steps": self.max_steps}

    def outcome(self, ctx: Context) -> Outcome:
        return self.listing.run(ctx, self.data, self.max_steps)

    def run(self, ctx: Context) -> Result:
        try:
            return result_of(self.outcome(ctx))
        except InputError as error:  # a literal that this machine cannot hold
            return Result([], [], False, str(error), 0, 0, [])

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
