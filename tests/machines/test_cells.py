"""A format that a float does not hold: the CDC 6600 at the ends of its range."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from helpers import exact
from models import model, two

import retro
from retro.machines import context_for
from retro.machines.registry import describe

pytestmark = pytest.mark.filterwarnings("error")
GREATEST, LEAST = (2**48 - 1) * two(1022), two(-975)
VALUES = [-GREATEST, -two(1024), Fraction(-5, 2), -LEAST, 0, LEAST / 2, LEAST, Fraction(1, 2), 1, two(1030), GREATEST]


@pytest.fixture(params=["fastest", "by hand"])
def ctx(request):
    return retro.cdc6600 if request.param == "fastest" else retro.Context(*describe("cdc6600"), None)


def test_scalars_keep_their_value_over_the_whole_range(ctx):
    numbers = [ctx.mpf(value) for value in VALUES]
    assert numbers == sorted(set(numbers)) == [ctx.mpf(str(x)) for x in numbers] == VALUES
    assert list(map(hash, numbers)) == list(map(hash, VALUES)) and list(map(int, numbers)) == list(map(int, VALUES))
    assert list(map(exact, pickle.loads(pickle.dumps(numbers)))) == VALUES
    big = ctx.literal("1e320")
    assert (str(big), f"{-big:.3e}", f"{ctx.mpf(LEAST):.5e}") == ("1e+320", "-1.000e+320", f"{2.0**-975:.5e}")
    assert 1.7e308 < big < math.inf and big != math.inf and Decimal("1e319") < big < 10**321
    assert (float(big), float(-big)) == (math.inf, -math.inf)
    assert (ctx.octal(GREATEST), ctx.octal(LEAST)) == ("37767777777777777777", "00014000000000000000")


def test_the_ends_of_the_range(ctx):
    with pytest.raises(retro.MachineOverflow, match=r"e\+322 \* 2.0 on cdc6600"):
        ctx.mpf(GREATEST) * 2
    lowest = ctx.mpf(LEAST) / 2  # in the field 0000, which only a sum can use
    assert lowest + lowest == LEAST and lowest * 4 == lowest / 1 == ctx.mpf(LEAST) / 4 == 0
    pytest.raises(retro.MachineOverflow, lambda: 1 / lowest)
    for word in (0o3777 << 48, 0o4000 << 48, 0o1777 << 48, 0o6000 << 48):  # infinite and indefinite
        pytest.raises(retro.DomainError, ctx.from_word, word)
        pytest.raises(retro.DomainError, ctx.from_words, np.array([word]))


def test_arrays_keep_their_values_over_the_whole_range(ctx):
    a = ctx.array(VALUES)
    copies = [ctx.array(a), ctx.array([a, a])[1], np.sort(a[::-1]), pickle.loads(pickle.dumps(a)), eval(repr(a))]
    assert all(list(map(exact, each)) == VALUES for each in [*copies, ctx.from_words(a.to_words())])
    assert np.asarray(a).tolist() == a.values.tolist() == [float(x) for x in a] and float(a[-1:].max()) == math.inf
    for ufunc, function in [(np.floor, math.floor), (np.ceil, math.ceil), (np.trunc, math.trunc), (np.abs, abs)]:
        assert ufunc(a).tolist() == list(map(function, VALUES))
    assert np.sign(a).tolist() == [(x > 0) - (x < 0) for x in VALUES] and np.ones_like(a).tolist() == [1] * len(a)
    for bound in (1e308, 0.5, np.inf, 10**330, two(1030)):
        assert list(a < bound) == [x < bound for x in VALUES]
    assert np.allclose(a, a) and not np.isclose(a[-1:], a[-2:-1]).any()
    b = a[1:-1]
    assert np.cumsum(b)[-1] == b.sum() == b @ np.ones(len(b)) == ctx.fsum(b) > 2**1029
    assert (b ** np.array([1])).tolist() == b.tolist() and np.arctan(b).tolist() == [ctx.atan(x) for x in b]
    with pytest.raises(retro.MachineOverflow, match="at index 0"):
        a + a


@pytest.mark.parametrize("name", ["cdc6600", "cdc6600-unrounded"])
def test_functions_give_the_nearest_number_though_the_hardware_chops(name):
    ctx, mpfr = retro.machine(name), gmpy2.context(precision=48)
    for x in map(ctx.mpf, ["1e320", GREATEST, LEAST, 740, *np.linspace(0.1, 9, 12)]):
        theirs = gmpy2.mpfr(gmpy2.mpq(*x.as_integer_ratio()), 48)
        for function in ["sqrt", "log", "sin", "cos", "atan", "asinh", *(["exp"] if x < 741 else [])]:
            assert getattr(ctx, function)(x).as_integer_ratio() == getattr(mpfr, function)(theirs).as_integer_ratio()


def test_cdc_algol_cuts_literals_and_takes_real_powers_through_the_logarithm(ctx):
    nearest = model("p48-nearest-even").finish
    assert exact(ctx.literal("1.570796326794897")) == nearest(Fraction("1.5707963267948"))
    assert exact(ctx.literal("-0.000123456789012349e2")) == nearest(Fraction("-0.012345678901234"))
    assert ctx.literal("9.99999999999999999e319") == ctx.mpf("9.9999999999999e319")
    x = ctx.mpf(7.7)
    assert x**40.5 == ctx.exp(40.5 * ctx.ln(x)) and x**-3 == 1 / (x * (x * x))
    pytest.raises(retro.DomainError, pow, -x, 2.0)
    other = context_for("cdc6600", "fortran")
    assert exact(other.literal("1.570796326794897")) == nearest(Fraction("1.570796326794897"))
    assert float(other.mpf(7.7) ** 40.5) == gmpy2.context(precision=48).pow(float(x), 40.5) != float(x**40.5)


@pytest.mark.parametrize("scale", ["1e320", "1e-275"])
def test_mpmaths_algorithms_work_beyond_a_floats_range(scale):
    ctx = retro.cdc6600
    unit = ctx.mpf(scale)
    ones = [
        ctx.diff(lambda x: unit * ctx.sin(x), 1) / unit / ctx.cos(1),
        ctx.diff(ctx.sqrt, unit) * 2 * ctx.sqrt(unit),
        ctx.quad(lambda x: unit * ctx.exp(-x), [0, ctx.inf]) / unit,
        ctx.quad(lambda x: x / unit, [0, unit]) / unit * 2,
        ctx.findroot(lambda x: (x / unit) ** 2 - 4, unit) / unit / 2,
        ctx.lu_solve(ctx.matrix([[2, 1], [1, 3]]), [3 * unit, 4 * unit])[0] / unit,
    ]
    assert [float(x) for x in ones] == pytest.approx([1] * len(ones), rel=1e-8)
    with pytest.warns(RuntimeWarning, match="has not converged"):
        ctx.quad(lambda x: unit * ctx.sin(3000 * x), [0, 1], maxdegree=3)
