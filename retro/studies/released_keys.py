"""The keys under which the first two releases stored a member's runs. Journals hold them, so they must not change."""

import hashlib
from functools import cache

from ..expressions.evaluation import Equations
from ..problems import Problem
from .ensemble import Member, Protocol
from .identity import description
from .testbed import built_in

# What the second release made of the few source files that its key covered.
SECOND_CODE_DIGEST = "6f956a905280f19bb47bf7262580a3ee02f6f1e55492378c7cedd7aa15d0f658"


def released_keys(member: Member) -> list[str]:
    """The keys that are sure to stand for this member's equations and settings, the latest first."""
    return [key for key in (second_key(member), first_key(member)) if key]


def hashed(*identity: object) -> str:
    return hashlib.sha256(repr(identity).encode()).hexdigest()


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
