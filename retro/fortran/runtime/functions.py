"""The operations behind the library's functions. There is a class for each kind of argument."""

import operator
from collections.abc import Callable

from ...listings import Failure
from ...listings.counting import Steps
from ...listings.faults import fail_or_give
from ...machines import Number
from ..dialects import Dialect
from ..kinds import Type
from . import integers
from .characters import padded
from .complexes import Complex, ComplexFunctions
from .lengths import Length, Lengths
from .special import SPECIAL, special_function
from .storage import Datum

Function = Callable[..., Datum]

# Where the compiled core does not run these, they count as several steps, or an endless loop could take minutes to
# reach the limit.
SLOW_OPERATIONS = ("sqrt", "log10", "tan", "asin", "acos", "atan2", "sinh", "cosh", "tanh")
STEPS_FOR_SLOW_OPERATION = 8
STEPS_FOR_COMPLEX_OPERATION = 30
STEPS_FOR_SPECIAL_FUNCTION = 100


class IntrinsicFunctions:
    """The operations of one run."""

    def __init__(self, lengths: Lengths, dialect: Dialect, steps: Steps, narrow: Callable[[int], int]) -> None:
        self.steps = steps
        self.lengths = lengths
        self.by_type: dict[Type, object] = {
            Type.INTEGER: IntegerFunctions(narrow if dialect.word.product_bits else None),
            Type.REAL: RealFunctions(lengths.single, dialect),
            Type.DOUBLE: RealFunctions(lengths.double, dialect),
            Type.COMPLEX: ComplexFunctions(lengths.single.ctx),
            Type.DOUBLE_COMPLEX: ComplexFunctions(lengths.double.ctx),
            Type.CHARACTER: CharacterFunctions(),
        }

    def function(self, operation: str, type_: Type) -> Function:
        """An operation that `intrinsics` names, for arguments of one type."""
        function: Function = getattr(self.by_type[type_], operation)
        if operation in SPECIAL:
            extra_steps = STEPS_FOR_SPECIAL_FUNCTION
        elif type_.is_complex and operation not in ("imag", "conjugate"):
            extra_steps = STEPS_FOR_COMPLEX_OPERATION
        elif operation in SLOW_OPERATIONS and not self.lengths.of(type_).ctx.core:
            extra_steps = STEPS_FOR_SLOW_OPERATION
        else:
            return function

        def charged(*arguments: Datum) -> Datum:
            self.steps.charge(extra_steps)
            return function(*arguments)

        return charged


class OrderedFunctions:
    """Those that are the same for integers and reals."""

    zero: Datum = 0
    abs, max, min = abs, max, min

    def sign(self, a: Datum, b: Datum) -> Datum:
        return -abs(a) if b < self.zero else abs(a)

    def dim(self, a: Datum, b: Datum) -> Datum:
        return a - b if a > b else self.zero


class IntegerFunctions(OrderedFunctions):
    def __init__(self, narrow: Callable[[int], int] | None) -> None:
        """`narrow` checks an operand of a division, where that cannot take a whole word."""
        self.mod: Function = (lambda a, b: integers.remainder(narrow(a), narrow(b))) if narrow else integers.remainder

    def character(self, code: int) -> str:
        if not 0 <= code <= 255:
            raise Failure("no such character", detail=f"CHAR({code}), where a code is from 0 to 255")
        return chr(code)


class RealFunctions(OrderedFunctions):
    product = operator.mul
    pair = Complex

    def __init__(self, length: Length, dialect: Dialect) -> None:
        ctx = length.ctx
        self.length = length
        self.zero = length.zero
        self.mod = self.rounded_remainder if dialect.remainder_is_rounded else self.exact_remainder
        has_own_root = "library_sqrt" in ctx.processor.real_routines
        self.sqrt: Function = ctx.routine("sqrt") if has_own_root else ctx.sqrt
        self.exp, self.log = ctx.exp, ctx.ln
        self.sin, self.cos, self.asin, self.acos = ctx.sin, ctx.cos, ctx.asin, ctx.acos
        self.atan, self.atan2 = ctx.atan, ctx.atan2
        self.sinh, self.cosh, self.tanh = ctx.sinh, ctx.cosh, ctx.tanh
        # A context makes these two from other functions, and then ALOG10(1000.) may be less than 3.
        self.tan, self.log10 = ctx.routine("tan"), ctx.routine("log10")
        self.erf, self.erfc = special_function("erf", length), special_function("erfc", length)
        self.gamma, self.log_gamma = special_function("gamma", length), special_function("log_gamma", length)

    def aint(self, x: Number) -> Number:
        return self.length.of_integer(int(x))

    def anint(self, x: Number) -> Number:
        """The nearest whole number. A half goes away from zero."""
        top, bottom = x.as_integer_ratio()
        whole = (2 * abs(top) + bottom) // (2 * bottom)
        return self.length.of_integer(-whole if x < 0 else whole)

    def rounded_remainder(self, a: Number, b: Number) -> Number:
        return a - self.aint(a / b) * b

    def exact_remainder(self, a: Number, b: Number) -> Number:
        if not b:
            return fail_or_give(a, Failure("division by zero", detail=f"MOD({a}, {b})"))
        magnitude = abs(a) % abs(b)
        return -magnitude if a < 0 else magnitude


def comparison(test: Callable[[str, str], bool]) -> Callable[[object, str, str], bool]:
    return lambda self, a, b: test(*padded(a, b))


class CharacterFunctions:
    len = len
    lge, lgt, lle, llt = map(comparison, (operator.ge, operator.gt, operator.le, operator.lt))

    def index(self, text: str, part: str) -> int:
        return text.find(part) + 1

    def code(self, text: str) -> int:
        return ord(text[:1] or " ")
