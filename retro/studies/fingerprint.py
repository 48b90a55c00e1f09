"""Which arithmetic printed this table? Replay a paper on many, and count the figures that each reproduces."""

import re
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ..machines import NAMED, machine
from ..machines.hardware.arithmetic import MODES
from ..machines.registry import MAX_PRECISION, MIN_PRECISION
from ..replay import selection
from ..replay.cases import Case, Recipe, Source
from ..replay.verdicts import is_input, limit_on, replay, run_all
from ..support.errors import InputError
from ..support.parallel import Progress, in_order

MEMBERS = 100


@dataclass(frozen=True)
class Fingerprint:
    source: str
    figures: list[str]  # a label for each figure that can be replayed
    matches: dict[str, list[bool]]  # for each arithmetic, best first, whether it reproduces each
    machine: str = ""  # the paper's
    by_chance: Sequence[list[bool]] = ()  # the same for each replay with stochastic rounding, at its precision

    @cached_property
    def pieces(self) -> list[list[int]]:
        """The figures, in pieces of evidence. A run's R is computed from its Nm, and so they are one piece."""
        pieces: dict[str, list[int]] = {}
        for i, label in enumerate(self.figures):
            pieces.setdefault(re.sub(r" R(?=( at iteration \d+)?$)", " Nm", label), []).append(i)
        return list(pieces.values())

    def evidence(self, name: str) -> list[list[int]]:
        """The pieces that an arithmetic reproduces whole."""
        return [piece for piece in self.pieces if all(self.matches[name][i] for i in piece)]

    @cached_property
    def scores(self) -> dict[str, int]:
        return {name: len(self.evidence(name)) for name in self.matches}

    def rank(self, name: str) -> int:
        """Arithmetics that reproduce as many pieces share a rank."""
        return 1 + sum(score > self.scores[name] for score in self.scores.values())

    def chance(self, figures: Sequence[int]) -> float:
        """The share of the stochastic replays that reproduce all of these figures."""
        return sum(all(row[i] for i in figures) for row in self.by_chance) / (len(self.by_chance) or 1)

    @cached_property
    def chances(self) -> dict[str, float]:
        return {label: self.chance([i]) for i, label in enumerate(self.figures)}

    @property
    def joint_chance(self) -> float:
        """Of reproducing all that the paper's machine does."""
        return self.chance([i for piece in self.evidence(self.machine) for i in piece])

    @property
    def conclusion(self) -> str:
        own, total, replays = self.scores[self.machine], len(self.pieces), len(self.by_chance)
        ahead, level = self.rank(self.machine) - 1, list(self.scores.values()).count(own) - 1
        found = f"{self.machine} reproduces {own} of {total} pieces of evidence."
        if not own:
            return f"{found} The figures give it no support."
        if ahead:
            return f"{found} Other arithmetics reproduce more ({ahead} of them), so the figures do not favour it."
        rivals = (
            f"{level} of the other arithmetics tried do as well" if level else "no other arithmetic tried does as well"
        )
        return (
            f"{found} Those are consistent with its rounding, and {rivals}. Stochastic rounding at its precision "
            f"gives them all in {round(self.joint_chance * replays)} of {replays} replays."
        )

    @property
    def telling(self) -> dict[str, list[str]]:
        """The figures that some arithmetics reproduce and others do not, rarest first, with those that do."""
        by_figure = {
            label: [name for name, row in self.matches.items() if row[i]] for i, label in enumerate(self.figures)
        }
        telling = {label: names for label, names in by_figure.items() if 0 < len(names) < len(self.matches)}
        return dict(sorted(telling.items(), key=lambda item: len(item[1])))


def scored_cases(source: Source | str) -> list[Case]:
    """A source's cases, cut down to the figures that can be replayed and the runs that give them."""
    source = selection.select([source])[0] if isinstance(source, str) else source
    cases = []
    for case in source.cases:
        printed = tuple(each for each in case.printed if not each.lost)
        recipes = tuple(
            recipe if isinstance(recipe, Recipe) else recipe.impatient(case.machine)
            for recipe in case.recipes
            if any(each.run == recipe.name for each in printed)
        )
        cases += [replace(case, printed=printed, recipes=recipes)] * bool(printed)
    if not cases:
        raise InputError(f"{source.name} has no published figure here that can be replayed")
    return cases


def without_inputs(case: Case) -> Case:
    """Leave out each count that a run's own limit dictates, since it says nothing of the arithmetic."""
    if not any(limit_on(case, each) for each in case.printed):
        return case
    results = run_all(case, case.machine)
    return replace(case, printed=tuple(each for each in case.printed if not is_input(case, each, results)))


def matches_on(name: str, cases: list[Case], seed: int | None = None) -> list[bool]:
    replays = (replay(case, name, seed=seed, with_binary64=False) for case in cases)
    return [figure.verdict != "differs" for each in replays for figure in each.figures]


def matches_of(task: tuple[str, int | None], cases: list[Case]) -> list[bool]:
    return matches_on(task[0], cases, task[1])


def fingerprint(
    source: Source | str,
    bits: Sequence[int] = (),
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    members: int = MEMBERS,
    seed: int = 0,
) -> Fingerprint:
    """Try every named machine, and every deterministic mode at each precision: by default 24, 32, 48 and the
    five nearest to the paper's own. Then see what `members` replays with stochastic rounding match by chance."""
    cases = [without_inputs(case) for case in scored_cases(source)]
    if not any(case.printed for case in cases):
        raise InputError(f"{cases[0].source} has no published figure here but counts that its own limits dictate")
    own = machine(cases[0].machine).prec
    bits = bits or [n for n in {24, 32, 48, *range(own - 2, own + 3)} if MIN_PRECISION <= n <= MAX_PRECISION]
    grid = [machine(f"p{n}-{mode}").name for n in sorted(set(bits)) for mode in MODES if mode != "stochastic"]
    # binary32 is left to p24-nearest-even, which differs only in its range.
    names = list(dict.fromkeys([*(name for name in NAMED if name != "binary32"), *grid, cases[0].machine]))
    tasks: list[tuple[str, int | None]] = [(name, None) for name in names]
    tasks += [(f"p{own}-stochastic", seed * members + i) for i in range(members)]
    rows = in_order(partial(matches_of, cases=cases), tasks, executor, progress)
    labels = [f"{case.name} {each.run} {each.label}" for case in cases for each in case.printed]
    found = Fingerprint(cases[0].source, labels, dict(zip(names, rows)), cases[0].machine, rows[len(names) :])
    return replace(found, matches={name: found.matches[name] for name in sorted(names, key=found.rank)})
