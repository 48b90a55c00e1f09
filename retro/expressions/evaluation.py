"""Running parsed equations on a machine, with its own literals, powers and functions."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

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
        run = Evaluator(self, ctx).run

        def pg(g: Real, x: Vector) -> Vector:
            return [run(program, g, x) for program in self.programs]

        return System(
            f=lambda x: pg(ctx.one, x),
            element=lambda i, x: run(self.programs[i], ctx.one, x),
            pattern=[sorted({value for kind, value in program if kind == "unknown"}) for program in self.programs],
            pg=pg if self.has_parameter else None,
        )


class Evaluator:
    def __init__(self, equations: Equations, ctx: Context) -> None:
        self.equations, self.ctx = equations, ctx
        self.constants: Vector = []
        # Each is read when first used, so that a number that the machine cannot hold fails the run, with its cause.
        self.fixed = cache(self.read)

    def read(self, kind: str, value: Any) -> Real:
        if kind == "constant":
            while len(self.constants) <= value:  # each refers only to earlier ones
                self.constants.append(self.run(self.equations.constants[len(self.constants)], None, []))
            return self.constants[value]
        return +getattr(self.ctx, value) if kind == "builtin" else number(self.ctx, value)

    def function(self, name: str) -> Callable[..., Real]:
        return {"abs": abs, "min": min, "max": max}.get(name) or getattr(self.ctx, name)  # type: ignore[return-value]

    def run(self, program: Sequence[Instruction], g: Real, x: Vector) -> Real:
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
                stack[-1] = self.function(value)(stack[-1])
            elif kind == "call of two":
                right = stack.pop()
                stack[-1] = self.function(value)(stack[-1], right)
            else:
                stack.append(g if kind == "parameter" else self.fixed(kind, value))
        return stack[0]
