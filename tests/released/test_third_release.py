"""What the third release, 52bd005, stored still opens. tests/studies has the test of its journal."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from helpers import RELEASED, exact, table

import retro
from algol_ports import Exit
from retro import algol, fortran, tracefile
from retro.machines import context_for
from retro.replay import replay
from retro.solving import solve_checked
from retro.solving.proof import Theorem, prove
from retro.solving.roots import Unproved
from retro.views import terminal
from retro.views.benchmark import benchmark_sections
from retro.views.export import html_page
from retro.views.report import report
from retro.views.studies import digits_sections, fingerprint_sections, methods_section

STORED = RELEASED / "52bd005"
MACHINES = """
    kdf9 kdf9-manual kdf9-npl icl1900 icl1900-rounded cdc3300 cdc3300-rounded cdc6600 cdc6600-unrounded
    ibm360 ibm360-long binary32 binary64 p24-floor p113-nearest-even p20-stochastic
"""
TRACES = ["iterates", "algol", "fortran"]  # each is named after its case in problem.toml


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((STORED / "objects.pickle").read_bytes())


def verdicts_of(replayed):
    return [figure.verdict for figure in replayed.figures]


def facts_of(failure):
    return str(failure), failure.kind, failure.number, failure.line, failure.file, failure.calls, failure.report


@pytest.mark.parametrize("name", MACHINES.split())
def test_pickled_numbers(stored, name):
    ctx, number, ratio, matrix, array = stored[name].values()
    assert (ctx.name, type(number), number.as_integer_ratio()) == (name, ctx.mpf, ratio)
    assert (matrix * 2)[1] == number * 2 and (array is None or (array * 2)[1] == number * 2)


@pytest.mark.parametrize("name", ["kdf9", "cdc6600"])
def test_pickled_numbers_keep_their_compiler(stored, name):
    ctx, number, ratio, matrix, array = stored["in fortran"][name].values()
    assert ctx is context_for(name, "fortran") and number.as_integer_ratio() == ratio
    assert number == matrix[1] == array[1] == ctx.sqrt(2) / 3


def test_pickled_numbers_beyond_the_range_of_floats(stored):
    number, array = stored["beyond floats"].values()
    assert number == array[1] == retro.cdc6600.mpf("1e320")


def test_pickled_errors_and_functions(stored):
    overflow, underflow, domain = stored["faults"]
    assert isinstance(overflow, retro.MachineOverflow) and str(overflow) == "overflow in 1e+70 * 1e+70 on ibm360"
    assert isinstance(underflow, retro.MachineUnderflow) and isinstance(domain, retro.DomainError)
    assert "1 + 2x" in str(stored["error"])
    assert stored["function"](2) == retro.ibm360.sqrt(2)


def test_pickled_cases_replay_as_they_did(stored):
    for old in stored["replays"]:
        new = replay(old.case, with_binary64=False)
        assert new.results == old.results
        assert verdicts_of(new) == verdicts_of(old)


def test_pickled_replays_make_a_report(stored):
    source = stored["file"]
    page = html_page("Report", report([source], stored["replays"][: len(source.cases)]))
    assert all(part in page for part in ("1.931852", "does not give its tolerance", "inreal", "DOUBLE PRECISION"))


def test_pickled_tests_of_machines_replay(stored):
    wichmann, numal = (replay(paper.cases[0], with_binary64=False) for paper in stored["papers"])
    assert (verdicts_of(wichmann).count("equal"), verdicts_of(numal).count("equal")) == (5, 4)


def test_pickled_problems_bind(stored):
    for problem in stored["problems"].values():
        start = [retro.binary64.mpf(value) for value in problem.start]
        assert len(problem.bind(retro.binary64)(start)) == len(start)


@pytest.mark.parametrize(
    ("name", "kind", "is_proved"),
    [
        ("proved", Exit.CONVERGED, True),
        ("multiple", Exit.CONVERGED, False),
        ("far", Exit.FAR_FROM_ROOT, False),
        ("rootless", Exit.NO_ROOT_NEAR, False),
        ("path", Exit.SOLVED, True),
    ],
)
def test_pickled_recipes_are_solved_as_they_were(stored, name, kind, is_proved):
    recipe, old = stored["checked"][name]
    new = solve_checked(recipe, retro.kdf9)
    assert (old.ending.kind, old.details["proved"]) == (kind, is_proved)
    assert (new.x, new.nfev, new.success, new.ending.kind) == (old.x, old.nfev, old.success, kind)
    assert set(old.details) <= set(new.details)


def test_pickled_results(stored):
    solution = stored["solution"]
    assert solve_checked(solution.recipe, solution.ctx).x == solution.result.x
    assert stored["port"].ending.kind is Exit.STALLED and f"{stored['port'].x[0]:.4f}" == "1.4142"
    root = stored["root"]
    assert root["status"] == 1 and root.details["proved"] and np.allclose(root.x @ root.x, [[5, 4], [4, 5]])
    assert "multiple root" in stored["unproved root"].details["why_not_proved"]


def test_pickled_roots_and_proofs(stored):
    proved, multiple = stored["roots"].values()
    proof = stored["proof"]
    assert (proved.unproved, multiple.unproved, proof.theorem) == (None, Unproved.MULTIPLE, Theorem.INTERVAL_NEWTON)
    assert multiple.box[0].holds_zero and proved.distance([exact(retro.kdf9.sqrt(2))]) < 1e-11
    for each in (proved, proof, prove(stored["typed"], None, ["1.4"])):
        (side,) = each.box
        assert side.low**2 < 2 < side.high**2
        assert float(each.errors([Fraction(1)])[0]) == pytest.approx(0.414, abs=0.001)


def test_pickled_differences(stored):
    difference = stored["difference"]
    assert (difference.file, difference.line, difference.machines) == ("inverse.f", 2, ("ibm360", "binary32"))
    assert "1.0 / 3.0" in str(difference)
    assert (stored["parting"].first_difference, stored["parting"].first_decision) == (1, 82)


def test_pickled_studies_are_shown(stored, capsys):
    for sections, part in [
        (digits_sections(stored["digits"], 2), "0.166666666666667"),
        (fingerprint_sections(stored["fingerprint"]), "ibm360"),
        ([methods_section(stored["contest"])], "newton"),
        (benchmark_sections(stored["benchmark"]), "mpmath at 39 bits"),
    ]:
        terminal.show(*sections)
        assert part in capsys.readouterr().out


def test_pickled_parts_of_a_summary(stored):
    """That release could not pickle the Summary of s-choice itself."""
    effects, performance, endings = stored["s-choice"].values()
    assert [effect.machine for effect in effects] == ["kdf9"] * 3
    assert (performance.machine, performance.converged, performance.median_evaluations) == ("kdf9", 1, 59)
    assert endings.runs == endings.as_json()["converged"] == 1


@pytest.mark.parametrize(
    ("name", "language", "machine", "data", "file"),
    [("algol", algol, "kdf9", "3; 0;", "inverse.a60"), ("fortran", fortran, "ibm360", "   3.\n   0.\n", "inverse.f")],
    ids=["algol", "fortran"],
)
def test_pickled_listings_run_without_their_files(stored, name, language, machine, data, file):
    listing, old, slip, returned = stored[name].values()
    new = listing.run(machine, data)
    assert (new.output, new.values, new.warnings) == (old.output, old.values, old.warnings)
    assert isinstance(old.failure, language.Failure) and old.failure.file == file
    assert facts_of(new.failure) == facts_of(old.failure)
    assert isinstance(slip, language.ListingError) and "line 1" in str(slip)
    assert returned.value == 6 and returned["a"] == [6, 4]


def test_a_pickled_algol_array_keeps_its_bounds(stored):
    first = algol.procedure("real procedure first(a); array a; first := a[0]")
    assert first(stored["algol array"]).value == 3


def test_the_keys_that_it_added_to_problem_files(retro_cli):
    assert retro_cli("compare", STORED / "problem.toml", "--csv", "figures.csv").status == 0
    for new, old in zip(table("figures.csv"), table(STORED / "figures.csv"), strict=True):
        if old["verdict"] == "equal":  # the other has the file's own doubt for its note
            del old["note"]
        assert {column: new[column] for column in old} == old


@pytest.mark.parametrize("case", TRACES)
def test_traces(retro_cli, tmp_path, stored, case):
    old = STORED / f"trace-of-{case}.jsonl"
    assert tracefile.read(old).result == stored["traces"][case].result
    assert f"problem {case}" in retro_cli("traces", "show", old).out
    retro_cli("compare", STORED / "problem.toml", case, "--save-traces", "new")
    (new,) = (tmp_path / "new").rglob("*.jsonl")
    assert "The traces are identical" in retro_cli("diff", old, new).out
