"""ERF, ERFC, GAMMA and ALGAMA. No machine's own routine is reproduced: each is the exact value, rounded once."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import factorial

from mpmath import libmp

from ...machines import DomainError, Number
from ...machines.engines import elementary
from ...machines.engines.elementary import GUARD, LARGER, SMALLER, Raw
from ...machines.engines.processor import Processor
from ...machines.hardware.arithmetic import Value
from .lengths import Length

ROUGH = 53  # bits, in an estimate that only has to tell whether a result is far out of range


def erf(processor: Processor, x: Value) -> Value:
    if not x:
        return processor.zero
    if is_in_far_tail(processor, x):
        return beside(processor, 1 if x > 0 else -1, SMALLER)
    return rounded(processor, libmp.mpf_erf, x)


def erfc(processor: Processor, x: Value) -> Value:
    if not x:
        return processor.one
    if is_tiny(processor, x):
        return beside(processor, 1, SMALLER if x > 0 else LARGER)
    if x < 0 and is_in_far_tail(processor, x):
        return beside(processor, 2, SMALLER)
    far = processor.far_out(-(Fraction(x) ** 2))
    return rounded(processor, libmp.mpf_erfc, x) if far is None else far


def gamma(processor: Processor, x: Value) -> Value:
    check_is_no_pole(x)
    if is_tiny(processor, x):  # 1/x - 0.577..., where the second term only decides the direction of a rounding
        return processor.converted(1 / Fraction(x) - Fraction(1, 2), processor.function_mode)
    logarithm = libmp.to_float(log_of_gamma(processor.as_raw(x), ROUGH, libmp.round_nearest))
    far = processor.far_out(logarithm, negative=x < 0 and x // 1 % 2 == 1)
    if far is not None:
        return far
    if x == int(x):
        return processor.converted(factorial(int(x) - 1), processor.function_mode)
    return rounded(processor, libmp.mpf_gamma, x)


def log_gamma(processor: Processor, x: Value) -> Value:
    check_is_no_pole(x)
    return processor.zero if x in (1, 2) else rounded(processor, log_of_gamma, x)


SPECIAL = {"erf": erf, "erfc": erfc, "gamma": gamma, "log_gamma": log_gamma}


def special_function(name: str, length: Length) -> Callable[[Number], Number]:
    """One of those four, as a function of a machine's numbers."""
    processor = length.ctx.processor
    operation = length.watched(name, processor.explained(name, partial(SPECIAL[name], processor)))
    return lambda x: length.number.holding(operation(x.value))


def log_of_gamma(x: Raw, bits: int, rounding: str) -> Raw:
    """The logarithm of gamma's magnitude. For x < 0 that magnitude may be near 1, and so needs more bits."""
    if libmp.mpf_sign(x) > 0:
        return libmp.mpf_loggamma(x, bits, rounding)
    return libmp.mpf_log(libmp.mpf_abs(libmp.mpf_gamma(x, 2 * bits)), bits, rounding)


def check_is_no_pole(x: Value) -> None:
    if x <= 0 and x == int(x):
        raise DomainError("no real result")


def is_tiny(processor: Processor, x: Value) -> bool:
    return elementary.size(processor.as_raw(x)) < -2 * processor.arithmetic.precision - GUARD


def is_in_far_tail(processor: Processor, x: Value) -> bool:
    """Whether exp(-x**2) is far below the last place of 1."""
    return Fraction(x) ** 2 > processor.arithmetic.precision + GUARD


def beside(processor: Processor, whole: int, side: int) -> Value:
    """The rounding of a value that is only just LARGER or SMALLER in magnitude than a whole number."""
    m, e = elementary.nudged(processor.arithmetic.precision, (whole, 0), side)
    return processor.rounded(m, e, processor.function_mode)


def rounded(processor: Processor, estimate: Callable[..., Raw], x: Value) -> Value:
    return processor.rounded_once(lambda precision, raw: elementary.settled(precision, estimate, raw), x)
