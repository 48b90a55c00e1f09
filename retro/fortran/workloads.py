"""The benchmark's programs in FORTRAN, and a long deck to translate."""

from ..listings.workloads import Workload, workloads
from ..machines import Context, Number

GAUSS_MAIN = """\
      DIMENSION A(40,41), X(40)
      N = 40
      M = N + 1
      DO 20 I = 1, N
      DO 10 J = 1, M
   10 A(I,J) = 1./FLOAT(I + J)
   20 A(I,I) = N
      CALL GAUSS(A, 40, N, M, X)
      WRITE (6,30) X(1)
   30 FORMAT (1X,E15.7)
      END
"""
GAUSS_SUBROUTINE = """\
      SUBROUTINE GAUSS(A, LDA, N, M, X)
      DIMENSION A(LDA,M), X(N)
      NM1 = N - 1
      DO 10 K = 1, NM1
      KP1 = K + 1
      DO 10 I = KP1, N
      T = A(I,K)/A(K,K)
      DO 10 J = K, M
   10 A(I,J) = A(I,J) - T*A(K,J)
      DO 30 L = 1, N
      I = M - L
      T = A(I,M)
      IF (I .EQ. N) GO TO 30
      IP1 = I + 1
      DO 20 J = IP1, N
   20 T = T - A(I,J)*X(J)
   30 X(I) = T/A(I,I)
      RETURN
      END
"""
RUNGE_KUTTA = """\
      REAL K1, K2, K3, K4
      T = 0.
      Y = 1.
      H = 1./1024.
      DO 10 I = 1, 3000
      K1 = F(T, Y)
      K2 = F(T + H/2., Y + H*K1/2.)
      K3 = F(T + H/2., Y + H*K2/2.)
      K4 = F(T + H, Y + H*K3)
      Y = Y + H*(K1 + 2.*K2 + 2.*K3 + K4)/6.
   10 T = T + H
      WRITE (6,20) Y
   20 FORMAT (1X,E15.7)
      END
      FUNCTION F(T, Y)
      F = T - Y*Y
      RETURN
      END
"""
FUNCTIONS = """\
      S = 0.
      X = 0.
      H = 1./1024.
      DO 10 I = 1, 1000
      X = X + H
      S = S + SQRT(X) + TAN(X) + ALOG10(X) + ASIN(X) + ACOS(X)
   10 S = S + ATAN2(X, S) + SINH(X) + COSH(X) + TANH(X)
      WRITE (6,20) S
   20 FORMAT (1X,E15.7)
      END
"""


def functions(ctx: Context) -> Number:
    """The twin of FUNCTIONS. It has none in ALGOL, which lacks most of them."""
    sqrt, tan, log10 = map(ctx.routine, ("sqrt", "tan", "log10"))
    s, x, h = ctx.zero, ctx.zero, ctx.one / 1024
    for _ in range(1000):
        x = x + h
        s = s + sqrt(x) + tan(x) + log10(x) + ctx.asin(x) + ctx.acos(x)
        s = s + ctx.atan2(x, s) + ctx.sinh(x) + ctx.cosh(x) + ctx.tanh(x)
    return s


WORKLOADS = workloads(GAUSS_MAIN + GAUSS_SUBROUTINE, RUNGE_KUTTA) | {"Functions": Workload(FUNCTIONS, functions)}


def long_deck(copies: int) -> str:
    """The elimination, with so many more copies of its subroutine under other names. No card is a comment."""
    renamed = [GAUSS_SUBROUTINE.replace("GAUSS", f"G{number}") for number in range(copies)]
    return "".join([GAUSS_MAIN, GAUSS_SUBROUTINE, *renamed])
