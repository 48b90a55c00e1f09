"""Two real runs in detail: one that rounding made fail, and one that the rule itself made slow."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from algol_ports import Result
from algol_ports.broyden1965 import Trial
from algol_ports.run import Real, Vector

from ...machines import machine
from .controls import EXACT_Y, Control
from .members import FULL, GUARDED, INCREMENTAL, REDUCING, Member
from .runs import RecordedUpdate, UpdateRecorder, solve


class LineSearch(NamedTuple):
    line: list[Trial]
    p: Vector
    s: Real
    y: Vector


@dataclass(frozen=True)
class LostRun:
    """The last line search of a run that fails with the incremental rule, and converges if y is exact."""

    member: Member
    search: str
    iteration: int
    line: list[Trial]  # from t = 0 to the accepted trial
    s: Real
    y: Vector
    exact_y: Vector
    rescued_in: int  # evaluations, by the same run with y exact throughout


def lost_run(member: Member, search: str) -> LostRun:
    """Make such a run again, and this time keep its trials."""
    searches: list[LineSearch] = []

    def keep(line: list[Trial], p: Vector, s: Real, y: Vector) -> Vector:
        searches.append(LineSearch(line, p, s, y))
        return y

    result = solve(member, search, INCREMENTAL, estimate_y=keep)
    last = searches[-1]
    control = Control(EXACT_Y, member.problem, machine(member.machine))
    return LostRun(
        member=member,
        search=search,
        iteration=result.nit,
        line=last.line,
        s=last.s,
        y=last.y,
        exact_y=control(*last),
        rescued_in=solve(member, search, EXACT_Y).nfev,
    )


@dataclass(frozen=True, kw_only=True)
class RoutedRun:
    """A run of the incremental rule with the reducing search, and others from the same start."""

    member: Member
    incremental: Result
    updates: list[RecordedUpdate]  # of that run
    full: Result
    guarded: Result
    exact_y: Result
    in_binary64: Result


def routed_run(member: Member) -> RoutedRun:
    """Make a routed member's runs again, and this time keep their iterations."""
    recorder = UpdateRecorder(member)
    return RoutedRun(
        member=member,
        incremental=solve(member, REDUCING, INCREMENTAL, on_update=recorder),
        updates=recorder.updates,
        full=solve(member, REDUCING, FULL),
        guarded=solve(member, REDUCING, GUARDED),
        exact_y=solve(member, REDUCING, EXACT_Y),
        in_binary64=solve(replace(member, machine="binary64"), REDUCING, INCREMENTAL),
    )
