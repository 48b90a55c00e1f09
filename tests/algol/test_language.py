"""Expected values are ee9's, the Report's, or worked out in Python."""

import ast
import pickle
import random

import pytest
from helpers import ROOT

from retro import algol, kdf9
from retro.algol.reading import read
from retro.algol.translator import new_state, translate_program
from retro.algol.workloads import WORKLOADS

REFERENCES = sorted((ROOT / "tests/data/algol").glob("*.a60"))
MAN_OR_BOY = """begin
  real procedure A(k, x1, x2, x3, x4, x5); value k; integer k; real x1, x2, x3, x4, x5;
  begin
    real procedure B; begin k := k - 1; B := A := A(k, B, x1, x2, x3, x4) end;
    if k <= 0 then A := x4 + x5 else B
  end;
  outinteger(1, A(%d, 1, -1, -1, 1, 0))
end"""


def printed(body, dialect="report", machine="binary64", **options):
    outcome = algol.run(
        f"begin procedure p(x); value x; real x; outreal(1, x); begin {body} end end",
        machine,
        dialect=dialect,
        **options,
    )
    return outcome.failure.kind if outcome.failure else [float(each) for each in outcome.values]


@pytest.mark.parametrize("path", REFERENCES, ids=lambda path: path.stem)
def test_a_reference_program_prints_what_it_did_on_ee9(path, retro_cli):
    data, fails = path.with_suffix(".dat"), path.with_suffix(".fails")
    outcome = retro_cli("algol", str(path), *["--data", str(data)] * data.exists())
    assert outcome.out == path.with_suffix(".out").read_bytes().decode()
    assert outcome.status == fails.exists()
    assert fails.read_text().strip() in outcome.err if fails.exists() else not outcome.err


def test_there_are_35_references():
    assert len(REFERENCES) == 35


@pytest.mark.parametrize(("k", "value"), [(0, 1), (4, 1), (10, -67), (12, -291), (14, -1446)])
@pytest.mark.parametrize("dialect", ["report", "whetstone"])
def test_man_or_boy(k, value, dialect):
    assert algol.run(MAN_OR_BOY % k, dialect=dialect).output == f"{value} "


@pytest.mark.parametrize(
    ("body", "report", "whetstone"),
    [
        ("p((-7) ÷ 2); p(7 ÷ (-2)); p((-1) ÷ 2); p(-7 ÷ 2)", [-3, -3, 0, -3], [-4, -4, 0, -4]),
        ("array m[1:3, 1:2]; m[1, 2] := 5; p(m[4, 1])", "subscript out of range", [5]),
        ("switch s := l; goto s[2]; p(1); l: p(2)", [1, 2], "switch index out of range"),
        (
            "integer i; procedure f(x); real x; x := 2.6; f(i); p(i)",
            [3],
            "assignment to a name parameter of another type",
        ),
        ("integer abcdefgh1; abcdefgh1 := 1; begin integer abcdefgh2; abcdefgh2 := 2; p(abcdefgh1) end", [1], [2]),
        (
            "integer i, n; integer procedure b; begin n := n + 1; b := 1 end; n := 0;"
            "for i := 1 step b until 3 do; p(n)",
            [7],
            [4],
        ),
        ("integer i; i := 2 ↑ 38; p(i + i)", [2**39], "integer overflow"),
    ],
)
def test_the_dialects_differ_where_whetstone_departed(body, report, whetstone):
    for machine in ("kdf9", "binary64"):
        assert (printed(body, "report", machine), printed(body, "whetstone", machine)) == (report, whetstone)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("goto 007; p(1); 7: p(2)", [2]),
        ("procedure f(x, l); begin p(x); goto l end; f(3, 5); p(0); 5: p(4)", [3, 4]),
        ("procedure f(a, g); p(g(a[1])); array a[1:1]; a[1] := 9; f(a, sqrt)", [3]),
        ("procedure f(s); switch s; goto s[2]; switch w := a, b; f(w); a: p(1); b: p(2)", [2]),
        ("procedure f(s); string s; p(length(s)); procedure g(s); string s; f(s); g(‘abc’)", [3]),
        ("real procedure f; goto out; p(1 + f); out: p(2)", [2]),
        ("integer n; for n := 1, 2, 3 do begin own integer array a[1:n]; a[n] := a[1] + n; p(a[n]) end", [1, 3, 4]),
        ("procedure f(a) and then: (b); value a, b; real a, b; p(a - b); f(3) less: (1)", [2]),
        ("p(2 ↑ 3 ↑ 2); p(-2 ↑ 2); p(2 ↑ (-1)); p(entier(-0.5)); p(sign(-3))", [64, -4, 0.5, -1, -1]),
        ("if false ⊃ true ≡ ¬ false ∨ false ∧ false then p(1) else p(0)", [1]),
        ("integer i; array a[1:2]; i := 1; a[i] := i := 2", None),
        ("integer i; integer array a[1:2]; i := 1; a[i] := i := 2; p(a[1])", [2]),
        ("integer i; for i := 1, 5 step -2 until 1, i + 4 while i < 9 do p(i)", [1, 5, 3, 1, 3, 7]),
        ("goto l; if false then begin l: p(1) end else p(2); p(3)", [1, 3]),
        ("p(0 ↑ 0)", "an undefined power"),
    ],
)
def test_the_reports_language(body, expected):
    if expected is None:
        with pytest.raises(algol.ListingError, match="of one type"):
            printed(body)
    else:
        assert printed(body) == expected


@pytest.mark.parametrize("dialect", ["report", "whetstone"])
@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("for i := 1 step 2 until n do p(i); p(i)", [1, 3, 5]),
        ("for i := 9 step 1 until n do p(0); p(i)", [9]),
        ("for i := n step -3 until -2 do p(i); p(i)", [4, 1, -2, -5]),
        ("for i := 1 step 1 until n do begin outreal(1, i); n := 2 end", [1, 2]),
        ("for i := 1 step 1 until n do begin outreal(1, i); i := i + 1 end", [1, 3]),
        ("for i := 1 step 1 until n do begin outreal(1, i); shrink end", [1, 2]),
        ("for i := 1 step 1 until n - i do k := i; p(k)", [2]),
        ("a[1] := 4; for i := 1 step 1 until a[1] do a[1] := 2; p(i)", [3]),
        ("for i := 1 step 1 until n do if i = 3 then goto l; l: p(i)", [3]),
        ("for i := 1 step 1 until n do for n := 1 step 1 until 1 do k := i; p(k)", [2]),
        ("for i := 1 step 1 until n do k := i; p(i)", [5]),
    ],
)
def test_a_loop_sees_whatever_changes_its_variable_or_limit(body, expected, dialect):
    heading = "integer i, k, n; integer array a[1:1]; procedure shrink; n := n - 1; n := 4;"
    assert printed(heading + body, dialect) == expected


@pytest.mark.parametrize("dialect", ["report", "whetstone"])
@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("for a[1] := 1 step 1 until 3 do p(a[1])", [1, 2, 3]),
        ("for m[i, 2] := 1 step -0.5 until 0, 7 do p(m[1, 2])", [1, 0.5, 0, 7]),
        ("a[2] := 2; for a[i] := 1 step 1 until 3 do begin p(a[i]); i := 2 end", [1, 3]),
    ],
)
def test_an_element_of_an_array_controls_a_loop(body, expected, dialect):
    assert printed("integer i; array a[1:2], m[1:2, 1:2]; i := 1;" + body, dialect) == expected


def test_loops_and_labels_nest_beyond_pythons_limit():
    names = [f"i{k}" for k in range(30)]
    loops = "".join(f"for {name} := 1 step 1 until 1 do begin l{name}: " for name in names)
    assert printed(f"integer {', '.join(names)}; {loops} goto out {' end' * 30}; p(0); out: p(i29)") == [1]


def test_seeded_expressions_are_the_machines_operations_in_order():
    rng = random.Random(60)

    def tree(depth):
        if not depth:
            text = f"{rng.uniform(0.5, 9):.7f}"
            return text, kdf9.literal(text)
        (a, x), (b, y), symbol = tree(depth - 1), tree(rng.randrange(depth)), rng.choice("+-*/")
        return f"({a} {symbol} {b})", {"+": x + y, "-": x - y, "*": x * y, "/": x / y}[symbol]

    for _ in range(40):
        text, value = tree(4)
        assert algol.run(f"begin outreal(1, {text}) end").values == [value]


@pytest.mark.parametrize("name", WORKLOADS)
def test_the_benchmarks_programs_do_what_their_twins_do(name):
    text, in_python = WORKLOADS[name]
    assert algol.run(text).values == [in_python(kdf9)]


def test_no_text_of_a_listing_reaches_python():
    listing = algol.Listing(
        'begin real __import__, eval; eval := 12.75; outstring(1, "os.system") end'.replace("__", "")
    )
    program = read(listing.source).tree
    code = ast.unparse(translate_program(program, new_state(listing.dialect, listing.installation)))
    assert [word for word in ("import", "eval", "system", "12.75") if word in code] == []
    assert pickle.loads(pickle.dumps(listing)).run().output == "os.system"


def test_input_and_output_of_the_modified_report():
    text = """begin integer n; real x; ininteger(0, n); inreal(0, x);
      outinteger(1, n); outreal(1, x); outstring(1, "a b\\n"); outchar(1, "xyz", 2); stop; outinteger(1, 0) end"""
    assert algol.run(text, "binary64", data="-3, 1.5e-3").output == "-3 0.0015 a b\ny"


def test_on_other_machines_the_digits_are_those_of_the_exact_value():
    text = "begin write(30, format({-d.ddddddddddd}), 1/3); write(30, format({s-d.dd}), 1.005) end"
    assert algol.run(text, "p24-nearest-even").output == f" {11184811 / 2**25:.11f}  1.00"


def test_a_bare_procedure_is_called_from_python():
    text = """procedure bisect(f, a, b, eps, root, fail); value a, b, eps; real a, b, eps, root; real procedure f;
      label fail;
    begin if f(a) × f(b) > 0 then goto fail;
      for root := (a + b)/2 while b - a > eps do if f(a) × f(root) > 0 then a := root else b := root
    end bisect;
    real procedure sum(i, n, term); value n; integer i, n; real term;
    begin real s; s := 0; for i := 1 step 1 until n do s := s + term; sum := s end;
    procedure scale(a, n); value n; array a; integer n;
    begin integer i; for i := 1 step 1 until n do a[i, 1] := 2 × a[i, 2] end"""
    bisect = algol.procedure(text, "bisect")
    assert float(bisect(lambda x: x * x - 2, 0, 2, "1e-9")["root"]) == pytest.approx(2**0.5, abs=1e-9)
    assert bisect(lambda x: 1, 0, 2, 1).jumped_to == "fail"
    assert algol.procedure(text, "sum")(n=4, term=lambda i: i * i).value == 30
    assert algol.procedure(text)([[0, 1], [0, 3]], 2)["a"] == [[2, 1], [6, 3]]
    with pytest.raises(algol.Failure, match=r"a\[3, 1\], where the bounds are \[1:2, 1:2\]"):
        algol.procedure(text)([[0, 1], [0, 3]], 3)
    with pytest.raises(TypeError, match="a needs a Python array"):
        algol.procedure(text)(1, 2)
