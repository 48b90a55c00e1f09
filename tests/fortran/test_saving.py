"""Saving the files that a run wrote, whatever it called them."""

import os

import pytest
from fortran_decks import deck

from retro.fortran.io.saving import save_files


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture
def saving(retro_cli, tmp_path):
    def run(statements, *words, folder="out"):
        (tmp_path / "p.f").write_text(deck(f"{statements}; 9 FORMAT (I1); END"))
        return retro_cli("fortran", "p.f", "--save-files", folder, *words)

    return run


def test_text_goes_to_its_file_and_not_to_the_printer(saving, tmp_path):
    outcome = saving("PRINT 9, 1; OPEN (6,FILE='A'); PRINT 9, 2; WRITE (3,9) 3; WRITE (7,9) 7; CLOSE (6); PRINT 9, 4")
    assert (outcome.status, outcome.out) == (0, "1\n4\n") and "warning" not in outcome.err
    assert contents(tmp_path / "out") == {"A": "2\n", "fort.3": "3\n", "fort.7": "7\n"}


def test_a_file_with_no_form_as_text_is_left_out_with_a_warning(saving, tmp_path):
    outcome = saving("WRITE (3,9) 1; WRITE (3) 2; OPEN (4,ACCESS='DIRECT',RECL=1); WRITE (4,9,REC=2000000000) 1")
    assert "unit 3 is not saved" in outcome.err and "unit 4 is not saved" in outcome.err
    assert not (tmp_path / "out").exists()


def test_a_failed_run_keeps_the_results_of_an_earlier_one(saving, tmp_path):
    assert [saving(f"WRITE (3,9) {k}").status for k in (1, 2)] == [0, 0]
    assert saving("WRITE (3,9) 3; READ *, I").status == 1
    assert contents(tmp_path / "out") == {"fort.3": "2\n", "fort.3.partial": "3\n"}


def test_no_input_is_replaced(saving, tmp_path):
    (tmp_path / "in").write_text("1\n")
    program = "OPEN (1,FILE='in'); READ (1,9) I; WRITE (1,9) 2; OPEN (2,FILE='p.f'); WRITE (2,9) 3"
    outcome = saving(program, "--file", "in=in", folder=".")
    files = contents(tmp_path)
    assert "OPEN" in files.pop("p.f") and files == {"in": "1\n", "in-2": "1\n2\n", "p-2.f": "3\n"}
    assert "saved 'p.f' as p-2.f" in outcome.err


@pytest.mark.parametrize("folder", ["p.f", "p.f/sub", ""])
def test_a_wrong_folder_is_refused_before_the_run(saving, folder):
    outcome = saving("PRINT 9, 1", folder=folder)
    assert (outcome.status, outcome.out) == (2, "") and "folder" in outcome.err


def test_every_name_becomes_a_file_of_its_own_in_the_folder(tmp_path):
    expected = {
        "../up": "up-3",  # the names that are safe as they stand come first
        "up": "up",
        "UP": "UP-2",
        str(tmp_path / "whole"): "whole",
        "C:\\DOS\\A.DAT": "A.DAT",
        "..": "__",
        "": "_",
        "/": "_-2",
        ".profile": "_profile",
        "-r": "_r",
        "nul.txt": "_nul.txt",
        "a\0\n\x1b:b.": "a____b_",
        "é" * 255: "é" * 100,
    }
    paths = save_files(tmp_path / "out", {name: name for name in expected})
    assert paths == {name: tmp_path / "out" / saved for name, saved in expected.items()}
    assert contents(tmp_path / "out") == {saved: name for name, saved in expected.items()}
    assert os.listdir(tmp_path) == ["out"]


def test_links_folders_and_protected_paths_are_left_alone(tmp_path):
    (out := tmp_path / "out").mkdir()
    (outside := tmp_path / "outside").write_text("old")
    (out / "link").symlink_to(outside)
    (out / "dangling").symlink_to(tmp_path / "absent")
    os.link(outside, out / "hard")
    (out / "folder").mkdir()
    names = ["link", "dangling", "hard", "folder", "later"]
    paths = save_files(out, dict.fromkeys(names, "new"), [outside, out / "later"])
    assert [(path.name, path.read_text()) for path in paths.values()] == [(f"{name}-2", "new") for name in names]
    assert outside.read_text() == "old" and sorted(os.listdir(tmp_path)) == ["out", "outside"]
