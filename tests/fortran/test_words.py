"""The machines that have words of their own. Bit patterns and constants are those of PORT's tables."""

import pickle
from pathlib import Path

import pytest
from fortran_decks import deck

from retro.fortran import Listing, ListingError, run, subprogram

CHARACTERS = {"vax": 4, "pdp10": 5, "ibm7090": 6, "cdc6600": 10, "cdc6600-unrounded": 10}
EMPTY_LOOP = deck("N=0; DO 1 I=1,0; 1 N=N+1; WRITE (6,2) N; 2 FORMAT (I2); END")


def printed(cards, machine, **choices):
    """The words that a program prints, and its warnings."""
    outcome = run(deck(cards), machine, **choices)
    assert outcome.failure is None
    return outcome.output.split(), outcome.warnings


def test_decs_machines_take_77_unless_the_dialect_is_chosen_or_settled():
    listing = Listing(EMPTY_LOOP)
    for one in (listing, pickle.loads(pickle.dumps(listing))):
        assert [one.run(name).output for name in ("vax", "pdp10", "ibm7090", "ibm360")] == [" 0\n"] * 2 + [" 1\n"] * 2
    assert Listing(EMPTY_LOOP, "iv").run("vax").output == listing.settled_for("ibm360").run("vax").output == " 1\n"
    settled = pickle.loads(pickle.dumps(listing.settled_for("vax")))
    assert (settled.settings["dialect"], settled.run("binary32").output) == ("77", " 0\n")


def test_the_command_reports_the_dialect_and_keeps_it_for_all_its_machines(retro_cli):
    Path("p.f").write_text(EMPTY_LOOP)
    assert retro_cli("fortran", "p.f", "--machine", "vax", "--json").json["dialect"] == "77"
    runs = retro_cli("fortran", "p.f", "--machine", "vax,ibm360", "--json").json["runs"]
    assert [one["output"] for one in runs] == [" 0\n", " 0\n"]


@pytest.mark.parametrize(
    ("machine", "expected"),
    [
        ("vax", [32, 4, 2, 31, 2**31 - 1, 2, 24, -127, 127, 56, -127, 127]),
        ("pdp10", [36, 5, 2, 35, 2**35 - 1, 2, 27, -128, 127, 54]),
        ("ibm7090", [36, 6, 2, 35, 2**35 - 1, 2, 27, -128, 127, 54]),
        ("cdc6600", [60, 10, 2, 48, 2**48 - 1, 2, 48, -974, 1070, 96]),
    ],
)
def test_i1mach(machine, expected):
    words, _ = printed("PRINT *,(I1MACH(I),I=5,16); END", machine)
    assert [int(word) for word in words[: len(expected)]] == expected


@pytest.mark.parametrize(
    ("machine", "cards", "expected", "warning"),
    [
        ("pdp10", "K=34359738367", 2**35 - 1, ""),
        ("pdp10", "K=-34359738368", -(2**35), ""),
        ("pdp10", "PARAMETER (N=2**34); K=N", 2**34, ""),
        ("pdp10", "K=2**17; K=K*K", 2**34, ""),
        ("pdp10", "K=2**34; K=K+K", -(2**35), "last 36 bits"),
        ("pdp10", "K=3; K=K**100", (3**100 + 2**35) % 2**36 - 2**35, "last 36 bits"),
        ("pdp10", "X=2.**33; K=X; K=K+MOD(-K-5,K)", 2**33 - 5, ""),
        ("pdp10", 'K="777777777776', -2, ""),
        ("vax", "K=2**30; K=K+K", -(2**31), "last 32 bits"),
        ("ibm7090", "K=2**34+1; K=K*2-5", -3, "its sign and its last 35 bits"),
        ("ibm7090", "K=-3; K=K**101", -(3**101 % 2**35), "its sign and its last 35 bits"),
        ("ibm7090", "DATA K/O400000000005/", -5, ""),
        ("cdc6600", "K=2**47; K=K+K+K+K", 2**49, ""),
        ("cdc6600", "K=2**47; K=K*4", 2**49, "more than 48 bits"),
        ("cdc6600", "K=2**47; K=MOD(K+K+1,2)", 1, "more than 48 bits"),
        ("cdc6600", "K=576460752303423487; K=K+1", 1 - 2**59, "last 60 bits"),
        ("cdc6600", "K=77777777777777777776B", -1, ""),
        ("cdc6600", "K=77777777777777777777B", 0, "minus zero"),
    ],
)
def test_an_integer_has_the_machines_width(machine, cards, expected, warning):
    words, warnings = printed(f"{cards}; PRINT *,K; END", machine)
    assert words == [str(expected)]
    assert [warning in text for text in warnings] == [True] * bool(warning)


def test_wide_integers_are_read_and_passed_only_where_they_fit():
    cards = "READ (5,1) K; READ *,L; WRITE (6,1) K-L; 1 FORMAT (I20); END"
    data = f"{2**58:20}\n{-(2**40)}\n"
    assert printed(cards, "cdc6600", data=data) == ([str(2**58 + 2**40)], [])
    assert "34359738367" in str(run(deck(cards), "pdp10", data=data).failure)
    assert subprogram(deck("FUNCTION N(K); N=K+1; END"), machine="pdp10")(2**34).value == 2**34 + 1


def test_what_does_not_suit_a_word_is_refused_on_that_machine():
    wide = Listing(deck("K=34359738367; END"))
    assert wide.run("ibm7090").failure is None
    with pytest.raises(ListingError, match="at most 2147483647"):
        wide.run("vax")
    with pytest.raises(ListingError, match="needs bytes"):
        run(deck("INTEGER*2 K; K=1; END"), "pdp10")
    with pytest.raises(ListingError, match="line 2"):
        Listing(deck("K=34359738367; X=.TRUE.; END"))


@pytest.mark.parametrize("type_", ["INTEGER", "REAL"])
@pytest.mark.parametrize(("machine", "size"), CHARACTERS.items())
def test_a_word_holds_the_machines_characters(machine, size, type_):
    text = "ABCDEFGHIJ0123456789"[: 2 * size]
    formats = f"1 FORMAT (2A{size}); 2 FORMAT (1X,2A{size},2L2); END"
    main = f"{type_} T(2),U(2); DATA U/{2 * size}H{text}/; READ (5,1) T; WRITE (6,2) T,T(2).EQ.U(2),T(1).EQ.U(2)"
    called = f"SUBROUTINE S(V); {type_} V(2); WRITE (6,2) V; {formats}"
    cards = f"{main}; CALL S({2 * size}H{text}); {formats}; {called}"
    assert printed(cards, machine, data=text) == ([text, "T", "F", text], [])


@pytest.mark.parametrize(
    ("machine", "bits"),
    [
        ("vax", 0x20204241),
        ("pdp10", 0o406044020100),
        ("ibm7090", 0o212260606060),
        ("cdc6600", 0o01025555555555555555),
    ],
)
def test_characters_have_the_machines_codes_in_either_dialect(machine, bits):
    (word,), _ = printed("DATA K/2HAB/; WRITE (6,1) K; 1 FORMAT (Z20); END", machine, dialect="iv")
    assert int(word, 16) == bits


def test_what_a_word_cannot_keep_gets_a_warning():
    words, (warning,) = printed("DATA K/3Hab~/; WRITE (6,1) K; 1 FORMAT (1X,A3); END", "cdc6600")
    assert words == ["AB"] and "capital" in warning
    assert "minus zero" in printed("DATA K/6H-00000/; END", "ibm7090")[1][0]


def test_doubles_that_differ_in_their_last_character_have_a_difference():
    cards = "REAL*8 A,B; DATA A,B/10HABCDEFGHIJ,10HABCDEFGHIK/; PRINT *,A-B.EQ.0; END"
    assert printed(cards, "pdp10")[0] == ["F"]


VAX_REALS = [2.0**-128, 2.0**127 * (1 - 2.0**-24), 2.0**-24, 2.0**-23]


@pytest.mark.parametrize(
    ("machine", "data", "expected"),
    [
        ("vax", "K/128,-32769,13440,13568/", VAX_REALS),
        ("vax", "R/Z00000080,ZFFFF7FFF,Z00003480,Z00003500/", VAX_REALS),
        ("pdp10", 'K/"000400000000,"377777777777,"146400000000,"147400000000/', [2.0**-129, 2.0**127 - 2.0**100]),
    ],
)
def test_ports_r1mach_is_kept_on_its_own_machine(machine, data, expected):
    own = f"FUNCTION R1MACH(I); DIMENSION R(4),K(4); EQUIVALENCE (R,K); DATA {data}; R1MACH=R(I); END"
    for own_constants in (False, True):
        outcome = run(deck(f"PRINT *,(R1MACH(I),I=1,4); END; {own}"), machine, own_constants=own_constants)
        assert (outcome.values[: len(expected)], outcome.warnings) == (expected, [])


def test_ports_d1mach_on_the_vax():
    data = "K/128,0,-32769,-1,9344,0,9472,0,546979738,-805796613/"
    own = f"REAL*8 FUNCTION D1MACH(I); REAL*8 D(5); INTEGER K(10); EQUIVALENCE (D,K); DATA {data}; D1MACH=D(I); END"
    outcome = run(deck(f"REAL*8 D1MACH; PRINT *,(D1MACH(I),I=1,5); END; {own}"), "vax")
    least, greatest, *spacings, log = outcome.values
    assert (least, int(greatest), spacings) == (2.0**-128, 2**127 - 2**71, [2.0**-56, 2.0**-55])
    assert (float(log), outcome.warnings) == (pytest.approx(0.3010299956639812, rel=1e-15), [])


@pytest.mark.parametrize(
    ("machine", "bits"),
    [("vax", 0xC080), ("pdp10", 0o576400000000), ("ibm7090", 0o601400000000), ("cdc6600", 0o60573777777777777777)],
)
def test_a_real_has_the_machines_bits(machine, bits):
    cards = "EQUIVALENCE (X,K),(Y,L); X=-1; L=K+0; WRITE (6,1) X,K,Y; 1 FORMAT (2Z20,F5.1); END"
    (of_real, of_integer, back), warnings = printed(cards, machine)
    assert (int(of_real, 16), int(of_integer, 16), back, warnings) == (bits, bits, "-1.0", [])


@pytest.mark.parametrize(
    ("machine", "digits"), [("vax", "00000140200"), ("pdp10", "576400000000"), ("ibm7090", "601400000000")]
)
def test_an_octal_real_is_the_machines_word(machine, digits):
    assert run(deck(f"DATA X/O{digits}/; PRINT *,X; END"), machine).values == [-1]


def test_a_vaxs_double_is_written_with_its_first_word_last():
    cards = "REAL*8 D; DATA D/Z0000000000004080/; WRITE (6,1) D,D+D; 1 FORMAT (F4.1,Z17.16); END"
    assert printed(cards, "vax") == (["1.0", "0000000000004100"], [])


def test_the_bits_of_a_stand_in_get_a_warning():
    cards = 'REAL*8 D; INTEGER K(2); EQUIVALENCE (D,K); DATA K/"576377777777,"200000000000/; PRINT *,D; END'
    outcome = run(deck(cards), "pdp10")
    assert outcome.values == [-1 - 2.0**-27]
    assert any("double length is not modelled" in warning for warning in outcome.warnings)
