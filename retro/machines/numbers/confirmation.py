"""Whether a point that findroot has reached is a root, judged with no absolute tolerance for x or for f.

findroot may call f only with its own machine's numbers, so this judges f as that machine rounds it. Whether there is a
true root is another question, which `solving` answers for the solve command and for `retro.root`.
"""

from collections.abc import Sequence
from contextlib import suppress

from .calculus import NO_VALUE, Machine, RealFunction, Residuals
from .number import Number


def confirmed(ctx: Machine, residuals: Residuals, x: list[Number], sizes: list[Number]) -> list[Number] | None:
    """The root that x stands for, or None. `sizes` gives the scale of each unknown."""
    # An iteration nears a root at zero without ever reaching it, so zero itself is tried too.
    snapped = [xj if abs(xj) > size * ctx.sqrt(ctx.eps) else ctx.zero for xj, size in zip(x, sizes)]
    for point in (x, snapped):
        with suppress(*NO_VALUE):
            if is_rounding_noise(ctx, residuals, point, sizes):
                return point
    if len(x) == 1:
        with suppress(*NO_VALUE):
            reach = max(abs(x[0]), sizes[0]) / 64
            root = root_at_sign_change(ctx, lambda u: residuals([u])[0], x[0], reach)
            if root is not None:
                return [root]
    return None


def is_rounding_noise(
    ctx: Machine, residuals: Residuals, x: list[Number], sizes: Sequence[Number] | None = None
) -> bool:
    """Whether each residual is within a few of the least steps that it can take, and grows away from x."""
    here = residuals(x)
    if not any(here):
        return not has_only_underflowed(residuals, x)
    # For each residual: the least change that it can make, and the largest value that it has been seen to take.
    least_changes = [ctx.zero] * len(here)
    largest_nearby = [ctx.zero] * len(here)
    for j, xj in enumerate(x):
        size = max(abs(xj), sizes[j] if sizes else ctx.one)
        step = 16 * ctx.eps * (abs(xj) or size * ctx.eps)
        has_moved = set()
        while 0 < step <= size / 2:
            for i, nearby in enumerate(zip(*to_either_side(residuals, x, j, step))):
                change = max(abs(value - here[i]) for value in nearby)
                if i not in has_moved and change and step <= max(size / 1024, 16 * ctx.eps * size):
                    least_changes[i] = max(least_changes[i], change)
                    has_moved.add(i)
                largest_nearby[i] = max(largest_nearby[i], *map(abs, nearby))
            if all(map(is_noise, here, least_changes, largest_nearby)):
                return True
            step *= 8
    return False


def is_noise(residual: Number, least_change: Number, largest_nearby: Number) -> bool:
    return abs(residual) <= 2 * least_change and 8 * abs(residual) <= largest_nearby


def to_either_side(residuals: Residuals, x: list[Number], j: int, step: Number) -> list[list[Number]]:
    """The residuals with unknown j a step up and a step down. A root on the edge of the domain has only one side."""
    sides = []
    for signed_step in (step, -step):
        with suppress(*NO_VALUE):
            sides.append(residuals([*x[:j], x[j] + signed_step, *x[j + 1 :]]))
    return sides


def has_only_underflowed(residuals: Residuals, x: list[Number]) -> bool:
    """Whether f stays zero as some unknown grows, but not as it shrinks. So does exp(-x), where it underflows."""

    def is_zero(j: int, factor: float) -> bool:
        try:
            return not any(residuals([*x[:j], x[j] * factor, *x[j + 1 :]]))
        except NO_VALUE:
            return False

    return any(is_zero(j, 1.3) and not is_zero(j, 2.0**-20) for j in range(len(x)))


def root_at_sign_change(ctx: Machine, f: RealFunction, x: Number, reach: Number) -> Number | None:
    """Where f changes sign within reach of x. None if it does not, or if that is a pole or a jump."""
    step = 4 * ctx.eps * (abs(x) or reach * ctx.eps)
    is_negative = f(x) < 0

    # Widen the search until it meets the other sign.
    while not (beyond := [u for u in (x - step, x + step) if (f(u) < 0) != is_negative]):
        step *= 4
        if not 0 < step <= reach:
            return None
    other = beyond[0]

    # Bisect, until x and the other are neighbours.
    for _ in range(4 * ctx.prec):
        middle = x + (other - x) / 2
        if middle in (x, other):
            break
        if (f(middle) < 0) == is_negative:
            x = middle
        else:
            other = middle

    # Away from a root, f grows far beyond what it changes by there. Away from a pole or a jump, it does not.
    jump = abs(f(x) - f(other))
    if any(abs(f(u)) > 8 * jump for u in (x - reach, x + reach)):
        return min(x, other, key=lambda u: abs(f(u)))
    return None
