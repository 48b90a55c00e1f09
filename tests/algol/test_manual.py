"""A manual that is laid out as NUMAL's is, and the parts of other files. Every text here is our own."""

import pickle
from pathlib import Path

import pytest
from helpers import ROOT

from retro import algol, languages
from retro.algol.program import contents
from retro.support.errors import InputError

FIRST = (ROOT / "tests" / "data" / "algol-manual" / "volume.txt").read_text()
SECOND = """\
1SECTION : 2.1      (MAY 1978)      PAGE 1
 SOURCE TEXT:
0"CODE" 40004;
 "COMMENT" BEFORE THE HEADING;
 "REAL" "PROCEDURE" HALF(X); "VALUE" X; "REAL" X; HALF:= X / 2;
         "EOP"
"""
MINE = '"BEGIN" OUTPUT(61, "("2ZD")", MEAN(FOURTIMES(1), 10)) "END"'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Both volumes, among other files."""
    monkeypatch.chdir(tmp_path)
    Path("one.txt").write_text(FIRST)
    Path("two.txt").write_text(SECOND)
    Path("index.txt").write_text("real procedure HALF(x); HALF := 0")
    Path("mine.a60").write_text(MINE)
    return "."


def printed(text=FIRST, **options):
    outcome = algol.run(text, "cdc6600", **options)
    assert (outcome.failure, outcome.warnings) == (None, [])
    return " ".join(outcome.output.split())


def table(text):
    return [(part.kind.name, part.first_line, part.last_line, part.name) for part in contents(text, "a file")]


def changed(line, *new_lines):
    lines = FIRST.split("\n")
    lines[line - 1 : line] = new_lines
    return "\n".join(lines)


def test_the_contents_of_a_manual():
    assert table(FIRST)[:9] == [
        ("TEXT", 2, 10, ""),
        ("PROGRAM", 11, 18, "TWICE"),
        ("TEXT", 20, 20, ""),
        ("PRINTOUT", 21, 21, "TWICE"),
        ("TEXT", 23, 23, ""),
        ("PROGRAM", 24, 26, "FOURTIMES"),
        ("TEXT", 27, 27, ""),
        ("DATA", 28, 28, "FOURTIMES"),
        ("TEXT", 29, 29, ""),
    ]
    assert table(FIRST)[-3:-1] == [("SUBPROGRAM", 54, 59, "TWICE"), ("SUBPROGRAM", 60, 63, "FOURTIMES")]
    assert [part.number for part in contents(FIRST, "a file") if part.number] == [1, 2, 3, 4]


@pytest.mark.parametrize(("main", "lines"), [(None, [21]), ("Four Times", [30]), ("3", [37]), (4, [48, 49, 50, 51])])
def test_each_example_finds_its_data_and_prints_what_the_manual_says(folder, main, lines):
    assert list(algol.Listing(Path("one.txt"), library=folder, main=main).printout_lines) == lines
    expected = " ".join(word for line in lines for word in FIRST.split("\n")[line - 1].split())
    assert printed(Path("one.txt"), library=folder, main=main) == expected


def test_the_note_and_the_settings():
    listing = algol.Listing(FIRST, name="one.txt", main=2, on_fault="continue")
    (note,) = listing.notes
    assert note.startswith("one.txt: example 2 of 4, FOURTIMES, is chosen, at lines 24-26") and "line 28" in note
    assert listing.settings == {"dialect": "report", "main": "2", "on_fault": "continue"}
    assert algol.Listing(FIRST).settings == {"dialect": "report"}
    assert printed(main=2, data="7") == "28"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_folder_gives_its_volumes_however_they_are_saved(folder, encoding):
    Path("two.txt").write_text(SECOND.lower(), encoding=encoding, newline="\r\n")
    assert printed(MINE, library=folder) == printed(MINE, library=["one.txt", "two.txt"]) == "7"
    assert languages.load("mine.a60", library=folder).run("binary64").output == "  7"


@pytest.mark.parametrize(
    ("main", "message"),
    [("twice", "programs 1 and 3 of .* are all TWICE"), (5, "has 1 to 4"), ("men", "nearest: mean")],
)
def test_a_choice_that_is_not_one_example(main, message):
    with pytest.raises(InputError, match=message):
        algol.Listing(FIRST, main=main)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        (MINE, "one.txt, line 66, column 9: HALF is not declared"),
        ('"BEGIN" HALF(1) "END"', "line 1, column 9"),
        ('"BEGIN" "PROCEDURE" P; "CODE" 40004; P "END"', "code number 40004"),
    ],
)
def test_a_procedure_in_another_volume(folder, text, place):
    with pytest.raises(algol.ListingError, match=place) as raised:
        algol.Listing(text, library="one.txt")
    assert "another volume of the manual: give --library" in raised.value.further_lines[-1]


def test_a_code_number_is_found_above_a_comment(folder):
    text = '"BEGIN" "REAL" "PROCEDURE" P(X); "CODE" 40004; OUTPUT(61, "("D")", P(8)) "END"'
    assert printed(text, library=folder) == "4"


def test_a_failure_gives_the_manuals_lines():
    failure = algol.run(changed(12, "         X:= GIANT;"), "cdc6600").failure
    assert (failure.line, failure.calls) == (58, (("TWICE", 15),))
    assert failure.report[1:3] == ("  + X;", "  ^")


@pytest.mark.parametrize(
    ("line", "new_line", "message"),
    [
        (11, "", "line 12, .* is in no program"),  # the inner block is a whole program
        (14, "", "line 18, .* is in no program"),
        (16, "", 'line 11, .* has no "END"'),
        (18, '     "EMD"', 'line 11, .* has no "END"'),
        (59, "", 'line 54, .* has no "EOP"'),
        (54, "", "line 15, .* TWICE is not declared"),
        (12, "AX:= 3;", "line 12, .* AX is not declared"),  # column 1 is not dropped
    ],
)
def test_damage_is_refused_and_moves_no_other_example(line, new_line, message):
    text = changed(line, new_line)
    with pytest.raises(algol.ListingError, match=message):
        algol.Listing(text)
    assert [part.first_line for part in contents(text, "a file") if part.number == 2] == [24]


def test_a_manual_that_is_cut_short_or_lacks_a_page():
    with pytest.raises(algol.ListingError, match='has no "EOP"'):
        algol.Listing("\n".join(FIRST.split("\n")[:56]))  # TWICE:= X is a whole body
    (warning,) = algol.run(FIRST.replace("PAGE 3", "PAGE 4")).warnings
    assert "line 57: the manual's page 4 follows its page 2" in warning
    heading = FIRST.split("\n")[56]
    (warning,) = algol.run(changed(57, heading, "     + X", heading, "     + X")).warnings
    assert "page 3 follows its page 3" in warning


def test_a_pickle_holds_only_what_is_needed(folder):
    listing = algol.Listing(Path("one.txt"), library=folder, main="mean", on_fault="continue")
    stored = pickle.dumps(listing)
    assert b"TWICE" not in stored and b"NOBODY" not in stored
    twin = pickle.loads(stored)
    assert twin.run("binary64").output.endswith("MEAN 20") and "line 66" in twin.as_python()
    assert (twin.settings, twin.notes, twin.printout_lines) == (listing.settings, listing.notes, range(48, 52))


def test_python_calls_a_procedure_of_the_manual(folder):
    assert algol.procedure(Path("one.txt"), "mean", library=folder)(1, 2).value == 1.5
    with pytest.raises(InputError, match="name one of its procedures"):
        algol.procedure(FIRST)


def test_a_listing_with_a_page_heading_in_a_comment_is_no_manual():
    heading = FIRST.split("\n")[0]
    assert printed(f'"BEGIN" "COMMENT"\n{heading}\n; OUTPUT(61, "("D")", 1) "END"') == "1"


# Other files

ECHO = "comment an echo;\nbegin integer i;\n  ininteger(0, i); outinteger(1, i)\nend\n\n4\n5\n"


def test_the_contents_of_a_program_and_of_a_library():
    assert table(ECHO) == [("TEXT", 1, 1, ""), ("PROGRAM", 2, 4, ""), ("DATA", 6, 7, "")]
    assert printed(ECHO, main=1) == "4" and algol.Listing(ECHO, main=1).notes == []
    library = "integer n;\nreal\nprocedure up;\n  up := n;\nprocedure down; ;\n"
    assert table(library) == [("TEXT", 1, 1, ""), ("SUBPROGRAM", 2, 4, "up"), ("SUBPROGRAM", 5, 5, "down")]
    assert table('"CODE" 40001;\n"PROCEDURE" P; ;\n"EOP"') == [("SUBPROGRAM", 1, 3, "P")]
    with pytest.raises(InputError, match="no main program"):
        algol.Listing(library, main=1)


def test_programs_in_turn():
    text = ECHO + "begin integer i;\n  ininteger(0, i); outinteger(1, 12 ÷ i)\nend\n6\n"
    assert table(text)[-2:] == [("PROGRAM", 8, 10, ""), ("DATA", 11, 11, "")]
    assert (printed(text), printed(text, main=2)) == ("4", "2")
    assert "program 1 of 2 is chosen, at lines 2-4" in algol.Listing(text).notes[0]
    assert algol.run(text, main=2, data="0").failure.line == 9
    with pytest.raises(algol.ListingError, match="a begin is missing"):
        algol.Listing("begin outinteger(1, 1) end;\nbegin outinteger(1, 2) end\nend")
