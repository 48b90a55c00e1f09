"""Setting aside a deck's own R1MACH and its kin, where they do not describe the machine of the run.

Such a routine has a set of DATA for each machine, of which the user was to switch one on. It is judged by what it
returns in a trial run, so it does not matter how its constants are written.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ..listings import Failure, ListingError, Position, SourceText
from ..listings.cautions import Caution
from ..machines import Context, MachineError
from ..support import magnitudes
from ..support.text import joined
from . import syntax
from .dialects import FORTRAN_77
from .kinds import Type
from .runtime.lengths import Length, Lengths
from .runtime.patterns import RealPattern, number_in
from .runtime.storage import Datum
from .runtime.supplied import SUPPLIED
from .session import Session
from .translator import Linked, Translation, translate
from .words import USUAL, Word

ROUTINES = ("I1MACH", "R1MACH", "D1MACH", "SPMPAR", "DPMPAR")  # I1MACH is first, since the others may call it
TRIAL_STEPS = 200_000  # enough for a routine that finds the constants by experiment
SLACK = Fraction(5, 4)  # the ratio within which a real agrees, since decimal constants were often rounded
RANGE_MARGIN = 1_000  # by which factor a set may keep within the machine's range, for safety
EXPONENT_SLACK = 2  # the same in I1MACH, as a power of the base
# The arguments that ask for these things
LEAST = {"R1MACH": 1, "D1MACH": 1, "SPMPAR": 2, "DPMPAR": 2}
GREATEST = {"R1MACH": 2, "D1MACH": 2, "SPMPAR": 3, "DPMPAR": 3}
UNIT_NUMBERS, EXPONENTS = (1, 2, 3, 4), (12, 13, 15, 16)  # of I1MACH


class SetAside(NamedTuple):
    """Why one of the deck's routines gives way to the supplied one."""

    position: Position
    reason: str  # which follows its name in a sentence. It is empty if the two give the same constants


def cannot_run(position: Position, error: ListingError) -> SetAside:
    return SetAside(position, f"cannot be run ({error})")


# Routines that can run on no machine with this word


def untranslatable(
    units: Sequence[syntax.Unit], sources: Sequence[SourceText], entry: str | None, word: Word
) -> dict[str, SetAside]:
    """The routines that have a slip, such as a gap for the user to fill. In the one that is called, it is raised."""
    found = {}
    for unit in units:
        if unit.is_function_among(ROUTINES):
            try:
                if unit.slip:
                    raise unit.slip
                translate([unit], sources, FORTRAN_77.with_word(word))
            except ListingError as error:
                if any(own.name == entry for own in unit.entries):
                    raise
                found[unit.name] = cannot_run(unit.position, error)
    return found


def unlinkable(translation: Translation) -> dict[str, SetAside]:
    """The routines that call what the program lacks, as PORT's call its SETERR."""
    found: dict[str, SetAside] = {}
    for name in replaceable(translation):
        unit = translation.unit_of(name)
        try:
            translation.linked(unit, found)
        except ListingError as error:
            found[name] = cannot_run(unit.scope.unit.position, error)
    return found


def replaceable(translation: Translation) -> list[str]:
    """The routines that the program defines with the same type and argument as the supplied ones."""
    return [
        name
        for name in ROUTINES
        if (own := translation.subprograms.get(name))
        and own.result is SUPPLIED[name].result
        and [dummy.type for dummy in own.dummies] == [Type.INTEGER]
    ]


def linked_without(set_aside: Collection[str], translation: Translation, entry: str | None) -> Linked:
    """The units of a run from `entry`, or else from the main program, with supplied routines for those set aside."""
    if entry and entry in set_aside:
        return Linked(units=[], warnings=[], supplied={entry})
    start = translation.start(entry)
    assert start
    return translation.linked(start, set_aside)


# The trial on one machine


def linked_for_machine(
    translation: Translation, linked: Linked, entry: str | None, unusable: Mapping[str, SetAside], lengths: Lengths
) -> Linked:
    """A run's units without the routines that do not suit its machine, and with one warning for all of those."""
    set_aside = dict(unusable)
    for name in replaceable(translation):
        is_in_use = name not in unusable and translation.unit_of(name) in linked.units
        if is_in_use and (verdict := tried(name, translation, set_aside, for_trial(lengths))):
            set_aside[name] = verdict
    if len(set_aside) > len(unusable):
        linked = linked_without(set_aside, translation, entry)
    faulty = {name: verdict for name, verdict in set_aside.items() if name in linked.supplied and verdict.reason}
    if not faulty:
        return linked
    reasons = joined(f"{name} {verdict.reason}" for name, verdict in faulty.items())
    text = (
        f"the deck's {reasons}, so the constants of {lengths.single.ctx.name} are used; "
        "--own-constants keeps the deck's, as does own_constants in a problem file or in Python"
    )
    return linked._replace(warnings=[Caution(next(iter(faulty.values())).position, text), *linked.warnings])


def for_trial(lengths: Lengths) -> Lengths:
    """The same arithmetic, apart from the run's, so that no watcher sees a trial and no random number is used up."""

    def apart(length: Length) -> Length:
        ctx = length.ctx
        if not ctx.watcher and ctx.seed is None:
            return length
        return Length(Context(ctx.arithmetic, type(ctx.processor), ctx.seed))

    return lengths._replace(single=apart(lengths.single), double=apart(lengths.double))


def tried(name: str, translation: Translation, set_aside: Mapping[str, SetAside], lengths: Lengths) -> SetAside | None:
    """Why a routine is to be set aside on this machine, or None if it agrees with it."""
    unit = translation.unit_of(name)
    position = unit.scope.unit.position
    result, constants_for = SUPPLIED[name]
    assert result and constants_for
    expected = constants_for(lengths)
    for_another = SetAside(position, "is not set for this machine")
    try:
        session = Session(translation, translation.linked(unit, set_aside), lengths, "", None)
        with session.running(TRIAL_STEPS):
            session.start()
    except (ListingError, Failure):  # a constant that the machine cannot hold
        return for_another
    values = [returned(session, name, number) for number in range(1, len(expected) + 1)]
    if not any(values):
        return SetAside(position, "has no set of constants switched on")
    while values[-1] is None:  # it has only the first few, and a run that asks for another will fail
        values.pop()
    if translation.dialect.word is USUAL and any(isinstance(value, RealPattern) for value in values):
        readings = ieee_readings(values, lengths.of(result).ctx)
        if any(all_agree(name, reading, expected) for reading in readings):
            return SetAside(position, "")  # the run would take the right words for the 360's
    return None if all_agree(name, values, expected) else for_another


def returned(session: Session, name: str, number: int) -> Datum:
    """One of a routine's constants, or None if it fails or stops."""
    with suppress(Failure), session.running(TRIAL_STEPS):
        return session.function(name)(([number], 0))
    return None


def ieee_readings(values: Sequence[Datum], ctx: Context) -> list[list[Datum]]:
    """The values with their bit patterns taken as IEEE's, if the machine's are. A double's halves have two orders."""
    if ctx.name not in ("binary32", "binary64"):
        return []

    def read(value: Datum, is_low_half_first: bool) -> Datum:
        if not isinstance(value, RealPattern):
            return value
        bits = value.bits
        if is_low_half_first:
            bits = (bits & USUAL.mask) << USUAL.bits | bits >> USUAL.bits
        try:
            return ctx.from_word(bits)
        except (ValueError, MachineError):
            return None

    return [[read(value, is_low_half_first) for value in values] for is_low_half_first in (False, True)]


def all_agree(name: str, values: Sequence[Datum], expected: Sequence[Datum]) -> bool:
    pairs = enumerate(zip(values, expected), 1)
    return all(value is not None and agrees(name, number, value, right) for number, (value, right) in pairs)


def agrees(name: str, number: int, value: Datum, expected: Datum) -> bool:
    """Whether what a routine gives for one argument describes the machine as well as the supplied constant does."""
    if name == "I1MACH":
        if number in UNIT_NUMBERS:  # an installation chose its own
            return True
        return bool(abs(value - expected) <= (EXPONENT_SLACK if number in EXPONENTS else 0))
    try:
        ratio = magnitudes.exact(number_in(value)) / magnitudes.exact(expected)
    except MachineError:  # a pattern that is out of range
        return False
    lowest = Fraction(1, RANGE_MARGIN) if number == GREATEST[name] else 1 / SLACK
    highest = RANGE_MARGIN if number == LEAST[name] else SLACK
    return lowest <= ratio <= highest
