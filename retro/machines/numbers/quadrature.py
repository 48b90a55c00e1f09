"""quad, by mpmath's rules. Nodes and weights are rounded constants; f and the sums run on the machine."""

import math
import warnings
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from mpmath import MPContext
from mpmath.calculus.quadrature import GaussLegendre, QuadratureRule, TanhSinh

from ..engines.processor import underflow_gives_zero
from .calculus import NO_VALUE, Function, Limit, Machine, RealFunction, Scalar, limit, magnitude
from .number import Number

Wide = Any  # one of mpmath's own numbers
Term = Number | OverflowError  # at one node: the size of weight * f, or the fault that it raised

# The methods, under mpmath's names. A degree is one round of refinement, which doubles the nodes.
TANH_SINH = "tanh-sinh"
GAUSS_LEGENDRE = "gauss-legendre"
RULES = {TANH_SINH: TanhSinh, GAUSS_LEGENDRE: GaussLegendre}
DEGREES = {TANH_SINH: 8, GAUSS_LEGENDRE: 6}
MOST_CACHED = 100  # sets of nodes, for each machine


class Integral(NamedTuple):
    value: Number
    error: Number
    bulk: Number  # the integral of |f|, against which the error is judged


def quad(
    ctx: Machine,
    f: Function,
    *intervals: Sequence[Scalar],
    method: str = TANH_SINH,
    maxdegree: int | None = None,
    error: bool = False,
) -> Any:
    """The integral of f, with one interval for each of its arguments. With `error`, the integral and its error.

    Unless the error is asked for, a result with under a third of its digits settled comes with a warning.
    """
    if method not in RULES:
        raise ValueError(f"unknown quadrature rule {method!r}; known: {', '.join(RULES)}")
    outer, *inner = intervals
    degrees = maxdegree or DEGREES[method] + ctx.prec // 60

    def integrand(x: Number) -> Number:
        if inner:
            return quad(ctx, lambda *y: f(x, *y), *inner, method=method, maxdegree=maxdegree, error=True)[0]
        return ctx.convert(f(x))

    points = [limit(ctx, point) for point in outer]
    if len(points) == 2 and all(map(ctx.isinf, points)) and points[0] != points[1]:
        points.insert(1, ctx.zero)  # so that each piece has a finite end
    total = uncertainty = bulk = ctx.zero
    with underflow_gives_zero():  # a term too small to hold adds nothing, but the rest of f still counts
        for a, b in pairwise(points):
            if a != b:
                piece = integral(ctx, integrand, method, a, b, degrees)
                total = added(total, piece.value)
                uncertainty = added(uncertainty, piece.error)
                bulk = added(bulk, piece.bulk)
    if error:
        return total, uncertainty
    if magnitude(uncertainty) > magnitude(bulk) * Fraction(2 ** (-ctx.arithmetic.least_precision / 3)):
        doubt = f"quad has not converged on {ctx.name}: {total:.6g} may be out by {uncertainty:.1g}; divide the range"
        warnings.warn(doubt, RuntimeWarning, stacklevel=2)
    return total


def added(total: Number, part: Number) -> Number:
    """Sum from zero. The first addition counts too: it moves a stochastic machine's random numbers on."""
    return 0 + total + part


def integral(ctx: Machine, f: RealFunction, method: str, a: Limit, b: Limit, degrees: int) -> Integral:
    """Integrate from a to b at one degree after another, until the estimate stops changing."""
    scale = spread_of(ctx, f, a, b)
    estimate = change = bulk = ctx.zero
    terms: dict[Number, Term] = {}  # by node
    for degree in range(1, degrees + 1):
        new_estimate = new_bulk = ctx.zero
        for x, weight in nodes(ctx, method, a, b, degree, scale):
            try:
                term = weight * f(x)
            except OverflowError as fault:
                terms[x] = fault
                continue
            new_estimate += term
            new_bulk += abs(term)
            terms[x] = abs(term)
        if method == TANH_SINH:  # each degree adds the midpoints of the one before
            new_estimate = ctx.ldexp(estimate, -1) + ctx.ldexp(new_estimate, -degree)
            new_bulk = ctx.ldexp(bulk, -1) + ctx.ldexp(new_bulk, -degree)
        change = abs(new_estimate - estimate)
        estimate, bulk = new_estimate, new_bulk
        if degree > 2 and bulk and change <= 16 * ctx.eps * bulk:
            break
    tail = tail_of(ctx, [terms[x] for x in sorted(terms)], bulk)
    tail_weight = 1 if method == TANH_SINH else 0  # only tanh-sinh cuts off an infinite sum
    return Integral(estimate, error=change + tail * tail_weight / 64, bulk=bulk)


def tail_of(ctx: Machine, terms: list[Term], bulk: Number) -> Number:
    """The larger of the two outermost terms that have a value.

    f may overflow beyond them only if they have died away, as in 1/(1 + x**4). Any other overflow is raised.
    """
    sizes = {index: term for index, term in enumerate(terms) if not isinstance(term, OverflowError)}
    faults = {index: term for index, term in enumerate(terms) if isinstance(term, OverflowError)}
    if not sizes:
        if faults:
            raise faults[0]
        return ctx.zero
    first, last = min(sizes), max(sizes)
    for index, fault in faults.items():
        if first < index < last:
            raise fault
        outermost = sizes[first] if index < first else sizes[last]
        if outermost > 1024 * ctx.eps * bulk:
            raise fault
    return max(sizes[first], sizes[last])


def spread_of(ctx: Machine, f: RealFunction, a: Limit, b: Limit) -> float:
    """On an infinite range, how far from the finite end most of the integral lies. On a finite one, 1."""
    if ctx.isinf(a):
        end, direction = b, math.copysign(1, a)
    elif ctx.isinf(b):
        end, direction = a, math.copysign(1, b)
    else:
        return 1.0
    shares = {1.0: Fraction(0)}  # by distance, roughly how much of the integral lies there
    for exponent in range(-60, 61, 2):
        distance = 2.0**exponent
        with suppress(*NO_VALUE):
            x = end + direction * distance
            if x != end:
                shares[distance] = magnitude(f(ctx.convert(x))) * Fraction(distance)
    return max(shares, key=shares.__getitem__)


def nodes(
    ctx: Machine, method: str, a: Limit, b: Limit, degree: int, scale: float = 1.0
) -> list[tuple[Number, Number]]:
    """The nodes and weights of one degree between a and b. On an infinite range, `scale` stretches them."""
    cache = vars(ctx).setdefault("_quadrature_nodes", {})
    key = (method, a, b, degree, scale)
    if key not in cache:
        if len(cache) > MOST_CACHED:
            cache.clear()
        cache[key] = rounded_nodes(ctx, method, a, b, degree, scale)
    return cache[key]


def rounded_nodes(
    ctx: Machine, method: str, a: Limit, b: Limit, degree: int, scale: float
) -> list[tuple[Number, Number]]:
    """Round a rule to the machine. A node that rounds to an end, where f may be singular, moves just inside."""
    rule, standard = standard_nodes(method, degree, ctx.prec)
    wide_a, wide_b = (widened(ctx, rule.ctx, end) / scale for end in (a, b))
    inside = {a: just_inside(ctx, a, b), b: just_inside(ctx, b, a)}
    rounded = []
    for x, weight in rule.transform_nodes(standard, wide_a, wide_b):
        with suppress(OverflowError):  # beyond the machine's range, in the far tail
            node = ctx.mpf(x * scale)
            rounded.append((ctx.convert(inside.get(node, node)), ctx.mpf(weight * scale)))
    return rounded


@lru_cache(64)
def standard_nodes(method: str, degree: int, bits: int) -> tuple[QuadratureRule, list[tuple[Wide, Wide]]]:
    """A rule, in a wide private context, with its nodes and weights on [-1, 1]."""
    wide = MPContext()
    wide.prec = 3 * bits + 60
    rule = RULES[method](wide)
    # Tanh-sinh goes twice as near the ends as the precision asks, for an f that is infinite there.
    return rule, rule.calc_nodes(degree, 2 * bits if method == TANH_SINH else bits + 10)


def widened(ctx: Machine, wide: MPContext, end: Limit) -> Wide:
    if isinstance(end, float):
        return wide.mpf(end)
    return wide.mpf(wide.make_mpf(ctx.processor.as_raw(end.value)))


def just_inside(ctx: Machine, end: Limit, other: Limit) -> Limit:
    """The number next to one end of a range, towards the other. If there is no such number, the end itself."""
    if ctx.isinf(end):
        return end
    if end:
        last_place = ctx.mag(end) + ctx.arithmetic.leading_zeros(ctx.mag(end)) - ctx.prec
    else:
        last_place = max(ctx.arithmetic.min_exponent + 1, -1000)
    unit = ctx.ldexp(1, last_place)
    moved = end + unit if other > end else end - unit
    return moved if min(end, other) < moved < max(end, other) else end
