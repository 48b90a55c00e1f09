"""Arrays as containers, and under NumPy's functions. test_arithmetic checks their bits."""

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
        np.tanh,
        np.mean,
        np.cumsum,
        np.prod,
        np.linalg.norm,
        np.multiply.reduce,
        lambda a: np.hypot(a, a),
        lambda a: a % 2,
    ]
    + [lambda a: np.add(a, a, out=np.zeros(2)), lambda a: np.add(a, a, dtype=float), lambda a: np.sum(a, dtype=float)]
    + [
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
