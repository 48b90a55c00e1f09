"""The studies, on cases whose answers are known."""

from dataclasses import astuple

import pytest
from helpers import table

import retro
from algol_ports import METHODS, broyden1965
from retro import studies
from retro.expressions import build_problem
from retro.problems.broyden import type1
from retro.studies.benchmark import gfortran, operations, programs
from retro.studies.digits import stable_digits, wider
from retro.studies.fingerprint import Fingerprint, scored_cases
from retro.studies.s_choice.error_split import ErrorSplitter
from retro.studies.testbed import built_in, find_problems
from retro.views.studies import conclusion


def errors(problem, name, **settings):
    ctx, updates = retro.machine(name), []
    broyden1965.solve(problem.bind(ctx), problem.start, ctx=ctx, on_update=updates.append, **settings)
    assert updates
    return updates, list(map(ErrorSplitter(problem, ctx), updates))


def test_a_linear_system_has_no_truncation_error():
    _, split = errors(build_problem(["3*x + y - 0.7", "x - 7*y + 0.3"], [5, 5]), "p20-nearest-even")
    assert max(each.truncation for each in split) < 1e-15
    assert min(each.rounding for each in split) > 1e-9


def test_high_precision_has_next_to_no_rounding_error():
    _, split = errors(built_in()["case9"], "p113-nearest-even", search="minimising", step="incremental")
    assert max(each.rounding for each in split) < 1e-24 < 1e-4 < max(each.truncation for each in split)


def test_the_errors_of_a_square_are_known_exactly():
    """For x^2 - 2, y/s is 2xp - sp^2, and -1/H is that over p."""
    for update, split in zip(*errors(build_problem(["x^2 - 2"], [3]), "binary64")):
        x, step = float(update.x[0]), float(update.s * update.p[0])
        assert split.truncation == pytest.approx(abs(step / (2 * x)))
        assert split.h_error == pytest.approx(abs(1 - 2 * x / (2 * x - step)), rel=1e-4)


def test_no_arithmetic_beats_the_kdf9_on_broydens_tables(retro_cli):
    result = retro_cli("study", "fingerprint", "broyden1965", "--members", "5", "--json").json
    rows = {row["machine"]: row for row in result["machines"]}
    assert (rows["kdf9"]["equal"], rows["kdf9"]["total"], rows["kdf9"]["rank"], rows["kdf9-manual"]["rank"]) == (
        31,
        33,
        1,
        1,
    )
    assert max(rows[name]["equal"] for name in ("binary64", "p39-nearest-even")) < 31
    assert "binary64" not in result["telling"]["case9 method1-reducing-full Nm"]


def test_a_count_that_is_an_input_is_no_evidence_for_an_arithmetic(tmp_path):
    path = tmp_path / "stopped.toml"
    path.write_text('format = 1\nequations = ["x^2 - 2"]\nstart = [1]\n[[runs]]\nmax_iterations = 2\npublished.I = 2')
    with pytest.raises(ValueError, match="its own limits dictate"):
        studies.fingerprint(str(path))


def test_table_9s_residuals_have_no_digit_of_the_method(retro_cli):
    def method_digits(name, quantity):
        rows = retro_cli("study", "digits", name, "--jobs", "1", "--json").json["figures"]
        return [row["method_digits"] for row in rows if row["quantity"] == quantity]

    assert method_digits("case9", "Nm") == [0, 0]
    assert method_digits("case9", "N1") == [4]
    assert min(method_digits("case6", "Nm")) >= 3
    assert [stable_digits(1.0, spread, 4) for spread in (0, 1e-9, 4e-3, 1)] == [4, 4, 2, 0]
    assert stable_digits(0.0, 1.0, 4) == 0


def test_a_digit_that_changes_with_the_precision_is_not_the_methods():
    """Table 9's R grows with the word, though at any one precision its spread is small."""
    for seed in (1, 2):
        rates = [each for each in studies.digits("case9", seed=seed) if each.quantity == "R"]
        assert [each.method_digits for each in rates] == [0, 0]
        assert all(stable_digits(each.mean, each.deviation, 3) > 0 for each in rates)


def test_digits_of_a_figure_that_is_known(tmp_path):
    (tmp_path / "p.toml").write_text(
        'format = 1\nequations = ["3*x - 1"]\nstart = [0]\n[[runs]]\npublished = { x = "0.333333333333333", gamma = 1 }'
    )
    root, absent = studies.digits(str(tmp_path / "p.toml"), members=20, bits=20)
    assert (root.machine, root.missing, root.method_digits + root.rounding_digits) == ("p20-stochastic", 0, 15)
    assert 0 < root.deviation < 2**-19 and root.drift < 2**-19 and root.mean == pytest.approx(1 / 3, abs=2**-19)
    assert 5 <= root.method_digits <= 6  # 20 bits are six digits
    assert (absent.mean, absent.missing, absent.method_digits, absent.rounding_digits) == (None, 20, 0, 1)
    assert (wider(39), wider(500)) == ([46, 53, 67], [507, 486, 472])


def test_r_and_nm_are_one_piece_of_evidence_and_chance_is_counted():
    def result(**rows):
        labels = ["a run Nm", "a run R", "a run m", "b run m"]
        chance = [[True, True, True, False], [False, False, True, True], [True, False, True, True], [False] * 4]
        return Fingerprint("paper", labels, {k: [c == "y" for c in row] for k, row in rows.items()}, "own", chance)

    level = result(own="yyyn", other="nnyy", half="ynyn")
    assert [level.rank(name) for name in level.matches] == [1, 1, 3]
    assert (list(level.chances.values()), level.joint_chance) == ([0.5, 0.25, 0.75, 0.5], 0.25)
    assert list(level.telling) == ["a run R", "b run m", "a run Nm"]
    assert all(words in conclusion(level) for words in ("2 of 3", "consistent with", "1 of the other", "in 1 of 4"))
    assert "no other arithmetic" in conclusion(result(own="yyyn", other="nnyn"))
    assert "more (1 of them), so the figures do not favour own" in conclusion(result(own="yynn", other="nnyy"))
    assert "no support" in conclusion(result(own="ynnn", other="nnnn"))


def test_chance_often_gives_table_9s_residues():
    """A separate program in C++ found 15%, 45%, and 6.7% for both."""
    result = studies.fingerprint("case9", [39], members=200)
    chances = [result.chances[f"case9 {run} Nm"] for run in ("method1-reducing-full", "basic-reducing")]
    assert [*chances, result.joint_chance] == pytest.approx([0.15, 0.45, 0.067], abs=0.08)
    assert len(result.pieces) == 5 and result.joint_chance > 0


def test_the_fingerprints_grid_order_and_progress():
    calls, named = [], len(retro.machines.NAMED) - 1  # p24-nearest-even stands for binary32
    result = studies.fingerprint("case9", members=3, progress=lambda *counts: calls.append(counts))
    bits = {int(name[1:3]) for name in result.matches if name not in retro.machines.NAMED}
    assert bits == {24, 32, 37, 38, 39, 40, 41, 48} and len(result.matches) == named + 8 * 6 == calls[-1][0] - 3
    assert (result.source, result.machine, len(result.by_chance)) == ("broyden1965", "kdf9", 3)
    assert all(result.matches["kdf9"]) and not all(result.matches["binary64"])
    assert list(map(result.rank, result.matches)) == sorted(map(result.rank, result.matches))
    assert len(studies.fingerprint("case6", [20], members=1).matches) == named + 6
    assert [len(case.recipes) for case in scored_cases("broyden1965")] == [2] * 5  # Powell's row is left out


def test_the_testbed():
    assert len(find_problems(None)) == 16 and [each.name for each in find_problems(["9", "Wood"])] == ["case9", "wood"]
    for wanted, cause in (([type1(5, "1"), type1(6, "1")], "same name"), ([type1(201, "1")], "at most 200")):
        with pytest.raises(ValueError, match=cause):
            find_problems(wanted)
    assert find_problems([type1(200, "1")])


def test_every_method_has_the_same_budget_and_is_counted_in_whole_vectors():
    """Table 1 of 1971 gives 38 elements for these five equations."""
    (sparse,) = studies.methods([type1(5, "0.5")], "icl1900", ["sparse"]).attempts
    (stalled,) = studies.methods([build_problem(["abs(x) + 1"], [1])], names=["method1"]).attempts
    assert sparse.evaluations == 38 / 5 and stalled.evaluations >= 2000 and "budget" in stalled.message


def test_the_places_and_ranks_of_the_methods():
    """Table 9 gives 59 and 39 evaluations, and Method 2 fails."""
    contest = studies.methods(["case9"], names=["method2", "method1", "basic", "substitution"])
    assert [astuple(each)[:4] + astuple(each)[5:6] for each in contest.standings] == [
        ("basic", 1, 39, 1, 1),
        ("method1", 1, 59, 2, 2),
        ("method2", 0, None, 3.5, 3),
        ("substitution", 0, None, 3.5, 3),
    ]
    assert [round(each.mean_rate, 3) for each in contest.standings[:2]] == [0.607, 0.391]


def test_methods(retro_cli, tmp_path):
    result = retro_cli("study", "methods", "--problem", "case6", "--jobs", "1", "--out", "m", "--json").json
    rows = {row["method"]: row for row in result["methods"]}
    assert set(rows) == set(METHODS)
    # Table 6
    assert [(rows[name]["median_evaluations"], round(rows[name]["mean_rate"], 3)) for name in ("method1", "basic")] == [
        (11, 1.528),
        (19, 0.885),
    ]
    assert rows["method1"]["rank_by_rate"] < rows["basic"]["rank_by_rate"]
    assert rows["basic"]["rank_by_evaluations"] == rows["newton"]["rank_by_evaluations"]
    assert (tmp_path / "m" / "methods.png").exists() and len(table(tmp_path / "m" / "methods.csv")) == len(METHODS)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "name a study"),
        (["digit"], "nearest: digits"),
        (["s-choice", "--members", "0"], "from 1 to"),
        (["s-choice", "--problem", "case1"], "unknown problem"),
        (["s-choice", "--machine", "kdf"], "nearest: kdf9"),
        (["s-choice", "--condition", "scald"], "nearest: scaled"),
        (["s-choice", "--problem", "wood", "--size", "3"], "drawn families"),
        (["digits", "case9", "--jobs", "2", "--scheduler", "x"], "not both"),
        (["fingerprint"], "name a case"),
        (["fingerprint", "case4"], "no published figure"),
        (["digits", "case9", "--members", "1"], "from 2 to"),
    ],
)
def test_wrong_calls(retro_cli, tmp_path, words, cause):
    assert retro_cli("study", *words).refused(cause)
    assert not list(tmp_path.iterdir())


def test_the_benchmark_runs_fortran_without_gfortran(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    rows = programs.fortran(repeats=1)
    assert [row["name"] for row in rows] == ["Gaussian elimination", "Runge-Kutta", "Functions"]
    assert list(rows[0]) == ["name", "iv", "77", "Python", "translation", "over Python"]


@pytest.mark.skipif(not gfortran.is_installed(), reason="gfortran is not installed")
def test_the_benchmark_puts_gfortran_beside_fortran():
    assert all(row["gfortran -O0"] is not None for row in programs.fortran(repeats=1))
    assert gfortran.milliseconds("      NO FORTRAN\n", repeats=1) is None


def test_the_benchmark_puts_the_peers_beside_the_machines():
    machines = {*retro.machines.NAMED, "p28-nearest-even"}
    assert {row["name"].split()[0] for row in operations.scalars(10)} == machines | {"mpmath", "gmpy2", "float"}
    assert {"kdf9", "float64"} <= {row["name"] for row in operations.arrays(10)}
