"""What one unit needs from the others, which is known before any of them is translated."""

from contextlib import suppress
from dataclasses import dataclass, field

from ...listings import ListingError
from .. import syntax
from ..dialects import FORTRAN_IV
from ..kinds import Type
from ..words import OWN_WORDS
from .declarations import scope_of
from .symbols import Role, Scope

Types = list[Type | None]  # of a function's value and then its arguments, with None where that is not plain


@dataclass
class Needs:
    calls: dict[str, Types] = field(default_factory=dict)  # each subprogram that it names, with its first call's types
    entries: dict[str, Types] = field(default_factory=dict)  # its own
    blocks: set[str] = field(default_factory=set)  # of COMMON


def needs_of(unit: syntax.Unit) -> Needs:
    """The library's functions are among its calls, since a program may define one of those names for itself."""
    externals = [declaration.name for declaration in unit.declarations if isinstance(declaration, syntax.External)]
    scope = scope_for_any_word(unit, externals)
    needs = Needs(blocks={symbol.common for symbol in scope.symbols.values() if symbol.common is not None})
    for name, symbol in scope.symbols.items():
        if symbol.role in (Role.PROCEDURE, Role.INTRINSIC) and not symbol.is_dummy:
            needs.calls[name] = []
    for node in syntax.walk(unit.body):
        if isinstance(node, syntax.Call | syntax.Application) and needs.calls.get(node.name) == []:
            result = scope.symbols[node.name].type if isinstance(node, syntax.Application) else None
            needs.calls[node.name] = [result, *(plain_type(argument, scope) for argument in node.arguments)]
    for entry in unit.entries:
        result = scope.symbols[entry.name].type if unit.kind is syntax.UnitKind.FUNCTION else None
        needs.entries[entry.name] = [result, *(plain_type(dummy, scope) for dummy in entry.dummies)]
    return needs


def scope_for_any_word(unit: syntax.Unit, externals: list[str]) -> Scope:
    """The machine is not yet known, so a PARAMETER may be as large as the widest word allows."""
    try:
        return scope_of(unit, FORTRAN_IV, externals)
    except ListingError:
        with suppress(ListingError):
            return scope_of(unit, FORTRAN_IV.with_word(OWN_WORDS[0]), externals)
        raise


def plain_type(node: syntax.Node, scope: Scope) -> Type | None:
    """The type of a real constant, a variable or an element."""
    if isinstance(node, syntax.RealConstant):
        return node.type
    if isinstance(node, syntax.Name | syntax.Application):
        symbol = scope.symbols.get(node.name)
        if symbol and symbol.role is Role.VARIABLE:
            return symbol.type
    return None


def has_other_precision(name: str, caller: Needs, callee: Needs) -> bool:
    """Whether most of a call's reals are single on one side and double on the other."""
    pairs = zip(caller.calls[name], callee.entries.get(name, []))
    parts = [{given.part, taken.part} for given, taken in pairs if given and taken]
    return parts.count({Type.REAL, Type.DOUBLE}) > parts.count({Type.REAL}) + parts.count({Type.DOUBLE})


def filled_variables(unit: syntax.Unit) -> set[tuple[str, str]]:
    """The block and the name of each variable in COMMON to which a unit gives a first value."""
    data = [declaration.items for declaration in unit.declarations if isinstance(declaration, syntax.Data)]
    names = {node.name for node in syntax.walk(data) if isinstance(node, syntax.Reference)}
    equivalences = [declaration for declaration in unit.declarations if isinstance(declaration, syntax.Equivalence)]
    groups = [{member.name for member in equivalence.members} for equivalence in equivalences]
    while sharing := [group for group in groups if group & names and not group <= names]:  # they may form a chain
        names = names.union(*sharing)
    declarators = [declaration for declaration in unit.declarations if isinstance(declaration, syntax.Declarator)]
    return {(one.common, one.name) for one in declarators if one.common is not None and one.name in names}
