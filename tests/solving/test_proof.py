"""Enclosures and proofs, against mpmath at a far higher precision and against roots that are known exactly."""

import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction
from random import Random

import flint
import numpy as np
import pytest
from helpers import EFFORT
from mpmath import MPContext

from retro.expressions.equations import build_problem
from retro.expressions.functions import CALLABLE, OF_TWO, OF_TWO_OR_MORE
from retro.problems import STANDARD, Problem, broyden, families, sen
from retro.solving.proof import Interval, NoEnclosure, Obstacle, Theorem, enclose, has_no_root, prove
from retro.solving.proof.precision import interval_of
from retro.solving.python_equations import PythonEquations, PythonFunction

mp = MPContext()
mp.prec = 700
TENTH = Fraction(1, 10)


def typed(*equations, **options):
    return build_problem(equations, [1] * len(equations), **options)


def python(function, n=1):
    return Problem("fun", ("1",) * n, PythonEquations(PythonFunction(function, (n,)), jac=None))


def about(x, radius):
    return [Interval(Fraction(value) - Fraction(radius), Fraction(value) + Fraction(radius)) for value in x]


def wide(value):
    value = Fraction(value)
    return mp.mpf(value.numerator) / value.denominator


def holds(interval, value, slack=0):
    return wide(interval.low) - slack <= value <= wide(interval.high) + slack


def assert_proves(problem, x, root, g=None, within=1e-12):
    """The proof from x gives a narrow box that holds the true root."""
    proof = prove(problem, g, x)
    for side, value in zip(proof.box, root, strict=True):
        value = value if isinstance(value, mp.mpf) else wide(value)
        assert holds(side, value)
        assert wide(side.high - side.low) <= within * (abs(value) or 1)
    return proof


# Enclosures

NAMES = sorted(set(CALLABLE.values()))
TRUE = {name: getattr(mp, name, None) for name in NAMES} | {"abs": abs, "min": min, "max": max, "pow": mp.power}


def real(value):
    if not isinstance(value, mp.mpf) or not abs(value) < 1e100:
        raise ArithmeticError
    return value


def expression(random, depth):
    """A random expression in x and y, as text and as a function that mpmath works out."""
    if depth == 0:
        text = random.choice(["x", "x", "y", "y", "0.1", "1", "2.5", "pi"])
        return text, lambda x, y: {"x": x, "y": y, "pi": +mp.pi}[text] if text.isalpha() else mp.mpf(text)
    (a, f), (b, g) = expression(random, depth - 1), expression(random, random.randrange(depth))
    name = random.choice([*NAMES, *"++--**//", "whole power", "closed step"])
    if name == "whole power":
        n = random.randint(-3, 4)
        return f"({a})^({n})", lambda x, y: real(f(x, y) ** n)
    if name == "closed step":
        return f"(sign({a})*({b})*abs({a}))", lambda x, y: real(f(x, y) * g(x, y))
    if name in "+-*/":
        operation = {"+": mp.fadd, "-": mp.fsub, "*": mp.fmul, "/": mp.fdiv}[name]
        return f"({a} {name} {b})", lambda x, y: real(operation(f(x, y), g(x, y)))
    if name in OF_TWO + OF_TWO_OR_MORE:
        return f"{name}({a}, {b})", lambda x, y: real(TRUE[name](f(x, y), g(x, y)))
    return f"{name}({a})", lambda x, y: real(TRUE[name](f(x, y)))


def test_enclosures_hold_the_true_values_and_the_slope_of_every_chord():
    random, chords = Random(1), 0
    for _ in range(300 * EFFORT):
        text, f = expression(random, random.randint(1, 3))
        middle = [Fraction(random.choice([0, 0, 8, -8, random.randint(-30, 30)]), 8) for _ in "xy"]
        box = about(middle, random.choice([2, 0.25, 2**-10, 2**-70]))
        points = [[wide(random.choice([*side, side.middle])) for side in box] for _ in range(4)]
        values = {}
        for point in points:
            with suppress(ArithmeticError):
                values[tuple(point)] = f(*point)
        try:
            enclosure = enclose(typed(text, "x + y"), None, box, bits=100, slopes=True)
            bounds = interval_of(enclosure.values[0])
        except NoEnclosure as error:
            assert error.obstacle is Obstacle.SINGULAR or (error.obstacle is Obstacle.UNDEFINED and not values), text
            continue
        except OverflowError:
            continue
        assert all(holds(bounds, value, slack=1e-150) for value in values.values()), text
        slopes = enclosure.rows[0]
        if enclosure.is_continuous and all(abs(slope) < 1e50 for slope in slopes.values()) and values:
            (first, at_first), *others = values.items()
            for point, value in others:
                rise = sum((slope * flint.arb(point[j] - first[j]) for j, slope in slopes.items()), flint.arb(0))
                assert holds(interval_of(rise), value - at_first, slack=1e-150), text
                chords += 1
    assert chords > 250


@pytest.mark.parametrize(
    "text", ["sqrt(x)", "x^1.5", "asin(x + 1)", "acosh(x + 1)", "sign(x)", "atan2(x, -1)", "sign(x)*abs(x - 0.01)"]
)
def test_an_edge_or_a_jump_in_the_box_is_noticed(text):
    assert not enclose(typed(text), None, about([0], TENTH)).is_continuous


@pytest.mark.parametrize("text", ["atan(1/x)", "0*ln(x)", "sin(x^-2)", "tanh(tan(x + pi/2))", "(x - 1)^(x + 2)"])
def test_a_bounded_function_does_not_hide_a_pole(text):
    with pytest.raises(NoEnclosure):
        enclose(typed(text), None, about([0], TENTH))


def test_a_zero_is_exact_only_without_rounding():
    assert enclose(typed("x^2", "x + y = 1"), None, [0, 1]).is_zero
    assert not enclose(typed("tanh(x) = 1"), None, [1485]).is_zero
    assert not enclose(typed("exp(-x)"), None, [1e300]).is_zero


# Proofs


@pytest.mark.parametrize("name", [name for name in NAMES if name != "sign"])
def test_a_simple_root_of_every_function_is_proved(name):
    arguments = ["1.3" if name == "acosh" else "0.3"]
    if name in OF_TWO + OF_TWO_OR_MORE:
        arguments.append("0.7" if name == "min" else "0.2")
    call = f"{name}({', '.join(['x', *arguments[1:]])})"
    problem = typed(f"{call} = y", f"y = {name}({', '.join(arguments)})")
    root = [mp.mpf(arguments[0]), TRUE[name](*map(mp.mpf, arguments))]
    assert_proves(problem, list(map(float, root)), root, within=1e-25)


def test_roots_are_proved_at_any_scale_and_rootless_twins_never():
    random = Random(2)
    for _ in range(12 * EFFORT):
        n, reach = random.randint(2, 4), random.choice([0, 15, 320])
        powers = [random.randint(-reach, reach) for _ in range(n)]
        root = [random.choice([0, 3, -7]) for _ in range(n)]
        terms = [f"(x{j}/1e{powers[j]} - ({root[j]})/10)" for j in range(n)]
        sums = [
            " + ".join(f"({random.randint(-3, 3) + 20 * (i == j)})*sinh{terms[j]}" for j in range(n)) for i in range(n)
        ]
        equations = [f"1e{random.randint(-reach, reach)}*({text})" for text in sums]
        x = [(value * TENTH + TENTH**20) * Fraction(10) ** power for value, power in zip(root, powers)]
        proof = prove(typed(*equations), None, x)
        for side, error, value, power in zip(proof.box, proof.errors(x), root, powers):
            assert side.low <= value * TENTH * Fraction(10) ** power <= side.high
            assert 1 <= error / Fraction(10) ** (power - 20) < 1.001
        assert not has_no_root(typed(*equations), None, proof.box)
        assert not prove(typed(*equations[:-1], f"{sums[0]} = 1e-{random.randint(0, 200)}"), None, x)


@pytest.mark.parametrize(
    ("equations", "root"),
    [
        (["x + y = 0.2", "x + (1 + 1e-90)*y = 0.2 + 1e-91"], [TENTH, TENTH]),
        (["(x + 1e200) - 1e200 = 0.1", "y"], [TENTH, 0]),
        (["max(x, 10*x) + y = x^2", "y + x*y"], [0, 0]),
        (["abs(x - 0.1) + 2*x = y", "min(y, 0.2) + y = 0.4"], [TENTH, 2 * TENTH]),
        (["sign(x - 0.1)*(x - 0.1)^2 + x = y", "y = 0.1"], [TENTH, TENTH]),
        (["atan2(y, x) = pi/2", "hypot(x, y) = 0.1"], [0, TENTH]),
        (["x^(4/2) = 0.01", "y^-3 = -1000"], [-TENTH, -TENTH]),
    ],
)
def test_awkward_simple_roots_are_proved(equations, root):
    assert_proves(typed(*equations), list(map(float, root)), root)


@pytest.mark.parametrize(
    ("text", "x", "root"),
    [
        ("(x - 0.1)^3", 0.1, TENTH),
        ("sin(x) - x", 1e-60, 0),
        ("x^5", 0, 0),
        ("sign(x - 0.1)*abs(x - 0.1)^(1/3)", 0.1, TENTH),
        ("-2*sqrt(abs(x))*sign(x)", 1e-30, 0),
    ],
)
def test_a_change_of_sign_proves_a_root_that_has_no_useful_slope(text, x, root):
    assert assert_proves(typed(text), [x], [root]).theorem is Theorem.SIGN_CHANGE


@pytest.mark.parametrize(
    ("equations", "x"),
    [
        (["x + y = 1", "x + y = 2"], [1.7e36, -1.7e36]),
        (["x*y = 1", "1e8*y"], [1e40, 1e-40]),
        (["tanh(x) = 1"], [1485]),
        (["1/(1 + exp(-x)) = 1"], [2972]),
        (["x^2 + 1e-300"], [1e-200]),
        (["tan(x)"], [math.pi / 2]),
        (["atan(1/(x - 0.1))"], [0.1]),
        (["x + sign(x - 0.1)*1e-40 = 0.1 + 1e-41"], [0.1]),
        (["sign(x)*abs(x - 1e-70) + 1e-80"], [1e-90]),
        (["atan2(x, -1)"], [1e-30]),
        (["x + 0*sqrt(x - 1e-90)"], [1e-80]),
        (["x^2/x"], [1e-30]),
        (["x + 0*sqrt(x^2 - 1e-200)"], [1e-30]),
    ],
)
def test_nothing_is_proved_without_a_root(equations, x):
    assert prove(typed(*equations), None, x) is None


def test_constants_and_the_parameter_are_the_decimals_typed():
    problem = typed("x = g*c", constants={"c": "0.1*3"}, parameter="g")
    assert_proves(problem, [0.21], [Fraction(21, 100)], g="0.7", within=1e-50)
    assert_proves(problem, [0.3], [3 * TENTH], within=1e-50)


def test_built_in_equations_are_proved():
    assert_proves(STANDARD["gulf"], [50.0001, 25, 1.5], [50, 25, 1.5], within=1e-3)
    assert_proves(STANDARD["helical-valley"], [1, 1e-20, 0], [1, 0, 0])
    assert_proves(sen.cubic(1, 1, 1), [15, -2], [15, -2], g="0")
    for name in families.KINDS:
        problem = families.planted(name, 1, seed=0)
        root, _ = problem.bind.root()
        assert_proves(problem, root, root)


def test_a_long_band_is_proved():
    n, x = 210, -np.ones(210)
    for _ in range(6):
        f = (3 - x / 2) * x + 1 - np.append(0, x[:-1]) - 2 * np.append(x[1:], 0)
        x -= np.linalg.solve(np.diag(3 - x) - np.eye(n, k=-1) - 2 * np.eye(n, k=1), f)
    proof = prove(broyden.type1(n, "0.5"), None, x)
    assert max(proof.errors(x)) < 1e-14
    assert float(proof.box[n // 2].middle) == pytest.approx(-math.sqrt(2), abs=1e-9)  # far from the ends, x² = 2


# Python functions


def test_a_float_is_uncertain_in_its_last_place():
    lines = python(lambda x: [x[0] + x[1] - 0.1, 3 * x[0] - x[1] - 0.3], n=2)
    assert_proves(lines, [0.1, 1e-17], [TENTH, 0], within=1e-14)
    square = python(lambda x: x * x - 1.4 * x + 0.49)
    assert prove(square, None, [0.7]) is None
    assert not has_no_root(square, None, about([0.7], 0.01))


def in_place(x):
    f = np.zeros_like(x)
    f += x
    f[1:] *= np.float64(2)
    return f - [1, 4]


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.array([[2.0, 0.1], [1, 3]]) @ x - [2.2, 7],
        lambda x: [np.sum(x**2.0) - 5, np.prod(x) - 2],
        lambda x: [np.linalg.norm(x) ** 2 - 5, np.dot(x, [1, -1]) + 1],
        lambda x: np.log1p(np.expm1(x)) - np.arange(1, 3),
        lambda x: np.arctan(np.tan(np.array([x[0] - 1, x[1] - 2]))),
        lambda x: np.maximum(x - [1, 2], 3 * (x - [1, 2])),
        lambda x: np.where(x > 1.5, x - 2, np.abs(x) - 1),
        lambda x: [np.cbrt(4 * x[1]) - 2, x[0] - 1 if x[0] > 0 else 5],
        lambda x: [np.hypot(3 * x[0], 4) - 5, np.max(x) - 2 ** x[0]],
        lambda x: x - [Fraction(1), 2] if np.isscalar(x[0]) else x,
        in_place,
    ],
)
def test_intervals_pass_through_numpy(function):
    assert_proves(python(function, n=2), [1 + 1e-14, 2], [1, 2])


def swallowing(x):
    try:
        return math.exp(x[0])
    except Exception:
        return x[0]


def patched_domain(x):
    try:
        return np.sqrt(x[0]) + 1
    except ArithmeticError:
        return 0


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x[0] + 1e-30 if x[0] >= 0 else x[0] - 1e-30,
        lambda x: 1 if x[0] == 0 else x[0],
        lambda x: x[0] if x[0] else 1,
        lambda x: np.where(x > 0, 1, -1),
        lambda x: x + np.floor(x) + 0.5,
        lambda x: x + x % 1 - 0.5 - np.sign(x) * 2,
        lambda x: x + math.exp(x[0]) - x,
        swallowing,
    ],
)
def test_what_the_box_does_not_decide_ends_the_proof(function):
    assert prove(python(function), None, [1e-40]) is None


def test_a_function_may_have_a_root_where_an_operation_has_no_value():
    assert has_no_root(typed("sqrt(x) + 1"), None, about([0], 1))
    assert not has_no_root(python(patched_domain), None, about([0], 1))


# No root


@pytest.mark.parametrize(
    ("equations", "x", "radius"),
    [
        (["x + y = 1", "x + y = 2"], [1e36, -1e36], 1e35),
        (["1e15*(x + y - 1)", "1e-15*(x + y - 1.000001)"], [0, 1], 5),
        (["x^2 + y^2 = 1", "x + y = 1.5"], [0.7, 0.7], 0.5),
        (["x^2 - 2*x + 1.000001"], [1], 0.1),
        (["exp(x)"], [-700], 35),
        (["sign(x)*0.5 + 1"], [0], 1),
    ],
)
def test_a_box_is_shown_to_hold_no_root(equations, x, radius):
    assert has_no_root(typed(*equations), None, about(x, radius))


def test_a_box_with_a_root_is_never_said_to_hold_none():
    random = Random(3)
    for _ in range(8 * EFFORT):
        root = [random.choice(["0", "1", "0.3", "-2"]) for _ in "xy"]
        equations = []
        while len(equations) < 2:
            text, f = expression(random, 2)
            with suppress(ArithmeticError):
                f(*map(mp.mpf, root))
                at_root = text.replace("exp", "EXP").replace("max", "MAX").replace("hypot", "HYPOT")
                equations.append(f"{text} = " + at_root.replace("x", f"({root[0]})").replace("y", f"({root[1]})"))
        box = [Interval(Fraction(value) - random.choice([0, 1, TENTH]), Fraction(value) + TENTH) for value in root]
        assert not has_no_root(typed(*equations, unknowns=["x", "y"]), None, box), equations


# The process


def test_threads_leave_the_precision_as_it_was():
    def width(bits):
        [side] = prove(typed("x^2 = 2"), None, [Fraction(math.isqrt(2 << 4000), 1 << 2000)], bits).box
        return side.high - side.low

    precisions = [64, 1000] * 10
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(width, precisions)) == list(map(width, precisions))
    assert flint.ctx.prec == 53


def test_flint_is_not_loaded_before_it_is_needed():
    code = "import sys, retro.solving.proof; sys.exit('flint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
