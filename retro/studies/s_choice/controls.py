"""Controls: the same run on the same machine, with one suspected cause of failure taken away, or left alone.

Two of them take y from a much wider arithmetic. The third keeps only the updates that Broyden blamed.
"""

from algol_ports.broyden1965 import Trial
from algol_ports.linear import along, minus
from algol_ports.run import Real, Vector

from ...machines import Context
from ...machines.registry import yardstick
from ...problems import Problem
from .members import FULL, INCREMENTAL

EXACT_Y, DERIVATIVE = "incremental-exact-y", "derivative"
CONTROLS = {EXACT_Y: INCREMENTAL, DERIVATIVE: FULL}  # those with a wider y, each with the rule that gives its s
LONG_ONLY = "long-only"


def long_only(ctx: Context, line: list[Trial]) -> Trial:
    """The incremental rule where it makes |s| exceed |t|, and the full step elsewhere: the opposite of `guarded`."""
    accepted, before = line[-1], line[-2]
    return before if abs(accepted.t - before.t) > abs(accepted.t) else line[0]


class Control:
    """An `estimate_y` for broyden1965.solve. Its y is rounded to the machine once."""

    def __init__(self, name: str, problem: Problem, ctx: Context) -> None:
        self.ctx = ctx
        self.is_derivative = name == DERIVATIVE
        self.wide = yardstick(2 * ctx.prec + 80)
        self.f = problem.bind(self.wide)

    def __call__(self, line: list[Trial], p: Vector, s: Real, y: Vector) -> Vector:
        """f(x) - f(x - s p), or s times the derivative of f along p."""
        x, p, s = self.widened(line[-1].x), self.widened(p), self.wide.mpf(s.value)
        # The derivative is the same difference over a far shorter step, scaled up again.
        shrink = 2 ** (self.wide.prec // 2) if self.is_derivative else 1
        changes = minus(list(self.f(x)), list(self.f(along(x, -s / shrink, p))))
        return [self.ctx.mpf(change * shrink) for change in changes]

    def widened(self, vector: Vector) -> Vector:
        return [self.wide.mpf(number.value) for number in vector]
