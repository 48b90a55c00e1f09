"""The functions that are rounded once agree with MPFR, above all where the value is close to a machine number."""

from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import gmpy2
import pytest
from helpers import EFFORT, MODES

import retro

PRECISIONS = [8, 24, 53, 113, 512] if EFFORT == 1 else [8, 9, 11, 24, 37, 42, 43, 52, 53, 54, 64, 113, 237, 511, 512]
OF_ONE = "sqrt exp ln sin cos atan asin acos sinh cosh tanh asinh acosh atanh tan log10".split()  # noqa: SIM905
MPFR_NAMES = {"ln": "log", "power": "pow", "nthroot": "rootn"}
TWO = Fraction(2)


def by_mpfr(name, bits, arguments):
    """The value with a few more bits, of which the last is set if it is inexact. None if it is not real."""
    mpfr = gmpy2.context(precision=bits + 4, round=gmpy2.RoundToZero, emin=-40_000, emax=40_000)
    operands = [x if isinstance(x, int) else gmpy2.mpfr(gmpy2.mpq(x), bits) for x in arguments]
    value = getattr(mpfr, MPFR_NAMES.get(name, name))(*operands)
    if not gmpy2.is_finite(value):
        return None
    if mpfr.underflow:
        return gmpy2.mpq(-1 if gmpy2.is_signed(value) else 1, 2**40_000)
    return gmpy2.mpq(value) * (1 + gmpy2.mpq(int(mpfr.inexact), 2 ** (bits + 8)))


def top_exponent(bits):
    return 1024 if bits <= 53 else 16384


def rounded(value, bits, mode):
    """As the format's definition has it. None for an overflow."""
    if not value:
        return value
    size = value.numerator.bit_length() - value.denominator.bit_length() + 1
    unit = gmpy2.mpq(2) ** (max(size, 3 - top_exponent(bits)) - bits)
    below, rest = divmod(value, unit)
    tie_goes_up = {"nearest-even": below % 2 == 1, "nearest-up": True, "nearest-away": value > 0}
    if mode in tie_goes_up:
        up = 2 * rest > unit or (2 * rest == unit and tie_goes_up[mode])
    else:
        up = rest > 0 and {"floor": False, "ceiling": True, "toward-zero": value < 0}[mode]
    result = (below + up) * unit
    return result if abs(result) < gmpy2.mpz(2) ** top_exponent(bits) else None


def check(name, bits, cases):
    machines = {mode: retro.machine(f"p{bits}-{mode}") for mode in MODES}

    @cache
    def number(mode, numerator, denominator):  # the same few operands come again and again, and are slow to load
        return machines[mode].mpf(Fraction(numerator, denominator))

    for arguments in cases:
        value = by_mpfr(name, bits, arguments)
        for mode, ctx in machines.items():
            function = ctx.routine(name) if name in ("tan", "log10") else getattr(ctx, name)
            try:
                result = function(
                    *[x if isinstance(x, int) else number(mode, *x.as_integer_ratio()) for x in arguments]
                )
                ours = gmpy2.mpq(*result.as_integer_ratio())
            except (retro.DomainError, OverflowError, ZeroDivisionError):
                ours = None
            is_right = ours == rounded(value, bits, mode)
            assert is_right, (name, mode, [ctx.mpf(x) for x in arguments])


def held(bits, values):
    """The nearest machine numbers, with both signs."""
    ctx = retro.machine(f"p{bits}-nearest-even")
    return sorted({sign * Fraction(*ctx.mpf(x).as_integer_ratio()) for x in values for sign in (1, -1)})


@pytest.mark.parametrize("bits", PRECISIONS)
@pytest.mark.parametrize("name", OF_ONE)
def test_functions_of_one_argument(name, bits):
    random, top, eps = Random(bits), top_exponent(bits), TWO ** (1 - bits)
    pi = Fraction(*map(int, gmpy2.const_pi(600).as_integer_ratio()))
    sizes = [3 - top - bits, -top, -bits - 66, -bits - 64, -bits, -bits // 2 - 34, -bits // 2 - 31, -bits // 2]
    values = [0, 1, 4, 10, 700, 1000, pi / 2, pi, (1 + eps) / 4, bits // 3, bits // 2 + 32, bits // 2 + 33]
    values += [m * TWO**e for m in (1, 3) for e in (*sizes, bits, top - 2)]
    values += [1 + n * eps for n in (-3, -1, Fraction(-1, 2), 1, 2, 8, 18, 2 ** (bits // 2))]
    for _ in range(2 * EFFORT):
        m = Fraction(random.getrandbits(bits), 2**bits)
        values += [m * TWO ** random.randint(-bits - 70, 12), m * 4, 1 + m * TWO ** -random.randrange(bits)]
    check(name, bits, [(x,) for x in held(bits, values)])


@pytest.mark.parametrize("bits", PRECISIONS)
@pytest.mark.parametrize("name", ["hypot", "atan2", "power"])
@pytest.mark.slow
def test_functions_of_two_arguments(name, bits):
    random, top, eps = Random(bits), top_exponent(bits), TWO ** (1 - bits)
    values = [0, 0.5, 1, 3, 4, 1 + eps, 1 - eps, 2 ** (bits - 2) + Fraction(1, 2), 2**44, 2**100, TWO**-top]
    values += [2 ** (top - 1)]
    for _ in range(EFFORT // 2):
        values += [Fraction(random.getrandbits(bits), 2**bits) * TWO ** random.choice([2, random.randint(-200, 90)])]
    check(name, bits, product(held(bits, values), repeat=2))


@pytest.mark.parametrize("bits", PRECISIONS)
def test_exact_results_and_ties(bits):
    """A search for more bits would never end on these."""
    bases = held(bits, [m**n * TWO**e for m in (1, 3, 7, 15) for n in (1, 2, 4) for e in (0, -8)])
    check("power", bits, product(bases, held(bits, [0.25, 0.75, 1.5, 2, 2.5, 5, 34])))
    ties = [(m, n) for n in (2, 3, 5) for m in [gmpy2.iroot(gmpy2.mpz(2) ** (bits + 1), n)[0] - 1 | 1]]
    check("power", bits, [(Fraction(int(m)), Fraction(n)) for m, n in ties])
    check("power", bits, [(Fraction(1, 2), y) for y in held(bits, [top_exponent(bits) + bits - 2])])
    near = int(gmpy2.isqrt(2**bits * 3 // 5))
    legs = [(m * m - n * n, 2 * m * n) for m, n in ((near + i, near * 2 // 3) for i in range(4))]
    check("hypot", bits, [(held(bits, [x])[1], held(bits, [y])[1]) for x, y in legs])


@pytest.mark.parametrize("bits", PRECISIONS)
def test_nthroot(bits):
    values = [0, 1, 2, 27, 1000, Fraction(243, 1024), 1 + TWO ** (1 - bits), 10**300, TWO ** -top_exponent(bits)]
    check("nthroot", bits, product(held(bits, values), [1, 2, 3, 5, 64, 10**9 + 1]))
    ctx = retro.machine(f"p{bits}-floor")
    assert [ctx.nthroot(-8, -3), ctx.nthroot(27, -3)] == [-0.5, ctx.one / 3]


@pytest.mark.parametrize("machine", ["ibm360", "ibm360-long"])
@pytest.mark.parametrize("name", ["tan", "log10", "asin", "acos", "sinh", "cosh", "tanh", "atan2"])
def test_the_360s_functions_give_the_nearest_number(name, machine):
    """The long format leaves a long double only eight bits to spare."""
    ctx, random, mpfr = retro.machine(machine), Random(name), gmpy2.context(precision=200)
    function = ctx.routine(name) if name in ("tan", "log10") else getattr(ctx, name)
    for _ in range(300 * EFFORT):
        operands = [ctx.mpf(Fraction(random.getrandbits(60), 2**60)) for _ in range(2 if name == "atan2" else 1)]
        value = getattr(mpfr, name)(*(gmpy2.mpfr(gmpy2.mpq(*x.as_integer_ratio()), 200) for x in operands))
        assert function(*operands) == ctx.mpf(value), operands


def test_nthroot_draws_as_many_random_numbers_as_a_power():
    ctx, twin = (retro.machine("p24-stochastic", seed=5) for _ in range(2))
    assert ctx.nthroot(9, 2) == twin.mpf(9) ** (twin.one / 2) == 3
    assert [ctx.one / 3 for _ in range(40)] == [twin.one / 3 for _ in range(40)]


def test_values_that_lie_within_64_extra_bits_of_a_machine_number():
    assert retro.machine("p24-ceiling").hypot(2**44, 1) == 2**44 + 2**21
    assert retro.machine("p24-floor").atan2(1, 2**100) == TWO**-100 - TWO**-124
    ctx = retro.machine("p113-nearest-even")
    assert ctx.ln(1 - ctx.eps) == -(TWO**-112) - TWO**-224  # eps + eps**2 / 2 is a tie, which the next term breaks


@pytest.mark.parametrize("bits", [8, 53, 113, 512])
def test_constants_are_the_nearest_numbers(bits):
    ctx, mpfr = retro.machine(f"p{bits}-floor"), gmpy2.context(precision=bits)
    assert ctx.pi.as_integer_ratio() == mpfr.const_pi().as_integer_ratio()
    assert ctx.e.as_integer_ratio() == mpfr.exp(1).as_integer_ratio()
