"""Paths that turn back and never reach their end, and runs that leave their path."""

import pytest

import retro
from retro.expressions import build_problem
from retro.replay.cases import Recipe
from retro.solving.verification import solve_checked


def followed(equations, start, **settings):
    problem = build_problem(equations, start, parameter="g")
    return solve_checked(Recipe("run", problem, "asen", settings), retro.kdf9)


def test_a_parabola_has_one_fold_which_its_plot_shows(retro_cli, tmp_path):
    words = ["x^2 = g", "--parameter", "g", "--g", "1", "--gl", "-1", "--x0", "1", "--plot", "p.svg", "--json"]
    result = retro_cli("solve", *words).json
    assert result["details"]["fold_points"] == [pytest.approx([0, 0], abs=0.02)]
    assert result["details"]["branch_change"] is None
    assert result["message"].endswith("turns back at a fold, and was followed a long way without reaching -1")
    assert "goes on beyond this view" in (tmp_path / "p.svg").read_text()


def test_an_unknown_that_stays_at_zero_does_not_hide_a_fold():
    result = followed(["x^2 - g", "y + 0.3*(x^2 - g)"], ["1.1", "0"], g="1.21", gl="-1", max_evaluations=100)
    assert (result.details["folds"], result.details["branch_change"]) == (1, None)


def test_a_leap_past_the_end_of_the_path_is_a_jump_and_no_change_of_branch():
    # The path meets g = 0.3 at x = -0.79, before the first fold. The curve meets it again at 1.125, after the second.
    result = followed(["x^3 - x = g"], ["-2"], g="-6", gl="0.3", sh="6.3", h="3")
    assert float(result.x[0]) == pytest.approx(1.125, abs=1e-3)
    assert "jumped 2 folds" in result.message and result.details["branch_change"] is None


def test_a_path_that_nears_its_end_is_followed_however_far_x_goes():
    result = followed(["ln(x) = g"], ["1"], gl="25", max_evaluations=20)
    assert result.details["true_path"][-1][0] == 25
