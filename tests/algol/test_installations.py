"""Other installations' ALGOL: how each is recognised, its spellings and its procedures."""

import pytest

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
    ],
)
def test_json_says_which_installation_was_recognised(retro_cli, tmp_path, text, installation, dialect):
    (tmp_path / "p.a60").write_text(text)
    found = retro_cli("algol", "p.a60", "--json").json
    assert (found["installation"], found["dialect"]) == (installation, dialect)


def printed(text, data=None):
    outcome = algol.run(text, "binary64", data=data)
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
