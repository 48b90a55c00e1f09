import gc
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest
from helpers import ROOT, Outcome
from hypothesis import settings

from retro.__main__ import main
from retro.support.parallel import OBJECTS_BETWEEN_COLLECTIONS

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# The processes that the tests start inherit these. Without bytecode each of them would compile the package again,
# and a pool of BLAS threads only spins on cores that the other tests need.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Keep the garbage collector from searching the modules and the collected tests, which last to the end."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.fixture
def retro_cli(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder. It sees one core, and so starts workers only if --jobs asks for them."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: {0}, raising=False)

    def run(*words):
        status = main([str(word) for word in words])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def blank_plots(monkeypatch):
    """Make each plot but leave its file empty, for a test that looks at none. A study's take seconds to draw."""

    def save_nothing(figure, target, **options):
        if isinstance(target, Path):
            target.touch()

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", save_nothing)


@pytest.fixture
def shell(tmp_path):
    """Run a line in a real shell, in a folder that holds only the examples and the traces.

    The line runs this clone's code, unless RETRO_TEST_INSTALLED names the bin folder of another installation.
    """
    for folder in ("examples", "traces"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    environment = dict(os.environ)
    if scripts := environment.get("RETRO_TEST_INSTALLED"):
        environment.pop("PYTHONPATH", None)
    else:
        scripts = sysconfig.get_path("scripts")
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), environment.get("PYTHONPATH")]))
    environment["PATH"] = os.pathsep.join([scripts, environment["PATH"]])

    def run(line, stdin=""):
        done = subprocess.run(
            line, shell=True, cwd=tmp_path, env=environment, input=stdin, capture_output=True, encoding="utf-8"
        )
        return Outcome(done.returncode, done.stdout, done.stderr)

    return run
