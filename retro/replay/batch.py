"""Replaying many cases, in several processes if that is quicker."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial

from .cases import Case
from .derivatives import add_warnings
from .verdicts import Replay, replay_on

FEW_CASES = 12  # up to this many, starting processes costs more than it saves
MOST_PROCESSES = 8  # unless more are asked for


def replay_cases(
    cases: list[Case],
    machines: Sequence[str],
    *,
    seed: int | None,
    with_binary64: bool,
    jobs: int | None,
    progress_bar: AbstractContextManager[Callable[[int, int], None]],
) -> list[Replay]:
    """Replay each case on each machine named, or else on its own. The bar is shown only if the cases are many."""
    replay_case = partial(replay_on, names=machines, seed=seed, with_binary64=with_binary64)
    if len(cases) <= FEW_CASES:
        by_case = [replay_case(case) for case in cases]
    else:
        from ..support.parallel import cores, in_order, processes  # slow to import

        with processes(jobs or min(cores(), MOST_PROCESSES)) as pool, progress_bar as progress:
            by_case = in_order(replay_case, cases[::-1], pool, progress)  # the longest are listed last, so start there
        by_case.reverse()
    for case, replays in zip(cases, by_case):
        add_warnings(case, replays[0].results.values())
    return [replay for replays in by_case for replay in replays]
