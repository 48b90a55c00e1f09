"""Which data are read, what is a blank in them, and what a failed run leaves of an earlier tape."""

import pytest

from retro import algol

READ_TWO = {
    "inreal": ("begin real x, y; inreal(1, x); inreal(1, y); outinteger(1, x + y) end", "_12_-5_", "7"),
    "kdf9": ("begin open(20); outinteger(1, read(20) + read(20)); close(20) end", "_1_2_;-_5;", "7"),
    "cdc": ('"BEGIN" "REAL" X, Y; INREAL(1, X); INREAL(1, Y); OUTINTEGER(1, X + Y) "END"', '1.2"_1_-_5', "7"),
    "icl1900": ("'PROGRAM' (P) 'BEGIN' OUTINTEGER(1, READ + READ) 'END'", "1.2&_1_-_5", "7"),
    "electrologica": ("begin NLCR; outinteger(1, read + read) end", "+.12⏨+_2_-_5", "7"),
    "elliott": ('T; "BEGIN" "INTEGER" A, B; "READ" A, B; "PRINT" A + B "END"', "12_-_5", "7"),
    "inchar": ("begin integer c; inchar(1, ‘ab ’, c); inchar(1, ‘ab ’, c); outinteger(1, c) end", "a_", "3"),
    "RESYM": ("begin NLCR; RESYM; outinteger(1, RESYM) end", "a_", "93"),
    "charin": ("begin open(20); charin(20); outinteger(1, charin(20)); close(20) end", "A_", "0"),
    "inbasicsymbol": (
        "begin open(20); inbasicsymbol(20); outinteger(1, inbasicsymbol(20)); close(20) end",
        "A_",
        "158",
    ),
}


@pytest.mark.parametrize("blank", " \xa0\u1680\u2003\u2007\u2009\u202f\u205f\u3000\u2028\x85\u200b\ufeff", ids=ascii)
@pytest.mark.parametrize("procedure", READ_TWO)
def test_every_blank_of_a_statement_is_one_in_the_data(procedure, blank):
    text, data, expected = READ_TWO[procedure]
    outcome = algol.run(text, data=data.replace("_", blank))
    assert (outcome.output.strip(), outcome.failure, outcome.warnings) == (expected, None, [])


@pytest.mark.parametrize("order", [1, -1])
def test_only_the_programs_own_data_are_read(order, tmp_path):
    paths = [tmp_path / "one.a60", tmp_path / "two.a60"]
    for path, number in zip(paths, (8, 9)):
        path.write_text(f"begin procedure {path.stem}(x); inreal(1, x); end;\n{number}")
    text = "begin real x, y; one(x); two(y); outinteger(1, x + y) end;\n"
    assert algol.run(text + "1 2", library=paths[::order]).output == "3 "
    assert algol.run(text, library=paths[::order]).failure.kind == "the data have run out"


@pytest.mark.parametrize(
    "uncalled",
    [
        "_p_r_o_c_e_d_u_r_e other; write(30, format(_[d_]), 1);",
        '"procedure" other; "print" 1;',
        "procedure outintegers(device, n); value device, n; integer device, n; ;",
        "begin procedure outinteger(device, n); ; outinteger(1, 1) end",
        "procedure other; (",
    ],
)
@pytest.mark.parametrize(
    ("statement", "expected"),
    [("", ("generic", "report", "-3 ")), ("open(30); space(30, 0); close(30);", ("kdf9", "whetstone", "-4 "))],
)
def test_a_file_that_is_never_called_changes_nothing(uncalled, statement, expected, tmp_path):
    (tmp_path / "other.a60").write_text(uncalled)
    listing = algol.Listing(f"begin {statement} outinteger(1, (-7) ÷ 2) end", library=tmp_path)
    assert (listing.installation.name, listing.dialect.name, listing.run().output) == expected


def test_a_second_file_of_data_is_warned_of(retro_cli, tmp_path):
    (tmp_path / "p.a60").write_text("begin integer n; ininteger(1, n); outinteger(1, n) end")
    for name in "12":
        (tmp_path / name).write_text(name)
    status, output, report = retro_cli("algol", "p.a60", "--data", "1", "--data", "2")
    assert (status, output) == (0, "2 ") and "only the last, 2, is read" in report


def test_a_run_that_fails_before_it_punches_keeps_the_earlier_tape(retro_cli, tmp_path):
    (tmp_path / "p.a60").write_text("begin outreal(1, sqrt(-1)) end")
    (tmp_path / "tape").write_text("earlier")
    assert retro_cli("algol", "p.a60", "--punch", "tape").status == 1
    assert (tmp_path / "tape").read_text() == "earlier"
