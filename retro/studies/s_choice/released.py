"""How earlier releases stored a member's runs. Users' journals hold these forms, so they must not change."""

from dataclasses import dataclass
from functools import cache

from algol_ports import Exit

from ...expressions.evaluation import Equations
from ...problems import Problem
from ..testbed import built_in
from . import members
from .identity import description, library_versions
from .members import Member, hashed

# What the second release made of the few source files that its key covered.
SECOND_CODE_DIGEST = "6f956a905280f19bb47bf7262580a3ee02f6f1e55492378c7cedd7aa15d0f658"
# What the third made of all its sources but the views.
THIRD_SOURCE_DIGEST = "4f7bcdc583e0eead347978948975942fc7cc6da76f5a6663ead05838b1ce016a"


@dataclass(frozen=True)
class Protocol:
    """A protocol as the second and third releases had it. Their keys hash this class's repr."""

    steps: tuple[str, ...]
    budget: int
    tolerances: tuple[str, ...]
    split: tuple[str, ...]


def released_ending(converged: bool, message: str) -> Exit:
    """The ending of a run of the first two releases. They kept no ending, so it is read from the message.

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
    return [key for key in (third_key(member), second_key(member), first_key(member)) if key]


def third_key(member: Member) -> str | None:
    """The key of commit 52bd005. As in that release, it changes with the version of mpmath or NumPy."""
    return key_with(f"{THIRD_SOURCE_DIGEST} {library_versions()}", member)


def second_key(member: Member) -> str | None:
    """The key of commit 5372c14."""
    return key_with(SECOND_CODE_DIGEST, member)


def key_with(code_digest: str, member: Member) -> str | None:
    """The form of key that those two share. They stored nothing for a user's function, or for a later protocol."""
    equations, today = description(member.problem.bind), member.protocol
    if not equations or today.reducing_only or today.has_own_increments:
        return None
    protocol = Protocol(today.steps, today.budget, today.tolerances, today.split)
    return hashed(code_digest, equations, member.problem.start, member.machine, member.number, member.seed, protocol)


def first_key(member: Member) -> str | None:
    """The key of commit 4c0dd6b, which had only Broyden's settings.

    It names a problem written in Python, but leaves out the equations, so only typed and built-in ones qualify.
    The helical valley has changed since.
    """
    problem = member.problem
    if member.protocol != members.Protocol() or problem.name == "helical-valley":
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
