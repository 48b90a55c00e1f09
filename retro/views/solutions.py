"""What the solve command found: side by side on a terminal, or as a page."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from algol_ports import METHODS, Result

from ..machines import Context, machine
from ..replay.cases import Case, Recipe
from ..replay.quantities import last_norm
from ..support.text import joined
from .document import Section, Table, short, vector
from .glossary import Glossary
from .machines import describe, machine_section

ABREAST = 3  # so many runs' digits fill 80 columns


class Solution(NamedTuple):
    case: Case
    recipe: Recipe
    ctx: Context
    result: Result


def error_in_x(result: Result) -> str:
    error = result.details.get("error")
    return short(error, 1) + (f" {result.details['error_kind']}" if error else "")


def labels_of(solutions: Sequence[Solution]) -> list[str]:
    """By what tells them apart."""
    if len({each.recipe.name for each in solutions}) == 1:
        return [each.ctx.name for each in solutions]
    with_machine = len({each.ctx.name for each in solutions}) > 1
    return [each.recipe.name + f" on {each.ctx.name}" * with_machine for each in solutions]


def title_of(solutions: Sequence[Solution]) -> str:
    """By what they share."""
    case, recipe = solutions[0].case, solutions[0].recipe
    is_one_run = len({each.recipe.name for each in solutions}) == 1
    machines = joined(dict.fromkeys(each.ctx.name for each in solutions))
    shared = recipe.name if is_one_run else f"Methods on {machines}"
    return shared if case.name == "equations" else f"{case.label}: {shared}"


def solution_section(solutions: Sequence[Solution]) -> Section:
    """A column for each machine, or for each method."""
    results, labels = [each.result for each in solutions], labels_of(solutions)
    rows = [
        [name, *(str(result.x[i]) if result.x else "-" for result in results)]
        for i, name in enumerate(solutions[0].recipe.unknowns)
    ]
    by_element = [METHODS[each.recipe.method].counts_elements for each in solutions]
    units = [" elements" * (each and not all(by_element)) for each in by_element]
    rows += [
        ["norm of f", *(short(last_norm(result)) for result in results)],
        ["error in x", *map(error_in_x, results)],
        ["iterations", *(str(result.nit) for result in results)],
        [
            "element " * all(by_element) + "evaluations",
            *(f"{result.nfev}{unit}" for result, unit in zip(results, units)),
        ],
        ["solved", *("yes" if result.success else "no" for result in results)],
    ]
    if any("folds" in result.details for result in results):
        rows.insert(-1, ["folds of the path", *(short(result.details.get("folds")) for result in results)])
    notes = []
    for label, result in zip(labels, results):
        notes.append(
            f"{label}: {result.message}." + " x is the last good point." * (not result.success and bool(result.x))
        )
        notes += [f"root {i}: {vector(root, 9)}" for i, root in enumerate(result.details.get("roots", []), 1)]
    return Section(title_of(solutions), table=Table(["", *labels], rows, stubs=1), notes=notes)


def methods_section(solutions: Sequence[Solution]) -> Section:
    """A row for each of many methods. Those that failed for one reason share its note."""
    reasons: dict[str, int] = {}
    rows = []
    for label, (_, recipe, _, result) in zip(labels_of(solutions), solutions):
        ending = "yes" if result.success else f"no [{reasons.setdefault(result.message, len(reasons) + 1)}]"
        evaluations = "*" * METHODS[recipe.method].counts_elements + str(result.nfev)
        rows.append(
            [label, ending, evaluations, short(last_norm(result), 2), vector(result.x, 7, 2) if result.x else "-"]
        )
    names = solutions[0].recipe.unknowns
    table = Table(["method", "solved", "evaluations", "norm of f", vector(names, most=2)], rows, "llrrl")
    notes = [f"[{number}] {reason}." for reason, number in reasons.items()]
    notes += ["* These count single equations."] * any(row[2][0] == "*" for row in rows)
    solved = sum(each.result.success for each in solutions)
    return Section(title_of(solutions), [f"{solved} of {len(solutions)} solved it."], table, notes)


def sections_of(solutions: Sequence[Solution]) -> list[Section]:
    """Of one problem: a run on its machines, or several methods."""
    if len(solutions) > ABREAST and len({each.recipe.name for each in solutions}) > 1:
        return [methods_section(solutions)]
    return [solution_section(solutions[i : i + ABREAST]) for i in range(0, len(solutions), ABREAST)]


def figure_of(groups: Sequence[Sequence[Solution]], columns: int | None = None) -> Any:
    from . import plots

    panels = []
    for case in {id(group[0].case): group[0].case for group in groups}.values():
        own = [each for group in groups for each in group if each.case is case]
        title = "; ".join(own[0].recipe.statement.equations) if case.name == "equations" else case.label
        panels += plots.panels_of(
            title, [(f"{each.recipe.name} on {each.ctx.name}", each.recipe, each.result) for each in own]
        )
    return plots.grid(panels, columns, plots.PANEL)


def page_of(groups: Sequence[Sequence[Solution]], command: str) -> list[Section]:
    from .iterations import iterations_section
    from .setups import with_setup

    meaning = "A run is solved only if a true root lies near its answer. The error in x is measured against that root."
    sections, glossary = [Section("", [meaning], code=[command])], Glossary()
    for group in groups:
        recipes = list({each.recipe.name: each.recipe for each in group}.values())
        shown = sections_of(group)
        shown[-1].figure = figure_of([group], columns=1)
        for recipe in recipes:
            results = {each.ctx.name: each.result for each in group if each.recipe is recipe}
            results["binary64"] = results.pop("binary64") if "binary64" in results else recipe.run(machine("binary64"))
            shown[-1].folds = [*shown[-1].folds, iterations_section(recipe, results)]
        problem = with_setup(Section("The problem"), recipes, glossary)
        runs = {name: problem.facts.pop(name) for name in list(problem.facts) if name.startswith("run ")}
        sections += [replace(problem, terms={}), *shown, Section("Settings", facts=runs, terms=problem.terms)]
    names = dict.fromkeys(each.ctx.name for group in groups for each in group)
    return [*sections, *(machine_section(describe(machine(name))) for name in names)]
