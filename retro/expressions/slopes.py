"""The exact gradient of a typed equation, by the chain rule run backwards. It costs a few evaluations, for any n.

A first pass evaluates the equation, and notes how each value depends on its operands. A second pass goes back from
the result to the unknowns, and multiplies those slopes together.
"""

from collections.abc import Callable

from algol_ports.run import Context, Real, Vector

from .evaluation import FIXED, OPERATORS, Evaluator
from .instructions import Argument, Op, StoredProgram

Derivative = Callable[..., Real]
# How a value depends on the variables. It is None for a constant, and the index for a variable itself.
# For the result of an operation, it lists each operand that varies, with the result's slope by that operand.
Dependence = int | list[tuple["Dependence", Real]] | None
Traced = tuple[Real, Dependence]  # a value on the stack

# The derivative of v = function(u).
DERIVATIVES: dict[str, Derivative] = {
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
# The derivatives of v = operation(a, b), by a and by b.
PARTIALS: dict[str, tuple[Derivative, Derivative]] = {
    Op.ADD: (lambda ctx, a, b, v: 1, lambda ctx, a, b, v: 1),
    Op.SUBTRACT: (lambda ctx, a, b, v: 1, lambda ctx, a, b, v: -1),
    Op.MULTIPLY: (lambda ctx, a, b, v: b, lambda ctx, a, b, v: a),
    Op.DIVIDE: (lambda ctx, a, b, v: 1 / b, lambda ctx, a, b, v: -v / b),
    Op.POWER: (lambda ctx, a, b, v: b * a ** (b - 1), lambda ctx, a, b, v: v * ctx.ln(a) if v else v),
    "atan2": (lambda ctx, a, b, v: b / (a * a + b * b), lambda ctx, a, b, v: -a / (a * a + b * b)),
    "hypot": (lambda ctx, a, b, v: a / v, lambda ctx, a, b, v: b / v),
    "min": (lambda ctx, a, b, v: 1 if v == a else 0, lambda ctx, a, b, v: 0 if v == a else 1),
    "max": (lambda ctx, a, b, v: 1 if v == a else 0, lambda ctx, a, b, v: 0 if v == a else 1),
}


def linearise(evaluator: Evaluator, program: StoredProgram, g: Real, x: Vector) -> tuple[Real, dict[int, Real]]:
    """An equation's value, and its slope by each unknown that occurs. The parameter's index follows the unknowns'."""
    ctx = evaluator.ctx
    stack: list[Traced] = []
    for op, argument in program:
        if op in OPERATORS:
            right = stack.pop()
            stack[-1] = of_two(ctx, OPERATORS[op], PARTIALS[op], stack[-1], right)
        elif op in FIXED:
            stack.append((evaluator.fixed(op, argument), None))
        elif op == Op.UNKNOWN:
            stack.append((x[argument], argument))
        elif op == Op.PARAMETER:
            stack.append((g, len(x)))
        elif op == Op.CALL_OF_TWO:
            right = stack.pop()
            stack[-1] = of_two(ctx, evaluator.function(argument), PARTIALS[argument], stack[-1], right)
        else:
            stack[-1] = of_one(evaluator, op, argument, stack[-1])
    value, dependence = stack[0]
    return value, gradient(dependence, ctx.one)


def of_one(evaluator: Evaluator, op: str, argument: Argument, operand: Traced) -> Traced:
    """Apply a sign, an integer power or a function of one argument."""
    u, dependence = operand
    if op == Op.NEGATE:
        v, slope = -u, -1
    elif op == Op.INTEGER_POWER:
        v = u**argument
        slope = argument * u ** (argument - 1) if argument else 0
    else:
        v = evaluator.function(argument)(u)
        slope = 0 if dependence is None else slope_at(evaluator.ctx, DERIVATIVES[argument], u, v)
    if dependence is None:
        return v, None
    return v, [(dependence, slope)]


def of_two(
    ctx: Context, operation: Callable[..., Real], partials: tuple[Derivative, Derivative], left: Traced, right: Traced
) -> Traced:
    """Apply an operator or a function of two arguments."""
    (a, a_dependence), (b, b_dependence) = left, right
    by_a, by_b = partials
    v = operation(a, b)
    varying: list[tuple[Dependence, Real]] = []
    if a_dependence is not None:
        varying.append((a_dependence, slope_at(ctx, by_a, a, b, v)))
    if b_dependence is not None:
        varying.append((b_dependence, slope_at(ctx, by_b, a, b, v)))
    return v, varying or None


def slope_at(ctx: Context, derivative: Derivative, *values: Real) -> Real:
    try:
        return derivative(ctx, *values)
    except ZeroDivisionError:  # a vertical tangent, as of sqrt at 0
        return 1 / ctx.eps


def gradient(result: Dependence, one: Real) -> dict[int, Real]:
    """The slope by each variable: the sum, over every way down to it, of the product of the slopes on the way."""
    slopes: dict[int, Real] = {}
    waiting = [(result, one)]
    while waiting:
        dependence, weight = waiting.pop()
        if isinstance(dependence, int):
            slopes[dependence] = slopes[dependence] + weight if dependence in slopes else weight
        elif dependence is not None:
            for operand, slope in dependence:
                is_plain_one = type(slope) is int and slope == 1  # as in every sum, which so needs no product
                waiting.append((operand, weight if is_plain_one else weight * slope))
    return slopes
