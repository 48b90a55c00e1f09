"""Whether a point is a root. A small residual does not show it: exp(x) has one, and so has x^2 + 1e-8.

Nor does a large one rule it out, where the machine can do no better. The verdict on a run asks only the questions
here, and knows nothing of how they are answered.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from algol_ports.run import Real, Vector, number

from ..machines import Context
from ..machines.registry import yardstick
from ..replay.cases import Recipe
from ..support.magnitudes import DECIMALS, Magnitude, exact, magnitude
from .linearisation import FLOAT_BITS, Model
from .roots.records import Root

if TYPE_CHECKING:
    from .roots.locating import Locator

NEAR = 0.05  # of each unknown's size
NOISE = 16  # times the rounding error of f, within which a residual is as good as zero
UNPROVED_SLACK = Fraction(1, 10**6)  # of each unknown's size, within which two unproved roots are one


@dataclass(frozen=True)
class RootCheck:
    """A point, set beside the true root that was found from it."""

    root: Root
    distance: float  # the largest error, as a part of that unknown's size
    error: Magnitude  # the largest error. It is a true bound if the root is proved.
    is_relative: bool  # that error is, unless its unknown's root is zero

    @property
    def is_near(self) -> bool:
        """Whether the point is close enough to count as that root."""
        return self.distance <= NEAR

    @property
    def details(self) -> dict[str, Magnitude | str]:
        """What a result's `details` say of it."""
        return {"error": self.error, "error_kind": "relative" if self.is_relative else "absolute"}


def check_root(recipe: Recipe, x: Vector) -> RootCheck | None:
    """Set x beside a true root of a recipe's equations. None if none is found."""
    root = locator(recipe, x).root(NEAR)
    if not root:
        return None
    point = list(map(exact, x))
    errors = root.errors(point)
    for j, side in enumerate(root.box):
        if not root.is_zero[j]:
            errors[j] /= min(abs(side.low), abs(side.high))
    worst = errors.index(max(errors))
    distance = float(magnitude(root.distance(point)))
    return RootCheck(root, distance, error=rounded_up(errors[worst]), is_relative=not root.is_zero[worst])


def has_no_root_near(recipe: Recipe, x: Vector) -> bool:
    """Whether intervals show that x is near no root. False means only that they did not show it."""
    return locator(recipe, x).is_clear(NEAR)


def locator(recipe: Recipe, x: Vector) -> Locator:
    from .roots.locating import Locator  # python-flint is slow to load

    bits = x[0].context.prec if hasattr(x[0], "context") else FLOAT_BITS
    return Locator(recipe.problem, final_parameter(recipe), list(map(exact, x)), bits)


def rounded_up(bound: Fraction) -> Magnitude:
    """A bound as a float, or a Decimal, that is still a bound."""
    nearest = magnitude(bound)
    if Fraction(nearest) >= bound:
        return nearest
    if isinstance(nearest, Decimal):
        return DECIMALS.next_plus(nearest)
    return math.nextafter(nearest, math.inf)


def is_same_root(first: Root, second: Root) -> bool:
    """Whether two roots cannot be told apart. Without a proof, a root's place is known to only a few digits."""
    slack = UNPROVED_SLACK if first.unproved or second.unproved else 0
    for a, b, size in zip(first.box, second.box, first.sizes):
        gap = max(a.low - b.high, b.low - a.high)
        if gap > slack * size:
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
