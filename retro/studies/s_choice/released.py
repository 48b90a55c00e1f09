"""How the first two releases stored a member's runs. Users' journals hold these forms, so they must not change."""

from functools import cache

from algol_ports import Exit

from ...expressions.evaluation import Equations
from ...problems import Problem
from ..testbed import built_in
from .identity import description
from .members import Member, Protocol, hashed

# What the second release made of the few source files that its key covered.
SECOND_CODE_DIGEST = "6f956a905280f19bb47bf7262580a3ee02f6f1e55492378c7cedd7aa15d0f658"


def released_ending(converged: bool, message: str) -> Exit:
    """The ending of a run that one of those releases stored. They kept no ending, so it is read from the message.

    This is the one place where the study reads a message. The wordings are theirs, and do not follow today's.
    """
    if converged:
        return Exit.CONVERGED
    if "budget spent" not in message:
        return Exit.UNKNOWN  # the arithmetic failed in some way, and the study needs to know no more
    if message.startswith("stalled"):
        return Exit.BUDGET_SPENT_IN_STALL
    return Exit.BUDGET_SPENT


def released_keys(member: Member) -> list[str]:
    """The keys that are sure to stand for this member's equations and settings, the latest first."""
    return [key for key in (second_key(member), first_key(member)) if key]


def second_key(member: Member) -> str | None:
    """The key of commit 5372c14, which stored nothing for a user's function."""
    equations = description(member.problem.bind)
    if not equations:
        return None
    start = member.problem.start
    return hashed(SECOND_CODE_DIGEST, equations, start, member.machine, member.number, member.seed, member.protocol)


def first_key(member: Member) -> str | None:
    """The key of commit 4c0dd6b, which had only Broyden's settings.

    It names a problem written in Python, but leaves out the equations, so only typed and built-in ones qualify.
    The helical valley has changed since.
    """
    problem = member.problem
    if member.protocol != Protocol() or problem.name == "helical-valley":
        return None
    if not isinstance(problem.bind, Equations) and not is_built_in(problem):
        return None
    equations = (getattr(problem.bind, "programs", None), getattr(problem.bind, "constants", None))
    return hashed("0.1.0", problem.name, problem.start, equations, member.machine, member.number, member.seed)


def is_built_in(problem: Problem) -> bool:
    return built_in_equations().get(problem.name, "") == description(problem.bind)


@cache
def built_in_equations() -> dict[str, str | None]:
    return {name: description(problem.bind) for name, problem in built_in().items()}
