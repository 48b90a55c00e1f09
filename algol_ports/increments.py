"""The setting h, which is one increment for all the unknowns, or a list with one for each (Broyden 1965, section 7).

A list of equal values is reduced to that value, so a method makes the very same operations with either.
"""

from collections.abc import Mapping, Sequence, Set
from decimal import Decimal, InvalidOperation
from typing import Any

from .endings import counted
from .run import Context, Real, Vector, number

Increments = Real | Vector  # one for all the unknowns, or one for each


def is_list(h: Any) -> bool:
    """Whether h is a list, a tuple, an array or the like, and not a number or its text."""
    return hasattr(h, "__len__") and getattr(h, "ndim", 1) > 0 and not isinstance(h, str | bytes | Mapping | Set)


def is_zero(value: Any) -> bool:
    try:
        return bool((Decimal(value) if isinstance(value, str) else value) == 0)
    except InvalidOperation:  # the context will read this text, or refuse it
        return False


def fault_in_list(values: Sequence[Any], n: int) -> str | None:
    """Why a list cannot be the increments of n unknowns, or None if it can."""
    counts = f"{counted(len(values), 'value')} for {counted(n, 'unknown')}"
    advice = "give one number, or one for each unknown"
    if not values:
        return f"the list is empty, with {counts}; {advice}"
    if any(map(is_list, values)):
        return f"the list is nested, with {counts}; {advice}"
    for position, value in enumerate(values, 1):
        if is_zero(value):
            return f"the list has {counts}, and value {position} is zero; each must be nonzero"
    if len(values) != n:
        return f"the list has {counts}; {advice}"
    return None


def single_if_equal(values: list[Any]) -> Any:
    return values[0] if all(value == values[0] for value in values) else values


def checked_increments(h: Any, n: int) -> Any:
    """h for n unknowns, as one value or a list, and not yet rounded. A list that cannot serve is a ValueError."""
    if not is_list(h):
        return h
    values = list(h)
    if fault := fault_in_list(values, n):
        raise ValueError(f"h: {fault}")
    return single_if_equal(values)


def read_increments(ctx: Context, h: Any) -> Increments:
    """A checked h in the context's numbers."""
    return single_if_equal([number(ctx, value) for value in h]) if is_list(h) else number(ctx, h)


def per_unknown(h: Increments, n: int) -> Vector:
    """The increment of each of n unknowns."""
    return h if is_list(h) else [h] * n


def halved(h: Increments) -> Increments:
    return [hk / 2 for hk in h] if isinstance(h, list) else h / 2


def largest(h: Increments) -> Real:
    """The size of the largest increment."""
    return max(map(abs, h)) if isinstance(h, list) else abs(h)


def increment_along(ctx: Context, h: Increments, v: Vector) -> Real:
    """The step along a unit vector that reaches the ellipsoid whose half-axes are the increments.

    So along an axis it is as long as that unknown's increment, and it moves no unknown by more than its own.
    """
    if not isinstance(h, list):
        return h
    shares = [abs(vk / hk) for vk, hk in zip(v, h)]
    most = max(shares)  # taken out, so that no square overflows
    return 1 / (most * ctx.sqrt(sum((share / most) ** 2 for share in shares)))
