"""Forms that real decks have beside FORTRAN 66's. The outputs in fortran-more are gfortran's."""

from fractions import Fraction

import gmpy2
import pytest
from fortran_decks import deck, outcome_of, printed
from helpers import ROOT, exact

from retro.fortran import Listing, subprogram


@pytest.mark.parametrize("name", ["control", "library", "inquire"])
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


# The library

SPECIAL = {"ERF": gmpy2.erf, "ERFC": gmpy2.erfc, "GAMMA": gmpy2.gamma, "ALGAMA": lambda x: gmpy2.lgamma(x)[0]}


@pytest.mark.parametrize("name", SPECIAL)
@pytest.mark.parametrize(
    ("machine", "rounding"), [("binary64", gmpy2.RoundToNearest), ("p53-toward-zero", gmpy2.RoundToZero)]
)
def test_erf_and_gamma_are_rounded_as_mpfr_rounds_them(name, machine, rounding):
    function = subprogram(deck(f"FUNCTION F(X); F={name}(X); END"), machine=machine)
    arguments = [2.0**-400, -(2.0**-400), 1e-20, 0.3, -0.5, 1, 2, 1.0000001, -2.4570247382208006, 5, 6.1, -20.5, 24]
    with gmpy2.context(precision=53, round=rounding):
        expected = [Fraction(*map(int, SPECIAL[name](gmpy2.mpfr(x)).as_integer_ratio())) for x in arguments]
    assert [exact(function(x).value) for x in arguments] == expected


@pytest.mark.parametrize(
    ("call", "cause"), [("GAMMA(0.)", "no real result"), ("ALGAMA(-3.)", "no real result"), ("GAMMA(1E70)", "overflow")]
)
def test_gamma_fails_at_a_pole_and_beyond_the_range(call, cause):
    assert str(outcome_of(f"X={call}; END").failure).startswith(cause)


@pytest.mark.parametrize("dialect", ["iv", "77"])
def test_a_decks_own_names_hide_those_that_no_standard_has(dialect):
    program = """DIMENSION ABSF(1); ERF(X)=3; ABSF(1)=4; WRITE (6,1) GAMMA(5.),SQRTF(9.),ERF(0.),ABSF(1);
        1 FORMAT (4F3.0); END; FUNCTION GAMMA(X); GAMMA=1; END; FUNCTION SQRTF(X); SQRTF=2; END"""
    assert printed(program, dialect=dialect) == ["1.", "2.", "3.", "4."]


# FORTRAN II


def test_fortran_iis_functions_give_integers_only_if_they_start_with_x():
    reals = "SQRTF(9.),ABSF(-2.),INTF(2.7),MODF(7.,4.),MAX0F(1,5),MIN1F(4.,6.),FLOATF(7),SIGNF(2.,-1.),LOGF(1.)+1"
    integers = "XABSF(-2),XINTF(2.7),XMODF(7,4),XMAX0F(1,5),XMIN1F(4.5,6.),XFIXF(7.9),XSIGNF(2,-1),XDIMF(9,1)"
    words = printed(f"WRITE (6,1) {reals},{integers}; 1 FORMAT (9F4.0,8I3); END")
    assert " ".join(words) == "3. 2. 2. 3. 5. 4. 7. -2. 1. 2 2 3 5 4 7 -2 8"


def test_fortran_iis_tapes_are_units():
    program = """DIMENSION A(2); N=3+LOGF(1.); READ INPUT TAPE 5,1,X,Y; WRITE TAPE N,X,Y;
        REWIND 3; READ TAPE 3,(A(I),I=1,2);
        WRITE OUTPUT TAPE 6,1,A; 1 FORMAT (2F4.1); END"""
    assert (printed(program, data=" 1.5 2.5"), Listing(deck(program)).dialect.name) == (["1.5", "2.5"], "iv")


def test_a_statement_function_whose_type_was_another_in_fortran_ii_gets_a_warning():
    (warning,) = outcome_of("MEANF(A,B)=SQRTF(A*B); X=MEANF(1.,2.); END").warnings
    assert warning.startswith("line 1: MEANF is INTEGER here, but was REAL in FORTRAN II")


# Octal constants


@pytest.mark.parametrize("spelling", ["O{}", "{}B", '"{}', "'{}'O", "O'{}'", 'O"{}"'])
def test_an_octal_constant_in_data_has_several_spellings(spelling):
    values = ",".join(spelling.format(digits) for digits in ("777", "10", "37777777777"))
    assert printed(f"DATA I,J,K/{values}/; WRITE (6,1) I,J,K; 1 FORMAT (3I4); END") == ["511", "8", "-1"]


def test_octal_in_an_expression_is_told_from_text_in_quotes():
    assert printed("""PRINT *,"17+"1,10B*O'2',"17,",'1'; END""") == ["16", "16", "17,1"]


@pytest.mark.parametrize(
    ("constant", "machine", "value", "source"),
    [
        ("16404000000000000000B", "cdc6600", 2.0**-48, "cdc6600"),
        ("-17204000000000000000B", "ibm360", -1, "cdc6600"),
        ('"146400000000', "ibm360", 2.0**-27, "the PDP-10"),
        ('"576400000000', "binary32", -1, "the PDP-10"),
        ("O07740000000", "binary32", 1, "binary32"),
    ],
)
def test_octal_in_a_real_is_a_word_and_the_warning_says_whose(constant, machine, value, source):
    outcome = outcome_of(f"DATA X/{constant}/; PRINT *,X; END", machine)
    assert (outcome.values, [f"a word of {source}" in warning for warning in outcome.warnings]) == ([value], [True])


# Reals in sizes


def test_a_real_parameter_may_be_a_bound_if_it_is_whole():
    program = """PARAMETER (X=3.); REAL A(X); DATA A/1,2,3/; CALL S(A); END;
        SUBROUTINE S(B); PARAMETER (Y=2.); REAL B(Y); WRITE (6,'(3F3.0)') B; END"""
    assert printed(program) == ["1.", "2."]


def test_a_parameter_that_is_no_size_has_the_machines_own_value():
    program = "PARAMETER (N=.1*100); PRINT *,N; END"
    assert (printed(program, "ibm360"), printed(program, "binary32")) == (["9"], ["10"])
