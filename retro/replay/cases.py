"""A paper as data: its cases, the recipe of each run, and, kept apart from them, the printed figures."""

from dataclasses import dataclass
from typing import NamedTuple

from algol_ports import Result

from .. import tracefile
from ..machines import Context
from .printout_figures import InPrintout
from .quantities import WRITTEN
from .runnable import CaseRun, Recipe, equation_recipes
from .settings import Settings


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
    place: int = 0  # its number in a list: the iteration, or which of a listing's values. 0 if it stands alone
    own_label: str = ""  # what it is called, if its quantity and its number would say too little
    fitted_on: str = ""  # a machine that gives it only by a setting that was chosen to fit
    in_printout: InPrintout | None = None  # if it was not typed, but found there

    @property
    def label(self) -> str:
        if self.own_label:
            return self.own_label
        if not self.place:
            return self.quantity
        if self.quantity == WRITTEN:
            return f"value {self.place}"
        return f"{self.quantity} at iteration {self.place}"


@dataclass(frozen=True)
class Headline:
    """What a report says first, of the case that shows most. In a sentence, {machines} stands for their names."""

    title: str
    quantity: str  # the figures that it shows
    lead: str  # the opening sentence
    if_equal: str  # follows it if some machines give all those figures
    otherwise: str  # follows it if none does
    caveat: str  # goes with if_equal


@dataclass(frozen=True)
class PathAxes:
    """How a paper drew its paths: the parameter upwards, against the first unknown."""

    unknown_label: str
    parameter_label: str
    unknown_is_reversed: bool = False  # it grows to the left


class Rival(NamedTuple):
    """Another model of a case's machine, which is shown beside the case's own."""

    machine: str
    doubt: str  # the likely cause of any figure that differs on it


@dataclass(frozen=True)
class Case:
    """One problem of a paper: its runs, and the figures that were printed for them."""

    source: str
    name: str
    title: str
    machine: str
    recipes: tuple[CaseRun, ...]
    printed: tuple[Printed, ...] = ()
    note: str = ""
    lost: str = ""  # why none of it can be replayed; any recipes are then stand-ins
    doubt: str = ""  # the likely cause of any figure that differs and has no note of its own
    table: str = ""  # the title of the paper's table, which several cases may share
    suggestion: str = ""  # why a newcomer should try it, if it is one to begin with
    headline: Headline | None = None
    path_axes: PathAxes | None = None  # without them, a path is drawn with its parameter across
    rivals: tuple[Rival, ...] = ()

    @property
    def machines(self) -> list[str]:
        """The machines on which it is replayed unless others are asked for: any rivals, and then its own."""
        return [*(rival.machine for rival in self.rivals), self.machine]

    @property
    def equation_recipes(self) -> list[Recipe]:
        """The runs that have equations, which can be solved by other methods. A listing keeps its own to itself."""
        return equation_recipes(self.recipes)

    @property
    def label(self) -> str:
        return self.name if self.name == self.source else f"{self.source} {self.name}"


@dataclass(frozen=True)
class Source:
    """A paper, or a user's problem file."""

    name: str
    title: str
    machine: str
    cases: tuple[Case, ...]
    citation: str = ""
    note: str = ""
    errata: tuple[str, ...] = ()
    file: str = ""  # the name of a user's problem file
    tests_machine: bool = False  # its figures are a real machine's output, kept as evidence for our model of it


def trace_of(case: Case, recipe: CaseRun, ctx: Context, result: Result) -> tracefile.Trace:
    """A run's result, under a header that says how it was made."""
    header: dict[str, tracefile.JsonValue] = {
        "format": tracefile.FORMAT,
        "version": tracefile.VERSION,
        "source": case.source,
        "case": case.name,
        "run": recipe.name,
        "stand_in": recipe.stand_in,
        "machine": ctx.name,
        "seed": ctx.seed,
        "method": recipe.method,
        "settings": traced_settings(recipe),
    }
    equations = recipe.equation_recipe()
    if equations and equations.derivatives and equations.takes_derivatives:
        header["derivatives"] = [list(row) for row in equations.derivatives.texts]
    return tracefile.Trace(header, result)


def traced_settings(recipe: CaseRun) -> Settings:
    """A run's settings as the header of its trace holds them."""
    # Settings that a method gained later are in a trace only if they were given, so that stored traces stay true.
    gained_later = ["max_iterations"] if recipe.method == "newton" else ["max_iterations", "max_step"]
    settings = {}
    for name, value in recipe.all_settings.items():
        if value or name not in gained_later:
            settings[name] = list(value) if isinstance(value, tuple) else value
    return settings
