"""`retro fortran`."""

from pathlib import Path

import pytest
from fortran_decks import deck
from helpers import ROOT

MAIN = deck("READ (5,1) X; CALL SHOW(X/3); 1 FORMAT (F5.0); END")
SHOW = deck("SUBROUTINE SHOW(X); WRITE (6,1) X; 1 FORMAT (1H1,E16.8/7H0\N{DEGREE SIGN} DONE); END")


@pytest.fixture
def files(retro_cli):
    for name, text in {"main.f": MAIN, "show.f": SHOW, "cards": "   2.\n"}.items():
        Path(name).write_text(text, encoding="utf-8")


def test_the_files_may_come_in_any_order_and_the_output_is_the_programs_own(retro_cli, files):
    for names in (["main.f", "show.f"], ["show.f", "main.f"]):
        assert retro_cli("fortran", *names, "--data", "cards") == (0, "1  0.66666663E 00\n0° DONE\n", "")


def test_the_flags(retro_cli, files):
    words = ["fortran", "main.f", "show.f", "--data", "cards"]
    assert retro_cli(*words, "--machine", "binary32", "--dialect", "77").out.startswith("1  0.66666669E+00\n")
    assert retro_cli(*words, "--carriage-control").out == "\f  0.66666663E 00\n\n° DONE\n"
    assert "def SHOW(" in retro_cli(*words, "--show-python").out
    report = retro_cli(*words, "--json", "--double", "Binary 64").json
    assert [report[key] for key in ("machine", "double", "dialect", "failure")] == ["ibm360", "binary64", "iv", None]
    assert report["values"] == [0xAAAAAA / 16**6]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
def test_any_encoding_gives_the_same(retro_cli, files, encoding):
    Path("all.for").write_text(MAIN + SHOW + "   2.", encoding=encoding, newline="\r\n")
    assert retro_cli("fortran", "all.for") == retro_cli("fortran", "main.f", "show.f", "--data", "cards")


def test_a_failure_exits_1_and_a_slip_2(retro_cli):
    Path("p.f").write_text(deck("PRINT *,'KEPT'; X=0; X=1/X; END"))
    status, out, err = retro_cli("fortran", "p.f")
    assert (status, out, err.split("\n")[0]) == (
        1,
        " KEPT\n",
        "retro: p.f: division by zero at line 3: 1.0 / 0.0 on ibm360",
    )
    Path("p.f").write_text(deck("PRINT *,'NEVER'; X=1/; END"))
    status, out, err = retro_cli("fortran", "p.f")
    assert (status, out) == (2, "")
    assert err.startswith("retro: p.f, line 2, column 11: expected an operand")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["absent.f"], "cannot read absent.f"),
        (["main.f", "absent.f"], "cannot read absent.f"),
        (["show.f"], "no main program"),
        (["cards"], "cards"),
        (["main.f", "show.f", "--dialect", "90"], "unknown dialect"),
        (["main.f", "show.f", "--double", "abacus"], "unknown machine"),
        (["main.f", "show.f", "--punch", "show.f"], "is an input"),
        (["main.f", "show.f", "--json", "--carriage-control"], "cannot go with"),
    ],
)
def test_a_wrong_call_is_refused(retro_cli, files, words, cause):
    status, out, err = retro_cli("fortran", *words)
    assert (status, out, err.count("retro: ")) == (2, "", 1) and cause in err


def test_a_listing_reaches_no_file(retro_cli, files):
    Path("p.f").write_text(
        deck("OPEN (1,FILE='cards'); WRITE (1) 5; CLOSE (1); OPEN (2,FILE='main.f',STATUS='OLD'); END")
    )
    before = {path.name: path.read_bytes() for path in Path().iterdir()}
    assert retro_cli("fortran", "p.f").status == 1
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == before


def test_the_punch_is_saved(retro_cli):
    Path("p.f").write_text(deck("K=7; PUNCH 1,K; 1 FORMAT (I3); END"))
    assert retro_cli("fortran", "p.f", "--punch", "deck") == (0, "", "")
    assert Path("deck").read_text() == retro_cli("fortran", "p.f").out == "  7\n"


def test_the_example_wobbles_only_in_hexadecimal(retro_cli):
    def errors(machine):
        lines = retro_cli("fortran", ROOT / "examples" / "wobble.f", "--machine", machine).out.splitlines()
        return [float(line.split()[-1]) for line in lines[1:]]

    one, two, four, eight, sixteen = errors("ibm360")
    assert one == sixteen < two < four < eight < 0
    assert len(set(errors("binary32"))) == 1
