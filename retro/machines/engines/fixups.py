"""What an operation gives in place of a fault, for a run that goes on after one. docs/manual/faults.md has the table.

The rules follow the "standard fix-up" of IBM's FORTRAN library, and are the same on every machine. Only Python's engine
needs them, since the others decline whatever would fault.
"""

from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar

from ..faults import DomainError, MachineOverflow, MachineUnderflow
from ..hardware.arithmetic import Arithmetic, Value
from ..hardware.library import Library

Routine = Callable[..., Value]
# Is told a fault's cause, and given a function that words its details. That is slow, and is seldom needed.
FaultCounter = Callable[[str, Callable[[], str]], None]
# While this holds a counter, a fault that has a fix-up is counted and not raised. Each thread has its own.
fault_counter: ContextVar[FaultCounter | None] = ContextVar("fault_counter", default=None)

# The operations that have a fix-up. A numeral that is out of range has none, in a listing or in its data.
FIXED_UP = frozenset(
    {"add", "subtract", "multiply", "divide", "negate", "conversion", "power", "integer_power"}
    | {"sqrt", "exp", "ln", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh"}
    | {"hypot", "erf", "erfc", "gamma", "log_gamma"}
)


def largest(arithmetic: Arithmetic, is_negative: bool = False) -> Value:
    """The largest number of one sign. In two's complement the negative one is a unit larger."""
    m = 2**arithmetic.precision - 1
    if is_negative:
        m = ~m if arithmetic.twos_complement else -m
    return arithmetic.pack(m, arithmetic.max_exponent - arithmetic.precision)


def fixed_up(
    library: Library, error: ArithmeticError, name: str, operands: tuple[Value, ...], routine: Routine | None
) -> Value:
    """The result of an operation in FIXED_UP that has raised this error. A function or a power has its routine."""
    arithmetic = library.arithmetic
    if routine and name in ("power", "integer_power"):
        return power(library, error, name, routine, *operands)
    if isinstance(error, MachineUnderflow) or (name == "divide" and not operands[0]):
        return zero(arithmetic)
    if routine and isinstance(error, DomainError):
        return outside_domain(library, name, routine, *operands)
    if routine and name == "atan":  # Whetstone's squares its argument. A smaller one gives a right angle too
        return routine(arithmetic.pack(1 if operands[0] > 0 else -1, 60))
    return largest(arithmetic, overflows_downwards(name, *operands))


def overflows_downwards(name: str, a: Value, b: Value = None) -> bool:
    """Whether a result that is too large to hold is negative."""
    match name:
        case "add":
            return a < -b
        case "subtract":
            return a < b
        case "multiply" | "divide":
            return (a < 0) != (b < 0)
        case "negate":
            return a > 0
        case "conversion" | "sinh":
            return a < 0
        case "gamma":
            return a < 0 and a // 1 % 2 == 1
    return False


def outside_domain(library: Library, name: str, routine: Routine, x: Value) -> Value:
    """The value of a function at an argument for which it has none."""
    arithmetic = library.arithmetic
    if name in ("asin", "acos"):
        return zero(arithmetic)
    if name in ("sin", "cos"):  # of an angle too large to reduce
        return library.sqrt(arithmetic.pack(1, -1))
    if name in ("gamma", "log_gamma"):  # at a pole
        return largest(arithmetic)
    if not x:  # its logarithm
        return largest(arithmetic, is_negative=True)
    return routine(magnitude(arithmetic, x))


def power(library: Library, error: ArithmeticError, name: str, routine: Routine, x: Value, y: Value) -> Value:
    arithmetic = library.arithmetic
    if not x:  # and y is not positive
        return zero(arithmetic)
    if isinstance(error, DomainError):  # x is negative
        x = magnitude(arithmetic, x)
        with suppress(MachineOverflow):
            return routine(x, y)
    limit = largest(arithmetic, is_negative=x < 0 and y % 2 == 1)
    if (abs(x) > 1) == (y > 0):
        return limit
    if name == "integer_power" and y < 0:  # x ** -y has overflowed, and its reciprocal is taken last
        with suppress(MachineUnderflow):
            return library.divide(library.one, limit)
    return zero(arithmetic)


def magnitude(arithmetic: Arithmetic, x: Value) -> Value:
    """The nearest that the machine has to abs(x)."""
    return min(abs(x), largest(arithmetic))


def zero(arithmetic: Arithmetic) -> Value:
    return arithmetic.pack(0, 0)
