"""Equations and starting points, written once, for any context.

The order of the operations in a formula is its rounding. Pickles and the study's journal know a problem by the module,
name and arguments of its `bind`, so those must not change either.
"""

from collections.abc import Callable

from . import broyden, sen, shallow_cap, standard
from .problem import Problem

# The problems that published cases name, each made from that case's parameters.
FAMILIES: dict[str, Callable[..., Problem]] = {
    "tridiagonal": broyden.tridiagonal,
    "rosenbrock": broyden.rosenbrock,
    "freudenstein-roth": broyden.freudenstein_roth,
    "type1": broyden.type1,
    "type2": broyden.type2,
    "theorem": broyden.theorem,
    "sen-cubic": sen.cubic,
    "sen-polynomial": sen.polynomial,
    "shallow-cap": shallow_cap.shallow_cap,
}
STANDARD = standard.PROBLEMS

__all__ = ["FAMILIES", "STANDARD", "Problem"]
