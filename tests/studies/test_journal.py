"""When the journal reuses a result, and when it runs it again."""

import hashlib
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from itertools import product

import pytest
from helpers import RELEASED, ROOT, table

from algol_ports import Exit
from retro import studies
from retro.expressions import build_problem
from retro.problems import STANDARD, Problem
from retro.problems.conditions import under
from retro.problems.families import FAMILY_NAMES, family
from retro.studies.s_choice import journal, members, released, runs
from retro.studies.s_choice.members import Member, Protocol
from retro.studies.s_choice.released import second_key
from retro.studies.s_choice.runs import Outcome, make_run
from retro.studies.testbed import built_in
from retro.views import export, s_paper

# Commit 5372c14 wrote this folder's journal and runs.csv, with `retro study s-choice` and these choices.
SECOND = RELEASED / "5372c14"
THIRD = RELEASED / "52bd005"  # the same, with these versions of the libraries
THIRD_VERSIONS = "mpmath 1.4.1 numpy 2.4.6"
CHOICES = {
    "problems": ["case9", "helical-valley", str(ROOT / "examples" / "table9.toml")],
    "machines": ["kdf9", "p24-stochastic"],
    "conditions": ["plain", "cancelling"],
    "members": 1,
}
COUNT_MEMBERS_RUN = """
from retro.studies import s_choice
calls = []
s_choice(["case9"], ["kdf9"], members=1, out="out", progress=lambda *counts: calls.append(counts))
print(len(calls))
"""


def stored(folder):
    with closing(sqlite3.connect(folder / "finished.sqlite")) as database:
        return set(database.execute("select * from members"))


@pytest.fixture
def runs_made(monkeypatch):
    """The runs that are made in earnest, which leaves out the journal's spot checks."""
    made = []
    monkeypatch.setattr(runs, "make_run", lambda *given: made.append(given) or make_run(*given))
    return made


@pytest.mark.slow
def test_a_change_to_any_code_but_the_views_runs_a_member_again(tmp_path):
    def members_run():
        environment = os.environ | {"RETRO_PURE_PYTHON": "1"}
        words = [sys.executable, "-c", COUNT_MEMBERS_RUN]
        return int(subprocess.check_output(words, cwd=tmp_path, env=environment))

    def after_changing(pattern):
        with open(min(tmp_path.glob(pattern)), "a") as file:
            file.write("\n")
        return members_run()

    for package in ("retro", "algol_ports"):
        shutil.copytree(ROOT / package, tmp_path / package)
    assert (members_run(), after_changing("retro/views/*.py")) == (1, 0)
    for pattern in ("retro/**/engines/[a-z]*.py", "retro/**/*.c", "retro/**/*.h", "retro/**/numbers/[a-z]*.py"):
        assert after_changing(pattern) == 1, pattern
    (tmp_path / "algol_ports" / "new").mkdir()
    (tmp_path / "algol_ports" / "new" / "moved.py").touch()
    assert members_run() == 1 and len(stored(tmp_path / "out")) == 6


@pytest.mark.parametrize("sample", [SECOND, THIRD], ids=["second", "third"])
def test_a_released_journal_is_reused_and_kept(tmp_path, runs_made, monkeypatch, sample):
    monkeypatch.setattr(released, "library_versions", lambda: THIRD_VERSIONS)
    shutil.copy(sample / "finished.sqlite", tmp_path)
    before = stored(tmp_path)
    studies.s_choice(**CHOICES, out=tmp_path)
    assert table(tmp_path / "runs.csv") == table(sample / "runs.csv")
    assert not runs_made and before < stored(tmp_path)


def test_a_released_page_may_be_replaced(tmp_path):
    page = tmp_path / "index.html"
    page.write_text(export.html_page("Did rounding spoil Broyden's incremental s?", []), encoding="utf-8")
    assert s_paper.is_study_page(page)
    page.write_text(export.html_page("Equations, solved", []), encoding="utf-8")
    assert not s_paper.is_study_page(page)


def test_an_earlier_releases_runs_are_made_again_if_the_spot_check_differs(tmp_path, runs_made, monkeypatch):
    monkeypatch.setattr(journal, "make_run", lambda *given: (replace(make_run(*given)[0], evaluations=0), False))
    shutil.copy(SECOND / "finished.sqlite", tmp_path)
    studies.s_choice(["case9"], ["kdf9"], members=1, out=tmp_path)
    assert ("reducing", "full") in [(search, step) for _, search, step in runs_made]
    assert table(tmp_path / "runs.csv") == table(SECOND / "runs.csv")[:14]


@pytest.mark.parametrize("sample", [RELEASED, SECOND], ids=["first", "second"])
def test_an_earlier_releases_runs_are_taken_over_only_once(tmp_path, runs_made, monkeypatch, sample):
    def full_steps_made():
        studies.s_choice(["case9"], ["kdf9"], members=1, out=tmp_path)
        return sum(step == "full" for _, _, step in runs_made)

    shutil.copy(sample / "finished.sqlite", tmp_path)
    assert full_steps_made() == 0
    monkeypatch.setattr(members, "code_digest", lambda: "other code")
    assert full_steps_made() == 2


@pytest.mark.parametrize(
    ("converged", "message", "outcome"),
    [
        (True, "converged: the norm of f is below 1e-06", Outcome.CONVERGED),
        (False, "budget spent after 153 evaluations", Outcome.BUDGET),
        (False, "stalled at a norm of 6.999; budget spent after 151 evaluations", Outcome.STALL),
        (False, "stalled, perhaps far from any root: the method's own arithmetic met 0/0", Outcome.MACHINE_FAILURE),
        (False, "overflow", Outcome.MACHINE_FAILURE),
    ],
)
def test_a_released_row_gets_its_ending_from_its_message(converged, message, outcome):
    row = {"search": "reducing", "step": "full", "evaluations": 9, "iterations": 2, "final_norm": 1.0, "updates": []}
    run = journal.from_stored(row | {"converged": converged, "message": message})
    assert (run.outcome, run.converged, run.message) == (outcome, converged, message)


def test_todays_rows_keep_their_ending_whatever_the_message_says(tmp_path):
    member = Member(built_in()["case9"], "kdf9", 0, 0)
    run, _ = make_run(member, "reducing", "full")
    reworded = replace(run, ending=Exit.BUDGET_SPENT_IN_STALL, message="it got nowhere")
    with journal.opened(tmp_path) as book:
        book.store(member, [run, reworded])
        assert book.load(member) == [run, reworded] and book.load(member)[1].outcome is Outcome.STALL


def test_the_second_releases_keys_are_still_made():
    """They hash the names and fields of the problems' classes and functions. Commit 5372c14 gave these digests."""

    def digest(problems):
        protocols = Protocol(), Protocol(("full", "derivative"), 450, ("1e-3", "1e-6"), ())
        keys = [
            second_key(Member(under(condition, problem, 0), "kdf9", 1, 2, protocol))
            for problem, condition, protocol in product(problems, ("plain", "scaled", "cancelling"), protocols)
        ]
        return hashlib.sha256(" ".join(keys).encode()).hexdigest()[:16]

    assert digest((built_in() | STANDARD).values()) == "72ec4282437b2ed5"
    assert digest([problem for name in FAMILY_NAMES for problem in family(name, 2, 0)]) == "da54082d0e466a90"
    assert digest([build_problem(["-x^2 + sin(y)/3 = 1e-2", "max(x, y) - pi"], [1, 2])]) == "36edf9385b2ab9f6"


def test_a_failure_to_read_is_not_blamed_on_the_studys_folder(tmp_path):
    problem = Problem("mine", ("1",), lambda ctx: (tmp_path / "absent.txt").read_text())
    with pytest.raises(FileNotFoundError, match="absent"):
        studies.s_choice([problem], ["kdf9"], members=1, out=tmp_path)
