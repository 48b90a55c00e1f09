"""All that a reader needs to run a case again: its equations, start and settings, and the command."""

import shlex
from collections.abc import Sequence

from ..expressions.starts import start_as_typed
from ..replay.cases import Case, Source
from ..replay.runnable import CaseRun, Described, Recipe, equation_recipes
from ..replay.verdicts import Replay
from .document import Cell, CellKind, Section
from .glossary import Glossary

# Up to so many unknowns, a start is given one value at a time even if its values are all the same.
FEW_NAMED_UNKNOWNS = 6
FEW_NUMBERED_UNKNOWNS = 2

Assignment = tuple[str, str]  # a name and its value


class Varying(str):
    """The text that stands in a set-up for something that its cases do not share."""


def setup_varies(section: Section) -> bool:
    """Whether a section's set-up leaves something out, because each of its cases has its own."""
    return any(isinstance(fact, Varying) for fact in section.facts.values())


def constants_of(case: Case) -> dict[str, str]:
    """The constants that all of a case's equations share."""
    return dict(shared_constants(case.equation_recipes))


def shared_constants(recipes: Sequence[Recipe]) -> list[Assignment]:
    if not recipes:
        return []
    first, *others = (recipe.statement.constants for recipe in recipes)
    return [constant for constant in first if all(constant in other for other in others)]


def as_maths(assignments: Sequence[Assignment]) -> Cell:
    return Cell("; ".join(f"{name} = {value}" for name, value in assignments), CellKind.MATHS)


def start_of(recipe: Recipe) -> Cell:
    start = start_as_typed(recipe.problem.start)
    few = FEW_NAMED_UNKNOWNS if recipe.problem.names else FEW_NUMBERED_UNKNOWNS
    if len(start) > few and len(set(start)) == 1:
        return as_maths([("x[i]", start[0])])
    return as_maths(list(zip(recipe.unknowns, start)))


def derivatives_of(recipe: Recipe) -> dict[str, Cell]:
    """Each row of a recipe's derivatives, under a name that says what they are of, and by."""
    if not recipe.derivatives:
        return {}
    rows = [Cell("; ".join(row), CellKind.MATHS) for row in recipe.derivatives.texts]
    unknowns = ", ".join(recipe.unknowns)
    if len(rows) == 1:
        return {f"derivative by {unknowns}": rows[0]}
    return {f"derivatives of equation {i} by {unknowns}": row for i, row in enumerate(rows, 1)}


def settings_of(recipe: Described) -> dict[str, str]:
    settings = recipe.settings_in_use  # `data` may have a path, whose capitals matter
    return {name: str(value) if name == "data" else setting_text(value) for name, value in settings.items()}


def setting_text(value: object) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(str, value))})"
    return str(value).lower()


def with_setup(section: Section, recipes: Sequence[CaseRun], glossary: Glossary) -> Section:
    """Add to a section the equations, start and settings of some runs, and define the words that those use.

    The runs may be those of several cases. What they do not share is left to the table's columns.
    """
    with_equations = equation_recipes(recipes)
    if with_equations:
        add_problem(section, with_equations)
    add_runs(section, recipes, shared_constants(with_equations))
    terms = []
    for recipe in recipes:
        settings = settings_of(recipe)
        terms += [recipe.method, *settings, *settings.values()]
    section.terms |= glossary.new(terms)
    return section


def add_problem(section: Section, recipes: Sequence[Recipe]) -> None:
    """Add the equations, constants and start that the recipes share."""
    first = recipes[0]
    if all(recipe.statement.equations == first.statement.equations for recipe in recipes):
        section.maths = [as_equation(text) for text in first.statement.equations]
    else:  # one under another, they would read as a single system
        section.facts["equations"] = Varying("Each case has its own.")
    if all(derivatives_of(recipe) == derivatives_of(first) for recipe in recipes):
        section.facts |= derivatives_of(first)
    else:
        section.facts["derivatives"] = Varying("Each case has its own, or none.")
    if remarks := dict.fromkeys(recipe.statement.remark for recipe in recipes if recipe.statement.remark):
        section.facts["where"] = " ".join(remarks)
    if constants := shared_constants(recipes):
        section.facts["with"] = as_maths(constants)
    if all(start_of(recipe) == start_of(first) for recipe in recipes):
        section.facts["start"] = start_of(first)
    else:
        section.facts["start"] = Varying("Each case has its own.")


def as_equation(text: str) -> str:
    return text if "=" in text else f"{text.rstrip(';, ')} = 0"


def add_runs(section: Section, recipes: Sequence[CaseRun], shared: Sequence[Assignment]) -> None:
    """Add a line for each run's name, with its program, its settings and any constants beyond those shared."""
    for name in dict.fromkeys(recipe.name for recipe in recipes):
        namesakes = [recipe for recipe in recipes if recipe.name == name]
        constants = []
        if len(namesakes) == 1:  # otherwise the table has a column for each constant that varies
            constants = [constant for constant in namesakes[0].statement.constants if constant not in shared]
        lines = {run_line(recipe, constants) for recipe in namesakes}
        section.facts[f"run {name}"] = lines.pop() if len(lines) == 1 else Varying("Each case has its own settings.")


def run_line(recipe: CaseRun, constants: Sequence[Assignment]) -> str:
    assignments = [*constants, *settings_of(recipe).items()]
    origin = recipe.origin
    if (equations := recipe.equation_recipe()) and equations.derivatives:
        origin += ", with the derivatives" if equations.uses_derivatives else ", which takes no derivatives"
    return f"{origin}: " + ", ".join(f"{name}={value}" for name, value in assignments)


def command_for(source: Source, cases: Sequence[Case], replays: Sequence[Replay]) -> str:
    """The command that replays these cases. `replays` are those of any one of them, and give the machines and seed."""
    names = [case.name for case in cases if case.name != source.name]
    argv = [source.file, *names] if source.file else [*names, "--source", source.name]
    machines = [replay.machine for replay in replays]
    if any(machines != case.machines for case in cases):
        argv += ["--machine", ",".join(machines)]
    if seeds := [replay.seed for replay in replays if replay.seed]:
        argv.append(f"--seed={seeds[0]}")
    return f"python -m retro.compare {shlex.join(argv)}"
