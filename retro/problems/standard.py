"""Stand-ins for Broyden's lost cases 1-4, for the studies.

Seven are square systems from J. J. More, B. S. Garbow and K. E. Hillstrom, Testing unconstrained optimization
software, ACM TOMS 7 (1981), under their numbers there. None of that paper's square systems has a logarithm,
as Broyden's had, so `gulf` is three equations of its problem 11, and `pipe-flow` and `heat-exchanger` are ours.
"""

from collections.abc import Callable
from functools import partial

from algol_ports import System
from algol_ports.run import Context, Function, Vector, number

from .problem import Problem


def powell_badly_scaled(ctx: Context) -> Function:
    """3"""
    constant = number(ctx, "1.0001")
    return lambda x: [10000 * x[0] * x[1] - 1, ctx.exp(-x[0]) + ctx.exp(-x[1]) - constant]


def helical_valley(ctx: Context) -> Function:
    """7"""
    turn = 8 * ctx.atan(ctx.one)

    def f(x: Vector) -> Vector:
        theta = ctx.atan(x[1] / x[0]) / turn + (0.5 if x[0] < 0 else 0)
        return [10 * (x[2] - 10 * theta), 10 * (ctx.sqrt(x[0] ** 2 + x[1] ** 2) - 1), x[2]]

    return f


def gulf(ctx: Context) -> Function:
    """11, at t = 0.1, 0.5 and 0.9. Its root is (50, 25, 1.5)."""
    t = [number(ctx, text) for text in ("0.1", "0.5", "0.9")]
    y = [25 + (-50 * ctx.ln(ti)) ** (ctx.mpf(2) / 3) for ti in t]
    return lambda x: [ctx.exp(-(abs(yi - x[1]) ** x[2]) / x[0]) - ti for ti, yi in zip(t, y)]


def powell_singular(ctx: Context) -> Function:
    """13"""
    root5, root10 = ctx.sqrt(5), ctx.sqrt(10)
    return lambda x: [x[0] + 10 * x[1], root5 * (x[2] - x[3]), (x[1] - 2 * x[2]) ** 2, root10 * (x[0] - x[3]) ** 2]


def trigonometric(ctx: Context) -> Function:
    """26"""

    def f(x: Vector) -> Vector:
        cosines = [ctx.cos(xi) for xi in x]
        shared = len(x) - sum(cosines)
        return [shared + (i + 1) * (1 - cosines[i]) - ctx.sin(xi) for i, xi in enumerate(x)]

    return f


def brown_almost_linear(ctx: Context) -> Function:
    """27"""

    def f(x: Vector) -> Vector:
        total = sum(x)
        return [xi + total - (len(x) + 1) for xi in x[:-1]] + [ctx.fprod(x) - 1]

    return f


def boundary_value(ctx: Context) -> Function:
    """28"""

    def f(x: Vector) -> Vector:
        h, u = ctx.one / (len(x) + 1), [0, *x, 0]
        return [2 * u[i] - u[i - 1] - u[i + 1] + h * h * (u[i] + i * h + 1) ** 3 / 2 for i in range(1, len(x) + 1)]

    return f


def chebyquad(ctx: Context) -> Function:
    """35"""

    def f(x: Vector) -> Vector:
        z = [2 * xj - 1 for xj in x]
        before, now, values = [ctx.one] * len(x), z, []
        for i in range(1, len(x) + 1):
            values.append(sum(now) / len(x) + (0 if i % 2 else ctx.one / (i * i - 1)))
            before, now = now, [2 * zj * tj - sj for zj, tj, sj in zip(z, now, before)]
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


STARTS = {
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
}
PROBLEMS = {
    (name := equations.__name__.replace("_", "-")): Problem(
        name, start, partial(bind, equations=equations), stand_in=True
    )
    for equations, start in STARTS.items()
}
