"""A member is the study's unit of work: one problem, machine and start, to be run under several rules for s."""

import hashlib
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from algol_ports import broyden1965

from ...problems import Problem
from .identity import code_digest, description

# The names that broyden1965.solve gives to its searches and rules.
REDUCING, MINIMISING = "reducing", "minimising"
FULL, INCREMENTAL, GUARDED, FALLBACK = "full", "incremental", "guarded", "fallback"
RULES = tuple(broyden1965.STEPS)
BROYDENS_RULES = (FULL, INCREMENTAL)
OTHER_METHODS = ("constant", "basic")  # they have no s. Broyden's tables set them beside method 1

PLAIN = "plain"  # the condition that leaves a problem as it is
HARD = "hard"  # the condition of the problems that are of Broyden's kind, and pass the screen
NUDGE = 1e-3  # the most that a start moves, relative to each unknown's size or to 1
TOLERANCE = "1e-6"  # Broyden's. A run is reported as it stood on reaching this
LOOSE_TOLERANCE = "1e-3"
SWEEP_TOLERANCES = (LOOSE_TOLERANCE, TOLERANCE, "1e-9")


@dataclass(frozen=True)
class Protocol:
    """How a member is run. The defaults are the settings that replay Broyden's tables."""

    steps: tuple[str, ...] = RULES  # rules, controls and other methods, the full step first
    budget: int = 150
    tolerances: tuple[str, ...] = (TOLERANCE,)  # the run goes on to the last, and the others are read on the way
    split: tuple[str, ...] = RULES  # the rules whose updates are recorded, with their errors
    reducing_only: tuple[str, ...] = ()  # the steps that are not run with the minimising search
    has_own_increments: bool = False  # each unknown has its own h

    def steps_with(self, search: str) -> list[str]:
        return [step for step in self.steps if search == REDUCING or step not in self.reducing_only]


@dataclass(frozen=True)
class Member:
    """One problem on one machine, from one of several nearby starts."""

    problem: Problem
    machine: str
    number: int  # which start
    seed: int
    protocol: Protocol = Protocol()
    condition: str = PLAIN
    family: str = ""

    @property
    def key(self) -> str | None:
        """A hash of all that its runs depend on. None if that cannot be known, as with a user's function."""
        equations = description(self.problem.bind)
        if equations is None:
            return None
        return hashed(code_digest(), equations, self.problem.start, self.machine, self.number, self.seed, self.protocol)

    @property
    def start(self) -> tuple[str, ...]:
        """Where its runs begin. Member 0 has the problem's start; the others move it a little, alike on any machine."""
        if self.number == 0:
            return self.problem.start
        random = Random(f"{self.seed} {self.number}")
        start = []
        for x in map(Decimal, self.problem.start):
            nudge = Decimal(NUDGE * random.uniform(-1, 1)) * max(abs(x), Decimal(1))
            start.append(f"{x + nudge:.9g}")
        return tuple(start)


def own_increments(start: tuple[str, ...]) -> list[str]:
    """An h for each unknown: a thousandth of its start, as in section 7 of the paper."""
    return [str(Decimal(x) / 1000) for x in start]


def hashed(*identity: object) -> str:
    return hashlib.sha256(repr(identity).encode()).hexdigest()
