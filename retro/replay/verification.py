"""The verdict on a run. A small residual is not a root: exp(x) has one, and so has x^2 + 1e-8.

Nor is a large one no root, where the machine can do no better. So every run is set beside the true root.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

from algol_ports import METHODS, Result
from algol_ports.run import Vector, number

from ..machines import Context, machine
from ..machines.registry import yardstick
from ..moved import keep_old_names
from .cases import Recipe
from .linearisation import Model
from .paths import with_path_checked
from .quantities import norm
from .roots import Root, root_near

NEAR = 0.05  # of each unknown's size
NOISE = 16  # times the rounding error of f, within which a residual is as good as zero
DECADES = (3, 6, 9, 13, 20, 35)  # by which the tolerance is lowered, in turn
DOUBT = "stalled, perhaps far from any root"


def end_of(recipe: Recipe) -> Any:
    """The parameter at which x should be a root, or None for the plain equations."""
    return recipe.settings.get("gl")


def root_of(recipe: Recipe, point: Vector, thorough: bool = True) -> Root | None:
    bits = point[0].context.prec if hasattr(point[0], "context") else 53
    return root_near(recipe.problem, end_of(recipe), point, bits, thorough)


def with_error(result: Result, root: Root, **changes: Any) -> Result:
    details = {**result.details, "error": root.error, "error_kind": "relative" if root.is_relative else "absolute"}
    return replace(result, details=details, **changes)


def is_at_rounding_level(recipe: Recipe, ctx: Context, x: Vector) -> bool:
    """Whether each true residual is within the tolerance, or within what rounding x and f makes of it."""
    own, wide = Model(recipe.problem, ctx), Model(recipe.problem, yardstick(2 * ctx.prec + 80))
    end, tolerance = end_of(recipe), wide.ctx.mpf(recipe.all_settings["tolerance"] or 0)
    g, wide_g = (None, None) if end is None else (number(ctx, end), wide.ctx.mpf(end))
    point, eps = [wide.ctx.mpf(value) for value in x], wide.ctx.mpf(ctx.eps)
    rows = wide.rows(wide_g, point, [abs(value) or eps for value in point])
    noise = [eps * sum(abs(slope * point[j]) for j, slope in row.items()) for row in rows]
    for units in (0, 3, -7):  # one rounding error may be small by chance
        with suppress(ArithmeticError):
            nearby = [value + units * ctx.eps * value for value in x]
            pairs = zip(own.values(g, nearby), wide.values(wide_g, [wide.ctx.mpf(value) for value in nearby]))
            noise = [max(level, abs(wide.ctx.mpf(ours) - true)) for level, (ours, true) in zip(noise, pairs)]
    return all(abs(value) <= max(NOISE * level, tolerance) for value, level in zip(wide.values(wide_g, point), noise))


def judge_failure(recipe: Recipe, ctx: Context, result: Result) -> Result:
    """A path that stopped short is judged only if it reached its end."""
    stopped_short = METHODS[recipe.method].follows_path and not result.message.startswith("reached")
    if stopped_short or not result.fun:  # with no residual, the machine could not even evaluate f
        return result
    root = root_of(recipe, result.x, thorough=len(result.x) <= 10)
    if not root or root.distance > NEAR:
        return result
    if is_at_rounding_level(recipe, ctx, result.x):
        message = "x is a root, as nearly as this machine can tell; the tolerance is below the rounding level of f"
        return with_error(result, root, success=True, message=message)
    return with_error(result, root, message=f"{result.message.replace(DOUBT, 'stalled')}; a root is near")


def judge_roots(recipe: Recipe, ctx: Context, result: Result) -> Result | None:
    """Keep those of deflation's roots that are true and distinct, if any is."""
    kept: list[tuple[Vector, Root]] = []
    for x in result.details["roots"]:
        root = root_of(recipe, x)
        if root and root.distance <= NEAR and not any(is_same(root, other, recipe) for _, other in kept):
            kept.append((x, root))
    if not kept:
        return None
    x, root = kept[-1]
    dropped = len(result.details["roots"]) - len(kept)
    message = f"converged: found {len(kept)} of the {recipe.all_settings['roots']} roots sought"
    message += f"; {dropped} more met the method's test, but failed the check" * bool(dropped)
    fun = result.fun if x == result.x else Model(recipe.problem, ctx).values(None, x)
    result = replace(result, x=x, fun=fun, message=message, details={"roots": [each for each, _ in kept]})
    return with_error(result, root)


def is_same(a: Root, b: Root, recipe: Recipe) -> bool:
    sizes = (1e-30 * (abs(float(each)) or 1) for each in recipe.problem.start)
    return all(math.isclose(u, v, rel_tol=1e-13, abs_tol=size) for u, v, size in zip(a.x, b.x, sizes))


def judged(recipe: Recipe, ctx: Context) -> Result:
    result = recipe.run(ctx)
    if not result.success:
        return judge_failure(recipe, ctx, result)
    if "roots" in result.details:
        if checked := judge_roots(recipe, ctx, result):
            return checked
        result = replace(result, details={"roots": []})
    root = root_of(recipe, result.x)
    if not root:
        return replace(result, success=False, message="the method's test was met, but there is no root nearby")
    if root.distance > NEAR:
        return with_error(
            result, root, success=False, message="the method's test was met, but x is still far from the root"
        )
    return with_error(result, root)


def tolerance_that_works(recipe: Recipe, ctx: Context, result: Result) -> str | None:
    """Each is tried, so that the advice is true. The first to give four digits is taken, or else the best."""
    tolerance = min(norm(result.fun) or math.inf, float(recipe.all_settings["tolerance"] or 1), 1e300)
    working = {}
    for decades in DECADES:
        text = f"1e{math.floor(math.log10(max(tolerance, 1e-300))) - decades}"
        again = judged(replace(recipe, settings=recipe.settings | {"tolerance": text}), machine(ctx.name, ctx.seed))
        if again.success:
            working[text] = again.details["error"]
        if again.success and again.details["error"] < 1e-4:
            break
    return min(working, key=working.__getitem__, default=None)


def solve_checked(recipe: Recipe, ctx: Context) -> Result:
    """Run a recipe, and judge it by the true root, and the true path if it follows one.

    details["error"] is the largest error in x, and details["error_kind"] says whether that is relative.
    """
    result = judged(recipe, ctx)
    if result.message.endswith("far from the root"):
        text = tolerance_that_works(recipe, ctx, result)
        advice = f"--tolerance {text} solves it" if text else "no lower tolerance that was tried solves it"
        result = replace(result, message=f"{result.message}; {advice}")
    return with_path_checked(recipe, result)


keep_old_names(__name__)
