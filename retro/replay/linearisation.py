"""What the checks of a root and of a path share: a problem's Jacobian as sparse rows, and solving with it."""

from collections import defaultdict
from collections.abc import Sequence

from algol_ports.linear import moved
from algol_ports.run import Real, Vector

from ..expressions.evaluation import Equations, Evaluator
from ..expressions.slopes import linearise
from ..machines import Context
from ..problems import Problem

Row = dict[int, Real]  # the slopes that may be nonzero, by unknown


class Model:
    """A problem's equations in some arithmetic. With g of None they are the plain ones."""

    def __init__(self, problem: Problem, ctx: Context) -> None:
        self.problem, self.ctx, self.system = problem, ctx, problem.bind(ctx)
        self.evaluator = Evaluator(problem.bind, ctx) if isinstance(problem.bind, Equations) else None
        # Equations that pass through floats are no more accurate than those, however wide the arithmetic.
        self.is_coarse = getattr(problem.bind, "uses_floats", False)
        self.prec = min(ctx.prec, 53) if self.is_coarse else ctx.prec

    def values(self, g: Real, x: Vector) -> Vector:
        found = self.system(x) if g is None or not self.system.pg else self.system.pg(g, x)
        return [self.ctx.convert(value) for value in found]

    def rows(self, g: Real, x: Vector, sizes: Sequence[Real]) -> list[Row]:
        """The Jacobian. Give one size more than there are unknowns, and it has a last column for g."""
        n, ctx, system = len(x), self.ctx, self.system
        if self.evaluator:
            programs, g = self.evaluator.equations.programs, ctx.one if g is None else g
            rows = (linearise(self.evaluator, program, g, x)[1] for program in programs)
            return [{j: slope for j, slope in row.items() if j < len(sizes)} for row in rows]
        f, steps = self.values(g, x), [ctx.ldexp(size, -self.prec // 2) for size in sizes]
        if g is None and system.element and system.pattern:
            return [
                {j: (system.element(i, moved(x, j, steps[j])) - f[i]) / steps[j] for j in columns}
                for i, columns in enumerate(system.pattern)
            ]
        nearby = [self.values(g + h, x) if j == n else self.values(g, moved(x, j, h)) for j, h in enumerate(steps)]
        return [{j: (column[i] - f[i]) / steps[j] for j, column in enumerate(nearby)} for i in range(n)]


class Elimination:
    """Sparse Gaussian elimination, in floats or in any numbers. A column with no pivot above `tiny` is left at zero."""

    def __init__(self, rows: Sequence[Row], tiny: Real) -> None:
        self.scales = [max(map(abs, row.values()), default=0) for row in rows]
        self.rows = [{j: v / scale for j, v in row.items() if v} for row, scale in zip(rows, self.scales)]
        holders, widths = defaultdict[int, set[int]](set), dict[int, Real]()
        for i, row in enumerate(self.rows):
            for j, value in row.items():
                holders[j].add(i)
                widths[j] = max(widths.get(j, 0), abs(value))
        self.unused = set(range(len(rows)))
        self.pivots: list[tuple[int, int, Real, Row]] = []  # row, column, value, and the multiple taken from each row
        for j in sorted(holders):
            column = {i: self.rows[i].pop(j) for i in holders[j] & self.unused}
            best = max(column, key=lambda i: abs(column[i]), default=None)
            if best is None or abs(column[best]) <= tiny * widths[j]:
                continue
            self.unused.remove(best)
            pivot, above = column.pop(best), self.rows[best]
            self.pivots.append((best, j, pivot, {i: value / pivot for i, value in column.items()}))
            for i, multiple in self.pivots[-1][3].items():
                row = self.rows[i]
                for k in above.keys() - row.keys():
                    row[k] = 0
                    holders[k].add(i)
                for k, value in above.items():
                    row[k] -= multiple * value

    def solve(self, right: Sequence[Real]) -> tuple[Vector, Vector]:
        """The solution, and what it leaves unmet in each unused row: a distance, or None if the row is flat."""
        b = [value / (scale or 1) for value, scale in zip(right, self.scales)]
        for i, _, _, multiples in self.pivots:
            for k, multiple in multiples.items():
                b[k] -= multiple * b[i]
        x: Vector = [0] * len(b)
        for i, j, pivot, _ in reversed(self.pivots):
            x[j] = (b[i] - sum(value * x[k] for k, value in self.rows[i].items())) / pivot
        return x, [abs(b[i]) if self.scales[i] else None for i in self.unused if b[i]]
