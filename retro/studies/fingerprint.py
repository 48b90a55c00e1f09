"""Which arithmetic printed this table? Replay a paper on many, and count the figures that each reproduces."""

import re
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import cycle
from typing import NamedTuple

from ..machines import NAMED, machine
from ..machines.hardware.arithmetic import MODES
from ..machines.registry import MAX_PRECISION, MIN_PRECISION
from ..moved import RetiredMethod
from ..replay import selection
from ..replay.cases import Case, Source
from ..replay.verdicts import Verdict, is_input, limit_on, replay, run_all
from ..support.errors import InputError
from ..support.parallel import Progress, in_order
from .doubles import adapted_to, papers_doubles

MEMBERS = 100
COMMON_PRECISIONS = (24, 32, 48)
RATE_IN_LABEL = re.compile(r" R(?=( at iteration \d+)?$)")  # a pickled Fingerprint has only its figures' labels


@dataclass(frozen=True)
class Fingerprint:
    """Which arithmetics reproduce which of a paper's figures, and how often luck does."""

    source: str
    figures: list[str]  # a label for each figure that can be replayed
    matches: dict[str, list[bool]]  # for each arithmetic, best first, whether it reproduces each
    machine: str = ""  # the paper's
    by_chance: Sequence[list[bool]] = ()  # the same for each replay with stochastic rounding, at its precision
    fitted: Sequence[str] = ()  # the figures that a setting of the paper's machine was chosen to fit
    doubles: Sequence[str] = ()  # the paper's machines for a second length of real, if its programs have one

    @cached_property
    def pieces(self) -> list[list[int]]:
        """The figures' indices, in pieces of evidence. A run's R is computed from its Nm, so the two are one piece."""
        pieces: dict[str, list[int]] = {}
        for index, label in enumerate(self.figures):
            piece = RATE_IN_LABEL.sub(" Nm", label)
            pieces.setdefault(piece, []).append(index)
        return list(pieces.values())

    def evidence(self, name: str) -> list[list[int]]:
        """The pieces that an arithmetic reproduces whole."""
        return [piece for piece in self.pieces if all(self.matches[name][i] for i in piece)]

    @cached_property
    def scores(self) -> dict[str, int]:
        """How many pieces each arithmetic reproduces."""
        return {name: len(self.evidence(name)) for name in self.matches}

    def rank(self, name: str) -> int:
        """An arithmetic's rank, from 1. Those that reproduce as many pieces share a rank."""
        ahead = [score for score in self.scores.values() if score > self.scores[name]]
        return 1 + len(ahead)

    def chance(self, figures: Sequence[int]) -> float:
        """The share of the stochastic replays that reproduce all the figures that have these indices."""
        if not self.by_chance:
            return 0.0
        lucky = [matches for matches in self.by_chance if all(matches[index] for index in figures)]
        return len(lucky) / len(self.by_chance)

    @cached_property
    def chances(self) -> dict[str, float]:
        """The chance of each figure alone, by its label."""
        return {label: self.chance([index]) for index, label in enumerate(self.figures)}

    @property
    def joint_chance(self) -> float:
        """The chance of reproducing all that the paper's machine does."""
        return self.chance([index for piece in self.evidence(self.machine) for index in piece])

    @property
    def telling(self) -> dict[str, list[str]]:
        """The figures that some arithmetics reproduce and others do not, rarest first, with those that do."""
        by_figure = {}
        for index, label in enumerate(self.figures):
            by_figure[label] = [name for name, matches in self.matches.items() if matches[index]]
        telling = [label for label, names in by_figure.items() if 0 < len(names) < len(self.matches)]
        telling.sort(key=lambda label: len(by_figure[label]))
        return {label: by_figure[label] for label in telling}

    conclusion = RetiredMethod("fingerprint_conclusion")  # views/studies.py now makes the sentence


class Arithmetic(NamedTuple):
    """One arithmetic to replay on."""

    name: str
    seed: int | None = None  # if it rounds at random


def scored_cases(source: Source | str) -> list[Case]:
    """A source's cases, cut down to the figures that can be replayed and the runs that give them."""
    if isinstance(source, str):
        source = selection.select([source])[0]
    cases = []
    for case in source.cases:
        replayable = tuple(printed for printed in case.printed if not printed.lost)
        if not replayable:
            continue
        needed = {printed.run for printed in replayable}
        recipes = tuple(recipe.impatient(case.machine) for recipe in case.recipes if recipe.name in needed)
        cases.append(replace(case, printed=replayable, recipes=recipes))
    if not cases:
        raise InputError(f"{source.name} has no published figure here that can be replayed")
    return cases


def without_inputs(case: Case) -> Case:
    """Leave out each count that a run's own limit dictates, since it says nothing of the arithmetic."""
    if not any(limit_on(case, printed) for printed in case.printed):
        return case
    results = run_all(case, case.machine)
    return replace(case, printed=tuple(printed for printed in case.printed if not is_input(case, printed, results)))


def matches_on(name: str, cases: list[Case], seed: int | None = None) -> list[bool]:
    """Whether the arithmetic of this name reproduces each figure of the cases."""
    matches = []
    for case in cases:
        figures = replay(adapted_to(name, case), name, seed=seed, with_binary64=False).figures
        matches += [figure.verdict != Verdict.DIFFERS for figure in figures]
    return matches


def matches_of(arithmetic: Arithmetic, cases: list[Case]) -> list[bool]:
    return matches_on(arithmetic.name, cases, arithmetic.seed)


def precisions_of(name: str) -> range:
    """The significant bits that a machine's numbers may have: one figure in radix 2, and four in radix 16."""
    rules = machine(name).arithmetic
    return range(rules.least_precision, rules.precision + 1)


def candidates(papers_machine: str, bits: Sequence[int]) -> list[str]:
    """The arithmetics to try: the named machines, each deterministic mode at each precision, and the paper's own."""
    if not bits:
        own = precisions_of(papers_machine)
        nearest = range(own[0] - 2, own[-1] + 3)
        bits = [n for n in (*COMMON_PRECISIONS, *nearest) if MIN_PRECISION <= n <= MAX_PRECISION]
    named = [name for name in NAMED if name != "binary32"]  # p24-nearest-even differs from that only in its range
    return list(dict.fromkeys([*named, *deterministic_at(bits), papers_machine]))


def deterministic_at(bits: Sequence[int]) -> list[str]:
    """The name of each deterministic rounding mode at each of these precisions."""
    return [machine(f"p{n}-{mode}").name for n in sorted(set(bits)) for mode in MODES if mode != "stochastic"]


def stochastic_arithmetics(papers_machine: str, members: int, seed: int) -> list[Arithmetic]:
    """Arithmetics that round at random, each with its own seed. They take the machine's precisions in turn."""
    precisions = cycle(precisions_of(papers_machine))
    return [Arithmetic(f"p{next(precisions)}-stochastic", seed * members + number) for number in range(members)]


def fingerprint(
    source: Source | str,
    bits: Sequence[int] = (),
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    members: int = MEMBERS,
    seed: int = 0,
) -> Fingerprint:
    """Replay a paper on many arithmetics, and see which of its figures each reproduces.

    Parameters
    ----------
    source : str or Source
        A built-in paper or case, or a problem file.
    bits : list of int, optional
        The precisions at which each deterministic mode is tried, besides every named machine. The default is 24,
        32, 48 and those within two of the paper's own.
    executor : concurrent.futures.Executor, optional
        It shares out the runs, with the same results as none.
    progress : callable, optional
        It is told how many runs are done, and how many there are.
    members : int, optional
        How many replays with stochastic rounding show what matches by chance.
    seed : int, optional
        Of all that is random.

    Returns
    -------
    Fingerprint
        ``matches`` has each arithmetic's verdicts, best first, and ``rank(name)`` its rank.

    Raises
    ------
    InputError
        If the source is unknown, or has no figure that can be replayed.

    Examples
    --------
    >>> fingerprint("case6", bits=[39], members=1).rank("kdf9")
    1
    """
    cases = [without_inputs(case) for case in scored_cases(source)]
    paper, papers_machine = cases[0].source, cases[0].machine
    if not any(case.printed for case in cases):
        raise InputError(f"{paper} has no published figure here but counts that its own limits dictate")
    doubles = papers_doubles(cases)
    names = candidates(papers_machine, bits)
    if doubles and "binary32" not in names:  # its double length sets it apart from p24-nearest-even
        names.append("binary32")
    arithmetics = [*map(Arithmetic, names), *stochastic_arithmetics(papers_machine, members, seed)]
    matches = in_order(partial(matches_of, cases=cases), arithmetics, executor, progress)

    labels, fitted = [], []
    for case in cases:
        for printed in case.printed:
            label = f"{case.name} {printed.run} {printed.label}"
            labels.append(label)
            if printed.fitted_on == papers_machine:
                fitted.append(label)
    unranked = Fingerprint(
        source=paper,
        figures=labels,
        matches=dict(zip(names, matches)),
        machine=papers_machine,
        by_chance=matches[len(names) :],
        fitted=fitted,
        doubles=doubles,
    )
    best_first = sorted(names, key=unranked.rank)
    return replace(unranked, matches={name: unranked.matches[name] for name in best_first})
