"""Newton's step for balls: exact if the Jacobian is surely regular, and otherwise by damped least squares."""

from typing import NamedTuple

import flint
import numpy as np
from flint import arb, arb_mat

from ..proof import Enclosure
from ..proof.linear import Row, dense
from ..proof.precision import ONE, ZERO, working_precision
from .gauges import Point

MOST_UNKNOWNS_IN_BALLS = 24  # unknowns. The steps for more are found in floats.
LEAST_SINGULAR_VALUE = 1e-13  # of the largest singular value, below which floats cannot tell another from zero
MOSTLY_ROUNDING = 100  # times a step: with more doubt than that, it is mostly rounding, as beside a curve of roots
SLOPE_MARGIN = 16  # times its radius, by which a slope may move and leave a regular Jacobian regular


class Step(NamedTuple):
    """What is to be subtracted from x."""

    parts: Point
    doubts: Point  # by unknown: how far the radii of f could move it
    is_regular: bool  # the Jacobian


def newton_step(f: Enclosure, sizes: Point) -> Step:
    """The step that removes every residual that can be told from zero. If many do, it is the least beside `sizes`."""
    rows: list[Row] = []
    right = []
    for value, row in zip(f.values, f.rows):
        scaled = {j: bounded(slope) * sizes[j] for j, slope in row.items()}
        unit = max((slope.abs_upper() for slope in scaled.values()), default=ZERO)
        if unit.is_zero():  # no step helps a flat equation
            rows.append({})
            right.append(ZERO)
            continue
        rows.append({j: slope / unit for j, slope in scaled.items()})
        right.append((arb(0, value.rad()) if value.contains(0) else value) / unit)
    step = wide_step(rows, right) if len(rows) <= MOST_UNKNOWNS_IN_BALLS else float_step(rows, right)
    return Step(
        parts=[(part * size).mid() for part, size in zip(step.parts, sizes)],
        doubts=[(doubt * size).mid() for doubt, size in zip(step.doubts, sizes)],
        is_regular=step.is_regular,
    )


def largest(values: Point) -> arb:
    return max(abs(value.mid()) for value in values)


def bounded(slope: arb) -> arb:
    """A slope, with a very steep one in place of a vertical tangent."""
    return slope if slope.is_finite() else arb(2) ** (flint.ctx.prec // 2)


def wide_step(rows: list[Row], right: Point) -> Step:
    """The step at the working precision, for rows whose largest element is 1."""
    widened = dense([{j: arb(slope.mid(), SLOPE_MARGIN * slope.rad()) for j, slope in row.items()} for row in rows])
    try:
        step = step_by(widened.inv().mid(), right, is_regular=True)
    except ZeroDivisionError:
        return step_by(damped_inverse(rows, right), right, is_regular=False)
    if 0 < MOSTLY_ROUNDING * largest(step.parts) < largest(step.doubts):
        damped = step_by(damped_inverse(rows, right), right, is_regular=True)
        return step._replace(parts=damped.parts)  # damping would hide the doubts, but does not remove them
    return step


def step_by(inverse: arb_mat, right: Point, is_regular: bool) -> Step:
    parts = (inverse * arb_mat(len(right), 1, right)).entries()
    return Step([part.mid() for part in parts], [part.rad() for part in parts], is_regular)


def damped_inverse(rows: list[Row], right: Point) -> arb_mat:
    """Levenberg and Marquardt's A'(A A' + D)⁻¹. The damping D is well above A's rounding, and falls with f."""
    least = arb(2) ** -flint.ctx.prec
    residual = largest(right)
    with working_precision(2 * flint.ctx.prec):
        matrix = dense(rows).mid()
        normal = matrix * matrix.transpose()
        for i, row in enumerate(rows):
            rounding = max([least, *(slope.rad() for slope in row.values())])
            normal[i, i] += rounding.root(3) ** 4 + (min(residual, ONE) / 1000) ** 2
        return normal.solve(matrix, algorithm="approx").transpose().mid()


def float_step(rows: list[Row], right: Point) -> Step:
    """The step in floats, for rows whose largest element is 1."""
    n = len(rows)
    matrix = np.zeros((n, n))
    for i, row in enumerate(rows):
        matrix[i, list(row)] = list(map(float, row.values()))
    left, singular_values, directions = np.linalg.svd(matrix)
    kept = singular_values > LEAST_SINGULAR_VALUE * singular_values[0]
    inverse = directions[kept].T / singular_values[kept] @ left[:, kept].T
    doubts = product(abs(inverse), [value.rad() for value in right])
    return Step(product(inverse, right), doubts, bool(kept.all()))


def product(matrix: np.ndarray, vector: Point) -> Point:
    """A matrix of floats times the midpoints of a vector, which may lie far beyond their range."""
    unit = largest(vector)
    if unit.is_zero():
        unit = ONE
    parts = matrix @ [float(value.mid() / unit) for value in vector]
    return [unit * part for part in parts.tolist()]
