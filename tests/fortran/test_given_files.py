"""The files that a user gives to a run, and those that the run gives back."""

import pytest
from fortran_decks import deck, outcome_of

from retro.fortran import Listing, run
from retro.support.errors import InputError


def outcome_with(files, statements, **options):
    return run(deck(f"{statements}; END"), files=files, **options)


def printed_with(files, statements, **options):
    outcome = outcome_with(files, statements, **options)
    assert (outcome.failure, outcome.warnings) == (None, [])
    return outcome.output.split()


@pytest.mark.parametrize(
    ("key", "opening"),
    [
        (3, "CONTINUE"),
        (" 03", "OPEN (3, STATUS='OLD')"),
        ("fort.3", "CLOSE (3)"),
        (3, "OPEN (3, FILE='fort.3', STATUS='OLD')"),
        (4, "OPEN (3, FILE='FORT.4', STATUS='OLD')"),
        ("In.dat ", "OPEN (3, FILE='IN.DAT   ', STATUS='OLD')"),
        ("../a b", "OPEN (3, FILE='../a b')"),
        ("12", "OPEN (3, FILE='12')"),
        (3, "OPEN (3, FILE='ANY', STATUS='OLD'); CLOSE (3); OPEN (3, FILE='ANY', STATUS='OLD')"),
    ],
)
def test_a_file_is_found_by_its_unit_or_its_name(key, opening):
    program = f"{opening}; READ (3,*) I; READ (3,*) J; REWIND 3; READ (3,*) K; READ *, L; PRINT *, I,J,K,L"
    assert printed_with({key: "\ufeff1\r\n2\r\n\x1a"}, program, data="9") == ["1", "2", "1", "9"]


def test_letter_case_tells_two_given_names_apart():
    program = "OPEN (1,FILE='a'); OPEN (2,FILE='A'); READ (1,*) I; READ (2,*) J; PRINT *, I,J"
    assert printed_with({"A": "2", "a": "1"}, program) == ["1", "2"]


def test_unit_5_is_the_data_and_unit_7_need_not_be_the_punch():
    assert printed_with({5: "1", 7: "2"}, "READ *, I; CLOSE (7); READ (7,*) J; PRINT *, I,J") == ["1", "2"]
    with pytest.raises(InputError, match="not both"):
        outcome_with({5: "1"}, "READ *, I", data="2")


def test_an_empty_file_is_not_replaced_by_the_data():
    assert "unit 3 is empty" in str(outcome_with({3: ""}, "READ (3,*) I", data="1").failure)


@pytest.mark.parametrize("text", ["1122\n", "11\n22\n"])
def test_direct_access_to_a_given_file(text):
    program = "OPEN (3,ACCESS='DIRECT',RECL=2); READ (3,'(I2)',REC=2) I; WRITE (3,'(I2)',REC=4) I+1"
    assert outcome_with({3: text}, program).files == {"fort.3": "11\n22\n\n23\n"}


def test_each_run_changes_only_its_own_copy(tmp_path):
    (path := tmp_path / "in").write_text("1\n2\n")
    listing = Listing(deck("READ (3,*) I; WRITE (3,'(I1)') I+4; END"), files={3: path})
    for outcome in listing.run(), listing.run():
        assert (outcome.files, outcome.output) == ({"fort.3": "1\n5\n"}, "")
        assert "changed only in memory. --save-files" in outcome.warnings[0]
    assert path.read_text() == "1\n2\n"


def test_a_given_file_does_not_count_against_the_limit(monkeypatch):
    monkeypatch.setattr("retro.fortran.io.media.MAX_HELD", 2_000)
    assert printed_with({3: "7\n" * 1_000}, "READ (3,*) I; WRITE (4) I; PRINT *, I") == ["7"]


def test_messages_say_which_flag_is_wanted():
    misspelt = outcome_with({"INPT": "1"}, "OPEN (3,FILE='INPUT',STATUS='OLD')")
    assert "--file INPUT=PATH" in str(misspelt.failure)
    assert misspelt.warnings == ["the file 'INPT' was given, but the run did not read it"]
    assert "--file 3=PATH" in str(outcome_with({}, "READ (3,*) I").failure)
    assert "--file 3=PATH" in outcome_with({}, "READ (3,*) I", data="1").warnings[0]
    assert "was given" in str(outcome_with({"A": ""}, "OPEN (3,FILE='A',STATUS='NEW')").failure)
    for program in "WRITE (3,*) 1", "WRITE (3,*) 1; REWIND 3":
        assert "--save-files" in outcome_with({}, program).warnings[0]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({6: ""}, "the printer"),
        ({"-1": ""}, "from 0 to"),
        ({2**31: ""}, "from 0 to"),
        ({" ": ""}, "not for ''"),
        ({True: ""}, "not for True"),
        ({"9" * 5_000: ""}, "more than 255"),
        ({3: "", "fort.3": ""}, "unit 3 is given twice"),
        ({3: b"1"}, "as text or as a Path"),
        ("3=a", "has to map"),
        (["3=a"], "has to map"),
    ],
)
def test_wrong_files_are_refused(files, message):
    with pytest.raises(InputError, match=message):
        outcome_with(files, "CONTINUE")


def test_the_outcome_has_the_text_that_was_written_and_kept():
    program = """OPEN (1,FILE='KEPT '); OPEN (2,STATUS='SCRATCH'); OPEN (3,FILE='GONE'); OPEN (4,FILE='UNUSED');
        WRITE (1,9) 1; WRITE (2,9) 2; WRITE (3,9) 3; WRITE (7,9) 7; WRITE (8,9) 8; ENDFILE 8; WRITE (10) 10;
        CLOSE (3,STATUS='DELETE'); 9 FORMAT (I2)"""
    for way_back in "CONTINUE", "REWIND K":
        outcome = outcome_with({}, f"K=1; {program}; {way_back}")
        assert outcome.files == {"KEPT": " 1\n", "fort.7": " 7\n", "fort.8": " 8\n"}


def test_rewinding_one_unit_leaves_another_to_the_printer():
    outcome = outcome_of("WRITE (9,*) 1; WRITE (8,*) 2; REWIND 9; READ (9,*) I; WRITE (8,*) I; END")
    assert outcome.output.split() == ["2", "1"]
