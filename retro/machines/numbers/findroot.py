"""findroot: it proposes points, by mpmath's solvers or by Newton's method, until one is confirmed as a root."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from mpmath.ctx_base import StandardBaseContext

from .calculus import Function, Machine, MpMatrix, Scalar, largest, power_near, rescaled
from .confirmation import confirmed
from .newton import damped_newton
from .number import Number

Functions = Function | list[Function] | tuple[Function, ...]
Solver = str | type  # one of mpmath's, by name or as a class

ATTEMPTS = 5
DERIVATIVE_ORDERS = {"df": 1, "d1f": 1, "d2f": 2}  # the options by which mpmath takes a derivative


def findroot(
    ctx: Machine,
    f: Functions,
    x0: Scalar | Sequence[Scalar],
    solver: Solver = "secant",
    tol: Scalar | None = None,
    verify: bool = True,
    **options: Any,
) -> Number | MpMatrix:
    """Find a root of one equation or of a system, as mpmath's findroot does, or raise ValueError.

    Unless `tol` is given, f must change sign or be down to its own rounding. So what counts as a root depends on
    neither the size of x nor that of f.
    """
    start = [ctx.convert(x) for x in x0] if is_vector(ctx, x0) else [ctx.convert(x0)]
    function = as_one_function(f)
    is_system = returns_vector(ctx, function, start)
    tolerance = 4 * ctx.eps if tol is None else ctx.convert(tol)
    steps = options.pop("maxsteps", usual_steps(ctx))

    def residuals(x: Iterable[Number]) -> list[Number]:
        values = function(*x) if is_system else [function(*x)]
        return [ctx.convert(value) for value in values]

    candidates: Iterable[list[Number]]
    if is_system:
        sizes = [size_of(ctx, x, start) for x in start]
        candidates = [list(damped_newton(ctx, residuals, ctx.matrix(start), options.get("J"), tolerance, steps))]
    else:
        sizes = [size_of(ctx, ctx.zero, start)]
        attempts = scalar_attempts(ctx, function, start, solver, tolerance, {"maxsteps": steps, **options})
        candidates = ([x] for x in attempts)

    for point in candidates:
        error = ctx.norm(residuals(point), ctx.inf)
        if verify and tol is None:
            root = confirmed(ctx, residuals, point, sizes)
        elif not verify or error <= ctx.sqrt(tolerance):  # mpmath's own test
            root = point
        else:
            root = None
        if root:
            return ctx.matrix(root) if is_system else root[0]
    raise ValueError(f"could not find a root on {ctx.name}: |f| is still {error:.3g}; try another start")


def is_vector(ctx: Machine, value: object) -> bool:
    return isinstance(value, list | tuple | ctx.matrix)


def as_one_function(f: Functions) -> Function:
    """A list of functions becomes one function that returns a list."""
    if isinstance(f, list | tuple):
        return lambda *x: [equation(*x) for equation in f]
    return f


def returns_vector(ctx: Machine, f: Function, start: list[Number]) -> bool:
    try:
        return is_vector(ctx, f(*start))
    except TypeError:  # one unknown, and several starting points
        return False


def usual_steps(ctx: Machine) -> int:
    """How many steps to allow. Near a multiple root each gains only a bit or so, and so a wide machine needs more."""
    return 100 + 2 * ctx.prec // 3 if ctx.prec > 53 else 100


def size_of(ctx: Machine, x: Number, start: list[Number]) -> Number:
    """The scale of an unknown that starts at x. For zero it is that of the whole start, or failing that 1."""
    return abs(x) or largest(start) or ctx.one


def is_moderate(size: Number) -> bool:
    """Whether a size is near enough to 1 for mpmath's solvers."""
    return 2.0**-8 < size < 2.0**24


def scalar_attempts(
    ctx: Machine, f: Function, start: list[Number], solver: Solver, tolerance: Number, options: dict[str, Any]
) -> Iterator[Number]:
    """Propose roots of one equation, each found from the one before.

    mpmath's solvers suppose that x and f are near 1. So an attempt measures both in units of their size at its start.
    """
    size = largest(start)
    needs_no_unit = not size or is_moderate(size)
    for attempt in range(ATTEMPTS):
        is_first = attempt == 0
        x_unit = ctx.one if is_first and needs_no_unit else power_near(ctx, largest(start))
        f_unit = power_near(ctx, ctx.convert(f(start[0])))
        if x_unit == 1 and is_moderate(f_unit):
            f_unit = ctx.one

        scaled_options = dict(options)
        for name, order in DERIVATIVE_ORDERS.items():
            if name in options:
                scaled_options[name] = in_units(ctx, options[name], x_unit, f_unit, order)
        try:
            scaled_start = [rescaled(ctx, x, x_unit, -1) for x in start]
            scaled_f = in_units(ctx, f, x_unit, f_unit)
            found = StandardBaseContext.findroot(
                ctx, scaled_f, scaled_start, solver, tolerance, verify=False, **scaled_options
            )
        except (ZeroDivisionError, OverflowError):
            if is_first and x_unit == 1 and f_unit == 1:  # the fault owes nothing to our scaling
                raise
            yield start[0]
            return

        root = rescaled(ctx, found, x_unit, 1)
        yield root
        if not root:
            return
        if not is_first and 0.25 < abs(root / x_unit) < 4:  # the unit was right, so another attempt would be no better
            return
        start, solver, options = [root], "secant", {"maxsteps": options["maxsteps"]}


def in_units(ctx: Machine, f: Function, x_unit: Number, f_unit: Number, order: int = 0) -> Function:
    """A function, or a derivative of some order, with its argument and its value measured in these units."""
    if x_unit == f_unit == 1:  # on the CDC 3300, even x * 1 is not x
        return f

    def scaled(u: Number) -> Number:
        x = rescaled(ctx, u, x_unit, 1)
        value = rescaled(ctx, f(x), f_unit, -1)
        return rescaled(ctx, value, x_unit, order)

    return scaled
