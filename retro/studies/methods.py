"""Every method on the same problems and machine, ranked by evaluations and by Broyden's R."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from statistics import mean, median

from algol_ports import METHODS, System

from ..machines import machine
from ..problems import Problem
from ..replay.quantities import convergence_rate, norm
from ..replay.settings import find_method
from ..support.parallel import Progress, in_order
from .testbed import find_problems

BUDGET = 2000
TOLERANCE = "1e-6"


@dataclass(frozen=True)
class Attempt:
    method: str
    problem: str
    solved: bool
    evaluations: float  # of whole vectors; n single equations count as one
    rate: float  # R, which a failed run has too
    message: str


@dataclass(frozen=True)
class Standing:
    method: str
    solved: int
    median_evaluations: float | None  # of the problems solved
    mean_place: float  # by evaluations, over the problems; failures share the last places
    mean_rate: float
    rank_by_evaluations: int
    rank_by_rate: int


@dataclass(frozen=True)
class Contest:
    machine: str
    problems: list[Problem]
    attempts: list[Attempt]
    standings: list[Standing]  # best first


def attempt(task: tuple[str, Problem, str]) -> Attempt:
    name, problem, arithmetic = task
    method, ctx = METHODS[name], machine(arithmetic)
    bound = problem.bind(ctx)
    system = System(bound.f, bound.element, bound.pattern)  # plain equations, so that none has a head start
    budget = {"max_evaluations": BUDGET} if "max_evaluations" in method.settings else {}
    result = method.function(system, problem.start, ctx=ctx, tolerance=TOLERANCE, **budget)
    evaluations = result.nfev / len(problem.start) if method.counts_elements else result.nfev

    def size(x: Sequence[object]) -> float:
        """Measured afresh, since a continuation method's own residual is that of another problem."""
        try:
            return norm(system([ctx.mpf(value) for value in x]))
        except (ArithmeticError, IndexError, ValueError):
            return math.inf

    first, last = size(problem.start), size(result.x)
    rate = convergence_rate(first, max(last, first * float(ctx.eps)), evaluations)  # an exact zero has no R
    return Attempt(name, problem.name, result.success, evaluations, max(rate or 0.0, 0.0), result.message)


def ranks(names: Sequence[str], badness: Callable[[str], float]) -> dict[str, int]:
    return {name: 1 + sum(badness(other) < badness(name) for other in names) for name in names}


def methods(
    problems: Sequence[str | Problem] | None = None,
    arithmetic: str = "kdf9",
    names: Sequence[str] = (),
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Contest:
    """Each method has its default settings, and the same tolerance and budget."""
    chosen, arithmetic = find_problems(problems), machine(arithmetic).name
    names = list(dict.fromkeys(find_method(name).name for name in names or METHODS))
    attempts = in_order(
        attempt, [(name, problem, arithmetic) for name in names for problem in chosen], executor, progress
    )

    def place(ours: Attempt) -> float:
        ours_cost, *costs = (
            each.evaluations if each.solved else math.inf for each in (ours, *attempts) if each.problem == ours.problem
        )
        return sum(cost < ours_cost for cost in costs) + (costs.count(ours_cost) + 1) / 2

    own = {name: [each for each in attempts if each.method == name] for name in names}
    places = {name: mean(map(place, own[name])) for name in names}
    rates = {name: mean(each.rate for each in own[name]) for name in names}
    by_place, by_rate = ranks(names, places.__getitem__), ranks(names, lambda name: -rates[name])
    standings = []
    for name in sorted(names, key=places.__getitem__):
        costs = [each.evaluations for each in own[name] if each.solved]
        typical = median(costs) if costs else None
        standings.append(Standing(name, len(costs), typical, places[name], rates[name], by_place[name], by_rate[name]))
    return Contest(arithmetic, chosen, attempts, standings)
