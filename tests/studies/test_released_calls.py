"""Programs written when the study's runs were dicts, and its results made their own sentences, still work."""

import math
from contextlib import closing

import pytest
from matplotlib.figure import Figure
from retro.studies.ensemble import Member, run_member, run_once
from retro.studies.s_summary import Cell, Summary, cost

from retro import benchmark, studies
from retro.studies.s_choice import Journal, collect
from retro.studies.testbed import built_in
from retro.views import s_findings, study_plots
from retro.views import studies as views


@pytest.fixture(scope="module")
def member():
    return Member(built_in()["case9"], "kdf9", 0, 0)


def test_runs_are_dicts(member):
    """Table 9 gives 59 evaluations."""
    run, had_choice = run_once(member, "reducing", "full")
    assert (run["converged"], run["evaluations"], had_choice, cost(run)) == (True, 59, True, 59)
    assert cost({"converged": False}) == math.inf and type(run["updates"][0]) is list
    rows = run_member(member)
    assert rows[0] == run | {"search": "reducing", "step": "full"}
    assert run_member(member, (rows[0] | {"evaluations": 7},))[0]["evaluations"] == 7


def test_dicts_go_through_a_journal_into_a_summary(member, tmp_path):
    rows = run_member(member)
    added, collected = (Summary([member.problem], ["kdf9"], 1, 0) for _ in range(2))
    added.add({"kdf9": rows}, member)
    with closing(Journal(tmp_path / "finished.sqlite")) as journal:
        journal[member] = rows
        assert journal[member] == rows and len(journal.read(*journal.place(member))) == 14
        assert journal.from_first_release(member) == ()
        collect(journal, iter([member]), tmp_path, collected)
    assert added.rows() == collected.rows() and added.rows()[0]["median_evaluations"] == 59
    assert added.pooled("kdf9", "full", "costs") == {59: 1, 147: 1} and not added.is_hurt("kdf9", "full")
    cell = Cell()
    added.count_run(cell, next(iter(added.units)), rows[0])
    added.count_updates(cell, "kdf9", rows[0]["updates"])
    added.count_loss(rows[0] | {"converged": False}, member)
    assert (cell.converged, cell.updates["all"], added.lost["reducing"]["all"]) == (1, len(rows[0]["updates"]), 1)


def test_results_make_sentences_and_pages():
    summary = studies.s_choice(["case6", "case7"], ["kdf9"], members=1, conditions=["cancelling"], controls=True)
    assert summary.findings() == [*summary.caveat(), *summary.at_focus(), summary.best_rule(), *summary.onset()]
    assert summary.headline("reducing") == s_findings.headline(summary, "reducing") and summary.mechanism("minimising")
    assert summary.recovery("reducing") == summary.evidence("reducing") == summary.broydens_reason() == []
    summary.lost_run = None  # as in a summary that a program filled by itself
    assert any("(0, 0" in text for section in views.s_choice_page(summary, {}) for text in section.text)
    assert views.variant_table(summary.rows()).rows[0][:3] == ["reducing", "full", "100%"]
    axes = Figure().add_subplot()
    study_plots.precision_panel(summary, "reducing", True, axes)
    assert axes.get_ylabel() == "runs that converge"
    fingerprint = studies.fingerprint("case6", [39], members=1)
    assert fingerprint.conclusion == views.conclusion(fingerprint)


def test_the_benchmark_gives_rows():
    rows = benchmark.race({"idle": dict.fromkeys(["add", "multiply", "divide"], lambda: sum(range(99)))}, 1)
    assert benchmark.section("scalars", rows).table.columns == ["", "add", "multiply", "divide", "mean"]
    assert rows[0]["name"] == "idle" and benchmark.mpmath_at_39_bits().prec == 39
