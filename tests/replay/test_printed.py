"""Tables as papers printed them: figures, lists of iterates, and listings."""

import random
from decimal import ROUND_DOWN, Decimal
from fractions import Fraction

import pytest

from algol_ports import METHODS
from retro.replay.figures import agrees, figure_text
from retro.support.errors import InputError
from retro.views.entries import like

SQUARE = 'format = 1\nequations = ["x^2 - 3"]\nstart = [2]\n'
NEWTON = '[[runs]]\nmethod = "newton"\nh = 1e-6\n'
THIRDS = "begin integer i; real x; inreal(0, x); for i := 1, 2, 3 do begin x := x/3; outreal(1, x) end; x := 1/0 end"


@pytest.fixture
def compare(retro_cli, tmp_path):
    def figures(text, *keys):
        (tmp_path / "p.toml").write_text(text, encoding="utf-8")
        rows = retro_cli("compare", "p.toml", "--json").json["figures"]
        return [tuple(row[key] for key in keys) if keys else row["verdict"] for row in rows]

    return figures


@pytest.mark.parametrize(
    ("plain", "spellings"),
    [
        ("2.09455148", "2·09455148|2.09455 148|2⋅094\u2009551\u200948|+2.09455148"),
        ("2.1e-9", "2.1(-9)|2·1 (−9)|(-9)2.1|2.1×10⁻⁹|2.1 x 10^-9|2.1*10**(-9)|2.1·10⁻⁹|2·1·10⁻⁹|2.1₁₀-9|2.1₁₀ − 9"),
        ("2.1e-9", "2.1⏨-9|2.1D-9|2.1 10^{-9}|2.1₁₀⁻⁹"),
        ("-.50e3", "−.50(3)|-·50×10³|- .50E 3"),
        ("2.10", "2·10"),
        ("1234567", "1 234 567|1,234,567"),
        ("<1e-6", "<1e-6|< 10⁻⁶|<₁₀-6"),
        (">=500", "≥500|>= 500"),
        ("failed", "F|fails|Failed|diverged|n.c.|no convergence|—|*|∞"),
    ],
)
def test_spellings(plain, spellings):
    assert {figure_text(each) for each in spellings.split("|")} == {plain}


@pytest.mark.parametrize("text", ["1,5", "10,192", "1 2", "2.1-9", "2.110^-9", "1.2.3", "<", "2(99999)", "1 " * 9999])
def test_what_is_ambiguous_or_no_figure_is_refused(text):
    with pytest.raises(InputError):
        figure_text(text)


def test_chopping_is_decimals_own():
    rng = random.Random(13)
    for _ in range(300):
        value, unit = rng.uniform(-20, 20), Decimal(10) ** -rng.randrange(6)
        chopped = Decimal(value).quantize(unit, ROUND_DOWN)
        assert like(str(chopped), value, True) == str(chopped)
        assert [agrees(value, str(chopped + k * unit), True) for k in (-1, 0, 1)] == [False, True, False]


def test_bounds():
    assert [agrees(value, "<1e-6") for value in (9e-7, -9e-7, -5, Fraction(1, 10**6))] == [True, True, False, False]
    assert agrees(500, ">=500") and not agrees(500, ">500") and agrees(-5, "<0")


def test_truncated_digits_on_a_file_a_case_or_a_run(compare):
    run = NEWTON + 'published.x = "1.732050"\n'  # the root is 1.7320508
    ((verdict, note),) = compare(SQUARE + run, "verdict", "note")
    assert verdict == "differs" and 'digits = "truncated"' in note
    assert (
        compare(SQUARE + 'digits = "Truncated"\n' + run) == compare(SQUARE + run + 'digits = "truncated"') == ["equal"]
    )
    assert compare(SQUARE + run + '[[cases]]\ndigits = "truncated"\n[[cases]]') == ["equal", "differs"]
    assert compare(SQUARE + run.replace('050"', '050…"')) == ["equal"]


def test_a_mark_of_failure(compare):
    runs = '[[runs]]\npublished = { m = "F", I = "10,192" }\n[[runs]]\nmethod = "basic"\npublished = "failed"'
    assert compare(SQUARE + runs) == ["differs"] * 3
    assert compare(SQUARE.replace("- 3", "+ 3") + runs) == ["equal", "differs", "equal"]


def test_a_table_of_iterates(compare):
    """Newton's iterates for the root of 3 are 7/4, 97/56 and 18817/10864."""
    lists = 'published.x = ["1.75000", "1.73215", "1.7320508", "1.7320508"]\npublished.m = ["-", 5]\n'
    found = compare(SQUARE + NEWTON + lists, "quantity", "verdict", "note")
    assert [row[1] for row in found] == ["equal", "differs", "equal", "differs", "equal"]
    assert "converged at iteration 3" in found[3][2] and found[4][0] == "m at iteration 2"
    assert compare(SQUARE + NEWTON + "max_iterations = 1\npublished.Nm = [0.0625]", "verdict", "note") == [
        ("equal", "")
    ]


@pytest.mark.parametrize("method", METHODS)
def test_a_list_of_iterates_ends_where_its_run_does(compare, method):
    text = f'{SQUARE}[[runs]]\nmethod = "{method}"\nmax_iterations = 6\npublished.x = {[1] * 7}\n'
    values = [value for (value,) in compare(text + "published.iterations = [1]", "replayed")[:7] if value is not None]
    assert values and (
        method in ("deflation", "milne") or compare(text.replace(str([1] * 7), "1"), "replayed") == [(values[-1],)]
    )


@pytest.fixture
def listing(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/thirds.a60").write_text(THIRDS)
    (tmp_path / "in/one.txt").write_text("1")
    path = tmp_path / "in/p.toml"
    path.write_text(
        'format = 1\nprogram = "thirds.a60"\ndata = "one.txt"\n[[runs]]\n'
        'published = ["0.333333333333", { skip = 1 }, "0.0370370", "failed"]\n'
        '[[runs]]\nname = "nine"\ndata = [9]\npublished = ["-", "1.0", "0.4"]'
    )
    return path


def test_a_listing_is_a_case_like_any_other(retro_cli, listing, tmp_path):
    rows = retro_cli("compare", listing, "--json", "--html", "r.html", "--save-traces", "t").json["figures"]
    assert [(row["quantity"][-1], row["verdict"]) for row in rows] == [
        *[("1", "equal"), ("3", "equal"), ("4", "equal")],
        *[("2", "equal"), ("3", "differs")],
    ]
    assert "inreal(0, x)" in (tmp_path / "r.html").read_text()
    assert "0.3333333" in retro_cli("traces", "show", "t/p/p-thirds.jsonl").out
    assert retro_cli("diff", listing, "kdf9", "binary64", "--json").json["first_operation"]["operation"] == "divide"
    telling = retro_cli("study", "fingerprint", listing, "--members", "2", "--jobs", "1", "--json").json["telling"]
    assert "binary64" in telling["p thirds value 1"] and "p24-floor" not in telling["p thirds value 1"]
    digits = retro_cli("study", "digits", listing, "--bits", "20", "--members", "5", "--json").json["figures"]
    assert digits[0]["method_digits"] in (5, 6)
    assert retro_cli("solve", listing).refused("compare runs its program")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('program = "missing.a60"', "cannot read"),
        ('program = "in/thirds.a60"\nequations = ["x"]\nstart = [1]', "takes the place of equations"),
        ('program = "in/thirds.a60"\n[[runs]]\nmethod = "newton"', "method cannot go with it"),
        ('program = "in/thirds.a60"\ndialect = "wetstone"', "whetstone"),
        ('program = "in/thirds.a60"\n[[runs]]\npublished.x = 1', "list of figures"),
        ('program = "in/thirds.a60"\n[[runs]]\npublished = [1, "x"]', "entry 2"),
        ('program = "in/thirds.a60"\n[[runs]]\npublished = [{ skip = -1 }]', "whole number"),
        ('equations = ["x"]\nstart = [1]\ndata = "a"', "goes with a program"),
        ('equations = ["x"]\nstart = [1]\ndigits = "cut"', "choice of digits"),
        (f'equations = ["x"]\nstart = [1]\n[[runs]]\npublished.x = {[1] * 10_001}', "10,000 figures"),
    ],
    ids=lambda each: each[-20:],
)
def test_wrong_files(retro_cli, listing, tmp_path, text, cause):
    (tmp_path / "p.toml").write_text(f"format = 1\n{text}")
    assert retro_cli("compare", "p.toml").refused(cause)
