"""The compiled core beside its Python twin. .ci/run also runs this folder without the core, and under sanitisers."""

import gc
import hashlib
import math
import operator
import os
import subprocess
import sys
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest
from helpers import EFFORT, MACHINES, MAIN_MACHINES, MODES, ROOT
from models import OPERATIONS, hard_pairs, model

import retro
from retro.machines import NAMED
from retro.machines.engines import c_source, core, vectors, wide
from retro.machines.engines.processor import FURTHER, INSTRUCTIONS, OF_TWO, ROUTINES, Processor
from retro.machines.hardware.arithmetic import Arithmetic
from retro.machines.hardware.binary import Binary
from retro.machines.hardware.icl1900 import Icl1900
from retro.machines.registry import describe

compiled = pytest.mark.skipif(core.engine() != "compiled", reason="the core is not in use")
BINARY = [f"p{bits}-{mode}" for bits in (8, 28, 42, 43, 53, 54, 200) for mode in [*MODES, "stochastic"]]


def in_python(name, seed=0):
    """A context made by hand has plain Python numbers, which always run the rules."""
    arithmetic, processor = describe(name)
    return retro.Context(arithmetic, processor, seed if "stochastic" in name else None)


def outcome(action, *operands):
    try:
        result = action(*operands)
    except ArithmeticError as fault:
        return type(fault), str(fault)
    return result if isinstance(result, bool | int | float) else result.as_integer_ratio()


def actions(ctx, plain):
    binary = [*OPERATIONS.values(), operator.pow, operator.lt, operator.le, operator.eq, operator.ne, operator.gt]
    binary += [ctx.atan2, ctx.hypot]
    unary = [ctx.sqrt, ctx.exp, ctx.ln, ctx.sin, ctx.cos, ctx.atan, operator.neg, abs, bool, hash, float, int]
    yield from binary
    yield from (lambda a, b, action=action: action(a) for action in unary)
    yield from (lambda a, b, action=action: action(a, plain) for action in binary)
    yield from (lambda a, b, action=action: action(plain, a) for action in binary)
    yield lambda a, b: ctx.mpf(plain)


def outcomes(ctx, pair, plain):
    a, b = map(ctx.mpf, pair)
    return [outcome(action, a, b) for action in actions(ctx, plain)]


@pytest.mark.parametrize("name", [*MACHINES, *BINARY])
def test_every_operation_and_fault_is_the_same_as_by_the_rules_in_python(name):
    fast, slow, random = retro.machine(name), in_python(name), Random(name)
    count = EFFORT * (50 if name in MACHINES else 12)
    moderate = [[Fraction(random.uniform(-9, 9) * 10 ** random.randint(-3, 1)) for _ in "ab"] for _ in range(count)]
    aimed = hard_pairs(model(name.replace("stochastic", "floor")), random, count)
    for pair in moderate + [pair for pair in aimed if fast.prec <= 53 or all(1e-300 < abs(x) < 1e300 for x in pair)]:
        tie = random.choice([1, -1]) * (2**fast.prec + random.randrange(9))
        plain = random.choice([0, 2, -3, 7, tie, 2**61 + 1, 0.1, -0.0, 2.5, 1e300, 5e-324, np.inf, np.nan, float(tie)])
        assert outcomes(fast, pair, plain) == outcomes(slow, pair, plain), (pair, plain)


def edges(ctx, random):
    """Numbers at and beside the functions' zeros, poles and ends of domain, and where they overflow or go flat."""
    eps, overflow = Fraction(2) ** -ctx.prec, Fraction((ctx.arithmetic.max_exponent + 1) * math.log(2))
    centres = [1, 10, 1000, 20, overflow, *(Fraction(math.pi) * n / 2 for n in (1, 2, 29))]
    values = [0, *(centre * (1 + n * eps) for centre in centres for n in (-2, 0, 2))]
    ends = (ctx.arithmetic.min_exponent, ctx.arithmetic.max_exponent - 1)
    values += [Fraction(2) ** e for e in (*ends, -ctx.prec, -ctx.prec // 2, ctx.prec)]
    for _ in range(4 * EFFORT):
        m = Fraction(random.getrandbits(60), 2**60)
        values += [m, 1 + (m - Fraction(1, 2)) / 2 ** random.randrange(ctx.prec), m * 2 ** random.randint(-30, 9)]
    greatest = Fraction(2) ** (ctx.arithmetic.max_exponent - 1)
    return [random.choice([1, 1, -1]) * min(Fraction(value), greatest) for value in values]


@pytest.mark.parametrize("name", [*MAIN_MACHINES, *(b for b in BINARY if "p200" not in b)])
def test_the_further_functions_are_the_same_as_in_python_at_their_edges(name):
    """So are a stochastic machine's random numbers afterwards."""
    values = edges(retro.machine(name), Random(name))

    def results(ctx):
        numbers = [ctx.mpf(value) for value in values]
        of_one = [*(getattr(ctx, name) for name in (*FURTHER, "ln", "cos")), *map(ctx.routine, ROUTINES)]
        pairs = [*zip(numbers, reversed(numbers)), *product([ctx.zero, ctx.mpf(3), ctx.mpf(-4)], repeat=2)]
        seen = [outcome(function, x) for function in of_one for x in numbers]
        seen += [outcome(function, *pair) for function in (ctx.atan2, ctx.hypot) for pair in pairs]
        return seen, ctx.processor.kit.random.getstate()

    assert results(retro.machine(name)) == results(in_python(name))


@compiled
@pytest.mark.parametrize("name", ["kdf9", "cdc3300", "cdc6600", "ibm360", "ibm360-long", "vax", "vax-d", "binary64"])
def test_the_core_seldom_declines_a_function(name):
    ctx = retro.machine(name)
    if ctx.prec > 42 and np.finfo(np.longdouble).nmant < 63:
        pytest.skip("a long double is no longer than a double here")
    fractions = ctx.array(np.random.default_rng(3).uniform(0, 1, 500))
    for function in (*FURTHER, *OF_TWO, *ROUTINES.values()):
        x = fractions + 1 if function == "acosh" else fractions
        operands = [x.cells, x.cells[::-1].copy()] if function in OF_TWO else [x.cells]
        assert np.isnan(vectors.compiled(ctx.processor, ctx.core, function, *operands)).mean() < 0.1, function


@pytest.mark.parametrize("name", [name for name in MACHINES if "library_sqrt" in NAMED[name].processor.real_routines])
def test_ibms_square_root_is_the_same_as_in_python(name):
    fast, slow, random = retro.machine(name), in_python(name), Random(name)
    bits = fast.prec
    least, most = 2 ** (bits - 4), 2**bits - 1
    fractions = [least, most]
    for _ in range(200 * EFFORT):
        offset, square = random.getrandbits(random.randrange(bits - 4)), random.getrandbits(bits // 2) ** 2
        fractions += [least + offset, most - offset, max(square, least), random.randint(least, most)]
    words = [random.choice([0, 127, random.randrange(128)]) << bits | fraction for fraction in fractions]

    def roots(ctx):
        return [ctx.to_word(root) for root in map(ctx.routine("sqrt"), map(ctx.from_word, words))]

    assert roots(fast) == roots(slow)
    nearest = [fast.to_word(fast.sqrt(fast.from_word(word))) for word in words]
    assert all(abs(a - b) in (0, 1, least + 1) for a, b in zip(roots(fast), nearest))  # a unit, even across a carry


@pytest.mark.parametrize("name", ["kdf9", "cdc3300", "cdc6600", "binary64", "p11-ceiling"])
def test_arrays_are_the_same_in_any_layout(name):
    values = np.random.default_rng(9).uniform(0.1, 3, (2, 7, 6))

    def results(ctx):
        a, b = ctx.array(values)
        views = [a[::2, ::-1] * b[0], a.T @ b, a[:, 0] @ b, a @ b[0], a.T.sum(), a.sum(axis=0), a.T.sum(axis=-1)]
        functions = [np.exp(a), np.log(a.T), np.sin(a), np.cos(a), np.arctan(a), a**b, a**-2, -a, a[:0].T @ b[:0]]
        functions += [np.arcsin(a / 4), np.tanh(a.T), np.arccosh(a + 1), np.arctan2(a, -b[0]), np.hypot(a[0], b)]
        return [np.asarray(each, dtype=float).tolist() for each in views + functions]

    assert results(retro.machine(name)) == results(in_python(name))


def stochastic_digest(bits):
    """A digest of a seeded run that uses every operation, faults and arrays included."""
    ctx, random, seen = retro.machine(f"p{bits}-stochastic", seed=bits), Random(bits), []
    actions = [
        *OPERATIONS.values(),
        *(lambda a, b, name=name: getattr(ctx, name)(a) for name in ("sqrt", "exp", "ln", "sin", "cos", "atan")),
        lambda a, b: abs(a) ** b,
        lambda a, b: a**7 + b**-3,
        lambda a, b: 0.1 * a - 3 / b,
        lambda a, b: (a * 1e300) * (b * 1e8),
        lambda a, b: (a * 1e60) ** 6,
        lambda a, b: (a * 1e-200) ** -2,
    ]
    for _ in range(150):
        a, b = (ctx.mpf(random.choice([0, 1, 4, *[random.uniform(-9, 9)] * 9])) for _ in "ab")
        for action in actions:
            try:
                seen.append(action(a, b).as_integer_ratio())
            except ArithmeticError as fault:
                seen.append(str(fault))
    if bits <= 53:
        a, b = (ctx.array([random.uniform(1, 9) for _ in range(20_000)]) for _ in "ab")
        square = a[:36].reshape(6, 6)
        arrays = [operation(a, b) for operation in OPERATIONS.values()]
        arrays += [np.sqrt(a), 2 / a, a**3, np.exp(square), square**-2, square @ square.T, square.sum(axis=1)]
        seen += [np.asarray(each).tolist() for each in arrays] + [float(a.sum()), float(a @ b)]
    return hashlib.sha256(repr([*seen, (ctx.one / 3).as_integer_ratio()]).encode()).hexdigest()[:16]


# As release 0.1.0 gave them, with no core.
DIGESTS = {
    8: "b720c64c65e31698",
    24: "95fca8871412c185",
    39: "0d9ec9ef3c7b195c",
    50: "4dfeb34552cefb6b",
    53: "a8de1b01d4b0b3e8",
    80: "f40a65538d6047ce",
}


@pytest.mark.parametrize("bits", DIGESTS)
def test_a_seeded_stochastic_run_keeps_its_bits(bits):
    assert stochastic_digest(bits) == DIGESTS[bits]


def test_changed_rules_are_not_run_by_the_core():
    rules = Icl1900()
    rules.chops_carry = False
    ctx, x = retro.Context(rules, describe("icl1900")[1], None), 1 + Fraction(1, 2**36)
    assert ctx.mpf(x) + 1 == 2 + Fraction(1, 2**35) and retro.icl1900.mpf(x) + 1 == 2


class ChoppedProducts(Binary):
    """A wide format with a rule of its own. Its base has opted in to the wide engine, and it has not."""

    def multiply(self, k, ma, ea, mb, eb):
        return self.round(k, ma * mb, ea + eb, "toward-zero")


class Plain64(Arithmetic):
    """A wide format that opts in."""

    name, mode, precision, min_exponent, max_exponent = "plain64", "nearest-even", 64, -5000, 5000
    rounds_once = True


def test_a_wide_format_with_its_own_rule_gets_that_rule():
    chopping = retro.Context(ChoppedProducts(64, "nearest-even"), Processor, None, built_in=True)
    x = 2**64 - 3  # 3x is 3 * 2**64 - 9, and its neighbours are multiples of 4
    assert int(retro.machine("p64-nearest-even").mpf(x) * 3) == 3 * 2**64 - 8
    assert int(chopping.mpf(x) * 3) == int(3 * chopping.mpf(x)) == 3 * 2**64 - 12


def test_the_wide_engine_serves_a_format_that_opts_in_if_its_range_holds_every_float():
    ctx = retro.Context(Plain64(), Processor, None, built_in=True)
    assert isinstance(ctx.mpf.engine, wide.WideEngine) and int(ctx.mpf(2**64 - 3) * 3) == 3 * 2**64 - 8
    short = retro.Context(Binary(64, "nearest-even", emax=127), Processor, None, built_in=True)
    with pytest.raises(retro.MachineOverflow):
        short.mpf(1e-30) * 1e50


def test_the_translation_counts_the_random_numbers_that_python_draws():
    translation = c_source.Translation(*describe("p39-stochastic"))
    for name in core.RULED:
        ctx, reference = in_python("p39-stochastic"), Random(0)
        operands = (3.0, 0.375) if name in (*INSTRUCTIONS, "power", *OF_TWO) else (3.0 if name == "acosh" else 0.375,)
        ctx.operations[name](*operands)
        for _ in range(translation.operation(name).draws):
            reference.random()
        assert ctx.processor.kit.random.getstate() == reference.getstate(), name


@compiled
def test_a_core_built_from_other_rules_is_not_used(monkeypatch):
    monkeypatch.setattr(core, "fingerprint", lambda: "edited")
    module, reason = core.find.__wrapped__()
    assert module is None and "install again" in reason


def test_the_switch_forces_python_and_machines_says_so():
    argv, environment = [sys.executable, "-m", "retro.machines", "kdf9"], os.environ | {"RETRO_PURE_PYTHON": "1"}
    shown = subprocess.run(argv, cwd=ROOT, env=environment, capture_output=True, text=True).stdout
    assert "pure Python, since RETRO_PURE_PYTHON is set" in shown


@compiled
@pytest.mark.parametrize("name", ["kdf9", "p39-stochastic"])
@pytest.mark.slow
def test_nothing_leaks(name):
    ctx = retro.machine(name)
    x, array = ctx.mpf(0.7), ctx.array([[1, 2], [3, 4]])

    def work():
        for plain in (3, 0.1, 0, 1e300, Fraction(1, 3), np.int64(2), "text", retro.icl1900.one) * 5:
            for action in actions(ctx, plain):
                with suppress(ArithmeticError, TypeError, ValueError):
                    action(x, -x)
            (array @ array / array).sum()
        gc.collect()
        sys._clear_type_cache()  # it keeps the names of methods
        return tracemalloc.get_traced_memory()[0], *map(sys.getrefcount, (x, ctx.mpf, ctx.core, array.cells))

    tracemalloc.start()
    try:
        _, before, after = work(), work(), work()
    finally:
        tracemalloc.stop()
    assert after[1:] == before[1:] and after[0] - before[0] < 40 * 16  # less than one object for each operand


@compiled
def test_nothing_leaks_where_a_value_is_no_float():
    ctx = retro.cdc6600
    big = ctx.mpf("7e310")

    def blocks_after_work():
        for _ in range(200):
            assert hash(ctx.mpf.holding(big.value)) == hash(big) and ctx.exp(-big) == 0 < ctx.exp(730) < np.inf
        gc.collect()
        return sys.getallocatedblocks()

    _, before, after = blocks_after_work(), blocks_after_work(), blocks_after_work()
    assert after - before < 100


def test_a_stochastic_machine_lives_as_long_as_its_numbers_and_no_longer():
    x = retro.machine("p20-stochastic").one / 3
    home = weakref.ref(x.context)
    gc.collect()
    assert abs(x * 3 - 1) < 1e-5
    del x
    gc.collect()
    assert home() is None


def test_threads_share_a_machine():
    size = 60 if retro.kdf9.core else 20  # each thread's work must last long enough for others to run during it

    def work(seed):
        a = retro.kdf9.array(np.random.default_rng(seed).normal(size=(size, size)))
        return (a @ a / a).sum(), sum(retro.kdf9.sin(x) * x for x in a.ravel())

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(12))) == list(map(work, range(12)))
