"""What the solve command found: side by side on a terminal, as JSON, as a plot, or as a page."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import ROUND_CEILING, Context
from itertools import groupby
from typing import TYPE_CHECKING

from algol_ports import METHODS, Result

from ..machines import machine
from ..replay.quantities import last_norm
from ..solving.planning import TYPED
from ..solving.solutions import Findings, Group, Solution
from ..support.magnitudes import magnitude
from ..support.text import joined
from .document import Section, Table, short, vector
from .glossary import Glossary
from .machines import describe, machine_section
from .steps import as_json, result_fields, trace_section

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Plot

ABREAST = 3  # so many runs' digits fill 80 columns


def terminal_sections(findings: Findings, with_traces: bool, has_tried_all: bool) -> list[Section]:
    """All that the command prints: any traces, then the tables, then advice if another method might do better."""
    sections = []
    if with_traces:
        sections += [trace_section(full_label(solution), solution.result) for solution in findings.solutions]
    for group in findings.groups:
        sections += sections_of(group.solutions)
    if not findings.is_solved and not has_tried_all:
        sections.append(Section("", text=["Another method may succeed: --method all tries each."]))
    return sections


def sections_of(solutions: Sequence[Solution]) -> list[Section]:
    """The tables of one problem: a column for each run, or a row for each if many methods are compared."""
    if len(solutions) > ABREAST and has_several_recipes(solutions):
        return [methods_section(solutions)]
    return [solution_section(solutions[i : i + ABREAST]) for i in range(0, len(solutions), ABREAST)]


def solution_section(solutions: Sequence[Solution]) -> Section:
    """A table with a column for each machine, or for each method."""
    results = [solution.result for solution in solutions]
    labels = labels_of(solutions)
    rows = unknown_rows(solutions)
    rows.append(["norm of f", *(short(last_norm(result)) for result in results)])
    rows.append(["error in x", *map(error_in_x, results)])
    rows.append(["iterations", *(str(result.nit) for result in results)])
    rows.append(evaluations_row(solutions))
    if any("folds" in result.details for result in results):
        rows.append(["folds of the path", *(short(result.details.get("folds")) for result in results)])
    rows.append(["solved", *("yes" if result.success else "no" for result in results)])
    if any(result.success for result in results):
        rows.append(["root proved", *map(proved_or_not, results)])
    notes = [note for label, result in zip(labels, results) for note in notes_on(label, result)]
    return Section(title_of(solutions), table=Table(["", *labels], rows, stubs=1), notes=notes)


def unknown_rows(solutions: Sequence[Solution]) -> list[list[str]]:
    """A row for each unknown. A run has no x if its machine could not hold the start."""
    points = [solution.result.x for solution in solutions]
    rows = []
    for i, unknown in enumerate(solutions[0].recipe.unknowns):
        rows.append([unknown, *(str(x[i]) if x else "-" for x in points)])
    return rows


def proved_or_not(result: Result) -> str:
    if not result.success:
        return "-"
    return "yes" if result.details.get("proved") else "no"


def error_in_x(result: Result) -> str:
    """The error, rounded up to one digit so that a bound stays one, and whether it is relative. Zero is neither."""
    error = result.details.get("error")
    if not error:
        return short(error, 1)
    ceiling = Context(prec=1, rounding=ROUND_CEILING).create_decimal(str(error))
    return f"{short(magnitude(ceiling), 1)} {result.details['error_kind']}"


def evaluations_row(solutions: Sequence[Solution]) -> list[str]:
    """The counts of evaluations. Its heading says if all are of single equations; otherwise each such count does."""
    if all(map(counts_elements, solutions)):
        return ["element evaluations", *(str(solution.result.nfev) for solution in solutions)]
    row = ["evaluations"]
    for solution in solutions:
        count = solution.result.nfev
        row.append(f"{count} elements" if counts_elements(solution) else str(count))
    return row


def notes_on(label: str, result: Result) -> list[str]:
    """How a run ended, and each root if it sought several."""
    ending = f"{label}: {result.message}."
    if not result.success and result.x:
        ending += " x is the last good point."
    roots = result.details.get("roots", [])
    return [ending, *(f"root {number}: {vector(root, digits=9)}" for number, root in enumerate(roots, 1))]


def methods_section(solutions: Sequence[Solution]) -> Section:
    """A table with a row for each of many methods. Those that failed for one reason share its note."""
    note_numbers: dict[str, int] = {}  # by the reason
    rows = []
    for label, solution in zip(labels_of(solutions), solutions):
        result = solution.result
        verdict = "proved" if result.details.get("proved") else "yes"
        if not result.success:
            number = note_numbers.setdefault(result.message, len(note_numbers) + 1)
            verdict = f"no [{number}]"
        evaluations = f"*{result.nfev}" if counts_elements(solution) else str(result.nfev)
        x = vector(result.x, digits=7, most=2) if result.x else "-"
        rows.append([label, verdict, evaluations, short(last_norm(result), digits=2), x])
    columns = ["method", "solved", "evaluations", "norm of f", vector(solutions[0].recipe.unknowns, most=2)]
    notes = [f"[{number}] {reason}." for reason, number in note_numbers.items()]
    reasons = dict.fromkeys(solution.result.details.get("why_not_proved") for solution in solutions)
    notes += [f"yes: the root is not proved, since {reason}." for reason in reasons if reason]
    if any(map(counts_elements, solutions)):
        notes.append("* These count single equations.")
    successes = [solution for solution in solutions if solution.result.success]
    return Section(
        title_of(solutions),
        text=[f"{len(successes)} of {len(solutions)} solved it."],
        table=Table(columns, rows, align="llrrl"),
        notes=notes,
    )


def counts_elements(solution: Solution) -> bool:
    return METHODS[solution.recipe.method].counts_elements


def has_several_recipes(solutions: Sequence[Solution]) -> bool:
    return len({solution.recipe.name for solution in solutions}) > 1


def machine_names(solutions: Sequence[Solution]) -> list[str]:
    return list(dict.fromkeys(solution.ctx.name for solution in solutions))


def full_label(solution: Solution) -> str:
    return f"{solution.recipe.name} on {solution.ctx.name}"


def labels_of(solutions: Sequence[Solution]) -> list[str]:
    """A label for each run, which names what tells it from the others: its machine, its method or both."""
    if not has_several_recipes(solutions):
        return [solution.ctx.name for solution in solutions]
    if len(machine_names(solutions)) == 1:
        return [solution.recipe.name for solution in solutions]
    return [full_label(solution) for solution in solutions]


def title_of(solutions: Sequence[Solution]) -> str:
    """A title for some runs, which names what they share."""
    first = solutions[0]
    shared = first.recipe.name
    if has_several_recipes(solutions):
        shared = f"Methods on {joined(machine_names(solutions))}"
    if first.case.name == TYPED:
        return shared
    return f"{first.case.label}: {shared}"


def json_of(solution: Solution, with_trace: bool) -> dict[str, object]:
    """One run, as `--json` gives it. The true path is left out, since it is only for plots."""
    case, recipe, ctx, result = solution
    details = {key: value for key, value in result.details.items() if key != "true_path"}
    return {
        **result_fields(result, with_trace),
        "case": case.name,
        "run": recipe.name,
        "method": recipe.method,
        "machine": ctx.name,
        "unknowns": recipe.problem.unknowns,
        "words": [ctx.octal(value) for value in result.x],
        "details": as_json(details),
    }


def plot_of(solutions: Sequence[Solution], columns: int | None = None) -> Plot:
    """The runs' convergence or paths, with panels of their own for each case."""
    from . import plots  # matplotlib is slow to load
    from .plots.curves import Curve
    from .plots.layout import fitted_grid

    panels = []
    for _, grouped in groupby(solutions, key=lambda solution: id(solution.case)):
        of_case = list(grouped)
        first = of_case[0]
        title = "; ".join(first.recipe.statement.equations) if first.case.name == TYPED else first.case.label
        curves = [Curve(full_label(solution), solution.recipe, solution.result) for solution in of_case]
        panels += plots.panels_of(title, curves)
    return fitted_grid(panels, columns)


def page_of(findings: Findings, command: str) -> list[Section]:
    """A page: the command that made it, each problem with its solutions, and the machines."""
    meaning = (
        "A run is solved only if a true root lies near its answer. The error in x is measured against that root. "
        "Where the root is proved, interval arithmetic has shown that it exists, and the error is a true bound."
    )
    sections = [Section("", text=[meaning], code=[command])]
    glossary = Glossary()
    for group in findings.groups:
        sections += group_sections(group, glossary)
    sections += [machine_section(describe(machine(name))) for name in machine_names(findings.solutions)]
    return sections


def group_sections(group: Group, glossary: Glossary) -> list[Section]:
    """One problem's part of a page: its equations, its tables with a plot and the iterations, and its settings."""
    from .iterations import iterations_section
    from .setups import add_problem, with_setup

    tables = sections_of(group.solutions)
    tables[-1].figure = plot_of(group.solutions, columns=1)
    tables[-1].folds = [iterations_section(comparison.recipe, comparison.results) for comparison in group.comparisons]

    # The problem stands before the answers. The rest of the setup, with the terms that explain it, comes after them.
    recipes = [comparison.recipe for comparison in group.comparisons]
    problem = Section("The problem")
    add_problem(problem, recipes)
    setup = with_setup(Section(""), recipes, glossary)
    run_facts = {name: fact for name, fact in setup.facts.items() if name not in problem.facts}
    return [problem, *tables, Section("Settings", facts=run_facts, terms=setup.terms)]
