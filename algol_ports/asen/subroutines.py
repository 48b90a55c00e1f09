"""Subroutines (1) to (13) of chapter IV."""

from collections.abc import Callable
from dataclasses import dataclass

from .. import linear
from ..increments import Increments
from ..run import Context, Matrix, Real, Vector


@dataclass(frozen=True)
class User:
    """The user's deck, which the loader linked with *ASEN."""

    ctx: Context
    PG: Callable[[Real, Vector], Vector]
    PGAM: Callable[[Real, Vector, Vector], Vector]  # at G and X, where the function's value is F
    PJAC: Callable[[Real, Vector], Matrix] | None = None  # only Cullop's program had one


def AX(A: Matrix, X: Vector, N: int) -> Vector:
    return [PROD(N, A[i], X) for i in range(N)]


def XA(X: Vector, A: Matrix, N: int) -> Vector:
    return [PROD(N, X, [A[j][i] for j in range(N)]) for i in range(N)]


def PROD(N: int, A: Vector, B: Vector) -> Real:
    return linear.dot(A[:N], B[:N])


def PRODM(N: int, A: Vector, B: Vector) -> Matrix:
    return [[A[i] * B[j] for j in range(N)] for i in range(N)]


def ANORMM(C: Matrix, N: int) -> Real:
    """The maximum norm of a matrix."""
    return max(sum(abs(C[i][j]) for j in range(N)) for i in range(N))


def ANORMINF(N: int, X: Vector) -> Real:
    """The maximum norm of a vector."""
    return max(abs(X[i]) for i in range(N))


def TNORM(ctx: Context, N: int, V: Vector) -> Real:
    """The Euclidean norm."""
    return ctx.sqrt(PROD(N, V, V))


def INVERSE(ctx: Context, N: int, D: Matrix) -> Matrix:
    """By Gauss elimination with partial pivoting."""
    return linear.inverse(ctx, [row[:N] for row in D[:N]])


def GJACOB(user: User, N: int, H: Increments, G: Real, X: Vector, P: Vector) -> Matrix:
    """The Jacobian PX of F(G, X), by differences with the increment H. P is F(G, X)."""
    if user.PJAC:
        return user.PJAC(G, X)
    return linear.difference_jacobian(lambda Y: user.PG(G, Y), X[:N], P, H)


def JINVERSE(user: User, N: int, G: Real, X: Vector, F: Vector, SH: Increments) -> tuple[Matrix, Real]:
    """H, the inverse of the approximate Jacobian with the increment SH, and DN, that Jacobian's maximum norm."""
    D = GJACOB(user, N, SH, G, X, F)
    return INVERSE(user.ctx, N, D), ANORMM(D, N)


def PREDICT(N: int, X: Vector, PI: Matrix, PL: Vector, SH: Real) -> Vector:
    """(4.4): a guess at the solution for G + SH. PI is the inverse Jacobian, PL the derivative by gamma."""
    XP = AX(PI, PL, N)
    return [X[i] - XP[i] * SH for i in range(N)]


def RINC(SH: Real, H: Matrix, V: Vector, PL: Vector, N: int) -> Real:
    """(4.9): the increment SR of rho that matches the increment SH of gamma."""
    return SH * (1 + PROD(N, V, AX(H, PL, N)))


def GINC(SR: Real, H: Matrix, V: Vector, PL: Vector, N: int) -> Real:
    """(4.9) the other way: SH from SR."""
    return SR / (1 + PROD(N, V, AX(H, PL, N)))
