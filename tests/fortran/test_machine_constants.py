"""A deck's own R1MACH and its kin. The expected constants follow from the formats of the 360 and of IEEE 754."""

import pickle
from pathlib import Path

import pytest
from fortran_decks import deck
from helpers import ROOT

import retro
from retro.fortran import Listing, ListingError, run, subprogram

IEEE_WORDS = ROOT / "tests" / "data" / "fortran-checks" / "ieee_words.f"
SPACING = {"ibm360": 16.0**-5, "binary32": 2.0**-23}
MAIN = "X=R1MACH(4); WRITE (6,1) X; 1 FORMAT (E15.6); END"
IEEE_INTEGERS = "DATA K/8388608,2139095039,864026624,872415232,1050288283/"
# Each set of R1MACH, and the machine that it describes
SETS = {
    "IBM's in hexadecimal": ("DATA R/Z00100000,Z7FFFFFFF,Z3B100000,Z3C100000,Z41134413/", "ibm360"),
    "IBM's as integers": ("DATA K/1048576,2147483647,990904320,1007681536,1091781651/", "ibm360"),
    "IBM's in decimal": ("DATA R/5.4E-79,7.2E75,5.9604645E-8,9.5367432E-7,1.20412/", "ibm360"),
    "IEEE's in decimal": ("DATA R/1.18E-38,3.4E38,5.9604645E-8,1.1920929E-7,0.30103/", "binary32"),
    "IEEE's as integers": (IEEE_INTEGERS, "binary32"),
    "IEEE's in quotes": ("DATA K/Z'00800000',Z'7F7FFFFF',Z'33800000',Z'34000000',Z'3E9A209B'/", "binary32"),
    "the VAX's": ("DATA R/2.94E-39,1.7E38,5.96E-8,1.19E-7,0.30103/", None),
    "out of range": ("DATA R/1.E-293,1.E322,3.55E-15,7.1E-15,0.30103/", None),
    "Honeywell's octal": ("DATA R(1)/O402400000000/", None),
    "CDC's octal": ("DATA R(1)/00014000000000000000B/", None),
    "DEC's octal": ('DATA R(1)/"000400000000/', None),
    "none": ("CONTINUE", None),
    "none, and it stops": ("WRITE (6,2); 2 FORMAT (6H UNSET); STOP 778", None),
    "none, and it calls what is missing": ("IF (I.GT.5) CALL SETERR", None),
}


def r1mach(cards):
    return f"FUNCTION R1MACH(I); DIMENSION R(5),K(5); EQUIVALENCE (R(1),K(1)); {cards}; R1MACH=R(I); END"


@pytest.mark.parametrize("dialect", ["iv", "77"])
@pytest.mark.parametrize("machine", SPACING)
@pytest.mark.parametrize(("cards", "described"), SETS.values(), ids=SETS)
def test_a_run_gets_its_machines_constants_and_warns_once_if_the_decks_are_others(cards, described, machine, dialect):
    outcome = run(deck(f"{MAIN}; {r1mach(cards)}"), machine, dialect=dialect)
    assert [float(value) for value in outcome.values] == [pytest.approx(SPACING[machine], rel=1e-6)]
    assert (outcome.failure, outcome.output.count("\n")) == (None, 1)
    assert ["--own-constants" in warning for warning in outcome.warnings] == [True] * (machine != described)


@pytest.mark.parametrize("halves", ["1018167296,0,1048576,0,2146435071,-1", "0,1018167296,0,1048576,-1,2146435071"])
def test_ieees_doubles_agree_with_their_halves_in_either_order(halves):
    own = f"REAL*8 FUNCTION DPMPAR(I); REAL*8 D(3); INTEGER K(6); EQUIVALENCE (D(1),K(1)); DATA K/{halves}/"
    listing = Listing(deck(f"REAL*8 DPMPAR; PRINT *,DPMPAR(1); END; {own}; DPMPAR=D(I); END"))
    ieee, ibm = listing.run("binary32"), listing.run("ibm360")
    assert (ieee.values, ieee.warnings) == ([2.0**-52], [])
    assert (ibm.values, len(ibm.warnings)) == ([16.0**-13], 1)


def i1mach(reals):
    return f"FUNCTION I1MACH(I); DIMENSION K(16); DATA K/1,3,2,0,32,4,2,31,2147483647,{reals}/; I1MACH=K(I); END"


def test_an_i1mach_that_agrees_keeps_its_own_units():
    text = deck(f"PRINT *,I1MACH(2),I1MACH(10); END; {i1mach('16,6,-64,63,14,-64,63')}")
    assert (run(text).output.split(), run(text).warnings) == (["3", "16"], [])
    assert run(text, "binary32").output.split() == ["6", "2"]


def test_several_routines_share_one_warning_and_one_that_is_not_called_gets_none():
    routines = f"{r1mach(IEEE_INTEGERS)}; {i1mach('2,24,-125,128,53,-1021,1024')}"
    (warning,) = run(deck(f"K=I1MACH(10); {MAIN}; {routines}")).warnings
    assert "R1MACH" in warning and "I1MACH" in warning
    assert run(deck(f"X=1; END; {routines}")).warnings == []


def test_a_trial_is_not_seen_by_diff_and_takes_no_random_number(retro_cli):
    main = "X=R1MACH(4); DO 2 I=1,20; 2 X=X+1./3; PRINT *,X; END"
    own = r1mach("DO 3 J=1,5; 3 R(J)=1./7/J")
    values = [run(deck(text), retro.machine("p20-stochastic", 1)).values for text in (main, f"{main}; {own}")]
    assert float(values[0][0]) == float(values[1][0])
    reports = []
    for text in (main, f"{main}; {own}"):
        Path("p.f").write_text(deck(text))
        reports.append(retro_cli("diff", "p.f", "ibm360", "binary32", "--operations").out)
    assert reports[0] == reports[1]


def test_the_decks_are_kept_on_request(retro_cli):
    misread = 0x800000 / 16**6 * 16.0 ** (0x33 - 64)  # the word 33800000, as the 360 takes it
    assert run(IEEE_WORDS).values[2] == 16.0**-6
    assert run(IEEE_WORDS, own_constants=True).values[2] == misread
    assert subprogram(IEEE_WORDS, "R1MACH")(3).value == 16.0**-6
    assert subprogram(IEEE_WORDS, "R1MACH", own_constants=True)(3).value == misread
    assert pickle.loads(pickle.dumps(Listing(IEEE_WORDS, own_constants=True))).run().values[2] == misread
    assert retro_cli("fortran", IEEE_WORDS, "--own-constants", "--json").json["values"][2] == misread
    assert "--own-constants" not in retro_cli("diff", IEEE_WORDS, "ibm360", "ibm360-long", "--own-constants").err


@pytest.mark.parametrize(("key", "value"), [("", "5.96e-8"), ("own_constants = true", "1.11e-16")])
def test_a_problem_file_may_keep_them(retro_cli, key, value):
    Path("p.f").write_text(deck(f"X=R1MACH(3); WRITE (6,1) X; 1 FORMAT (E15.6); END; {r1mach(IEEE_INTEGERS)}"))
    Path("p.toml").write_text(
        f'format = 1\nmachine = "ibm360"\nprogram = "p.f"\n{key}\n[[runs]]\npublished = ["{value}"]\n'
    )
    status, out, _ = retro_cli("compare", "p.toml")
    assert status == 0 and "equal" in out and "differs" not in out


def test_a_slip_in_a_routine_that_is_kept_is_reported():
    with pytest.raises(ListingError, match="octal"):
        run(deck(f"{MAIN}; {r1mach('DATA R(1)/O402400000000/')}"), own_constants=True)
