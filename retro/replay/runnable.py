"""The one interface of a thing that runs, and the usual such thing: a method on some equations.

The other is a paper's own listing, in listings.py.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import partial
from typing import Protocol

from algol_ports import METHODS, Ending, Exit, Result, broyden1965
from algol_ports.run import Matrix, Real, Vector

from ..divergence import Difference, first_difference
from ..expressions.derivatives import Derivatives, TrueDerivatives
from ..expressions.evaluation import Equations, Evaluator
from ..expressions.starts import start_on
from ..machines import Context
from ..problems.problem import Problem, Statement
from ..support.errors import InputError
from .settings import FEW_UNKNOWNS, MAX_DENSE_UNKNOWNS, Settings

# A method that shares its code with another takes some settings that it makes no use of.
IGNORED_SETTINGS = {"basic": ("step",), "constant": ("step",), "band-newton": ("delta",)}
TAKE_DERIVATIVES = ("newton", "cullop", *broyden1965.METHODS)


class Progress(Enum):
    """What the steps of a run's trace are. Each value is what a title calls them."""

    ITERATIONS = "the iterations"
    WRITTEN_VALUES = "the values written"


class Runnable(Protocol):
    """What every kind of run has. It holds no published figure, so a replay cannot read one."""

    @property
    def name(self) -> str:
        """Its name within its case."""

    @property
    def usual_machine(self) -> str:
        """The machine on which it runs if its case names none."""

    def run(self, ctx: Context) -> Result:
        """Run it on a machine. Whatever goes wrong there is told in the result."""

    def run_or_refuse(self, ctx: Context) -> Result:
        """Run it as `run` does, but raise InputError if the machine cannot even load its program."""

    def first_difference(self, a: Context, b: Context) -> Difference | None:
        """The first of its operations whose results differ on two machines, if one is found."""


class Described(Protocol):
    """What tables, pages and traces say of a run."""

    @property
    def name(self) -> str:
        """Its name within its case."""

    @property
    def method(self) -> str:
        """The name of its method, or of its listing's language."""

    @property
    def origin(self) -> str:
        """Where its program comes from: a method and its paper, or a listing's file."""

    @property
    def description(self) -> str:
        """Its program in a few words, for a title."""

    @property
    def stand_in(self) -> bool:
        """Whether it takes the place of something that is lost."""

    @property
    def progress(self) -> Progress:
        """What the steps of its trace are."""

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The names of the numbers that it solves for, if they have names."""

    @property
    def statement(self) -> Statement:
        """Its equations and constants as they were written. It is empty if they are hidden in a listing."""

    @property
    def settings(self) -> Settings:
        """The settings that were chosen for it."""

    @property
    def all_settings(self) -> Settings:
        """The chosen settings, and the defaults of the rest."""

    @property
    def settings_in_use(self) -> Settings:
        """Those of all its settings that have a value and an effect."""

    @property
    def texts(self) -> Mapping[str, str]:
        """The texts that it is made from, by title, such as a listing and its data."""


class CaseRun(Runnable, Described, Protocol):
    """A run as a case holds it, with the ways in which a study may vary it."""

    def equation_recipe(self) -> Recipe | None:
        """The run itself, if it has equations that another method could be given. See `Case.equation_recipes`."""

    def double_on(self, name: str) -> str | None:
        """The machine of its second length of real in a run on the one named, or None if it uses only one length."""

    def with_double(self, double: str | None) -> CaseRun:
        """The same run with this machine for any second length of real. None leaves the choice to its language."""

    def impatient(self, name: str) -> CaseRun:
        """The same run, made to give up on any machine that takes far longer than the one named."""


@dataclass(frozen=True)
class Recipe:
    """A method and its settings, to be run on some equations. `CaseRun` and its bases say what its members mean."""

    name: str
    problem: Problem
    method: str
    settings: Settings = field(default_factory=dict)
    statement: Statement = field(default=Statement(), compare=False)
    derivatives: Derivatives | None = None  # only the method sees them

    progress = Progress.ITERATIONS
    usual_machine = "kdf9"

    def __post_init__(self) -> None:
        if len(self.problem.start) > MAX_DENSE_UNKNOWNS and not METHODS[self.method].counts_elements:
            raise InputError(f"{self.method} takes at most {MAX_DENSE_UNKNOWNS} unknowns; use sparse or band-newton")
        if ("g" in self.settings or "gl" in self.settings) and not self.uses_own_parameter:
            raise InputError("g and gl need equations with a parameter of their own, and no insertion")

    @property
    def origin(self) -> str:
        return f"{self.method} ({METHODS[self.method].source})"

    @property
    def description(self) -> str:
        return f"{self.method} on {self.problem.name}"

    @property
    def stand_in(self) -> bool:
        return self.problem.stand_in

    @property
    def uses_own_parameter(self) -> bool:
        """Whether a path would follow the equations' own parameter, and not one that the method inserts."""
        return self.problem.has_parameter and "insertion" not in self.settings

    @property
    def takes_derivatives(self) -> bool:
        """Whether its method can take derivatives in place of differences."""
        return self.method in TAKE_DERIVATIVES

    @property
    def uses_derivatives(self) -> bool:
        return self.takes_derivatives and self.derivatives is not None

    @property
    def unknowns(self) -> tuple[str, ...]:
        return self.problem.unknowns

    @property
    def all_settings(self) -> Settings:
        defaults = dict(METHODS[self.method].settings)
        if "max_evaluations" in defaults:  # the default budget suits a few unknowns, and grows in step beyond that
            defaults["max_evaluations"] *= math.ceil(len(self.problem.start) / FEW_UNKNOWNS)
        return defaults | self.settings

    @property
    def settings_in_use(self) -> Settings:
        ignored = list(IGNORED_SETTINGS.get(self.method, ()))
        if not self.uses_own_parameter:
            ignored += ["g", "gl"]  # an insertion sets its own
        if self.uses_derivatives:
            ignored.append("h")
        if self.settings.get("search") == "none":
            ignored.append("step")  # with one trial, every rule gives the whole step
        return {name: value for name, value in self.all_settings.items() if value is not None and name not in ignored}

    @property
    def texts(self) -> dict[str, str]:
        return {}

    def equation_recipe(self) -> Recipe:
        return self

    def double_on(self, name: str) -> None:
        return None

    def with_double(self, double: str | None) -> Recipe:
        return self

    def run(self, ctx: Context) -> Result:
        return self.run_with(self.derivatives, ctx)

    def run_with(self, derivatives: Derivatives | TrueDerivatives | None, ctx: Context) -> Result:
        """Run it with these derivatives in place of its own."""
        method, settings = METHODS[self.method], dict(self.settings)
        if "max_evaluations" in method.settings:
            settings["max_evaluations"] = self.all_settings["max_evaluations"]
        try:
            start = start_on(ctx, self.problem.start)
        except ArithmeticError as error:
            ending = Ending(Exit.FAULT, reason=f"in the start, {error}")
            return Result.from_ending(ending, x=[], fun=[], nit=0, nfev=0, trace=[])
        system = self.problem.bind(ctx)
        if derivatives and self.takes_derivatives:
            assert isinstance(self.problem.bind, Equations)
            pjac = partial(derivatives.matrix, Evaluator(self.problem.bind, ctx))
            system = replace(system, jac=partial(pjac, ctx.one), pjac=pjac)
            if method.follows_path and not self.uses_own_parameter:
                settings["pjac"] = partial(inserted_jacobian, partial(pjac, ctx.one), settings.get("insertion"))
        return method.function(system, start, ctx=ctx, **settings)

    def run_or_refuse(self, ctx: Context) -> Result:
        return self.run(ctx)  # every machine can load a method

    def impatient(self, name: str) -> Recipe:
        return self  # its budget stops it soon enough

    def first_difference(self, a: Context, b: Context) -> Difference | None:
        return first_difference(self.run, a, b)


def inserted_jacobian(jac: Callable[[Vector], Matrix], insertion: str | None, g: Real, x: Vector) -> Matrix:
    """The Jacobian of equations into which a path has inserted its parameter, from that of the plain equations."""
    if insertion in (None, "residual"):  # f(x) - g f(x0)
        return jac(x)
    rows = [[g * slope for slope in row] for row in jac(x)]  # (1 - g)(x - x0) + g f(x)
    for i, row in enumerate(rows):
        row[i] += 1 - g
    return rows


def equation_recipes(runs: Iterable[CaseRun]) -> list[Recipe]:
    """Those of the runs that have equations."""
    return [recipe for run in runs if (recipe := run.equation_recipe())]
