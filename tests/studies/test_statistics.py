"""The intervals, against textbook values and by simulation."""

from collections import Counter
from math import comb

import numpy as np
import pytest

from retro.retired import sign_test, wilson
from retro.studies import statistics
from retro.studies.statistics import (
    clustered_median_interval,
    error_between,
    mean_interval,
    median_interval,
    quantile,
    resampled_error,
    student,
)


def test_textbook_values():
    assert wilson(8, 10) == pytest.approx((0.490, 0.943), abs=1e-3)
    assert (wilson(0, 10), wilson(10, 10)) == (pytest.approx((0, 0.278), abs=1e-3), pytest.approx((0.722, 1), abs=1e-3))
    assert sign_test(9, 1) == 11 / 1024 and sign_test(3, 3) == 42 / 64 and sign_test(0, 0) == 1
    assert [student(0.05, 7), student(0.001, 19)] == pytest.approx([2.365, 3.883], abs=1e-3)
    sample = Counter(range(1, 101))
    assert (quantile(sample, 0.5), quantile(sample, 2), median_interval(sample)) == (50, 100, (40, 61))
    assert error_between([1, 2, 3, 6], [1] * 4) == pytest.approx(np.std([1, 2, 3, 6], ddof=1) / 2)
    assert error_between([1, 3], [2, 6]) == 0


@pytest.mark.parametrize("n", range(40))
def test_a_medians_interval_is_the_narrowest_that_covers_95_percent(n):
    def coverage(k):
        return sum(comb(n, i) for i in range(k, n + 1 - k)) / 2**n

    low, high = median_interval(Counter(range(1, n + 1)))
    if n < 6:
        assert (low, high) == (None, None)
    else:
        assert coverage(low) >= 0.95 > coverage(low + 1) and high == n + 1 - low


def test_resampling_sees_both_the_families_and_the_problems():
    assert resampled_error([[0] * 9, [1] * 9] * 8) == pytest.approx(0.5 / 4, rel=0.1)
    assert resampled_error([[0, 1] * 2] * 16) == pytest.approx(0.5 / 8, rel=0.1)


def test_too_few_families_get_no_interval_and_no_events_no_certainty():
    assert (
        mean_interval([[0, 1] * 500] * 7)
        == clustered_median_interval([Counter([140])] * 7 + [Counter()])
        == (None, None)
    )
    assert mean_interval([[0] * 10] * 10) == pytest.approx((-0.0362, 0.0362), abs=1e-4)  # Clopper and Pearson, 0 of 100
    assert mean_interval([[1]] * 8)[1] == 1 and mean_interval([[-1]] * 8)[0] == -1


def test_with_large_families_the_interval_is_students_on_their_means():
    low, high = mean_interval([[value] * 5000 for value in (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)])
    assert (low, high) == pytest.approx((0.45 - 2.365 * 0.0866, 0.45 + 2.365 * 0.0866), abs=1e-3)


def test_with_like_families_the_interval_is_the_normal_one_on_the_problems():
    assert mean_interval([[-1, 1] * 500] * 10, 5)[1] == pytest.approx(2.576 / 100, rel=0.06)
    alike = [Counter(range(i, 96, 8)) for i in range(8)]
    assert clustered_median_interval(alike) == median_interval(Counter(range(96)))
    assert clustered_median_interval([Counter({i: 100}) for i in range(20)]) == (5, 14)  # a half, give or take 0.24


def differences(random, loss, gain, families=12, size=14):
    """Each family has its own chance of a loss and of a gain, spread widely about the given means."""
    chances = random.dirichlet(np.array([loss, 1 - loss - gain, gain]) * 8 + 1e-9, families)
    return [np.repeat([-1, 0, 1], random.multinomial(size, each)).tolist() for each in chances]


@pytest.mark.parametrize(("loss", "gain"), [(0.1, 0.1), (0.005, 0.005), (0.02, 0), (0.35, 0.02)])
@pytest.mark.slow
def test_coverage_with_null_and_planted_effects(loss, gain, monkeypatch):
    monkeypatch.setattr(statistics, "RESAMPLES", 200)
    random = np.random.default_rng(10)
    low, high = np.array([mean_interval(differences(random, loss, gain)) for _ in range(500)]).T
    assert np.mean((low <= gain - loss) & (gain - loss <= high)) >= 0.95
    assert loss < 0.3 or np.mean(high < 0) > 0.95, "a large planted effect is found"


def test_the_correction_holds_a_whole_set_of_null_effects(monkeypatch):
    monkeypatch.setattr(statistics, "RESAMPLES", 100)

    def false_alarms(comparisons):
        random = np.random.default_rng(11)
        sets = (
            [mean_interval(differences(random, 0.2, 0.2, size=60), comparisons) for _ in range(20)] for _ in range(40)
        )
        return sum(any(not low <= 0 <= high for low, high in each) for each in sets)

    assert false_alarms(20) <= 4 < 12 <= false_alarms(1)


def test_a_medians_interval_covers_when_families_differ():
    random, covered, naive = np.random.default_rng(12), 0, 0
    for _ in range(400):
        families = [Counter((random.normal() + random.normal(size=14) / 2).tolist()) for _ in range(12)]
        (low, high), (least, most) = clustered_median_interval(families), median_interval(sum(families, Counter()))
        covered, naive = covered + (low <= 0 <= high), naive + (least <= 0 <= most)
    assert naive < 0.7 * 400 and covered >= 0.94 * 400
