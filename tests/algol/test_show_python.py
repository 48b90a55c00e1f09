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


def lines_for(body, dialect="report"):
    """The lines that are shown for some statements, without the comments."""
    text = f"""begin integer i, j, n; real t, x; array u, v[1:9], m[1:3, 1:3];
      integer procedure next; begin j := j + 1; next := j end;
      outstring(1, ‘from here’); {body} end"""
    lines = algol.Listing(text, dialect).as_python().partition("outstring(1, 'from here')\n")[2].splitlines()
    return [line.removeprefix("    ") for line in lines if not line.lstrip().startswith("#")]


@pytest.mark.parametrize("dialect", ["report", "whetstone"])
@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("v[i] := v[i] - t × u[i]", ["v[i] = v[i] - t * u[i]"]),
        ("m[i, j + 1] := 0.25 + 1.5₁₀-3/n", ["m[i, j + 1] = 0.25 + 1.5e-3 / n"]),
        ("x := t := 0; i := -j; x := i; i := x", ["x = t = 0.0", "i = -j", "x = real(i)", "i = integer(x)"]),
        ("for i := 1 step 1 until n - 1 do x := sqrt(x)", ["for i in rounds(1, n - 1):", "    x = sqrt(x)"]),
        ("for i := i step j until 9 do outreal(1, x)", ["for i in rounds(i, 9, j):", "    outreal(1, x)"]),
        ("for i := n step -1 until 1 do u[i] := next", ["for i in rounds(n, 1, -1):", "    u[i] = real(next())"]),
        (
            "for i := 1 step 1 until n do x := t; j := i",
            ["for i in (loop := rounds(1, n)):", "    x = t", "else:", "    i = loop.stop", "j = i"],
        ),
        (
            "for i := 9 step -1 until j do n := next",
            ["i = 9", "while i >= j:", "    tick()", "    n = next()", "    i = i - 1"],
        ),
        (
            "for x := 0 step 0.5 until t do n := 1",
            ["x = 0.0", "while x - t <= 0:", "    tick()", "    n = 1", "    x = x + 0.5"],
        ),
        ("for x := 1, -2.5 do t := x", ["for x in (1.0, -2.5):", "    tick()", "    t = x"]),
        ("u[j] := next", ["place = j", "u[place] = real(next())"]),
    ],
)
def test_statements_are_shown_as_a_person_would_write_them(body, expected, dialect):
    assert lines_for(body, dialect) == expected


def test_a_procedure_is_a_def_with_its_own_names():
    text = """real procedure sum(k, n, term, a); value n; integer k, n; real term; array a;
      begin k := n; sum := term × a[k] end;
      integer procedure lambda(n); value n; integer n; if n < 2 then lambda := 1 else lambda := n × lambda(n - 1)"""
    expected = """def main():
        def sum(k, n, term, a):
            tick()
            k.value = n
            return term.value * a[k.value]
        def lambda_(n):
            tick()
            if n < 2:
                return 1
            else:
                return n * lambda_(n - 1)
        return [sum, lambda_]"""
    assert ast.dump(ast.parse(algol.Listing(text).as_python())) == ast.dump(ast.parse(expected))


def test_a_jump_names_its_label():
    text = "begin integer n; n := 1; again: n := n + 1; if n < 3 then goto again end"
    expected = """def main():
        n = 0
        target = 0
        while True:
            if target < again:
                n = 1
            n = n + 1
            if n < 3:
                tick()
                target = again
                continue
            break"""
    assert ast.dump(ast.parse(algol.Listing(text).as_python())) == ast.dump(ast.parse(expected))


def test_labels_that_python_could_not_name_are_still_well_formed():
    shown = algol.Listing("begin goto 007; 7: goto pass; pass: end").as_python()
    assert {"label_7", "label_pass"} <= {node.id for node in ast.walk(ast.parse(shown)) if isinstance(node, ast.Name)}
