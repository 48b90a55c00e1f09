"""What the second release, 5372c14, stored still opens. tests/studies has the test of its journal."""

import pickle

import pytest
from helpers import RELEASED, table

import retro
from retro import algol, tracefile
from retro.replay import replay
from retro.views import terminal
from retro.views.studies import digits_sections, fingerprint_sections, methods_section

STORED = RELEASED / "5372c14"
MACHINES = "kdf9 kdf9-manual icl1900 cdc3300 binary32 binary64 p24-floor p113-nearest-even p20-stochastic"


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((STORED / "objects.pickle").read_bytes())


@pytest.mark.parametrize("name", MACHINES.split())
def test_pickled_numbers(stored, name):
    ctx, number, ratio, matrix, array = stored[name].values()
    assert (ctx.name, type(number), number.as_integer_ratio()) == (name, ctx.mpf, ratio)
    assert (matrix * 2)[1] == number * 2 and (array is None or (array * 2)[1] == number * 2)


def test_pickled_cases_replay_as_they_did(stored):
    for old in [stored["replay"], *stored["file replays"]]:
        new = replay(old.case, with_binary64=False)
        assert new.results == old.results
        assert [each.verdict for each in new.figures] == [each.verdict for each in old.figures]


def test_pickled_problems_bind(stored):
    recipes = [recipe for paper in stored["papers"] for case in paper.cases for recipe in case.recipes]
    for problem in [stored["typed"], *stored["problems"].values(), *(recipe.problem for recipe in recipes)]:
        start = [retro.binary64.mpf(value) for value in problem.start]
        assert len(problem.bind(retro.binary64)(start)) == len(start)


def test_pickled_results(stored):
    assert stored["checked"].success and stored["checked"].details["error"] < 1e-6
    assert stored["path"].details["folds"] == 2
    assert not stored["unsolved"].success and "budget spent" in stored["unsolved"].message
    assert stored["root"]["success"] and f"{stored['root'].x[0]:.5f}" == "1.41421"
    assert stored["trace"].result == tracefile.read(STORED / "trace-of-iterates.jsonl").result
    assert stored["difference"].facts()["kdf9"] == "1.500000000003638" and stored["parting"].first_difference
    assert isinstance(stored["fault"], retro.MachineOverflow) and "2x" in str(stored["error"])
    assert stored["function"]([1, 2]) == 3 and stored["arithmetic"].name == "kdf9"


def test_pickled_studies_are_shown(stored, capsys):
    terminal.show(*digits_sections(stored["digits"], 2), *fingerprint_sections(stored["fingerprint"]))
    terminal.show(methods_section(stored["contest"]))
    shown = capsys.readouterr().out
    assert all(part in shown for part in ("4.729e-10", "p39-nearest-even", "newton"))


def test_pickled_algol(stored):
    again = stored["listing"].run(retro.kdf9)
    assert (again.output, again.values) == (stored["outcome"].output, stored["outcome"].values)
    for failure in (stored["failure"], stored["outcome"].failure):
        assert isinstance(failure, algol.Failure)
        assert (str(failure), failure.kind, failure.number) == (
            str(again.failure),
            again.failure.kind,
            again.failure.number,
        )
        assert (failure.line, failure.report) == (1, again.failure.report)
    assert isinstance(stored["slip"], algol.ListingError) and "line 1" in str(stored["slip"])
    assert stored["returned"].value == 6 and stored["returned"]["a"][0] == 3
    first = algol.procedure("real procedure first(a); array a; first := a[0]")
    assert first(stored["algol array"]).value == 1


def test_the_keys_that_it_added_to_problem_files(retro_cli):
    assert retro_cli("compare", STORED / "problem.toml", "--csv", "figures.csv").status == 0
    for new, old in zip(table("figures.csv"), table(STORED / "figures.csv"), strict=True):
        assert all(new[column] == old[column] for column in old if column != "note")


@pytest.mark.parametrize(
    ("name", "case"), [("trace-of-iterates.jsonl", "iterates"), ("trace-of-listing.jsonl", "listing")]
)
def test_traces(retro_cli, tmp_path, name, case):
    retro_cli("compare", STORED / "problem.toml", case, "--save-traces", "new")
    (new,) = (tmp_path / "new").rglob("*.jsonl")
    assert "The traces are identical" in retro_cli("diff", STORED / name, new).out
