"""What code above the translators may rely on: the registry, and the interface of a program."""

import subprocess
import sys

import pytest

from retro import languages
from retro.listings import Failure, Program, SourceText
from retro.listings.tracebacks import Frame, SourceMap
from retro.support.errors import InputError


@pytest.mark.parametrize("name", ["sum.a60", "SUM.ALG", "sum.txt"])
def test_a_listing_is_loaded_from_its_path(name, tmp_path):
    text = "begin real x, y; inreal(0, x); inreal(0, y); outreal(1, x + y) end"
    (tmp_path / name).write_text(text)
    program = languages.load(tmp_path / name, "Whetstone", name)
    assert isinstance(program, Program) and (program.language, program.name, program.text) == ("algol", name, text)
    assert (program.settings, program.settings_phrase) == ({"dialect": "whetstone"}, "in the whetstone dialect")
    assert program.run("binary64", program.data_for(["1.5e2", "-2"])).values == [148]


def test_procedures_alone_cannot_be_run(tmp_path):
    (tmp_path / "p.a60").write_text("procedure p; ;")
    with pytest.raises(InputError, match="p.a60 declares procedures"):
        languages.load(tmp_path / "p.a60").check_runnable()


def test_no_translator_is_imported_until_a_listing_is_loaded():
    code = "import sys, retro.languages; sys.exit('retro.algol' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_failure_is_located_in_the_right_one_of_several_files():
    main = SourceText("first\ncall f", "main")
    library = SourceText("f is\n  1/0", "library", lines_before=2)
    source_map = SourceMap([main, library], {"f_1": "f"})
    frames = [Frame("main", source_map.position(2, 6)), Frame("f_1", source_map.position(4, 4))]
    failure = source_map.located(Failure("division by zero"), frames)
    assert failure.report == (
        "library: division by zero at line 2",
        "  1/0",
        "   ^",
        "  in f, called at line 2 of main",
    )
