"""The studies, on cases whose answers are known."""

import csv
import os
import signal
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from helpers import ROOT

import retro
from algol_ports import METHODS, broyden1965
from retro import benchmark, studies
from retro.expressions import build_problem
from retro.studies.digits import stable_digits
from retro.studies.error_split import ErrorSplitter
from retro.studies.s_summary import Summary
from retro.studies.statistics import median_interval, quantile, sign_test, wilson
from retro.studies.testbed import built_in

SMALL = {"problems": ["case9", "pipe-flow"], "machines": ["kdf9", "p24-stochastic"], "members": 2}


def errors(problem, name, **settings):
    ctx, updates = retro.machine(name), []
    broyden1965.solve(problem.bind(ctx), problem.start, ctx=ctx, on_update=updates.append, **settings)
    assert updates
    return updates, list(map(ErrorSplitter(problem, ctx), updates))


def table(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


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


def test_statistics_against_textbook_values():
    assert wilson(8, 10) == pytest.approx((0.490, 0.943), abs=1e-3)
    assert sign_test(9, 1) == 11 / 1024 and sign_test(0, 0) == 1
    sample = Counter(range(1, 101))
    assert (quantile(sample, 0.5), median_interval(sample)) == (50, (41, 60))


def test_member_0_is_the_published_run_and_failures_are_kept(tmp_path):
    summary = studies.s_choice(["case9", "case10"], ["kdf9"], members=2, out=tmp_path)
    rows = table(tmp_path / "runs.csv")
    assert len(rows) == 2 * 2 * 10 == sum(row["runs"] for row in summary.rows())
    costs = {
        (row["search"], row["step"]): int(row["evaluations"])
        for row in rows
        if (row["problem"], row["member"]) == ("case9", "0")
    }
    on_ee9 = {
        ("reducing", "full"): 59,
        ("reducing", "incremental"): 111,
        ("minimising", "full"): 147,
        ("minimising", "incremental"): 118,
    }
    assert on_ee9.items() <= costs.items()
    assert any(row["converged"] == "False" for row in rows)
    assert rows[0]["final_norm"] != rows[10]["final_norm"]
    guarded = [row for row in table(tmp_path / "iterations.csv") if row["step"] == "guarded"]
    assert guarded and all(float(row["s_over_t"]) <= 1 for row in guarded)


def test_any_executor_and_an_interruption_give_the_same_tables(tmp_path):
    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    studies.s_choice(**SMALL, out=tmp_path / "a")
    with pytest.raises(KeyboardInterrupt):
        studies.s_choice(**SMALL, out=tmp_path / "b", progress=interrupt)
    assert len(table(tmp_path / "b" / "runs.csv")) == 30
    remaining = []
    with ThreadPoolExecutor(3) as pool:
        studies.s_choice(
            **SMALL, out=tmp_path / "b", executor=pool, progress=lambda done, total: remaining.append(done)
        )
    assert remaining == [4, 5, 6, 7, 8]
    for name in ("runs.csv", "iterations.csv"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()
    studies.s_choice(**SMALL, seed=1, out=tmp_path / "b")
    assert table(tmp_path / "a" / "runs.csv") != table(tmp_path / "b" / "runs.csv")


@pytest.mark.skipif(sys.platform == "win32", reason="it signals a process group")
def test_ctrl_c_on_the_command(tmp_path):
    words = [sys.executable, "-m", "retro.study", "s-choice", "--out", tmp_path, "--jobs", "2", "--members", "99"]
    with subprocess.Popen(
        words,
        cwd=ROOT,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        journal = tmp_path / "finished.sqlite"
        while process.poll() is None and not (journal.exists() and journal.stat().st_size > 30_000):
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        message = process.communicate()[1]
    assert (process.returncode, message.count("\n")) == (130, 1) and "resumes" in message
    assert table(tmp_path / "runs.csv")


def test_the_command_writes_its_page_and_jobs_change_nothing(retro_cli, tmp_path):
    for jobs in "12":
        outcome = retro_cli(
            "study",
            "s-choice",
            "--problem",
            "9,gulf",
            "--machine",
            "p20-stochastic",
            "--members",
            "1",
            "--jobs",
            jobs,
            "--out",
            jobs,
        )
        assert outcome.status == 0 and "stand-ins" in outcome.out
    for name in ("runs.csv", "iterations.csv", "index.html", "errors.png", "precision.png", "profile.png"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()
    page = (tmp_path / "1" / "index.html").read_text()
    assert page.count('src="data:') == page.count("src=") == 3


def test_the_findings_follow_the_data():
    def findings(cost):
        def run(name, search, step):
            spent = cost(name, step)  # 0 stands for a failure
            return {"search": search, "step": step, "converged": bool(spent), "evaluations": spent, "updates": []}

        summary = Summary([], ["kdf9", "binary64"], 20, 0)
        variants = list(product(broyden1965.SEARCHES, broyden1965.STEPS))
        for _ in range(20):
            summary.add({name: [run(name, *variant) for variant in variants] for name in summary.machines})
        return " ".join(summary.findings())

    level = findings(lambda name, step: 10)
    assert "no loss to rounding" in level and "no rule is shown to beat" in level
    skewed = findings(lambda name, step: {"guarded": 5, "incremental": 10 * (name != "kdf9")}.get(step, 10))
    assert "incremental rule at up to 39 bits" in skewed and "rounding mattered" in skewed
    assert "guarded (reducing)" in skewed and "lose to it: incremental" in skewed


def test_no_arithmetic_beats_the_kdf9_on_broydens_tables(retro_cli):
    result = retro_cli("study", "fingerprint", "broyden1965", "--json").json
    rows = {row["machine"]: row for row in result["machines"]}
    assert (rows["kdf9"]["equal"], rows["kdf9"]["total"], rows["kdf9"]["rank"], rows["kdf9-manual"]["rank"]) == (
        32,
        34,
        1,
        1,
    )
    assert max(rows[name]["equal"] for name in ("binary64", "p39-nearest-even")) < 32
    assert "binary64" not in result["telling"]["case9 method1-reducing-full Nm"]


def test_table_9s_residuals_have_no_digit_of_the_method(retro_cli):
    def method_digits(name, quantity):
        rows = retro_cli("study", "digits", name, "--jobs", "1", "--json").json["figures"]
        return [row["method_digits"] for row in rows if row["quantity"] == quantity]

    assert method_digits("case9", "Nm") == [0, 0]
    assert method_digits("case9", "N1") == [4]
    assert min(method_digits("case6", "Nm")) >= 3
    assert [stable_digits(1.0, spread, 4) for spread in (0, 1e-9, 4e-3, 1)] == [4, 4, 2, 0]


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
        (["fingerprint"], "name a case"),
        (["fingerprint", "case4"], "no published figure"),
        (["digits", "case9", "--members", "1"], "from 2 to"),
    ],
)
def test_wrong_calls(retro_cli, tmp_path, words, cause):
    assert retro_cli("study", *words).refused(cause)
    assert not list(tmp_path.iterdir())


def test_the_benchmark_puts_the_peers_beside_the_machines():
    assert {"kdf9", "icl1900", "cdc3300", "p28-nearest-even", "mpmath", "gmpy2", "float"} == {
        row["name"].split()[0] for row in benchmark.scalars(10)
    }
    assert {"kdf9", "float64"} <= {row["name"] for row in benchmark.arrays(10)}
