"""retro.root takes what scipy.optimize.root does."""

import copy
import math
import pickle

import numpy as np
import pytest
import scipy
from helpers import RELEASED

import retro
from algol_ports import Result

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


def floats(values):
    return np.array(values, dtype=object).astype(float)


def only_later(x):
    return x - 2 if x[0] < 1.5 else scipy.linalg.solve(A, A @ x) - 2


@pytest.mark.parametrize("machine", ["kdf9", "p113-nearest-even"])
@pytest.mark.parametrize(
    "fun",
    [
        lambda x: scipy.linalg.solve(A, x) - [1, 2],
        lambda x: np.linalg.solve(A, x) - [1, 2],
        lambda x: scipy.linalg.expm(np.diag(x)).diagonal() - [2, 3],
        lambda x: scipy.special.erf(x) - [0.8, 0.9],
        lambda x: scipy.sparse.csr_array(A) @ x - [3, 5],
        lambda x: scipy.sparse.diags_array(x) @ x - [2, 3],
        lambda x: [scipy.integrate.quad(math.exp, 0, each)[0] - 2 for each in x],
        lambda x: scipy.integrate.solve_ivp(lambda t, y: -y, (0, 1), x, rtol=1e-10).y[:, -1] - 0.5,
        lambda x: scipy.interpolate.CubicSpline([0, 1, 2, 3], [0, 1, 4, 9])(x) - 2,
        lambda x: scipy.stats.norm.cdf(x) - 0.9,
        lambda x: scipy.fft.fft(x).real - [3, 1],
        only_later,
    ],
)
@pytest.mark.slow
def test_a_function_that_calls_scipy_falls_back_to_floats(fun, machine):
    with pytest.warns(RuntimeWarning, match="fun makes floats") as caught:
        result = retro.root(fun, [1.0, 1.0], machine=machine)
    assert result.success and result.details["uses_floats"] and [each.filename for each in caught] == [__file__]
    assert floats(result.x) == pytest.approx(scipy.optimize.root(fun, [1.0, 1.0]).x, abs=1e-4)


@pytest.mark.parametrize(
    "jac", [lambda x: scipy.linalg.solve(np.eye(2), np.diag(2 * x)), lambda x: scipy.sparse.diags_array(2 * x).tocsr()]
)
def test_jac_falls_back_by_itself(jac):
    kinds = []

    def fun(x):
        kinds.append(type(x[0]))
        return x * x - [2, 3]

    with pytest.warns(RuntimeWarning, match="jac makes floats"):
        result = retro.root(fun, [1, 1], method="newton", jac=jac)
    assert floats(result.x) == pytest.approx([2**0.5, 3**0.5]) and result.details["uses_floats"]
    assert kinds.count(retro.kdf9.mpf) == result.nfev


@pytest.mark.parametrize("error", [ValueError("expected a vector"), TypeError("mine"), KeyError("k"), OSError("disk")])
@pytest.mark.parametrize(
    "before",
    [lambda x: x, lambda x: scipy.linalg.solve([[2.0]], x), scipy.special.erf, math.cos, lambda x: x[0].context],
)
def test_a_functions_own_error_comes_through(before, error):
    def fun(x):
        before(x)
        raise error

    for arguments in ({"fun": fun}, {"fun": lambda x: x - 2, "jac": fun}):
        with pytest.raises(type(error)) as caught:
            retro.root(x0=1, **arguments)
        assert caught.value is error and error.__context__ is None


def test_no_other_form_of_x_hides_an_error():
    with pytest.raises(ValueError, match="broadcast"):
        retro.root(lambda x: (x + [1, 2, 3])[:2], [1, 1])
    with pytest.raises(ValueError, match="broadcast"):
        retro.root(lambda x: scipy.special.jv([1, 2, 3], x), [1, 1])
    with pytest.raises(scipy.linalg.LinAlgError):
        retro.root(lambda x: scipy.linalg.solve(np.zeros((2, 2)), x), [1, 1])
    calls = []

    def fails_once(x):
        calls.append(x)
        if len(calls) == 4:
            raise RuntimeError("the fourth call")
        return x * x - 2

    with pytest.raises(RuntimeError, match="fourth"):
        retro.root(fails_once, 1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("machine", ["kdf9", "p113-nearest-even"])
def test_a_matrix_square_root(machine):
    def jac(x):
        return (np.kron(x, np.eye(2)) + np.kron(np.eye(2), x.T)).reshape(2, 2, 2, 2)

    seen = []
    peer = scipy.optimize.root(lambda x: x @ x - A, np.eye(2), method="broyden1")
    for more in ({}, {"jac": jac, "method": "newton"}):
        result = retro.root(
            lambda x: x @ x - A, np.eye(2), callback=lambda x, f: seen.append(x), machine=machine, **more
        )
        assert (result.x.shape, result.fun.shape) == (peer.x.shape, peer.fun.shape)
        assert result.success and floats(result.x) == pytest.approx(scipy.linalg.sqrtm(A), abs=1e-5)
    seen_by_peer = []
    scipy.optimize.root(lambda x: x @ x - A, np.eye(2), method="broyden1", callback=lambda x, f: seen_by_peer.append(x))
    assert {x.shape for x in seen} == {x.shape for x in seen_by_peer}


@pytest.mark.filterwarnings("ignore:fun makes floats")
@pytest.mark.parametrize("function", [np.tanh, scipy.special.erf])
@pytest.mark.parametrize("shape", [(1, 1), (3, 1), (1, 3), (2, 1, 3)])
def test_any_shape_is_kept(shape, function):
    target = np.linspace(0.1, 0.4, math.prod(shape)).reshape(shape)
    result = retro.root(lambda x: function(x) - target, np.asfortranarray(target))
    assert result.x.shape == shape and function(floats(result.x)) == pytest.approx(target, abs=1e-5)


def test_the_result_is_a_mapping_as_scipys_is():
    ours = retro.root(lambda x: x * x - 2, 1)
    assert isinstance(ours, Result) and "steps" not in ours and ours.copy()["x"] is ours.x
    for result in (ours, scipy.optimize.root(lambda x: x * x - 2, 1, method="broyden1")):
        assert {"x", "fun", "success", "status", "message", "nit", "nfev"} <= result.keys()
        assert "x" in result and "hess" not in result and 0 not in result
        assert result.get("x") is result.x and result.get("hess", 7) == 7 and result["status"] == 1
        assert list(result) == list(dict(result)) == list({**result}) == [key for key, _ in result.items()]
        assert len(result) == len(result.values())
        with pytest.raises(KeyError):
            result["hess"]
        other = copy.copy(result)
        other["label"], other.status = "mine", 5
        assert (other.label, other["status"], other.pop("label")) == ("mine", 5, "mine")
        assert "label" not in other and result.status == 1
        assert list(pickle.loads(pickle.dumps(result))) == list(result)


def test_a_result_pickled_by_the_second_release_loads():
    result = pickle.loads((RELEASED / "5372c14" / "root-result.pickle").read_bytes())
    assert (result.status, result["status"], dict(result)["nfev"]) == (1, 1, 59)
    assert floats(result.x) == pytest.approx([1, 1]) and result.steps("start")


def test_an_option_that_is_not_used_gets_scipys_warning():
    options = {"disp": False, "xtol": 1e-3, "band": "1,1", "maxiter": 2, "fatol": None}
    with pytest.warns(scipy.optimize.OptimizeWarning, match="Unknown solver options: disp, xtol, band\\.") as caught:
        result = retro.root(lambda x: x * x - 2, 1, options=options)
    assert result.nit == 2 and caught[0].filename == __file__
    for bad in ({"maxiter": -1}, {"fatol": "small"}, {"search": "sideways"}):
        with pytest.raises(ValueError, match="max_iterations|tolerance|search"):
            retro.root(lambda x: x * x - 2, 1, options=bad | {"disp": True})


def test_scipys_ways_to_ask_for_no_limit():
    usual = retro.root(lambda x: x * x - 2, 1)
    for options in ({"maxfev": 0}, {"fatol": np.inf}, {"fatol": math.inf, "maxfev": np.int64(0)}):
        assert retro.root(lambda x: x * x - 2, 1, options=options).nfev == usual.nfev
    assert retro.root(lambda x: x * x - 2, 1, tol=0.1, options={"fatol": np.inf}).nfev < usual.nfev


@pytest.mark.parametrize("x0", [1j, [1, 2 + 0j], np.array([1, 2], dtype=np.complex64), np.eye(2) * 1j])
def test_a_complex_start_is_called_complex(x0):
    with pytest.raises(ValueError, match="x0 is complex"):
        retro.root(lambda x: x * x + 1, x0)
