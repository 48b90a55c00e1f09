"""The commands, run as processes from a zip file of the package."""

import os
import subprocess
import sys
import zipfile
from importlib.util import cache_from_source

import pytest
from helpers import ROOT, Outcome, table

from retro import studies

pytestmark = pytest.mark.slow

STYLE = next((ROOT / "retro").rglob("page.css")).read_text(encoding="utf-8")


def zipped(folder, without="", with_bytecode=True):
    """A function that runs Python with the package in a zip file, which has no entries for its folders.

    Any bytecode at hand goes in too, or each process would spend seconds on compiling the package.
    """
    archive = folder / "retro.zip"
    with zipfile.ZipFile(archive, "w") as file:
        for path in [*(ROOT / "retro").rglob("*.*"), *(ROOT / "algol_ports").rglob("*.*")]:
            if path.suffix != ".pyc" and path.name != without:
                file.write(path, path.relative_to(ROOT))
            if with_bytecode and path.suffix == ".py" and os.path.exists(bytecode := cache_from_source(path)):
                file.write(bytecode, path.relative_to(ROOT).with_suffix(".pyc"))
    environment = os.environ | {"PYTHONPATH": str(archive), "RETRO_PURE_PYTHON": "1"}  # a zip holds no core

    def run(*words):
        done = subprocess.run([sys.executable, *words], cwd=folder, env=environment, capture_output=True, text=True)
        return Outcome(done.returncode, done.stdout, done.stderr)

    return run


@pytest.mark.parametrize(
    "words",
    [
        "compare case9 test55 --machine kdf9",
        "solve x^2-2 --x0 1",
        "diff case9 kdf9 binary64",
        "study digits case9 --members 2 --jobs 2",
    ],
)
def test_a_command_prints_the_same_from_a_zip(retro_cli, tmp_path, words):
    run = zipped(tmp_path, with_bytecode="diff" not in words)  # diff shows a source line, which must be the zip's
    outcome = run("-m", "retro", *words.split())
    assert (outcome.status, outcome.err) == (0, "") and outcome.out == retro_cli(*words.split()).out


def test_a_page_from_a_zip_has_its_style(tmp_path):
    assert zipped(tmp_path)("-m", "retro.compare", "case9", "--html", "page.html").status == 0
    assert STYLE in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_study_from_a_zip_has_the_keys_of_one_from_a_folder(tmp_path):
    study = "from retro.studies import s_choice; s_choice(['case9'], ['kdf9'], out='out')"
    assert zipped(tmp_path, with_bytecode=False)("-c", study).status == 0
    members_run = []
    studies.s_choice(["case9"], ["kdf9"], out=tmp_path / "out", progress=lambda *counts: members_run.append(counts))
    assert not members_run and len(table(tmp_path / "out" / "runs.csv")) == 2 * 14


@pytest.mark.parametrize("name", ["page.css", "broyden1965.toml"])
def test_a_missing_data_file_cannot_be_read(tmp_path, name):
    outcome = zipped(tmp_path, without=name)("-m", "retro.compare", "case9", "--html", "page.html")
    assert (outcome.status, outcome.err.count("\n")) == (2, 1) and not (tmp_path / "page.html").exists()
    assert "cannot read" in outcome.err and name in outcome.err
