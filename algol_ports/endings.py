"""How a run ended. Each way to end has a name, and a result's `success` and `message` follow from it."""

from dataclasses import dataclass
from enum import Enum, auto


class Exit(Enum):
    """The ways in which a run can end."""

    # A method succeeded.
    CONVERGED = auto()  # the norm of f fell below the tolerance
    SOLVED = auto()  # it met a test of its own, as on reaching the end of its path

    # A method failed.
    BUDGET_SPENT = auto()  # it used all its evaluations or iterations
    BUDGET_SPENT_IN_STALL = auto()  # it used all its evaluations, and gained under a tenth in the last half of the run
    STALLED = auto()  # it found no step that helps
    BROKE_DOWN = auto()  # its own arithmetic divided by zero, as happens once its steps no longer change f
    UNCONFIRMED = auto()  # it reached the end of its path, but could not confirm a solution there
    STOPPED = auto()  # it gave up for another reason of its own
    FAULT = auto()  # the arithmetic failed, as by an overflow or a singular matrix; or a listing failed

    # A listing, which has no test of success that we can see.
    FINISHED = auto()  # it ran to its end
    NOT_STARTED = auto()  # it could not be loaded on this machine

    # A check against the true root overruled the method.
    AT_ROUNDING_LEVEL = auto()  # the method failed, but x is as near to a root as the machine can tell
    NO_ROOT_NEAR = auto()  # the method succeeded, but intervals show that there is no root nearby
    FAR_FROM_ROOT = auto()  # the method succeeded, but x is still far from the root

    UNKNOWN = auto()  # the result was built by hand, or read from a trace or an older pickle

    # Pickles hold these by number, so a new one goes last.
    NO_ROOT_FOUND = auto()  # the method succeeded, but the check found no root, nor showed that there is none


SUCCESSES = (Exit.CONVERGED, Exit.SOLVED, Exit.FINISHED, Exit.AT_ROUNDING_LEVEL)


@dataclass(frozen=True)
class Ending:
    """A way to end, with the facts that its message gives. Each kind needs only some of them."""

    kind: Exit
    reason: str = ""  # the whole message, where whatever ended the run gave it in its own words
    tolerance: float | None = None  # CONVERGED
    iterations: int | None = None  # BUDGET_SPENT, if it was the iterations that ran out
    evaluations: int | None = None  # BUDGET_SPENT otherwise, and BUDGET_SPENT_IN_STALL
    norm: float | None = None  # BUDGET_SPENT_IN_STALL: the last norm of f
    fault: str = ""  # BROKE_DOWN: what the machine reported
    reals_written: int = 0  # FINISHED

    @property
    def success(self) -> bool:
        return self.kind in SUCCESSES

    @property
    def message(self) -> str:
        if self.reason:
            return self.reason
        match self.kind:
            case Exit.CONVERGED:
                return f"converged: the norm of f is below {self.tolerance:g}"
            case Exit.BUDGET_SPENT if self.iterations is not None:
                return f"budget spent after {counted(self.iterations, 'iteration')}"
            case Exit.BUDGET_SPENT:
                return f"budget spent after {self.evaluations} evaluations"
            case Exit.BUDGET_SPENT_IN_STALL:
                return f"stalled at a norm of {self.norm:.4g}; budget spent after {self.evaluations} evaluations"
            case Exit.BROKE_DOWN:
                return f"stalled, perhaps far from any root: the method's own arithmetic met {self.fault}"
            case Exit.FINISHED:
                return f"it ran to its end, and wrote {counted(self.reals_written, 'real')}"
            case _:
                return self.kind.name.lower().replace("_", " ")

    def __str__(self) -> str:
        return self.message


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
