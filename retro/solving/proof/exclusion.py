"""The proof that a box holds no root: on each of its pieces, some combination of the equations is nowhere zero."""

from collections.abc import Iterator

from flint import arb, arb_mat

from .enclosures import Box, Encloser
from .linear import Row, dense
from .precision import ONE, ZERO
from .records import Enclosure, NoEnclosure, Obstacle

MOST_PIECES = 200
MOST_CUTS = 30  # that go to make one piece
MOST_WORK = 40_000  # units of work
MOST_COMBINED = 120  # equations


def is_excluded(encloser: Encloser, box: Box) -> bool:
    """Whether the box is shown to hold no root, by halving it a limited number of times."""
    pieces = [(box, 0)]  # each with its number of cuts
    for _ in range(MOST_PIECES):
        piece, cuts = pieces.pop()
        rows: list[Row] = []
        try:
            enclosure = encloser.over(piece, slopes=True)
            rows = enclosure.rows
            is_clear = enclosure.excludes_zero or is_excluded_by_slopes(encloser, piece, enclosure)
        except NoEnclosure as error:
            if error.obstacle.is_lasting:
                return False
            is_clear = error.obstacle is Obstacle.UNDEFINED
        if not is_clear:
            pieces += [(half, cuts + 1) for half in halves(piece, side_to_cut(box, piece, rows))]
        if not pieces:
            return True
        if cuts == MOST_CUTS or encloser.work > MOST_WORK:
            break
    return False


def is_excluded_by_slopes(encloser: Encloser, box: Box, enclosure: Enclosure) -> bool:
    """Whether some combination of the equations is farther from zero at the middle than its slopes can make up."""
    if not enclosure.is_continuous:
        return False
    offsets = [arb(0, side.rad()) for side in box]
    try:
        at_middle = encloser.over([side.mid() for side in box]).values
    except NoEnclosure:
        return False
    for value, row in zip(at_middle, enclosure.rows):
        if abs(value) > abs(sum((slope * offsets[j] for j, slope in row.items()), ZERO)):
            return True

    n = len(box)
    if not 1 < n <= MOST_COMBINED or not all(slope.is_finite() for row in enclosure.rows for slope in row.values()):
        return False
    encloser.work += n**3 // 10
    jacobian = dense(enclosure.rows)
    weights = likely_weights(jacobian, at_middle, offsets)
    [value] = (weights * arb_mat(n, 1, at_middle) + (weights * jacobian) * arb_mat(n, 1, offsets)).entries()
    return value > 0 or value < 0


def likely_weights(jacobian: arb_mat, f: Box, offsets: Box) -> arb_mat:
    """A row of weights for the equations. Any weights are sound, and these are likely to serve.

    They are (A A' + D)⁻¹ f, of damped least squares, where A is the Jacobian in units of the box and D its uncertainty.
    That favours a combination whose slopes cancel, as those of x + y = 1 and x + y = 2 do.
    """
    n = len(f)
    rows = jacobian.tolist()
    scaled = arb_mat([[(slope.mid() * offset.rad()).mid() for slope, offset in zip(row, offsets)] for row in rows])
    normal = scaled * scaled.transpose()
    for i, row in enumerate(rows):
        doubt = f[i].rad() + sum(slope.rad() * offset.rad() for slope, offset in zip(row, offsets))
        damping = doubt * doubt + normal[i, i] / 2**120
        normal[i, i] += damping if damping > 0 else ONE
    try:
        return normal.solve(arb_mat(n, 1, f), algorithm="approx").mid().transpose()
    except ZeroDivisionError:
        return arb_mat(1, n)


def side_to_cut(whole: Box, piece: Box, rows: list[Row]) -> int:
    """The unknown that does most to widen the equations, or else the one that has been cut least."""
    shares = [ZERO] * len(piece)
    for row in rows:
        spreads = {j: (slope * piece[j].rad()).abs_upper() for j, slope in row.items()}
        total = sum(spreads.values(), ZERO)
        if total > 0:
            for j, spread in spreads.items():
                shares[j] += spread / total
    if not sum(shares) > 0:
        shares = [side.rad() / first.rad() if first.rad() > 0 else ZERO for side, first in zip(piece, whole)]
    return max(range(len(piece)), key=lambda j: shares[j].mid())


def halves(box: Box, j: int) -> Iterator[Box]:
    """Two boxes that cover this one."""
    for end in (box[j].lower(), box[j].upper()):
        yield [*box[:j], box[j].mid().union(end), *box[j + 1 :]]
