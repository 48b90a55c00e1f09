"""Conversions and operators, on operands that are already translated. A type that is known here is not tested."""

from ...listings import Failure, Position
from ...listings.cautions import Caution
from ...listings.templates import Operand, expression, named_integer
from ..failures import FailureNumber
from ..kinds import ARITHMETIC, Type
from ..values import Value
from .state import State, TypedCode

# Python's operator for each of the Report's that it has. The logical ones always evaluate both of their operands.
IN_PYTHON = {
    "+": "+",
    "-": "-",
    "×": "*",
    "<": "<",
    "≤": "<=",
    "=": "==",
    "≥": ">=",
    ">": ">",
    "≠": "!=",
    "∧": "&",
    "∨": "|",
    "≡": "==",
    "⊃": "<=",  # false ≤ true, so an implication is a comparison
}
NOUNS = {
    Type.INTEGER: "an integer",
    Type.REAL: "a real",
    Type.NUMBER: "a number",
    Type.BOOLEAN: "true or false",
    Type.LABEL: "a label",
}
SMALL = 2**30 - 1  # Python compares integers up to this far faster than larger ones


def applied(
    pattern: str, left: TypedCode, right: TypedCode, type_: Type, position: Position, **holes: Operand
) -> TypedCode:
    """Fill a pattern that has the holes LEFT and RIGHT, and gives a result of this type."""
    return TypedCode(expression(pattern, position, LEFT=left.code, RIGHT=right.code, **holes), type_, position)


def convert(
    value: TypedCode, wanted: Type | None, state: State, on_overflow: FailureNumber = FailureNumber.ROUNDING_OVERFLOW
) -> Operand:
    """Code that gives the value in the wanted type. It is a slip if that can never be done."""
    position = value.position
    if wanted is None or wanted is value.type or wanted is Type.ANY:
        return value.code
    if value.type is Type.BOOLEAN and wanted is Type.INTEGER:
        slip_in_assignment("expected an integer, but this gives true or false", position, state)
        value = value._replace(type=Type.ANY)
    are_both_arithmetic = value.type in ARITHMETIC and wanted in ARITHMETIC
    if not are_both_arithmetic and value.type is not Type.ANY:
        raise position.error(f"expected {NOUNS[wanted]}, but this gives {NOUNS[value.type]}")
    if are_both_arithmetic and wanted is Type.NUMBER:
        return value.code
    if wanted is Type.INTEGER:  # 4.2.4: a real is rounded
        pattern = state.pattern(shown="integer(VALUE)", run="integer(VALUE, FAILURE)")
        return expression(pattern, position, VALUE=value.code, FAILURE=int(on_overflow))
    if value.type is not Type.INTEGER:  # the runtime has a conversion that is named after each type
        return expression("CONVERSION(VALUE)", position, CONVERSION=str(wanted), VALUE=value.code)
    if state.is_for_reading and value.constant is not None:
        return named_integer(value.constant, f"{value.constant}.0", position)
    return expression(state.pattern(shown="real(VALUE)", run="mpf(VALUE)"), position, VALUE=value.code)


def slip_in_assignment(cause: str, position: Position, state: State) -> None:
    """Refuse the listing, or only warn if the dialect lets it run until the slip is reached."""
    if not state.dialect.assignments_checked_when_reached:
        raise position.error(cause)
    caution = Caution(position, f"{cause}; the run fails if it gets here")
    if caution not in state.warnings:
        state.warnings.append(caution)


def common_type(first: Type, second: Type, state: State) -> Type:
    """The type of a conditional expression. If the two cannot agree, converting the second will report it."""
    types = {first, second}
    if types <= ARITHMETIC and Type.REAL in types and not state.dialect.conditionals_keep_type:
        return Type.REAL
    if Type.ANY in types:
        return Type.ANY
    if first is not second and first in ARITHMETIC:
        return Type.NUMBER
    return first


def negation(value: TypedCode, position: Position, state: State) -> TypedCode:
    if value.constant is not None:
        return value._replace(code=-value.constant)
    pattern = "-VALUE" if value.type is Type.REAL else state.pattern(shown="-VALUE", run="negate(VALUE)")
    return TypedCode(expression(pattern, position, VALUE=value.code), value.type, position)


def relation(symbol: str, left: TypedCode, right: TypedCode, position: Position, state: State) -> TypedCode:
    """3.4.5. Whetstone found a relation of reals from the sign of their difference."""
    are_integers = left.type is right.type is Type.INTEGER
    if state.dialect.relations_subtract and not are_integers and right.constant != 0:
        state.comparisons[position] = None  # which of Whetstone's numbers belongs to each relation is not known
        return applied(f"LEFT - RIGHT {IN_PYTHON[symbol]} 0", left, right, Type.BOOLEAN, position)
    return applied(f"LEFT {IN_PYTHON[symbol]} RIGHT", left, right, Type.BOOLEAN, position)


def arithmetic(symbol: str, left: TypedCode, right: TypedCode, position: Position, state: State) -> TypedCode:
    """3.3.4: an arithmetic operator, whose operands are known to be numbers."""
    types = (left.type, right.type)
    if symbol == "/":  # 3.3.4.2: the quotient is real, whatever the operands are
        if right.type is not Type.REAL:
            left = left._replace(code=convert(left, Type.REAL, state))
        return applied("LEFT / RIGHT", left, right, Type.REAL, position)
    if symbol == "÷":  # 3.3.4.2: it is defined only for two integers
        if state.installation.divides_whole_reals:
            left, right = as_whole_number(left, state), as_whole_number(right, state)
        elif Type.REAL in types:
            raise position.error("÷ needs two integers, and one of these is real")
        return applied("quotient(LEFT, RIGHT)", left, right, Type.INTEGER, position)
    if symbol == "↑":
        return power(left, right, position)
    # 3.3.4.1: a sum, difference or product is an integer if both operands are, and otherwise real.
    plain = f"LEFT {IN_PYTHON[symbol]} RIGHT"
    if Type.REAL in types:
        return applied(plain, left, right, Type.REAL, position)
    if Type.NUMBER in types:
        pattern = state.pattern(shown=plain, run="operate(SYMBOL, LEFT, RIGHT)")
        return applied(pattern, left, right, Type.NUMBER, position, SYMBOL=state.names.constant(symbol))
    if state.is_for_reading:
        return applied(plain, left, right, Type.INTEGER, position)
    return checked_operation(symbol, left, right, position, state)


def as_whole_number(operand: TypedCode, state: State) -> TypedCode:
    """An operand of ÷ as an integer. A real is never rounded to make one."""
    if operand.type is Type.INTEGER:
        return operand
    pattern = state.pattern(shown="integer(VALUE)", run="integer(CHECK(VALUE))")
    code = expression(pattern, operand.position, VALUE=operand.code, CHECK=state.names.constant(checked_as_whole))
    return TypedCode(code, Type.INTEGER, operand.position)


def checked_as_whole(value: Value) -> Value:
    if value.as_integer_ratio()[1] != 1:
        raise Failure("a real operand of ÷", FailureNumber.REAL_IN_INTEGER_DIVISION, f"{value} is not a whole number")
    return value


def power(base: TypedCode, exponent: TypedCode, position: Position) -> TypedCode:
    """3.3.4.3: a positive integer exponent keeps the type of the base, and is defined for every base."""
    if exponent.constant is not None and exponent.constant > 0:
        pattern = "LEFT ** RIGHT" if base.type is Type.REAL else "power(LEFT, RIGHT)"
        return applied(pattern, base, exponent, base.type, position)
    type_ = Type.REAL if Type.REAL in (base.type, exponent.type) else Type.NUMBER
    return applied("power(LEFT, RIGHT)", base, exponent, type_, position)


def checked_operation(symbol: str, left: TypedCode, right: TypedCode, position: Position, state: State) -> TypedCode:
    """Add, subtract or multiply two integers. A large result is worked out again, where a failure can name both."""
    names = state.names
    holes = {"RESULT": names.fresh("result"), "SYMBOL": names.constant(symbol)}
    if left.is_simple and right.is_simple:
        in_line = f"LEFT {IN_PYTHON[symbol]} RIGHT"
        checked = "operate(SYMBOL, LEFT, RIGHT)"
    else:  # each operand must be evaluated only once
        in_line = f"(KEPT_LEFT := LEFT) {IN_PYTHON[symbol]} (KEPT_RIGHT := RIGHT)"
        checked = "operate(SYMBOL, KEPT_LEFT, KEPT_RIGHT)"
        holes |= {"KEPT_LEFT": names.fresh("left"), "KEPT_RIGHT": names.fresh("right")}
    pattern = f"RESULT if (RESULT := {in_line}) < {SMALL} and RESULT > {-SMALL} else {checked}"
    return applied(pattern, left, right, Type.INTEGER, position, **holes)
