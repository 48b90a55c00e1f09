"""The promises: what the first release named still imports, and what it stored still opens."""

import importlib
import pickle
import subprocess
import sys

import pytest
from helpers import RELEASED, ROOT

import retro
from retro.replay.verdicts import replay

NAMES = [line.replace(":", "").split() for line in (RELEASED / "names.txt").read_text().splitlines()]


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((RELEASED / "objects.pickle").read_bytes())


@pytest.mark.parametrize("line", NAMES, ids=lambda line: line[0])
def test_every_name_still_imports(line):
    module = importlib.import_module(line[0])
    assert [name for name in line[1:] if not hasattr(module, name)] == []


def test_old_paths_work_as_the_first_import():
    program = """
from retro.tracefile import trace_of
from retro import published, problemfile
from retro.replay import replay
from retro.errors import *
import retro.machines.kdf9, retro.support.errors
assert InputError is retro.support.errors.InputError and retro.machines.context.Context is retro.Context
print(replay(published.select(["case9"])[0].cases[0]).figures[1].verdict)
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True).stdout.strip() == b"equal"


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        from retro.errors import nothing  # noqa: F401


@pytest.mark.parametrize(
    "name", ["kdf9", "icl1900", "cdc3300", "binary64", "p24-floor", "p113-nearest-even", "p20-stochastic"]
)
def test_pickled_numbers(stored, name):
    ctx, number, ratio, matrix, array = stored[name].values()
    assert (ctx.name, type(number), number.as_integer_ratio()) == (name, ctx.mpf, ratio)
    assert (matrix * 2)[1] == number * 2 and (array is None or (array * 2)[1] == number * 2)


def test_pickled_results(stored):
    assert replay(stored["replay"].case).results == stored["replay"].results
    assert stored["source"].cases[0].recipes[0].run(retro.kdf9) == stored["trace"].result
    assert stored["typed"].bind(retro.kdf9)([retro.kdf9.one]) == [-1]
    assert isinstance(stored["fault"], retro.MachineOverflow) and stored["fingerprint"].rank("kdf9") == 1
    assert stored["digits"][0].published == "4.919" and stored["contest"].standings[0].solved == 1


def test_a_format_1_problem_file(retro_cli):
    figures = retro_cli("compare", RELEASED / "problem-format-1.toml", "--json").json["figures"]
    assert [figure["verdict"] for figure in figures] == ["equal"] * 7
