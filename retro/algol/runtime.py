"""What translated code calls: conversions, the checks that need a value, and the store."""

import math
import operator
from collections.abc import Sequence
from typing import Any, NoReturn

from ..listings import Failure
from ..listings.limits import MAX_STORE, Steps, Store
from ..machines import Context
from .dialects import Dialect
from .syntax import Formal
from .values import Actual, Array, Bounds, Jump, Label, Procedure, Switch

INTEGER_FAILURES = {"+": 72, "-": 73, "×": 74, "↑": 83}
OPERATIONS = {"+": operator.add, "-": operator.sub, "×": operator.mul}


def shown(value: Any) -> str:
    return "a label" if isinstance(value, Label) else "no value" if value is None else str(value).lower()


class Runtime:
    """The translated code sees each public attribute as a global name."""

    def __init__(self, ctx: Context, dialect: Dialect) -> None:
        self.ctx, self.dialect = ctx, dialect
        self.mpf, self.zero, self.limit = ctx.mpf, ctx.zero, 2**dialect.integer_bits
        self.steps = Steps()
        self.arrays = Store(self.steps)
        self.charge = self.steps.charge

    # Conversions

    def number(self, value: Any) -> Any:
        if type(value) is int or type(value) is self.mpf:
            return value
        raise Failure("a value of another type", 4, f"a number was needed, and there is {shown(value)}")

    def real(self, value: Any) -> Any:
        return value if type(value) is self.mpf else self.mpf(self.number(value))

    def integer(self, value: Any, failure: int = 6) -> int:
        """floor(x + 1/2), exactly."""
        if type(self.number(value)) is int:
            return value
        top, bottom = value.as_integer_ratio()
        return self.in_range((2 * top + bottom) // (2 * bottom), failure, value)

    def entier(self, value: Any) -> int:
        return self.in_range(math.floor(value), 98, value)

    def in_range(self, whole: int, failure: int, origin: Any) -> int:
        if not -self.limit <= whole < self.limit:
            raise Failure("integer overflow", failure, f"{origin} as an integer")
        return whole

    def boolean(self, value: Any) -> bool:
        if type(value) is not bool:
            raise Failure("a value of another type", 2, f"true or false was needed, and there is {shown(value)}")
        return value

    def label(self, value: Any) -> Label | None:
        if value is not None and type(value) is not Label:
            raise Failure("a value of another type", 4, f"a label was needed, and there is {shown(value)}")
        return value

    def convert(self, value: Any, type_: str | None) -> Any:
        return getattr(self, type_)(value) if type_ else value

    # Operations whose operands may be integers

    def overflow(self, symbol: str, a: int, b: int) -> NoReturn:
        raise Failure("integer overflow", INTEGER_FAILURES[symbol], f"{a} {symbol} {b}")

    def operate(self, symbol: str, a: Any, b: Any) -> Any:
        result = OPERATIONS[symbol](a, b)
        return self.overflow(symbol, a, b) if type(result) is int and not -self.limit <= result < self.limit else result

    def negate(self, a: Any) -> Any:
        return self.operate("-", 0, a) if type(a) is int else -a

    def quotient(self, a: Any, b: Any) -> int:
        if type(a) is not int or type(b) is not int:
            raise Failure("a real operand of ÷", 48, f"{a} ÷ {b}")
        if not b:
            raise Failure("division by zero", 49, f"{a} ÷ {b}")
        floors = (a < 0) == (b < 0) or (self.dialect.quotient_floors and abs(a) >= abs(b))
        whole = a // b if floors else -(-a // b)
        return whole if whole < self.limit else self.in_range(whole, 49, f"{a} ÷ {b}")

    def power(self, a: Any, b: Any) -> Any:
        """3.3.4.3. What the Report leaves undefined fails, on every machine."""
        if type(b) is not int:
            if a < 0 or (not a and b <= 0):
                raise Failure("an undefined power", 80 if a else 81, f"{a} ↑ {b}")
            return self.real(a) ** b
        if not a and b <= 0:
            raise Failure("division by zero" if b else "an undefined power", 84 if b else 82, f"{a} ↑ {b}")
        if type(a) is not int or b < 0:
            return self.real(a) ** b
        if (abs(a) > 1 and b > 64) or not -self.limit <= a**b < self.limit:
            self.overflow("↑", a, b)
        return a**b

    # Jumps

    def jump(self, label: Label | None) -> None:
        """None comes of a switch index out of range, which makes a dummy statement."""
        if label:
            raise Jump(label)

    def choose(self, switch: Actual, index: int) -> Label | None:
        if not isinstance(switch, Switch):
            raise Failure("a parameter of another type", 20, "a switch was needed")
        if 1 <= index <= len(switch.elements):
            self.steps.tick()
            return switch.elements[index - 1]()
        if self.dialect.is_strict:
            raise Failure("switch index out of range", 43, f"{index} is not from 1 to {len(switch.elements)}")
        return None

    # Arrays

    def array(self, type_: str, bounds: Bounds, old: Array | None = None) -> Array:
        """With `old`, it is an own array, and keeps the elements that are still within its bounds."""
        if old and old.bounds == list(bounds):
            return old
        if self.dialect.is_strict and (wrong := [f"{low}:{high}" for low, high in bounds if low > high]):
            raise Failure("lower bound above upper", 33, wrong[0])
        size = math.prod(max(high - low + 1, 0) for low, high in bounds)
        if not self.arrays.make_room(size):
            raise Failure("store full", 1, f"the arrays may hold {MAX_STORE:,} elements in all")
        array = Array.__new__(Array).lay_out(bounds, type_, {"real": self.zero, "integer": 0, "boolean": False}[type_])
        self.arrays.hold(array, size)
        for subscripts in filter(array.holds, old.subscripts()) if old else ():
            self.charge(4)
            array[subscripts] = old[subscripts]  # type: ignore[index]
        return array

    def view(self, array: Any, rank: int) -> tuple[Any, ...]:
        """The data, its size and origin, and each stride and pair of bounds. No subscripts fit the view of a misfit."""
        if not isinstance(array, Array) or len(array.bounds) != rank:
            return [], 0, 0, *(1, 1, 0) * rank
        shape = (each for stride, pair in zip(array.strides, array.bounds) for each in (stride, *pair))
        return array.data, len(array.data), array.origin, *shape

    def outside(self, name: str, array: Any, *subscripts: int) -> NoReturn:
        element = f"{name}[{', '.join(map(str, subscripts))}]"
        if not isinstance(array, Array):
            raise Failure("a parameter of another type", 20, f"{element} needs an array")
        bounds = f"{element}, where the bounds are [{', '.join(f'{low}:{high}' for low, high in array.bounds)}]"
        if len(subscripts) != len(array.bounds):
            raise Failure("wrong number of subscripts", 37, bounds)
        raise Failure("subscript out of range", 38, bounds)

    # Parameters

    def bind(self, formal: Formal, actual: Any) -> Any:
        """What a procedure's body gets for an actual parameter."""
        if formal.kind == "any" or (formal.kind in ("variable", "label") and not formal.by_value):
            return actual
        if formal.kind in ("variable", "label"):
            return self.convert(actual.get() if formal.type else actual.destination(), formal.type or "label")
        if actual.kind != formal.kind:
            detail = f"{formal.name} is specified {formal.kind}, and the actual is of the kind {actual.kind}"
            raise Failure("a parameter of another type", 20 if formal.kind == "array" else 23, detail)
        if formal.kind == "array" and formal.by_value:
            copy = self.array(formal.type or "real", actual.bounds)
            self.charge(len(copy.data) // 4)
            copy.data[:] = (self.convert(each, formal.type) for each in actual.data)
            return copy
        is_loose = formal.kind == "procedure" and not self.dialect.is_strict
        if actual.type != formal.type and not (
            is_loose and (not formal.type or {actual.type, formal.type} == {"real", "integer"})
        ):
            wanted, found = formal.type or "with no type", actual.type or "of none"
            detail = f"{formal.name} is specified {wanted}, and the actual is {found}"
            raise Failure("a parameter of another type", 20 if formal.kind == "array" else 24, detail)
        return actual

    def call(self, procedure: Actual, actuals: Sequence[Actual]) -> Any:
        if not isinstance(procedure, Procedure):
            raise Failure("a parameter of another type", 23, "a procedure was needed")
        return procedure.call(actuals)

    def locate(self, actual: Actual, formal: Formal) -> tuple[Any, Any, str | None]:
        """Where an assignment to a name parameter goes, and the type there."""
        is_exact = self.dialect.names_take_specified_type and formal.type
        if is_exact and (actual.kind, actual.type) != ("expression", formal.type):
            found = f"is {actual.type}" if actual.kind == "expression" and actual.type else "is no variable"
            detail = f"{formal.name} is specified {formal.type}, and its actual {found}"
            raise Failure("assignment to a name parameter of another type", 7 + (formal.type == "integer"), detail)
        return *actual.locate(), actual.type

    def store(self, place: tuple[Any, Any, str | None], value: Any) -> Any:
        container, key, type_ = place
        container[key] = value = self.convert(value, type_)
        return value
