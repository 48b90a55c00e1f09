"""Running a problem's equations on balls: typed equations, built-in ones, or a user's Python function."""

from collections.abc import Callable, Sequence

from flint import arb

from ...expressions.evaluation import Equations, Evaluator
from ...problems import Problem
from ..python_equations import PythonEquations, PythonFunction, loaded
from .arrays import BallArray
from .balls import Ball, BallContext
from .functions import Flaw
from .precision import ball_of
from .records import Enclosure, Exact, NoEnclosure, Obstacle
from .steps import steps_vanish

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
        f = self.evaluated(ctx, box, slopes)
        if has_only_steps(ctx):
            # Only the way in which f was computed can show that its steps vanish.
            ctx = BallContext(keeps_origins=True)
            f = self.evaluated(ctx, box, slopes)
        self.work += ctx.work

        if obstacle := self.obstacle_met(ctx):
            raise NoEnclosure(obstacle)
        if len(f) != len(box):
            raise NoEnclosure(Obstacle.OPAQUE)
        is_continuous = not ctx.flaws
        if has_only_steps(ctx):
            is_continuous = steps_vanish([ball.origin for ball in f])
        return Enclosure([ball.value for ball in f], rows=[ball.slopes for ball in f], is_continuous=is_continuous)

    def evaluated(self, ctx: BallContext, box: Box, slopes: bool) -> list[Ball]:
        """The balls of f over a box. If the equations fail there are none, and the context has the obstacle."""
        x = [ctx.unknown(j, side, slopes) for j, side in enumerate(box)]
        try:
            return [ctx.convert(value) for value in self.residuals(ctx, x)]
        except Exception:  # a user's function may refuse balls with any error
            ctx.obstacle = ctx.obstacle or Obstacle.OPAQUE
            return []

    def obstacle_met(self, ctx: BallContext) -> Obstacle | None:
        """What keeps an evaluation in this context from enclosing f, if anything does."""
        # Where an operation has no value, typed equations have none. A program may catch the error and go on.
        leaves_domain = ctx.obstacle is Obstacle.UNDEFINED or Flaw.EDGE in ctx.flaws
        if leaves_domain and not isinstance(self.problem.bind, Equations):
            return Obstacle.SINGULAR
        return ctx.obstacle

    def residuals(self, ctx: BallContext, x: list[Ball]) -> Sequence[Ball]:
        bind = self.problem.bind
        g = ctx.one if self.g is None else ctx.constant("parameter", ball_of(self.g))
        if isinstance(bind, Equations):
            evaluator = BallEvaluator(bind, ctx)
            return [evaluator.run(program, g, x) for program in bind.programs]
        if isinstance(bind, PythonEquations):
            return values_of(bind.fun, ctx, x)
        system = bind(ctx)
        if self.g is not None and system.pg:
            return system.pg(g, x)
        return system(x)


def has_only_steps(ctx: BallContext) -> bool:
    """Whether an evaluation met the step of a sign, and nothing else that was amiss."""
    return ctx.flaws == {Flaw.STEP} and not ctx.obstacle


def values_of(function: PythonFunction, ctx: BallContext, x: list[Ball]) -> list[Ball]:
    """A user's function of x, which it gets as an array if it took one in the run."""
    if function.tells_numbers_apart:
        ctx.stop(Obstacle.OPAQUE)
    given = function.form._replace(of_floats=False).of(x, function.shape)
    if function.form.is_array:
        given = given.view(BallArray)
    return loaded(ctx, function.function(given))
