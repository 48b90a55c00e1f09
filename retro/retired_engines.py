"""One part of retired.py, while the package is being rearranged."""

from collections.abc import Callable

from .machines.engines.elementary import GUARD, Raw, scaled, size
from .machines.engines.processor import Processor
from .machines.hardware.arithmetic import Value


def processor_elementary(self: Processor, function: Callable[..., Raw], *arguments: Value) -> Value:
    """One of mpmath's raw functions, worked out with a fixed number of extra bits and then rounded."""
    raw = [self.as_raw(x) for x in arguments]
    smallness = max(0, *(-size(x) for x in raw))  # near zero, a directed mode needs the second term of a series
    estimate = function(*raw, self.arithmetic.precision + GUARD + 2 * smallness, "n")
    return self.rounded(*scaled(estimate), self.arithmetic.mode)
