"""The sparse update and the band solver. test_compare checks the published counts."""

import numpy as np
import pytest
from helpers import case, floats
from hypothesis import given
from hypothesis import strategies as st

from algol_ports import broyden1965, broyden1971
from algol_ports.broyden1971 import band_pattern, solve_band, sparse_update
from retro import binary64, icl1900
from retro.problems import FAMILIES


def numbers(values):
    return [binary64.mpf(value) for value in values]


def iterates(result):
    return np.array([floats(step["x"]) for step in result.steps("iteration")])


@given(st.integers(1, 9), st.integers(0, 4), st.integers(0, 4), st.integers(0, 999))
def test_the_band_solver_agrees_with_numpy(n, lower, upper, seed):
    random, pattern = np.random.default_rng(seed), band_pattern(n, lower, upper)
    a, b = np.triu(np.tril(random.normal(size=(n, n)), upper), -lower), random.normal(size=n)
    x = solve_band(binary64, [numbers(a[i, columns]) for i, columns in enumerate(pattern)], pattern, numbers(b))
    assert floats(x) == pytest.approx(np.linalg.solve(a, b), rel=1e-13 * np.linalg.cond(a), abs=1e-9)


def test_a_zero_diagonal_needs_the_interchanges():
    rows = [numbers(row) for row in ([0, 1], [1, 0, 2], [3, 1])]
    assert floats(solve_band(binary64, rows, band_pattern(3, 1, 1), numbers([2, 7, 9]))) == pytest.approx([1, 2, 3])


@given(st.integers(0, 999), st.sampled_from([1, 0.3]))
def test_the_update_satisfies_2_9_on_any_pattern(seed, t):
    random = np.random.default_rng(seed)
    mask = (random.random((5, 5)) < 0.4) | np.eye(5, dtype=bool)
    b, p, f1 = random.normal(size=(5, 5)) * mask, random.normal(size=5), random.normal(size=5)
    f, pattern = -b @ p, [np.flatnonzero(row).tolist() for row in mask]
    rows = [numbers(b[i, columns]) for i, columns in enumerate(pattern)]
    updated = sparse_update(rows, pattern, numbers(p), binary64.mpf(t), numbers(f), numbers(f1), binary64.zero)
    assert [np.dot(floats(row), t * p[columns]) for row, columns in zip(updated, pattern)] == pytest.approx(f1 - f)


def test_a_full_pattern_gives_method_1():
    problem = FAMILIES["type1"](5, "0.5")
    system = problem.bind(binary64)
    sparse = broyden1971.solve(system.element, problem.start, ctx=binary64, pattern=np.ones((5, 5), dtype=bool))
    assert iterates(sparse) == pytest.approx(
        iterates(broyden1965.solve(system, problem.start, ctx=binary64)), rel=1e-12
    )


def test_a_diagonal_pattern_gives_the_secant_method():
    result = broyden1971.solve(lambda i, x: x[i] ** 2 - (i + 2), [1, 1], ctx=binary64, band=(0, 0))
    for column, target in zip(iterates(result).T, (2, 3)):
        before, now = 1, column[0]
        for following in column[1:]:
            before, now = now, (before * now + target) / (before + now)
            assert following == pytest.approx(now)


def test_a_null_p_j_is_skipped():
    result = broyden1971.solve(lambda i, x: x[i] ** 2 - (1, 2)[i], [1, 1], ctx=icl1900, pattern=[[0], [1]])
    assert result.success and floats(result.x) == pytest.approx([1, 2**0.5])


@pytest.mark.parametrize("method", broyden1971.METHODS)
def test_norm_reduction_prevents_divergence(method):
    def solve(search):
        return broyden1971.solve(lambda i, x: binary64.atan(x[0]), [4], ctx=binary64, method=method, search=search)

    assert solve("reducing").success and not solve("none").success


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("problem2", -0.96835404, -0.59415879),
        ("problem5", -1.03239203, -0.59652904),
        ("problem23", -0.54132267, -0.54132267),
    ],
)
def test_roots(name, first, last):
    for recipe in case("broyden1971", name).recipes:
        x = recipe.run(binary64).x
        assert floats([x[0], x[-1]]) == pytest.approx([first, last], abs=1e-6)


def test_failures_and_wrong_calls():
    assert broyden1971.solve(lambda i, x: 1, [0, 0], ctx=icl1900, band=(1, 1)).message == "singular Jacobian"
    with pytest.raises(ValueError, match="a pattern needs 2 rows"):
        broyden1971.solve(lambda i, x: 1, [0, 0], ctx=icl1900, pattern=[[0], [2]])
