"""Broyden's own question: the hard problems, the screen that finds them, and routs."""

import math
import re
from itertools import product

import mpmath
import pytest
import scipy
from helpers import ROOT, table

import retro
from algol_ports import Exit, broyden1965
from algol_ports.broyden1965 import STEPS, Trial, quadmin
from retro import studies
from retro.problems import Problem, hard
from retro.studies.s_choice import Summary
from retro.studies.s_choice.controls import long_only
from retro.studies.s_choice.members import Member
from retro.studies.s_choice.routs import routs
from retro.studies.s_choice.runs import RunRecord
from retro.studies.s_choice.screen import hard_problems
from retro.support.errors import InputError
from retro.views.s_answer import how_sure, two_findings


def run_of(evaluations, converged=True, search="reducing", step="full"):
    ending = Exit.CONVERGED if converged else Exit.BUDGET_SPENT
    return RunRecord(
        search=search, step=step, ending=ending, message="", evaluations=evaluations, iterations=0, final_norm=1
    )


@pytest.mark.parametrize("family", hard.FAMILIES)
def test_a_problem_has_its_planted_root_and_a_far_start(family):
    for number in range(5):
        problem = hard.candidate(family, number, 0)
        root, _ = problem.bind.root()
        assert 2 <= len(root) <= 4 and not any(problem.bind(retro.kdf9)([retro.kdf9.mpf(x) for x in root]))
        factors = [max(float(x) / at, at / float(x)) for x, at in zip(problem.start, root, strict=True)]
        assert all(1.299 < factor < 3.301 for factor in factors)


def test_the_screen_is_blind_to_method_1(monkeypatch):
    solve, counts = broyden1965.solve, []

    def only_basic(*arguments, **settings):
        assert settings["method"] == "basic"
        result = solve(*arguments, **settings)
        counts.append(result.nfev if result.success else None)
        return result

    monkeypatch.setattr(broyden1965, "solve", only_basic)
    kept = [problem.bind.number for problem in hard_problems("strut", 6, 0)]
    assert kept == [number for number, spent in enumerate(counts) if spent and 25 <= spent <= 50]
    assert len(kept) == 6 < len(counts)


def test_what_a_rout_is():
    assert routs(run_of(75), run_of(193, converged=False)) and routs(run_of(20), run_of(62, converged=False))
    assert routs(run_of(40), run_of(101)) and not routs(run_of(40), run_of(100))
    assert routs(run_of(100), run_of(9, converged=False)) and not routs(run_of(101), run_of(450, converged=False))
    assert not routs(run_of(10, converged=False), run_of(450, converged=False))


def tallied(cost, families=10, size=30):
    """A summary of made-up hard problems. cost(machine, step, family, problem) gives the evaluations."""
    summary = Summary([], ["kdf9"], 1, 0)
    steps = {"kdf9": ("full", "incremental", "guarded", "long-only"), "binary64": ("full", "incremental")}
    for family, i in product([*range(families), hard.CONTROL_FAMILY], range(size)):
        member = Member(Problem(f"{family}-{i}", (), None), "kdf9", 0, 0, condition="hard", family=str(family))
        runs = {name: [run_of(cost(name, step, family, i), step=step) for step in steps[name]] for name in steps}
        summary.tally_start(runs, member)
    return summary


def slow_if(is_slow):
    """The cost of a study in which a fifth of the problems make some variants ten times as slow."""
    return lambda name, step, family, i: 200 if i < 6 and is_slow(name, step, family) else 20


def test_a_planted_loss_is_counted_without_the_control_family():
    summary = tallied(slow_if(lambda name, step, family: step in ("incremental", "long-only")))
    assert {(rout.machine, rout.step): (rout.lost, rout.won, rout.problems) for rout in summary.routs} == {
        ("kdf9", "incremental"): (60, 0, 300),
        ("kdf9", "guarded"): (0, 0, 300),
        ("kdf9", "long-only"): (60, 0, 300),
        ("binary64", "incremental"): (60, 0, 300),
    }
    rout = summary.routs[0]
    peer = scipy.stats.ttest_1samp([-100] * 60 + [0] * 240, 0).confidence_interval()
    assert rout.difference == pytest.approx(-20) and peer.high < rout.high_by_problem < peer.high + 0.5
    assert summary.hard.routs_by_family[hard.CONTROL_FAMILY].lost == 6 and not summary.cells
    ((title, text),) = two_findings(summary).items()
    assert title.endswith("the rule spoils itself") and "60 times" in text and "as Broyden guessed" in text
    assert "10 of our 10 families" in how_sure(summary)[0]


@pytest.mark.parametrize(
    ("is_slow", "title", "words"),
    [
        (lambda name, step, family: False, "no loss is shown", "rule 0 times"),
        (lambda name, step, family: step == "full", "no loss is shown", "is routed 60 times"),
        (lambda name, step, family: (name, step) == ("kdf9", "incremental"), "cause is not shown", "do not confirm"),
        (lambda name, step, family: step in ("incremental", "guarded"), "spoils itself", "do not confirm"),
    ],
)
def test_the_finding_follows_the_runs(is_slow, title, words):
    ((found_title, text),) = two_findings(tallied(slow_if(is_slow))).items()
    assert found_title.endswith(title) and words in text and "as Broyden guessed" not in text


def test_a_loss_in_few_families_is_not_claimed_for_their_kind():
    summary = tallied(slow_if(lambda name, step, family: step == "incremental" and family in (0, 1, 2)))
    assert summary.routs[0].loses_here and not summary.routs[0].loses_in_general
    assert "3 of our 10 families" in how_sure(summary)[0] and "differ too much" in how_sure(summary)[1]


def test_long_only_is_the_opposite_of_guarded():
    for before, accepted, expected in [(1, 0.49, 1), (1, 0.5, 0), (0.3, -0.1, 0.3), (0, 1, 0)]:
        line = [Trial(t, [], [], 0) for t in (0, before, accepted)]
        assert long_only(None, line).t == expected
        assert accepted == 0.5 or {long_only(None, line).t, STEPS["guarded"](None, line).t} == {0, before}


def test_the_rise_of_the_norm_that_makes_a_long_secant():
    """(7.2) gives t = 1/2 where the squared norm has grown by 4/3, so the norm by 15.5%."""
    for growth, is_long in [(1.154, False), (1.156, True)]:
        norms = iter([growth**2, 0.5])
        trials = quadmin(mpmath.fp, lambda x: ([], next(norms)), [0], [1], 1, reducing=True)
        assert (1 - trials[-1].t > trials[-1].t) == is_long


@pytest.mark.slow
def test_the_hard_problems_from_the_command(retro_cli, tmp_path):
    result = retro_cli("study", "s-choice", "--condition", "Hard", "--size", "2", "--jobs", "1", "--json").json
    rows = table(tmp_path / "s-choice" / "runs.csv")
    costs = {
        (row["problem"], row["machine"], row["search"], row["step"]): (
            int(row["evaluations"]) if row["converged"] == "True" else math.inf
        )
        for row in rows
        if row["family"] != hard.CONTROL_FAMILY
    }
    for entry in result["routs"]:
        variant = entry["machine"], entry["search"], entry["step"]
        pairs = [(cost, costs[*key[:3], "full"]) for key, cost in costs.items() if key[1:] == variant]
        assert entry["lost"] == sum(full <= 100 and ours > 2.5 * full for ours, full in pairs)
        assert entry["won"] == sum(ours <= 100 and full > 2.5 * ours for ours, full in pairs)
        assert entry["problems"] == len(pairs)
    assert {row["condition"] for row in rows} == {"hard"} and result["effects"] == []
    assert result["routs"][0]["lost"] > 0 and len(result["routs_by_family"]) == 11 and len(result["rates"]) == 8
    page = (tmp_path / "s-choice" / "index.html").read_text(encoding="utf-8")
    assert "Table 4" in page and "0.031" in page and "equations are lost" in page and "One routed run" in page


@pytest.mark.slow
def test_the_default_hard_problems_show_the_loss_and_its_cause():
    """An experiment on other families found the same: a loss at any precision, in the updates where |s| > |t|."""
    counts = studies.s_choice(conditions=["hard"]).hard
    for step, name in [("incremental", "kdf9"), ("incremental", "binary64"), ("long-only", "kdf9")]:
        assert counts.routs_of(step, name).loses_here
    control = counts.routs_by_family[hard.CONTROL_FAMILY]
    assert not counts.routs_of("guarded").loses_here and (control.lost, control.won) == (0, 0)


def test_named_problems_have_routs_too():
    """The incremental rule takes 193 evaluations on this problem, and the full step 39."""
    summary = studies.s_choice([str(ROOT / "examples" / "buffer.toml")], ["kdf9"], members=1)
    lost = {rout.step: rout.lost for rout in summary.routs if rout.search == "reducing"}
    assert (lost["incremental"], lost["guarded"]) == (1, 0) and summary.routs[0].low is None
    with pytest.raises(InputError, match="its own problems"):
        studies.s_choice(["case9"], conditions=["hard"])


def test_the_command_under_table_1_shows_a_rout(shell):
    (line,) = re.findall(r"retro solve \S+", shell("python -m retro.compare case1").out)
    runs = shell(f"python -m {line} --json").json["runs"]
    assert [run["nfev"] for run in runs] == [39, 193, 39]
