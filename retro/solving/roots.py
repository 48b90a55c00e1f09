"""The true root near a point, by Newton's method in a much wider arithmetic. No test in it depends on the units."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from algol_ports.linear import minus, plus
from algol_ports.run import Real, Vector

from ..machines import MachineUnderflow
from ..machines.registry import yardstick
from ..problems import Problem
from ..support.magnitudes import Magnitude, fits_float, magnitude
from .linearisation import FLOAT_BITS, Elimination, Model, Row

ZERO = 1e-50  # of its starting size, below which an unknown's root counts as zero
COARSE = 1e-6  # stands for that, and for a negligible step, where the equations pass through floats
REACH = 10  # times its size, beyond which an unknown has left the neighbourhood
QUICK, THOROUGH = 12, 200  # iterations
Solver = Callable[[Vector], tuple[Vector, Vector]]  # from a residual to Newton's step, and what that leaves unmet


@dataclass(frozen=True)
class Root:
    """A true root, and how far from it a point is."""

    x: Vector
    distance: float  # the largest error, over the unknown's size at the root or, where that is zero, at the start
    error: Magnitude  # the largest error: relative, except for an unknown whose root is zero
    is_relative: bool


def root_near(problem: Problem, g: Real | None, point: Vector, bits: int, thorough: bool = True) -> Root | None:
    """The true root near a point of so many bits, if there is one.

    A simple root is settled in a few steps. Any claim to be exact gets a second search with four times the bits, and
    so does a failure, if the search is to be thorough.
    """
    wide = 2 * max(bits, FLOAT_BITS) + 150
    root = Search(Model(problem, yardstick(wide)), g, point, bits).run(QUICK)
    if root and root.error:
        return root
    if not root and not thorough:
        return None
    return Search(Model(problem, yardstick(4 * wide)), g, point, bits).run(THOROUGH)


class Search:
    """Newton's method from one point, in the model's arithmetic. Each step is subtracted from x."""

    def __init__(self, model: Model, g: Real | None, point: Vector, bits: int) -> None:
        self.model, self.ctx = model, model.ctx
        self.g = None if g is None else self.ctx.mpf(g)
        self.point = [self.ctx.mpf(value) for value in point]
        start = [abs(self.ctx.mpf(value)) for value in model.problem.start]
        # An unknown that starts at zero has no size of its own, so it borrows the others'.
        self.scales = [value or max(start) or self.ctx.one for value in start]
        if model.is_coarse:
            self.settled, self.zero = COARSE, COARSE
        else:
            self.settled, self.zero = 2.0 ** -(max(bits, FLOAT_BITS) + 7), ZERO

    def run(self, iterations: int) -> Root | None:
        """The root, if so many iterations settle on one."""
        try:
            return self.iterate(iterations)
        except ArithmeticError:
            return None

    def iterate(self, iterations: int) -> Root | None:
        x, f = self.point, self.model.values(self.g, self.point)
        travelled = [self.ctx.zero] * len(x)  # kept apart from x, which a tiny step would not change
        solve: Solver | None = None
        damping = 1.0
        steps: list[Vector] = []  # the latest of Newton's own
        for _ in range(iterations):
            if not any(f):
                return self.found(x, travelled)
            sizes = self.sizes(x)
            if solve:
                step, unmet = solve(f)
            if not solve or not steps or length(step, sizes) > length(steps[-1], sizes) / 1000:
                solve = self.solver(x)  # the last Jacobian no longer serves
                step, unmet = solve(f)

            size = length(step, sizes)
            is_shrinking = bool(steps) and size < 0.999 * length(steps[-1], sizes)  # beside a pole they grow
            if self.has_settled(size, is_shrinking):
                if self.is_negligible(unmet):
                    return self.found(minus(x, step), plus(travelled, step))
                return None

            if steps and not is_shrinking and are_opposed(step, steps[-1], sizes):
                damping /= 2  # it swings across a root whose tangent is vertical
            steps = [*steps[-2:], step]
            wanted = [part * damping for part in step]
            if damping == 1 and (leap := self.leap(x, steps)):
                wanted, steps = leap, []
            step, f = self.within_domain(x, wanted)
            if step != wanted:
                solve = None
            x, travelled = minus(x, step), plus(travelled, step)
            if self.is_out_of_reach(travelled):
                return None
        return None

    def sizes(self, x: Vector) -> Vector:
        """The size of each unknown. A step is negligible if it is below `settled` times these."""
        return [
            abs(xj) if abs(xj) > self.zero * scale else self.zero * scale / self.settled
            for xj, scale in zip(x, self.scales)
        ]

    def has_settled(self, size: Real, is_shrinking: bool) -> bool:
        """Whether a step is negligible, and is either shrinking or lost in this arithmetic's own rounding."""
        return size <= self.settled and (is_shrinking or size <= self.ctx.ldexp(2000, -self.model.prec))

    def is_negligible(self, unmet: Vector) -> bool:
        return all(distance is not None and distance <= self.settled for distance in unmet)

    def is_out_of_reach(self, travelled: Vector) -> bool:
        reaches = (REACH * max(abs(xj), scale) for xj, scale in zip(self.point, self.scales))
        return any(abs(gone) > reach for gone, reach in zip(travelled, reaches))

    def solver(self, x: Vector) -> Solver:
        """A function that gives Newton's step for any residual, with the Jacobian at x."""
        sizes = [abs(xj) or scale for xj, scale in zip(x, self.scales)]
        rows = self.model.rows(self.g, x, list(map(max, sizes, self.scales)))
        float_factors = factored_in_floats(rows, sizes)
        factors = float_factors or self.factored_widely(rows, sizes)

        def solve(f: Vector) -> tuple[Vector, Vector]:
            unit = max(abs(value) / (scale or 1) for value, scale in zip(f, factors.scales))
            right = [value / unit for value in f]
            if float_factors:
                right = list(map(float, right))
            step, unmet = factors.solve(right)
            step = [unit * size * part for size, part in zip(sizes, step)]
            return step, [distance * unit if distance else distance for distance in unmet]

        return solve

    def factored_widely(self, rows: list[Row], sizes: Vector) -> Elimination:
        scaled = [{j: slope * sizes[j] for j, slope in row.items()} for row in rows]
        return Elimination(scaled, tiny=self.ctx.ldexp(1, -self.model.prec // 3))

    def leap(self, x: Vector, steps: list[Vector]) -> Vector | None:
        """Nearly the sum of all the steps to come, if that helps. Towards a multiple root they shrink steadily."""
        if len(steps) < 3:
            return None
        leap = list(steps[-1])
        for j, (first, second, third) in enumerate(zip(*steps)):
            if not first or not second:
                continue
            ratio = third / second
            if 0.3 < ratio < 0.999 and abs(ratio - second / first) < (1 - ratio) / 100:
                leap[j] = 0.999 * third / (1 - ratio)
        if leap == steps[-1]:
            return None
        with suppress(ArithmeticError):
            there, sizes = minus(x, leap), self.sizes(x)
            f = self.model.values(self.g, there)
            if not any(f):
                return leap
            next_step, _ = self.solver(there)(f)
            if length(next_step, sizes) < length(steps[-1], sizes) / 2:
                return leap
        return None

    def within_domain(self, x: Vector, step: Vector) -> tuple[Vector, Vector]:
        """The step, halved until f has a value, and that value. A root may lie on the edge of the domain."""
        for _ in range(30):
            with suppress(ArithmeticError):
                return step, self.model.values(self.g, minus(x, step))
            step = [part / 2 for part in step]
        raise ArithmeticError("f has no value ahead")

    def found(self, x: Vector, travelled: Vector) -> Root | None:
        """The root at x, with the first point's errors, unless it is a root only by underflow."""
        if self.is_underflow(x):
            return None
        is_zero = [abs(xj) <= self.zero * scale for xj, scale in zip(x, self.scales)]
        errors, distances = [], []
        for j, xj in enumerate(x):
            if is_zero[j]:
                errors.append(abs(self.point[j]))
                distances.append(errors[j] / self.scales[j])
            else:
                errors.append(abs(travelled[j] / xj))
                distances.append(errors[j])
        worst = max(range(len(x)), key=lambda j: errors[j])
        error: Magnitude = 0.0
        if errors[worst]:  # as a float, it must not become zero
            error = magnitude(errors[worst]) or 5e-324
        return Root(x, distance=float(magnitude(max(distances))), error=error, is_relative=not is_zero[worst])

    def is_underflow(self, x: Vector) -> bool:
        """Whether some equation is flat at zero only because it is too small even for this arithmetic."""
        if all(self.model.values(self.g, self.point)):
            return False
        if self.model.is_coarse:
            return self.has_flat_equation(x)
        strict = Model(self.model.problem, yardstick(self.ctx.prec, underflow_faults=True))
        try:
            strict.values(self.g and strict.ctx.mpf(self.g), [strict.ctx.mpf(xj) for xj in x])
        except MachineUnderflow:
            return self.has_flat_equation(x)
        return False

    def has_flat_equation(self, x: Vector) -> bool:
        return any(not any(row.values()) for row in self.model.rows(self.g, x, self.scales))


def factored_in_floats(rows: list[Row], sizes: Vector) -> Elimination | None:
    """The Jacobian's factors in floats. None if it is nearly singular, or out of their range."""
    if not all(map(fits_float, sizes)):
        return None
    float_sizes = list(map(float, sizes))
    scaled = [{j: float(magnitude(slope)) * float_sizes[j] for j, slope in row.items()} for row in rows]
    if not all(1e-200 < max(map(abs, row.values()), default=0) < 1e200 for row in scaled):
        return None
    factors = Elimination(scaled, tiny=1e-6)
    return None if factors.unused else factors


def length(step: Vector, sizes: Vector) -> Real:
    """A step's largest part, relative to the unknowns' sizes."""
    return max(abs(part) / size for part, size in zip(step, sizes))


def are_opposed(step: Vector, other: Vector, sizes: Vector) -> bool:
    return sum(a * b / (size * size) for a, b, size in zip(step, other, sizes)) < 0
