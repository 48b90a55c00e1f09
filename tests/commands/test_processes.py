"""Every command, started as users start it. .ci/run repeats these on a wheel installed outside the clone."""

import os

import pytest

from retro.__main__ import COMMANDS

SPELLINGS = ["python -m retro.", "retro "]
# For each command, a quick call and something that it must print.
CALLS = {
    "compare": ("case9", "4.729e-10"),
    "solve": ('"x^2 = 2" --x0 1', "1.41421"),
    "algol": ("examples/recurrence.a60", "0.367879"),
    "fortran": ("examples/wobble.f", "411A28B6"),
    "study": ("digits case9 --members 2 --jobs 2", "4.919"),
    "diff": ("case9 kdf9 p39-nearest-even", "First operation that differs"),
    "machines": ("kdf9 0.7", "characteristic"),
    "traces": ("show traces/sen1972/case2-broyden.jsonl", "-8.43481"),
    "benchmark": ("replays", "binary64"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("command", COMMANDS)
def test_a_call_and_a_wrong_call(shell, spelling, command):
    words, expected = CALLS[command]
    outcome = shell(f"{spelling}{command} {words}")
    assert (outcome.status, outcome.err) == (0, "") and expected in outcome.out
    assert shell(f"{spelling}{command} {words} --no-such-flag").refused("no-such-flag")


def test_the_package_itself_is_a_command(shell):
    assert all(command in shell("python -m retro").out for command in COMMANDS)


def test_a_failure_has_status_1(shell):
    assert shell('python -m retro.solve "x^2 + 1" --x0 1').status == 1


@pytest.mark.slow
def test_the_examples_in_the_help_of_solve(shell):
    examples = shell("python -m retro.solve --help").out.partition("examples:\n")[2].splitlines()
    assert len(examples) > 3 and [line for line in examples if shell(line).status] == []


def test_a_page_is_written_with_its_style_and_plots(shell, tmp_path):
    assert shell("retro compare case9 --html report.html").status == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("color-scheme", "image/svg+xml", "4.729e-10"))


@pytest.mark.parametrize("tool", ["cProfile -o profile.out", "pdb -c continue -c quit"])
def test_a_command_under_a_profiler_or_a_debugger(shell, tool):
    outcome = shell(f'python -m {tool} -m retro.solve "x^2 = 2" --x0 1')
    assert (outcome.status, outcome.err) == (0, "") and "1.41421" in outcome.out


@pytest.mark.skipif("RETRO_TEST_INSTALLED" not in os.environ, reason="only a wheel holds its own examples")
def test_an_example_is_found_outside_the_clone(shell):
    outcome = shell("mkdir elsewhere && cd elsewhere && retro solve examples/buffer.toml")
    assert outcome.status == 0 and "193" in outcome.out
