"""solve, and problem files under every command."""

import pytest
from helpers import ROOT, case

from algol_ports import METHODS
from retro import kdf9
from retro.replay import problemfile

TABLE9 = ROOT / "examples" / "table9.toml"
SIMPLE = 'format = 1\nequations = ["x^2 - 2"]\nstart = [1]\n'


def test_typed_equations_give_table_9(retro_cli):
    outcome = retro_cli("solve", "10*(x2-x1^2)", "1-x1", "--x0", "-1.2,1", "--json")
    result = outcome.json
    assert (outcome.status, result["success"], result["nfev"], f"{abs(result['fun'][0]):.3e}") == (
        0,
        True,
        59,
        "4.729e-10",
    )
    assert {"x", "message", "nit"} <= set(result)


@pytest.mark.parametrize(
    ("words", "root"),
    [
        (["-x+2", "--x0", "0"], [2]),
        (["--x0", "-1", "-3", "-(x^2-4)", "y=x"], [-2, -2]),
        (["x-1", "y-2", "--x0=y=0,x=0"], [2, 1]),
        (["p*v = r", "--const", "r=6,v=r/2", "--x0", "0"], [2]),
        (["x^3-x=g", "--method", "*ASEN", "--g", "-6", "--gl", "6", "--x0", "-2"], [2]),
        (["x^2", "--x0", "1"], [0]),
        (["sin(x)", "--x0", "1", "--method", "asen"], [0]),
        (["x-3", "--x0", "0", "--search", "Minimizing", "--machine", "binary64", "--h", "0.5"], [3]),
    ],
)
def test_calls_as_people_type_them(retro_cli, words, root):
    outcome = retro_cli("solve", *words, "--json")
    assert outcome.status == 0 and outcome.json["x"] == pytest.approx(root, abs=2e-3)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_by_name(retro_cli, method):
    outcome = retro_cli("solve", "x - cos(x)/2", "--x0", "0", "--method", method, "--trace")
    assert outcome.status == 0 and "0.45018" in outcome.out and max(map(len, outcome.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["x^2 + 1"], "stalled"),
        (["exp(x)"], "no root"),
        (["1/x"], "no root"),
        (["(x-2)^2 + 1e-9"], "no root"),
        (["1e-9*(x - 5)"], "far from the root"),
        (["(1e13 + x) - 1e13 - 2 + 2"], "far from the root"),
        (["0*x + 1"], "singular Jacobian"),
        (["exp(100*x)"], "overflow"),
        (["ln(x) + 9"], "logarithm of a negative number"),
        (["x^3 - 900", "--max-evaluations", "4"], "budget spent"),
    ],
)
def test_no_false_success(retro_cli, words, cause):
    outcome = retro_cli("solve", *words, "--x0", "1", "--json")
    assert (outcome.status, outcome.json["success"], len(outcome.json["x"])) == (1, False, 1)
    assert cause in outcome.json["message"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "give equations"),
        (["x"], "--x0"),
        (["x+y", "x-z", "--x0", "1,2"], "2 equations but 3 unknowns (x, y, z)"),
        (["x", "--x0", "1,5"], "decimal comma"),
        (["x", "--x0", "nan"], "not a number"),
        (["x", "--x0", "1", "--method", "wolf"], "nearest: wolfe"),
        (["x", "--x0", "1", "--sh", "1"], "method1 has no setting sh"),
        (["x", "--x0", "1", "--h", "0"], "nonzero"),
        (["x", "--x0", "1", "--max-evaluations", "1e9"], "from 1 to 1000000"),
        (["x", "--x0", "1", "--machine", "p99999999999-floor"], "from 2 to 512"),
        (["x", "--x0", "1", "--method", "asen", "--gl", "2"], "parameter"),
        ([*(f"x{i}" for i in range(1001)), "--x0", "1"], "1000 equations"),
        ([*(f"x{i}" for i in range(201)), "--x0", "1," * 201], "at most 200 unknowns"),
    ],
)
def test_wrong_calls(retro_cli, words, cause):
    assert retro_cli("solve", *words).refused(cause)


def test_600_typed_equations_give_the_counts_of_1971(retro_cli):
    equations = [
        f"(3 - 0.5*x{i})*x{i} + 1" + f" - x{i - 1}" * (i > 1) + f" - 2*x{i + 1}" * (i < 600) for i in range(1, 601)
    ]
    result = retro_cli(
        "solve", *equations, "--x0", "-1," * 600, "--method", "sparse", "--machine", "icl1900", "--json"
    ).json
    assert (result["success"], result["nit"], result["nfev"]) == (True, 5, 5398)


def test_machines_side_by_side(retro_cli, tmp_path):
    words = ["solve", "x/1e40 = 1e-40", "--x0", "1", "--machine", "binary64,kdf9", "--plot", "p.pdf"]
    outcome = retro_cli(*words, "--json")
    assert outcome.status == 1 and [run["success"] for run in outcome.json["runs"]] == [True, False]
    assert ["solved", "yes", "no"] in [line.split() for line in retro_cli(*words).out.splitlines()]
    assert (tmp_path / "p.pdf").read_bytes().startswith(b"%PDF")


def test_the_example_gives_table_9_to_the_bit():
    for ours, built_in in zip(
        problemfile.load(TABLE9).cases[0].recipes, case("broyden1965", "case9").recipes[:2], strict=True
    ):
        assert ours.run(kdf9) == built_in.run(kdf9)


@pytest.mark.slow
def test_every_command_takes_a_file(blank_plots, retro_cli):
    assert [row["verdict"] for row in retro_cli("compare", TABLE9, "--json").json["figures"]] == ["equal"] * 7
    assert [run["nfev"] for run in retro_cli("solve", TABLE9, "--json").json["runs"]] == [59, 39]
    assert retro_cli("solve", ROOT / "examples" / "folds.toml", "--json").json["x"] == pytest.approx([3, 1.5], abs=1e-4)
    assert retro_cli("diff", TABLE9, "kdf9", "binary64", "--json").json["first_difference"] == 1
    ranking = retro_cli("study", "fingerprint", TABLE9, "--bits", "39", "--jobs", "1", "--json").json["machines"]
    assert ranking[0] == {"machine": "kdf9", "equal": 7, "total": 7, "rank": 1}
    by_file, built_in = (
        retro_cli("study", "s-choice", "--problem", problem, "--machine", "kdf9", "--jobs", "1", "--json").json
        for problem in (TABLE9, "case9")
    )
    assert by_file == built_in


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_files_as_people_save_them(retro_cli, tmp_path, encoding):
    text = (
        TABLE9.read_text(encoding="utf-8")
        .replace("machine =", "Machine\xa0=")
        .replace("kdf9", "KDF9")
        .replace("Nm", "nm")
    )
    (tmp_path / "table9.TOML").write_text(text, encoding=encoding, newline="\r\n")
    assert retro_cli("compare", "table9.TOML", "--json").json == retro_cli("compare", TABLE9, "--json").json


def test_a_paper_with_several_cases(retro_cli, tmp_path):
    (tmp_path / "p.toml").write_text(
        'format = 1\nequations = ["x^2 = a"]\nstart = [1]\n'
        "[[cases]]\nconstants.a = 2\nruns = [{ published = { x = 1.4140 } }]\n"
        '[[cases]]\nconstants.a = 3\nruns = [{ fitted = true, published = { x = "1.732", N1 = 2, seconds = 3 } }]\n'
        '[[cases]]\nlost = "Never printed."\nconstants.a = 4\nruns = [{ published = { x = 2 } }]\n'
    )
    rows = retro_cli("compare", "p.toml", "--json").json["figures"]
    assert [row["verdict"] for row in rows] == ["differs", "equal", "fitted", "not-replayable", "not-replayable"]
    assert rows[0]["published"] == "1.4140"
    assert {row["case"] for row in retro_cli("compare", "p.toml", "case2", "--json").json["figures"]} == {"case2"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SIMPLE.replace("equations", "equatoins"), "nearest: equations"),
        (SIMPLE + "[[runs]]\nserach = 'reducing'", "run 1: unknown key 'serach'; nearest: search"),
        (SIMPLE + "[[runs]]\npublished.Nn = 1", "unknown quantity 'Nn'"),
        (SIMPLE + "[[runs]]\npublished.Nm = '1,5'", "decimal point"),
        (SIMPLE + "[[runs]]\n[[runs]]", "two runs are called"),
        (SIMPLE + "method = 'basic'", "belongs under [[runs]]"),
        (SIMPLE + "Start = [2]", "given twice"),
        (SIMPLE + "title = “a”", "straight quotes"),
        (SIMPLE + "title = 3", "title must be text"),
        (SIMPLE + "problem = {}", "unknown key"),
        (SIMPLE.replace("[1]", "[inf]"), "not a number"),
        (SIMPLE.replace("format = 1", "format = 2"), "format 2 is unknown"),
        (SIMPLE.replace("format = 1", ""), "format is missing"),
        ("format = 1", "equations is missing"),
        ("a = " + "[" * 50_000, "too deeply"),
        ("a." * 50_000 + "a = 1", "too deeply"),
        ("#" * 2**21, "limit of 1 MB"),
    ],
    ids=range(17),
)
def test_a_bad_file_gets_one_message(retro_cli, tmp_path, text, cause):
    (tmp_path / "p.toml").write_text(text, encoding="utf-8")
    assert retro_cli("solve", "p.toml").refused(cause)


def test_a_code_page_is_not_guessed(retro_cli, tmp_path):
    (tmp_path / "p.toml").write_text(SIMPLE.replace("x^2", "x × x"), encoding="cp1252")
    assert retro_cli("solve", "p.toml").refused("line 2: this is not UTF-8")
