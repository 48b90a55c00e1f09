"""An increment h for each unknown, in every method that has an h."""

import mpmath
import numpy as np
import pytest
from helpers import floats

import retro
from algol_ports import METHODS, solve
from retro import binary64, kdf9

WITH_H = [name for name, method in METHODS.items() if "h" in method.settings]


def mild(x):
    return [x[0] - 1 + (x[1] - 2) ** 2 / 10, x[1] - 2 + (x[0] - 1) ** 2 / 10]


def points_tried(name, h, f=mild, **settings):
    points = []

    def recorded(x):
        points.append(floats(x))
        return f(x)

    solve(name, recorded, [2, 4], ctx=binary64, h=h, **settings)
    return points


@pytest.mark.parametrize("machine", ["kdf9", "p24-stochastic"])
@pytest.mark.parametrize("h", ["0.01", -0.3])
@pytest.mark.parametrize("name", WITH_H)
def test_equal_values_give_the_bits_of_one(name, h, machine):
    def run(h):
        result = solve(name, mild, ["0.7", "1.6"], ctx=retro.machine(machine, 1), h=h, max_iterations=6)
        return repr((result, result.trace))

    assert run([h, h]) == run(h)


@pytest.mark.parametrize("name", WITH_H)
def test_each_unknown_moves_by_its_own_increment(name):
    points = points_tried(name, ["0.25", "-8"], max_iterations=1)
    assert [2.25, 4] in points and [2, -4] in points
    assert [-6, 4] not in points and [2, 4.25] not in points


@pytest.mark.parametrize("name", ["method1", "basic", "sparse", "band-newton", "newton", "barnes"])
def test_each_column_is_divided_by_its_own_increment(name):
    """Differences of linear equations are exact, so the first step lands on the root."""
    result = solve(name, lambda x: [2 * x[0] + x[1] - 5, x[1] - 3], [0, 0], ctx=binary64, h=["0.25", "8"])
    assert (result.nit, floats(result.x)) == (1, [1, 3])


@pytest.mark.parametrize("ctx", [kdf9, mpmath.mp, mpmath.fp], ids=["kdf9", "mp", "fp"])
def test_any_kind_of_list_will_do(ctx):
    expected = solve("method1", mild, [2, 4], ctx=ctx, h=["0.25", "8"])
    arrays = [np.array([0.25, 8], dtype=kind) for kind in (float, np.float32, str)]
    for h in [(0.25, 8), ["0.25", ctx.mpf(8)], *arrays]:
        assert solve("method1", mild, [2, 4], ctx=ctx, h=h) == expected


def test_steepest_descent_steps_to_the_ellipse_of_the_increments():
    *_, ahead, behind = points_tried("steepest-descent", ["0.25", "8"], max_evaluations=5)
    for x, y in (ahead, behind):
        assert ((x - 2) / 0.25) ** 2 + ((y - 4) / 8) ** 2 == pytest.approx(1)


def test_ward_halves_all_steps_until_the_largest_is_too_small():
    points = points_tried("ward", [1, 4], lambda x: [1 + abs(x[0] - 2), abs(x[1] - 4)], min_step=2)
    assert points[1:] == [[3, 4], [1, 4], [2, 8], [2, 0], [2.5, 4], [1.5, 4], [2, 6], [2, 2]]


@pytest.mark.parametrize("name", WITH_H)
@pytest.mark.parametrize(
    "h, cause",
    [
        ([1, 1, 1], "has 3 values for 2 unknowns"),
        (["0.1"], "has 1 value for 2 unknowns"),
        ([], "is empty, with 0 values for 2 unknowns"),
        (["1", "0.0"], "has 2 values for 2 unknowns, and value 2 is zero"),
        (np.ones((2, 1)), "is nested, with 2 values for 2 unknowns"),
    ],
)
def test_a_wrong_list_is_refused_even_at_a_root(name, h, cause):
    with pytest.raises(ValueError, match=f"^h: the list {cause}"):
        solve(name, mild, [1, 2], ctx=kdf9, h=h)
