"""The other methods. The tests are the texts' own claims."""

import math

import mpmath
import numpy as np
import pytest
from helpers import case, floats

import algol_ports
import retro
from algol_ports import METHODS, Result, solve, thesis
from algol_ports.survey.davidon import stretch
from algol_ports.survey.roots import revised
from algol_ports.thesis.wolfe import replace_column
from retro import binary64, kdf9
from retro.problems import FAMILIES, STANDARD
from retro.replay.quantities import norm
from retro.replay.settings import SETTINGS

CASE10 = FAMILIES["freudenstein-roth"]()
WIDE = retro.machine("p200-nearest-even")


def linear(x):
    """Its root is (1, 2, 3)."""
    return [4 * x[0] + x[1] - x[2] - 3, x[0] + 3 * x[1] + x[2] - 10, 2 * x[0] - x[1] + 5 * x[2] - 15]


def mild(x):
    """Its root is (1, 2)."""
    return [x[0] - 1 + (x[1] - 2) ** 2 / 10, x[1] - 2 + (x[0] - 1) ** 2 / 10]


@pytest.mark.parametrize("ctx", [kdf9, retro.cdc3300, mpmath.mp, mpmath.fp], ids=["kdf9", "cdc3300", "mp", "fp"])
@pytest.mark.parametrize("name", METHODS)
def test_every_method_solves_a_mild_system_on_any_context(name, ctx):
    settings = {"roots": 1} if name == "deflation" else {"remedy": True} if name == "lance" else {}
    result = solve(name, mild, ["0.7", "1.6"], ctx=ctx, **settings)
    assert isinstance(result, Result) and result.success, result.message
    assert floats(result.x) == pytest.approx([1, 2], abs=1e-4)
    assert result.trace and result.nfev >= result.nit > 0


@pytest.mark.parametrize("equation", [lambda x: x * x + 1, lambda x: 1, lambda x: kdf9.ln(x - 9)])
@pytest.mark.parametrize("name", METHODS)
def test_every_method_counts_truly_and_fails_with_a_cause(name, equation):
    calls = []
    budget = {"max_evaluations": 300} if "max_evaluations" in METHODS[name].settings else {}
    result = solve(name, lambda x: calls.append(1) or [equation(x[0])], [2], ctx=kdf9, **budget)
    assert not result.success and result.message and len(result.x) == 1
    assert result.nfev == len(calls)


def test_every_setting_can_be_typed():
    assert {name for method in METHODS.values() for name in method.settings} == set(SETTINGS)


def test_wolfe_solves_a_linear_system_in_one_step():
    assert solve("wolfe", linear, [0, 0, 0], ctx=binary64).nit == 1


def test_wolfe_has_the_order_of_the_secant_method():
    result = solve("wolfe", lambda x: [x[0] ** 2 - 2], [1], ctx=WIDE, tolerance="1e-30")
    *_, a, b = (math.log(step["norm"]) for step in result.trace)
    assert b / a == pytest.approx((5**0.5 + 1) / 2, abs=0.03)


def test_wolfes_inverse_update():
    a = np.random.default_rng(1).normal(size=(4, 4))
    updated = replace_column(np.linalg.inv(a).tolist(), 2, [1, 2, 3, 4])
    a[:, 2] = [1, 2, 3, 4]
    assert np.array(updated) == pytest.approx(np.linalg.inv(a))


def test_barnes_learns_a_linear_system_in_n_steps_and_lands_on_the_next():
    """The thesis says n iterations. That counts the corrections of B, not the step that follows them."""
    result = solve("barnes", linear, [0, 0, 0], ctx=binary64, jacobian="identity")
    assert result.nit == 4 and floats(result.x) == pytest.approx([1, 2, 3])


def test_powell_solves_case_9():
    problem = FAMILIES["rosenbrock"]()
    assert floats(solve("powell", problem.bind(kdf9), problem.start, ctx=kdf9).x) == pytest.approx([1, 1], abs=1e-5)


@pytest.mark.parametrize("name", ["method1", "basic", "powell", "barnes", "wolfe"])
def test_newton_type_methods_stall_on_case_10(name):
    assert not solve(name, CASE10.bind(kdf9), CASE10.start, ctx=kdf9).success


def test_undamped_newton_does_reach_the_root_of_case_10_by_wandering():
    """The thesis says that it will not converge."""
    result = solve("newton", CASE10.bind(kdf9), CASE10.start, ctx=kdf9)
    assert result.success and result.nit > 20


@pytest.mark.parametrize("name", ["asen", "cullop", "freudenstein-roth"])
def test_continuation_solves_case_10(name):
    for problem in (CASE10, case("sen1972", "case1").recipes[0].problem):
        result = solve(name, problem.bind(kdf9), problem.start, ctx=kdf9)
        assert result.success and floats(result.x) == pytest.approx([5, 4], abs=1e-4)


def test_selective_increments_go_round_a_singular_point():
    """The determinant is a - b + 4 (a - 1/2)^2, which is zero half way along a = b."""

    def family(c, x):
        return [(c[0] - c[1] + 4 * (c[0] - 0.5) ** 2) * x[0] - 1]

    result = thesis.perturb(family, [0, 0], [1, 1], [1], ctx=binary64, threshold="0.01")
    assert result.success and result.steps("selective step") and floats(result.x) == pytest.approx([1], abs=1e-5)


def test_newton_fails_from_x_equal_y_until_rounding_breaks_the_symmetry():
    def example(x):
        return [x[0] ** 2 - x[1] ** 2, 1 + 2 * x[0] * x[1]]

    exact = solve("newton", example, [1, 1], ctx=retro.machine("p512-nearest-even"))
    assert not exact.success and min(step["norm"] for step in exact.trace) >= 1
    assert solve("newton", example, [1, 0], ctx=kdf9).nit < 8 < 30 < solve("newton", example, [1, 1], ctx=kdf9).nit


def test_step_limitation_cures_overshoot():
    def run(**settings):
        return solve("newton", lambda x: [kdf9.atan(x[0])], [3], ctx=kdf9, **settings)

    assert run(max_step=1).success and not run().success


def test_substitution_converges_only_for_a_contraction():
    assert float(solve("substitution", lambda x: [x[0] - kdf9.cos(x[0])], [1], ctx=kdf9).x[0]) == pytest.approx(
        0.739085, abs=1e-6
    )
    assert not solve("substitution", lambda x: [x[0] - (3 * x[0] - 2)], [2], ctx=kdf9).success


@pytest.mark.parametrize("name", ["steepest-descent", "booth"])
def test_descent_is_first_order_at_kantorovichs_rate(name):
    """For phi = x^2 + 9 y^2 from (9, 1), each exact line search multiplies the norm by (9 - 1) / (9 + 1)."""
    norms = floats(step["norm"] for step in solve(name, lambda x: [x[0], 3 * x[1]], [9, 1], ctx=binary64).trace)
    assert np.divide(norms[1:12], norms[:11]) == pytest.approx(0.8, abs=1e-4)


def test_ward_stalls_in_an_inclined_trough():
    result = solve("ward", lambda x: [10 * (x[0] - x[1]), x[0] + x[1]], [1, 1], ctx=kdf9)
    assert not result.success and result.x == [1, 1]


def test_lance_stalls_on_the_surveys_example_and_the_remedy_frees_it():
    def run(**settings):
        return solve("lance", lambda x: [x[0], x[1] ** 2], [0, -0.5], ctx=binary64, **settings)

    stuck, freed = run(), run(remedy=True)
    assert "stalled" in stuck.message and floats(stuck.x) == pytest.approx([0, -0.5], abs=1e-6)
    assert freed.success and freed.trace[1]["move"] == "remedy"
    assert run(central=True).success  # the survey blames only his first formula


def test_davidons_stretch_has_the_stated_properties():
    h, v, b = np.array([[2.0, 1], [1, 3]]), np.array([1.0, -2]), 0.7
    stretched, across = np.array(stretch(h.tolist(), v.tolist(), b)), np.array([(h @ v)[1], -(h @ v)[0]])
    assert stretched @ v == pytest.approx((1 + b) * h @ v)
    assert stretched @ across == pytest.approx(h @ across)
    assert np.linalg.det(stretched) == pytest.approx((1 + b) * np.linalg.det(h))


def test_davidons_second_update_ends_on_a_quadratic_in_n_plus_1_test_points():
    def scaled(x):
        return [value / 12 for value in linear(x)]

    result = solve("davidon2", scaled, [0, 0, 0], ctx=binary64, bound="1e9")
    assert result.success and result.nfev == 1 + 4 * (3 + 1)


def test_deflation_finds_further_roots():
    result = solve("deflation", lambda x: [(x[0] - 1) * (x[0] - 2) * (x[0] + 3)], [0], ctx=kdf9, roots=3)
    assert sorted(float(x) for (x,) in result.details["roots"]) == pytest.approx([-3, 1, 2], abs=1e-5)
    only = solve("deflation", linear, [0, 0, 0], ctx=kdf9)
    assert len(only.details["roots"]) == 1 and "1 of the 2" in only.message


def test_milne_tells_a_tangent_from_a_crossing():
    def circle_and_line(height):
        return solve("milne", lambda x: [x[0] ** 2 + x[1] ** 2 - 1, x[1] - height], [1, 2], ctx=binary64)

    tangent = circle_and_line(1)
    assert tangent.details["multiple"] and floats(tangent.x) == pytest.approx([0, 1], abs=1e-6)
    assert circle_and_line(0.5).details["multiple"] is False


def test_milnes_chain_on_the_surveys_example():
    """For 2x = 0, 4y^3 = 0 the survey finds the determinants 24 y^2, 96 y and 192."""

    def equations(x):
        return [2 * x[0], 4 * x[1] ** 3]

    for expected in (24 * 0.5**2, 96 * 0.5, 192):
        equations = revised(WIDE, equations, 1, WIDE.mpf(1e-10))
        assert float(equations([WIDE.one, WIDE.mpf(0.5)])[1]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "root"),
    [
        ("powell-badly-scaled", [1.098159e-5, 9.106146]),
        ("helical-valley", [1, 0, 0]),
        ("gulf", [50, 25, 1.5]),
        ("powell-singular", [0, 0, 0, 0]),
        ("trigonometric", [0, 0, 0, 0]),
        ("brown-almost-linear", [1, 1, 1, 1]),
        ("chebyquad", [0.1026728, 0.4062038, 0.5937962, 0.8973272]),  # Chebyshev's quadrature nodes
        ("pipe-flow", [1, 1, 1]),
        ("heat-exchanger", [4, 1]),
    ],
)
def test_the_stand_ins_have_their_known_roots(name, root):
    assert norm(STANDARD[name].bind(binary64)([binary64.mpf(x) for x in root])) < 1e-6


@pytest.mark.parametrize("limit", [1, 3])
@pytest.mark.parametrize("name", algol_ports.METHODS)
def test_every_method_takes_max_iterations(name, limit):
    def f(x):
        return [(x[0] ** 3 + x[1] - 9) / 40, (x[1] ** 3 - x[0] + 1) / 40]

    result = algol_ports.solve(name, f, ["3", "3"], ctx=retro.kdf9, max_iterations=limit)
    assert (result.success, result.nit) == (False, limit) and f"after {limit} iteration" in result.message
