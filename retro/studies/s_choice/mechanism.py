"""One real run that rounding made fail, caught at its last line search."""

from dataclasses import dataclass
from typing import NamedTuple

from algol_ports.broyden1965 import Trial
from algol_ports.run import Real, Vector

from ...machines import machine
from .controls import EXACT_Y, Control
from .members import INCREMENTAL, Member
from .runs import solve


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
