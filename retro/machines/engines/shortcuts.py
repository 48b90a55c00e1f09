"""Speed without a compiler: let the hardware's binary64 result decide wherever it provably can.

Nothing here defines an arithmetic. A result near a tie, or near the ends of the range, goes to the machine's
own rule, so nothing is ever rounded twice.
"""

import operator
from math import inf, ulp

from ..hardware.arithmetic import FLOAT_BITS, NEAREST_MODES, Arithmetic, Mode
from ..hardware.binary import Binary, Binary32, Binary64
from ..hardware.cdc3300 import Cdc3300Rounded
from ..hardware.icl1900 import Icl1900, Icl1900Rounded
from ..hardware.kdf9 import Kdf9, Kdf9Manual, Kdf9Npl
from ..hardware.library import Operation
from ..hardware.pdp10 import Pdp10
from ..hardware.vax import Vax

HARDWARE = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul, "divide": operator.truediv}
# These operations give the exact result rounded in the machine's mode, unless that result lies within SLACK
# last-place units of a tie without being one. A subclass is not covered, since it may change a rule.
REGULAR: dict[type[Arithmetic], tuple[str, ...]] = {
    Binary: tuple(HARDWARE),
    Binary32: tuple(HARDWARE),
    Binary64: tuple(HARDWARE),
    Kdf9: tuple(HARDWARE),
    Kdf9Manual: tuple(HARDWARE),
    Kdf9Npl: tuple(HARDWARE),
    Cdc3300Rounded: tuple(HARDWARE),
    Pdp10: tuple(HARDWARE),
    Vax: tuple(HARDWARE),
    Icl1900: ("multiply", "divide"),
    Icl1900Rounded: ("multiply", "divide"),
}
SLACK = 0.01
SHIFTER = 1.5 * 2**52  # adding and subtracting this many units rounds a float to the nearest unit, ties to even
SAFE_EXPONENT = 900  # within this, neither a result nor its shifter comes near the ends of a float's range


def accelerate(arithmetic: Arithmetic, name: str, rule: Operation) -> Operation:
    """A faster function with the same results as `rule`, or `rule` itself if there is none."""
    if name not in REGULAR.get(type(arithmetic), ()) or arithmetic.mode not in NEAREST_MODES:
        return rule
    if arithmetic.precision == FLOAT_BITS and arithmetic.mode == Mode.NEAREST_EVEN:
        return as_binary64(name, rule)
    if arithmetic.precision <= FLOAT_BITS - 2:
        return rounded_from_binary64(arithmetic, name, rule)
    return rule


def as_binary64(name: str, rule: Operation) -> Operation:
    """The hardware's own operation. Only its faults go to the rule."""
    hardware, is_division = HARDWARE[name], name == "divide"

    def operation(a: float, b: float) -> float:
        if is_division and not b:
            return rule(a, b)
        result = hardware(a, b) + 0.0  # adding zero clears a zero's sign
        return result if -inf < result < inf else rule(a, b)

    return operation


def rounded_from_binary64(arithmetic: Arithmetic, name: str, rule: Operation) -> Operation:
    """The hardware's operation, rounded to nearest at the machine's precision wherever the outcome is certain."""
    hardware, precision = HARDWARE[name], arithmetic.precision
    is_division, is_sum = name == "divide", name in ("add", "subtract")
    sign_of_b = -1.0 if name == "subtract" else 1.0
    ties_to_even, ties_away = arithmetic.mode == Mode.NEAREST_EVEN, arithmetic.mode == Mode.NEAREST_AWAY
    unit_in_ulps = 2.0 ** (FLOAT_BITS - precision)
    clear_of_tie = 0.5 - SLACK

    # Bounds on a result's last-place unit that keep it well inside the range.
    least_exponent = arithmetic.min_exponent + 1
    if arithmetic.gradual_underflow:
        least_exponent += precision
    least_unit = 2.0 ** (max(least_exponent, -SAFE_EXPONENT) - precision)
    most_unit = 2.0 ** (min(arithmetic.max_exponent, SAFE_EXPONENT) - precision)

    def operation(a: float, b: float) -> float:
        if not b:
            if is_division:
                return rule(a, b)
            return a if is_sum else 0.0
        result = hardware(a, b)
        unit = ulp(result) * unit_in_ulps
        if not least_unit < unit < most_unit:
            if not result and (is_sum or not a):  # a true zero, and no underflow
                return 0.0
            return rule(a, b)

        shifter = unit * SHIFTER
        nearest = result + shifter - shifter
        miss = abs(result - nearest)
        if miss < unit * clear_of_tie:
            return nearest

        # Sums often tie. The tie is a true one if the hardware's sum was exact.
        if is_sum and miss + miss == unit:
            addend = sign_of_b * b
            if result - a == addend and result - addend == a:
                if ties_to_even:
                    return nearest
                return result - miss if ties_away and result < 0 else result + miss
        return rule(a, b)

    return operation
