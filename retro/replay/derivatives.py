"""The warnings about a case's derivatives: that one seems wrong, or that a method cannot take them."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Context
from fractions import Fraction
from itertools import count, islice

from algol_ports import Result

from ..expressions.derivative_check import Slip, find_slips
from ..expressions.evaluation import Equations
from ..support.errors import shorten
from .cases import Case
from .runnable import Recipe

MOST_SLIPS = 10  # that are reported for one case
LEAST_DIGITS = 6
UNKNOWNS_SHOWN = 6


def derivative_warnings(case: Case) -> list[str]:
    """What a user should be told of a case's derivatives. The case is named if its file lists cases."""
    where = "" if case.name == case.source else f"{case.label}: "
    return [where + warning for warning in warnings_about(case.equation_recipes)]


def add_warnings(case: Case, results: Iterable[Result]) -> None:
    """Put a case's warnings in its results, where a listing's are, so that `warnings_of` finds both."""
    if warnings := derivative_warnings(case):
        for result in results:
            result.details["warnings"] = warnings


def warnings_about(recipes: Sequence[Recipe]) -> Iterator[str]:
    """The warnings for the runs of one case, which share their equations and derivatives."""
    if not recipes or not recipes[0].derivatives:
        return
    first = next((recipe for recipe in recipes if recipe.uses_derivatives), recipes[0])
    assert first.derivatives and isinstance(first.problem.bind, Equations)
    g = first.settings_in_use.get("g", 1)  # a method that follows no path holds the parameter at 1
    slips = find_slips(first.problem.bind, first.derivatives, first.problem.start, str(g))
    for slip in islice(slips, MOST_SLIPS):
        yield slip_warning(first, first.derivatives.texts[slip.row][slip.column], slip)
    if next(slips, None):
        yield "more of the derivatives disagree with differences"
    if others := dict.fromkeys(recipe.method for recipe in recipes if not recipe.uses_derivatives):
        yield f"the derivatives are not used by {', '.join(others)}; only newton, cullop and the 1965 methods take them"


def slip_warning(recipe: Recipe, text: str, slip: Slip) -> str:
    place = [f"{name} = {decimals(Fraction(value))}" for name, value in zip(recipe.unknowns, slip.point.x)]
    if len(place) > UNKNOWNS_SHOWN:
        place[UNKNOWNS_SHOWN:] = ["..."]
    if recipe.problem.has_parameter:
        place.append(f"{recipe.statement.parameter} = {decimals(Fraction(slip.point.g))}")
    digits = next(n for n in count(LEAST_DIGITS) if decimals(slip.typed, n) != decimals(slip.difference, n))
    return (
        f"the derivative in row {slip.row + 1} by {recipe.unknowns[slip.column]}, {shorten(text)}, disagrees with "
        f"differences: at {', '.join(place)} it is {decimals(slip.typed, digits)}, "
        f"and they give {decimals(slip.difference, digits)}"
    )


def decimals(value: Fraction, digits: int = LEAST_DIGITS) -> str:
    """A value of any size to so many digits, without last zeros."""
    rounding = Context(prec=digits)
    number = rounding.normalize(rounding.divide(value.numerator, value.denominator))
    return f"{number:f}" if -5 < number.adjusted() < digits else f"{number:e}"
