"""findroot. What counts as a root depends on neither the size of x nor that of f."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from mpmath.ctx_base import StandardBaseContext

from .calculus import NO_VALUE, Function, power_near

RESTARTS = 5
DERIVATIVES = {"df": 1, "d1f": 1, "d2f": 2}


def findroot(
    ctx: Any, f: Any, x0: Any, solver: Any = "secant", tol: Any = None, verify: bool = True, **options: Any
) -> Any:
    """mpmath's findroot. Unless `tol` is given, f must change sign or be down to its own rounding."""
    start = [ctx.convert(x) for x in (x0 if isinstance(x0, list | tuple | ctx.matrix) else [x0])]
    function = (lambda *x: [g(*x) for g in f]) if isinstance(f, list | tuple) else f
    try:
        several = isinstance(function(*start), list | tuple | ctx.matrix)
    except TypeError:  # one unknown, and several starting points
        several = False
    tolerance = 4 * ctx.eps if tol is None else ctx.convert(tol)
    steps = options.pop("maxsteps", 100 + 2 * ctx.prec // 3 if ctx.prec > 53 else 100)

    def residuals(x: Sequence[Any]) -> list[Any]:
        return [ctx.convert(value) for value in (function(*x) if several else [function(x[0])])]

    sizes = [abs(x) or max(map(abs, start)) or ctx.one for x in start] if several else [max(map(abs, start)) or ctx.one]
    candidates: Iterator[list[Any]]
    if several:
        candidates = iter([list(damped_newton(ctx, residuals, ctx.matrix(start), options.get("J"), tolerance, steps))])
    else:
        candidates = scalar_attempts(ctx, function, start, solver, tolerance, {"maxsteps": steps, **options})
    for point in candidates:
        size = ctx.norm(residuals(point), ctx.inf)
        if verify and tol is None:
            root = confirmed(ctx, residuals, point, sizes)
        else:
            root = point if not verify or size <= ctx.sqrt(tolerance) else None
        if root:
            return ctx.matrix(root) if several else root[0]
    raise ValueError(f"could not find a root on {ctx.name}: |f| is still {size:.3g}; try another start")


def scalar_attempts(
    ctx: Any, f: Function, start: list[Any], solver: Any, tolerance: Any, options: dict[str, Any]
) -> Iterator[list[Any]]:
    """mpmath's solvers suppose that x and f are near 1. So each attempt is in the units of the one before's result."""
    size = max(map(abs, start))
    is_moderate = not size or 2.0**-8 < size < 2.0**24
    for attempt in range(RESTARTS):
        unit = ctx.one if is_moderate and not attempt else power_near(ctx, max(map(abs, start)))
        height = power_near(ctx, ctx.convert(f(start[0])))
        height = ctx.one if unit == 1 and 2.0**-8 < height < 2.0**24 else height

        def scaled(g: Function, order: int = 0, unit: Any = unit, height: Any = height) -> Function:
            if unit == height == 1:  # on the CDC 3300, even x * 1 is not x
                return g
            return lambda u: times(ctx, times(ctx, g(times(ctx, u, unit, 1)), height, -1), unit, order)

        given = {key: scaled(each, DERIVATIVES[key]) if key in DERIVATIVES else each for key, each in options.items()}
        try:
            first = [times(ctx, x, unit, -1) for x in start]
            found = StandardBaseContext.findroot(ctx, scaled(f), first, solver, tolerance, verify=False, **given)
        except (ZeroDivisionError, OverflowError):
            if not attempt and (unit, height) == (1, 1):
                raise
            yield start[:1]
            return
        root = times(ctx, found, unit, 1)
        yield [root]
        if not root or (attempt and 0.25 < abs(root / unit) < 4):
            return
        start, solver, options = [root], "secant", {"maxsteps": options["maxsteps"]}


def times(ctx: Any, x: Any, unit: Any, power: int) -> Any:
    """x * unit**power, exactly."""
    return ctx.ldexp(x, (ctx.mag(unit) - 1) * power)


def confirmed(ctx: Any, residuals: Function, x: list[Any], sizes: list[Any]) -> list[Any] | None:
    """The root that x stands for, if it stands for one."""
    snapped = [xj if abs(xj) > size * ctx.sqrt(ctx.eps) else ctx.zero for xj, size in zip(x, sizes)]
    for point in (x, snapped):
        with suppress(*NO_VALUE):
            if is_rounding_noise(ctx, residuals, point, sizes):
                return point
    with suppress(*NO_VALUE):
        if len(x) == 1:
            root = bisected(ctx, lambda u: residuals([u])[0], x[0], max(abs(x[0]), sizes[0]) / 64)
            return None if root is None else [root]
    return None


def bisected(ctx: Any, f: Function, x: Any, reach: Any) -> Any:
    """Where f changes sign near x, unless that is a pole or a jump."""
    step, is_negative = 4 * ctx.eps * (abs(x) or reach * ctx.eps), f(x) < 0
    while not (beyond := [u for u in (x - step, x + step) if (f(u) < 0) != is_negative]):
        step *= 4
        if not 0 < step <= reach:
            return None
    other = beyond[0]
    for _ in range(4 * ctx.prec):
        if (middle := x + (other - x) / 2) in (x, other):
            break
        x, other = (middle, other) if (f(middle) < 0) == is_negative else (x, middle)
    jump = abs(f(x) - f(other))
    for away in (64 * step, reach / 64, reach):
        if any(abs(f(u)) > 8 * jump for u in (x - away, x + away)):
            return min(x, other, key=lambda u: abs(f(u)))
    return None


def is_rounding_noise(ctx: Any, residuals: Function, x: list[Any], sizes: Sequence[Any] | None = None) -> bool:
    """Whether each residual is within a few of the least steps that it can take, and grows away from x."""
    here = residuals(x)
    if not any(here):
        return not is_plateau(ctx, residuals, x)
    least, largest = [ctx.zero] * len(here), [ctx.zero] * len(here)
    for j, xj in enumerate(x):
        size = max(abs(xj), sizes[j] if sizes else ctx.one)
        step, moved = 16 * ctx.eps * (abs(xj) or size * ctx.eps), [False] * len(here)
        while 0 < step <= size / 2:
            seen = []
            for each in (step, -step):
                with suppress(*NO_VALUE):  # a root may lie on the edge of the domain
                    seen.append(residuals([*x[:j], xj + each, *x[j + 1 :]]))
            for i, there in enumerate(zip(*seen)):
                change = max(abs(value - here[i]) for value in there)
                if not moved[i] and change and step <= max(size / 1024, 16 * ctx.eps * size):
                    least[i], moved[i] = max(least[i], change), True
                largest[i] = max(largest[i], *map(abs, there))
            if all(abs(value) <= 2 * low and 8 * abs(value) <= high for value, low, high in zip(here, least, largest)):
                return True
            step *= 8
    return False


def is_plateau(ctx: Any, residuals: Function, x: list[Any]) -> bool:
    """Whether f stays zero as some unknown grows, but not as it shrinks. So does exp(-x), where it underflows."""

    def is_zero(j: int, factor: float) -> bool:
        with suppress(*NO_VALUE):
            return not any(residuals([*x[:j], x[j] * factor, *x[j + 1 :]]))
        return False

    return any(is_zero(j, 1.3) and is_zero(j, 1.7) and not is_zero(j, 2.0**-20) for j in range(len(x)))


def slopes_of(ctx: Any, residuals: Function, x: Any, fx: Any) -> Any:
    """A Jacobian by differences. Each entry takes the least step at which it no longer changes with the step."""
    slopes = ctx.matrix(len(fx), len(x))
    for j in range(len(x)):
        h = power_near(ctx, x[j]) * 2.0 ** -(ctx.prec // 2) if x[j] else ctx.mpf(2.0**-80)
        unsettled, last = set(range(len(fx))), [ctx.zero] * len(fx)
        with suppress(*NO_VALUE):
            while unsettled and h < max(abs(x[j]), ctx.one) * 2.0**40:
                moved = x.copy()
                moved[j] += h
                new = [(a - b) / h for a, b in zip(residuals(moved), fx)]
                for i in [i for i in unsettled if new[i]]:
                    agrees = abs(new[i] - last[i]) <= abs(new[i]) / 8
                    slopes[i, j] = new[i] if agrees or not slopes[i, j] else slopes[i, j]
                    unsettled -= {i} if agrees else set()
                h, last = h * 16, new
    return slopes


def damped_newton(ctx: Any, residuals: Function, x: Any, jacobian: Any, tolerance: Any, steps: int) -> Any:
    """As mpmath's, but with rows and columns scaled, and a halving that ends under directed rounding too."""
    fx = ctx.matrix(residuals(x))
    for _ in range(steps):
        if not any(fx):
            break
        slopes = ctx.matrix(jacobian(*x)) if jacobian else slopes_of(ctx, residuals, x, fx)
        slopes, heights, widths = equilibrated(ctx, slopes, [power_near(ctx, xj) for xj in x])

        def level(values: Any, heights: list[Any] = heights) -> Any:
            return ctx.matrix([times(ctx, value, height, -1) for value, height in zip(values, heights)])

        try:
            step = ctx.matrix([times(ctx, s, width, -1) for s, width in zip(ctx.lu_solve(slopes, level(fx)), widths)])
        except (ZeroDivisionError, ValueError):  # singular, so x is as good as it will get
            break
        for _ in range(ctx.prec):
            with suppress(*NO_VALUE):
                trial = ctx.matrix(residuals(x - step))
                if ctx.norm(level(trial), ctx.inf) < ctx.norm(level(fx), ctx.inf):
                    break
            step /= 2
        else:
            break
        x, fx = x - step, trial
        if all(abs(each) <= tolerance * abs(xj) for each, xj in zip(step, x)):
            break
    return x


def equilibrated(ctx: Any, a: Any, units: Sequence[Any]) -> tuple[Any, list[Any], list[Any]]:
    """The matrix with each row, and then each column, divided by a power of two; and those powers."""
    rows = a.tolist()
    heights = [power_near(ctx, max(abs(value * unit) for value, unit in zip(row, units))) for row in rows]
    rows = [[times(ctx, value, height, -1) for value in row] for row, height in zip(rows, heights)]
    widths = [power_near(ctx, max(map(abs, column))) for column in zip(*rows)]
    return ctx.matrix([[times(ctx, v, width, -1) for v, width in zip(row, widths)] for row in rows]), heights, widths
