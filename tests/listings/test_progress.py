"""The line that shows a long run to be alive."""

import os
import re
import sys
import time

import pytest
from fortran_decks import deck

from retro import fortran
from retro.listings import MAX_STEPS, progress

NEWS = rf"retro: running for \d+ s, [\d,]+ of {MAX_STEPS:,} steps, at line 2"
LISTING = fortran.Listing(deck("X=1.; WRITE(6,1); 1 FORMAT(' ONE'/' TWO'); END"))


@pytest.fixture
def hurried(monkeypatch):
    monkeypatch.setattr(progress, "BETWEEN_LOOKS", 0.002)
    monkeypatch.setattr(progress, "BEFORE_PASSING_LINE", 0)
    monkeypatch.setattr(progress, "BEFORE_LASTING_LINE", 0)


def run_slowly(monkeypatch, out, err, ending="\n"):
    """Run the listing, which dawdles after each line that it prints."""
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        with progress.progress_shown() as write:

            def dawdle(text):
                write(text.replace("\n", ending))
                time.sleep(0.1)

            LISTING.run(sink=dawdle)


def test_a_log_gets_a_few_whole_lines(hurried, monkeypatch, tmp_path):
    with open(tmp_path / "out", "w") as out, open(tmp_path / "err", "w") as err:
        run_slowly(monkeypatch, out, err)
    lines = (tmp_path / "err").read_text().splitlines()
    assert 1 <= len(lines) <= 12 and all(re.fullmatch(NEWS, line) for line in lines)
    assert (tmp_path / "out").read_text() == " ONE\n TWO\n"


def test_a_line_of_the_program_is_not_broken(hurried, monkeypatch, tmp_path):
    with open(tmp_path / "both", "w") as both:
        run_slowly(monkeypatch, both, both, ending=",")
    assert re.fullmatch(rf"({NEWS}\n)* ONE, TWO,", (tmp_path / "both").read_text())


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="it needs a terminal")
def test_a_terminal_is_cleared_before_each_line_and_at_the_end(hurried, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "BETWEEN_LOOKS", 0.02)
    reader, writer = os.openpty()
    with open(reader, "rb", buffering=0) as screen, open(writer, "w", buffering=1) as terminal:
        run_slowly(monkeypatch, terminal, terminal)
        print("over", file=terminal)
        sent = b""
        while b"over" not in sent:
            sent += screen.read(4096)
    below = r"\x1b7\x1b\[B\r\x1b\[K{}\x1b8"
    drawn_and_erased = rf"(\x1bD\x1bM{below.format(NEWS)})+{below.format('')}"
    assert re.fullmatch(
        rf"({drawn_and_erased})? ONE\r\n({drawn_and_erased})? TWO\r\n{drawn_and_erased}over\s*", sent.decode()
    )


def test_the_library_is_silent(hurried, capfd):
    LISTING.run(sink=lambda text: time.sleep(0.02))
    assert capfd.readouterr() == ("", "")
