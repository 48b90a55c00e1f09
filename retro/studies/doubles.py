"""What DOUBLE PRECISION is when a study replays a case on another arithmetic than the paper's."""

from collections.abc import Iterable
from dataclasses import replace

from ..machines import NAMED, machine
from ..machines.hardware.arithmetic import Mode
from ..machines.registry import MAX_PRECISION, MIN_PRECISION
from ..replay.cases import Case
from ..replay.runnable import CaseRun


def papers_doubles(cases: Iterable[Case]) -> list[str]:
    """The machines of the double length in these cases' runs, as the paper made them. Most runs have none."""
    doubles = (recipe.double_on(case.machine) for case in cases for recipe in case.recipes)
    return list(dict.fromkeys(double for double in doubles if double))


def double_beside(name: str, recipe: CaseRun, papers_machine: str) -> str | None:
    """The double length that goes with an arithmetic, or None to leave that to the run's language.

    A `pN-MODE` gets one that rounds in the same way, and is as many bits longer as the paper's was. So the IBM 360's
    21 to 24 bits go with its 53 to 56.
    """
    papers_double = recipe.double_on(papers_machine)
    mode = machine(name).arithmetic.mode
    if not papers_double or (name == papers_machine and mode != Mode.STOCHASTIC):
        return papers_double
    if name in NAMED:
        return None
    extra_bits = least_bits(papers_double) - least_bits(papers_machine)
    bits = max(MIN_PRECISION, min(least_bits(name) + extra_bits, MAX_PRECISION))
    return f"p{bits}-{mode}"


def least_bits(name: str) -> int:
    return machine(name).arithmetic.least_precision


def adapted_to(name: str, case: Case) -> Case:
    """A case whose runs have the double length that goes with an arithmetic."""
    recipes = [recipe.with_double(double_beside(name, recipe, case.machine)) for recipe in case.recipes]
    return replace(case, recipes=tuple(recipes))
