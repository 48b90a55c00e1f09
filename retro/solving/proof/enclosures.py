"""Running a problem's equations on balls: typed equations, built-in ones, or a user's Python function."""

from collections.abc import Callable, Sequence

from flint import arb

from ...expressions.evaluation import Equations, Evaluator
from ...problems import Problem
from .balls import Ball, BallContext
from .functions import Flaw
from .precision import ONE, ball_of
from .records import Enclosure, Exact, NoEnclosure, Obstacle

Box = Sequence[arb]


class BallEvaluator(Evaluator):
    """Runs typed equations with the context's own min and max, which need no comparison to be decided."""

    def function(self, name: str) -> Callable[..., Ball]:
        return getattr(self.ctx, name)


class Encloser:
    """Encloses one problem's equations at the working precision, and counts the work that is spent on them."""

    def __init__(self, problem: Problem, g: Exact | None) -> None:
        self.problem = problem
        self.g = g
        self.work = 0  # a unit is about one operation on balls

    def over(self, box: Box, slopes: bool = False) -> Enclosure:
        """Enclose f over a box, and its Jacobian if asked. Raises NoEnclosure."""
        ctx = BallContext()
        x = [Ball(ctx, side, {j: ONE} if slopes else {}) for j, side in enumerate(box)]
        try:
            f = [ctx.convert(value) for value in self.residuals(ctx, x)]
            values = [ball.value for ball in f]
        except Exception:  # a user's function may refuse balls with any error
            ctx.obstacle = ctx.obstacle or Obstacle.OPAQUE
        self.work += ctx.work

        # Where an operation has no value, typed equations have none. A program may catch the error and go on.
        leaves_domain = ctx.obstacle is Obstacle.UNDEFINED or Flaw.EDGE in ctx.flaws
        if leaves_domain and not isinstance(self.problem.bind, Equations):
            raise NoEnclosure(Obstacle.SINGULAR)
        if ctx.obstacle:
            raise NoEnclosure(ctx.obstacle)
        if len(f) != len(x):
            raise NoEnclosure(Obstacle.OPAQUE)
        return Enclosure(values, rows=[ball.slopes for ball in f], is_continuous=not ctx.flaws)

    def residuals(self, ctx: BallContext, x: list[Ball]) -> Sequence[Ball]:
        bind = self.problem.bind
        g = ctx.one if self.g is None else Ball(ctx, ball_of(self.g), {})
        if isinstance(bind, Equations):
            evaluator = BallEvaluator(bind, ctx)
            return [evaluator.run(program, g, x) for program in bind.programs]
        system = bind(ctx)
        if self.g is not None and system.pg:
            return system.pg(g, x)
        return system(x)
