"""What the checks of a root and of a path share: a problem's Jacobian as sparse rows, and solving with it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from algol_ports.linear import moved
from algol_ports.run import Real, Vector

from ..expressions.evaluation import Equations, Evaluator
from ..expressions.slopes import linearise
from ..machines import Context
from ..problems import Problem

Row = dict[int, Real]  # the slopes that may be nonzero, by unknown
FLOAT_BITS = 53


class Model:
    """A problem's equations in some arithmetic. g is their parameter, or None for the plain equations."""

    def __init__(self, problem: Problem, ctx: Context) -> None:
        self.problem = problem
        self.ctx = ctx
        self.system = problem.bind(ctx)
        self.evaluator = Evaluator(problem.bind, ctx) if isinstance(problem.bind, Equations) else None
        # Equations that pass through floats are no more accurate than those, however wide the arithmetic.
        self.is_coarse = getattr(problem.bind, "uses_floats", False)
        self.prec = min(ctx.prec, FLOAT_BITS) if self.is_coarse else ctx.prec

    def values(self, g: Real | None, x: Vector) -> Vector:
        """The residuals at x."""
        if g is not None and self.system.pg:
            return [self.ctx.convert(value) for value in self.system.pg(g, x)]
        return [self.ctx.convert(value) for value in self.system(x)]

    def rows(self, g: Real | None, x: Vector, sizes: Sequence[Real]) -> list[Row]:
        """The Jacobian at x, given each unknown's size. With one size more, it has a last column for g."""
        if self.evaluator:
            return self.exact_rows(self.evaluator, g, x, columns=len(sizes))
        return self.difference_rows(g, x, sizes)

    def exact_rows(self, evaluator: Evaluator, g: Real | None, x: Vector, columns: int) -> list[Row]:
        """The Jacobian of typed equations, by the rules of differentiation."""
        if g is None:
            g = self.ctx.one
        rows = []
        for program in evaluator.equations.programs:
            _, slopes = linearise(evaluator, program, g, x)
            rows.append({j: slope for j, slope in slopes.items() if j < columns})
        return rows

    def difference_rows(self, g: Real | None, x: Vector, sizes: Sequence[Real]) -> list[Row]:
        """The Jacobian of any other equations, by forward differences."""
        f = self.values(g, x)
        steps = [self.ctx.ldexp(size, -self.prec // 2) for size in sizes]
        element, pattern = self.system.element, self.system.pattern
        if g is None and element and pattern:
            return [
                {j: (element(i, moved(x, j, steps[j])) - f[i]) / steps[j] for j in columns}
                for i, columns in enumerate(pattern)
            ]
        n = len(x)
        nearby = [self.values(g, moved(x, j, step)) for j, step in enumerate(steps[:n])]
        if len(steps) > n:
            nearby.append(self.values(g + steps[n], x))
        return [{j: (column[i] - f[i]) / steps[j] for j, column in enumerate(nearby)} for i in range(n)]


class Pivot(NamedTuple):
    row: int
    column: int
    value: Real
    multiples: dict[int, Real]  # of the pivot's row, that were taken from each other row


class Elimination:
    """Sparse Gaussian elimination, in floats or in any numbers. A column with no pivot above `tiny` is left at zero."""

    def __init__(self, rows: Sequence[Row], tiny: Real) -> None:
        self.scales = [max(map(abs, row.values()), default=0) for row in rows]
        self.rows = [{j: value / scale for j, value in row.items() if value} for row, scale in zip(rows, self.scales)]
        self.unused = set(range(len(rows)))  # the rows that have given no pivot
        self.pivots: list[Pivot] = []
        self.rows_holding: dict[int, set[int]] = defaultdict(set)  # by column
        largest: dict[int, Real] = {}  # by column, before any elimination
        for i, row in enumerate(self.rows):
            for j, value in row.items():
                self.rows_holding[j].add(i)
                largest[j] = max(largest.get(j, 0), abs(value))
        for j in sorted(self.rows_holding):
            self.eliminate(j, negligible=tiny * largest[j])

    def eliminate(self, j: int, negligible: Real) -> None:
        """Clear column j from the unused rows, with its largest element as the pivot."""
        column = {i: self.rows[i].pop(j) for i in self.rows_holding[j] & self.unused}
        best = max(column, key=lambda i: abs(column[i]), default=None)
        if best is None or abs(column[best]) <= negligible:
            return
        self.unused.remove(best)
        pivot = column.pop(best)
        multiples = {i: value / pivot for i, value in column.items()}
        self.pivots.append(Pivot(row=best, column=j, value=pivot, multiples=multiples))
        pivot_row = self.rows[best]
        for i, multiple in multiples.items():
            row = self.rows[i]
            for k in pivot_row.keys() - row.keys():
                row[k] = 0
                self.rows_holding[k].add(i)
            for k, value in pivot_row.items():
                row[k] -= multiple * value

    def solve(self, right: Sequence[Real]) -> tuple[Vector, Vector]:
        """The solution, and what it leaves unmet in each unused row: a distance, or None if the row is flat."""
        b = [value / (scale or 1) for value, scale in zip(right, self.scales)]
        for pivot in self.pivots:
            for i, multiple in pivot.multiples.items():
                b[i] -= multiple * b[pivot.row]
        x: Vector = [0] * len(b)
        for pivot in reversed(self.pivots):
            known = sum(value * x[k] for k, value in self.rows[pivot.row].items())
            x[pivot.column] = (b[pivot.row] - known) / pivot.value
        unmet = [abs(b[i]) if self.scales[i] else None for i in self.unused if b[i]]
        return x, unmet
