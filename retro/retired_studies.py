"""One part of retired.py, while the package is being rearranged."""

import math

from .studies.statistics import Z


def wilson(successes: int, n: int) -> tuple[float, float]:
    """Wilson's interval for a proportion of independent trials."""
    middle = (successes + Z * Z / 2) / (n + Z * Z)
    half = Z * math.sqrt(successes * (n - successes) / n + Z * Z / 4) / (n + Z * Z)
    return max(middle - half, 0.0) if successes else 0.0, min(middle + half, 1.0) if successes < n else 1.0


def sign_test(wins: int, losses: int) -> float:
    """The chance of at least this many wins, were wins and losses independent and equally likely."""
    n = wins + losses
    term, total = 1, 0
    for k in range(losses + 1):
        total, term = total + term, term * (n - k) // (k + 1)
    return float(total / 2**n)
