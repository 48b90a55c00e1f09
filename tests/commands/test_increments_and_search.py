"""A list for h, and search none, from the command line, a problem file and retro.root."""

import numpy as np
import pytest

import retro
from retro import tracefile

SOLVE = ["solve", "x*y = 2", "y = 2*x", "--x0", "2,4"]
FILE = 'format = 1\nequations = ["x*y = 2", "y = 2*x"]\nstart = [2, 4]\n[[runs]]\n'
MOVED_STARTS = [[2.25, 4], [2, -4]]  # by h = (0.25, -8)


def differenced_at(trace):
    return [[float(value) for value in step["x"]] for step in trace if step["event"] == "evaluation"][1:3]


@pytest.mark.parametrize("words", [["0.25,-8"], ["0.25, -8"], ["0.25,", "-8"], ["0.25", "-8"], ["[2.5e-1, −8]"]])
def test_a_typed_list(retro_cli, words):
    outcome = retro_cli(*SOLVE, "--h", *words, "--trace", "--json")
    assert differenced_at(outcome.json["trace"]) == MOVED_STARTS


@pytest.mark.parametrize("method", ["method1", "newton,ward", "all"])
@pytest.mark.parametrize(
    "h, cause",
    [
        ("-0.1,0.2,0.3", "h: the list has 3 values for 2 unknowns"),
        ("0.1,0", "2 values for 2 unknowns, and value 2 is zero"),
        ("[]", "empty, with 0 values for 2 unknowns"),
        ("[[1,2],[3,4]]", "nested, with 2 values for 2 unknowns"),
        ("0,001", "write a decimal point"),
        ("1,05", "write a decimal point"),
        ("0.1,a", "'a' is not a number"),
    ],
)
def test_a_wrong_list_is_a_wrong_call(retro_cli, method, h, cause):
    assert retro_cli(*SOLVE, "--method", method, "--h", h).refused(cause)


def test_the_parameter_has_no_increment(retro_cli):
    words = ["solve", "x = g", "y = 2*x", "--x0", "0,0", "--parameter", "g", "--h"]
    assert retro_cli(*words, "0.1,0.2").status == 0
    assert retro_cli(*words, "0.1,0.2,0.3").refused("parameter takes none")


@pytest.mark.parametrize(
    "h, cause",
    [
        ("[1, 2, 3]", "has 3 values for 2"),
        ("[]", "is empty"),
        ("[[1], [2]]", "is nested"),
        ("[0.0, 1]", "has 2 values for 2 unknowns, and value 1 is zero"),
    ],
)
def test_a_wrong_list_in_a_file_is_located(retro_cli, tmp_path, h, cause):
    (tmp_path / "mine.toml").write_text(f"{FILE}[[runs]]\nh = {h}")
    assert retro_cli("compare", "mine.toml").refused(f"mine.toml: run 2: h: the list {cause}")


def test_a_file_gives_its_trace_and_its_page(retro_cli, tmp_path):
    (tmp_path / "mine.toml").write_text(f'{FILE}h = [0.25, "-8"]\nsearch = "none"')
    assert retro_cli("solve", "mine.toml", "--save-trace", "mine.jsonl", "--html", "mine.html").status == 0
    trace = tracefile.read(tmp_path / "mine.jsonl")
    assert (trace.header["run"], trace.header["settings"]["h"]) == ("method1-none", ["0.25", "-8"])
    assert differenced_at(trace.result.trace) == MOVED_STARTS
    page = (tmp_path / "mine.html").read_text()
    assert "search=none, h=(0.25, -8)" in page and "there is no line search" in page and "reducing" not in page


def test_wards_steps_are_shown_stored_and_compared(retro_cli):
    for name, h in [("list.jsonl", "0.25,8"), ("one.jsonl", "0.25")]:
        retro_cli(*SOLVE, "--method", "ward", "--h", h, "--save-trace", name)
    assert "(0.25, 8)" in retro_cli("traces", "show", "list.jsonl").out
    assert "h = (0.25, 8)" in retro_cli("diff", "list.jsonl", "one.jsonl").out


@pytest.mark.parametrize(
    "h", [[0.25, -8], ("0.25", "-8"), np.array([0.25, -8]), retro.kdf9.array([0.25, -8]), "0.25, -8"], ids=type
)
def test_root_takes_a_list(h):
    result = retro.root(lambda x: [x[0] * x[1] - 2, x[1] - 2 * x[0]], [2, 4], options={"h": h, "search": "none"})
    assert result.success and differenced_at(result.trace) == MOVED_STARTS


def test_root_refuses_a_wrong_list():
    with pytest.raises(ValueError, match="3 values for 2 unknowns"):
        retro.root(lambda x: x, [2, 4], options={"h": np.ones(3)})
