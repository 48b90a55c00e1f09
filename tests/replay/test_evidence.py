"""The sources that hold real machines' output, and how they are kept apart from the papers."""

import re
import sys
from fractions import Fraction

import pytest
from helpers import ROOT

from retro import published
from retro.replay import problemfile, selection
from retro.replay.verdicts import replay_on
from retro.studies import digits, fingerprint
from retro.studies.s_choice.design import plan
from retro.support.errors import InputError
from retro.views import export
from retro.views.report import report
from retro.views.scoreboard import scoreboard_sections
from retro.views.studies import conclusion, digits_sections

WICHMANNS_COUNTS = [182, 216, 1, 0, 372, 27, 1, 233, 165]


@pytest.fixture(scope="module")
def sources():
    return selection.select(["case9", "test55", "quanewbnd1"])


@pytest.fixture(scope="module")
def replays(sources):
    return [replay for source in sources for replay in replay_on(source.cases[0], [], None, with_binary64=True)]


def figures_on(replays, source):
    return {replay.machine: replay.figures for replay in replays if replay.case.source == source}


def test_the_listing_and_its_data_have_wichmanns_numbers():
    exact = [base + Fraction(i, 100) for base in (0, 100, 10000) for i in range(1, 101)]
    exact += [round(Fraction(1, i * i - 1), 20) for i in range(2, 101)]
    literals, data = (re.findall(r"\d+\.\d+", published.file_text(f"wichmann.{end}")) for end in ("a60", "dat"))
    assert literals == data and list(map(Fraction, data)) == exact
    assert [len(text.partition(".")[2]) for text in data] == [2] * 300 + [20] * 99


def test_a_count_is_fitted_just_where_the_model_without_the_setting_misses_it(replays):
    figures = figures_on(replays, "wichmann")
    assert list(figures) == ["kdf9", "kdf9-manual", "kdf9-npl"]
    assert [figure.replayed for figure in figures["kdf9-npl"]] == WICHMANNS_COUNTS
    verdicts = [(a.verdict, b.verdict) for a, b in zip(figures["kdf9-manual"], figures["kdf9-npl"])]
    assert sorted(verdicts) == [("differs", "fitted")] * 4 + [("equal", "equal")] * 5
    assert "ee9" in figures["kdf9"][0].note and figures["kdf9"][0].quantity == "literal < read"


def test_the_cyber_73s_residual(replays):
    figures = {figure.quantity: figure for figure in figures_on(replays, "numal")["cdc6600"]}
    assert f"{figures['Nm'].replayed:.13e}" == "2.2101068448266e-07"
    assert f"{figures['Nm'].binary64:.13e}" == "2.2101068573377e-07"
    assert f"{figures['dx'].replayed:.13e}" == "3.0271245733266e-07"
    assert (figures["N"].replayed, figures["I"].replayed) == (6598, 7)


def test_the_scoreboard_keeps_the_papers_apart(sources, replays):
    papers, evidence = scoreboard_sections(sources, replays)
    assert [row[0] for row in papers.table.rows] == ["broyden1965"]
    assert [row[1] for row in evidence.table.rows] == ["kdf9", "kdf9-manual", "kdf9-npl", "cdc6600"]


def test_the_report_and_the_readme_open_with_the_same_residuals(sources, replays, monkeypatch):
    monkeypatch.setattr("retro.views.plots.replay_figure", lambda *arguments, **options: None)
    page = export.html_page("", report(sources, replays))
    anchors = re.findall(r' id="(.*?)"', page)
    assert len(set(anchors)) == len(anchors)
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    openings = page.partition("<h2>Scoreboard")[0], readme.partition("```")[0]
    in_page, in_readme = (sorted(re.findall(r"\d\.\d+e-\d+", opening)) for opening in openings)
    assert in_page == in_readme and in_page.count("2.2101068448266e-7") == 2


def test_each_rival_has_its_own_folder_of_traces(retro_cli, tmp_path):
    assert "python -m retro.compare test55 --source wichmann\n" in (
        retro_cli("compare", "wichmann", "--markdown", "--save-traces", "t").out
    )
    folders = {path.parent.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("test55-counts.jsonl")}
    assert folders == {"t/wichmann", "t/kdf9/wichmann", "t/kdf9-manual/wichmann"}


@pytest.mark.parametrize(
    ("name", "found"), [("problem6", ["broyden1971"]), ("case1", ["sen1972", "broyden1965"]), ("9", ["broyden1965"])]
)
def test_the_papers_cases_keep_their_names(name, found):
    assert [source.name for source in selection.select([name])] == found


def test_the_s_study_has_only_the_papers_machines():
    assert plan(size=1, full=True).machines == ["kdf9", "icl1900", "cdc3300"]


def test_a_fingerprint_says_what_was_fitted(monkeypatch):
    monkeypatch.setattr(sys.modules["retro.studies.fingerprint"], "candidates", lambda own, bits: [own])
    assert "kdf9-npl was fitted to 4 of the figures" in conclusion(fingerprint("wichmann", members=1))


def test_digits_says_where_the_replays_are_steady_at_another_value():
    notes = digits_sections(digits("wichmann", members=2), 2)[-1].notes
    assert "nowhere near" in notes[-1] and "literal < read" in notes[-1]


@pytest.mark.parametrize("key", ["label", "fitted_on"])
def test_a_users_figure_has_no_built_in_keys(key):
    with pytest.raises(InputError, match=f"unknown key '{key}'"):
        problemfile.parse(f'format = 1\nlost = "gone"\n[[runs]]\npublished.m = {{ value = 1, {key} = "x" }}', "paper")
