"""Procedures that are taken from a library. Every listing here is our own."""

import json
import pickle
import re
import shutil

import pytest

from retro import algol, languages
from retro.algol import catalogue
from retro.listings import libraries
from retro.support.errors import InputError

TWICE = '"CODE" 40001;\n"REAL" "PROCEDURE" TWICE(X); "VALUE" X; "REAL" X;\nTWICE:= X + X;\n"EOP"\n'
FOUR_TIMES = '"CODE" 40002;\n"REAL" "PROCEDURE" FOUR TIMES(X); "VALUE" X; "REAL" X;\nFOURTIMES:= TWICE(TWICE(X))\n"EOP"'


@pytest.fixture
def library(tmp_path, monkeypatch):
    """Makes the folder lib, with two CDC texts and any others that are given."""
    monkeypatch.chdir(tmp_path)

    def make(**texts):
        (tmp_path / "lib").mkdir(exist_ok=True)
        for name, text in ({"twice": TWICE, "four": FOUR_TIMES} | texts).items():
            (tmp_path / "lib" / f"{name}.a60").write_text(text, encoding="utf-8")
        return "lib"

    return make


def printed(text, library):
    outcome = algol.run(text, "cdc6600", library=library)
    assert outcome.failure is None
    return outcome.output.split()


def cdc(item, declarations=""):
    return f'"BEGIN" {declarations} OUTPUT(61, "("2ZD")", {item}) "END"'


@pytest.mark.parametrize(
    ("declarations", "item", "expected"),
    [
        ("", "FOUR TIMES(3)", "12"),
        ('"REAL" "PROCEDURE" FOUR TIMES(X); "CODE" 40002;', "FOURTIMES(3)", "12"),
        ('"REAL" "PROCEDURE" QUADRUPLE; "CODE" 40002;', "QUADRUPLE(3)", "12"),
        ('"INTEGER" TWICE; TWICE:= 5;', "FOURTIMES(TWICE)", "20"),
        ('"REAL" "PROCEDURE" TWICE(X); TWICE:= 100;', "TWICE(1) + FOURTIMES(1)", "104"),
        ('"REAL" "PROCEDURE" OLD(X); "CODE" 40001; "REAL" "PROCEDURE" TWICE(X); TWICE:= OLD(X) + 1;', "TWICE(4)", "9"),
        ('"REAL" "PROCEDURE" AT 7(TWICE); AT 7:= TWICE(7);', "AT 7(FOURTIMES)", "28"),
        ('"REAL" X; "GOTO" TWICE; X:= 1; TWICE: X:= 2;', "FOURTIMES(X)", "8"),
        ('"REAL" "PROCEDURE" CIRCLE; "CODE" 30006;', "100 * CIRCLE", "314"),
    ],
)
def test_what_a_name_means(library, declarations, item, expected):
    assert printed(cdc(item, declarations), library()) == [expected]


def test_files_in_other_forms_keep_their_own_variables_and_installations(library):
    folder = library(
        bare="integer n; integer procedure up; up := n := n + 1; integer procedure unused; unused := nowhere",
        quoted="'BEGIN' 'INTEGER' n; 'INTEGER' 'PROCEDURE' down; down := n := n - 1; 'END'",
        show='"CODE" 40003; "PROCEDURE" SHOW(X); OUTPUT(61, "("+D.DB")", X * PI); "EOP"',
        pi='"CODE" 30006; "REAL" "PROCEDURE" PI; PI:= 3; "EOP"',
    )
    text = "begin show(up); show(down); outinteger(1, up); outinteger(1, twice(100 * pi)) end"
    assert printed(text, folder) == ["+3.1", "-3.1", "2", "628"]
    for name in ("n", "dwarf"):
        with pytest.raises(algol.ListingError, match=f"the listing, line 1.* {name} is not declared"):
            algol.run(f"begin show(up); outreal(1, {name}) end", library=folder)


def test_texts_may_share_a_file_and_paths_may_overlap(library, tmp_path):
    (tmp_path / "both.txt").write_text(TWICE + FOUR_TIMES, encoding="utf-16")
    assert printed(cdc("FOURTIMES(1)"), tmp_path / "both.txt") == ["4"]
    assert printed(cdc("FOURTIMES(1)"), [library(), tmp_path / "lib" / "four.a60"]) == ["4"]


def test_a_slip_matters_only_in_a_file_that_is_needed(library):
    broken = '"CODE" 40009;\n"PROCEDURE" BROKEN(OUTPUT, TWICE); "PROCEDURE" OUTPUT; "PROCEDURE" TWICE;\nX:= (;\n"EOP"'
    folder = library(broken=broken)
    assert printed(cdc("TWICE(1)"), folder) == ["2"]
    for text in ('"BEGIN" BROKEN(1, 2) "END"', '"BEGIN" "PROCEDURE" P; "CODE" 40009; P "END"'):
        with pytest.raises(algol.ListingError, match=r"broken\.a60, line 3, column 6"):
            algol.run(text, library=folder)


def test_a_failure_and_its_calls_name_their_files(library, retro_cli, tmp_path):
    (tmp_path / "p.a60").write_text('"BEGIN" "REAL" X;\n\n\n\nX:= FOURTIMES(GIANT / 3)\n"END"')
    words = ["algol", "p.a60", "--library", library(), "--machine", "cdc6600"]
    status, _, report = retro_cli(*words)
    lines = report.replace("\\", "/").splitlines()
    assert status == 1 and lines[0].startswith("retro: lib/twice.a60: real overflow at line 3")
    assert lines[3:5] == ["  in TWICE, called at line 3 of lib/four.a60", "  in FOURTIMES, called at line 5 of p.a60"]
    failure = json.loads(retro_cli(*words, "--json").out)["failure"]
    assert failure["file"].endswith("twice.a60") and failure["line"] == 3
    assert re.search(r"# line \d of lib.twice\.a60", retro_cli(*words, "--show-python").out)


def test_only_what_is_needed_gives_warnings(library):
    folder = library(slips="procedure a; begin end\n x := 1;\nprocedure b; begin end\n x := 1;")
    (warning,) = algol.run("begin b end", library=folder).warnings
    assert re.match(r"lib.slips\.a60, line [34]: ", warning)


@pytest.mark.parametrize(
    ("text", "paths", "message"),
    [
        (cdc(1), "absent", "cannot read the library absent: there is no such file"),
        (cdc(1, '"PROCEDURE" P; "CODE" 49999;'), "lib", "line 1.* no procedure with the code number 49999"),
        (cdc(1, '"PROCEDURE" P; "CODE" 40001;'), None, "40001 needs a library"),
        (cdc("TWICE(1)"), ["lib", "copy.a60"], r"TWICE twice: in lib.twice\.a60, line 2, and in copy\.a60, line 2"),
        (cdc("FOURTIMES(1)"), "lib/four.a60", r"four\.a60, line 3, column 13: TWICE is not declared"),
        (cdc(1, '"REAL" P; "PROCEDURE" P; "CODE" 40001;'), "lib", "P is declared twice"),
    ],
)
def test_refusals(library, tmp_path, text, paths, message):
    library()
    (tmp_path / "copy.a60").write_text(TWICE)
    with pytest.raises(InputError, match=message):
        algol.run(text, library=paths)


@pytest.mark.parametrize(
    ("module", "limit"),
    [(libraries, "MAX_LIBRARY_FILES"), (libraries, "MAX_LIBRARY_CHARACTERS"), (catalogue, "MAX_PARSED_CHARACTERS")],
)
def test_limits(library, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(InputError, match="the limit of 1 "):
        algol.run(cdc("TWICE(1)"), library=library())


def test_a_pickle_needs_no_files(library, tmp_path):
    (tmp_path / "p.a60").write_text(cdc("FOURTIMES(2)"))
    stored = pickle.dumps(languages.load("p.a60", library=[library(other="procedure unwanted; ;")]))
    shutil.rmtree("lib")
    assert b"unwanted" not in stored
    assert pickle.loads(stored).run("binary64").output == "  8"


def test_procedures_with_no_driver_do_not_leak_into_the_library(library):
    folder = library(size="real procedure size(x); value x; real x; size := abs(TWICE(x));")
    text = """real procedure abs(x); abs := 1000; real procedure TWICE(x); TWICE := 100;
        real procedure f(x); value x; real x; f := size(x) + abs(x) + TWICE(x)"""
    assert algol.procedure(text, library=folder)(-3).value == 1106
    assert algol.procedure(FOUR_TIMES, library=folder)(2).value == 8


def test_a_misspelt_name_is_offered_the_librarys(library):
    with pytest.raises(algol.ListingError, match="FOURTIMS is not declared") as raised:
        algol.run(cdc("FOURTIMS(1)"), library=library())
    assert raised.value.further_lines[-1].endswith("2 files have no such procedure; the nearest is FOURTIMES")


def test_a_library_procedure_does_not_choose_the_dialect(library):
    folder = library(newline='procedure newline(device, n); outstring(device, "|")')
    listing = algol.Listing("begin newline(30, 1); outinteger(1, (-7) ÷ 2) end", library=folder)
    assert (listing.dialect.name, listing.run().output, listing.warnings) == ("report", "|-3 ", [])
