"""A small residual is not a root: exp(x) has one, and so has x^2 + 1e-8. This checks that a root is really near."""

from dataclasses import replace
from typing import Any

from algol_ports import Result
from algol_ports.linear import moved

from ..machines import Context, machine
from .cases import Recipe

NEAR = 0.05  # of each unknown's size, or of 1 if that is more
SETTLED = 1e-18


def distance_to_root(recipe: Recipe, point: list[Any]) -> float | None:
    """Run Newton's method from the point at 400 bits. Returns how far it had to go, or None if it finds no root.

    It ends only when the linear model can reach zero with a negligible step, which serves for multiple roots
    and for curves of roots too.
    """
    import numpy as np

    wide = machine("p400-nearest-even")
    system = recipe.problem.bind(wide)
    g = wide.mpf(recipe.settings.get("gl", 1))
    n = len(point)

    def element(i: int, x: list[Any]) -> Any:
        if system.element and g == 1:
            return system.element(i, x)
        return (system.pg(g, x) if system.pg else system(x))[i]

    start = x = [wide.mpf(value) for value in point]
    scale = [max(abs(value), wide.one) for value in x]
    try:
        f = [element(i, x) for i in range(n)]
        for _ in range(300):
            rows, right = np.zeros((n, n)), np.zeros(n)
            for i, columns in enumerate(system.pattern or [range(n)] * n) if any(f) else []:
                slopes = [(element(i, moved(x, j, scale[j] * 2.0**-200)) - f[i]) * 2.0**200 for j in columns]
                size = max([abs(f[i]), *map(abs, slopes)]) or wide.one
                rows[i, list(columns)], right[i] = ([float(slope / size) for slope in slopes], float(f[i] / size))
            widths = np.abs(rows).max(axis=0, initial=1e-300)
            step = np.linalg.lstsq(rows / widths, right, rcond=1e-15)[0] / widths
            if np.abs(step).max() <= SETTLED:
                reachable = np.abs(right - rows @ step).max() <= np.abs(right).max() / 2
                return max(float(abs(a - b) / size) for a, b, size in zip(x, start, scale)) if reachable else None
            for halvings in range(30):  # a root may lie on the edge of the domain
                trial = [xj - size * float(sj) / 2**halvings for xj, size, sj in zip(x, scale, step)]
                try:
                    x, f = trial, [element(i, trial) for i in range(n)]
                    break
                except ArithmeticError:
                    continue
            if x is not trial or any(abs(a - b) > 10 * size for a, b, size in zip(x, start, scale)):
                break
    except ArithmeticError:
        pass
    return None


def solve_checked(recipe: Recipe, ctx: Context) -> Result:
    """Run a recipe, and withdraw a success that no nearby root supports. details["error"] is the distance to it."""
    result = recipe.run(ctx)
    if not result.success:
        return result
    distance = distance_to_root(recipe, result.x)
    if distance is not None and distance <= NEAR:
        return replace(result, details={**result.details, "error": distance})
    cause = "there is no root nearby" if distance is None else "x is still far from the root; lower the tolerance"
    return replace(result, success=False, message=f"the method's test was met, but {cause}")
