"""Whether a user's function is the same function on our numbers as on floats.

The function is what it computes on an array of float64, as in SciPy. The run gives it machine numbers, and the proof
gives it balls, and it can tell: a masked array may lose its mask, a comparison gives Python's bool and not NumPy's,
and so on. Nothing here lists such ways. The values themselves are compared.
"""

from collections.abc import Sequence
from contextlib import suppress

from ..machines import Context, machine
from ..support.magnitudes import Rational, exact, fits_float
from .proof.rounding import float_enclosure
from .python_equations import PythonEquations, PythonFunction

Floats = list[float]

# Where balls cannot show how far rounding may move f, it is computed on these, at a point that is moved a little.
ROUGHER_MACHINES = ("p44-floor", "p44-ceiling", "p41-floor", "p41-ceiling")
NUDGE = 2.0**-40


def turn_to_floats(equations: PythonEquations, points: Sequence[Sequence[Rational]]) -> bool:
    """Keep each function to floats if it differs from them at a point, or where it failed. Tell whether any did."""
    has_turned = False
    for function in equations.functions.values():
        if function.tells_numbers_apart:
            continue
        faults = [function.first_fault] if function.first_fault else []
        if not all(agrees_with_floats(function, x) for x in [*points, *faults]):
            function.keep_to_floats()
            has_turned = True
    return has_turned


def agrees_with_floats(function: PythonFunction, x: Sequence[Rational]) -> bool:
    """Whether nothing, at the float that is nearest to x, shows that we compute another function."""
    if not all(map(fits_float, x)):
        return True
    point = [float(exact(value)) for value in x]
    try:
        reference = function.on_floats(point)
    except Exception:  # it was written for machine numbers alone, so they give its only meaning
        function.takes_floats = False
        return True
    if function.on_floats(point) != reference:  # it has noise, or a memory
        return False
    balls = float_enclosure(function, point)
    if balls:  # where they cannot pass, they prove nothing either
        again = float_enclosure(function, point)
        has_faint_noise = again is None or again.constants != balls.constants
        if has_faint_noise or not balls.hold(reference):
            return False
    if function.form.of_floats:
        return True
    try:
        ours = values_on(machine("binary64"), function, point)
    except OverflowError:  # where floats go on with infinity, a machine stops, and that is its arithmetic
        return True
    except ArithmeticError:
        return reference is None
    if reference is None or len(ours) != len(reference):
        return False
    return (balls is not None and balls.hold(ours)) or differ_by_rounding(function, point, ours, reference)


def differ_by_rounding(function: PythonFunction, point: Floats, ours: Floats, reference: Floats) -> bool:
    """Whether some rougher arithmetic moves each of our values at least as far as the reference is from it."""
    gaps = [abs(a - b) for a, b in zip(ours, reference)]
    for index, name in enumerate(ROUGHER_MACHINES):
        if not any(gaps):
            break
        nearby = [value + NUDGE * value * (-1) ** (j + index) for j, value in enumerate(point)]
        with suppress(ArithmeticError):
            rougher = values_on(machine(name), function, nearby)
            gaps = [0 if gap <= abs(a - b) else gap for gap, a, b in zip(gaps, ours, rougher)]
    return not any(gaps)


def values_on(ctx: Context, function: PythonFunction, point: Floats) -> Floats:
    return [float(value) for value in function(ctx, [ctx.mpf(value) for value in point])]
