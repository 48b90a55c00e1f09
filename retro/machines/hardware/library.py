"""The routines that every machine's compiler built from its instructions."""

from collections.abc import Callable

from ..faults import DomainError
from .arithmetic import Arithmetic, Value
from .integers import Int, Kit, Scaled

Operation = Callable[[Value, Value], Value]


class Library:
    """A compiler's routines. Unlike a rule, a routine may branch and raise."""

    compiler = ""  # its name, if the library is not simply the one that goes with the hardware's rules
    has_own_functions = False  # if not, exp, ln, sin, cos, atan and real powers are the exact values, rounded once
    # The routines that give a single real, and have no loop whose length depends on their arguments.
    real_routines: tuple[str, ...] = ("negate", "sqrt", "ln", "positive_ln")

    # A routine reaches the machine only through these, which an engine supplies.
    arithmetic: Arithmetic
    kit: Kit
    one: Value
    unpack: Callable[[Value], Scaled]
    pack: Callable[[Int, Int], Value]
    add: Operation
    subtract: Operation
    multiply: Operation
    divide: Operation

    @property
    def function_mode(self) -> str:
        """The mode in which a function's exact value is rounded, where the library has no routine of its own."""
        return self.arithmetic.mode

    def negate(self, x: Value) -> Value:
        m, e = self.unpack(x)
        return self.pack(-m, e)

    def sqrt(self, x: Value) -> Value:
        if x < 0:
            raise DomainError("square root of a negative number")
        if not x:
            return x
        return self.pack(*self.sqrt_rule(self.kit, *self.unpack(x)))

    def sqrt_rule(self, k: Kit, m: Int, e: Int) -> Scaled:
        """The square root of a positive number. Like the hardware's rules it never branches, and so serves arrays."""
        return self.arithmetic.sqrt(k, m, e)

    def library_sqrt(self, x: Value) -> Value:
        """The root that a FORTRAN listing gets. It is `sqrt`, unless that library's own routine is known."""
        return self.sqrt(x)

    def integer_power(self, x: Value, n: int) -> Value:
        """Raise x to the power n by repeated squaring, from the lowest bit of n, rounding each product."""
        if n < 0:
            return self.divide(self.one, self.integer_power(x, -n))
        result = None
        while n:
            if n & 1:
                result = x if result is None else self.multiply(result, x)
            n >>= 1
            if n:
                x = self.multiply(x, x)
        return self.one if result is None else result

    def power_through_logarithm(self, x: Value, y: Value) -> Value:
        """Raise x to a real power as ALGOL 60 defines it, by exp(y ln x), even where y is a whole number."""
        if x < 0:
            raise DomainError("real power of a negative number")
        if not x:
            if y <= 0:
                raise DomainError("zero to a power that is not positive")
            return x
        return self.exp(self.multiply(self.ln(x), y))

    def ln(self, x: Value) -> Value:
        if x < 0:
            raise DomainError("logarithm of a negative number")
        if not x:
            raise DomainError("logarithm of zero")
        return self.positive_ln(x)

    def positive_ln(self, x: Value) -> Value:
        raise NotImplementedError

    def exp(self, x: Value) -> Value:
        raise NotImplementedError


class NearestLibrary(Library):
    """A library whose square root and functions give the nearest number, whatever the hardware's own rounding."""

    compiler = "unknown"

    @property
    def function_mode(self) -> str:
        return self.arithmetic.load_mode

    def sqrt_rule(self, k: Kit, m: Int, e: Int) -> Scaled:
        return self.arithmetic.rounded_root(k, m, e, self.function_mode)
