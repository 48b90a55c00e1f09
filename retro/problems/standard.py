"""Stand-ins for Broyden's lost cases 1-4, for the studies.

Fourteen are MINPACK's square test problems (J. J. More, B. S. Garbow and K. E. Hillstrom, Argonne, 1980), with the
formulas and starts of its VECFCN and INITPT in github.com/fortran-lang/minpack, test/test_hybrd.f90. Each has its
number in their Testing unconstrained optimization software, ACM TOMS 7 (1981). None has a logarithm, as Broyden's had,
so `gulf` is three equations of their least-squares problem 11, and `pipe-flow` and `heat-exchanger` are ours.
"""

from collections.abc import Callable
from functools import partial

from algol_ports import System
from algol_ports.linear import dot
from algol_ports.run import Context, Function, Real, Vector, number

from .problem import Problem, all_elements


def rosenbrock(ctx: Context) -> Function:
    """Rosenbrock's curved valley (problem 1)."""
    return lambda x: [1 - x[0], 10 * (x[1] - x[0] ** 2)]


def powell_badly_scaled(ctx: Context) -> Function:
    """Powell's badly scaled function (problem 3)."""
    constant = number(ctx, "1.0001")
    return lambda x: [10000 * x[0] * x[1] - 1, ctx.exp(-x[0]) + ctx.exp(-x[1]) - constant]


def helical_valley(ctx: Context) -> Function:
    """The helical valley (problem 7)."""
    turn = 8 * ctx.atan(ctx.one)

    def f(x: Vector) -> Vector:
        if x[0]:
            theta = ctx.atan(x[1] / x[0]) / turn + (0.5 if x[0] < 0 else 0)
        else:
            theta = ctx.mpf(-0.25 if x[1] < 0 else 0.25)
        return [10 * (x[2] - 10 * theta), 10 * (ctx.sqrt(x[0] ** 2 + x[1] ** 2) - 1), x[2]]

    return f


def gulf(ctx: Context) -> Function:
    """The Gulf function (problem 11), at t = 0.1, 0.5 and 0.9. Its root is (50, 25, 1.5)."""
    t = [number(ctx, text) for text in ("0.1", "0.5", "0.9")]
    y = [25 + (-50 * ctx.ln(ti)) ** (ctx.mpf(2) / 3) for ti in t]
    return lambda x: [ctx.exp(-(abs(yi - x[1]) ** x[2]) / x[0]) - ti for ti, yi in zip(t, y)]


def powell_singular(ctx: Context) -> Function:
    """Powell's function whose Jacobian is singular at the root (problem 13)."""
    root5, root10 = ctx.sqrt(5), ctx.sqrt(10)
    return lambda x: [x[0] + 10 * x[1], root5 * (x[2] - x[3]), (x[1] - 2 * x[2]) ** 2, root10 * (x[0] - x[3]) ** 2]


def wood(ctx: Context) -> Function:
    """Half the gradient of Wood's sum of squares (problem 14)."""
    own_weight, coupled_weight = number(ctx, "20.2"), number(ctx, "19.8")

    def pair(weight: int, a: Real, b: Real, coupled: Real) -> Vector:
        valley = weight * (b - a**2)
        return [-a * valley - (1 - a), valley + own_weight * (b - 1) + coupled_weight * (coupled - 1)]

    return lambda x: pair(200, x[0], x[1], x[3]) + pair(180, x[2], x[3], x[1])


def watson(ctx: Context) -> Function:
    """Half the gradient of Watson's sum of squares (problem 20)."""
    points = [ctx.mpf(i) / 29 for i in range(1, 30)]

    def f(x: Vector) -> Vector:
        last = x[1] - x[0] ** 2 - 1
        values = [x[0] * (1 - 2 * last), last, *[ctx.zero] * (len(x) - 2)]
        for t in points:
            powers = [t**k for k in range(len(x))]
            p = dot(x, powers)
            residual = sum(k * x[k] * powers[k - 1] for k in range(1, len(x))) - p**2 - 1
            values = [value + (k / t - 2 * p) * powers[k] * residual for k, value in enumerate(values)]
        return values

    return f


def variably_dimensioned(ctx: Context) -> Function:
    """The variably dimensioned function (problem 25)."""

    def f(x: Vector) -> Vector:
        s = sum(j * (xj - 1) for j, xj in enumerate(x, 1))
        return [xj - 1 + j * (s * (1 + 2 * s**2)) for j, xj in enumerate(x, 1)]

    return f


def trigonometric(ctx: Context) -> Function:
    """The trigonometric function (problem 26)."""

    def f(x: Vector) -> Vector:
        cosines = [ctx.cos(xi) for xi in x]
        shared = len(x) - sum(cosines)
        return [shared + (i + 1) * (1 - cosines[i]) - ctx.sin(xi) for i, xi in enumerate(x)]

    return f


def brown_almost_linear(ctx: Context) -> Function:
    """Brown's function, which is linear but for its last equation (problem 27)."""

    def f(x: Vector) -> Vector:
        total = sum(x)
        return [xi + total - (len(x) + 1) for xi in x[:-1]] + [ctx.fprod(x) - 1]

    return f


def boundary_value(ctx: Context) -> Function:
    """A two-point boundary value problem, by finite differences (problem 28)."""

    def f(x: Vector) -> Vector:
        h, u = ctx.one / (len(x) + 1), [0, *x, 0]
        return [2 * u[i] - u[i - 1] - u[i + 1] + h * h * (u[i] + i * h + 1) ** 3 / 2 for i in range(1, len(x) + 1)]

    return f


def integral_equation(ctx: Context) -> Function:
    """The boundary value problem as an integral equation (problem 29)."""

    def f(x: Vector) -> Vector:
        h = ctx.one / (len(x) + 1)
        t = [j * h for j in range(1, len(x) + 1)]
        cubes = [(xj + tj + 1) ** 3 for xj, tj in zip(x, t)]
        return [xi + h * dot([min(ti, tj) * (1 - max(ti, tj)) for tj in t], cubes) / 2 for xi, ti in zip(x, t)]

    return f


def broyden_tridiagonal(ctx: Context) -> Function:
    """Broyden's tridiagonal function (problem 30)."""
    return lambda x: [(3 - 2 * b) * b - a - 2 * c + 1 for a, b, c in zip([0, *x], x, [*x[1:], 0])]


def broyden_banded(ctx: Context) -> Function:
    """Broyden's banded function (problem 31)."""

    def element(i: int, x: Vector) -> Real:
        neighbours = [*x[max(i - 5, 0) : i], *x[i + 1 : i + 2]]  # five before, and one after
        return x[i] * (2 + 5 * x[i] ** 2) + 1 - sum(xj * (1 + xj) for xj in neighbours)

    return all_elements(element)


def chebyquad(ctx: Context) -> Function:
    """The nodes of Chebyshev's equally weighted quadrature (problem 35)."""

    def f(x: Vector) -> Vector:
        z = [2 * xj - 1 for xj in x]
        previous, current = [ctx.one] * len(x), z  # Chebyshev's polynomials of degrees i - 1 and i, at each z
        values = []
        for i in range(1, len(x) + 1):
            mean = sum(current) / len(x)
            minus_integral = ctx.one / (i * i - 1) if i % 2 == 0 else 0
            values.append(mean + minus_integral)
            previous, current = current, [2 * zj * now - before for zj, now, before in zip(z, current, previous)]
        return values

    return f


def pipe_flow(ctx: Context) -> Function:
    """Flows and a pressure, with losses to the power 1.85 and an isothermal gas spring. Its root is (1, 1, 1)."""
    power = number(ctx, "1.85")
    return lambda x: [
        x[0] * abs(x[0]) ** (power - 1) + 2 * x[2] - 3,
        3 * x[1] * abs(x[1]) ** (power - 1) - x[2] - 2,
        x[0] - x[1] - 2 * ctx.ln(abs(x[2])),
    ]


def heat_exchanger(ctx: Context) -> Function:
    """End temperature differences, from their logarithmic mean and a film law. Its root is (4, 1)."""
    mean, power = 3 / ctx.ln(4), number(ctx, "0.8")
    return lambda x: [(x[0] - x[1]) / ctx.ln(abs(x[0] / x[1])) - mean, abs(x[0] / 4) ** power + x[1] ** 3 - 2]


def bind(ctx: Context, equations: Callable[[Context], Function]) -> System:
    return System(equations(ctx))


STARTS: dict[Callable[[Context], Function], tuple[str, ...]] = {
    powell_badly_scaled: ("0", "1"),
    helical_valley: ("-1", "0", "0"),
    gulf: ("40", "20", "1.2"),  # ours, since the standard start belongs to the least-squares problem
    powell_singular: ("3", "-1", "0", "1"),
    trigonometric: ("0.25",) * 4,
    brown_almost_linear: ("0.5",) * 4,
    boundary_value: ("-0.16", "-0.24", "-0.24", "-0.16"),
    chebyquad: ("0.2", "0.4", "0.6", "0.8"),
    pipe_flow: ("4", "0.2", "5"),
    heat_exchanger: ("20", "3"),
    rosenbrock: ("-1.2", "1"),
    wood: ("-3", "-1", "-3", "-1"),
    watson: ("0",) * 4,
    integral_equation: ("-0.16", "-0.24", "-0.24", "-0.16"),
    variably_dimensioned: ("0.75", "0.5", "0.25", "0"),
    broyden_tridiagonal: ("-1",) * 4,
    broyden_banded: ("-1",) * 7,
}


def stand_in(equations: Callable[[Context], Function]) -> Problem:
    name = equations.__name__.replace("_", "-")
    return Problem(name, STARTS[equations], partial(bind, equations=equations), stand_in=True)


PROBLEMS = {problem.name: problem for problem in map(stand_in, STARTS)}
MINPACK = tuple(name for name in PROBLEMS if name not in ("gulf", "pipe-flow", "heat-exchanger"))
