"""The calls between units. As with a library on a real machine, only the units that a run can reach must link."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

from ...listings import Position
from ...listings.cautions import Caution
from ...support.text import counted
from .. import syntax
from ..intrinsics import INTRINSICS
from ..kinds import Type
from ..runtime.supplied import SUPPLIED
from ..syntax import UnitKind
from .symbols import Role, Scope, Symbol

# Functions that some compilers supplied, and this one does not.
OTHER_LIBRARIES = re.compile("D?COTAN|IAND|IE?OR|ISHFT|RANF|SECOND")


@dataclass
class Subprogram:
    """What a caller needs to know of a subroutine, a function or an ENTRY."""

    name: str
    scope: Scope  # of the unit that it is in
    dummies: list[Symbol]
    result: Type | None
    alternate_returns: int


class Actual(NamedTuple):
    """An actual argument."""

    position: Position
    type: Type | None  # None where it may rightly be taken for another: Hollerith, or an array as working space


@dataclass
class Use:
    """A call of a subprogram, or its name as an actual argument."""

    position: Position
    name: str
    is_call: bool
    result: Type | None = None  # that the caller expects
    actuals: list[Actual] = field(default_factory=list)
    labels: int = 0  # how many it gives for alternate returns


def subprogram_names(units: Iterable[syntax.Unit]) -> set[str]:
    """The names that the units define. One that is defined twice, as by an ENTRY, is a slip."""
    defined: dict[str, Position] = {}
    subprograms = [unit for unit in units if unit.kind in (UnitKind.SUBROUTINE, UnitKind.FUNCTION)]
    for entry in (entry for unit in subprograms for entry in unit.entries):
        if earlier := defined.get(entry.name):
            where = f"line {earlier.line} of {earlier.source.name}"
            raise entry.position.error(f"expected one {entry.name}, but there is another at {where}")
        defined[entry.name] = entry.position
    return set(defined)


def subprograms_in(scope: Scope) -> dict[str, Subprogram]:
    unit = scope.unit
    if unit.kind not in (UnitKind.SUBROUTINE, UnitKind.FUNCTION):
        return {}
    return {
        entry.name: Subprogram(
            name=entry.name,
            scope=scope,
            dummies=[scope.symbol_of(dummy) for dummy in entry.dummies],
            result=scope.symbols[entry.name].type if unit.kind is UnitKind.FUNCTION else None,
            alternate_returns=entry.alternate_returns,
        )
        for entry in unit.entries
    }


def check_use(use: Use, subprograms: Mapping[str, Subprogram]) -> list[Caution]:
    """Raise ListingError for a call that cannot work, and give warnings for one that is doubtful."""
    callee = subprograms.get(use.name)
    if callee:
        count, result, dummies = len(callee.dummies), callee.result, callee.dummies
    elif use.name in SUPPLIED:
        count, result, dummies = SUPPLIED[use.name].argument_count, SUPPLIED[use.name].result, []
    else:
        raise use.position.error(missing(use, subprograms))
    if not use.is_call:
        return []
    if use.result and not result:
        raise use.position.error(f"expected a function, but {use.name} is a subroutine, which needs CALL")
    if len(use.actuals) != count:
        raise use.position.error(f"expected {counted(count, 'argument')} for {use.name}, but found {len(use.actuals)}")
    if use.labels != (stars := callee.alternate_returns if callee else 0):
        raise use.position.error(
            f"expected {counted(stars, 'alternate return')} for {use.name}, but found {use.labels}"
        )
    warnings = []
    if use.result and use.result is not result:
        cause = f"{use.name} is {use.result} here, but the function is {result}"
        if Type.CHARACTER in (use.result, result):
            raise use.position.error(cause)
        warnings.append(Caution(use.position, f"{cause}, so its value is not converted"))
    for actual, dummy in zip(use.actuals, dummies):
        warnings += check_argument(actual, dummy, use.name)
    return warnings


def check_argument(actual: Actual, dummy: Symbol, callee: str) -> list[Caution]:
    if dummy.role is Role.PROCEDURE:
        if actual.type:
            cause = f"{callee} calls its argument {dummy.name}, but this is not a subprogram; does it lack EXTERNAL?"
            return [Caution(actual.position, cause)]
    elif actual.type and actual.type is not dummy.stored_type and (dummy.first_read or dummy.is_set):
        cause = f"this argument is {actual.type}, but {dummy.name} in {callee} is {dummy.stored_type}"
        return [Caution(actual.position, f"{cause}, and it is not converted")]
    return []


def hidden_functions(scope: Scope, subprograms: Mapping[str, Subprogram]) -> list[Caution]:
    """Warnings for the program's own functions that FORTRAN 77 passes over in a unit, for the library's."""
    return [
        Caution(symbol.position, f"{name} here is the library's, and not the program's own, which needs EXTERNAL")
        for name, symbol in scope.symbols.items()
        if symbol.role is Role.INTRINSIC and name in subprograms and subprograms[name].scope is not scope
    ]


def missing(use: Use, subprograms: Mapping[str, Subprogram]) -> str:
    advice = f"To run without it, use --skip {use.name}"
    if OTHER_LIBRARIES.fullmatch(use.name):
        return f"the library function {use.name} is not supported; give a file that defines it. {advice}"
    cause = f"expected a file that defines {use.name}"
    if use.result:
        cause = f"expected a file that defines the function {use.name}, or bounds that make it an array"
    known = [name for name in (*subprograms, *SUPPLIED, *(INTRINSICS if use.result else ())) if name != use.name]
    if nearest := get_close_matches(use.name, known, n=3, cutoff=0.75):
        cause += f"; nearest: {', '.join(nearest)}"
    return f"{cause}. {advice}"
