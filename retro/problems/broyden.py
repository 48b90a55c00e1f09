"""The test equations of Broyden's two papers, with each formula in its printed order."""

from functools import partial

from algol_ports import System
from algol_ports.broyden1971 import band_pattern
from algol_ports.run import Context, Real, Vector, number

from .problem import Problem, all_elements


def tridiagonal(n: int, alpha: str, beta: str) -> Problem:
    """The tridiagonal system of 1965, cases 5-8."""
    return Problem("tridiagonal", ("-1.0",) * n, partial(bind_tridiagonal, n=n, constants=(alpha, beta)))


def bind_tridiagonal(ctx: Context, n: int, constants: tuple[str, str]) -> System:
    alpha, beta = (number(ctx, text) for text in constants)

    def element(i: int, x: Vector) -> Real:
        if i == 0:  # noqa: SIM108  # the first equation, as it is printed
            value = -(3 + alpha * x[i]) * x[i]
        else:
            value = x[i - 1] - (3 + alpha * x[i]) * x[i]
        if i < n - 1:
            value = value + 2 * x[i + 1]
        return value - beta

    return System(all_elements(element), element, band_pattern(n, 1, 1))


def rosenbrock() -> Problem:
    """Rosenbrock's curved valley: 1965, case 9."""
    return Problem("rosenbrock", ("-1.2", "1.0"), bind_rosenbrock)


def bind_rosenbrock(ctx: Context) -> System:
    return System(lambda x: [10 * (x[1] - x[0] * x[0]), 1 - x[0]])


def freudenstein_roth() -> Problem:
    """Freudenstein and Roth's pair of cubics: 1965, case 10."""
    return Problem("freudenstein-roth", ("15.0", "-2.0"), bind_freudenstein_roth)


def bind_freudenstein_roth(ctx: Context) -> System:
    def f(x: Vector) -> Vector:
        x1, x2 = x
        return [-13 + x1 + ((-x2 + 5) * x2 - 2) * x2, -29 + x1 + ((x2 + 1) * x2 - 14) * x2]

    return System(f)


def type1(n: int, k1: str) -> Problem:
    """The tridiagonal system of 1971, problems 1-6."""
    return Problem("type1", ("-1",) * n, partial(bind_type1, n=n, constant=k1))


def bind_type1(ctx: Context, n: int, constant: str) -> System:
    k1 = number(ctx, constant)

    def element(i: int, x: Vector) -> Real:
        value = (3 - k1 * x[i]) * x[i] + 1
        if i > 0:
            value = value - x[i - 1]
        if i < n - 1:
            value = value - 2 * x[i + 1]
        return value

    return System(all_elements(element), element, band_pattern(n, 1, 1))


def type2(n: int, k: list[int], r: list[int]) -> Problem:
    """The banded system of 1971, problems 7-23. k is [k1, k2, k3], and the band runs from i - r1 to i + r2."""
    return Problem("type2", ("-1",) * n, partial(bind_type2, n=n, k=tuple(k), r=tuple(r)))


def bind_type2(ctx: Context, n: int, k: tuple[int, ...], r: tuple[int, ...]) -> System:
    k1, k2, k3 = (number(ctx, value) for value in k)
    pattern = band_pattern(n, *r)

    def element(i: int, x: Vector) -> Real:
        total = ctx.zero
        for j in pattern[i]:
            total += x[j] + x[j] * x[j]
        return (k1 + k2 * (x[i] * x[i])) * x[i] + ctx.one - k3 * total

    return System(all_elements(element), element, pattern)


def theorem(which: int) -> Problem:
    """The theta that maximises the bound mu in Theorem 1 or 2 of 1971, as the root of its derivative."""
    return Problem("theorem", ("0.5", "0.5"), partial(bind_theorem, which=which), ("theta", "mu"))


def bind_theorem(ctx: Context, which: int) -> System:
    def f(x: Vector) -> Vector:
        # (3.15) is 1/mu = 1/(2 theta) + q, where q = w (1 + theta) / (theta s). Theorem 1 has w = 1.
        theta, mu = x
        s_squared = 1 - theta**2
        w_squared = 2 - theta**2 if which == 2 else ctx.one
        q = (1 + theta) * ctx.sqrt(w_squared / s_squared) / theta
        logarithmic_slope = 1 / (1 + theta) - 1 / theta + theta / s_squared  # of q
        logarithmic_slope -= theta / w_squared if which == 2 else 0
        return [q * logarithmic_slope - 1 / (2 * theta**2), mu - 1 / (1 / (2 * theta) + q)]

    return System(f)
