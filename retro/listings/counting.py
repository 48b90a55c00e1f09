"""Counting a run's steps and the rounds of its loops, and checking the size of its integers.

The compiled core has twins of `PlainCounter` and `plain_ranged`, in c/counting.h.
"""

from collections.abc import Callable, Iterator
from itertools import chain, compress, islice, repeat
from operator import length_hint
from typing import TYPE_CHECKING, Any, NoReturn

from ..machines.engines import core
from .failures import Failure

MAX_STEPS = 100_000_000  # the driver of the ACM's Algorithm 538 takes 86 million on ibm360


class Rounds(compress):
    """The values of a loop's variable. Each takes a step."""

    __slots__ = ("stop",)
    stop: int  # the value that would come after the last


class PlainCounter:
    """It is made of iterators, since nothing else in Python is as quick to call."""

    tick: Callable[[], bool]  # counts one step, and gives True

    def reset(self, limit: int) -> None:
        """Allow so many steps from now on. This may make a new `tick`."""
        self.remaining = repeat(True, limit)
        self.ticks: Iterator[bool] = chain(self.remaining, iter(self.run_out, None))
        self.tick = self.ticks.__next__

    @property
    def left(self) -> int:
        return length_hint(self.remaining)

    def charge(self, extra: int) -> None:
        """Count one step, and so many more for work that takes longer than a step does."""
        next(islice(self.ticks, extra, None))

    def rounds(self, start: int, limit: int, step: int = 1) -> Rounds:
        """A loop from the start to the limit. The step is not zero, and all three are below 2**60 in size."""
        stop = start + max((limit - start) // step + 1, 0) * step
        rounds = Rounds(range(start, stop, step), self.ticks)
        rounds.stop = stop
        return rounds

    def one_round_or_more(self, start: int, limit: int, step: int = 1) -> Rounds:
        """The same, but with one round if the start is already past the limit."""
        stop = start + max((limit - start) // step + 1, 1) * step
        rounds = Rounds(range(start, stop, step), self.ticks)
        rounds.stop = stop
        return rounds

    def run_out(self) -> NoReturn:
        raise NotImplementedError


def plain_ranged(
    most: int, otherwise: Callable[[int], Any], then: Callable[[int], Any] | None = None, /
) -> Callable[[int], Any]:
    """A function that gives an integer, or `then` of it, unless its size is over `most`, which is below 2**63."""

    def check_range(integer: int) -> Any:
        if not -most <= integer <= most:
            return otherwise(integer)
        return then(integer) if then else integer

    return check_range


ranged = core.twin("ranged", plain_ranged)
if TYPE_CHECKING:
    QuickestCounter = PlainCounter
else:
    QuickestCounter = core.twin("Counter", PlainCounter)


class Steps(QuickestCounter):
    """A run's steps. Each round of a loop, each jump back and each call takes one."""

    def __init__(self) -> None:
        self.allow(MAX_STEPS)

    def allow(self, limit: int) -> None:
        """Start counting afresh."""
        self.limit = limit
        self.reset(limit)

    @property
    def taken(self) -> int:
        return self.limit - self.left

    def run_out(self) -> NoReturn:
        raise Failure("too many steps", detail=f"the limit is {self.limit:,}, which --max-steps raises")
