"""Running parsed equations on a machine, with its own literals, powers and functions."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from algol_ports import System
from algol_ports.run import Context, Real, Vector, number

from .parser import Instruction

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": operator.pow}


@dataclass(frozen=True)
class Equations:
    """Programs in which each name has become an unknown, a constant, the parameter or a builtin."""

    programs: tuple[tuple[Instruction, ...], ...]
    constants: tuple[tuple[Instruction, ...], ...]
    has_parameter: bool

    def __call__(self, ctx: Context) -> System:
        constants: Vector = []

        @cache  # read when first used, so that a number that the machine cannot hold fails the run, with its cause
        def fixed(kind: str, value: object) -> Real:
            if kind == "builtin":
                return +getattr(ctx, str(value))
            return number(ctx, value)

        def run(program: Sequence[Instruction], g: Real, x: Vector) -> Real:
            stack: Vector = []
            for kind, value in program:
                if kind == "unknown":
                    stack.append(x[value])
                elif kind in OPERATORS:
                    right = stack.pop()
                    stack[-1] = OPERATORS[kind](stack[-1], right)
                elif kind == "integer power":
                    stack[-1] = stack[-1] ** value
                elif kind == "negate":
                    stack[-1] = -stack[-1]
                elif kind == "call":
                    stack[-1] = abs(stack[-1]) if value == "abs" else getattr(ctx, value)(stack[-1])
                elif kind == "constant":
                    while len(constants) <= value:  # each refers only to earlier ones
                        constants.append(run(self.constants[len(constants)], None, []))
                    stack.append(constants[value])
                else:
                    stack.append(g if kind == "parameter" else fixed(kind, value))
            return stack[0]

        def pg(g: Real, x: Vector) -> Vector:
            return [run(program, g, x) for program in self.programs]

        return System(
            f=lambda x: pg(ctx.one, x),
            element=lambda i, x: run(self.programs[i], ctx.one, x),
            pattern=[sorted({value for kind, value in program if kind == "unknown"}) for program in self.programs],
            pg=pg if self.has_parameter else None,
        )
