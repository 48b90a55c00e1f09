"""findroot, diff and quad. mpmath's own lean on extra precision, and mislead or never end without it."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from mpmath import MPContext
from mpmath.calculus.quadrature import GaussLegendre, TanhSinh
from mpmath.ctx_base import StandardBaseContext

from ..faults import MachineUnderflow

Function = Callable[..., Any]
RULES = {"tanh-sinh": TanhSinh, "gauss-legendre": GaussLegendre}


def limit(ctx: Any, x: Any) -> Any:
    """A machine number, or the marker for plus or minus infinity."""
    return float(x) if str(x).lstrip("+-") == "inf" else ctx.convert(x)


def scale_of(ctx: Any, x: Any) -> int:
    """The binary exponent of x, but no less than that of 1."""
    return int(max(ctx.mag(x) - 1, 0))


def diff(ctx: Any, f: Function, x: Any, n: Any = 1, **options: Any) -> Any:
    """mpmath's differences, with a step that balances truncation against this machine's rounding."""
    if options.get("method", "step") != "step":
        raise NotImplementedError("only method='step' works here: the machines have no complex numbers")
    partial = isinstance(n, Sequence)
    points = [ctx.convert(coordinate) for coordinate in (x if partial else [x])]
    if options.get("h") is None:
        order = (sum(n) if partial else n) + (1 if options.get("direction") else 2)
        # The step grows more slowly than x: f need not vary on the scale of x, but x + h must be held.
        scale = max(scale_of(ctx, point) for point in points)
        options["h"] = ctx.ldexp(1, max((scale - ctx.prec) // order, scale + 4 - ctx.prec, scale - ctx.prec // 2))
    return StandardBaseContext.diff(ctx, f, points if partial else points[0], n, **options)


def findroot(
    ctx: Any, f: Any, x0: Any, solver: Any = "secant", tol: Any = None, verify: bool = True, **options: Any
) -> Any:
    """mpmath's findroot. Unless `tol` is given, a residual must be down to rounding level to count as zero."""
    start = [ctx.convert(x) for x in (x0 if isinstance(x0, list | tuple | ctx.matrix) else [x0])]
    function = (lambda *x: [g(*x) for g in f]) if isinstance(f, list | tuple) else f
    try:
        several = isinstance(function(*start), list | tuple | ctx.matrix)
    except TypeError:  # one unknown, and several starting points
        several = False
    tolerance = 4 * ctx.eps if tol is None else ctx.convert(tol)
    steps = options.pop("maxsteps", 100 + 2 * ctx.prec // 3 if ctx.prec > 53 else 100)

    def residuals(x: Sequence[Any]) -> list[Any]:
        return [ctx.convert(value) for value in (function(*x) if several else [function(x[0])])]

    if several:
        root = damped_newton(ctx, residuals, ctx.matrix(start), options.get("J"), tolerance, steps)
    else:
        root = StandardBaseContext.findroot(
            ctx, function, start, solver, tolerance, verify=False, maxsteps=steps, **options
        )
    point = list(root) if several else [root]
    size = ctx.norm(residuals(point), ctx.inf)
    if verify and size:
        if tol is None:  # a residual larger than at the start is a pole's
            found = is_rounding_noise(ctx, residuals, point) and size <= max(
                ctx.norm(residuals(start), ctx.inf), ctx.sqrt(ctx.eps)
            )
        else:
            found = size <= ctx.sqrt(tolerance)
        if not found:
            raise ValueError(f"could not find a root on {ctx.name}: |f| is still {size:.3g}; try another start")
    return root


def is_rounding_noise(ctx: Any, residuals: Function, x: list[Any]) -> bool:
    """Whether each residual is no more than it changes by when x moves a few units in the last place."""
    here = residuals(x)
    changes = [ctx.zero] * len(here)
    for j, xj in enumerate(x):
        for units in (-16, -5, 5, 16):
            with suppress(ArithmeticError):  # a root may lie on the edge of the domain
                there = residuals([*x[:j], xj + ctx.ldexp(units * ctx.eps, scale_of(ctx, xj)), *x[j + 1 :]])
                changes = [max(change, abs(a - b)) for change, a, b in zip(changes, there, here)]
    return all(abs(value) <= change for value, change in zip(here, changes))


def damped_newton(ctx: Any, residuals: Function, x: Any, jacobian: Any, tolerance: Any, steps: int) -> Any:
    """As mpmath's, whose halving never ends under directed rounding and whose step ignores the size of x."""
    fx = ctx.matrix(residuals(x))
    for _ in range(steps):
        size = ctx.norm(fx, ctx.inf)
        if not size:
            break
        if jacobian:
            slopes = ctx.matrix(jacobian(*x))
        else:
            slopes = ctx.matrix(len(fx), len(x))
            for j in range(len(x)):
                moved, h = x.copy(), ctx.ldexp(1, scale_of(ctx, x[j]) - ctx.prec // 2)
                moved[j] += h
                slopes[:, j] = (ctx.matrix(residuals(moved)) - fx) / h
        step = ctx.lu_solve(slopes, fx)
        for _ in range(ctx.prec):
            trial = ctx.matrix(residuals(x - step))
            if ctx.norm(trial, ctx.inf) < size:
                break
            step /= 2
        else:
            break
        x, fx = x - step, trial
        if ctx.norm(step, ctx.inf) <= tolerance * max(ctx.one, ctx.norm(x, ctx.inf)):
            break
    return x


def quad(
    ctx: Any,
    f: Function,
    *intervals: Sequence[Any],
    method: str = "tanh-sinh",
    maxdegree: int | None = None,
    error: bool = False,
) -> Any:
    """mpmath's rules. Nodes and weights are rounded constants; f and the sums run on the machine."""
    if method not in RULES:
        raise ValueError(f"unknown quadrature rule {method!r}; known: {', '.join(RULES)}")
    first, *inner = intervals

    def integrand(x: Any) -> Any:
        return quad(ctx, lambda *y: f(x, *y), *inner, method=method, maxdegree=maxdegree) if inner else f(x)

    points = [limit(ctx, point) for point in first]
    if points == [-math.inf, math.inf]:
        points.insert(1, ctx.zero)
    total = uncertainty = ctx.zero
    for a, b in zip(points, points[1:]):
        estimate = change = ctx.zero
        for degree in range(1, (maxdegree or 6 + ctx.prec // 60) + 1):
            part = ctx.zero
            for x, weight in nodes(ctx, method, a, b, degree):
                with suppress(MachineUnderflow):  # a term too small to hold adds nothing
                    part += weight * ctx.convert(integrand(x))
            if method == "tanh-sinh":  # each degree adds the midpoints of the one before
                part = ctx.ldexp(estimate, -1) + ctx.ldexp(part, -degree)
            estimate, change = part, abs(part - estimate)
            if degree > 2 and change <= 16 * ctx.eps * abs(estimate):
                break
        total, uncertainty = total + estimate, uncertainty + change
    return (total, uncertainty) if error else total


def nodes(ctx: Any, method: str, a: Any, b: Any, degree: int) -> list[tuple[Any, Any]]:
    """The rule's nodes, made in a wide private context. Those that round to an end of the range are dropped."""
    cache = vars(ctx).setdefault("_quadrature_nodes", {})
    key = (method, a, b, degree)
    if a != b and key not in cache:
        wide = MPContext()
        wide.prec = 2 * ctx.prec + 60
        ends = [wide.mpf(x if isinstance(x, float) else wide.make_mpf(ctx.processor.as_raw(x.value))) for x in (a, b)]
        rule = RULES[method](wide)
        exact = rule.transform_nodes(rule.calc_nodes(degree, ctx.prec + 10), *ends)
        rounded = [(ctx.mpf(x), ctx.mpf(weight)) for x, weight in exact]
        if len(cache) > 100:
            cache.clear()
        cache[key] = [(x, weight) for x, weight in rounded if x not in (a, b)]
    return cache.get(key, [])
