"""Intervals whose unit is the problem. Problems come in families, and those of one family are not independent."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cache
from statistics import NormalDist
from typing import TypeVar

import mpmath

from ..moved import keep_old_names

LEVEL = 0.05  # the chance that an interval misses the truth
FEWEST_FAMILIES = 8  # with fewer, their spread is too poorly known for any interval
RESAMPLES = 1000
Interval = tuple[float, float] | tuple[None, None]  # None where there is too little to give one
Value = TypeVar("Value", int, float)


def ranked(histogram: Counter[Value], rank: float) -> Value:
    """The least value that at least `rank` of the sample do not exceed. The sample must have so many."""
    for value in sorted(histogram):
        rank -= histogram[value]
        if rank <= 0:
            return value
    raise ValueError("the sample is too small")


def quantile(histogram: Counter[Value], share: float) -> Value | None:
    """The least value that at least this share of the sample do not exceed. An empty sample has none."""
    if not histogram:
        return None
    return ranked(histogram, min(share, 1) * histogram.total())


@cache
def outer_rank(n: int) -> int:
    """The greatest k for which the kth least and kth greatest of n values hold the median with 95% confidence."""
    # Each value is below the median in half of all samples, so of 2^n samples, `tail` have at most k below it.
    k = 0
    n_choose_k = tail = 1
    while 2 * tail * round(1 / LEVEL) <= 2**n:
        n_choose_k = n_choose_k * (n - k) // (k + 1)
        tail += n_choose_k
        k += 1
    return k


def median_interval(histogram: Counter[Value]) -> Interval:
    """An exact interval for the median of independent values. It needs six of them."""
    size = histogram.total()
    k = outer_rank(size)
    if k == 0:
        return None, None
    return ranked(histogram, k), ranked(histogram, size + 1 - k)


@cache
def student(level: float, freedom: int) -> float:
    """Student's t that is exceeded, in either direction, with this chance."""
    mp = mpmath.MPContext()

    def excess(t: mpmath.mpf) -> mpmath.mpf:
        chance = mp.betainc(freedom / 2, 0.5, 0, freedom / (freedom + t * t), regularized=True)
        return mp.log(chance / level)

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
    # The problems take few distinct values, so a family is held as its count of each.
    values = sorted({value for family in families for value in family})
    counts = np.array([[tally[value] for value in values] for tally in map(Counter, families)])
    drawn_families = counts[random.integers(len(families), size=(RESAMPLES, len(families)))]
    sizes = drawn_families.sum(axis=2)
    drawn_problems = random.multinomial(sizes, drawn_families / sizes[..., None])
    means = (drawn_problems @ values).sum(axis=1) / sizes.sum(axis=1)
    return float(np.std(means, ddof=1))


def mean_interval(families: Sequence[Sequence[float]], comparisons: int = 1) -> Interval:
    """An interval for the mean of values from -1 to 1, one for each problem. `comparisons` of them all hold at 95%.

    Resampling is too hopeful when the families are few, so Student's interval on them is taken if it is wider.
    Neither can see an outcome that never happened, so the share that could have been missed is added in quadrature.
    """
    if len(families) < FEWEST_FAMILIES:
        return None, None
    totals = [sum(family) for family in families]
    sizes = [len(family) for family in families]
    level = LEVEL / comparisons  # Bonferroni's correction
    by_resampling = NormalDist().inv_cdf(1 - level / 2) * resampled_error(families)
    by_student = student(level, len(families) - 1) * error_between(totals, sizes)
    return around(sum(totals) / sum(sizes), max(by_resampling, by_student), sum(sizes), level)


def independent_interval(values: Sequence[float], comparisons: int = 1) -> Interval:
    """The same, for problems that are independent draws. It says nothing of families that were not drawn from."""
    if len(values) < FEWEST_FAMILIES:
        return None, None
    level = LEVEL / comparisons
    by_student = student(level, len(values) - 1) * error_between(values, [1] * len(values))
    return around(sum(values) / len(values), by_student, len(values), level)


def around(mean: float, half_width: float, problems: int, level: float) -> Interval:
    """An interval about a mean, widened by the share of problems that could have been missed."""
    unseen = 1 - (level / 2) ** (1 / problems)
    half_width = math.hypot(half_width, unseen)
    return max(mean - half_width, -1.0), min(mean + half_width, 1.0)


def clustered_median_interval(families: Sequence[Counter[int]]) -> Interval:
    """An interval for the median of all the families: the exact one, widened by Woodruff's method where they differ."""
    families = [family for family in families if family]
    if len(families) < FEWEST_FAMILIES:
        return None, None
    everything: Counter[int] = sum(families, Counter())
    size = everything.total()
    median = ranked(everything, size / 2)
    below = [sum(count for value, count in family.items() if value <= median) for family in families]
    half_width = student(LEVEL, len(families) - 1) * error_between(below, [family.total() for family in families])
    lowest_rank = min(outer_rank(size), (0.5 - half_width) * size)
    highest_rank = max(size + 1 - outer_rank(size), min(0.5 + half_width, 1) * size)
    return ranked(everything, lowest_rank), ranked(everything, highest_rank)


keep_old_names(__name__)
