"""Constants, conversions, and operators on values that are already translated.

In mixed mode each operation takes the type of its own two operands, so in A*B*D the first product is single.
"""

from ...listings import Position, checks
from ...listings.literals import Literal
from ...listings.templates import Operand, expression, statements
from .. import syntax
from ..kinds import Type, common_type
from ..runtime.storage import MINUS_ZERO, short_value
from .state import UnitState, Value

SIGNS = {"+": "A + B", "-": "A - B", "*": "A * B", "/": "A / B", "**": "A ** B"}
INTEGER_SIGNS = SIGNS | {"/": "quotient(A, B)", "**": "integer_power(A, B)"}
RELATIONS = {".LT.": "A < B", ".LE.": "A <= B", ".EQ.": "A == B", ".NE.": "A != B", ".GT.": "A > B", ".GE.": "A >= B"}
CONNECTIVES = {".AND.": "A and B", ".OR.": "A or B", ".EQV.": "(not A) == (not B)", ".NEQV.": "(not A) != (not B)"}
EAGER_CONNECTIVES = CONNECTIVES | {".AND.": "bool(A) & bool(B)", ".OR.": "bool(A) | bool(B)"}


def length_name(type_: Type) -> str:
    """The name at run time of the `Length` of a real or complex type."""
    return "double" if type_.part is Type.DOUBLE else "single"


def zero(type_: Type, position: Position) -> Operand:
    if type_.is_complex:
        return expression("Complex(ZERO, ZERO)", position, ZERO=zero(type_.part, position))
    if type_.is_real:
        return "double_zero" if type_ is Type.DOUBLE else "zero"
    return False if type_ is Type.LOGICAL else 0


def literal(text: str, type_: Type, position: Position, unit: UnitState) -> Value:
    """A real constant, which the machine converts once for the whole run."""
    if (text, type_) not in unit.literal_names:
        name = unit.literal_names[text, type_] = unit.names.fresh("literal")
        unit.literals[type_][name] = Literal(text, position)
        numeral = f"{text}.0" if text.lstrip("-").isdigit() else text
        numeral = f"({numeral})" if text.startswith("-") and type_ is Type.REAL else numeral
        unit.names.shown[name] = f"double({numeral})" if type_ is Type.DOUBLE else numeral
    return Value(unit.literal_names[text, type_], type_)


def octal(node: syntax.OctalConstant, type_: Type, unit: UnitState) -> Value:
    """An octal constant as the bits of a value of some type. It is never converted, as an integer would be."""
    position = node.position
    if type_.is_complex or type_ is Type.CHARACTER:
        raise position.error(f"an octal constant for {type_} is not supported")
    if type_.is_real:
        if not node.bits:
            return Value(zero(type_, position), type_)
        holes = {"TYPE": unit.constant(type_), "DIGITS": unit.constant(node.digits), "MARK": unit.constant(node.mark)}
        code = expression("from_octal(TYPE, DIGITS, MARK)", position, **holes)
        return Value(unit.made_once("octal", code, position), type_)
    needed, room = node.bits.bit_length(), type_.bits(unit.dialect.word)
    if needed > room:
        raise position.error(f"this octal constant needs {needed} bits, but {type_} has {room}")
    integer = unit.dialect.word.integer_in(node.bits)
    if node.bits and not integer:
        unit.setup += statements("warn(TEXT)", position, TEXT=unit.constant(MINUS_ZERO))
    return Value(short_value(type_, node.bits) if type_.is_short else integer, type_.full)


def library_function(operation: str, type_: Type, unit: UnitState, shown_as: str = "") -> str:
    """Python's name for an operation of `runtime.functions`."""
    if (operation, type_) not in unit.library_functions:
        position = unit.scope.unit.position
        holes = {"OPERATION": unit.constant(operation), "TYPE": unit.constant(type_)}
        code = expression("library_function(OPERATION, TYPE)", position, **holes)
        unit.library_functions[operation, type_] = unit.made_once("function", code, position, shown_as or operation)
    return unit.library_functions[operation, type_]


# Conversions


def in_word(value: Value, position: Position, unit: UnitState) -> Operand:
    """A value's code, with any integer cut to a word. Sums and products can wait, as their last bits are right."""
    if not value.may_overflow:
        return value.code
    return checks.in_range("word", unit.dialect.word.largest, value.code, position, unit.names)


def narrow(code: Operand, position: Position, unit: UnitState) -> Operand:
    """An integer in a product, a quotient or a conversion, which is checked if those could not take a whole word."""
    return expression("narrow(VALUE)", position, VALUE=code) if unit.dialect.word.product_bits else code


def converted(value: Value, type_: Type, position: Position, unit: UnitState) -> Operand:
    """The code for a value in another type, as assignment converts it."""
    if value.text is None:
        type_ = type_.full  # it is shortened as it is stored
    if value.type is type_:
        return in_word(value, position, unit)
    if value.text is not None:
        code = expression("from_text(TYPE, TEXT)", position, TYPE=unit.constant(type_), TEXT=value.code)
        return unit.made_once("hollerith", code, position)
    if not (value.type.is_number and type_.is_number):
        wanted = "a number" if type_.is_number else f"a {type_} value"
        raise position.error(f"expected {wanted}, but this is {value.type}")
    return converted_number(value, type_, position, unit)


def converted_number(value: Value, type_: Type, position: Position, unit: UnitState) -> Operand:
    if isinstance(value.code, int) and type_.is_real:
        return literal(str(value.code), type_, position, unit).code
    holes = {"VALUE": in_word(value, position, unit), "LENGTH": length_name(type_)}
    if value.type.is_complex and type_.is_complex:
        return expression("complex_in(LENGTH, VALUE)", position, **holes)
    if value.type.is_complex:
        real_part = Value(expression("VALUE.real", position, **holes), value.type.part)
        return converted(real_part, type_, position, unit)
    if type_.is_complex:
        real = converted(value, type_.part, position, unit)
        return expression("Complex(REAL, ZERO)", position, REAL=real, ZERO=zero(type_.part, position))
    if type_ is Type.INTEGER:
        return expression("integer_part(VALUE)", position, **holes)
    if value.type is Type.INTEGER:
        holes["VALUE"] = narrow(holes["VALUE"], position, unit)
        return expression("LENGTH.of_integer(VALUE)", position, **holes)
    return expression("LENGTH.of_real(VALUE)", position, **holes)


def numbers(operator: str, a: Value, b: Value, position: Position, unit: UnitState) -> tuple[Value, Value]:
    """Two operands that must be numbers. Text beside a number is Hollerith of that number's type."""
    if a.text is not None and b.type.is_number:
        a = Value(converted(a, b.stored_type, position, unit), b.type)
    elif b.text is not None and a.type.is_number:
        b = Value(converted(b, a.stored_type, position, unit), a.type)
    for operand in (a, b):
        if not operand.type.is_number:
            raise position.error(f"expected numbers on both sides of {operator}, but one is {operand.type}")
    return a, b


# Operators


def signed(sign: str, value: Value, position: Position, unit: UnitState) -> Value:
    if not value.type.is_number:
        raise position.error(f"expected a number after {sign}, but it is {value.type}")
    if sign == "+":
        return value
    if isinstance(value.code, int) and unit.dialect.word.least <= -value.code <= unit.dialect.word.largest:
        return Value(-value.code, value.type, is_short=value.is_short)
    return Value(
        expression("-A", position, A=value.code), value.type, value.type is Type.INTEGER, is_short=value.is_short
    )


def arithmetic(sign: str, a: Value, b: Value, position: Position, unit: UnitState) -> Value:
    a, b = numbers(sign, a, b, position, unit)
    type_ = common_type(a.type, b.type)
    if type_ is Type.INTEGER:
        return integer_arithmetic(sign, a, b, position, unit)._replace(is_short=a.is_short and b.is_short)
    is_integer_power = sign == "**" and b.type is Type.INTEGER
    left = converted(a, type_, position, unit)
    right = converted(b, b.type if is_integer_power else type_, position, unit)
    if sign == "**" and type_.is_complex:
        power = library_function("integer_power" if is_integer_power else "power", type_, unit)
        return Value(expression("POWER(A, B)", position, POWER=power, A=left, B=right), type_)
    return Value(expression(SIGNS[sign], position, A=left, B=right), type_)


def integer_arithmetic(sign: str, a: Value, b: Value, position: Position, unit: UnitState) -> Value:
    word = unit.dialect.word
    can_wait = sign not in ("/", "**") and not word.keeps_sign
    left, right = (operand.code if can_wait else in_word(operand, position, unit) for operand in (a, b))
    if sign == "/":
        left, right = narrow(left, position, unit), narrow(right, position, unit)
    code: Operand = expression(INTEGER_SIGNS[sign], position, A=left, B=right)
    if sign in ("*", "**"):
        code = narrow(code, position, unit)
    divides_by_positive = sign == "/" and isinstance(b.code, int) and 0 < b.code <= word.largest
    return Value(code, Type.INTEGER, may_overflow=not divides_by_positive)


def relation(operator: str, a: Value, b: Value, position: Position, unit: UnitState) -> Value:
    if a.type is Type.CHARACTER and b.type is Type.CHARACTER:
        left: Operand = expression("(texts := padded(A, B))[0]", position, A=a.code, B=b.code)
        right: Operand = expression("texts[1]", position)
    elif operator in (".EQ.", ".NE.") and are_bytes(a, b):
        left, right = (converted(operand, Type.SHORT_LOGICAL, position, unit) for operand in (a, b))
    else:
        if Type.LOGICAL in (a.type, b.type) and operator in (".EQ.", ".NE."):
            raise position.error(f"expected numbers on both sides of {operator}; LOGICAL values need .EQV. or .NEQV.")
        a, b = numbers(operator, a, b, position, unit)
        type_ = common_type(a.type, b.type)
        if type_.is_complex and operator not in (".EQ.", ".NE."):
            raise position.error("expected .EQ. or .NE., since complex numbers have no order")
        left, right = converted(a, type_, position, unit), converted(b, type_, position, unit)
    return Value(expression(RELATIONS[operator], position, A=left, B=right), Type.LOGICAL)


def are_bytes(a: Value, b: Value) -> bool:
    """Whether each is a LOGICAL*1 or text. Decks kept characters in that type, so its whole byte is compared."""
    return all(operand.stored_type is Type.SHORT_LOGICAL or operand.text is not None for operand in (a, b))


def connective(operator: str, a: Value, b: Value, position: Position, is_eager: bool) -> Value:
    """Unless it is eager, the second operand is left out where the first settles the result."""
    for operand in (a, b):
        if operand.type is not Type.LOGICAL:
            raise position.error(f"expected LOGICAL values on both sides of {operator}, but one is {operand.type}")
    pattern = (EAGER_CONNECTIVES if is_eager else CONNECTIVES)[operator]
    if operator in (".EQV.", ".NEQV.") and are_bytes(a, b):
        pattern = "A == B" if operator == ".EQV." else "A != B"
    return Value(expression(pattern, position, A=a.code, B=b.code), Type.LOGICAL)


def concatenation(a: Value, b: Value, position: Position, unit: UnitState) -> Value:
    left, right = (converted(operand, Type.CHARACTER, position, unit) for operand in (a, b))
    return Value(expression("joined(A, B)", position, A=left, B=right), Type.CHARACTER)
