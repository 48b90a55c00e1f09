"""Two common causes of a figure that differs: its list begins with the start, or the paper had the derivative.

They are looked for only after the verdicts, which they do not change. No run here sees a figure.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from algol_ports import Result

from ..expressions.derivatives import TrueDerivatives
from ..expressions.evaluation import Equations
from ..machines import Context
from .cases import Printed
from .figures import FAILED, agrees, is_number
from .quantities import Measurement, iterates, measure, measure_at
from .runnable import Recipe

BEGINS_WITH_START = (
    "The list seems to begin with the start, but a list begins at iteration 1. To skip the start, delete its entry."
)
NEEDS_DERIVATIVE = (
    "The true derivative gives this figure, and differences miss it. If the paper used it, give derivatives."
)
THEN_NEEDS_DERIVATIVE = "This figure then needs the true derivative too, which the key derivatives gives."


class Hint(NamedTuple):
    """What was found of why one figure differs."""

    text: str
    is_misplaced: bool = False  # the figure seems to belong to the iteration before


class Values:
    """What one run gave, at each iteration and at its end."""

    def __init__(self, result: Result, unknowns: Sequence[str]) -> None:
        self.result, self.unknowns = result, unknowns
        self.indices = dict(enumerate(iterates(result), 1))  # in the trace, by iteration. The start is iteration 0
        for index, step in enumerate(result.trace):
            if step["event"] == "start":
                self.indices.setdefault(0, index)

    def of(self, printed: Printed, shift: int) -> Measurement:
        """The value for a figure. For one in a list, it is that of `shift` iterations earlier."""
        if not printed.place:
            return measure(printed.quantity, self.result, self.unknowns)
        index = self.indices.get(printed.place - shift)
        return None if index is None else measure_at(printed.quantity, self.result, self.unknowns, index)

    def give(self, printed: Printed, shift: int = 0) -> bool:
        """Whether they give a figure, rounded or chopped as its file says."""
        value = self.of(printed, shift)
        return value is not None and agrees(value, printed.text, printed.truncated)

    def nearly_give(self, printed: Printed, shift: int = 0) -> bool:
        """Whether they give a figure, either rounded or chopped."""
        return self.give(printed, shift) or self.give(replace(printed, truncated=not printed.truncated), shift)


def hints_for(recipe: Recipe, ctx: Context, result: Result, figures: Sequence[Printed]) -> dict[Printed, Hint]:
    """The hints for those of a run's figures that its result does not give. `ctx` is a fresh copy of its machine."""
    figures = [printed for printed in figures if not printed.lost and printed.text != FAILED]
    replayed = Values(result, recipe.unknowns)
    missed = [printed for printed in figures if not replayed.give(printed)]
    if not missed:
        return {}
    runs = [replayed]
    if recipe.takes_derivatives and not recipe.derivatives and isinstance(recipe.problem.bind, Equations):
        runs.append(Values(recipe.run_with(TrueDerivatives(), ctx), recipe.unknowns))

    lists: dict[str, list[Printed]] = {}  # by quantity
    for printed in figures:
        if printed.place:
            lists.setdefault(printed.quantity, []).append(printed)
    misplaced = set()
    for entries in lists.values():
        if begins_with_start(entries, runs):
            misplaced.update(entries)

    hints = {}
    for printed in missed:
        if printed in misplaced:
            hints[printed] = start_hint(printed, replayed, best=runs[-1])
        elif hint := derivative_hint(printed, replayed, best=runs[-1]):
            hints[printed] = hint
    return hints


def start_hint(printed: Printed, replayed: Values, best: Values) -> Hint:
    """The hint for an entry of a list that begins with the start. `best` had the true derivative, if any run had."""
    text = BEGINS_WITH_START
    if best.nearly_give(printed, shift=1) and not replayed.nearly_give(printed, shift=1):
        text += f" {THEN_NEEDS_DERIVATIVE}"
    return Hint(text, is_misplaced=True)


def derivative_hint(printed: Printed, replayed: Values, best: Values) -> Hint | None:
    """The hint for a figure that the true derivative gives, if it does."""
    if best.give(printed):
        return Hint(NEEDS_DERIVATIVE)
    if best.nearly_give(printed) and not replayed.nearly_give(printed):
        cut = "rounded" if printed.truncated else "truncated"
        advice = f'If the paper did so, give derivatives, and set digits = "{cut}".'
        return Hint(f"The true derivative gives this figure when it is {cut}. {advice}")
    return None


def begins_with_start(entries: Sequence[Printed], runs: Sequence[Values]) -> bool:
    """Whether a list fits better if its first entry is taken for the start."""
    replayed, first = runs[0], entries[0]
    if 0 not in replayed.indices:  # a path's first step is its start
        return False
    as_typed, moved = (max(sum(run.nearly_give(entry, shift) for entry in entries) for run in runs) for shift in (0, 1))
    if first.place > 1:  # the first place is blank, so the later entries must bear it all out
        return moved == len(entries) > as_typed
    if not replayed.nearly_give(first, shift=1):
        return False
    is_only_the_start = is_number(first.text) and not any(run.nearly_give(first) for run in runs)
    return moved > as_typed or (moved == as_typed and is_only_the_start)
