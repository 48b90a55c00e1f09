"""The options that choose and run a listing, in the commands, in problem files and in Python."""

from pathlib import Path

import pytest

from retro import algol, fortran, languages, tracefile
from retro.listings import read_lines
from retro.listings.recognition import looks_like_fortran
from retro.support.errors import InputError

TAPE = """Dear colleague, here is my routine with two drivers.
      READ (5,1) X
      Y = HALF(X)
      WRITE (6,1) Y
    1 FORMAT (F6.2)
      END
      FUNCTION HALF(X)
      HALF = X/2.
      END
  3.00
  5.00
      PROGRAM TIMED
      CALL CLOCK(T)
      CALL PLOT
      READ (3,1) X
      Y = X/(X - X)
      WRITE (6,1) X
    1 FORMAT (F6.2)
      END
"""
TWO = """begin real x; inreal(0, x); outreal(1, x) end
7
begin real x; inreal(0, x); outreal(1, x + 1); x := x / (x - x) end
8
"""
TIMED = ["--main", "timed", "--skip", "clock,plot", "--file", "3=11-11"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("664").write_text(TAPE)
    Path("two").write_text(TWO)
    Path("Cards").write_text("  1.00\n  9.00\n")


def test_contents_as_a_process(shell):
    assert shell("python -m retro.fortran 664 --contents") == (
        0,
        "664\n"
        "lines  kind          number  name\n"
        "----------------------------------\n"
        "1-1    other text\n"
        "2-6    main program  1\n"
        "7-9    subprogram            HALF\n"
        "10-11  data\n"
        "12-19  main program  2       TIMED\n",
        "",
    )


def test_many_stretches_of_text_share_a_row(retro_cli):
    Path("long").write_text("      STOP\n      END\n" + "The results were these.\nC\n" * 8 + "That is all of them.\n")
    assert retro_cli("fortran", "long", "--contents").out.splitlines()[3:] == [
        "1-2    main program  1",
        "3-19   other text",
    ]


def test_contents_as_json(retro_cli):
    (file,) = retro_cli("algol", "two", "--contents", "--json").json["contents"]
    assert file["parts"][2] == {"kind": "main program", "first_line": 3, "last_line": 3, "name": "", "number": 2}
    contents = retro_cli("fortran", "664", "Cards", "--contents", "--json").json["contents"]
    assert [file["file"] for file in contents] == ["664", "Cards"]


@pytest.mark.parametrize(("where", "half"), [("10-11", 1.5), ("11-", 2.5), ("Cards:2-2", 4.5), ("Cards", 0.5)])
def test_data_may_be_a_range(retro_cli, where, half):
    assert float(retro_cli("fortran", "664", "--data", where).out) == half


def test_a_range_is_of_the_whole_file_and_not_of_the_chosen_program(retro_cli):
    assert retro_cli("algol", "two", "--main", "2", "--data", "2-2", "--json").json["values"] == [8]


def test_a_file_that_is_named_like_a_range_is_read(retro_cli):
    Path("10-11").write_text("  8.00\n")
    assert float(retro_cli("fortran", "664", "--data", "10-11").out) == 4


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ("11-10", "is backwards"),
        ("0-3", "counted from 1"),
        ("19-20", "outside 664, whose last line is 19"),
        ("Cards:3-", "outside Cards, whose last line is 2"),
        ("lost:1-2", "cannot read lost:"),
        ("1-" + "9" * 5000, "cannot read"),
    ],
    ids=range(6),
)
def test_a_wrong_range_is_refused(retro_cli, where, cause):
    status, output, report = retro_cli("fortran", "664", "--data", where)
    assert (status, output, report.count("\n")) == (2, "", 1) and cause in report


def test_a_range_in_python():
    Path("saved").write_bytes("a\r\n\fb\r\nc".encode("utf-16"))
    assert read_lines("saved:2-") == "\fb\nc\n"
    assert fortran.run(Path("664"), data=read_lines("664:11-11")).values == [2.5]
    with pytest.raises(InputError, match="needs its file"):
        read_lines("1-2")


def test_notes_come_first_and_are_in_the_json(retro_cli):
    outcome = retro_cli("fortran", "664", *TIMED, "--json")
    (note,) = outcome.json["notes"]
    assert "main program 2" in note and outcome.err == f"retro: {note}\n"
    assert retro_cli("fortran", "664", *TIMED).err.startswith(f"retro: {note}\nretro: 664: division by zero")
    assert "program 1 of 2" in retro_cli("algol", "two", "--json").json["notes"][0]


def test_fortran_takes_a_library_and_names_the_files_written(retro_cli):
    Path("p.f").write_text("      X = HALF(1.)\n      WRITE (9,*) X\n      END\n")
    outcome = retro_cli("fortran", "p.f", "--library", "664", "--save-files", "out", "--json")
    assert outcome.json["files"] == ["fort.9"] and float(Path("out/fort.9").read_text()) == 0.5


def test_diff_takes_the_choices_and_gives_notes_and_advice(retro_cli):
    stopped = retro_cli("diff", "664", "ibm360", "binary32", *TIMED)
    assert "--on-fault continue goes on" in stopped.out and "warning: 664: chose main program 2" in stopped.err
    words = ["--main", "2", "--skip", "clock", "--skip", "plot", "--file", "3=Cards:2-", "--on-fault", "continue"]
    assert retro_cli("diff", "664", "ibm360", "binary32", *words, "--json").json["failures"] == [None, None]
    assert "going on after faults" in retro_cli("diff", "two", "kdf9", "binary32", "--on-fault", "continue").out


def test_a_file_does_not_hide_a_case(retro_cli):
    Path("case9").write_text(TAPE)
    assert "evaluations" in retro_cli("diff", "case9", "kdf9", "kdf9").out
    assert "ran to its end" in retro_cli("diff", "./case9", "kdf9", "binary32").out


@pytest.mark.parametrize("words", ["--main 0", "--skip clock", "--file 3=Cards", "--on-fault stop", "--own-constants"])
def test_an_option_needs_a_listing(retro_cli, words):
    flag, *value = words.split()
    assert retro_cli("diff", "case9", "kdf9", "binary32", flag, *value).refused(f"{flag} goes with a listing")


@pytest.mark.parametrize("words", ["--skip clock", "--file 3=Cards"])
def test_algol_lacks_fortrans_options(retro_cli, words):
    assert retro_cli("diff", "two", "kdf9", "binary32", *words.split()).refused("does not go with two, since ALGOL")
    assert retro_cli("algol", "two", *words.split()).refused("unknown option")


@pytest.mark.parametrize(
    ("text", "is_fortran"),
    [
        (TAPE.lower(), True),
        ("\tprint *, 1\n\tend\n", True),
        ("".join(f"{card:72}ABC{n:05}\n" for n, card in enumerate(["      X = 1", "      END"])), True),
        ("      X = 1\n", False),
        ("      BEGIN\n      WRITE(30, FORMAT([D]), 1)\n      END\n", False),
        ("      BEGIN REAL X;\n      X := 1\n      END\n", False),
    ],
    ids=range(6),
)
def test_a_language_is_known_by_its_text(text, is_fortran):
    assert looks_like_fortran(text) is is_fortran


def test_load_takes_the_choices():
    program = languages.load("664", main=2, skip=["clock", "plot"], files={3: Path("Cards")}, on_fault="continue")
    assert program.run("binary64").values == [1]
    with pytest.raises(InputError, match="unknown choice"):
        languages.load("664", mian=2)


def test_an_algol_procedure_goes_on_after_a_fault():
    inverse = algol.procedure(
        "real procedure f(x); value x; real x; f := 1 / x;", None, "binary32", on_fault="continue"
    )
    assert inverse(0).value == (2**24 - 1) * 2**104


def paper(keys):
    Path("papers").mkdir()
    Path("papers/p.toml").write_text(f'format = 1\nprogram = "../664"\n{keys}\n[[runs]]\npublished = ["9.00"]\n')
    return "papers/p.toml"


TIMED_KEYS = 'main = 2\nskip = ["clock", "plot"]\nfiles = { 3 = "../Cards:2-2" }\n'


def test_a_problem_files_choices_are_kept_and_shown(retro_cli):
    path = paper(TIMED_KEYS + 'on_fault = "continue"\ndata = "../Cards:1-"')
    outcome = retro_cli("compare", path, "--strict", "--save-traces", "kept", "--markdown", "p.md")
    assert outcome.status == 0 and "warning: 664: chose main program 2" in outcome.err
    settings = tracefile.read(next(Path("kept").rglob("*.jsonl"))).header["settings"]
    chosen = {"main": "2", "skip": "CLOCK,PLOT", "on_fault": "continue", "data": "../Cards:1-"}
    assert settings.items() >= chosen.items() and settings["files"] == ["3=../Cards:2-2"]
    report = Path("p.md").read_text().replace("\\", "")
    assert "main=2, skip=clock,plot, on_fault=continue, data=../Cards:1-, files=(3=../Cards:2-2)" in report


def test_compare_gives_advice_on_a_fault(retro_cli):
    assert 'on_fault = "continue"' in " ".join(retro_cli("compare", paper(TIMED_KEYS)).out.split())


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ('data = "11-10"', "backwards"),
        ("main = 3", "has 1 to 2"),
        ("main = true", "main must be"),
        ('files = { in.dat = "1-2" }', "needs quotes"),
        ("files = { 3 = 4 }", "needs a path"),
        ('files = "Cards"', "must be a table"),
        ('on_fault = "go"', "unknown on_fault"),
    ],
)
def test_a_wrong_key_is_refused(retro_cli, keys, cause):
    assert retro_cli("compare", paper(keys)).refused(cause)
