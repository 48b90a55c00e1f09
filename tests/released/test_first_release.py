"""What the first release, 4c0dd6b, stored still opens."""

import pickle

import pytest
from helpers import RELEASED

import retro
from retro.replay.verdicts import replay


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((RELEASED / "objects.pickle").read_bytes())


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
