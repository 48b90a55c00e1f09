"""Arrays as containers, and under NumPy's functions. test_arithmetic checks their bits."""

import operator
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest

import retro
from retro import kdf9

RANDOM = np.random.default_rng(6).normal(size=(3, 4))


def in_order(terms):
    first, *rest = terms
    for term in rest:
        first = first + term
    return first


@pytest.mark.parametrize("name", ["kdf9", "cdc3300", "p11-floor"])
def test_sums_and_products_run_from_the_first_index(name):
    a = retro.machine(name).array(RANDOM)
    rows, columns = a.tolist(), a.T.tolist()

    def dot(x, y):
        return in_order(p * q for p, q in zip(x, y))

    assert a.sum() == np.sum(a) == in_order(a.ravel())
    assert a.sum(axis=0).tolist() == np.add.reduce(a).tolist() == list(map(in_order, columns))
    assert np.sum(a, axis=-1).tolist() == list(map(in_order, rows))
    assert a[0].dot(a[1]) == a[0] @ a[1] == np.dot(a[0], a[1]) == dot(rows[0], rows[1])
    assert (a @ a[0]).tolist() == [dot(row, rows[0]) for row in rows]
    assert (a[:, 0] @ a).tolist() == [dot(columns[0], column) for column in columns]
    assert (a @ a.T).tolist() == [[dot(x, y) for y in rows] for x in rows]


def test_broadcasting_indexing_and_comparisons():
    a = kdf9.array(RANDOM)
    assert (a[:, :1] * a[0]).tolist() == [[row[0] * y for y in a[0]] for row in a]
    assert (0.1 - a[0]).tolist() == (np.full(4, 0.1) - a[0]).tolist() == [0.1 - x for x in a[0]]
    assert (kdf9.one / RANDOM[0]).tolist() == [1 / x for x in a[0]]
    assert ((a > 0) == (RANDOM > 0)).all() and (a == RANDOM).all() and (a < np.inf).all()
    assert type(a[1, 2]) is kdf9.mpf
    view = a[0]
    view += 1
    a[a < 0] = "0.7"
    assert a[0, 0] == kdf9.mpf(RANDOM[0, 0]) + 1 and (a == kdf9.mpf("0.7")).sum() > 0
    assert kdf9.array([]).sum() == 0 and (kdf9.array([]) + 1).shape == (0,)


def test_values_come_out_as_a_copy_and_go_in_unrounded():
    a = kdf9.array([1, 2])
    np.asarray(a)[0] = 0.1
    assert np.asarray(a).dtype == np.float64 and a[0] == 1
    just_under_a_tie = 2**60 + 2**21 - 1  # as a float64 it would be the tie
    for values in ([just_under_a_tie, 0.5], np.array([just_under_a_tie])):
        assert kdf9.array(values)[0] == 2**60
    assert repr(kdf9.array(["0.1", 2])) == "retro.kdf9.array([0.1, 2.0])"


def test_pieces_join_up():
    a = kdf9.array(np.random.default_rng(7).normal(size=(200, 200)))
    total = a.T + a[::-1]
    assert all(total[i, j] == a[j, i] + a[199 - i, j] for i in range(0, 200, 9) for j in range(200))


def test_ufuncs_stay_in_the_machine():
    a = abs(kdf9.array(RANDOM[0]))
    for ufunc, scalar in [
        (np.exp, kdf9.exp),
        (np.log, kdf9.ln),
        (np.sin, kdf9.sin),
        (np.arctan, kdf9.atan),
        (np.tanh, kdf9.tanh),
        (np.arcsinh, kdf9.asinh),
        (np.tan, kdf9.tan),
        (lambda x: np.hypot(x, 2), lambda x: kdf9.hypot(x, 2)),
        (lambda x: np.arctan2(-1, x), lambda x: kdf9.atan2(-1, x)),
        (np.square, lambda x: x * x),
    ]:
        assert ufunc(a).tolist() == [scalar(x) for x in a] == [ufunc(x) for x in a]
    for exponent in (3, -2, 0.3):
        assert (a**exponent).tolist() == [x**exponent for x in a]
    assert (
        np.concatenate([a, [0.1]])[-1] == np.where(a > 9, a, 0.1)[0] == np.minimum(a * 0 + 1, 0.1)[0] == kdf9.mpf(0.1)
    )


@pytest.mark.parametrize(
    "action",
    [
        np.cbrt,
        np.std,
        np.prod,
        lambda a: np.linalg.norm(a, 3),
        lambda a: np.zeros_like(a, int),
        lambda a: np.mean(a, 0, float),
        lambda a: np.concatenate([a, a], 0, np.zeros(4)),
        lambda a: np.linalg.inv(kdf9.eye(2)),
        np.multiply.reduce,
        lambda a: a % 2,
    ]
    + [lambda a: np.add(a, a, out=np.zeros(2)), lambda a: np.add(a, a, dtype=float), lambda a: np.sum(a, dtype=float)]
    + [
        lambda a: np.tile(a, reps=a),
        lambda a: np.split(a, kdf9.matrix([1])),
        retro.icl1900.array,
        lambda a: a + retro.icl1900.array([1, 2]),
        lambda a: np.concatenate([a, retro.icl1900.array([1])]),
    ],
)
def test_numpy_never_falls_back_to_float64(action):
    with pytest.raises(TypeError, match="not available|cannot mix"):
        action(kdf9.array([1, 2]))


@pytest.mark.parametrize(
    ("action", "fault", "message"),
    [
        (lambda: kdf9.array([[1, 1], [1e30, 1e30]]) * 1e30, retro.MachineOverflow, r"1e\+30 \* 1e\+30.*index \(1, 0\)"),
        (lambda: kdf9.array([1e38, 1, 1e38]).sum(), retro.MachineOverflow, "index 2"),
        (lambda: kdf9.array([1.0, 1e300]), retro.MachineOverflow, "index 1"),
        (lambda: kdf9.array([1.0, 2.0, np.nan]), ValueError, "index 2"),
        (lambda: np.sqrt(kdf9.array([1, -1])), ValueError, "index 1"),
        (lambda: retro.icl1900.from_words(np.array([0, 0o40000400], dtype=np.uint64)), ValueError, "index 1"),
        (lambda: kdf9.from_words([2**48]), ValueError, "48-bit"),
        (lambda: retro.machine("p54-floor").array([1]), ValueError, "at most 53 bits"),
    ],
)
def test_faults_name_the_first_index(action, fault, message):
    with pytest.raises(fault, match=message):
        action()


@pytest.mark.parametrize(
    "action",
    [
        lambda a: np.tile(a, (2, 1)),
        lambda a: np.repeat(a, 2, axis=1),
        lambda a: np.append(a, a[:1], axis=0),
        lambda a: np.append([0.5], a),
        lambda a: np.split(a, 2, axis=1)[1],
        lambda a: np.swapaxes(a, 0, 1),
        lambda a: np.expand_dims(a, (0, 2)),
        lambda a: np.atleast_1d(a[0, :1].reshape(()), a)[0],
        lambda a: np.max(a, axis=(0, 1), keepdims=True),
    ],
)
def test_rearrangements_are_numpys_and_stay_in_the_machine(action):
    a = kdf9.array(RANDOM)
    assert action(a).context is kdf9 and np.asarray(action(a)).tolist() == action(np.asarray(a)).tolist()


@pytest.mark.parametrize("name", ["kdf9", "cdc3300", "p11-floor"])
def test_cumsum_mean_outer_and_norm_round_at_each_step(name):
    ctx = retro.machine(name)
    a = ctx.array(RANDOM)
    row, cube = a[0].tolist(), a.reshape(2, 3, 2)
    assert np.cumsum(a).tolist() == list(accumulate(a.ravel()))
    assert np.cumsum(a, axis=1).tolist() == a.T.cumsum(0).T.tolist() == [list(accumulate(each)) for each in a]
    assert np.mean(a) == in_order(a.ravel()) / 12 and np.mean(a, axis=1, keepdims=True)[0, 0] == in_order(row) / 4
    assert np.sum(cube, axis=(-1, 0)).tolist() == [in_order(cube[:, j].ravel()) for j in range(3)]
    assert np.outer(a[0], [0.1, 2]).tolist() == [[x * 0.1, x * 2] for x in row]
    assert np.linalg.norm(a[0]) == np.linalg.norm(a, axis=1)[0] == ctx.sqrt(in_order(x * x for x in row))
    assert [np.linalg.norm(a[0], 1), np.linalg.norm(a[0], np.inf)] == [in_order(map(abs, row)), max(map(abs, row))]
    assert np.allclose(a, RANDOM) and np.allclose(RANDOM, a) and not np.allclose(a, RANDOM + 0.01)


@pytest.mark.parametrize("scale", [1e-15, 1, 1e15])
@pytest.mark.parametrize("kind", [float, Fraction, Decimal, np.longdouble, str])
def test_an_array_compares_as_its_elements_do(scale, kind):
    other, a = kind(scale / 3), kdf9.array([scale / 3, scale])
    for test in (operator.eq, operator.ne, *[operator.lt, operator.ge] * (kind is not str)):
        assert list(test(a, other)) == list(test(a, [other] * 2)) == [test(x, other) for x in a]
    assert np.array_equal(a[:1], [other]) == np.array_equal([other], a[:1]) == (a[0] == other)


def test_a_comparison_fills_its_out_and_a_matrix_stays_a_matrix():
    a, out = kdf9.array([0.1, 0.9]), kdf9.array([7, 7])
    assert np.less(a, 0.5, out=out) is out and out.tolist() == [1, 0] and list(a < [1e300, 0]) == [True, False]
    matrix = kdf9.matrix([[1, 3]])
    assert np.float64(0.1) * matrix == 0.1 * matrix and np.mean(matrix).context is kdf9
