"""Numbers of more than 53 bits. Each holds m * 2**e as two integers, since a Fraction is slow to make.

Such a machine rounds the exact result once, so the operations here form that result and add the mode's own
increment. Whatever lies near the ends of the range goes the ordinary way, through the rule.
"""

import operator
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import frexp, isfinite, isqrt, ldexp
from typing import Any

from mpmath import libmp

from ..engines import elementary
from ..hardware.arithmetic import MODES, ZERO_EXPONENT, Value
from ..hardware.library import Library
from .home import Home
from .number import Number

Exact = Callable[[int, int, int, int], tuple[int, int]]
ELEMENTARY = {name: getattr(elementary, name) for name in ("exp", "ln", "sin", "cos", "atan")}
new = object.__new__


class WideNumber(Number):
    __slots__ = ("e", "m")
    m: int
    e: int

    @classmethod
    def holding(cls, value: Value) -> Number:
        number = new(cls)
        number.m, number.e = cls.context.arithmetic.unpack(value)
        return number

    @property
    def value(self) -> Fraction:
        return Fraction(self.m << self.e) if self.e >= 0 else Fraction(self.m, 1 << -self.e if self.m else 1)

    def __bool__(self) -> bool:
        return self.m != 0

    def __float__(self) -> float:
        bits = self.m.bit_length()
        return ldexp(self.m / (1 << bits), self.e + bits) if -1000 < self.e + bits < 1000 else super().__float__()

    def __neg__(self) -> Number:
        number = new(type(self))
        number.m, number.e = -self.m, self.e
        return number

    def __abs__(self) -> Number:
        return -self if self.m < 0 else self


def wide_class(context: Home) -> Any:
    cls: Any = type("mpf", (WideNumber,), {"__slots__": (), "context": context})
    rules, kit = context.arithmetic, context.processor.kit
    precision, increment = rules.precision, MODES[rules.mode]
    least, most, far = rules.min_exponent + precision + 1, rules.max_exponent, 2 * precision + 6

    def rounded(m: int, e: int) -> Any:
        """None if the result is not well inside the range."""
        bits = m.bit_length()
        if not m:
            e = ZERO_EXPONENT
        elif not least < e + bits < most:
            return None
        elif bits > precision:
            places, negative = bits - precision, m < 0
            magnitude = -m << 2 if negative else m << 2
            guarded = magnitude >> places
            if guarded << places != magnitude:
                guarded |= 1
            m, e = guarded + increment(kit, guarded, negative) >> 2, e + places
            if negative:
                m = -m
        number = new(cls)
        number.m, number.e = m, e
        return number

    # Where these are not exact, their last bit is sticky, and lies well below the precision.

    def add(ma: int, ea: int, mb: int, eb: int) -> tuple[int, int]:
        if ea < eb:
            ma, ea, mb, eb = mb, eb, ma, ea
        if ea - eb > far:
            return ((ma << far) + (1 if mb > 0 else -1), ea - far) if mb else (ma, ea)
        return (ma << ea - eb) + mb, eb

    def subtract(ma: int, ea: int, mb: int, eb: int) -> tuple[int, int]:
        return add(ma, ea, -mb, eb)

    def multiply(ma: int, ea: int, mb: int, eb: int) -> tuple[int, int]:
        return ma * mb, ea + eb

    def divide(ma: int, ea: int, mb: int, eb: int) -> tuple[int, int]:
        if not mb:
            return 1, most  # out of range, so that the rule raises the fault
        n = precision + 4 + mb.bit_length() - ma.bit_length()
        whole, rest = divmod(ma << n, mb)
        return whole | 1 if rest else whole, ea - eb - n

    def parts(other: Any) -> tuple[int, int] | None:
        """Of an int or a float that needs no rounding."""
        if type(other) is int and other.bit_length() <= precision:
            return other, 0 if other else ZERO_EXPONENT
        if type(other) is float and isfinite(other):
            fraction, e = frexp(other)
            return int(fraction * 2.0**53), e - 53 if other else ZERO_EXPONENT
        return None

    def bind(name: str, exact: Exact) -> None:
        ordinary, ordinary_reflected = getattr(Number, f"__{name}__"), getattr(Number, f"__r{name}__")

        def forward(self: WideNumber, other: Any) -> Any:
            if type(other) is cls:
                m, e = exact(self.m, self.e, other.m, other.e)
            elif pair := parts(other):
                m, e = exact(self.m, self.e, pair[0], pair[1])
            else:
                return ordinary(self, other)
            result = rounded(m, e)
            return ordinary(self, other) if result is None else result

        def reflected(self: WideNumber, other: Any) -> Any:
            pair = parts(other)
            result = pair and rounded(*exact(pair[0], pair[1], self.m, self.e))
            return ordinary_reflected(self, other) if result is None else result

        setattr(cls, f"__{name}__", forward)
        setattr(cls, f"__r{name}__", reflected)

    def bind_test(name: str) -> None:
        test, ordinary = getattr(operator, name), getattr(Number, f"__{name}__")

        def compare(self: WideNumber, other: Any) -> Any:
            if type(other) is cls:
                return test(add(self.m, self.e, -other.m, other.e)[0], 0)
            pair = parts(other)
            return test(add(self.m, self.e, -pair[0], pair[1])[0], 0) if pair else ordinary(self, other)

        setattr(cls, f"__{name}__", compare)

    def is_moderate(x: Any) -> bool:
        """Whether it is one of these numbers, and no function of it can leave the range."""
        return type(x) is cls and x.m != 0 and -500 < x.e + x.m.bit_length() < 6

    def rounded_once(function: elementary.Function, *arguments: Any) -> Any:
        return rounded(*function(precision, *[libmp.from_man_exp(x.m, x.e) for x in arguments]))

    def function(name: str, ordinary: Callable[[Any], Any], /, x: Any) -> Any:
        if name == "sqrt" and type(x) is cls and x.m > 0:
            n = 2 * precision + 6 - x.m.bit_length()
            n += x.e - n & 1
            root = isqrt(x.m << n)
            return rounded(root | (root * root != x.m << n), x.e - n >> 1)
        if name != "sqrt" and is_moderate(x) and (x.m > 0 or name != "ln"):
            return rounded_once(ELEMENTARY[name], x)
        return ordinary(x)

    def power(self: WideNumber, other: Any) -> Any:
        result = None
        if type(other) is int:
            with suppress(ArithmeticError):  # the ordinary way names the power in the fault
                return library.integer_power(self, other)
        elif is_moderate(self) and is_moderate(other) and self.m > 0:
            result = rounded_once(elementary.power, self, other)
        return Number.__pow__(self, other) if result is None else result

    def load(cls: Any, value: Any = 0) -> Any:
        pair = parts(value)
        return rounded(*pair) if pair else cls.nearest_to(value)

    for name, exact in (("add", add), ("sub", subtract), ("mul", multiply), ("truediv", divide)):
        bind(name, exact)
    for name in ("eq", "ne", "lt", "le", "gt", "ge"):
        bind_test(name)
    cls.__new__, cls.__pow__, cls.function = staticmethod(load), power, staticmethod(function)
    library = Library()
    library.one, library.multiply, library.divide = rounded(1, 0), cls.__mul__, cls.__truediv__
    return cls
