"""Replaying many cases, in several processes if that is quicker."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import TYPE_CHECKING

from .cases import Case
from .derivatives import add_warnings
from .verdicts import Replay, replay_on

if TYPE_CHECKING:
    from concurrent.futures import Executor

FEW_CASES = 12  # up to this many, starting processes costs more than it saves
MOST_PROCESSES = 8  # unless more are asked for


def workers_for(case_count: int, jobs: int | None) -> AbstractContextManager[Executor | None]:
    """A pool of processes for this many cases, or None if they are few."""
    if case_count <= FEW_CASES:
        return nullcontext()
    from ..support.parallel import cores, processes  # slow to import

    return processes(jobs or min(cores(), MOST_PROCESSES))


def replay_cases(
    cases: list[Case],
    machines: Sequence[str],
    *,
    seed: int | None,
    with_binary64: bool,
    pool: Executor | None,
    progress_bar: AbstractContextManager[Callable[[int, int], None]],
) -> list[Replay]:
    """Replay each case on each machine named, or else on its own. The bar is shown only if the work is large."""
    replay_case = partial(replay_on, names=machines, seed=seed, with_binary64=with_binary64)
    if pool is None and len(cases) <= FEW_CASES:
        by_case = [replay_case(case) for case in cases]
    else:
        from ..support.parallel import in_order  # slow to import

        with progress_bar as progress:
            by_case = in_order(replay_case, cases[::-1], pool, progress)  # the longest are listed last, so start there
        by_case.reverse()
    for case, replays in zip(cases, by_case):
        add_warnings(case, replays[0].results.values())
    return [replay for replays in by_case for replay in replays]
