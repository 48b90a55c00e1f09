"""A number that stands for all the values of a quantity over a box, with its slopes, and the context that makes it.

Equations that are written for any machine run on these unchanged.
"""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Hashable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NoReturn

import flint
import numpy as np
from flint import arb

from ...machines import Number
from .arrays import Element
from .functions import LARGEST_POWER, RULES, Flaw, Image, integer_power, is_small_integer, whole_power
from .precision import ONE, ZERO, ball_of, ball_of_float, ball_of_text, fraction_of
from .records import NoEnclosure, Obstacle
from .steps import POSITIVE_POWER, STEP, Origin

Slopes = dict[int, arb]  # by unknown. One is never changed once it is made, so that balls can share it.
Operand = Any  # a Ball, or whatever a user's function sets beside one
MOST_WORK = 300_000  # in one evaluation. A unit is about one operation on balls.


class BallContext:
    """The arithmetic of one evaluation. It remembers every flaw and obstacle, since a function may catch an error."""

    rounds = False  # whether the result of each operation goes through `rounded`

    def __init__(self, keeps_origins: bool = False) -> None:
        self.keeps_origins = keeps_origins  # they are seldom needed, and cost more than the arithmetic
        self.flaws: set[Flaw] = set()
        self.obstacle: Obstacle | None = None
        self.work = 0
        self.zero = self.mpf(0)
        self.one = self.mpf(1)

    def stop(self, obstacle: Obstacle) -> NoReturn:
        """End the evaluation, for good."""
        self.obstacle = self.obstacle or obstacle
        raise NoEnclosure(self.obstacle)

    def rounded(self, value: arb) -> arb:
        return value

    def unknown(self, j: int, side: arb, has_slope: bool) -> Ball:
        """The jth unknown, on its side of the box."""
        return Ball(self, side, {j: ONE} if has_slope else {}, ("unknown", j))

    def constant(self, given: Hashable, value: arb) -> Ball:
        """A constant, which is known by what was given for it."""
        return Ball(self, value, {}, (type(given), given))

    def mpf(self, value: Operand) -> Ball:
        """A constant, or text, as a ball."""
        ball = (
            self.constant(value, ball_of_text(value, flint.ctx.prec)) if isinstance(value, str) else self.operand(value)
        )
        if ball is None:
            self.stop(Obstacle.OPAQUE)
        return ball

    convert = mpf

    def operand(self, value: Operand) -> Ball | None:
        """A real number as a ball, or None for anything else."""
        if isinstance(value, Ball):
            if value.context is not self:  # the function has kept it from an earlier call
                self.stop(Obstacle.OPAQUE)
            return value
        if isinstance(value, float | np.float32):
            if not math.isfinite(value):
                self.stop(Obstacle.OPAQUE)
            return self.constant(value, ball_of_float(float(value)))
        if isinstance(value, int | numbers.Integral | np.bool_):
            return self.constant(int(value), arb(int(value)))
        if isinstance(value, Fraction | Decimal | Number):
            return self.constant(value, ball_of(value))
        return None

    @property
    def pi(self) -> Ball:
        return self.constant("pi", arb.pi())

    @property
    def e(self) -> Ball:
        return self.constant("e", arb.const_e())

    def fprod(self, factors: Iterable[Operand]) -> Ball:
        return reduce(operator.mul, factors, self.one)

    def __getattr__(self, name: str) -> Callable[..., Ball]:
        """A function, such as `ctx.sqrt`."""
        if name not in RULES:
            raise AttributeError(name)
        return partial(self.call, name)

    def call(self, name: str, *arguments: Operand) -> Ball:
        """Apply a function by its name."""
        return self.apply(name, RULES[name], *map(self.mpf, arguments))

    def apply(self, name: str, rule: Callable[..., Image], *arguments: Ball) -> Ball:
        """Apply a function's rule, and the chain rule."""
        try:
            image = rule(*[argument.value for argument in arguments])
        except NoEnclosure as error:
            self.stop(error.obstacle)
        if not image.value.is_finite():
            self.stop(Obstacle.SINGULAR)
        if image.flaw:
            self.flaws.add(image.flaw)
        if image.flaw is Flaw.STEP:
            name = STEP
        slopes: Slopes = {}
        if image.is_either:
            first, second = (argument.slopes for argument in arguments)
            slopes = {j: first.get(j, ZERO).union(second.get(j, ZERO)) for j in first.keys() | second.keys()}
        for argument, factor in zip(arguments, image.slopes):
            if not factor.is_zero():
                slopes = self.added(slopes, self.scaled(argument.slopes, factor))
        return Ball(self, image.value, slopes, name, arguments)

    def scaled(self, slopes: Slopes, factor: arb) -> Slopes:
        if not slopes:
            return slopes
        self.work += len(slopes) // 4
        return {j: slope * factor for j, slope in slopes.items()}

    def added(self, first: Slopes, second: Slopes) -> Slopes:
        if len(first) < len(second):
            first, second = second, first
        if not second:
            return first
        self.work += len(second) // 4 + len(first) // 100
        total = first.copy()
        for j, slope in second.items():
            total[j] = total[j] + slope if j in total else slope
        return total


def binary(operation: Callable[[Ball, Ball], Any]) -> tuple[Callable[[Ball, Operand], Any], ...]:
    """An operator and its reflection, from an operation on two balls."""

    def forward(self: Ball, other: Operand) -> Any:
        if type(other) is Ball and other.context is self.context:  # by far the commonest case
            return operation(self, other)
        ball = self.context.operand(other)
        return NotImplemented if ball is None else operation(self, ball)

    def reflected(self: Ball, other: Operand) -> Any:
        ball = self.context.operand(other)
        return NotImplemented if ball is None else operation(ball, self)

    return forward, reflected


def add(a: Ball, b: Ball) -> Ball:
    return Ball(a.context, a.value + b.value, a.context.added(a.slopes, b.slopes), "+", (a, b))


def subtract(a: Ball, b: Ball) -> Ball:
    ctx = a.context
    slopes = ctx.added(a.slopes, ctx.scaled(b.slopes, -ONE)) if b.slopes else a.slopes
    return Ball(ctx, a.value - b.value, slopes, "-", (a, b))


def multiply(a: Ball, b: Ball) -> Ball:
    if a is b:  # a square is never negative
        return a**2
    ctx = a.context
    slopes = ctx.scaled(b.slopes, a.value)
    if a.slopes:
        slopes = ctx.added(ctx.scaled(a.slopes, b.value), slopes)
    return Ball(ctx, a.value * b.value, slopes, "*", (a, b))


def divide(a: Ball, b: Ball) -> Ball:
    return a.context.call("/", a, b)


def raise_to(a: Ball, b: Ball) -> Ball:
    if is_small_integer(b.value) and not b.slopes:
        return raise_to_integer(a, int(fraction_of(b.value)))
    return a.context.apply(POSITIVE_POWER if b.value > 0 else "pow", RULES["pow"], a, b)


def raise_to_integer(a: Ball, n: int) -> Ball:
    if n < 1:
        return a.context.apply(f"power {n}", partial(integer_power, n=n), a)
    ctx = a.context  # this is common, and nothing can go wrong, so it takes the short way
    slopes = ctx.scaled(a.slopes, n * whole_power(a.value, n - 1)) if a.slopes else {}
    return Ball(ctx, whole_power(a.value, n), slopes, POSITIVE_POWER, (a, n))


def origin_of(operand: Ball | int) -> Origin:
    return operand.origin if isinstance(operand, Ball) else Origin(operand)


def comparison(test: Callable[[Any, Any], bool], opposite: Callable[[Any, Any], bool]) -> Callable[..., bool]:
    """A comparison that must have the same answer all over the box."""

    def compare(self: Ball, other: Operand) -> bool:
        if isinstance(other, float) and math.isinf(other):
            return bool(test(0, other))
        if getattr(other, "ndim", 0) > 0:  # NumPy will compare each element
            return NotImplemented
        ball = self.context.mpf(other)
        if ball is self:
            return test(0, 0)
        if test(self.value, ball.value):
            return True
        if not opposite(self.value, ball.value):
            self.context.stop(Obstacle.BRANCH)
        return False

    return compare


class Ball(Element):
    """Every value that a quantity takes in the box, and every slope that it has there."""

    __slots__ = ("context", "origin", "slopes", "value")
    context: BallContext

    def __init__(
        self,
        context: BallContext,
        value: arb,
        slopes: Slopes,
        operation: Hashable,
        operands: tuple[Ball | int, ...] = (),
    ) -> None:
        self.context = context
        self.value = context.rounded(value) if context.rounds and operands else value
        self.slopes = slopes
        if context.keeps_origins:
            self.origin = Origin(operation, tuple(map(origin_of, operands)))
        context.work += 1
        if context.work > MOST_WORK:
            context.stop(Obstacle.TOO_LARGE)

    __add__, __radd__ = binary(add)
    __sub__, __rsub__ = binary(subtract)
    __mul__, __rmul__ = binary(multiply)
    __truediv__, __rtruediv__ = binary(divide)
    real_power, __rpow__ = binary(raise_to)

    def __pow__(self, other: Operand) -> Ball:
        if type(other) is int and abs(other) < LARGEST_POWER:
            return raise_to_integer(self, other)
        return self.real_power(other)

    def __neg__(self) -> Ball:
        return Ball(self.context, -self.value, self.context.scaled(self.slopes, -ONE), "negate", (self,))

    def __pos__(self) -> Ball:
        return self

    def __abs__(self) -> Ball:
        return self.context.call("abs", self)

    __eq__ = comparison(operator.eq, operator.ne)
    __ne__ = comparison(operator.ne, operator.eq)
    __lt__ = comparison(operator.lt, operator.ge)
    __le__ = comparison(operator.le, operator.gt)
    __gt__ = comparison(operator.gt, operator.le)
    __ge__ = comparison(operator.ge, operator.lt)

    def __bool__(self) -> bool:
        return self != 0

    def refuse(self, *arguments: object) -> NoReturn:
        """End the evaluation, which has asked for one value where there are many."""
        self.context.stop(Obstacle.OPAQUE)

    __float__ = __int__ = __complex__ = __trunc__ = __floor__ = __ceil__ = __round__ = __hash__ = refuse
    __mod__ = __rmod__ = __floordiv__ = __rfloordiv__ = __divmod__ = __rdivmod__ = as_integer_ratio = refuse

    def conjugate(self) -> Ball:
        return self

    real = property(conjugate)

    @property
    def imag(self) -> Ball:
        return self.context.zero

    def __repr__(self) -> str:
        return f"Ball({self.value})"

    def __copy__(self) -> Ball:
        return self

    def __deepcopy__(self, memo: object) -> Ball:
        return self


numbers.Real.register(Ball)  # as a machine's number is, so that a function that asks goes the same way
