"""Solve your own equations on an old machine. Exit status: 0 solved, 1 not solved, 2 a wrong call."""

import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from algol_ports import METHODS, Result

from . import tracefile
from .expressions import build_problem, read_numbers
from .machines import Context, machine
from .replay import selection
from .replay.cases import Case, Recipe, trace_of
from .replay.quantities import last_norm
from .replay.settings import SETTINGS, checked_settings, defaults_of, find_method
from .replay.verification import solve_checked
from .support import command
from .support.errors import InputError, shorten
from .support.files import check_outputs
from .views import terminal
from .views.document import Section, Table, short, vector
from .views.steps import as_json, result_fields, trace_section

EXAMPLES = """
    "10*(x2-x1^2)" "1-x1" --x0 -1.2,1
    "x^2 = a" --const a=2 --x0 1 --machine kdf9,icl1900,binary64
    "x^3 - x = g" --parameter g --g -6 --gl 6 --x0 -2 --plot path.png
    examples/table9.toml
"""


class Solution(NamedTuple):
    case: Case
    recipe: Recipe
    ctx: Context
    result: Result


def read_arguments(words: list[str]) -> command.Arguments:
    parser = command.Parser("solve", __doc__, EXAMPLES)
    add = parser.add_argument
    add(
        "equations",
        nargs="*",
        metavar="EQUATION",
        help="an expression that is to be zero, or lhs = rhs; or one problem file",
    )
    add("--x0", metavar="START", help="the start, as -1.2,1 or x=-1.2,y=1")
    add("--unknowns", metavar="NAMES", action="append", help="the unknowns in order (default: in natural order)")
    add("--const", "--constant", metavar="NAME=VALUE", action="append", help="a constant; may be repeated")
    add("--parameter", metavar="NAME", help="the parameter that continuation varies")
    add("--machine", action="append", help="default kdf9; several give a table side by side")
    add("--method", help=f"default method1, or asen with a parameter. One of: {', '.join(METHODS)}")
    add("--trace", action="store_true", help="print the iterations")
    add("--save-trace", metavar="FILE", help="write the run as a trace file")
    add("--plot", metavar="FILE", help="draw convergence or the continuation path (.png, .svg or .pdf)")
    parser.add_seed()
    group = parser.add_argument_group("settings of the methods")
    for name, (kind, meaning) in SETTINGS.items():
        shape: dict[str, Any] = {"action": "store_true", "default": None} if kind == "switch" else {"metavar": "V"}
        shape["help"] = f"{meaning} ({defaults_of(name)})"
        group.add_argument("--" + name.replace("_", "-"), *["--tol"] * (name == "tolerance"), **shape)
    return parser.read(with_whole_start(words))


def with_whole_start(words: list[str]) -> list[str]:
    """Join "--x0 -1.2 1" and "--x0 -1.2, 1", whose later numbers would otherwise pass for equations."""
    joined: list[str] = []
    for word in words:
        continues = joined[-2:-1] == ["--x0"] and re.fullmatch(r"[-+−]?[\d.]+([eEdD][-+]?\d+)?,?", word)
        joined.append(f"{joined.pop()} {word}" if continues else word)
    return joined


def assignments(items: Sequence[str], option: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for item in items:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals:
            hint = "; for a decimal comma, write a point" * item[:1].isdigit()
            raise InputError(f"{option} needs NAME=VALUE, not {shorten(item)}{hint}")
        if name in pairs:
            raise InputError(f"{option} gives {name} twice")
        pairs[name] = value
    return pairs


def typed_case(arguments: command.Arguments) -> Case:
    if not arguments.equations:
        raise InputError('give equations and a start, as in: solve "x^2 - 2" --x0 1')
    if arguments.x0 is None:
        raise InputError("give a start with --x0, one number for each unknown")
    named = "=" in arguments.x0
    problem = build_problem(
        arguments.equations,
        assignments(command.comma_separated([arguments.x0]), "--x0") if named else read_numbers(arguments.x0),
        unknowns=command.comma_separated(arguments.unknowns),
        constants=assignments(command.comma_separated(arguments.const), "--const"),
        parameter=arguments.parameter,
        find_parameter=bool(arguments.method) and find_method(arguments.method).follows_path,
    )
    method = find_method(arguments.method or ("asen" if arguments.parameter else "method1")).name
    return Case("equations", "equations", "", "kdf9", (Recipe(method, problem, method),))


def cases_to_solve(arguments: command.Arguments) -> list[Case]:
    """The typed equations, or a file's cases, with the method and settings of the command line laid over them."""
    words = arguments.equations
    if words and (
        selection.is_file(words[0]) or (arguments.x0 is None and re.match(r"(?i)(case|problem) ?\d+$", words[0]))
    ):
        if given := [name for name in ("x0", "unknowns", "const", "parameter") if getattr(arguments, name)]:
            raise InputError(f"--{given[0]} goes with typed equations; for a file, change the file")
        cases = [case for source in selection.select(words) for case in source.cases if not case.lost]
        if not cases:
            raise InputError(f"{words[0]} has no equations to solve")
    else:
        cases = [typed_case(arguments)]
    typed = {name: getattr(arguments, name) for name in SETTINGS if getattr(arguments, name) is not None}

    def overlaid(recipe: Recipe) -> Recipe:
        method = find_method(arguments.method or recipe.method)
        same = method.name == recipe.method
        settings = (recipe.settings if same else {}) | checked_settings(method, typed)
        return Recipe(recipe.name if same and not typed else method.name, recipe.problem, method.name, settings)

    return [
        replace(case, recipes=tuple(map(overlaid, case.recipes[:1] if arguments.method else case.recipes)))
        for case in cases
    ]


def error_in_x(result: Result) -> str:
    error = result.details.get("error")
    return short(error, 1) + (f" {result.details['error_kind']}" if error else "")


def solution_section(solutions: list[Solution]) -> Section:
    """One run, with a column for each machine."""
    case, recipe = solutions[0].case, solutions[0].recipe
    results = [each.result for each in solutions]
    rows = [
        [name, *(str(result.x[i]) if result.x else "-" for result in results)]
        for i, name in enumerate(recipe.problem.unknowns)
    ]
    by_element = METHODS[recipe.method].counts_elements
    rows += [
        ["norm of f", *(short(last_norm(result)) for result in results)],
        ["error in x", *map(error_in_x, results)],
        ["iterations", *(str(result.nit) for result in results)],
        ["element evaluations" if by_element else "evaluations", *(str(result.nfev) for result in results)],
        ["solved", *("yes" if result.success else "no" for result in results)],
    ]
    if any("folds" in result.details for result in results):
        rows.insert(-1, ["folds of the path", *(short(result.details.get("folds")) for result in results)])
    notes = []
    for _, _, ctx, result in solutions:
        notes.append(
            f"{ctx.name}: {result.message}." + " x is the last good point." * (not result.success and bool(result.x))
        )
        notes += [f"root {i}: {vector(root, 9)}" for i, root in enumerate(result.details.get("roots", []), 1)]
    title = recipe.name if case.name == "equations" else f"{case.label}: {recipe.name}"
    return Section(title, table=Table(["", *(each.ctx.name for each in solutions)], rows), notes=notes)


def print_json(solutions: list[Solution], with_traces: bool) -> None:
    """The top level is the first run that failed, or else the first run. `runs` has them all."""
    runs: list[dict[str, Any]] = [
        result_fields(result, with_traces)
        | {"case": case.name, "run": recipe.name, "method": recipe.method, "machine": ctx.name}
        | {
            "unknowns": recipe.problem.unknowns,
            "words": [ctx.octal(x) for x in result.x],
            "details": as_json({key: value for key, value in result.details.items() if key != "true_path"}),
        }
        for case, recipe, ctx, result in solutions
    ]
    command.print_json(**min(runs, key=lambda run: run["success"]), runs=runs)


def solve(words: list[str]) -> int:
    arguments = read_arguments(words)
    names = list(dict.fromkeys(machine(name).name for name in command.comma_separated(arguments.machine)))
    plan = [
        (case, recipe, [machine(name, arguments.seed) for name in names or [case.machine]])
        for case in cases_to_solve(arguments)
        for recipe in case.recipes
    ]
    if arguments.save_trace and (len(plan) > 1 or len(names) > 1):
        raise InputError("--save-trace writes one run; name one --method and one --machine")
    check_outputs(arguments.save_trace, arguments.plot)
    if arguments.plot:
        from .views import plots

        plots.check_format(arguments.plot)
    groups = [
        [Solution(case, recipe, ctx, solve_checked(recipe, ctx)) for ctx in contexts] for case, recipe, contexts in plan
    ]
    solutions = [each for group in groups for each in group]
    labelled = [(f"{each.recipe.name} on {each.ctx.name}", each.recipe, each.result) for each in solutions]
    if arguments.json:
        print_json(solutions, arguments.trace)
    else:
        traces = [trace_section(label, result) for label, _, result in labelled if arguments.trace]
        # Three machines' digits fill 80 columns.
        terminal.show(
            *traces, *(solution_section(group[i : i + 3]) for group in groups for i in range(0, len(group), 3))
        )
    if arguments.save_trace:
        tracefile.write(trace_of(*solutions[0]), arguments.save_trace)
        command.report_written(arguments.save_trace)
    if arguments.plot:
        plots.save(plots.grid(plots.panels_of(solutions[0].case.label, labelled)), arguments.plot)
        command.report_written(arguments.plot)
    return int(not all(each.result.success for each in solutions))


def main(words: Sequence[str] | None = None) -> int:
    return command.run(solve, words)


if __name__ == "__main__":
    sys.exit(main())
