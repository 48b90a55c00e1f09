"""The 1965 methods with no line search, against the textbooks' iterations in exact fractions."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from helpers import exact

import retro
from algol_ports import broyden1965
from retro import binary64, kdf9

START, H = [1, 5], [Fraction(1, 4), Fraction(1, 8)]
ITERATIONS = 4


def f(x):
    return [x[0] * x[1] + x[0] - 3, x[0] * x[0] + x[1] * x[1] - 9]


def differences(x):
    columns = [(np.array(f(x + step)) - f(x)) / h for h, step in zip(H, np.diag(H))]
    return np.array(columns).T


def inverse(matrix):
    (a, b), (c, d) = matrix
    return np.array([[d, -b], [-c, a]]) / (a * d - b * c)


def textbook_iterates(method):
    """These keep the Jacobian B, where the port keeps minus its inverse."""
    x = np.array([Fraction(value) for value in START])
    B = differences(x)
    for _ in range(ITERATIONS):
        s = -inverse(B) @ f(x)
        y = np.array(f(x + s)) - f(x)
        x = x + s
        yield x
        G = inverse(B)
        if method == "method1":
            B = B + np.outer(y - B @ s, s) / (s @ s)
        elif method == "method2":
            B = inverse(G + np.outer(s - G @ y, y) / (y @ y))
        elif method == "method3":
            B = inverse(G + np.outer(s, s) / (s @ y) - np.outer(G @ y, y @ G) / (y @ G @ y))
        elif method == "basic":
            B = differences(x)


@pytest.mark.parametrize("method", broyden1965.METHODS)
def test_the_iterates_are_the_textbooks(method):
    ctx = retro.machine("p200-nearest-even")
    result = broyden1965.solve(f, START, ctx=ctx, method=method, search="none", h=H, max_iterations=ITERATIONS)
    for step, expected in zip(result.steps("iteration"), textbook_iterates(method), strict=True):
        assert (step["trials"], step["t"], step["s"]) == (1, 1, 1)
        assert max(abs(exact(value) - true) for value, true in zip(step["x"], expected)) < 1e-50


@pytest.mark.parametrize("step", broyden1965.STEPS)
def test_the_rule_for_s_has_no_effect(step):
    full = broyden1965.solve(f, START, ctx=kdf9, search="none")
    assert broyden1965.solve(f, START, ctx=kdf9, search="none", step=step) == full


@pytest.mark.parametrize("ctx", [kdf9, binary64], ids=["kdf9", "binary64"])
@pytest.mark.parametrize("method", broyden1965.METHODS)
def test_divergence_is_named(method, ctx):
    result = broyden1965.solve(lambda x: [ctx.atan(x[0])], [3], ctx=ctx, method=method, search="none")
    assert not result.success and result.message == result.ending.message
    assert result.message.startswith("diverged: with no line search the norm of f rose from 1.249 to 1.")


def test_divergence_is_named_where_nothing_overflows():
    result = broyden1965.solve(lambda x: [x[0] ** 3 - 2], ["0.3"], ctx=mpmath.mp, method="constant", search="none")
    assert result.message.startswith("diverged") and result.message.endswith("spent after 150 evaluations")


def test_a_rise_is_accepted_and_is_not_itself_divergence():
    def rosenbrock(x):
        return [10 * (x[1] - x[0] * x[0]), 1 - x[0]]

    first = broyden1965.solve(rosenbrock, ["-1.2", 1], ctx=kdf9, search="none", max_iterations=1)
    assert first.fun[0] < -48 and first.message == "budget spent after 1 iteration"
    assert broyden1965.solve(rosenbrock, ["-1.2", 1], ctx=kdf9, search="none").success


def test_searches_are_still_broydens_two():
    assert broyden1965.SEARCHES == ("reducing", "minimising")
