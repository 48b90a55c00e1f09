"""C. G. Broyden, A class of methods for solving nonlinear simultaneous equations, Math. Comp. 19 (1965)."""

from .program import METHODS, SEARCH_CHOICES, SEARCHES, Update, solve
from .quadmin import Trial, quadmin
from .steps import STEPS

__all__ = ["METHODS", "SEARCHES", "SEARCH_CHOICES", "STEPS", "Trial", "Update", "quadmin", "solve"]
