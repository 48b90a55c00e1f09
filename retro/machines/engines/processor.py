"""A machine's operations on exact values, in Python. This is the reference for the other engines."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import lru_cache
from random import Random

from mpmath import libmp

from ...moved import RetiredMethod
from .. import decimals
from ..faults import DomainError, MachineError, MachineOverflow, MachineUnderflow
from ..hardware.arithmetic import Arithmetic, Mode, Value
from ..hardware.cdc_algol import CdcAlgolLibrary, kept_of_literal
from ..hardware.ibm_fortran import IbmLibrary
from ..hardware.integers import signed
from ..hardware.library import Library, NearestLibrary, Operation
from ..hardware.vax import VaxLibrary
from ..hardware.whetstone import WhetstoneLibrary
from . import elementary
from .cells import Cells
from .elementary import GUARD, Function, Raw
from .fixups import FIXED_UP, fault_counter, fixed_up
from .ints import Kit
from .shortcuts import accelerate

SYMBOLS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "power": "**", "integer_power": "**"}
INSTRUCTIONS = ("add", "subtract", "multiply", "divide")
FUNCTIONS = ("sqrt", "exp", "ln", "sin", "cos", "atan")
# No machine's library is known to have had these, so on every machine each is rounded once.
FURTHER = ("asin", "acos", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh")
OF_TWO = ("atan2", "hypot")
# The methods behind `Context.routine`, by the function's name. The context's own functions of these names differ.
ROUTINES = {"sqrt": "library_sqrt", "tan": "tan", "log10": "log10"}
# Both exp(FAR_LOGARITHM) and 2**FAR_EXPONENT are beyond every format's range, and so are their reciprocals.
FAR_LOGARITHM, FAR_EXPONENT = 20_000, 30_000

flushing = ContextVar("flushing", default=False)


@contextmanager
def underflow_gives_zero() -> Iterator[None]:
    """In this block, and in this thread alone, even a machine that faults on underflow gives zero."""
    token = flushing.set(True)
    try:
        yield
    finally:
        flushing.reset(token)


class Processor(Library):
    """A machine's operations, with the best possible functions and literals, for use where the originals are lost."""

    kit: Kit
    library_class: type[Library] = Library  # the part of it that the compiled core is translated from
    only_language = ""  # if it is one language's compiler. Any other then gets `UnknownCompiler`

    def __init__(self, arithmetic: Arithmetic, random: Random) -> None:
        self.arithmetic = arithmetic
        self.kit = Kit(random)
        self.cells = Cells(arithmetic, self.kit)
        self.load_mode = arithmetic.load_mode
        self.unpack = arithmetic.unpack
        self.pack = arithmetic.pack
        self.zero = arithmetic.pack(0, 0)
        self.one = arithmetic.pack(1, 0)
        # These are the steps of routines. A fault in one is the whole routine's, and so is not fixed up on the way.
        self.add, self.subtract, self.multiply, self.divide = (
            accelerate(arithmetic, name, self.by_rule(name)) for name in INSTRUCTIONS
        )

    def instruction(self, name: str) -> Operation:
        """One of the four operations, as a program itself performs it."""
        return accelerate(self.arithmetic, name, self.by_rule(name, self.recovered))

    def by_rule(self, name: str, after_fault: Callable[..., Value] | None = None) -> Operation:
        """One of the four operations, with no shortcut. `after_fault` takes the place of `flushed`."""
        rule, kit = getattr(self.arithmetic, name), self.kit
        after_fault = after_fault or self.flushed
        unpack, pack = self.arithmetic.unpack, self.arithmetic.pack

        def operation(a: Value, b: Value) -> Value:
            if not b and name == "divide":
                return after_fault(ZeroDivisionError("division by zero"), name, a, b)
            ma, ea = unpack(a)
            mb, eb = unpack(b)
            m, e = rule(kit, ma, ea, mb, eb)
            try:
                return pack(m, e)
            except MachineOverflow as error:
                return after_fault(error, name, a, b)

        return operation

    def explained(self, name: str, routine: Callable[..., Value] | None = None) -> Callable[..., Value]:
        """The method of this name, or else a routine, with faults that name its arguments and not some step inside."""
        function = routine or getattr(self, name)

        def call(*operands: Value) -> Value:
            try:
                return function(*operands)
            except ArithmeticError as error:
                return self.recovered(error, name, *operands, routine=function)

        return call

    def recovered(
        self, error: ArithmeticError, name: str, *operands: Value, routine: Callable[..., Value] | None = None
    ) -> Value:
        """Count a fault and give its fix-up, if the run goes on after faults. Otherwise do as `flushed` does."""
        count = fault_counter.get()
        if not count or name not in FIXED_UP:
            return self.flushed(error, name, *operands)
        result = fixed_up(self, error, name, operands, routine)
        count(getattr(error, "cause", str(error)), lambda: f"{self.spell(name, *operands)} gave {self.text(result)}")
        return result

    def flushed(self, error: ArithmeticError, name: str, *operands: Value) -> Value:
        """Give zero for an underflow inside `underflow_gives_zero`, and otherwise raise the fault."""
        if isinstance(error, MachineUnderflow) and flushing.get():
            return self.zero
        raise self.fault(error, name, *operands) from None

    def fault(self, error: ArithmeticError, name: str, *operands: Value) -> ArithmeticError:
        """The same error, with the machine, the operation and its operands in the message."""
        cause = getattr(error, "cause", str(error))  # one that a step inside has explained keeps its first cause
        detail = f"{self.spell(name, *operands)} on {self.arithmetic.name}"
        if isinstance(error, MachineError) and error.advice:
            detail += f": {error.advice}"
        explained = type(error)(f"{cause} in {detail}")
        # It may be Python's own ZeroDivisionError, and so these are not a class's attributes.
        vars(explained).update(cause=cause, operation=name, detail=detail, has_fix_up=name in FIXED_UP)
        return explained

    def spell(self, name: str, *operands: Value) -> str:
        """An operation as a formula."""
        if name == "conversion":  # its operand is no number of this machine's, and may be of any size
            return f"conversion({decimals.format_exactly(Fraction(*operands), '.9g')})"
        shown = [str(x) if isinstance(x, int | str) else self.text(x) for x in operands]
        if name not in SYMBOLS:
            return f"{name}({', '.join(shown)})"
        bracketed = [f"({text})" if text.startswith("-") else text for text in shown]
        return f" {SYMBOLS[name]} ".join(bracketed)

    # Conversions

    def load(self, number: int | float | Fraction) -> Value:
        """The nearest machine value."""
        return self.converted(number, self.load_mode)

    def converted(self, number: int | float | Fraction, mode: str) -> Value:
        """A number as a machine value, rounded in a mode."""
        top, bottom = number.as_integer_ratio()
        e = top.bit_length() - bottom.bit_length() - self.arithmetic.precision - 3  # which leaves guard bits
        magnitude, rest = divmod(abs(top) << max(-e, 0), bottom << max(e, 0))
        if rest:
            magnitude |= 1  # the sticky bit
        return self.rounded(signed(magnitude, top < 0), e, mode)

    def rounded(self, m: int, e: int, mode: str) -> Value:
        """The value of m * 2**e, rounded in a mode. m may be of any length."""
        spare = max(m.bit_length() - self.arithmetic.precision - GUARD, 0)
        kept = abs(m) >> spare
        if (kept << spare) != abs(m):
            kept |= 1  # the sticky bit
        m, e = self.arithmetic.round(self.kit, signed(kept, m < 0), e + spare, mode)
        return self.arithmetic.pack(m, e)

    def text(self, value: Value) -> str:
        """The shortest decimal that loads as this value."""
        return decimals.shortest(value, self.load)

    def literal(self, text: str) -> Value:
        """A number in a program's listing."""
        return self.load(decimals.parse(text))

    def read(self, text: str) -> Value:
        """A number in a program's data."""
        return self.load(decimals.parse(text))

    def digits(self, magnitude: Value, n: int, places: int | None) -> tuple[int, int]:
        """Up to n digits, as an integer, and the power of ten of the last. The exact value is rounded half up."""
        first = decimals.exact(magnitude).adjusted()
        last = first - n + 1
        if places is not None:
            last = max(last, -places)
        whole = int(Fraction(magnitude) / Fraction(10) ** last + Fraction(1, 2))
        if whole >= 10**n:  # the rounding has carried into a new digit
            return whole // 10, last + 1
        return whole, last

    def write(self, value: Value, layout: str) -> str:
        raise NotImplementedError(f"the output routine of {self.arithmetic.name} is unknown; use format(x, spec)")

    # Operations. A function's value is rounded once, from the exact one.

    def negate(self, x: Value) -> Value:
        if self.arithmetic.twos_complement and not 1e-30 < abs(x) < 1e30:  # the range is lopsided at its ends
            return super().negate(x)
        return -x if x else x

    def power(self, x: Value, y: Value) -> Value:
        if not x:
            if y < 0:
                raise ZeroDivisionError("division by zero")
            return self.zero if y else self.one
        if x < 0 and y % 1:
            raise DomainError("fractional power of a negative number")
        ln_x = libmp.mpf_log(self.as_raw(abs(x)), 53)
        ln_result = libmp.to_float(libmp.mpf_mul(ln_x, self.as_raw(y), 53))
        far = self.far_out(ln_result, negative=x < 0 and y % 2 == 1)
        return self.rounded_once(elementary.power, x, y) if far is None else far

    def nthroot(self, x: Value, n: int) -> Value:
        if not x:
            return self.power(x, self.one if n > 0 else -self.one)
        if x < 0 and n % 2 == 0:
            raise DomainError("fractional power of a negative number")
        m, e = elementary.nthroot(self.arithmetic.precision, self.as_raw(abs(x)), n)
        return self.rounded(signed(m, x < 0), e, self.function_mode)

    def exp(self, x: Value) -> Value:
        far = self.far_out(x)
        return self.rounded_once(elementary.exp, x) if far is None else far

    def positive_ln(self, x: Value) -> Value:
        return self.rounded_once(elementary.ln, x)

    def sin(self, x: Value) -> Value:
        return self.rounded_once(elementary.sin, x)

    def cos(self, x: Value) -> Value:
        return self.rounded_once(elementary.cos, x)

    def tan(self, x: Value) -> Value:
        return self.rounded_once(elementary.tan, x)

    def log10(self, x: Value) -> Value:
        if x <= 0:
            self.ln(x)  # which raises the fault
        return self.rounded_once(elementary.log10, x)

    def atan(self, x: Value) -> Value:
        return self.rounded_once(elementary.atan, x)

    def asin(self, x: Value) -> Value:
        return self.within(abs(x) <= 1, elementary.asin, x)

    def acos(self, x: Value) -> Value:
        return self.within(abs(x) <= 1, elementary.acos, x)

    def acosh(self, x: Value) -> Value:
        return self.within(x >= 1, elementary.acosh, x)

    def atanh(self, x: Value) -> Value:
        return self.within(abs(x) < 1, elementary.atanh, x)

    def asinh(self, x: Value) -> Value:
        return self.rounded_once(elementary.asinh, x)

    def sinh(self, x: Value) -> Value:
        far = self.far_out(abs(x), negative=x < 0)
        return self.rounded_once(elementary.sinh, x) if far is None else far

    def cosh(self, x: Value) -> Value:
        far = self.far_out(abs(x))
        return self.rounded_once(elementary.cosh, x) if far is None else far

    def tanh(self, x: Value) -> Value:
        return self.rounded_once(elementary.tanh, x)

    def atan2(self, y: Value, x: Value) -> Value:
        return self.rounded_once(elementary.atan2, y, x)

    def hypot(self, x: Value, y: Value) -> Value:
        return self.rounded_once(elementary.hypot, x, y)

    def within(self, is_in_domain: bool, function: Function, x: Value) -> Value:
        """Apply a function, or raise its fault if x is outside its domain."""
        if not is_in_domain:
            raise DomainError("no real result")
        return self.rounded_once(function, x)

    def as_raw(self, x: Value) -> Raw:
        """A value as mpmath's low-level functions take it."""
        return libmp.from_man_exp(*self.arithmetic.unpack(x))

    def far_out(self, logarithm: Value, negative: bool = False) -> Value | None:
        """Overflow or underflow at once if a result's logarithm puts it far outside the range. Otherwise give None."""
        if abs(logarithm) < FAR_LOGARITHM:
            return None
        e = FAR_EXPONENT if logarithm > 0 else -FAR_EXPONENT
        return self.rounded(signed(1, negative), e, self.function_mode)

    def rounded_once(self, function: Function, *arguments: Value) -> Value:
        m, e = function(self.arithmetic.precision, *map(self.as_raw, arguments))
        return self.rounded(m, e, self.function_mode)

    elementary = RetiredMethod("processor_elementary")


class UnknownCompiler(NearestLibrary, Processor):
    """Nearest literals and correctly rounded functions, on a machine that had its own in another language."""

    kit: Kit
    library_class = NearestLibrary


class CdcAlgol(CdcAlgolLibrary, Processor):
    """The literals, functions and powers of CDC's ALGOL."""

    kit: Kit
    library_class = CdcAlgolLibrary
    only_language = "algol"

    def literal(self, text: str) -> Value:
        return self.load(kept_of_literal(decimals.parse(text)))


class IbmCompiler(IbmLibrary, Processor):
    """Chopped numerals and the square root, as in IBM's FORTRAN. The other functions are stand-ins."""

    kit: Kit
    library_class = IbmLibrary

    def __init__(self, arithmetic: Arithmetic, random: Random) -> None:
        super().__init__(arithmetic, random)
        vars(self)["library_root"] = lru_cache(1024)(self.library_root)  # a program often takes the same roots again

    def literal(self, text: str) -> Value:
        return self.converted(decimals.parse(text), Mode.TOWARD_ZERO)

    read = literal


class VaxCompiler(VaxLibrary, Processor):
    """The square root of VMS's FORTRAN. The other functions are stand-ins."""

    kit: Kit
    library_class = VaxLibrary


class Whetstone(WhetstoneLibrary, Processor):
    """The KDF9's own functions, literals and printed digits."""

    kit: Kit
    library_class = WhetstoneLibrary
    only_language = "algol"

    def literal(self, text: str) -> float:
        if re.search("nan|inf", text, re.IGNORECASE):
            Processor.literal(self, text)  # which explains that no machine holds it
        return super().literal(text)

    def write(self, value: float, layout: str) -> str:
        try:
            return super().write(value, layout)
        except OverflowError:
            raise ValueError(f"{self.text(value)} does not fit the layout {layout}") from None
