"""The plots of a report's cases, drawn ahead of the page so that several processes can share the work."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from algol_ports import Result

from ..replay.cases import Source
from ..replay.verdicts import Replay
from .replayed_cases import ReplayedCase, by_case

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..support.parallel import Progress


def draw_cases(
    sources: Sequence[Source], replays: Sequence[Replay], pool: Executor | None, progress: Progress | None = None
) -> dict[str, bytes]:
    """Each case's plot as SVG, by the case's anchor. It is empty if the case has nothing to draw."""
    from ..support.parallel import in_order  # slow to import

    cases = [replayed for source in sources for replayed in by_case(source, replays) if replayed.was_run]
    drawings = in_order(draw_case, [lightened(replayed) for replayed in cases], pool, progress)
    return {replayed.anchor: svg for replayed, svg in zip(cases, drawings)}


def lightened(replayed: ReplayedCase) -> ReplayedCase:
    """The case without the long vectors that no plot shows, which are most of the cost of sending it to a worker."""

    def light(result: Result) -> Result:
        trace = [step | {"x": step["x"][:1]} if "x" in step else step for step in result.trace]
        return replace(result, trace=trace, fun=[], last_step=None)

    replays = []
    for replay in replayed.replays:
        results = {name: light(result) for name, result in replay.results.items()}
        modern = {name: light(result) for name, result in replay.binary64.items()}
        replays.append(replace(replay, results=results, binary64=modern))
    return ReplayedCase(replayed.case, replays)


def draw_case(replayed: ReplayedCase) -> bytes:
    from . import plots  # matplotlib is slow to import, and if workers draw, only they need it

    plot = plots.replay_figure(replayed.replays, columns=1)
    return plots.as_svg(plot) if plot else b""
