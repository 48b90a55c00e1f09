"""Trace files, and finding where two runs part."""

import json

import pytest
from helpers import ROOT

import retro
from retro import tracefile
from retro.divergence import count_operations, first_difference
from retro.replay.stored_traces import fresh_trace, mismatch, published_runs

TRACES = ROOT / "traces"
SAMPLE = TRACES / "broyden1965" / "case9-method1-reducing-full.jsonl"


@pytest.mark.parametrize(("case", "recipe"), published_runs(), ids=lambda item: getattr(item, "label", item.name))
def test_every_stored_trace_replays_bit_for_bit(case, recipe):
    fresh = fresh_trace(case, recipe)
    stored = tracefile.read(TRACES / fresh.relative_path)
    assert (mismatch(stored, fresh), stored.header) == ("", fresh.header)


def test_no_stored_trace_is_an_orphan():
    assert len(list(TRACES.glob("*/*"))) == len(published_runs())


def test_a_mismatch_is_found():
    stored, other = tracefile.read(SAMPLE), tracefile.read(SAMPLE)
    other.result.trace[6]["x"][0] += retro.kdf9.eps
    assert mismatch(stored, other) == "step 7 differs"


def test_a_version_1_trace_still_opens():
    """This file is frozen: `traces write` does not touch it."""
    result = tracefile.read(ROOT / "tests" / "data" / "released" / "trace-version-1.jsonl").result
    assert (result.nfev, retro.kdf9.write(result.trace[-1]["norm"], "-d.ddde+nd")) == (39, "2.547e-10")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[: len(text) // 2], "truncated"),
        (lambda text: text[:40], "truncated"),
        (lambda text: "".join(text.splitlines(True)[:-1]), "truncated"),
        (lambda text: text.replace(text.splitlines(True)[5], ""), "truncated or altered"),
        (lambda text: text.replace('"24.2', '"24.3', 1), "line 2"),
        (lambda text: text.replace('"nfev":3', '"nfev":{', 1), "damaged"),
        (lambda text: text.replace('"iteration"', '"ITERATION"'), "event 'ITERATION' is unknown"),
        (lambda text: text.replace('"version":1', '"version":2'), "version 2"),
        (lambda text: text.replace('"kdf9"', '"eniac"'), "unknown machine"),
        (lambda text: '{"a": 1}\n', "not a retro trace"),
        (lambda text: "[" * 100_000, "not a retro trace"),
        (lambda text: "", "not a retro trace"),
    ],
)
def test_a_damaged_or_foreign_file_is_named_as_such(retro_cli, tmp_path, damage, cause):
    (tmp_path / "t.jsonl").write_text(damage(SAMPLE.read_text()))
    assert retro_cli("diff", "t.jsonl", SAMPLE).refused(cause)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_a_resaved_trace_is_the_same(tmp_path, encoding):
    (tmp_path / "t.jsonl").write_text(SAMPLE.read_text(), encoding=encoding, newline="\r\n")
    assert tracefile.read(tmp_path / "t.jsonl") == tracefile.read(SAMPLE)


@pytest.mark.parametrize("machine", ["p113-floor", "p20-stochastic"])
def test_solve_saves_traces_that_diff_reads(retro_cli, tmp_path, machine):
    retro_cli("solve", "x^2-2", "--x0", "1", "--machine", machine, "--seed", "4", "--save-trace", "a.jsonl")
    assert json.loads((tmp_path / "a.jsonl").read_text().splitlines()[0])["machine"] == machine
    assert "identical" in retro_cli("diff", "a.jsonl", "a.jsonl").out
    assert "1.41421" in retro_cli("traces", "show", "a.jsonl").out


def test_diff_of_a_case_and_of_its_traces_agree(retro_cli):
    retro_cli("compare", "case9", "--machine", "p24-floor", "--save-traces", ".")
    by_case = retro_cli("diff", "case9", "kdf9", "p24-floor", "--json").json
    by_file = retro_cli("diff", SAMPLE, SAMPLE.relative_to(TRACES), "--json").json
    assert by_case | {"first_operation": None} == by_file
    assert 1 == by_case["first_difference"] < by_case["first_decision"]
    assert by_case["distances"][0] == pytest.approx(1.2 - round(1.2 * 2**23) / 2**23, rel=1e-3, abs=1e-7)


def test_diff_refuses_wrong_calls(retro_cli):
    assert retro_cli("diff", "case9", "kdf9").refused("two machines")
    assert retro_cli("diff", "case1", "kdf9", "binary64", "--source", "broyden1965").refused("never published")
    assert retro_cli("diff", "case9", "kdf9", "binary64", "--run", "basic").refused("basic-reducing")


def program(ctx):
    x = ctx.mpf(3) * 4 / 12
    tie = x + ctx.mpf(2.0**-39)  # KDF9 goes up, ties-to-even goes down
    return ctx.sqrt(tie * tie)


def test_the_first_operation_that_differs():
    found = first_difference(program, "kdf9", "p39-nearest-even")
    assert (found.operation, found.operands, found.results) == ("add", (1, 2.0**-39), (1 + 2.0**-38, 1))
    assert found.source.startswith("tie = x + ") and found.file == __file__
    assert first_difference(lambda ctx: ctx.one / 4, retro.kdf9, retro.cdc3300) is None


def test_a_fault_on_one_machine_is_a_difference():
    for pair in (["kdf9", "binary64"], ["binary64", "kdf9"]):
        found = first_difference(lambda ctx: ctx.mpf(2.0**100) * 2.0**100, *pair)
        assert isinstance(found.results[pair.index("kdf9")], retro.MachineOverflow)


def test_operations_are_counted_on_a_twin_of_the_machine():
    addition = retro.kdf9.mpf.__add__
    assert count_operations(program, "kdf9") == {"multiply": 2, "divide": 1, "add": 1, "sqrt": 1}
    assert count_operations(lambda ctx: ctx.array([1, 2, 3]) * 2, "kdf9") == {"multiply": 3}
    assert retro.kdf9.mpf.__add__ is addition and retro.kdf9.watcher is None
