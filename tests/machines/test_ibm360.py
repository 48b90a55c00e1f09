"""The IBM 360: every reference row on every engine, and whatever differs in radix 16."""

import math
import operator
from dataclasses import replace
from fractions import Fraction
from random import Random

import mpmath
import numpy as np
import pytest
from helpers import EFFORT, case, exact, reference
from models import OPERATIONS, Hexadecimal, OutOfRange, hard_pairs, model, two

import retro
from retro import algol, ibm360, studies
from retro.machines.engines import core
from retro.machines.numbers.calculus import power_near
from retro.machines.numbers.quadrature import just_inside
from retro.machines.registry import describe
from retro.replay import selection
from retro.studies.fingerprint import candidates

FAULTS = {"overflow": retro.MachineOverflow, "divide": ZeroDivisionError}

IBM = ["ibm360", "ibm360-long"]


@pytest.fixture(params=IBM)
def ctx(request):
    return retro.machine(request.param)


@pytest.fixture(params=["fastest", "by hand"])
def engine(request, ctx):
    """One made by hand never has the core, so its scalars run the rules in Python and its arrays in NumPy."""
    return ctx if request.param == "fastest" else retro.Context(*describe(ctx.name), None)


def rows_of(ctx, file, column="a"):
    return [row for row in reference(f"ibm360/{file}") if 4 * len(row[column]) == ctx.arithmetic.word_bits]


def number(ctx, digits):
    return ctx.from_word(int(digits, 16))


def words(rows, column):
    return np.array([int(row[column], 16) for row in rows], dtype=np.uint64)


def test_the_core_runs_both_lengths(ctx):
    assert bool(ctx.core) == (core.engine() == "compiled")


def test_every_word_of_hercules(engine):
    rows = rows_of(engine, "words.csv")
    assert len(rows) == 3000
    for row in rows:
        operation, a, b = OPERATIONS[row["op"]], number(engine, row["a"]), number(engine, row["b"])
        if row["result"] in FAULTS:
            pytest.raises(FAULTS[row["result"]], operation, a, b)
            pytest.raises(FAULTS[row["result"]], operation, engine.array([a]), engine.array([b]))
        else:
            assert engine.to_word(operation(a, b)) == int(row["result"], 16), row
    for op, operation in OPERATIONS.items():
        finite = [row for row in rows if row["op"] == op and row["result"] not in FAULTS]
        results = operation(engine.from_words(words(finite, "a")), engine.from_words(words(finite, "b")))
        assert results.to_words().tolist() == words(finite, "result").tolist()


def test_the_exact_model_gives_every_word_too(ctx):
    machine = model(ctx.name)
    for row in rows_of(ctx, "words.csv"):
        a, b = exact(number(ctx, row["a"])), exact(number(ctx, row["b"]))
        if row["result"] in FAULTS:
            pytest.raises((OutOfRange, ZeroDivisionError), machine.operate, row["op"], a, b)
        else:
            assert machine.operate(row["op"], a, b) == exact(number(ctx, row["result"])), row


def test_literals_are_ibms_but_for_twelve_long_ones_with_an_exponent(ctx):
    rows, misses = rows_of(ctx, "literals.csv", "g"), []
    for row in rows:
        text = row["text"].replace("D", "E")
        assert row["g"] == row["h"] == row["read"]
        assert exact(ctx.literal(text)) == ctx.processor.read(text) == model(ctx.name).finish(Fraction(text))
        if miss := abs(ctx.to_word(ctx.literal(text)) - int(row["g"], 16)):
            assert miss <= 3 and not text.endswith("E0")
            misses.append(text)
    assert (len(rows), len(misses)) == (200, {"ibm360": 0, "ibm360-long": 12}[ctx.name])


def test_sqrt_is_ibms_but_for_six_short_ones(engine):
    rows = rows_of(engine, "sqrt.csv")
    roots = [engine.to_word(engine.sqrt(number(engine, row["a"]))) for row in rows]
    assert engine.sqrt(engine.from_words(words(rows, "a"))).to_words().tolist() == roots
    misses = [abs(root - int(row["result"], 16)) for root, row in zip(roots, rows)]
    assert (len(rows), [miss for miss in misses if miss]) == (200, {"ibm360": [1] * 6, "ibm360-long": []}[engine.name])


def test_functions_are_nearest(engine):
    random, nearest = Random(56), Hexadecimal(engine.prec, "nearest-even", -256, 252)
    arguments = engine.array([Fraction(random.getrandbits(70), 2**66) for _ in range(30 * EFFORT)])
    for name in ("sqrt", "exp", "ln", "sin", "atan"):
        with mpmath.workprec(200):
            true = [getattr(mpmath, name)(mpmath.mpf(x.numerator) / x.denominator) for x in map(exact, arguments)]
            expected = [nearest.finish(Fraction(int(mpmath.ldexp(y, 190)), 2**190)) for y in true]
        function = getattr(engine, name)
        assert [exact(function(x)) for x in arguments] == list(map(exact, function(arguments))) == expected


def test_arrays_hold_every_value(engine):
    values = [a for a, _ in hard_pairs(model(engine.name), Random(56), 100 * EFFORT)]
    array = engine.array(values)
    assert list(map(exact, np.sort(array))) == list(map(exact, sorted(array))) == sorted(values)
    assert [(hash(x), float(x)) for x in array] == [(hash(x), float(x)) for x in values]
    assert np.asarray(array).tolist() == list(map(float, values))
    assert list(map(exact, np.floor(array))) == list(map(math.floor, values))
    assert list(map(exact, engine.array([array, array])[1])) == values
    assert engine.from_words(array.to_words()).tolist() == array.tolist() == [engine.mpf(str(x)) for x in array]
    for test in (operator.lt, operator.eq):
        assert list(test(array, 1e300)) == [test(x, 1e300) for x in array] == [test(x, 1e300) for x in values]
    pytest.raises(retro.MachineOverflow, engine.mpf, two(252))


def test_eps_and_scaling_follow_the_radix(ctx):
    assert ctx.one + ctx.eps > 1 == ctx.one + ctx.eps / 2
    assert (ibm360.prec, ibm360.dps, exact(ibm360.eps)) == (24, 5, two(-20))
    full = ctx.mpf(1 - two(-ctx.prec))
    for n in range(-9, 10):
        assert exact(ctx.ldexp(full, n)) == model(ctx.name).finish(exact(full) * two(n))
    assert [power_near(ctx, ctx.mpf(x)) for x in (0.5, 1, -15, 16)] == [1 / 16, 1, 1, 16]
    assert just_inside(ctx, ctx.one, ctx.mpf(2)) == 1 + ctx.eps


def test_numals_constants_and_double_length(ctx):
    program = """ "BEGIN" "REAL" HEAD, TAIL; DPDIV(4, 3, HEAD, TAIL);
        OUTPUT(61, "("")", 1.0 * MBASE, ARREB, DWARF, GIANT, HEAD, TAIL) "END" """
    radix, eps, least, most, head, tail = map(exact, algol.run(program, ctx).values)
    unit = Fraction(1, 16 ** (ctx.prec // 4))
    assert (radix, eps, least, most) == (16, 16 * unit, two(-260), 16**63 * (1 - unit))
    assert (head, head + tail) == (Fraction(4, 3) - 16 * unit / 3, Fraction(4, 3) - 16 * unit**2 / 3)


def test_the_fingerprints_grid_spans_the_wobbling_precision():
    assert {f"p{bits}-toward-zero" for bits in range(19, 27)} <= set(candidates("ibm360", ()))


def test_digits_uses_the_fewest_bits():
    moved = replace(case("broyden1965", "case9"), machine="ibm360-long")
    source = replace(selection.select(["broyden1965"])[0], cases=(moved,))
    assert {figure.machine for figure in studies.digits(source, members=2)} == {"p53-stochastic"}


def test_words_are_shown_and_read_in_hex(retro_cli):
    shown = retro_cli("machines", "IBM 360", "0.1", "--json").json
    assert shown["word"] == "4019999A" and shown["literal"].startswith("40199999,")
    for word in ("C2640000", "0xc2640000", "c264 0000", "0o30231000000"):
        assert retro_cli("machines", "ibm360", word, "--json").json["exact"] == "-100"
    assert "4110000000000000 (hex)" in retro_cli("machines", "ibm360-long", "1").out
    assert retro_cli("machines", "ibm360", "0x4G").refused("not a hexadecimal word")
    assert retro_cli("machines", "ibm360", "0x123456789").refused("does not fit")
    assert ibm360.octal(-100) == "30231000000"
