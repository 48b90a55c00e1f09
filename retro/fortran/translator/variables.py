"""Code that reads, writes and passes a unit's variables, once their subscripts are translated.

A scalar that shares no storage and is never passed is a variable of Python's. So is a CHARACTER variable, which holds
its `Characters`. Any other is a view of a block, as in `A[I, J]` and `N.value`: see `runtime.variables`.
The view of an INTEGER*2 or a LOGICAL*1 is from `runtime.short`, and its checks are never written out.
"""

from typing import NamedTuple

from ...listings import Position, checks
from ...listings.elements import layout
from ...listings.templates import Code, Holes, Operand, expression, statements
from .. import syntax
from ..kinds import BYTES_IN_UNIT, Type
from ..names.constants import check_subscript_count
from ..names.symbols import Role, Symbol
from .state import UnitState, Value


class Designator(NamedTuple):
    """A variable, an element, a substring or a whole array, with the code of its subscripts."""

    symbol: Symbol
    position: Position
    subscripts: tuple[Operand, ...] = ()
    substring: tuple[Operand, Operand] | None = None  # its first and last characters, or None for an end left out


def variable_in(node: syntax.Reference, unit: UnitState, may_be_whole_array: bool = False) -> Symbol:
    """The symbol of a variable, an element or a substring."""
    symbol = unit.scope.symbol_of(node)
    if symbol.role is not Role.VARIABLE:
        raise node.position.error(f"expected a variable, but {symbol.name} is {symbol.description}")
    if isinstance(node, syntax.Substring):
        if symbol.type is not Type.CHARACTER:
            raise node.position.error(f"expected CHARACTER before a substring, but {symbol.name} is {symbol.type}")
        return variable_in(node.whole, unit)
    if isinstance(node, syntax.Application):
        if not symbol.is_array:
            raise node.position.error(f"expected an array, but {symbol.name} has no bounds; does it lack DIMENSION?")
        check_subscript_count(node, symbol)
    elif symbol.is_array and not may_be_whole_array:
        raise node.position.error(f"expected subscripts after {symbol.name}, which is an array")
    return symbol


def whole(node: syntax.Name, unit: UnitState) -> Designator:
    """A variable that is only a name."""
    return Designator(variable_in(node, unit), node.position)


def is_overlaid(symbol: Symbol) -> bool:
    return symbol.location is not None and symbol.location.area.is_overlaid


def view_named(name: str, symbol: Symbol, is_overlaid: bool = False) -> checks.View:
    """A view as `runtime.variables.Variable` makes it for this symbol."""
    stores_directly = not (symbol.type.is_complex or is_overlaid)
    return checks.View(name, symbol.type.units, has_kind=True, stores_directly=stores_directly)


def view_of(symbol: Symbol, unit: UnitState) -> checks.View:
    view = view_named(unit.views[symbol], symbol, is_overlaid(symbol))._replace(methods=unit.methods.get(symbol))
    if symbol.is_dummy or not symbol.location:
        return view
    bounds = [(lower, lower + size - 1) for lower, size in symbol.extents]
    return view._replace(layout=layout(symbol.location.offset // BYTES_IN_UNIT, view.units, bounds))


def keep_methods(symbol: Symbol, view: Operand, unit: UnitState) -> None:
    """Look up a matrix's `get` and `put` once, where the code will call them: see `checks`."""
    if len(symbol.bounds) > 1 and not (symbol.is_short or unit.names.is_for_reading or unit.names.writes_out_checks):
        get = unit.made_once("get", expression("VIEW.get", symbol.position, VIEW=view), symbol.position)
        put = unit.made_once("put", expression("VIEW.put", symbol.position, VIEW=view), symbol.position)
        unit.methods[symbol] = checks.Methods(get, put)


def note_use(symbol: Symbol, position: Position, is_set: bool) -> None:
    if is_set:
        symbol.is_set = True
    else:
        symbol.first_read = symbol.first_read or position


def load(variable: Designator, unit: UnitState) -> Value:
    symbol, position = variable.symbol, variable.position
    note_use(symbol, position, is_set=False)
    if symbol.type is Type.CHARACTER:
        return Value(expression("TEXT.get()", position, TEXT=characters(variable, unit)), symbol.type)
    if symbol.is_short:
        pattern = "VIEW[KEY]" if variable.subscripts else "VIEW.value"
        return Value(expression(pattern, position, **short_holes(variable, unit)), symbol.type, is_short=True)
    if symbol in unit.plain:
        return Value(unit.plain[symbol], symbol.type)
    return Value(checks.load(view_of(symbol, unit), variable.subscripts, position, unit.names), symbol.type)


def store(variable: Designator, value: Operand, unit: UnitState) -> Code:
    """Assign a value that already has the variable's type."""
    symbol, position = variable.symbol, variable.position
    note_use(symbol, position, is_set=True)
    if symbol.type is Type.CHARACTER:
        return statements("TEXT.set(VALUE)", position, TEXT=characters(variable, unit), VALUE=value)
    if symbol.is_short:
        pattern = "VIEW[KEY] = VALUE" if variable.subscripts else "VIEW.value = VALUE"
        return statements(pattern, position, VALUE=value, **short_holes(variable, unit))
    if symbol in unit.plain:
        return statements("NAME = VALUE", position, NAME=unit.plain[symbol], VALUE=value)
    return checks.store(view_of(symbol, unit), variable.subscripts, value, position, unit.names)


def short_holes(variable: Designator, unit: UnitState) -> Holes:
    return {"VIEW": unit.views[variable.symbol], "KEY": checks.key_of(variable.subscripts, variable.position)}


def characters(variable: Designator, unit: UnitState) -> Operand:
    """The `Characters` of a variable, an element or a substring. A whole array has those of its first element."""
    symbol, position = variable.symbol, variable.position
    code: Operand = unit.plain[symbol]
    if variable.subscripts:
        code = expression("ARRAY[KEY]", position, ARRAY=code, KEY=checks.key_of(variable.subscripts, position))
    elif symbol.is_array:
        code = expression("ARRAY.first", position, ARRAY=code)
    if variable.substring is None:
        return code
    first, last = variable.substring
    holes = {"WHOLE": code, "NAME": unit.constant(symbol.name), "FIRST": first, "LAST": last}
    return expression("WHOLE.substring(NAME, FIRST, LAST)", position, **holes)


def address(variable: Designator, unit: UnitState) -> Operand:
    """What is passed for a variable. An element is not checked: it may be just past the end, if none is to be used."""
    symbol, position = variable.symbol, variable.position
    if symbol.type is Type.CHARACTER:
        return checks.block_address(characters(variable, unit), position, unit.names)
    if symbol in unit.given:
        return unit.given[symbol]
    if symbol.is_short:
        return expression(
            "VIEW.at(SUBSCRIPTS)", position, VIEW=unit.views[symbol], SUBSCRIPTS=list(variable.subscripts)
        )
    return checks.address(view_of(symbol, unit), variable.subscripts, position, unit.names)


def array_name(symbol: Symbol, unit: UnitState) -> str:
    """Python's name for a whole array of any type."""
    return unit.plain[symbol] if symbol.type is Type.CHARACTER else unit.views[symbol]
