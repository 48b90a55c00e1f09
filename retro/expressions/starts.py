"""A start that is an expression, such as pi/4. Each machine works it out for itself."""

import decimal
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from algol_ports.run import Context, Real

from ..machines.registry import yardstick
from ..support.errors import InputError, shorten
from ..support.magnitudes import exact
from .evaluation import Equations, Evaluator
from .instructions import Op, StoredProgram
from .scope import Scope
from .tokens import plain_number

BITS = 256  # in which the true value is worked out
DIGITS = decimal.Context(prec=40)  # of it that are kept


class WorkedStart(str):
    """One unknown's start, given by an expression.

    As text it is the true value in decimals, so whatever needs only that value can take it for a typed number.
    """

    typed: str
    expression: Equations  # its only program, with the problem's constants


def compile_start(unknown: str, given: object, scope: Scope, constants: tuple[StoredProgram, ...]) -> str:
    """One unknown's start: a number in its plain spelling, or else a WorkedStart."""
    if not isinstance(given, str):  # a date, say, whose text would pass for a subtraction
        return plain_number(given)
    with suppress(InputError):
        return plain_number(given)
    label = f"the start of {unknown} is not a number or an expression in the constants"
    program = scope.compile(label, given)
    if any(op in (Op.UNKNOWN, Op.PARAMETER) for op, _ in program):
        raise InputError(f"the start of {unknown}, {shorten(given)}, may use constants, but no unknown or parameter")
    expression = Equations(programs=(program,), constants=constants, has_parameter=False)
    try:
        value = true_value(expression)
    except ArithmeticError as error:
        cause = str(error).partition(f" on p{BITS}")[0]
        raise InputError(f"the start of {unknown}, {shorten(given)}, has no value: {cause}") from None
    start = WorkedStart(f"{DIGITS.divide(value.numerator, value.denominator):g}")
    start.typed, start.expression = given.strip(), expression
    return start


def true_value(expression: Equations) -> Fraction:
    """An expression's value to many digits. One that shrinks as the precision grows, such as sin(pi), is zero."""
    coarse, fine = (exact(value_on(yardstick(bits), expression)) for bits in (BITS, 2 * BITS))
    return Fraction(0) if abs(fine) * 2 ** (BITS // 4) < abs(coarse) else fine


def value_on(ctx: Context, expression: Equations) -> Real:
    return Evaluator(expression, ctx).run(expression.programs[0], g=None, x=[])


def start_on(ctx: Context, start: Sequence[str]) -> list[Real | str]:
    """A start for a method on one machine. Expressions are worked out there, and numbers are left for it to read."""
    return [value_on(ctx, value.expression) if isinstance(value, WorkedStart) else value for value in start]


def start_as_typed(start: Sequence[str]) -> list[str]:
    return [value.typed if isinstance(value, WorkedStart) else str(value) for value in start]
