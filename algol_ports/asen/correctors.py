"""Solving one intermediate problem: subroutine (14), BROY, and Cullop's modified Newton method of chapter V.

Both solve F(G, X) = 0 if ID is 0, and otherwise F(R + V.X, X) = 0, in at most N2 iterations.
"""

from typing import NamedTuple

from .. import linear
from ..increments import Increments
from ..run import Matrix, Real, Vector
from .subroutines import ANORMINF, AX, GJACOB, INVERSE, PROD, PRODM, TNORM, XA, User


class Outcome(NamedTuple):
    """The arguments that BROY changed. Only I, IFF and fault mean anything if it did not converge."""

    converged: bool
    I: int  # iterations
    H: Matrix
    X: Vector
    F: Vector
    G: Real
    IFF: int = 0  # Jacobians formed
    fault: str = ""  # + a machine failure fails the attempt; it would have ended the original's run
    is_settled: bool = False  # + see is_closing_in


def has_converged(user: User, N: int, P: Vector, X: Vector, CF: Real) -> bool:
    # + The floor lets the test be met at a root that is zero.
    return bool(TNORM(user.ctx, N, P) <= CF * max(TNORM(user.ctx, N, X), CF))


def is_stuck(N: int, F: Vector, FM: Vector, F0: Vector) -> bool:
    """+ After a wild iterate H can be nearly null, so that steps are short although F is still large."""
    size = ANORMINF(N, F)
    return bool(10 * size > 9 * ANORMINF(N, FM) and 100 * size > ANORMINF(N, F0))


def is_closing_in(P: Vector, X: Vector, F: Vector, FM: Vector, CF: Real) -> bool:
    """+ Whether a step that was short for every unknown made F fall well, as only happens beside a solution."""
    N = len(X)
    return all(abs(p) <= 100 * CF * abs(x) for p, x in zip(P, X)) and bool(10 * ANORMINF(N, F) <= 9 * ANORMINF(N, FM))


def BROY(user: User, N: int, N2: int, H: Matrix, X: Vector, ID: int, V: Vector, G: Real, R: Real, CF: Real) -> Outcome:
    """Broyden's method 1 with s = t = 1. H is an approximate inverse of the Jacobian."""
    I, F = 0, []
    try:
        G = R + PROD(N, V, X) if ID else G
        F = F0 = user.PG(G, X)
        for I in range(1, N2 + 1):
            P = [-value for value in AX(H, F, N)]  # (2.6)
            X = [X[i] + P[i] for i in range(N)]  # (2.7)
            G = R + PROD(N, V, X) if ID else G  # (4.6)
            FM, F = F, user.PG(G, X)
            if has_converged(user, N, P, X, CF) and not (I > 2 and is_stuck(N, F, FM, F0)):
                return Outcome(True, I, H, X, F, G, is_settled=is_closing_in(P, X, F, FM, CF))
            Y = linear.minus(F, FM)
            Z, T = linear.minus(AX(H, Y, N), P), XA(P, H, N)
            B, D = PRODM(N, Z, T), PROD(N, T, Y)
            H = [[H[i][j] - B[i][j] / D for j in range(N)] for i in range(N)]  # (2.19)
    except ArithmeticError as error:
        return Outcome(False, I, H, X, F, G, fault=str(error))
    return Outcome(False, I, H, X, F, G)


def NEWTON(
    user: User, N: int, N2: int, H: Matrix, X: Vector, ID: int, V: Vector, G: Real, R: Real, CF: Real, DX: Increments
) -> Outcome:
    """The Jacobian is formed on the first and fifth iterations; without PJAC, by differences with the increment DX."""
    I, IFF, F = 0, 0, []
    try:
        G = R + PROD(N, V, X) if ID else G
        F = user.PG(G, X)
        for I in range(1, N2 + 1):
            if I in (1, 5):
                J, IFF = GJACOB(user, N, DX, G, X, F), IFF + 1
                if ID:
                    J = [linear.along(row, PL, V) for row, PL in zip(J, user.PGAM(G, X, F))]  # (3.9)
            P = linear.solve(J, [-value for value in F])
            X = [X[i] + P[i] for i in range(N)]
            G = R + PROD(N, V, X) if ID else G
            FM, F = F, user.PG(G, X)
            if has_converged(user, N, P, X, CF):  # the inverse is for PREDICT
                return Outcome(
                    True, I, INVERSE(user.ctx, N, J), X, F, G, IFF, is_settled=is_closing_in(P, X, F, FM, CF)
                )
    except ArithmeticError as error:
        return Outcome(False, I, H, X, F, G, IFF, str(error))
    return Outcome(False, I, H, X, F, G, IFF)
