"""Finding a program in a file that holds much else."""

import pickle
import random
from pathlib import Path

import pytest
from fortran_decks import deck, slip_in

from retro.fortran import Listing, ListingError, run
from retro.fortran.program import contents
from retro.listings.libraries import LibraryFile
from retro.support.errors import InputError

LETTER = """\
Dear editor,
     Here is the tape that you asked for. To use it, write
      CALL SHOW(N)
after you have set N. These are the
parts that you will find,
in the order of the paper.
====== PART 1 ======
"""


def show(number):
    return deck(f"SUBROUTINE SHOW(N); PRINT *, {number}, N; END")


def driver(number, heading=""):
    return deck(f"{heading}INTEGER X; READ *, X; CALL SHOW({number}*X); END")


TAPE = LETTER + driver(1) + show(100) + "C  DATA\n\n 5\n 6\n" + driver(2, "PROGRAM TWO; ") + show(200) + " 7\n"


def words(text, **options):
    outcome = run(text, **options)
    assert outcome.failure is None
    return outcome.output.split()


def test_the_first_program_runs_with_its_own_subprograms_and_data():
    assert words(TAPE) == ["100", "5"]
    assert Listing(TAPE, name="tape").notes == [
        "tape: chose main program 1 of 2 at lines 8-11, and the data at lines 17-18; passed over 1 other main program, "
        "other versions of SHOW and text at lines 1-7 and line 27; --contents lists the parts"
    ]


@pytest.mark.parametrize("main", [2, "2", "two", " TWO "])
def test_another_is_chosen_by_number_or_name(main):
    assert words(TAPE, main=main) == ["200", "14"]
    assert pickle.loads(pickle.dumps(Listing(TAPE, main=main))).run().output.split() == ["200", "14"]


@pytest.mark.parametrize(("main", "cause"), [(3, "has 1 to 2"), (0, "has 1 to 2"), ("tow", "nearest: two")])
def test_a_wrong_choice_is_refused(main, cause):
    with pytest.raises(InputError, match=cause):
        Listing(TAPE, main=main)


def test_the_contents_give_every_part():
    parts = [(part.kind.value, part.first_line, part.last_line, part.name) for part in contents(TAPE, "tape")]
    assert parts == [
        ("other text", 1, 7, ""),
        ("main program", 8, 11, ""),
        ("subprogram", 12, 14, "SHOW"),
        ("data", 17, 18, ""),
        ("main program", 19, 23, "TWO"),
        ("subprogram", 24, 26, "SHOW"),
        ("data", 27, 27, ""),
    ]


def test_the_note_names_no_data_that_are_not_read():
    assert "the data" in run(TAPE).notes[0] and "the data" not in run(TAPE, data="9").notes[0]


def test_a_plain_deck_gets_no_note_but_stray_text_does():
    assert Listing(driver(1) + show(1) + deck("SUBROUTINE IDLE; END") + " 5\n").notes == []
    assert "passed over text at line 3" in Listing(deck("X=1; END; Y=2")).notes[0]


def test_the_nearest_definition_before_comes_next_and_then_any_other():
    assert words(show(1) + show(2) + driver(1) + driver(1) + show(3), data="5")[0] == "2"
    assert words(driver(1) + driver(1) + show(3), data="5", library=[LibraryFile("l.f", show(4))])[0] == "3"


def test_a_version_of_the_right_precision_wins():
    single = deck("FUNCTION TWICE(X); TWICE = 2*X; END")
    double = deck("DOUBLE PRECISION FUNCTION TWICE(X); DOUBLE PRECISION X; TWICE = 2*X; END")
    main = deck("PRINT *, TWICE(1.5); END")
    for text in (main + double + single, single + main + double):
        outcome = run(text)
        assert (outcome.values, outcome.warnings) == ([3], [])


def test_each_driver_has_its_own_block_data_and_its_own_set_of_data():
    main = deck("COMMON /B/ K; READ *, I; PRINT *, K, I; END")
    first, second = (deck(f"BLOCK DATA; COMMON /B/ K; DATA K /{k}/; END") for k in (1, 2))
    text = main + first + main + second + "C FIRST\n 10\n* SECOND\n 20\n"
    assert [words(text, main=number) for number in (1, 2)] == [["1", "10"], ["2", "20"]]


@pytest.mark.parametrize("before", ["", "C\nC     THE DATA\n\n", "CCCCCC\nC  1  2\n", f"{12760:80}\n", "$ENTRY\n"])
def test_comments_before_the_data_are_no_data(before):
    assert words(deck("READ (5,1) I; PRINT *, I; 1 FORMAT (I3); END") + before + " 42\n") == ["42"]


def test_data_may_start_with_c_or_come_first():
    assert words(deck("READ (5,1) I; PRINT *, I; 1 FORMAT (1X,I3); END") + "C 42\n") == ["42"]
    assert words("   4\n      20\n" + deck("READ *, I, J; PRINT *, I + J; END")) == ["24"]


@pytest.mark.parametrize(
    "card",
    [
        *["      DIMENSOIN A(3)", "      INTEGR X", "      INTEGER I J K.", "      X = 1 +", "      1 = X + 2"],
        *["      XXXX", "INTEGER X", "    INTEGER X", "     INTEGER X", "1O    X = 1", "     1 B(10), C(3)"],
    ],
)
@pytest.mark.parametrize("before", ["", LETTER, show(1) + " 1 2 3\n"], ids=["nothing", "letter", "data"])
def test_a_mistyped_first_card_is_never_taken_for_text(before, card):
    assert slip_in(f"{before}{card}\n{deck('X = 2.5; PRINT *, X; END')}").line == before.count("\n") + 1


def test_text_within_a_unit_does_not_cut_off_its_start():
    assert slip_in(deck("INTEGER X") + LETTER + deck("X = 2.5; PRINT *, X; END")).line == 2


@pytest.mark.parametrize(
    "heading",
    ["      SUBROUTNE SHOW(N)", "      SUBROUTINE SHOW(N", "      SUBROUTI(E SHOW(N)", "SUBROUTINE SHOW(N,\n     1 M)"],
)
def test_a_mistyped_heading_does_not_let_another_version_in(heading):
    assert slip_in(show(1) + driver(1) + f"{heading}\n" + deck("PRINT *, N; END")).line == 8


def test_a_slip_in_an_uncalled_unit_is_only_noted_and_its_end_hides_no_program():
    listing = Listing(deck("SUBROUTINE IDLE; X = 1; EMD; PRINT *, 1; END; PRINT *, 2; END"))
    assert listing.run().output.split() == ["1"] and "a slip in line 3" in listing.notes[0]


def test_damage_to_any_card_gives_an_error_or_the_same_output():
    first = deck("INTEGER X; COMMON /B/ K; X = 2.5; CALL SHOW(X + K); END")
    first += show(100) + deck("BLOCK DATA; COMMON /B/ K; DATA K /5/; END")
    lines = (LETTER + first + driver(2) + show(200) + " 7\n").splitlines()
    choose, errors = random.Random(1), 0
    for index in range(7, 7 + first.count("\n")):
        line = lines[index]
        places = choose.sample(range(len(line)), 5)
        for damaged in (line[2:], *(f"{line[:place]}?{line[place + 1 :]}" for place in places)):
            try:
                assert words("\n".join([*lines[:index], damaged, *lines[index + 1 :]])) == ["100", "7"], damaged
            except ListingError:
                errors += 1
    assert errors > 50


def test_only_what_is_reached_counts_against_the_limits(tmp_path):
    filler = f"{'      CONTINUE':72}\n" * 400
    for number in range(80):
        Path(tmp_path, f"s{number}.f").write_text(deck(f"SUBROUTINE S{number}; X = (") + filler + deck("END"))
    (tmp_path / "show.f").write_text(deck("SUBROUTINE SHOW(N); COMMON /B/ K; PRINT *, K + N; END").lower())
    (tmp_path / "values.f").write_text(deck("BLOCK DATA; COMMON /B/ K; DATA K /5/; END"))
    listing = Listing(deck("CALL SHOW(1); END"), library=tmp_path)
    assert listing.run().output.split() == ["6"]
    assert [Path(file.name).name for file in listing.library] == ["show.f", "values.f"]
    with pytest.raises(InputError, match="limit of 30,000 cards"):
        Listing(filler * 76 + deck("END"))


def test_a_skipped_subprogram_does_nothing_and_a_skipped_function_gives_zero():
    text = deck(
        "EXTERNAL PLOT; DOUBLE PRECISION DTIME; X = 1; CALL PLOT(X, 2); CALL PLOT; CALL USE(PLOT); "
        "PRINT *, X + SECOND(0) + DTIME(X) + ITIME(1); END; "
        "SUBROUTINE USE(F); CALL F(1); END; SUBROUTINE PLOT; X = (; END"
    )
    outcome = run(text, skip=["plot, second", "DTIME", "itime", "clok"])
    assert (outcome.values, outcome.failure) == ([1], None)
    assert outcome.warnings == ["CLOK is to be skipped, but the program calls no such subprogram"]
    assert "--skip CLOCK" in str(slip_in(deck("CALL CLOCK; END")))
    with pytest.raises(InputError, match="name of a subprogram"):
        run(text, skip="1X")


def test_a_program_may_print_on_unit_5():
    outcome = run(deck("WRITE (5,1); 1 FORMAT (3H OK); END"))
    assert outcome.output == " OK\n" and "taken for the printer" in outcome.warnings[0]
