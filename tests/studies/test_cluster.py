"""A study on a Dask cluster whose parts die. Each part is a process of the test's own, on 127.0.0.1."""

import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import pytest
from helpers import ROOT, table

from retro import studies

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="it sends signals")]

STUDY = ["-m", "retro.study", "s-choice", "--problem", "case9", "--machine", "kdf9"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Site:
    """A scheduler, with the workers and studies that a test starts on it."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *words, package=ROOT, errors="dask.txt"):
        environment = os.environ | {
            "PYTHONPATH": os.pathsep.join([str(package), os.environ.get("PYTHONPATH", "")]),
        }
        with open(self.folder / errors, "a") as file:
            process = subprocess.Popen(
                [sys.executable, *words], cwd=self.folder, env=environment, stdout=subprocess.DEVNULL, stderr=file
            )
        self.processes.append(process)
        return process

    def start_scheduler(self):
        card = self.folder / "scheduler.json"
        self.scheduler = self.start(
            "-m", "distributed.cli.dask_scheduler", *LOCAL, "--port=0", "--scheduler-file", card
        )
        until(lambda: card.exists() and card.read_text().endswith("}"))
        self.address = json.loads(card.read_text())["address"]

    def worker(self, package=ROOT):
        words = ["-m", "distributed.cli.dask_worker", self.address, *LOCAL, "--no-nanny", "--nthreads=1"]
        return self.start(*words, package=package)

    def study(self, members=300):
        return self.start(*STUDY, f"--members={members}", "--scheduler", self.address, errors="said.txt")

    def said(self):
        return (self.folder / "said.txt").read_text().splitlines()

    def waits(self):
        return sum("no workers; waiting" in line for line in self.said())

    def finished(self):
        journal = self.folder / "s-choice" / "finished.sqlite"
        with suppress(sqlite3.Error), closing(sqlite3.connect(f"{journal.as_uri()}?mode=ro", uri=True)) as database:
            return database.execute("select count(*) from members").fetchone()[0]
        return 0


@pytest.fixture
def site(tmp_path):
    site = Site(tmp_path)
    try:
        site.start_scheduler()
        yield site
    finally:
        for process in site.processes:
            process.kill()
            process.wait()


@pytest.mark.parametrize("death", ["SIGKILL", "SIGTERM"])
def test_a_scheduler_that_dies_gets_one_line_and_loses_nothing(site, death):
    site.worker()
    study = site.study()
    until(site.finished)
    before = len(site.said())  # the study may have been ready before its worker
    site.scheduler.send_signal(getattr(signal, death))
    assert study.wait(60) == 1
    (line,) = [line for line in site.said()[before:] if "going on" not in line]
    assert f"the scheduler at {site.address} was lost" in line and "resumes" in line
    assert 0 < len(table(site.folder / "s-choice" / "runs.csv")) == 14 * site.finished()


def test_a_study_says_that_it_waits_for_a_worker_and_goes_on_when_one_joins(site):
    study = site.study(members=8)
    until(lambda: site.waits() == 1)
    first = site.worker()
    until(site.finished)
    first.send_signal(signal.SIGSTOP)  # so that it cannot finish the study before it is killed
    until(lambda: "going on" in site.said()[-1])
    first.kill()
    until(lambda: site.waits() == 2)
    site.worker()
    assert study.wait(90) == 0 and all(line.startswith(("retro: ", "wrote ")) for line in site.said())
    studies.s_choice(["case9"], ["kdf9"], members=3, out=site.folder / "alone")
    runs = table(site.folder / "s-choice" / "runs.csv")
    assert len(runs) == 14 * 8 and runs[: 14 * 3] == table(site.folder / "alone" / "runs.csv")


@pytest.mark.parametrize("fault", ["", "raise ImportError"], ids=["other code", "no package"])
def test_a_worker_that_joins_without_this_release_stores_nothing(site, fault):
    other = site.folder / "other"
    for package in ("retro", "algol_ports"):
        shutil.copytree(ROOT / package, other / package)
    with open(other / "retro" / "__init__.py", "a") as file:
        file.write(f"{fault}\n")
    study = site.study()
    until(site.waits)
    site.worker(other)
    assert study.wait(60) == 2 and "do not have this same release" in site.said()[-1] and not site.finished()
