"""Reading a problem file into cases and runs.

docs/manual/problem-files.md gives the format, in which the built-in papers are written too.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from algol_ports import Method

from ..expressions.derivatives import Derivatives, compile_derivatives
from ..expressions.equations import compile_problem
from ..expressions.lists import read_values
from ..machines import machine
from ..moved import keep_old_names
from ..problems import FAMILIES, Problem
from ..problems.formulas import statement_of
from ..problems.problem import Statement
from ..support.errors import InputError, shorten
from ..support.files import read_text
from .cases import Case, Headline, PathAxes, Printed, Rival, Source
from .problemfile_figures import read_figures
from .problemfile_keys import CASE_KEYS, FILE_KEYS, LISTING_KEYS, RUN_KEYS, inherited_by, keyed
from .problemfile_listings import NamedFiles, read_listing_run
from .problemfile_printouts import names_printout, read_printout
from .problemfile_toml import TomlTable, get, items, read_toml, within
from .quantities import WRITTEN
from .runnable import CaseRun, Recipe
from .settings import SETTINGS, Settings, checked_settings, find_method

FORMAT = 1
MAX_MEGABYTES = 1
MAX_RUNS = 200


def load(path: str | Path) -> Source:
    """Read a problem file, which has a paper's equations or listing and its printed figures.

    Parameters
    ----------
    path : str or Path
        The files that it names are found from its folder.

    Returns
    -------
    Source
        Each of its ``cases`` can be given to `replay`.

    Raises
    ------
    InputError
        If anything is wrong with the file. The message says where.

    Examples
    --------
    >>> load("examples/update.toml").machine
    'ibm360'
    """
    text, file = read_text(path, MAX_MEGABYTES), Path(path)
    with within(str(path)):
        return replace(parse(text, file.stem, folder=file.parent), file=file.name)


def parse(text: str, name: str, built_in: bool = False, folder: Path = Path()) -> Source:
    """Read a problem file's text. `name` serves if it gives none, and the files that it names are in `folder`."""
    top = keyed(read_toml(text.replace("\N{NO-BREAK SPACE}", " ")), FILE_KEYS, built_in)
    check_format(top)
    name = get(top, "name", str, name)
    tables = [keyed(table, CASE_KEYS, built_in) for table in items(top, "cases", dict)]
    tables = [inherited_by(table, top) | table for table in tables]
    if sum(len(runs_of(table)) for table in tables or [top]) > MAX_RUNS:
        raise InputError(f"a file may have at most {MAX_RUNS} runs")
    cases = []
    for number, table in enumerate(tables, 1):
        with within(f"case {number}"):
            cases.append(read_case(table, name, get(table, "name", str, f"case{number}"), built_in, folder))
    require_distinct("case", [case.name for case in cases])
    if not tables:  # the file is itself one case, which takes the file's note
        cases.append(read_case(top, name, name, built_in, folder))
    return Source(
        name=name,
        title=get(top, "title", str, name),
        machine=read_machine(top, cases[0].recipes),
        cases=tuple(cases),
        citation=get(top, "citation", str, ""),
        note=get(top, "note", str, "") if tables else "",
        errata=tuple(items(top, "errata", str)),
        tests_machine=get(top, "tests_machine", bool, False),
    )


def check_format(top: TomlTable) -> None:
    if "format" not in top:
        raise InputError(f"the key format is missing; begin the file with format = {FORMAT}")
    if str(top["format"]) not in (f"{FORMAT}", f"{FORMAT}.0"):
        raise InputError(f"format {shorten(top['format'])} is unknown to this release, which reads format {FORMAT}")


def require_distinct(kind: str, names: list[str]) -> None:
    seen = set()
    for name in names:
        if name.lower() in seen:
            raise InputError(f"two {kind}s are called {shorten(name)}; give each its own name")
        seen.add(name.lower())


def read_machine(table: TomlTable, recipes: Sequence[CaseRun]) -> str:
    """The machine that a table names, or else the usual one for its first run."""
    usual = recipes[0].usual_machine if recipes else Recipe.usual_machine
    return machine(get(table, "machine", str, usual)).name


def runs_of(case: TomlTable) -> list[TomlTable]:
    """The tables of a case's runs. A case that lists none has one, with every default."""
    return items(case, "runs", dict) or [{}]


def read_case(table: TomlTable, source: str, name: str, built_in: bool, folder: Path = Path()) -> Case:
    """Read one case, from a table that already has what it inherits from the top of its file."""
    case_problem, derivatives = read_equations(table, name)
    lost = get(table, "lost", str, "")
    run_names: list[str] = []  # a run whose equations are lost has a name and figures, but no recipe
    recipes: list[CaseRun] = []
    printed: list[Printed] = []
    for number, given in enumerate(runs_of(table), 1):
        with within(f"run {number}"):
            run = {"digits": table.get("digits", "rounded")} | keyed(given, RUN_KEYS, built_in)
            if "program" in table | run:
                listing = read_listing_run(table, run, NamedFiles(folder, built_in))
                listing = listing.settled_for(read_machine(table, [*recipes, listing]))
                run_names.append(listing.name)
                recipes.append(listing)
                if names_printout(table | run):
                    machine_name = read_machine(table, recipes)
                    printed += read_printout(table | run, listing, machine_name, NamedFiles(folder, built_in))
                else:
                    printed += read_figures(run, listing.name, (WRITTEN,), lost, built_in)
                continue
            problem = built_in_problem(run) or case_problem
            method, settings = read_method(table, run, len(problem.start) if problem else None)
            run_name = get(run, "name", str, default_run_name(method, settings))
            run_names.append(run_name)
            printed += read_figures(run, run_name, problem.unknowns if problem else (), lost, built_in)
        if problem:
            recipes.append(Recipe(run_name, problem, method.name, settings, read_statement(table | run), derivatives))
        elif not lost:
            raise InputError("the key equations is missing")
    require_distinct("run", run_names)
    return Case(
        source=source,
        name=name,
        machine=read_machine(table, recipes),
        title=get(table, "title", str, ""),
        recipes=tuple(recipes),
        printed=tuple(printed),
        note=get(table, "note", str, ""),
        lost=lost,
        doubt=get(table, "doubt", str, ""),
        table=get(table, "table", str, ""),
        suggestion=get(table, "suggestion", str, ""),
        headline=Headline(**table["headline"]) if "headline" in table else None,
        path_axes=PathAxes(**table["path_axes"]) if "path_axes" in table else None,
        rivals=tuple(Rival(machine=rival, doubt=doubt) for rival, doubt in table.get("rivals", {}).items()),
    )


# A run of a method on some equations


def built_in_problem(table: TomlTable) -> Problem | None:
    """The built-in problem that a table names, if it names one."""
    if "problem" not in table:
        return None
    parameters = dict(table["problem"])
    return FAMILIES[parameters.pop("family")](**parameters)


def read_equations(table: TomlTable, name: str) -> tuple[Problem | None, Derivatives | None]:
    """The problem that a table names or gives, if any, and the derivatives that it gives, if any."""
    if "problem" in table or "equations" not in table:
        return built_in_problem(table), None
    if "start" not in table:
        raise InputError("the key start is missing")
    start = table["start"]
    if isinstance(start, str):
        start = read_values(start)
    compiled = compile_problem(
        items(table, "equations", str),
        start if isinstance(start, list | dict) else [start],
        unknowns=items(table, "unknowns", str),
        constants=get(table, "constants", dict, TomlTable()),
        parameter=get(table, "parameter", str, None),
        name=name,
    )
    return compiled.problem, compile_derivatives(table.get("derivatives", []), compiled)


def read_statement(table: TomlTable) -> Statement:
    """A table's problem as it is to be shown."""
    if "problem" in table:
        parameters = dict(table["problem"])
        return statement_of(parameters.pop("family"), parameters)
    constants = get(table, "constants", dict, TomlTable())
    return Statement(
        equations=tuple(items(table, "equations", str)),
        constants=tuple((name, str(value)) for name, value in constants.items()),
        parameter=table.get("parameter"),
    )


def read_method(case: TomlTable, run: TomlTable, unknown_count: int | None = None) -> tuple[Method, Settings]:
    """A run's method, and the settings that were chosen for it."""
    for key in LISTING_KEYS:
        if key in case or key in run:
            raise InputError(f"the key {key} goes with a program")
    default = "asen" if "parameter" in case else "method1"
    method = find_method(run.get("method", default))
    return method, checked_settings(
        method, {key: value for key, value in run.items() if key in SETTINGS}, unknown_count
    )


def default_run_name(method: Method, settings: Settings) -> str:
    """The method's name and the choices that were made for it, such as "method1-reducing-full"."""
    choices = [settings[key] for key in method.choices if key in settings]
    return "-".join([method.name, *choices])


keep_old_names(__name__)
