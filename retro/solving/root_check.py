"""Whether a point is a root. A small residual does not show it: exp(x) has one, and so has x^2 + 1e-8.

Nor does a large one rule it out, where the machine can do no better. The verdict on a run asks only the three
questions here (`check_root`, `is_same_root` and `is_at_rounding_level`), and knows nothing of how they are answered.
"""

from contextlib import suppress
from dataclasses import dataclass

from algol_ports.run import Real, Vector, number

from ..machines import Context
from ..machines.registry import yardstick
from ..replay.cases import Recipe
from ..support.magnitudes import Magnitude
from .linearisation import FLOAT_BITS, Model
from .roots import Root, root_near

NEAR = 0.05  # of each unknown's size
NOISE = 16  # times the rounding error of f, within which a residual is as good as zero


@dataclass(frozen=True)
class RootCheck:
    """A point, set beside the true root that was found from it."""

    root: Root

    @property
    def is_near(self) -> bool:
        """Whether the point is close enough to count as that root."""
        return self.root.distance <= NEAR

    @property
    def error(self) -> Magnitude:
        """The largest error in any unknown."""
        return self.root.error

    @property
    def details(self) -> dict[str, Magnitude | str]:
        """What a result's `details` say of it."""
        return {"error": self.error, "error_kind": "relative" if self.root.is_relative else "absolute"}


def check_root(recipe: Recipe, x: Vector, thorough: bool = True) -> RootCheck | None:
    """Set x beside the true root of a recipe's equations. None if there is no root nearby.

    A check that is not thorough is quicker, and may miss a root that is not simple.
    """
    bits = x[0].context.prec if hasattr(x[0], "context") else FLOAT_BITS
    root = root_near(recipe.problem, final_parameter(recipe), x, bits, thorough)
    return RootCheck(root) if root else None


def is_same_root(recipe: Recipe, first: RootCheck, second: RootCheck) -> bool:
    """Whether two checks found the same true root."""
    for a, b, start in zip(first.root.x, second.root.x, recipe.problem.start):
        wide = a.context  # the roots may be too large for floats
        b, size = wide.mpf(b), abs(wide.mpf(start)) or 1
        if abs(a - b) > max(1e-13 * max(abs(a), abs(b)), 1e-30 * size):
            return False
    return True


def is_at_rounding_level(recipe: Recipe, ctx: Context, x: Vector) -> bool:
    """Whether each true residual is within the tolerance, or within what rounding x and f makes of it."""
    on_machine = Model(recipe.problem, ctx)
    wide = Model(recipe.problem, yardstick(2 * ctx.prec + 80))
    widen = wide.ctx.mpf
    tolerance = widen(recipe.all_settings["tolerance"] or 0)
    g = wide_g = None
    if (end := final_parameter(recipe)) is not None:
        g, wide_g = number(ctx, end), widen(end)
    point, eps = list(map(widen, x)), widen(ctx.eps)

    # What rounding x does to each residual.
    rows = wide.rows(wide_g, point, [abs(value) or eps for value in point])
    noise = [eps * sum(abs(slope * point[j]) for j, slope in row.items()) for row in rows]

    # What the machine's own evaluation does to it, at three points, since one error may be small by chance.
    for units in (0, 3, -7):
        with suppress(ArithmeticError):
            nearby = [value + units * ctx.eps * value for value in x]
            rounded = on_machine.values(g, nearby)
            true = wide.values(wide_g, list(map(widen, nearby)))
            noise = [max(level, abs(widen(a) - b)) for level, a, b in zip(noise, rounded, true)]

    residuals = wide.values(wide_g, point)
    return all(abs(residual) <= max(NOISE * level, tolerance) for residual, level in zip(residuals, noise))


def final_parameter(recipe: Recipe) -> Real | None:
    """The parameter at which x should be a root, or None for the plain equations."""
    return recipe.settings.get("gl")
