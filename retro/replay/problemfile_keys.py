"""The keys of a problem file: where each belongs, and how it may be spelt."""

import re
from collections.abc import Collection

from ..support.errors import InputError, unknown
from .problemfile_toml import TomlTable
from .settings import SETTINGS

EQUATION_KEYS = ("equations", "derivatives", "start", "unknowns", "constants", "parameter")
# A run may have its own of these, too.
LISTING_KEYS = (
    *("program", "main", "data", "files", "library", "skip", "printout"),
    *("dialect", "double", "own_constants", "on_fault", "max_steps"),
)
# A case takes these from the top of the file unless it has its own.
INHERITED = ("machine", *EQUATION_KEYS, *LISTING_KEYS, "runs", "problem", "digits", "table")
CASE_KEYS = ("name", "title", "note", "doubt", "lost", *INHERITED, "suggestion", "headline", "path_axes", "rivals")
FILE_KEYS = ("format", "citation", "errata", "cases", "tests_machine", *CASE_KEYS)
RUN_KEYS = ("name", "method", "published", "fitted", "note", "lost", "problem", "digits", *LISTING_KEYS, *SETTINGS)
FIGURE_KEYS = ("value", "note", "lost", "label", "fitted_on")
# Only the sources in retro/published may use these. They are no part of the format that users rely on.
BUILT_IN_KEYS = ("problem", "suggestion", "headline", "path_axes", "rivals", "tests_machine", "label", "fitted_on")
SYNONYMS = {
    "version": "format",
    "x0": "start",
    "run": "runs",
    "case": "cases",
    "printed": "published",
    "derivative": "derivatives",
}


def keyed(table: TomlTable, known: Collection[str], built_in: bool = False) -> TomlTable:
    """The table with its keys in their plain spelling. A key that is not among `known` is an InputError."""
    allowed = [key for key in known if built_in or key not in BUILT_IN_KEYS]
    plain: TomlTable = {}
    for spelling, value in table.items():
        key = plain_key(spelling)
        if key not in allowed:
            raise refusal_of(spelling, allowed)
        if key in plain:
            raise InputError(f"the key {key} is given twice")
        plain[key] = value
    return plain


def plain_key(spelling: str) -> str:
    key = re.sub(r"[-\s]+", "_", spelling.strip().lower())
    return SYNONYMS.get(key, key)


def refusal_of(spelling: str, allowed: Collection[str]) -> InputError:
    """The error for a key that is not allowed here. It says where the key belongs, if it belongs anywhere."""
    key = plain_key(spelling)
    if key not in BUILT_IN_KEYS:
        if key in FILE_KEYS:
            return InputError(f"the key {spelling} belongs at the top of the file")
        if key in RUN_KEYS:
            return InputError(f"the key {spelling} belongs under [[runs]]")
    return unknown("key", spelling, allowed)


def inherited_by(case: TomlTable, top: TomlTable) -> TomlTable:
    """What a case takes from the top of its file. One with equations takes no program, and the other way round.

    Derivatives belong to the equations beside them, so a case that has other equations does not take them.
    """
    unwanted: Collection[str] = ()
    if "equations" in case:
        unwanted = LISTING_KEYS
        if top.get("equations", case["equations"]) != case["equations"]:
            unwanted = (*LISTING_KEYS, "derivatives")
    elif "program" in case:
        unwanted = EQUATION_KEYS
    return {key: top[key] for key in INHERITED if key in top and key not in unwanted}
