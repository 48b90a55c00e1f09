"""Forms that real decks have beside FORTRAN 66's. The outputs in fortran-more are gfortran's."""

import pytest
from fortran_decks import deck, outcome_of, printed
from helpers import ROOT

from retro.fortran import Listing, subprogram


@pytest.mark.parametrize("name", ["control"])
def test_the_output_is_gfortrans(name):
    path = ROOT / "tests" / "data" / "fortran-more" / f"{name}.f"
    outcome = Listing(path).run("binary32")
    assert (outcome.output, outcome.failure, outcome.warnings) == (path.with_suffix(".out").read_text(), None, [])


def test_an_endless_do_while_meets_the_limit_on_steps():
    assert "too many steps" in str(outcome_of("DO WHILE (.TRUE.); END DO; END", max_steps=100).failure)


@pytest.mark.parametrize("mark", "&$")
def test_an_older_alternate_return_stays_in_iv_and_copies_its_arguments_back(mark):
    program = f"""CALL S({mark}1,K,{mark}2); 1 STOP; 2 WRITE (6,3) K; 3 FORMAT (I2); END;
        SUBROUTINE S(*,K,*); K=7; RETURN 2; END"""
    assert (printed(program), Listing(deck(program)).dialect.name) == (["7"], "iv")


def test_python_is_told_which_alternate_return_was_taken():
    pick = subprogram(deck("SUBROUTINE PICK(K,*,*); RETURN K; END"))
    assert [pick(k).value for k in range(-1, 4)] == [None, None, 1, 2, None]
