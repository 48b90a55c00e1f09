"""One part of retired.py, while the package is being rearranged."""

from typing import Any

from .replay.cases import Recipe
from .replay.verification import root_of


def distance_to_root(recipe: Recipe, point: list[Any]) -> float | None:
    """How far a point is from a true root, relative to each unknown's size. None if there is no root nearby."""
    root = root_of(recipe, point)
    return root.distance if root else None
