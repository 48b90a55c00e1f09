"""A method on equations and a listing serve through one interface."""

import json

import pytest

import retro
from algol_ports import Exit
from retro.replay import Verdict, problemfile, replay, tally
from retro.support.errors import InputError

PAPER = """
format = 1

[[cases]]
equations = "x^2 = 4"
start = 1
runs = [{ method = "newton", published = { x = "2.000" } }]

[[cases]]
program = "p.a60"
runs = [{ published = ["0.5", "7"] }]
"""


@pytest.fixture
def cases_with(tmp_path):
    def cases(listing):
        (tmp_path / "p.a60").write_text(listing, encoding="utf-8")
        return problemfile.parse(PAPER, "paper", folder=tmp_path).cases

    return cases


def test_only_equations_can_be_given_to_another_method(cases_with):
    equations, listing = cases_with("begin outreal(1, 0.5) end")
    assert equations.equation_recipes == list(equations.recipes)
    assert listing.equation_recipes == []


@pytest.mark.parametrize(
    ("statement", "kind"),
    [("outreal(1, 0.5)", Exit.FINISHED), ("outreal(1, 1 / 0)", Exit.FAULT), ("outreal(1, 1₁₀60)", Exit.NOT_STARTED)],
)
def test_a_listing_says_how_it_ended(cases_with, statement, kind):
    (recipe,) = cases_with(f"begin {statement} end")[1].recipes
    result = recipe.run(retro.kdf9)
    assert (result.ending.kind, result.success) == (kind, kind is Exit.FINISHED)


def test_a_literal_that_the_machine_cannot_hold_may_be_refused(cases_with):
    (recipe,) = cases_with("begin outreal(1, 1₁₀60) end")[1].recipes
    with pytest.raises(InputError, match="line 1"):
        recipe.run_or_refuse(retro.kdf9)


def test_verdicts_equal_and_print_as_their_strings(cases_with):
    replays = [replay(case) for case in cases_with("begin outreal(1, 0.5); outreal(1, 6) end")]
    assert repr(tally(replays)) == "Counter({'equal': 2, 'differs': 1})"
    assert json.dumps(list(Verdict)) == '["equal", "fitted", "differs", "not-replayable"]'


@pytest.mark.parametrize("key", ["problem", "suggestion", "headline", "path_axes", "rivals", "tests_machine"])
def test_the_keys_of_the_built_in_papers_are_unknown_in_a_users_file(key):
    with pytest.raises(InputError, match=f"unknown key '{key}'"):
        problemfile.parse(f'format = 1\n{key} = "x"', "paper")
