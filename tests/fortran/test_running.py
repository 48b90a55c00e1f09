"""The dialects, the two lengths, the machines' constants, and failures."""

import pickle
import random
import sys
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from fortran_decks import deck, outcome_of, printed
from helpers import exact

import retro
from retro.fortran import Listing, run

# The dialects


@pytest.mark.parametrize(
    ("statements", "in_iv", "in_77"),
    [
        ("K=0; M=0; DO 1 I=1,M; 1 K=K+1", 1, 0),
        ("DO 1 K=1,5; 1 CONTINUE", 5, 6),
        ("DO 1 K=1,5; IF (K.EQ.2) GO TO 2; 1 CONTINUE; GO TO 3; 2 GO TO 1; 3 CONTINUE", 5, 6),
        ("K=1; CALL BUMP((K))", 2, 1),
        ("K=1; CALL BOTH(K,K)", 2, 3),
        ("K=SQRT(4.)", 7, 2),
    ],
)
@pytest.mark.parametrize("machine", ["ibm360", "binary32"])
def test_the_dialects_differ_on_any_machine(statements, in_iv, in_77, machine):
    others = "SUBROUTINE BUMP(I); I=I+1; END; SUBROUTINE BOTH(I,J); I=I+1; J=J+1; END; FUNCTION SQRT(X); SQRT=7; END"
    program = f"{statements}; WRITE (6,9) K; 9 FORMAT (I3); END; {others}"
    assert printed(program, machine) == printed(program, machine, "IV") == [str(in_iv)]
    assert outcome_of(program, machine, "77").output.split() == [str(in_77)]


@pytest.mark.parametrize(
    ("statements", "form"),
    [
        ("PROGRAM P", "PROGRAM"),
        ("IF (1.GT.0) THEN; END IF", "a block IF"),
        ("PARAMETER (N=1)", "PARAMETER"),
        ("SAVE", "SAVE"),
        ("CHARACTER C", "CHARACTER"),
        ("REAL A(0:1)", "a lower bound"),
        ("SUBROUTINE S(A); REAL A(*)", "a bound of *"),
        ("PRINT *", "list-directed input or output"),
        ("DO 1 I=2,1,-1; 1 CONTINUE", "an expression in a DO"),
        ("X=SQRT(2.D0)", "SQRT of DOUBLE PRECISION"),
        ("X=MAX(1.,2.)", "MAX of REAL"),
        ("OPEN (1)", "OPEN(...)"),
        ("INQUIRE (1)", "INQUIRE(...)"),
        ("IMPLICIT NONE", "IMPLICIT NONE"),
        ("DO I=1,2; END DO", "END DO"),
        ("DO 1 WHILE (.FALSE.); 1 CONTINUE", "DO WHILE"),
        ("CALL S(*1); 1 END; SUBROUTINE S(*)", "an alternate return with *"),
    ],
)
def test_a_form_of_fortran_77_chooses_that_dialect(statements, form):
    listing = Listing(deck(f"{statements}; END"))
    assert (listing.dialect.name, listing.later_form.name) == ("77", form)
    assert Listing(deck(f"{statements}; END"), "iv").dialect.name == "iv"


def test_ibms_own_extensions_do_not():
    statements = "IMPLICIT REAL*8 (D); REAL A(2)/2*1./; DATA K/Z1F/; READ (5,1,END=2) X; 1 FORMAT ('A',T3,Z8); 2 END"
    assert Listing(deck(statements)).dialect.name == "iv"


def test_an_entry_may_use_the_arguments_of_an_earlier_call():
    program = """REAL A(2); CALL START(A,2,3.); CALL AGAIN; WRITE (6,1) A; 1 FORMAT (2F3.0); END;
        SUBROUTINE START(B,N,X); REAL B(N); B(1)=1; RETURN; ENTRY AGAIN; B(N)=X; END"""
    assert printed(program) == printed(program, dialect="77") == ["1.", "3."]


def test_long_hollerith_fills_an_array_and_is_compared_in_any_type():
    program = """REAL*8 D; INTEGER M(3); DATA M/'ONE TWO SIX'/, A,B/2*4HZERO/, D/8HTWO WORD/;
        IF (A.EQ.B .AND. M(2).EQ.3HTWO) WRITE (6,1) M,A,D; 1 FORMAT (4A4,1X,A8); END"""
    assert printed(program, "binary32") == ["ONE", "TWO", "SIX", "ZERO", "TWO", "WORD"]


@pytest.mark.parametrize("machine", ["ibm360", "binary32", "kdf9"])
@pytest.mark.parametrize("dialect", ["iv", "77"])
def test_hollerith_in_reals_is_compared_by_its_difference(machine, dialect):
    program = """REAL C(4); DATA C/1HA,1HB,1HY,1HZ/; K=0; DO 2 I=1,4; DO 2 J=1,4; IF (C(I)-C(J)) 2,1,2; 1 K=K+10**I*J;
        2 CONTINUE; PRINT *,K; END"""
    assert printed(program, machine, dialect) == ["43210"]


def test_hollerith_that_a_longer_word_held_is_cut_with_a_warning():
    program = "DIMENSION M(2); DATA M/6HNEWTON,6HSECANT/; WRITE (6,1) M; 1 FORMAT (2A4); END"
    assert printed(program) == ["NEWTSECA"]
    assert "a word holds only 4" in outcome_of(program, "cdc3300").warnings[0]
    assert "a word holds only 4" in outcome_of("READ (5,1) M; 1 FORMAT (A6); END", "kdf9", data="NEWTON").warnings[0]


@pytest.mark.parametrize("overlay", ["EQUIVALENCE (D,K); K(2)=0", "COMMON D; CALL CLEAR"])
def test_a_store_into_half_of_a_double_changes_it(overlay):
    declaration, clearing = overlay.split(";")
    program = f"""REAL*8 D; INTEGER K(2); {declaration}; D=1/3.D0; {clearing}; WRITE (6,1) D; 1 FORMAT (Z16); END;
        SUBROUTINE CLEAR; COMMON HIGH,XLOW; XLOW=0; END"""
    assert printed(program) == ["4055555500000000"]


def test_an_element_that_is_assigned_is_told_from_others_like_it():
    program = """INTEGER K(2,2); DATA K/1,2,3,4/; I=1; J=2; K(I,J)=K(J,I)*100+K(I,J)*10+K(I,J-1);
        K(NEXT(0),1)=K(NEXT(0),1); PRINT *,K(1,2),NEXT(0); END; FUNCTION NEXT(I); N=N+1; NEXT=MIN0(N,2)+N/3; END"""
    assert printed(program) == ["231", "3"]


def test_a_unit_that_cannot_be_read_back_is_the_printer_and_an_old_file_is_the_data():
    program = "OPEN (7,FILE='IN',STATUS='OLD'); READ (7,*) K; WRITE (3,*) K; PRINT *,K+1; CLOSE (3)"
    outcome = outcome_of(f"{program}; END", data="41")
    assert (outcome.output.split(), len(outcome.warnings)) == (["41", "42"], 2)
    for way_back in ("REWIND 3", "OPEN (3)"):
        assert outcome_of(f"{program}; {way_back}; READ (3,*) K; END", data="41").output.split() == ["42"]


def random_jumps(rng):
    """Nested loops with jumps among them, and the path that a plain reading of FORTRAN 66 takes through them."""
    steps = []

    def add_body(depth):
        for _ in range(rng.randint(1, 4)):
            if depth < 7 and len(steps) < 25 and rng.random() < 0.4:
                start = len(steps)
                steps.append(("do", start))
                add_body(depth + 1)
                steps.append(("end", start))
            else:
                steps.append(("jump", rng.randint(2, 5)))

    add_body(0)
    targets = [rng.randint(0, len(steps)) for _ in steps]
    cards, variables = ["K=0"], {}
    for index, (kind, detail) in enumerate(steps):
        label = index + 1
        if kind == "do":
            cards.append(f"{label} DO {steps.index(('end', index)) + 1} I{index}=1,2")
        elif kind == "end":
            cards.append(f"{label} CONTINUE")
        else:
            cards.append(f"{label} K=K+1; WRITE (6,100) K,{label}")
            cards.append(f"IF (K.LT.40 .AND. MOD(K,{detail}).EQ.0) GO TO {targets[index] + 1}")
    path, at = [], 0
    while at < len(steps):
        (kind, detail), following = steps[at], at + 1
        if kind == "do":
            variables[detail] = 1
        elif kind == "end" and variables.get(detail) == 1:
            variables[detail], following = 2, detail + 1
        elif kind == "jump":
            path.append(at + 1)
            if len(path) < 40 and len(path) % detail == 0:
                following = targets[at]
        at = following
    return "; ".join([*cards, f"{len(steps) + 1} STOP; 100 FORMAT (2I6); END"]), path


@pytest.mark.parametrize("seed", range(25))
def test_any_jumps_into_and_out_of_loops_are_followed(seed):
    program, path = random_jumps(random.Random(seed))
    assert [int(word) for word in printed(program, dialect="iv")[1::2]] == path


# The two lengths, and the machines' constants


@pytest.mark.parametrize(("machine", "double", "bits"), [("binary32", None, 53), ("kdf9", "p60-floor", 60)])
def test_double_precision_is_the_machines_own_or_the_one_chosen(machine, double, bits):
    outcome = run(deck("REAL*8 D; D=1; PRINT *,D/3; END"), machine, double=double)
    assert (exact(outcome.values[0]), outcome.warnings) == (Fraction(2 ** (bits + 1) // 3, 2 ** (bits + 1)), [])


def test_a_stochastic_double_takes_the_seed():
    listing = Listing(deck("PRINT *,(1.D0/I,I=3,30); END"), double="p30-stochastic")
    assert listing.run(seed=1).output == listing.run(seed=1).output != listing.run(seed=2).output


def test_a_stand_in_is_announced_once_and_only_if_it_is_used():
    (warning,) = outcome_of("REAL*8 D; D=1; X=D/3; X=DBLE(X); END", "icl1900").warnings
    assert "stand-in of twice the length, p74-" in warning
    assert outcome_of("X=1; END; SUBROUTINE UNUSED; X=1.D0; END", "icl1900").warnings == []


def constants(name, count, machine):
    return outcome_of(f"REAL*8 D1MACH,DPMPAR; PRINT *,({name}(I),I=1,{count}); END", machine)


def test_the_360s_constants_are_those_that_port_and_minpack_list():
    def words(name, count):
        return [f"{value.context.to_word(value):X}" for value in constants(name, count, "ibm360").values]

    assert words("R1MACH", 5) == ["100000", "7FFFFFFF", "3B100000", "3C100000", "41134413"]
    assert words("SPMPAR", 3) == ["3C100000", "100000", "7FFFFFFF"]
    assert words("DPMPAR", 3) == ["3410000000000000", "10000000000000", "7FFFFFFFFFFFFFFF"]
    assert constants("I1MACH", 16, "ibm360").output.split()[9:] == ["16", "6", "-64", "63", "14", "-64", "63"]


def test_ieees_constants_are_numpys():
    single, double = np.finfo("float32"), sys.float_info
    assert constants("SPMPAR", 3, "binary32").values == [float(x) for x in (single.eps, single.tiny, single.max)]
    assert constants("D1MACH", 4, "binary32").values == [double.min, double.max, double.epsilon / 2, double.epsilon]
    assert constants("I1MACH", 16, "binary32").output.split()[9:] == ["2", "24", "-125", "128", "53", "-1021", "1024"]


@pytest.mark.parametrize("machine", [*retro.machines.NAMED, "p8-floor", "p512-stochastic"])
def test_every_machine_can_compute_with_its_constants(machine):
    least, greatest, _, epsilon, _ = constants("R1MACH", 5, machine).values
    ctx = least.context
    assert ctx.one + epsilon > 1 and least * 1 == least > 0 and greatest / 2 < greatest
    pytest.raises(retro.MachineOverflow, lambda: greatest * 2)


def test_bit_patterns_warn_off_the_360():
    program = """PRINT *,WORD(1); END;
        FUNCTION WORD(I); EQUIVALENCE (R,K); DATA K/Z41180000/; WORD=R; END"""
    assert float(printed(program)[0]) == 1.5
    outcome = outcome_of(program, "binary64")
    assert outcome.values == [1.5]
    assert [warning.split(".")[0] for warning in outcome.warnings] == ["line 1: a real is made from a bit pattern"]


@pytest.mark.parametrize("machine", ["ibm360", "binary32"])
def test_another_machines_constant_warns_even_if_it_comes_out_as_zero(machine):
    outcome = outcome_of(f"EQUIVALENCE (R,K); DATA K/{0x34000000}/; PRINT *,R; END", machine)
    assert outcome.values == [0] and "bit pattern" in outcome.warnings[0]


def test_a_constant_that_is_only_compared_warns_too_and_may_be_out_of_range():
    outcome = outcome_of("DATA GIANT/Z7FFFFFFF/; PRINT *,1E30.LT.GIANT; END", "binary32")
    assert outcome.output.split() == ["T"] and "bit pattern" in outcome.warnings[0]


@pytest.mark.parametrize(("name", "peer"), [("ALOG10", gmpy2.log10), ("TAN", gmpy2.tan)])
def test_log10_and_tan_are_rounded_once(name, peer):
    arguments = [1.0, 1000.0, 1e22, 1e23, 0.001, 1e-200, 1.5707963267948966, 1.0000000000000002, 7.3]
    statements = "; ".join(f"PRINT *,{name}({x:.17E})" for x in arguments)
    assert outcome_of(f"{statements}; END", "binary64").values == [float(peer(x)) for x in arguments]


@pytest.mark.parametrize("machine", ["ibm360", "kdf9", "p60-floor"])
def test_a_function_takes_extra_steps_only_where_the_core_does_not_run_it(machine):
    outcome = outcome_of("DO 1 I=1,200; 1 X=SQRT(2.)+TANH(.5); END", machine, max_steps=1000)
    assert (outcome.failure is None) == bool(retro.machine(machine).core)


def test_a_watcher_sees_each_function_as_one_operation():
    seen = []

    def watcher(name, operation):
        return lambda *operands: seen.append(name) or operation(*operands)

    outcome_of("X=.5; Y=SQRT(X); Y=TAN(X); Y=ALOG10(X); Y=ATAN2(X,X); END", retro.ibm360.watched(watcher))
    assert [name for name in seen if name != "literal"] == ["sqrt", "tan", "log10", "atan2"]


# Failures


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("X=0; Y=1/X", "division by zero at line 2: 1.0 / 0.0 on ibm360"),
        ("I=0; J=MOD(1,I)", "division by zero at line 2: MOD(1, 0)"),
        ("X=DSQRT(-1.D0)", "square root of a negative number at line 1: sqrt(-1.0) on ibm360-long"),
        ("X=ALOG10(0.)", "logarithm of zero at line 1: log10(0.0) on ibm360"),
        ("I=1E60", "integer overflow at line 1: 1e+60 is too large for an INTEGER"),
        ("REAL A(3); A(4)=1", "subscript out of range at line 2: A(4) would be element 4, but its storage holds 3"),
        ("REAL*8 A(3,3); I=0; X=A(I,I+1)", "subscript out of range at line 3: A(0, 1) is before the start"),
        ("CHARACTER C(2); C(3)='A'", "subscript out of range at line 2: C(3)"),
        ("CHARACTER*2 C; C(2:3)='A'", "substring out of range at line 2: C(2:3)"),
        (
            "REAL A(2); CALL S(A(3)); END; SUBROUTINE S(X); X=1",
            "subscript out of range at line 4: what is passed for X",
        ),
        ("CALL S(1.,2); END; SUBROUTINE S(A,N); REAL A(N); PRINT *,A", "subscript out of range at line 5: A has 2"),
        ("I=0; DO 1 J=1,5,I; 1 CONTINUE", "wrong step in a DO at line 2: the step is 0"),
        ("I=-1; DO 1 J=5,1,I; 1 CONTINUE", "wrong step in a DO at line 2: the step is -1, and only --dialect 77"),
        ("ASSIGN 1 TO I; I=3; GO TO I; 1 STOP", "no label assigned at line 3: I is 3"),
        ("CALL A; END; SUBROUTINE A; CALL B; END; SUBROUTINE B; CALL A", "recursion at line 3: A is called"),
        ("CALL S(F); END; SUBROUTINE S(F); X=F(1.)", "wrong argument at line 4: F is called"),
        ("EXTERNAL S; CALL S(S); END; SUBROUTINE S(F); CALL F", "wrong number of arguments at line 5: F is S"),
        ("EXTERNAL S; CALL S(S); END; SUBROUTINE S(X); Y=X", "wrong argument at line 4: the subprogram S"),
        ("CALL S(1); END; SUBROUTINE S(C); CHARACTER C", "wrong argument at line 3: C is CHARACTER"),
        ("X=R1MACH(6)", "no such constant at line 1: R1MACH(6)"),
        ("1 GO TO 1", "too many steps at line 1"),
        ("DO 1 I=1,2000000000; 1 IF (I.LT.0) STOP", "too many steps at line 1"),
        ("DO 1 I=1,2000000000; 1 CONTINUE", "too many steps at line 1"),
    ],
)
def test_a_failure_names_its_line_and_operands(statements, message):
    assert str(outcome_of(f"{statements}; END", max_steps=1000).failure).startswith(message)


def test_a_failure_keeps_what_was_printed_and_names_the_calls_in_each_file(tmp_path):
    (tmp_path / "f.f").write_text(deck("SUBROUTINE S(A); X=F(A); END; FUNCTION F(A); REAL A(1); F=A(3); END"))
    main = deck("REAL A(2); A(1)=1; PRINT *,'BEFORE'; CALL S(A); END")
    outcome = Listing(main, name="p.f", library=tmp_path / "f.f").run()
    failure = outcome.failure
    assert (outcome.output, failure.line, failure.calls) == (" BEFORE\n", 6, (("F", 2), ("S", 4)))
    assert failure.file.endswith("f.f") and failure.report[-1] == "  in S, called at line 4 of p.f"


def test_a_subscript_may_leave_its_bounds_but_not_its_block():
    assert printed("COMMON A(2),B; REAL C(2,2); A(3)=5; C(3,1)=6; B=B+C(1,2); PRINT *,INT(B); END") == ["11"]


def test_each_run_starts_afresh_and_a_listing_can_be_pickled():
    listing = Listing(deck("COMMON L; DATA K/1/; K=K+1; L=L+K; PRINT *,K,L,1.D0/3; END"), double="binary64")
    copy = pickle.loads(pickle.dumps(listing))
    assert listing.run().output == listing.run().output == copy.run().output
    assert listing.run().output.split()[:2] == ["2", "2"]


def test_none_of_a_listings_text_is_in_the_code_that_runs():
    listing = Listing(deck("EXEC=1.25; CALL EVAL(EXEC,'__import__'); END; SUBROUTINE EVAL(X,M); PRINT *,'os'; END"))

    def words_in(code):
        inner = [word for constant in code.co_consts if hasattr(constant, "co_names") for word in words_in(constant)]
        return [*code.co_names, *code.co_varnames, *(c for c in code.co_consts if isinstance(c, str | float)), *inner]

    words = " ".join(str(word) for unit in listing.translation.units for word in words_in(unit.code)).upper()
    assert "SUBPROGRAM" in words and not any(word in words for word in ("EXEC", "EVAL", "IMPORT", "1.25"))
    assert "EVAL" in listing.as_python() and "# line 2: CALL EVAL" in listing.as_python()
