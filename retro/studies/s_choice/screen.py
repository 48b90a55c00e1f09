"""Which of the invented problems are hard. The screen never runs method 1, so it cannot favour a rule for s."""

from concurrent.futures import Executor
from functools import partial
from itertools import count, islice

from algol_ports import broyden1965

from ...machines import machine
from ...problems import Problem
from ...problems.hard import FAMILIES, candidate
from ...support.parallel import in_order
from .members import REDUCING, own_increments

# A problem is hard if the basic method takes so many evaluations. On Broyden's cases 1, 2 and 4 it took 33, 38 and 35.
FEWEST_EVALUATIONS, MOST_EVALUATIONS = 25, 50
SCREENING_MACHINE = "binary64"  # so that every study of one seed has the same problems


def is_hard(problem: Problem) -> bool:
    ctx = machine(SCREENING_MACHINE)
    result = broyden1965.solve(
        problem.bind(ctx),
        problem.start,
        ctx=ctx,
        method="basic",
        search=REDUCING,
        h=own_increments(problem.start),
        max_evaluations=MOST_EVALUATIONS,
    )
    return result.success and FEWEST_EVALUATIONS <= result.nfev <= MOST_EVALUATIONS


def hard_problems(family: str, size: int, seed: int) -> list[Problem]:
    """The first `size` problems of a family that are hard."""
    candidates = (candidate(family, number, seed) for number in count())
    return list(islice(filter(is_hard, candidates), size))


def hard_families(size: int, seed: int, executor: Executor | None) -> dict[str, list[Problem]]:
    """So many hard problems of each invented family."""
    names = list(FAMILIES)
    return dict(zip(names, in_order(partial(hard_problems, size=size, seed=seed), names, executor)))
