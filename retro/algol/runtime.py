"""What translated code calls: conversions, the checks that need a value, and the making of arrays."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NoReturn

from ..listings import Failure
from ..listings.counting import Steps
from ..listings.faults import fail_or_give, largest_integer
from ..listings.limits import MAX_STORE, Store
from ..machines import Context, Number
from ..machines.engines.fixups import fault_counter
from ..machines.faults import MachineOverflow, MachineUnderflow
from .dialects import Dialect
from .failures import FailureNumber
from .kinds import SIMPLE_KINDS, Formal, Kind, Type
from .values import (
    Actual,
    Array,
    Bounds,
    Container,
    Element,
    Jump,
    Key,
    Label,
    Name,
    Numeral,
    Procedure,
    Switch,
    Value,
    View,
    element_count,
    outside,
)

OPERATIONS = {"+": operator.add, "-": operator.sub, "×": operator.mul}
INTEGER_OVERFLOWS = {
    "+": FailureNumber.INTEGER_SUM_OVERFLOW,
    "-": FailureNumber.INTEGER_DIFFERENCE_OVERFLOW,
    "×": FailureNumber.INTEGER_PRODUCT_OVERFLOW,
    "↑": FailureNumber.POWER_OVERFLOW,
}
# The failure for an actual that is not what its formal specifies. The number for a Boolean procedure is not known.
WRONG_ACTUALS: dict[tuple[Kind, Type | None], FailureNumber] = {
    (Kind.ARRAY, Type.REAL): FailureNumber.WRONG_ARRAY_OR_SWITCH,
    (Kind.ARRAY, Type.INTEGER): FailureNumber.WRONG_INTEGER_ARRAY,
    (Kind.ARRAY, Type.BOOLEAN): FailureNumber.WRONG_BOOLEAN_ARRAY,
    (Kind.PROCEDURE, None): FailureNumber.NOT_A_PROCEDURE,
    (Kind.PROCEDURE, Type.REAL): FailureNumber.WRONG_REAL_PROCEDURE,
    (Kind.PROCEDURE, Type.INTEGER): FailureNumber.WRONG_INTEGER_PROCEDURE,
}
# A container, a key in it, and the type that it holds. A record would slow each assignment to a name parameter.
Location = tuple[Container, Key, Type | None]


def wrong_type(needed: str, value: Value, number: FailureNumber) -> Failure:
    if isinstance(value, Label):
        found = "a label"
    elif value is None:
        found = "no value"
    else:
        found = str(value).lower()
    return Failure("a value of another type", number, f"{needed} was needed, and there is {found}")


def wrong_parameter(number: FailureNumber | None, detail: str) -> Failure:
    return Failure("a parameter of another type", number, detail)


def undefined_power(number: FailureNumber, base: Value, exponent: Value) -> Failure:
    return Failure("an undefined power", number, f"{base} ↑ {exponent}")


class Runtime:
    """The operations of one run, in one machine's arithmetic and one dialect."""

    def __init__(self, ctx: Context, dialect: Dialect) -> None:
        self.ctx = ctx
        self.dialect = dialect
        self.mpf = ctx.mpf
        self.integer_limit = 2**dialect.integer_bits
        self.steps = Steps()
        self.array_store = Store(self.steps)
        self.initial_values = {Type.REAL: ctx.zero, Type.INTEGER: 0, Type.BOOLEAN: False}
        self.conversions: dict[Type, Callable[[Value], Value]] = {
            Type.REAL: self.real,
            Type.INTEGER: self.integer,
            Type.BOOLEAN: self.boolean,
        }

    def names(self) -> dict[str, object]:
        """All that the translator's patterns may mention, but for `tick`, which is new at each start."""
        callables = [
            *(type, int, range),
            *(Element, Jump, Label, Name, Numeral, Procedure, Switch),
            *(self.number, self.real, self.integer, self.boolean, self.label, self.convert, self.mixed_left_parts),
            *(self.operate, self.negate, self.quotient, self.power),
            *(self.jump, self.choose, self.long_rounds),
            *(self.array, self.view, self.layout, outside),
            *(self.bind, self.call, self.locate, self.store),
        ]
        names: dict[str, object] = {function.__name__: function for function in callables}  # type: ignore[attr-defined]
        return names | {"mpf": self.mpf, "zero": self.ctx.zero, "rounds": self.steps.rounds}

    # Conversions. Each returns its value in the type that it is named after, or fails.

    def number(self, value: Value) -> Value:
        if type(value) is int or type(value) is self.mpf:
            return value
        raise wrong_type("a number", value, FailureNumber.WRONG_TYPE)

    def real(self, value: Value) -> Number:
        if type(value) is self.mpf:
            return value
        return self.mpf(self.number(value))

    def integer(self, value: Value, on_overflow: int = FailureNumber.ROUNDING_OVERFLOW) -> int:
        """4.2.4: a real becomes entier(value + 1/2), which is worked out exactly."""
        if type(value) is int:
            return value
        numerator, denominator = self.number(value).as_integer_ratio()
        return self.limited((2 * numerator + denominator) // (2 * denominator), on_overflow, value)

    def boolean(self, value: Value) -> bool:
        if type(value) is not bool:
            raise wrong_type("true or false", value, FailureNumber.NOT_BOOLEAN)
        return value

    def label(self, value: Value) -> Label | None:
        if value is not None and type(value) is not Label:
            raise wrong_type("a label", value, FailureNumber.WRONG_TYPE)
        return value

    def convert(self, value: Value, type_: Type | None) -> Value:
        return self.conversions[type_](value) if type_ else value

    def mixed_left_parts(self) -> NoReturn:
        raise Failure("left parts of different types", FailureNumber.MIXED_LEFT_PARTS)

    def in_range(self, whole: int, on_overflow: int, origin: object) -> int:
        """Return an integer of the data if the dialect can hold it. The failure says that it came from `origin`."""
        if not -self.integer_limit <= whole < self.integer_limit:
            raise Failure("integer overflow", on_overflow, f"{origin} as an integer")
        return whole

    def limited(self, whole: int, on_overflow: int, origin: object) -> int:
        """The same for an integer that was computed, after whose overflow a run may go on."""
        if not -self.integer_limit <= whole < self.integer_limit:
            return self.too_large(whole, Failure("integer overflow", on_overflow, f"{origin} as an integer"))
        return whole

    def too_large(self, sign: int, failure: Failure) -> int:
        """Fail, or give the largest integer of this sign."""
        return fail_or_give(largest_integer(self.integer_limit - 1, sign), failure)

    # Operations whose operands may be integers

    def operate(self, symbol: str, left: Value, right: Value) -> Value:
        """Add, subtract or multiply, and fail if an integer result overflows."""
        result = OPERATIONS[symbol](left, right)
        if type(result) is int and not -self.integer_limit <= result < self.integer_limit:
            return self.overflow(symbol, left, right, sign=result)
        return result

    def overflow(self, symbol: str, left: int, right: int, sign: int) -> int:
        return self.too_large(sign, Failure("integer overflow", INTEGER_OVERFLOWS[symbol], f"{left} {symbol} {right}"))

    def negate(self, value: Value) -> Value:
        return self.operate("-", 0, value) if type(value) is int else -value

    def quotient(self, dividend: Value, divisor: Value) -> int:
        """3.3.4.2: dividend ÷ divisor, which the Report rounds towards zero."""
        if type(dividend) is not int or type(divisor) is not int:
            raise Failure("a real operand of ÷", FailureNumber.REAL_IN_INTEGER_DIVISION, f"{dividend} ÷ {divisor}")
        if not divisor:
            failure = Failure("division by zero", FailureNumber.INTEGER_DIVISION, f"{dividend} ÷ {divisor}")
            return self.too_large(dividend, failure)
        signs_agree = (dividend < 0) == (divisor < 0)
        if signs_agree or (self.dialect.quotient_floors and abs(dividend) >= abs(divisor)):
            whole = dividend // divisor
        else:
            whole = -(-dividend // divisor)
        if whole < self.integer_limit:  # only the most negative integer, divided by -1, is not
            return whole
        return self.limited(whole, FailureNumber.INTEGER_DIVISION, f"{dividend} ÷ {divisor}")

    def power(self, base: Value, exponent: Value) -> Value:
        """3.3.4.3: base ↑ exponent. What the Report leaves undefined is a fault, on every machine."""
        if type(exponent) is not int:
            if base < 0:
                return self.power_of_negative(base, exponent)
            if not base and exponent <= 0:
                return fail_or_give(self.ctx.zero, undefined_power(FailureNumber.ZERO_TO_REAL_POWER, base, exponent))
            return self.real(base) ** exponent
        if not base and exponent == 0:
            return fail_or_give(base, undefined_power(FailureNumber.ZERO_TO_POWER_ZERO, base, exponent))
        if not base and exponent < 0:
            failure = Failure("division by zero", FailureNumber.NEGATIVE_POWER, f"{base} ↑ {exponent}")
            return fail_or_give(self.ctx.zero, failure)
        if exponent < 0:
            return self.negative_power(base, exponent)
        if type(base) is not int:
            return self.real(base) ** exponent
        is_vast = abs(base) > 1 and exponent > 64  # it is not worth working out
        if is_vast or not -self.integer_limit <= base**exponent < self.integer_limit:
            return self.overflow("↑", base, exponent, sign=base if exponent % 2 else 1)
        return base**exponent

    def power_of_negative(self, base: Value, exponent: Number) -> Number:
        """Fail, or give the same power of the base's magnitude."""
        # A run that stops must do so here, and not at a fault of the power that it would have been given.
        result = abs(self.real(base)) ** exponent if fault_counter.get() else self.ctx.zero
        return fail_or_give(result, undefined_power(FailureNumber.NEGATIVE_TO_REAL_POWER, base, exponent))

    def negative_power(self, base: Value, exponent: int) -> Number:
        try:
            return self.real(base) ** exponent
        except MachineUnderflow:
            raise
        except MachineOverflow as fault:
            failure = Failure("real overflow", FailureNumber.NEGATIVE_POWER, getattr(fault, "detail", str(fault)))
            failure.has_fix_up = True
            raise failure from None

    # Loops and jumps

    def long_rounds(self, first: int, limit: int, step: int) -> LongRounds:
        return LongRounds(self, first, limit, step)

    def jump(self, label: Label | None) -> None:
        """Go to a label. None comes of a switch index out of range, which by 4.3.5 makes a dummy statement."""
        if label:
            raise Jump(label)

    def choose(self, switch: Actual, index: int) -> Label | None:
        """3.5.3: the label that switch[index] designates."""
        if not isinstance(switch, Switch):
            raise wrong_parameter(FailureNumber.WRONG_ARRAY_OR_SWITCH, "a switch was needed")
        if 1 <= index <= len(switch.elements):
            self.steps.tick()
            return switch.elements[index - 1]()
        if self.dialect.switch_index_checked:
            detail = f"{index} is not from 1 to {len(switch.elements)}"
            raise Failure("switch index out of range", FailureNumber.SWITCH_INDEX_OUT_OF_RANGE, detail)
        return None

    # Arrays

    def array(self, type_: Type, bounds: Bounds, old: Array | None = None) -> Array:
        """Make an array. An own array is given its `old` self, and keeps the elements that are still within bounds."""
        if old and old.bounds == list(bounds):
            return old
        if self.dialect.bounds_order_checked:
            for low, high in bounds:
                if low > high:
                    raise Failure("lower bound above upper", FailureNumber.BOUNDS_OUT_OF_ORDER, f"{low}:{high}")
        size = element_count(bounds)
        if not self.array_store.make_room(size):
            raise Failure("store full", FailureNumber.STORE_FULL, f"the arrays may hold {MAX_STORE:,} elements in all")
        array = Array.__new__(Array).lay_out(bounds, type_, self.initial_values[type_])
        self.array_store.hold(array, size)
        if old:
            for subscripts in filter(array.holds, old.subscripts()):
                self.steps.charge(4)
                array[subscripts] = old[subscripts]
        return array

    def view(self, name: str, array: Array) -> View:
        each_is_checked = not self.dialect.only_index_checked
        view = View(None, 1, True, each_is_checked)  # by position, since keywords would double the cost of this call
        view.array, view.name, view.each_is_checked = array, name, each_is_checked
        return view.bind(array.data, *array.bounds)

    def layout(self, array: Actual, rank: int) -> list[object]:
        """An array's data, size and origin, and then the stride and the bounds of each of so many subscripts.

        Anything but such an array, or a switch, is given as empty, so that it fails only if an element is used.
        """
        if isinstance(array, Switch) and rank == 1:  # 5.4.5: with no specification, s[k] may be a switch designator
            return [array.data, math.inf, 0, 1, -math.inf, math.inf]
        if isinstance(array, Array) and len(array.bounds) == rank:
            layout = [array.data, len(array.data), array.origin]
            for stride, (low, high) in zip(array.strides, array.bounds):
                layout += [stride, low, high]
            return layout
        return self.layout(Array.__new__(Array).lay_out([(1, 0)] * rank, type_=None, fill=None), rank)

    # Parameters

    def bind(self, formal: Formal, actual: Actual) -> Value | Actual:
        """4.7.3: what a procedure's body gets for an actual parameter."""
        if formal.kind in SIMPLE_KINDS:
            if not formal.by_value:
                return actual
            if formal.type is Type.INTEGER:
                return self.integer(actual.get(), FailureNumber.VALUE_PARAMETER_OVERFLOW)
            return self.convert(actual.get(), formal.type) if formal.type else self.label(actual.destination())
        if actual.kind is not formal.kind:
            if formal.kind is Kind.ANY:
                return actual
            number = WRONG_ACTUALS.get((formal.kind, formal.type))
            detail = f"{formal.name} is specified {formal.kind}, and the actual is of the kind {actual.kind}"
            raise wrong_parameter(number, detail)
        if formal.by_value and isinstance(actual, Array):
            return self.copy(actual, formal.type or Type.REAL)
        if actual.type != formal.type:
            self.check_other_type(formal, actual)
        return actual

    def copy(self, array: Array, type_: Type) -> Array:
        copy = self.array(type_, array.bounds)
        self.steps.charge(len(copy.data) // 4)
        copy.data[:] = map(self.conversions[type_], array.data)
        return copy

    def check_other_type(self, formal: Formal, actual: Actual) -> None:
        """Fail, unless an array or procedure of another type than its formal's may stand for it."""
        if formal.kind is Kind.PROCEDURE and not self.dialect.procedure_types_must_agree:
            are_both_numbers = {actual.type, formal.type} == {Type.REAL, Type.INTEGER}
            if are_both_numbers or not formal.type:
                return
        number = WRONG_ACTUALS.get((formal.kind, formal.type))
        wanted, found = formal.type or "with no type", actual.type or "of none"
        raise wrong_parameter(number, f"{formal.name} is specified {wanted}, and the actual is {found}")

    def call(self, procedure: Actual, actuals: Sequence[Actual]) -> Value:
        """Call a procedure that is itself a parameter."""
        if not isinstance(procedure, Procedure):
            raise wrong_parameter(FailureNumber.NOT_A_PROCEDURE, "a procedure was needed")
        return procedure.call(actuals)

    def locate(self, actual: Actual, formal: Formal) -> Location:
        """Where an assignment to a name parameter goes."""
        must_agree = self.dialect.names_take_specified_type and formal.type
        if must_agree and (actual.type != formal.type or actual.kind is not Kind.EXPRESSION):
            raise wrong_assignment(formal, actual)
        container, index = actual.locate()
        return container, index, actual.type

    def store(self, location: Location, value: Value) -> None:
        container, index, type_ = location
        container[index] = self.convert(value, type_)

    def assign(self, variable: Actual, value: Value) -> None:
        """Assign to an actual parameter, as a procedure that is not written in ALGOL does."""
        container, index = variable.locate()
        self.store((container, index, variable.type), value)


@dataclass
class LongRounds:
    """As `Steps.rounds`, but slower, for any integers. The variable may overflow, and a step of zero never ends."""

    runtime: Runtime
    stop: int  # the variable's value, and so in the end the one that would come after the last
    limit: int
    step: int

    def __iter__(self) -> Iterator[int]:
        while (self.stop - self.limit) * self.step <= 0:
            self.runtime.steps.tick()
            yield self.stop
            self.stop = self.runtime.operate("+", self.stop, self.step)


def wrong_assignment(formal: Formal, actual: Actual) -> Failure:
    """The failure for assigning to a name parameter whose actual is not a variable of the specified type."""
    is_variable = actual.kind is Kind.EXPRESSION and actual.type
    found = actual.type if is_variable else "no variable"
    is_integer = formal.type is Type.INTEGER
    number = FailureNumber.ASSIGNMENT_TO_INTEGER_FORMAL if is_integer else FailureNumber.ASSIGNMENT_TO_REAL_FORMAL
    detail = f"{formal.name} is specified {formal.type}, and its actual is {found}"
    return Failure("assignment to a name parameter of another type", number, detail)
