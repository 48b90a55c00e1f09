"""Warnings of variables that are read with no value, which the Report leaves undefined (5)."""

import re

import pytest
from helpers import ROOT

from retro import algol

HEAD = """begin real x, y; integer i, j, n; Boolean b; array a[1:3];
  procedure show(v); value v; real v; outreal(1, v);
  procedure look(v); real v; outreal(1, v);
  procedure set(v); real v; v := 1;
  procedure add(v); real v; v := v + 1;
  procedure ignore(v); real v; ;
  real procedure sum(k, term); integer k; real term;
  begin real s; s := 0; for k := 1 step 1 until 3 do s := s + term; sum := s end;
  ininteger(0, n);
"""


def warned(body):
    """The names that are warned of."""
    warnings = algol.Listing(f"{HEAD} begin {body} end end").warnings
    return [re.search(r"(\w+)(?:, declared| is never)", warning)[1] for warning in warnings]


@pytest.mark.parametrize(
    ("name", "body"),
    [
        ("x", "y := x"),
        ("b", "if b then y := 1"),
        ("i", "a[i] := 1"),
        ("j", "for i := 1 step 1 until j do"),
        ("j", "array c[1:j];"),
        ("a", "y := a[1]"),
        ("a", "outarray(1, a)"),
        ("a", "y := sum(i, a[i])"),
        ("a", "for i := 1 step 1 until n do a[i] := a[i] + 1"),
        ("a", "procedure p(c); value c; array c; begin c[1] := 1; show(c[2]) end; p(a)"),
        ("k", "own integer k; show(k)"),
        ("f", "real procedure f(v); value v; real v; y := v; show(f(1))"),
        ("f", "real procedure f; y := 1; procedure p(g); real procedure g; show(g); p(f)"),
        ("x", "for i := 1 step 1 until n do x := x + i"),
        ("x", "for i := 1 step 1 until n do begin y := x + i; x := y end"),
        ("x", "for i := 1 step 1 until n do if i > x then x := i"),
        ("x", "again: x := x + 1; if x < 9 then goto again"),
        ("x", "show(x)"),
        ("x", "look(x)"),
        ("x", "add(x)"),
        ("x", "look(2 × sin(x))"),
        ("x", "ignore(x); show(x)"),
        ("x", "procedure p(v); if n > 0 then look(v); p(x)"),
        ("x", "procedure p(v); value v; real v; v := 1; p(x)"),
        ("x", "procedure start; x := 0; show(x)"),
        ("x", "procedure p; x := x + 1; p; p"),
        ("x", "show(x); x := 1"),
        ("x", "y := x; x := 1"),
        ("x", "if n > 0 ∧ x > 0 then x := 1"),
        ("x", "look(x); set(x)"),
        ("x", "procedure p; show(x); p; x := 1; p"),
        ("x", "if n > 0 then x := 1 else show(x)"),
        ("x", "goto l; x := 1; l: show(x)"),
        ("x", "if n > 0 then begin x := 1; stop end; show(x)"),
        ("t", "for i := 1, 2 do begin real t; if i = 2 then show(t); t := 1 end"),
        ("t", "procedure p(k); value k; integer k; begin real t; if k > 0 then p(k - 1); show(t); t := 1 end; p(n)"),
        ("b", "switch s := if b then l else l; goto s[1]; l:"),
    ],
)
def test_a_read_with_no_value_is_warned_of(name, body):
    assert warned(body) == [name]


@pytest.mark.parametrize(
    "body",
    [
        "if n > 0 then x := 1; if n > 0 then show(x)",
        "for i := 1 step 1 until n do begin if i > 1 then show(x); x := i end",
        "for i := 1 step 1 until n do x := if i = 1 then 0 else x + i",
        "for i := 1 step 1 until n do begin y := x; x := i; if i > 1 then show(x - y) end",
        "for i := 1 step 1 until n do if i = 1 ∨ i > x then x := i",
        "Boolean procedure near(v); value v; real v; near := i > 1 ∧ v < 1; for i := 1, 2 do if ¬ near(x) then x := i",
        "for i := 1, j do j := 2",
        "for i := 1, i + 1 while i < n do x := i; show(x)",
        "for a[1] := 1, 2 do show(a[1])",
        "goto first; second: show(x); goto out; first: x := 1; goto second; out:",
        "goto 1; 2: show(x); stop; 1: x := 1; goto 2",
        "switch s := l, m; goto s[2]; l: show(x); stop; m: x := 1; goto s[1]",
        "procedure p; begin x := 1; goto l end; p; stop; l: show(x)",
        "procedure p(v, l); begin v := 1; goto l end; if n > 0 then p(x, out); stop; out: show(x)",
        "set(x); add(x); set(a[1]); show(a[1])",
        "inreal(0, x); inarray(0, a); show(x + a[1])",
        "ignore(x); ignore(1/y)",
        "y := sum(i, i × sum(j, i + j))",
        "procedure p(f); procedure f; begin real t; f(t); show(t) end; p(set)",
        "procedure start; x := 1; procedure p(f); procedure f; begin f; show(x) end; p(start)",
        "real procedure f; f := x := 1; show(f + x)",
        "real procedure f; f := y := 1; procedure p(u, v); show(u + v); p(f, y)",
        "procedure p(u, v); begin u := 1; v := v + 1 end; p(x, x)",
        "procedure p(first); begin if ¬ first then show(x); x := 1 end; p(true); p(false)",
        "procedure p(k); value k; integer k; if k = 0 then x := 0 else begin p(k - 1); x := x + 1 end; p(n); show(x)",
        "procedure p(v, k); value k; integer k; if k > 0 then q(v, k - 1) else v := 0;"
        "procedure q(v, k); value k; integer k; begin p(v, k); v := v + 1 end; q(x, n)",
        "procedure unused; show(x);",
        "own integer k; k := k + 1; show(k)",
        "real procedure f; y := 1; f",
        "real procedure f; goto l; show(f); l:",
        "real procedure f; begin procedure g; f := 1; g end; show(f)",
        "real x; x := 1; show(x)",
    ],
)
def test_a_correct_program_has_no_warning(body):
    assert warned(body) == []


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.a60")), ids=lambda path: path.stem)
def test_the_examples_have_none(path):
    assert algol.Listing(path.read_text(encoding="utf-8")).warnings == []


@pytest.mark.parametrize(
    "text",
    [
        '"BEGIN" "REAL" X, Y; INREAL(70, Y); OUTPUT(61, "("N, N")", Y, X) "END"',
        'T; "BEGIN" "REAL" X, Y; "READ" Y; "PRINT" Y, X "END"',
        "begin real X; print(X) end",
        "begin real X; FLOT(5, 2, X) end",
        "begin array X[1:2]; integer i; FIXT(5, 2, SUM(i, 1, 2, X[i])) end",
    ],
)
def test_an_installations_output_reads_its_items(text):
    (warning,) = algol.Listing(text).warnings
    assert "X, declared" in warning


def test_procedures_with_no_driver_are_checked():
    text = "real procedure f(x); real x; begin real t;\n f := x × t end;\n integer procedure g; ;"
    assert algol.Listing(text).warnings == [
        "line 2: t, declared at line 1, is read here but was never assigned; it is taken as 0",
        "line 3: the result of the procedure g is never assigned; it is taken as 0",
    ]


def test_names_count_as_the_dialect_has_them():
    text = "begin real remainder1; remainder2 := 1; outreal(1, remainder1) end"
    assert algol.Listing(text, "whetstone").warnings == []


def test_a_warning_in_a_library_names_its_file(retro_cli, tmp_path):
    (tmp_path / "scale.a60").write_text("real procedure scale(x); value x; real x;\nbegin real b;\nscale := b × x end;")
    (tmp_path / "p.a60").write_text("begin outreal(1, scale(2)) end")
    outcome = retro_cli("algol", "p.a60", "--library", "scale.a60")
    assert (outcome.status, outcome.out) == (0, "0.0 ")
    assert outcome.err.startswith("retro: warning: scale.a60, line 3: b, declared at line 2, is read here")
