"""The exact gradient of a typed equation, by the chain rule run backwards. It costs a few evaluations, for any n."""

from collections.abc import Callable, Sequence
from typing import Any

from algol_ports.run import Real, Vector

from .evaluation import OPERATORS, Evaluator
from .parser import Instruction

# Of a function's argument u, or an operator's operands a and b, and of its value v.
DERIVATIVES: dict[str, Callable[..., Real]] = {
    "sqrt": lambda ctx, u, v: 0.5 / v,
    "exp": lambda ctx, u, v: v,
    "ln": lambda ctx, u, v: 1 / u,
    "log10": lambda ctx, u, v: 1 / (u * ctx.ln(10)),
    "sin": lambda ctx, u, v: ctx.cos(u),
    "cos": lambda ctx, u, v: -ctx.sin(u),
    "tan": lambda ctx, u, v: 1 + v * v,
    "atan": lambda ctx, u, v: 1 / (1 + u * u),
    "abs": lambda ctx, u, v: -1 if u < 0 else 1,
    "sign": lambda ctx, u, v: 0,
    "sinh": lambda ctx, u, v: ctx.cosh(u),
    "cosh": lambda ctx, u, v: ctx.sinh(u),
    "tanh": lambda ctx, u, v: 1 - v * v,
    "asin": lambda ctx, u, v: 1 / ctx.sqrt(1 - u * u),
    "acos": lambda ctx, u, v: -1 / ctx.sqrt(1 - u * u),
    "asinh": lambda ctx, u, v: 1 / ctx.cosh(v),
    "acosh": lambda ctx, u, v: 1 / ctx.sinh(v),
    "atanh": lambda ctx, u, v: 1 / (1 - u * u),
}
PARTIALS: dict[str, tuple[Callable[..., Real], Callable[..., Real]]] = {
    "+": (lambda ctx, a, b, v: 1, lambda ctx, a, b, v: 1),
    "-": (lambda ctx, a, b, v: 1, lambda ctx, a, b, v: -1),
    "*": (lambda ctx, a, b, v: b, lambda ctx, a, b, v: a),
    "/": (lambda ctx, a, b, v: 1 / b, lambda ctx, a, b, v: -v / b),
    "^": (lambda ctx, a, b, v: b * a ** (b - 1), lambda ctx, a, b, v: v and v * ctx.ln(a)),
    "atan2": (lambda ctx, a, b, v: b / (a * a + b * b), lambda ctx, a, b, v: -a / (a * a + b * b)),
    "hypot": (lambda ctx, a, b, v: a / v, lambda ctx, a, b, v: b / v),
    **dict.fromkeys(("min", "max"), (lambda ctx, a, b, v: int(v == a), lambda ctx, a, b, v: int(v != a))),
}
Node = Any  # None for a constant, a variable's index, or a list of operands' nodes, each with its partial derivative


def linearise(evaluator: Evaluator, program: Sequence[Instruction], g: Real, x: Vector) -> tuple[Real, dict[int, Real]]:
    """The value, and the slope for each unknown that occurs. The parameter comes after the unknowns."""
    ctx = evaluator.ctx
    stack: list[tuple[Real, Node]] = []

    def local(derivative: Callable[..., Real], *values: Real) -> Real:
        try:
            return derivative(ctx, *values)
        except ZeroDivisionError:  # a vertical tangent, as of sqrt at 0
            return 1 / ctx.eps

    for kind, value in program:
        if kind in OPERATORS or kind == "call of two":
            (b, right), (a, left) = stack.pop(), stack.pop()
            v = (OPERATORS.get(kind) or evaluator.function(value))(a, b)
            sides = zip((left, right), PARTIALS[value or kind])
            stack.append((v, [(node, local(partial, a, b, v)) for node, partial in sides if node is not None] or None))
        elif kind in ("integer power", "negate", "call"):
            u, node = stack.pop()
            if kind == "call":
                v = evaluator.function(value)(u)
                slope = node is not None and local(DERIVATIVES[value], u, v)
            else:
                v, slope = (-u, -1) if kind == "negate" else (u**value, value and value * u ** (value - 1))
            stack.append((v, None if node is None else [(node, slope)]))
        elif kind in ("unknown", "parameter"):
            stack.append((x[value], value) if kind == "unknown" else (g, len(x)))
        else:
            stack.append((evaluator.fixed(kind, value), None))
    return stack[0][0], gathered(stack[0][1], ctx.one)


def gathered(top: Node, one: Real) -> dict[int, Real]:
    slopes: dict[int, Real] = {}
    waiting = [] if top is None else [(top, one)]
    while waiting:
        node, weight = waiting.pop()
        if isinstance(node, int):
            slopes[node] = slopes[node] + weight if node in slopes else weight
        else:
            waiting += [(each, weight if type(slope) is int and slope == 1 else weight * slope) for each, slope in node]
    return slopes
