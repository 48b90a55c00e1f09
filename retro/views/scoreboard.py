"""The scoreboard: how many of each source's figures got each verdict."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..replay.cases import Source
from ..replay.verdicts import Replay, Verdict, tally
from .document import Section, Table
from .replayed_cases import ReplayedCase, by_case

EVIDENCE_TITLE = "Tests of the machines"
EVIDENCE_TEXT = "Real machines printed these figures. They test our models of the arithmetic, and not a paper's claims."


class Board(NamedTuple):
    """One table of the scoreboard, and the sources that it scores."""

    section: Section
    sources: Sequence[Source]


def boards(sources: Sequence[Source], replays: Sequence[Replay]) -> list[Board]:
    """The papers' table, and apart from it that of the sources that test a machine. Either may be missing."""
    papers = [source for source in sources if not source.tests_machine]
    evidence = [source for source in sources if source.tests_machine]
    found = []
    if papers:
        found.append(Board(scoreboard(papers, replays), papers))
    if evidence:
        section = replace(scoreboard(evidence, replays), title=EVIDENCE_TITLE, text=[EVIDENCE_TEXT])
        found.append(Board(section, evidence))
    return found


def scoreboard_sections(sources: Sequence[Source], replays: Sequence[Replay]) -> list[Section]:
    return [board.section for board in boards(sources, replays)]


def scoreboard(sources: Sequence[Source], replays: Sequence[Replay]) -> Section:
    """A row for each source on each machine, and a note that names the runs that failed."""
    rows, failures = [], []
    for source in sources:
        cases = by_case(source, replays)
        rows += score_rows(source, cases)
        for replayed in cases:
            failures += failed_runs(replayed)
    notes = []
    if failures:
        notes.append(f"Runs that did not converge: {', '.join(failures)}.")
    table = Table(["source", "machine", *Verdict], rows, align="llrrrr")
    return Section("Scoreboard", table=table, notes=notes, level=1)


def score_rows(source: Source, cases: Sequence[ReplayedCase]) -> list[list[str]]:
    """A row for every case's first replay, another for every case's second, and so on.

    If a source's cases belong to different machines, their row names them all.
    """
    rows = []
    for replays in zip(*(replayed.replays for replayed in cases)):
        machines = ", ".join(dict.fromkeys(replay.machine for replay in replays))
        counts = tally(replays)
        rows.append([source.name, machines, *(str(counts[verdict]) for verdict in Verdict)])
    return rows


def failed_runs(replayed: ReplayedCase) -> list[str]:
    labels = []
    for replay in replayed.replays:
        where = f" on {replay.machine}" if len(replayed.replays) > 1 else ""
        for name, result in replay.results.items():
            if not result.success:
                labels.append(f"{replayed.case.label} {name}{where}")
    return labels
