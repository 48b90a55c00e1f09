"""Which machine printed this? Run a listing on each, and count the printout's figures that each gives."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from ..machines import NAMED, machine
from ..printouts.matching import Matching
from ..printouts.numerals import Numeral
from ..printouts.reading import Printout
from ..printouts.writing import writing_if_possible
from ..replay.listings import ListingRecipe
from ..replay.printed_listing import check_same_program, steps_for_controls
from ..support.parallel import Progress, in_order
from .doubles import double_beside
from .fingerprint import Arithmetic, Fingerprint, deterministic_at

MEMBERS = 10


class Score(NamedTuple):
    """How one arithmetic does on a printout."""

    paired: set[Numeral]
    equal: set[Numeral]
    failure: str
    is_of_same_program: bool


@dataclass(frozen=True)
class ListingFingerprint:
    fingerprint: Fingerprint  # of the figures that some arithmetics give and others do not. Its machine is the best
    printout: str
    figure_count: int  # of all the figures
    equal_counts: dict[str, int]  # among those, for each arithmetic
    failures: dict[str, str]
    untried: list[str]  # machines whose double length is only a stand-in, if nothing else matters to the program

    @property
    def best(self) -> list[str]:
        return [name for name in self.fingerprint.matches if self.fingerprint.rank(name) == 1]


def matching_on(arithmetic: Arithmetic, recipe: ListingRecipe, printout: Printout, model: str) -> Matching:
    """`model` is the machine whose double length a `pN-MODE` is to follow."""
    program = recipe.listing
    if arithmetic.name not in NAMED and "double" not in program.settings:
        program = program.with_double(double_beside(arithmetic.name, recipe, model))
    ctx = machine(arithmetic.name, arithmetic.seed)
    return Matching(writing_if_possible(program, ctx, recipe.data, recipe.max_steps), printout)


def score_of(matching: Matching) -> Score:
    failure = str(matching.writing.outcome.failure or "")
    return Score(set(matching.written_for), matching.equal, failure, matching.is_of_same_program)


def score_on(arithmetic: Arithmetic, recipe: ListingRecipe, printout: Printout, model: str) -> Score:
    return score_of(matching_on(arithmetic, recipe, printout, model))


def depends_only_on_double(recipe: ListingRecipe, usual: Matching) -> bool:
    """Whether the output stays the same when REAL is given another precision and DOUBLE PRECISION is not."""
    double = recipe.double_on(recipe.usual_machine)
    if not double:
        return False
    other = writing_if_possible(recipe.listing.with_double(double), machine("binary64"), recipe.data, recipe.max_steps)
    return not other.outcome.failure and other.text == usual.writing.text


def telling_figures(scores: Sequence[Score], best: Score) -> list[Numeral]:
    """The figures that some arithmetics give and others do not. To miss one by failing does not count."""
    sound = [one for one in scores if one.is_of_same_program and not one.failure]
    by_all = best.equal.intersection(*(one.equal for one in sound))
    by_any = best.equal.union(*(one.equal for one in scores))
    return sorted(by_any - by_all)


def listing_fingerprint(
    recipe: ListingRecipe,
    printout: Printout,
    bits: Sequence[int] = (),
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    members: int = MEMBERS,
    seed: int = 0,
) -> ListingFingerprint:
    """Try every named machine, and each deterministic mode at each precision in `bits`.

    Then `members` runs that round at random, at the best machine's precision, show what matches by chance.
    """
    usual = recipe.usual_machine
    recipe = recipe.settled_for(usual)
    first = matching_on(Arithmetic(usual), recipe, printout, usual)
    if not first.writing.outcome.failure:
        recipe = recipe.with_limit(steps_for_controls([first.writing], recipe.max_steps))
    untried = []
    if depends_only_on_double(recipe, first):
        untried = [name for name in NAMED if recipe.double_on(name) not in NAMED]
    others = [name for name in dict.fromkeys([*NAMED, *deterministic_at(bits)]) if name not in (usual, *untried)]
    score = partial(score_on, recipe=recipe, printout=printout)
    found = in_order(partial(score, model=usual), list(map(Arithmetic, others)), executor, progress)
    scores = {usual: score_of(first), **dict(zip(others, found))}
    if not any(one.is_of_same_program for one in scores.values()):
        check_same_program([first], recipe.listing, usual)

    best_first = sorted(scores, key=lambda name: -len(scores[name].equal))
    best = best_first[0]
    telling = telling_figures(list(scores.values()), scores[best])
    at_random = f"p{machine(best).arithmetic.least_precision}-stochastic"
    arithmetics = [Arithmetic(at_random, seed * members + number) for number in range(members if telling else 0)]
    lucky = in_order(partial(score, model=best), arithmetics, executor, progress)
    fingerprint = Fingerprint(
        source=recipe.listing.name,
        figures=list(map(printout.label_of, telling)),
        matches={name: [numeral in scores[name].equal for numeral in telling] for name in best_first},
        machine=best,
        by_chance=[[numeral in one.equal for numeral in telling] for one in lucky],
        doubles=[double] if (double := recipe.double_on(best)) else [],
    )
    return ListingFingerprint(
        fingerprint=fingerprint,
        printout=printout.name,
        figure_count=len(scores[best].paired.union(telling)),
        equal_counts={name: len(scores[name].equal) for name in best_first},
        failures={name: scores[name].failure for name in best_first if scores[name].failure},
        untried=untried,
    )
