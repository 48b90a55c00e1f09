"""The same problem made harder for a short word: badly scaled, or with cancellation in f."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from random import Random

from algol_ports import System
from algol_ports.run import Context, number

from .problem import Problem

LARGE = 10_000


class Condition(StrEnum):
    PLAIN = "plain"
    SCALED = "scaled"
    CANCELLING = "cancelling"


# Each condition, with the sentence that explains it to a reader.
CONDITIONS: dict[str, str] = {
    Condition.PLAIN: "The problem as it is.",
    Condition.SCALED: "Each unknown is multiplied by its own factor, from 0.01 to 100.",
    Condition.CANCELLING: f"Each equation is computed as (f + {LARGE}) - {LARGE}.",
}


@dataclass(frozen=True)
class Scaled:
    """The equations of `bind`, in unknowns that are `factors` times as large."""

    bind: Callable[[Context], System]
    factors: tuple[str, ...]

    def __call__(self, ctx: Context) -> System:
        f = self.bind(ctx)
        factors = [number(ctx, text) for text in self.factors]
        return System(lambda x: f([xj / factor for xj, factor in zip(x, factors)]))


@dataclass(frozen=True)
class Cancelling:
    """The equations of `bind`, with the low bits of each value lost to cancellation."""

    bind: Callable[[Context], System]

    def __call__(self, ctx: Context) -> System:
        f = self.bind(ctx)
        large = ctx.mpf(LARGE)
        return System(lambda x: [value + large - large for value in f(x)])


def under(condition: str, problem: Problem, seed: int) -> Problem:
    """The problem under one of the conditions. The seed chooses the factors of a scaled one."""
    if condition == Condition.PLAIN:
        return problem
    changed = replace(problem, name=f"{problem.name} {condition}", has_parameter=False)
    if condition == Condition.CANCELLING:
        return replace(changed, bind=Cancelling(problem.bind))
    random = Random(f"scale {problem.name} {seed}")
    factors = tuple(f"{10 ** random.uniform(-2, 2):.2g}" for _ in problem.start)
    start = tuple(str(Decimal(x) * Decimal(factor)).lower() for x, factor in zip(problem.start, factors))
    return replace(changed, start=start, bind=Scaled(problem.bind, factors))
