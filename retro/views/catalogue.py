"""The cases that there are: a list of them all, and those that a newcomer might try first."""

from collections.abc import Sequence

from ..replay.cases import Case
from .document import Section, Table
from .steps import JsonObject


def cases_section(cases: Sequence[Case]) -> Section:
    rows = [[case.source, case.name, f"{case.title} (lost)" if case.lost else case.title] for case in cases]
    return Section("", table=Table(["source", "case", "what it is"], rows, "lll"))


def case_json(case: Case) -> JsonObject:
    return {
        "source": case.source,
        "case": case.name,
        "title": case.title,
        "machine": case.machine,
        "replayable": not case.lost,
    }


def suggestions_section(cases: Sequence[Case]) -> Section:
    """Some commands to try next, each with what it shows."""
    commands = {f"python -m retro.compare {case.name}": case.suggestion for case in cases if case.suggestion}
    commands["python -m retro.compare --list"] = "every case"
    commands["python -m retro.machines"] = "the machines and their evidence"
    return Section("Try", facts=commands)
