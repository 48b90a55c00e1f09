"""The counts, effects and sentences, on made-up runs whose answer is known."""

from itertools import product

import pytest

from algol_ports import Exit
from algol_ports.broyden1965 import SEARCHES
from retro.problems import Problem
from retro.studies.s_choice.effects import Effect
from retro.studies.s_choice.members import RULES, Member
from retro.studies.s_choice.runs import RecordedUpdate, RunRecord
from retro.studies.s_choice.summary import Summary
from retro.studies.statistics import mean_interval
from retro.views.s_findings import best_rule, error_shares, findings, headline, onset, zeros_of_y

STEPS = (*RULES, "incremental-exact-y")


def summarised(cost, families=20, size=20, conditions=("plain",), members=1, updates=(), swept=()):
    """cost(machine, search, step, condition, problem) gives the evaluations, or 0 for a failure."""
    summary = Summary([], ["kdf9"], members, 0)
    summary.is_drawn, summary.swept = True, swept

    def run(name, search, step, condition, i):
        spent = cost(name, search, step, condition, i)
        return RunRecord(
            search=search,
            step=step,
            ending=Exit.CONVERGED if spent else Exit.BROKE_DOWN,
            message="",
            evaluations=spent,
            iterations=0,
            final_norm=None,
            updates=[RecordedUpdate(*update) for update in updates],
            y_was_zero=i % 2 == 0,
            needs={"1e-3": 5, "1e-6": spent, "1e-9": spent} if spent else {"1e-3": 5},
        )

    for condition, family, i, _ in product(conditions, range(families), range(size), range(members)):
        member = Member(Problem(f"{family}-{i}", (), None), "kdf9", 0, 0, condition=condition, family=str(family))
        steps = {"kdf9": STEPS} | dict.fromkeys(["binary64", *swept], STEPS[:2])
        runs = {
            name: [run(name, *variant, condition, i) for variant in product(SEARCHES, steps[name])] for name in steps
        }
        summary.tally_start(runs, member)
    return summary


def rounding_loss(name, search, step, condition, i):
    return 0 if (name, search, step, condition) == ("kdf9", "minimising", "incremental", "scaled") and i < 5 else 10


@pytest.fixture(scope="module")
def planted():
    return summarised(rounding_loss, conditions=("plain", "scaled"))


def test_a_planted_loss_is_found_where_it_is_and_nowhere_else(planted):
    found = {(e.condition, e.search, e.step, e.against): e.difference for e in planted.effects if e.verdict != "same"}
    assert found == {("scaled", "minimising", "incremental", each): -25 for each in ("full", "exact-y", "binary64")}
    assert {(e.machine, e.problems, e.families) for e in planted.effects} == {("kdf9", 400, 20)}
    minimising, reducing, rules = findings(planted)
    assert (
        "minimising search on kdf9, rounding makes the incremental rule fail more often on scaled problems"
        in minimising
    )
    assert "from -25 points to +0 on scaled problems" in minimising
    assert "worse on scaled problems, and the same to within 5 points on plain problems" in minimising
    assert "reducing search on kdf9, rounding is not shown" in reducing and "at most 5 percentage" in reducing
    assert "no rule is shown to converge more often" in rules
    assert rules.endswith("one condition: incremental, with the minimising search.")
    assert zeros_of_y(planted, "minimising") == [
        "With the minimising search, 100 runs of the incremental rule fail, but converge when y is exact. "
        "In 60 of those failures, the machine's y became exactly 0."
    ]
    assert (planted.example[0].problem.name, planted.example[1]) == ("0-0", "minimising")
    assert zeros_of_y(planted, "reducing") == []


def test_the_intervals_are_corrected_for_every_comparison(planted):
    assert len(planted.effects) == 2 * 2 * (7 + 1 + 2)
    _, effect = planted.effects_of("minimising", "incremental", "full")
    expected = mean_interval([[-1] * 5 + [0] * 15] * 20, 40)
    assert (effect.low, effect.high) == pytest.approx([100 * end for end in expected])
    assert len(planted.held_out) == 2 * 2 * 4 and {(e.problems, e.families) for e in planted.held_out} == {(200, 10)}
    assert planted.held_out[0].high == pytest.approx(100 * mean_interval([[0] * 20] * 10, 16)[1])


def test_the_held_out_half_is_every_second_family():
    summary = summarised(lambda *run: 10, size=1)
    successes = summary.cells["kdf9", "reducing", "guarded"].successes["1e-6"]
    for unit in [unit for unit in successes if int(unit.family) % 2]:
        successes[unit] = 0
    assert summary.held_out[0].difference == -100


def test_the_rows_count_successes_and_not_failures(planted):
    (row,) = [r for r in planted.rows() if list(r.values())[:3] == ["kdf9", "minimising", "incremental"]]
    low, high = row["success_interval"]
    assert (row["runs"], row["converged"], row["wins_over_full"], row["losses_to_full"]) == (800, 700, 0, 100)
    assert 0.83 < low < 0.875 < high < 0.92 and (row["median_evaluations"], row["evaluations_interval"]) == (
        10,
        (10, 10),
    )
    (ending,) = [r for r in planted.outcomes() if r["machine_failure"]]
    assert list(ending.values())[:8] == ["scaled", "minimising", "incremental", "kdf9", 300, 100, 0, 0]
    assert ending["by_tolerance"] == {"1e-3": 400, "1e-6": 300, "1e-9": 300}


def test_costs_budgets_and_wins():
    costs = {"full": 150, "guarded": 75, "smallest": 151, "incremental-exact-y": 1}
    summary = summarised(lambda name, search, step, *where: costs.get(step, 300), families=1, size=2)
    rows = {r["step"]: r for r in summary.rows() if (r["machine"], r["search"]) == ("kdf9", "reducing")}
    assert [(rows[step]["wins_over_full"], rows[step]["losses_to_full"]) for step in costs] == [
        (0, 0),
        (2, 0),
        (0, 2),
        (2, 0),
    ]
    within = {r["step"]: list(r["by_budget"].values()) for r in summary.outcomes() if r["machine"] == "kdf9"}
    assert [within[step] for step in ("guarded", "full", "smallest")] == [[2, 2, 2], [0, 2, 2], [0, 0, 2]]
    varied = summarised(lambda name, search, step, condition, i: 10 + i, families=1, size=5)
    assert varied.rows()[0]["median_evaluations"] == 12
    assert summary.cells["kdf9", "reducing", "full"].ratios == {2: 2}  # a control does not set the pace


def test_members_are_not_evidence():
    once, often = (summarised(rounding_loss, size=6, conditions=["scaled"], members=n) for n in (1, 4))
    assert once.effects == often.effects
    alone = summarised(rounding_loss, families=7, conditions=["scaled"], members=3)
    assert (
        {(e.low, e.high) for e in alone.effects} == {row["success_interval"] for row in alone.rows()} == {(None, None)}
    )
    assert (
        "too few problems" in findings(alone)[0]
        and "315 of 420 runs, and the full step converges in 420" in findings(alone)[1]
    )


def test_no_difference_needs_the_margin():
    def verdict(low, high):
        return Effect("", "", "", "", "", 0, low, high, 9, 9).verdict

    assert [verdict(-5, 5), verdict(-5.1, 1), verdict(-1, 5.1), verdict(-3, 0), verdict(0, 9)] == [
        *("same", "unclear", "unclear", "same", "unclear")
    ]
    assert [verdict(-3, -0.1), verdict(0.1, 3), verdict(None, None)] == ["worse", "better", "too few"]
    few = summarised(lambda *run: 10, families=8, size=5)
    assert "a loss of up to 15 percentage points" in findings(few)[0]  # 1 - (0.025 / 20)^(1/40)


def test_a_loss_that_is_the_rules_own_is_not_put_down_to_rounding():
    def cost(name, search, step, condition, i):
        return 10 * (i >= {"incremental": 12, "incremental-exact-y": 12, "parabola": 0}.get(step, 6))

    summary = summarised(cost)
    assert "at most 5 percentage points" in headline(summary, "reducing")
    assert "from -30 points to -30" in findings(summary)[0]
    assert "more often than the full step under at least one condition: parabola, with the" in best_rule(summary)


def test_rounding_and_truncation_are_counted_under_the_larger():
    def update(s, truncation, rounding):
        return [1, -1.0, s, abs(s), truncation, rounding, 0]

    updates = [update(1, 0.02, 0.5), *[update(-2, 0.5, 0.02)] * 2, update(0.1, 0.01, 0.001), update(9, None, None)]
    summary = summarised(lambda *run: 10, families=1, size=1, updates=updates)
    assert error_shares(summary, "reducing") == [
        "The errors of y/s were measured in 4 of the incremental rule's updates with the reducing search. "
        "In 25% of them, rounding is the larger error and exceeds 1% of the true slope. "
        "In 50%, truncation is the larger and exceeds 1%. In 50%, |s| exceeds |t|."
    ]
    assert (list(summary.errors["kdf9", "rounding"][0.0]), list(summary.errors["kdf9", "truncation"][0.5])) == (
        [-0.3],
        [-0.3],
    )


def test_the_searches_updates_are_not_pooled():
    summary = summarised(lambda *run: 10, families=1, size=1, updates=[[1, 1, 1, 1, 0, 0.5, 0]])
    summary.cells["kdf9", "reducing", "incremental"].updates["rounding"] = 0
    assert (
        "In 0% of them, rounding" in error_shares(summary, "reducing")[0]
        and "In 100% of them, rounding" in error_shares(summary, "minimising")[0]
    )


def test_exact_y_decides_where_binary64_disagrees_and_binary64_serves_without_it():
    summary = summarised(lambda name, search, step, condition, i: 10 * (i > 9 or name == "binary64"))
    assert "at most" in headline(summary, "reducing")
    summary.effects = [each for each in summary.effects if each.against != "exact-y"]
    assert headline(summary, "reducing").endswith("rounding makes the incremental rule fail more often.")


def test_an_effect_is_spelt_with_its_interval_if_it_has_one():
    spelt = [str(Effect("", "", "", "", "", -2, *ends, 9, 9)) for ends in ((-4.04, 1), (None, None))]
    assert spelt == ["-2.0 [-4.0, +1.0]", "-2.0"]


def test_the_sweep_names_the_widest_word_that_loses():
    def cost(name, search, step, condition, i):
        return 10 * (i > 9 or (search, step) != ("minimising", "incremental") or name not in swept[:2])

    swept = ("p24-nearest-even", "p32-nearest-even", "p46-nearest-even")
    summary = summarised(cost, swept=swept)
    minimising, reducing = onset(summary)
    assert "1e-3, the rule is not shown to lose at any precision tried" in minimising
    assert all(
        f"{tolerance}, the rule is shown to lose at up to 32 bits" in minimising for tolerance in ("1e-6", "1e-9")
    )
    assert "bits" not in reducing
    assert summary.sweep["1e-3"][0].high == pytest.approx(100 * mean_interval([[0] * 20] * 20, 18)[1])
