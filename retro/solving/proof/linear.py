"""Linear systems whose matrix and right side are balls.

A solution holds that of every system within them, and so proves that none of the matrices is singular.
"""

from collections import defaultdict
from collections.abc import Sequence

from flint import arb, arb_mat

from .precision import ONE, ZERO

Row = dict[int, arb]
ALWAYS_DENSE = 30  # unknowns
MOST_DENSE = 200
MOST_UPDATES = 3_000_000  # of elements, in a sparse elimination


class Unsolved(ArithmeticError):
    """The matrix may be singular, or it is too large."""


class LinearSolver:
    """Solves systems whose matrices are all close to the first, and counts the work as `Encloser` does."""

    def __init__(self) -> None:
        self.inverse: arb_mat | None = None
        self.work = 0

    def solve(self, rows: Sequence[Row], right: Sequence[arb]) -> list[arb]:
        """Enclose the solution. Raises Unsolved."""
        n = len(rows)
        if not all(slope.is_finite() for row in rows for slope in row.values()):
            raise Unsolved
        if n > MOST_DENSE:
            return self.by_elimination(rows, right, MOST_UPDATES)
        is_sparse = sum(map(len, rows)) < n * n / 4
        if n > ALWAYS_DENSE and is_sparse and self.inverse is None:
            try:
                return self.by_elimination(rows, right, most_updates=n**3 // 20)
            except Unsolved:
                pass  # elimination widens the balls, where the inverse may not
        return self.by_inverse(rows, right)

    def by_inverse(self, rows: Sequence[Row], right: Sequence[arb]) -> list[arb]:
        """Multiply by an approximate inverse, which leaves a matrix so near the identity that balls hardly widen."""
        n = len(rows)
        matrix = dense(rows)
        self.work += n**3 // 20
        try:
            if self.inverse is None:
                identity = dense([{j: ONE} for j in range(n)])
                self.inverse = matrix.mid().solve(identity, algorithm="approx").mid()
            solution = (self.inverse * matrix).solve(self.inverse * arb_mat(n, 1, right), algorithm="lu")
        except ZeroDivisionError:
            raise Unsolved from None
        return solution.entries()

    def by_elimination(self, rows: Sequence[Row], right: Sequence[arb], most_updates: int) -> list[arb]:
        """Gaussian elimination that touches only the elements that are there, as in a band."""
        rows, right = [row.copy() for row in rows], list(right)
        holders: dict[int, set[int]] = defaultdict(set)  # by column, the rows that hold it and have given no pivot
        for i, row in enumerate(rows):
            for j in row:
                holders[j].add(i)
        pivots: list[tuple[int, arb]] = []  # by column: the row, and the element
        updates = 0
        for j in range(len(rows)):
            column = {i: rows[i].pop(j) for i in sorted(holders[j])}
            best = pivot_row(rows, column, j)
            pivot = column.pop(best)
            pivots.append((best, pivot))
            updates += len(column) * len(rows[best])
            self.work += 1 + len(column) * len(rows[best]) // 4
            if updates > most_updates:
                raise Unsolved
            for k in rows[best]:
                holders[k].remove(best)
                holders[k].update(column)
            for i, element in column.items():
                multiple, row = element / pivot, rows[i]
                right[i] -= multiple * right[best]
                for k, value in rows[best].items():
                    row[k] = row.get(k, ZERO) - multiple * value

        solution = [ZERO] * len(rows)
        for j, (i, pivot) in reversed(list(enumerate(pivots))):
            solution[j] = (right[i] - sum(value * solution[k] for k, value in rows[i].items())) / pivot
        return solution


def pivot_row(rows: Sequence[Row], column: dict[int, arb], j: int) -> int:
    """The row that gives column j its pivot. Raises Unsolved if every element may be zero.

    Exchanges widen the balls, so the diagonal is kept wherever it is strong, by a test that no scaling affects.
    """
    if j in column:
        others = (i for i in column if i != j)
        is_weak = any(abs(column[i] * rows[j].get(i, ZERO)) > 4 * abs(column[j] * rows[i].get(i, ZERO)) for i in others)
        if not is_weak and not column[j].contains(0):
            return j
    best = max(column, key=lambda i: column[i].abs_lower(), default=None)
    if best is None or column[best].contains(0):
        raise Unsolved
    return best


def dense(rows: Sequence[Row]) -> arb_mat:
    """The square matrix with these rows."""
    return arb_mat([[row.get(j, ZERO) for j in range(len(rows))] for row in rows])
