"""Proofs that a box holds a root: the interval Newton test, and for one unknown a change of sign.

The test is this. Let f be continuous on a box about the point c, and let J hold all its slopes there. If no matrix in
J is singular, and c - A⁻¹ f(c) lies strictly inside the box for every A in J, then one of those points is a root.
"""

from collections.abc import Sequence
from contextlib import suppress

from flint import arb

from .enclosures import Box, Encloser
from .linear import LinearSolver, Unsolved
from .precision import FARTHEST_EXPONENT, ball_of, interval_of, working_precision
from .records import Exact, NoEnclosure, Proof, Theorem
from .sign_change import bracket_near

WIDENINGS = (1, 4, 16, 64)  # times the first precision
NEWTON_STEPS = 6  # at each precision
INFLATIONS = 4  # of the box, about each point
MOST_WORK_FOR_A_PROOF = 90_000  # units of work, after which no new attempt begins
MOST_WORK_TO_NARROW = 20_000  # likewise, once there is a proof, and only a narrower box is sought


def proof_from(encloser: Encloser, x: Sequence[Exact], bits: int) -> Proof | None:
    """Try each test from the approximate root x, at ever greater precision, until one gives a narrow box."""
    proof = None
    for widening in WIDENINGS:
        with working_precision(widening * bits):
            point = [ball_of(value).mid() for value in x]
            try:
                theorem, box = Theorem.INTERVAL_NEWTON, newton_box(encloser, point)
                if not box and not proof and len(x) == 1:
                    theorem, box = Theorem.SIGN_CHANGE, bracket_near(encloser, point[0], widening * bits)
                if box:
                    earlier, proof = proof, Proof(tuple(map(interval_of, box)), theorem)
                    if is_narrow(box, point, bits) or (earlier and not is_narrower(proof, earlier)):
                        break
            except (NoEnclosure, OverflowError):
                break
        if encloser.work > (MOST_WORK_TO_NARROW if proof else MOST_WORK_FOR_A_PROOF):
            break
    return proof


def is_narrow(box: Box, point: Box, bits: int) -> bool:
    """Whether a box fixes half the bits of each unknown, or else the leading bits of the point's error."""
    return all(
        side.rad() <= abs(side) / 2 ** (bits // 2) or side.rad() <= abs(side - value) / 1024
        for side, value in zip(box, point)
    )


def is_narrower(proof: Proof, earlier: Proof) -> bool:
    """Whether more precision has helped. It cannot where the width comes from uncertain constants."""
    return any(2 * (new.high - new.low) < old.high - old.low for new, old in zip(proof.box, earlier.box))


def newton_box(encloser: Encloser, point: Box) -> Box | None:
    """A box that holds a root, from the test about this point or about one that Newton's method reaches from it.

    Raises NoEnclosure if no other box or precision could do better.
    """
    for _ in range(NEWTON_STEPS):
        solver = LinearSolver()
        try:
            at_point = encloser.over(point, slopes=True)
            step = solver.solve(at_point.rows, at_point.values)
            with suppress(Unsolved, NoEnclosure):
                if box := tested(encloser, solver, point, at_point.values, step):
                    return box
        except NoEnclosure as error:
            if error.obstacle.is_lasting:
                raise
            return None
        except Unsolved:
            return None
        finally:
            encloser.work += solver.work
        if encloser.work > MOST_WORK_FOR_A_PROOF or all(
            part.contains(0) for part in step
        ):  # the step is lost in rounding
            return None
        point = [(value - part).mid() for value, part in zip(point, step)]
    return None


def tested(encloser: Encloser, solver: LinearSolver, point: Box, f: Box, step: Box) -> Box | None:
    """Make the test on boxes about a point, each wide enough for the last step. Returns where the root lies."""
    least = arb(2) ** -FARTHEST_EXPONENT  # a box must have an inside, even about an exact root
    radii = [least] * len(point)
    for inflation in range(INFLATIONS):
        # An unknown that already has room keeps its radius, so that those that it drives can catch up.
        room = 2 * 4**inflation
        for j, part in enumerate(step):
            if not abs(part) < radii[j]:
                radii[j] = (room * part).abs_upper()
        enclosure = encloser.over([arb(value, radius) for value, radius in zip(point, radii)], slopes=True)
        if not enclosure.is_continuous:
            return None
        step = solver.solve(enclosure.rows, f)
        if all(abs(part) < radius for part, radius in zip(step, radii)):
            return [value - part for value, part in zip(point, step)]
    return None
