"""Equations as people type them or paste them from a paper. They are parsed, never passed to eval."""

from .equations import MAX_UNKNOWNS, build_problem
from .lists import read_numbers
from .tokens import plain_number

__all__ = ["MAX_UNKNOWNS", "build_problem", "plain_number", "read_numbers"]
