"""Chapter III: three ways to insert a parameter into a plain f(x) = 0."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..linear import minus
from ..run import Context, Function, Real, Result, Vector, number, require_choice
from ..system import Family, as_system
from .main import solve

INSERTIONS = ("residual", "blend", "identity")


class Insertion(NamedTuple):
    pg: Family
    pgam: Family | None  # None where it would cost an evaluation of f, which the difference then counts
    x0: Sequence[Any]
    g: int
    gl: int


def insert_parameter(
    f: Function, x0: Sequence[Any], ctx: Context, insertion: str = "residual", easy: Function | None = None
) -> Insertion:
    """A family F(gamma, x) that is solved at the returned start, and is f at the end.

    residual:  f(x) - gamma f(x0), gamma from 1 to 0. This one is Broyden's.
    blend:     (1 - gamma) easy(x) + gamma f(x), where easy(x0) = 0. By default easy(x) is x - x0.
    identity:  (1 - gamma) x + gamma f(x), which starts from x = 0 whatever x0 is.
    """
    require_choice("insertion", insertion, INSERTIONS)
    f0: Vector = []

    def residual(g: Real, x: Vector) -> Vector:
        values = list(f(x))
        f0[:] = f0 or values  # the first evaluation is at x0
        return [value - g * start for value, start in zip(values, f0)]

    def blend(g: Real, x: Vector) -> Vector:
        values = list(f(x))
        if len(values) != len(x):
            return values  # for the caller to refuse
        known = easy(x) if easy and insertion == "blend" else minus(x, [number(ctx, value) for value in x0])
        return [(1 - g) * simple + g * value for simple, value in zip(known, values)]

    if insertion == "residual":
        return Insertion(residual, lambda g, x: [-value for value in f0], x0, 1, 0)
    if insertion == "identity":
        x0 = [0] * len(x0)
    return Insertion(blend, None, x0, 0, 1)


def solve_plain(
    f: Function, x0: Sequence[Any], *, ctx: Context, insertion: str | None = None, **settings: Any
) -> Result:
    """*ASEN on a `System`'s own parameter if it has one and no insertion is named, otherwise on an inserted one."""
    system = as_system(f)
    if system.pg and insertion is None:
        return solve(system.pg, system.pgam, x0, ctx=ctx, pjac=system.pjac, **settings)
    if "g" in settings or "gl" in settings:
        raise ValueError("g and gl need equations with a parameter of their own")
    pg, pgam, x0, g, gl = insert_parameter(f, x0, ctx, insertion or "residual")
    if settings.get("sh") is not None and (float(settings["sh"]) > 0) != (gl > g):  # the insertion sets the direction
        settings["sh"] = -number(ctx, settings["sh"])
    return solve(pg, pgam, x0, ctx=ctx, g=g, gl=gl, **settings)
