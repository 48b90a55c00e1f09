"""diff and jacobian. Neither x nor 1 need be the scale on which f varies, so the step is found by trial."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import comb
from typing import Any, NamedTuple

from mpmath.ctx_base import StandardBaseContext

from .calculus import NO_VALUE, Function, power_near, scale_of


class Estimate(NamedTuple):
    value: Any
    noise: float  # what rounding each value of f makes of it
    change: float  # the least that f moves, to any one side
    bend: float  # the second difference about x, which must shrink with the step if f is smooth there


def diff(ctx: Any, f: Function, x: Any, n: Any = 1, **options: Any) -> Any:
    """Central differences, or one-sided ones with a `direction`. Give `h` to fix the step."""
    if options.get("method", "step") != "step":
        raise NotImplementedError("only method='step' works here: the machines have no complex numbers")
    if isinstance(n, Sequence) or not n or options.get("h") is not None:
        point = list(map(ctx.convert, x)) if isinstance(n, Sequence) else ctx.convert(x)
        return StandardBaseContext.diff(ctx, f, point, n, **options)  # for a partial derivative, it calls this again
    return Ladder(ctx, f, ctx.convert(x), n, options.get("direction") or 0, options.get("singular", False)).settled()


def jacobian(ctx: Any, f: Function, x: Any) -> Any:
    x = list(ctx.matrix(x))

    def slope(i: int, j: int) -> Any:
        return diff(ctx, lambda xj: ctx.matrix(f(*x[:j], xj, *x[j + 1 :]))[i], x[j])

    return ctx.matrix([[slope(i, j) for j in range(len(x))] for i in range(len(ctx.matrix(f(*x))))])


class Ladder:
    """The nth difference quotient at steps that fall by an uneven factor, so that no period of f can hide between."""

    def __init__(self, ctx: Any, f: Function, x: Any, n: int, direction: Any, singular: bool) -> None:
        self.ctx, self.f, self.x, self.n = ctx, f, x, n
        self.sign = -1 if direction < 0 else 1
        self.offsets = range(singular, n + 1 + singular) if direction else range(-n, n + 1, 2)
        if singular and not direction and n % 2 == 0:
            self.offsets = range(1 - n, n + 2, 2)
        self.centre = None if singular else self.value(x)
        self.fault: Exception | None = None

    def value(self, x: Any) -> Any:
        found = self.f(x)
        return found if isinstance(found, self.ctx.matrix) else self.ctx.convert(found)

    def size(self, value: Any) -> float:
        return max(map(abs, map(float, value))) if isinstance(value, self.ctx.matrix) else abs(float(value))

    def estimate(self, h: Any) -> Estimate | None:
        try:
            values = [self.value(self.x + k * self.sign * h) for k in self.offsets]
            total = sum((-1) ** (self.n - k) * comb(self.n, k) * value for k, value in enumerate(values))
            noise = float(self.ctx.eps) * 2**self.n * max(map(self.size, values))
            for _ in range(self.n):
                total, noise = total / (self.offsets.step * self.sign * h), noise / (self.offsets.step * float(h))
        except NO_VALUE as fault:
            self.fault = fault
            return None
        ends = [] if self.centre is None else [values[i] - self.centre for i in (0, -1) if self.offsets[i]]
        bend = self.size(sum(ends)) - 8 * float(self.ctx.eps) * self.size(self.centre) if ends else 0.0
        return Estimate(total, noise, min(map(self.size, ends), default=0.0), max(bend, 0.0))

    def top(self) -> Any:
        """Above the usual step. Higher still while f hardly moves, as when it varies on a far larger scale."""
        ctx = self.ctx
        usual = ctx.ldexp(1, scale_of(ctx, self.x) + min(6 - ctx.prec // (self.n + 2), -2))
        enough = 0.0 if self.centre is None else self.size(self.centre) * 2.0 ** (-ctx.prec / (self.n + 2))
        with suppress(ArithmeticError):
            for rise in range(0, 72, 4):
                if not (found := self.estimate(h := ctx.ldexp(usual, rise))):
                    break
                if found.change >= enough and (found.change or self.centre is None):
                    return h * 16 if rise else h
        return usual

    def estimates(self) -> Iterator[Estimate]:
        ctx, h = self.ctx, self.top()
        least = power_near(ctx, self.x) * ctx.eps if self.x else min(h, ctx.one) * 2.0**-100
        while h >= least and h:
            unit = max(power_near(ctx, h) / 32, least)  # few bits, so that x + h is exact
            if found := self.estimate(round(h / unit) * unit):
                yield found
            h *= Fraction(3, 7) if ctx.prec <= 53 else Fraction(3, 11)

    def settled(self) -> Any:
        """Go down until the estimates agree twice running, and on while they agree better."""
        ladder: list[Estimate] = []
        gaps: list[tuple[float, Any]] = []  # between neighbours, with the finer of the two
        agreed = 0
        for new in self.estimates():
            if ladder:
                old = ladder[-1]
                gap = self.size(new.value - old.value)
                if agreed >= 2 and (gap >= gaps[-1][0] or gap < new.noise):
                    return old.value if gap >= gaps[-1][0] else new.value
                is_close = gap <= max(self.size(new.value) / 20, 4 * new.noise)
                agreed += 1 if is_close and new.bend <= 0.7 * old.bend or agreed >= 2 else -agreed
                gaps.append((gap + new.noise, new.value))
            ladder.append(new)
        if not gaps:
            raise self.fault or ValueError("there is no room for a step beside x")
        if agreed >= 2:
            return gaps[-1][1]
        # They never agreed: the derivative is zero, or f is too coarse here.
        gap, best = min(gaps, key=lambda each: each[0] / (self.size(each[1]) or 1e-300))
        return best if gap < self.size(best) / 4 else min(gaps, key=lambda each: each[0])[1]
