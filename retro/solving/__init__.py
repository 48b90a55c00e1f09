"""Solving a user's equations: planning the runs, making them, and checking each against the true root and path."""

from .solutions import Solution
from .verification import solve_checked

__all__ = ["Solution", "solve_checked"]
