"""The checks and the plan are records, which a program can read without parsing a message."""

import math

import pytest

import retro
from algol_ports import METHODS, Exit
from retro.expressions import build_problem
from retro.replay.cases import Recipe
from retro.solving.paths import PathEnd
from retro.solving.planning import Choice, plan_runs, stored_cases
from retro.solving.solutions import carry_out
from retro.solving.verification import run_and_check


def checked(equation, start, method="method1", parameter=None, machine="kdf9", **settings):
    problem = build_problem([equation], [start], parameter=parameter)
    return run_and_check(Recipe("run", problem, method, settings), retro.machine(machine))


@pytest.mark.parametrize(
    ("equation", "settings", "kind"),
    [
        ("x^2 = 2", {}, Exit.CONVERGED),
        ("exp(-x)", {}, Exit.NO_ROOT_NEAR),
        ("x^2 = 1e-8", {}, Exit.FAR_FROM_ROOT),
        ("x^2 - 2 + 1e-14", {"tolerance": "1e-17"}, Exit.AT_ROUNDING_LEVEL),
        ("x^2 - 2 + 1e-14", {"tolerance": "1e-17", "method": "asen"}, Exit.AT_ROUNDING_LEVEL),
    ],
)
def test_the_check_of_the_root_settles_the_ending(equation, settings, kind):
    result = checked(equation, "1", **settings).result()
    assert result.ending.kind is kind
    assert result.success is (kind in (Exit.CONVERGED, Exit.AT_ROUNDING_LEVEL))


def test_a_path_that_stopped_short_is_not_judged_even_beside_the_root():
    short = checked("x^2 = 2", "1.41", method="asen", max_evaluations=8)
    assert short.run.ending.kind is Exit.BUDGET_SPENT
    assert short.run.x[0] == pytest.approx(math.sqrt(2), rel=0.01) and short.root is None


def test_a_breakdown_beside_a_root_does_not_say_that_it_may_be_far_from_one():
    result = checked("(x-1)^3*1e12 + 1e-3", "2", machine="p24-nearest-even", tolerance="1e-17").result()
    assert result.ending.kind is Exit.BROKE_DOWN
    assert "far from" not in result.message and result.message.endswith("; a root is near")


def test_advice_on_the_tolerance_is_spelt_for_the_caller():
    far = checked("x^2 = 1e-8", "1")
    assert far.result().message.endswith(f"; --tolerance {far.better_tolerance} solves it")
    assert far.result("tol=").message.endswith(f"; tol={far.better_tolerance} solves it")


def test_a_circle_is_a_closed_path_with_a_fold_at_each_side():
    path = checked("x^2 + g^2 = 1", "1", method="asen", parameter="g", gl="2", max_evaluations=300).path.path
    assert path.end is PathEnd.CLOSED
    assert [path.fold_point(fold)[-1] for fold in path.folds] == pytest.approx([1, -1], abs=1e-3)


def test_rivals_share_a_group_and_each_is_compared_with_binary64():
    choice = Choice(methods=[METHODS["newton"], METHODS["method1"]], wants_all=False, settings={})
    plan = plan_runs(stored_cases(["case9"]), choice, ["kdf9", "icl1900"], seed=0, warn=pytest.fail)
    [group] = carry_out(plan, with_comparisons=True).groups
    assert len(group.solutions) == plan.run_count == 4
    assert [list(comparison.results) for comparison in group.comparisons] == [["kdf9", "icl1900", "binary64"]] * 2
