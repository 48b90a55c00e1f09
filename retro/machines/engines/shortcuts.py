"""Speed without a compiler: let the hardware's binary64 result decide wherever it provably can.

Nothing here defines an arithmetic. A result near a tie, or near the ends of the range, goes to the machine's
own rule, so nothing is ever rounded twice.
"""

import operator
from math import inf, ulp

from ..hardware.arithmetic import Arithmetic
from ..hardware.binary import Binary, Binary32, Binary64
from ..hardware.cdc3300 import Cdc3300Rounded
from ..hardware.icl1900 import Icl1900, Icl1900Rounded
from ..hardware.kdf9 import Kdf9, Kdf9Manual
from ..hardware.library import Operation

HARDWARE = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul, "divide": operator.truediv}
# These operations give the exact result rounded in the machine's mode, unless that result lies within SLACK
# last-place units of a tie without being one.
REGULAR: dict[type, tuple[str, ...]] = {
    **dict.fromkeys([Binary, Binary32, Binary64, Kdf9, Kdf9Manual, Cdc3300Rounded], tuple(HARDWARE)),
    **dict.fromkeys([Icl1900, Icl1900Rounded], ("multiply", "divide")),
}
SLACK = 0.01
SHIFTER = 1.5 * 2**52  # adding and subtracting this many units rounds a float to the nearest unit, ties to even


def accelerate(arithmetic: Arithmetic, name: str, rule: Operation) -> Operation:
    """A faster function with the same results as `rule`."""
    hardware, mode, precision = HARDWARE[name], arithmetic.mode, arithmetic.precision
    scale, clear = 2.0 ** (53 - precision), 0.5 - SLACK
    # Bounds on a result's last-place unit that keep it, and the shifter, well inside the range.
    least = 2.0 ** (max(arithmetic.min_exponent + 1 + arithmetic.gradual_underflow * precision, -900) - precision)
    most = 2.0 ** (min(arithmetic.max_exponent, 900) - precision)
    sign = {"add": 1.0, "subtract": -1.0}.get(name, 0.0)  # of b in a sum; only sums are tested for exactness

    def native(a: float, b: float) -> float:
        result = hardware(a, b) + 0.0 if b or name != "divide" else inf  # adding zero clears a zero's sign
        return result if -inf < result < inf else rule(a, b)

    def nearest(a: float, b: float) -> float:
        if not b:
            return rule(a, b) if name == "divide" else a if sign else 0.0
        result = hardware(a, b)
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

    if name not in REGULAR.get(type(arithmetic), ()) or not mode.startswith("nearest"):
        return rule
    return native if (precision, mode) == (53, "nearest-even") else nearest if precision <= 51 else rule
