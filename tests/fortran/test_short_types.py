"""INTEGER*2 and LOGICAL*1. The bytes expected in `iv` follow from EBCDIC and the 360's formats."""

import pytest
from fortran_decks import deck, outcome_of, printed
from helpers import ROOT

from retro.fortran import Listing, subprogram


def test_the_output_is_gfortrans():
    path = ROOT / "tests" / "data" / "fortran-more" / "short.f"
    outcome = Listing(path).run("binary32")
    assert (outcome.output, outcome.failure, outcome.warnings) == (path.with_suffix(".out").read_text(), None, [])


def test_in_iv_the_bytes_are_the_360s():
    program = """LOGICAL*1 L(4),C(2); INTEGER*2 H(2),A; EQUIVALENCE (L,K),(H,X); DATA A/1HA/; READ (5,1) C;
        1 FORMAT (2A1); L(4)=C(2); X=1; WRITE (6,2) K,H,A,A; 2 FORMAT (4I7,Z5); END"""
    assert printed(program, data="AB") == [str(0xC2), str(0x4110), "0", str(0xC140 - 2**16), "C140"]


def test_characters_are_compared_in_the_size_of_their_variable():
    program = """LOGICAL*1 L(2); INTEGER*2 H; DATA L/2HAB/, H/1HA/; K=0; IF (H.EQ.1HA) K=K+1; IF (L(1).EQ.1HA) K=K+2;
        IF (L(1).NE.L(2)) K=K+4; IF (L(1).EQV.L(2)) K=0; WRITE (6,1) K; 1 FORMAT (I2); END"""
    assert printed(program, dialect="iv") == printed(program, dialect="77") == ["7"]


@pytest.mark.parametrize(("dialect", "value"), [("iv", "2"), ("77", "3")])
def test_a_scalar_argument_is_copied_only_in_iv(dialect, value):
    program = """INTEGER*2 K(2); K(2)=1; CALL S(K(2),K(2)); WRITE (6,1) K(2); 1 FORMAT (I2); END;
        SUBROUTINE S(I,J); INTEGER*2 I,J; I=I+1; J=J+1; END"""
    assert printed(program, dialect=dialect) == [value]


@pytest.mark.parametrize(
    ("statements", "warning"),
    [
        ("INTEGER*2 I; I=40000; END", "an INTEGER*2 has overflowed"),
        ("CALL S(1); END; SUBROUTINE S(I); INTEGER*2 I; J=I; END", "is INTEGER, but I in S is INTEGER*2"),
        ("INTEGER*2 H(2); EQUIVALENCE (H,X); X=1; J=H(1); END", "a real is read as bits"),
    ],
)
def test_a_doubtful_use_gets_a_warning(statements, warning):
    assert [warning in text for text in outcome_of(statements, "binary32").warnings] == [True]


@pytest.mark.parametrize(
    ("statements", "cause"),
    [
        ("INTEGER*2 H(4); K=5; H(K)=1; END", "H(5) would be element 5, but its storage holds 4"),
        ("INTEGER*2 H(4); CALL S(H(2)); END; SUBROUTINE S(K); INTEGER K(1); K(1)=1; END", "starts inside a word"),
        ("INTEGER*2 H(2); WRITE (1) H; REWIND 1; READ (1) K; END", "written as the same type"),
        ("INTEGER*2 H; WRITE (1) K; REWIND 1; READ (1) H; END", "written as the same type"),
    ],
)
def test_what_cannot_be_done_truly_fails(statements, cause):
    assert cause in str(outcome_of(statements).failure)


def test_python_gives_and_gets_them():
    text = deck("SUBROUTINE S(H,L,F); INTEGER*2 H(3); LOGICAL*1 L; H(3)=H(1)+H(2); L=.NOT.L; CALL F(H(2)); END")
    seen = []
    returned = subprogram(text)([1, -5, 0], False, lambda rest: seen.extend(rest[:2]))
    assert (returned["h"], returned["l"], seen) == ([1, -5, -4], True, [-5, -4])
    with pytest.raises(TypeError, match=r"INTEGER\*2, and cannot take 40000"):
        subprogram(text)([40000, 0, 0], False, print)


def test_a_format_may_be_kept_in_them():
    assert printed("LOGICAL*1 F(12); DATA F/'(1X,I3.3)'/; WRITE (6,F) 7; END") == ["007"]
