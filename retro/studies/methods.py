"""Every method on the same problems and machine, ranked by evaluations and by Broyden's R."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from statistics import mean, median

from algol_ports import METHODS, System
from algol_ports.run import Real

from ..machines import Context, machine
from ..problems import Problem
from ..replay.quantities import convergence_rate, norm
from ..replay.settings import find_method
from ..support.parallel import Progress, in_order
from .testbed import find_problems

BUDGET = 2000
TOLERANCE = "1e-6"


@dataclass(frozen=True)
class Attempt:
    """One method on one problem. The fields are the columns of methods.csv."""

    method: str
    problem: str
    solved: bool
    evaluations: float  # of whole vectors; n single equations count as one
    rate: float  # R, which a failed run has too
    message: str


@dataclass(frozen=True)
class Standing:
    """One method over all the problems."""

    method: str
    solved: int
    median_evaluations: float | None  # of the problems solved
    mean_place: float  # its rank by evaluations on each problem, averaged; failures share the last ranks
    mean_rate: float
    rank_by_evaluations: int
    rank_by_rate: int


@dataclass(frozen=True)
class Contest:
    """Several methods on the same problems and machine."""

    machine: str
    problems: list[Problem]
    attempts: list[Attempt]
    standings: list[Standing]  # best first


def attempt(task: tuple[str, Problem, str]) -> Attempt:
    """Run one method on one problem. The task holds the method's name, the problem and the machine's name."""
    name, problem, arithmetic = task
    method, ctx = METHODS[name], machine(arithmetic)
    bound = problem.bind(ctx)
    system = System(bound.f, bound.element, bound.pattern)  # plain equations, so that none has a head start
    budget = {"max_evaluations": BUDGET} if "max_evaluations" in method.settings else {}
    result = method.function(system, problem.start, ctx=ctx, tolerance=TOLERANCE, **budget)
    evaluations = result.nfev / len(problem.start) if method.counts_elements else result.nfev

    # The norms are measured afresh, since a continuation method's own residual is that of another problem.
    first_norm = norm_at(problem.start, system, ctx)
    last_norm = max(norm_at(result.x, system, ctx), first_norm * float(ctx.eps))  # an exact zero would have no R
    rate = convergence_rate(first_norm, last_norm, evaluations) or 0.0
    return Attempt(name, problem.name, result.success, evaluations, max(rate, 0.0), result.message)


def norm_at(x: Sequence[Real], system: System, ctx: Context) -> float:
    """The norm of f at x, or infinity if f has no value there."""
    try:
        return norm(system([ctx.mpf(value) for value in x]))
    except (ArithmeticError, IndexError, ValueError):
        return math.inf


def cost(attempt: Attempt) -> float:
    """An attempt's evaluations, or infinity if it failed."""
    return attempt.evaluations if attempt.solved else math.inf


def rank_on_its_problem(ours: Attempt, attempts: Sequence[Attempt]) -> float:
    """An attempt's rank by cost among all those on its problem. Attempts that tie take the mean of their ranks."""
    costs = [cost(rival) for rival in attempts if rival.problem == ours.problem]
    cheaper = [rival_cost for rival_cost in costs if rival_cost < cost(ours)]
    return len(cheaper) + (costs.count(cost(ours)) + 1) / 2


def ranks(names: Sequence[str], badness: Callable[[str], float]) -> dict[str, int]:
    """The rank of each name, from 1 for the least bad. Names that tie share the best of their ranks."""
    in_order_of_merit = sorted(badness(name) for name in names)
    return {name: 1 + in_order_of_merit.index(badness(name)) for name in names}


def standings(names: Sequence[str], attempts: Sequence[Attempt]) -> list[Standing]:
    """How each method did, best first."""
    by_method = {name: [attempt for attempt in attempts if attempt.method == name] for name in names}
    mean_rank = {name: mean(rank_on_its_problem(ours, attempts) for ours in by_method[name]) for name in names}
    mean_rate = {name: mean(attempt.rate for attempt in by_method[name]) for name in names}
    rank_by_evaluations = ranks(names, lambda name: mean_rank[name])
    rank_by_rate = ranks(names, lambda name: -mean_rate[name])
    found = []
    for name in sorted(names, key=lambda name: mean_rank[name]):
        costs = [attempt.evaluations for attempt in by_method[name] if attempt.solved]
        standing = Standing(
            method=name,
            solved=len(costs),
            median_evaluations=median(costs) if costs else None,
            mean_place=mean_rank[name],
            mean_rate=mean_rate[name],
            rank_by_evaluations=rank_by_evaluations[name],
            rank_by_rate=rank_by_rate[name],
        )
        found.append(standing)
    return found


def methods(
    problems: Sequence[str | Problem] | None = None,
    arithmetic: str = "kdf9",
    names: Sequence[str] = (),
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Contest:
    """Run several methods on the same problems. Each has its default settings, and the same tolerance and budget.

    Parameters
    ----------
    problems : list of str or Problem, optional
        Cases, standard problems or problem files. The default is Broyden's cases and the standard problems.
    arithmetic : str, optional
        The machine.
    names : list of str, optional
        The methods. The default is all.
    executor : concurrent.futures.Executor, optional
        It shares out the runs, with the same results as none.
    progress : callable, optional
        It is told how many runs are done, and how many there are.

    Returns
    -------
    Contest
        Its ``attempts`` are the runs, and its ``standings`` rank the methods.

    Raises
    ------
    InputError
        If a name is unknown.

    Examples
    --------
    >>> [attempt.solved for attempt in methods(["case9"], names=["method1"]).attempts]
    [True]
    """
    chosen = find_problems(problems)
    arithmetic = machine(arithmetic).name
    names = list(dict.fromkeys(find_method(name).name for name in names or METHODS))
    tasks = [(name, problem, arithmetic) for name in names for problem in chosen]
    attempts = in_order(attempt, tasks, executor, progress)
    return Contest(arithmetic, chosen, attempts, standings(names, attempts))
