"""Values of cdc6600 that no float holds, in each kind of output."""

import math
from fractions import Fraction

import pytest

import retro
from retro import tracefile
from retro.divergence import gap
from retro.replay.quantities import convergence_rate
from retro.support.magnitudes import length

LARGE = retro.cdc6600.mpf("1e315")
TWO_ROOTS = ["(x/1e310 - 1)*(x/1e310 - 3)*1e100", "--x0", "5e310", "--h", "1e303", "--tolerance", "1e90"]


def is_near(value, expected):
    return abs(Fraction(str(value)) / Fraction(expected) - 1) < 1e-12


def test_measures():
    assert is_near(length([3 * LARGE, 4 * LARGE]), "5e315") and is_near(length([1.5e308] * 4), "3e308")
    assert is_near(gap([LARGE], [retro.kdf9.one]), "1e315")
    assert convergence_rate(LARGE, 1.0, 315) == pytest.approx(math.log(10))


def test_a_listings_figures(retro_cli, tmp_path):
    (tmp_path / "p.a60").write_text("begin outreal(1, 1.75#308); outreal(1, -5#314) end")
    (tmp_path / "p.toml").write_text(
        'format = 1\nmachine = "cdc6600"\nprogram = "p.a60"\n[[runs]]\npublished = ["1.75e308", "-5.000e314"]'
    )
    fits, too_large = retro_cli("compare", "p.toml", "--json", "--save-traces", "t").json["figures"]
    assert fits["replayed"] == pytest.approx(1.75e308) and is_near(too_large["replayed"], "-5e314")
    assert too_large["verdict"] == "equal"
    assert is_near(tracefile.read(tmp_path / "t/p/p-p.jsonl").result.x[1], "-5e314")
    assert "too large for this study" in retro_cli("study", "digits", "p.toml", "--members", "2", "--jobs", "1").out


def test_a_root_is_checked(retro_cli):
    found = retro_cli("solve", *TWO_ROOTS, "--method", "newton", "--machine", "cdc6600", "--json").json
    assert found["success"] and is_near(found["x"][0], "3e310") and found["details"]["error"] < 1e-13


def test_a_path_is_neither_checked_nor_drawn(retro_cli, tmp_path):
    words = ["x - g/1e315", "--parameter", "g", "--g", "1e315", "--gl", "2e315", "--sh", "1e314", "--x0", "1"]
    found = retro_cli("solve", *words, "--machine", "cdc6600", "--json", "--plot", "p.svg").json
    assert found["x"] == [2] and "the path was not checked" in found["message"]
    assert "a path goes beyond 1e+300" in (tmp_path / "p.svg").read_text()


def test_root_gives_arrays():
    def fun(x):
        return x / 10**250 - 2 * 10**65

    result = retro.root(fun, LARGE, method="newton", tol=1e55, options={"h": "1e310"}, machine="cdc6600")
    assert result.success and result.x.shape == (1,) and abs(result.x[0] / LARGE - 2) < 1e-9
