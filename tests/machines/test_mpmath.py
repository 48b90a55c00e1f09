"""mpmath's algorithms on the machines."""

import math

import mpmath
import pytest
from helpers import HISTORICAL

import retro

# mpmath 1.4 wants asc= in polyval, which 1.3 does not have.
pytestmark = pytest.mark.filterwarnings("ignore:Descending")


@pytest.fixture(params=[*HISTORICAL, "binary64", "p24-ceiling", "p39-floor", "p39-stochastic", "p113-nearest-even"])
def ctx(request):
    yield retro.machine(request.param)
    assert mpmath.mp.prec == 53


def check(ctx, value, expected, units=64):
    assert type(value) is ctx.mpf
    assert abs(float(value) - expected) <= max(units * float(ctx.eps), 1e-15) * max(abs(expected), 1)


def test_linear_algebra(ctx):
    a = ctx.matrix([[2, 1], [1, 3]])
    for value, expected in zip(ctx.lu_solve(a, [3, 5]), (0.8, 1.4)):
        check(ctx, value, expected)
    for value, expected in zip(ctx.inverse(a), (0.6, -0.2, -0.2, 0.4)):
        check(ctx, value, expected)
    check(ctx, ctx.det(a), 5)
    check(ctx, ctx.det(ctx.ones(2)), 0)
    check(ctx, ctx.mnorm(ctx.matrix([[1, -7], [2, 3]]), "inf"), 8)
    for p, expected in ((1, 7), (2, 5), (3, 91 ** (1 / 3)), ("inf", 4), (ctx.inf, 4), (mpmath.inf, 4)):
        check(ctx, ctx.norm(ctx.matrix([3, -4]), p), expected)
    assert (ctx.mpf(2) * a - a).tolist() == (0 - -a).tolist() == [[2, 1], [1, 3]]


def test_findroot(ctx):
    check(ctx, ctx.findroot(lambda x: x * x - 2, 1), math.sqrt(2))
    check(ctx, ctx.findroot(lambda x: 1e9 * (x * x - 2e6), 1000), math.sqrt(2e6))
    check(ctx, ctx.findroot(lambda x: ctx.cos(x) - x, (0, 1), solver="anderson"), 0.7390851332151607)
    check(ctx, ctx.findroot(lambda x: x * x - 2, 1, solver="newton"), math.sqrt(2))
    check(ctx, ctx.findroot(ctx.sin, 0.3), 0)
    check(ctx, ctx.findroot(lambda x: (x - 1) ** 2, 2), 1)
    for f in (lambda x, y: [x * x + y * y - 4, x - y], [lambda x, y: x * x + y * y - 4, lambda x, y: x - y]):
        for value in ctx.findroot(f, (1, 2)):
            check(ctx, value, math.sqrt(2))


def test_findroot_accepts_no_near_miss(ctx):
    for start in (0, 1, 1.001, 2, 1000):
        with pytest.raises(ValueError, match="(?i)could not find"):
            ctx.findroot(lambda x: (x - 1) ** 2 + 1e-5, start)
    with pytest.raises(ValueError, match="could not find"):
        ctx.findroot(lambda x, y: [(x - 1) ** 2 + 1e-5, y], (2, 1))


def test_calculus(ctx):
    eps = float(ctx.eps)
    check(ctx, ctx.diff(ctx.sin, 1), math.cos(1), 8 * eps ** (-1 / 3))
    check(ctx, ctx.diff(ctx.exp, 1, 2), math.e, 30 * eps ** (-1 / 2))
    check(ctx, ctx.diff(lambda x, y: x * x * y, (1, 2), (1, 1)), 2, 30 * eps ** (-1 / 2))
    for method in ("tanh-sinh", "gauss-legendre"):
        check(ctx, ctx.quad(ctx.sin, [0, 1, ctx.pi], method=method), 2, 400)
    check(ctx, ctx.quad(ctx.ln, [0, 1]), -1, 400)
    check(ctx, ctx.quad(lambda x: ctx.exp(-x), [0, ctx.inf]), 1, 400)
    check(ctx, ctx.polyval([1, -3, 2], 5), 12)


def test_double_integral():
    check(retro.kdf9, retro.kdf9.quad(lambda x, y: x * y, [0, 1], [0, 2], method="gauss-legendre"), 1)


def test_there_is_no_hidden_precision():
    ctx, tiny = retro.machine("p24-nearest-even"), 2.0**-25
    ctx.prec += 50
    ctx.dps = 100
    assert ctx.prec == 24
    assert ctx.fsum([1, tiny, tiny, tiny, -1]) == ctx.fdot([1, tiny, -1], [1, 1, 1]) == 0
    assert ctx.fdot([1 + 2.0**-20, -1], [1 - 2.0**-20, 1]) == 0  # the product is rounded before the sum
    assert (ctx.matrix([[1, tiny, -1]]) * ctx.ones(3, 1))[0] == 0


def test_a_matrix_difference_is_the_machines():
    ctx = retro.cdc3300
    odd = ctx.one + ctx.eps  # multiplying it by -1 would lose its last bit
    assert (ctx.matrix([odd]) - ctx.matrix([odd]))[0] == 0


def test_printing(ctx, capsys):
    assert ctx.nstr(ctx.one / 3, 4) == "0.3333"
    assert ctx.nstr([ctx.pi], 3) == "[3.14]"
    ctx.nprint(ctx.matrix([[1.5, 2]]))
    assert capsys.readouterr().out == "[1.5  2.0]\n"


def test_what_cannot_work_says_so(ctx):
    for action in (lambda: ctx.mpc(1, 2), lambda: ctx.matrix([1j]), lambda: ctx.findroot(ctx.sin, 1j)):
        with pytest.raises(TypeError, match="no complex numbers"):
            action()
    for action in (lambda: ctx.besselj(0, 1), lambda: ctx.polyroots([1, 0, 1]), lambda: ctx.nsum(ctx.exp, [1, 2])):
        with pytest.raises(NotImplementedError):
            action()
