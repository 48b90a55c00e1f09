"""The Elliott's one letter case, and the captions in its data.

The expected values follow from the manual in andrewjherbert/Elliott-900-simulator. Every listing here is our own.
"""

import pickle

import pytest
from helpers import ROOT

from retro import algol


def listing(body, data=""):
    return f'a title;\n"begin" {body} "end";\n{data}'


def printed(body, data="", **options):
    outcome = algol.run(listing(body, data), "binary64", **options)
    assert (outcome.failure, outcome.warnings) == (None, [])
    return outcome.output


@pytest.mark.parametrize("name", ["elliott_case_shadow", "elliott_one_case", "elliott_caption_in_data"])
def test_reference_programs(name, retro_cli):
    path = ROOT / f"tests/data/algol-checks/{name}.a60"
    assert tuple(retro_cli("algol", str(path))) == (0, path.with_suffix(".out").read_text().rstrip("\n"), "")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('"integer" "array" Ab[1:2]; "integer" i; "for" I := 1, 2 "do" aB[i] := I; "print" AB[2]', "2"),
        ('"goto" Done; "print" 1; DONE: "print" 2', "2"),
        ('"switch" S := l1, L2; "goto" s[2]; L1: "print" 1; l2: "print" 2', "2"),
        ('"integer" n; "begin" "real" x; "goto" L; "print" 1; l: "print" 2 "end"; L: "print" 3', "2\n3"),
        ('"integer" "procedure" F(N); "value" n; "integer" n; f := N + 1; "print" f(F(1))', "3"),
        ('"integer" N; "procedure" p(n); "integer" N; N := 5; "integer" k; N := 1; P(K); "print" n, k', "1\n5"),
        ('"procedure" p; "begin" "goto" L; "print" 1; l: "end"; P; L: "print" 2', "2"),
        ('"print" Sqrt(4), Same Line, Digits(2), enTier(2.5)', "2.0   2"),
        ('"real" "procedure" abs(x); "real" x; Abs := 7; "print" ABS(-1)', "7.0"),
        ('"real" Scaled, READ_ITEM; "read" SCALED; "print" scaled', "47.0"),
        ('"begin" "integer" digits; DIGITS := 1; "print" Digits "end"; "print" digits(2), 5', "1\n  5"),
        ('"procedure" p; "print" PUNCH; "integer" punch; punch := 3; p', "3"),
        ('"integer" N; n := 10-8; "print" N', "2"),
        (""""print" 'Mixed Case`""", "Mixed Case"),
    ],
)
def test_a_name_is_the_same_in_either_case(body, expected):
    assert printed(body, "47") == expected


@pytest.mark.parametrize("body", ['"integer" n, N;', '"real" l; L:', '"procedure" p(a, A); ;', "l: L:"])
def test_two_cases_do_not_make_two_declarations(body):
    with pytest.raises(algol.ListingError, match="declared twice, since the Elliott has one letter case"):
        algol.Listing(listing(body))


def test_a_lost_statement_is_noticed_in_either_case():
    (warning,) = algol.run(listing('"integer" n; n := 1; "comment" then\n N := 2; "print" n')).warnings
    assert "is a ; missing?" in warning


@pytest.mark.parametrize("form", ['"{}"', "'{}'", "{}"])
def test_other_installations_keep_two_cases(form):
    begin, integer, end = map(form.format, ["begin", "integer", "end"])
    assert algol.run(f"{begin} {integer} n, N; n := 1; N := 2; outinteger(1, n) {end}").output == "1 "


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (['"integer" "procedure" Twice(X); "value" x; "integer" x; TWICE := x + X;'], "6"),
        (['"procedure" say; "print" 1; "integer" "procedure" TWICE(x); "begin" SAY; twice := 2 * X "end"'], "1\n6"),
        (["integer procedure Twice(n); begin integer N; N := 2; Twice := n * N end"], "6"),
        (['"integer" "procedure" TWICE(x); twice := Sum(x, X)', "integer procedure sum(a, b); sum := a + b"], "6"),
        (['"CODE" 7; "INTEGER" "PROCEDURE" TWICE(X); TWICE:= 2 * X; "EOP"'], "6"),
    ],
)
def test_library_procedures_are_the_same_in_either_case(texts, expected, tmp_path):
    for index, text in enumerate(texts):
        (tmp_path / f"{index}.a60").write_text(text)
    program = algol.Listing(listing('"print" tWice(3)'), library=tmp_path)
    assert program.run().output == pickle.loads(pickle.dumps(program)).run().output == expected


def test_the_case_of_a_call_does_not_choose_between_procedures(tmp_path):
    (tmp_path / "a.a60").write_text("integer procedure SIGN(x); SIGN := 7; procedure f; ; procedure F; ;")
    assert printed('"print" sign(1), Sign(1), SIGN(1)', library=tmp_path) == "7\n7\n7"
    with pytest.raises(algol.ListingError, match="the library has f twice"):
        algol.Listing(listing("f"), library=tmp_path)


@pytest.mark.parametrize(
    "caption",
    [
        "!Run of 12 May\n-3 +4.5\n!",
        "!!",
        "!1!!2! !3!",
        "!it's 12`!",
        "'RUN 12`",
        "'1 'L2` -3 ''4`5` 6`",
        "'1`'2` !3! '4!`",
        "‘1’ {2} '3@",
        "£RUN 12?",
        "'RUN 12'",
        "TITLE'RUN 12`",
        "Simpson's rule",
        "Simpson's rule 'RUN 12`",
        '!x := 3; "end"!',
        '\'\n"print" a;\n`',
        pytest.param("!" + "12 " * 20_000 + "!", id="long"),
        pytest.param("'" * 5000 + "1" + "`" * 5000, id="deep"),
    ],
)
def test_read_passes_over_captions(caption):
    body = '"integer" a, b; "read" a, b; "print" a, b'
    data = f"{caption}47{caption}-5 {caption}" if caption[0] in "!'" else f"{caption} 47 {caption} -5 {caption}"
    assert printed(body, data) == algol.run(listing(body), data=data).output == "47\n-5"


def test_a_ten_is_no_quote():
    assert printed('"real" a, b; "read" a, b; "print" a, b', "£1?2 3@-1") == "100.0\n0.3"


STORE = '"integer" "array" a[1:9]; "integer" m, n; m := 1;'


@pytest.mark.parametrize(
    ("statements", "data", "expected"),
    [
        ('instring(a, m); "read" n; m := 1; outstring(a, m); "print" n', "'Run -12` 47", "Run -12\n47"),
        ("InString(A, M); m := 1; OUT STRING(a, m)", "!1! text 'a'L2S`b`", "a\n\n b"),
        ('instring(a, m); n := m; instring(a, m); "print" n, m', "'A` 'AB`", "2\n4"),
        ("instring(a, m); instring(a, m); m := 1; outstring(a, m); outstring(a, m)", "{one}‘Two’", "oneTwo"),
        ("instring(a, m); m := 1; outstring(a, m)", "''Q`a'UH``", "'a`"),
        ('"read" n; instring(a, m); m := 1; outstring(a, m)', "'1` 2 '3`", "3"),
        ("instring(a, m); a[5] := a[1]; m := 5; outstring(a, m)", "'x`", "x"),
        ("outstring(1, 'as in the Modified Report`)", "", "as in the Modified Report"),
    ],
)
def test_instring_and_outstring(statements, data, expected):
    assert printed(STORE + statements, data) == expected


@pytest.mark.parametrize(
    ("statements", "data", "detail"),
    [
        ('"read" n, n', "1\n!Run 12\n47", "line 2 of the data: the caption that ! opens is never closed"),
        ('"read" n', "'Run 'L` 12", "the caption that ' opens is never closed"),
        ('"read" n', "Run` 12", "this ` closes a string that was never opened"),
        ('"read" n', "!12!", "there is no further number"),
        ("instring(a, m)", "12 'A`", "INSTRING needs a string, as in 'TEXT`, but found 12"),
        ("instring(a, m)", "!12!", "there is no further string"),
        ("instring(a, m)", f"'{'x' * 26}`", "needs the elements 1 to 10, and the array has 1 to 9"),
        ("instring(n, m)", "'A`", "INSTRING needs an integer array with one subscript"),
        ("outstring(a, m)", "", "INSTRING has stored none from the element 1 on"),
        ("a[1] := -1; outstring(a, m)", "", "INSTRING has stored none"),
    ],
)
def test_a_wrong_caption_fails(statements, data, detail):
    assert detail in algol.run(listing(STORE + statements, data)).failure.detail
