"""Which of the digits that a listing prints are rounding noise? No printout is needed."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import ceil, log, sqrt
from pathlib import PurePath
from statistics import mean

from ..machines import machine
from ..printouts.numerals import Numeral
from ..printouts.pairing import partners_in
from ..printouts.writing import Writing, writing_if_possible, writing_of
from ..replay.listings import ListingRecipe
from ..replay.printed_listing import steps_for_controls
from ..replay.verdicts import as_statistic
from ..support.errors import InputError
from ..support.magnitudes import logarithm
from ..support.parallel import Progress, in_order
from .digits import MEMBERS, Digits, wider
from .doubles import double_beside
from .fingerprint import Arithmetic


@dataclass(frozen=True)
class ListingDigits:
    machine: str
    writing: Writing  # on that machine
    digits: dict[Numeral, Digits]  # for each figure
    members: int
    failed_members: int


def writing_on(arithmetic: Arithmetic, recipe: ListingRecipe, model: str) -> Writing:
    program = recipe.listing.with_double(double_beside(arithmetic.name, recipe, model))
    return writing_if_possible(program, machine(arithmetic.name, arithmetic.seed), recipe.data, recipe.max_steps)


def values_on(
    arithmetic: Arithmetic, recipe: ListingRecipe, model: str, own: Writing
) -> tuple[list[Fraction | None], bool]:
    """The value in another arithmetic of each figure that `own` has, and whether that run failed."""
    other = writing_on(arithmetic, recipe, model)
    partners = partners_in(own.lines, other.lines)
    values = [other.value_of(partners[figure]) if figure in partners else None for figure in own.figures]
    return values, bool(other.outcome.failure)


def listing_digits(
    recipe: ListingRecipe,
    name: str | None = None,
    *,
    members: int = MEMBERS,
    seed: int = 0,
    bits: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> ListingDigits:
    """Run a listing on a machine, then with stochastic rounding at its precision, and then at greater precisions."""
    ctx = machine(name or recipe.usual_machine, seed)
    recipe = recipe.settled_for(ctx.name)
    own = writing_of(recipe.listing, ctx, recipe.data, recipe.max_steps)
    if not own.figures:
        cause = f": {own.outcome.failure}" if own.outcome.failure else ""
        raise InputError(
            f"there are no digits to study, since {recipe.listing.name} writes no numbers on {ctx.name}{cause}"
        )
    recipe = recipe.with_limit(steps_for_controls([own], recipe.max_steps))
    precision = bits or ctx.arithmetic.least_precision
    stochastic = machine(f"p{precision}-stochastic").name
    arithmetics = [Arithmetic(stochastic, seed * members + number) for number in range(members)]
    arithmetics += [Arithmetic(f"p{more}-nearest-even") for more in wider(precision)]
    runs = in_order(
        partial(values_on, recipe=recipe, model=ctx.name, own=own.portable()), arithmetics, executor, progress
    )

    double = double_beside(stochastic, recipe, ctx.name)
    stem = PurePath(recipe.listing.name).stem
    digits = {}
    for figure, values in zip(own.figures, zip(*(values for values, _ in runs))):
        sample = [value for value in values[:members] if value is not None]
        centre, deviation = (mean(sample), spread_of(sample)) if sample else (None, None)
        # The machine's own value counts too, since one that chops has a bias that random rounding lacks.
        drift = greatest_gap(values[members:], [own.value_of(figure), centre])
        kept = 0
        if None not in values and deviation is not None and drift is not None:
            kept = digits_above(max(2 * deviation, 2 * drift), figure)
        digits[figure] = Digits(
            source=stem,
            case=stem,
            run=stem,
            quantity=f"line {figure.line + 1}, column {figure.start + 1}",
            published=figure.plain,
            machine=stochastic,
            mean=as_statistic(centre),
            deviation=as_statistic(deviation),
            missing=members - len(sample),
            method_digits=kept,
            rounding_digits=figure.digit_count - kept,
            drift=as_statistic(drift),
            double=double,
        )
    return ListingDigits(ctx.name, own, digits, members, sum(has_failed for _, has_failed in runs[:members]))


def greatest_gap(these: Sequence[Fraction | None], those: Sequence[Fraction | None]) -> Fraction | None:
    """Between a value in one list and a value in the other. Missing values are left out."""
    gaps = [abs(this - that) for this in these for that in those if this is not None and that is not None]
    return max(gaps, default=None)


def spread_of(sample: Sequence[Fraction]) -> Fraction:
    """The standard deviation. It is scaled first, so that values of any size and precision will do."""
    centre = mean(sample)
    scale = max(abs(value - centre) for value in sample)
    if not scale:
        return scale
    return scale * Fraction(sqrt(sum(float((value - centre) / scale) ** 2 for value in sample) / (len(sample) - 1)))


def digits_above(noise: Fraction, figure: Numeral) -> int:
    """How many of a figure's digits are in places that are worth more than the noise."""
    if not noise:
        return figure.digit_count
    if not figure.value:
        return int(not figure.has_exponent and noise < Fraction(10) ** figure.last_place)
    lowest_place = ceil(logarithm(noise) / log(10))
    return max(0, min(figure.value.adjusted() - lowest_place + 1, figure.digit_count))
