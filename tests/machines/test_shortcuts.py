"""Each shortcut gives its rule's bits, on operands that are aimed at the edges of its argument."""

import numpy as np
import pytest

import retro
from retro.machines import NAMED
from retro.machines.engines import c_source, shortcuts, vectors
from retro.machines.engines.processor import INSTRUCTIONS, Processor
from retro.machines.hardware.arithmetic import MODES, NEAREST_MODES, Mode
from retro.machines.hardware.kdf9 import Kdf9

DESCRIBED = [
    *(f"p{bits}-{mode}" for mode in MODES if mode != Mode.STOCHASTIC for bits in (8, 27, 52, 53)),
    *(f"p{bits}-nearest-even" for bits in (25, 26, 51)),
    "p12-nearest-away-emin=-3-emax=14",
    "p30-floor-emin=-500-emax=40",
]
COUNT = 701  # of each kind of pair. It leaves the core's loops an unfinished block


def significands(random, bits, count):
    """Integers of this length: random ones, short ones, and those with long runs of zeros or ones."""
    plain = random.integers(0, 2**bits, count)
    one, other = (1 << random.integers(0, bits, count) for _ in range(2))
    few = random.integers(0, 4, count)
    kinds = [plain, plain, plain & -one, plain | (one - 1), few, ~few, one + few - 1, one - other, one + other]
    return np.choose(random.integers(0, len(kinds), count), kinds) & (2**bits - 1) | 2 ** (bits - 1)


def aimed_pairs(ctx, count, seed=0):
    """Two arrays of the machine's cells."""
    random, rules, processor = np.random.default_rng(seed), ctx.arithmetic, ctx.processor
    bits = rules.precision

    def numbers(exponents, magnitudes=None):
        magnitudes = significands(random, bits, count) if magnitudes is None else magnitudes
        m = magnitudes * random.choice([-1, 1], count)
        return vectors.pack(processor, *rules.round(vectors.ArrayKit(random), m, exponents - bits, Mode.TOWARD_ZERO))

    def near(centres, spread):
        return random.choice(centres, count) + random.integers(-spread, spread + 1, count)

    def inverse_pair(inverse):
        """Operands whose result is as near as can be to a number or a tie, or to 1/128 of a place from a tie."""
        offsets = random.choice([0, 1 / 2, 1 / 2, 1 / 2 - 1 / 128, 1 / 2 + 1 / 128], count)
        a, b = significands(random, bits, count), significands(random, bits, count)
        fraction, _ = np.frexp(inverse(a + offsets, b))
        other = np.rint(np.ldexp(fraction, bits)).astype(np.int64)
        return numbers(near([0], 2), other), numbers(near([0], 2), b)

    def accidental_pair():
        """Operands whose product ends in nearly all zeros, but perhaps for a tie's bit, so a double cannot tell."""
        a = significands(random, bits, count) | 1
        ends = zip(a.tolist(), near([0, 2 ** (bits - 1), 2 ** (bits - 2)], 2).tolist())
        b = np.array([end * pow(odd, -1, 2**bits) % 2**bits for odd, end in ends])
        return a, b

    ends = [rules.min_exponent, rules.min_exponent + bits, rules.max_exponent, -450, 450, -1022]
    top, anywhere = near([0], 4), random.integers(rules.min_exponent, rules.max_exponent + 1, (2, count))
    same, end = significands(random, bits, count), near(ends, 3)
    a, b = accidental_pair()
    quotient_top = np.array([(x * y + 2 ** (bits - 1)) >> bits for x, y in zip(a.tolist(), b.tolist())])
    pairs = [
        (numbers(top), numbers(near([0], 4))),
        (numbers(top), numbers(top - random.integers(0, bits + 12, count))),
        (numbers(top), numbers(top - near([bits, bits, 8, 54], 2))),  # about to fall off an adder, or off a double
        (numbers(top, same), numbers(top, same ^ random.integers(0, 4, count))),
        (numbers(top, np.full(count, 2 ** (bits - 1))), numbers(top - random.integers(0, bits + 4, count))),
        inverse_pair(np.multiply),
        inverse_pair(np.divide),
        (numbers(top, a), numbers(top, b)),
        (numbers(top, quotient_top), numbers(top, a)),
        (numbers(end), numbers(near([0], 3))),
        (numbers(end), numbers(end - random.integers(0, 3, count))),
        (numbers(end // 2), numbers(end // 2 * random.choice([-1, 1], count))),
        (numbers(anywhere[0]), numbers(anywhere[1])),
        (numbers(anywhere[0]) * random.integers(0, 2, count) + 0.0, np.zeros(count)),
    ]
    left, right = np.nan_to_num(np.concatenate(pairs, axis=1))  # whatever overflowed becomes zero
    return np.concatenate([left, right]), np.concatenate([right, left])


def bits_of(cells):
    return np.where(np.isnan(cells), np.nan, cells).view(np.int64)


def outcome(operation, a, b):
    try:
        return float(operation(a, b)).hex()
    except ArithmeticError as error:
        return type(error)


@pytest.mark.parametrize("name", [*NAMED, *DESCRIBED])
def test_the_core_gives_the_bits_of_the_rule(name):
    ctx = retro.machine(name)
    if not ctx.core:
        pytest.skip("the core does not serve it")
    with np.errstate(all="ignore"):
        a, b = aimed_pairs(ctx, COUNT)
        for operation in INSTRUCTIONS:
            expected = vectors.KERNELS[operation](ctx.processor, a, b)
            given = vectors.compiled(ctx.processor, ctx.core, operation, a, b)
            wrong = np.flatnonzero(bits_of(given) != bits_of(expected))
            assert not len(wrong), (operation, a[wrong[0]].hex(), b[wrong[0]].hex())
            # An array that is shorter than a block goes the way of the scalars.
            for start in range(0, len(a), 500):
                few = slice(start, start + 31)
                given = vectors.compiled(ctx.processor, ctx.core, operation, a[few], b[few])
                assert bits_of(given).tolist() == bits_of(expected[few]).tolist(), operation


@pytest.mark.parametrize(
    "name",
    [
        *(name for name, (rules, _) in NAMED.items() if type(rules) in shortcuts.REGULAR),
        *(f"p{bits}-{mode}" for mode in NEAREST_MODES for bits in (3, 51)),
    ],
)
def test_python_gives_the_bits_of_the_rule(name):
    ctx = retro.machine(name)
    with np.errstate(all="ignore"):
        a, b = (cells.tolist() for cells in aimed_pairs(ctx, 25))
    for operation in shortcuts.REGULAR[type(ctx.arithmetic)]:
        quick, rule = getattr(ctx.processor, operation), ctx.processor.by_rule(operation)
        for x, y in zip(a, b):
            assert outcome(quick, x, y) == outcome(rule, x, y), (operation, x.hex(), y.hex())


def test_a_subclass_inherits_no_shortcut():
    class Changed(Kdf9):
        pass

    def rule(a, b):
        raise NotImplementedError

    assert "DEFINE_SHORTCUT" in c_source.rules_header([(Kdf9(), Processor)])
    assert "DEFINE_SHORTCUT" not in c_source.rules_header([(Changed(), Processor)])
    assert shortcuts.accelerate(Kdf9(), "add", rule) is not rule
    assert shortcuts.accelerate(Changed(), "add", rule) is rule
