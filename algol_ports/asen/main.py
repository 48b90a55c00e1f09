"""The main program: follow the solution of F(gamma, x) = 0 from gamma = G to GL."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from ..increments import checked_increments, read_increments
from ..linear import minus, moved, transpose
from ..linear import solve as solve_linear
from ..run import Context, Matrix, Real, Result, Run, Solved, Stop, Unconfirmed, Vector, number, require_choice, shown
from ..system import Family
from .correctors import BROY, NEWTON
from .rho import ENOUGH, RHO, has_passed_end
from .stepping import Common
from .subroutines import GINC, TNORM, User

# N0, N1 and N2. Cullop's limit of six is in the thesis; his other two are a guess.
ITERATION_LIMITS = {"broyden": (2, 6, 8), "newton": (1, 4, 6)}
# Broyden's is fitted to the thesis, and his updates soon correct so coarse a Jacobian. Newton's method cannot.
INCREMENTS = {"broyden": "0.1", "newton": "1e-4"}
CONFIRMATIONS = 40  # enough for a triple root


def solve(
    pg: Family,
    pgam: Family | None,
    x0: Sequence[Any],
    *,
    ctx: Context,
    g: Any = 0,
    gl: Any = 1,
    sh: Any = None,
    hl: Any = "1e-4",
    cf: Any = "1e-5",
    h: Any = None,
    method: str = "broyden",
    pjac: Callable[[Real, Vector], Matrix] | None = None,
    tolerance: Any = None,
    max_evaluations: int = 5000,
    max_iterations: int | None = None,
    max_step: Any = None,
) -> Result:
    """Solve pg(gl, x) = 0 by Sen's continuation, given that x0 nearly solves pg(g, x) = 0.

    The settings are those of the thesis's routine GIVEN.

    Parameters
    ----------
    pg : callable
        ``pg(gamma, x)`` gives the list of residuals.
    pgam : callable or None
        Their derivative by gamma. With None it is a difference, as the thesis proposes in closing.
    x0 : list
        The start. A number that is given as text is read as the machine's compiler read it.
    ctx : mpmath context
        One of retro's machines, or one of mpmath's own.
    g, gl : number, optional
        The first and the last value of gamma.
    sh : number, optional
        The first step. The default is 0.1, towards `gl`.
    hl, cf : number, optional
        The least increment, below which the parameter is changed, and the convergence factor of each step.
    h : number or list, optional
        The increment for the Jacobian, or one for each x and none for gamma.
    method : {'broyden', 'newton'}, optional
        The second is Cullop's comparator.
    pjac : callable, optional
        The Jacobian, for that comparator.
    tolerance : number, optional
        It adds iterations at `gl`, until the norm of F is below it.
    max_evaluations, max_iterations : int, optional
        The budget.
    max_step : number, optional
        It limits each step's length, in gamma and x together.

    Returns
    -------
    Result
        Its ``nit`` is the thesis's total, IT.

    Raises
    ------
    ValueError
        If a setting is wrong. A run that fails is returned, and is not raised.

    Examples
    --------
    >>> from retro import cdc3300
    >>> result = solve(lambda gamma, x: [x[0] * x[0] - 1 - gamma], None, [1], ctx=cdc3300)
    >>> f"{result.x[0]:.3f}"
    '1.414'
    """
    require_choice("method", method, ITERATION_LIMITS)
    h = checked_increments(INCREMENTS[method] if h is None else h, len(x0))

    def PG(G: Real, X: Vector) -> Vector:
        return run.call(pg, G, list(X))

    def PGAM(G: Real, X: Vector, F: Vector) -> Vector:
        if pgam:
            return [run.real(value) for value in pgam(G, list(X))]
        step = ctx.sqrt(ctx.eps) * max(abs(G), ctx.one)
        return [(new - old) / step for new, old in zip(PG(G + step, X), F)]

    def PJAC(G: Real, X: Vector) -> Matrix:
        assert pjac
        return [[run.real(value) for value in row] for row in pjac(G, list(X))]

    with Run(ctx, None, x0, tolerance, max_evaluations, max_iterations) as run:
        X = run.load()
        G, GL, HL, CF = (number(ctx, value) for value in (g, gl, hl, cf))
        DX = read_increments(ctx, h)
        SH = number(ctx, ("0.1" if GL >= G else "-0.1") if sh is None else sh)
        if not SH:
            raise ValueError("sh cannot be zero")
        user = User(ctx, PG, PGAM, PJAC if pjac and method == "newton" else None)
        corrector = BROY if method == "broyden" else partial(NEWTON, DX=DX)
        c = Common(run, user, corrector, len(X), *ITERATION_LIMITS[method], G, GL, SH, abs(HL), CF, DX, X)
        c.max_step = None if max_step is None else number(ctx, max_step)
        if c.max_step is not None and c.max_step <= 0:
            raise ValueError("max_step must be positive")
        run.details["g"] = G
        run.fun = c.F = PG(G, X)
        c.refresh()
        if not c.resolve(ID=0):
            raise Stop(c.fault or f"no solution was found at the first gamma, {shown(G)}, near the start")
        follow_path(c)
        confirm(c)
        if tolerance is not None:
            polish(c)
        raise Solved(f"reached gamma = {shown(GL)}")
    return run.result


def follow_path(c: Common) -> None:
    steps_in_rho = 0
    returned = True  # whether the last point could be solved in gamma
    check_retracing = False
    while True:
        steps = 0  # in gamma, since the last return
        while returned and c.G != c.GL and not c.below_threshold(ID=0):
            steps += c.advance(ID=0, check_retracing=check_retracing and not steps)
        if c.G == c.GL:
            return
        if c.IC == 0 and not steps:
            cause = f" ({c.fault})" if c.fault else ""
            raise Stop(f"the change of parameter failed at gamma = {shown(c.G)}{cause}; parametrise another way")
        resume = steps_in_rho == ENOUGH and not steps
        c.run.record("resume" if resume else "change", g=c.G, it=c.IT, x=c.X)
        steps_in_rho = RHO(c, resume)
        c.refresh()
        check_retracing = not has_passed_end(c)
        if not check_retracing:
            c.SH = c.GL - c.G  # + go back to it
        elif c.IC:
            c.SH = GINC(c.SR, c.H, c.V, c.PL(), c.N)
        c.run.record("return", g=c.G, it=c.IT, ic=c.IC, x=c.X)
        returned = c.resolve(ID=0)


def confirm(c: Common) -> None:
    """+ The test on CF is on the whole of X, with a floor, and with an H that may be stale. So unless the last step
    was short for every unknown and F fell with it, Newton's method, with fine differences, must settle here too.
    """
    if not any(c.F) or c.is_settled:
        return
    ctx, X, F = c.user.ctx, c.X, c.F
    spans = [max(abs(step["x"][j]) for step in c.run.trace if step["event"] == "step") for j in range(c.N)]
    with suppress(ArithmeticError):
        for _ in range(CONFIRMATIONS):
            sizes = [max(abs(x), c.CF * span) or ctx.one for x, span in zip(X, spans)]
            steps = [ctx.sqrt(ctx.eps) * max(size, span / 16) for size, span in zip(sizes, spans)]
            columns = [[(a - b) / h for a, b in zip(c.user.PG(c.G, moved(X, j, h)), F)] for j, h in enumerate(steps)]
            P = solve_linear(transpose(columns), F)
            if all(abs(p) <= max(c.CF, 16 * ctx.eps) * size for p, size in zip(P, sizes)):
                c.run.x, c.run.fun = c.X, c.F = X, F
                return
            X = minus(X, P)
            F = c.user.PG(c.G, X)
    raise Unconfirmed(f"reached gamma = {shown(c.GL)}, but x is not confirmed as a solution there")


def polish(c: Common) -> None:
    """+ The test on CF bounds the last step, not the residual."""
    for _ in range(20):
        if TNORM(c.user.ctx, c.N, c.F) < c.run.tolerance:
            return
        c.resolve(ID=0)
    raise Unconfirmed(f"reached gamma = {shown(c.GL)}, but the norm of F stays above the tolerance")


def printed_lines(result: Result) -> list[str]:
    """What the program printed for each successful step: G, I, IT, IFF and SH (or SR and R), then X."""
    lines = []
    for step in result.steps("step"):
        increments = "".join(f"  {name.upper()} = {shown(step[name])}" for name in ("sh", "sr", "r") if name in step)
        lines.append(f"G = {shown(step['g'], 7)}  I = {step['i']}  IT = {step['it']}  IFF = {step['iff']}{increments}")
        lines.append("X = " + "  ".join(shown(value, 7) for value in step["x"]))
    return lines
