"""Scalar speed: let the hardware's binary64 result decide wherever it provably can.

Nothing here defines an arithmetic. A result near a tie, or near the ends of the range, goes to the machine's
own rule, so nothing is ever rounded twice.
"""

import operator
from collections.abc import Callable
from math import inf, ulp

from .arithmetic import Arithmetic, Value

Operation = Callable[[Value, Value], Value]

HARDWARE = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul, "divide": operator.truediv}
# Adding and subtracting this many units rounds a float to the nearest unit, ties to even.
SHIFTER = 1.5 * 2**52


def is_hardware(arithmetic: Arithmetic) -> bool:
    return (arithmetic.precision, arithmetic.mode) == (53, "nearest-even")


def has_shortcut(arithmetic: Arithmetic, name: str) -> bool:
    return name in arithmetic.regular and arithmetic.precision <= 51 and arithmetic.mode != "stochastic"


def safe_units(arithmetic: Arithmetic) -> tuple[float, float]:
    """Bounds on a result's last-place unit that keep it, and the shifter, well inside the range."""
    least = max(arithmetic.min_exponent + 1 + arithmetic.gradual_underflow * arithmetic.precision, -900)
    return 2.0 ** (least - arithmetic.precision), 2.0 ** (min(arithmetic.max_exponent, 900) - arithmetic.precision)


def accelerate(arithmetic: Arithmetic, name: str, rule: Operation) -> Operation:
    """A faster function with the same results as `rule`."""
    hardware = HARDWARE[name]
    mode = arithmetic.mode
    scale = 2.0 ** (53 - arithmetic.precision)
    least, most = safe_units(arithmetic)
    clear = 0.5 - arithmetic.slack
    sign = {"add": 1.0, "subtract": -1.0}.get(name, 0.0)  # of b in a sum; only sums are tested for exactness
    is_regular = arithmetic.is_regular_sum if sign else None

    def native(a: float, b: float) -> float:
        result = hardware(a, b) + 0.0 if b or name != "divide" else inf  # adding zero clears a zero's sign
        return result if -inf < result < inf else rule(a, b)

    def nearest(a: float, b: float) -> float:
        if not b:
            return rule(a, b) if name == "divide" else a if sign else 0.0
        result = hardware(a, b)
        if is_regular and a and not is_regular(a, b, result):
            return rule(a, b)
        unit = ulp(result) * scale
        if least < unit < most:
            shifter = unit * SHIFTER
            near = result + shifter - shifter
            miss = abs(result - near)
            if miss < unit * clear:
                return near
            if sign and miss + miss == unit and result - a == sign * b and result - sign * b == a:  # a true tie
                if mode == "nearest-even":
                    return near
                return result - miss if result < 0 and mode == "nearest-away" else result + miss
        elif not result and (sign or not a):
            return 0.0
        return rule(a, b)

    def directed(a: float, b: float) -> float:
        if not b:
            return rule(a, b) if name == "divide" else a if sign else 0.0
        result = hardware(a, b)
        unit = ulp(result) * scale
        if least < unit < most:
            shifter = unit * SHIFTER
            near = result + shifter - shifter
            if near != result:
                if mode == "floor" or (mode == "toward-zero" and result > 0):
                    return near if near < result else near - unit
                return near if near > result else near + unit
            if sign and result - a == sign * b and result - sign * b == a:
                return near
        elif not result and (sign or not a):
            return 0.0
        return rule(a, b)

    if is_hardware(arithmetic):
        return native
    if not (is_regular or has_shortcut(arithmetic, name)):
        return rule
    return nearest if mode.startswith("nearest") else directed
