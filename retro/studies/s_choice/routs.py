"""Routs: the study's measure of cost. They count the starts from which one rule does very much worse than another."""

from .runs import Run

# Broyden stopped his two very bad runs at 2.6 and 3.1 times the full step's evaluations, which were 75 and 20.
QUICK = 100  # evaluations
FACTOR = 2.5


def routs(winner: Run, loser: Run) -> bool:
    """Whether one run converges quickly, and the other fails or takes far longer."""
    return winner.cost <= QUICK and loser.cost > FACTOR * winner.cost
