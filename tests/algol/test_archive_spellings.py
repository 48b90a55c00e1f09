"""Spellings that programs in the archives have. Every listing here is our own, with a result that the rules give.

The Elliott's rules are from the manual in andrewjherbert/Elliott-900-simulator.
"""

import re

import pytest

from retro import algol


def elliott(body):
    return f'a title;\n"begin" {body} "end"'


def x1(body):
    """A listing in which the words in capitals of two or more letters, but for the procedures, are underlined."""
    text = f"BEGIN INTEGER i; REAL a; {body}; print(i) END"
    return re.sub("[A-Z]", lambda letter: letter[0].lower() + "\N{COMBINING LOW LINE}", text)


def printed(text, **options):
    outcome = algol.run(text, "binary64", **options)
    assert (outcome.failure, outcome.warnings) == (None, [])
    return outcome.output.strip()


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('"print" \'total@, 5', "total\n5"),
        ("\"print\" 'a'L2@b@, ‘c‘S@d@, {e'L`f}, 'g}", "a\n\nbc de\nfg"),
        ("\"print\" '1@, 2@1, '3@", "1\n20.03"),
        ('"print" 1; <! Halt !> "print" <!h!> 2', "1\n2"),
        ('"print" checki(2) + 1, checkr(0.5), checkb("true"); checks({here}); wait', "3\n0.5\nTRUE"),
        ('"procedure" dash; "print" {-}; "print" 1, dash, dash', "1--"),
        ('"code" "procedure" beep; "algol" "CODE" "real" "procedure" f(x); "real" x; "algol"; "print" 4', "4"),
        ('"code" "procedure" p; "algol"; "begin" "procedure" P; "print" 1; p "end"', "1"),
        (
            '"code" "procedure" Unsigned; "algol"; "code" "procedure" lead zero; "algol";'
            '"code" "procedure" revert; "algol"; digits(3); prefix({/});'
            '"print" -7, unsigned, -7; leadzero; "print" 7; revert; "print" 7',
            "/  -7/  7/007/   7",
        ),
    ],
)
def test_elliott(body, expected):
    assert printed(elliott(body)) == expected


def test_a_quote_that_pairs_with_none_is_text_and_is_warned_of():
    outcome = algol.run(elliott('"print" {a@b}'))
    assert outcome.output == "a@b"
    assert "the @ in this string is taken as text" in outcome.warnings[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("!begin !integer i; i := 2; outinteger(1, i!up 3 !UP 2 + (i) !up i) !end", "68"),
        ("'BEGIN' OUTINTEGER(1, 2 'UP' 3) 'END'", "8"),
        ("!begin !boolean upper; upper := !false; !if !upper !then outinteger(1, 1) !end", "1"),
        ("begin integer up; up := 1; outinteger(1, up) end", "1"),
        ("!begin !integer i; i := 2; !if i _> 2 !and i_<2 !then outinteger(1, i _: 2) !end", "1"),
        ("begin integer i, i_; i := 1; i_:= 1; if i_>1 then i := 2; l_: outinteger(1, i) end", "1"),
        ("'BEGIN' 'ARRAY' A(/1..3, -1..0/); A(/4/2, 0/)..= 9; L.. OUTREAL(1, A(/2, 0/)) 'END'", "9.0"),
        (
            "'BEGIN' 'COMMENT' CARDS., 'REAL' X., 'PROCEDURE' P(A) AND..(B)., 'BEGIN' X.=A+B 'END' P.,"
            "P(1, .5)., X.=X+1., OUTREAL(1, X) 'END'",
            "2.5",
        ),
        ("'BEGIN' 'COMMENT' e.g., this; OUTINTEGER(1, 1) 'END'", "1"),
        ("!begin !procedure p; !KDF9 2/0/0/0; SET 9; ={x}; !EXIT; !ALGOL; outinteger(1, 1) !end", "1"),
        (x1("i := 0; IF i = 0 THEN IF i > 0 THEN i := 1 ELSE i := 2"), "+2"),
        (x1("i := 0; IF i = 1 THEN IF i > 0 THEN i := 1 ELSE i := 2"), "+0"),
        (x1("i := 0; IF i = 1 THEN IF i > 0 THEN i := 1 ELSE i := 2\nELSE i := 3"), "+3"),
        (x1("a := -7; i := a ÷ 2.0"), "-3"),
    ],
)
def test_other_installations(text, expected):
    assert printed(text) == expected


@pytest.mark.parametrize("before", ["'BEGIN' 'END'", "'COMMENT' NOW"])
def test_a_semicolon_lost_from_cards_is_warned_of(before):
    (warning,) = algol.run(f"'BEGIN' 'REAL' X., X.=1., {before}\nX.=2., OUTREAL(1, X) 'END'").warnings
    assert "is a ; missing?" in warning


def test_an_else_under_the_outer_if_is_warned_of():
    text = "i := 0;\nIF i = 0 THEN\n  IF i > 0 THEN i := 1\n{}ELSE i := 2"
    assert printed(x1(text.format("  "))) == "+2"
    (warning,) = algol.run(x1(text.format(""))).warnings
    assert warning.startswith("line 4: this else belongs to the inner if, at line 3")


@pytest.mark.parametrize(
    ("quotient", "kind"),
    [("7.5 ÷ 2", "a real operand of ÷"), ("7 ÷ 0.0", "division by zero"), ("(-1⏨30) ÷ 1", "integer overflow")],
)
def test_the_x1_divides_only_whole_numbers(quotient, kind):
    assert algol.run(x1(f"i := {quotient}")).failure.kind == kind


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (elliott('"print" \'a@;\n"print" \'b;\n"print" \'c@'), "line 3.* never closed"),
        (elliott('"print" \'a@;\n"reed" x;\n"print" \'c@'), 'line 3.*"reed" is marked as a word'),
        (elliott('"code" "procedure" beep; "print" 1'), 'expected "ALGOL"'),
        (elliott('"code" "procedure" beep; "algol"; BEEP'), "beep is declared as machine code.*--library"),
        (elliott('"code" "integer" "procedure" maxint; "algol"; "print" maxint'), "declared as machine code"),
        (elliott('"procedure" p; ; "begin" "code" "procedure" p; "algol"; p "end"'), "declared as machine code"),
        ("!begin !procedure p; !KDF9 0; !ALGOL; !procedure q(r); r; q(p) !end", "p is declared as machine code"),
        ("!begin !procedure p; !KDF9 0; !procedure q; !KDF9 0; !ALGOL; !end", "never closed by the keyword ALGOL"),
        ("begin if true then if true then outinteger(1, 1) end", "column 20.*an if cannot follow then"),
        ("begin outinteger(1, 7.0 ÷ 2) end", "÷ needs two integers"),
        ("begin outreal(1, 1..5) end", "expected , or"),
        ("'BEGIN' OUTREAL(1., 5) 'END'", "expected"),
    ],
)
def test_a_slip_is_still_refused(text, message):
    with pytest.raises(algol.ListingError, match=message):
        algol.Listing(text)


@pytest.mark.parametrize(
    "text",
    [
        elliott('"code" "integer" "procedure" TWICE(n); "integer" n; "algol"; "print" Twice(3)'),
        "!begin !integer !procedure twice(n); !integer n; 'KDF9' 0; 'ALGOL'; outinteger(1, twice(3)) !end",
    ],
)
def test_a_library_supplies_what_is_in_machine_code(text, tmp_path):
    (tmp_path / "a.a60").write_text("integer procedure twice(n); integer n; twice := 2 * n;")
    (tmp_path / "b.a60").write_text("!integer !procedure twice(n); !integer n; !KDF9 0; !ALGOL;")
    assert printed(text, library=tmp_path) == "6"
