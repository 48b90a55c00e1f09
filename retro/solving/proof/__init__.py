"""What interval arithmetic can show: that a box holds a root, that it holds none, or what values f takes on it.

An interval is held as a ball, which is a midpoint and a radius, in the Arb arithmetic of python-flint. That library
is imported only when one of these functions is called.

Each takes a problem, and the value g of its parameter, or None for the plain equations. A number may be a machine's, a
Fraction, an int or a float, which are all taken exactly, or decimal text.
"""

from collections.abc import Sequence

from ...problems import Problem
from .records import Enclosure, Exact, Interval, NoEnclosure, Obstacle, Proof, Theorem

__all__ = [
    "Enclosure",
    "Interval",
    "NoEnclosure",
    "Obstacle",
    "Proof",
    "Theorem",
    "enclose",
    "has_no_root",
    "prove",
]

BITS = 192


def enclose(
    problem: Problem, g: Exact | None, box: Sequence[Interval | Exact], bits: int = BITS, slopes: bool = False
) -> Enclosure:
    """Enclose f, and its Jacobian if `slopes` is set, over a box or at a point. Raises NoEnclosure, with the cause."""
    from .enclosures import Encloser
    from .precision import ball_of, working_precision

    with working_precision(bits):
        return Encloser(problem, g).over([ball_of(side) for side in box], slopes)


def prove(problem: Problem, g: Exact | None, x: Sequence[Exact], bits: int = BITS) -> Proof | None:
    """A box that is proved to hold a root, if one is found from the approximate root x.

    The work begins with so many bits, and takes more as needed. The box need not hold x, nor even be near a poor x:
    `Proof.errors` says how far off it is.
    """
    from .enclosures import Encloser
    from .existence import proof_from

    return proof_from(Encloser(problem, g), x, bits)


def has_no_root(problem: Problem, g: Exact | None, box: Sequence[Interval], bits: int = BITS) -> bool:
    """Whether a box is proved to hold no root. False means only that this was not shown."""
    from .enclosures import Encloser
    from .exclusion import is_excluded
    from .precision import ball_of, working_precision

    with working_precision(bits):
        return is_excluded(Encloser(problem, g), [ball_of(side) for side in box])
