"""One member of the s-choice ensemble: one problem, machine and start, under both searches and several rules."""

import hashlib
from dataclasses import dataclass
from decimal import Decimal
from random import Random
from typing import Any

from algol_ports import Result, broyden1965
from algol_ports.run import Real, Step, Vector

from ..machines import machine
from ..problems import Problem
from ..replay.quantities import last_norm
from ..replay.verdicts import as_plain
from .controls import CONTROLS, Control
from .error_split import ErrorSplitter
from .identity import code_digest, description

Row = dict[str, Any]
NUDGE = 1e-3  # the most that a start moves, relative to each unknown's size or to 1
TOLERANCE = "1e-6"  # Broyden's. A run is reported as it stood on reaching this
SWEEP_TOLERANCES = ("1e-3", TOLERANCE, "1e-9")
RULES = tuple(broyden1965.STEPS)
UPDATE_COLUMNS = ("iteration", "t", "s", "s_over_t", "truncation", "rounding", "h_error")
OUTCOMES = ("converged", "machine failure", "stall", "budget")


@dataclass(frozen=True)
class Protocol:
    """How a member is run. The defaults are Broyden's settings."""

    steps: tuple[str, ...] = RULES  # rules and controls, the full step first
    budget: int = 150
    tolerances: tuple[str, ...] = (TOLERANCE,)  # the run goes on to the last, and the others are read on the way
    split: tuple[str, ...] = RULES  # the rules whose updates are recorded, with their errors


@dataclass(frozen=True)
class Member:
    problem: Problem
    machine: str
    number: int
    seed: int
    protocol: Protocol = Protocol()
    condition: str = "plain"
    family: str = ""

    @property
    def key(self) -> str | None:
        """Stands for all that the outcome depends on. None if that cannot be known, as with a user's function."""
        equations = description(self.problem.bind)
        identity = code_digest(), equations, self.problem.start, self.machine, self.number, self.seed, self.protocol
        return equations and hashlib.sha256(repr(identity).encode()).hexdigest()

    @property
    def start(self) -> tuple[str, ...]:
        """Member 0 has the problem's own start. The others move it a little, in the same way on every machine."""
        if not self.number:
            return self.problem.start
        random = Random(f"{self.seed} {self.number}")
        start = map(Decimal, self.problem.start)
        return tuple(f"{x + Decimal(NUDGE * random.uniform(-1, 1)) * max(abs(x), Decimal(1)):.9g}" for x in start)


def outcome_of(run: Row) -> str:
    """A stall has spent its budget too, but gained under a tenth in the second half of its iterations."""
    if run["converged"]:
        return "converged"
    if "budget spent" not in run["message"]:
        return "machine failure"
    return "stall" if run["message"].startswith("stalled") else "budget"


def solve(member: Member, search: str, step: str, **hooks: Any) -> Result:
    ctx, protocol = machine(member.machine, member.seed + member.number), member.protocol
    if step in CONTROLS:
        hooks["estimate_y"] = Control(step, member.problem, ctx)
    settings = {"max_evaluations": protocol.budget, "tolerance": protocol.tolerances[-1], **hooks}
    f = member.problem.bind(ctx)
    return broyden1965.solve(f, member.start, ctx=ctx, search=search, step=CONTROLS.get(step, step), **settings)


def run_once(member: Member, search: str, step: str) -> tuple[Row, bool]:
    """One run with its updates, and whether any line search gave the rule a choice."""
    updates, zeros = [], []
    split = ErrorSplitter(member.problem, machine(member.machine)) if step in member.protocol.split else None

    def observe(update: broyden1965.Update) -> None:
        t, s = float(update.t), float(update.s)
        updates.append([update.nit, t, s, abs(s / t) if t else None, *(split(update) if split else ())])

    def watch(line: list[broyden1965.Trial], p: Vector, s: Real, y: Vector) -> Vector:
        zeros.append(not any(y))
        return y

    result = solve(member, search, step, on_update=split and observe, estimate_y=watch)
    points = result.steps("start", "iteration")
    crossings = {tolerance: first_below(points, tolerance) for tolerance in member.protocol.tolerances}
    crossing = crossings[TOLERANCE]
    end = result if crossing is None else as_it_stood(points[crossing])
    run = {
        "converged": end.success,
        "evaluations": end.nfev,
        "iterations": end.nit,
        "final_norm": as_plain(last_norm(end)),
        "message": end.message,
        "updates": updates,
        "y_was_zero": any(zeros),
        # The budget is tested between iterations, so a run needs just more than it had used before its last.
        "needs": {key: i and points[i - 1]["nfev"] + 1 for key, i in crossings.items() if i is not None},
    }
    return run, any(each["trials"] > 1 for each in result.steps("iteration"))


def first_below(points: list[Step], tolerance: str) -> int | None:
    limit = points and points[0]["norm"].context.literal(tolerance)
    return next((i for i, point in enumerate(points) if point["norm"] < limit), None)


def as_it_stood(point: Step) -> Result:
    message = f"converged: the norm of f is below {float(TOLERANCE):g}"
    return Result(point["x"], [], True, message, point["nit"], point["nfev"], [point])


def run_member(member: Member, known: tuple[Row, ...] = ()) -> list[Row]:
    """Its runs. Those that are `known` are not made again."""
    runs = {(run["search"], run["step"]): run for run in known}
    for search in broyden1965.SEARCHES:
        repeated = None  # a run in which every rule takes s = t throughout, and so would repeat
        for step in member.protocol.steps:
            if (search, step) in runs:
                continue
            same = repeated if step in RULES else None
            if step == "fallback" and not runs.get((search, "incremental"), {}).get("y_was_zero", True):
                same = runs[search, "incremental"]
            if same:
                run = same if step in member.protocol.split else same | {"updates": []}
            else:
                run, had_choice = run_once(member, search, step)
                repeated = repeated or (run if step in RULES and not had_choice else None)
            runs[search, step] = run | {"search": search, "step": step}
    return [runs[search, step] for search in broyden1965.SEARCHES for step in member.protocol.steps]
