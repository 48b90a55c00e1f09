"""A textbook's table of iterates, typed as it stands: derivatives, starts such as pi/4, dashes, and the hints."""

import json
import pickle

import mpmath
import pytest

import retro
from algol_ports import METHODS
from retro.expressions import build_problem
from retro.expressions.lists import read_rows, read_values
from retro.replay import problemfile
from retro.replay.derivatives import derivative_warnings
from retro.support.errors import InputError

ROOT_TWO = 'format = 1\nequations = ["x^2 = 2"]\nstart = [1]\n'
NEWTON = '[[runs]]\nmethod = "newton"\n'


def case_of(equations, derivatives, start, more=NEWTON):
    keys = {"equations": equations, "derivatives": derivatives, "start": start}
    text = "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
    return problemfile.parse(f"format = 1\n{text}{more}", "p").cases[0]


@pytest.fixture
def compare(retro_cli, tmp_path):
    def figures(text):
        (tmp_path / "p.toml").write_text(text, encoding="utf-8")
        return retro_cli("compare", "p.toml", "--json").json["figures"]

    return figures


def exact_table(f, jacobian, start, steps, places):
    """Newton's iterates in 60 digits, as a list of figures for each unknown."""
    with mpmath.workdps(60):
        x, rows = mpmath.matrix(start()), []
        for _ in range(steps):
            x -= mpmath.lu_solve(mpmath.matrix(jacobian(*x)), mpmath.matrix(f(*x)))
            rows.append([f"{float(value):.{places}f}" for value in x])
    return [list(column) for column in zip(*rows)]


sin, cos, exp, pi = mpmath.sin, mpmath.cos, mpmath.exp, mpmath.pi
TABLES = {
    "cosine": (
        ["cos(x) = x"],
        "-sin(x) - 1",
        ["pi/4"],
        exact_table(lambda x: [cos(x) - x], lambda x: [[-sin(x) - 1]], lambda: [pi / 4], 3, 10),
    ),
    "two": (
        ["x^2 - 2*x - y + 0.5", "x^2 + 4*y^2 - 4"],
        [["2*x - 2", -1], ["2*x", "8*y"]],
        [2, "1/4"],
        exact_table(
            lambda x, y: [x * x - 2 * x - y + 0.5, x * x + 4 * y * y - 4],
            lambda x, y: [[2 * x - 2, -1], [2 * x, 8 * y]],
            lambda: [2, 0.25],
            3,
            6,
        ),
    ),
    "three": (
        ["3*x - cos(y*z) - 1/2", "x^2 - 81*(y + 0.1)^2 + sin(z) + 1.06", "exp(-x*y) + 20*z + (10*pi - 3)/3"],
        [[3, "z*sin(y*z)", "y*sin(y*z)"], ["2*x", "-162*(y + 0.1)", "cos(z)"], ["-y*exp(-x*y)", "-x*exp(-x*y)", 20]],
        [0.1, 0.1, -0.1],
        exact_table(
            lambda x, y, z: [
                3 * x - cos(y * z) - 0.5,
                x * x - 81 * (y + 0.1) ** 2 + sin(z) + 1.06,
                exp(-x * y) + 20 * z + (10 * pi - 3) / 3,
            ],
            lambda x, y, z: [
                [3, z * sin(y * z), y * sin(y * z)],
                [2 * x, -162 * (y + 0.1), cos(z)],
                [-y * exp(-x * y), -x * exp(-x * y), 20],
            ],
            lambda: [0.1, 0.1, -0.1],
            4,
            10,
        ),
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_needs_its_derivatives_and_says_so(compare, name):
    equations, derivatives, start, columns = TABLES[name]
    top = f'format = 1\nmachine = "binary64"\nequations = {json.dumps(equations)}\nstart = {json.dumps(start)}\n'
    lists = "".join(f"published.{x} = {json.dumps(column)}\n" for x, column in zip("xyz", columns))
    run = f"{NEWTON}tolerance = 1e-13\n{lists}"
    assert {row["verdict"] for row in compare(f"{top}derivatives = {json.dumps(derivatives)}\n{run}")} == {"equal"}
    missed = [row["note"] for row in compare(top + run) if row["verdict"] == "differs"]
    assert missed and all(note.count("The true derivative gives this figure") == 1 for note in missed)
    assert derivative_warnings(case_of(equations, derivatives, start)) == []


@pytest.mark.parametrize(
    "published",
    [
        'x = ["1.000", "1.500", "1.417"]',
        'x = ["1.000", "1.500", "1.416…"]',
        'x = ["1", "1.5000000", "1.4166667", "1.4142157", "1.4142136"]',
        'Nm = ["1.0", "0.25", "0.007"]',
        'dx = ["—", "0.50", "0.083"]',
        "iterations = [0, 1, 2]",
    ],
)
def test_a_list_that_begins_with_the_start(compare, published):
    missed = [row["note"] for row in compare(f"{ROOT_TWO}{NEWTON}published.{published}") if row["verdict"] != "equal"]
    assert missed and all(note.startswith("The list seems to begin with the start") for note in missed)


@pytest.mark.parametrize("entries", ['"1.700", "1.500", "1.417"', '"1.500", "1.418"', '"-", "1.9"'])
def test_no_hint_without_evidence(compare, entries):
    rows = compare(f"{ROOT_TWO}{NEWTON}published.x = [{entries}]")
    assert {row["note"] for row in rows if row["verdict"] == "differs"} == {"The cause is not known."}


def test_every_dash_holds_a_place_in_a_list_and_is_a_failure_alone():
    for dash in [*"-−–—‐‑‒―", "--", "———", " - - ", "−—"]:
        text = f'{ROOT_TWO}{NEWTON}published = {{ x = ["{dash}", "1.417"], m = "{dash}" }}'
        printed = problemfile.parse(text, "p").cases[0].printed
        assert [(each.label, each.text) for each in printed] == [("x at iteration 2", "1.417"), ("m", "failed")]


@pytest.mark.parametrize(
    ("equation", "start", "right", "wrong"),
    [
        ("x^2 - 2", 2, "2*x", "x^2"),
        ("x^2 - 1", 1, "x + x", "2"),
        ("x^3", 0, "3*x^2", "2*x^2"),
        ("1e-200*(x^2 - 2)", 1, "2e-200*x", "1e-200*x"),
        ("x^3 - 2*x", 1e15, "3*x^2 - 2", "3*x^2"),
        ("sin(1e15*x)", 1e-15, "1e15*cos(1e15*x)", "cos(1e15*x)"),
        ("exp(1e15*x) = 2", 0, "1e15*exp(1e15*x)", "1e15"),
        ("sqrt(1e-8 - (x - 100)^2)", 100, "(100 - x)/sqrt(1e-8 - (x - 100)^2)", "0"),
        ("abs(x) - 1", 0, "sign(x)", "1"),
        ("2^x = 3", 1, "0.6931*2^x", "0.6913*2^x"),
        ("tanh(x)", 300, "1/cosh(x)^2", "1"),
        ("1/(1 + exp(-x))", 600, "(1 - 1/(1 + exp(-x)))/(1 + exp(-x))", "1e-9"),
        ("(x + 1)^2 - x^2 - 2*x", 0.3, "0", "1e-30"),
    ],
)
def test_only_a_wrong_derivative_is_warned_of(equation, start, right, wrong):
    assert derivative_warnings(case_of([equation], right, [start])) == []
    (warning,) = derivative_warnings(case_of([equation], wrong, [start]))
    assert "row 1 by x" in warning


def test_a_slip_is_located_and_fools_no_check(retro_cli, tmp_path):
    outcome = retro_cli("solve", "x*y = 2", "x - y", "--x0", "1,1", "--derivatives", "x, x", "--derivatives", "1, -1")
    assert outcome.err.count("\n") == 1 and "row 1 by x" in outcome.err
    assert retro_cli("solve", "x^2 + 1e-8", "--x0", "1e-4", "--derivatives", "1e30", "--method", "newton").status == 1
    (tmp_path / "p.toml").write_text(ROOT_TWO + 'derivatives = "3*x"')
    for words in (["compare", "p.toml"], ["solve", "p.toml"], ["diff", "p.toml", "kdf9", "binary64"]):
        assert "at x = 1 it is 3, and they give 2" in retro_cli(*words).err


@pytest.mark.parametrize("method", METHODS)
def test_a_method_takes_derivatives_or_says_that_it_does_not(method):
    run = f'[[runs]]\nmethod = "{method}"\nmax_iterations = 3'
    given, plain = (case_of(["x^2 = 2"], derivatives, [1], run) for derivatives in ("2*x", []))
    is_unchanged = given.recipes[0].run(retro.binary64) == plain.recipes[0].run(retro.binary64)
    assert is_unchanged == any(f"not used by {method}" in warning for warning in derivative_warnings(given))


@pytest.mark.parametrize("insertion", ["residual", "blend"])
def test_a_path_with_derivatives_is_that_with_fine_differences(insertion):
    run = f'[[runs]]\nmethod = "cullop"\nh = 1e-9\ninsertion = "{insertion}"'
    cases = [case_of(["x^3 = 5"], derivatives, [1], run) for derivatives in ("3*x^2", [])]
    given, plain = (case.recipes[0].run(retro.machine("p100-nearest-even")) for case in cases)
    assert given.success and given.nit == plain.nit and given.nfev < plain.nfev


@pytest.mark.parametrize(
    ("derivatives", "cause"),
    [
        (["y", "x"], "but row 1 has 1"),
        ([["y", "x"]], r"2 rows of 2.*\(x, y\), but they have 1 row"),
        ([["y", "x"], [1, "z"]], "row 2, by y: unknown name"),
        ([["y", "x"], [1, True]], "not an expression"),
        ([["y", "x = 0"], [1, 1]], "with no ="),
    ],
)
def test_wrong_derivatives_are_refused(derivatives, cause):
    with pytest.raises(InputError, match=cause):
        case_of(["x*y", "x + y"], derivatives, [1, 2])


def test_derivatives_stay_with_their_equations():
    cases = '[[cases]]\n[[cases]]\nequations = ["x^3 = 2"]\n[[cases]]\nderivatives = []'
    source = problemfile.parse(f'{ROOT_TWO}derivatives = [["2*x"]]\n{cases}', "p")
    assert [case.recipes[0].uses_derivatives for case in source.cases] == [True, False, False]


def test_typed_lists():
    for text in ("atan2(y,x), 1; -2, y", "[[atan2(y,x), 1], [-2, y]]", "[atan2(y,x), 1; -2, y]"):
        assert read_rows(text) == [["atan2(y,x)", "1"], ["-2", "y"]]
    assert read_rows("(x + 1)*(x - 1)") == [["(x + 1)*(x - 1)"]]
    for text in ("pi/4,-1/3", "pi/4 -1/3", "(pi/4; -1/3)"):
        assert read_values(text) == ["pi/4", "-1/3"]
    for text in ("1 - 1/3", "atan2(1,2)", "sqrt (2) / 2", "(1)/(2)"):
        assert read_values(text) == [text]


def test_a_start_is_worked_out_on_the_machine():
    case = case_of(["x = a"], [], ["1/a"], 'constants = { a = 3 }\n[[runs]]\nmethod = "newton"')
    recipe = pickle.loads(pickle.dumps(case.recipes[0]))
    assert recipe.problem.start == ("0." + "3" * 40,)
    assert recipe.run(retro.machine("p8-floor")).trace[0]["x"] == [170 / 512]
    assert recipe.run(retro.machine("p8-ceiling")).trace[0]["x"] == [171 / 512]
    too_large = case_of(["x"], [], ["1e60/1e59"]).recipes[0].run(retro.kdf9)
    assert not too_large.success and too_large.message.startswith("in the start")
    assert build_problem(["x"], ["sin(pi)"]).start == ("0",)
    for start, cause in [("x/2", "no unknown"), ("1/0", "no value"), ("sqrt(-1)", "no value"), ("b", "unknown name")]:
        with pytest.raises(InputError, match=cause):
            build_problem(["x"], [start])


def test_reports_and_traces_show_what_was_typed(retro_cli, tmp_path):
    (tmp_path / "p.toml").write_text('format = 1\nequations = ["cos(x) = x"]\nderivatives = "-sin(x) - 1"\nx0 = "pi/4"')
    markdown = retro_cli("compare", "p.toml", "--markdown").out
    assert "derivative by x" in markdown and "sin(x) - 1" in markdown and "x = pi/4" in markdown
    retro_cli("solve", "p.toml", "--save-trace", "t.jsonl")
    assert json.loads((tmp_path / "t.jsonl").read_text().split("\n")[0])["derivatives"] == [["-sin(x) - 1"]]
