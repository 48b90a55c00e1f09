"""A result says how its run ended, by name."""

import pickle

import pytest
from helpers import RELEASED

import retro
from algol_ports import Ending, Exit, Result, solve
from algol_ports.run import BudgetSpent, Run, Solved, Stop


def root_two(x):
    return [x[0] * x[0] - 2]


def never_zero(x):
    return [x[0] * x[0] - 2 + 1e-14]  # the KDF9 has an x whose square rounds to 2


def no_root(x):
    return [x[0] * x[0] + 1]


@pytest.mark.parametrize(
    ("method", "f", "settings", "kind", "message"),
    [
        ("newton", root_two, {}, Exit.CONVERGED, "converged: the norm of f is below 1e-06"),
        ("asen", root_two, {}, Exit.SOLVED, "reached gamma = 0"),
        ("newton", root_two, {"max_iterations": 1}, Exit.BUDGET_SPENT, "budget spent after 1 iteration"),
        ("newton", root_two, {"max_evaluations": 3}, Exit.BUDGET_SPENT, "budget spent after 3 evaluations"),
        ("newton", no_root, {}, Exit.BUDGET_SPENT_IN_STALL, "stalled at a norm of"),
        ("ward", no_root, {}, Exit.STALLED, "stalled: no step of"),
        ("method1", never_zero, {"tolerance": "1e-16"}, Exit.BROKE_DOWN, "stalled, perhaps far from any root"),
        ("asen", never_zero, {"tolerance": "1e-16"}, Exit.UNCONFIRMED, "reached gamma = 0, but"),
        ("newton", lambda x: [1 / (x[0] - 1)], {}, Exit.FAULT, "division by zero"),
    ],
)
def test_each_way_to_end_has_its_name(method, f, settings, kind, message):
    result = solve(method, f, [1], ctx=retro.kdf9, **settings)
    assert result.ending.kind is kind
    assert message in result.message
    assert result.success is (kind in (Exit.CONVERGED, Exit.SOLVED))


@pytest.mark.parametrize(
    ("stop", "kind"), [(Stop, Exit.STOPPED), (Solved, Exit.SOLVED), (BudgetSpent, Exit.BUDGET_SPENT)]
)
def test_a_users_method_may_end_in_its_own_words(stop, kind):
    with Run(retro.kdf9, root_two, [1], "1e-6", 10) as run:
        raise stop("that will do")
    assert (run.result.ending.kind, run.result.message) == (kind, "that will do")


def test_a_result_with_no_ending_equals_the_run():
    new = solve("newton", root_two, [1], ctx=retro.kdf9)
    by_hand = Result(new.x, new.fun, new.success, new.message, new.nit, new.nfev, new.trace, new.details)
    assert by_hand == new and by_hand.ending == Ending(Exit.UNKNOWN)
    assert pickle.loads(pickle.dumps(new)).ending == new.ending


def test_the_ending_of_a_released_pickle_is_unknown():
    stored = pickle.loads((RELEASED / "5372c14" / "objects.pickle").read_bytes())
    assert stored["unsolved"].ending.kind is Exit.UNKNOWN
