"""One part of retired.py, while the package is being rearranged."""

from algol_ports.run import Vector

from .replay.cases import Case, Recipe
from .solve import choice_of, given_cases
from .solving.planning import with_choice
from .solving.root_check import check_root
from .support import command


def distance_to_root(recipe: Recipe, point: Vector) -> float | None:
    """How far a point is from a true root, relative to each unknown's size. None if there is no root nearby."""
    check = check_root(recipe, point)
    return check.root.distance if check else None


def cases_to_solve(arguments: command.Arguments) -> list[Case]:
    """The typed equations, or a file's cases, with the method and settings of the command line laid over them."""
    return with_choice(given_cases(arguments), choice_of(arguments), warn=command.report)
