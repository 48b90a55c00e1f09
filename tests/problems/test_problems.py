"""MINPACK's problems, the random families and the conditions."""

import math

import pytest
from helpers import floats

from retro import binary64, kdf9
from retro.problems import STANDARD
from retro.problems.conditions import under
from retro.problems.families import FAMILY_NAMES, KINDS, family
from retro.problems.standard import MINPACK

GRID = [j / 11 * (j / 11 - 1) for j in range(1, 11)]
# The first norms of MINPACK's test driver, from its own starts.
NORMS = {
    "rosenbrock": (None, 4.919350),
    "powell-singular": (None, 14.66288),
    "powell-badly-scaled": (None, 1.065487),
    "wood": (None, 8550.557),
    "helical-valley": (None, 50),
    "watson": ([0] * 6, 68.48587),
    "chebyquad": ([j / 6 for j in range(1, 6)], 0.2257066),
    "brown-almost-linear": ([0.5] * 10, 16.53022),
    "boundary-value": (GRID, 0.02808058),
    "integral-equation": (GRID, 0.2518270),
    "trigonometric": ([0.1] * 10, 0.08411753),
    "variably-dimensioned": ([1 - j / 10 for j in range(1, 11)], 2240213),
    "broyden-tridiagonal": ([-1] * 10, 4.582576),
    "broyden-banded": ([-1] * 10, 18.97367),
}


def values(problem, x=None, ctx=binary64):
    return floats(problem.bind(ctx)([ctx.mpf(each) for each in x or problem.start]))


@pytest.mark.parametrize("name", MINPACK)
def test_minpacks_first_norms(name):
    start, norm = NORMS[name]
    assert len(MINPACK) == 14 and math.hypot(*values(STANDARD[name], start)) == pytest.approx(norm, rel=1e-6)


def test_values_that_the_starts_do_not_reach():
    assert [values(STANDARD["helical-valley"], [0, x2, 0])[0] for x2 in (1, 0, -1)] == [-25, -25, 25]
    assert values(STANDARD["broyden-banded"], [1] * 8) == [6, 4, 2, 0, -2, -4, -4, -2]
    minimum = [-0.0157250864, 1.0124348694, -0.2329916259, 1.2604300877, -1.5137289227, 0.9929964324]  # Brent's
    assert max(map(abs, values(STANDARD["watson"], minimum))) < 1e-7


@pytest.mark.parametrize("name", KINDS)
def test_each_problem_has_its_planted_root_and_is_the_same_on_every_machine(name):
    for problem in family(name, 4, 0):
        root, _ = problem.bind.root()
        assert values(problem, root, kdf9) == [0] * len(root)
        assert values(problem, ctx=kdf9) == pytest.approx(values(problem), rel=1e-7, abs=1e-8)


def test_starts_are_drawn_afresh_and_a_seed_fixes_them():
    starts = [problem.start for seed in (0, 1) for name in FAMILY_NAMES for problem in family(name, 14, seed)]
    assert len(set(starts)) == 2 * 14 * 20 and family("pipes", 3, 1) == family("pipes", 9, 1)[:3]


def test_the_conditions_change_the_arithmetic_and_not_the_problem():
    problems = family("powers", 30, 0)
    scaled, cancelling = ([under(name, each, 0) for each in problems] for name in ("scaled", "cancelling"))
    assert values(scaled[0]) == pytest.approx(values(problems[0])) == values(cancelling[0])
    factors = [float(text) for each in scaled for text in each.bind.factors]
    assert 0.01 <= min(factors) < 0.02 and 50 < max(factors) <= 100
    assert all(value % 2.0**-25 == 0 for value in values(cancelling[0], ctx=kdf9))
