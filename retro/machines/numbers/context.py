"""A machine as an mpmath context: the way in and out of its numbers, and its functions."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial
from random import Random
from typing import TYPE_CHECKING, Any

from ...support.errors import shorten
from .. import decimals
from ..engines import core
from ..engines.processor import FUNCTIONS, FURTHER, OF_TWO, Processor, flushing
from ..engines.shortcuts import HARDWARE
from ..faults import DomainError, MachineError, MachineOverflow, MachineUnderflow
from ..hardware.arithmetic import Arithmetic, Value
from ..hardware.integers import signed
from .algorithms import Algorithms
from .home import Home, Watcher
from .number import Number, number_class
from .pickling import Label, in_place_of, label_classes, named
from .wide import wide_class

if TYPE_CHECKING:
    from .array import Array

MOST_LITERALS = 1000  # that are remembered, since a port reads its constants at every call


def exact_value(x: Any) -> int | float | Fraction:
    """The value of anything that `mpf` accepts."""
    if isinstance(x, Number):
        return x.value
    if isinstance(x, str):
        return decimals.parse(x)
    if isinstance(x, Decimal):
        return decimals.finite(x)
    if isinstance(x, numbers.Integral):
        return int(x)
    if hasattr(x, "_mpf_") and not hasattr(x, "precision"):  # gmpy2's is wrong for zero, so take its ratio
        sign, m, e, bits = x._mpf_
        if not m and e:
            raise DomainError(f"no machine can hold {x}")
        return signed(int(m), sign) * Fraction(2) ** max(-20_000 - bits, min(e, 20_000))
    if hasattr(x, "as_integer_ratio"):
        try:
            return Fraction(*map(int, x.as_integer_ratio()))
        except (OverflowError, ValueError):
            raise DomainError(f"no machine can hold {x}") from None
    if isinstance(x, numbers.Complex) or hasattr(x, "_mpc_"):
        raise TypeError("the machines have no complex numbers")
    raise TypeError(f"cannot make a machine number from {shorten(x)}")


def function_called(name: str) -> Callable[..., Any]:
    return named(name, lambda ctx, x: ctx._function(name, x))


class Context(Algorithms):
    """One machine. Get it from `retro.machine(name)`."""

    def __init__(
        self,
        arithmetic: Arithmetic,
        processor: type[Processor],
        seed: int | None,
        watcher: Watcher | None = None,
        *,
        built_in: bool = False,
        language: str | None = None,
    ) -> None:
        self.arithmetic = arithmetic
        self.name = arithmetic.name
        self.seed = seed  # None unless the rounding is stochastic
        self.language = language  # None unless `context_for` gave it another library than the machine's usual one
        self.watcher = watcher
        self.processor = processor(arithmetic, Random(seed or 0))
        self.operations: dict[str, Callable[..., Value]] = {
            **{name: getattr(self.processor, name) for name in HARDWARE},
            **{
                name: self.processor.explained(name)
                for name in (*FUNCTIONS, *FURTHER, *OF_TWO, "negate", "power", "integer_power", "nthroot")
            },
            "literal": self.processor.explained("literal"),
            "read": self.processor.explained("read"),
            "load": self._load,
        }
        if watcher:
            self.operations = {name: watcher(name, function) for name, function in self.operations.items()}
        self._exact_integers = -1 if watcher else 2**arithmetic.precision  # a watcher sees every load
        self._hold = type(self.processor.zero)
        # The faster kinds of number know the built-in rules only, and pass no watcher.
        self.core: Any = core.join(self.processor, Number, self.operations) if built_in else None
        is_wide = built_in and arithmetic.precision > 53 and seed is None
        self.mpf: Any = self.core.number if self.core else (wide_class if is_wide else number_class)(self)
        self.mpf.context = self
        self._literals: dict[str, Number] = {}
        self.zero: Any = self.mpf.holding(self.processor.zero)
        self.one: Number = self.mpf.holding(self.processor.one)
        self.eps: Number = self.mpf.holding(arithmetic.pack(1, 1 - arithmetic.precision))
        super().__init__()
        label_classes(self, Label.unique(self.name, language, seed))
        for name in FUNCTIONS:  # each falls back on the method that it hides
            if self.core or is_wide:
                function = self.core.function if self.core else self.mpf.function
                fast = partial(function, core.OPERATIONS.index(name) if self.core else name)
                setattr(self, name, in_place_of(getattr(self, name), fast))

    def watched(self, watcher: Watcher) -> Context:
        """A twin of this machine whose every operation goes through `watcher`. This one stays as fast as it was."""
        return Context(self.arithmetic, type(self.processor), self.seed, watcher, language=self.language)

    def __repr__(self) -> str:
        if self.language:
            return f"retro.machines.context_for('{self.name}', '{self.language}')"
        if self.name in ("kdf9", "icl1900", "cdc3300", "binary32", "binary64"):
            return f"retro.{self.name}"
        return f"retro.machine('{self.name}'" + (")" if self.seed is None else f", seed={self.seed})")

    def __setstate__(self, state: Any) -> None:
        self.processor.kit.random.setstate(state)

    # The way in

    def _load(self, x: Any) -> Value:
        value = x if type(x) is float and math.isfinite(x) else exact_value(x)
        try:
            return self.processor.load(value)
        except MachineError as error:
            if isinstance(error, MachineUnderflow) and flushing.get():
                return self.processor.zero
            shown = f"an integer of {x.bit_length()} bits" if isinstance(x, int) else shorten(x)
            raise self.processor.fault(error, "mpf", shown) from None

    def nearest(self, x: Any) -> Value:
        """The value of `mpf(x)`."""
        if type(x) is int and abs(x) <= self._exact_integers:
            return self._hold(x)
        return self.operations["load"](x)

    def operand(self, x: Any) -> Value | None:
        """The value of x beside one of this machine's numbers, or None if x is no scalar."""
        if type(x) is int or type(x) is float:
            return self.nearest(x)
        if isinstance(x, Number):
            self.require_same(x.context)
            return x.value
        if hasattr(x, "_mpf_"):
            raise TypeError(f"cannot mix {self.name} with mpmath's numbers; convert one with mpf()")
        if isinstance(x, numbers.Number):
            return self.nearest(x)
        if getattr(x, "shape", None) == () and getattr(x, "dtype", None) == "bool":
            return self.nearest(int(x))
        return None

    def require_same(self, other: Home) -> None:
        """Refuse the numbers of another machine, of another seed, or of this machine under another compiler."""
        if (other.name, other.seed, other.language) != (self.name, self.seed, self.language):
            raise TypeError(f"cannot mix numbers of {self!r} and {other!r}; convert one with mpf()")

    def convert(self, x: Any, strings: bool = True) -> Number:
        """As `mpf`, but for implicit use: it refuses the numbers of another machine or of mpmath."""
        if type(x) is self.mpf:
            return x
        value = self.operand(x)
        return self.mpf(x) if value is None else self.mpf.holding(value)

    def literal(self, text: str) -> Number:
        """A number as the machine's compiler read it, or the nearest where that is unknown."""
        text = str(text)
        number = self._literals.get(text)
        if number is None:
            number = self.mpf.holding(self.operations["literal"](text))
            if not self.watcher and len(self._literals) < MOST_LITERALS:
                self._literals[text] = number
        return number

    def from_word(self, word: Any) -> Any:
        """The number in a word. A word that is not in normal form gives the same value in normal form."""
        if getattr(word, "ndim", 0) > 0:
            return self.from_words(word)
        word = operator.index(word)
        if not 0 <= word < 2**self.arithmetic.word_bits:
            raise ValueError(f"{word:#o} does not fit the {self.arithmetic.word_bits}-bit word of {self.name}")
        if not self.arithmetic.holds_number(word):
            raise DomainError(f"{word:#o} stands for overflow, infinity or NaN on {self.name}, not for a number")
        try:
            return self.mpf.holding(self.arithmetic.pack(*self.arithmetic.decode(word)))
        except MachineError as error:
            raise self.processor.fault(error, "from_word", f"{word:#o}") from None

    def array(self, values: Any) -> Array:
        """A vectorised array of this machine's numbers, each the nearest to the value given."""
        from .array import load_array

        return load_array(self, values)

    def from_words(self, words: Any) -> Array:
        from .array import array_from_words

        return array_from_words(self, words)

    def numpy_ufunc(self, ufunc: Any, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
        from .dispatch import apply_ufunc

        return apply_ufunc(self, ufunc, method, inputs, options)

    def numpy_function(self, function: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
        from .dispatch import apply_function

        return apply_function(self, function, arguments, options)

    # The way out

    def to_word(self, x: Any) -> Any:
        if getattr(x, "ndim", 0) > 0:
            return self.to_words(x)
        m, e = self.arithmetic.unpack(self.convert(x).value)
        return self.arithmetic.encode(m, e) if m else 0

    def to_words(self, values: Any) -> Any:
        """The words of an array, as a uint64 array."""
        from .array import as_array

        return as_array(self, values).to_words()

    def octal(self, x: Any) -> str:
        """The word as octal digits, at its full width."""
        return f"{self.to_word(x):0{-(-self.arithmetic.word_bits // 3)}o}"

    def write(self, x: Any, layout: str) -> str:
        """What Whetstone ALGOL's write printed for a layout such as -d.ddde+nd or -nddd.dd."""
        return self.processor.write(self.convert(x).value, layout)

    def entier(self, x: Any) -> int:
        """ALGOL's floor, which fails where the integer has more bits than a real."""
        whole = math.floor(self.convert(x))
        if not -(2**self.prec) <= whole < 2**self.prec:
            raise self.processor.fault(MachineOverflow("overflow"), "entier", self.convert(x).value)
        return whole

    def to_integer(self, x: Any) -> int:
        """What ALGOL gives on assigning a real to an integer: floor(x + 1/2), exactly."""
        return self.entier(x) + (self.convert(x).value % 1 >= 0.5)

    # Functions

    def _function(self, name: str, *arguments: Any) -> Any:
        if any(type(x) is not self.mpf and getattr(x, "ndim", 0) > 0 for x in arguments):
            from .array import as_array

            first, *others = (as_array(self, x) for x in arguments)
            return first.apply(name, *others)
        return self.mpf.holding(self.operations[name](*[self.convert(x).value for x in arguments]))

    def sqrt(self, x: Any) -> Any:
        return self._function("sqrt", x)

    def exp(self, x: Any) -> Any:
        return self._function("exp", x)

    def ln(self, x: Any) -> Any:
        return self._function("ln", x)

    def sin(self, x: Any) -> Any:
        return self._function("sin", x)

    def cos(self, x: Any) -> Any:
        return self._function("cos", x)

    def atan(self, x: Any) -> Any:
        return self._function("atan", x)

    asin, acos, sinh, cosh, tanh, asinh, acosh, atanh = map(function_called, FURTHER)

    def nthroot(self, x: Any, n: Any) -> Any:
        """Rounded once for a whole n, unless the machine has its own functions. Then it is their x ** (1 / n)."""
        if self.processor.has_own_functions or n % 1:
            return super().nthroot(x, n)
        self.fdiv(1, n)  # refuses n = 0, and a seeded stream moves on as far as it does for x ** (1 / n)
        return self.mpf.holding(self.operations["nthroot"](self.convert(x).value, int(n)))

    def atan2(self, y: Any, x: Any) -> Any:
        return self._function("atan2", y, x)

    def hypot(self, x: Any, y: Any) -> Any:
        return self._function("hypot", x, y)
