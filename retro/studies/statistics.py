"""Intervals whose unit is the problem. Problems come in families, and those of one family are not independent."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cache
from statistics import NormalDist
from typing import Any

import mpmath

from ..moved import keep_old_names

Z = 1.96  # 95%
LEVEL = 0.05
FEWEST_FAMILIES = 8  # with fewer, their spread is too poorly known for any interval
RESAMPLES = 1000
Interval = tuple[Any, Any]  # (None, None) where there is too little to give one


def ranked(histogram: Counter[Any], rank: float) -> Any:
    """The least value that at least this many of the sample do not exceed."""
    for value in sorted(histogram):
        rank -= histogram[value]
        if rank <= 0:
            return value
    return None


def quantile(histogram: Counter[Any], share: float) -> Any:
    return ranked(histogram, min(share, 1) * histogram.total())


@cache
def outer_rank(n: int) -> int:
    """The greatest k for which the kth least and kth greatest of n values hold the median with 95% confidence."""
    k, term, tail = 0, 1, 1
    while 2 * tail * round(1 / LEVEL) <= 2**n:
        term = term * (n - k) // (k + 1)
        k, tail = k + 1, tail + term
    return k


def median_interval(histogram: Counter[Any]) -> Interval:
    """An exact interval for the median of independent values. It needs six of them."""
    k = outer_rank(histogram.total())
    return (ranked(histogram, k), ranked(histogram, histogram.total() + 1 - k)) if k else (None, None)


@cache
def student(level: float, freedom: int) -> float:
    """The t that is exceeded, in either direction, with this chance."""
    mp = mpmath.MPContext()

    def excess(t: Any) -> Any:
        return mp.log(mp.betainc(freedom / 2, 0.5, 0, freedom / (freedom + t * t), regularized=True) / level)

    return float(mp.findroot(excess, (1, 100), solver="anderson"))


def error_between(totals: Sequence[float], sizes: Sequence[int]) -> float:
    """The standard error of sum(totals) / sum(sizes), from how the families differ."""
    mean, count = sum(totals) / sum(sizes), len(sizes)
    squares = sum((total - mean * size) ** 2 for total, size in zip(totals, sizes))
    return math.sqrt(squares * count / (count - 1)) / sum(sizes)


def resampled_error(families: Sequence[Sequence[float]]) -> float:
    """The standard error of the mean, on drawing families with replacement, and then problems within each."""
    import numpy as np

    random = np.random.default_rng(1965)
    values = sorted({value for family in families for value in family})
    counts = np.array([[tally[value] for value in values] for tally in map(Counter, families)])
    drawn = counts[random.integers(len(families), size=(RESAMPLES, len(families)))]
    sizes = drawn.sum(axis=2)
    problems = random.multinomial(sizes, drawn / sizes[..., None])
    return float(np.std((problems @ values).sum(axis=1) / sizes.sum(axis=1), ddof=1))


def mean_interval(families: Sequence[Sequence[float]], comparisons: int = 1) -> Interval:
    """For the mean of values from -1 to 1, one for each problem. All of `comparisons` such intervals hold at 95%.

    Resampling is too hopeful when the families are few, so Student's interval on them is taken if it is wider.
    Neither can see an outcome that never happened, so the share that could have been missed is added in quadrature.
    """
    if len(families) < FEWEST_FAMILIES:
        return None, None
    totals, sizes, level = list(map(sum, families)), list(map(len, families)), LEVEL / comparisons
    seen = max(
        NormalDist().inv_cdf(1 - level / 2) * resampled_error(families),
        student(level, len(families) - 1) * error_between(totals, sizes),
    )
    mean, half = sum(totals) / sum(sizes), math.hypot(seen, 1 - (level / 2) ** (1 / sum(sizes)))
    return max(mean - half, -1.0), min(mean + half, 1.0)


def clustered_median_interval(families: Sequence[Counter[Any]]) -> Interval:
    """The exact interval, widened by Woodruff's method where the families differ."""
    families = [family for family in families if family]
    if len(families) < FEWEST_FAMILIES:
        return None, None
    everything: Counter[Any] = sum(families, Counter())
    median, (low, high) = quantile(everything, 0.5), median_interval(everything)
    below = [sum(count for value, count in family.items() if value <= median) for family in families]
    half = student(LEVEL, len(families) - 1) * error_between(below, [family.total() for family in families])
    return min(low, quantile(everything, 0.5 - half)), max(high, quantile(everything, 0.5 + half))


keep_old_names(__name__)
