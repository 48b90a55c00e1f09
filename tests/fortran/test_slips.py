"""Listings that cannot be translated, and those that get a warning."""

import random
import re

import pytest
from fortran_decks import deck, outcome_of, slip_in
from helpers import EFFORT, ROOT

from retro.fortran import Listing
from retro.support.errors import InputError


@pytest.mark.parametrize(
    ("statements", "line", "column", "cause"),
    [
        ("X=(1+2; END", 1, 9, "expected a ')'"),
        ("X=1+2); END", 1, 12, "expected a '('"),
        ("X=1+*2; END", 1, 11, "expected an operand, but found '*'"),
        ("X=1.5 E; END", 1, 13, "expected an operator or the end"),
        ("WRTE(6,1) X; END", 1, 7, "such as WRITE"),
        ("IF (X.GTT.1) X=2; END", 1, 12, "'.GTT.'"),
        ("PRINT *,'A; END", 1, 15, "expected a ' to close"),
        ("CALL S(70HA); END", 1, 14, "Hollerith count"),
        ("I=9876543210; END", 1, 9, "at most 2147483647"),
        ("X=1E100; END", 1, 9, "overflow"),
        ("GO TO 5; END", 1, 13, "a statement labelled 5"),
        ("GO TO 5; 5 FORMAT(I5); END", 1, 13, "5 is a FORMAT"),
        ("WRITE(6,5); 5 END", 1, 15, "a FORMAT labelled 5"),
        ("FORMAT(I5); END", 1, 7, "a label on this FORMAT"),
        ("1 FORMAT(1HA)B); END", 1, 18, "Hollerith count may be wrong"),
        ("1 X=1; 1 X=2; END", 2, 5, "1 is on line 1 too"),
        ("IF (X) 1,1; 1 END", 1, 16, "three labels"),
        ("IF (X) Y=1; END", 1, 11, "expected LOGICAL"),
        ("IF (X.GT.0) DO 1 I=1,2; 1 END", 1, 19, "a simple statement"),
        ("DO 10 I=1,3; X=1; END", 1, 7, "labelled 10 to end this DO"),
        ("DO 1 I=1,3; DO 2 J=1,3; 1 X=1; 2 X=2; END", 2, 7, "where the loop around it ends"),
        ("IF (X.GT.0) THEN; END", 1, 7, "expected END IF"),
        ("DO I=1,3; END", 1, 7, "expected END DO"),
        ("END DO; END", 1, 7, "a DO before this END DO"),
        ("DO 1 I=1,3; END DO; 1 END", 1, 7, "labelled 1 to end this DO, before the END DO"),
        ("DO I=1,3; IF (I.GT.1) THEN; END DO; END IF; END", 2, 7, "expected END IF"),
        ("DO WHILE (I); END DO; END", 1, 17, "expected LOGICAL"),
        ("CALL S(&1); END; SUBROUTINE S(*); END", 1, 15, "a statement labelled 1"),
        ("CALL S(&1); 1 END; SUBROUTINE S(*,*); END", 1, 7, "2 alternate returns for S, but found 1"),
        ("X=F(*1); 1 END", 1, 11, "only CALL"),
        ("FUNCTION F(X,*); END", 1, 7, "only a subroutine"),
        ("RETURN 1; END", 1, 14, "only a subroutine"),
        ("IMPLICIT NONE; REAL TOTAL; TOTL=1; END", 3, 7, "IMPLICIT NONE; is it a slip for TOTAL?"),
        ("IMPLICIT NONE; REAL X; X=F(1.); END", 3, 9, "a type statement for F"),
        ("IMPLICIT NONE; PARAMETER (N=1); END", 2, 18, "a type statement for N"),
        ("SUBROUTINE S(A); IMPLICIT NONE; END", 1, 20, "a type statement for A"),
        ("IMPLICIT NONE; IMPLICIT REAL (A); END", 1, 16, "no other IMPLICIT"),
        ("I=178B; END", 1, 9, "each from 0 to 7"),
        ("DATA I/O777777777777/; END", 1, 14, "needs 36 bits"),
        ("X=777B; END", 1, 9, "not the word of a real that ibm360 can hold"),
        ("DATA X/O402400000000/; END", 1, 14, "not the word of a real"),
        ("PARAMETER (X=2.5); REAL A(X); END", 2, 14, "expected an integer constant"),
        ("PARAMETER (N=1./0); REAL A(N); END", 2, 14, "expected an integer constant"),
        ("PARAMETER (N=2.**999999999); REAL A(N); END", 2, 14, "expected an integer constant"),
        ("PARAMETER (N=.1*100); REAL A(N); END", 2, 14, "is 9 in this machine's arithmetic, but 10 in exact"),
        ("INTRINSIC MAX0; CALL S(MAX0); END", 2, 14, "MAX0 cannot be passed"),
        ("INQUIRE (1,FILE='X'); END", 1, 15, "either the number of a unit or FILE="),
        ("INQUIRE (1,EXIST=I); END", 1, 24, "a LOGICAL variable for EXIST"),
        ("LOGICAL*1 L(8); EQUIVALENCE (L(1),I),(L(2),J); END", 2, 34, "where no INTEGER can start"),
        ("INTEGER*2 I; DATA I/Z12345/; END", 2, 14, "at most 4 hexadecimal digits"),
        ("Y=GAMMA(1); CALL S(GAMMA); END", 1, 9, "or bounds that make it an array"),
        ("CALL PLOT; END", 1, 7, "use --skip PLOT"),
        ("ELSE; END", 1, 7, "IF (...) THEN before"),
        ("X=1", 1, 10, "expected END"),
        ("X=1; SUBROUTINE S; END", 1, 10, "expected END after this"),
        ("END; SUBROUTINE S; X=1", 3, 10, "to end the subroutine S"),
        ("SUBROUTINE S; END; SUBROUTINE T; ENTRY S; END", 4, 7, "another at line 1 of p.f"),
        ("X=1; REAL Y; END", 2, 12, "before the first executable"),
        ("REAL X; INTEGER X; END", 2, 15, "already REAL"),
        ("X=1; A(2)=3; END", 2, 7, "lack DIMENSION"),
        ("X=A(2); END", 1, 9, "or bounds that make it an array"),
        ("X=SQRTT(2.); END", 1, 9, "nearest: SQRT"),
        ("REAL A(2); X=A; END", 2, 9, "subscripts after A"),
        ("REAL A(2); X=A(1,1); END", 2, 9, "1 subscript for A"),
        ("REAL A(N); END", 1, 14, "A is not an argument"),
        ("SUBROUTINE S(A); REAL A(N); END", 2, 14, "which N is not"),
        ("LOGICAL L; L=1; END", 2, 9, "expected a LOGICAL value"),
        ("X=DSQRT(2.); END", 1, 15, "expected DOUBLE PRECISION"),
        ("X=MOD(1,2.); END", 1, 15, "expected INTEGER"),
        ("X=ATAN2(1.); END", 1, 9, "2 arguments for ATAN2"),
        ("CALL S(1.,2.); END; SUBROUTINE S(X); END", 1, 7, "1 argument for S, but found 2"),
        ("X=S(1.); END; SUBROUTINE S(X); END", 1, 9, "needs CALL"),
        ("FUNCTION F(X); F=F(X); END", 2, 9, "no recursion"),
        ("REAL A(2); DATA A/1.,2.,3./; END", 2, 20, "more values than names"),
        ("DATA A,B/1./; END", 1, 14, "1 more value"),
        ("REAL A(2); DATA A(3)/1./; END", 2, 12, "2 elements of A"),
        ("DATA A/Z123456789/; END", 1, 14, "at most 8 hexadecimal digits"),
        ("COMMON A /B/C; EQUIVALENCE (A,C); END", 2, 22, "two COMMON blocks"),
        ("REAL B(2); COMMON A; EQUIVALENCE (A,B(2)); END", 3, 22, "before its start"),
        ("REAL B(2); EQUIVALENCE (A,B(1)),(A,B(2)); END", 2, 31, "contradicts"),
    ],
)
def test_a_slip_has_its_place_and_what_was_expected(statements, line, column, cause):
    error = slip_in(deck(statements))
    assert str(error).startswith(f"p.f, line {line}, column {column}: ")
    assert cause in str(error)


@pytest.mark.parametrize(
    ("statement", "name"),
    [
        ("NAMELIST /N/ X", "NAMELIST"),
        ("ENCODE (4,1,X) Y", "ENCODE"),
        ("DO", "a DO with no control"),
        ("INCLUDE '/etc/passwd'", "INCLUDE"),
        ("INQUIRE (1,POSITION=P)", "POSITION= in INQUIRE"),
        ("PARAMETER N=1", "PARAMETER without brackets"),
        ("X=DCOTAN(1.D0)", "the library function DCOTAN"),
        ("X = 1 + &", "the & of free form"),
        ("INTEGER*8 I", "INTEGER*8"),
        ("REAL :: X", "a Fortran 90 declaration"),
        ("IF (X > 1) STOP", "the operator >"),
        ("IF (SENSE SWITCH 1) 1,2", "a sense light or switch"),
        ("OPEN (1,ACTION='READ')", "ACTION= in OPEN"),
    ],
)
def test_what_is_left_out_is_refused_by_name(statement, name):
    assert f"{name} is not supported" in str(slip_in(deck(f"{statement}; END")))


@pytest.mark.parametrize(
    ("statements", "limit"),
    [
        ("X=" + "(" * 61 + "1" + ")" * 61, "at most 60 deep"),
        ("X=1" + "+1" * 1001, "at most 1,000 operators"),
        ("X=" + "-" * 1001 + "1", "at most 1,000 operators"),
        ("X=." + "1" * 1001, "at most 1,000 digits"),
        ("DATA X/" + " " * 66_000 + "1./", "at most 999 continuation cards"),
        ("DO 1 I=1,2;" * 51 + "1 X=1", "at most 50 deep"),
        ("REAL A(100000,100000)", "8,000,000 storage units"),
        ("REAL A(60000); DATA (A(I),I=1,60000)/60000*0./", "50,000 rounds"),
        ("SUBROUTINE S" + "".join(f"; ENTRY E{n}" for n in range(101)), "at most 100 ENTRY"),
        ("PARAMETER (N=9**9**9)", "at most 2147483647"),
        ("X=1;" * 30_000 + "X=1", "30,000 cards"),
    ],
    ids=lambda value: value[:20],
)
def test_a_listing_past_a_limit_is_refused(statements, limit):
    with pytest.raises(InputError, match=limit):
        Listing(deck(f"{statements}; END"))


def test_a_listing_at_the_limits_runs():
    loops = "".join(f"DO 1 I{depth}=1,1; IF (K.LT.0) GO TO 1;" for depth in range(50))
    lists = "(" * 7 + "K" + "".join(f",J{depth}=1,1)" for depth in range(7))
    brackets = "(" * 60 + "1" + ")" * 60
    outcome = outcome_of(f"K=0{'+1' * 999}+{brackets}; {loops} WRITE (6,*,ERR=1) {lists}; 1 CONTINUE; END")
    assert outcome.output.split() == ["1000"]


@pytest.mark.parametrize(
    ("statements", "warning"),
    [
        ("TOTAL=1; X=TOTL+1; END", "line 2: TOTL is read but never set; is it a slip for TOTAL?"),
        ("DO 10 I=1.5; 10 J=I; END", "line 2: I is read but never set"),
        ("COMMON A,B; A=1; X=B; END", "line 3: B is read but never set"),
        ("REAL A(2); WRITE (6,*) A; END", "line 2: A is read but never set"),
        ("CALL S(X); END; SUBROUTINE S(Y); CALL T(Y); END; SUBROUTINE T(Z); W=Z; END", "line 1: X is read but never"),
        ("X=F(2.); END; FUNCTION F(X); Y=X; END", "line 3: the function F is never given a value"),
        ("CALL S(1); END; SUBROUTINE S(X); Y=X; END", "line 1: this argument is INTEGER, but X in S is REAL"),
        ("X=F(2.); END; REAL*8 FUNCTION F(X); F=X; END", "line 1: F is REAL here, but the function is DOUBLE"),
        ("I=2147483647; J=I+1; J=I+2; END", "line 2: an INTEGER has overflowed"),
        ("PRINT *,TAN(1.); END; FUNCTION TAN(X); TAN=X; END", "line 1: TAN here is the library's"),
        ("STOP 7; END", "line 1: the program ended with STOP 7"),
        ("PAUSE; END", "line 1: the run went straight on after PAUSE"),
    ],
)
def test_a_likely_slip_gets_one_warning(statements, warning):
    outcome = outcome_of(statements)
    assert (len(outcome.warnings), outcome.failure) == (1, None)
    assert outcome.warnings[0].startswith(warning)


@pytest.mark.parametrize(
    "statements",
    [
        "CALL S(X); Y=X; END; SUBROUTINE S(Z); Z=1; END",
        "CALL S(X); END; SUBROUTINE S(UNUSED); END",
        "EQUIVALENCE (A,B); A=1; X=B; END",
        "COMMON A; CALL S; X=A; END; SUBROUTINE S; COMMON B; B=1; END",
        "COMMON /C/A; X=A; END; BLOCK DATA; COMMON /C/B; DATA B/1./; END",
        "F(U)=U+1; X=F(1.); END",
        "STOP; END; SUBROUTINE NEVER; X=Y; CALL ABSENT; END",
    ],
)
def test_a_sound_program_gets_none(statements):
    assert outcome_of(statements).warnings == []


PIECES = [*"()=,*/'.:+-0159HIX \n", "**", "DO 1 ", "IF(", "THEN", "END", "GOTO", "CHARACTER", "DATA", "ENTRY ", "(1:2)"]


def damaged(text, rng):
    lines = text.split("\n")
    for _ in range(rng.choice([1, 1, 2, 3])):
        at = rng.randrange(len(lines))
        line, kind = lines[at], rng.randrange(5)
        column = rng.randint(min(6, len(line)), len(line))
        if kind == 0:
            del lines[at]
        elif kind == 1:
            lines.insert(rng.randrange(len(lines)), line)
        elif kind == 2:
            lines[at] = line[:column] + rng.choice(PIECES) + line[column + rng.randrange(3) :]
        else:  # one name or number for another, which more often still parses
            words = re.findall(r"\w+", text)
            lines[at] = line[:column] + re.sub(r"\w+", rng.choice(words), line[column:], count=1)
    return "\n".join(lines)


def test_a_damaged_listing_is_refused_or_runs_but_never_crashes():
    rng = random.Random(1966)
    texts = [path.read_text() for path in sorted((ROOT / "tests" / "data").glob("fortran*/*.f"))]
    refused = 0
    for _ in range(150 * EFFORT):
        try:
            Listing(damaged(rng.choice(texts), rng), rng.choice(["iv", "77"])).run(data="1 2 3\n" * 9, max_steps=5000)
        except InputError:
            refused += 1
    assert 0 < refused < 150 * EFFORT
