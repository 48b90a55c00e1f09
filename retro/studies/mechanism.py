"""One real run that rounding lost, caught at its last line search."""

from dataclasses import dataclass

from algol_ports.broyden1965 import Trial
from algol_ports.run import Real, Vector

from ..machines import machine
from .controls import EXACT_Y, Control
from .ensemble import Member, solve


@dataclass(frozen=True)
class LostRun:
    member: Member
    search: str
    iteration: int
    line: list[Trial]  # from t = 0 to the accepted trial
    s: Real
    y: Vector
    exact_y: Vector
    rescued_in: int  # evaluations, by the same run with y exact throughout


def lost_run(member: Member, search: str) -> LostRun:
    last: list[tuple[list[Trial], Vector, Real, Vector]] = []

    def keep(line: list[Trial], p: Vector, s: Real, y: Vector) -> Vector:
        last[:] = [(line, p, s, y)]
        return y

    result = solve(member, search, "incremental", estimate_y=keep)
    line, p, s, y = last[0]
    exact = Control(EXACT_Y, member.problem, machine(member.machine))(line, p, s, y)
    return LostRun(member, search, result.nit, line, s, y, exact, solve(member, search, EXACT_Y).nfev)
