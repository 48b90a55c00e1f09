"""All that a reader needs to run a case again: its equations, start and settings, and the command."""

import shlex
from collections.abc import Sequence

from algol_ports import METHODS

from ..replay.cases import Case, Recipe, Source
from ..replay.listings import ListingRecipe
from ..replay.verdicts import Replay
from .document import Cell, Section
from .glossary import Glossary

VARIES = "Each case has its own"
FEW = 6  # unknowns, whose starts are given one by one even if they are all the same


def constants_of(case: Case) -> dict[str, str]:
    """Those that all its runs share."""
    return dict(shared([recipe.statement.constants for recipe in case.recipes if isinstance(recipe, Recipe)]))


def shared(lists: Sequence[Sequence[tuple[str, str]]]) -> list[tuple[str, str]]:
    return [pair for pair in lists[0] if all(pair in others for others in lists)] if lists else []


def assignments(pairs: Sequence[tuple[str, str]]) -> Cell:
    return Cell("; ".join(f"{name} = {value}" for name, value in pairs), "maths")


def start_of(recipe: Recipe) -> Cell:
    start = recipe.problem.start
    is_uniform = len(set(start)) == 1 and len(start) > (FEW if recipe.problem.names else 2)
    return assignments([("x[i]", start[0])] if is_uniform else list(zip(recipe.unknowns, map(str, start))))


def settings_of(recipe: Recipe | ListingRecipe) -> dict[str, str]:
    unused = ("step",) * (recipe.method in ("basic", "constant")) + ("delta",) * (recipe.method == "band-newton")
    if isinstance(recipe, Recipe) and not recipe.uses_own_parameter:
        unused += ("g", "gl")  # an insertion sets its own
    given = recipe.all_settings.items()
    return {name: str(value).lower() for name, value in given if value is not None and name not in unused}


def with_setup(section: Section, recipes: Sequence[Recipe | ListingRecipe], glossary: Glossary) -> Section:
    """The recipes may be those of several cases. What they do not share is left to the table's columns."""
    solved = [recipe for recipe in recipes if isinstance(recipe, Recipe)]
    statements = [recipe.statement for recipe in solved]
    systems = list(dict.fromkeys(each.equations for each in statements))
    if len(systems) == 1:
        section.maths = [text if "=" in text else f"{text.rstrip(';, ')} = 0" for text in systems[0]]
    elif systems:  # one under another, they would read as a single system
        section.facts["equations"] = f"{VARIES}."
    if remarks := " ".join(filter(None, dict.fromkeys(each.remark for each in statements))):
        section.facts["where"] = remarks
    if constants := shared([each.constants for each in statements]):
        section.facts["with"] = assignments(constants)
    if starts := list(dict.fromkeys(map(start_of, solved))):
        section.facts["start"] = starts[0] if len(starts) == 1 else f"{VARIES}."
    words = []
    for recipe in recipes:
        settings = settings_of(recipe)
        words += [recipe.method, *settings, *settings.values()]
        own = (
            [pair for pair in recipe.statement.constants if pair not in constants] if isinstance(recipe, Recipe) else []
        )
        is_alone = sum(other.name == recipe.name for other in recipes) == 1
        listed = ", ".join(f"{name}={value}" for name, value in [*own * is_alone, *settings.items()])
        origin = (
            f"{recipe.method} ({METHODS[recipe.method].source})"
            if isinstance(recipe, Recipe)
            else recipe.listing.source.name
        )
        if section.facts.setdefault(key := f"run {recipe.name}", f"{origin}: {listed}") != f"{origin}: {listed}":
            section.facts[key] = f"{VARIES} settings."
    section.terms |= glossary.new(words)
    return section


def command_for(source: Source, cases: Sequence[Case], replays: Sequence[Replay]) -> str:
    """`replays` are one case's, and give the machines and the seed."""
    names, machines = [case.name for case in cases if case.name != source.name], [each.machine for each in replays]
    words = [source.file, *names] if source.file else [*names, "--source", source.name]
    words += ["--machine", ",".join(machines)] * any(machines != [case.machine] for case in cases)
    words += [f"--seed={each.seed}" for each in replays if each.seed][:1]
    return f"python -m retro.compare {shlex.join(words)}"
