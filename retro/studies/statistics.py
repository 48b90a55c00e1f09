"""Intervals and tests from counts, so that no study has to keep its runs in memory."""

import math
from collections import Counter
from typing import Any

Z = 1.96  # 95%


def wilson(successes: int, n: int) -> tuple[float, float]:
    """Wilson's interval for a proportion."""
    middle = (successes + Z * Z / 2) / (n + Z * Z)
    half = Z * math.sqrt(successes * (n - successes) / n + Z * Z / 4) / (n + Z * Z)
    return max(middle - half, 0.0) if successes else 0.0, min(middle + half, 1.0) if successes < n else 1.0


def quantile(histogram: Counter[Any], share: float) -> Any:
    """The least value that at least this share of the sample does not exceed."""
    needed = min(share, 1) * histogram.total()
    for value in sorted(histogram):
        needed -= histogram[value]
        if needed <= 0:
            return value
    return None


def median_interval(histogram: Counter[Any]) -> tuple[Any, Any]:
    """A distribution-free interval for the median, from the order statistics."""
    half = Z / 2 / math.sqrt(histogram.total() or 1)
    return quantile(histogram, 0.5 - half), quantile(histogram, 0.5 + half)


def sign_test(wins: int, losses: int) -> float:
    """The chance of at least this many wins, were wins and losses equally likely."""
    n = wins + losses
    term, total = 1, 0
    for k in range(losses + 1):
        total, term = total + term, term * (n - k) // (k + 1)
    return float(total / 2**n)
