"""Slips that leave a listing valid: each gets a warning with its line, and a correct listing gets none."""

import random
import re
from contextlib import suppress

import pytest
from helpers import ROOT

from retro import algol

HEAD = """begin integer i, n; real x, y; array a[1:9];
  procedure swap; x := y; procedure show(v); real v; outreal(1, v); real procedure f(t); real t; f := t;
  i := n := 1; x := y := a[1] := 2; l: swap;
"""
KEYWORD = r"\b(begin|end|integer|real|array|procedure|comment|if|then|else|goto|for|step|until|do|value)\b"
FORMS = {"bare": str, "quote": lambda text: re.sub(KEYWORD, r"'\1'", text).upper()}
STATEMENTS = [
    "x := y/2",
    "a[i] :=\n   f(x)",
    "if x < 0 then goto l",
    "goto l",
    "swap",
    "show(x)",
    "outstring(1, ‘done’)",
    "m: for i := 1 step 1 until n do swap",
    "stop",
]


def warned_lines(text, data=None):
    warnings = algol.Listing(text).warnings if data is None else algol.run(text, data=data).warnings
    return [int(re.match(r"line (\d+)", warning)[1]) for warning in warnings]


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("statement", STATEMENTS)
def test_a_lost_statement(statement, form):
    assert warned_lines(form(f"{HEAD} begin swap end of it\n {statement};\n end")) == [4]
    assert warned_lines(form(f"{HEAD} comment a remark, (in\n two lines)\n {statement};\n end")) == [6]
    assert warned_lines(form(f"{HEAD} end;\n {statement};").replace(":=", "≔")) == [5]


@pytest.mark.parametrize(
    "lines",
    [
        "begin swap end show(x);",
        "begin procedure p; begin swap end\n real x; x := 1 end;",
        "if y < 0 then begin swap end if x < 0 then swap else swap;",
        "begin comment its own counter\n      integer i; i := 1 end;",
    ],
)
def test_other_lost_lines(lines):
    assert len(warned_lines(f"{HEAD}{lines} end")) == 1


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize(
    "lines",
    [
        "begin swap end swap;",
        "begin swap end for i;",
        "begin swap end if;",
        "begin swap end of the loop\n (see above);",
        "begin procedure p(t); begin swap end\n p(t); p(1) end;",
        "begin swap end\n comment goto l;",
        "comment show(x);",
        "comment as in\n Smith (1965);",
        "comment now find\n f(x);",
        "comment this sets\n x := the sum of the squares;",
        "comment stop\n if x is small;",
        "begin comment p sets\n x := y; procedure p; comment that is\n x := y; begin swap end; p end;",
    ],
)
def test_a_remark_is_no_statement(lines, form):
    assert warned_lines(form(f"{HEAD}{lines} end of show;\n 1, 2; swap and show")) == []


@pytest.mark.parametrize(
    "statement",
    ["x := 10-8", "x := 1.510−8", "x := 2 × 10-3", "x := 5 10 -4", "x := 10+6", "show(10-6)", "if y < 10-9 × x then"],
)
def test_a_lost_ten(statement):
    assert warned_lines(f"{HEAD}{statement} end") == [4]


@pytest.mark.parametrize(
    "statement",
    ["x := 10 - 8", "i := 10-8", "x := a[10-8]", "x := 2↑10-1", "x := 10-2×y", "x := y×10+1", "outinteger(1, 10-8)"],
)
def test_a_plain_ten(statement):
    assert warned_lines(f"{HEAD}{statement} end") == []


@pytest.mark.parametrize(
    ("data", "lines"),
    [
        ("1\n1.41421 35624", [2]),
        ("1.4142 1356 237", [1]),
        ("3.14159 27 5", [1]),
        ("2.5 e-3 1", [1]),
        ("1 000", [1]),
        ("3.14159 27", []),
        ("0.001 100", []),
        ("0.00001 10000", []),
        ("1.41421 1.73205", []),
        ("1.41421, 35624", []),
        ("1.41421\n35624", []),
    ],
)
@pytest.mark.parametrize("reading", ["inreal(0, x); inreal(0, x)", "x := read + read"])
def test_a_number_in_groups(reading, data, lines):
    assert warned_lines(f"begin real x; {reading} end", data) == lines


def test_a_number_in_groups_for_cdc():
    assert warned_lines('"BEGIN" "REAL" X; INREAL(70, X); OUTPUT(61, "("N")", X) "END"', "1.41421 35624") == [1]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("begin integer remainder2; remainder2 := 2;\n outinteger(1, remainder1) end; newline(30, 1)", [3]),
        ("remainder1 := -7 ÷ 2; space(30, 1)", [2]),
        ("remainder1 := -7 ÷ 2; output(30, remainder1)", []),
        ("remainder1 := 7 ÷ 2; space(30, 1)", []),
        ("begin integer remainder2; remainder2 := 2 end; newline(30, 1)", []),
    ],
)
def test_a_call_that_selects_whetstone(lines, expected):
    assert warned_lines(f"begin integer remainder1; remainder1 := 1;\n{lines} end") == expected


def test_a_warning_names_its_library_file(tmp_path):
    (tmp_path / "tiny.a60").write_text("real procedure tiny;\n tiny := 10-8;")
    (warning,) = algol.Listing("begin outreal(1, tiny) end", library=tmp_path).warnings
    assert "tiny.a60, line 2: 10-8 is a subtraction" in warning and "1e-8" in warning


def test_damaged_listings_raise_only_listing_errors():
    texts = [path.read_text("utf-8") for path in sorted((ROOT / "tests/data/algol-forms").glob("*.a60"))]
    pieces = [*"\"'`;#&^!|.()[],\n", '"CODE" 1;', '"EOP"', '"PRINT"', '"READ"', "10-8", "comment ", " end ", "|<"]
    generator = random.Random(18)
    for _ in range(400):
        text = generator.choice(texts)
        at = generator.randrange(len(text))
        with suppress(algol.ListingError):
            listing = algol.Listing(text[:at] + generator.choice(pieces) + text[at + generator.randrange(3) :])
            assert all(warning.startswith("line ") for warning in listing.warnings)
