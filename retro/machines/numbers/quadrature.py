"""quad, by mpmath's rules. Nodes and weights are rounded constants; f and the sums run on the machine."""

import math
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import Any

from mpmath import MPContext
from mpmath.calculus.quadrature import GaussLegendre, TanhSinh

from ..engines.processor import underflow_gives_zero
from .calculus import NO_VALUE, Function, limit

RULES = {"tanh-sinh": TanhSinh, "gauss-legendre": GaussLegendre}
DEGREES = {"tanh-sinh": 8, "gauss-legendre": 6}


def quad(
    ctx: Any,
    f: Function,
    *intervals: Sequence[Any],
    method: str = "tanh-sinh",
    maxdegree: int | None = None,
    error: bool = False,
) -> Any:
    """Unless the error is asked for, a result with under a third of its digits settled comes with a warning."""
    if method not in RULES:
        raise ValueError(f"unknown quadrature rule {method!r}; known: {', '.join(RULES)}")
    first, *inner = intervals

    def integrand(x: Any) -> Any:
        if inner:
            return quad(ctx, lambda *y: f(x, *y), *inner, method=method, maxdegree=maxdegree, error=True)[0]
        return ctx.convert(f(x))

    points = [limit(ctx, point) for point in first]
    if len(points) == 2 and all(map(ctx.isinf, points)) and points[0] != points[1]:
        points.insert(1, ctx.zero)
    total = uncertainty = bulk = ctx.zero
    with underflow_gives_zero():  # a term too small to hold adds nothing, but the rest of f still counts
        for a, b in pairwise(points):
            if a != b:
                piece = integral(ctx, integrand, method, a, b, maxdegree or DEGREES[method] + ctx.prec // 60)
                total, uncertainty, bulk = (sum(pair) for pair in zip((total, uncertainty, bulk), piece))
    if not error and float(uncertainty) > float(bulk) * 2.0 ** (-ctx.prec / 3):
        doubt = f"quad has not converged on {ctx.name}: {total:.6g} may be out by {uncertainty:.1g}; divide the range"
        warnings.warn(doubt, RuntimeWarning, stacklevel=2)
    return (total, uncertainty) if error else total


def integral(ctx: Any, f: Function, method: str, a: Any, b: Any, degrees: int) -> tuple[Any, Any, Any]:
    """The integral, its error, and the integral of |f|."""
    scale = spread_of(ctx, f, a, b)
    estimate = change = bulk = ctx.zero
    terms: dict[Any, Any] = {}  # by node: the term's size, or the fault that f raised there
    for degree in range(1, degrees + 1):
        part = size = ctx.zero
        for x, weight in nodes(ctx, method, a, b, degree, scale):
            try:
                term = weight * f(x)
            except OverflowError as fault:
                terms[x] = fault
                continue
            part, size, terms[x] = part + term, size + abs(term), abs(term)
        if method == "tanh-sinh":  # each degree adds the midpoints of the one before
            part, size = (ctx.ldexp(old, -1) + ctx.ldexp(new, -degree) for old, new in ((estimate, part), (bulk, size)))
        estimate, change, bulk = part, abs(part - estimate), size
        if degree > 2 and bulk and change <= 16 * ctx.eps * bulk:
            break
    tail = tail_of(ctx, [terms[x] for x in sorted(terms)], bulk)
    return estimate, change + tail * (method == "tanh-sinh") / 64, bulk


def tail_of(ctx: Any, terms: list[Any], bulk: Any) -> Any:
    """The outermost terms. f may overflow beyond them only if they have died away, as in 1/(1 + x**4)."""
    sound = [i for i, term in enumerate(terms) if not isinstance(term, Exception)]
    for i, term in enumerate(terms):
        if isinstance(term, Exception):
            edge = sound and (sound[0] if i < sound[0] else sound[-1] if i > sound[-1] else None)
            if not isinstance(edge, int) or terms[edge] > 1024 * ctx.eps * bulk:
                raise term
    return max((terms[i] for i in sound[:1] + sound[-1:]), default=ctx.zero)


def spread_of(ctx: Any, f: Function, a: Any, b: Any) -> float:
    """On an infinite range, how far from the finite end most of the integral lies."""
    if not (ctx.isinf(a) or ctx.isinf(b)):
        return 1.0
    end, direction = (b, math.copysign(1, a)) if ctx.isinf(a) else (a, math.copysign(1, b))
    weights = {1.0: 0.0}
    for distance in (2.0**k for k in range(-60, 61, 2)):
        with suppress(*NO_VALUE):
            if (x := end + direction * distance) != end:
                weights[distance] = abs(float(f(x))) * distance
    return max(weights, key=weights.__getitem__)


@lru_cache(64)
def standard_nodes(method: str, degree: int, bits: int) -> tuple[Any, Any]:
    """Those of [-1, 1], with their rule, in a wide private context."""
    wide = MPContext()
    wide.prec = 3 * bits + 60
    rule = RULES[method](wide)
    # Tanh-sinh goes twice as near the ends as the precision asks, for an f that is infinite there.
    return rule, rule.calc_nodes(degree, 2 * bits if method == "tanh-sinh" else bits + 10)


def nodes(ctx: Any, method: str, a: Any, b: Any, degree: int, scale: float = 1.0) -> list[tuple[Any, Any]]:
    """A node that rounds to an end, where f may be singular, moves just inside and keeps its weight."""
    cache = vars(ctx).setdefault("_quadrature_nodes", {})
    key = (method, a, b, degree, scale)
    if key not in cache:
        rule, standard = standard_nodes(method, degree, ctx.prec)
        wide = rule.ctx
        ends = [wide.mpf(x if isinstance(x, float) else wide.make_mpf(ctx.processor.as_raw(x.value))) for x in (a, b)]
        if len(cache) > 100:
            cache.clear()
        inside = {a: just_inside(ctx, a, b), b: just_inside(ctx, b, a)}
        rounded = []
        for x, weight in rule.transform_nodes(standard, *(end / scale for end in ends)):
            with suppress(OverflowError):  # beyond the machine's range, in the far tail
                node = ctx.mpf(x * scale)
                rounded.append((inside.get(node, node), ctx.mpf(weight * scale)))
        cache[key] = rounded
    return cache[key]


def just_inside(ctx: Any, end: Any, other: Any) -> Any:
    if ctx.isinf(end):
        return end
    unit = ctx.ldexp(1, ctx.mag(end) - ctx.prec if end else max(ctx.arithmetic.min_exponent + 1, -1000))
    moved = end + unit if other > end else end - unit
    return moved if min(end, other) < moved < max(end, other) else end
