"""Folders of traces: writing those of replays, and checking stored ones against new replays."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .. import tracefile
from ..divergence import first_unequal
from ..machines import machine
from ..tracefile import Trace
from . import selection
from .cases import Case, trace_of
from .runnable import CaseRun
from .verdicts import Replay


@dataclass(frozen=True)
class TraceCheck:
    """How a folder of traces compared with new replays."""

    count: int
    mismatches: dict[str, str]  # how each trace that is not the same departs, by its path


def published_runs() -> list[tuple[Case, CaseRun]]:
    """Every run of the built-in sources, with its case."""
    return [(case, recipe) for source in selection.select(["all"]) for case in source.cases for recipe in case.recipes]


def fresh_trace(case: Case, recipe: CaseRun) -> Trace:
    """The trace of a new replay, on the paper's machine."""
    ctx = machine(case.machine)
    return trace_of(case, recipe, ctx, recipe.run(ctx))


def fresh_traces(progress: Callable[[int, int], None] | None = None) -> Iterator[Trace]:
    """A new trace of every published run. `progress` is told how many are done, and how many there are."""
    runs = published_runs()
    for done, (case, recipe) in enumerate(runs, 1):
        yield fresh_trace(case, recipe)
        if progress:
            progress(done, len(runs))


def write_traces(traces: Iterable[Trace], folder: Path) -> int:
    """Write each trace at its own path in the folder, and return how many there were."""
    count = 0
    for trace in traces:
        tracefile.write(trace, folder / trace.relative_path)
        count += 1
    return count


def check_traces(traces: Iterable[Trace], folder: Path) -> TraceCheck:
    """Compare each of these new traces with the one that is stored for it in the folder."""
    count, mismatches = 0, {}
    for fresh in traces:
        path = folder / fresh.relative_path
        if departure := mismatch(tracefile.read(path), fresh):
            mismatches[str(path)] = departure
        count += 1
    return TraceCheck(count, mismatches)


def mismatch(stored: Trace, fresh: Trace) -> str:
    """How a stored trace departs from a new replay; empty if it is the same to the bit."""
    old, new = stored.result, fresh.result
    if step := first_unequal(old.trace, new.trace):
        return f"step {step} differs"
    if (old.x, old.fun, old.nit, old.nfev, old.success) != (new.x, new.fun, new.nit, new.nfev, new.success):
        return "the result differs"
    if stored.machine != fresh.machine:
        return "the machine differs"
    return ""


def save_replays(replays: Iterable[Replay], folder: Path, by_machine: bool) -> None:
    """Write a trace of each run of these replays.

    With `by_machine`, each machine has a folder within this one. So has each rival of a case's own machine.
    """
    traces_in: dict[Path, list[Trace]] = {}
    for replay in replays:
        ctx = machine(replay.machine, replay.seed)
        is_rival = any(rival.machine == ctx.name for rival in replay.case.rivals)
        traces = traces_in.setdefault(folder / ctx.name if by_machine or is_rival else folder, [])
        traces += [trace_of(replay.case, recipe, ctx, replay.results[recipe.name]) for recipe in replay.case.recipes]
    for parent, traces in traces_in.items():
        for trace, path in zip(traces, tracefile.distinct_paths(traces)):
            tracefile.write(trace, parent / path)
