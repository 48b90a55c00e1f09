"""The spacing of a machine's numbers, and the number next to another."""

from fractions import Fraction

from ..engines.processor import Processor
from ..faults import MachineUnderflow
from ..hardware.arithmetic import Arithmetic, Mode, Value


def least_number(rules: Arithmetic) -> Fraction:
    return Fraction(2) ** (rules.least_held_exponent - 1)


def unit_in_last_place(rules: Arithmetic, x: Value) -> Fraction:
    """The gap between the magnitude of x and the next number above that. The machine may not hold it."""
    if not x:
        return least_number(rules)
    _, e = rules.unpack(abs(x))
    unit = Fraction(2) ** (e + rules.leading_zeros(e + rules.precision))
    return max(unit, least_number(rules)) if rules.gradual_underflow else unit


def next_after(processor: Processor, x: Value, toward: Value) -> Value:
    if x == toward:
        return x
    rules = processor.arithmetic
    direction, mode = (1, Mode.CEILING) if toward > x else (-1, Mode.FLOOR)
    nudge = direction * least_number(rules) / 2 ** (rules.precision + 1)  # less than any gap
    if not x:
        # In two's complement, the negative of the least number is just outside the range.
        is_lopsided = rules.twos_complement and direction < 0
        return processor.converted(direction * least_number(rules) + nudge * is_lopsided, mode)
    try:
        return processor.converted(Fraction(x) + nudge, mode)
    except MachineUnderflow:
        return processor.zero
