"""Finding papers and cases by the words that a user typed."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from ..published import SOURCES, text_of
from ..support.errors import InputError, unknown
from . import problemfile
from .cases import Case, Source


@cache
def source(name: str) -> Source:
    if key_of(name) not in SOURCES:
        raise unknown("source", name, SOURCES)
    return problemfile.parse(text_of(key_of(name)), key_of(name), built_in=True)


def key_of(name: str) -> str:
    return re.sub(r"[\s_-]+", "", name.lower())


def is_file(word: str) -> bool:
    return word.lower().endswith(".toml") or (len(word) < 250 and Path(word).suffix != "" and Path(word).is_file())


def cases_called(name: str, sources: Sequence[Source]) -> list[Case]:
    """Case1, case 1 and 1 are all case1. A bare number with no such case is a problem of 1971."""
    key = key_of(name)
    number = re.fullmatch(r"(case|problem|)0*([0-9]+)", key)
    numbered = [kind + number[2] for kind in ("case", "problem") if number[1] in (kind, "")] if number else []
    for candidate in [key, *numbered]:
        if found := [case for each in sources for case in each.cases if key_of(case.name) == candidate]:
            return found
    known = [case.name for each in sources for case in each.cases] + [each.name for each in sources] + ["all"]
    raise unknown("case", name, dict.fromkeys(known))


def select(words: Sequence[str], only: str | None = None) -> list[Source]:
    """The sources that some typed words name, each cut down to the cases named.

    A word is a case, a source, a problem file or "all". Beside a source or a file, cases are looked for in it.
    """
    names: list[str] = []
    for word in words:  # case 1 may arrive as two words
        names.append(names.pop() + word if names and names[-1].lower() in ("case", "problem") else word)
    pool = [problemfile.load(name) if is_file(name) else source(name) for name in names if is_source(name)]
    names = [name for name in names if not is_source(name)]
    if only and pool and key_of(only) not in [key_of(each.name) for each in pool]:
        raise InputError(f"--source {only} leaves nothing of {pool[0].name}")
    if len({each.name for each in pool}) < len(pool):
        raise InputError("two of the sources have the same name; give each once, or set name in its file")
    pool = [each for each in pool if not only or key_of(each.name) == key_of(only)]
    pool = pool or [source(name) for name in ([only] if only else SOURCES)]
    if not names or "all" in map(key_of, names):
        return pool
    wanted = [id(case) for name in names for case in cases_called(name, pool)]
    chosen = [replace(each, cases=tuple(case for case in each.cases if id(case) in wanted)) for each in pool]
    # What can be replayed comes first.
    return sorted((each for each in chosen if each.cases), key=lambda each: all(case.lost for case in each.cases))


def is_source(word: str) -> bool:
    return key_of(word) in SOURCES or is_file(word)
