"""The best pairing of two short sequences that keeps both in order (Needleman and Wunsch, with Gotoh's gaps)."""

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")
NEVER = float("-inf")


def aligned(
    ours: Sequence[Item], theirs: Sequence[Item], worth: Callable[[Item, Item], float], gap_cost: float
) -> list[tuple[Item, Item]]:
    """The pairs that are worth most in all. Items whose `worth` is 0 cannot pair.

    A pair costs `gap_cost` unless it directly follows another, or the start. Of equal pairings the earliest is taken.
    """
    # ending[i][j] is the most for the first i and j items if the last two are paired, and best[i][j] in any case.
    ending = [[NEVER] * (len(theirs) + 1) for _ in range(len(ours) + 1)]
    best = [[0.0] * (len(theirs) + 1) for _ in range(len(ours) + 1)]
    ending[0][0] = 0
    for i, our in enumerate(ours):
        above, row = best[i], best[i + 1]
        for j, their in enumerate(theirs):
            most = max(above[j + 1], row[j])
            if value := worth(our, their):
                ending[i + 1][j + 1] = value + max(ending[i][j], above[j] - gap_cost)
                most = max(most, ending[i + 1][j + 1])
            row[j + 1] = most

    pairs = []
    i, j, must_pair = len(ours), len(theirs), False
    while i and j:
        if not must_pair and best[i][j] == best[i - 1][j]:
            i -= 1
        elif not must_pair and best[i][j] == best[i][j - 1]:
            j -= 1
        else:
            i, j = i - 1, j - 1
            pairs.append((ours[i], theirs[j]))
            must_pair = ending[i][j] >= best[i][j] - gap_cost
    return pairs[::-1]
