"""A slice of each sweep of planted problems, and that their judges can find fault."""

import importlib
from random import Random

import pytest
from helpers import ROOT


@pytest.fixture
def planted(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    for module in ("roots", "paths"):
        importlib.import_module(f"planted.{module}")
    return importlib.import_module("planted")


@pytest.mark.slow
def test_a_slice_of_the_roots_has_no_wrong_verdict(planted):
    found = list(planted.sweep.findings(planted.roots.try_case, list(planted.equations.KINDS), cases=39, seed=0))
    assert [finding for finding in found if finding.is_wrong] == []
    assert {"PROVED", "SOLVED", "NOT_SOLVED"} <= {finding.outcome.name for finding in found}


def test_a_slice_of_the_paths_has_no_wrong_report(planted):
    found = planted.sweep.findings(planted.paths.try_case, list(planted.paths.KINDS), cases=3, seed=0)
    assert [finding.outcome.name for finding in found] == ["RIGHT"] * 3


def test_the_planted_roots_satisfy_their_equations(planted):
    mp = planted.equations.mp
    names = {name: getattr(mp, name) for name in dir(mp) if not name.startswith("_")}
    checked = 0
    for kind, make in planted.equations.KINDS.items():
        for seed in range(60):
            system = make(Random(seed))
            for root in system.roots_near([mp.mpf(value) for value in system.start]):
                residuals = [
                    eval(text, names | dict(zip(planted.equations.UNKNOWNS, root))) for text in system.equations
                ]
                assert mp.norm(residuals) < 1e-8, (kind, system.equations)
                checked += 1
    assert checked > 250


@pytest.mark.parametrize(
    ("x", "success", "message", "error", "outcome"),
    [
        (2.001, True, "", 1e-3, "PROVED"),
        (2.001, True, "", 1e-4, "FALSE_PROOF"),
        (2.5, True, "", None, "FALSE_SUCCESS"),
        (2.1, True, "", None, "BORDERLINE"),
        (2.0, False, "budget spent", None, "FALSE_FAILURE"),
        (2.001, False, "budget spent", None, "NOT_SOLVED"),
        (2.001, False, "there is no root nearby", None, "FALSE_NO_ROOT"),
    ],
)
def test_the_judge_of_roots(planted, x, success, message, error, outcome):
    roots, mpf = planted.roots, planted.equations.mp.mpf
    system = planted.equations.System(["u - 2"], [1.0], roots_near=lambda point: [[mpf(2)]])
    case = roots.Case(system, [0], [0], roots.Style.COMMAND, method="newton", machine="kdf9", tolerance="1e-6")
    details = {"proved": error is not None, "error": error, "error_kind": "relative"}
    assert roots.judge(case, roots.Answer(success, message, [mpf(x)], [mpf(x - 2)], details)).name == outcome
