"""A line search for Powell's and Davidon's methods, whose own are cited by the sources but not given."""

from collections.abc import Callable
from typing import NamedTuple

from .linear import along, dot, length
from .run import Context, Real, Vector


class Sample(NamedTuple):
    phi: Real  # the sum of squares
    t: Real
    x: Vector
    f: Vector


def sample(evaluate: Callable[[Vector], Vector], x: Vector, t: Real, p: Vector) -> Sample:
    point = along(x, t, p)
    f = evaluate(point)
    return Sample(dot(f, f), t, point, f)


def line_minimum(ctx: Context, evaluate: Callable[[Vector], Vector], x: Vector, f: Vector, p: Vector) -> list[Sample]:
    """Minimise |f(x + t p)|^2 by parabolas through the best three points. Returns every sample, lowest first."""
    samples = [Sample(dot(f, f), ctx.zero, x, f)]

    def take(t: Real) -> None:
        samples.append(sample(evaluate, x, t, p))
        samples.sort(key=lambda each: each.phi)

    # The first trial is the whole step, unless that is long beside x itself.
    take(min(ctx.one, (1 + length(ctx, x)) / (4 * length(ctx, p))))
    # Were f linear, these two samples would fix the parabola, so start from its minimum.
    best, other = samples
    slope = [(a - b) / (best.t - other.t) for a, b in zip(best.f, other.f)]
    steepness = dot(slope, slope)
    shift = -dot(best.f, slope) / steepness if steepness else ctx.zero
    t, gain = best.t + shift, steepness * shift * shift
    for _ in range(12):
        best = samples[0]
        # Near a root a small error in t is most of the residual, so the gain in phi must be small too.
        settled = 10 * abs(t - best.t) <= abs(best.t) and 100 * gain <= best.phi
        if settled or any(t == each.t for each in samples):
            break
        reach = 4 * max(abs(each.t) for each in samples)
        take(max(-reach, min(t, reach)))
        a, b, c = samples[:3]
        first = (b.phi - a.phi) / (b.t - a.t)
        curvature = ((c.phi - a.phi) / (c.t - a.t) - first) / (c.t - b.t)
        t = (a.t + b.t - first / curvature) / 2 if curvature > 0 else 3 * a.t - 2 * b.t
        gain = curvature * (t - a.t) * (t - a.t) if curvature > 0 else a.phi
    return samples
