"""A root of one equation, between points where f has opposite signs. It needs no slope, but f must be continuous."""

from collections.abc import Iterator

from flint import arb

from .enclosures import Box, Encloser
from .precision import ONE, ball_of
from .records import NoEnclosure

BISECTIONS = 64
MOST_WORK = 150_000  # units of work


def bracket_near(encloser: Encloser, point: arb, bits: int) -> Box | None:
    """A box near the point, on which f is continuous and changes sign."""
    for radius in radii(encloser, point, bits):
        low, high = (point - radius).mid(), (point + radius).mid()
        low_sign = sign_at(encloser, low)
        if low_sign and sign_at(encloser, high) == -low_sign:
            bracket = narrowed(encloser, low, high, low_sign)
            return [bracket] if is_continuous(encloser, bracket) else None
        if encloser.work > MOST_WORK:
            break
    return None


def radii(encloser: Encloser, point: arb, bits: int) -> Iterator[arb]:
    """Distances to try, from the least. They are parts of the point's size, or of the start's for a root at zero."""
    shifts = [bits * 3 // 4, bits // 2, bits // 4, 32, 24, 16, 12, 8, 6, 4]
    if not point.is_zero():
        yield from (abs(point) / 2**shift for shift in shifts)
    start = abs(ball_of(encloser.problem.start[0]).mid())
    size = ONE if start.is_zero() else start
    if abs(point) < size / 16:
        yield 2 * abs(point)
        yield from (size / 2**shift for shift in shifts if size / 2**shift > abs(point))


def narrowed(encloser: Encloser, low: arb, high: arb, low_sign: int) -> arb:
    """Bisect a bracket for as long as the signs are certain. A cut that falls on the root is moved aside."""
    for _ in range(BISECTIONS):
        for part in (0.5, 0.25, 0.75):
            cut = (low + part * (high - low)).mid()
            if sign := sign_at(encloser, cut):
                break
        if not sign or encloser.work > MOST_WORK:
            break
        if sign == low_sign:
            low = cut
        else:
            high = cut
    return low.union(high)


def sign_at(encloser: Encloser, point: arb) -> int:
    """1 or -1 where f certainly has that sign, and otherwise 0."""
    try:
        [value] = encloser.over([point]).values
    except NoEnclosure:
        return 0
    if value > 0:
        return 1
    return -1 if value < 0 else 0


def is_continuous(encloser: Encloser, bracket: arb) -> bool:
    try:
        return encloser.over([bracket]).is_continuous
    except NoEnclosure:
        return False
