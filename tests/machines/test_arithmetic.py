"""The scalars and the arrays against the exact models, and against MPFR."""

import math
import operator
import struct
from collections import Counter
from fractions import Fraction
from random import Random

import gmpy2
import numpy as np
import pytest
from helpers import EFFORT, MACHINES, MAIN_MACHINES, MODES, exact
from models import OPERATIONS, OutOfRange, hard_pairs, model

import retro

BINARY = [f"p{bits}-{mode}" for bits in (8, 24, 39, 51, 52, 53) for mode in MODES]
NARROW = [*MACHINES, *BINARY]
WIDE = [f"p{bits}-{mode}" for bits in (54, 113) for mode in MODES]


@pytest.mark.parametrize("name", NARROW + WIDE)
def test_scalars_and_arrays_match_the_exact_model(name):
    ctx, machine = retro.machine(name), model(name)
    pairs = hard_pairs(machine, Random(name), EFFORT * (500 if name in MACHINES else 150))
    loaded = [(ctx.mpf(a), ctx.mpf(b)) for a, b in pairs]
    for op, operation in OPERATIONS.items():
        finished = []
        for (a, b), (x, y) in zip(pairs, loaded):
            try:
                expected = machine.operate(op, a, b)
            except (OutOfRange, ZeroDivisionError) as error:
                fault = retro.MachineOverflow if isinstance(error, OutOfRange) else ZeroDivisionError
                with pytest.raises(fault):
                    operation(x, y)
                if name in NARROW:
                    with pytest.raises(fault, match="at index 1$"):
                        operation(ctx.array([1, x, x]), ctx.array([1, y, y]))
            else:
                assert exact(operation(x, y)) == expected, (op, x, y)
                finished.append((a, b, expected))
        if name in NARROW:
            a, b, expected = np.array(finished, dtype=float if ctx.arithmetic.fits_float else object).T
            result = operation(ctx.array(a), ctx.array(b))
            if ctx.arithmetic.fits_float:
                assert np.asarray(result).tobytes() == expected.tobytes()
            else:
                assert list(map(exact, result)) == list(expected)


@pytest.mark.parametrize("name", NARROW)
def test_roots_negation_loading_and_words_agree_between_scalars_and_arrays(name):
    ctx, random = retro.machine(name), Random(1)
    numbers = [ctx.mpf(a) for a, _ in hard_pairs(model(name), random, 300) if a != -(2 ** model(name).highest)]
    array = ctx.array(numbers)
    assert np.sqrt(abs(array)).tolist() == [ctx.sqrt(abs(x)) for x in numbers]
    assert (-array).tolist() == [-x for x in numbers]
    words = array.to_words()
    assert words.dtype == np.uint64
    assert words.tolist() == [ctx.to_word(x) for x in numbers]
    assert ctx.from_word(ctx.to_word(array)).tolist() == [ctx.from_word(w) for w in words] == numbers
    floats = [random.uniform(-9, 9) for _ in range(200)] + [s * (1 + 2.0**-ctx.prec) for s in (1, -1)]
    assert ctx.array(floats).tolist() == [ctx.mpf(x) for x in floats]


@pytest.mark.parametrize("bits", range(8, 54))
def test_every_array_precision_matches_its_scalars(bits):
    for mode in MODES:
        ctx = retro.machine(f"p{bits}-{mode}")
        a, b = (ctx.array(row) for row in np.random.default_rng(bits).normal(size=(2, 40)))
        for operation in OPERATIONS.values():
            assert operation(a, b).tolist() == [operation(x, y) for x, y in zip(a, b)]


@pytest.mark.parametrize("name", [*MAIN_MACHINES, "p39-nearest-even", "p39-floor"])
def test_loading_gives_the_nearest_number(name):
    ctx, machine, random = retro.machine(name), model(name), Random(2)
    if not machine.mode.startswith("nearest"):
        machine.mode = "nearest-even"
    ties = [sign * (1 + Fraction(odd, 2**machine.bits)) for sign in (1, -1) for odd in (1, 3)]
    for value in ties + [
        Fraction(random.randint(-(10**30), 10**30), random.randint(10**26, 10**31)) for _ in range(200)
    ]:
        assert exact(ctx.mpf(value)) == machine.finish(value)


@pytest.mark.slow
def test_a_million_products_and_quotients_equal_mpfr():
    ctx = retro.machine("p39-nearest-even")
    a, b = (ctx.array(row) for row in np.random.default_rng(39).uniform(-2, 2, (2, 500_000)))
    pairs = list(zip(np.asarray(a).tolist(), np.asarray(b).tolist()))
    mpfr = gmpy2.context(precision=39)
    for ours, theirs in ((OPERATIONS["mul"], mpfr.mul), (OPERATIONS["div"], mpfr.div)):
        expected = np.array([float(theirs(x, y)) for x, y in pairs])
        assert (np.asarray(ours(a, b)) == expected).all()
        twice_rounded = np.asarray(ctx.array(ours(np.asarray(a), np.asarray(b))))
        assert (twice_rounded != expected).any(), "the sample must hold cases that catch double rounding"
        some = np.r_[:20_000, np.flatnonzero(twice_rounded != expected)]
        assert [float(ours(x, y)) for x, y in zip(a[some].tolist(), b[some].tolist())] == expected[some].tolist()


@pytest.mark.parametrize("bits", [11, 39, 53, 113])
@pytest.mark.parametrize(
    ("mode", "rounding"),
    [("nearest-even", gmpy2.RoundToNearest), ("floor", gmpy2.RoundDown), ("toward-zero", gmpy2.RoundToZero)],
)
def test_functions_are_rounded_once_as_in_mpfr(bits, mode, rounding):
    ctx, mpfr, random = (retro.machine(f"p{bits}-{mode}"), gmpy2.context(precision=bits, round=rounding), Random(3))
    for x in map(ctx.mpf, [1, 4, 1e-30, *(random.uniform(0, 30) for _ in range(25))]):
        theirs = gmpy2.mpfr(gmpy2.mpq(*x.as_integer_ratio()), bits)
        for name in ("sqrt", "exp", "log", "sin", "cos", "atan"):
            assert getattr(ctx, name)(x).as_integer_ratio() == getattr(mpfr, name)(theirs).as_integer_ratio()
        assert (x**0.75).as_integer_ratio() == mpfr.pow(theirs, 0.75).as_integer_ratio()


def test_binary32_is_the_hardwares():
    ctx, words = retro.binary32, np.random.default_rng(32).integers(0, 2**32, (2, 3000), dtype=np.uint32)
    words[:, :1000] &= 0x80FFFFFF  # about the least normal number
    with np.errstate(all="ignore"):
        for a, b in zip(*words.view(np.float32)):
            for operation in (operator.add, operator.mul, operator.truediv) if np.isfinite([a, b]).all() else ():
                if np.isfinite(expected := operation(a, b) + np.float32(0)):
                    assert ctx.to_word(operation(ctx.mpf(a), ctx.mpf(b))) == expected.view(np.uint32)
                else:
                    pytest.raises(ArithmeticError, operation, ctx.mpf(a), ctx.mpf(b))


def test_binary64_words_are_the_hardware_words():
    for value in (0.1, -2.5, 5e-324, -1e-310, 1.7976931348623157e308):
        (word,) = struct.unpack("<Q", struct.pack("<d", value))
        assert retro.binary64.to_word(value) == word
        assert float(retro.binary64.from_word(word)) == value


def test_ties_keep_their_direction_and_nothing_is_rounded_twice():
    u, even = Fraction(1, 2**39), retro.machine("p39-nearest-even")
    assert exact(even.one + even.mpf(u + Fraction(1, 2**70))) == 1 + 2 * u
    assert exact(retro.kdf9.one + u) == 1 + 2 * u
    assert exact(-retro.kdf9.one - u) == -1


def test_the_two_kdf9s_differ_where_the_documents_say():
    manual = retro.machine("kdf9-manual")
    assert retro.kdf9.ln(1) == -(2.0**-40)
    assert manual.ln(1) == 0
    assert retro.kdf9.mpf("0.7") - retro.kdf9.literal("0.7") == 2.0**-39
    for name in ("sqrt", "exp", "log", "sin", "cos", "atan"):
        for x in (0.3, 1.75, 9.5):
            assert float(getattr(manual, name)(x)) == pytest.approx(getattr(math, name)(x), rel=1e-10, abs=1e-10)


def test_kdf9_leaves_out_the_defects_of_the_emulator():
    assert retro.kdf9.to_integer(0.7) == 1
    assert retro.kdf9.exp(-1e-20) == 1
    assert float(retro.kdf9.exp(88)) == pytest.approx(math.exp(88), rel=1e-10)


def mean(sample):
    return sum(exact(value) * times for value, times in Counter(sample).items()) / len(sample)


@pytest.mark.parametrize("bits", [8, 39, 53, 80])
@pytest.mark.parametrize("share", [Fraction(1, 8), Fraction(-3, 4), Fraction(1, 2**40)])
def test_stochastic_rounding_is_unbiased(bits, share):
    ctx, count = retro.machine(f"p{bits}-stochastic", seed=5), 3000
    x, unit = ctx.mpf(1.5), Fraction(2, 2**bits)
    samples = [[x + share * unit for _ in range(count)]]
    if bits <= 53:
        samples.append((ctx.array([1.5] * count) + share * unit).tolist())
    for sample in samples:
        moves = {(exact(y) - Fraction(3, 2)) / unit for y in set(sample)}
        assert moves <= {math.floor(share), math.ceil(share)}
        mean_move = (mean(sample) - Fraction(3, 2)) / unit
        assert abs(mean_move - share) <= 4 * math.sqrt(abs(share) * (1 - abs(share)) / count)


@pytest.mark.parametrize("bits", [12, 53])
def test_stochastic_products_quotients_and_roots_are_unbiased(bits):
    ctx, count = retro.machine(f"p{bits}-stochastic"), 3000
    x, y, unit = ctx.mpf(1.7), ctx.mpf(1.1), Fraction(2, 2**bits)
    root = Fraction(math.isqrt(int(exact(x) * 4**100)), 2**100)
    for function, true in (
        (lambda a: a * y, exact(x) * exact(y)),
        (lambda a: a / y, exact(x) / exact(y)),
        (ctx.sqrt, root),
    ):
        for sample in ([function(x) for _ in range(count)], function(ctx.array([x] * count)).tolist()):
            assert abs(mean(sample) - true) < unit / 25


def test_a_seed_fixes_the_stochastic_stream():
    def thirds(seed):
        ctx = retro.machine("p20-stochastic", seed=seed)
        return [float(ctx.one / 3) for _ in range(50)]

    assert thirds(1) == thirds(1) != thirds(2)
