"""Each figure's verdict, note and companions."""

from fractions import Fraction

from helpers import case

from retro.replay import problemfile
from retro.replay.verdicts import replay, rounds_to


def figures(run, top="", name=None, **options):
    text = f'format = 1\nequations = ["x^2 - 2"]\nstart = [1]\n{top}\n[[runs]]\n{run}'
    return replay(problemfile.parse(text, "paper").cases[0], name, **options).figures


def note(*arguments, **options):
    return figures(*arguments, **options)[0].note


def test_half_a_unit_is_still_equal():
    assert rounds_to(Fraction("1.25"), "1.2") and not rounds_to(Fraction("1.2500001"), "1.2")


def test_a_difference_gets_the_nearest_cause_that_is_known():
    assert note("published.x = 9") == "The cause is not known."
    assert note("published.x = 9\nmax_evaluations = 1").startswith("The run ended: budget spent")
    assert note("published.x = 9", 'doubt = "Doubt."') == "Doubt."
    assert note('published.x = { value = 9, note = "Own." }', 'doubt = "Doubt."') == "Own."
    assert note("published.x = 9", name="icl1900") == "The paper's machine is kdf9, not icl1900."


def test_the_notes_of_equal_figures():
    equal = 'note = "Own."\npublished.N1 = '
    assert [note(equal + "1"), note(equal + "1", name="icl1900"), note(equal + '"1*"', name="icl1900")] == [
        "Own.",
        "",
        "Own.",
    ]
    assert "chosen to fit" in note("fitted = true\n" + equal + "1")


def test_a_count_that_the_runs_own_limit_dictates_is_fitted():
    def verdicts(run):
        return [figure.verdict for figure in figures(f'method = "newton"\n{run}')]

    # Newton's iterates are 3/2, 17/12, 577/408 and 665857/470832, which is the first with a residual below 1e-6.
    assert verdicts('max_iterations = 2\npublished = { I = 2, x = "1.417" }') == ["fitted", "equal"]
    assert verdicts("max_evaluations = 3\npublished.evaluations = 3") == ["fitted"]
    assert verdicts("max_iterations = 2\npublished.I = 3") == ["differs"]
    assert verdicts("max_iterations = 4\ntolerance = 1e-6\npublished.I = 4") == ["equal"]
    assert "is an input" in note("max_iterations = 2\npublished.I = 2")


def test_binary64_stands_beside_unless_it_is_not_wanted():
    exact = "tolerance = 1e-15\npublished.x = 1"
    assert abs(figures(exact)[0].binary64 - 2**0.5) < 1e-15 and figures(exact, with_binary64=False)[0].binary64 is None


def test_the_seed_reaches_a_stochastic_machine():
    values = [figures("published.Nm = 1", name="p30-stochastic", seed=seed)[0].replayed for seed in (1, 1, 2)]
    assert values[0] == values[1] != values[2]


def test_a_lost_figure_has_its_value_alongside_and_a_wrong_r_is_caught():
    (figure,) = figures('published.N1 = { value = 1, lost = "Gone." }')
    assert (figure.replayed, figure.alongside, figure.binary64) == (None, 1, None)
    text = 'format = 1\nlost = "Gone."\n[[runs]]\npublished = { N1 = 1, Nm = "0.001", m = 10, R = "0.5" }'
    assert replay(problemfile.parse(text, "paper").cases[0]).figures[-1].note == "Gone. R does not agree with (8.1)."
    assert replay(case("broyden1965", "case4")).figures[3].note.endswith("R agrees with (8.1).")
