"""Finding slips in typed derivatives, by setting them beside the slopes of their equations.

The two are compared at the start and on either side of it, since a wrong formula may be right at one point. They are
worked out in two wide arithmetics, of which one rounds down and one up. A slip leaves the same gap in both, and
rounding does not, so the scale does not matter. A difference then confirms each slip that is found.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from random import Random
from typing import NamedTuple

from algol_ports.linear import moved
from algol_ports.run import Real, Vector

from ..machines import machine
from ..support.magnitudes import exact
from .derivatives import Derivatives
from .evaluation import Equations, Evaluator
from .instructions import Op, StoredProgram
from .slopes import linearise

ARITHMETICS = ("p256-floor", "p320-ceiling")
SAME_GAP = Fraction(1, 10**6)  # the share by which a slip's gap may differ between them
REACHES = ("0.1", "1e-3", "1e-6", "1e-12", "1e-24")  # from the start, relative. The first at which f has a value serves
DIFFERENCE_STEP = -110  # as a power of two, relative
ROUNDED_DIGITS = 4  # a number with so many, such as 0.6931, may be a longer one cut short
MOST_ROUNDED = 20  # such numbers in one derivative that are allowed for


class Point(NamedTuple):
    g: Decimal
    x: Sequence[Decimal]


class Slip(NamedTuple):
    """A derivative that disagrees with its equation. Rows and columns count from 0."""

    row: int
    column: int
    point: Point
    typed: Fraction  # its value there
    difference: Fraction  # what it should be


def find_slips(equations: Equations, derivatives: Derivatives, start: Sequence[str], g: str) -> Iterator[Slip]:
    """Each derivative that is wrong at the start or near it, once. `g` is the parameter's first value."""
    evaluators = [Evaluator(equations, machine(name)) for name in ARITHMETICS]
    centre = Point(Decimal(g), [Decimal(value) for value in start])
    sides = [[beside(centre, sign * Decimal(reach)) for reach in REACHES] for sign in (1, -1)]
    for index, (equation, typed) in enumerate(zip(equations.programs, derivatives.programs)):
        row = Row(index, equation, typed, evaluators)
        nearby = [slip for side in sides for slip in row.slips_at_first(side)]
        if nearby:  # a slip at the start alone is none, as at a corner. But it is the plainest place to show one
            at_start = {slip.column: slip for slip in row.slips_at_first([centre])}
            by_column = {slip.column: at_start.get(slip.column, slip) for slip in reversed(nearby)}
            yield from sorted(by_column.values())


def beside(centre: Point, reach: Decimal) -> Point:
    """A point near the centre. Each coordinate moves by its own share, so that no symmetry hides a slip."""
    random = Random(0)
    g, *x = (value + reach * (abs(value) or 1) * random.randrange(300, 1000) / 1000 for value in (centre.g, *centre.x))
    return Point(g, x)


class Row:
    """One equation, and the derivatives that were typed for it."""

    def __init__(
        self, index: int, equation: StoredProgram, typed: Sequence[StoredProgram], evaluators: Sequence[Evaluator]
    ) -> None:
        self.index, self.equation, self.typed = index, equation, typed
        self.coarse, self.fine = evaluators

    def slips_at_first(self, points: Sequence[Point]) -> list[Slip]:
        """The slips at the first of these points where the equation and its derivatives all have values."""
        for point in points:
            with suppress(ArithmeticError):
                return list(self.slips_at(point))
        return []

    def slips_at(self, point: Point) -> Iterator[Slip]:
        g, x = loaded(self.fine, point)
        coarse_gaps = self.gaps(self.coarse, *loaded(self.coarse, point))
        for j, (gap, coarse_gap) in enumerate(zip(self.gaps(self.fine, g, x), coarse_gaps)):
            if not gap or abs(exact(gap) - exact(coarse_gap)) > SAME_GAP * abs(exact(gap)):
                continue
            typed, difference = self.fine.run(self.typed[j], g, x), self.difference(j, g, x)
            is_confirmed = abs(typed - difference - gap) < abs(gap) / 100
            if is_confirmed and abs(gap) > self.allowance(self.typed[j], g, x):
                yield Slip(self.index, j, point, typed=exact(typed), difference=exact(difference))

    def gaps(self, evaluator: Evaluator, g: Real, x: Vector) -> Vector:
        """By how much each typed derivative exceeds the equation's slope."""
        _, slopes = linearise(evaluator, self.equation, g, x)
        return [evaluator.run(program, g, x) - slopes.get(j, 0) for j, program in enumerate(self.typed)]

    def difference(self, j: int, g: Real, x: Vector) -> Real:
        """The equation's central difference by one unknown."""
        h = self.fine.ctx.ldexp(abs(x[j]) or self.fine.ctx.one, DIFFERENCE_STEP)
        ahead, behind = (self.fine.run(self.equation, g, moved(x, j, step)) for step in (h, -h))
        return (ahead - behind) / (2 * h)

    def allowance(self, program: StoredProgram, g: Real, x: Vector) -> Real:
        """How far a derivative may be out because its long numbers were rounded or chopped."""
        value, total = self.fine.run(program, g, x), self.fine.ctx.zero
        rounded = [k for k, (op, text) in enumerate(program) if op == Op.NUMBER and may_be_rounded(text)]
        for k in rounded[:MOST_ROUNDED]:
            number = Decimal(program[k][1])
            nearly_one_unit = Fraction(99, 100) * Fraction(10) ** int(number.as_tuple().exponent)
            nudged = (Op.NUMBER, Fraction(number) + nearly_one_unit)
            total += abs(self.fine.run((*program[:k], nudged, *program[k + 1 :]), g, x) - value)
        return total


def may_be_rounded(number: str) -> bool:
    return len(Decimal(number).as_tuple().digits) >= ROUNDED_DIGITS


def loaded(evaluator: Evaluator, point: Point) -> tuple[Real, Vector]:
    """A point's parameter and unknowns in an evaluator's arithmetic."""
    g, *x = (evaluator.ctx.mpf(str(value)) for value in (point.g, *point.x))
    return g, x
