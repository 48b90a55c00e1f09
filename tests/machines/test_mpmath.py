"""mpmath's algorithms on the machines."""

import io
import math
from contextlib import redirect_stdout
from itertools import islice
from random import Random

import gmpy2
import mpmath
import numpy as np
import pytest
from helpers import MAIN_MACHINES

import retro
from retro import kdf9 as k
from retro.machines.numbers.algorithms import INHERITED

# mpmath 1.4 wants asc= in polyval, which 1.3 does not have.
pytestmark = pytest.mark.filterwarnings("ignore:Descending", "error:quad has not")

LONG_ENOUGH = [name for name in MAIN_MACHINES if retro.machine(name).prec >= 24]  # for these tolerances


@pytest.fixture(params=[*LONG_ENOUGH, "p24-ceiling", "p39-floor", "p39-stochastic", "p113-nearest-even"])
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


@pytest.mark.slow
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


def near(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def units(seed, count=20):
    """Sizes for x and for f."""
    random = Random(seed)
    return [(10 ** random.uniform(-15, 15), 10 ** random.uniform(-15, 15)) for _ in range(count)]


def test_quad_at_the_edges_of_the_machine():
    cdc = retro.cdc3300
    assert float(cdc.quad(lambda x: 1 + cdc.exp(-x * x), [0, 100])) == near(100 + math.sqrt(math.pi) / 2)
    with pytest.raises(retro.MachineUnderflow):
        cdc.exp(-1e4)  # outside quad it is a fault again
    assert float(k.quad(lambda x: 1, [1e6, 1e6 + 1])) == float(k.quad(lambda x: 1 / k.sqrt(x) / 2, [0, 1])) == near(1)
    assert float(k.quad(lambda x: 1 / (1 + x**4), [0, k.inf])) == near(math.pi / 8**0.5)
    assert float(k.quad(lambda x: k.exp(-x * x), [k.inf, -k.inf])) == near(-math.sqrt(math.pi))
    with pytest.raises(retro.MachineOverflow):
        k.quad(k.exp, [0, k.inf])
    with pytest.warns(RuntimeWarning, match="not converged"):
        k.quad(lambda x: 1 / x, [1, k.inf])


@pytest.mark.parametrize("name", ["icl1900", "cdc3300", "binary64"])
def test_quad_in_any_units(name):
    ctx = retro.machine(name)
    for a, b in units(name, 4):
        assert float(ctx.quad(lambda x: b * ctx.cos(x / a), [a, 2 * a])) == near(
            a * b * (math.sin(2) - math.sin(1)), 1e-7
        )
        assert float(ctx.quad(lambda x: b * ctx.exp(-x / a), [0, ctx.inf])) == near(a * b, 1e-7)


def test_findroot_where_f_is_coarse_or_large():
    for t in np.linspace(1.01, 1.10, 100):
        assert float(k.findroot(lambda r: (1 + r / 365) ** 365 - t, 0.05)) == near(365 * (t ** (1 / 365) - 1), 1e-6)
    assert list(k.findroot([lambda x, y: x - y, lambda x, y: x + y - 2e7], (0, 0))) == [1e7, 1e7]
    assert float(k.findroot(lambda x: x * x - 1e-30, 1)) == near(1e-15)
    assert abs(k.findroot(lambda x: k.exp(x) - 1, 0.5)) < 1e-11 and k.findroot(lambda x: x * x, 1) == 0


@pytest.mark.parametrize(
    ("f", "start", "options"),
    [
        (lambda x: (1e11 * x) ** 2 + 1, (1e-11, 2e-11), {}),
        (lambda x: k.exp(-x), 1, {}),
        (k.tan, (1.5, 1.6), {"solver": "bisect"}),
        (lambda x: k.floor(x) + 0.5, (-0.3, 0.4), {"solver": "bisect"}),
        (lambda x, y: [x - y, x - y + 1e-20], (0, 0), {}),
    ],
)
def test_findroot_takes_no_underflow_pole_or_jump_for_a_root(f, start, options):
    with pytest.raises(ValueError, match="(?i)could not find"):
        k.findroot(f, start, **options)


@pytest.mark.parametrize("name", ["kdf9", "cdc3300", "binary64"])
def test_findroot_in_any_units(name):
    ctx = retro.machine(name)
    for a, b in units(name):
        for solver in ("secant", "newton"):
            assert float(ctx.findroot(lambda x: b * ((x / a) ** 2 - 2), 1.2 * a, solver=solver)) ** 2 == near(2 * a * a)
        assert float(ctx.findroot(lambda x: b * (ctx.cos(x / a) - x / a), (0, a), "anderson")) == near(0.7390851332 * a)
        x, y = ctx.findroot(lambda x, y: [b * ((x / a) ** 2 + y * y - 8), x / a - y], (a, 3))
        assert [float(x), float(y)] == near([2 * a, 2])
        with pytest.raises((ValueError, ArithmeticError)):
            ctx.findroot(lambda x: b * ((x / a - 1) ** 2 + 1e-4), 1.5 * a)


@pytest.mark.parametrize("name", ["kdf9", "cdc3300", "binary64"])
def test_diff_in_any_units(name):
    ctx = retro.machine(name)
    for a, b in units(name):
        assert float(ctx.diff(lambda x: b / (x / a), a)) == near(-b / a, 1e-5)
        assert float(ctx.diff(lambda x: b * ctx.sin(x / a), a)) == near(b / a * math.cos(1), 1e-5)
        assert float(ctx.diff(lambda x: b * ctx.atan(x / a + 1), 0)) == near(b / a / 2, 1e-5)
        assert float(ctx.diff(lambda x: b / (1 + (x / a) ** 2), 2 * a, direction=-1)) == near(-0.16 * b / a, 1e-3)


def test_diff_where_x_is_not_the_scale_of_f():
    assert float(k.diff(lambda x: 1 / x, 1e-4)) == near(-1e8, 1e-6)
    assert float(k.diff(k.sin, 1e6)) == near(math.cos(1e6), 1e-4)
    assert float(k.diff(lambda x: k.sin(2 * k.pi * x), 4096)) == near(2 * math.pi, 1e-4)
    assert float(k.diff(lambda x: x + k.exp(x) - 1, 1e-20)) == near(2, 1e-6)
    assert float(k.diff(lambda x: k.exp(-((1e12 * x) ** 2)), 1e-12)) == near(-2e12 / math.e, 1e-6)
    assert float(k.diff(k.ln, 1e-6, 2)) == near(-1e12, 1e-3)
    assert float(k.diff(lambda x: k.sin(x) / x, 0, singular=True)) == pytest.approx(0, abs=1e-6)
    assert [
        k.diff(k.cos, 0),
        k.diff(lambda x: 5, 1),
        k.diff(lambda x: max(x, 0), -1e-3),
        k.diff(lambda x: x**3 + 1, 0),
    ] == [0] * 4
    assert flat(k.jacobian(lambda x, y: [x * y, 1 / x + k.ln(y)], [1e-3, 2e3])) == near([2e3, 1e-3, -1e6, 5e-4], 1e-4)


@pytest.mark.parametrize("mode", ["nearest-even", "floor"])
def test_the_further_functions_are_rounded_once_as_in_mpfr(mode):
    rounding = gmpy2.RoundDown if mode == "floor" else gmpy2.RoundToNearest
    ctx, mpfr, random = retro.machine(f"p39-{mode}"), gmpy2.context(precision=39, round=rounding), Random(5)
    for x in map(ctx.mpf, [0, 1e-30, 0.75, *(random.uniform(-1, 1) for _ in range(30))]):
        for name in ("asin", "acos", "atanh", "asinh", "sinh", "cosh", "tanh"):
            y = x if name[0] == "a" else x * 200
            assert float(getattr(ctx, name)(y)) == getattr(mpfr, name)(float(y)), (name, y)
        assert float(ctx.acosh(1 + abs(x))) == mpfr.acosh(float(1 + abs(x)))
        assert [float(ctx.atan2(x, -1)), float(ctx.hypot(x, 1))] == [mpfr.atan2(float(x), -1), mpfr.hypot(float(x), 1)]
    assert k.hypot(3 * 2.0**100, 4 * 2.0**100) == 5 * 2.0**100
    for action in (lambda: k.asin(2), lambda: k.acosh(0), lambda: k.atanh(1), lambda: k.cosh(1e30)):
        with pytest.raises(retro.MachineError):
            action()


def flat(thing):
    return [x for item in thing for x in flat(item)] if hasattr(thing, "__iter__") else [float(thing)]


def lu_steps(a, b):
    factors, order = k.LU_decomp(a)
    return k.U_solve(factors, k.L_solve(factors, b, order))


def swapped(a):
    k.swap_row(a, 0, 1)
    return a


def warned():
    with redirect_stdout(io.StringIO()) as out:
        k.warn("beware")
    with pytest.raises(ValueError, match="domain"):
        k.bad_domain("domain")
    return out.getvalue().count("beware")


def plotted():
    from matplotlib.figure import Figure

    axes = Figure().add_subplot()
    k.plot(lambda x: x * x, [1, 2], points=2, axes=axes)
    return axes.lines[0].get_ydata()[:2]


A, B, X = [[4, 1], [1, 3]], [1, 2], [1 / 11, 7 / 11]
EIGENVALUES = [(7 - 5**0.5) / 2, (7 + 5**0.5) / 2]
LEIBNIZ = [k.mpf(sum((-1) ** j / (2 * j + 1) for j in range(n))) for n in range(1, 14)]
# For the names that it uses: an action on the matrix and the vector, and its value.
CASES = {
    "matrix eye zeros ones": (lambda a, b: [k.eye(2), k.zeros(1), k.ones(1, 2)], [1, 0, 0, 1, 0, 1, 1]),
    "diag hilbert unitvector": (
        lambda a, b: [k.diag([2]), k.hilbert(2), k.unitvector(2, 2)],
        [2, 1, 0.5, 0.5, 1 / 3, 0, 1],
    ),
    "extend swap_row": (lambda a, b: swapped(k.extend(a, b)), [1, 3, 2, 4, 1, 1]),
    "randmatrix": (lambda a, b: [0 <= x < 1 for x in (k.rand(), *k.randmatrix(1))], [1, 1]),
    "LU_decomp L_solve U_solve lu_solve": (lambda a, b: [lu_steps(a, b), k.lu_solve(a, b)], X * 2),
    "lu lu_solve_mat": (lambda a, b: [k.lu(a)[2], k.lu_solve_mat(a, a)], [4, 1, 0, 2.75, 1, 0, 0, 1]),
    "inverse cond": (lambda a, b: [k.inverse(a) * b, k.cond(a)], [*X, 25 / 11]),
    "residual improve_solution": (lambda a, b: [k.residual(a, b, b), k.improve_solution(a, 0 * b, b)], [5, 5, *X]),
    "cholesky cholesky_solve": (lambda a, b: [k.cholesky(a), k.cholesky_solve(a, b)], [2, 0, 0.5, 2.75**0.5, *X]),
    "householder qr_solve": (lambda a, b: [k.householder(k.extend(a, b))[2], k.qr_solve(a, b)[0]], X * 2),
    "hessenberg": (
        lambda a, b: (lambda q, h: q * h * q.T)(*k.hessenberg(k.hilbert(3))),
        [1 / (i + j + 1) for i in range(3) for j in range(3)],
    ),
    "eigsy eigh eighe": (lambda a, b: [k.eigsy(a * 1e-15)[0] * 1e15, k.eigh(a)[0], k.eighe(a)[0]], EIGENVALUES * 3),
    "svd svd_r svd_c": (lambda a, b: [k.svd(a * 1e15)[1] / 1e15, k.svd_r(a)[1], k.svd_c(a)[1]], EIGENVALUES[::-1] * 3),
    "eig_sort": (
        lambda a, b: [k.eig_sort([k.mpf(2), k.one]), k.rank(a * 1e-15), k.rank(k.ones(3) * 1e15 / 3)],
        [1, 2, 2, 1],
    ),
    "gauss_quadrature": (lambda a, b: k.gauss_quadrature(2, "legendre"), [-(3**-0.5), 3**-0.5, 1, 1]),
    "quadts quadgl": (lambda a, b: [k.quadts(k.exp, [0, 1]), k.quadgl(k.exp, [0, 1])], [math.e - 1] * 2),
    "diffun difference": (lambda a, b: [k.diffun(k.exp)(1), k.difference([1, 4, 9], 2)], [math.e, 2]),
    "diffs_prod diffs_exp": (
        lambda a, b: [islice(k.diffs_prod([B, [4, 5]]), 2), islice(k.diffs_exp(iter([0, 2, 0])), 3)],
        [4, 13, 1, 2, 4],
    ),
    "richardson shanks": (
        lambda a, b: [k.richardson([2 + k.one / max(n, 1) for n in range(8)])[0], k.shanks(LEIBNIZ)[-1][-1]],
        [2, math.pi / 4],
    ),
    "levin cohen_alt": (
        lambda a, b: [each.update_psum(LEIBNIZ)[0] for each in (k.levin(), k.cohen_alt())],
        [math.pi / 4] * 2,
    ),
    "pade polyval": (
        lambda a, b: [k.pade([k.one, k.one, k.one / 2], 1, 1), k.polyval([1, 2], 3)],
        [1, 0.5, 1, -0.5, 5],
    ),
    "fprod cos_sin": (lambda a, b: [k.fprod([2, 3]), k.cos_sin(1)], [6, math.cos(1), math.sin(1)]),
    "arange linspace": (lambda a, b: [k.arange(0, 1, 0.5), k.linspace(0, 1, 3)], [0, 0.5, 0, 0.5, 1]),
    "almosteq chop": (
        lambda a, b: [k.almosteq(1, 1 + 4e-12), k.almosteq(1, 1.001), k.chop(1e-20), k.chop(2)],
        [1, 0, 0, 2],
    ),
    "maxcalls memoize": (lambda a, b: [k.maxcalls(k.sqrt, 1)(4), k.memoize(k.sqrt)(9)], [2, 3]),
    "isprime list_primes primepi": (lambda a, b: [k.isprime(9), k.list_primes(6), k.primepi(10)], [0, 2, 3, 5, 4]),
    "moebius bernfrac": (lambda a, b: [k.moebius(30), k.bernfrac(4)], [-1, -1, 30]),
    "warn bad_domain nprint plot": (lambda a, b: [warned(), k.nprint(1) is None, plotted()], [1, 1, 1, 2.25]),
    "": (
        lambda a, b: [k.det(k.diag([1e-15, 1, 1, 1e15])), k.nthroot(-8, 3), k.fadd(1, 2, exact=False), k.fneg(1)],
        [1, -2, 3, -1],
    ),
}


@pytest.mark.parametrize("names", CASES)
def test_what_is_inherited_is_right(names):
    action, expected = CASES[names]
    assert flat(action(k.matrix(A), k.matrix(B))) == pytest.approx(expected, rel=1e-6, abs=1e-10)


def test_all_else_that_is_inherited_is_refused():
    assert set(" ".join(CASES).split()) == INHERITED
    for name in ("multiplicity", "sum_accurately", "adaptive_extrapolation", "mul_accurately", "qr", "differint"):
        with pytest.raises(NotImplementedError, match=name):
            getattr(k, name)(k.sin, 1)
    for option in ({"exact": True}, {"prec": 10}, {"dps": 3}, {"rounding": "d"}):
        with pytest.raises(NotImplementedError):
            k.fmul(1, 3, **option)
