"""A user's function is what it computes on an array of floats. Each root here is plain from that algebra."""

import math
import warnings

import numpy as np
import pytest
import scipy

import retro

MASKED = np.ma.array([1, -2], mask=[0, 1])
READINGS = np.ma.masked_equal([1.0, 2, 3, -999], -999)
MATRIX = np.matrix([[2.0, 1], [1, 3]])


def solved_in_floats(fun, x0, **options):
    with pytest.warns(RuntimeWarning, match="makes floats"):
        result = retro.root(fun, x0, **options)
    assert result.details["uses_floats"] and not result.details["proved"]
    return result


@pytest.mark.parametrize("machine", ["kdf9", "binary64", "p113-nearest-even"])
@pytest.mark.parametrize(
    ("fun", "x0", "root"),
    [
        (lambda x: (x - 1) ** 2 + (x * (1e-7 * MASKED)).sum(), 2, None),
        (lambda x: (x - 1) ** 2 + (x * (1e-20 * MASKED)).sum(), 2, None),
        (lambda x: (x - READINGS).sum(), 1, [2]),
        (lambda x: np.asarray(x * MATRIX)[0] - [3, 4], (2, 2), [1, 1]),
        (lambda x: np.where(~(x[0] > 0), x[0] - 2, x[0] ** 2 + 1), 1, None),
        (lambda x: x - 1 - ((x[0] > 0) + (x[0] > 1)), 5, [2]),
        (lambda x: x - 1 - ((x[0] < 4) + (x[0] < 4.5)), 5, [2]),  # it differs only at the answer
        (lambda x: x - (2 if isinstance(x[0], float) else 3), 1, [2]),
        (lambda x: x - (2 if isinstance(x[0], float | retro.Number) else 2.001), 1, [2]),  # only the balls differ
        (lambda x: np.where(x > 0, np.log(x), x - 1), -1, [1]),  # a machine stops in the branch that is not taken
    ],
)
@pytest.mark.slow
def test_a_function_that_can_tell_is_solved_as_in_floats(fun, x0, root, machine):
    result = solved_in_floats(fun, x0, machine=machine)
    assert result.success == (root is not None)
    assert root is None or [float(value) for value in result.x] == pytest.approx(root, abs=1e-5)


@pytest.mark.parametrize("size", [1e-8, 1e-15, 1e-60])
def test_noise_is_never_proved(size):
    random = np.random.default_rng(0).random
    assert solved_in_floats(lambda x: x * x - 2 + size * random(), 1).success


def test_jac_is_held_to_the_same_rule():
    def jac(x):
        return 2 * x if isinstance(x[0], float) else -x

    with pytest.warns(RuntimeWarning, match="jac makes floats"):
        result = retro.root(lambda x: x * x - 2, 1, method="newton", jac=jac)
    assert result.details["proved"] and result.nit == 4  # 3/2, 17/12, 577/408 and 665857/470832


@pytest.mark.parametrize("unknowns", [1, 7, 30])
@pytest.mark.parametrize("seed", range(3))
def test_ordinary_numpy_is_still_proved(unknowns, seed):
    """NumPy sums in another order than we do, and its functions are not correctly rounded."""
    random = np.random.default_rng(seed)
    a = random.uniform(-1, 1, (unknowns, unknowns)) + 2 * unknowns * np.eye(unknowns)

    def fun(x):
        return a @ x + np.exp(-x) * np.log10(x * x + 1) + np.tanh(x).sum() / 9 + np.maximum(x, 0.1) ** 1.5 - 3

    with warnings.catch_warnings(action="error"):
        result = retro.root(fun, np.ones(unknowns))
    assert result.details["proved"]
    assert [float(value) for value in result.x] == pytest.approx(
        scipy.optimize.root(fun, np.ones(unknowns)).x, abs=1e-5
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("fun", "x0", "machine"),
    [
        (lambda x: np.log10(x) - 3, 1000, "kdf9"),
        (lambda x: (x + 1e9) - 1e9 - 0.5, 1, "p113-nearest-even"),
        (lambda x: x[0].context.sin(x[0]), 3, "kdf9"),  # it takes no floats
        (lambda x: x * x / 1e300 / 1e10 - 1, 1.00001e155, "cdc6600"),  # floats overflow
    ],
)
def test_rounding_and_range_are_no_disagreement(fun, x0, machine):
    assert retro.root(fun, x0, machine=machine, options={"h": x0 / 1000}, tol=1e-2).details["proved"]


@pytest.mark.filterwarnings("ignore:fun makes floats")
@pytest.mark.parametrize(
    ("fun", "x0", "is_solved"),
    [
        (lambda x: x + 0 / x, 0.5, False),
        (lambda x: math.sin(x[0]) ** 2 / x[0], 0.5, False),
        (lambda x: (x - 0.3) ** 3 / (x - 0.3), 0.5, False),
        (lambda x: [x[0] + x[1] - 1 + 0 / (x[0] + x[1] - 1), x[0] - 2 * x[1]], (1, 1), False),
        (lambda x: x * x / x if x[0] else x, 0.5, True),
        (lambda x: [math.exp(-((x[0] - 100) ** 2)) + x[1] - 1.1, x[1] - 1.1], (104, 2), False),
        (lambda x: [math.exp(-((x[0] - 1e6) ** 2)) + x[1] - 1.1, x[1] - 1.1], (1e6 + 4, 2), False),
        (lambda x: [math.exp(-((x[0] - 100) ** 2)) + x[1] - 1.1, x[1] - 1.1], (110, 1.1), False),
        (lambda x: [math.tanh(100 * (x[0] - 100)) + x[1] - 1.1, x[1] - 1.1], (100.001, 1.1), True),
        (lambda x: math.sin(1e4 * x[0]), 1, True),
    ],
)
def test_solved_without_a_proof_needs_a_value_and_steps_that_contract(fun, x0, is_solved):
    assert retro.root(fun, x0).success is is_solved
