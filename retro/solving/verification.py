"""The verdict on a run. The method's own test does not settle it: the true root does, and the true path is reported."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from algol_ports import METHODS, Ending, Exit, Result
from algol_ports.run import Vector

from ..machines import Context, machine
from ..replay.cases import Recipe
from ..replay.quantities import norm
from ..support.magnitudes import Magnitude, Rational
from .linearisation import Model
from .path_check import PathCheck, UntracedPath, check_path
from .root_check import RootCheck, check_root, has_no_root_near, is_at_rounding_level, is_same_root

DECADES = (3, 6, 9, 13, 20, 35)  # by which the tolerance is lowered, in turn
FOUR_DIGITS = 1e-4  # an error in x that needs no lower tolerance

# The endings by which the check overrules a method.
AT_ROUNDING_LEVEL = Ending(
    Exit.AT_ROUNDING_LEVEL,
    reason="x is a root, as nearly as this machine can tell; the tolerance is below the rounding level of f",
)
NO_ROOT_NEAR = Ending(Exit.NO_ROOT_NEAR, reason="the method's test was met, but there is no root nearby")
NO_ROOT_FOUND = Ending(Exit.NO_ROOT_FOUND, reason="the method's test was met, but no root was found near x")
FAR_FROM_ROOT = Ending(Exit.FAR_FROM_ROOT, reason="the method's test was met, but x is still far from the root")


@dataclass(frozen=True)
class CheckedRun:
    """A run, and what the checks found."""

    run: Result  # with the ending that the check of the root gave it
    root: RootCheck | None = None  # None if there is no root to measure x by
    better_tolerance: str | None = None  # one that was seen to solve it, if x is far from the root
    path: PathCheck | UntracedPath | None = None  # None if the run followed no path

    @property
    def is_proved(self) -> bool:
        """Whether the run is solved, and its root is proved."""
        return self.run.success and self.root is not None and not self.root.root.unproved

    @property
    def answers(self) -> list[Sequence[Rational]]:
        """The points that the verdict is about: the run's x, any other roots that it found, and the true root."""
        points = [self.run.x, *self.run.details.get("roots", [])]
        if self.root:
            points.append([side.middle for side in self.root.root.box])
        return [point for point in points if point]

    def result(self, tolerance_option: str = "--tolerance ") -> Result:
        """The run, with the findings added to its message and its details.

        Advice on the tolerance begins with `tolerance_option`, which is what the user writes before its value.
        """
        notes = []
        details = self.run.details | {"proved": self.is_proved}
        if self.root:
            details |= self.root.details
            if self.root.is_near and not self.run.success:
                notes.append("a root is near")
            if self.run.success and (reason := self.root.root.unproved):
                details["why_not_proved"] = reason.value
                notes.append(f"the root is not proved, since {reason.value}")
        if self.better_tolerance:
            notes.append(f"{tolerance_option}{self.better_tolerance} solves it")
        elif self.run.ending.kind is Exit.FAR_FROM_ROOT:
            notes.append("no lower tolerance that was tried solves it")
        if self.path:
            details |= self.path.details
            notes += self.path.notes
        return replace(self.run, message="; ".join([self.run.message, *notes]), details=details)


def solve_checked(recipe: Recipe, ctx: Context) -> Result:
    """Run a recipe, and judge it by the true root, and the true path if it follows one.

    details["error"] is the largest error in x, and details["error_kind"] says whether that is relative.
    details["proved"] says whether it is solved with a proof. If without one, details["why_not_proved"] says why.
    """
    return run_and_check(recipe, ctx).result()


def run_and_check(recipe: Recipe, ctx: Context) -> CheckedRun:
    """Run a recipe, check its root and its path, and look for a better tolerance if it needs one."""
    checked = run_and_check_root(recipe, ctx)
    if checked.run.ending.kind is Exit.FAR_FROM_ROOT:
        checked = replace(checked, better_tolerance=tolerance_that_works(recipe, ctx, checked.run))
    return replace(checked, path=check_path(recipe, checked.run))


def run_and_check_root(recipe: Recipe, ctx: Context) -> CheckedRun:
    run = recipe.run(ctx)
    if not run.success:
        return judge_failure(recipe, ctx, run)
    if "roots" in run.details:
        return judge_several_roots(recipe, ctx, run)
    return judge_success(recipe, run)


def judge_success(recipe: Recipe, run: Result) -> CheckedRun:
    """Let a method's success stand only if x is near a true root."""
    root = check_root(recipe, run.x)
    if not root:
        return CheckedRun(with_ending(run, NO_ROOT_NEAR if has_no_root_near(recipe, run.x) else NO_ROOT_FOUND))
    if not root.is_near:
        return CheckedRun(with_ending(run, FAR_FROM_ROOT), root)
    return CheckedRun(run, root)


def judge_failure(recipe: Recipe, ctx: Context, run: Result) -> CheckedRun:
    """Count a method's failure as a success if x is as near to a true root as the machine can tell."""
    if METHODS[recipe.method].follows_path and run.ending.kind is not Exit.UNCONFIRMED:
        return CheckedRun(run)  # it stopped short of its path's end, so x belongs to other equations
    if not run.fun:
        return CheckedRun(run)  # the machine could not even evaluate f
    root = check_root(recipe, run.x)
    if not root or not root.is_near:
        return CheckedRun(run)
    if is_at_rounding_level(recipe, ctx, run.x):
        return CheckedRun(with_ending(run, AT_ROUNDING_LEVEL), root)
    if run.ending.kind is Exit.BROKE_DOWN:  # its usual message warns that there may be no root near
        reason = f"stalled: the method's own arithmetic met {run.ending.fault}"
        run = with_ending(run, replace(run.ending, reason=reason))
    return CheckedRun(run, root)


class Found(NamedTuple):
    """One of several roots that a run found, and its check."""

    x: Vector
    check: RootCheck


def judge_several_roots(recipe: Recipe, ctx: Context, run: Result) -> CheckedRun:
    """Keep those of deflation's roots that are true and distinct. The last that is kept becomes x."""
    claimed = run.details["roots"]
    kept: list[Found] = []
    for x in claimed:
        check = check_root(recipe, x)
        if check and check.is_near and not any(is_same_root(check.root, earlier.check.root) for earlier in kept):
            kept.append(Found(x, check))
    run = replace(run, details={"roots": [found.x for found in kept]})
    if not kept:
        return judge_success(recipe, run)

    last = kept[-1]
    if last.x != run.x:
        run = replace(run, fun=Model(recipe.problem, ctx).values(None, last.x))
    reason = f"converged: found {len(kept)} of the {recipe.all_settings['roots']} roots sought"
    if len(kept) < len(claimed):
        reason += f"; {len(claimed) - len(kept)} more met the method's test, but failed the check"
    run = with_ending(replace(run, x=last.x), Ending(Exit.SOLVED, reason=reason))
    return CheckedRun(run, last.check)


def tolerance_that_works(recipe: Recipe, ctx: Context, run: Result) -> str | None:
    """A lower tolerance that solves the problem: the first to give four digits, or else the best.

    Each is tried, so that the advice is true.
    """
    final_norm = norm(run.fun) or math.inf
    given = float(recipe.all_settings["tolerance"] or 1)
    too_high = min(final_norm, given, 1e300)
    exponent = math.floor(math.log10(max(too_high, 1e-300)))
    errors: dict[str, Magnitude] = {}  # in x, by the tolerance that left it
    for decades in DECADES:
        tolerance = f"1e{exponent - decades}"
        stricter = replace(recipe, settings=recipe.settings | {"tolerance": tolerance})
        again = run_and_check_root(stricter, machine(ctx.name, ctx.seed))
        if again.run.success and again.root:
            errors[tolerance] = again.root.error
            if again.root.error < FOUR_DIGITS:
                break
    return min(errors, key=lambda tolerance: errors[tolerance], default=None)


def with_ending(run: Result, ending: Ending) -> Result:
    """The same run, with another ending and so another verdict and message."""
    return replace(run, ending=ending, success=ending.success, message=ending.message)
