"""A run is proved, solved without a proof, or not solved. The truth of each case is plain from its algebra."""

import math
from fractions import Fraction

import numpy as np
import pytest
from helpers import exact

import retro
from algol_ports import Exit
from retro.expressions import build_problem
from retro.problems import Problem
from retro.replay.cases import Recipe
from retro.solving import solve_checked
from retro.solving.python_equations import PythonEquations, PythonFunction
from retro.solving.root_check import check_root
from retro.solving.roots.inverses import MOST_UNKNOWNS_IN_BALLS
from retro.solving.roots.records import Unproved

pytestmark = pytest.mark.filterwarnings("ignore:fun makes floats")


def recipe(equations, start, method="method1"):
    return Recipe("run", build_problem(equations.split(";"), start.split(",")), method, {})


def check_at(equations, point):
    return check_root(recipe(equations, point), [float(value) for value in point.split(",")])


def test_a_proved_error_is_a_bound_even_as_the_table_rounds_it(retro_cli):
    result = solve_checked(recipe("x^2 = 2", "1"), retro.binary64)
    x, bound = exact(result.x[0]), Fraction(result.details["error"])
    assert result.details["proved"] and 2 * (1 - bound) ** 2 <= x**2 <= 2 * (1 + bound) ** 2
    assert bound < abs(x**2 - 2) / 3
    shown = retro_cli("solve", "x^2 = 2", "--x0", "1", "--machine", "binary64").out
    rows = {line[:11].strip(): line[11:].split() for line in shown.splitlines()}
    assert rows["root proved"] == ["yes"] and float(rows["error in x"][0]) >= bound


@pytest.mark.parametrize(
    ("equations", "point", "reason"),
    [
        ("x^2 - 1.4*x + .49", "0.701", Unproved.MULTIPLE),
        ("x^2; x + y = 1", "0,1", Unproved.MULTIPLE),
        ("(x + y - 1)^2; (x - y)^3", "0.501,0.5001", Unproved.MULTIPLE),
        ("x^2 + y^2 = 1; 2*x^2 + 2*y^2 = 2", "0.6,0.8", Unproved.CURVE),
        ("x + y = .3; 0*x", "0.1,0.2", Unproved.CURVE),
        ("sqrt(.1 - x)", "0.1", Unproved.EDGE),
    ],
)
def test_a_root_without_a_proof_has_its_reason(equations, point, reason):
    check = check_at(equations, point)
    assert check.is_near and check.root.unproved is reason


@pytest.mark.parametrize(
    ("equations", "point"),
    [
        ("x + y = 1; x + y = 2", "-1e300,1e300"),
        ("x*y = 1; 1e8*y", "1e67,0"),
        ("x^2 + 1e-300", "1e-5"),
        ("tanh(x) = 1", "1485"),
        ("tanh(x) + y = 1; y", "1485,0"),
        ("tanh(x + y) + x - y = 1; x - y", "1485,1485"),
        ("exp(-x) + y; y", "1485,0"),
        ("x^2 - 2*x + 1 + 1e-60", "1"),
        ("sqrt(x) + 1e-30", "0"),
        ("x + 1e-9*(1 + sign(x))", "-1e-12"),
        ("(x - 1)^2/(x - 1)", "1.001"),
    ],
)
def test_no_root_is_found_where_there_is_none(equations, point):
    assert check_at(equations, point) is None


@pytest.mark.parametrize(
    ("fun", "point"),
    [
        (lambda x: [math.fsum(x) - 1, math.fsum(x) - 2], [1e36, -1e36]),
        (lambda x: [0.1 * sum(x) - 1, 0.3 * sum(x) - 3.000001], [1e10, 10 - 1e10]),
        (lambda x: [x[0] * (x[1] - 0.3) - 1.1, x[1] - 0.3], [1e17, 0.3]),
        (lambda x: np.array([[1, 0.19], [0.39, 1]]) @ [1 / (1 + np.exp(-x[0])) - 1, x[1] - 0.76], [1e6, 0.76]),
    ],
)
def test_a_gap_that_floats_lose_at_a_vast_x_is_no_root(fun, point):
    problem = Problem("fun", ("0.2", "1"), PythonEquations(PythonFunction(fun, (2,)), jac=None))
    assert check_root(Recipe("run", problem, "method1", {}), point) is None


def test_no_root_nearby_is_said_only_where_it_was_shown():
    shown = solve_checked(recipe("x^2 + 1e-8", "1"), retro.kdf9)
    hidden = retro.root(lambda x: math.tanh(x[0]) - 1, -4)
    assert (shown.ending.kind, hidden.ending.kind) == (Exit.NO_ROOT_NEAR, Exit.NO_ROOT_FOUND)
    assert shown.details["proved"] is hidden.details["proved"] is False


@pytest.mark.parametrize(
    ("fun", "x0", "is_solved"),
    [
        (lambda x: [x[0] + x[1] - 0.1, 3 * x[0] - x[1] - 0.3], [1, 1], True),
        (lambda x: [math.fsum(x) - 0.1, 3 * x[0] - x[1] - 0.3], [1, 1], True),
        (lambda x: x * x - 1.4 * x + 0.49, 1, True),
        (lambda x: 1 - math.cos(x[0]), 1, True),
        (lambda x: x * x - 1.4 * x + 0.49 + 1e-14, 1, False),
        (lambda x: [(x[0] - 0.56) ** 2 + 1e-30 + (x[1] - 0.63), x[1] - 0.63], [1, 1], False),
        (lambda x: math.sin(x[0]) ** 2 + 1e-30, 1, False),
        (lambda x: x - 0.61 + 1e-12 * abs(x - 0.61) / (x - 0.61), 0.4, False),
        (lambda x: 1.1 * np.tanh(x) - 1.1, 19, False),
        (lambda x: [math.tanh(x[0]) + x[1] - 1, x[1]], [19, 0], False),
        (lambda x: x - 1 + (1e-8 if x[0] > 1 else -1e-8), 2, False),
    ],
)
def test_python_functions(fun, x0, is_solved):
    result = retro.root(fun, x0, machine="binary64")
    assert result.success is is_solved
    has_reason = "why_not_proved" in result.details
    assert has_reason is (is_solved and not result.details["proved"]) is ("not proved" in result.message)


@pytest.mark.parametrize(
    ("first", "reason"), [("({0})^2", Unproved.MULTIPLE), ("2*({1})", Unproved.CURVE), ("{1} + 1e-40", None)]
)
@pytest.mark.slow
def test_a_singular_dense_system_whose_steps_are_found_in_floats(first, reason):
    n = MOST_UNKNOWNS_IN_BALLS + 1
    matrix = np.random.default_rng(0).integers(-9, 10, (n, n)) + 100 * np.eye(n, dtype=int)
    rows = [" + ".join(f"({a})*(x{j + 1}^2 - 2)" for j, a in enumerate(row)) for row in matrix]
    recipe = Recipe("dense", build_problem([first.format(*rows), *rows[1:]], ["1"] * n), "method1", {})
    check = check_root(recipe, [1.4142] * n)
    if reason is None:
        assert check is None
    else:
        assert check.root.unproved is reason
        assert check.error == pytest.approx(1 - 1.4142 / math.sqrt(2), rel=0.5)


@pytest.mark.parametrize(("gap", "is_solved"), [(0, True), (1e-30, False)])
def test_a_double_root_or_a_near_miss_of_a_large_python_function(gap, is_solved):
    def fun(x):
        return [(x[0] - 1) ** 2 + gap, *(0.3 * (x[1:] - 1) + 0.1 * (x[:-1] - 1))]

    assert retro.root(fun, np.full(30, 1.00001), tol=1e-6).success == is_solved


def sextic(x):
    """(x - 1)^6, multiplied out."""
    return math.fsum(math.comb(6, k) * (-x[0]) ** k for k in range(7))


@pytest.mark.parametrize(
    ("fun", "x0", "options", "is_solved"),
    [
        (sextic, 2, {"tol": 1e-12, "machine": "binary64"}, True),
        (lambda x: x[0] - math.sin(x[0]), 1, {"tol": 1e-9}, True),
        (lambda x: (math.sin(x[0]) + 1e6) - 1e6 - 1 / 3, 0.5, {}, True),
        (lambda x: x * x - 2 / 3 * x + 1 / 9, 1, {}, True),
        (lambda x: np.maximum(x, 0), -1, {}, True),
        (lambda x: [(x[0] - 0.24) ** 2 + 1e-18 + 0.44 * (x[1] ** 3 + 0.85), x[1] ** 3 + 0.85], [0.2, -1], {}, False),
        (lambda x: [math.sin(x[0]) ** 2 + math.cos(x[0]) ** 2 - 1, x[1] - 1], [1, 1], {}, False),
        (lambda x: [math.tanh(x[0]) + x[1] - 2, x[1] - 1], [1e6, 1], {}, False),
        (lambda x: [math.exp(-((x[0] - 100) ** 2)) + x[1] - 1.1, x[1] - 1.1], [140, 1.1], {}, False),
        (lambda x: [math.sin(x[0] - x[1]) + 0 / (x[0] - x[1]), x[0] + x[1] - 1], [1, 0.2], {}, False),
        (lambda x: x[0] - 1 + 1e-9 * (1 + math.copysign(1, x[0] - 1)), 0.5, {}, False),
    ],
)
def test_rules_that_the_sweep_seldom_needs(fun, x0, options, is_solved):
    assert retro.root(fun, x0, **options).success is is_solved
