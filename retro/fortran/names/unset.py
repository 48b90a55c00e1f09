"""Finding names that are read and never set. FORTRAN declares a mistyped name silently, so this is often its only sign.

The order of statements is not considered. A name counts as set if anything could set it: a statement, a subprogram to
which it is passed, or the setting of another name that shares its storage.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from difflib import get_close_matches

from ...listings import Position
from ...listings.cautions import Caution
from .linking import Subprogram
from .symbols import Area, Handover, Role, Scope, Symbol

MOST_WARNINGS = 20


class Usage:
    """Which symbols of some units may be set, and which may be read. The units must include all that they call."""

    def __init__(self, scopes: list[Scope], fillers: list[Scope], subprograms: Mapping[str, Subprogram]) -> None:
        self.subprograms = subprograms
        symbols = symbols_of(scopes)
        self.actuals: dict[Symbol | None, list[Symbol]] = defaultdict(list)  # all that is passed to each dummy
        for symbol in symbols:
            for handover in symbol.handovers:
                self.actuals[self.dummy_for(handover)].append(symbol)
        self.are_set = self.with_actuals(filter(may_be_set_directly, symbols + symbols_of(fillers)))
        self.are_read = self.with_actuals(symbol for symbol in symbols if symbol.first_read)
        self.set_in_area: dict[Area, list[Symbol]] = defaultdict(list)
        for symbol in self.are_set:
            if symbol.location:
                self.set_in_area[symbol.location.area].append(symbol)

    def dummy_for(self, handover: Handover) -> Symbol | None:
        callee = self.subprograms.get(handover.callee or "")
        return callee.dummies[handover.number] if callee else None

    def with_actuals(self, dummies: Iterable[Symbol]) -> set[Symbol]:
        """Some symbols, with all that are passed to any of them, directly or through others."""
        found: set[Symbol] = set()
        pending = list(dummies)
        while pending:
            symbol = pending.pop()
            if symbol not in found:
                found.add(symbol)
                pending += self.actuals[symbol]
        return found

    def is_read_and_never_set(self, symbol: Symbol) -> bool:
        if symbol.role is not Role.VARIABLE or symbol.is_dummy:
            return False
        if symbol in self.are_set or symbol not in self.are_read:
            return False
        neighbours = self.set_in_area[symbol.location.area] if symbol.location else []
        return not any(may_reach(neighbour, symbol) for neighbour in neighbours)

    def where_read(self, symbol: Symbol) -> Position:
        if symbol.first_read:
            return symbol.first_read
        return next(handover.position for handover in symbol.handovers if self.dummy_for(handover) in self.are_read)


def unset_names(scopes: list[Scope], fillers: list[Scope], subprograms: Mapping[str, Subprogram]) -> list[Caution]:
    """The warnings for the units that a run can reach. `fillers` are other units, which only give values to COMMON."""
    usage = Usage(scopes, fillers, subprograms)
    warnings: list[Caution] = []
    for scope in scopes:
        for symbol in filter(usage.is_read_and_never_set, scope.symbols.values()):
            if len(warnings) == MOST_WARNINGS:
                return [*warnings, Caution(usage.where_read(symbol), "further names are read but never set")]
            warnings.append(Caution(usage.where_read(symbol), worded(symbol, scope, usage.are_set)))
    return warnings


def symbols_of(scopes: list[Scope]) -> list[Symbol]:
    return [symbol for scope in scopes for symbol in scope.symbols.values()]


def may_be_set_directly(symbol: Symbol) -> bool:
    """Whether its own unit sets it, or passes it to a subprogram that is not known until the run."""
    return symbol.is_set or any(handover.callee is None for handover in symbol.handovers)


def may_reach(setter: Symbol, symbol: Symbol) -> bool:
    """Whether setting one symbol may set another in its area. What is passed, and A(1), may run past its end."""
    assert setter.location and symbol.location
    if setter.location.offset >= symbol.location.offset + symbol.size:
        return False
    if setter.handovers or (setter.is_array and setter.elements == 1):
        return True
    return symbol.location.offset < setter.location.offset + setter.size


def worded(symbol: Symbol, scope: Scope, are_set: set[Symbol]) -> str:
    if symbol.is_result:
        return f"the function {symbol.name} is never given a value"
    text = f"{symbol.name} is read but never set"
    others = [name for name, other in scope.symbols.items() if other in are_set or other.is_dummy]
    if nearest := get_close_matches(symbol.name, others, n=1, cutoff=0.65):
        text += f"; is it a slip for {nearest[0]}?"
    return text
