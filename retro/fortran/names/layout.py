"""Giving each name its place in storage, as COMMON and EQUIVALENCE require."""

from collections import defaultdict

from ...listings import Position
from ...listings.limits import MAX_STORE
from .. import syntax
from ..kinds import BYTES_IN_UNIT, Type
from .constants import element_index, required_integer
from .symbols import Area, Location, Role, Scope, Symbol

MOST_UNITS = MAX_STORE * Type.DOUBLE.units  # in a whole program


class Layout:
    """The areas of a whole program. The CHARACTER part of a COMMON block is an area of its own."""

    def __init__(self) -> None:
        self.commons: dict[tuple[str, bool], Area] = {}  # by name, and whether it is that part
        self.units_used = 0

    def lay_out(self, scopes: list[Scope]) -> None:
        """Set the place of every symbol that needs one."""
        for scope in scopes:
            self.lay_out_unit(scope)
        for area in {symbol.location.area for scope in scopes for symbol in scope.symbols.values() if symbol.location}:
            area.is_overlaid = has_mixed_lengths(area)

    def lay_out_unit(self, scope: Scope) -> None:
        self.lay_out_commons(scope)
        lay_out_equivalences(scope)
        for symbol in scope.symbols.values():
            needs_location = symbol.is_array or symbol.is_passed or symbol.is_short or symbol.type is Type.CHARACTER
            if needs_location and symbol.role is Role.VARIABLE and not symbol.is_in_callers_storage:
                location_of(symbol)
            if symbol.location:
                self.make_room(symbol, symbol.location)

    def lay_out_commons(self, scope: Scope) -> None:
        ends: dict[Area, int] = defaultdict(int)
        for declarator in scope.declarations(syntax.Declarator):
            if declarator.common is not None:
                symbol = scope.symbols[declarator.name]
                key = declarator.common, symbol.type is Type.CHARACTER
                area = self.commons.setdefault(key, Area(*key, is_common=True))
                ends[area] += -ends[area] % boundary_of(symbol)
                symbol.location = Location(area, ends[area])
                area.members.append(symbol)
                ends[area] += symbol.size

    def make_room(self, symbol: Symbol, location: Location) -> None:
        if location.offset % boundary_of(symbol):
            cause = f"EQUIVALENCE puts {symbol.name} at a byte where no {symbol.stored_type} can start"
            raise symbol.position.error(cause)
        end = location.offset + symbol.size
        needed = end if location.area.is_character else -(-end // BYTES_IN_UNIT)
        growth = max(needed - location.area.size, 0)
        location.area.size += growth
        self.units_used += growth
        if self.units_used > MOST_UNITS:
            limit = f"{MOST_UNITS:,} storage units, of which a REAL takes one"
            raise symbol.position.error(f"with {symbol.name}, the program needs more than the limit of {limit}")


def boundary_of(symbol: Symbol) -> int:
    """The number of bytes of which a symbol's offset must be a multiple."""
    return 1 if symbol.type is Type.CHARACTER else min(symbol.element_size, BYTES_IN_UNIT)


def location_of(symbol: Symbol) -> Location:
    """A symbol's place. If it has none yet, it gets an area to itself."""
    if not symbol.location:
        symbol.location = Location(Area(symbol.name, symbol.type is Type.CHARACTER, members=[symbol]), 0)
    return symbol.location


def lay_out_equivalences(scope: Scope) -> None:
    joined: list[Symbol] = []
    for equivalence in scope.declarations(syntax.Equivalence):
        first, *others = equivalence.members
        if not others:
            raise first.position.error("expected two or more names in these brackets")
        for other in others:
            join(start_of(first, scope), start_of(other, scope), other.position)
        joined += map(scope.symbol_of, equivalence.members)
    results = [symbol for symbol in scope.symbols.values() if symbol.is_result]
    for result in results[1:]:  # all the entries of a function give their value through one place
        join(location_of(results[0]), location_of(result), result.position)
    for area in {location_of(symbol).area for symbol in joined}:
        if not area.is_common:
            shift = -min(location_of(member).offset for member in area.members)
            strictest = max(area.members, key=boundary_of)
            move(area, area, shift + -(location_of(strictest).offset + shift) % boundary_of(strictest))


def start_of(member: syntax.Reference, scope: Scope) -> Location:
    """The place of a name, an element or a substring in EQUIVALENCE."""
    symbol = scope.symbol_of(member)
    if symbol.is_dummy or symbol.role is not Role.VARIABLE:
        raise member.position.error(f"expected the unit's own variable, but {symbol.name} is {symbol.description}")
    area, offset = location_of(symbol)
    if isinstance(member, syntax.Substring):
        if member.first:
            offset += required_integer(member.first, scope, "in a substring here") - 1
        member = member.whole
    if isinstance(member, syntax.Application):
        offset += element_index(member, symbol, scope) * symbol.element_size
    return Location(area, offset)


def join(a: Location, b: Location, position: Position) -> None:
    """Make two places one, by moving all that is in one area into the other."""
    if a.area.is_character != b.area.is_character:
        raise position.error("sharing storage between CHARACTER and another type is not supported")
    if a.area is b.area:
        if a.offset != b.offset:
            raise position.error("this contradicts an earlier EQUIVALENCE, or the order of a COMMON block")
        return
    moved, kept = sorted((a, b), key=lambda location: (location.area.is_common, len(location.area.members)))
    if moved.area.is_common:
        raise position.error("EQUIVALENCE cannot join two COMMON blocks")
    move(moved.area, kept.area, kept.offset - moved.offset)
    if kept.area.is_common and any(location_of(member).offset < 0 for member in moved.area.members):
        raise position.error("EQUIVALENCE cannot lengthen a COMMON block before its start")
    kept.area.members += moved.area.members


def move(source: Area, destination: Area, shift: int) -> None:
    for member in source.members:
        member.location = Location(destination, location_of(member).offset + shift)


def has_mixed_lengths(area: Area) -> bool:
    """Whether a double shares any storage with a shorter type."""
    ends = {True: 0, False: 0}  # how far the doubles reach so far, and how far the others do
    for symbol in sorted(area.members, key=lambda member: location_of(member).offset):
        is_double, offset = symbol.type.part is Type.DOUBLE, location_of(symbol).offset
        if offset < ends[not is_double]:
            return True
        ends[is_double] = max(ends[is_double], offset + symbol.size)
    return False
