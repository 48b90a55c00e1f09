"""Formats by description, the half lengths, and each machine's neighbouring numbers."""

import math
import operator
import pickle
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random

import gfloat
import numpy as np
import pytest
from gfloat.formats import format_info_bfloat16, format_info_binary16
from helpers import MACHINES, MODES, exact
from models import OPERATIONS, Model, OutOfRange, hard_pairs, model

import retro
from retro.support.errors import InputError

TOY = "p3-nearest-even-emin=-1-emax=2-nosubnormals"


def every_number(bits, emin, emax, subnormals):
    positive = [
        m * Fraction(2) ** (e + 1 - bits) for e in range(emin, emax + 1) for m in range(2 ** (bits - 1), 2**bits)
    ]
    if subnormals:
        positive[:0] = [m * Fraction(2) ** (emin + 1 - bits) for m in range(1, 2 ** (bits - 1))]
    return [*(-x for x in reversed(positive)), 0, *positive]


def check_operations(ctx, expected_by, pairs):
    for op, operation in OPERATIONS.items():
        finished = []
        for a, b in pairs:
            try:
                finished.append((a, b, expected_by.operate(op, Fraction(a), Fraction(b))))
            except (OutOfRange, ZeroDivisionError):
                pytest.raises(ArithmeticError, operation, ctx.mpf(a), ctx.mpf(b))
            else:
                assert exact(operation(ctx.mpf(a), ctx.mpf(b))) == finished[-1][2], (op, a, b)
        if ctx.prec <= 53:
            a, b, expected = np.array(finished, dtype=float).T
            assert np.asarray(operation(ctx.array(a), ctx.array(b))).tolist() == expected.tolist()


@pytest.mark.parametrize("subnormals", [True, False])
@pytest.mark.parametrize(("bits", "mode"), [(3, "nearest-even"), *((2, mode) for mode in MODES)])
def test_every_operation_of_a_toy_format_is_its_models(bits, mode, subnormals):
    ctx = retro.machine(f"p{bits}-{mode}", emin=-1, emax=1, subnormals=subnormals)
    numbers = every_number(bits, -1, 1, subnormals)
    check_operations(
        ctx, Model(bits, mode, 0, 2, below="gradual" if subnormals else "zero"), list(product(numbers, numbers))
    )
    assert [exact(ctx.nextafter(x, math.inf)) for x in numbers[:-1]] == numbers[1:]
    assert [exact(ctx.from_word(ctx.to_word(x))) for x in numbers] == numbers
    pytest.raises(retro.MachineOverflow, operator.add, ctx.zero, 4)


@pytest.mark.parametrize(("bits", "emax", "subnormals"), list(product([11, 64], [5, 100], [True, False])))
def test_longer_formats_keep_to_their_range(bits, emax, subnormals):
    expected_by = Model(bits, "nearest-even", -6, emax + 1, below="gradual" if subnormals else "zero")
    ctx = retro.machine(f"p{bits}-nearest-even", emin=-7, emax=emax, subnormals=subnormals)
    check_operations(ctx, expected_by, hard_pairs(expected_by, Random(bits), 60))


def test_the_name_holds_the_whole_description(retro_cli):
    toy = retro.machine("P3 nearest even", emin=-1, emax=2, subnormals=False)
    assert toy.name == TOY and retro.machine(TOY) is toy and eval(repr(toy)) is toy
    assert retro.machine("p39-floor", emax=1023, subnormals=True).name == "p39-floor"
    assert pickle.loads(pickle.dumps([toy.mpf(3.3), toy.array([1, 5])]))[0] == toy.mpf(3.5)
    Path("p.toml").write_text(
        f'format = 1\nmachine = "{TOY}"\nequations = "x = 3"\nstart = 1\n[[runs]]\npublished = {{x = "3"}}'
    )
    assert retro_cli("compare", "p.toml", "--save-traces", "t", "--json").json["figures"][0]["machine"] == TOY
    assert TOY in retro_cli("traces", "show", next(Path("t").rglob("*.jsonl"))).out.replace("\n", "")


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("p1-floor", {}, "from 2 to 512"),
        ("kdf9", {"emax": 3}, "plain pN-MODE"),
        (TOY, {"emax": 3}, "plain pN-MODE"),
        ("p3-floor", {"emin": 1, "emax": 3}, "emin must be from -1022 to 0"),
        ("p3-floor", {"emax": 10**30}, "emax from 0 to 1023"),
        ("p3-floor", {"emin": -1.5}, "whole number"),
        ("p3-floor-emax=2-emin=-1", {}, "is named as in"),
    ],
)
def test_a_wrong_description_is_refused(name, options, cause):
    with pytest.raises(InputError, match=cause):
        retro.machine(name, **options)


def test_a_toy_format_is_drawn(retro_cli):
    lines = retro_cli("machines", TOY).out.splitlines()
    ticks = next(line for line in lines if line.startswith("|-"))
    positive = [x for x in every_number(3, -1, 2, False) if x >= 0]
    assert [column for column, mark in enumerate(ticks) if mark == "|"] == [round(x / 7 * 76) for x in positive]
    assert "|-" not in retro_cli("machines", "binary16").out


def test_binary16_is_numpys():
    words = np.random.default_rng(16).integers(0, 0x7C00, (2, 3000), dtype=np.uint16)
    a, b = words.view(np.float16) * np.array([[1], [-1]], dtype=np.float16)
    assert retro.binary16.array(a.astype(float)).to_words().tolist() == words[0].tolist()
    for operation in OPERATIONS.values():
        with np.errstate(all="ignore"):
            expected = operation(a, b)
        finite = np.isfinite(expected)
        ours = operation(*(retro.binary16.array(x[finite].astype(float)) for x in (a, b)))
        assert np.asarray(ours).tolist() == expected[finite].tolist()


@pytest.mark.parametrize(("name", "info"), [("binary16", format_info_binary16), ("bfloat16", format_info_bfloat16)])
def test_the_half_lengths_are_gfloats(name, info):
    ctx, random = retro.machine(name), Random(name)
    for word in random.sample(range(2**16), 400):
        value = gfloat.decode_float(info, word).fval
        if not math.isfinite(value):
            pytest.raises(retro.DomainError, ctx.from_word, word)
            continue
        product_ = value * float(ctx.mpf(0.37))  # which a float holds exactly
        assert float(ctx.from_word(word)) == value and float(ctx.mpf(value) * 0.37) == gfloat.round_float(
            info, product_
        )


def test_ulp_and_nextafter_are_pythons_on_binary64():
    for x in (0.0, 5e-324, 2.2250738585072014e-308, 1.0, -1.0, 0.1, -3e200):
        assert float(retro.binary64.ulp(x)) == math.ulp(x)
        for toward in (math.inf, -math.inf, 0, x):
            assert float(retro.binary64.nextafter(x, toward)) == math.nextafter(x, toward)
    assert np.asarray(retro.binary64.nextafter(np.ones((2, 2)), 0)).tolist() == [[1 - 2**-53] * 2] * 2


@pytest.mark.parametrize("name", MACHINES)
def test_no_number_lies_between_neighbours(name):
    ctx, expected_by = retro.machine(name), model(name)
    expected_by.mode = "floor"
    for x in map(ctx.mpf, (1, 0.3, 16, -1, -0.3)):
        above = ctx.nextafter(x, math.inf)
        gap = exact(above) - exact(x)
        assert expected_by.finish(exact(above)) == exact(above) and expected_by.finish(
            exact(above) - gap / 64
        ) == exact(x)
        assert ctx.nextafter(above, -math.inf) == x and (x < 0 or exact(ctx.ulp(x)) == gap)
    for direction in (1, -1):
        least = ctx.nextafter(0, direction)
        assert exact(least) * direction > 0
        assert ctx.nextafter(least, 0) == 0
