"""Arrays however they lie in memory: broadcast, strided, unaligned, read-only or byte-swapped."""

import hashlib
import pickle

import numpy as np
import pytest

import retro


def unaligned(values, gap=0):
    """A copy that starts at an odd address, with `gap` bytes between its elements."""
    records = np.zeros(1 + values.size * (8 + gap), np.uint8)[1:].view([("x", "f8"), ("gap", "u1", (gap,))])
    copy = records["x"].reshape(values.shape)
    copy[...] = values
    assert not copy.flags.aligned
    return copy


def read_only(values):
    return np.frombuffer(values.tobytes()).reshape(values.shape)


STORES = {
    "unaligned": unaligned,
    "odd strides": lambda values: unaligned(values, gap=3),
    "read-only": read_only,
    "big-endian": lambda values: values.astype(">f8"),
    "marked little-endian": lambda values: values.astype(np.dtype(float).newbyteorder("<")),
    "unaligned and swapped": lambda values: unaligned(values.byteswap()).view(values.dtype.newbyteorder()),
}


def results(a):
    sums = [a.sum(), a.sum(axis=0), a.sum(axis=1), a[0].sum(), a.mean(), a.cumsum(axis=1), np.linalg.norm(a)]
    products = [a @ a.T, a.T @ a, a @ a[0], a[0] @ a[1], a[:, 0] @ a, a[:1, :1] @ a[:1, :1], a[:0] @ a.T]
    elements = [a / a[0], a + a, a[::-1] * 3, -a, np.sqrt(a), np.exp(a), a**a, a**3, a.context.array(a.values)]
    return [np.asarray(each, dtype=float).tolist() for each in sums + products + elements]


@pytest.mark.parametrize("name", ["kdf9", "cdc6600", "binary64", "p24-stochastic"])
@pytest.mark.parametrize("store", STORES)
def test_the_way_that_values_are_stored_changes_no_result(name, store):
    def array():
        ctx = retro.machine(name, seed=1) if "stochastic" in name else retro.machine(name)
        return ctx.array(np.random.default_rng(2).uniform(0.1, 3, (5, 4)))

    stored = array()
    stored.cells = STORES[store](stored.cells)
    assert results(stored) == results(array())


def test_an_array_works_where_a_protocol_5_pickle_leaves_it():
    a, buffers = retro.kdf9.array(np.arange(1, 13).reshape(3, 4) / 7), []
    stream = pickle.dumps(a, protocol=5, buffer_callback=buffers.append)
    loaded = pickle.loads(stream, buffers=[memoryview(b"-" + each.raw())[1:] for each in buffers])
    assert not loaded.cells.flags.aligned
    assert results(loaded) == results(a) and loaded.to_words().tolist() == a.to_words().tolist()


def seeded_digest(case):
    ctx = retro.machine("p24-stochastic", seed=7)

    def make(*shape, store=np.asarray):
        array = ctx.array(np.arange(1, np.prod(shape) + 1).reshape(shape))
        array.cells = store(array.cells)
        return array

    values = np.asarray(SEEDED[case](make), dtype="<f8")
    return hashlib.sha256(values.tobytes() + repr(float(ctx.one / 3)).encode()).hexdigest()[:12]


SEEDED = {
    "by a row": lambda make: make(150, 150) / make(150),
    "by a column": lambda make: make(150, 150) / make(150, 1),
    "by a scalar": lambda make: make(150, 150) / 7,
    "column by row": lambda make: make(300, 1) / make(170),
    "two short rows": lambda make: make(2, 1) / make(9),
    "transposed": lambda make: make(130, 170).T / make(170, 130),
    "strided": lambda make: np.sqrt(make(400, 301)[::2, ::-3]),
    "long rows": lambda make: make(3, 9000) / make(9000),
    "rows longer than a piece": lambda make: make(2, 20_000) / make(2, 1),
    "three axes": lambda make: make(30, 40, 50) / make(40, 1),
    "four axes": lambda make: make(3, 1, 70, 90) / make(2, 1, 90),
    "unaligned": lambda make: make(4, 9000, store=unaligned) / make(4, 1, store=unaligned),
    "product": lambda make: make(150, 3) / 7 @ make(3, 150),
    "sum": lambda make: (make(20_000, 3) / 7).sum(axis=1),
}
# As the second release gave them on NumPy 2.4.
DIGESTS = {
    "by a row": "1d227ff95532",
    "by a column": "fb7834475cea",
    "by a scalar": "e7a5e30df703",
    "column by row": "27f4a990ff0b",
    "two short rows": "852698c32990",
    "transposed": "fec45509d5ef",
    "strided": "e09e6b6fcbe1",
    "long rows": "c10d1f47ce7c",
    "rows longer than a piece": "f19e434c4dd2",
    "three axes": "9cbeaacc2abd",
    "four axes": "1a034a46eea3",
    "unaligned": "e248a8e64c98",
    "product": "95e74a293994",
    "sum": "b03e7e3403dc",
}


@pytest.mark.parametrize("case", SEEDED)
def test_a_seeded_stochastic_array_has_the_same_bits_on_every_numpy(case):
    assert seeded_digest(case) == DIGESTS[case]
