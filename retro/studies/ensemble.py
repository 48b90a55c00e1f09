"""One member of the s-choice ensemble: one problem, machine and start, under every search and rule."""

import hashlib
from dataclasses import dataclass
from decimal import Decimal
from random import Random
from typing import Any

from algol_ports import broyden1965

from .. import __version__
from ..machines import machine
from ..problems import Problem
from ..replay.quantities import last_norm
from ..replay.verdicts import as_plain
from .error_split import ErrorSplitter

Row = dict[str, Any]
NUDGE = 1e-3  # the most that a start moves, relative to each unknown's size or to 1


@dataclass(frozen=True)
class Member:
    problem: Problem
    machine: str
    number: int
    seed: int

    @property
    def key(self) -> str:
        """All that the outcome depends on, so that a stored one is reused only if it would come out the same."""
        equations = (getattr(self.problem.bind, "programs", None), getattr(self.problem.bind, "constants", None))
        identity = (__version__, self.problem.name, self.problem.start, equations, self.machine, self.number, self.seed)
        return hashlib.sha256(repr(identity).encode()).hexdigest()

    @property
    def start(self) -> tuple[str, ...]:
        """Member 0 has the problem's own start. The others move it a little, in the same way on every machine."""
        if not self.number:
            return self.problem.start
        random = Random(f"{self.seed} {self.number}")
        start = map(Decimal, self.problem.start)
        return tuple(f"{x + Decimal(NUDGE * random.uniform(-1, 1)) * max(abs(x), Decimal(1)):.9g}" for x in start)


def run_once(member: Member, search: str, step: str) -> tuple[Row, bool]:
    """One run with its updates, and whether any line search gave the rule a choice."""
    ctx = machine(member.machine, member.seed + member.number)
    split, updates = ErrorSplitter(member.problem, ctx), []

    def observe(update: broyden1965.Update) -> None:
        t, s = float(update.t), float(update.s)
        updates.append([update.nit, t, s, abs(s / t) if t else None, *split(update)])

    f = member.problem.bind(ctx)
    result = broyden1965.solve(f, member.start, ctx=ctx, search=search, step=step, on_update=observe)
    run = {
        "converged": result.success,
        "evaluations": result.nfev,
        "iterations": result.nit,
        "final_norm": as_plain(last_norm(result)),
        "message": result.message,
        "updates": updates,
    }
    return run, any(each["trials"] > 1 for each in result.steps("iteration"))


UPDATE_COLUMNS = ("iteration", "t", "s", "s_over_t", "truncation", "rounding", "h_error")


def run_member(member: Member) -> list[Row]:
    runs = []
    for search in broyden1965.SEARCHES:
        had_choice = True
        for step in broyden1965.STEPS:
            if had_choice:  # otherwise every rule takes s = t throughout, and repeats the first run
                run, had_choice = run_once(member, search, step)
            runs.append({"search": search, "step": step, **run})
    return runs
