"""Problem files, in TOML. docs/problem-files.md gives the format; the built-in papers are written in it too."""

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from ..expressions import build_problem, plain_number, read_numbers
from ..machines import machine
from ..problems import FAMILIES, Problem
from ..problems.formulas import statement_of
from ..problems.problem import Statement
from ..support.errors import InputError, shorten, unknown
from ..support.files import read_text
from .cases import Case, Headline, PathAxes, Printed, Recipe, Source
from .figures import FAILED, FAILURE, PLAIN_MARKS, figure_text
from .listings import ListingRecipe
from .quantities import COUNTS, CPU_TIME, ENDING, QUANTITIES, WRITTEN
from .runnable import Runnable
from .settings import SETTINGS, checked_settings, find_method, whole_number

FORMAT = 1
MAX_MEGABYTES = 1
MAX_RUNS = 200
MAX_FIGURES = 10_000  # in lists, for each run

# A case takes these from the top of the file unless it has its own.
EQUATION_KEYS = ("equations", "start", "unknowns", "constants", "parameter")
LISTING_KEYS = ("program", "data", "dialect", "max_steps")  # a run may have its own of these, too
INHERITED = ("machine", *EQUATION_KEYS, *LISTING_KEYS, "runs", "problem", "digits", "table")
CASE_KEYS = ("name", "title", "note", "doubt", "lost", *INHERITED, "suggestion", "headline", "path_axes")
FILE_KEYS = ("format", "citation", "errata", "cases", *CASE_KEYS)
RUN_KEYS = ("name", "method", "published", "fitted", "note", "lost", "problem", "digits", *LISTING_KEYS, *SETTINGS)
BUILT_IN_KEYS = ("problem", "suggestion", "headline", "path_axes")
FIGURE_KEYS = ("value", "note", "lost")
DIGITS = {"rounded": False, "truncated": True, "chopped": True}
BLANKS = ("", "-", "–", "—", "_", "skip")  # in a list, these hold a place
SYNONYMS = {"version": "format", "x0": "start", "run": "runs", "case": "cases", "printed": "published"}
KINDS: dict[type, str] = {str: "text in quotes", list: "a list", dict: "a table", bool: "true or false"}


class Digits(str):
    """A TOML float as it was written: a machine reads it in its own way, and its last zeros are significant."""


def load(path: str | Path) -> Source:
    """Read a problem file. Anything wrong with it is an InputError that names the place."""
    text = read_text(path, MAX_MEGABYTES)
    with within(str(path)):
        return replace(parse(text, Path(path).stem, folder=Path(path).parent), file=Path(path).name)


def parse(text: str, name: str, built_in: bool = False, folder: Path = Path()) -> Source:
    top = keyed(read_toml(text.replace("\N{NO-BREAK SPACE}", " ")), FILE_KEYS, built_in)
    if "format" not in top:
        raise InputError(f"the key format is missing; begin the file with format = {FORMAT}")
    if str(top["format"]) not in (f"{FORMAT}", f"{FORMAT}.0"):
        raise InputError(f"format {shorten(top['format'])} is unknown to this release, which reads format {FORMAT}")
    name = get(top, "name", str, name)
    inherited = {key: top[key] for key in INHERITED if key in top}
    tables = [keyed(table, CASE_KEYS, built_in) for table in items(top, "cases", dict)]
    if sum(len(items(inherited | table, "runs", dict)) or 1 for table in tables or [top]) > MAX_RUNS:
        raise InputError(f"a file may have at most {MAX_RUNS} runs")
    cases = []
    for i, table in enumerate(tables, 1):
        with within(f"case {i}"):
            own_kind = LISTING_KEYS if "equations" in table else EQUATION_KEYS if "program" in table else ()
            merged = {key: value for key, value in inherited.items() if key not in own_kind} | table
            cases.append(read_case(merged, name, get(table, "name", str, f"case{i}"), built_in, folder))
    require_distinct("case", [case.name for case in cases])
    return Source(
        name=name,
        title=get(top, "title", str, name),
        machine=machine(get(top, "machine", str, "kdf9")).name,
        cases=tuple(cases or [read_case(top, name, name, built_in, folder)]),
        citation=get(top, "citation", str, ""),
        note=get(top, "note", str, "") if cases else "",
        errata=tuple(items(top, "errata", str)),
    )


def read_toml(text: str) -> dict[str, Any]:
    if re.search(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){60}""", text):
        raise InputError("a dotted key is nested too deeply")  # tomllib would take quadratic time and memory
    try:
        return tomllib.loads(text, parse_float=lambda digits: Digits(digits.replace("_", "")))
    except RecursionError:
        raise InputError("its brackets are nested too deeply") from None
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else ""
        hint = "; use straight quotes" if re.search("[“”‘’]", line) else ""
        hint = hint or "; write a decimal point, not a comma" * bool(re.search(r"=\s*-?\d+,\d", line))
        raise InputError(f"not valid TOML: {str(error)[:200]}{hint}") from None


@contextmanager
def within(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        placed = InputError(f"{place}: {error}")
        placed.further_lines = error.further_lines
        raise placed from None


def keyed(table: dict[str, Any], known: Collection[str], built_in: bool = False) -> dict[str, Any]:
    """The table with its keys in their plain spelling. Only the built-in papers may name a built-in problem."""
    known = [key for key in known if built_in or key not in BUILT_IN_KEYS]
    plain: dict[str, Any] = {}
    for given, value in table.items():
        key = re.sub(r"[-\s]+", "_", given.strip().lower())
        key = SYNONYMS.get(key, key)
        if key not in known:
            if key in (*RUN_KEYS, *FILE_KEYS) and key not in BUILT_IN_KEYS:
                raise InputError(
                    f"the key {given} belongs {'at the top of the file' if key in FILE_KEYS else 'under [[runs]]'}"
                )
            raise unknown("key", given, known)
        if key in plain:
            raise InputError(f"the key {key} is given twice")
        plain[key] = value
    return plain


def get(table: dict[str, Any], key: str, kind: type, default: Any) -> Any:
    if key in table and not isinstance(table[key], kind):
        raise InputError(f"{key} must be {KINDS[kind]}, not {shorten(table[key])}")
    return table.get(key, default)


def items(table: dict[str, Any], key: str, kind: type) -> list[Any]:
    """A list of one kind of value. A lone value counts as a list of one."""
    values = [table[key]] if isinstance(table.get(key), kind) else get(table, key, list, [])
    return [get({f"each of {key}": value}, f"each of {key}", kind, None) for value in values]


def require_distinct(kind: str, names: list[str]) -> None:
    for i, name in enumerate(names):
        if name.lower() in map(str.lower, names[:i]):
            raise InputError(f"two {kind}s are called {shorten(name)}; give each its own name")


def read_problem(table: dict[str, Any], name: str) -> Problem | None:
    if "problem" in table:
        parameters = dict(table["problem"])
        return FAMILIES[parameters.pop("family")](**parameters)
    if "equations" not in table:
        return None
    if "start" not in table:
        raise InputError("the key start is missing")
    start = table["start"]
    return build_problem(
        items(table, "equations", str),
        start if isinstance(start, list | dict) else read_numbers(str(start)),
        unknowns=items(table, "unknowns", str),
        constants=get(table, "constants", dict, {}),
        parameter=get(table, "parameter", str, None),
        name=name,
    )


def read_statement(table: dict[str, Any]) -> Statement:
    if "problem" in table:
        parameters = dict(table["problem"])
        return statement_of(parameters.pop("family"), parameters)
    constants = tuple((name, str(value)) for name, value in get(table, "constants", dict, {}).items())
    return Statement(tuple(items(table, "equations", str)), constants, table.get("parameter"))


def read_listing_run(table: dict[str, Any], run: dict[str, Any], folder: Path) -> ListingRecipe:
    """Its files are found from the problem file's folder."""
    from ..algol import program

    if rivals := [key for key in (*EQUATION_KEYS, "method", *SETTINGS) if key in table | run]:
        raise InputError(f"a program takes the place of equations and method, so {rivals[0]} cannot go with it")
    given = table | run
    path = folder / get(given, "program", str, "").replace("\\", "/")
    listing = program.translated(program.read_listing(path), get(given, "dialect", str, None), path.name)
    if not listing.has_driver:
        raise InputError(f"{path.name} declares procedures, but has no begin and end around them to run")
    if isinstance(given.get("data"), list):
        data: str | None = "".join(f"{plain_number(each).replace('e', 'º')};" for each in given["data"])
    else:
        data = program.read_data(folder / get(given, "data", str, "").replace("\\", "/")) if "data" in given else None
    steps = whole_number(given.get("max_steps", program.MAX_STEPS), 1, 10**15)
    return ListingRecipe(get(run, "name", str, path.stem), listing, data, steps)


def read_case(table: dict[str, Any], source: str, name: str, built_in: bool, folder: Path = Path()) -> Case:
    shared, lost = read_problem(table, name), get(table, "lost", str, "")
    recipes: list[Runnable] = []
    names: list[str] = []
    printed: list[Printed] = []
    for i, given in enumerate(items(table, "runs", dict) or [{}], 1):
        with within(f"run {i}"):
            run = {"digits": table.get("digits", "rounded")} | keyed(given, RUN_KEYS, built_in)
            if "program" in table | run:
                recipes.append(read_listing_run(table, run, folder))
                names.append(recipes[-1].name)
                printed += read_figures(run, names[-1], (WRITTEN,), lost)
                continue
            if stray := [key for key in LISTING_KEYS if key in table | run]:
                raise InputError(f"the key {stray[0]} goes with a program")
            problem = read_problem(run, name) or shared
            method = find_method(run.get("method", "asen" if "parameter" in table else "method1"))
            settings = checked_settings(method, {key: value for key, value in run.items() if key in SETTINGS})
            choices = [settings[key] for key in method.choices if key in settings]
            names.append(get(run, "name", str, "-".join([method.name, *choices])))
            printed += read_figures(run, names[-1], problem.unknowns if problem else (), lost)
        if problem:
            recipes.append(Recipe(names[-1], problem, method.name, settings, read_statement(table | run)))
        elif not lost:
            raise InputError("the key equations is missing")
    require_distinct("run", names)
    arithmetic = machine(get(table, "machine", str, "kdf9")).name
    title, note, doubt, heading = (get(table, key, str, "") for key in ("title", "note", "doubt", "table"))
    return Case(
        source,
        name,
        title,
        arithmetic,
        tuple(recipes),
        tuple(printed),
        note,
        lost,
        doubt,
        heading,
        suggestion=table.get("suggestion", ""),
        headline=Headline(**table["headline"]) if "headline" in table else None,
        path_axes=PathAxes(**table["path_axes"]) if "path_axes" in table else None,
    )


def published_entries(run: dict[str, Any], unknowns: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    """Each quantity, with its figure or its list of them."""
    published = run.get("published", {})
    if isinstance(published, str) and FAILURE.fullmatch(published.translate(PLAIN_MARKS).strip()):
        yield ENDING, FAILED
    elif unknowns == (WRITTEN,):
        if isinstance(published, dict) and published:
            raise InputError("with a program, published is a list of figures, in the order that they are written")
        yield WRITTEN, published if isinstance(published, list) else [published] * (published != {})
    else:
        known = [*unknowns, *QUANTITIES, CPU_TIME]
        for given, entry in get(run, "published", dict, {}).items():
            alike = [given] if given in known else [each for each in known if each.lower() == given.lower()]
            if not alike:
                raise unknown("quantity", given, known)
            yield alike[0], entry


def placed(entry: Any) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each figure as a table, with its place in its list, or 0 if it stands alone."""
    shared = keyed(entry, FIGURE_KEYS) if isinstance(entry, dict) else {"value": entry}
    if not isinstance(shared.get("value"), list):
        yield 0, shared
        return
    place = 0
    for item in shared["value"]:
        place += 1
        figure = keyed(item, (*FIGURE_KEYS, "skip")) if isinstance(item, dict) else {"value": item}
        if "skip" in figure:
            if len(figure) > 1:
                raise InputError("skip stands by itself, as in { skip = 3 }")
            place += (1 if figure["skip"] is True else whole_number(figure["skip"], 0)) - 1
        elif "lost" in figure or str(figure.get("value", "")).strip().lower() not in BLANKS:
            yield place, shared | {"value": ""} | figure


def read_figures(run: dict[str, Any], name: str, unknowns: tuple[str, ...], case_lost: str) -> Iterator[Printed]:
    if (digits := get(run, "digits", str, "rounded").strip().lower()) not in DIGITS:
        raise unknown("choice of digits", digits, DIGITS)
    listed = count(1)
    for quantity, entry in published_entries(run, unknowns):
        where = "published" if quantity == WRITTEN else f"published {quantity}"
        with within(where):
            figures = list(placed(entry))
        for place, figure in figures:
            if place and next(listed) > MAX_FIGURES:
                raise InputError(f"a run's lists may have at most {MAX_FIGURES:,} figures")
            with within(where + f", entry {place}" * bool(place)):
                lost = get(figure, "lost", str, "") or case_lost or get(run, "lost", str, "")
                if quantity == CPU_TIME and not lost:
                    lost = "A CPU time cannot be replayed."
                text = str(figure.get("value", "")).strip()
                starred = text.endswith("*") and bool(text.strip("*"))
                text, dots = re.subn(r" ?(\.\.\.|…)$", "", text[: len(text) - starred])
                # A root does not depend on how it was reached, so fitted settings do not taint it.
                fitted = get(run, "fitted", bool, False) and (quantity not in unknowns or bool(place))
                note = get(figure, "note", str, "") or get(run, "note", str, "")
                is_count = quantity in COUNTS and quantity not in unknowns
                text = text or "illegible" if "lost" in figure else figure_text(text, is_count)
            yield Printed(name, quantity, text, note, lost, fitted, starred, DIGITS[digits] or bool(dots), place)
