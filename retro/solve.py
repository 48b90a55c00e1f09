"""Solve your own equations on an old machine. Exit status: 0 solved, 1 not solved, 2 a wrong call."""

import re
import shlex
import sys
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any

from algol_ports import METHODS, Method

from . import tracefile
from .expressions import build_problem, read_numbers
from .expressions.equations import USUAL_PARAMETERS
from .expressions.tokens import tokenise
from .machines import machine
from .moved import keep_old_names
from .problems.problem import Statement
from .replay import selection
from .replay.cases import Case, Recipe, trace_of
from .replay.settings import SETTINGS, checked_settings, defaults_of, find_method
from .replay.verification import solve_checked
from .support import command
from .support.errors import InputError, shorten
from .support.files import check_outputs, write_text
from .views import export, terminal
from .views.document import Section
from .views.solutions import Solution, figure_of, page_of, sections_of
from .views.steps import as_json, result_fields, trace_section

EXAMPLES = """
    "10*(x2-x1^2)" "1-x1" --x0 -1.2,1
    "x^2 = a" --const a=2 --x0 1 --machine kdf9,icl1900,binary64
    "x^3 - x = g" --parameter g --g -6 --gl 6 --x0 -2 --plot path.png
    "np.arctan(x)" --x0 3 --method all --html methods.html
    examples/table9.toml
"""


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
    add(
        "--method",
        help=f"default method1, or asen with a parameter; a,b or all compares several of: {', '.join(METHODS)}",
    )
    add("--trace", action="store_true", help="print the iterations")
    add("--save-trace", metavar="FILE", help="write the run as a trace file")
    add("--plot", metavar="FILE", help="draw convergence or the continuation path (.png, .svg or .pdf)")
    add("--html", metavar="FILE", help="write a self-contained page, with the equations and the iterations")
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
    named, methods = "=" in arguments.x0, named_methods(arguments)
    constants = assignments(command.comma_separated(arguments.const), "--const")
    problem = build_problem(
        arguments.equations,
        assignments(command.comma_separated([arguments.x0]), "--x0") if named else read_numbers(arguments.x0),
        unknowns=command.comma_separated(arguments.unknowns),
        constants=constants,
        parameter=arguments.parameter,
        find_parameter=any(method.follows_path for method in methods),
    )
    names = (token.text for text in arguments.equations for token in tokenise(text))
    spare = (name for name in names if name.lower() in USUAL_PARAMETERS and name not in (*constants, *problem.unknowns))
    statement = Statement(
        tuple(arguments.equations), tuple(constants.items()), arguments.parameter or next(spare, None)
    )
    method = methods[0].name if len(methods) == 1 else "asen" if arguments.parameter else "method1"
    return Case("equations", "equations", "", "kdf9", (Recipe(method, problem, method, {}, statement),))


def wants_all(arguments: command.Arguments) -> bool:
    return "all" in map(str.lower, command.names_in(arguments.method))


def named_methods(arguments: command.Arguments) -> list[Method]:
    words = command.names_in(arguments.method)
    names = [name for word in words for name in (METHODS if word.lower() == "all" else [word])]
    return list({method.name: method for method in map(find_method, names)}.values())


def rival_recipes(recipe: Recipe, typed: dict[str, Any], arguments: command.Arguments) -> list[Recipe]:
    """One problem for several methods. A setting goes to those that have it, but all must keep the path's ends."""
    methods, ends = (
        named_methods(arguments),
        {key: recipe.settings[key] for key in ("g", "gl") if key in recipe.settings},
    )
    if stray := [name for name in typed if not any(name in method.settings for method in methods)]:
        raise InputError(f"none of these methods has the setting {stray[0]}")
    recipes, refusals = [], []
    for method in methods:
        given = {key: value for key, value in (ends | typed).items() if key in (*method.settings, "g", "gl")}
        try:
            settings = (recipe.settings if method.name == recipe.method else {}) | checked_settings(method, given)
            recipes.append(replace(recipe, name=method.name, method=method.name, settings=settings))
        except InputError as error:
            refusals.append(error)
    if refusals and not (recipes and wants_all(arguments)):
        raise refusals[0]
    if refusals:
        print(f"retro: {len(refusals)} methods are left out; for one, {refusals[0]}", file=sys.stderr)
    return recipes


def cases_to_solve(arguments: command.Arguments) -> list[Case]:
    """The typed equations, or a file's cases, with the method and settings of the command line laid over them."""
    words = arguments.equations
    if words and (
        selection.is_file(words[0]) or (arguments.x0 is None and re.match(r"(?i)(case|problem) ?\d+$", words[0]))
    ):
        if given := [name for name in ("x0", "unknowns", "const", "parameter") if getattr(arguments, name)]:
            raise InputError(f"--{given[0]} goes with typed equations; for a file, change the file")
        cases = [case for source in selection.select(words) for case in source.cases if not case.lost]
        if not any(map(recipes_of, cases)):
            raise InputError(f"{words[0]} has no equations to solve" + "; compare runs its program" * bool(cases))
    else:
        cases = [typed_case(arguments)]
    typed = {name: getattr(arguments, name) for name in SETTINGS if getattr(arguments, name) is not None}
    methods = named_methods(arguments)

    def overlaid(recipe: Recipe) -> Recipe:
        method = methods[0] if methods else METHODS[recipe.method]
        same = method.name == recipe.method
        settings = (recipe.settings if same else {}) | checked_settings(method, typed)
        return replace(
            recipe, name=recipe.name if same and not typed else method.name, method=method.name, settings=settings
        )

    def planned(recipes: list[Recipe]) -> Iterable[Recipe]:
        return (
            rival_recipes(recipes[0], typed, arguments)
            if len(methods) > 1
            else map(overlaid, recipes[:1] if methods else recipes)
        )

    return [replace(case, recipes=tuple(planned(recipes_of(case)))) for case in cases if recipes_of(case)]


def recipes_of(case: Case) -> list[Recipe]:
    return [recipe for recipe in case.recipes if isinstance(recipe, Recipe)]


def print_json(solutions: list[Solution], with_traces: bool, top: int | None = None) -> None:
    """The top level is the run `top`: by default the first that failed, or else the first. `runs` has them all."""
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
    command.print_json(**min(runs, key=lambda run: run["success"]) if top is None else runs[top], runs=runs)


def decisive(solutions: list[Solution], are_rivals: bool) -> int:
    """The run that settles the exit status. Of rival methods, one success on each machine is enough."""
    won = {(id(each.case), each.ctx.name) for each in solutions if are_rivals and each.result.success}
    unsolved = (
        i for i, each in enumerate(solutions) if not each.result.success and (id(each.case), each.ctx.name) not in won
    )
    return next(unsolved, next((i for i, each in enumerate(solutions) if each.result.success), 0))


def solve(words: list[str]) -> int:
    arguments = read_arguments(words)
    names = list(dict.fromkeys(machine(name).name for name in command.comma_separated(arguments.machine)))
    are_rivals = len(named_methods(arguments)) > 1
    plan = [
        (case, recipe, machine(name, arguments.seed))
        for case in cases_to_solve(arguments)
        for recipe in recipes_of(case)
        for name in names or [case.machine]
    ]
    if arguments.save_trace and len(plan) > 1:
        raise InputError("--save-trace writes one run; name one --method and one --machine")
    command.check_page_name(arguments.html)
    check_outputs(arguments.save_trace, arguments.plot, arguments.html)
    if arguments.plot:
        from .views import plots

        plots.check_format(arguments.plot)
    solutions: list[Solution] = []
    with command.progress_bar("solving") if are_rivals else nullcontext(lambda done, total: None) as progress:
        for case, recipe, ctx in plan:
            progress(len(solutions), len(plan))
            solutions.append(Solution(case, recipe, ctx, solve_checked(recipe, ctx)))
    groups = [list(group) for _, group in groupby(solutions, lambda each: id(each.case if are_rivals else each.recipe))]
    top = decisive(solutions, are_rivals)
    if arguments.json:
        print_json(solutions, arguments.trace, top)
    else:
        traces = [
            trace_section(f"{each.recipe.name} on {each.ctx.name}", each.result)
            for each in solutions
            if arguments.trace
        ]
        advice = [Section("", ["Another method may succeed: --method all tries each."])]
        is_advised = not solutions[top].result.success and not wants_all(arguments)
        terminal.show(*traces, *(section for group in groups for section in sections_of(group)), *advice * is_advised)
    if arguments.save_trace:
        tracefile.write(trace_of(*solutions[0]), arguments.save_trace)
        command.report_written(arguments.save_trace)
    if arguments.plot:
        plots.save(figure_of(groups), arguments.plot)
        command.report_written(arguments.plot)
    if arguments.html:
        typed = [
            word for before, word in pairwise(["", *words]) if before != "--html" and not word.startswith("--html")
        ]
        page = export.html_page("Equations, solved", page_of(groups, f"python -m retro.solve {shlex.join(typed)}"))
        write_text(arguments.html, page)
        command.report_written(arguments.html)
    return int(not solutions[top].result.success)


def main(words: Sequence[str] | None = None) -> int:
    return command.run(solve, words)


keep_old_names(__name__)

if __name__ == "__main__":
    sys.exit(main())
