"""The setting h, which is one increment for all the unknowns, or a list with one for each (Broyden 1965, section 7)."""

from decimal import Decimal, InvalidOperation
from typing import Any

from .endings import counted
from .run import Context, Vector, number


def is_list(h: Any) -> bool:
    """Whether h is a list, a tuple, an array or the like, and not a number or its text."""
    return not isinstance(h, str | bytes) and hasattr(h, "__len__") and getattr(h, "ndim", 1) > 0


def is_zero(value: Any) -> bool:
    try:
        return not (Decimal(value) if isinstance(value, str) else value)
    except InvalidOperation:  # the context will read this text, or refuse it
        return False


def per_unknown(h: Any, n: int) -> list[Any]:
    """The increment of each of n unknowns, as it was given. A list that cannot serve is a ValueError."""
    if not is_list(h):
        return [h] * n
    values = list(h)
    counts = f"{counted(len(values), 'value')} for {counted(n, 'unknown')}"
    advice = "give one number, or one for each unknown"
    if any(map(is_list, values)):
        raise ValueError(f"h is a nested list, with {counts}: {advice}")
    if not values:
        raise ValueError(f"h is an empty list, with {counts}: {advice}")
    for position, value in enumerate(values, 1):
        if is_zero(value):
            raise ValueError(f"h has {counts}, and value {position} is zero: every increment must be nonzero")
    if len(values) != n:
        raise ValueError(f"h has {counts}: {advice}")
    return values


def read_increments(ctx: Context, h: list[Any]) -> Vector:
    """The increments as the context's numbers. A value that repeats is read once, so that it is rounded only once."""
    read: Vector = []
    for k, value in enumerate(h):
        first = h.index(value)
        read.append(read[first] if first < k else number(ctx, value))
    return read
