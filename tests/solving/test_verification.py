"""Verdicts on roots and paths, in any units."""

import re
from fractions import Fraction
from random import Random

import pytest
from helpers import EFFORT, exact

import retro
from algol_ports import asen
from retro.expressions import build_problem
from retro.problems.broyden import type1
from retro.replay.cases import Recipe
from retro.solving import linearisation
from retro.solving.linearisation import Model
from retro.solving.verification import solve_checked


def solved(equations, start, machine="binary64", method="method1", parameter=None, **settings):
    problem = build_problem(equations, start, parameter=parameter)
    return solve_checked(Recipe("run", problem, "asen" if parameter else method, settings), retro.machine(machine))


@pytest.mark.parametrize(
    ("words", "root"), [(["x^2=1e-8", "--x0", "1"], 1e-4), (["h*oh = 1e-14", "h = oh", "--x0", "1e-3,1e-3"], 1e-7)]
)
def test_a_small_root_is_not_solved_until_the_tolerance_that_is_named(retro_cli, words, root):
    first = retro_cli("solve", *words, "--json")
    again = retro_cli("solve", *words, *re.search(r"--tolerance \S+", first.json["message"])[0].split(), "--json")
    assert (first.status, again.status, again.json["x"][0]) == (1, 0, pytest.approx(root, rel=1e-3))


@pytest.mark.parametrize(
    ("equations", "start", "settings", "root", "words"),
    [
        (["exp(-1e20*x)"], ["1e-18"], {}, None, "no root"),
        (["exp(-1e20*x)"], [1], {}, None, "no root"),  # too small even for the check's arithmetic
        (["1e-30*tan(x)"], ["1.5707963267948966"], {}, None, "no root|far from"),  # a pole
        (["x^2 + 1e-40"], [1], {}, None, "no root"),
        (["1e-9*(x - y)", "1e-9*(x - y + 1)"], [1, 1], {}, None, "no root"),
        (["x^2 = 2e12"], ["1e6"], {"machine": "kdf9"}, 2e12**0.5, "below the rounding level"),
        (["(x + 1e6) - 1e6 = 1/3"], [1], {"machine": "kdf9", "tolerance": "1e-12"}, 1 / 3, "rounding level"),
        (["x^2 = 2"], [1], {"max_evaluations": 5}, None, "budget spent.*a root is near"),
        (["(x-1)^10"], [2], {"tolerance": "1e-25"}, 1, "converged"),
        (["x^2 + y^2 = 2", "x + y = 2"], [2, "0.5"], {}, 1, "converged"),
        (["(x-1)^2", "(y-2)^3"], [2, 3], {"method": "newton"}, 1, "converged"),
        (["x - y", "2*x - 2*y"], [1, 1], {}, 1, "converged"),
        (["sqrt(x - 1)"], ["1.0000000000001"], {}, 1, "converged"),
        (["abs(x - 1)^0.4"], ["1.0000000000000002"], {}, 1, "converged"),
        (["exp(x) - 1 - x - x^2/2"], [1], {}, 0, "converged"),
        (["x + exp(-1e9*x) = 1"], [1], {}, 1, "converged"),
    ],
)
def test_verdicts(equations, start, settings, root, words):
    result = solved(equations, start, **settings)
    assert result.success == (root is not None) and re.search(words, result.message), result.message
    assert root is None or float(result.x[0]) == pytest.approx(root, rel=4e-3, abs=0.02 * (not root))


def test_deflation_keeps_only_true_roots():
    result = solved(["x*exp(-x)"], ["0.1"], "kdf9", "deflation", roots=3)
    assert result.success and result.details["roots"] == [result.x] and abs(result.x[0]) < 1e-6 > abs(result.fun[0])
    cubic = solved(["(x-1)*(x-2)*(x+3)"], [0], "kdf9", "deflation", roots=3)
    assert sorted(round(float(x)) for (x,) in cubic.details["roots"]) == [-3, 1, 2]


@pytest.mark.parametrize("name", ["kdf9", "binary64", "p113-nearest-even", "p512-nearest-even"])
def test_the_error_is_the_true_one_and_is_zero_only_for_an_exact_x(name, retro_cli):
    result = solved(["3*x = 1e-9"], [0], name, tolerance="1e-17")
    assert result.details["error"] == pytest.approx(abs(exact(result.x[0]) * 3 * 10**9 - 1), rel=1e-3, abs=0)
    assert result.details["error"] > 0 == solved(["x^2 = 4"], [2], name).details["error"]
    assert solved(["x = 1 + 1e-30^3"], [1], name).details["error"] > 0
    shown = [retro_cli("solve", equation, "--x0", "1", "--machine", name).out for equation in ("x^2 - 2", "sin(x)")]
    assert " relative" in shown[0] and " absolute" in shown[1]


# Each is in u, with its real roots.
SHAPES = {
    "u^2 - 2": [2**0.5, -(2**0.5)],
    "(u - 1)^3": [1],
    "exp(u) - 3": [1.0986122886681098],
    "u*exp(-u)": [0],
    "u^2 + 0.01": [],
    "exp(-u)": [],
    "1/u": [],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_no_verdict_depends_on_the_units(shape):
    random, verdicts = Random(shape), set()
    for _ in range(10 * EFFORT):
        i, j = random.randint(-15, 15), random.randint(-15, 15)
        equation, unit = f"1e{j}*({shape.replace('u', f'(x/1e{i})')})", 10.0**i
        settings = random.choice([{}, {"h": f"1e{i - 4}"}, {"h": f"1e{i - 4}", "tolerance": f"1e{j - 20}"}])
        result = solved([equation], [f"0.7e{i}"], random.choice(["binary64", "icl1900"]), **settings)
        error = min((abs(float(result.x[0]) / unit - root) / (abs(root) or 0.7) for root in SHAPES[shape]), default=9)
        assert error <= 0.05 if result.success else error > 1e-15, (equation, settings, result)
        verdicts.add(result.success)
    assert (True in verdicts) == bool(SHAPES[shape])


def test_the_gradient_of_typed_equations_is_that_of_differences():
    terms = "sqrt(x)*exp(y) - ln(x)/log10(y) + sin(x*g)^3 - cos(y)^-2 + tan(x) - atan(y)*abs(-x) + x^y + 2^x + g"
    problem, ctx = (
        build_problem([terms, "x - a"], [0, 0], parameter="g", constants={"a": 2.5}),
        retro.machine("p200-nearest-even"),
    )
    typed, opaque = Model(problem, ctx), Model(problem, ctx)
    opaque.evaluator, where = None, (ctx.mpf(0.3), [ctx.mpf(0.7), ctx.mpf(2.2)], [ctx.one] * 3)
    for ours, theirs in zip(typed.rows(*where), opaque.rows(*where)):
        assert [float(ours.get(j, 0)) for j in range(3)] == pytest.approx(
            [float(theirs[j]) for j in range(3)], rel=1e-14
        )


def test_elimination_is_exact_in_fractions_and_knows_what_it_cannot_meet():
    rows = [{0: Fraction(0), 1: Fraction(2)}, {0: Fraction(3), 2: Fraction(1)}, {1: Fraction(1), 2: Fraction(5)}]
    assert linearisation.Elimination(rows, 0).solve([4, 6, 17]) == ([1, 2, 3], [])
    assert linearisation.Elimination([{0: 1.0, 1: 1.0}, {0: 2.0, 1: 2.0}], 1e-9).solve([1, 4])[1] == [1]


def test_the_default_budget_grows_with_n(retro_cli, capsys):
    assert Recipe("", type1(150, "0.5"), "method1").run(retro.kdf9).success
    assert Recipe("", type1(20, "0.5"), "method1").all_settings["max_evaluations"] == 150
    with pytest.raises(SystemExit):
        retro_cli("solve", "--help")
    assert "150 for method1" in " ".join(capsys.readouterr().out.split())


# Paths


@pytest.mark.parametrize("method", ["broyden", "newton"])
def test_a_success_of_asen_is_a_solution_in_any_units(method):
    ctx, random, successes = retro.binary64, Random(8), 0
    for attempt in range(60):
        unit, size = (10.0 ** random.randint(-15, 15) if attempt % 2 else 1 for _ in "xf")
        b, end = (random.uniform(2, 12), random.uniform(0.05, 1)) if attempt else (8, 0.2)

        def f(g, u, b=b):
            return u - g * (1 - u) * ctx.exp(b * u)

        result = asen.solve(lambda g, x: [size * f(g, x[0] / unit)], None, [0], ctx=ctx, gl=end, method=method)
        if result.success:
            u, successes = result.x[0] / unit, successes + 1
            assert f(end, u * 0.999) * f(end, u * 1.001) < 0, (attempt, result)
        assert attempt or method == "newton" or float(result.x[0]) == pytest.approx(0.998303, abs=1e-6)
    assert successes > 20


def test_a_jump_is_named_and_max_step_prevents_it(retro_cli, tmp_path):
    words = ["solve", "x^3 - x = g", "--parameter", "g", "--g", "-6", "--gl", "6", "--x0", "-2", "--json"]
    jumping, careful = retro_cli(*words, "--plot", "p.svg").json, retro_cli(*words, "--max-step", "0.2", "--trace").json
    assert "jumped 2 folds" in jumping["message"] and "<!-- jump -->" in (tmp_path / "p.svg").read_text()
    assert (jumping["details"]["folds"], careful["details"]["folds"], careful["details"]["jumps"]) == (2, 2, [])
    assert [g for g, _ in careful["details"]["fold_points"]] == pytest.approx([0.3849, -0.3849], abs=2e-3)
    points = [complex(step["g"], step["x"][0]) for step in careful["trace"] if step["event"] == "step"]
    assert max(abs(a - b) for a, b in zip(points, points[1:])) <= 0.2


@pytest.mark.parametrize(
    ("equation", "start", "ends", "folds", "words"),
    [
        ("x^3 - x = g", -100, (-999900, 999900), 2, "jumped 2"),  # the folds are a millionth of the range apart
        ("(x*1e9)^3 - x*1e9 = g*1e-6", "-2e-9", ("-6e6", "6e6"), 2, ""),
        ("x^3 = g", -1, (-1, 1), 0, ""),
        ("x + 2*sin(x) = g", 0, (0, 20), 6, "jumped"),
        ("x^2 + g^2 = 1", 1, (0, 2), 2, "closed loop that never reaches 2, and the run went round it"),
        ("x*(g - x^2)", 0, (-1, 1), 0, "^reached gamma = 1$"),  # straight through a fork
        ("sin(x - 5*g^2) = 0", 0, (0, 9), 0, "changed branch"),
    ],
)
def test_paths(equation, start, ends, folds, words):
    h = str(abs(float(start)) / 1000 or 0.1)
    result = solved([equation], [start], parameter="g", g=str(ends[0]), gl=str(ends[1]), h=h, max_evaluations=1500)
    assert result.details["folds"] == folds and re.search(words, result.message), result.message
