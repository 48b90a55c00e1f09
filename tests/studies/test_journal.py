"""When the journal reuses a result, and when it runs it again."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from helpers import RELEASED, ROOT, table

from retro import studies
from retro.problems import Problem
from retro.studies import ensemble, journal
from retro.studies.ensemble import run_once

# Commit 5372c14 wrote this folder's journal and runs.csv, with `retro study s-choice` and these choices.
SECOND = RELEASED / "5372c14"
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
    monkeypatch.setattr(ensemble, "run_once", lambda *given: made.append(given) or run_once(*given))
    return made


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


def test_the_second_releases_journal_is_reused_and_kept(tmp_path, runs_made):
    shutil.copy(SECOND / "finished.sqlite", tmp_path)
    before = stored(tmp_path)
    studies.s_choice(**CHOICES, out=tmp_path)
    assert table(tmp_path / "runs.csv") == table(SECOND / "runs.csv")
    assert not runs_made and before < stored(tmp_path)


def test_an_earlier_releases_runs_are_made_again_if_the_spot_check_differs(tmp_path, runs_made, monkeypatch):
    monkeypatch.setattr(journal, "run_once", lambda *given: ({"evaluations": 0, "final_norm": 0.0}, False))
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
    monkeypatch.setattr(ensemble, "code_digest", lambda: "other code")
    assert full_steps_made() == 2


def test_a_failure_to_read_is_not_blamed_on_the_studys_folder(tmp_path):
    problem = Problem("mine", ("1",), lambda ctx: (tmp_path / "absent.txt").read_text())
    with pytest.raises(FileNotFoundError, match="absent"):
        studies.s_choice([problem], ["kdf9"], members=1, out=tmp_path)
