"""Problem files, in TOML. docs/problem-files.md gives the format; the built-in papers are written in it too."""

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..expressions import build_problem, plain_number, read_numbers
from ..machines import machine
from ..problems import FAMILIES, Problem
from ..support.errors import InputError, shorten, unknown
from ..support.files import read_text
from .cases import Case, Printed, Recipe, Source
from .quantities import CPU_TIME, QUANTITIES
from .settings import SETTINGS, checked_settings, find_method

FORMAT = 1
MAX_MEGABYTES = 1
MAX_RUNS = 200

# A case takes these from the top of the file unless it has its own.
INHERITED = ("machine", "equations", "start", "unknowns", "constants", "parameter", "runs", "problem")
CASE_KEYS = ("name", "title", "note", "doubt", "lost", *INHERITED)
FILE_KEYS = ("format", "citation", "errata", "cases", *CASE_KEYS)
RUN_KEYS = ("name", "method", "published", "fitted", "note", "lost", "problem", *SETTINGS)
FIGURE_KEYS = ("value", "note", "lost")
SYNONYMS = {"version": "format", "x0": "start", "run": "runs", "case": "cases", "printed": "published"}
KINDS: dict[type, str] = {str: "text in quotes", list: "a list", dict: "a table", bool: "true or false"}


class Digits(str):
    """A TOML float as it was written: a machine reads it in its own way, and its last zeros are significant."""


def load(path: str | Path) -> Source:
    """Read a problem file. Anything wrong with it is an InputError that names the place."""
    text = read_text(path, MAX_MEGABYTES)
    with within(str(path)):
        return parse(text, Path(path).stem)


def parse(text: str, name: str, built_in: bool = False) -> Source:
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
            cases.append(read_case(inherited | table, name, get(table, "name", str, f"case{i}"), built_in))
    require_distinct("case", [case.name for case in cases])
    return Source(
        name=name,
        title=get(top, "title", str, name),
        machine=machine(get(top, "machine", str, "kdf9")).name,
        cases=tuple(cases or [read_case(top, name, name, built_in)]),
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
        raise InputError(f"{place}: {error}") from None


def keyed(table: dict[str, Any], known: Collection[str], built_in: bool = False) -> dict[str, Any]:
    """The table with its keys in their plain spelling. Only the built-in papers may name a built-in problem."""
    known = [key for key in known if built_in or key != "problem"]
    plain: dict[str, Any] = {}
    for given, value in table.items():
        key = re.sub(r"[-\s]+", "_", given.strip().lower())
        key = SYNONYMS.get(key, key)
        if key not in known:
            if key in (*RUN_KEYS, *FILE_KEYS) and key != "problem":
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


def read_case(table: dict[str, Any], source: str, name: str, built_in: bool) -> Case:
    shared, lost = read_problem(table, name), get(table, "lost", str, "")
    recipes, names = [], []
    printed: list[Printed] = []
    for i, given in enumerate(items(table, "runs", dict) or [{}], 1):
        with within(f"run {i}"):
            run = keyed(given, RUN_KEYS, built_in)
            problem = read_problem(run, name) or shared
            method = find_method(run.get("method", "asen" if "parameter" in table else "method1"))
            settings = checked_settings(method, {key: value for key, value in run.items() if key in SETTINGS})
            choices = [settings[key] for key in method.choices if key in settings]
            names.append(get(run, "name", str, "-".join([method.name, *choices])))
            printed += read_figures(run, names[-1], problem.unknowns if problem else (), lost)
        if problem:
            recipes.append(Recipe(names[-1], problem, method.name, settings))
        elif not lost:
            raise InputError("the key equations is missing")
    require_distinct("run", names)
    arithmetic = machine(get(table, "machine", str, "kdf9")).name
    title, note = get(table, "title", str, ""), get(table, "note", str, "")
    return Case(
        source, name, title, arithmetic, tuple(recipes), tuple(printed), note, lost, get(table, "doubt", str, "")
    )


def read_figures(run: dict[str, Any], name: str, unknowns: tuple[str, ...], case_lost: str) -> Iterator[Printed]:
    known = [*unknowns, *QUANTITIES, CPU_TIME]
    for given, entry in get(run, "published", dict, {}).items():
        quantity = given if given in known else next((each for each in known if each.lower() == given.lower()), None)
        if not quantity:
            raise unknown("quantity", given, known)
        with within(f"published {quantity}"):
            figure = keyed(entry, FIGURE_KEYS) if isinstance(entry, dict) else {"value": entry}
            lost = get(figure, "lost", str, "") or case_lost or get(run, "lost", str, "")
            if quantity == CPU_TIME and not lost:
                lost = "A CPU time cannot be replayed."
            text = str(figure.get("value", "")).strip()
            starred, text = text.endswith("*"), text.removesuffix("*")
            # A root does not depend on how it was reached, so fitted settings do not taint it.
            fitted = get(run, "fitted", bool, False) and quantity not in unknowns
            note = get(figure, "note", str, "") or get(run, "note", str, "")
            text = text or "illegible" if "lost" in figure else plain_number(text)
        yield Printed(name, quantity, text, note, lost, fitted, starred)
