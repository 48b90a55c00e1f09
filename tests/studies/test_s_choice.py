"""The s-choice study: its runs, its folder and its workers."""

import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import product

import psutil
import pytest
from helpers import RELEASED, ROOT, floats, table

import retro
from algol_ports import System
from algol_ports.broyden1965 import Trial
from retro import studies
from retro.expressions import build_problem
from retro.problems import STANDARD, Problem
from retro.problems.broyden import type1
from retro.problems.conditions import under
from retro.problems.families import family
from retro.studies.s_choice import journal, runs
from retro.studies.s_choice.controls import Control
from retro.studies.s_choice.design import plan
from retro.studies.s_choice.members import RULES, Member, Protocol
from retro.studies.s_choice.runs import Outcome, make_run, make_runs
from retro.studies.testbed import built_in
from retro.views import s_paper, s_plots

SMALL = {"problems": ["case9", "pipe-flow"], "machines": ["kdf9", "p24-stochastic"], "members": 2}
TINY = ["study", "s-choice", "--problem", "case9", "--machine", "kdf9", "--members", "1"]
# A study that lasts long enough to be stopped. It has no hard problems, since finding those delays the first result.
LONG = [sys.executable, "-m", "retro.study", "s-choice", "--condition", "plain,scaled", "--jobs", "2"]


def test_member_0_is_the_published_run_and_failures_are_kept(tmp_path):
    summary = studies.s_choice(["case9", "case10"], ["kdf9"], members=2, out=tmp_path)
    rows = table(tmp_path / "runs.csv")
    assert len(rows) == 2 * 2 * 14 == sum(row["runs"] for row in summary.rows())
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
    assert rows[0]["final_norm"] != rows[14]["final_norm"]
    guarded = [row for row in table(tmp_path / "iterations.csv") if row["step"] == "guarded"]
    assert all(float(row["s_over_t"]) == abs(float(row["s"]) / float(row["t"])) for row in guarded)
    assert guarded and all(float(row["s_over_t"]) <= 1 for row in guarded)


@pytest.mark.slow
def test_any_executor_and_an_interruption_give_the_same_tables(tmp_path):
    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    studies.s_choice(**SMALL, out=tmp_path / "a")
    with pytest.raises(KeyboardInterrupt):
        studies.s_choice(**SMALL, out=tmp_path / "b", progress=interrupt)
    assert len(table(tmp_path / "b" / "runs.csv")) == 3 * 14
    remaining = []
    with ThreadPoolExecutor(3) as pool:
        studies.s_choice(
            **SMALL, out=tmp_path / "b", executor=pool, progress=lambda done, total: remaining.append((done, total))
        )
    assert remaining == [(done, 8) for done in range(4, 9)]
    for name in ("runs.csv", "iterations.csv"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()
    studies.s_choice(**SMALL, seed=1, out=tmp_path / "b")
    assert table(tmp_path / "a" / "runs.csv") != table(tmp_path / "b" / "runs.csv")


@pytest.mark.skipif(sys.platform == "win32", reason="it signals a process group")
@pytest.mark.slow
def test_ctrl_c_on_the_command(tmp_path):
    with subprocess.Popen(
        [*LONG, "--out", tmp_path],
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


@pytest.mark.slow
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
    assert page.count('src="data:') == page.count("src=") == 5


@pytest.mark.parametrize(("name", "bits"), [("ibm360", "21 to 24"), ("p24-floor", "24")])
def test_a_precision_that_varies_is_given_as_its_range(tmp_path, name, bits):
    summary = studies.s_choice(["case9"], [name], members=1, out=tmp_path)
    assert f"an arithmetic with {bits} bits" in s_paper.focus(summary)
    assert s_plots.s_choice_plots(summary)["errors"].axes[0].get_title() == f"{name} ({bits} bits)"


def test_a_member_moves_its_start_by_a_thousandth_at_most():
    starts = [Member(Problem("p", ("200", "0"), None), "kdf9", i, 0).start for i in range(200)]
    moves = [(abs(float(a) - 200) / 200, abs(float(b))) for a, b in starts]
    assert starts[0] == ("200", "0") and all(0.9e-3 < max(each) <= 1e-3 for each in zip(*moves))


@pytest.mark.parametrize("name", ["kdf9", "p24-floor"])
def test_a_run_that_is_shared_is_the_run_that_would_be_made(name):
    protocol = Protocol((*RULES, "derivative"), 100, split=("full",))
    for problem in family("powers", 3, 0):
        member = Member(under("cancelling", problem, 0), name, 0, 0, protocol)
        for run in make_runs(member):
            assert make_run(member, run.search, run.step)[0] == run


def test_smaller_budgets_and_looser_tolerances_are_read_truly():
    member = Member(built_in()["case9"], "kdf9", 0, 0, Protocol(budget=400, tolerances=("1", "1e-6", "1e-30")))
    run, _ = make_run(member, "minimising", "full")
    assert (run.converged, run.evaluations, run.final_norm < 1e-6) == (True, 147, True)  # as on ee9
    assert not make_run(replace(member, protocol=Protocol()), "minimising", "full")[0].y_was_zero
    for tolerance in ("1", "1e-6"):
        for spare in (0, -1):
            shorter = replace(member, protocol=Protocol(budget=run.needs[tolerance] + spare, tolerances=(tolerance,)))
            assert runs.solve(shorter, "minimising", "full").success == (spare == 0)


def test_failures_are_told_apart():
    def outcome(equation, budget=150):
        member = Member(build_problem([equation], [1]), "kdf9", 0, 0, Protocol(budget=budget, split=()))
        return make_run(member, "reducing", "full")[0].outcome

    assert [outcome("x - 3"), outcome("x^3 - 900", 4), outcome("ln(x) + 9"), outcome("abs(x) + 1")] == [
        *("converged", "budget", "machine failure", "stall")
    ]


def test_the_controls_on_a_square():
    """For x^2, y is 2xsp - (sp)^2 and s times the derivative is 2xsp, whatever the machine's f would lose."""
    problem, ctx = build_problem(["(x^2 + 1e20) - 1e20"], [0]), retro.kdf9
    line = [Trial(0, [ctx.mpf(9)], [], 0), Trial(2, [ctx.mpf(5)], [], 0), Trial(1, [ctx.mpf(3)], [], 0)]
    found = [
        Control(name, problem, ctx)(line, [ctx.mpf(2)], ctx.mpf(0.25), [])
        for name in ("incremental-exact-y", "derivative")
    ]
    assert found[0] == [2.75] and float(found[1][0]) == pytest.approx(3, abs=1e-3) and type(found[0][0]) is ctx.mpf


@pytest.mark.slow
def test_the_drawn_study_finds_the_loss_and_its_cause(retro_cli, tmp_path):
    """A separate program in C++ found a loss of up to 54 points with minimising, and none with reducing."""
    words = ["--size", "3", "--condition", "Cancelling", "--jobs", "1", "--markdown", "paper.md", "--json"]
    result = retro_cli("study", "s-choice", *words).json
    effects = {(e["search"], e["step"], e["against"]): e for e in result["effects"]}
    for against in ("full", "exact-y", "binary64"):
        loss, none = (effects[search, "incremental", against] for search in ("minimising", "reducing"))
        assert loss["difference"] < -15 and none["low"] < 0 < none["high"] and abs(none["difference"]) < 10
    assert (loss["problems"], loss["families"], loss["machine"], loss["condition"]) == (60, 20, "kdf9", "cancelling")
    assert effects["minimising", "incremental", "exact-y"]["high"] < 0
    assert {(e["problems"], e["families"]) for e in result["held_out"]} == {(30, 10)}
    rows = [row for row in table(tmp_path / "s-choice" / "runs.csv") if row["machine"] == "kdf9"]
    for entry in (entry for entry in result["outcomes"] if entry["machine"] == "kdf9"):
        own = [row["outcome"] for row in rows if (row["search"], row["step"]) == (entry["search"], entry["step"])]
        assert all(entry[key.replace(" ", "_")] == own.count(key) for key in Outcome)
        assert (
            entry["by_budget"]["75"] <= entry["by_budget"]["300"] <= entry["by_tolerance"]["1e-6"] == entry["converged"]
        )
    paper = (tmp_path / "paper.md").read_text()
    assert (
        "but the machine's is (0, 0" in paper
        and "(paper-forest.png)" in paper
        and (tmp_path / "paper-forest.png").exists()
    )


def test_the_lost_run_ends_in_a_y_of_zero():
    summary = studies.s_choice(["case6", "case7"], ["kdf9"], members=1, conditions=["cancelling"], controls=True)
    run = summary.lost_run
    assert run.line[-1].f == run.line[-2].f and run.s == run.line[-1].t - run.line[-2].t
    assert (run.member, run.search) == summary.example and summary.effects_of(run.search, "full", "binary64")[
        0
    ].difference == 0
    assert not any(run.y) and all(run.exact_y) and run.rescued_in < 150


def test_full_adds_the_machines_and_the_sweep():
    summary = studies.s_choice(["case6"], ["kdf9"], members=1, full=True)
    assert summary.machines == ["kdf9", "icl1900", "cdc3300"] and list(summary.sweep) == ["1e-3", "1e-6", "1e-9"]
    reached = {row["machine"]: list(row["by_tolerance"]) for row in summary.outcomes() if row["step"] == "full"}
    assert reached["p53-nearest-even"] == ["1e-3", "1e-6", "1e-9"] and "1e-9" not in reached["p24-nearest-even"]


# The journal


def made(folder, problem):
    """The runs, and how many members had to be run."""
    calls = []
    studies.s_choice([problem], ["kdf9"], members=1, out=folder, progress=lambda *counts: calls.append(counts))
    return table(folder / "runs.csv"), len(calls)


def test_a_result_is_reused_only_for_the_same_equations(tmp_path):
    first, second, again = (made(tmp_path, type1(5, k)) for k in ("0.1", "2.0", "0.1"))
    assert first[0] == again[0] != second[0] and (first[1], second[1], again[1]) == (1, 1, 0)


def test_the_key_covers_what_is_drawn_or_typed_and_nothing_of_a_users():
    def key(problem):
        return Member(replace(problem, start=("1",)), "kdf9", 0, 0).key

    first, second = family("pipes", 2, 0)
    known = [
        first,
        second,
        under("scaled", first, 0),
        under("scaled", first, 1),
        *(build_problem([t], [1]) for t in ("x-1", "x-2")),
    ]
    assert len(set(map(key, known)) - {None}) == len(known)
    mine = Problem("mine", ("1",), lambda ctx: None)
    wrapped = [under("cancelling", mine, 0), replace(mine, bind=partial(STANDARD["wood"].bind, equations=floats))]
    assert set(map(key, [mine, *wrapped])) == {None}


def test_users_functions_do_not_share_results_within_a_study():
    problems = [Problem(f"p{c}", ("1",), lambda ctx, c=c: System(lambda x: [x[0] ** 2 - c])) for c in (2, 900)]
    assert len(studies.s_choice(problems, ["kdf9"], members=1).cells["kdf9", "reducing", "full"].costs) == 2


def test_the_default_and_the_full_design():
    def members(**options):
        return list(plan(**options))

    default = members()
    assert Counter((m.condition, m.machine) for m in default) == dict.fromkeys(
        product(("plain", "scaled", "cancelling"), ("kdf9", "binary64")), 280
    )
    assert {(m.protocol.budget, m.protocol.tolerances, len(m.protocol.steps)) for m in default} == {
        (450, ("1e-3", "1e-6"), n) for n in (9, 2)
    }
    assert Counter(m.machine for m in default if m.protocol.split) == {"kdf9": 3 * 20}
    assert len(members(full=True)) == 3 * (19 * 40 + 14) * 10 and members(seed=1)[0].problem != default[0].problem


def test_a_users_function_is_never_taken_to_be_unchanged(tmp_path):
    target = [2]
    problem = Problem("mine", ("1",), lambda ctx: System(lambda x: [x[0] ** 2 - target[0]]))
    first = made(tmp_path, problem)
    target[0] = 900
    assert made(tmp_path, problem)[0] != first[0]


def test_the_first_releases_journal_is_reused_and_kept(tmp_path, monkeypatch):
    def stored(path):
        with closing(sqlite3.connect(path / "finished.sqlite")) as database:
            return set(database.execute("select * from members"))

    shutil.copy(RELEASED / "finished.sqlite", tmp_path)
    before, steps = stored(tmp_path), set()
    monkeypatch.setattr(runs, "make_run", lambda *given: steps.add(given[2]) or make_run(*given))
    studies.s_choice(["case9", str(ROOT / "examples" / "table9.toml")], ["kdf9", "p24-stochastic"], out=tmp_path)
    old = table(RELEASED / "runs.csv")
    new = [{key: row[key] for key in old[0]} for row in table(tmp_path / "runs.csv")]
    assert [row for row in new if row["step"] not in ("fallback", "parabola")] == old
    assert steps == {"fallback", "parabola"} and before < stored(tmp_path)


def test_the_first_releases_runs_come_out_the_same_afresh(tmp_path):
    studies.s_choice(["case9"], ["kdf9", "p24-stochastic"], out=tmp_path)
    old = [row for row in table(RELEASED / "runs.csv") if row["problem"] == "case9"]
    new = [{key: row[key] for key in old[0]} for row in table(tmp_path / "runs.csv")]
    assert [row for row in new if row["step"] not in ("fallback", "parabola")] == old


def test_an_old_entry_is_not_trusted_for_other_equations_of_the_same_name(tmp_path):
    shutil.copy(RELEASED / "finished.sqlite", tmp_path)
    genuine = built_in()["case9"]
    with journal.opened(tmp_path) as book:
        assert len(book.from_earlier_release(Member(genuine, "kdf9", 0, 0))) == 10
        assert not book.from_earlier_release(Member(replace(genuine, bind=STANDARD["rosenbrock"].bind), "kdf9", 0, 0))


@pytest.mark.slow
@pytest.mark.usefixtures("blank_plots")
def test_a_folder_in_use_a_locked_journal_and_a_strangers_page_are_left_alone(retro_cli, tmp_path, monkeypatch):
    monkeypatch.setattr(journal, "PATIENCE", 0.01)
    folder = tmp_path / "s-choice"
    with journal.opened(folder):
        assert retro_cli(*TINY).refused("in use by another study")
    with closing(sqlite3.connect(folder / "finished.sqlite")) as other:
        other.execute("begin exclusive")
        locked = retro_cli(*TINY)
    assert locked.refused("locked") and "remove" not in locked.err
    (folder / "index.html").write_text("mine")
    assert retro_cli(*TINY).refused("not written by a study") and (folder / "index.html").read_text() == "mine"
    (folder / "index.html").unlink()
    assert [retro_cli(*TINY, "--jobs", "1").status for _ in range(2)] == [0, 0]


# Workers


@contextmanager
def running_study(folder):
    with subprocess.Popen([*LONG, "--out", folder], cwd=ROOT, stderr=subprocess.PIPE, text=True) as process:
        path = folder / "finished.sqlite"
        while process.poll() is None and not (path.exists() and path.stat().st_size > 30_000):
            time.sleep(0.05)
        children = psutil.Process(process.pid).children()
        try:
            yield process, [child for child in children if "spawn_main" in " ".join(child.cmdline())]
        finally:
            for each in (process, *children):
                with suppress(psutil.NoSuchProcess):
                    each.kill()


@pytest.mark.parametrize("death", ["kill", "terminate"])
@pytest.mark.slow
def test_a_killed_worker_gets_one_line_and_loses_nothing(tmp_path, death):
    with running_study(tmp_path) as (process, workers):
        getattr(workers[0], death)()
        message = process.communicate()[1]
    assert (process.returncode, message.count("\n")) == (1, 1) and "killed" in message and "resumes" in message
    assert table(tmp_path / "runs.csv")


@pytest.mark.slow
def test_workers_end_when_their_parent_is_killed(tmp_path):
    with running_study(tmp_path) as (process, workers):
        process.kill()
        process.communicate(timeout=60)  # the pipe closes only once every worker has gone
    assert len(workers) == 2


@pytest.mark.slow
def test_any_study_runs_on_a_dask_cluster(retro_cli, monkeypatch, blank_plots):
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp", "processes": False}
    with LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        address = cluster.scheduler_address
        for words in (TINY, ["study", "digits", "case9"], ["study", "methods", "--problem", "case6"]):
            theirs = retro_cli(*words, "--scheduler", address, "--json").out
            shutil.rmtree("s-choice", ignore_errors=True)
            assert json.loads(theirs) == retro_cli(*words, "--jobs", "1", "--json").json
    monkeypatch.setattr("retro.support.cluster.PATIENCE", 0.2)
    assert retro_cli(*TINY, "--scheduler", address).refused("no Dask scheduler answers")
