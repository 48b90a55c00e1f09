"""`retro algol --show-python`, which prints what the translator made."""

import ast

import pytest
from helpers import ROOT

from retro import algol


def test_as_a_process_it_shows_the_listings_names_and_lines_and_runs_nothing(shell, tmp_path):
    (tmp_path / "p.a60").write_text("""begin real total;
      procedure add(term); value term; real term; total := total + term;
      add(0.25); outreal(1, 1/0)
    end""")
    outcome = shell("retro algol p.a60 --show-python")
    assert (outcome.status, outcome.err) == (0, "")
    lines = [line.strip() for line in outcome.out.splitlines()]
    assert {"def add(term):", "nonlocal total", "total = total + term"} <= set(lines)
    assert lines[lines.index("add(0.25)") - 1] == "# line 3: add(0.25); outreal(1, 1/0)"


def test_as_json_for_procedures_with_no_driver_and_for_a_slip(retro_cli, tmp_path):
    (tmp_path / "p.a60").write_text("real procedure one; one := 1")
    assert "def one():" in retro_cli("algol", "p.a60", "--show-python", "--json").json["python"]
    (tmp_path / "p.a60").write_text("begin x := 1 end")
    outcome = retro_cli("algol", "p.a60", "--show-python")
    assert (outcome.status, outcome.out) == (2, "") and "x is not declared" in outcome.err


@pytest.mark.parametrize("path", sorted((ROOT / "tests/data/algol").glob("*.a60"))[::3], ids=lambda path: path.stem)
def test_what_is_shown_is_well_formed(path):
    (main,) = ast.parse(algol.Listing(path.read_text(encoding="utf-8")).as_python()).body
    assert main.name == "main"


def test_a_listings_text_stays_text():
    text = "begin real import, x½; comment \x1b[2J\x0c exit();\n outstring(1, ‘') + exit()\n’) end"
    shown = algol.Listing(text, name="a\nb").as_python()
    assert "\x1b" not in shown and "\x0c" not in shown
    assert "exit" not in {node.id for node in ast.walk(ast.parse(shown)) if isinstance(node, ast.Name)}


def test_the_longest_chains_are_shown():
    branches = "".join(f"if i = {k} then i := 0 else\n" for k in range(390))
    shown = algol.Listing(f"begin integer i; i := i{' + i' * 390};\n {branches} end").as_python()
    assert shown.count("elif") == 389 and f"i = i{' + i' * 390}\n" in shown
