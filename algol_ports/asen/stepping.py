"""What the main program and RHO share: their variables, and how a step is tried, checked and resized."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ..increments import Increments
from ..linear import dot, length, minus
from ..run import Matrix, Real, Run, Vector
from .correctors import Outcome
from .subroutines import ANORMINF, AX, JINVERSE, PREDICT, User


@dataclass
class Common:
    """The arguments of RHO, under the thesis's names. G, X and F are always those of the last successful step."""

    run: Run
    user: User
    corrector: Callable[..., Outcome]
    N: int
    N0: int  # up to this many iterations triple the increment, and more double it
    N1: int  # this many leave it alone, and more halve it
    N2: int  # the most that are allowed
    G: Real
    GL: Real
    SH: Real
    HL: Real
    CF: Real
    DX: Increments  # the increment for differences
    X: Vector
    F: Vector = field(default_factory=list)
    XM: Vector = field(default_factory=list)  # G and X one step back, for the retracing check
    H: Matrix = field(default_factory=list)
    HB: Matrix = field(default_factory=list)  # the inverse Jacobian in the parameter R
    V: Vector = field(default_factory=list)
    R: Real = None
    SR: Real = None
    IT: int = 0
    IFF: int = 0
    IC: int = 1  # 0 once a change of parameter has failed
    halved: bool = False
    fault: str = ""  # the machine failure that ended the last attempt, if one did
    is_settled: bool = False  # + as the last successful step's Outcome had it
    DN: Real = None  # the norm of the last Jacobian
    max_step: Real = None  # + in gamma and X together

    def refresh(self) -> Real:
        """A new H, from a new Jacobian, whose norm is returned."""
        self.H, self.DN = JINVERSE(self.user, self.N, self.G, self.X, self.F, self.DX)
        self.IFF += 1
        return self.DN

    def PL(self) -> Vector:
        return self.user.PGAM(self.G, self.X, self.F)

    def attempt(self, ID: int, X: Vector, G: Real, R: Real) -> Outcome:
        self.run.require_iteration()
        allowed = min(self.N2, self.run.max_iterations - self.IT)
        outcome = self.corrector(self.user, self.N, allowed, self.HB if ID else self.H, X, ID, self.V, G, R, self.CF)
        self.run.nit = self.IT = self.IT + outcome.I
        self.IFF += outcome.IFF
        if outcome.converged and self.is_illusion(outcome):
            outcome = outcome._replace(converged=False, fault="the steps became short, but F is not small")
            if not ID:
                self.refresh()
        self.fault = outcome.fault
        if not outcome.converged:
            cause = {"cause": outcome.fault} if outcome.fault else {}
            self.run.record("failure", i=outcome.I, it=self.IT, **self.increment(ID), **cause)
        return outcome

    def is_illusion(self, outcome: Outcome) -> bool:
        """+ A nearly null H passes the test on CF anywhere. F then does not fall, and is too large for such a step."""
        step = self.CF * max(ANORMINF(self.N, outcome.X), self.CF)
        return not outcome.is_settled and bool(ANORMINF(self.N, outcome.F) > 10 * self.DN * step)

    def increment(self, ID: int) -> dict[str, Real]:
        return {"sr": self.SR} if ID else {"sh": self.SH}

    def store(self, ID: int, outcome: Outcome) -> None:
        """Keep a successful step, and print it."""
        self.G, self.X, self.F = outcome.G, outcome.X, outcome.F
        self.is_settled = outcome.is_settled
        self.H, self.HB = (self.H, outcome.H) if ID else (outcome.H, self.HB)
        self.run.x, self.run.fun, self.run.details["g"] = self.X, self.F, self.G
        line = {"g": self.G, "i": outcome.I, "it": self.IT, "iff": self.IFF, **self.increment(ID)}
        self.run.record("step", **line, **({"r": self.R} if ID else {}), x=self.X)

    def resolve(self, ID: int) -> bool:
        """Solve at the present point, as at the start and after each change of parameter."""
        outcome = self.attempt(ID, self.X, self.G, self.R)
        if outcome.converged:
            self.store(ID, outcome)
        self.halved = False
        return outcome.converged

    def advance(self, ID: int, check_retracing: bool) -> bool:
        """Try one step and resize the increment. After a failure, X, H and G are as they were."""
        outcome, R = self.limited_step(ID)
        if outcome.converged and check_retracing and self.retraces(outcome):
            self.run.record("retrace", g=outcome.G, i=outcome.I, it=self.IT)
            self.scale(ID, lambda S: -S)
            outcome, R = self.limited_step(ID)
        if outcome.converged:
            self.XM, self.R = [self.G, *self.X], R
            self.store(ID, outcome)
        was_halved, self.halved = self.halved, not outcome.converged or outcome.I > self.N1
        if self.halved:
            self.scale(ID, lambda S: S / 2)
        elif outcome.I < self.N1 and not was_halved:
            self.scale(ID, lambda S: S * (3 if outcome.I <= self.N0 else 2))
        return outcome.converged

    def limited_step(self, ID: int) -> tuple[Outcome, Real]:
        """+ Shorten the increment until the predicted step is within max_step, and fail a step that is not."""
        if self.max_step is None:
            return self.step(ID)
        ctx, slope = self.user.ctx, AX(self.HB if ID else self.H, self.PL(), self.N)
        longest = self.max_step * 0.8 / length(ctx, [ctx.one - (dot(self.V, slope) if ID else 0), *slope])
        self.scale(ID, lambda S: max(-longest, min(S, longest)))
        outcome, R = self.step(ID)
        if outcome.converged and length(ctx, [outcome.G - self.G, *minus(outcome.X, self.X)]) > self.max_step:
            self.run.record("failure", i=outcome.I, it=self.IT, **self.increment(ID), cause="longer than max_step")
            outcome = outcome._replace(converged=False)
        return outcome, R

    def step(self, ID: int) -> tuple[Outcome, Real]:
        if ID:
            R = self.R + self.SR
            return self.attempt(ID, PREDICT(self.N, self.X, self.HB, self.PL(), self.SR), self.G, R), R
        G, remaining = self.G + self.SH, self.GL - self.G
        if (remaining > 0) == (self.SH > 0) and abs(self.SH) >= abs(remaining):  # do not pass GL
            G, self.SH = self.GL, remaining
        guess = PREDICT(self.N, self.X, self.H, self.PL(), self.SH)
        outcome = self.attempt(ID, guess, G, self.R)
        if outcome.converged and self.jumps_back(guess, outcome.X):
            self.run.record("failure", i=outcome.I, it=self.IT, sh=self.SH, cause="left the branch")
            outcome = outcome._replace(converged=False)
        return outcome, self.R

    def scale(self, ID: int, change: Callable[[Real], Real]) -> None:
        self.SH, self.SR = (self.SH, change(self.SR)) if ID else (change(self.SH), self.SR)

    def retraces(self, outcome: Outcome) -> bool:
        """Cullop's check: neither gamma nor any component of X goes on in the direction that it had."""
        points = zip(self.XM, [self.G, *self.X], [outcome.G, *outcome.X])
        return bool(self.XM) and not any((P3 - P2) * (P2 - P1) > 0 for P1, P2, P3 in points)

    def jumps_back(self, guess: Vector, X: Vector) -> bool:
        """+ A step beyond a fold can converge on a branch already followed, against both the path and the guess."""
        if not self.XM:
            return False
        last, predicted, new = minus(self.X, self.XM[1:]), minus(guess, self.X), minus(X, self.X)
        return bool(dot(last, new) < 0 and dot(predicted, new) < 0 and 16 * dot(new, new) > dot(last, last))

    def below_threshold(self, ID: int) -> bool:
        return self.halved and bool(abs(self.SR if ID else self.SH) < self.HL)
