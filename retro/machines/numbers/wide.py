"""The number of a machine that the wide engine serves. Whatever the engine declines is done as `Number` does it."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import ldexp
from typing import Any, ClassVar

from ..engines.elementary import Scaled
from ..engines.wide import WideEngine
from ..hardware.arithmetic import Value
from ..hardware.library import Library
from .home import Home, NumberClass, NumberOrArray, Operand
from .number import OPERATORS, Number

COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge")
new = object.__new__


class Declined(Exception):
    """The engine cannot make one of the steps of a routine."""


class WideNumber(Number):
    """It holds m * 2**e as two integers, and makes its `value` only when that is asked for."""

    __slots__ = ("e", "m")
    m: int
    e: int
    engine: ClassVar[WideEngine]
    library: ClassVar[Library]  # whose values are these numbers

    def __new__(cls, value: Operand = 0) -> Any:
        scaled = cls.engine.exact_operand(value)
        if scaled is None:
            return cls.nearest_to(value)
        number = new(cls)
        number.m, number.e = scaled
        return number

    @classmethod
    def holding(cls, value: Value) -> WideNumber:
        return cls.from_scaled(cls.context.arithmetic.unpack(value))

    @classmethod
    def from_scaled(cls, scaled: Scaled) -> WideNumber:
        number = new(cls)
        number.m, number.e = scaled
        return number

    @classmethod
    def function(cls, name: str, fallback: Callable[[Operand], NumberOrArray], /, x: Operand) -> NumberOrArray:
        """A named function of one of these numbers, or `fallback(x)` where the engine cannot give it."""
        if type(x) is cls and (result := cls.engine.function(name, x.m, x.e)):
            return cls.from_scaled(result)
        return fallback(x)

    @property
    def value(self) -> Fraction:
        if not self.m:
            return Fraction(0)
        if self.e >= 0:
            return Fraction(self.m << self.e)
        return Fraction(self.m, 1 << -self.e)

    def __bool__(self) -> bool:
        return self.m != 0

    def __float__(self) -> float:
        bits = self.m.bit_length()
        exponent = self.e + bits
        if -1000 < exponent < 1000:  # a normal float, so that scaling it is exact
            return ldexp(self.m / (1 << bits), exponent)
        return super().__float__()

    def __neg__(self) -> Number:
        number = new(type(self))
        number.m, number.e = -self.m, self.e
        return number

    def __abs__(self) -> Number:
        return -self if self.m < 0 else self

    def __pow__(self, other: Operand) -> Number:
        if type(other) is int:
            with suppress(Declined):  # a fault is then the power's, and not that of one of its products
                return self.library.integer_power(self, other)
        elif type(other) is type(self) and (result := self.engine.power(self.m, self.e, other.m, other.e)):
            return self.from_scaled(result)
        return super().__pow__(other)


def wide_class(context: Home) -> NumberClass:
    """A context's own type of wide number, with its engine's operations bound in for speed."""
    cls: NumberClass = type("mpf", (WideNumber,), {"__slots__": (), "context": context})
    cls.engine = WideEngine(context.processor)
    for name, method in OPERATORS.items():
        bind_operator(cls, method, getattr(cls.engine, name))
    for method in COMPARISONS:
        bind_comparison(cls, method)
    cls.library = Library()
    cls.library.one = cls(1)
    cls.library.multiply = step_of_routine(cls, cls.engine.multiply)
    cls.library.divide = step_of_routine(cls, cls.engine.divide)
    return cls


def step_of_routine(
    cls: type[WideNumber], operation: Callable[[int, int, int, int], Scaled | None]
) -> Callable[[WideNumber, WideNumber], WideNumber]:
    """One of the engine's operations on two numbers, which raises Declined where the engine gives no result."""

    def step(a: WideNumber, b: WideNumber) -> WideNumber:
        result = operation(a.m, a.e, b.m, b.e)
        if result is None:
            raise Declined
        number = new(cls)
        number.m, number.e = result
        return number

    return step


def bind_operator(cls: type[WideNumber], method: str, operation: Callable[[int, int, int, int], Scaled | None]) -> None:
    """Give a class an operator, such as "add" for `__add__`, and its reflection."""
    exact_operand = cls.engine.exact_operand
    forward_by_rule = getattr(Number, f"__{method}__")
    reflected_by_rule = getattr(Number, f"__r{method}__")

    def forward(self: WideNumber, other: Operand) -> Number:
        if type(other) is cls:
            result = operation(self.m, self.e, other.m, other.e)
        elif scaled := exact_operand(other):
            m, e = scaled
            result = operation(self.m, self.e, m, e)
        else:
            result = None
        if result is None:
            return forward_by_rule(self, other)
        number = new(cls)
        number.m, number.e = result
        return number

    def reflected(self: WideNumber, other: Operand) -> Number:
        if scaled := exact_operand(other):
            m, e = scaled
            if result := operation(m, e, self.m, self.e):
                number = new(cls)
                number.m, number.e = result
                return number
        return reflected_by_rule(self, other)

    setattr(cls, f"__{method}__", forward)
    setattr(cls, f"__r{method}__", reflected)


def bind_comparison(cls: type[WideNumber], method: str) -> None:
    """Give a class a comparison, such as "lt" for `__lt__`."""
    exact_operand, sign_of_difference = cls.engine.exact_operand, cls.engine.compare
    test = getattr(operator, method)
    by_value = getattr(Number, f"__{method}__")

    def compare(self: WideNumber, other: Operand) -> bool:
        if type(other) is cls:
            return test(sign_of_difference(self.m, self.e, other.m, other.e), 0)
        if scaled := exact_operand(other):
            m, e = scaled
            return test(sign_of_difference(self.m, self.e, m, e), 0)
        return by_value(self, other)

    setattr(cls, f"__{method}__", compare)
