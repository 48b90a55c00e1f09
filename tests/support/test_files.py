"""No output replaces an input, and nothing is lost in writing."""

import os
import subprocess
import sys

import pytest
from helpers import ROOT

from retro.support import command
from retro.support.files import read_text, replacing, write_text

PROBLEM = 'format = 1\nequations = ["x^2 - 2"]\nstart = [1]\n'


@pytest.mark.parametrize(
    "words",
    [
        "solve p.txt --save-trace p.txt",
        "solve p.txt --save-trace ./sub/../link.svg",
        "solve link.svg --plot hard.svg",
        "compare p.txt --html p.txt",
        "compare p.txt --csv p.txt",
        "compare link.svg --markdown p.txt",
        "study methods --problem link.svg --method newton --jobs 1 --plot link.svg",
        "study s-choice --problem p.txt --machine kdf9 --members 1 --jobs 1 --markdown p.txt",
    ],
)
def test_no_output_replaces_an_input(retro_cli, tmp_path, words):
    (tmp_path / "sub").mkdir()
    (tmp_path / "p.txt").write_text(PROBLEM)
    (tmp_path / "link.svg").symlink_to("p.txt")
    os.link(tmp_path / "p.txt", tmp_path / "hard.svg")
    outcome = retro_cli(*words.split())
    assert outcome.status == 2 and "is an input" in outcome.err and (tmp_path / "p.txt").read_text() == PROBLEM


@pytest.mark.parametrize(
    ("saved", "text"),
    [
        ("A\r\n\x1a\r\nB\r\n\x1a", "A\n\nB\n"),
        ("A\n\x1a\x1a\x1a  B\n", "A\n  B\n"),
        ("\ufeffA\x1a\n\ufeffB\n\x1a\n", "A\nB\n"),
        ("A\x1aB\n", "A\x1aB\n"),
    ],
)
def test_files_that_were_joined_lose_their_marks_and_keep_their_lines(tmp_path, saved, text):
    (tmp_path / "f").write_bytes(saved.encode())
    assert read_text(tmp_path / "f", 1) == text


def test_two_outputs_cannot_share_a_file(retro_cli):
    assert retro_cli("compare", "case9", "--csv", "a.txt", "--markdown", "./a.txt").refused("two outputs")


def test_runs_with_like_names_get_their_own_traces(retro_cli, tmp_path):
    names = ["h=+0.1", "h=0.1", "H 0.1", "h_0_1-2", "x" * 90, "x" * 91]
    (tmp_path / "p.toml").write_text(PROBLEM + "".join(f'[[runs]]\nname = "{name}"\n' for name in names))
    retro_cli("compare", "p.toml", "--save-traces", "t")
    assert len({path.name.lower() for path in (tmp_path / "t" / "p").iterdir()}) == len(names)


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_rewritten_file_keeps_its_permissions(tmp_path, mode):
    (path := tmp_path / "f").write_text("old")
    path.chmod(mode)
    write_text(path, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777, os.listdir(tmp_path)) == ("new", mode, ["f"])


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs a device that is always full")
@pytest.mark.parametrize("words", ["case9", "case9 --json", "case9 --csv /dev/full"])
def test_a_full_disk_gets_one_line(words):
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "retro.compare", *words.split()], cwd=ROOT, stdout=full, stderr=subprocess.PIPE
        )
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1) and b"No space left" in done.stderr


def test_a_failure_to_read_is_not_called_a_failure_to_write(tmp_path, capsys):
    def read_while_writing(words):
        with replacing(tmp_path / "out.txt") as scratch:
            scratch.write_text((tmp_path / "absent.txt").read_text())

    assert command.run(read_while_writing, []) == 2 and not list(tmp_path.iterdir())
    assert capsys.readouterr().err == f"retro: cannot use {tmp_path / 'absent.txt'}: No such file or directory\n"
