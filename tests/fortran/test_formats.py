"""Fields and formats. Expected text is gfortran's, FORTRAN G's (from traps.g.out and its like) or the standard's."""

import json
import random
from fractions import Fraction

import pytest
from fortran_files import CHARACTER, DOUBLE, INTEGER, LOGICAL, REAL, Session, on_the_360
from helpers import ROOT

from retro.fortran.dialects import FORTRAN_77, FORTRAN_IV
from retro.fortran.io import (
    FormatSlip,
    TransferError,
    parse_format,
)
from retro.fortran.kinds import Type
from retro.listings import Failure


def recorded(name):
    lines = (ROOT / "tests/data/fortran-io" / name).read_text(encoding="utf-8").splitlines()
    return [json.loads(line) for line in lines]


# gfortran


def test_what_gfortran_wrote():
    for format_, type_, values, expected in recorded("written.jsonl"):
        try:
            answer = Session().put(format_, Type[type_], values)
        except TransferError:
            answer = "error"
        assert answer == expected, (format_, values)


def test_what_gfortran_read():
    for format_, type_, count, cards, expected in recorded("read.jsonl"):
        session = Session("".join(f"{card}\n" for card in cards))
        try:
            values = session.get(format_, Type[type_], count)
        except TransferError as error:
            answer = "end" if error.status < 0 else "error"
        else:
            values = [[value.real, value.imag] if type_ == "COMPLEX" else value for value in values]
            answer = [values, len(cards) - session.cards.position]
        assert answer == expected, (format_, cards)


def test_tabs_overwrite_and_add_no_blanks_at_the_end():
    assert Session().put("(I3,5X,TL2,I1,T1,2X,I1,T30)", INTEGER, [123, 4, 5]) == ["125   4"]
    assert Session("12345").get("(T4,I2,TL4,I2,T1,I1)", INTEGER, 3) == [45, 23, 1]


# FORTRAN G


@pytest.mark.parametrize(
    ("descriptor", "type_", "value", "field"),
    [
        ("E12.4", REAL, 0, "  0.0       "),
        ("1PE12.4", REAL, 0, "  0.0       "),
        ("G12.4", REAL, 0, "  0.0       "),
        ("F8.3", REAL, 0, "   0.0  "),
        ("F7.2", REAL, -0.0001, "  -0.00"),
        ("F6.2", REAL, 0.125, "  0.13"),
        ("F4.0", REAL, 2.5, "  3."),
        ("E9.4", REAL, 0.5, ".5000E 00"),
        ("E12.4", DOUBLE, "2/3", "  0.6667D 00"),
        ("2PE13.4", REAL, 31.4159, "  31.4159E 00"),
        ("-1PE13.4", REAL, 31.4159, "   0.0314E 03"),
        ("G11.3", REAL, 999.97, "   1000.   "),
        ("G13.4", REAL, 999.96, "    1000.    "),
        ("G11.3", REAL, 0.099997, "  0.100E 00"),
        ("G13.4", REAL, -0.99996, "   -1.000    "),
        ("Z9", REAL, "2/3", " 40AAAAAA"),
    ],
)
def test_what_fortran_g_wrote(descriptor, type_, value, field):
    assert on_the_360().put(f"({descriptor},1H/)", type_, [value]) == [field + "/"]


def test_blanks_are_zeros_in_fortran_iv_with_one_warning():
    session = on_the_360("2.5\n 1 2\n 3\n")
    assert session.get("(F8.2)", REAL) == [2.5]
    assert session.warnings == []
    assert session.get("(I5)", INTEGER) == [1020]
    assert session.get("(F5.1)", REAL) == [300]
    (warning,) = session.warnings
    assert "' 1 2 ' in columns 1-5 of card 2" in warning


def test_blanks_can_lengthen_an_exponent_too_far():
    with pytest.raises(TransferError, match="outside the range of ibm360.*blanks taken as zeros"):
        on_the_360(" 1.0E1").get("(E8.1)", REAL)


def test_a_title_is_read_into_a_format_for_one_run_only():
    title = parse_format("(1X,5H     ,'.')")
    session = on_the_360(" HELLO!")
    session.get(title, count=0)
    assert session.put(title) == [" HELLO!"]
    assert on_the_360().put(title) == ["      ."]


@pytest.mark.parametrize("dialect", [FORTRAN_IV, FORTRAN_77])
def test_hollerith_passes_through_a_real(dialect):
    session = Session("SECANT RULE", dialect, "kdf9")
    assert session.put("(2A4,A2,1H/)", REAL, session.get("(3A4)", REAL, 3)) == ["SECANT RUL/"]
    assert session.reals_written == session.warnings == []


# Other machines


def test_a_wide_real_is_written_from_its_exact_value():
    session = Session(machine="p200-nearest-even")
    assert session.put("(F52.50)", REAL, ["1/3"]) == ["0." + "3" * 50]


@pytest.mark.parametrize("machine", ["ibm360", "kdf9", "p100-nearest-even"])
def test_list_directed_output_has_enough_digits_to_read_back(machine):
    session = Session(machine=machine)
    for type_ in REAL, DOUBLE:
        for text in "1/3", "-1e-30", "12345678.9":
            value = session.value(type_, text)
            printed = Fraction(session.put("*", type_, [value])[-1].strip())
            exact = Fraction(*value.as_integer_ratio())
            assert abs(printed / exact - 1) < Fraction(1, 2 ** session.storage.lengths.of(type_).ctx.prec)


def test_figures_and_reals_are_noted():
    session = Session()
    session.put("(' X=',F6.2/G12.3,' Y')", REAL, [1.5, 2])
    session.put("(I4,I4,T1,'GONE')", INTEGER, [1, -2])
    session.put("(F4.1)", REAL, [3], unit=7)
    session.put("(F4.1)", REAL, [4], unit=8)
    assert [str(session.printer)[span.start : span.stop] for span in session.figure_spans] == ["1.50", "2.00", "-2"]
    assert session.reals_written == [1.5, 2, 3]
    assert str(session.punch) == " 3.0\n"


# Formats


def test_blanks_case_and_commas_in_a_format():
    text = "  ( 1x 2 Hab'c''d'\"e\" 1p e1 0. 2,,/ 2(f5.1) ,) rest"
    format_ = parse_format(text)
    assert text[format_.length :] == " rest"
    assert format_.first_77_form is None
    assert Session().put(format_, REAL, [1, 2, 3, 4]) == [" abc'de  1.00E+00", " 20.0 30.0", " 40.0"]
    assert repr(parse_format("(1X,I5)")) == "Format('(1X,I5)')"


@pytest.mark.parametrize("form", [":", "SP", "S", "BZ", "TL2", "TR2", "I5.2", "E12.4E3", "2A"])
def test_the_first_form_of_fortran_77(form):
    assert parse_format(f"(T5,A4,{form},BN)").first_77_form[0] == 7


@pytest.mark.parametrize(
    ("text", "index", "cause"),
    [
        ("I5", 0, "expected ( to begin"),
        ("(I5", 3, "the end of the format"),
        ("(I)", 2, "expected a width after I"),
        ("(F10)", 4, "expected a point"),
        ("(0I5)", 1, "expected a count from 1"),
        ("(9HAB)", 1, "expected 9 characters"),
        ("('AB)", 1, "expected a closing '"),
        ("(-2I5)", 3, "expected P"),
        ("(2T5)", 1, "no count before T"),
        ("(2())", 3, "between the brackets"),
        ("(I5,$)", 4, "the descriptor $ is not supported"),
        ("(ES9.2)", 1, "the descriptor ES is not supported"),
        ("(2O12)", 2, "the descriptor O is not supported"),
        ("(<N>I5)", 1, "<n>"),
        ("(I5,Y)", 4, "found 'Y'"),
        pytest.param("(I" + "9" * 5000 + ")", 2, "from 1 to 32,767", id="wide"),
        pytest.param("(" * 5000, 50, "at most 50 deep", id="deep"),
    ],
)
def test_slips(text, index, cause):
    with pytest.raises(FormatSlip) as slip:
        parse_format(text)
    assert slip.value.index == index
    assert cause in slip.value.cause


def test_any_format_and_card_give_a_result_or_a_failure():
    chance = random.Random(1)
    pieces = [*"(),/:'-.HXPTAG 129", "I3", "F5.1", "E9.2", "G9.0", "L2", "Z4", "A3", "BZ", "SP", "TL4", "\u00b2"]
    outcomes = set()
    for _ in range(1500):
        format_ = chance.choice(["*", *["(" + "".join(chance.choices(pieces, k=chance.randint(1, 4))) + ")"] * 3])
        data = "".join(chance.choices("0123456789  +-.,/*'()ETF\n\u00b2", k=12))
        session = Session(data, chance.choice([FORTRAN_IV, FORTRAN_77]))
        type_ = chance.choice([INTEGER, REAL, LOGICAL, CHARACTER, Type.COMPLEX])
        try:
            session.put(format_, type_, session.get(format_, type_, 2))
            outcomes.add("written")
        except Failure as failure:
            outcomes.add(failure.kind)
    assert outcomes == {"written", "wrong format", "bad data", "end of data"}


# Failures


def test_a_mismatch_names_both_and_keeps_the_record():
    session = Session()
    with pytest.raises(TransferError, match="the item is REAL, but its descriptor is I5"):
        session.put("(' SO FAR',I5)", REAL, [1])
    session.put("(' NEXT')")
    session.write(6, "(I2,I2)", None).put(INTEGER, 1)
    session.finish()
    assert session.lines == [" SO FAR", " NEXT", " 1"]


@pytest.mark.parametrize(
    ("format_", "type_", "data", "message"),
    [
        ("(/2X,I3)", INTEGER, "\n  1.5", "'1.5' in columns 3-5 of card 2 of the data is not an integer"),
        ("(I12)", INTEGER, "2147483648", "beyond the largest integer"),
        ("(F9.0)", REAL, "1\x1b[2J", r"'1\\x1b\[2J' in columns 1-5"),
        ("(F30.0)", REAL, "1e" + "9" * 25, "outside the range of binary32"),
        ("*", REAL, " 'A'", "is in quotes, but its item is REAL"),
        ("*", REAL, "0*1", "repeat count of zero"),
        ("*", Type.COMPLEX, "(1 2)", "needs ','"),
        ("(I5)", INTEGER, "", "Give them with --data"),
        ("(I5,(1X))", INTEGER, "1\n2", "no descriptor for the next item"),
        ("(I5", INTEGER, "1", "at character 4 of"),
    ],
)
def test_messages(format_, type_, data, message):
    with pytest.raises(TransferError, match=message):
        Session(data).get(format_, type_, 2)


def test_data_as_people_have_it():
    assert Session("1\t2.5d0\r\n3,4\x1a").get("(2F8.0)", REAL, 4) == [1, 2.5, 3, 4]


def test_list_directed_values_go_on_across_cards():
    assert Session("'AB\nC''D' ,\n,\n / 5").get("*", CHARACTER, 4) == ["ABC'D", "?????", "?????", "?????"]
    assert Session("(1\n,\n2)").get("*", Type.COMPLEX) == [Session().value(Type.COMPLEX, (1, 2))]


def test_control_characters_are_not_obeyed():
    assert Session().put("(A,'\x9b')", CHARACTER, ["\x1b[2J\r\n\0"]) == ["?[2J  ??"]
