"""Solve your own equations on an old machine. Exit status: 0 solved, 1 not solved, 2 a wrong call."""

import re
import shlex
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from itertools import pairwise

from algol_ports import METHODS

from . import tracefile
from .expressions.lists import read_rows, read_values, split_outside
from .machines import machine
from .moved import keep_old_names
from .replay import selection
from .replay.cases import Case, trace_of
from .replay.settings import SETTINGS, Kind, defaults_of, find_method
from .solving.planning import Choice, Plan, case_of_equations, plan_runs, stored_cases
from .solving.solutions import Findings, Solution, carry_out
from .support import command
from .support.errors import InputError, shorten
from .support.files import check_outputs, write_text
from .views import export, terminal
from .views.solutions import json_of, page_of, plot_of, terminal_sections

EXAMPLES = """
    "10*(x2-x1^2)" "1-x1" --x0 -1.2,1
    "x*y = 2000" "y = 1000*x" --x0 1,1000 --h 0.001,1 --search none
    "x^2 = a" --const a=2 --x0 1 --machine kdf9,icl1900,binary64
    "cos(x) = x" --derivatives "-sin(x) - 1" --x0 pi/4 --method newton --trace
    "x^3 - x = g" --parameter g --g -6 --gl 6 --x0 -2 --plot path.png
    "np.arctan(x)" --x0 3 --method all --html methods.html
    examples/table9.toml
"""
NUMBER = r"[-+−]?[\d.]+([eEdD][-+]?\d+)?,?"  # with any comma after it
PUBLISHED_CASE = r"(?i)(case|problem) ?\d+$"


def read_arguments(words: list[str]) -> command.Arguments:
    """Parse the command line."""
    parser = command.Parser("solve", __doc__, EXAMPLES)
    add = parser.add_argument
    add(
        "equations",
        nargs="*",
        metavar="EQUATION",
        help="an expression that is to be zero, or lhs = rhs; or one problem file",
    )
    add("--x0", metavar="START", help="the start, as -1.2,1 or x=-1.2,y=1; a value may be an expression, as pi/4")
    add(
        "--derivatives",
        "--derivative",
        metavar="ROW",
        action="append",
        help="one equation's derivatives by the unknowns, as 2*x,2*y; repeat it for each row, or part the rows by ;",
    )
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
    add_settings(parser)
    return parser.read(with_whole_start(words))


def add_settings(parser: command.Parser) -> None:
    """Give each of the methods' settings an option. One that is not typed is None."""
    group = parser.add_argument_group("settings of the methods")
    for name, (kind, meaning) in SETTINGS.items():
        flags = ["--" + name.replace("_", "-")]
        if name == "tolerance":
            flags.append("--tol")
        description = f"{meaning} ({defaults_of(name)})"
        if kind is Kind.SWITCH:
            group.add_argument(*flags, action="store_true", default=None, help=description)
        else:
            group.add_argument(*flags, metavar="V", help=description)


def with_whole_start(words: list[str]) -> list[str]:
    """Join "--x0 -1.2 1" and "--x0 -1.2, 1", whose later numbers would otherwise pass for equations. So too --h."""
    argv: list[str] = []
    for argument in words:
        follows_list = len(argv) >= 2 and argv[-2] in ("--x0", "--h")
        if follows_list and re.fullmatch(NUMBER, argument):
            argv[-1] += f" {argument}"
        else:
            argv.append(argument)
    return argv


def assignments(items: Sequence[str], option: str) -> dict[str, str]:
    """Read an option's items, each of the form NAME=VALUE."""
    values: dict[str, str] = {}
    for item in items:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals:
            complaint = f"{option} needs NAME=VALUE, not {shorten(item)}"
            if item[:1].isdigit():
                complaint += "; for a decimal comma, write a point"
            raise InputError(complaint)
        if name in values:
            raise InputError(f"{option} gives {name} twice")
        values[name] = value
    return values


def choice_of(arguments: command.Arguments) -> Choice:
    """Read --method and the methods' settings."""
    names: list[str] = []
    wants_all = False
    for name in command.names_in(arguments.method):
        if name.lower() == "all":
            wants_all = True
            names.extend(METHODS)
        else:
            names.append(name)
    distinct = {method.name: method for method in map(find_method, names)}
    settings = {name: getattr(arguments, name) for name in SETTINGS if getattr(arguments, name) is not None}
    return Choice(methods=list(distinct.values()), wants_all=wants_all, settings=settings)


def given_cases(arguments: command.Arguments) -> list[Case]:
    """The cases of the file or paper that is named, or else that of the typed equations."""
    if not names_stored_cases(arguments):
        return [typed_case(arguments)]
    for option in ("x0", "unknowns", "const", "parameter", "derivatives"):
        if getattr(arguments, option):
            raise InputError(f"--{option} goes with typed equations; for a file, change the file")
    return stored_cases(arguments.equations)


def names_stored_cases(arguments: command.Arguments) -> bool:
    """Whether the first argument is a problem file or a paper's case. With a start, case9 would be an unknown."""
    if not arguments.equations:
        return False
    first = arguments.equations[0]
    if selection.is_file(first):
        return True
    return arguments.x0 is None and re.match(PUBLISHED_CASE, first) is not None


def typed_case(arguments: command.Arguments) -> Case:
    """Read the typed equations, with their start, unknowns and constants."""
    if not arguments.equations:
        raise InputError('give equations and a start, as in: solve "x^2 - 2" --x0 1')
    if arguments.x0 is None:
        raise InputError("give a start with --x0, one number for each unknown")
    methods = choice_of(arguments).methods
    constants = assignments(comma_items(arguments.const or []), "--const")
    return case_of_equations(
        arguments.equations,
        read_start(arguments.x0),
        unknowns=command.comma_separated(arguments.unknowns),
        constants=constants,
        parameter=arguments.parameter,
        methods=methods,
        derivatives=[row for text in arguments.derivatives or [] for row in read_rows(text)],
    )


def comma_items(texts: Sequence[str]) -> list[str]:
    """The items between commas, other than those inside brackets."""
    return [item for text in texts for item in split_outside(text, ",") if item]


def read_start(text: str) -> Sequence[str] | dict[str, str]:
    """Read --x0, as values in order or by name."""
    if "=" in text:
        return assignments(comma_items([text]), "--x0")
    return read_values(text)


def check_files(arguments: command.Arguments, plan: Plan) -> None:
    """Refuse any file that could not be written, before the work is done."""
    if arguments.save_trace and plan.run_count > 1:
        raise InputError("--save-trace writes one run; name one --method and one --machine")
    command.check_page_name(arguments.html)
    check_outputs(arguments.save_trace, arguments.plot, arguments.html)
    if arguments.plot:
        from .views import plots  # matplotlib is slow to load

        plots.check_format(arguments.plot)


def print_json(solutions: list[Solution], with_traces: bool, top: int | None = None) -> None:
    """Print every run under `runs`, and that of index `top` at the top level too.

    By default that is the first that failed, or else the first.
    """
    runs = [json_of(solution, with_traces) for solution in solutions]
    if top is None:
        top = next((i for i, solution in enumerate(solutions) if not solution.result.success), 0)
    command.print_json(**runs[top], runs=runs)


def write_files(arguments: command.Arguments, findings: Findings, argv: list[str]) -> None:
    """Write the trace, the plot and the page that were asked for."""
    if arguments.save_trace:
        tracefile.write(trace_of(*findings.solutions[0]), arguments.save_trace)
        command.report_written(arguments.save_trace)
    if arguments.plot:
        from .views import plots

        plots.save(plot_of(findings.solutions), arguments.plot)
        command.report_written(arguments.plot)
    if arguments.html:
        sections = page_of(findings, command=f"python -m retro.solve {shlex.join(without_html(argv))}")
        write_text(arguments.html, export.html_page("Equations, solved", sections))
        command.report_written(arguments.html)


def without_html(argv: list[str]) -> list[str]:
    """The command line, less --html and its file."""
    return [
        argument
        for before, argument in pairwise(["", *argv])
        if before != "--html" and not argument.startswith("--html")
    ]


def solve(words: list[str]) -> int:
    """Run the command, and return its exit status."""
    arguments = read_arguments(words)
    machine_names = dict.fromkeys(machine(name).name for name in command.comma_separated(arguments.machine))
    choice = choice_of(arguments)
    plan = plan_runs(given_cases(arguments), choice, list(machine_names), arguments.seed, warn=command.report)
    check_files(arguments, plan)

    progress_bar = command.progress_bar("solving") if choice.has_rivals else nullcontext()
    with progress_bar as show_progress:
        findings = carry_out(plan, with_comparisons=bool(arguments.html), show_progress=show_progress)

    if arguments.json:
        print_json(findings.solutions, arguments.trace, findings.decisive_index)
    else:
        terminal.show(*terminal_sections(findings, with_traces=arguments.trace, has_tried_all=choice.wants_all))
    write_files(arguments, findings, words)
    return 0 if findings.is_solved else 1


def main(words: Sequence[str] | None = None) -> int:
    return command.run(solve, words)


keep_old_names(__name__)

if __name__ == "__main__":
    sys.exit(main())
