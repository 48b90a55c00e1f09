"""The machine number. Each context has its own subclass, so that two machines cannot mix."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from typing import Any, ClassVar

from .. import decimals
from ..faults import MachineError
from ..hardware.arithmetic import Value
from ..hardware.library import Operation
from .home import Home, NumberClass, Operand
from .pickling import named

# Each instruction, and the name of its method in Python.
OPERATORS = {"add": "add", "subtract": "sub", "multiply": "mul", "divide": "truediv"}
Arithmetical = Callable[["Number", Any], "Number"]
new = object.__new__


def arithmetical(name: str) -> tuple[Arithmetical, Arithmetical]:
    """An operator and its reflection. Each kind of number has a faster way for the commonest operands."""

    def forward(self: Number, other: Operand) -> Number:
        value = self.context.operand(other)
        if value is None:
            return NotImplemented
        return self.holding(self.context.operations[name](self.value, value))

    def reflected(self: Number, other: Operand) -> Number:
        value = self.context.operand(other)
        if value is None:
            return NotImplemented
        return self.holding(self.context.operations[name](value, self.value))

    return forward, reflected


def comparison(test: Callable[[Any, Any], bool]) -> Callable[[Number, Any], bool]:
    """Compare by value. An int or a float is loaded first, as in arithmetic; a Fraction is taken exactly."""
    is_equality = test in (operator.eq, operator.ne)

    def compare(self: Number, other: Operand) -> bool:
        if type(other) is type(self) or (is_equality and isinstance(other, Number)):
            return test(self.value, other.value)
        if isinstance(other, Fraction | Decimal):
            return test(Fraction(self.value), other)
        try:
            value = self.context.operand(other)
        except MachineError:  # beyond the range, infinite or NaN, and so in no need of rounding
            value = other
        except TypeError:  # a number that may not be mixed with this one
            if not is_equality:
                raise
            value = None
        return NotImplemented if value is None else bool(test(self.value, value))

    return compare


class Number:
    """A number of one machine.

    It is no float and has no `_mpf_`, or NumPy and mpmath would silently take over its arithmetic.
    """

    __slots__ = ()
    value: Value
    context: ClassVar[Home]

    def __new__(cls, value: Operand = 0) -> Number:
        return cls.nearest_to(value)

    @classmethod
    def nearest_to(cls, value: Operand = 0) -> Number:
        return value if type(value) is cls else cls.holding(cls.context.nearest(value))

    @classmethod
    def holding(cls, value: Value) -> Number:
        """Wrap a value that the machine is known to hold."""
        number = new(cls)
        number.value = value
        return number

    __add__, __radd__ = arithmetical("add")
    __sub__, __rsub__ = arithmetical("subtract")
    __mul__, __rmul__ = arithmetical("multiply")
    __truediv__, __rtruediv__ = arithmetical("divide")

    def __neg__(self) -> Number:
        return self.holding(self.context.operations["negate"](self.value))

    def __pos__(self) -> Number:
        return self

    def __abs__(self) -> Number:
        return -self if self.value < 0 else self

    def __pow__(self, other: Operand) -> Number:
        """Raise to a power. As in ALGOL, the type of the exponent chooses the routine: x**2 is not x**2.0."""
        if isinstance(other, int | numbers.Integral):
            return self.holding(self.context.operations["integer_power"](self.value, int(other)))
        value = self.context.operand(other)
        if value is None:
            return NotImplemented
        return self.holding(self.context.operations["power"](self.value, value))

    def __rpow__(self, other: Operand) -> Number:
        value = self.context.operand(other)
        return NotImplemented if value is None else self.holding(value) ** self

    def __divmod__(self, other: Operand) -> tuple[Number, Number]:
        """The exact quotient and remainder, each then loaded, since no machine had this instruction."""
        divisor = self.context.operand(other)
        if divisor is None:
            return NotImplemented
        whole, rest = divmod(Fraction(self.value), Fraction(divisor))
        return type(self)(whole), type(self)(rest)

    def __rdivmod__(self, other: Operand) -> tuple[Number, Number]:
        value = self.context.operand(other)
        return NotImplemented if value is None else divmod(self.holding(value), self)

    def __floordiv__(self, other: Operand) -> Number:
        return divmod(self, other)[0]

    def __mod__(self, other: Operand) -> Number:
        return divmod(self, other)[1]

    def __rfloordiv__(self, other: Operand) -> Number:
        return divmod(other, self)[0]

    def __rmod__(self, other: Operand) -> Number:
        return divmod(other, self)[1]

    __eq__ = comparison(operator.eq)
    __ne__ = comparison(operator.ne)
    __lt__ = comparison(operator.lt)
    __le__ = comparison(operator.le)
    __gt__ = comparison(operator.gt)
    __ge__ = comparison(operator.ge)

    def __hash__(self) -> int:
        return hash(self.value)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __float__(self) -> float:
        try:
            return float(self.value)
        except OverflowError:  # a wide number beyond binary64's range, as with Decimal and mpmath
            return math.inf if self.value > 0 else -math.inf

    def __trunc__(self) -> int:
        return int(self.value)

    __int__ = __trunc__

    def __floor__(self) -> int:
        return int(math.floor(self.value))

    def __ceil__(self) -> int:
        return int(math.ceil(self.value))

    def __round__(self, places: int | None = None) -> Any:
        if places is None:
            return round(self.value)
        places = max(-decimals.BEYOND_EVERY_RANGE, min(places, decimals.MAX_LENGTH))
        return type(self)(round(Fraction(self.value), places))

    def as_integer_ratio(self) -> tuple[int, int]:
        return self.value.as_integer_ratio()

    def is_integer(self) -> bool:
        return not self.value % 1

    def conjugate(self) -> Number:
        return self

    real = property(conjugate)

    @property
    def imag(self) -> Number:
        return self.context.zero

    def __str__(self) -> str:
        return self.context.processor.text(self.value)

    def __repr__(self) -> str:
        return f"{self.context!r}.mpf('{self}')"

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        return decimals.format_exactly(self.value, spec, self.__str__)

    def __reduce__(self) -> tuple[Any, ...]:
        return unpickle, (self.context, self.value)

    def __copy__(self) -> Number:
        return self

    def __deepcopy__(self, memo: Any) -> Number:
        return self

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        return self.context.numpy_ufunc(ufunc, method, inputs, options)


def as_method(name: str) -> Callable[[Number], Number]:
    """A method that applies NumPy's function of this name."""
    return named(name, lambda self: getattr(import_module("numpy"), name)(self))


# In an array of objects, NumPy looks for each function as a method of the elements.
NUMPY_METHODS = "sqrt exp log log10 sin cos tan arcsin arccos arctan sinh cosh tanh arcsinh arccosh arctanh"
for _name in NUMPY_METHODS.split():
    setattr(Number, _name, as_method(_name))
numbers.Real.register(Number)


def unpickle(context: Home, value: Value) -> Number:
    """Rebuild a pickled number. Stored pickles hold this function's path."""
    return context.mpf.holding(value)


def number_class(context: Home) -> NumberClass:
    """A context's own number type in Python, with its four operations bound in for speed."""
    cls = type("mpf", (Number,), {"__slots__": ("value",), "context": context})
    for name, method in OPERATORS.items():
        bind_operator(cls, f"__{method}__", context.operations[name])
    return cls


def bind_operator(cls: type[Number], method: str, operation: Operation) -> None:
    """Give a class an operator that goes straight to the operation when both operands are of that class."""
    inherited = getattr(Number, method)

    def forward(self: Number, other: Operand) -> Number:
        if type(other) is not cls:
            return inherited(self, other)
        result = new(cls)
        result.value = operation(self.value, other.value)
        return result

    setattr(cls, method, forward)
