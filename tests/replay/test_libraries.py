"""A listing's library and its warnings, in problem files and in diff."""

import pytest

PAPER = 'format = 1\nprogram = "main.a60"\nlibrary = {}\n[[runs]]\npublished = ["0.6667"]\n'


@pytest.fixture
def paper(tmp_path):
    """A folder with a listing, one of whose procedures is in a folder and needs another that is in a file."""
    folder = tmp_path / "paper"
    (folder / "lib").mkdir(parents=True)
    (folder / "main.a60").write_text("begin outreal(1, twothirds(1)) end")
    (folder / "lib/two.a60").write_text("real procedure twothirds(x); value x; real x; twothirds := 2 * third(x);")
    (folder / "third.a60").write_text("real procedure third(x); value x; real x;\nthird := x/3;")
    return folder


@pytest.mark.parametrize("library", ['["lib", "third.a60"]', r"['lib\two.a60', '.']"])
def test_a_library_is_found_from_the_files_folder(retro_cli, paper, library):
    (paper / "p.toml").write_text(PAPER.format(library))
    outcome = retro_cli("compare", "paper/p.toml", "--markdown", "--strict")
    assert (outcome.status, outcome.err) == (0, "") and "third.a60" in outcome.out


@pytest.mark.parametrize(
    ("library", "cause"), [('"nowhere"', "nowhere"), ('""', "needs the path"), ("[1]", "each of library")]
)
def test_a_wrong_library_is_refused(retro_cli, paper, library, cause):
    (paper / "p.toml").write_text(PAPER.format(library))
    assert retro_cli("compare", "paper/p.toml").refused(cause)


def test_diff_names_the_librarys_line(retro_cli, paper):
    flags = "--library", "paper/lib", "--library", "paper/third.a60"
    assert "third.a60, line 2" in retro_cli("diff", "paper/main.a60", "kdf9", "binary64", *flags).out
    assert retro_cli("diff", "case9", "kdf9", "binary64", *flags).refused("--library go with a listing")


@pytest.mark.parametrize("words", [["compare", "p.toml"], ["diff", "p.a60", "kdf9", "binary64"]])
def test_a_slip_is_warned_of_once(retro_cli, tmp_path, words):
    (tmp_path / "p.a60").write_text("begin real x; x := 1; begin x := 2 end\nx := 3; outreal(1, x) end")
    (tmp_path / "p.toml").write_text('format = 1\nprogram = "p.a60"')
    (warning,) = retro_cli(*words).err.splitlines()
    assert warning.startswith("retro: warning: p.a60: line 1")
