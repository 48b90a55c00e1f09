"""compare, its verdicts and its outputs."""

import csv
import io
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest
from helpers import ROOT, case

from retro.replay.verdicts import replay, rounds_to


def figures(retro_cli, *words):
    return retro_cli("compare", *words, "--json").json["figures"]


def verdicts(rows):
    return Counter(row["verdict"] for row in rows)


def test_1965(retro_cli):
    rows = figures(retro_cli, "broyden1965")
    assert (verdicts(rows)["equal"], verdicts(rows)["fitted"]) == (31, 1)
    (fitted,) = [row for row in rows if row["verdict"] == "fitted"]
    assert (fitted["case"], fitted["published"]) == ("case8", "64") and "Broyden stopped this run" in fitted["note"]
    different = [
        (row["case"], row["published"], f"{row['replayed']:.5e}")
        for row in rows
        if row["verdict"] == "differs" and row["note"]
    ]
    assert different == [("case5", "4.577e-8", "4.57601e-08"), ("case8", "3.611e-7", "3.66103e-07")]  # as on ee9
    lost = [row for row in rows if row["case"] in ("case1", "case2", "case3", "case4")]
    assert {(row["verdict"], row["replayed"]) for row in lost} == {("not-replayable", None)}
    assert sum("R agrees with (8.1)" in row["note"] for row in lost) == 32


def test_1971(retro_cli):
    rows = figures(retro_cli, "broyden1971")
    table1 = [row for row in rows if row["case"] in [f"problem{i}" for i in range(1, 7)]]
    type2 = [row for row in rows if row["case"] in [f"problem{i}" for i in range(7, 24)]]
    assert verdicts(table1) == {"equal": 24}
    assert verdicts(type2) == {"equal": 30, "differs": 38}
    assert verdicts(row for row in rows if not row["case"].startswith("problem")) == {"equal": 8}
    # An independent implementation of the printed formula gave these iteration counts.
    sparse = [row["replayed"] for row in type2 if (row["run"], row["quantity"]) == ("sparse", "I")]
    assert sparse == [6, 6, 6, 6, 7, 8, 9, 10, 11, 9, 7, 8, 9, 11, 12, 12, 14]
    assert all(row["replayed"] == row["binary64"] for row in table1 + type2)


def test_1972(retro_cli):
    rows = figures(retro_cli, "sen1972")
    assert verdicts(row for row in rows if row["quantity"].startswith("x")) == {"equal": 7}
    totals = {
        row["case"]: (row["replayed"], row["verdict"])
        for row in rows
        if (row["run"], row["quantity"]) == ("broyden", "iterations")
    }
    lost = dict.fromkeys(["case4", "case5", "case6"], (None, "not-replayable"))
    assert totals == {"case1": (433, "differs"), "case2": (17, "fitted"), "case3": (34, "fitted"), **lost}


def test_table_9_shows_the_machine(retro_cli):
    shown = retro_cli("compare", "case9").out
    assert shown.count("4.729e-10") == shown.count("2.547e-10") == 2
    other = figures(retro_cli, "case9", "--machine", "p39-nearest-even")[1]
    assert (f"{other['replayed']:.3e}", other["verdict"], other["machine"]) == (
        "4.366e-10",
        "differs",
        "p39-nearest-even",
    )


def test_a_verdict_is_computed_and_the_replay_does_not_see_the_figure():
    original = case("broyden1965", "case6")
    altered = replace(original, printed=tuple(replace(each, text="7") for each in original.printed))
    before, after = replay(original).figures, replay(altered).figures
    assert [each.replayed for each in before] == [each.replayed for each in after]
    assert ({each.verdict for each in before}, {each.verdict for each in after}) == ({"equal"}, {"differs"})


def test_rounding_to_the_printed_digits():
    assert rounds_to(Fraction("1.9104"), "1.910") and not rounds_to(Fraction("1.9106"), "1.910")
    assert rounds_to(1.9106, "1.91") and not rounds_to(4.7296e-10, "4.729e-10") and not rounds_to(-5, "5")


@pytest.mark.parametrize("words", [["Case1"], ["case 1"], ["case", "1"], ["1"]])
def test_case_1_however_it_is_spelt(retro_cli, words):
    shown = retro_cli("compare", *words).out
    assert shown.index("sen1972 case1") < shown.index("broyden1965 case1") < shown.index("never published")
    assert "working model" in shown


def test_selection(retro_cli):
    assert {row["source"] for row in figures(retro_cli, "case2", "--source", "Broyden1965")} == {"broyden1965"}
    assert {row["case"] for row in figures(retro_cli, "1", "--source", "broyden1971")} == {"problem1"}
    assert len(retro_cli("compare", "--list", "--json").json["cases"]) == 44
    assert "stalled" in retro_cli("compare", "case10").out
    assert "stand-in" in retro_cli("compare", "case4", "--source", "sen1972").out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["csae9"], "nearest: case9"),
        (["case9", "--machine", "kdf8"], "nearest: kdf9"),
        (["case9", "--source", "sen1972"], "unknown case"),
        (["--source", "sen"], "sen1972"),
        (["case9", "--jsno"], "--json"),
        (["case9", "--plot", "x.bmp"], ".png"),
        (["case1", "--source", "broyden1965", "--plot", "x.png"], "nothing to plot"),
        (["case9", "--html", "."], "cannot write"),
        (["missing.toml"], "cannot read"),
    ],
)
def test_wrong_calls(retro_cli, tmp_path, words, cause):
    assert retro_cli("compare", *words).refused(cause)
    assert not list(tmp_path.iterdir())


def test_a_failed_run_is_named_even_if_its_figures_match(retro_cli, tmp_path):
    (tmp_path / "p.toml").write_text('format = 1\nequations = ["x^2 + 1"]\nstart = [1]\n[[runs]]\npublished.N1 = 2\n')
    for flags in ([], ["--csv"], ["--markdown"]):
        assert "The run ended" in retro_cli("compare", "p.toml", *flags).out
    assert "did not converge: p method1" in retro_cli("compare", "p.toml", "--html", "r.html").out


def test_strict(retro_cli):
    assert [retro_cli("compare", name, "--strict").status for name in ("case9", "case8")] == [0, 1]


def test_everything_fits_80_columns(retro_cli):
    for words in (["broyden1965", "--trace"], ["case3", "--trace"], ["problem5", "dense", "--trace"], ["--list"]):
        assert max(map(len, retro_cli("compare", *words).out.splitlines())) <= 80


def test_files(retro_cli, tmp_path):
    outputs = ["--plot", "p.png", "--html", "r.html", "--csv", "t.csv", "--markdown", "t.md", "--save-traces", "t"]
    assert retro_cli("compare", "case2", "case9", *outputs).status == 0
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    page = (tmp_path / "r.html").read_text()
    assert page.count('src="data:image/svg+xml') == page.count("src=") == 2
    assert all(text in page for text in ("Scoreboard", "Errata of Sen 1972", "working model", "4.729e-10"))
    assert "| kdf9 | 4.729e-10 | 59 | 0.391 | equal |" in (tmp_path / "t.md").read_text()
    assert (tmp_path / "t.csv").read_text().count("\n") == 1 + len(figures(retro_cli, "case2", "case9"))
    name = "broyden1965/case9-basic-reducing.jsonl"
    assert (tmp_path / "t" / name).read_text() == (ROOT / "traces" / name).read_text()


def test_a_case_after_csv_is_not_taken_for_a_file(retro_cli, tmp_path):
    assert retro_cli("compare", "--csv", "case9").out.startswith("source,case,run")
    assert not list(tmp_path.iterdir())


def test_users_text_stays_text(retro_cli, tmp_path):
    text = r"=1+1 <script>x</script> [red]a|b $\\frac$ \u001b[2J"
    (tmp_path / "p.toml").write_text(
        f'format = 1\nname = "../{text}"\ntitle = "{text}"\nequations = ["x - 1"]\nstart = [0]\n'
        f'[[runs]]\nname = "{text}"\nnote = "{text}"\npublished.x = "2"\n'
    )
    shown = retro_cli("compare", "p.toml", "--plot", "p.svg", "--save-traces", "t").out
    assert "[red]a|b" in shown and "\x1b" not in shown
    assert len(list((tmp_path / "t").glob("*/*.jsonl"))) == 1
    retro_cli("compare", "p.toml", "--html", "r.html")
    assert "<script" not in (tmp_path / "r.html").read_text()
    markdown = retro_cli("compare", "p.toml", "--markdown").out
    assert "<script" not in markdown and r"a\|b" in markdown
    (row,) = csv.DictReader(io.StringIO(retro_cli("compare", "p.toml", "--csv").out))
    assert row["run"].startswith("'=1+1") and row["note"].startswith("'=")


def test_machines(retro_cli):
    listed = {entry["name"]: entry for entry in retro_cli("machines", "--json").json["machines"]}
    assert "working model" in listed["cdc3300"]["evidence"] and listed["icl1900"]["evidence"].startswith("Weak")
    for word in ("2015520236314775", "0o2015520236314775"):
        assert retro_cli("machines", "kdf9", word, "--json").json["exact"].startswith("1.41421356237")
    assert retro_cli("machines", "kdf9", "-1", "--json").json["fields"] == {
        "sign": 1,
        "characteristic": 128,
        "fraction": 0,
    }
    assert "compiler" in retro_cli("machines", "kdf9", "0.7").out
    for text, cause in (("1e99", "overflow"), ("0o99", "not an octal word"), ("one", "not a number")):
        assert retro_cli("machines", "kdf9", text).refused(cause)


@pytest.mark.parametrize(
    "words", ["compare", "solve", "algol", "diff", "machines", "traces", "benchmark", "study digits", "study s-choice"]
)
def test_help_has_examples(retro_cli, capsys, words):
    with pytest.raises(SystemExit):
        retro_cli(*words.split(), "--help")
    assert "examples:\n  python -m retro." in capsys.readouterr().out
