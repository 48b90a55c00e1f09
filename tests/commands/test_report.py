"""The report, the tables' shapes, and the plots."""

import random
import re
from xml.etree import ElementTree

import pytest
from helpers import ROOT, case

import retro
from retro.expressions import build_problem
from retro.replay import selection
from retro.replay.verdicts import replay
from retro.views import export, plots
from retro.views.document import Section
from retro.views.iterations import first_different_digit
from retro.views.maths import typeset


@pytest.fixture
def page(retro_cli, tmp_path):
    def written(*words):
        retro_cli(*words, "--html", "r.html")
        return (tmp_path / "r.html").read_text(encoding="utf-8")

    return written


def test_the_report_stands_by_itself(page, retro_cli):
    text = page("compare", "case9", "case4", "problem7", "problem8")
    assert text.index("4.729e-10") < text.index("4.219e-14") < text.index("<h2>Scoreboard") < text.index("Table 4")
    anchors, links = re.findall(r' id="(.*?)"', text), set(re.findall(r'href="#(.*?)"', text))
    assert len(set(anchors)) == len(anchors) and {"broyden1971-problem8", "sen1972-case4"} <= links <= set(anchors)
    assert not re.search(r'(src|href)="(?!#|data:)|<script', text)
    assert text.count("<dt>Nm</dt>") == text.count("probably evaluated another function.</p>") == 1
    assert "<munderover>" in text and "<mark>" in text
    (command,) = re.findall(r"<pre>python -m retro\.(compare case9.*?)</pre>", text)
    assert "4.729e-10" in retro_cli(*command.split()).out


def test_the_headline_follows_the_verdicts(page):
    assert "do not both come out again in icl1900" in page("compare", "case9", "--machine", "icl1900")


@pytest.mark.parametrize("flags", [[], ["--markdown"]])
def test_the_1971_tables_keep_their_shape(retro_cli, flags):
    text = retro_cli("compare", "problem7", "problem9", "problem10", "problem11", *flags).out
    words = " ".join(text.replace("|", " ").split())
    assert "9 5 1 published 4 8 3236 1584" in words and "11 2 published 5 10 2900 1070" in words
    assert words.count("does not give this table") == 1 and words.count("verdict") == 2
    assert ("Mathematics of Computation 25" in text and "lacks an inverse" in text) == bool(flags)


def test_markdown_keeps_a_note_from_becoming_a_list():
    text = export.markdown([Section("", ["1. A", " 12) B", "-", "1.5 is", "- C", "3."])])
    assert text.split("\n\n") == ["1\\. A", "12\\) B", "\\-", "1.5 is", "\\- C", "3\\.\n"]


def test_machines_side_by_side(retro_cli, tmp_path):
    words = "compare", "case9", "--machine", "kdf9,p39-nearest-even"
    assert re.search(r"Nm +4.729e-10 +4.729e-10 +≠ 4.366e-10", retro_cli(*words, "--save-traces", "t").out)
    assert {each.name for each in (tmp_path / "t").iterdir()} == {"kdf9", "p39-nearest-even"}
    assert retro_cli(*words, "--strict").status == 1
    wide = retro_cli("compare", "case9", "--machine", "kdf9,icl1900,cdc3300,binary32,binary64,p20-floor").out
    assert max(map(len, wide.splitlines())) <= 80 and "4.219e-14" in wide


def test_methods_side_by_side(retro_cli, page):
    words = "solve", "atan(x)", "--x0", "3", "--method"
    failed = retro_cli(*words, "newton")
    assert failed.status == 1 and "--method all" in failed.out
    both = retro_cli(*words, "newton,method1", "--step", "full")
    assert both.status == 0 and re.search(r"solved +no +yes", both.out)
    every = retro_cli(*words, "all", "--json").json
    assert every["success"] and len({run["method"] for run in every["runs"]}) == 23
    assert retro_cli(*words, "newton,wolfe", "--step", "full").refused("none of these")
    assert retro_cli("solve", "x^2 + 1", "--x0", "1", "--method", "newton,wolfe").status == 1
    assert "<math" in (text := page(*words, "newton,method1")) and text.count("<details") == 2
    paths = retro_cli("solve", ROOT / "examples/folds.toml", "--method", "all", "--json").json["runs"]
    assert [(run["method"], round(run["x"][0], 4)) for run in paths] == [("asen", 3), ("cullop", 3)]


@pytest.mark.parametrize(
    ("a", "b", "place"), [("1.2345", "1.2355", 4), ("1.5", "1.5", None), ("-1.5", "1.5", 1), ("1.2e-3", "1.2e-9", 0)]
)
def test_the_first_different_digit(a, b, place):
    assert first_different_digit(a, b) == place


def test_typesetting():
    tree = ElementTree.fromstring(typeset("(a+1)/x_2^2 - sqrt(alpha)*1e-6"))
    assert [each.tag for each in tree] == ["mfrac", "mo", "msqrt", "mo", "msup"]
    assert "".join(tree.itertext()) == "a+1x22−α·10−6"
    assert typeset("<b>") == "<code>&lt;b&gt;</code>"


@pytest.mark.slow
def test_the_equations_that_are_shown_are_those_that_run():
    recipes = [
        each for source in selection.select(["all"]) for one in source.cases for each in one.equation_recipes[:1]
    ]
    checked = set()
    for recipe in recipes:
        n, constants = len(recipe.unknowns), dict(recipe.statement.constants) | {"gamma": "1"}
        if n > 100 or recipe.problem.name in ("theorem", "shallow-cap"):
            continue
        texts = recipe.statement.equations
        if "[i]" in texts[0]:
            texts = [expanded(texts[0].partition("=")[2], i, n, constants) for i in range(1, n + 1)]
        typed = build_problem(texts, recipe.problem.start, constants=constants)
        x = [retro.binary64.mpf(j % 7) / 4 - 1 for j in range(n)]
        values = [list(map(float, each.bind(retro.binary64)(x))) for each in (typed, recipe.problem)]
        assert values[0] == pytest.approx(values[1])
        checked.add(recipe.problem.name)
    assert len(checked) == 7


def expanded(text, i, n, constants):
    band = range(i - int(constants.get("r1", 0)), i + int(constants.get("r2", 0)) + 1)
    text = re.sub(
        r"SUM\(j, i-r1, i\+r2, (.*)\)", lambda m: f"({'+'.join(m[1].replace('j', str(j)) for j in band)})", text
    )
    text = text.replace("[i-1]", f"[{i - 1}]").replace("[i+1]", f"[{i + 1}]").replace("[i]", f"[{i}]")
    return re.sub(r"x\[(-?\d+)\]", lambda m: f"x{m[1]}" if 1 <= int(m[1]) <= n else "0", text)


def axes_of(tmp_path, text):
    (tmp_path / "p.toml").write_text(f"format = 1\nstart = [1]\n{text}")
    return plots.replay_figure([replay(selection.select([str(tmp_path / "p.toml")])[0].cases[0])]).axes[0]


def test_plots(tmp_path):
    folds = plots.replay_figure([replay(selection.select([str(ROOT / "examples/folds.toml")])[0].cases[0])]).axes[0]
    assert (folds.get_xlabel(), folds.get_ylabel()) == ("load", "u") and "asen" in folds.get_title()
    zero = axes_of(tmp_path, 'equations = ["x - 2"]\n[[runs]]\nh = 0.5')
    assert zero.get_yticklabels()[0].get_text() == "0" and "falls to exactly 0" in zero.get_legend_handles_labels()[1]
    empty = axes_of(tmp_path, 'equations = ["ln(-x)"]')
    assert not empty.axison and "no points" in empty.texts[0].get_text()
    first, second = plots.replay_figure([replay(case("sen1972", "case2"))]).axes[0].lines[:2]
    assert first.get_linewidth() > second.get_linewidth() and first.get_marker() != second.get_marker()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_any_mixture_of_tables_and_figures_is_shown(retro_cli, tmp_path, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(plots, "replay_figure", lambda *arguments, **options: None)
    figures = ["1", '"F"', '"<1e-3"', '"1e300"', '[1.5, "-", "F", "1(-400)"]', '{ lost = "torn", value = "1.?" }', "[]"]
    keys = ['table = "T"', 'machine = "p113-floor"', 'lost = "gone"', 'digits = "truncated"', "constants.a = -1"]
    text = 'format = 1\nequations = ["x^2 - a"]\nstart = [1]\nconstants.a = 2\n'
    for _ in range(8):
        text += "\n".join(["[[cases]]", *(key for key in keys if rng.random() < (0.7 if "T" in key else 0.3)), ""])
        for method in rng.sample(["newton", "asen", "sparse"], rng.randint(1, 2)):
            quantities = rng.sample(["x", "N1", "Nm", "m", "R", "gamma"], rng.randrange(4))
            text += f'[[cases.runs]]\nmethod = "{method}"\n'
            text += "".join(f"published.{name} = {rng.choice(figures)}\n" for name in quantities)
    (tmp_path / "p.toml").write_text(text)
    flags = ["--machine", "kdf9,binary64"] * (seed % 3 == 0)
    assert max(map(len, retro_cli("compare", "p.toml", *flags).out.splitlines())) <= 80
    assert retro_cli("compare", "p.toml", *flags, "--html", "r.html", "--markdown", "r.md").status == 0
    assert all(f'id="p-case{i}"' in (tmp_path / "r.html").read_text() for i in range(1, 9))


def test_a_table_of_iterates_says_that_its_run_stopped_short(retro_cli, tmp_path):
    run = '[[runs]]\nmethod = "newton"\nmax_iterations = 1\npublished.x = ["1.5"]'
    (tmp_path / "p.toml").write_text(f'format = 1\nequations = ["x^2 - 2"]\nstart = [1]\n{run}')
    assert "newton: budget spent after 1 iteration" in retro_cli("compare", "p.toml").out


def test_the_equations_of_a_tables_cases_are_not_shown_as_one_system(retro_cli, tmp_path):
    cases = "".join(f'[[cases]]\nequations = ["x - {n}"]\nruns = [{{ published.x = {n} }}]\n' for n in (2, 3))
    (tmp_path / "p.toml").write_text(f'format = 1\ntable = "T"\nstart = [1]\n{cases}')
    table, first, second = retro_cli("compare", "p.toml", "--markdown").out.split("\n### ")
    assert "x - " not in table and "x - 2 = 0" in first and "x - 3 = 0" in second


def test_long_figures_stay_whole_in_a_table_that_is_too_wide(retro_cli, tmp_path):
    run = '[[runs]]\nname = "a-long-name-too"\npublished.x = "2.5000000000000e-7"'
    (tmp_path / "p.toml").write_text(f'format = 1\nequations = ["1e7*x - 2.5"]\nstart = [0]\n{run}')
    assert len(re.findall(r" \d\.\d{13}e-7", retro_cli("compare", "p.toml").out)) == 3
