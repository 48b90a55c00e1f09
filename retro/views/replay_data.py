"""Replays as they came out, and not in the shape of their papers' tables: as JSON, as CSV and step by step."""

from collections.abc import Sequence
from dataclasses import asdict, fields

from ..replay.verdicts import Figure, Replay
from ..support.text import csv_text
from .document import Section
from .steps import JsonObject, result_fields, trace_section


def replays_json(replays: Sequence[Replay], with_traces: bool) -> JsonObject:
    figures = [asdict(figure) for replay in replays for figure in replay.figures]
    runs = [
        {
            "source": replay.case.source,
            "case": replay.case.name,
            "run": run,
            "machine": replay.machine,
            "stand_in": bool(replay.case.lost),
            **result_fields(result, with_traces),
        }
        for replay in replays
        for run, result in replay.results.items()
    ]
    return {"figures": figures, "runs": runs}


def figures_csv(replays: Sequence[Replay]) -> str:
    return csv_of_figures([figure for replay in replays for figure in replay.figures])


def csv_of_figures(figures: Sequence[Figure]) -> str:
    columns = [field.name for field in fields(Figure)]
    return csv_text([columns, *(vars(figure).values() for figure in figures)])


def trace_sections(replays: Sequence[Replay]) -> list[Section]:
    """A table of the steps of each run."""
    sections = []
    for replay in replays:
        for run, result in replay.results.items():
            title = f"{replay.case.label} {run} on {replay.machine}"
            if replay.case.lost:
                title += " (stand-in)"
            sections.append(trace_section(title, result))
    return sections
