"""Dense linear algebra for the methods whose order of operations is the same. Sums run from the first term."""

from collections.abc import Callable
from functools import reduce
from operator import add, mul

from .increments import Increments, per_unknown
from .run import Context, Matrix, Real, Singular, Vector


def dot(a: Vector, b: Vector) -> Real:
    return reduce(add, map(mul, a, b))


def times(a: Matrix, x: Vector) -> Vector:
    """A x"""
    return [dot(row, x) for row in a]


def row_times(x: Vector, a: Matrix) -> Vector:
    """x' A"""
    return [dot(x, column) for column in transpose(a)]


def transpose(a: Matrix) -> Matrix:
    return [list(column) for column in zip(*a)]


def plus(a: Vector, b: Vector) -> Vector:
    return [ai + bi for ai, bi in zip(a, b)]


def minus(a: Vector, b: Vector) -> Vector:
    return [ai - bi for ai, bi in zip(a, b)]


def along(x: Vector, t: Real, p: Vector) -> Vector:
    """x + t p"""
    return [xi + t * pi for xi, pi in zip(x, p)]


def moved(x: Vector, k: int, h: Real) -> Vector:
    """x with h added to its kth element."""
    return [*x[:k], x[k] + h, *x[k + 1 :]]


def length(ctx: Context, x: Vector) -> Real:
    return ctx.sqrt(dot(x, x))


def diagonal(ctx: Context, n: int, value: Real = 1) -> Matrix:
    return [[ctx.convert(value) if i == j else ctx.zero for j in range(n)] for i in range(n)]


def difference_jacobian(f: Callable[[Vector], Vector], x: Vector, fx: Vector, h: Increments) -> Matrix:
    """Forward differences, one evaluation for each column. h is one increment, or one for each unknown."""
    steps = per_unknown(h, len(x))
    return transpose([[(new - old) / hk for new, old in zip(f(moved(x, k, hk)), fx)] for k, hk in enumerate(steps)])


def eliminate(a: Matrix) -> int:
    """Gaussian elimination in place, with row interchanges for the largest pivot. Returns their parity."""
    n, sign = len(a), 1
    for k in range(n):
        r = max(range(k, n), key=lambda i: abs(a[i][k]))  # noqa: B023
        a[k], a[r], sign = a[r], a[k], sign if r == k else -sign
        if not a[k][k]:
            raise Singular("singular Jacobian")
        for row in a[k + 1 :]:
            q = row[k] / a[k][k]
            row[k + 1 :] = [value - q * above for value, above in zip(row[k + 1 :], a[k][k + 1 :])]
    return sign


def solve_many(a: Matrix, b: Matrix) -> Matrix:
    """The X with A X = B."""
    n = len(a)
    work = [left + right for left, right in zip(a, b)]
    eliminate(work)
    x: Matrix = [[]] * n
    for i in reversed(range(n)):
        rest = work[i][n:]
        for j in range(i + 1, n):
            rest = [value - work[i][j] * known for value, known in zip(rest, x[j])]
        x[i] = [value / work[i][i] for value in rest]
    return x


def solve(a: Matrix, b: Vector) -> Vector:
    return [row[0] for row in solve_many(a, [[value] for value in b])]


def inverse(ctx: Context, a: Matrix) -> Matrix:
    return solve_many(a, diagonal(ctx, len(a)))


def determinant(ctx: Context, a: Matrix) -> Real:
    work = [list(row) for row in a]
    try:
        sign = eliminate(work)
    except Singular:
        return ctx.zero
    return sign * reduce(mul, (row[i] for i, row in enumerate(work)))
