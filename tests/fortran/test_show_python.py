"""What `retro fortran --show-python` prints, which should read as a port of the listing."""

import ast
from pathlib import Path

import pytest
from fortran_decks import deck, printed
from helpers import ROOT


@pytest.fixture
def shown(retro_cli):
    def lines_for(statements):
        """The lines of code, without their indentation."""
        Path("p.f").write_text(deck(statements), encoding="utf-8")
        text = retro_cli("fortran", "p.f", "--show-python").out
        ast.parse(text)
        return [line.strip() for line in text.splitlines() if line.strip() and not line.strip().startswith("#")]

    return lines_for


def has_in_order(lines, *wanted):
    return any(lines[start : start + len(wanted)] == list(wanted) for start in range(len(lines)))


def test_arrays_and_loops_are_shown_as_they_were_written(shown):
    lines = shown(
        "DIMENSION U(3), V(3), A(3,3); T = 2.; DO 1 I = 1, 3; V(I) = V(I) - T*U(I); 1 A(I,2) = A(1,I)/V(I); END"
    )
    assert has_in_order(lines, "for I in do(1, 3):", "V[I] = V[I] - T * U[I]", "A[I, 2] = A[1, I] / V[I]")


def test_jumps_that_choose_between_two_stretches_become_if_and_else(shown):
    lines = shown("X = 1.; IF (X .GT. 0.) GO TO 1; Y = X*X; GO TO 2; 1 Y = X + X; 2 Z = Y; END")
    assert {"else:", "Y = X * X", "Y = X + X"} <= set(lines)
    assert not any("goto" in line for line in lines)


@pytest.mark.parametrize(("x", "expected"), [("1.", "2"), ("-1.", "1"), ("0.", "1")])
def test_such_jumps_still_choose_the_right_stretch(x, expected):
    program = f"X = {x}; IF (X .GT. 0.) GO TO 1; K = 1; GO TO 2; 1 K = 2; 2 WRITE (6,3) K; 3 FORMAT (I2); END"
    assert printed(program) == [expected]


def test_a_function_and_its_value_get_two_names(shown):
    lines = shown("Y = F(2.); END; FUNCTION F(X); F = X*X; RETURN; END")
    assert has_in_order(lines, "F_value = X * X", "return F_value")


def test_a_matrix_may_have_other_bounds_and_another_start_at_each_call():
    program = """DIMENSION K(12); DO 1 I = 1, 12; 1 K(I) = I
        ; CALL S(K, 2); CALL S(K, 3); CALL S(K(4), 3); CALL S(K(2), 2); END
        ; SUBROUTINE S(M, N); DIMENSION M(N,N); WRITE (6,1) M(1,2); 1 FORMAT (I3); END"""
    assert printed(program) == ["3", "4", "7", "4"]


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.f")), ids=lambda path: path.name)
def test_no_example_is_shown_with_a_line_longer_than_two_cards(retro_cli, example):
    text = retro_cli("fortran", str(example), "--show-python").out
    assert max(map(len, text.splitlines())) <= 2 * 80
    ast.parse(text)
