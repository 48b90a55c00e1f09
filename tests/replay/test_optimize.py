"""retro.root takes what scipy.optimize.root does."""

import math

import numpy as np
import pytest

import retro

DOTTIE = 0.7390851332151607
A = np.array([[2.0, 1.0], [1.0, 3.0]])


def filled(x):
    f = np.zeros(1)
    f[0] = x[0] ** 2 - 2
    return f


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("machine", ["kdf9", retro.cdc3300, "p113-nearest-even"])
@pytest.mark.parametrize(
    ("fun", "x0", "expected"),
    [
        (lambda x: x**2 - 2, 1, [2**0.5]),
        (lambda x: np.cos(x) - x, [1.0], [DOTTIE]),
        (lambda x: [10 * (x[1] - x[0] ** 2), 1 - x[0]], np.array([-1.2, 1]), [1, 1]),
        (lambda x: A.dot(x) + A @ x - np.array([6, 10]), (0, 0), [0.8, 1.4]),
        (lambda x: np.array([np.linalg.norm(x) - 5, np.sum(np.log(x)) - np.log(12)]), [2.5, 4.5], [3, 4]),
        (lambda x: x / np.sum(x) + x[0] * np.array([0, 1.0]) - [0.25, 1.75], [1.2, 3], [1, 3]),
        (lambda x: np.sign(x[0]) * np.square(x[0]) - np.maximum(np.abs(x[0]), 4) * np.where(x > 0, 1, 0), 3, [2]),
        (lambda x: np.hypot(x, 3) - 5 + np.arctan2(0, x), 3, [4]),
    ],
)
def test_functions_stay_in_the_machine(fun, x0, expected, machine):
    result = retro.root(fun, x0, machine=machine)
    assert result.success and result["details"]["error"] < 1e-5
    assert [float(each) for each in result.x] == pytest.approx(expected, abs=1e-5)


def test_it_gives_table_9_and_what_the_command_gives(retro_cli):
    result = retro.root(lambda x: [10 * (x[1] - x[0] * x[0]), 1 - x[0]], [-1.2, 1])
    assert (f"{np.linalg.norm(result.fun):.3e}", result.nfev) == ("4.729e-10", 59)
    words = retro_cli("solve", "cos(x) - x", "--x0", "0.7", "--json").json["words"]
    assert [retro.kdf9.octal(each) for each in retro.root(lambda x: np.cos(x) - x, 0.7).x] == words


@pytest.mark.parametrize(
    ("fun", "expected"),
    [
        (lambda x: math.cos(x) - x, DOTTIE),
        (lambda x: math.exp(x[0]) - 1, 0),
        (lambda x: (math.sin(x[0]) - 0.5) ** 2 * 1e4, math.pi / 6),
        (lambda x: np.log1p(x) - 1, math.e - 1),
        (filled, 2**0.5),
    ],
)
def test_a_function_that_makes_floats_is_solved_with_a_warning(fun, expected):
    with pytest.warns(RuntimeWarning, match="floats"):
        result = retro.root(fun, 1.0, machine="binary64")
    assert result.success and float(result.x[0]) == pytest.approx(expected, abs=1e-4)


@pytest.mark.filterwarnings("ignore:fun makes floats")
@pytest.mark.parametrize(
    "fun", [np.exp, lambda x: x * x + 1e-8, lambda x: math.exp(x[0]), lambda x: math.sqrt(-x[0]), lambda x: np.log(-x)]
)
def test_no_root_is_no_success(fun):
    assert not retro.root(fun, 1).success


def test_scipys_arguments():
    seen = []
    options = {"maxiter": 2}
    result = retro.root(
        lambda x, a: x * x - a, 1, 2, "newton", lambda x, a: 2 * x, None, lambda x, f: seen.append(float(x[0])), options
    )
    assert seen == pytest.approx([3 / 2, 17 / 12], abs=1e-11) and (result.nfev, result.status) == (3, 0)
    both = retro.root(lambda x: (A @ x - [3, 5], A), [0, 0], jac=True, method="broyden1", tol=1e-9)
    assert (both.success, both.nit, both.nfev) == (True, 1, 2)
    assert "tol=" in retro.root(lambda x: x * x - 1e-8, 1).message
    with pytest.warns(RuntimeWarning, match="does not use jac"):
        retro.root(lambda x: x - 1, 0, method="wolfe", jac=lambda x: 1)
    with pytest.raises(ValueError, match="2 equations but 1"):
        retro.root(lambda x: [x[0], x[0]], 1)
