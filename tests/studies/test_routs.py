"""Broyden's own question: the hard problems, the screen that finds them, and routs."""

import pytest

import retro
from algol_ports import Exit, broyden1965
from retro.problems import hard
from retro.studies.s_choice.routs import routs
from retro.studies.s_choice.runs import Run
from retro.studies.s_choice.screen import hard_problems


def run_of(evaluations, converged=True, search="reducing", step="full"):
    ending = Exit.CONVERGED if converged else Exit.BUDGET_SPENT
    return Run(search=search, step=step, ending=ending, message="", evaluations=evaluations, iterations=0, final_norm=1)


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
