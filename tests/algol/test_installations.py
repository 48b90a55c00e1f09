"""Other installations' ALGOL: how each is recognised, its spellings and its procedures."""

import pytest
from helpers import ROOT

from retro import algol
from retro.algol.reading import read
from retro.listings import SourceText


@pytest.mark.parametrize(
    ("text", "installation", "dialect"),
    [
        ("begin outreal(1, 1) end", "generic", "report"),
        ("begin output(30, 1) end", "kdf9", "whetstone"),
        ('"BEGIN" OUTPUT(30, 1) "END"', "kdf9", "whetstone"),
        ('"BEGIN" OUTREAL(1, 1) "END"', "cdc", "report"),
        ('"BEGIN" OUTPUT(61, "("/")") "END"', "cdc", "report"),
        ('"BEGIN" "PROCEDURE" P(S); "STRING" S; OUTPUT(61, S); P("("/")") "END"', "cdc", "report"),
        ("'BEGIN' OUTPUT(61, '('D')', 1) 'END'", "cdc", "report"),
        ("'BEGIN' SPACE(30, 2) 'END'", "kdf9", "whetstone"),
        ("'BEGIN' SPACE(2) 'END'", "icl1900", "report"),
        ("'PROGRAM' (REAL) 'BEGIN' 'END' 'FINISH'", "icl1900", "report"),
        ("'BEGIN' SPACE(2); NLCR 'END'", "electrologica", "report"),
        ("BEGIN PRINT(1, 2, 3) END", "icl1900", "report"),
        ("begin print(1, 2, 3) end", "electrologica", "report"),
        ("begin SPACE(2) end", "electrologica", "report"),
        ("_b_e_g_i_n NLCR _e_n_d", "electrologica", "report"),
        ("_b_e_g_i_n outreal(1, 1) _e_n_d", "kdf9", "whetstone"),
        ("'begin' space(2) 'end'", "jff", "report"),
        ('REAL ROOTS; "BEGIN" "END"', "elliott", "report"),
        ('"BEGIN" "PRINT" 1 "END"', "elliott", "report"),
    ],
)
def test_json_says_which_installation_was_recognised(retro_cli, tmp_path, text, installation, dialect):
    (tmp_path / "p.a60").write_text(text)
    found = retro_cli("algol", "p.a60", "--json").json
    assert (found["installation"], found["dialect"]) == (installation, dialect)


def printed(text, data=None, machine="binary64"):
    outcome = algol.run(text, machine, data=data)
    assert (outcome.failure, outcome.warnings) == (None, [])
    return outcome.output


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ('OUTREAL(1, "-2); OUTREAL(1, "2)', "0.01 100.0 "),
        ('OUTREAL(1, 6"3 + .5"- 1 + .7" 1)', "6007.05 "),
        ('"IF" ^ "FALSE" & ("FALSE" ! 1 ^ = 2) "THEN" OUTINTEGER(1, 2 ^ 3 + 2 * * 4 + 7 / / 2)', "27 "),
        ('"GO TO" L; OUTINTEGER(1, 1); L.. "IF" 1 < = 1"OR"1 > = 2 "THEN" OUTINTEGER(1, 2)', "2 "),
        ('OUTSTRING(1, "(""-2, ")"); OUTSTRING(1, "2 roots")', '"-2, 2 roots'),
        ('"BEGIN" OUTINTEGER(1, 1) "END"\n\n; "COMMENT"\n\n; OUTINTEGER(1, 2)', "1 2 "),
    ],
)
def test_spellings_of_cdc(statement, expected):
    assert printed(f'"BEGIN" {statement} "END"') == expected


def test_library_texts_and_code_bodies_of_cdc():
    text = """"CODE" 31000; "REAL" "PROCEDURE" ONE; "BEGIN" ONE:= 1 "END" ONE
        "EOP"
        "CODE" 31001; "PROCEDURE" TWO; "BEGIN" "PROCEDURE" P(X); "CODE" 7; P(1) "END"; "EOP" """
    program = read(SourceText(text, "library")).tree
    one, two = program.body.declarations
    assert (program.has_driver, one.code_number, two.code_number) == (False, 31000, 31001)
    assert two.body.declarations[0].body.number == 7


@pytest.mark.parametrize("path", sorted((ROOT / "tests/data/algol-forms").glob("*.a60")), ids=lambda path: path.stem)
def test_reference_forms(path):
    assert printed(path.read_text("utf-8"), machine="kdf9") == path.with_suffix(".out").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("'BEGIN' OUTREAL(1, 1.5#2); 'IF' 'TRUE' & 2 > 1 'THEN' OUTREAL(1, #-1) 'END'", "150.0 0.1 "),
        ("begin Boolean equal; equal := false; if not equal then outinteger(1, 1) end", "1 "),
        ("begin integer notequal; notequal := 2; if notequal notequal 1 then outinteger(1, 1) end", "1 "),
        ("begin go_to l; outinteger(1, 1); l: outinteger(1, 2) end", "2 "),
        ("begin procedure go_to(n); outinteger(1, n); go_to(3) end", "3 "),
        ("begin integer library; library := 1; outinteger(1, library) end", "1 "),
        ("TITLE|\n!library A0, A6; !begin outinteger(1, 1) !end", "1 "),
        ("!begin 'library' A0; 'if' 1 < 2 !then outinteger(1, 1) 'end'", "1 "),
        ("_b_e_g_i_n _l_i_b_r_a_r_y A0; outstring(1, _[a__]) _e_n_d", "a"),
    ],
)
def test_a_further_spelling_takes_no_meaning_from_another(text, expected):
    assert printed(text) == expected


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("WRITE TEXT('('A B%C\n'('2C3S')'D')'); NEWLINE(2); SPACE(3); PAPERTHROW", "AB C\n\n   D\n\n   \f"),
        ("PRINT(-2.345&1, 3, 1); PRINT(&-1, 1, 2); PRINT(7, 2, 0)", " -23.4   0.10    7  "),
        ("PRINT(12345.678, 0, 3); PRINT(0, 0, 1); PRINT(99.99, 2, 1)", " 1.235&+04   0.0&+00   1.00&+02  "),
        ("'IF' 2 - 1#0 'THEN' PRINT(READ + READ, 3, 0)", " 148  "),
    ],
)
def test_icl1900(statement, expected):
    assert printed(f"'PROGRAM' (TEST)\n'BEGIN' {statement}\n'END'\n'FINISH'\n1.5&2 -2") == expected


def test_a_hash_that_is_the_only_relation_is_no_ten():
    assert printed("'BEGIN' 'IF' 3 - 1 # 0 'THEN' OUTINTEGER(1, 1) 'END'") == "1 "


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("FIXT(3, 2, 0.5); FIXT(3, 0, 0); ABSFIXT(2, 1, -9.96)", "   +.50   +0  10.0 "),
        ("FIXT(1, 1, 9.96); ABSFIXT(20, 2, 1)", "+.9960000000000⏨+  1 +.1000000000000⏨+  1 "),
        ("FLOT(3, 2, -0.00099996); FLOT(2, 1, 0); FLOT(2, 0.0001)", "-.100⏨- 2 +.00⏨+0 +.10⏨- 3 "),
        ("FLOT(3, 1, 1⏨10)", "+.1000000000000⏨+ 11 "),
        ("print(-67); PRINT(2 ↑ 40)", f"{-67:14}       +.1099511627776⏨+ 13 "),
        ("TAB; SPACE(7); TAB; PRSYM(37); TAB; PRSYM(119)", f"{'A':>25}{'':7}\n"),
        ("SPACE(142); PRINTTEXT(`a `b''); SPACE(140); ABSFIXT(1, 0, 1)", f"{'':142}a \n`b'{'':140}\n 1 "),
        ("ABSFIXT(4, 0, SUM(i, 1, 10, SUM(j, 1, i, 2 × j))); FIXT(1, 0, EVEN(-3))", "  440 -1 "),
        ("for i := 1 step 1 until 9 do ABSFIXT(2, 0, SUM(i, 1, 9, i))", " 45 "),
        ("FIXT(3, 0, read × READ); PRSYM(RESYM)", "-250 ,"),
    ],
)
def test_electrologica(statement, expected):
    assert printed(f"begin integer i, j; {statement} end", data="x = +.125⏨+ 3, y = - 2,") == expected


@pytest.mark.parametrize("letter", ["_{}", "{}\N{COMBINING LOW LINE}"])
def test_spellings_of_the_electrologica(letter):
    text = "{} {} 2|∧3 |= 9 _¬ 7 _: 2 _< 3 {} PRINTTEXT(|<a |<b|>|>) {}"
    keywords = ("".join(map(letter.format, keyword)) for keyword in ("begin", "if", "then", "end"))
    assert printed(text.format(*keywords)) == "a `b'"


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ('"READ" READER(1), N, A[N]; "PRINT" N, A[2]', "2\n0.015"),
        (""""PRINT" 'A'L2S3`B`, SAME LINE, DIGITS(3), 7, 1❿2; "PRINT" ?-1""", "A\n\n   B    7 100.0\n0.1"),
        (
            """PREFIX(',`); "PRINT" ALIGNED(2, 1), -1.25, SCALED(3), 1234.5, FREEPOINT(3), 2/3""",
            ", -1.3,1.23⏨+03,0.667",
        ),
        ('"PRINT" FREEPOINT(3), 0.000012, 999.9', "1.20⏨-05\n1.00⏨+03"),
        ('"BEGIN" "REAL" SCALED; SCALED := 2; "PRINT" SCALED "END"', "2.0"),
    ],
)
def test_elliott(statement, expected):
    text = f'A TITLE;\n"BEGIN" "INTEGER" N; "ARRAY" A[1:2]; {statement} "END";\nthe data: 2 1.5❿-2'
    assert printed(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("'BEGIN' 'IF' N # 1 'THEN'\n N := 'END'", "line 2.*expected a name"),
        ('"BEGIN" X := ;\n "PRINT" 1 "END"', "line 1.*expected a name"),
        ("begin write(30, format(‘d’), 1); space(2) end", "space takes 2"),
        ("begin real x; x := e end", "e is not declared"),
    ],
)
def test_a_slip_is_reported_in_the_installations_own_terms(text, message):
    with pytest.raises(algol.ListingError, match=message):
        algol.Listing(text)
