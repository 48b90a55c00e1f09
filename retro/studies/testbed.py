"""The problems that the studies run on."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from ..problems import STANDARD, Problem
from ..replay import selection
from ..replay.cases import Case, Source
from ..replay.settings import MAX_DENSE_UNKNOWNS
from ..support.errors import InputError, unknown

STAND_INS = 10  # how many of the standard problems are in the default set


def problems_of(source: Source) -> list[tuple[Case, Problem]]:
    """Each case whose first run has equations, with those equations."""
    found = []
    for case in source.cases:
        if case.recipes and (recipe := case.recipes[0].equation_recipe()):
            found.append((case, recipe.problem))
    return found


def built_in() -> dict[str, Problem]:
    """Broyden's cases 5-10, and ten stand-ins for his lost cases 1-4."""
    paper = selection.source("broyden1965")
    published = {case.name: replace(problem, name=case.name) for case, problem in problems_of(paper)}
    return published | dict(islice(STANDARD.items(), STAND_INS))


def find_problems(wanted: Sequence[str | Problem] | None) -> list[Problem]:
    """Problems by name, or every problem in a file. With none given, all the built-in ones."""
    known = built_in() | STANDARD
    found: list[Problem] = []
    for item in wanted or built_in():
        if isinstance(item, Problem):
            found.append(item)
        elif selection.is_file(item):
            (source,) = selection.select([item])
            found += [replace(problem, name=case.label) for case, problem in problems_of(source)]
        else:
            found.append(problem_called(item, known))
    problems = list(dict.fromkeys(found))
    if not problems:
        raise InputError("there are no equations to run")
    if len({problem.name for problem in problems}) < len(problems):
        raise InputError("two of the problems have the same name")
    if any(len(problem.start) > MAX_DENSE_UNKNOWNS for problem in problems):
        raise InputError(f"a study takes at most {MAX_DENSE_UNKNOWNS} unknowns")
    return problems


def problem_called(typed: str, known: dict[str, Problem]) -> Problem:
    """The problem whose name a user typed. A bare number stands for that case."""
    by_key = {selection.key_of(name): problem for name, problem in known.items()}
    for key in (selection.key_of(typed), "case" + typed.strip()):
        if key in by_key:
            return by_key[key]
    raise unknown("problem", typed, known)
