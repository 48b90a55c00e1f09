"""Finding papers, cases and runs by the names that a user typed."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from ..published import SOURCES, text_of
from ..support.errors import InputError, unknown
from . import problemfile
from .cases import Case, Source
from .runnable import CaseRun

CASE_STEMS = ("case", "problem")  # what the papers call their numbered cases, in the order in which they are tried
MAX_PATH_LENGTH = 250  # asking the system about a longer name may be an error


def key_of(name: str) -> str:
    """A name without the capitals, spaces, hyphens and underscores that make no difference to it."""
    return re.sub(r"[\s_-]+", "", name.lower())


def is_file(word: str) -> bool:
    """Whether an argument is meant as a problem file."""
    if word.lower().endswith(".toml"):
        return True
    return len(word) < MAX_PATH_LENGTH and Path(word).suffix != "" and Path(word).is_file()


def is_source(word: str) -> bool:
    """Whether an argument names a built-in paper or a problem file."""
    return key_of(word) in SOURCES or is_file(word)


@cache
def source(name: str) -> Source:
    """The built-in paper of this name."""
    key = key_of(name)
    if key not in SOURCES:
        raise unknown("source", name, SOURCES)
    return problemfile.parse(text_of(key), key, built_in=True)


def select(words: Sequence[str], only: str | None = None) -> list[Source]:
    """The sources that some arguments name, each cut down to the cases named.

    An argument is a case, a paper, a problem file or "all". Cases are looked for in the papers and files named, or
    else in every built-in paper. `only` keeps just the source of that name.
    """
    names = with_numbers_joined(words)
    papers = sources_called([name for name in names if is_source(name)], only)
    case_names = [name for name in names if not is_source(name)]
    if not case_names or "all" in map(key_of, case_names):
        return papers
    wanted = {id(case) for name in case_names for case in cases_called(name, papers)}
    chosen = []
    for paper in papers:
        if cases := tuple(case for case in paper.cases if id(case) in wanted):
            chosen.append(replace(paper, cases=cases))
    return sorted(chosen, key=is_wholly_lost)  # what can be replayed comes first


def is_wholly_lost(paper: Source) -> bool:
    return all(case.lost for case in paper.cases)


def with_numbers_joined(arguments: Sequence[str]) -> list[str]:
    """The arguments, with "case" and "1" made into "case1"."""
    names: list[str] = []
    for argument in arguments:
        if names and names[-1].lower() in CASE_STEMS:
            names[-1] += argument
        else:
            names.append(argument)
    return names


def sources_called(names: Sequence[str], only: str | None) -> list[Source]:
    """The papers and files named, or the built-in papers if none is. `only` keeps just the one of that name."""
    if not names:
        return [source(only)] if only else [source(name) for name in SOURCES]
    named = [problemfile.load(name) if is_file(name) else source(name) for name in names]
    kept = [paper for paper in named if not only or key_of(paper.name) == key_of(only)]
    if not kept:
        raise InputError(f"--source {only} leaves nothing of {named[0].name}")
    if len({paper.name for paper in named}) < len(named):
        raise InputError("two of the sources have the same name; give each once, or set name in its file")
    return kept


def cases_called(name: str, sources: Sequence[Source]) -> list[Case]:
    """The cases of this name, in any of the sources."""
    cases = [case for paper in sources for case in paper.cases]
    for key in keys_meant_by(name):
        if found := [case for case in cases if key_of(case.name) == key]:
            return found
    known = [*(case.name for case in cases), *(paper.name for paper in sources), "all"]
    raise unknown("case", name, dict.fromkeys(known))


def keys_meant_by(name: str) -> list[str]:
    """The keys that a case's name may stand for, best first. "Case 01" is case1, and "1" is case1 or problem1."""
    key = key_of(name)
    keys = [key]
    for stem in CASE_STEMS:
        if number := re.fullmatch(rf"(?:{stem})?0*([0-9]+)", key):
            keys.append(stem + number[1])
    return keys


def chosen_run(targets: list[str], source: str | None, name: str | None) -> tuple[Case, CaseRun]:
    """The first run of this name in the cases that `select` finds, or their first run of all, with its case."""
    cases = [case for paper in select(targets, source) for case in paper.cases]
    runs = [(case, recipe) for case in cases for recipe in case.recipes]
    if not runs:
        raise InputError(f"{cases[0].label} cannot be run. {cases[0].lost}")
    for case, recipe in runs:
        if name is None or name.lower() == recipe.name.lower():
            return case, recipe
    raise unknown("run", name, dict.fromkeys(recipe.name for _, recipe in runs))
