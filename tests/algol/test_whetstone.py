"""Whetstone's devices, symbols and failures. The expected values follow from rules that were measured on ee9."""

import re

import pytest

from retro import algol


def run(body, data=""):
    """Run statements in tape form, with the reader and the punch open. Keywords are written in angle brackets."""
    text = f"T|<begin> open(10); open(20); <begin> {body} <end>; close(10); close(20) <end>|"
    marked = re.sub(r"<(\w+)>", lambda keyword: "".join(f"_{letter}" for letter in keyword[1]), text)
    return algol.run(marked, data=data)


def codes(function, count, data):
    outcome = run(f"<integer> i; <for> i := 1 <step> 1 <until> {count} <do> outinteger(1, {function}(20))", data)
    return [int(code) for code in outcome.output.split()]


@pytest.mark.parametrize(
    ("body", "punched"),
    [
        ("writetext(10, _[a&b$~@#\\'\"?%!*_b_e_g_i_n_[qu_]_])", "ab _b_e_g_i_n_[_]"),
        ("writeboolean(10, <true>); tab(10, 2); writeboolean(10, <false>)", "_t_r_u_e\t\t_f_a_l_s_e"),
        ("gap(10, 50); outbasicsymbol(10, 142); outbasicsymbol(10, 146); outbasicsymbol(10, 136)", "\n*_<_g_o_t_o"),
        ("space(10, 121)", " " * 120 + "\n "),
        ("tab(10, 117); writeboolean(10, <true>); space(10, 120)", "\t" * 117 + "_t_r_u\n_e" + " " * 119 + "\n "),
    ],
)
def test_the_punch(body, punched):
    assert run(body).punched == punched


def test_a_misfit_on_the_punch_is_reported_on_the_printer():
    outcome = run("writetext(30, _[a_]); writetext(10, _[b_]); write(10, format(_[nd_]), 100)")
    assert (outcome.punched, outcome.output) == ("b\n*+1.0000 0000 000 º+ 2;\n   ", "A\nFAIL  140  ")


def test_symbols_that_the_printer_lacks():
    outcome = run("<integer> s; <for> s := 142, 174, 141, 157, 145, 210, 137 <do> outbasicsymbol(30, s); tab(30, 1)")
    assert outcome.output == "£*Q*U*DIV*NE*(" and "no tabs" in outcome.warnings[0]


def test_basic_symbols_are_read():
    data = "a\n\n\t:  b: =_g_o _t_o_B_o_o_l_e_a_n_[_>_]"
    assert codes("inbasicsymbol", 11, data) == [38, 160, 174, 185, 39, 181, 136, 67, 141, 178, 157]


def test_characters_are_read_with_their_changes_of_case():
    assert codes("charin", 11, "A1;b c\nZ.") == [33, 17, 28, 70, 98, 64, 99, 66, 7, 58, 31]


def test_what_charin_reads_charout_writes():
    text = "Load (kg) = 1.5º-2;\nx/y"
    body = "<integer> c; <for> c := charin(20) <while> c ± 121 <do> charout(10, c); charout(10, 57)"
    assert run(body, text).punched == text


@pytest.mark.parametrize(
    ("limits", "data", "copied"),
    [
        ("_[_]", "skipped _[Title*1_] 5;", "Title 1"),
        (":", "a:=b:c", "a:=b"),
        ("_e_n_d", "send_[c_]it _e_n_d", "send\nit"),
    ],
)
def test_copytext_goes_by_basic_symbols(limits, data, copied):
    assert run(f"copytext(20, 10, _[{limits}_])", data).punched == copied


def test_illegal_characters_in_the_data_are_reported_and_skipped():
    outcome = run("write(30, format(_[nddd_]), read(20))", "1?2%3;")
    assert outcome.output == "I CH   11  \nI CH   13   123"


def test_readboolean_prefers_marked_words():
    body = "writeboolean(30, readboolean(20))"
    assert run(body, "it is true that _f_a_l_s_e").output == "*FALSE"
    assert run(body, "true").output == "*TRUE"


def test_layouts_that_cannot_be_used():
    assert run("write(30, format(_[dº+nd_]), 1)").output.startswith("I FORDº+ND£")
    assert run("write(30, format(_[nddddddddddd.0000_]), 1)").output.endswith("FAIL  137  ")
    assert "FAIL" not in run("write(30, format(_[nddddddddddd.000_]), 1)").output


@pytest.mark.parametrize(
    ("data", "number"),
    [
        *(("1º2.5;", 128), ("1º2º3;", 128), ("1.2.3;", 129), ("+-1;", 130), ("1º--2;", 130), ("1-2;", 131)),
        *(("1º;", 132), ("1º+;", 132), ("1.;", 133), ("1º50;", 134), ("1º123456;", 134)),
    ],
)
def test_a_wrong_number_in_the_data(data, number):
    assert run("output(30, read(20))", data).failure.number == number


@pytest.mark.parametrize(
    ("body", "number"),
    [
        ("open(10)", 121),
        ("open(20)", 121),
        ("close(10); close(10)", 149),
        ("output(30, read(22))", 152),
        ("<procedure> p(n); <integer> n; output(30, n + 1); p(º20)", 12),
        ("<procedure> p(n); <value> n; <integer> n;; <procedure> q(f); <procedure> f; f(º20); q(p)", 17),
        ("<procedure> p(n); <value> n; <integer> n;; p(º20)", 17),
        ("output(30, cos(º30))", 95),
        ("output(30, exp(º30))", 92),
        ("output(30, º30^(-2))", 84),
        ("<real> x; <for> x := º38 <step> º38 <until> 1.5º38 <do>", 104),
        ("<array> a[1:1]; <procedure> p(b); <integer> <array> b;; p(a)", 21),
        ("<array> a[1:1]; <procedure> p(b); <boolean> <array> b;; p(a)", 22),
        ("<procedure> p(f); <procedure> f;; p(sin)", 23),
        ("<procedure> p(f); <real> <procedure> f;; p(sign)", 24),
        ("<procedure> p(f); <integer> <procedure> f;; p(sin)", 25),
    ],
)
def test_failure_numbers(body, number):
    assert run(body).failure.number == number


@pytest.mark.parametrize(("slip", "number"), [("i := x := 1", 5), ("i := <true>", 4)])
def test_a_slip_of_type_fails_only_when_it_is_reached(slip, number):
    passed, reached = (run(f"<integer> i; <real> x; <if> <{b}> <then> {slip}") for b in ("false", "true"))
    assert (passed.failure, reached.failure.number) == (None, number)
    assert len(passed.warnings) == 1 and "fails if it gets here" in passed.warnings[0]
