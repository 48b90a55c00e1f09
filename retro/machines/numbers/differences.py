"""diff and jacobian. Neither x nor 1 need be the scale on which f varies, so the step is found by trial."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import Any, NamedTuple

from mpmath.ctx_base import StandardBaseContext

from .calculus import NO_VALUE, Function, Machine, MpMatrix, Scalar, magnitude, power_near, scale_of
from .number import Number

Quantity = Any  # a value of f or of its derivative: a machine number, or a matrix of them

AGREEMENTS_NEEDED = 2
ZERO, TINY = Fraction(0), Fraction(1, 10**300)


class Estimate(NamedTuple):
    """The difference quotient at one step."""

    value: Quantity
    noise: Fraction  # what rounding each value of f makes of it
    change: Fraction  # the least that f moves, to any one side
    bend: Fraction  # the second difference about x, which must shrink with the step if f is smooth there


class Candidate(NamedTuple):
    value: Quantity
    doubt: Fraction  # its distance from the estimate at the step before, plus its noise


def diff(
    ctx: Machine, f: Function, x: Scalar | Sequence[Scalar], n: int | Sequence[int] = 1, **options: Any
) -> Quantity:
    """The nth derivative of f at x, by central differences, or by one-sided ones with a `direction`.

    Give `h` to fix the step, and `singular` to keep f from being called at x. Sequences give a partial derivative.
    """
    if options.get("method", "step") != "step":
        raise NotImplementedError("only method='step' works here: the machines have no complex numbers")
    if isinstance(n, Sequence):  # mpmath calls this again for each unknown
        return StandardBaseContext.diff(ctx, f, [ctx.convert(xj) for xj in x], n, **options)
    if not n or options.get("h") is not None:
        return StandardBaseContext.diff(ctx, f, ctx.convert(x), n, **options)
    direction, singular = options.get("direction") or 0, options.get("singular", False)
    return Ladder(ctx, f, ctx.convert(x), n, direction, singular).settled()


def jacobian(ctx: Machine, f: Function, x: Sequence[Scalar] | MpMatrix) -> MpMatrix:
    """The matrix of f's first partial derivatives at x. Each entry finds its own step."""
    point = list(ctx.matrix(x))
    rows = len(ctx.matrix(f(*point)))

    def slope(i: int, j: int) -> Number:
        return diff(ctx, lambda xj: ctx.matrix(f(*point[:j], xj, *point[j + 1 :]))[i], point[j])

    return ctx.matrix([[slope(i, j) for j in range(len(point))] for i in range(rows)])


def stencil(n: int, is_one_sided: bool, avoids_x: bool) -> range:
    """The n + 1 multiples of the step at which the nth difference samples f."""
    if is_one_sided:
        first = 1 if avoids_x else 0
        return range(first, first + n + 1)
    if avoids_x and n % 2 == 0:
        return range(1 - n, n + 2, 2)
    return range(-n, n + 1, 2)


class Ladder:
    """The nth difference quotient at steps that fall by an uneven factor, so that no period of f can hide between."""

    def __init__(self, ctx: Machine, f: Function, x: Number, n: int, direction: Scalar, singular: bool) -> None:
        self.ctx, self.f, self.x, self.n = ctx, f, x, n
        self.sign = -1 if direction < 0 else 1
        self.offsets = stencil(n, is_one_sided=bool(direction), avoids_x=singular)
        self.centre = None if singular else self.value(x)
        self.fault: Exception | None = None  # the last that f raised

    def value(self, x: Number) -> Quantity:
        found = self.f(x)
        return found if isinstance(found, self.ctx.matrix) else self.ctx.convert(found)

    def size(self, value: Quantity) -> Fraction:
        """The absolute value of a number, or the largest in a matrix."""
        if isinstance(value, self.ctx.matrix):
            return max(map(magnitude, value))
        return magnitude(value)

    def estimate(self, h: Number) -> Estimate | None:
        """The estimate at one step, or None if f has no value there."""
        n, eps, spacing = self.n, magnitude(self.ctx.eps), self.offsets.step
        try:
            values = [self.value(self.x + k * self.sign * h) for k in self.offsets]
            quotient: Quantity = sum((-1) ** (n - k) * comb(n, k) * value for k, value in enumerate(values))
            noise = eps * 2**n * max(map(self.size, values))
            for _ in range(n):  # one division at a time, since h**n may be out of range
                quotient = quotient / (spacing * self.sign * h)
                noise /= spacing * magnitude(h)
        except NO_VALUE as fault:
            self.fault = fault
            return None
        if self.centre is None:
            return Estimate(quotient, noise, change=ZERO, bend=ZERO)
        rises = [values[end] - self.centre for end in (0, -1) if self.offsets[end] != 0]
        bend = self.size(sum(rises)) - 8 * eps * self.size(self.centre)
        return Estimate(quotient, noise, change=min(map(self.size, rises)), bend=max(bend, ZERO))

    def first_step(self) -> Number:
        """A step above the usual one. Higher still while f hardly moves, as when it varies on a far larger scale."""
        ctx, bits = self.ctx, self.ctx.arithmetic.least_precision
        usual = ctx.ldexp(1, scale_of(ctx, self.x) + min(6 - bits // (self.n + 2), -2))
        enough = ZERO if self.centre is None else self.size(self.centre) * Fraction(2 ** (-bits / (self.n + 2)))
        with suppress(ArithmeticError):
            for doublings in range(0, 72, 4):
                h = ctx.ldexp(usual, doublings)
                found = self.estimate(h)
                if not found:
                    break
                if self.centre is None or (found.change and found.change >= enough):
                    return h * 16 if doublings else h
        return usual

    def estimates(self) -> Iterator[Estimate]:
        """The estimates from the first step down to the least that can move x."""
        ctx = self.ctx
        h = self.first_step()
        least = power_near(ctx, self.x) * ctx.eps if self.x else min(h, ctx.one) * 2.0**-100
        factor = Fraction(3, 7) if ctx.prec <= 53 else Fraction(3, 11)
        while h >= least and h:
            unit = max(power_near(ctx, h) / 32, least)  # few bits, so that x + h is exact
            if found := self.estimate(round(h / unit) * unit):
                yield found
            h *= factor

    def settled(self) -> Quantity:
        """The derivative. Go down until the estimates agree twice running, and on while they agree better."""
        candidates: list[Candidate] = []
        agreements = 0
        for coarser, finer in pairwise(self.estimates()):
            gap = self.size(finer.value - coarser.value)
            if agreements >= AGREEMENTS_NEEDED:
                if gap >= candidates[-1].doubt:  # rounding has taken over
                    return coarser.value
                if gap < finer.noise:
                    return finer.value
            elif self.agree(coarser, finer, gap):
                agreements += 1
            else:
                agreements = 0
            candidates.append(Candidate(finer.value, doubt=gap + finer.noise))
        if not candidates:
            raise self.fault or ValueError("there is no room for a step beside x")
        if agreements >= AGREEMENTS_NEEDED:
            return candidates[-1].value
        return self.least_doubtful(candidates)

    def agree(self, coarser: Estimate, finer: Estimate, gap: Fraction) -> bool:
        is_close = gap <= max(self.size(finer.value) / 20, 4 * finer.noise)
        is_smooth = finer.bend <= Fraction(7, 10) * coarser.bend
        return is_close and is_smooth

    def least_doubtful(self, candidates: list[Candidate]) -> Quantity:
        """The best of estimates that never agreed, because f is too coarse here or because the derivative is zero."""
        best = min(candidates, key=lambda candidate: candidate.doubt / (self.size(candidate.value) or TINY))
        if best.doubt < self.size(best.value) / 4:
            return best.value
        return min(candidates, key=lambda candidate: candidate.doubt).value
