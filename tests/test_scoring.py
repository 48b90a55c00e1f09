"""The script that scores NUMAL's examples, on a tiny manual of our own in the same layout."""

import importlib
import json
from decimal import Decimal

import pytest
from helpers import ROOT

# 1 + 2^-50 is 1 in 48 bits, so LOST prints 0 only there.
MANUAL = """\
1SECTION : 1.1     (MARCH 1977)     PAGE 1
 EXAMPLE OF USE:
     "BEGIN" OUTPUT(61, "(""("LOST[1] = ")",D,/,+.3DB3D,B,ZD.2D")",
1SECTION : 1.1     (MARCH 1977)     PAGE 2
         LOST(2 ** (-50)) * 2 ** 50, 1 / 3, CLOCK)
     "END"
     DELIVERS:
     LOST[1] = 0
     +.333 333  12.34
     AS SECTION 7 EXPLAINS.
 EXAMPLE OF USE:
     "BEGIN" "REAL" X; INREAL(70, X); OUTPUT(61, "("2(D.3D"+D,B)")", X, LOST(X)) "END"
     2.500" 0  2.5[01]" 0
 EXAMPLE OF USE:
     "BEGIN" OUTPUT(61, "("D")", 1); OUTPUT(61, "("D")", 1 / LOST(0)) "END"
     1
 SOURCE TEXT:
 "CODE" 40001;
 "REAL" "PROCEDURE" LOST(X); "VALUE" X; "REAL" X; LOST:= (1 + X) - 1;
         "EOP"
"""


@pytest.fixture
def script(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "manual.txt").write_text(MANUAL)
    (tmp_path / "data.toml").write_text('LOST-2 = "2.5"')
    return importlib.import_module("score_numal").score_numal


def test_the_score_stands_beside_binary64s(script, capsys):
    assert script(["manual.txt", "--data", "data.toml", "--misses"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[:2] == ["example cdc6600 printed", "LOST-2 2.500 2.501"]
    assert lines[3:7] == [
        "example cdc6600 binary64",
        "LOST 2 of 2 1 of 2",
        "LOST-2 1 of 2 1 of 2",
        "LOST-3 failed failed",
    ]
    assert {"cdc6600 1 of 3 4 of 5", "binary64 0 of 3 3 of 5", "Wholly right only on cdc6600: 1"} <= set(lines)


def test_the_controls(script, capsys):
    script(["manual.txt", "--controls", "--json", "--example", "lost"])
    totals = json.loads(capsys.readouterr().out)["wholly_right"]
    assert totals == {"cdc6600": 1, "binary64": 0, "p48-nearest-even": 1, "p48-toward-zero": 1, "cdc6600-unrounded": 1}


def test_a_figure_that_the_print_lacks_is_not_right(script):
    figures = importlib.import_module("scoring.figures").figures
    found = figures("1.5 2.5 3.5D+01", [range(3), range(4, 7), range(8, 15)], "1.5 35", ten="[DE]")
    assert [figure.printed for figure in found] == [Decimal("1.5"), None, 35]
    assert [figure.is_right for figure in found] == [True, False, True]
