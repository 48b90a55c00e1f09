"""Decks that are legal, but easily taken for something that their authors did not mean."""

import re
from pathlib import Path

import pytest
from fortran_decks import deck, outcome_of, printed
from helpers import ROOT

from retro.fortran import Listing, run, subprogram
from retro.listings.libraries import LibraryFile

CHECKS = ROOT / "tests" / "data" / "fortran-checks"


def lines_warned_of(outcome, cause):
    assert all(cause in warning for warning in outcome.warnings), outcome.warnings
    return [int(re.search(r"line (\d+)", warning)[1]) for warning in outcome.warnings]


@pytest.mark.parametrize("name", ["nbsp-data", "statement-function-length", "two-data", "unused-library"])
def test_the_output_is_right_with_the_files_in_either_order(retro_cli, name):
    files = [path for suffix in ("f", "lib") if (path := CHECKS / f"{name}.{suffix}").exists()]
    for order in (files, files[::-1]):
        assert retro_cli("fortran", *order).out == (CHECKS / f"{name}.out").read_text()


# Column 72


@pytest.mark.parametrize(("name", "lines"), [("past72-digits", [2, 3]), ("past72-power", [3, 4])])
def test_neighbouring_lines_that_run_past_column_72_each_warn(name, lines):
    assert lines_warned_of(run(CHECKS / f"{name}.f"), "past column 72") == lines


SEQUENCES = {
    "none": lambda number: "",
    "name and number": lambda number: f"ABC{10 * number:05}",
    "name, blank and number": lambda number: f"MAIN{10 * number:4}",
    "short": lambda number: f"{10 * number:4}",
    "from the left": lambda number: f"AB{5 * number}",
    "spaced": lambda number: f"  G{number:4}",
    "constant": lambda number: "HYBRD",
    "unordered": lambda number: f"Q{number * 37 % 11:07}",
    "with a hyphen": lambda number: f"F4-{number:03}",
}
OVERRUNS = [
    ("X = 1.2345", "6789"),
    ("X = 1.2345", "E-03"),
    ("X = 1.2345", "12345678"),
    ("X = 2.*A", "B"),
    ("X = 2.*A", "LPHA1"),
    ("X = A", "*B"),
    ("X = A     ", "**2"),
    ("X = A     ", "- B"),
    ("WRITE (6,1)     ", "A"),
]


def sequenced(cards, sequence):
    return "".join(f"{card:72}{'' if card[72:] else sequence(number)}\n" for number, card in enumerate(cards, 1))


@pytest.mark.parametrize("sequence", SEQUENCES.values(), ids=SEQUENCES)
def test_sequence_numbers_do_not_warn_even_on_full_cards(sequence):
    full = [f"      {statement:>66}" for statement in ("A = 1.25", "B = A", "WRITE (6,1) A,B", "WRITE (6,1)")]
    assert run(sequenced([*full, "    1 FORMAT (2F5.2)", "      END"], sequence)).warnings == []


@pytest.mark.parametrize("sequence", ["none", "name and number"])
@pytest.mark.parametrize("count", [1, 2, 7])
@pytest.mark.parametrize(("statement", "tail"), OVERRUNS)
def test_overlong_lines_do_not_excuse_one_another(statement, tail, count, sequence):
    cards = ["      A = 1", *[f"      {statement:>66}{tail}"] * count, "    1 FORMAT (F5.2)", "      END"]
    assert lines_warned_of(run(sequenced(cards, SEQUENCES[sequence])), "past column 72") == [*range(2, count + 2)]


# Column 1


def with_card(card):
    start = deck("DIMENSION CS(2)")
    rest = "A=1; B=2; X=3; C=4; COUNT=5; CS(1)=6; Z=7; END; SUBROUTINE TWICE(X); END; SUBROUTINE SETUP; END"
    return run(f"{start}{card}\n{deck(rest)}")


def test_a_call_in_column_1_stays_a_comment_and_warns():
    outcome = run(CHECKS / "call-in-column-1.f")
    assert (outcome.output, lines_warned_of(outcome, "C in column 1")) == ("  1.0\n", [2])


@pytest.mark.parametrize(
    "card",
    [
        *["CALL TWICE(X)", "call twice (x)", "CALL SETUP", "CALL EXIT", "CALL OTHER(A, 5HA B C)", "CALLTWICE(X)"],
        *["CONTINUE", "CLOSE (8)", "COMMON X", "COMMON /BLOCK/ P, Q", "COMMON W(10)", "COMPLEX Z", "COMPLEX*16 Z"],
        *["CHARACTER*8 TITLE", "CHARACTER Z", "C = A + B", "C=1.", "COUNT = COUNT + 1", "CS(2) = SQRT(A)"],
        f"{'CALL TWICE(X)':72}ABC00020",
    ],
)
def test_a_statement_in_column_1_warns(card):
    assert [warning[:7] for warning in with_card(card).warnings if "C in column 1" in warning] == ["line 2:"]


@pytest.mark.parametrize(
    "card",
    [
        *["CALL THE SOLVER", "CALL TWICE", "CALLS", "CALL SEQUENCE (OPTIONAL)", "COMPUTE X = A*B", "COMMENT"],
        *["C     CALL TWICE(X)", "C     C = A + B", "C X = 1", "CD    X = 1", "CX = 1", "C      = 0", "C======"],
        *["C = SPEED", "C = THE SPEED OF LIGHT", "COMMON BLOCKS", "COMPLEX CASE", "CHARACTER SET", "CLOSE ENOUGH"],
        *["CONTINUE THE SEARCH", "CONTINUED", "COMMON TO A AND B", "CASE = 1", "CCCCCC", "C", "CALL ((("],
    ],
)
def test_an_ordinary_comment_does_not(card):
    assert with_card(card).warnings == []


def test_a_continued_statement_in_column_1_warns():
    text = "      REAL P\nCOMMON /B/ X,\n     1 Y\n      END\n"
    assert lines_warned_of(run(text), "C in column 1") == [2]


# Data

READS = deck("READ (5,1) X; WRITE (6,1) X; 1 FORMAT (F10.3); END")


def test_a_blank_line_after_end_is_a_card_and_warns():
    outcome = run(CHECKS / "blank-after-end.f")
    assert (outcome.values, lines_warned_of(outcome, "blank line after the last END")) == ([0], [1])
    assert len(run(READS + "   \n\n     2.500\n", dialect="77").warnings) == 1


def test_a_blank_card_that_is_passed_over_or_comes_later_or_is_given_apart_does_not():
    assert run(deck("READ *,X; END") + "\n2.5\n").warnings == []
    assert run(deck("READ (5,1) X; 1 FORMAT (/F10.3); END") + "\n2.5\n").warnings == []
    assert run(deck("READ (5,1) X,Y; 1 FORMAT (F10.3); END") + "2.5\n\n").warnings == []
    assert run(READS, data="\n").warnings == []


def test_data_in_another_file_are_noted_if_they_are_not_read():
    library = [LibraryFile("other.f", deck("SUBROUTINE OTHER; END") + "     9.000\n")]
    (note,) = Listing(READS + "     2.500\n", library=library).notes
    assert "the data at line 5; passed over text at line 3 of other.f" in note
    assert run(READS + "C     A REMARK\n", library=library).values == [9]
    titled = deck("READ (5,1) A; WRITE (6,1) A; 1 FORMAT (A4); END") + "CASE\n"
    assert run(titled, library=library).output == "CASE\n"


@pytest.mark.parametrize("space", ["\N{NO-BREAK SPACE}", "\N{NARROW NO-BREAK SPACE}", "\N{FIGURE SPACE}"])
def test_other_spaces_in_data_are_blanks(space):
    assert printed("READ *,I,J; PRINT *,I,J; END", data=f"{space}1{space}2\n") == ["1", "2"]
    assert printed("READ (5,1) I; WRITE (6,1) I; 1 FORMAT (I3); END", data=f"{space * 2}7\n") == ["7"]


def test_a_run_that_fails_before_it_punches_leaves_the_old_deck(retro_cli):
    Path("p.f").write_text(deck("K=0; K=1/K; PUNCH 1,K; 1 FORMAT (I3); END"))
    Path("deck").write_text("old\n")
    assert retro_cli("fortran", "p.f", "--punch", "deck").status == 1
    assert Path("deck").read_text() == "old\n"


# The dialect


@pytest.mark.parametrize(
    ("other", "start", "dialect"),
    [
        ("SUBROUTINE S(A); DIMENSION A(*); END", "X=1", "iv"),
        ("SUBROUTINE S(A); DIMENSION A(*); END", "DIMENSION S(1); S(1)=1", "iv"),
        ("SUBROUTINE S(A); DIMENSION A(*); END", "CALL S(X)", "77"),
        ("SUBROUTINE S; X=MAX(1.,2.); END", "X=1", "iv"),
        ("SUBROUTINE S; X=MAX(1.,2.); END; SUBROUTINE T; CALL S; END", "CALL T", "77"),
        ("SUBROUTINE S; SAVE; END; SUBROUTINE T(P); CALL P; END", "EXTERNAL S; CALL T(S)", "77"),
        ("BLOCK DATA; PARAMETER (N=1); COMMON /B/ K; DATA K/N/; END", "COMMON /B/ K", "77"),
        ("BLOCK DATA; PARAMETER (N=1); COMMON /B/ K; DATA K/N/; END", "X=1", "iv"),
    ],
)
def test_only_the_units_that_are_reached_choose_the_dialect(other, start, dialect):
    listing = Listing(deck(f"{other}; {start}; END"))
    assert (listing.dialect.name, bool(listing.later_form)) == (dialect, dialect == "77")


def test_a_subprogram_that_python_calls_has_the_dialect_of_what_it_reaches():
    loop = "N=0; M=0; DO 1 I=1,M; 1 N=N+1; END"
    text = deck(f"PROGRAM P; END; SUBROUTINE OLD(N); {loop}; SUBROUTINE NEW(N); SAVE; {loop}")
    assert [subprogram(text, name)()["n"] for name in ("old", "new", None)] == [1, 0, 1]


# Statement functions. The expected texts are gfortran's.


@pytest.mark.parametrize(
    ("definition", "argument", "text"),
    [("S//'XY'", "'ABCDE'", "ABCXY"), ("S(2:3)//S", "'ABCDE'", "BCABC"), ("S//S", "T//'Q'", "TUQTU")],
)
def test_a_statement_functions_dummy_has_its_own_length(definition, argument, text):
    program = f"CHARACTER F*5,S*3,T*2; F(S)={definition}; S='???'; T='TU'; PRINT *,F({argument}); END"
    assert outcome_of(program).output == f" {text}\n"
