"""The true root near a point, by Newton's method in a much wider arithmetic. No test in it depends on the units."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from algol_ports.linear import minus, plus
from algol_ports.run import Real, Vector

from ..machines import MachineUnderflow
from ..machines.registry import yardstick
from ..problems import Problem
from .linearisation import Elimination, Model

ZERO = 1e-50  # of its starting size, below which an unknown's root counts as zero
COARSE = 1e-6  # stands for that, and for a negligible step, where the equations pass through floats
REACH = 10  # times its size, beyond which an unknown has left the neighbourhood
QUICK, THOROUGH = 12, 200  # iterations
Solver = Callable[[Vector], tuple[Vector, Vector]]


@dataclass(frozen=True)
class Root:
    x: Vector
    distance: float  # the largest error, over the unknown's size at the root or, where that is zero, at the start
    error: float  # the largest error: relative, except for an unknown whose root is zero
    is_relative: bool


def root_near(problem: Problem, g: Any, point: Sequence[Any], bits: int, thorough: bool = True) -> Root | None:
    """A simple root is settled in a few steps. Anything else, and any claim to be exact, gets four times the bits."""
    wide = 2 * max(bits, 53) + 150
    root = Search(Model(problem, yardstick(wide)), g, point, bits).run(QUICK)
    if (root and root.error) or not (root or thorough):
        return root
    return Search(Model(problem, yardstick(4 * wide)), g, point, bits).run(THOROUGH)


class Search:
    def __init__(self, model: Model, g: Any, point: Sequence[Any], bits: int) -> None:
        self.model, self.ctx = model, model.ctx
        self.g = None if g is None else self.ctx.mpf(g)
        self.point = [self.ctx.mpf(value) for value in point]
        start = [abs(self.ctx.mpf(value)) for value in model.problem.start]
        # An unknown that starts at zero has no size of its own, so it borrows the others'.
        self.scales = [value or max(start) or self.ctx.one for value in start]
        self.settled, self.zero = (COARSE, COARSE) if model.is_coarse else (2.0 ** -(max(bits, 53) + 7), ZERO)

    def sizes(self, x: Vector) -> Vector:
        """A step is negligible if it is below `settled` times these."""
        return [
            abs(xj) if abs(xj) > self.zero * scale else self.zero * scale / self.settled
            for xj, scale in zip(x, self.scales)
        ]

    def solver(self, x: Vector) -> Solver:
        """Newton's step for any residual. Floats serve unless the Jacobian is nearly singular or out of their range."""
        sizes = [abs(xj) or scale for xj, scale in zip(x, self.scales)]
        rows = self.model.rows(self.g, x, list(map(max, sizes, self.scales)))
        rounded = list(map(float, sizes))
        floats = [{j: float(slope) * rounded[j] for j, slope in row.items()} for row in rows]
        quick = all(1e-200 < max(map(abs, row.values()), default=0) < 1e200 for row in floats)
        if not quick or (factors := Elimination(floats, 1e-6)).unused:
            wide = [{j: slope * sizes[j] for j, slope in row.items()} for row in rows]
            quick, factors = False, Elimination(wide, self.ctx.ldexp(1, -self.model.prec // 3))

        def solve(f: Vector) -> tuple[Vector, Vector]:
            unit = max(abs(value) / (scale or 1) for value, scale in zip(f, factors.scales))
            step, unmet = factors.solve([float(value / unit) if quick else value / unit for value in f])
            return [unit * size * each for size, each in zip(sizes, step)], [each and each * unit for each in unmet]

        return solve

    def run(self, limit: int) -> Root | None:
        with suppress(ArithmeticError):
            x, f = self.point, self.model.values(self.g, self.point)
            travelled = [self.ctx.zero] * len(x)  # kept apart from x, which a tiny step would not change
            solve: Solver | None = None
            damping = 1.0
            steps: list[Vector] = []  # the latest of Newton's own
            for _ in range(limit):
                if not any(f):
                    return self.found(x, travelled)
                sizes = self.sizes(x)
                step, unmet = solve(f) if solve else ([], [])
                if not steps or not solve or length(step, sizes) > length(steps[-1], sizes) / 1000:
                    solve = self.solver(x)  # the last Jacobian no longer serves
                    step, unmet = solve(f)
                size = length(step, sizes)
                is_shrinking = steps and size < 0.999 * length(steps[-1], sizes)  # beside a pole they grow
                if size <= self.settled and (is_shrinking or size <= self.ctx.ldexp(2000, -self.model.prec)):
                    is_met = all(each is not None and each <= self.settled for each in unmet)
                    return self.found(minus(x, step), plus(travelled, step)) if is_met else None
                if steps and not is_shrinking and sum(a * b / (c * c) for a, b, c in zip(step, steps[-1], sizes)) < 0:
                    damping /= 2  # it swings across a root whose tangent is vertical
                steps = [*steps[-2:], step]
                step = [each * damping for each in step]
                if damping == 1 and (leap := self.leap(x, steps)):
                    step, steps = leap, []
                whole = step
                step, f = self.within_domain(x, step)
                solve = solve if step == whole else None
                x, travelled = minus(x, step), plus(travelled, step)
                if any(abs(gone) > REACH * max(abs(a), b) for gone, a, b in zip(travelled, self.point, self.scales)):
                    break
        return None

    def leap(self, x: Vector, steps: list[Vector]) -> Vector | None:
        """Towards a multiple root the steps shrink in a steady ratio. Take nearly all to come, if that helps."""
        if len(steps) < 3:
            return None
        leap = list(steps[-1])
        for j, (a, b, c) in enumerate(zip(*steps)):
            if a and b and 0.3 < c / b < 0.999 and abs(c / b - b / a) < (1 - c / b) / 100:
                leap[j] = 0.999 * c / (1 - c / b)
        if leap != steps[-1]:
            with suppress(ArithmeticError):
                there, sizes = minus(x, leap), self.sizes(x)
                f = self.model.values(self.g, there)
                if not any(f) or length(self.solver(there)(f)[0], sizes) < length(steps[-1], sizes) / 2:
                    return leap
        return None

    def within_domain(self, x: Vector, step: Vector) -> tuple[Vector, Vector]:
        """The step, halved until f has a value, since a root may lie on the edge of the domain."""
        for _ in range(30):
            with suppress(ArithmeticError):
                return step, self.model.values(self.g, minus(x, step))
            step = [each / 2 for each in step]
        raise ArithmeticError("f has no value ahead")

    def found(self, x: Vector, travelled: Vector) -> Root | None:
        if self.is_underflow(x):
            return None
        is_zero = [abs(xj) <= self.zero * scale for xj, scale in zip(x, self.scales)]
        errors = [abs(a) if zero else abs(gone / xj) for a, xj, gone, zero in zip(self.point, x, travelled, is_zero)]
        distance = max(error / scale if zero else error for error, scale, zero in zip(errors, self.scales, is_zero))
        worst = max(range(len(x)), key=errors.__getitem__)
        error = errors[worst] and min(max(float(errors[worst]), 5e-324), 1e300)
        return Root(x, float(distance), float(error), not is_zero[worst])

    def is_underflow(self, x: Vector) -> bool:
        """Whether some equation is flat at zero only because it is too small even for this arithmetic."""
        if all(self.model.values(self.g, self.point)):
            return False
        if self.model.is_coarse:
            return not all(any(row.values()) for row in self.model.rows(self.g, x, self.scales))
        strict = Model(self.model.problem, yardstick(self.ctx.prec, underflow_faults=True))
        try:
            strict.values(self.g and strict.ctx.mpf(self.g), [strict.ctx.mpf(each) for each in x])
        except MachineUnderflow:
            return not all(any(row.values()) for row in self.model.rows(self.g, x, self.scales))
        return False


def length(step: Vector, sizes: Vector) -> Real:
    return max(abs(each) / size for each, size in zip(step, sizes))
