"""A listing beside its printout: the pairing, the verdicts, the commands and the studies."""

import csv
import random
import re
from decimal import Decimal
from pathlib import Path

import pytest
from fortran_decks import deck
from helpers import ROOT

from retro import compare_printout
from retro.printouts.numerals import Reader, numerals_on
from retro.printouts.pairing import partners_in
from retro.support.errors import InputError

# The printout is FORTRAN G's, and so does not come from this project's code.
DECK, PRINTED = ROOT / "examples" / "update.f", ROOT / "examples" / "update.printed"
TEXT = PRINTED.read_text()
HEADING = "\f1JOB 4711      12/03/78   14:05:59         PAGE   2\n\n"


def values_in(text):
    return [numeral.value for numeral in numerals_on(Reader().lines(text.split("\n")))]


def pairs_of(ours, theirs):
    partners = partners_in(*(Reader().lines(text.split("\n")) for text in (ours, theirs)))
    return [(our.text, their.text) for our, their in partners.items()]


# Reading and pairing


@pytest.mark.parametrize(
    "spelling", ["0.25E 01", ".25D+01", '2.5"+000', "2.5º 0", "25e-1", "+ 2.50", "0.25 E+ 1", "2.5₁₀+0", "0.25+001"]
)
def test_each_spelling_is_one_number(spelling):
    assert values_in(f"X = {spelling} CM") == [Decimal("2.5")]


def test_fields_that_touch_are_told_apart_and_dates_are_no_numbers():
    assert values_in("0.1E+010.2E+01-0.3  12.03.78 9:30 ----- 4") == [1, 2, Decimal("-0.3"), 4]


def test_a_number_is_not_passed_over_because_it_differs():
    assert pairs_of("A 1.5\nB 2.5\nC 3.5", "A 2.5\nB 3.5\nC 9.9") == [("1.5", "2.5"), ("2.5", "3.5"), ("3.5", "9.9")]
    rows = [f"{number / 7:.5f}" for number in range(1, 200)]
    assert pairs_of("\n".join(rows[1:]), "PAGE 1\n" + "\n".join(rows[:-1])) == list(zip(rows[1:], rows))


def test_headings_keep_tables_of_other_lengths_in_step():
    def tables(*lengths):
        return "\n".join(
            f"CASE\n{case}.0\n" + "\n".join(f"ROW {case}.{row}" for row in range(n)) for case, n in enumerate(lengths)
        )

    pairs = pairs_of(tables(9, 3), tables(3, 9))
    assert len(pairs) == 8 and all(ours == theirs for ours, theirs in pairs)


def test_lines_may_be_broken_elsewhere_or_have_a_letter_misread():
    assert pairs_of("T\n1.1 2.2 3.3\n4.4\nEND", "X\nT\n1.1 2.2\n3.3\n4.5\nEND")[2:] == [("3.3", "3.3"), ("4.4", "4.5")]
    assert pairs_of("START\nCOUNT = 7\nSUM 1.5", "START\nC0UNT = 8\nSUM 1.5") == [("7", "8"), ("1.5", "1.5")]


@pytest.mark.parametrize("seed", range(12))
def test_lost_lines_and_page_headings_leave_each_number_with_its_own_partner(seed):
    choose = random.Random(seed)
    label = choose.choice(["", "{row} ", "STEP {row} X = "])
    ours, theirs, expected = [], [], []
    for row in range(choose.choice([20, 400])):
        numbers = [f"{choose.uniform(-9, 9):.6f}" for _ in range(2)]
        printed = [number[:-2] + "55" if choose.random() < 0.3 else number for number in numbers]
        ours.append(label.format(row=row) + "   ".join(numbers))
        if choose.random() < 0.05:
            theirs.append(HEADING)
        if choose.random() < 0.9:
            theirs.append(label.format(row=row) + " ".join(printed))
            expected += zip(numbers, printed)
    assert [pair for pair in pairs_of("\n".join(ours), "\n".join(theirs)) if "." in pair[0]] == expected


# Verdicts

FORMS = {
    "as printed": TEXT,
    "spaced otherwise": "\n".join(" ".join(line.split()) for line in TEXT.split("\n")),
    "without column 1": "\n".join(line[1:] for line in TEXT.split("\n")),
    "with a page's heading": TEXT.replace("\n", f"\n{HEADING}", 3),
    "in other spellings": re.sub(r"0\.(\d+)E", r".\1D", TEXT).lower().replace("\n", "\r\n"),
    "on comment cards": "".join(f"C {line}\n" for line in TEXT.splitlines()),
}


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_the_360_gives_every_figure_of_fortran_gs_printout(text):
    reals = len(re.findall(r"\d\.\d", TEXT))
    replayed = compare_printout(DECK, text)
    assert replayed.is_reproduced("ibm360") and sum("." in one.published for one in replayed.figures) == reals
    assert replayed.gives("ibm360", replayed.telling) == len(replayed.telling) > 5
    assert replayed.gives("binary32", replayed.telling) == 0


def test_a_figure_is_equal_only_with_the_printed_digits():
    listing = deck("X = 2./3.; WRITE (6,1) X, X, X, X, X*1E-9; 1 FORMAT (7H THIRDS, 4F9.5, E12.3); END")
    replayed = compare_printout(listing, "THIRDS .66667 .667 .66666 1 0.0")
    assert [figure.verdict for figure in replayed.figures] == ["equal", "equal", "differs", "differs", "differs"]
    assert [figure.note for figure in replayed.figures[2:4]] == [
        "It is written by line 2 of the listing. It would match if chopped.",
        "It is written by line 2 of the listing.",
    ]


def test_a_lost_line_is_counted_and_a_row_that_the_run_lacks_spoils_the_verdict():
    lines = TEXT.splitlines(keepends=True)
    shorter = compare_printout(DECK, "".join(lines[:2] + lines[3:]))
    assert shorter.is_reproduced("ibm360") and len(shorter.matchings["ibm360"].only_written) == len(
        values_in(lines[2][1:])
    )
    assert not compare_printout(DECK, "".join(lines[:3] + lines[2:])).is_reproduced("ibm360")


@pytest.mark.parametrize("other", ["wobble", "Dear editor, see page 3.", "1.5 2.5\n3.5 4.5", ""])
def test_another_programs_printout_is_refused(other):
    if other == "wobble":
        other = " SCALE  WORD OF SUM      ERROR\n    1.     411A28B6  -4.47E-05\n    2.     41345199  -2.32E-05\n"
    with pytest.raises(InputError, match="does not seem to be a printout|has no numbers"):
        compare_printout(DECK, other)


def test_algol_has_the_line_that_wrote_a_figure():
    listing = "begin real x;\n x := 1/3;\n outreal(1, 2);\n outreal(1, x) end"
    (_, figure) = compare_printout(listing, "2.0 0.3334").figures
    assert (figure.machine, figure.verdict, figure.note) == (
        "kdf9",
        "differs",
        "It is written by line 4 of the listing.",
    )


def test_a_count_is_not_taken_for_the_real_beside_it():
    listing = "begin outinteger(1, 1); outreal(1, 0.75) end"
    assert [figure.replayed for figure in compare_printout(listing, "1 0.75").figures] == [1, 0.75]


# The commands


def test_the_printout_may_be_in_the_listings_own_file(retro_cli):
    Path("tape").write_text(DECK.read_text() + "C     THE OUTPUT\n" + TEXT, encoding="utf-16")
    first = DECK.read_text().count("\n") + 2
    for printed in ("tape", f"{first}-", f"tape:{first}-"):
        report = retro_cli("compare", "tape", "--printed", printed, "--json", "--strict")
        assert report.status == 0 and report.json["figures"][0]["quantity"].startswith(f"line {first},")


def test_the_command_leads_with_the_evidence_and_writes_each_kind_of_file(retro_cli):
    Path("p.txt").write_text(TEXT + "<b>=1+1</b>\n")
    words = ["compare", DECK, "--printed", "p.txt", "--machine", "ibm360,kdf9"]
    status, out, _ = retro_cli(*words, "--strict")
    said = " ".join(out.split())
    assert status == 1 and "depend on the arithmetic" in said.partition("verdict")[0]
    assert "reproduced on ibm360" in said and re.search(r"differs on kdf9 .* written by line \d+ of", said)
    assert retro_cli(*words, "--csv", "f.csv", "--markdown", "f.md", "--html", "f.html").status == 0
    rows = list(csv.DictReader(Path("f.csv").read_text().splitlines()))
    assert list(rows[0]) == list(retro_cli("compare", "case9", "--json").json["figures"][0])
    assert {row["verdict"] for row in rows if row["machine"] == "ibm360"} == {"equal"}
    page = Path("f.html").read_text(encoding="utf-8")
    assert "<mark>" in page and "<b>=1" not in page and "| ibm360 |" in Path("f.md").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["compare", DECK], "give its printout too"),
        (["compare", "--printed", PRINTED], "name the listing"),
        (["compare", "case9", "--printed", PRINTED], "goes with a listing"),
        (["compare", DECK, "--printed", "absent"], "cannot read absent"),
        (["compare", DECK, "--printed", PRINTED, "--plot", "p.png"], "does not go with"),
        (["compare", DECK, "--printed", PRINTED, "--html", PRINTED], "is an input"),
        (["study", "fingerprint", DECK], "give its printout too"),
        (["study", "digits", "case9", "--machine", "kdf9"], "goes with a listing"),
        (["fortran", DECK, "--machine", "kdf9,ibm360", "--punch", "x"], "one machine"),
    ],
)
def test_a_wrong_call_is_refused(retro_cli, words, cause):
    assert retro_cli(*words).refused(cause)


@pytest.mark.parametrize("key", ["printout", "printed"])
def test_a_problem_file_may_name_a_printout(retro_cli, key):
    Path("p.f").write_text(DECK.read_text())
    Path("p.txt").write_text(FORMS["with a page's heading"])
    Path("p.toml").write_text(f'format = 1\nprogram = "p.f"\n[[runs]]\n{key} = "p.txt"\n')
    machines = ["--machine", "ibm360,binary32", "--json"]
    by_file, direct = (
        retro_cli("compare", "p.toml", *machines),
        retro_cli("compare", "p.f", "--printed", "p.txt", *machines),
    )
    equal = [
        [(one["machine"], one["quantity"]) for one in run.json["figures"] if one["verdict"] == "equal"]
        for run in (by_file, direct)
    ]
    assert equal[0] == equal[1] != []
    assert retro_cli("compare", "p.toml").status == 0


def test_the_fingerprint_names_the_machine(retro_cli):
    found = retro_cli("study", "fingerprint", DECK, "--printed", PRINTED, "--members", 3, "--jobs", 1, "--json").json
    assert found["best"] == ["ibm360"] and found["conclusion"].startswith("The printout points to ibm360.")


def test_digits_marks_the_noise_in_the_programs_own_output(retro_cli):
    # A third is right to about 1e-7 on the 360, so what is left of 1 - 3/3 is all noise.
    Path("p.f").write_text(deck("X = 1./3.; WRITE (6,1) 7, X, 1 - 3*X; 1 FORMAT (I2, F13.10, E11.3); END"))
    output, marks = retro_cli("study", "digits", "p.f", "--members", 8, "--jobs", 1).out.splitlines()[:2]
    assert (output, marks) == (" 7 0.3333333135  0.596E-07", "           ~~~~    ~~~")


def test_two_machines_outputs_are_shown_together(retro_cli):
    Path("p.f").write_text(deck("WRITE (6,1) 1./3.; 1 FORMAT (6H THIRD/F11.8); END"))
    lines = retro_cli("fortran", "p.f", "--machine", "ibm360,binary32").out.splitlines()
    assert [line.split() for line in lines] == [["THIRD"], ["ibm360", "0.33333331"], ["binary32", "0.33333334"]]
    Path("p.a60").write_text("begin outreal(1, 2.0 ^ 200) end")
    report = retro_cli("algol", "p.a60", "--machine", "kdf9,binary64", "--json")
    assert report.status == 1 and [bool(run["failure"]) for run in report.json["runs"]] == [True, False]
