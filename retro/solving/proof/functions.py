"""The value and the slopes of each function, over balls.

Arb's own functions give no sign of a jump, and may give a finite ball for an argument that has no value. So each rule
here first settles where its argument lies: within the domain, across its edge, or outside it.
"""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from flint import arb

from .precision import ONE, ZERO, fraction_of
from .records import NoEnclosure, Obstacle

UNBOUNDED = arb.nan()
EITHER_SIGN = arb(0, 1)
NARROW_BITS = 16  # a ball with fewer correct bits is wide, and its ends give a closer enclosure than its midpoint
LARGEST_POWER = 2**64  # that is found by multiplying
OfOne = Callable[[arb], arb]


class Flaw(Enum):
    """What may spoil a function that is bounded on a ball."""

    STEP = auto()  # of sign, which a factor may close
    JUMP = auto()
    EDGE = auto()  # of its domain


class Image(NamedTuple):
    """What a function makes of its arguments."""

    value: arb  # wherever it is defined
    slopes: tuple[arb, ...]  # by each argument. At a kink, they hold the slopes of both sides and all between.
    flaw: Flaw | None = None
    is_either: bool = False  # it is one argument or the other, and so takes its slopes from theirs


def monotone(function: OfOne, u: arb) -> arb:
    """The values of a function that only rises, or only falls, on u."""
    if u.rel_accuracy_bits() < NARROW_BITS:
        return function(u.lower()).union(function(u.upper()))
    return function(u)


def size(u: arb) -> arb:
    """The absolute value, as a ball that holds nothing negative."""
    if u >= 0:
        return u
    if u <= 0:
        return -u
    return up_to(u.abs_upper())


def up_to(top: arb) -> arb:
    """The numbers from exactly zero up to a positive ball."""
    return ZERO.union(top).nonnegative_part()


def whole_power(u: arb, n: int) -> arb:
    """u to a power that is not negative."""
    if n < 2:
        return u if n else ONE
    if n % 2:
        return monotone(lambda end: end**n, u)
    return monotone(lambda end: end**n, size(u)).nonnegative_part()


def smooth(function: OfOne, derivative: Callable[[arb, arb], arb], is_monotone: bool = True) -> Callable[[arb], Image]:
    """The rule for a function with no edge and no jump. `derivative` takes the argument and the value."""

    def rule(u: arb) -> Image:
        v = monotone(function, u) if is_monotone else function(u)
        return Image(v, (derivative(u, v),))

    return rule


def between(
    low: arb, high: arb, function: OfOne, derivative: Callable[[arb, arb], arb], has_poles: bool = False
) -> Callable[[arb], Image]:
    """The rule for a monotone function whose domain runs from low to high. It has the ends, unless they are poles."""

    def rule(u: arb) -> Image:
        if u < low or u > high:
            raise NoEnclosure(Obstacle.UNDEFINED)
        if low < u < high:
            v = monotone(function, u)
            return Image(v, (derivative(u, v),))
        if has_poles:
            raise NoEnclosure(Obstacle.SINGULAR)
        v = function(max(u.lower(), low)).union(function(min(u.upper(), high)))
        return Image(v, (UNBOUNDED,), None if low <= u <= high else Flaw.EDGE)

    return rule


def quotient(a: arb, b: arb) -> Image:
    if not (b > 0 or b < 0):
        raise NoEnclosure(Obstacle.SINGULAR)
    v = a / b
    return Image(v, (1 / b, -v / b))


def is_small_integer(u: arb) -> bool:
    return u.is_integer() and abs(u) < LARGEST_POWER


def integer_power(u: arb, n: int) -> Image:
    if n >= 0:
        return Image(whole_power(u, n), (n * whole_power(u, max(n - 1, 0)),))
    reciprocal = 1 / u
    if not reciprocal.is_finite():
        raise NoEnclosure(Obstacle.SINGULAR)
    return Image(whole_power(reciprocal, -n), (n * whole_power(reciprocal, 1 - n),))


def power(a: arb, b: arb) -> Image:
    """a to a real power. As on the machines, a negative number has only whole powers."""
    if a > 0:
        v = monotone(lambda end: end**b, a).nonnegative_part()
        return Image(v, (b * monotone(lambda end: end ** (b - 1), a), v * a.log()))
    if is_small_integer(b):
        image = integer_power(a, int(fraction_of(b)))
        return Image(image.value, (*image.slopes, UNBOUNDED))
    if not a >= 0 and b.contains_integer():
        raise NoEnclosure(Obstacle.SINGULAR)
    if a < 0:
        raise NoEnclosure(Obstacle.UNDEFINED)
    if not b > 0:
        raise NoEnclosure(Obstacle.SINGULAR)
    top = a.upper()
    flaw = None if a >= 0 else Flaw.EDGE
    if top.is_zero():
        return Image(ZERO, (ZERO if b > 1 else UNBOUNDED, ZERO), flaw)
    slope = b * up_to(top ** (b - 1)) if b > 1 else UNBOUNDED
    return Image(up_to(top**b), (slope, UNBOUNDED), flaw)


def square_root(u: arb) -> Image:
    if not u > 0:
        return power(u, arb(0.5))
    v = monotone(arb.sqrt, u).nonnegative_part()
    return Image(v, (0.5 / v,))


def cube_root(u: arb) -> Image:
    def of_end(end: arb) -> arb:
        return ZERO if end.is_zero() else end.sgn() * abs(end).root(3)

    v = monotone(of_end, u)
    return Image(v, (1 / (3 * whole_power(v, 2)),))


def absolute(u: arb) -> Image:
    return Image(size(u), (u.sgn() if u > 0 or u < 0 else EITHER_SIGN,))


def sign(u: arb) -> Image:
    if u > 0 or u < 0 or u.is_zero():
        return Image(u.sgn(), (ZERO,))
    return Image(EITHER_SIGN, (ZERO,), Flaw.STEP)


def larger(a: arb, b: arb) -> Image:
    if a > b:
        return Image(a, (ONE, ZERO))
    if b > a:
        return Image(b, (ZERO, ONE))
    v = a.max(b)
    return Image(v.nonnegative_part() if a >= 0 or b >= 0 else v, slopes=(), is_either=True)


def smaller(a: arb, b: arb) -> Image:
    image = larger(-a, -b)
    return image._replace(value=-image.value)


def angle(y: arb, x: arb) -> Image:
    """atan2, which jumps across the negative x axis and at the origin. On that axis it is pi, and at the origin 0."""
    is_on_axis = y.is_zero() and (x < 0 or x.is_zero())
    if not (x > 0 or y > 0 or y < 0 or is_on_axis):
        return Image(EITHER_SIGN * arb.pi(), (UNBOUNDED, UNBOUNDED), Flaw.JUMP)
    square = whole_power(x, 2) + whole_power(y, 2)
    return Image(arb.atan2(y, x), (x / square, -y / square))


def hypotenuse(a: arb, b: arb) -> Image:
    v = square_root((whole_power(a, 2) + whole_power(b, 2)).nonnegative_part()).value
    if v > 0:
        return Image(v, (a / v, b / v))
    return Image(v, (EITHER_SIGN, EITHER_SIGN))  # the tip of the cone


INFINITY = arb.pos_inf()
RULES: dict[str, Callable[..., Image]] = {
    "sqrt": square_root,
    "cbrt": cube_root,
    "exp": smooth(arb.exp, lambda u, v: v),
    "expm1": smooth(arb.expm1, lambda u, v: u.exp()),
    "ln": between(ZERO, INFINITY, arb.log, lambda u, v: 1 / u, has_poles=True),
    "log1p": between(-ONE, INFINITY, arb.log1p, lambda u, v: 1 / (1 + u), has_poles=True),
    "log2": between(ZERO, INFINITY, lambda u: u.log_base(2), lambda u, v: 1 / (u * arb(2).log()), has_poles=True),
    "log10": between(ZERO, INFINITY, lambda u: u.log_base(10), lambda u, v: 1 / (u * arb(10).log()), has_poles=True),
    "sin": smooth(arb.sin, lambda u, v: u.cos(), is_monotone=False),
    "cos": smooth(arb.cos, lambda u, v: -u.sin(), is_monotone=False),
    "tan": smooth(lambda u: u.sin() / u.cos(), lambda u, v: 1 + whole_power(v, 2), is_monotone=False),
    "asin": between(-ONE, ONE, arb.asin, lambda u, v: ((1 - u) * (1 + u)).rsqrt()),
    "acos": between(-ONE, ONE, arb.acos, lambda u, v: -((1 - u) * (1 + u)).rsqrt()),
    "atan": smooth(arb.atan, lambda u, v: 1 / (1 + whole_power(u, 2))),
    "sinh": smooth(arb.sinh, lambda u, v: u.cosh()),
    "cosh": smooth(lambda u: monotone(arb.cosh, size(u)), lambda u, v: u.sinh(), is_monotone=False),
    "tanh": smooth(arb.tanh, lambda u, v: whole_power(u.sech(), 2)),
    "asinh": smooth(arb.asinh, lambda u, v: (1 + whole_power(u, 2)).rsqrt()),
    "acosh": between(ONE, INFINITY, arb.acosh, lambda u, v: ((u - 1) * (u + 1)).rsqrt()),
    "atanh": between(-ONE, ONE, arb.atanh, lambda u, v: 1 / ((1 - u) * (1 + u)), has_poles=True),
    "abs": absolute,
    "sign": sign,
    "/": quotient,
    "pow": power,
    "max": larger,
    "min": smaller,
    "atan2": angle,
    "hypot": hypotenuse,
}
