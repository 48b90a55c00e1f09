"""Listings as people have them: their forms, their slips and the limits."""

import random
import re
from contextlib import suppress

import pytest
from helpers import ROOT

from retro import algol
from retro.algol.library.modified_report import ModifiedReportProcedures
from retro.support.errors import InputError

# Words are in angle brackets.
PROGRAM = """<begin> <comment> halve it; <real> x; <integer> i; <Boolean> b;
  x := 1.5₁₀2; i := 7 ÷ 2;
  again: x := x/2 − 0 × x ↑ 2;
  b := ¬ (x ≤ 10) ∧ i ≠ 0 ∨ <false>;
  <if> b <then> <goto> again;
  <if> (x ≥ 1 ⊃ i = 3) ≡ <true> <then> outreal(1, x) <else> outreal(1, 0)
<end> of it
"""
MARKS = {
    "tape": lambda word: "".join(f"_{letter}" for letter in word),
    "underlined": lambda word: "".join(f"{letter}\N{COMBINING LOW LINE}" for letter in word),
    "quoted": lambda word: f"'{word.upper()}'",
    "quoted in lower case": lambda word: f"'{word}'",
    "double quoted": lambda word: f'"{word.upper()}"',
    "Kidsgrove": lambda word: f"!{word}",
    "bare": str,
    "bare capitals": str.upper,
}
ASCII = {"₁₀": "e", "÷": "%", "−": "-", "×": "*", "↑": "**", "≤": "<=", "≥": ">=", "≠": "!=", "⊃": "->", "≡": "=="}
WORDS = {"¬": "<not>", "∧": "<and>", "∨": "<or>", "÷": "<div>", "⊃": "<impl>", "≡": "<equiv>", "₁₀": "#", "↑": "^"}


def written(form, spellings=()):
    text = PROGRAM
    for symbol in spellings:
        text = text.replace(symbol, spellings[symbol])
    return re.sub(r"<(\w+)>", lambda word: MARKS[form](word[1]), text)


@pytest.mark.parametrize("spellings", [{}, ASCII, WORDS, {"₁₀": "⏨"}], ids=["printed", "ASCII", "words", "ten"])
@pytest.mark.parametrize("form", MARKS)
def test_every_form_and_spelling(form, spellings):
    assert algol.run(written(form, spellings)).values == [150 / 16]


@pytest.mark.parametrize("string", ['"a"', "'a'", "`a'", "‘a’", "“a”", "{a}", "'('a')'", "_[a_]", "«a»"])
def test_string_quotes(string):
    assert algol.run(f"begin outstring(1, {string}) end").output == "a"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_line_ends_and_data_after_the_end(encoding, end, retro_cli, tmp_path):
    text = "TITLE|\n_b_e_g_i_n open(20);\nwrite(30, format(_[ndd_]), 2 × read(20) + 1º1); close(20) _e_n_d|\n1º2;|"
    (tmp_path / "p.a60").write_bytes(text.replace("\n", end).encode(encoding))
    assert retro_cli("algol", "p.a60").out == "210"


def test_the_default_dialect():
    texts = written("tape"), "begin output(30, 1) end", written("bare"), "begin procedure write; ; write end"
    assert [algol.Listing(text).dialect.name for text in texts] == ["whetstone", "whetstone", "report", "report"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("begin real alpha;\n alpah := 1 end", "line 2, column 2: alpah is not declared.*alpha"),
        ("begin real x;\n x := (1 + 2; end", r"line 2, column 13: expected .*\)"),
        ("begin real x;\n x = 1 end", "line 2, column 4: expected .*:="),
        ("begin real x; x := 1", "expected .*end"),
        ("begin real x; if x > 0 x := 1 end", "then"),
        ("begin real x, x; end", "x is declared twice"),
        ("begin outstring(1, ‘a) end", "never closed"),
        ("begin real x; x := 2·5 end", "decimal point"),
        ("'BEGIN' 'REEL' X; 'END'", "no such word"),
        ("begin real x; x := true end", "real"),
        ("begin real x; x := 1e99 end", "column 20: .*overflow"),
        ("begin sqrt(1, 2) end", "takes 1"),
        ("", "expected"),
        ("begin real x; x := " + "(" * 5000 + "1" + ")" * 5000 + " end", "nested"),
        ("begin " * 5000 + "end " * 5000, "nested"),
        ("begin real x; x := 1" + "+1" * 20_000 + " end", "400"),
        ("begin " + " " * 200_000 + "end", "200,000 characters"),
    ],
    ids=lambda each: each[:30],
)
def test_a_slip_is_named_with_status_2(text, message, retro_cli, tmp_path):
    (tmp_path / "p.a60").write_text(text, encoding="utf-8")
    outcome = retro_cli("algol", "p.a60")
    assert (outcome.status, outcome.out) == (2, "")
    assert re.search(message, outcome.err.splitlines()[0])


def test_a_failure_keeps_the_output_and_names_the_calls(retro_cli, tmp_path):
    (tmp_path / "p.a60").write_text("""begin
      real procedure f(x); value x; real x; f := 1/x;
      procedure g(n); value n; integer n; if n > 0 then g(n - 1) else outreal(1, f(n));
      outstring(1, "so far"); g(3)
    end""")
    outcome = retro_cli("algol", "p.a60")
    assert (outcome.status, outcome.out) == (1, "so far")
    first, source, _, *calls = (line.strip() for line in outcome.err.splitlines())
    assert first == "retro: p.a60: division by zero at line 2: 1.0 / 0.0 on kdf9" and source.endswith("1/x;")
    assert calls[:3] == ["in f, called at line 3", "in g, called at line 3 (3 deep)", "in g, called at line 4"]


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        ("l: goto l", "too many steps"),
        ("integer i; for i := 1 step 0 until 2 do", "too many steps"),
        ("integer i; for i := 1 step 1 until 2 ↑ 60 do", "too many steps"),
        ("switch s := s[1]; goto s[1]", "store full"),
        ("procedure f; f; f", "store full"),
        ("array a[1:100000, 1:100000];", "store full"),
        ("procedure f; begin array a[1:1000000]; f end; f", "store full"),
        ("newline(30, 2 ↑ 38)", "too much output"),
        ("real x; inreal(0, x)", "the data have run out"),
        ("integer i; i := 2; l: i := i × i; goto l", "integer overflow"),
    ],
)
def test_limits(body, kind):
    assert algol.run(f"begin {body} end", max_steps=500_000).failure.kind == kind


def test_ctrl_c_says_where_the_program_was(retro_cli, tmp_path, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(ModifiedReportProcedures, "outinteger", interrupt)
    (tmp_path / "p.a60").write_text("begin procedure f;\n outinteger(1, 1);\n f end")
    outcome = retro_cli("algol", "p.a60")
    assert outcome.status == 130 and "at line 2, in f, called at line 3" in outcome.err


def test_diff_names_the_operation_that_runs_first(retro_cli, tmp_path):
    (tmp_path / "p.a60").write_text("begin real procedure f; f := 0.1;\n outreal(1, 1/3);\n outreal(1, f) end")
    found = retro_cli("diff", "p.a60", "p24-nearest-even", "binary64", "--json").json
    assert (found["first_operation"]["line"], found["first_operation"]["operation"]) == (2, "divide")
    assert found["printed_lines"] == [{"line": 1, "texts": ["0.33333334 0.1 ", f"{1 / 3} 0.1 "]}]
    assert "No operation differs" in retro_cli("diff", "p.a60", "kdf9", "kdf9").out


@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_listing_runs_fails_or_is_refused(seed):
    rng = random.Random(seed)
    paths = [*sorted((ROOT / "tests/data/algol").glob("*.a60")), *sorted((ROOT / "examples").glob("*.a60"))]
    texts = [path.read_text(encoding="utf-8") for path in paths] + [written(form) for form in MARKS]
    ran = 0
    for _ in range(60):
        pieces = re.findall(r"(?s)[\w'!]+|:=|.", rng.choice(texts))
        for _ in range(rng.choice([1, 1, 2, 5])):
            at = rng.randrange(len(pieces))
            pieces[at : at + rng.randrange(3)] = rng.sample(pieces, rng.randrange(3))
        with suppress(InputError):
            ran += isinstance(algol.run("".join(pieces), max_steps=5000).output, str)
    assert 0 < ran < 60


def test_json_gives_the_digits_of_a_value_that_no_float_holds(retro_cli, tmp_path):
    (tmp_path / "huge.a60").write_text("begin outreal(1, 0.5); outreal(1, 2.0 ↑ 1030) end", encoding="utf-8")
    assert retro_cli("algol", "huge.a60", "--machine", "cdc6600", "--json").json["values"] == [
        0.5,
        "1.1505236063118822e+310",
    ]
