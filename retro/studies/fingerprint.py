"""Which arithmetic printed this table? Replay a paper on many, and count the figures that each reproduces."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

from ..machines import NAMED, machine
from ..machines.hardware.arithmetic import MODES
from ..machines.registry import MAX_PRECISION, MIN_PRECISION
from ..replay import selection
from ..replay.cases import Case, Source
from ..replay.verdicts import replay
from ..support.errors import InputError
from ..support.parallel import Progress, in_order


@dataclass(frozen=True)
class Fingerprint:
    source: str
    figures: list[str]  # a label for each figure that can be replayed
    matches: dict[str, list[bool]]  # for each arithmetic, best first, whether it reproduces each

    def rank(self, name: str) -> int:
        """Arithmetics that reproduce as many figures share a rank."""
        return 1 + sum(sum(other) > sum(self.matches[name]) for other in self.matches.values())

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
        recipes = tuple(recipe for recipe in case.recipes if any(each.run == recipe.name for each in printed))
        cases += [replace(case, printed=printed, recipes=recipes)] * bool(printed)
    if not cases:
        raise InputError(f"{source.name} has no published figure here that can be replayed")
    return cases


def matches_on(name: str, cases: list[Case]) -> list[bool]:
    return [figure.verdict != "differs" for case in cases for figure in replay(case, name, with_binary64=False).figures]


def fingerprint(
    source: Source | str,
    bits: Sequence[int] = (),
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Fingerprint:
    """Try every named machine, and every deterministic mode at each precision: by default 24, 32, 48 and the
    five nearest to the paper's own."""
    cases = scored_cases(source)
    own = machine(cases[0].machine).prec
    bits = bits or [n for n in {24, 32, 48, *range(own - 2, own + 3)} if MIN_PRECISION <= n <= MAX_PRECISION]
    grid = [machine(f"p{n}-{mode}").name for n in sorted(set(bits)) for mode in MODES if mode != "stochastic"]
    names = [*NAMED, *grid]
    matches = zip(names, in_order(partial(matches_on, cases=cases), names, executor, progress))
    labels = [f"{case.name} {each.run} {each.quantity}" for case in cases for each in case.printed]
    return Fingerprint(cases[0].source, labels, dict(sorted(matches, key=lambda item: -sum(item[1]))))
