"""The same problem made harder for a short word: badly scaled, or with cancellation in f."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from random import Random

from algol_ports import System
from algol_ports.run import Context, number

from .problem import Problem

LARGE = 10_000
CONDITIONS = {
    "plain": "The problem as it is.",
    "scaled": "Each unknown is multiplied by its own factor, from 0.01 to 100.",
    "cancelling": f"Each equation is computed as (f + {LARGE}) - {LARGE}.",
}


@dataclass(frozen=True)
class Scaled:
    bind: Callable[[Context], System]
    factors: tuple[str, ...]

    def __call__(self, ctx: Context) -> System:
        f, factors = self.bind(ctx), [number(ctx, text) for text in self.factors]
        return System(lambda x: f([xj / factor for xj, factor in zip(x, factors)]))


@dataclass(frozen=True)
class Cancelling:
    bind: Callable[[Context], System]

    def __call__(self, ctx: Context) -> System:
        f, large = self.bind(ctx), ctx.mpf(LARGE)
        return System(lambda x: [value + large - large for value in f(x)])


def under(condition: str, problem: Problem, seed: int) -> Problem:
    if condition == "plain":
        return problem
    changed = replace(problem, name=f"{problem.name} {condition}", has_parameter=False)
    if condition == "cancelling":
        return replace(changed, bind=Cancelling(problem.bind))
    random = Random(f"scale {problem.name} {seed}")
    factors = tuple(f"{10 ** random.uniform(-2, 2):.2g}" for _ in problem.start)
    start = tuple(str(Decimal(x) * Decimal(factor)).lower() for x, factor in zip(problem.start, factors))
    return replace(changed, start=start, bind=Scaled(problem.bind, factors))
