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
from ..engines import core, wide
from ..engines.fixups import fault_counter
from ..engines.processor import FUNCTIONS, FURTHER, INSTRUCTIONS, OF_TWO, ROUTINES, Processor, flushing
from ..faults import DomainError, MachineError, MachineOverflow, MachineUnderflow
from ..hardware.arithmetic import Arithmetic, Value
from ..hardware.integers import signed
from .algorithms import Algorithms
from .home import Home, NumberClass, NumberOrArray, Operand, Watcher
from .neighbours import next_after, unit_in_last_place
from .number import Number, number_class
from .pickling import Label, in_place_of, label_classes, named
from .wide import wide_class

if TYPE_CHECKING:
    from .array import Array

MOST_LITERALS = 1000  # that are remembered, since a port reads its constants at every call
BEYOND_EVERY_EXPONENT = 20_000  # a power of two beyond this only overflows or underflows, and is slow to make


def exact_value(x: Operand) -> int | float | Fraction:
    """The value of anything that `mpf` accepts."""
    if isinstance(x, Number):
        return x.value
    if isinstance(x, str):
        return decimals.parse(x)
    if isinstance(x, Decimal):
        return decimals.finite(x)
    if isinstance(x, numbers.Integral):
        return int(x)
    if hasattr(x, "_mpf_") and not hasattr(x, "precision"):  # mpmath's. gmpy2's `_mpf_` is wrong for zero.
        sign, m, e, bits = x._mpf_
        if not m and e:  # an infinity or a NaN
            raise DomainError(f"no machine can hold {x}")
        e = max(-BEYOND_EVERY_EXPONENT - bits, min(e, BEYOND_EVERY_EXPONENT))
        return signed(int(m), sign) * Fraction(2) ** e
    if hasattr(x, "as_integer_ratio"):
        try:
            return Fraction(*map(int, x.as_integer_ratio()))
        except (OverflowError, ValueError):
            raise DomainError(f"no machine can hold {x}") from None
    if isinstance(x, numbers.Complex) or hasattr(x, "_mpc_"):
        raise TypeError("the machines have no complex numbers")
    raise TypeError(f"cannot make a machine number from {shorten(x)}")


def is_array(x: Operand) -> bool:
    """Whether it is a NumPy or machine array with at least one axis. NumPy itself is not imported to ask."""
    return getattr(x, "ndim", 0) > 0


def function_called(name: str) -> Callable[..., NumberOrArray]:
    """The method of `Context` for a function of one argument."""
    return named(name, lambda ctx, x: ctx._function(name, x))


class Context(Algorithms):
    """One machine's arithmetic, as an mpmath context. Get it from `retro.machine`, and do not make it yourself.

    ``ctx.mpf(x)`` makes the nearest number, and ``ctx.array(values)`` an array. Each operation on those is rounded as
    the machine rounded it. The context has mpmath's functions, such as ``sqrt``, ``findroot`` and ``quad``.

    Parameters
    ----------
    arithmetic : Arithmetic
        The format and the rules of its instructions.
    processor : type
        What supplies its literals and functions.
    seed : int or None
        For stochastic rounding.
    watcher : callable, optional
        It is given each operation, to wrap. See `watched`.
    built_in : bool, optional
        Only the registry passes it. It allows the faster engines.
    language : str, optional
        Only the registry passes it, for a machine under another language's compiler.

    Attributes
    ----------
    name : str
        By which `retro.machine` gives it.
    prec : int
        The bits of a number's fraction.
    eps : Number
        The gap between 1 and the next number.

    Raises
    ------
    MachineOverflow, MachineUnderflow, DomainError, ZeroDivisionError
        From an operation that has no result on the machine. No machine has an infinity or a NaN.
    TypeError
        If the numbers of two machines meet.

    Examples
    --------
    >>> from retro import kdf9
    >>> x = kdf9.sqrt(2)
    >>> str(x), kdf9.octal(x), kdf9.nextafter(x, 2) - x == kdf9.ulp(x)
    ('1.414213562373', '2015520236314775', True)
    """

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
        self.operations = self._named_operations()
        self._routines = {
            method: self.processor.explained(name, getattr(self.processor, method)) for name, method in ROUTINES.items()
        }
        self._exact_integers = -1 if watcher else arithmetic.exact_integers  # a watcher sees every load
        self._value_type = type(self.processor.zero)
        self._literals: dict[str, Number] = {}

        # The faster engines know the built-in rules only, and pass no watcher.
        self.core = core.join(self.processor, Number, self.operations | self._routines) if built_in else None
        self.mpf: NumberClass
        if self.core:
            self.mpf = self.core.number
            for name in (*FUNCTIONS, *FURTHER, *OF_TWO):
                self._speed_up(name, partial(self.core.function, core.OPERATIONS.index(name)))
        elif built_in and wide.serves(self.processor):
            self.mpf = wide_class(self)
            for name in FUNCTIONS:
                self._speed_up(name, partial(self.mpf.function, name))
        else:
            self.mpf = number_class(self)
        self.mpf.context = self

        self.zero: Any = self.mpf.holding(self.processor.zero)
        self.one: Number = self.mpf.holding(self.processor.one)
        last_place = arithmetic.digit_bits - arithmetic.precision  # of 1. A toy format may not reach so far down
        self.eps: Number = self.mpf.holding(arithmetic.pack(1, max(last_place, arithmetic.min_exponent - 1)))
        super().__init__()
        label_classes(self, Label.unique(self.name, language, seed))

    def _named_operations(self) -> dict[str, Callable[..., Value]]:
        """Every operation on values, each wrapped by the watcher if there is one."""
        operations: dict[str, Callable[..., Value]] = {name: self.processor.instruction(name) for name in INSTRUCTIONS}
        for name in (*FUNCTIONS, *FURTHER, *OF_TWO, "negate", "power", "integer_power", "nthroot", "literal", "read"):
            operations[name] = self.processor.explained(name)
        operations["load"] = self._load
        if self.watcher:
            return {name: self.watcher(name, operation) for name, operation in operations.items()}
        return operations

    def _speed_up(self, name: str, fast: partial[NumberOrArray]) -> None:
        """Hide a method behind an engine's `fast(method, *operands)`, which falls back on it."""
        setattr(self, name, in_place_of(getattr(self, name), fast))

    def watched(self, watcher: Watcher) -> Context:
        """A twin of this machine whose every operation goes through `watcher`. This one stays as fast as it was."""
        return Context(self.arithmetic, type(self.processor), self.seed, watcher, language=self.language)

    def __repr__(self) -> str:
        if self.language:
            return f"retro.machines.context_for('{self.name}', '{self.language}')"
        if self.name.isidentifier():  # as only a named machine's is
            return f"retro.{self.name}"
        if self.seed is None:
            return f"retro.machine('{self.name}')"
        return f"retro.machine('{self.name}', seed={self.seed})"

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        """Take up a pickled stochastic machine's random numbers where they left off."""
        self.processor.kit.random.setstate(state)

    # The way in

    def _load(self, x: Operand) -> Value:
        value = x if type(x) is float and math.isfinite(x) else exact_value(x)
        try:
            return self.processor.load(value)
        except MachineError as error:
            if isinstance(error, MachineUnderflow) and flushing.get():
                return self.processor.zero
            if fault_counter.get() and not isinstance(x, str):  # text is a number in the data, which has no fix-up
                return self.processor.recovered(error, "conversion", value)
            shown = f"an integer of {x.bit_length()} bits" if isinstance(x, int) else shorten(x)
            raise self.processor.fault(error, "mpf", shown) from None

    def nearest(self, x: Operand) -> Value:
        """The value of `mpf(x)`."""
        if type(x) is int and abs(x) <= self._exact_integers:
            return self._value_type(x)
        return self.operations["load"](x)

    def operand(self, x: Operand) -> Value | None:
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
        if getattr(x, "shape", None) == () and getattr(x, "dtype", None) == "bool":  # NumPy's, which is no Number
            return self.nearest(int(x))
        return None

    def require_same(self, other: Home) -> None:
        """Refuse the numbers of another machine, of another seed, or of this machine under another compiler."""
        if (other.name, other.seed, other.language) != (self.name, self.seed, self.language):
            raise TypeError(f"cannot mix numbers of {self!r} and {other!r}; convert one with mpf()")

    def convert(self, x: Operand, strings: bool = True) -> Number:
        """Make a number as `mpf` does, but refuse one of another machine or of mpmath. It is for implicit use."""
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

    def from_word(self, word: Operand) -> NumberOrArray:
        """The number in a word. A word that is not in normal form gives the same value in normal form."""
        if is_array(word):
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
        """The array of the numbers in some words."""
        from .array import array_from_words

        return array_from_words(self, words)

    def numpy_ufunc(self, ufunc: Any, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
        from .dispatch import apply_ufunc

        return apply_ufunc(self, ufunc, method, inputs, options)

    def numpy_function(self, function: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
        from .dispatch import apply_function

        return apply_function(self, function, arguments, options)

    # The way out

    def to_word(self, x: Operand) -> Any:
        """The word that holds a number, or the words of an array."""
        if is_array(x):
            return self.to_words(x)
        m, e = self.arithmetic.unpack(self.convert(x).value)
        return self.arithmetic.encode(m, e) if m else 0

    def to_words(self, values: Any) -> Any:
        """The words of an array, as a uint64 array."""
        from .array import as_array

        return as_array(self, values).to_words()

    def octal(self, x: Operand) -> str:
        """The word as octal digits, at its full width."""
        width = math.ceil(self.arithmetic.word_bits / 3)
        return f"{self.to_word(x):0{width}o}"

    def write(self, x: Operand, layout: str) -> str:
        """What Whetstone ALGOL's write printed for a layout such as -d.ddde+nd or -nddd.dd."""
        return self.processor.write(self.convert(x).value, layout)

    def ulp(self, x: Operand) -> NumberOrArray:
        """The unit in the last place of x: the gap between its magnitude and the next number above that.

        Near the bottom of the range that underflows, unless the machine has subnormal numbers.
        """
        if is_array(x):
            return self.array([self.ulp(element) for element in x])
        return self.mpf(unit_in_last_place(self.arithmetic, self.convert(x).value))

    def nextafter(self, x: Operand, toward: Operand) -> NumberOrArray:
        """The machine's next number after x, in the direction of `toward`, which may be infinite."""
        if is_array(x):
            targets = toward if is_array(toward) else [toward] * len(x)
            return self.array([self.nextafter(element, target) for element, target in zip(x, targets, strict=True)])
        start = self.convert(x).value
        if isinstance(toward, Number):
            self.require_same(toward.context)
        target = toward if isinstance(toward, float) and math.isinf(toward) else exact_value(toward)
        try:
            return self.mpf.holding(next_after(self.processor, start, target))
        except MachineError as error:
            raise self.processor.fault(error, "nextafter", start, shorten(toward, 30)) from None

    def entier(self, x: Operand) -> int:
        """ALGOL's floor, which fails where the integer has more bits than a real."""
        whole = math.floor(self.convert(x))
        if not -(2**self.prec) <= whole < 2**self.prec:
            raise self.processor.fault(MachineOverflow("overflow"), "entier", self.convert(x).value)
        return whole

    def to_integer(self, x: Operand) -> int:
        """What ALGOL gives on assigning a real to an integer: floor(x + 1/2), exactly."""
        whole = self.entier(x)
        fraction = self.convert(x).value % 1
        return whole + 1 if fraction >= 0.5 else whole

    # Functions

    def _function(self, name: str, *arguments: Operand) -> NumberOrArray:
        """Apply a named operation to numbers, or to each element if an argument is an array."""
        if any(type(x) is not self.mpf and is_array(x) for x in arguments):
            from .array import as_array

            first, *others = (as_array(self, x) for x in arguments)
            return first.apply(name, *others)
        return self.mpf.holding(self.operations[name](*[self.convert(x).value for x in arguments]))

    def sqrt(self, x: Operand) -> NumberOrArray:
        return self._function("sqrt", x)

    def exp(self, x: Operand) -> NumberOrArray:
        return self._function("exp", x)

    def ln(self, x: Operand) -> NumberOrArray:
        return self._function("ln", x)

    def sin(self, x: Operand) -> NumberOrArray:
        return self._function("sin", x)

    def cos(self, x: Operand) -> NumberOrArray:
        return self._function("cos", x)

    def atan(self, x: Operand) -> NumberOrArray:
        return self._function("atan", x)

    asin, acos, sinh, cosh, tanh, asinh, acosh, atanh = map(function_called, FURTHER)

    def nthroot(self, x: Operand, n: Operand) -> NumberOrArray:
        """The nth root, rounded once. It is x ** (1 / n) if n is not whole, or the machine has its own functions."""
        if self.processor.has_own_functions or n % 1:
            return super().nthroot(x, n)
        self.fdiv(1, n)  # refuses n = 0, and a seeded stream moves on as far as it does for x ** (1 / n)
        return self.mpf.holding(self.operations["nthroot"](self.convert(x).value, int(n)))

    def atan2(self, y: Operand, x: Operand) -> NumberOrArray:
        return self._function("atan2", y, x)

    def hypot(self, x: Operand, y: Operand) -> NumberOrArray:
        return self._function("hypot", x, y)

    def routine(self, name: str) -> Callable[[Number], Number]:
        """A FORTRAN library's "sqrt", "tan" or "log10", as a function of one of this machine's numbers.

        The root is the library's own if that is known. The other two are rounded once, and are not quotients.
        """
        method = ROUTINES[name]
        operation = self.watcher(name, self._routines[method]) if self.watcher else self._routines[method]

        def in_python(x: Number) -> Number:
            return self.mpf.holding(operation(x.value))

        return partial(self.core.function, core.OPERATIONS.index(method), in_python) if self.core else in_python
