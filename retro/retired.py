"""Functions that an earlier release offered, and that retro itself no longer calls.

They live on only so that programs written against that release keep working. `moved.py` gives each its old path.
"""

import math
from collections.abc import Callable
from typing import Any

from .machines.engines.elementary import GUARD, Raw, scaled, size
from .machines.engines.processor import Processor
from .machines.hardware.arithmetic import Value
from .replay.cases import Recipe
from .replay.verdicts import Replay
from .replay.verification import root_of
from .studies.statistics import Z
from .views.document import Section
from .views.replays import Tables


def processor_elementary(self: Processor, function: Callable[..., Raw], *arguments: Value) -> Value:
    """One of mpmath's raw functions, worked out with a fixed number of extra bits and then rounded."""
    raw = [self.as_raw(x) for x in arguments]
    smallness = max(0, *(-size(x) for x in raw))  # near zero, a directed mode needs the second term of a series
    estimate = function(*raw, self.arithmetic.precision + GUARD + 2 * smallness, "n")
    return self.rounded(*scaled(estimate), self.arithmetic.mode)


def distance_to_root(recipe: Recipe, point: list[Any]) -> float | None:
    """How far a point is from a true root, relative to each unknown's size. None if there is no root nearby."""
    root = root_of(recipe, point)
    return root.distance if root else None


def case_section(replay: Replay) -> Section:
    """The table of one case."""
    return Tables().of_case([replay])[0]


def wilson(successes: int, n: int) -> tuple[float, float]:
    """Wilson's interval for a proportion of independent trials."""
    middle = (successes + Z * Z / 2) / (n + Z * Z)
    half = Z * math.sqrt(successes * (n - successes) / n + Z * Z / 4) / (n + Z * Z)
    return max(middle - half, 0.0) if successes else 0.0, min(middle + half, 1.0) if successes < n else 1.0


def sign_test(wins: int, losses: int) -> float:
    """The chance of at least this many wins, were wins and losses independent and equally likely."""
    n = wins + losses
    term, total = 1, 0
    for k in range(losses + 1):
        total, term = total + term, term * (n - k) // (k + 1)
    return float(total / 2**n)
