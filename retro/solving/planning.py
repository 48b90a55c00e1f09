"""Planning the runs of `solve`: which equations, by which methods and settings, on which machines."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from algol_ports import METHODS, Method

from ..expressions.derivatives import compile_derivatives
from ..expressions.equations import USUAL_PARAMETERS, compile_problem
from ..expressions.tokens import tokenise
from ..machines import Context, machine
from ..problems.problem import Statement
from ..replay import selection
from ..replay.cases import Case, Recipe
from ..replay.derivatives import derivative_warnings
from ..replay.settings import checked_settings
from ..support.errors import InputError

TYPED = "equations"  # the name of the case that typed equations make
DEFAULT_MACHINE = "kdf9"
PATH_ENDS = ("g", "gl")  # these settings are part of the problem, whatever the method
Warn = Callable[[str], None]


@dataclass(frozen=True)
class Choice:
    """The methods and settings that the user asked for. They overrule those of a file."""

    methods: Sequence[Method]  # none, to keep each case's own
    wants_all: bool  # the methods were not named one by one, so those that do not suit may be left out
    settings: Mapping[str, object]  # as they were typed

    @property
    def has_rivals(self) -> bool:
        """Whether several methods are to be compared."""
        return len(self.methods) > 1


class PlannedRun(NamedTuple):
    case: Case
    recipe: Recipe
    ctx: Context


@dataclass(frozen=True)
class Plan:
    """The runs to make. A group's are shown side by side: one recipe on each machine, or all of a case's rivals."""

    groups: list[list[PlannedRun]]

    @property
    def run_count(self) -> int:
        return sum(map(len, self.groups))


def plan_runs(cases: Sequence[Case], choice: Choice, machine_names: Sequence[str], seed: int, warn: Warn) -> Plan:
    """Plan each case by the chosen methods, on the named machines or else on its own."""
    groups = []
    for case in with_choice(cases, choice, warn):
        for warning in derivative_warnings(case):
            warn(f"warning: {warning}")
        names = machine_names or [case.machine]
        by_recipe = [
            [PlannedRun(case, recipe, machine(name, seed)) for name in names] for recipe in case.equation_recipes
        ]
        if choice.has_rivals:
            groups.append([run for runs in by_recipe for run in runs])
        else:
            groups += by_recipe
    return Plan(groups)


def case_of_equations(
    equations: Sequence[str],
    start: Sequence[str] | Mapping[str, str],
    *,
    unknowns: Sequence[str],
    constants: Mapping[str, str],
    parameter: str | None,
    methods: Sequence[Method],
    derivatives: Sequence[list[str]] = (),
) -> Case:
    """A case of typed equations, with one recipe: for the only method named, or else for the default."""
    compiled = compile_problem(
        equations,
        start,
        unknowns=unknowns,
        constants=constants,
        parameter=parameter,
        find_parameter=any(method.follows_path for method in methods),
    )
    problem = compiled.problem
    statement = Statement(
        equations=tuple(equations),
        constants=tuple(constants.items()),
        parameter=parameter or implied_parameter(equations, taken=[*constants, *problem.unknowns]),
    )
    if len(methods) == 1:
        method = methods[0].name
    elif parameter:
        method = "asen"
    else:
        method = "method1"
    recipe = Recipe(
        name=method,
        problem=problem,
        method=method,
        statement=statement,
        derivatives=compile_derivatives(list(derivatives), compiled),
    )
    return Case(source=TYPED, name=TYPED, title="", machine=DEFAULT_MACHINE, recipes=(recipe,))


def implied_parameter(equations: Sequence[str], taken: Sequence[str]) -> str | None:
    """The first name in the equations that is usual for a parameter, and is not taken for something else."""
    for equation in equations:
        for token in tokenise(equation):
            if token.text.lower() in USUAL_PARAMETERS and token.text not in taken:
                return token.text
    return None


def stored_cases(names: Sequence[str]) -> list[Case]:
    """Those cases that have equations to solve, of a problem file or of the papers."""
    cases = [case for source in selection.select(names) for case in source.cases if not case.lost]
    if not cases:
        raise InputError(f"{names[0]} has no equations to solve")
    solvable = [case for case in cases if case.equation_recipes]
    if not solvable:
        raise InputError(f"{names[0]} has no equations to solve; compare runs its program")
    return solvable


def with_choice(cases: Sequence[Case], choice: Choice, warn: Warn) -> list[Case]:
    """The cases, with the chosen methods and settings laid over their own."""
    chosen = []
    for case in cases:
        recipes = case.equation_recipes
        if choice.has_rivals:
            recipes = rival_recipes(recipes[0], choice, warn)
        elif choice.methods:
            recipes = [overlaid(recipes[0], choice.methods[0], choice.settings)]
        else:
            recipes = [overlaid(recipe, METHODS[recipe.method], choice.settings) for recipe in recipes]
        chosen.append(replace(case, recipes=tuple(recipes)))
    return chosen


def overlaid(recipe: Recipe, method: Method, settings: Mapping[str, object]) -> Recipe:
    """A recipe with this method and these settings. It keeps its name only if they ask for nothing new."""
    if method.name == recipe.method and not settings:
        return recipe
    return for_method(recipe, method, settings)


def for_method(recipe: Recipe, method: Method, given: Mapping[str, object]) -> Recipe:
    """A recipe's problem for a method, named after it. The recipe's settings carry over only to its own method."""
    settings = checked_settings(method, given, len(recipe.problem.start))
    if method.name == recipe.method:
        settings = recipe.settings | settings
    return replace(recipe, name=method.name, method=method.name, settings=settings)


def rival_recipes(recipe: Recipe, choice: Choice, warn: Warn) -> list[Recipe]:
    """One problem for several methods. A setting goes to those that have it, but all must keep the path's ends."""
    for name in choice.settings:
        if not any(name in method.settings for method in choice.methods):
            raise InputError(f"none of these methods has the setting {name}")
    if "h" in choice.settings:  # a wrong h is wrong for every method, so it must not merely leave them out
        taker = next(method for method in choice.methods if "h" in method.settings)
        checked_settings(taker, {"h": choice.settings["h"]}, len(recipe.problem.start))
    ends = {name: recipe.settings[name] for name in PATH_ENDS if name in recipe.settings}
    offered = {**ends, **choice.settings}
    recipes, refusals = [], []
    for method in choice.methods:
        given = {name: value for name, value in offered.items() if name in method.settings or name in PATH_ENDS}
        try:
            recipes.append(for_method(recipe, method, given))
        except InputError as refusal:
            refusals.append(refusal)
    if refusals:
        if not recipes or not choice.wants_all:
            raise refusals[0]
        warn(f"{len(refusals)} methods are left out; for one, {refusals[0]}")
    return recipes
