"""Going on after a fault. The expected numbers come from each format's definition and from the manual's table."""

import math
import pickle
import threading
from fractions import Fraction

import pytest
from fortran_decks import deck
from helpers import exact

import retro
from retro import algol, fortran
from retro.divergence import first_difference
from retro.listings import Fault

TWO = Fraction(2)
# The greatest and the least number of each format.
ENDS = {
    "ibm360": (TWO**252 - TWO**228, -(TWO**252 - TWO**228)),
    "ibm360-long": (TWO**252 - TWO**196, -(TWO**252 - TWO**196)),
    "kdf9": (TWO**127 - TWO**88, -(TWO**127)),
    "icl1900": (TWO**255 - TWO**218, -(TWO**255)),
    "cdc3300": (TWO**1023 - TWO**987, -(TWO**1023 - TWO**987)),
    "cdc6600": (TWO**1070 - TWO**1022, -(TWO**1070 - TWO**1022)),
    "binary32": (TWO**128 - TWO**104, -(TWO**128 - TWO**104)),
    "p64-nearest-even": (TWO**16384 - TWO**16320, -(TWO**16384 - TWO**16320)),
}
MOST, LEAST = "most", "least"
# H is the greatest number, Z is zero, and T is two. Each expression has one fault.
FORTRAN_FAULTS = {
    "H+H": MOST,
    "-H-H": LEAST,
    "(-H)+(-H)": LEAST,
    "H-(-H)": MOST,
    "H*(-T)": LEAST,
    "(-H)*(-H)": MOST,
    "H/(-.25)": LEAST,
    "(-T)/Z": LEAST,
    "Z/Z": 0,
    "(-T)**100001": LEAST,
    "(-T)**100000": MOST,
    "(-.5)**(-100001)": LEAST,
    "T**1E5": MOST,
    "H**H": MOST,
    "Z**(-1)": 0,
    "Z**(-T)": 0,
    "(-4.)**.5": 2,
    "(-H)**1.5": MOST,
    "SQRT(-4.)": 2,
    "ALOG(-1.)": 0,
    "ALOG10(-100.)": 2,
    "ALOG(Z)": LEAST,
    "ALOG10(Z)": LEAST,
    "EXP(H)": MOST,
    "SINH(-H)": LEAST,
    "COSH(-H)": MOST,
    "ASIN(T)": 0,
    "ACOS(-T)": 0,
    "CABS(CMPLX(H,H))": MOST,
    "AIMAG(CMPLX(T,-H)*(2.,0.))": LEAST,
}


def going_on(statements, machine="ibm360", **options):
    return fortran.run(deck(statements), machine, on_fault="continue", **options)


def algol_going_on(statements, machine="kdf9", **options):
    return algol.run(f"begin real x; integer i; {statements} end", machine, on_fault="continue", **options)


def counts(outcome):
    assert outcome.failure is None
    return [(fault.kind, fault.line, fault.count) for fault in outcome.faults]


@pytest.fixture(scope="module")
def every_fault():
    writes = "; ".join(f"WRITE(6,1) {expression}" for expression in FORTRAN_FAULTS)
    text = deck(f"Z=0.; T=2.; H=T/Z; {writes}; 1 FORMAT(E20.7E5); END")
    return fortran.Listing(text, on_fault="continue")


@pytest.mark.parametrize("machine", ENDS)
def test_each_fault_has_its_fix_up_and_counts_once(every_fault, machine):
    outcome = every_fault.run(machine)
    ends = dict(zip((MOST, LEAST), ENDS[machine]))
    expected = {expression: ends.get(value, value) for expression, value in FORTRAN_FAULTS.items()}
    assert dict(zip(FORTRAN_FAULTS, map(exact, outcome.values))) == expected
    assert [(line, count) for _, line, count in counts(outcome)] == [(line, 1) for line in range(3, len(expected) + 4)]


def test_the_search_for_the_overflow_threshold_ends():
    search = "X=1.; DO 1 N=1,2000; Y=2.*X; IF (Y/2. .NE. X) GO TO 2; 1 X=Y; 2 PRINT *, N; END"
    assert going_on(search, "binary32").output.split() == ["128"]  # as with gfortran, which has an infinity
    assert going_on(search, "ibm360").output.split() == ["252"]


def test_the_most_negative_number_of_the_kdf9_has_no_negation():
    outcome = going_on("X=(-1.)/0.; PRINT *, -X, ABS(X); Y=SQRT(X); END", "kdf9")
    assert [exact(value) for value in outcome.values] == [ENDS["kdf9"][0]] * 2
    assert counts(outcome)[1:] == [("overflow", 2, 2), ("square root of a negative number", 3, 1)]


def test_a_negative_power_takes_the_reciprocal_of_the_overflow():
    (value,) = going_on("T=-2.; PRINT *, T**(-301); END").values
    assert float(value) == pytest.approx(-(2.0**-252), rel=1e-6, abs=0)
    assert going_on("T=2.; PRINT *, T**(-2000); END", "cdc6600").values == [0]


def test_a_conversion_between_lengths():
    outcome = going_on("DOUBLE PRECISION D; D=-1D300; X=D; PRINT *, X; END", "binary32")
    assert exact(outcome.values[0]) == ENDS["binary32"][1]
    assert outcome.warnings == ["line 3: overflow, once: conversion(-1e+300) gave -3.4028235e+38"]


def test_a_look_at_the_bits_of_a_large_real_is_no_fault():
    assert counts(going_on("EQUIVALENCE (X,I); X=1E300; PRINT *, I; END", "binary64")) == []


def test_underflow_is_counted_only_where_it_is_a_fault():
    statements = "X=1E-30; DO 1 I=1,4; 1 X=X*X; PRINT *, X, EXP(-1E5); END"
    assert counts(going_on(statements, "cdc3300")) == [("underflow", 3, 1), ("underflow", 4, 1)]
    assert going_on(statements, "cdc3300").values == [0, 0]
    assert counts(going_on(statements, "ibm360")) == []


def test_fortran_integers():
    outcome = going_on("K=0; PRINT *, 7/K, (-7)/K, K/K, MOD(7,K), K**(-1), INT(-1E20), AMOD(2.5,0.); END", dialect="77")
    most = 2**31 - 1
    assert [float(word) for word in outcome.output.split()] == [most, -most, 0, 7, 0, -most, 2.5]
    assert counts(outcome) == [("division by zero", 2, 6), ("integer overflow", 2, 1)]


@pytest.mark.parametrize("machine", ["kdf9", "cdc6600", "icl1900"])
@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("(-1) / x", LEAST),
        ("x / x", 0),
        ("(x - 10) ↑ 1001", LEAST),
        ("(x + 10) ↑ 1000.5", MOST),
        ("(x - 4) ↑ 0.5", 2),
        ("x ↑ 0", 0),
        ("x ↑ (-1)", 0),
        ("x ↑ (-0.5)", 0),
        ("sqrt(x - 4)", 2),
        ("ln(x)", LEAST),
        ("exp(x + 1000)", MOST),
    ],
)
def test_algol_reals(machine, expression, value):
    outcome = algol_going_on(f"x := 0; outreal(1, {expression})", machine)
    expected = dict(zip((MOST, LEAST), ENDS[machine])).get(value, value)
    assert abs(exact(outcome.values[0]) - expected) < 1e-10  # a real power goes through a logarithm
    assert [count for _, _, count in counts(outcome)] == [1]


def test_the_routines_of_whetstone():
    outcome = algol_going_on("x := 10.0 ↑ 30; outreal(1, sin(x)); outreal(1, arctan(-x)); outreal(1, 0.01 ↑ (x × ⏨8))")
    assert [float(value) for value in outcome.values] == pytest.approx([math.sqrt(0.5), -math.pi / 2, 0], abs=1e-11)
    assert counts(outcome) == [("angle too large", 1, 1), ("overflow", 1, 2)]


@pytest.mark.parametrize(
    ("expression", "sign"),
    [("maxint + 1", 1), ("-2 × maxint", -1), ("(-3) ↑ 101", -1), ("(-3) ↑ 100", 1), ("-5 ÷ i", -1), ("i ÷ i", 0)]
    + [("⏨30", 1), ("entier(-⏨30)", -1)],
)
def test_algol_integers(expression, sign):
    outcome = algol_going_on(f"i := 0; i := {expression}; outinteger(1, i)", dialect="whetstone")
    assert outcome.output.split() == [str(sign * (2**39 - 1))]
    assert [count for _, _, count in counts(outcome)] == [1]


def test_other_failures_still_stop_and_do_not_name_the_flag():
    failures = [
        going_on("DIMENSION A(2); I=1E20; A(I)=1.; END").failure,
        going_on("READ *, X; END", data="1E99").failure,
        algol_going_on("inreal(0, x)", data="1e99").failure,
        algol_going_on("ininteger(0, i)", data="9" * 30).failure,
    ]
    assert [failure.advice for failure in failures] == [""] * 4
    with pytest.raises(fortran.ListingError, match="overflow"):
        going_on("X=1E99; END")


@pytest.mark.parametrize("statement", ["X=1E70*1E70", "X=SQRT(-1.)", "I=1/K", "I=1E20", "X=0.**(-1)"])
def test_a_fortran_stop_names_the_flag(statement):
    assert "--on-fault continue" in fortran.run(deck(f"K=0; {statement}; END")).failure.advice


@pytest.mark.parametrize("dialect", ["whetstone", "report"])
@pytest.mark.parametrize("expression", ["1 / 0", "1 ÷ 0", "10.0 ↑ (-99)", "(-⏨30) ↑ 2.5", "⏨30"])
def test_an_algol_stop_names_the_flag(expression, dialect):
    failure = algol.run(f"begin integer i; i := {expression} end", dialect=dialect).failure
    assert "--on-fault continue" in failure.advice


def test_the_command_counts_by_line_and_file(retro_cli, tmp_path):
    (tmp_path / "main.f").write_text(deck("DO 1 I=1,1200; 1 CALL S(0.); X=SQRT(-4.); END"))
    (tmp_path / "s.f").write_text(deck("SUBROUTINE S(Z); X=Z/Z; END"))
    command = "fortran", "main.f", "s.f", "--on-fault", "continue"
    assert retro_cli(*command) == (
        0,
        "",
        "retro: warning: s.f, line 2: division by zero, 1,200 times; the first: 0.0 / 0.0 gave 0.0\n"
        "retro: warning: line 3: square root of a negative number, once: sqrt(-4.0) gave 2.0\n",
    )
    first, _ = retro_cli(*command, "--json").json["faults"]
    assert first == {
        "kind": "division by zero",
        "line": 2,
        "file": "s.f",
        "count": 1200,
        "detail": "0.0 / 0.0 gave 0.0",
    }
    assert "--on-fault" in retro_cli("fortran", "main.f", "s.f", "--json").json["failure"]["advice"]
    assert retro_cli("fortran", "main.f", "s.f", "--on-fault", "go").refused("go")


def test_the_warnings_are_few_and_the_records_are_whole():
    outcome = going_on("Z=0.; " + "X=Z/Z+Z/Z; " * 50 + "END")
    assert len(outcome.warnings) == 20 and outcome.warnings[-1].startswith("there were 62 more faults")
    assert outcome.faults == tuple(Fault("division by zero", n, "", 2, "0.0 / 0.0 gave 0.0") for n in range(2, 52))
    assert pickle.loads(pickle.dumps(outcome)) == outcome


def test_faults_count_as_steps():
    outcome = going_on("Z=0.; 1 X=Z/Z; GO TO 1; END", max_steps=10_000)
    assert outcome.failure.kind == "too many steps" and outcome.faults[0].count < 200


def test_only_the_run_itself_goes_on():
    stopped = []

    def divide():
        try:
            retro.ibm360.one / 0
        except ZeroDivisionError:
            stopped.append("python")

    def meanwhile(text):
        thread = threading.Thread(target=divide)
        thread.start()
        thread.join()
        stopped.append(fortran.run(deck("X=1./0.; END")).failure.kind)

    outcome = fortran.Listing(deck("PRINT *, 1; X=1./0.; END"), on_fault="continue").run(sink=meanwhile)
    divide()
    assert stopped == ["python", "division by zero", "python"] and len(counts(outcome)) == 1


def test_a_watcher_sees_the_fix_up_as_the_result():
    listing = fortran.Listing(deck("Z=0.; X=Z/Z; X=SQRT(-4.); X=1./Z; END"), on_fault="continue")
    difference = first_difference(listing.run, "ibm360", "binary32")
    assert (difference.line, difference.formula) == (4, "1.0 / 0.0")
    assert [exact(result) for result in difference.results] == [ENDS["ibm360"][0], ENDS["binary32"][0]]
