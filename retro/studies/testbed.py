"""The problems that the studies run on."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from ..problems import STANDARD, Problem
from ..replay import selection
from ..replay.cases import Case, Recipe, Source
from ..replay.settings import MAX_DENSE_UNKNOWNS
from ..support.errors import InputError, unknown


def problems_of(source: Source) -> list[tuple[Case, Problem]]:
    """A case that is a listing has no equations to hand to another method."""
    return [(case, first.problem) for case in source.cases for first in case.recipes[:1] if isinstance(first, Recipe)]


def built_in() -> dict[str, Problem]:
    """Broyden's cases 5-10, and ten stand-ins for his lost cases 1-4."""
    return {
        case.name: replace(problem, name=case.name) for case, problem in problems_of(selection.source("broyden1965"))
    } | dict(islice(STANDARD.items(), 10))


def find_problems(wanted: Sequence[str | Problem] | None) -> list[Problem]:
    """Problems by name, or every problem in a file. With none given, all the built-in ones."""
    known = built_in() | STANDARD
    by_key = {selection.key_of(name): problem for name, problem in known.items()}
    found: list[Problem] = []
    for item in wanted or built_in():
        if isinstance(item, Problem):
            found.append(item)
        elif selection.is_file(item):
            (source,) = selection.select([item])
            found += [replace(problem, name=case.label) for case, problem in problems_of(source)]
        elif problem := by_key.get(selection.key_of(item)) or by_key.get("case" + item.strip()):
            found.append(problem)
        else:
            raise unknown("problem", item, known)
    problems = list(dict.fromkeys(found))
    if not problems or len({problem.name for problem in problems}) < len(problems):
        raise InputError("two of the problems have the same name" if problems else "there are no equations to run")
    if any(len(problem.start) > MAX_DENSE_UNKNOWNS for problem in problems):
        raise InputError(f"a study takes at most {MAX_DENSE_UNKNOWNS} unknowns")
    return problems
