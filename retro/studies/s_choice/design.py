"""Planning the study: which problems it runs, on which machines, and under which rules."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

from ...machines import machine
from ...problems import Problem
from ...problems.conditions import CONDITIONS, under
from ...problems.families import FAMILY_NAMES, family
from ...support.errors import InputError, unknown
from ..testbed import find_problems
from .controls import CONTROLS, EXACT_Y, LONG_ONLY
from .counts import focus_among
from .members import (
    BROYDENS_RULES,
    GUARDED,
    HARD,
    LOOSE_TOLERANCE,
    OTHER_METHODS,
    PLAIN,
    RULES,
    SWEEP_TOLERANCES,
    TOLERANCE,
    Member,
    Protocol,
)
from .routs import DECIDING_BUDGET

# The machines of the three papers. They are named here, so that adding a machine does not change the study.
PAPERS_MACHINES = ("kdf9", "icl1900", "cdc3300")
ALL_CONDITIONS = (*CONDITIONS, HARD)
# For named problems.
PRECISIONS = tuple(f"p{bits}-nearest-even" for bits in (16, 20, 24, 28, 32, 39, 64))
MACHINES = (*PAPERS_MACHINES, "binary64", *PRECISIONS, "p39-stochastic")
MEMBERS = 2
# For the drawn families.
SIZE = 14  # as many as MINPACK has
BUDGET = 450  # three times Broyden's
RECORDED = 1  # problems of each family whose updates are recorded, since that costs ten times the run
# For the hard families, where a rout is a rare event.
HARD_SIZE_FACTOR = 5  # they have this many times as many problems
DETAILED_SHARE = 0.1  # of those, for the runs that cost most. With `full`, all are
# For `full`.
FULL_SIZE = 40
SWEPT = tuple(f"p{bits}-nearest-even" for bits in (24, 28, 32, 39, 46, 53))
WIDEST = "p113-nearest-even"  # on the hard problems


@dataclass(frozen=True, kw_only=True)
class Design:
    """A study's plan. Iterating over it gives the members, always in the same order."""

    families: dict[str, list[Problem]]  # a named problem is a family by itself
    conditions: list[str]  # of those families
    machines: list[str]  # these run every rule
    members: int  # starts for each problem
    seed: int
    is_drawn: bool  # the problems were drawn from the families, and not named
    has_controls: bool
    swept: tuple[str, ...]  # the machines that run on to a tighter tolerance
    hard_size: int = 0  # how many hard problems each invented family is to have
    hard_families: dict[str, list[Problem]] = field(default_factory=dict)  # empty until the screen has found them

    @property
    def problems(self) -> list[Problem]:
        return [problem for problems in self.families.values() for problem in problems]

    @property
    def extra_machines(self) -> list[str]:
        """Those that are there for comparison, and run only the full step and the incremental rule."""
        names = list(self.swept)
        if self.has_controls:
            names.insert(0, "binary64")
        return [name for name in names if name not in self.machines]

    def __iter__(self) -> Iterator[Member]:
        yield from self.ordinary_members()
        yield from self.hard_members()

    def ordinary_members(self) -> Iterator[Member]:
        machines = self.machines + self.extra_machines
        for condition, (family_name, problems) in product(self.conditions, self.families.items()):
            for index, plain_problem in enumerate(problems):
                problem = under(condition, plain_problem, self.seed)
                for number, name in product(range(self.members), machines):
                    protocol = self.protocol(name, index)
                    yield Member(problem, name, number, self.seed, protocol, condition, family_name)

    def hard_members(self) -> Iterator[Member]:
        for family_name, problems in self.hard_families.items():
            for index, problem in enumerate(problems):
                protocols = self.hard_protocols(is_detailed=bool(self.swept) or index < DETAILED_SHARE * len(problems))
                for number, name in product(range(self.members), protocols):
                    yield Member(problem, name, number, self.seed, protocols[name], HARD, family_name)

    def hard_protocols(self, is_detailed: bool) -> dict[str, Protocol]:
        """How each machine runs a hard problem. Only the focus has controls.

        A detailed problem also has the minimising search, exact y, and the other methods of Broyden's tables.
        """
        names, focus = [*self.machines, "binary64"], focus_among(self.machines)
        if is_detailed:
            protocols = dict.fromkeys(names, hard_protocol(both_searches=BROYDENS_RULES))
            protocols[focus] = hard_protocol((*BROYDENS_RULES, *OTHER_METHODS), (GUARDED, LONG_ONLY, EXACT_Y))
        else:
            protocols = dict.fromkeys(names, hard_protocol(reducing_only=BROYDENS_RULES))
            protocols[focus] = hard_protocol(reducing_only=(*BROYDENS_RULES, GUARDED, LONG_ONLY))
        if self.swept:
            protocols.setdefault(WIDEST, hard_protocol(reducing_only=BROYDENS_RULES))
        return protocols

    def protocol(self, name: str, index: int) -> Protocol:
        """How the machine of this name runs the problem that has this index in its family."""
        steps = self.steps_on(name)
        split = self.recorded_on(name, index)
        if name in self.swept:
            tolerances: tuple[str, ...] = SWEEP_TOLERANCES
        elif self.is_drawn:
            tolerances = (LOOSE_TOLERANCE, TOLERANCE)
        else:
            tolerances = (TOLERANCE,)
        if self.is_drawn:
            return Protocol(steps=steps, budget=BUDGET, tolerances=tolerances, split=split)
        return Protocol(steps=steps, tolerances=tolerances, split=split)

    def steps_on(self, name: str) -> tuple[str, ...]:
        """The rules and controls that a machine runs."""
        if name not in self.machines:
            return BROYDENS_RULES
        if self.has_controls:
            return (*RULES, *CONTROLS)
        return RULES

    def recorded_on(self, name: str, index: int) -> tuple[str, ...]:
        """The rules whose updates are recorded."""
        if self.is_drawn:
            return BROYDENS_RULES if name == self.machines[0] and index < RECORDED else ()
        return RULES if name in self.machines else ()


def hard_protocol(both_searches: tuple[str, ...] = (), reducing_only: tuple[str, ...] = ()) -> Protocol:
    steps = (*both_searches, *reducing_only)
    return Protocol(steps, DECIDING_BUDGET, split=(), reducing_only=reducing_only, has_own_increments=True)


def plan(
    problems: Sequence[str | Problem] | None = None,
    machines: Sequence[str] | None = None,
    *,
    members: int | None = None,
    seed: int = 0,
    size: int | None = None,
    conditions: Sequence[str] = (),
    controls: bool = False,
    full: bool = False,
) -> Design:
    """Check the choices that `s_choice` was given, and fill in the defaults."""
    is_drawn = not problems
    if members is None:
        members = 1 if is_drawn else MEMBERS
    if size is None:
        size = FULL_SIZE if full else SIZE
    if members < 1 or size < 1:
        raise InputError("there must be at least one member, and one problem in each family")
    conditions = chosen_conditions(conditions, is_drawn)
    hard_size = 0
    if HARD in conditions:
        conditions.remove(HARD)
        hard_size = size * HARD_SIZE_FACTOR

    if not is_drawn:
        families = {problem.name: [problem] for problem in find_problems(problems)}
    elif conditions:
        families = {name: family(name, size, seed) for name in FAMILY_NAMES}
    else:
        families = {}
    return Design(
        families=families,
        conditions=conditions,
        machines=chosen_machines(machines, is_drawn, full),
        members=members,
        seed=seed,
        is_drawn=is_drawn,
        has_controls=controls or is_drawn or full,
        swept=SWEPT if full else (),
        hard_size=hard_size,
    )


def chosen_machines(typed: Sequence[str] | None, is_drawn: bool, full: bool) -> list[str]:
    """The machines that a user named, each once, or else the default ones. `full` adds the papers' machines."""
    if not typed:
        typed = ["kdf9"] if is_drawn else MACHINES
    if full:
        typed = [*typed, *PAPERS_MACHINES]
    return list(dict.fromkeys(machine(name).name for name in typed))


def chosen_conditions(typed: Sequence[str], is_drawn: bool) -> list[str]:
    """The conditions that a user named, each once, or else the default ones."""
    if not typed:
        return list(ALL_CONDITIONS) if is_drawn else [PLAIN]
    names = list(dict.fromkeys(name.strip().lower() for name in typed))
    for name in names:
        if name not in ALL_CONDITIONS:
            raise unknown("condition", name, ALL_CONDITIONS)
    if HARD in names and not is_drawn:
        raise InputError(f"the condition {HARD} has its own problems, so it does not go with named ones")
    return names
