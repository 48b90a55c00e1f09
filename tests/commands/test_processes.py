"""Every command, started as users start it. .ci/run has the slow tests use a wheel installed outside the clone."""

import os
import runpy
import shlex
import sys

import pytest
from helpers import Outcome

from retro.__main__ import COMMANDS

# For each command, a quick call and something that it must print.
CALLS = {
    "compare": ("case9", "4.729e-10"),
    "solve": ('"x^2 = 2" --x0 1', "1.41421"),
    "algol": ("examples/recurrence.a60", "0.367879"),
    "fortran": ("examples/wobble.f", "411A28B6"),
    "study": ("digits case9 --members 2", "4.919"),
    "diff": ("case9 kdf9 p39-nearest-even", "First operation that differs"),
    "machines": ("kdf9 0.7", "characteristic"),
    "traces": ("show traces/sen1972/case2-broyden.jsonl", "-8.43481"),
    "benchmark": ("replays", "binary64"),
}


@pytest.mark.parametrize("spelling", ["python -m retro.", pytest.param("retro ", marks=pytest.mark.slow)])
@pytest.mark.parametrize("command", COMMANDS)
def test_a_call(shell, spelling, command):
    words, expected = CALLS[command]
    outcome = shell(f"{spelling}{command} {words}")
    assert (outcome.status, outcome.err) == (0, "") and expected in outcome.out


@pytest.mark.parametrize("spelling", ["python -m retro.", "retro "])
def test_a_wrong_call(shell, spelling):
    assert shell(f"{spelling}machines --no-such-flag").refused("no-such-flag")


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
@pytest.mark.parametrize("command", COMMANDS)
def test_each_module_exits_with_the_status_of_a_wrong_call(command, monkeypatch, capsys):
    """runpy does in this process what `python -m` does."""
    monkeypatch.setattr(sys, "argv", [command, *shlex.split(CALLS[command][0]), "--no-such-flag"])
    with pytest.raises(SystemExit) as ending:
        runpy.run_module(f"retro.{command}", run_name="__main__")
    assert Outcome(ending.value.code, *capsys.readouterr()).refused("no-such-flag")


def test_the_package_itself_is_a_command(shell):
    shown = shell("python -m retro").out
    assert all(command in shown for command in COMMANDS)


def test_a_failure_has_status_1(shell):
    assert shell('python -m retro.solve "x^2 + 1" --x0 1').status == 1


@pytest.mark.slow
def test_the_examples_in_the_help_of_solve(shell, retro_cli):
    """A shell splits each line into words, which is all that it could get wrong. They then run in this process."""
    examples = shell("python -m retro.solve --help").out.partition("examples:\n")[2].splitlines()
    assert len(examples) > 3
    for line in examples:
        words = shell(f"printf '%s\\n' {line}").out.splitlines()
        assert words[:3] == ["python", "-m", "retro.solve"] and retro_cli("solve", *words[3:]).status == 0, line


@pytest.mark.slow
def test_a_page_is_written_with_its_style_and_plots(shell, tmp_path):
    assert shell("retro compare case9 --html report.html").status == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("color-scheme", "image/svg+xml", "4.729e-10"))


@pytest.mark.parametrize("tool", ["cProfile -o profile.out", "pdb -c continue -c quit"])
def test_a_command_under_a_profiler_or_a_debugger(shell, tool):
    outcome = shell(f'python -m {tool} -m retro.solve "x^2 = 2" --x0 1')
    assert (outcome.status, outcome.err) == (0, "") and "1.41421" in outcome.out


@pytest.mark.slow
@pytest.mark.skipif("RETRO_TEST_INSTALLED" not in os.environ, reason="only a wheel holds its own examples")
def test_an_example_is_found_outside_the_clone(shell):
    outcome = shell("mkdir elsewhere && cd elsewhere && retro solve examples/buffer.toml")
    assert outcome.status == 0 and "193" in outcome.out


def test_a_listing_and_its_printout(shell):
    outcome = shell("retro compare examples/update.f --printed examples/update.printed --strict")
    assert (outcome.status, outcome.err) == (0, "") and "reproduced on ibm360" in outcome.out
