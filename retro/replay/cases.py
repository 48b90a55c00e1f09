"""A paper as data: its cases, the recipe of each run, and, kept apart from them, the printed figures."""

from dataclasses import dataclass, field
from typing import Any

from algol_ports import METHODS, Result

from .. import tracefile
from ..machines import Context
from ..problems import Problem
from ..problems.problem import Statement
from ..support.errors import InputError
from .listings import ListingRecipe
from .quantities import WRITTEN
from .settings import FEW_UNKNOWNS, MAX_DENSE_UNKNOWNS


@dataclass(frozen=True)
class Recipe:
    """All that a replay is given. It holds no published figure."""

    name: str
    problem: Problem
    method: str
    settings: dict[str, Any] = field(default_factory=dict)
    statement: Statement = field(default=Statement(), compare=False)

    def __post_init__(self) -> None:
        if len(self.problem.start) > MAX_DENSE_UNKNOWNS and not METHODS[self.method].counts_elements:
            raise InputError(f"{self.method} takes at most {MAX_DENSE_UNKNOWNS} unknowns; use sparse or band-newton")
        if {"g", "gl"} & set(self.settings) and not self.uses_own_parameter:
            raise InputError("g and gl need equations with a parameter of their own, and no insertion")

    @property
    def uses_own_parameter(self) -> bool:
        return self.problem.has_parameter and "insertion" not in self.settings

    @property
    def unknowns(self) -> tuple[str, ...]:
        return self.problem.unknowns

    @property
    def all_settings(self) -> dict[str, Any]:
        """With the method's defaults. Those budgets were set for up to 20 unknowns, and grow in step beyond that."""
        settings = dict(METHODS[self.method].settings)
        if "max_evaluations" in settings:
            settings["max_evaluations"] *= -(-len(self.problem.start) // FEW_UNKNOWNS)
        return settings | self.settings

    def run(self, ctx: Context) -> Result:
        budget = {key: value for key, value in self.all_settings.items() if key == "max_evaluations"}
        return METHODS[self.method].function(
            self.problem.bind(ctx), self.problem.start, ctx=ctx, **budget | self.settings
        )


@dataclass(frozen=True)
class Printed:
    """One published figure."""

    run: str
    quantity: str
    text: str  # as figures.figure_text spells it
    note: str = ""
    lost: str = ""  # why it cannot be replayed, if it cannot
    fitted: bool = False  # it depends on settings that were chosen to fit
    starred: bool = False  # the paper marks the run as stopped before it converged
    truncated: bool = False  # the paper chopped its digits
    place: int = 0  # in a list of figures: the iteration, or which of a listing's values

    @property
    def label(self) -> str:
        if not self.place:
            return self.quantity
        return f"value {self.place}" if self.quantity == WRITTEN else f"{self.quantity} at iteration {self.place}"


@dataclass(frozen=True)
class Case:
    source: str
    name: str
    title: str
    machine: str
    recipes: tuple[Recipe | ListingRecipe, ...]
    printed: tuple[Printed, ...] = ()
    note: str = ""
    lost: str = ""  # why none of it can be replayed; any recipes are then stand-ins
    doubt: str = ""  # the likely cause of any figure that differs and has no note of its own
    table: str = ""  # the title of the paper's table, which several cases may share

    @property
    def label(self) -> str:
        return self.name if self.name == self.source else f"{self.source} {self.name}"


@dataclass(frozen=True)
class Source:
    name: str
    title: str
    machine: str
    cases: tuple[Case, ...]
    citation: str = ""
    note: str = ""
    errata: tuple[str, ...] = ()
    file: str = ""  # the name of a user's problem file


def trace_of(case: Case, recipe: Recipe | ListingRecipe, ctx: Context, result: Result) -> tracefile.Trace:
    # Settings that a method gained later are in a trace only if they were given, so that stored traces stay true.
    settings = {
        key: value
        for key, value in recipe.all_settings.items()
        if value or key not in ("max_step", "max_iterations") or (key, recipe.method) == ("max_step", "newton")
    }
    header = {
        "format": tracefile.FORMAT,
        "version": tracefile.VERSION,
        "source": case.source,
        "case": case.name,
        "run": recipe.name,
        "stand_in": isinstance(recipe, Recipe) and recipe.problem.stand_in,
        "machine": ctx.name,
        "seed": ctx.seed,
        "method": recipe.method,
        "settings": {key: list(value) if isinstance(value, tuple) else value for key, value in settings.items()},
    }
    return tracefile.Trace(header, result)
