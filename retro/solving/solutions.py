"""Carrying out a plan, and all that it found."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from algol_ports import Result

from ..machines import Context, machine
from ..replay.cases import Case, Recipe
from .planning import Plan
from .verification import solve_checked

MODERN = "binary64"  # the machine that the others' iterations are set beside
ShowProgress = Callable[[int, int], None]  # it takes the runs done, and their total


class Solution(NamedTuple):
    """One run, and its checked result."""

    case: Case
    recipe: Recipe
    ctx: Context
    result: Result


@dataclass(frozen=True)
class ResultsByMachine:
    """One recipe's results by machine, with binary64's last."""

    recipe: Recipe
    results: dict[str, Result]


@dataclass(frozen=True)
class Group:
    """The solutions of one problem: by one recipe on each machine, or by rival methods."""

    solutions: list[Solution]
    comparisons: list[ResultsByMachine]  # one for each recipe, if they were asked for

    def is_solved_on(self, machine_name: str) -> bool:
        """Whether any of its methods succeeded on a machine."""
        return any(solution.result.success for solution in self.solutions if solution.ctx.name == machine_name)


@dataclass(frozen=True)
class Findings:
    """What came of a plan, in the plan's groups."""

    groups: list[Group]

    @property
    def solutions(self) -> list[Solution]:
        return [solution for group in self.groups for solution in group.solutions]

    @property
    def decisive_index(self) -> int:
        """The index of the solution that stands for all: the first failure that counts, or else the first success.

        A failure does not count if a rival method succeeded on the same machine.
        """
        is_solved = [group.is_solved_on(solution.ctx.name) for group in self.groups for solution in group.solutions]
        if not all(is_solved):
            return is_solved.index(False)
        return [solution.result.success for solution in self.solutions].index(True)

    @property
    def is_solved(self) -> bool:
        """Whether each problem was solved on each machine."""
        return self.solutions[self.decisive_index].result.success


def carry_out(plan: Plan, with_comparisons: bool = False, show_progress: ShowProgress | None = None) -> Findings:
    """Make and check each run of a plan. For comparisons, each recipe is run in binary64 too."""
    groups = []
    done = 0
    for runs in plan.groups:
        solutions = []
        for case, recipe, ctx in runs:
            if show_progress:
                show_progress(done, plan.run_count)
            solutions.append(Solution(case, recipe, ctx, solve_checked(recipe, ctx)))
            done += 1
        comparisons = comparisons_of(solutions) if with_comparisons else []
        groups.append(Group(solutions, comparisons))
    return Findings(groups)


def comparisons_of(solutions: Sequence[Solution]) -> list[ResultsByMachine]:
    """Each recipe's results beside binary64's. If that machine was not in the plan, it is run now, with no check."""
    comparisons = []
    recipes = {solution.recipe.name: solution.recipe for solution in solutions}
    for recipe in recipes.values():
        results = {solution.ctx.name: solution.result for solution in solutions if solution.recipe is recipe}
        modern = results.pop(MODERN, None)
        if modern is None:
            modern = recipe.run(machine(MODERN))
        comparisons.append(ResultsByMachine(recipe, results | {MODERN: modern}))
    return comparisons
