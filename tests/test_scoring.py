"""The script that scores other people's programs, on tiny ones of our own in the same layouts."""

import importlib
import json

import pytest
from helpers import ROOT

from retro.support.errors import InputError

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


# FORTRAN. These stand-ins for other people's programs print in the same layouts.

# The 360 chops a third, so three thirds fall short of 1 by 16**-6, or by 16**-14 when long. IEEE 754 gives 0.
SHORTFALL = (
    "      IMPLICIT {0} (E)\n      E = 1\n      E = 1 - E/3*3\n      PRINT 1, {1}\n    1 FORMAT ({2})\n      END\n"
)


@pytest.fixture
def write(script, tmp_path):
    def write_files(folder, files):
        (tmp_path / "decks" / folder).mkdir(parents=True)
        for name, text in files.items():
            (tmp_path / "decks" / folder / name).write_text(text)

    return write_files


def scores_in(capsys, *keys):
    suites = json.loads(capsys.readouterr().out)["suites"]
    return [
        {(row["example"], row["machine"]): [row[key] for key in keys] for row in suite["scores"]} for suite in suites
    ]


def test_small_programs_must_give_every_character_of_each_compilers_output(script, write, capsys):
    files = {path.name: path.read_text() for path in (ROOT / "tests" / "data" / "fortran").glob("update.*")}
    write("own", files | {"update.out": files["update.out"].replace("0SOLUTION", "0 SOLUTION") + "MORE\n"})
    script(["decks/own", "--json"])
    by_g, by_gfortran = scores_in(capsys, "right", "figures")
    assert by_g == {("UPDATE", "ibm360"): [12, 12], ("UPDATE", "binary32"): [2, 12]}
    assert by_gfortran["UPDATE", "binary32"] == [11, 13]


def test_error_norms_are_scored_beside_binary64s(script, write, capsys):
    program = SHORTFALL.format("REAL*8", "E, 0.5", "' NORM: ', E14.7")
    write("band", {"664.f": program, "664.printed": "NORM:  0.1387779E-16\nNORM:  0.5000000E+00\n"})
    script(["decks", "--json"])
    assert scores_in(capsys, "right") == [{("664", "ibm360"): [2], ("664", "binary64"): [1]}]


def test_a_drivers_cases_are_scored_by_problem_with_the_library_changed_as_a_control(script, write, capsys):
    driver = SHORTFALL.format("REAL", "1, 2, 24, 1, E, 3, 2, 9, 1, EXP(0.)", "4I6, E16.7")
    summary = "   1   2   25   1   0.5960464E-07\n   3   2   9   1   0.1000001E 01\n"  # 1 + 16**-5 is a unit above 1
    unused = {f"{name}.f": f"      SUBROUTINE {name}\n      END\n" for name in ("single", "spmpar")}
    write("minpack", {"hybrd1-single.f": driver, "hybrd1-single.ibm360.out": summary, "hybrd1.dat": "", **unused})
    script(["decks", "--controls", "--json"])
    (scores,) = scores_in(capsys, "right", "counts_right", "norms_right")
    assert (scores["PROBLEM-1", "ibm360"], scores["PROBLEM-1", "binary32"]) == ([0, 0, 1], [0, 0, 0])
    assert [scores["PROBLEM-3", name][0] for name in ("ibm360", "a unit up", "a unit down")] == [0, 1, 0]
    script(["decks", "--controls", "--misses", "--example", "problem-3"])
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "PROBLEM-3 9, 1.000000e+00 9, 1.000001e+00 9, 1.000001e+00 9, 9.999990e-01" in lines
    assert "PROBLEM-3 calls exp 0 of 1 0 of 1 0 of 1 1 of 1 0 of 1" in lines


def test_a_folder_with_nothing_to_score_is_refused(script, write):
    write("empty", {})
    with pytest.raises(InputError, match="neither NUMAL's manual nor a FORTRAN program"):
        script(["decks"])
