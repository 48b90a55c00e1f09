"""C. G. Broyden, The convergence of an algorithm for solving sparse nonlinear systems, Math. Comp. 25 (1971)."""

from .band import band_pattern, solve_band
from .program import METHODS, SEARCHES, solve
from .update import sparse_update

__all__ = ["METHODS", "SEARCHES", "band_pattern", "solve", "solve_band", "sparse_update"]
