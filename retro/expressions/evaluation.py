"""Running compiled equations on a machine, with its own literals, powers and functions."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from algol_ports import System
from algol_ports.run import Context, Real, Vector, number

from .instructions import Argument, Op, StoredProgram, arguments_of, stored

OPERATORS: dict[str, Callable[[Real, Real], Real]] = {
    Op.ADD: operator.add,
    Op.SUBTRACT: operator.sub,
    Op.MULTIPLY: operator.mul,
    Op.DIVIDE: operator.truediv,
    Op.POWER: operator.pow,
}
PYTHON_FUNCTIONS: dict[str, Callable[..., Real]] = {"abs": abs, "min": min, "max": max}  # a context has the rest
# The instructions that push the same value at every evaluation.
FIXED = frozenset({Op.INTEGER, Op.NUMBER, Op.CONSTANT, Op.BUILTIN})
# For the inner loop. In Python 3.11, looking up an enum's member takes longer than a machine's addition.
UNKNOWN = Op.UNKNOWN.value
PARAMETER = Op.PARAMETER.value
NEGATE = Op.NEGATE.value
INTEGER_POWER = Op.INTEGER_POWER.value
CALL = Op.CALL.value
CALL_OF_TWO = Op.CALL_OF_TWO.value


@dataclass(frozen=True)
class Equations:
    """Typed equations, compiled. Calling it with a context gives their System on that machine.

    In its programs, each name has become an unknown, a constant, the parameter or a builtin.
    """

    programs: tuple[StoredProgram, ...]  # one for each equation
    constants: tuple[StoredProgram, ...]
    has_parameter: bool

    def __post_init__(self) -> None:
        # The study's journal knows equations by the repr of these fields, so they hold only plain values.
        object.__setattr__(self, "programs", tuple(map(stored, self.programs)))
        object.__setattr__(self, "constants", tuple(map(stored, self.constants)))

    def __call__(self, ctx: Context) -> System:
        run = Evaluator(self, ctx).run

        def pg(g: Real, x: Vector) -> Vector:
            return [run(program, g, x) for program in self.programs]

        return System(
            f=lambda x: pg(ctx.one, x),
            element=lambda i, x: run(self.programs[i], ctx.one, x),
            pattern=[sorted(set(arguments_of(Op.UNKNOWN, program))) for program in self.programs],
            pg=pg if self.has_parameter else None,
        )


class Evaluator:
    """Runs the programs of some equations on one machine."""

    def __init__(self, equations: Equations, ctx: Context) -> None:
        self.equations = equations
        self.ctx = ctx
        self.constants: Vector = []
        # Each is read when first used, so that a number that the machine cannot hold fails the run, with its cause.
        self.fixed = cache(self.read)

    def read(self, op: str, argument: Argument) -> Real:
        """The value that a fixed instruction pushes."""
        if op == Op.CONSTANT:
            return self.constant(argument)
        if op == Op.BUILTIN:
            return +getattr(self.ctx, argument)  # the sign turns mpmath's lazy constant into a number
        return number(self.ctx, argument)

    def constant(self, index: int) -> Real:
        """A constant's value. They are worked out in order, since each may use those before it."""
        while len(self.constants) <= index:
            definition = self.equations.constants[len(self.constants)]
            self.constants.append(self.run(definition, g=None, x=[]))
        return self.constants[index]

    def function(self, name: str) -> Callable[..., Real]:
        return PYTHON_FUNCTIONS.get(name) or getattr(self.ctx, name)

    def run(self, program: StoredProgram, g: Real, x: Vector) -> Real:
        """A program's value, where the parameter is g and the unknowns are x. The commonest cases come first."""
        stack: Vector = []
        for op, argument in program:
            if op == UNKNOWN:
                stack.append(x[argument])
            elif op in OPERATORS:
                right = stack.pop()
                stack[-1] = OPERATORS[op](stack[-1], right)
            elif op in FIXED:
                stack.append(self.fixed(op, argument))
            elif op == INTEGER_POWER:
                stack[-1] = stack[-1] ** argument
            elif op == CALL:
                stack[-1] = self.function(argument)(stack[-1])
            elif op == NEGATE:
                stack[-1] = -stack[-1]
            elif op == PARAMETER:
                stack.append(g)
            elif op == CALL_OF_TWO:
                right = stack.pop()
                stack[-1] = self.function(argument)(stack[-1], right)
            else:
                raise ValueError(f"cannot run the instruction {op} {argument}")
        return stack[0]
